//! `beta-skeleton graph`, and what `spectrum` and `contiguity` share with it.

use anyhow::Context;
use beta_skeleton::{Components, Edge, Error, PlaneWitness, Point, Rule, Skeleton, plane_drawing};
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
    let mut links = edges::finished(links, &args.edges, &sites, (graph.edges(), &[]))?;
    let mut summary = summary(graph.edges(), &graph.components());
    if args.plane {
        let about = || {
            format!("{}: --plane is for disjoint points and segments", args.common.input.display())
        };
        let drawing = plane_drawing(&sites, &graph).with_context(about)?;
        let (lines, marks): (Vec<_>, Vec<_>) =
            graph.edges().iter().zip(drawing).map(plane_line).unzip();
        summary += &format!(
            ", {} outside the Delaunay edges",
            marks.iter().filter(|&&own| own == 0.0).count()
        );
        links = links.with_lines(&lines).with_column("plane", marks);
    }
    job.finish(Product::Links(links), &summary)
}

/// An edge's line in a plane drawing, and its value in the column `plane`.
fn plane_line((edge, found): (&Edge, PlaneWitness)) -> ([Point; 2], f64) {
    match found {
        PlaneWitness::Inside(witness) => (witness.points(), 1.0),
        PlaneWitness::Outside => (edge.witness().points(), 0.0),
        _ => (edge.witness().points(), 0.5),
    }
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
