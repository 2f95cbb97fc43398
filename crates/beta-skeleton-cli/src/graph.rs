//! `beta-skeleton graph`.

use std::ops::ControlFlow;

use beta_skeleton::{Edge, Error, Skeleton};
use seg_io::Links;

use crate::args::GraphArgs;
use crate::job::{Job, count};

pub(crate) fn run(args: &GraphArgs) -> anyhow::Result<()> {
    let rule = args.rule.rule()?;
    let job = Job::start(&args.common, |_| true)?;
    let skeleton = Skeleton::new(rule)
        .engine(args.rule.engine())
        .max_distance(args.rule.max_distance.unwrap_or(f64::INFINITY))
        .progress(|progress| {
            job.bar.show(progress.fraction());
            ControlFlow::Continue(())
        });
    let graph = match args
        .max_edges
        .into_iter()
        .fold(skeleton, Skeleton::max_edges)
        .compute(job.layer.sites())
    {
        Err(error @ Error::TooManyEdges { .. }) => {
            let input = args.common.input.display();
            anyhow::bail!(
                "{input}: {error}; use a larger β, remove duplicates, or raise --max-edges"
            )
        }
        graph => graph?,
    };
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
