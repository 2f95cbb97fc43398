//! `centreline`: the line along the middle of each polygon, with its width, or transects across it.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use beta_skeleton::{Point, Rect, Segment, Tile};
use rayon::prelude::*;
use seg_io::{Layer, Note, Wording};
use seg_voronoi::{Error, MedialAxis};
use serde::{Deserialize, Serialize};

use super::Method;
use super::tiles::{TileMethod, with_needs};
use crate::about::Description;
use crate::centrelines::{self, Line, Transect};
use crate::layout::{Layout, RowKind};
use crate::options::{check_distance, check_positive};
use crate::remarks::{count, named_sites};
use crate::run::{Limit, Run, WHOLE};
use crate::{Geometry, Outcome, Refusal, Rows, Scene, Values};

const BRANCH_COLUMNS: &[&str] =
    &["branch", "from_node", "to_node", "length", "width_min", "width_mean", "width_max"];
const TRANSECT_COLUMNS: &[&str] = &["branch", "station", "width"];

/// The options of [`Job::Centreline`](crate::Job::Centreline).
///
/// Each row is a branch, or a transect. Branches and nodes are numbered from zero for each site. A site that has no row
/// otherwise gets one without a line, whose whole numbers are −1 and whose other numbers are NaN. Files leave those empty.
///
/// The detail `without` has those sites. For branches, the detail `widths` has the width at each vertex of each row.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct CentrelineOptions {
    /// Drops the side branches that reach less than this far beyond the disc at their junction. Zero gives the whole
    /// medial axis. Without it, the [shape decides](MedialAxis::pruned).
    pub min_branch: Option<f64>,
    /// Keeps [one line](MedialAxis::main_lines) for each part of a polygon.
    pub main: bool,
    /// Takes free ends straight on to the outline. The columns of widths are still those of the branch before that.
    pub extend: bool,
    /// Gives, in place of the branches, the line across the polygon at each multiple of this length along a branch.
    pub transects: Option<f64>,
    /// How far a straight piece may stray from a curve.
    pub tolerance: Option<f64>,
    /// Refuses a polygon with more pairs of segments that cross.
    pub max_crossings: Option<usize>,
    /// Refuses more vertices than this, in all the scenes together.
    pub max_vertices: Option<usize>,
}

/// The centreline of one site.
#[derive(Default)]
struct Found {
    lines: Vec<Line>,
    /// The outline, if transects are to follow.
    outline: Vec<Segment>,
    /// The plane's scale at the site. Lengths in the plane are the options' and the columns' times this.
    scale: f64,
}

impl Method for CentrelineOptions {
    fn layout(&self, wording: Wording) -> Result<Layout, Refusal> {
        if let Some(length) = self.min_branch {
            check_distance(wording, "min_branch", length)?;
        }
        check_positive(wording, "transects", self.transects)?;
        check_positive(wording, "tolerance", self.tolerance)?;
        let columns = if self.transects.is_some() { TRANSECT_COLUMNS } else { BRANCH_COLUMNS };
        Ok(Layout { kind: RowKind::Paths, columns, ..Layout::default() })
    }

    fn run(&self, run: &Run<'_>) -> Result<Rows, Refusal> {
        self.rows(run, &Vec::from_iter(0..run.scene.sites().sites().len()))
    }

    fn describe<'a>(&self, scene: &'a Scene, _: &Rows) -> Result<Description<'a>, Refusal> {
        let mut explanation = "A centreline runs along the middle of a polygon, as far from one side as from the other.".to_owned();
        if self.transects.is_some() {
            explanation += " A transect crosses it from side to side, and measures the width.";
        }
        Ok(Description::new(
            scene,
            if self.main { "Main centrelines" } else { "Centrelines" },
            explanation,
        )
        .with_length("without side branches below", self.min_branch)
        .when(self.extend, "extended to the outline")
        .with_length("as transects every", self.transects)
        .with_tolerance_of_curves(self.tolerance))
    }

    fn summary(&self, outcome: &Outcome<'_>) -> String {
        let lines = outcome.total(Rows::len) - outcome.total_length("without");
        match (self.transects, lines) {
            (Some(_), _) => count(lines, "transect"),
            (None, 1) => "1 branch".to_owned(),
            (None, _) => format!("{lines} branches"),
        }
    }

    fn on_tiles(&self) -> Option<&dyn TileMethod> {
        Some(self)
    }
}

