//! The land that cells leave free, for cells that were drawn tile by tile.
//!
//! A tile cannot draw that land, since an enclosure may span any number of tiles. But the outlines of the cells are enough:
//! they are laid over the enclosures, and each face that no cell claims is land.

use seg_predicates::{Rect, Segment, Site};

use super::near_misses::{ROUNDING, Vertices};
use crate::cells::{Area, Border, OUTSIDE, Polygon, RegionMap, polygons, with_margin};
use crate::{Builder, Error};

/// A side of a cell, which has the cell on its left.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct CellSide {
    segment: Segment,
    enclosure: usize,
}

impl CellSide {
    /// The side of a cell in the enclosure that has some number.
    pub fn new(segment: Segment, enclosure: usize) -> Self {
        Self { segment, enclosure }
    }
}

impl Builder<'_> {
    /// For each enclosure of a tessellation that has a buffer and no limit, the land that its cells leave free. Enclosure 0
    /// is what lies outside the [blocks](Self::snapped_enclosures), and block i is enclosure i + 1.
    ///
    /// - `sides` are those of all the cells, which must share their vertices. A side between two cells of one enclosure may
    ///   be left out.
    /// - `reach` is the box around all the sites, grown by the buffer.
    /// - A vertex of a cell that is within `rounding` of a block's outline is taken to lie on it.
    ///
    /// # Errors
    /// If there are too many vertices to number, or the work is cancelled.
    pub fn free_land(
        &self,
        sides: &[CellSide],
        blocks: &[Site],
        reach: Rect,
        rounding: f64,
    ) -> Result<Vec<Vec<Polygon>>, Error> {
        let with_cells =
            sides.iter().filter_map(|side| blocks.get(side.enclosure.checked_sub(1)?)?.bounds());
        let window = with_cells.fold(with_margin(reach), Rect::union);
        let mut walls = blocks.to_vec();
        walls.push(Site::polygon([window.corners()]));
        let rounding = rounding.max(ROUNDING * window.largest_coordinate());
        let corners = walls.iter().flat_map(Site::segments).copied();
        let vertices = Vertices::new(sides.iter().map(|side| side.segment).chain(corners));
        let walls = vertices.bend(&walls, &|_| rounding).sites;

        let map = RegionMap::new(blocks);
        let judge = |area: Area<'_>| {
            if area.vote().is_some() {
                return OUTSIDE;
            }
            let shape = area.shape();
            match map.region_around(&shape) {
                Some(block) => block + 1,
                None if shape.centre().is_some_and(|centre| window.meets(centre.into())) => 0,
                None => OUTSIDE,
            }
        };
        let of_cells = sides.iter().filter(|side| !side.segment.is_point());
        let mut borders = Vec::from_iter(
            of_cells.map(|side| Border::beside(side.enclosure as u32, side.segment)),
        );
        borders.extend(Border::walls(&walls));
        let mut land = vec![Vec::new(); blocks.len() + 1];
        for (enclosure, polygon) in polygons(borders, &judge, self.whole_progress())? {
            land[enclosure as usize].push(polygon);
        }
        Ok(land)
    }
}
