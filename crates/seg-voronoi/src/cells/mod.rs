//! The regions as valid polygons that tile a box.
//!
//! Rounding and flattening can make the edges of a thin face cross. So the straight pieces are made
//! planar again, and each face that they then enclose goes to the region that most of its border
//! speaks for.

mod flatten;
mod planar;
mod snap;

use rayon::prelude::*;
use seg_predicates::{Point, Rect, Segment, Site};

pub(crate) use flatten::Parabola;
use planar::Planar;

use crate::{Error, Face, HalfEdge, Voronoi};

/// The tolerance may not be less than this part of the box's longer side.
const FINEST: f64 = 1.0 / (1u64 << 30) as f64;

/// Labels that are not regions: the box's outside, and no opinion.
const OUTSIDE: u32 = u32::MAX;
const UNKNOWN: u32 = u32::MAX - 1;

/// A straight piece of border, with the regions on its left and right. A region is named by its first face.
#[derive(Clone, Copy, Debug)]
struct Border {
    segment: Segment,
    sides: [u32; 2],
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
}

/// The part of a region that lies in a box.
#[derive(Clone, Debug, PartialEq)]
pub struct Cell {
    sites: Vec<usize>,
    next_site: Option<usize>,
    polygons: Vec<Polygon>,
}

impl Cell {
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
}

impl Voronoi<'_> {
    /// A box to show the [cells](Self::cells) in: the sites' own, with a tenth of its longer side added
    /// all round. Around a single point the margin is 1, unless `f64` cannot show that.
    pub fn default_clip(&self) -> Rect {
        let bounds = self.sites().iter().filter_map(Site::bounds).reduce(Rect::union);
        let bounds = bounds.unwrap_or(Point::ORIGIN.into());
        let (size, reach) = (bounds.size().max(), bounds.largest_coordinate());
        let margin = if size > 0.0 { size / 10.0 } else { 1.0 };
        bounds.grown(margin.max(2.0 * (reach.next_up() - reach)))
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
    /// If the box is flat, or the tolerance is below 2⁻³⁰ of its longer side.
    pub fn cells(&self, clip: Rect, tolerance: f64) -> Result<Vec<Cell>, Error> {
        let least = clip.size().max() * FINEST;
        if clip.size().min() == 0.0 {
            return Err(Error::FlatBox);
        }
        if tolerance.is_nan() || tolerance < least {
            return Err(Error::Tolerance { least });
        }
        let mesh = &self.mesh;
        let mut region_of: Vec<u32> = (0..mesh.boundaries.len() as u32).collect();
        for face in (1..region_of.len())
            .filter(|&face| mesh.label(face as u32) == mesh.label(face as u32 - 1))
        {
            region_of[face] = region_of[face - 1];
        }
        let positions: Vec<_> =
            mesh.vertices.par_iter().map(|centre| mesh.vertex_position(centre)).collect();
        let mut borders: Vec<Border> = (0..mesh.arcs.len() as u32)
            .into_par_iter()
            .flat_map_iter(|arc| {
                let edge = HalfEdge::new(mesh, 2 * arc);
                let sides = [edge, edge.twin()].map(|half| region_of[half.face().index()]);
                flatten::pieces(edge, &positions, clip, tolerance)
                    .into_iter()
                    .map(move |segment| Border { segment, sides })
            })
            .collect();
        add_box(&mut borders, clip);
        if borders.len() >= 1 << 31 {
            return Err(Error::TooLarge);
        }

        let planar = Planar::new(snap::made_planar(borders));
        let centre = || self.locate(clip.centre()).map_or(OUTSIDE, |face| region_of[face.index()]);
        let mut polygons = planar.dissolved(centre).polygons();
        polygons.sort_by_key(|&(region, _)| region);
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
            stops
                .windows(2)
                .map(|pair| Border { segment: Segment::new(pair[0], pair[1]), sides: labels }),
        );
    }
    borders.extend(sides);
}
