//! `beta-skeleton graph`.

use anyhow::Result;
use beta_skeleton_layers::{GraphOptions, Job};
use clap::Args;

use crate::args::{Common, EdgeArgs, EdgeLimit, RuleArgs, Sides, TargetArgs};
use crate::session::Request;

#[derive(Args)]
pub(crate) struct GraphArgs {
    #[command(flatten)]
    common: Common,
    #[command(flatten)]
    limit: EdgeLimit,
    /// The minimum spanning tree by distance, which is a part of the relative neighbourhood graph
    #[arg(long, conflicts_with_all = ["beta", "gabriel", "shape"], help_heading = "Neighbourhood")]
    mst: bool,
    /// Draw the edges without crossings, where that can be done. The sites must be disjoint points or segments. The column `plane` is 1 for the edges that are sure not to cross each other
    #[arg(long, help_heading = "Edges")]
    plane: bool,
    #[command(flatten)]
    rule: RuleArgs,
    #[command(flatten)]
    layers: TargetArgs,
    #[command(flatten)]
    edges: EdgeArgs,
}

impl Request for GraphArgs {
    fn common(&self) -> &Common {
        &self.common
    }

    fn sides(&self) -> Sides<'_> {
        self.layers.sides()
    }

    fn job(&self) -> Result<Job> {
        let mut options = GraphOptions::default();
        (options.beta, options.skeleton) = self.rule.options(self.limit.max_edges)?;
        options.mst = self.mst;
        options.plane = self.plane;
        options.edges = self.edges.options();
        Ok(Job::Graph(options))
    }
}
