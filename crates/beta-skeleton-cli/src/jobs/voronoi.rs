//! `beta-skeleton voronoi`.

use anyhow::Result;
use beta_skeleton_layers::{Job, VoronoiOptions};
use clap::Args;
use seg_io::Format;

use crate::args::{CellArgs, Common, DiagramArgs, format_parser, parse_box};
use crate::session::Request;

#[derive(Args)]
#[command(mut_arg("format", |arg| arg.value_parser(format_parser(Format::holds_cells))))]
pub(crate) struct VoronoiArgs {
    #[command(flatten)]
    common: Common,
    /// How many nearest sites each cell is for
    #[arg(long, value_name = "K", default_value = "1")]
    order: usize,
    /// The box that the cells tile [default: the input's box, with a margin of a tenth of its longer side]
    #[arg(long, value_name = "XMIN,YMIN,XMAX,YMAX", allow_hyphen_values = true, value_parser = parse_box)]
    clip: Option<[f64; 4]>,
    #[command(flatten)]
    cells: CellArgs,
    #[command(flatten)]
    diagram: DiagramArgs,
    /// Refuse a higher order [default: the cube root of 1e8 / segments, and at least 16]
    #[arg(long, value_name = "K")]
    max_order: Option<usize>,
}

impl Request for VoronoiArgs {
    fn common(&self) -> &Common {
        &self.common
    }

    fn job(&self) -> Result<Job> {
        let mut options = VoronoiOptions::default();
        options.order = self.order;
        options.clip = self.clip;
        options.tolerance = self.cells.tolerance;
        options.max_order = self.max_order;
        options.max_vertices = self.cells.max_vertices;
        options.diagram = self.diagram.options();
        Ok(Job::Voronoi(options))
    }
}
