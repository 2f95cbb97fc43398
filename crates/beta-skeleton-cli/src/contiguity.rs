//! `beta-skeleton contiguity`.

use beta_skeleton::Contiguity;

use crate::args::{ContiguityArgs, Sides};
use crate::destination::Product;
use crate::edges;
use crate::graph::{explained, summary};
use crate::job::Job;

pub(crate) fn run(args: &ContiguityArgs) -> anyhow::Result<()> {
    edges::check(&args.edges, &args.common, true)?;
    let job = Job::start(&args.common, Sides::default(), |_| true)?;
    let (contiguity, caption) = match args.rook {
        true => (Contiguity::rook(), "Rook contiguity"),
        false => (Contiguity::queen(), "Queen contiguity"),
    };
    let contiguity = args.limit.max_edges.into_iter().fold(contiguity, Contiguity::max_edges);
    let borders = contiguity
        .tolerance(args.tolerance)
        .progress(|progress| job.bar.show(progress.fraction()))
        .compute(job.layer.sites())
        .map_err(|error| explained(error, &args.common, "a smaller --tolerance"))?;
    let links = job.layers().links(borders.edges()).with_borders(borders.lengths().iter().copied());
    let links = links.with_typed_ids().with_caption(caption);
    let links = edges::finished(
        links,
        &args.edges,
        job.layer.sites(),
        (borders.edges(), borders.lengths()),
    )?;
    job.finish(Product::Links(links), &summary(borders.edges(), &borders.components()))
}
