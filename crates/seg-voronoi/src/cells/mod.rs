//! The regions as valid polygons that tile a box.
//!
//! Rounding and flattening can make the edges of a thin face cross. So the straight pieces are made
//! planar again, and each face that they then enclose goes to the region that most of its border
//! speaks for.

mod flatten;
mod planar;
mod snap;

use std::sync::LazyLock;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use seg_predicates::{Point, Rect, Segment, Site};

pub(crate) use flatten::{Flatness, Parabola};
pub(crate) use planar::Area;
use planar::Planar;

use crate::progress::Progress;
use crate::{Builder, Error, Face, HalfEdge, Voronoi, parallel};

/// The tolerance may not be less than this part of the box's longer side.
pub(crate) const FINEST: f64 = 1.0 / (1u64 << 30) as f64;

/// How many edges are flattened between two looks at the progress and the limit.
const SHARE: usize = 64;

/// So many pieces are kept before it is known that all are within the limit.
const USUAL: usize = 1 << 23;

/// Labels that are not regions: the box's outside, and no opinion.
pub(crate) const OUTSIDE: u32 = u32::MAX;
const UNKNOWN: u32 = u32::MAX - 1;

/// A straight piece of border, with the regions on its left and right.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Border {
    segment: Segment,
    sides: [u32; 2],
    /// Whether it parts faces even if it says nothing of their regions.
    is_wall: bool,
}

impl Border {
    fn new(segment: Segment, sides: [u32; 2]) -> Self {
        Self { segment, sides, is_wall: false }
    }

    /// The same border, from its lesser end.
    fn forwards(self) -> Self {
        if self.segment.start() <= self.segment.end() {
            return self;
        }
        Self { segment: self.segment.reversed(), sides: [self.sides[1], self.sides[0]], ..self }
    }

    /// The segments of some sites, as walls.
    pub(crate) fn walls(sites: &[Site]) -> impl Iterator<Item = Self> {
        let segments = sites.iter().flat_map(Site::segments).filter(|own| !own.is_point());
        segments.map(|&segment| Self { segment, sides: [UNKNOWN; 2], is_wall: true })
    }

    /// The sides of a ring that has a region on its left.
    pub(crate) fn around(region: u32, ring: impl AsRef<[Point]>) -> impl Iterator<Item = Self> {
        let ends = 1..ring.as_ref().len();
        let sides = ends.map(move |end| Segment::new(ring.as_ref()[end - 1], ring.as_ref()[end]));
        sides.filter(|side| !side.is_point()).map(move |side| Self::new(side, [region, UNKNOWN]))
    }
}

/// A valid polygon: its rings do not cross, and touch only at single points.
#[derive(Clone, Debug, PartialEq)]
pub struct Polygon {
    rings: Vec<Vec<Point>>,
}

impl Polygon {
    /// The outer ring, counter-clockwise, and then the holes, clockwise. Each ends at its start.
    pub fn rings(&self) -> &[Vec<Point>] {
        &self.rings
    }

    /// The [rings](Self::rings), without a copy.
    pub fn into_rings(self) -> Vec<Vec<Point>> {
        self.rings
    }

    pub(crate) fn to_site(&self) -> Site {
        Site::polygon(self.rings.iter().map(|ring| ring.iter().copied()))
    }
}

/// The part of a region that lies in a box.
#[derive(Clone, Debug, PartialEq)]
pub struct Cell {
    sites: Vec<usize>,
    next_site: Option<usize>,
    polygons: Vec<Polygon>,
}

impl Cell {
    pub(crate) fn of_site(site: usize, polygons: Vec<Polygon>) -> Self {
        Self { sites: vec![site], next_site: None, polygons }
    }

    /// The region's sites: see [`Face::sites`].
    pub fn sites(&self) -> &[usize] {
        &self.sites
    }

    /// See [`Face::next_site`].
    pub fn next_site(&self) -> Option<usize> {
        self.next_site
    }

    /// At least one polygon. Two touch only at single points.
    pub fn polygons(&self) -> &[Polygon] {
        &self.polygons
    }

    /// The [polygons](Self::polygons), without a copy.
    pub fn into_polygons(self) -> Vec<Polygon> {
        self.polygons
    }
}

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