/// No site matters to another.
impl TileMethod for CentrelineOptions {
    fn reaches(&self, boxes: &[Rect], _: &Layer) -> Result<Vec<Rect>, Refusal> {
        Ok(boxes.to_vec())
    }

    fn run_tile(&self, run: &Run<'_>, tile: &Tile) -> Result<Rows, Refusal> {
        let site_count = run.scene.sites().sites().len();
        if let Some(&position) = tile.owned().iter().find(|&&position| position >= site_count) {
            return Err(run.refusal(beta_skeleton::Error::NoSuchSite(position)));
        }
        let (wanted, interior) =
            if tile.is_seam_only() { (&[][..], tile.owned()) } else { (tile.owned(), &[][..]) };
        Ok(with_needs(self.rows(run, wanted)?, std::iter::empty(), interior.to_vec()))
    }
}

impl CentrelineOptions {
    /// The rows of some sites.
    fn rows(&self, run: &Run<'_>, sites: &[usize]) -> Result<Rows, Refusal> {
        let layer = run.scene.sites();
        let (done, total) = (AtomicUsize::new(0), layer.segment_count().max(1) as f64);
        let found = in_order(sites.par_iter().map(|&site| {
            let size = layer.sites()[site].segments().len();
            let start = done.fetch_add(size, Relaxed) as f64;
            self.centreline(run, site, [start / total, (start + size as f64) / total])
        }))?;
        run.count_crossings(self.max_crossings)?;

        let without = sites.iter().zip(&found).filter(|(_, found)| found.lines.is_empty());
        let note = named_sites(layer, &Vec::from_iter(without.map(|(&site, _)| site))).map(
            |(sites, ids)| {
                Note::warning(format!("{sites} without a centreline, for having no area: {ids}"))
            },
        );
        let mut rows = match self.transects {
            Some(step) => self.transect_rows(run, sites, &found, step)?,
            None => branch_rows(sites, found),
        };
        rows.notes.extend(note);
        Ok(rows)
    }

    /// The centreline of one site, whose work is some stage of the scene's.
    fn centreline(&self, run: &Run<'_>, site: usize, stage: [f64; 2]) -> Result<Found, Refusal> {
        let layer = run.scene.sites();
        let shape = layer.site_alone(site);
        let (Some(bounds), 1..) = (shape.bounds(), shape.polygons().len()) else {
            return Ok(Found::default());
        };
        let scale = layer.scale_at(bounds.centre());
        let refusal = |error: Error| match error {
            Error::TooManyVertices { limit, .. } => {
                run.too_many_vertices_of_lines(limit, "tolerance")
            }
            error => run.refusal_at(site, error),
        };

        let axis = run.builder(self.max_crossings, stage).medial_axis(&shape).map_err(refusal)?;
        let builder = run
            .builder(None, [stage[1]; 2])
            .max_vertices(run.most(Limit::Vertices { order: 1 }, self.max_vertices));
        let mut axis: MedialAxis = match self.min_branch {
            Some(length) => axis.without_branches_under(length * scale).map_err(refusal)?,
            None => axis.pruned(),
        };
        if self.main {
            axis = builder.main_lines(&axis).map_err(refusal)?;
        }
        let tolerance = self.tolerance.map(|tolerance| tolerance * scale);
        let centreline = builder.centreline(&axis, tolerance).map_err(refusal)?;
        let outline =
            if self.extend || self.transects.is_some() { axis.outline() } else { Vec::new() };
        drop(axis);

        let lines = centrelines::lines(layer, centreline, self.extend.then_some(&outline))
            .map_err(|error| refusal(error.into()))?;
        let vertices = lines.iter().map(|line| line.points.len()).sum();
        run.count_vertices_of_lines(self.max_vertices, vertices, "tolerance")?;
        let outline = if self.transects.is_some() { outline } else { Vec::new() };
        Ok(Found { lines, outline, scale })
    }

