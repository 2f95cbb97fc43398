//! `beta-skeleton delaunay`.

use seg_io::Links;
use seg_voronoi::Triangle;

use crate::args::DelaunayArgs;
use crate::destination::Product;
use crate::job::{Job, count};
use crate::voronoi::explained;

pub(crate) fn run(args: &DelaunayArgs) -> anyhow::Result<()> {
    let job = Job::start(&args.common, |_| true)?;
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
    let links = Links::new(&job.layer, pairs)
        .with_triangles(delaunay.triangles().iter().map(Triangle::points));
    job.finish(Product::Links(links), &summary)
}
