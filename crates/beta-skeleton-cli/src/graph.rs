//! `beta-skeleton graph`.

use beta_skeleton::{Edge, Skeleton};
use seg_io::Links;

use crate::args::GraphArgs;
use crate::job::{Job, count};

pub(crate) fn run(args: &GraphArgs) -> anyhow::Result<()> {
    let rule = args.rule.rule()?;
    let job = Job::start(&args.common)?;
    let graph = Skeleton::new(rule).engine(args.rule.engine()).compute(job.layer.sites())?;
    let edges = graph.edges().iter();
    let links = Links::new(
        &job.layer,
        edges.clone().map(|edge| ([edge.source(), edge.target()], edge.witness().points())),
    )
    .with_column("distance", edges.clone().map(Edge::distance))
    .with_point_columns();
    let summary = format!(
        "{} ({}), {}",
        count(edges.len(), "edge"),
        count(graph.stages().contact, "contact"),
        count(graph.components().count(), "component"),
    );
    job.finish(|out, format| links.write(out, format), &summary)
}
