//! `beta-skeleton spectrum`.

use crate::args::SpectrumArgs;
use crate::destination::Product;
use crate::graph::{explained, links, skeleton};
use crate::job::{Job, count};

pub(crate) fn run(args: &SpectrumArgs) -> anyhow::Result<()> {
    let rule = args.rule()?;
    let job = Job::start(&args.common, |_| true)?;
    let skeleton =
        skeleton(&job, rule, &args.family, args.limit.max_edges).precision(args.precision);
    let spectrum =
        skeleton.spectrum(job.layer.sites()).map_err(|error| explained(error, &args.common))?;
    let (graph, brackets) = (spectrum.graph(), spectrum.brackets());
    let summary = format!(
        "{} at β = {} ({}), {} still at 1e6",
        count(brackets.len(), "edge"),
        rule.beta(),
        count(graph.stages().contact, "contact"),
        brackets.iter().filter(|bracket| bracket.low().is_infinite()).count(),
    );
    let links = links(&job.layer, graph)
        .with_brackets(brackets.iter().map(|bracket| [bracket.low(), bracket.high()]));
    job.finish(Product::Links(links), &summary)
}
