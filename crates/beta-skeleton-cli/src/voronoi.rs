//! `beta-skeleton voronoi`, and what `delaunay` shares with it.

use seg_io::{Cells, Format, Point};
use seg_voronoi::{Builder, Cell, Error, Polygon, redraw_cells};

use crate::args::{Common, VoronoiArgs, usage};
use crate::destination::Product;
use crate::job::{Job, count};

pub(crate) fn run(args: &VoronoiArgs) -> anyhow::Result<()> {
    let job = Job::start(&args.common, Format::holds_cells)?;
    let (layer, explained) = (&job.layer, |error| explained(error, &args.common));
    let not_degrees = || {
        usage(
            "--clip must be in longitude and latitude, as the input is, and within 120° of the data's centre",
        )
    };
    let clip = args.clip.map(|clip| layer.to_plane(clip).ok_or_else(not_degrees)).transpose()?;
    let builder = args.max_order.into_iter().fold(args.diagram.builder(), Builder::max_order);
    let builder = args.max_vertices.into_iter().fold(builder, Builder::max_vertices);
    let half = |start: f64| {
        let bar = &job.bar;
        builder.clone().progress(move |fraction| bar.show(start + fraction / 2.0))
    };
    let voronoi = half(0.0).voronoi(layer.sites(), args.order.get()).map_err(explained)?;
    let clip = clip.unwrap_or_else(|| voronoi.default_clip());
    let mut cells = half(0.5).cells(&voronoi, clip, args.tolerance).map_err(explained)?;
    drop(voronoi);
    let mut in_degrees = Vec::new();
    if layer.is_projected() {
        let redrawn =
            redraw_cells(&cells, |cell, own| layer.polygon_to_input(own.rings(), cell.sites()[0]))?;
        (cells, in_degrees) =
            cells.into_iter().zip(redrawn).filter_map(|(own, other)| Some((own, other?))).unzip();
    }

    let mut summary = count(cells.len(), "cell");
    let mut has_cell = vec![false; layer.sites().len()];
    cells.iter().flat_map(Cell::sites).for_each(|&site| has_cell[site] = true);
    if let without @ 1.. = has_cell.iter().filter(|&&has_cell| !has_cell).count() {
        summary += &format!(" ({} in none)", count(without, "site"));
    }
    let product = Cells::new(layer, cells.iter().map(|cell| (cell.sites(), rings(cell))));
    job.finish(Product::Cells(product.with_input_polygons(in_degrees.iter().map(rings))), &summary)
}

fn rings(cell: &Cell) -> Vec<&[Vec<Point>]> {
    cell.polygons().iter().map(Polygon::rings).collect()
}

/// The error, with what the user can do about it.
pub(crate) fn explained(error: Error, common: &Common) -> anyhow::Error {
    let advice = match error {
        Error::Tolerance { .. } => return usage(&format!("--tolerance: {error}")).into(),
        Error::FairOrder => return usage(&format!("--ties: {error}")).into(),
        Error::TooManyCrossings { .. } => "raise --max-crossings",
        Error::OrderTooHigh { .. } => "raise --max-order",
        Error::TooManyVertices { .. } => "use a larger --tolerance, or raise --max-vertices",
        _ => return error.into(),
    };
    anyhow::anyhow!("{}: {error}; {advice}", common.input.display())
}
