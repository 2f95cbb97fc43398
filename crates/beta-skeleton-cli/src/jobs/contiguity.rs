//! `beta-skeleton contiguity`.

use anyhow::Result;
use beta_skeleton_layers::{ContiguityOptions, Job};
use clap::Args;

use crate::args::{BridgeArgs, Common, EdgeArgs, EdgeLimit, SecondLayerArgs, Sides};
use crate::session::Request;

#[derive(Args)]
pub(crate) struct ContiguityArgs {
    #[command(flatten)]
    common: Common,
    #[command(flatten)]
    limit: EdgeLimit,
    /// Leave out the pairs that meet only at a corner. With --tolerance T, a pair must share a wall, or stay within T for a stretch longer than 2T
    #[arg(long)]
    rook: bool,
    /// Also join the sites that are at most this far apart
    #[arg(long, value_name = "T", allow_hyphen_values = true, default_value = "0")]
    tolerance: f64,
    #[command(flatten)]
    bridges: BridgeArgs,
    #[command(flatten)]
    layers: SecondLayerArgs,
    #[command(flatten)]
    edges: EdgeArgs,
}

impl Request for ContiguityArgs {
    fn common(&self) -> &Common {
        &self.common
    }

    fn sides(&self) -> Sides<'_> {
        self.layers.sides()
    }

    fn job(&self) -> Result<Job> {
        let mut options = ContiguityOptions::default();
        options.rook = self.rook;
        options.tolerance = self.tolerance;
        options.connect = self.bridges.connect;
        options.max_edges = self.limit.max_edges;
        options.edges = self.edges.options();
        Ok(Job::Contiguity(options))
    }
}
