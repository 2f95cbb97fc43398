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
    /// How far a straight piece may stray from a parabola [default: 1/256 of its distance from the sites]
    #[arg(long, value_name = "T", allow_hyphen_values = true)]
    pub(crate) tolerance: Option<f64>,
    /// Refuse cells with more vertices [default: 10,000,000, and 20 more an edge of the diagram]
    #[arg(long, value_name = "N")]
    pub(crate) max_vertices: Option<usize>,
}

#[derive(Args)]
#[command(about = None)]
pub(crate) struct CrossingLimit {
    /// Refuse more pairs of segments that cross [default: 5,000,000, and 10 more a segment]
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
