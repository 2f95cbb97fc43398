//! `beta-skeleton moving`.

use anyhow::Result;
use beta_skeleton_layers::{Job, MovingOptions, Repeats};
use clap::Args;
use seg_io::Reader;

use crate::args::{BarrierArgs, Common, RuleArgs, Sides, named};
use crate::session::Request;

const REPEATS: &[&str] = &["Stop with an error that names both rows", "Take the earlier row"];

#[derive(Args)]
#[command(
    mut_arg("id", |id| id.required(true).help("The field that says which track a point belongs to")),
    mut_arg("split", |split| split.hide(true)),
    mut_arg("engine", |engine| engine.hide(true)),
    mut_arg("max_distance", |limit| limit.help("Join two points only while they are at most this far apart")),
    mut_arg("keep", |keep| keep.help("Copy these fields of each track's earliest row to the output, as source_FIELD and target_FIELD"))
)]
pub(crate) struct MovingArgs {
    #[command(flatten)]
    common: Common,
    /// Refuse a result with more rows than this [default: 2,000,000, plus 25 for each fix]
    #[arg(long, value_name = "N")]
    max_edges: Option<usize>,
    /// The field with each point's time: a number, or a date such as 2021-03-20T00:22Z or 20/03/2021 00:22
    #[arg(long, value_name = "FIELD", help_heading = "Time")]
    time: String,
    /// How the dates are written, as for strftime: "%m/%d/%Y %H:%M", or %s for seconds since 1970
    #[arg(long, value_name = "F", help_heading = "Time")]
    time_format: Option<String>,
    /// Take a track to be absent between two fixes that are more than this far apart in time. For dates, give seconds
    #[arg(long, value_name = "G", allow_hyphen_values = true, help_heading = "Time")]
    max_gap: Option<f64>,
    /// What to do if two rows put one track in different places at the same time
    #[arg(long, ignore_case = true, default_value = "refuse", value_parser = named::<Repeats>(REPEATS), help_heading = "Time")]
    repeats: Repeats,
    #[command(flatten)]
    rule: RuleArgs,
    #[command(flatten)]
    layers: BarrierArgs,
}

impl Request for MovingArgs {
    fn common(&self) -> &Common {
        &self.common
    }

    fn sides(&self) -> Sides<'_> {
        self.layers.sides()
    }

    fn reader(&self) -> Reader {
        let reader = self.common.reading.reader().time(&self.time);
        match &self.time_format {
            Some(format) => reader.time_format(format),
            None => reader,
        }
    }

    fn job(&self) -> Result<Job> {
        let (beta, skeleton) = self.rule.options(self.max_edges)?;
        if skeleton.engine != beta_skeleton::Engine::Auto {
            return Err(crate::usage::usage(
                "--engine: the paper has no algorithm for moving points",
            ));
        }
        let mut options = MovingOptions::default();
        options.beta = beta;
        options.shape = skeleton.shape;
        options.open = skeleton.open;
        options.max_distance = skeleton.max_distance;
        options.max_edges = self.max_edges;
        options.max_gap = self.max_gap;
        options.repeats = self.repeats;
        Ok(Job::Moving(options))
    }
}
