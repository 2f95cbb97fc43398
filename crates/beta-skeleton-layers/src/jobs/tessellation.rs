//! `tessellation`: a cell for each site, within a study area.

use seg_io::{Layer, Note, Wording};
use seg_voronoi::StudyArea;
use serde::{Deserialize, Serialize};

use super::Method;
use super::tiles::TileMethod;
use super::voronoi::vertex_count;
use crate::about::Description;
use crate::layout::{Layout, RowKind};
use crate::options::{check_distance, check_positive};
use crate::remarks::{count, named_sites, sites_without_cells};
use crate::run::{Limit, Run, WHOLE};
use crate::{DrawnCells, Outcome, Refusal, Role, Rows, Scene, Values};

/// The options of [`Job::Tessellation`](crate::Job::Tessellation). Its details are the sites that are `without` a cell, the
/// sites that are `outside` the limit, and the numbers of `empty_enclosures` and of `closed_gaps` between barriers.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct TessellationOptions {
    /// Keeps each cell within this distance of its site.
    pub buffer: Option<f64>,
    /// Gives a row for each site in each enclosure that it has a cell in, with the column `enclosure`. The land of an
    /// enclosure that no cell takes gets a row too, whose site is [`Rows::NO_SITE`].
    pub enclosures: bool,
    /// Gives a site a cell only in the enclosures that hold at least this part of it, and in the one that holds most.
    pub min_share: f64,
    /// Takes a barrier that ends within this distance of another, or of the limit, to reach it.
    pub snap: Option<f64>,
    /// Adds the column `frontage`: the length of the cell's border that lies on a barrier.
    pub measures: bool,
    /// How far a straight piece may stray from a curve.
    pub tolerance: Option<f64>,
    /// Refuses more pairs of segments that cross, in all the scenes together.
    pub max_crossings: Option<usize>,
    /// Refuses more vertices than this, in all the scenes together.
    pub max_vertices: Option<usize>,
}

impl Method for TessellationOptions {
    fn layout(&self, wording: Wording) -> Result<Layout, Refusal> {
        check_positive(wording, "buffer", self.buffer)?;
        check_positive(wording, "tolerance", self.tolerance)?;
        if let Some(distance) = self.snap {
            check_distance(wording, "snap", distance)?;
        }
        if !(0.0..=1.0).contains(&self.min_share) {
            let rest = format!(" must be from 0 to 1, not {}", self.min_share);
            return Err(Refusal::of_option(wording, "min_share", rest));
        }
        Ok(Layout {
            kind: if self.enclosures { RowKind::Plots } else { RowKind::RowForEachSite },
            roles: &[Role::Barriers, Role::Limit],
            columns: &["enclosure", "frontage"],
            has_measures: self.measures,
            ..Layout::default()
        })
    }

    fn run(&self, run: &Run<'_>) -> Result<Rows, Refusal> {
        if self.snap.is_some() && run.scene.layer(Role::Barriers).is_none() {
            let rest = format!(" needs {}", run.wording().option("barriers"));
            return Err(Refusal::of_option(run.wording(), "snap", rest));
        }
        let layer = run.scene.sites();
        let mut builder = run.builder(self.max_crossings, WHOLE);
        if let Some(limit) = self.max_vertices {
            builder = builder.max_vertices(limit);
        }
        let found = builder.tessellation(layer.sites(), self.area(run), self.tolerance);
        let found = found.map_err(|error| run.refusal(error))?;
        let (empty_enclosures, closed_gaps) = (found.empty_enclosures(), found.closed_gaps());
        let (outside, cells) = (found.sites_outside().to_vec(), found.into_cells());
        run.count_crossings(self.max_crossings)?;
        run.count(Limit::Vertices { order: 1 }, self.max_vertices, vertex_count(&cells))?;

        let cells = DrawnCells::new(layer, cells).map_err(|error| run.refusal(error))?;
        let without = cells.sites_without();
        let mut rows = if self.enclosures {
            let numbers = Values::Integers(cells.enclosures());
            cells.into_rows().with_column("enclosure", numbers)
        } else {
            cells.with_row_for_each_site().into_rows()
        };
        rows.notes.extend(note_on_gaps(closed_gaps));
        rows.notes.extend(note_on_sites_outside(layer, &outside, &without));
        rows.notes.extend(sites_without_cells(layer, &without));
        Ok(rows
            .with_detail("without", Values::Sites(without))
            .with_detail("outside", Values::Sites(outside))
            .with_detail("empty_enclosures", Values::Integers(vec![empty_enclosures as i64]))
            .with_detail("closed_gaps", Values::Integers(vec![closed_gaps as i64])))
    }

    fn describe<'a>(&self, scene: &'a Scene, _: &Rows) -> Result<Description<'a>, Refusal> {
        let among = if scene.layer(Role::Barriers).is_some() {
            " in its block. The barriers divide the land into blocks"
        } else {
            ""
        };
        let explanation = format!(
            "A site's cell is the land that is nearer to it than to any other site{among}."
        );
        Ok(Description::new(scene, "Tessellation", explanation)
            .with_length("with a buffer of", self.buffer)
            .with_length("barriers snapped within", self.snap)
            .when(
                self.min_share > 0.0,
                format!("a site needs a share of {} in an enclosure", self.min_share),
            )
            .when(self.enclosures, "by enclosure, with the free land")
            .with_tolerance_of_curves(self.tolerance))
    }

    fn summary(&self, outcome: &Outcome<'_>) -> String {
        let empty_enclosures = outcome.total(|rows| match rows.values("empty_enclosures") {
            Some(Values::Integers(counts)) => counts.iter().sum::<i64>() as usize,
            _ => 0,
        });
        if self.enclosures {
            let land = outcome
                .total(|rows| rows.sites.iter().filter(|&&site| site == Rows::NO_SITE).count());
            let cells = count(outcome.total(Rows::len) - land, "cell");
            return format!("{cells}, and the free land of {}", count(land, "enclosure"));
        }
        let cells = count(outcome.total(Rows::len) - outcome.total_length("without"), "cell");
        match empty_enclosures {
            0 => cells,
            empty => format!("{cells}, {} without sites left out", count(empty, "enclosure")),
        }
    }

    fn on_tiles(&self) -> Option<&dyn TileMethod> {
        Some(self)
    }
}

fn note_on_gaps(gap_count: usize) -> Option<Note> {
    let text = || {
        format!(
            "the barriers fall just short at {}, and are taken to close there",
            count(gap_count, "place")
        )
    };
    (gap_count > 0).then(|| Note::remark(text()))
}

/// Both lists of sites are in order.
fn note_on_sites_outside(
    layer: &Layer,
    outside: &[usize],
    without_cells: &[usize],
) -> Option<Note> {
    let (sites, ids) = named_sites(layer, outside)?;
    let with_cells =
        outside.iter().filter(|site| without_cells.binary_search(site).is_err()).count();
    Some(Note::remark(format!(
        "{sites} outside the limit, of which {with_cells} still got a cell inside it: {ids}"
    )))
}

impl TessellationOptions {
    fn area<'a>(&self, run: &'a Run<'_>) -> StudyArea<'a> {
        let mut area = StudyArea::new()
            .barriers(run.scene.sites_of(Role::Barriers))
            .buffer(self.buffer.unwrap_or(f64::INFINITY))
            .min_share(self.min_share)
            .snap(self.snap.unwrap_or(0.0));
        if let Some(limit) = run.scene.layer(Role::Limit) {
            area = area.limit(limit.sites());
        }
        if self.enclosures { area.by_enclosure() } else { area }
    }
}
