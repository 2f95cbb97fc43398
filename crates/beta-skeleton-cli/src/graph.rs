//! `beta-skeleton graph`, and what `spectrum` shares with it.

use beta_skeleton::{Edge, Error, Graph, Rule, Skeleton};
use seg_io::{Layer, Links};

use crate::args::{Common, FamilyArgs, GraphArgs};
use crate::destination::Product;
use crate::job::{Job, count};

pub(crate) fn run(args: &GraphArgs) -> anyhow::Result<()> {
    let rule = args.rule.rule()?;
    let job = Job::start(&args.common, |_| true)?;
    let skeleton =
        skeleton(&job, rule, &args.rule.family, args.limit.max_edges).engine(args.rule.engine());
    let graph =
        skeleton.compute(job.layer.sites()).map_err(|error| explained(error, &args.common))?;
    let links = links(&job.layer, &graph).with_point_columns();
    let summary = format!(
        "{} ({}), {}",
        count(graph.edges().len(), "edge"),
        count(graph.stages().contact, "contact"),
        count(graph.components().count(), "component"),
    );
    job.finish(Product::Links(links), &summary)
}

/// The computation, with its limits and the job's progress bar.
pub(crate) fn skeleton<'a>(
    job: &'a Job<'_>,
    rule: Rule,
    family: &FamilyArgs,
    max_edges: Option<usize>,
) -> Skeleton<'a> {
    let skeleton = Skeleton::new(rule).max_distance(family.max_distance.unwrap_or(f64::INFINITY));
    max_edges
        .into_iter()
        .fold(skeleton, Skeleton::max_edges)
        .progress(|progress| job.bar.show(progress.fraction()))
}

/// The error, with what the user can do about it.
pub(crate) fn explained(error: Error, common: &Common) -> anyhow::Error {
    let Error::TooManyEdges { .. } = error else { return error.into() };
    let input = common.input.display();
    anyhow::anyhow!("{input}: {error}; use a larger β, remove duplicates, or raise --max-edges")
}

pub(crate) fn links<'a>(layer: &'a Layer, graph: &Graph) -> Links<'a> {
    let edges = graph.edges().iter();
    Links::new(
        layer,
        edges.clone().map(|edge| ([edge.source(), edge.target()], edge.witness().points())),
    )
    .with_rule(graph.rule())
    .with_column("distance", edges.map(Edge::distance))
}
