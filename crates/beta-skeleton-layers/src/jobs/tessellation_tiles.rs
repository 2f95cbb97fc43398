//! `tessellation` on tiles. The barriers of a tile are the blocks that all the barriers enclose.

use std::collections::HashSet;

use beta_skeleton::{Rect, Site, Tile};
use seg_index::{Numbered, Scene, Tree};
use seg_io::Layer;
use seg_voronoi::{CellSide, Polygon};

use super::tiles::{TileMethod, with_needs};
use super::{Method, TessellationOptions};
use crate::run::{Run, WHOLE};
use crate::{Area, Control, Geometry, Refusal, Role, Rows, Values};

/// On tiles, the default tolerance is this part of the buffer. It must not depend on what a tile holds.
const TOLERANCE_OF_TILES: f64 = 1.0 / 256.0;

/// On tiles, a line whose box is this many buffers across is taken segment by segment.
const LONG_LINE: f64 = 8.0;

/// In degrees, a vertex that has gone from the plane to longitude and latitude and back has moved by far less than this.
const ROUND_TRIP_METRES: f64 = 1e-6;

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
            let window = bounds.grown_at_least(2.0 * self.reach());
            let near = unseen.search(unseen.root(), |region| region.meets(window));
            regions.extend(near.map(|region| region.number as usize));
        }
        regions
    }

    /// The rows of some of a tile's sites. An enclosure's number is one more than the position of its block among the
    /// tile's barriers, or 0 outside them.
    fn cells_of(&self, run: &Run<'_>, mut sites: Vec<usize>) -> Result<Rows, Refusal> {
        let mut geometry = Geometry::Areas { in_plane: Vec::new(), in_input: None };
        let mut kept = sites.clone();
        if !sites.is_empty() {
            let options =
                Self { tolerance: Some(self.tolerance_of_tiles()), snap: None, ..self.clone() };
            let all = options.run(run)?;
            if self.enclosures {
                let wanted = HashSet::<usize>::from_iter(sites);
                kept = (0..all.len()).filter(|&row| wanted.contains(&all.sites[row])).collect();
                sites = kept.iter().map(|&row| all.sites[row]).collect();
            }
            geometry = all.geometry;
        }
        let mut numbers = Vec::new();
        if let Geometry::Areas { in_plane, in_input } = &mut geometry {
            for areas in [Some(&mut *in_plane), in_input.as_mut()].into_iter().flatten() {
                *areas = kept.iter().map(|&row| std::mem::take(&mut areas[row])).collect();
            }
            if self.enclosures {
                let blocks = Scene::new(run.scene.sites_of(Role::Barriers));
                let blocks =
                    blocks.map_err(|error| run.refusal(seg_voronoi::Error::from(error)))?;
                numbers.extend(
                    in_plane
                        .iter()
                        .map(|area| block_around(&blocks, area).map_or(0, |block| block + 1)),
                );
            }
        }
        let rows = Rows::new(sites, 1, geometry);
        Ok(if self.enclosures {
            rows.with_column("enclosure", Values::Integers(numbers))
        } else {
            rows
        })
    }
}

/// The position of the block that a cell lies in.
fn block_around(blocks: &Scene<'_>, cell: &Area) -> Option<i64> {
    let shape = Site::polygon(cell.iter().flatten().map(|ring| ring.iter().copied()));
    Some(blocks.polygons_around(shape.centre()?).next()?.site().into())
}

impl TileMethod for TessellationOptions {
    fn check(&self, control: &Control<'_>) -> Result<(), Refusal> {
        if self.buffer_of_tiles().is_finite() {
            return Ok(());
        }
        Err(Refusal::of_option(control.wording, "buffer", " must be a finite number above zero"))
    }

    fn reaches(&self, boxes: &[Rect], _: &Layer) -> Result<Vec<Rect>, Refusal> {
        Ok(boxes.iter().map(|bounds| bounds.grown_at_least(2.0 * self.reach())).collect())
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
        let rows = self.cells_of(run, wanted)?;
        Ok(with_needs(rows, needs.into_iter(), interior))
    }

    fn enclosures(&self, run: &Run<'_>) -> Result<Rows, Refusal> {
        let builder = run.builder(self.max_crossings, WHOLE);
        let polygons =
            builder.snapped_enclosures(run.scene.sites().sites(), self.snap.unwrap_or(0.0));
        let polygons = polygons.map_err(|error| run.refusal(error))?;
        let in_plane = vec![polygons.into_iter().map(Polygon::into_rings).collect()];
        Ok(Rows::new(Vec::new(), 0, Geometry::Areas { in_plane, in_input: None }))
    }

    fn free_land(&self, run: &Run<'_>, enclosures: &[usize], sites: Rect) -> Result<Rows, Refusal> {
        // Each side must keep just its two ends, which the cells have too.
        let layer = run.scene.sites();
        let shapes = layer.sites_without_nodes();
        let sides = shapes.iter().zip(enclosures).flat_map(|(shape, &enclosure)| {
            shape.segments().iter().map(move |&segment| CellSide::new(segment, enclosure))
        });
        let rounding = if layer.is_projected() { ROUND_TRIP_METRES } else { 0.0 };
        let (blocks, reach) =
            (run.scene.sites_of(Role::Barriers), sites.grown(self.buffer_of_tiles()));
        let land =
            run.builder(None, WHOLE).free_land(&Vec::from_iter(sides), blocks, reach, rounding);
        let in_input = |polygon: &Polygon| layer.polygon_to_input(polygon.rings(), Rows::NO_SITE);
        let land = land.map_err(|error| run.refusal(error))?;
        let in_plane =
            land.iter().map(|polygons| polygons.iter().map(in_input).collect()).collect();
        Ok(Rows::new(Vec::new(), 0, Geometry::Areas { in_plane, in_input: None }))
    }

    fn enclosure_windows(&self, sites: &Layer) -> Vec<Rect> {
        let boxes = sites.sites().iter().flat_map(|site| self.boxes_around(site));
        boxes.map(|bounds| bounds.grown_at_least(self.reach())).collect()
    }
}
