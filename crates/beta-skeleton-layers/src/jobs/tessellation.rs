//! `tessellation`: a cell for each site, within a study area.

use beta_skeleton::{Rect, Site, Tile};
use seg_index::{Numbered, Tree};
use seg_io::{Layer, Wording};
use seg_voronoi::{Polygon, StudyArea};
use serde::{Deserialize, Serialize};

use super::Method;
use super::tiles::{TileMethod, grown, with_needs};
use super::voronoi::vertex_count;
use crate::layout::{Layout, RowKind};
use crate::options::check_positive;
use crate::remarks::{count, sites_without_cells};
use crate::run::{Limit, Run, WHOLE};
use crate::{Control, DrawnCells, Geometry, Outcome, Refusal, Role, Rows, Values};

/// On tiles, the default tolerance is this part of the buffer. It must not depend on what a tile holds.
const TOLERANCE_OF_TILES: f64 = 1.0 / 256.0;

/// On tiles, a line whose box is this many buffers across is taken segment by segment.
const LONG_LINE: f64 = 8.0;

/// The options of [`Job::Tessellation`](crate::Job::Tessellation). Its details are the sites that are `without` a cell, and
/// the number of `empty_enclosures`.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct TessellationOptions {
    /// Keeps each cell within this distance of its site.
    pub buffer: Option<f64>,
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
        let roles = &[Role::Barriers, Role::Limit];
        Ok(Layout { kind: RowKind::RowForEachSite, roles, ..Layout::default() })
    }

    fn run(&self, run: &Run<'_>) -> Result<Rows, Refusal> {
        let layer = run.scene.sites();
        let mut area = StudyArea::new().barriers(run.scene.sites_of(Role::Barriers));
        if let Some(buffer) = self.buffer {
            area = area.buffer(buffer);
        }
        if let Some(limit) = run.scene.layer(Role::Limit) {
            area = area.limit(limit.sites());
        }
        let mut builder = run.builder(self.max_crossings, WHOLE);
        if let Some(limit) = self.max_vertices {
            builder = builder.max_vertices(limit);
        }
        let found = builder.tessellation(layer.sites(), area, self.tolerance);
        let found = found.map_err(|error| run.refusal(error))?;
        let (empty_enclosures, cells) = (found.empty_enclosures() as i64, found.into_cells());
        run.count_crossings(self.max_crossings)?;
        run.count(Limit::Vertices { order: 1 }, self.max_vertices, vertex_count(&cells))?;

        let cells = DrawnCells::new(layer, cells).map_err(|error| run.refusal(error))?;
        let without = cells.sites_without();
        let mut rows = cells.with_row_for_each_site().into_rows();
        rows.notes.extend(sites_without_cells(layer, &without));
        Ok(rows
            .with_detail("without", Values::Sites(without))
            .with_detail("empty_enclosures", Values::Integers(vec![empty_enclosures])))
    }

    fn summary(&self, outcome: &Outcome<'_>) -> String {
        let cells = count(outcome.total(Rows::len) - outcome.total_length("without"), "cell");
        let empty_enclosures = outcome.total(|rows| match rows.values("empty_enclosures") {
            Some(Values::Integers(counts)) => counts.iter().sum::<i64>() as usize,
            _ => 0,
        });
        match empty_enclosures {
            0 => cells,
            empty => format!("{cells}, {} without sites left out", count(empty, "enclosure")),
        }
    }

    fn on_tiles(&self) -> Option<&dyn TileMethod> {
        Some(self)
    }
}

/// On tiles there is a buffer, so a cell depends only on the sites within twice that.
impl TessellationOptions {
    fn buffer_of_tiles(&self) -> f64 {
        self.buffer.unwrap_or(f64::INFINITY)
    }

    fn tolerance_of_tiles(&self) -> f64 {
        self.tolerance.unwrap_or(self.buffer_of_tiles() * TOLERANCE_OF_TILES)
    }

