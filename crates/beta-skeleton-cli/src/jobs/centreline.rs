//! `beta-skeleton centreline`.

use anyhow::Result;
use beta_skeleton_layers::{CentrelineOptions, Job};
use clap::Args;
use seg_io::Format;

use crate::args::{CellArgs, Common, CrossingLimit, format_parser};
use crate::session::Request;
use crate::usage::usage;

#[derive(Args)]
#[command(
    mut_arg("format", |arg| arg.value_parser(format_parser(Format::holds_cells))),
    mut_arg("split", |split| split.hide(true)),
    mut_arg("max_vertices", |arg| arg.help("Refuse lines with more vertices [default: 10,000,000, plus 200 for each segment]"))
)]
pub(crate) struct CentrelineArgs {
    #[command(flatten)]
    common: Common,
    /// Drop the side branches that reach less than this far beyond the largest disc that fits at their junction. 0 keeps every branch, and gives the whole medial axis [default: a length that follows the local width]
    #[arg(long, value_name = "L", allow_hyphen_values = true)]
    min_branch: Option<f64>,
    /// Keep one line for each part of a polygon: the longest
    #[arg(long)]
    main: bool,
    /// Extend each free end of a line straight to the polygon's outline
    #[arg(long)]
    extend: bool,
    /// Give lines across the polygon and their widths instead, this far apart along each branch
    #[arg(long, value_name = "S", allow_hyphen_values = true)]
    transects: Option<f64>,
    #[command(flatten)]
    curves: CellArgs,
    #[command(flatten)]
    crossings: CrossingLimit,
}

impl Request for CentrelineArgs {
    fn common(&self) -> &Common {
        &self.common
    }

    fn job(&self) -> Result<Job> {
        if self.common.reading.split {
            return Err(usage("--split is not for `centreline`: a segment has no centreline"));
        }
        let mut options = CentrelineOptions::default();
        options.min_branch = self.min_branch;
        options.main = self.main;
        options.extend = self.extend;
        options.transects = self.transects;
        options.tolerance = self.curves.tolerance;
        options.max_crossings = self.crossings.max_crossings;
        options.max_vertices = self.curves.max_vertices;
        Ok(Job::Centreline(options))
    }
}
