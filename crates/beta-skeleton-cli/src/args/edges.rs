//! The flags of every command that writes edges.

use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};
use clap::{Args, ValueEnum};
use seg_io::Weight;

#[derive(Args)]
#[command(next_help_heading = "Edges", about = None)]
pub(crate) struct EdgeArgs {
    /// What each edge is drawn as
    #[arg(long, value_enum, ignore_case = true, default_value = "witness")]
    pub(crate) lines: Lines,
    /// Add the column `weight`, which is what a GWT file has
    #[arg(long, value_name = "W", ignore_case = true, value_parser = weight_parser())]
    pub(crate) weight: Option<Weight>,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub(crate) enum Lines {
    /// The two points that show the sites to be neighbours
    Witness,
    /// The shortest line between the sites
    Shortest,
    /// The line between a point inside each site
    #[value(alias = "centers")]
    Centres,
}

fn weight_parser() -> impl TypedValueParser<Value = Weight> {
    let value = |weight: Weight| match weight {
        Weight::InverseDistance => {
            PossibleValue::new(weight.name()).aliases(["inverse", "inverse_distance"])
        }
        _ => PossibleValue::new(weight.name()),
    };
    PossibleValuesParser::new(Weight::ALL.iter().copied().map(value)).try_map(move |name| {
        Weight::ALL
            .iter()
            .copied()
            .find(|&own| value(own).matches(&name, true))
            .ok_or("unknown weight")
    })
}