/// The valid polygons that some borders enclose, in the order of their regions. `judge` names the region
/// of each face.
pub(crate) fn polygons(
    borders: Vec<Border>,
    judge: &(dyn Fn(Area<'_>) -> u32 + Sync),
    progress: Progress<'_>,
) -> Result<Vec<(u32, Polygon)>, Error> {
    if borders.len() >= 1 << 31 {
        return Err(Error::TooLarge);
    }
    let planar = Planar::new(snap::made_planar(borders, progress.part(0.0, 0.5))?);
    progress.report(0.75)?;
    let mut polygons = planar.dissolved(judge).polygons();
    polygons.sort_by_key(|&(region, _)| region);
    Ok(polygons)
}

/// The box around some sites, or the origin if all are empty.
pub(crate) fn bounds_of(sites: &[Site]) -> Rect {
    sites.iter().filter_map(Site::bounds).reduce(Rect::union).unwrap_or(Point::ORIGIN.into())
}

/// See [`Voronoi::default_clip`].
pub(crate) fn with_margin(bounds: Rect) -> Rect {
    let (size, reach) = (bounds.size().max(), bounds.largest_coordinate());
    let margin = if size > 0.0 { size / 10.0 } else { 1.0 };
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
        clip.size().max() / 10_000.0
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
        for face in (1..region_of.len())
            .filter(|&face| mesh.label(face as u32) == mesh.label(face as u32 - 1))
        {
            region_of[face] = region_of[face - 1];
        }
        let region = |face: Face<'_>| region_of[face.index()];
        let borders = self.borders(clip, flatness, region, limit, progress.part(0.0, 0.4))?;
        let centre = LazyLock::new(|| self.locate(clip.centre()).map_or(OUTSIDE, region));
        let judge = |area: Area<'_>| area.vote().unwrap_or_else(|| *centre);
        let mut polygons = polygons(borders, &judge, progress.part(0.4, 1.0))?;
        let cell = |own: &mut [(u32, Polygon)]| {
            let face = Face::new(mesh, own[0].0);
            let polygons = own
                .iter_mut()
                .map(|(_, own)| Polygon { rings: std::mem::take(&mut own.rings) })
                .collect();
            Cell { sites: face.sites().collect(), next_site: face.next_site(), polygons }
        };
        Ok(polygons.chunk_by_mut(|a, b| a.0 == b.0).map(cell).collect())
    }

    /// The edges within a box as straight pieces, at most `limit` of them, and the box's sides.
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
        if flatness.tolerance.is_some_and(|own| own.is_nan() || own < least) {
            return Err(Error::Tolerance { least });
        }
        let mesh = &self.mesh;
        let positions =
            parallel::map(mesh.vertices.len(), |own| mesh.vertex_position(&mesh.vertices[own]));
        let (count, arcs) = (AtomicUsize::new(0), mesh.arcs.len());
        let share = |share: usize| -> Result<Vec<Border>, Error> {
            let first = share * SHARE;
            progress.report(0.25 + 0.75 * first as f64 / arcs as f64)?;
            let mut borders = Vec::new();
            for edge in
                (first..arcs.min(first + SHARE)).map(|arc| HalfEdge::new(mesh, 2 * arc as u32))
            {
                let sides = [edge, edge.twin()].map(|half| region(half.face()));
                let pieces = flatten::pieces(edge, &positions, clip, flatness);
                borders.extend(pieces.into_iter().map(|segment| Border::new(segment, sides)));
            }
            Ok(borders)
        };
        // Beyond the usual number, pieces are at first only counted, so that a refusal needs little memory.
        let counted = |own: usize| {
            let borders = share(own)?;
            match count.fetch_add(borders.len(), Relaxed) + borders.len() {
                total if total > limit => Err(Error::TooManyVertices { limit }),
                total => Ok((total < USUAL).then_some(borders)),
            }
        };
        let kept = parallel::try_map(arcs.div_ceil(SHARE), counted)?;
        let missing = |own: usize| if kept[own].is_none() { share(own) } else { Ok(Vec::new()) };
        let redone = parallel::try_map(kept.len(), missing)?;
        let mut borders = Vec::from_iter(
            kept.into_iter().zip(redone).flat_map(|(kept, redone)| kept.unwrap_or(redone)),
        );
        add_box(&mut borders, clip);
        Ok(borders)
    }
}

/// Adds the box's sides, counter-clockwise, cut where borders end on them.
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
