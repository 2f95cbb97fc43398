//! The regions of a diagram as valid polygons that tile a box.
//!
//! 1. [Flatten](flatten) each edge into straight pieces within the box. That gives [`Paths`], which remember the regions
//!    on their two sides.
//! 2. [Trace](tracing) each region's ring along its paths. The regions that reach the box, or that rounding has tangled,
//!    go through an [`overlay`].

mod border;
mod cell;
mod flatten;
mod holes;
mod overlay;
mod paths;
mod planar;
mod simple;
mod snap;
mod stitch;
mod tracing;
mod uncross;

use seg_predicates::{Point, Rect, Site};

pub(crate) use border::{Border, OUTSIDE};
pub use cell::{Cell, Polygon};
use flatten::DEFAULT_PARTS_OF_BOX;
pub(crate) use flatten::{Flatness, PART_OF_CLEARANCE, PART_OF_CLEARANCE_WITH_TOLERANCE};
pub(crate) use holes::RegionMap;
pub(crate) use overlay::{Overlay, polygons};
pub(crate) use paths::{Paths, Stretch};
pub(crate) use planar::Area;
pub(crate) use simple::{any_meet, bounds_of_ring, turns_left_at_start};
pub use stitch::{Seams, TileCell};
pub(crate) use tracing::{Frame, OutlinePiece, Regions, Traced, trace};

use crate::progress::Progress;
use crate::{Builder, Error, Face, HalfEdge, Voronoi, parallel};

/// The tolerance may not be less than this part of the box's longer side. That is still far more than the 2⁻⁴⁰ to which
/// places are rounded.
pub(crate) const FINEST: f64 = 1.0 / (1u64 << 30) as f64;

/// Cells after a change of coordinates that keeps orientation, such as from a map to degrees.
///
/// `map` gives the new rings of each polygon. Rounding and bending can make those cross, so they are made
/// valid again. The result has the same order, with `None` for a cell that is too thin to remain.
///
/// # Errors
/// If there are too many vertices to number.
pub fn redraw_cells(
    cells: &[Cell],
    map: impl Fn(&Cell, &Polygon) -> Vec<Vec<Point>> + Sync,
) -> Result<Vec<Option<Cell>>, Error> {
    let borders = parallel::flat_map(cells.len(), |region| {
        let cell = &cells[region];
        let rings = cell.polygons.iter().flat_map(|polygon| map(cell, polygon));
        rings.flat_map(move |ring| Border::around(region as u32, ring))
    });
    let mut redrawn: Vec<Option<Cell>> = vec![None; cells.len()];
    let judge = |area: Area<'_>| area.vote().unwrap_or(OUTSIDE);
    for (region, polygon) in polygons(borders, &judge, Progress::new(None))? {
        let cell = &cells[region as usize];
        let empty = || Cell { sites: cell.sites.clone(), polygons: Vec::new(), ..*cell };
        redrawn[region as usize].get_or_insert_with(empty).polygons.push(polygon);
    }
    Ok(redrawn)
}

/// The box around some sites, or the origin if all are empty.
pub(crate) fn bounds_of(sites: &[Site]) -> Rect {
    sites.iter().filter_map(Site::bounds).reduce(Rect::union).unwrap_or(Point::ORIGIN.into())
}

/// A box with the margin that [`Voronoi::default_clip`] describes.
pub(crate) fn with_margin(bounds: Rect) -> Rect {
    let size = bounds.size().max();
    let margin = if size > 0.0 { size / 10.0 } else { 1.0 };
    // A margin of less than two steps of `f64` could be lost to rounding.
    let reach = bounds.largest_coordinate();
    bounds.grown(margin.max(2.0 * (reach.next_up() - reach)))
}

