//! `beta-skeleton graph`, and what `spectrum` and `contiguity` share with it.

use beta_skeleton::{Components, Edge, Error, Rule, Skeleton};
use beta_skeleton_layers::caption;

use crate::args::{Common, FamilyArgs, GraphArgs};
use crate::destination::Product;
use crate::edges;
use crate::job::{Job, count};

pub(crate) fn run(args: &GraphArgs) -> anyhow::Result<()> {
    let rule = if args.mst { Rule::relative_neighbourhood() } else { args.rule.rule()? };
    edges::check(&args.edges, &args.common, false)?;
    let job = Job::start(&args.common, args.layers.sides(), |_| true)?;
    let (sites, skeleton) =
        (job.layers().all_sites(), skeleton(&job, rule, &args.rule.family, args.limit.max_edges));
    let graph = skeleton.engine(args.rule.engine()).compute(&sites);
    let graph = graph.map_err(|error| explained(error, &args.common, "a larger β"))?;
    let (graph, caption) = match args.mst {
        true => (graph.minimum_spanning_forest(), "Minimum spanning tree".to_owned()),
        false => (graph, caption(rule)),
    };
    let links = job
        .layers()
        .links(graph.edges())
        .with_rule(rule)
        .with_caption(&caption)
        .with_point_columns();
    let links = edges::finished(links, &args.edges, &sites, (graph.edges(), &[]))?;
    job.finish(Product::Links(links), &summary(graph.edges(), &graph.components()))
}

pub(crate) fn summary(edges: &[Edge], components: &Components) -> String {
    format!(
        "{} ({}), {}",
        count(edges.len(), "edge"),
        count(edges.iter().filter(|edge| edge.is_contact()).count(), "contact"),
        count(components.count(), "component"),
    )
}

/// The computation, with its layers, its limits and the job's progress bar.
pub(crate) fn skeleton<'a>(
    job: &'a Job<'_>,
    rule: Rule,
    family: &FamilyArgs,
    max_edges: Option<usize>,
) -> Skeleton<'a> {
    let skeleton =
        job.layers().skeleton(rule).max_distance(family.max_distance.unwrap_or(f64::INFINITY));
    max_edges
        .into_iter()
        .fold(skeleton, Skeleton::max_edges)
        .progress(|progress| job.bar.show(progress.fraction()))
}

/// The error, with what the user can do about it. `fewer` is what gives fewer edges.
pub(crate) fn explained(error: Error, common: &Common, fewer: &str) -> anyhow::Error {
    let Error::TooManyEdges { .. } = error else { return error.into() };
    let input = common.input.display();
    anyhow::anyhow!("{input}: {error}; use {fewer}, remove duplicates, or raise --max-edges")
}
