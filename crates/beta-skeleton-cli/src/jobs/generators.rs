//! `beta-skeleton generators`.

use std::process::ExitCode;

use anyhow::Result;
use beta_skeleton_layers::{Answer, GeneratorOptions, Job, Outcome};
use clap::Args;
use seg_io::Format;

use crate::args::{BarrierArgs, Common, EdgeLimit, RuleArgs, Sides, format_parser};
use crate::session::{Request, Session};

const IMPOSSIBLE: u8 = 3;
const UNKNOWN: u8 = 4;

#[derive(Args)]
#[command(mut_arg("format", |arg| arg.value_parser(format_parser(Format::holds_cells))))]
pub(crate) struct GeneratorArgs {
    #[command(flatten)]
    common: Common,
    #[command(flatten)]
    limit: EdgeLimit,
    /// Give up after this many steps [default: 2,000,000, plus 2,000 for each edge]
    #[arg(long, value_name = "N")]
    budget: Option<usize>,
    #[command(flatten)]
    rule: RuleArgs,
    #[command(flatten)]
    layers: BarrierArgs,
}

impl Request for GeneratorArgs {
    fn common(&self) -> &Common {
        &self.common
    }

    fn sides(&self) -> Sides<'_> {
        self.layers.sides()
    }

    fn job(&self) -> Result<Job> {
        let mut options = GeneratorOptions::default();
        (options.beta, options.skeleton) = self.rule.options(self.limit.max_edges)?;
        options.budget = self.budget;
        Ok(Job::Generators(options))
    }

    /// One scene without generators gives no output. Among many, its rows have no points.
    fn present(&self, session: &Session<'_>, outcome: Outcome<'_>) -> Result<ExitCode> {
        let mut failures = outcome.verdicts();
        failures.retain(|verdict| verdict.answer != Answer::Yes);
        if failures.is_empty() || outcome.scenes().keys().is_some() {
            session.write(outcome)?;
        }
        for failure in &failures {
            session.print(&format!("{}: {}", self.common.input.display(), failure.words));
        }
        Ok(match failures.iter().any(|verdict| verdict.answer == Answer::No) {
            _ if failures.is_empty() => ExitCode::SUCCESS,
            true => ExitCode::from(IMPOSSIBLE),
            false => ExitCode::from(UNKNOWN),
        })
    }
}
