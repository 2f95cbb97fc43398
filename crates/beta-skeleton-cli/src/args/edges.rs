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
    /// Add the line's `length`, and `along_source` and `along_target`: where it ends on a site that is a line, from 0 to 1
    #[arg(long)]
    measures: bool,
}

#[derive(Args)]
pub(crate) struct BridgeArgs {
    /// Add the edges of least total distance that make one component, and the column `bridge`, which is 1 for those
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
