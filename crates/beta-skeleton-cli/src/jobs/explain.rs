//! `beta-skeleton explain`.

use std::io::{self, Write};
use std::process::ExitCode;

use anyhow::Result;
use beta_skeleton_layers::{ExplainOptions, Job, Outcome, SiteName};
use clap::Args;
use seg_io::Format;

use crate::args::{Common, RuleArgs, Sides, TargetArgs, format_parser};
use crate::session::{Request, Session};

#[derive(Args)]
#[command(
    mut_arg("format", |arg| arg.value_parser(format_parser(|format| matches!(format, Format::Svg | Format::Html)))),
    mut_arg("output", |arg| arg.help("Draw the pair in this file, as SVG or as a page")),
    mut_arg("output_layer", |arg| arg.hide(true)),
    mut_arg("to", |arg| arg.help("A second layer, which has the other site")),
    mut_arg("by", |arg| arg.hide(true)),
    mut_arg("keep", |arg| arg.hide(true))
)]
pub(crate) struct ExplainArgs {
    #[command(flatten)]
    common: Common,
    /// The id of one site
    a: String,
    /// The id of the other, which with --to is in that layer
    b: String,
    #[command(flatten)]
    rule: RuleArgs,
    #[command(flatten)]
    layers: TargetArgs,
}

impl Request for ExplainArgs {
    fn common(&self) -> &Common {
        &self.common
    }

    fn sides(&self) -> Sides<'_> {
        self.layers.sides()
    }

    fn job(&self) -> Result<Job> {
        let mut options = ExplainOptions::default();
        options.sites = [&self.a, &self.b].map(|id| SiteName::Id(id.clone()));
        (options.beta, options.skeleton) = self.rule.options(None)?;
        options.picture = self.common.chosen_format().is_some();
        Ok(Job::Explain(options))
    }

    /// The words go to standard output, unless the picture does.
    fn present(&self, session: &Session<'_>, outcome: Outcome<'_>) -> Result<ExitCode> {
        let words = outcome.verdicts().remove(0).words;
        let has_picture = self.common.chosen_format().is_some();
        if has_picture {
            session.write(outcome)?;
        }
        if has_picture && !session.writes_file() {
            self.common.say(&words);
        } else {
            writeln!(io::stdout(), "{words}")?;
        }
        Ok(ExitCode::SUCCESS)
    }
}
