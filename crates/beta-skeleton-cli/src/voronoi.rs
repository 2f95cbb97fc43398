//! `beta-skeleton voronoi`.

use seg_io::{Cells, Format};
use seg_voronoi::{Error, Point, Polygon, Rect, Voronoi};

use crate::args::{VoronoiArgs, usage};
use crate::job::{Job, count};

pub(crate) fn run(args: &VoronoiArgs) -> anyhow::Result<()> {
    let job = Job::start(&args.common, Format::holds_cells)?;
    let clip = match args.clip {
        Some(clip) => job
            .layer
            .to_plane(clip)
            .ok_or_else(|| usage("--clip must be in longitude and latitude, as the input is"))?,
        None => with_margin(job.layer.bounds().unwrap_or(Point::ORIGIN.into())),
    };
    let tolerance = args.tolerance.unwrap_or(clip.size().max() / 10_000.0);
    let cells =
        match Voronoi::with_order(job.layer.sites(), args.order.get())?.cells(clip, tolerance) {
            Err(error @ Error::Tolerance { .. }) => {
                return Err(usage(&format!("--tolerance: {error}")).into());
            }
            cells => cells?,
        };
    let rings = cells
        .iter()
        .map(|cell| (cell.sites(), cell.polygons().iter().map(Polygon::rings).collect()));
    let mut summary = count(cells.len(), "cell");
    let mut has_cell = vec![false; job.layer.sites().len()];
    cells.iter().flat_map(|cell| cell.sites()).for_each(|&site| has_cell[site] = true);
    if let without @ 1.. = has_cell.iter().filter(|&&has_cell| !has_cell).count() {
        summary += &format!(" ({} in none)", count(without, "site"));
    }
    job.finish(|out, format| Cells::new(&job.layer, rings).write(out, format), &summary)
}

/// The box with a tenth of its longer side added all round. Around a single point the margin is 1,
/// unless `f64` cannot show that.
fn with_margin(bounds: Rect) -> Rect {
    let (size, reach) = (bounds.size().max(), (bounds.max() - Point::ORIGIN).amax());
    let margin = if size > 0.0 { size / 10.0 } else { 1.0 };
    let margin = margin.max(2.0 * (reach.next_up() - reach));
    let moved = |corner: Point, by: f64| Point::clamped(corner.x() + by, corner.y() + by);
    Rect::new(moved(bounds.min(), -margin), moved(bounds.max(), margin))
}
