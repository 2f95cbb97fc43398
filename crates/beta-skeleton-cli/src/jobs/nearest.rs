//! `beta-skeleton nearest`.

use anyhow::Result;
use beta_skeleton::NearestTies;
use beta_skeleton_layers::{Job, NearestOptions};
use clap::Args;

use crate::args::{Common, EdgeArgs, EdgeLimit, SecondLayerArgs, Sides, named};
use crate::session::Request;

const TIES: &[&str] =
    &["The earlier rows are taken, so that there are just K", "They are all taken"];

#[derive(Args)]
pub(crate) struct NearestArgs {
    #[command(flatten)]
    common: Common,
    #[command(flatten)]
    limit: EdgeLimit,
    /// How many neighbours each site gets. If there are fewer others, it gets them all
    #[arg(short, long, value_name = "K", allow_hyphen_values = true, default_value = "1")]
    k: usize,
    /// Which sites to take if several tie for the K-th place
    #[arg(long, ignore_case = true, default_value = "earlier", value_parser = named::<NearestTies>(TIES))]
    ties: NearestTies,
    /// Leave out the sites that are further away than this
    #[arg(long, value_name = "D", allow_hyphen_values = true)]
    max_distance: Option<f64>,
    #[command(flatten)]
    layers: SecondLayerArgs,
    #[command(flatten)]
    edges: EdgeArgs,
}

impl Request for NearestArgs {
    fn common(&self) -> &Common {
        &self.common
    }

    fn sides(&self) -> Sides<'_> {
        self.layers.sides()
    }

    fn job(&self) -> Result<Job> {
        let mut options = NearestOptions::default();
        options.k = self.k;
        options.ties = self.ties;
        options.max_distance = self.max_distance;
        options.max_edges = self.limit.max_edges;
        options.edges = self.edges.options();
        Ok(Job::Nearest(options))
    }
}
