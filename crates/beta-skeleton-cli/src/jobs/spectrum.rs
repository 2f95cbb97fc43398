//! `beta-skeleton spectrum`.

use anyhow::Result;
use beta_skeleton_layers::{Job, SpectrumOptions};
use clap::Args;

use crate::args::{Common, EdgeArgs, EdgeLimit, FamilyArgs, Sides, TargetArgs};
use crate::session::Request;

#[derive(Args)]
pub(crate) struct SpectrumArgs {
    #[command(flatten)]
    common: Common,
    #[command(flatten)]
    limit: EdgeLimit,
    /// How closely to find the β at which an edge vanishes: beta_high is at most (1 + P) times beta_low. From 1e-15 to 1
    #[arg(long, value_name = "P", allow_hyphen_values = true, default_value = "1e-6")]
    precision: f64,
    /// List the edges of the skeleton at this β. From 1e-6 to 1e6
    #[arg(
        long,
        value_name = "B",
        allow_hyphen_values = true,
        default_value = "1",
        help_heading = "Neighbourhood"
    )]
    min_beta: f64,
    #[command(flatten)]
    family: FamilyArgs,
    #[command(flatten)]
    layers: TargetArgs,
    #[command(flatten)]
    edges: EdgeArgs,
}

impl Request for SpectrumArgs {
    fn common(&self) -> &Common {
        &self.common
    }

    fn sides(&self) -> Sides<'_> {
        self.layers.sides()
    }

    fn job(&self) -> Result<Job> {
        let mut options = SpectrumOptions::default();
        options.min_beta = self.min_beta;
        options.precision = self.precision;
        options.skeleton = self.family.options(self.limit.max_edges);
        options.edges = self.edges.options();
        Ok(Job::Spectrum(options))
    }
}
