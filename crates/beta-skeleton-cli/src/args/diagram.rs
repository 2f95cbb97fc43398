//! The flags that `voronoi`, `tessellation` and `delaunay` share.

use clap::{Args, ValueEnum};
use seg_voronoi::{Builder, Ties};

use super::values::parse_positive;

#[derive(Args)]
#[command(about = None)]
pub(crate) struct DiagramArgs {
    /// Which site gets an area where several are equally near
    #[arg(long, value_enum, ignore_case = true, default_value = "earlier")]
    ties: TiesName,
    #[command(flatten)]
    crossings: CrossingLimit,
}

#[derive(Args)]
#[command(about = None)]
pub(crate) struct CellArgs {
    /// How far a straight piece may stray from a parabola [default: 1/256 of its distance from the sites]
    #[arg(long, value_name = "T", allow_hyphen_values = true, value_parser = parse_positive)]
    pub(crate) tolerance: Option<f64>,
    /// Refuse cells with more vertices [default: 10,000,000, and 20 more an edge of the diagram]
    #[arg(long, value_name = "N")]
    max_vertices: Option<usize>,
}

#[derive(Args)]
#[command(about = None)]
pub(crate) struct CrossingLimit {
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
        self.crossings.builder().ties(ties)
    }
}

impl CrossingLimit {
    pub(crate) fn builder(&self) -> Builder<'static> {
        self.max_crossings.into_iter().fold(Builder::new(), Builder::max_crossings)
    }
}

impl CellArgs {
    pub(crate) fn limited<'a>(&self, builder: Builder<'a>) -> Builder<'a> {
        self.max_vertices.into_iter().fold(builder, Builder::max_vertices)
    }
}
