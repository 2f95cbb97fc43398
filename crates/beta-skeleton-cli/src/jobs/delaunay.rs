//! `beta-skeleton delaunay`.

use anyhow::Result;
use beta_skeleton_layers::{DelaunayOptions, Job};
use clap::Args;

use crate::args::{Common, DiagramArgs, EdgeArgs};
use crate::session::Request;

#[derive(Args)]
pub(crate) struct DelaunayArgs {
    #[command(flatten)]
    common: Common,
    #[command(flatten)]
    diagram: DiagramArgs,
    #[command(flatten)]
    edges: EdgeArgs,
}

impl Request for DelaunayArgs {
    fn common(&self) -> &Common {
        &self.common
    }

    fn job(&self) -> Result<Job> {
        let mut options = DelaunayOptions::default();
        options.diagram = self.diagram.options();
        options.edges = self.edges.options();
        Ok(Job::Delaunay(options))
    }
}
