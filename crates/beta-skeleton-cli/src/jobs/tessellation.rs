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
    /// Give a row for each site in each enclosure, and a row without an id for the land that no cell takes
    #[arg(long)]
    enclosures: bool,
    /// Ignore overhangs: give a site a cell in an enclosure only if at least this share of the site lies there, such as 0.05. The enclosure with its largest share always counts
    #[arg(long, value_name = "F", default_value_t = 0.0, allow_hyphen_values = true)]
    min_share: f64,
    /// Close the gap where a barrier stops short of another barrier, or of the limit, by at most this distance
    #[arg(long, value_name = "D", allow_hyphen_values = true)]
    snap: Option<f64>,
    /// Add the column `frontage`: the length of the cell's border that lies on a barrier
    #[arg(long)]
    measures: bool,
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
        options.enclosures = self.enclosures;
        options.min_share = self.min_share;
        options.snap = self.snap;
        options.measures = self.measures;
        options.tolerance = self.cells.tolerance;
        options.max_crossings = self.crossings.max_crossings;
        options.max_vertices = self.cells.max_vertices;
        Ok(Job::Tessellation(options))
    }
}
