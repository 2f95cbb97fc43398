//! The flags of every command that writes edges.

use beta_skeleton_layers::{EdgeOptions, Lines};
use clap::Args;
use seg_io::Weight;

use super::values::named;

const LINES: &[&str] = &[
    "The two points that show the sites to be neighbours",
    "The shortest line between the sites",
    "The line between a point inside each site",
];

#[derive(Args)]
#[command(next_help_heading = "Edges", about = None)]
pub(crate) struct EdgeArgs {
    /// What each edge is drawn as
    #[arg(long, ignore_case = true, default_value = "witness", value_parser = named::<Lines>(LINES))]
    lines: Lines,
    /// Add the column `weight`, which is what a GWT file has
    #[arg(long, value_name = "W", ignore_case = true, value_parser = named::<Weight>(&[]))]
    weight: Option<Weight>,
    /// Add the `length` of each edge's line. Also add `along_source` and `along_target`, which say where the edge ends on a street or another line: 0 at its start, 1 at its end
    #[arg(long)]
    measures: bool,
}

#[derive(Args)]
pub(crate) struct BridgeArgs {
    /// Join the islands of the graph by the shortest further edges. The column `bridge` is 1 for an added edge
    #[arg(long)]
    pub(crate) connect: bool,
}

impl EdgeArgs {
    pub(crate) fn options(&self) -> EdgeOptions {
        let mut options = EdgeOptions::default();
        options.lines = self.lines;
        options.weight = self.weight;
        options.measures = self.measures;
        options
    }
}
