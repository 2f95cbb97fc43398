//! `beta-skeleton tessellation`.

use beta_skeleton_layers::DrawnCells;
use seg_io::{Format, Layer};
use seg_voronoi::{Error, StudyArea};

use crate::args::TessellationArgs;
use crate::destination::Product;
use crate::job::{Job, count, listed};
use crate::voronoi::explained;

/// How many sites without a cell the warning names.
const NAMED: usize = 5;

pub(crate) fn run(args: &TessellationArgs) -> anyhow::Result<()> {
    let sides = args.layers.sides();
    let job = Job::start(&args.common, sides, Format::holds_cells)?;
    let (layer, barriers) = (&job.layer, job.barriers.as_ref().map_or(&[][..], Layer::sites));
    let area = args.buffer.into_iter().fold(StudyArea::new().barriers(barriers), StudyArea::buffer);
    let area = job.limit.iter().map(Layer::sites).fold(area, StudyArea::limit);
    let builder =
        args.cells.limited(args.crossings.builder()).progress(|fraction| job.bar.show(fraction));
    let named = |error: Error| match (&error, sides.limit, sides.barriers) {
        (Error::LimitIsNoPolygon { .. } | Error::FlatLimit, Some(limit), _) => {
            anyhow::anyhow!("{}: {error}", limit.path.display())
        }
        (Error::TooManyCrossings { .. }, _, Some(barriers)) => {
            anyhow::anyhow!("{} or {}", barriers.path.display(), explained(error, &args.common))
        }
        _ => explained(error, &args.common),
    };
    let found = builder.tessellation(layer.sites(), area, args.cells.tolerance).map_err(named)?;
    let empty = found.empty_enclosures();
    let cells = DrawnCells::new(layer, found.into_cells())?.with_row_for_each_site();

    let without = cells.sites_without();
    if !without.is_empty() {
        let names = without.iter().map(|&site| layer.id(site).escape_debug().to_string());
        job.warn(&format!(
            "{} without a cell, for being empty, repeated, covered or out of the area: {}",
            count(without.len(), "site"),
            listed(names, NAMED)
        ));
    }
    let mut summary = count(cells.count(), "cell");
    if empty > 0 {
        summary += &format!(", {} without sites left out", count(empty, "enclosure"));
    }
    job.finish(Product::Cells(cells.to_cells().with_barriers(barriers)), &summary)
}