impl Voronoi<'_> {
    /// A box to show the [cells](Self::cells) in: the sites' own, with a tenth of its longer side added
    /// all round. Around a single point the margin is 1, unless `f64` cannot show that.
    pub fn default_clip(&self) -> Rect {
        with_margin(bounds_of(self.sites()))
    }

    /// A tolerance that a picture of a box does not show: its longer side over 10,000.
    pub fn default_tolerance(clip: Rect) -> f64 {
        clip.size().max() / DEFAULT_PARTS_OF_BOX
    }

    /// The regions within a box, as valid polygons that tile it, sorted by their sites.
    ///
    /// Parabolas become straight pieces that stay within `tolerance`, and closer near their sites.
    /// A face that is thinner than that, or than the spacing of `f64`, may go to a neighbour. The
    /// box's own corners may then move by a step of `f64`.
    ///
    /// ```
    /// use seg_voronoi::{Point, Rect, Site, Voronoi};
    ///
    /// let at = |x, y| Point::new(x, y).unwrap();
    /// let sites: [Site; 2] = [at(1.0, 1.0).into(), at(3.0, 1.0).into()];
    /// let cells = Voronoi::new(&sites)?.cells(Rect::new(at(0.0, 0.0), at(9.0, 2.0)), 0.01)?;
    /// let ring = &cells[0].polygons()[0].rings()[0];
    /// assert_eq!(ring, &[at(0.0, 0.0), at(2.0, 0.0), at(2.0, 2.0), at(0.0, 2.0), at(0.0, 0.0)]);
    /// # Ok::<(), seg_voronoi::Error>(())
    /// ```
    ///
    /// # Errors
    /// If the box is flat, the tolerance is below 2⁻³⁰ of its longer side, or the cells pass a
    /// [limit](Builder::max_vertices).
    pub fn cells(&self, clip: Rect, tolerance: f64) -> Result<Vec<Cell>, Error> {
        Builder::new().cells(self, clip, Some(tolerance))
    }

    /// The cells within a box, if their borders have at most `limit` pieces.
    fn cells_within(
        &self,
        clip: Rect,
        flatness: Flatness,
        limit: usize,
        progress: Progress<'_>,
    ) -> Result<Vec<Cell>, Error> {
        // A region is named by its first face.
        let mesh = &self.mesh;
        let mut region_of: Vec<u32> = (0..mesh.boundaries.len() as u32).collect();
        for face in 1..region_of.len() {
            if mesh.label(face as u32) == mesh.label(face as u32 - 1) {
                region_of[face] = region_of[face - 1];
            }
        }
        let region = |face: Face<'_>| region_of[face.index()];
        let whole_edge = |edge: HalfEdge<'_>, ends| {
            Some(Stretch { ends, sides: [edge, edge.twin()].map(|half| region(half.face())) })
        };
        let paths =
            Paths::of_edges(mesh, clip, flatness, &whole_edge, limit, progress.part(0.0, 0.5))?;
        let only_face = if paths.piece_count() == 0 { self.locate(clip.centre()) } else { None };
        let frame =
            Frame { window: clip, outline: &[], only_region: only_face.map_or(OUTSIDE, region) };
        let regions = Regions { count: region_of.len() as u32, is_background_wanted: false };
        let mut polygons = trace(&paths, regions, &frame, progress.part(0.5, 1.0))?.polygons;
        let cell = |of_region: &mut [(u32, Polygon)]| {
            let (region, _) = of_region[0];
            let face = Face::new(mesh, region);
            let take = |(_, polygon): &mut (u32, Polygon)| Polygon {
                rings: std::mem::take(&mut polygon.rings),
            };
            Cell {
                sites: face.sites().collect(),
                next_site: face.next_site(),
                enclosure: None,
                polygons: of_region.iter_mut().map(take).collect(),
            }
        };
        Ok(polygons.chunk_by_mut(|(a, _), (b, _)| a == b).map(cell).collect())
    }
}

impl Builder<'_> {
    /// The [cells](Voronoi::cells) of a diagram within a box.
    ///
    /// Without a tolerance, a straight piece keeps within 1/256 of its distance from its sites, down to 1/16,384
    /// of the length of the segment that it runs along, and within the box's longer side over 10,000.
    ///
    /// # Errors
    /// If the box is flat, the tolerance is below 2⁻³⁰ of its longer side, there are too many vertices, or the
    /// work is cancelled.
    pub fn cells(
        &self,
        diagram: &Voronoi<'_>,
        clip: Rect,
        tolerance: Option<f64>,
    ) -> Result<Vec<Cell>, Error> {
        let limit = self.limits.vertices(diagram.edges().len());
        diagram.cells_within(
            clip,
            Flatness { tolerance, buffer: None },
            limit,
            self.whole_progress(),
        )
    }
}
