//! The flags that `voronoi` and `delaunay` share.

use clap::{Args, ValueEnum};
use seg_voronoi::{Builder, Ties};

#[derive(Args)]
#[command(about = None)]
pub(crate) struct DiagramArgs {
    /// Which site gets an area where several are equally near
    #[arg(long, value_enum, ignore_case = true, default_value = "earlier")]
    ties: TiesName,
    /// Refuse more pairs of segments that cross [default: 5,000,000, and 10 more a segment]
    #[arg(long, value_name = "N")]
    max_crossings: Option<usize>,
}

#[derive(Clone, Copy, ValueEnum)]
enum TiesName {
    /// The one in the earlier row
    Earlier,
    /// The geometry decides, whatever the order of the rows
    Fair,
}

impl DiagramArgs {
    pub(crate) fn builder(&self) -> Builder<'static> {
        let ties = match self.ties {
            TiesName::Earlier => Ties::Earlier,
            TiesName::Fair => Ties::Fair,
        };
        self.max_crossings.into_iter().fold(Builder::new().ties(ties), Builder::max_crossings)
    }
}
