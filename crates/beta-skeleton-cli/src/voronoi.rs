//! `beta-skeleton voronoi`.

use seg_io::{Cells, Format};
use seg_voronoi::{Builder, Error, Polygon, Voronoi};

use crate::args::{VoronoiArgs, usage};
use crate::destination::Product;
use crate::job::{Job, count};

pub(crate) fn run(args: &VoronoiArgs) -> anyhow::Result<()> {
    let job = Job::start(&args.common, Format::holds_cells)?;
    let not_degrees = || usage("--clip must be in longitude and latitude, as the input is");
    let clip =
        args.clip.map(|clip| job.layer.to_plane(clip).ok_or_else(not_degrees)).transpose()?;
    let builder = Builder::new().progress(|fraction| job.bar.show(fraction));
    let voronoi = builder.voronoi(job.layer.sites(), args.order.get())?;
    let clip = clip.unwrap_or_else(|| voronoi.default_clip());
    let cells =
        match voronoi.cells(clip, args.tolerance.unwrap_or(Voronoi::default_tolerance(clip))) {
            Err(error @ Error::Tolerance { .. }) => {
                return Err(usage(&format!("--tolerance: {error}")).into());
            }
            cells => cells?,
        };
    drop(voronoi);
    let rings = cells
        .iter()
        .map(|cell| (cell.sites(), cell.polygons().iter().map(Polygon::rings).collect()));
    let mut summary = count(cells.len(), "cell");
    let mut has_cell = vec![false; job.layer.sites().len()];
    cells.iter().flat_map(|cell| cell.sites()).for_each(|&site| has_cell[site] = true);
    if let without @ 1.. = has_cell.iter().filter(|&&has_cell| !has_cell).count() {
        summary += &format!(" ({} in none)", count(without, "site"));
    }
    job.finish(Product::Cells(Cells::new(&job.layer, rings)), &summary)
}
