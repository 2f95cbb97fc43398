//! `beta-skeleton tessellation`.

use anyhow::Result;
use beta_skeleton_layers::{Job, TessellationOptions};
use clap::Args;
use seg_io::Format;

use crate::args::{CellArgs, Common, CrossingLimit, LimitArgs, Sides, format_parser};
use crate::session::Request;

#[derive(Args)]
#[command(
    mut_arg("format", |arg| arg.value_parser(format_parser(Format::holds_cells))),
    mut_arg("barriers", |arg| arg.help("Streets or rivers: no cell crosses the outline of a block that they enclose"))
)]
pub(crate) struct TessellationArgs {
    #[command(flatten)]
    common: Common,
    /// Keep each cell within this distance of its site
    #[arg(long, value_name = "D", allow_hyphen_values = true)]
    buffer: Option<f64>,
    #[command(flatten)]
    cells: CellArgs,
    #[command(flatten)]
    crossings: CrossingLimit,
    #[command(flatten)]
    layers: LimitArgs,
}

impl Request for TessellationArgs {
    fn common(&self) -> &Common {
        &self.common
    }

    fn sides(&self) -> Sides<'_> {
        self.layers.sides()
    }

    fn job(&self) -> Result<Job> {
        let mut options = TessellationOptions::default();
        options.buffer = self.buffer;
        options.tolerance = self.cells.tolerance;
        options.max_crossings = self.crossings.max_crossings;
        options.max_vertices = self.cells.max_vertices;
        Ok(Job::Tessellation(options))
    }
}
