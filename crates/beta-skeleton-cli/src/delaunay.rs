//! `beta-skeleton delaunay`.

use beta_skeleton::Edge;
use beta_skeleton_layers::shortest_lines;
use seg_io::Links;
use seg_voronoi::Triangle;

use crate::args::{DelaunayArgs, Sides};
use crate::destination::Product;
use crate::edges;
use crate::job::{Job, count};
use crate::voronoi::explained;

pub(crate) fn run(args: &DelaunayArgs) -> anyhow::Result<()> {
    edges::check(&args.edges, &args.common, false)?;
    let job = Job::start(&args.common, Sides::default(), |_| true)?;
    let delaunay = args
        .diagram
        .builder()
        .progress(|fraction| job.bar.show(fraction))
        .delaunay(job.layer.sites())
        .map_err(|error| explained(error, &args.common))?;
    let pairs: Vec<_> = delaunay.borders().map(|edge| (edge.sites(), edge.points())).collect();
    let summary = format!(
        "{}, {}",
        count(pairs.len(), "pair"),
        count(delaunay.triangles().len(), "triangle")
    );
    let mut links = Links::new(&job.layer, pairs.iter().copied())
        .with_caption("Delaunay triangulation")
        .with_triangles(delaunay.triangles().iter().map(Triangle::points));
    let pairs = pairs.iter().map(|pair| pair.0);
    if let Some(weight) = args.edges.weight {
        let shortest = shortest_lines(job.layer.sites(), &Vec::from_iter(pairs.clone()))?;
        links = links.with_weights(weight.of(shortest.iter().map(Edge::distance)));
    }
    job.finish(
        Product::Links(edges::with_lines(links, &args.edges, job.layer.sites(), pairs)?),
        &summary,
    )
}
