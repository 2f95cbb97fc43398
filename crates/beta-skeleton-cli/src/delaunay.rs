//! `beta-skeleton delaunay`.

use seg_io::Links;
use seg_voronoi::{Delaunay, Triangle};

use crate::args::DelaunayArgs;
use crate::job::{Job, count};

pub(crate) fn run(args: &DelaunayArgs) -> anyhow::Result<()> {
    let job = Job::start(&args.common, |_| true)?;
    let delaunay = Delaunay::new(job.layer.sites())?;
    let borders = delaunay.edges().iter().filter(|edge| !edge.is_diagonal());
    let mut pairs: Vec<_> = borders.map(|edge| (edge.sites(), edge.points())).collect();
    pairs.dedup_by_key(|&mut (sites, _)| sites);
    let summary = format!(
        "{}, {}",
        count(pairs.len(), "pair"),
        count(delaunay.triangles().len(), "triangle")
    );
    let links = Links::new(&job.layer, pairs)
        .with_triangles(delaunay.triangles().iter().map(Triangle::points));
    job.finish(|out, format| links.write(out, format), &summary)
}
