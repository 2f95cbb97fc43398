//! `beta-skeleton spectrum`.

use beta_skeleton_layers::caption;

use crate::args::SpectrumArgs;
use crate::destination::Product;
use crate::edges;
use crate::graph::{explained, skeleton};
use crate::job::{Job, count};

pub(crate) fn run(args: &SpectrumArgs) -> anyhow::Result<()> {
    let rule = args.rule()?;
    edges::check(&args.edges, &args.common, false)?;
    let job = Job::start(&args.common, args.layers.sides(), |_| true)?;
    let (sites, caption) = (job.layers().all_sites(), caption(rule));
    let skeleton =
        skeleton(&job, rule, &args.family, args.limit.max_edges).precision(args.precision);
    let spectrum =
        skeleton.spectrum(&sites).map_err(|error| explained(error, &args.common, "a larger β"))?;
    let (graph, brackets) = (spectrum.graph(), spectrum.brackets());
    let summary = format!(
        "{} at β = {} ({}), {} still at 1e6",
        count(brackets.len(), "edge"),
        rule.beta(),
        count(graph.stages().contact, "contact"),
        brackets.iter().filter(|bracket| bracket.low().is_infinite()).count(),
    );
    let links = job
        .layers()
        .links(graph.edges())
        .with_rule(rule)
        .with_caption(&caption)
        .with_brackets(brackets.iter().map(|bracket| [bracket.low(), bracket.high()]));
    let links = edges::finished(links, &args.edges, &sites, (graph.edges(), &[]))?;
    job.finish(Product::Links(links), &summary)
}
