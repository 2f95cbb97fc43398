//! `beta-skeleton voronoi`, and what `delaunay` and `tessellation` share with it.

use beta_skeleton_layers::DrawnCells;
use seg_io::Format;
use seg_voronoi::{Builder, Error};

use crate::args::{Common, Sides, VoronoiArgs, usage};
use crate::destination::Product;
use crate::job::{Job, count};

pub(crate) fn run(args: &VoronoiArgs) -> anyhow::Result<()> {
    let job = Job::start(&args.common, Sides::default(), Format::holds_cells)?;
    let (layer, explained) = (&job.layer, |error| explained(error, &args.common));
    let not_degrees = || {
        usage(
            "--clip must be in longitude and latitude, as the input is, and within 120° of the data's centre",
        )
    };
    let clip = args.clip.map(|clip| layer.to_plane(clip).ok_or_else(not_degrees)).transpose()?;
    let builder = args.max_order.into_iter().fold(args.diagram.builder(), Builder::max_order);
    let builder = args.cells.limited(builder);
    let half = |start: f64| {
        let bar = &job.bar;
        builder.clone().progress(move |fraction| bar.show(start + fraction / 2.0))
    };
    let voronoi = half(0.0).voronoi(layer.sites(), args.order.get()).map_err(explained)?;
    let clip = clip.unwrap_or_else(|| voronoi.default_clip());
    let cells = half(0.5).cells(&voronoi, clip, args.cells.tolerance).map_err(explained)?;
    drop(voronoi);
    let cells = DrawnCells::new(layer, cells)?;
    let mut summary = count(cells.count(), "cell");
    if let without @ 1.. = cells.sites_without().len() {
        summary += &format!(" ({} in none)", count(without, "site"));
    }
    job.finish(Product::Cells(cells.to_cells()), &summary)
}

/// The error, with what the user can do about it.
pub(crate) fn explained(error: Error, common: &Common) -> anyhow::Error {
    let advice = match error {
        Error::Tolerance { .. } => return usage(&format!("--tolerance: {error}")).into(),
        Error::Buffer { .. } => return usage(&format!("--buffer: {error}")).into(),
        Error::FairOrder => return usage(&format!("--ties: {error}")).into(),
        Error::TooManyCrossings { .. } => "raise --max-crossings",
        Error::OrderTooHigh { .. } => "raise --max-order",
        Error::TooManyVertices { .. } => "use a larger --tolerance, or raise --max-vertices",
        _ => return error.into(),
    };
    anyhow::anyhow!("{}: {error}; {advice}", common.input.display())
}
