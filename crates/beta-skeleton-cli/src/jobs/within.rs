//! `beta-skeleton within`.

use anyhow::Result;
use beta_skeleton_layers::{Job, WithinOptions};
use clap::Args;

use crate::args::{BridgeArgs, Common, EdgeArgs, EdgeLimit, SecondLayerArgs, Sides};
use crate::session::Request;

#[derive(Args)]
pub(crate) struct WithinArgs {
    #[command(flatten)]
    common: Common,
    #[command(flatten)]
    limit: EdgeLimit,
    /// Join the sites that are at most this far apart
    #[arg(long, value_name = "D", allow_hyphen_values = true)]
    distance: f64,
    #[command(flatten)]
    bridges: BridgeArgs,
    #[command(flatten)]
    layers: SecondLayerArgs,
    #[command(flatten)]
    edges: EdgeArgs,
}

impl Request for WithinArgs {
    fn common(&self) -> &Common {
        &self.common
    }

    fn sides(&self) -> Sides<'_> {
        self.layers.sides()
    }

    fn job(&self) -> Result<Job> {
        let mut options = WithinOptions::default();
        options.distance = self.distance;
        options.connect = self.bridges.connect;
        options.max_edges = self.limit.max_edges;
        options.edges = self.edges.options();
        Ok(Job::Within(options))
    }
}
