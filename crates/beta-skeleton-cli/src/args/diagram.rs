//! The flags that the jobs on Voronoi diagrams share.

use beta_skeleton_layers::DiagramOptions;
use clap::Args;
use seg_voronoi::Ties;

use super::values::named;

const TIES: &[&str] =
    &["The one in the earlier row", "The geometry decides, whatever the order of the rows"];

#[derive(Args)]
#[command(about = None)]
pub(crate) struct DiagramArgs {
    /// Which site gets an area where several are equally near
    #[arg(long, ignore_case = true, default_value = "earlier", value_parser = named::<Ties>(TIES))]
    ties: Ties,
    #[command(flatten)]
    crossings: CrossingLimit,
}

#[derive(Args)]
#[command(about = None)]
pub(crate) struct CellArgs {
    /// Curves are written as straight pieces. This is how far a piece may stray from its curve [default: 1/256 of the curve's distance from the nearest outline]
    #[arg(long, value_name = "T", allow_hyphen_values = true)]
    pub(crate) tolerance: Option<f64>,
    /// Refuse cells with more vertices [default: 10,000,000, plus 20 for each edge of the diagram]
    #[arg(long, value_name = "N")]
    pub(crate) max_vertices: Option<usize>,
}

#[derive(Args)]
#[command(about = None)]
pub(crate) struct CrossingLimit {
    /// Refuse more pairs of segments that cross [default: 5,000,000, plus 10 for each segment]
    #[arg(long, value_name = "N")]
    pub(crate) max_crossings: Option<usize>,
}

impl DiagramArgs {
    pub(crate) fn options(&self) -> DiagramOptions {
        let mut options = DiagramOptions::default();
        options.ties = self.ties;
        options.max_crossings = self.crossings.max_crossings;
        options
    }
}
