//! `beta-skeleton explain`.

use std::io::{self, Write};

use anyhow::{Context, Result};
use beta_skeleton::Pair;
use beta_skeleton_layers::Account;

use crate::args::{ExplainArgs, usage};
use crate::destination::Product;
use crate::job::Job;

pub(crate) fn run(args: &ExplainArgs) -> Result<()> {
    let rule = args.rule.rule()?;
    let job = Job::start(&args.common, args.layers.sides(), ExplainArgs::suits)?;
    let (layer, input) = (&job.layer, args.common.input.display());
    let [a, b] = [&args.a, &args.b]
        .map(|id| layer.position(id).with_context(|| format!("{input}: there is no site {id}")));
    let (a, b, sites) = (a?, b?, job.layers().all_sites());
    if a == b {
        return Err(usage(&format!("site {} is named twice", args.a)).into());
    }
    let account =
        Account::new(job.layers(), Pair::new(&sites, rule, a, b)?.engine(args.rule.engine()))?;
    let account =
        args.rule.family.max_distance.into_iter().fold(account, Account::with_max_distance);
    let words = account.words("--max-distance");
    job.bar.clear();
    if job.chosen_format().is_some() {
        let nothing = || {
            format!("{input}: one of the two sites has no geometry, so there is nothing to draw")
        };
        let figure = account.figure()?.with_context(nothing)?;
        job.finish(
            Product::Figure(&figure),
            if account.is_joined() { "joined" } else { "not joined" },
        )?;
        if !job.writes_file() {
            args.common.say(&words);
            return Ok(());
        }
    }
    Ok(writeln!(io::stdout(), "{words}")?)
}