    fn transect_rows(
        &self,
        run: &Run<'_>,
        sites: &[usize],
        found: &[Found],
        step: f64,
    ) -> Result<Rows, Refusal> {
        // They are counted before any is drawn. A cast to an integer saturates.
        let mut stations = 0.0;
        for Found { lines, scale, .. } in found {
            stations +=
                lines.iter().map(|line| (line.length() / scale / step).floor() + 1.0).sum::<f64>();
        }
        run.count_vertices_of_lines(self.max_vertices, (2.0 * stations) as usize, "transects")?;

        let layer = run.scene.sites();
        let goes_on = || run.report(WHOLE, 1.0).is_continue();
        let transects = in_order(sites.par_iter().zip(found).map(|(&site, found)| {
            centrelines::transects(
                layer,
                &found.lines,
                &found.outline,
                step * found.scale,
                &goes_on,
            )
            .map_err(|error| run.refusal_at(site, error.into()))
        }))?;
        if !goes_on() {
            return Err(Refusal::cancelled());
        }

        let mut table = Table::new(TRANSECT_COLUMNS, 1);
        for ((&site, found), transects) in sites.iter().zip(found).zip(transects) {
            if transects.is_empty() {
                table.push_empty(site);
            }
            for Transect { branch, step: steps, length, points } in transects {
                let station = if steps == 0 { 0.0 } else { steps as f64 * step };
                table.push(site, &[branch as i64], &[station, length / found.scale], points);
            }
        }
        Ok(table.into_rows())
    }
}

fn branch_rows(sites: &[usize], found: Vec<Found>) -> Rows {
    let (mut table, mut widths) = (Table::new(BRANCH_COLUMNS, 3), Vec::new());
    for (&site, Found { lines, scale, .. }) in sites.iter().zip(found) {
        if lines.is_empty() {
            table.push_empty(site);
        }
        for (branch, line) in lines.into_iter().enumerate() {
            let [from, to] = line.nodes;
            let [least, mean, greatest] = line.width_range;
            let lengths = [line.length(), least, mean, greatest].map(|length| length / scale);
            widths.extend(line.widths.iter().map(|width| width / scale));
            table.push(
                site,
                &[branch, from, to].map(|number| number as i64),
                &lengths,
                line.points,
            );
        }
    }
    table.into_rows().with_detail("widths", Values::Numbers(widths))
}

/// The results of some work in parallel, or a refusal among them.
fn in_order<T: Send>(
    work: impl IndexedParallelIterator<Item = Result<T, Refusal>>,
) -> Result<Vec<T>, Refusal> {
    // One polygon can take far longer than all the others together.
    work.with_max_len(1).collect()
}

/// Rows that are being filled. The columns of whole numbers come before the others.
struct Table {
    names: &'static [&'static str],
    integers: Vec<Vec<i64>>,
    numbers: Vec<Vec<f64>>,
    sites: Vec<usize>,
    paths: Vec<Vec<Point>>,
    without: Vec<usize>,
}

impl Table {
    fn new(names: &'static [&'static str], integer_count: usize) -> Self {
        Self {
            names,
            integers: vec![Vec::new(); integer_count],
            numbers: vec![Vec::new(); names.len() - integer_count],
            sites: Vec::new(),
            paths: Vec::new(),
            without: Vec::new(),
        }
    }

    fn push(&mut self, site: usize, integers: &[i64], numbers: &[f64], path: Vec<Point>) {
        for (column, &integer) in self.integers.iter_mut().zip(integers) {
            column.push(integer);
        }
        for (column, &number) in self.numbers.iter_mut().zip(numbers) {
            column.push(number);
        }
        self.sites.push(site);
        self.paths.push(path);
    }

    fn push_empty(&mut self, site: usize) {
        let count = self.names.len();
        self.push(site, &vec![-1; count], &vec![f64::NAN; count], Vec::new());
        self.without.push(site);
    }

    fn into_rows(self) -> Rows {
        let mut rows = Rows::new(self.sites, 1, Geometry::Paths(self.paths));
        let integers = self.integers.into_iter().map(Values::Integers);
        let columns = integers.chain(self.numbers.into_iter().map(Values::Numbers));
        for (name, values) in self.names.iter().zip(columns) {
            rows = rows.with_column(name, values);
        }
        rows.with_detail("without", Values::Sites(self.without))
    }
}
