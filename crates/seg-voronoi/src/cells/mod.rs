//! The regions of a diagram as valid polygons that tile a box.
//!
//! 1. [Flatten](flatten) each edge into straight pieces within the box. Each piece is a [`Border`], which remembers the
//!    regions on its two sides. Add the sides of the box.
//! 2. Rounding and flattening can make the borders of a thin face cross. So [make them planar](uncross) again.
//! 3. Find the [faces](planar) that they then enclose. Each goes to the region that most of its border claims for it.
//!
//! The polygons are the faces of one plane graph. So they are valid, they tile the box, and neighbours share their
//! vertices exactly, however far step 1 was off.

mod border;
mod cell;
mod flatten;
mod holes;
mod planar;
mod snap;
mod stitch;
mod uncross;

use std::sync::LazyLock;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use seg_predicates::{Point, Rect, Segment, Site};

use border::UNKNOWN;
pub(crate) use border::{Border, OUTSIDE};
pub use cell::{Cell, Polygon};
use flatten::DEFAULT_PARTS_OF_BOX;
pub(crate) use flatten::{Flatness, PART_OF_CLEARANCE, PART_OF_CLEARANCE_WITH_TOLERANCE};
pub(crate) use planar::Area;
use planar::Planar;
pub use stitch::{Seams, TileCell};

use crate::progress::Progress;
use crate::{Builder, Error, Face, HalfEdge, Voronoi, parallel};

/// The tolerance may not be less than this part of the box's longer side. That is still far more than the 2⁻⁴⁰ to which
/// places are rounded.
pub(crate) const FINEST: f64 = 1.0 / (1u64 << 30) as f64;

/// How many edges are flattened between two looks at the progress and the limit. One edge can have very many pieces.
const EDGES_IN_BATCH: usize = 64;

/// At most this many pieces, which take about 400 MB, are kept before it is known that all are within the limit.
const MOST_KEPT_UNCOUNTED: usize = 1 << 23;

/// A half-edge is numbered by twice its border's position, which must fit in 32 bits.
const MOST_BORDERS: usize = 1 << 31;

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
        let Cell { sites, next_site, .. } = &cells[region as usize];
        let empty = || Cell { sites: sites.clone(), next_site: *next_site, polygons: Vec::new() };
        redrawn[region as usize].get_or_insert_with(empty).polygons.push(polygon);
    }
    Ok(redrawn)
}

/// Steps 2 and 3: the valid polygons that some borders enclose, each with its region, in the order of their regions.
/// `judge` names the region of each face.
pub(crate) fn polygons(
    borders: Vec<Border>,
    judge: &(dyn Fn(Area<'_>) -> u32 + Sync),
    progress: Progress<'_>,
) -> Result<Vec<(u32, Polygon)>, Error> {
    if borders.len() >= MOST_BORDERS {
        return Err(Error::TooLarge);
    }
    let planar = Planar::new(uncross::made_planar(borders, progress.part(0.0, 0.5))?);
    progress.report(0.75)?;
    let mut polygons = planar.dissolved(judge).polygons();
    polygons.sort_by_key(|&(region, _)| region);
    Ok(polygons)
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
    pub(crate) fn cells_within(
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
        let borders = self.borders(clip, flatness, region, limit, progress.part(0.0, 0.4))?;
        // If no edge runs through the box, no border claims anything, and all of the box is in one region.
        let region_at_centre = LazyLock::new(|| self.locate(clip.centre()).map_or(OUTSIDE, region));
        let judge = |area: Area<'_>| area.vote().unwrap_or_else(|| *region_at_centre);
        let mut polygons = polygons(borders, &judge, progress.part(0.4, 1.0))?;
        let cell = |of_region: &mut [(u32, Polygon)]| {
            let (region, _) = of_region[0];
            let face = Face::new(mesh, region);
            let take = |(_, polygon): &mut (u32, Polygon)| Polygon {
                rings: std::mem::take(&mut polygon.rings),
            };
            Cell {
                sites: face.sites().collect(),
                next_site: face.next_site(),
                polygons: of_region.iter_mut().map(take).collect(),
            }
        };
        Ok(polygons.chunk_by_mut(|(a, _), (b, _)| a == b).map(cell).collect())
    }

    /// Step 1: the edges within a box as straight pieces, at most `limit` of them, and the box's sides.
    pub(crate) fn borders(
        &self,
        clip: Rect,
        flatness: Flatness,
        region: impl Fn(Face<'_>) -> u32 + Sync,
        limit: usize,
        progress: Progress<'_>,
    ) -> Result<Vec<Border>, Error> {
        let least = clip.size().max() * FINEST;
        if clip.size().min() == 0.0 {
            return Err(Error::FlatBox);
        }
        if flatness.tolerance.is_some_and(|tolerance| tolerance.is_nan() || tolerance < least) {
            return Err(Error::Tolerance { least });
        }
        let mesh = &self.mesh;
        let positions = parallel::map_quick(mesh.vertices.len(), |vertex| {
            mesh.vertex_position(&mesh.vertices[vertex])
        });
        let edge_count = mesh.arcs.len();
        let flatten_batch = |batch: usize| -> Result<Vec<Border>, Error> {
            let first = batch * EDGES_IN_BATCH;
            progress.report(0.25 + 0.75 * first as f64 / edge_count as f64)?;
            let mut borders = Vec::new();
            for arc in first..edge_count.min(first + EDGES_IN_BATCH) {
                let edge = HalfEdge::new(mesh, 2 * arc as u32);
                let sides = [edge, edge.twin()].map(|half| region(half.face()));
                let pieces = flatten::pieces(edge, &positions, clip, flatness);
                borders.extend(pieces.into_iter().map(|segment| Border::new(segment, sides)));
            }
            // All the batches are held at once.
            borders.shrink_to_fit();
            Ok(borders)
        };
        // Beyond a usual number, pieces are at first only counted, so that a refusal needs little memory.
        let piece_count = AtomicUsize::new(0);
        let kept = parallel::try_map(edge_count.div_ceil(EDGES_IN_BATCH), |batch| {
            let borders = flatten_batch(batch)?;
            let total = piece_count.fetch_add(borders.len(), Relaxed) + borders.len();
            if total > limit {
                return Err(Error::TooManyVertices { limit });
            }
            Ok((total < MOST_KEPT_UNCOUNTED).then_some(borders))
        })?;
        let redone = parallel::try_map(kept.len(), |batch| {
            if kept[batch].is_none() { flatten_batch(batch) } else { Ok(Vec::new()) }
        })?;
        let mut borders = Vec::from_iter(
            kept.into_iter().zip(redone).flat_map(|(kept, redone)| kept.unwrap_or(redone)),
        );
        add_box(&mut borders, clip);
        Ok(borders)
    }
}

/// Adds the box's sides, which have the outside beyond them, cut where borders end on them.
fn add_box(borders: &mut Vec<Border>, clip: Rect) {
    let corners = clip.corners();
    let mut sides = Vec::new();
    for (index, &start) in corners.iter().enumerate() {
        let side = Segment::new(start, corners[(index + 1) % 4]);
        let ends = borders.iter().flat_map(|border| border.segment.ends());
        let mut stops: Vec<Point> =
            ends.filter(|&end| side.bounds().meets(end.into())).chain(side.ends()).collect();
        stops.sort_unstable();
        stops.dedup();
        let labels = if start < side.end() { [UNKNOWN, OUTSIDE] } else { [OUTSIDE, UNKNOWN] };
        sides.extend(
            stops.windows(2).map(|pair| Border::new(Segment::new(pair[0], pair[1]), labels)),
        );
    }
    borders.extend(sides);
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
