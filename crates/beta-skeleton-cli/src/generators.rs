//! `beta-skeleton generators`.

use std::io::{self, Write};
use std::process::ExitCode;

use beta_skeleton::{GeneratorSearch, Placement};
use beta_skeleton_layers::caption;
use seg_io::{Format, SitePoints};

use crate::args::GeneratorArgs;
use crate::destination::Product;
use crate::graph::{explained, skeleton};
use crate::job::{Job, count, listed};

const IMPOSSIBLE: u8 = 3;
const UNKNOWN: u8 = 4;

/// How many edges or sites a message names.
const NAMED: usize = 100;

pub(crate) fn run(args: &GeneratorArgs) -> anyhow::Result<ExitCode> {
    let rule = args.rule.rule()?;
    let job = Job::start(&args.common, args.layers.sides(), Format::holds_cells)?;
    let (layer, sites) = (&job.layer, job.layers().all_sites());
    let skeleton =
        skeleton(&job, rule, &args.rule.family, args.limit.max_edges).engine(args.rule.engine());
    let graph =
        skeleton.compute(&sites).map_err(|error| explained(error, &args.common, "a larger β"))?;
    let search = args.budget.into_iter().fold(GeneratorSearch::new(rule), GeneratorSearch::budget);
    let pairs = graph.edges().iter().map(|edge| [edge.source(), edge.target()]);
    let name = |site: usize| layer.id(site).escape_debug().to_string();
    let (code, answer) = match search
        .progress(|own| job.bar.show(own.fraction()))
        .compute(&sites, pairs)?
    {
        Placement::Found { generators, .. } => {
            let points =
                generators[..layer.sites().len()].iter().map(|own| own.map(|own| own.point()));
            let caption = format!("{}, one generator a site", caption(rule));
            let points = SitePoints::new(
                job.layers().links(graph.edges()).with_caption(&caption),
                points.collect(),
            );
            job.finish(
                Product::Points(points),
                &format!("generators for {}", count(graph.edges().len(), "edge")),
            )?;
            return Ok(ExitCode::SUCCESS);
        }
        Placement::Impossible { conflict, .. } => {
            let edges =
                listed(conflict.iter().map(|&[a, b]| format!("({}, {})", name(a), name(b))), NAMED);
            (
                IMPOSSIBLE,
                format!(
                    "there are no generators, since these {} conflict: {edges}",
                    count(conflict.len(), "edge")
                ),
            )
        }
        Placement::Unknown { undecided, .. } => {
            let sites = listed(undecided.iter().map(|&site| name(site)), NAMED);
            (
                UNKNOWN,
                format!(
                    "it is unknown whether there are generators, and a larger --budget may tell; undecided are the sites {sites}"
                ),
            )
        }
        other => anyhow::bail!("this command does not know the answer {other:?}"),
    };
    job.bar.clear();
    _ = writeln!(io::stderr(), "{}: {answer}", args.common.input.display());
    Ok(ExitCode::from(code))
}