    /// How far a cell can reach from its site, with room for chords that stray from their arcs.
    fn reach(&self) -> f64 {
        1.01 * self.buffer_of_tiles() + self.tolerance_of_tiles()
    }

    /// Boxes that cover a site.
    fn boxes_around(&self, site: &Site) -> Vec<Rect> {
        let is_long = |bounds: Rect| bounds.size().max() > LONG_LINE * self.buffer_of_tiles();
        if site.polygons().len() == 0 && site.bounds().is_some_and(is_long) {
            site.segments().iter().map(|segment| segment.bounds()).collect()
        } else {
            Vec::from_iter(site.bounds())
        }
    }

    /// The positions of the unseen regions that can matter to a site's cell, some of them twice.
    fn needs_of(&self, site: &Site, unseen: &Tree<Numbered>) -> Vec<usize> {
        let mut regions = Vec::new();
        for bounds in self.boxes_around(site) {
            let window = grown(bounds, 2.0 * self.reach());
            let near = unseen.search(unseen.root(), |region| region.meets(window));
            regions.extend(near.map(|region| region.number as usize));
        }
        regions
    }
}

impl TileMethod for TessellationOptions {
    fn check(&self, control: &Control<'_>) -> Result<(), Refusal> {
        if self.buffer_of_tiles().is_finite() {
            return Ok(());
        }
        Err(Refusal::of_option(control.wording, "buffer", " must be a finite number above zero"))
    }

    fn reaches(&self, boxes: &[Rect], _: &Layer) -> Result<Vec<Rect>, Refusal> {
        Ok(boxes.iter().map(|&bounds| grown(bounds, 2.0 * self.reach())).collect())
    }

    fn run_tile(&self, run: &Run<'_>, tile: &Tile) -> Result<Rows, Refusal> {
        let unseen = Tree::of_boxes(tile.unseen_bounds());
        let (sites, mut needs, mut settled) = (run.scene.sites().sites(), Vec::new(), Vec::new());
        for &position in tile.owned() {
            let missing = || run.refusal(beta_skeleton::Error::NoSuchSite(position));
            let regions = self.needs_of(sites.get(position).ok_or_else(missing)?, &unseen);
            if regions.is_empty() {
                settled.push(position);
            }
            needs.extend(regions.into_iter().map(|region| [position, region]));
        }

        let (wanted, interior) =
            if tile.is_seam_only() { (Vec::new(), settled) } else { (settled, Vec::new()) };
        let mut geometry = Geometry::Areas { in_plane: Vec::new(), in_input: None };
        if !wanted.is_empty() {
            let options = Self { tolerance: Some(self.tolerance_of_tiles()), ..self.clone() };
            geometry = options.run(run)?.geometry;
        }
        if let Geometry::Areas { in_plane, in_input } = &mut geometry {
            for areas in [Some(in_plane), in_input.as_mut()].into_iter().flatten() {
                *areas = wanted.iter().map(|&site| std::mem::take(&mut areas[site])).collect();
            }
        }
        Ok(with_needs(Rows::new(wanted, 1, geometry), needs.into_iter(), interior))
    }

    fn enclosures(&self, run: &Run<'_>) -> Result<Rows, Refusal> {
        let polygons = run.builder(self.max_crossings, WHOLE).enclosures(run.scene.sites().sites());
        let polygons = polygons.map_err(|error| run.refusal(error))?;
        let in_plane = vec![polygons.into_iter().map(Polygon::into_rings).collect()];
        Ok(Rows::new(Vec::new(), 0, Geometry::Areas { in_plane, in_input: None }))
    }

    fn enclosure_windows(&self, sites: &Layer) -> Vec<Rect> {
        let boxes = sites.sites().iter().flat_map(|site| self.boxes_around(site));
        boxes.map(|bounds| grown(bounds, self.reach())).collect()
    }
}
