//! An *overlay*: the valid polygons that any straight borders enclose.
//!
//! 1. Rounding and flattening can make the borders of a thin face cross. So [make them planar](super::uncross) again.
//! 2. Find the [faces](super::planar) that they then enclose. A *judge* names the region of each.
//!
//! The polygons are the faces of one plane graph. So they are valid, and neighbours share their vertices exactly, however
//! far the borders were off.

use seg_predicates::{Point, Rect, Segment};

use super::border::{Border, OUTSIDE, UNKNOWN};
use super::cell::Polygon;
use super::planar::{Area, Planar};
use super::uncross::{self, Uncrossed};
use crate::Error;
use crate::progress::Progress;

/// A half-edge is numbered by twice its border's position, which must fit in 32 bits.
pub(super) const MOST_BORDERS: usize = 1 << 31;

/// Names the region of a face.
pub(crate) type Judge<'a> = dyn Fn(Area<'_>) -> u32 + Sync + 'a;

pub(crate) struct Overlay {
    /// The borders between different regions.
    pub(super) planar: Planar,
    /// Whether every vertex had to be moved to a grid. Otherwise only the borders that crossed were cut.
    pub(crate) is_snapped: bool,
}

impl Overlay {
    pub(crate) fn new(
        borders: Vec<Border>,
        judge: &Judge<'_>,
        progress: Progress<'_>,
    ) -> Result<Self, Error> {
        if borders.len() >= MOST_BORDERS {
            return Err(Error::TooLarge);
        }
        let Uncrossed { borders, is_snapped } =
            uncross::made_planar(borders, progress.part(0.0, 0.5))?;
        let planar = Planar::new(borders);
        progress.report(0.75)?;
        Ok(Self { planar: planar.dissolved(judge), is_snapped })
    }

    /// The polygons, each with its region, in the order of their regions.
    pub(crate) fn polygons(&self) -> Vec<(u32, Polygon)> {
        let mut polygons = self.planar.polygons_of(|region| region != OUTSIDE);
        polygons.sort_by_key(|&(region, _)| region);
        polygons
    }
}

/// The [polygons](Overlay::polygons) of an overlay.
pub(crate) fn polygons(
    borders: Vec<Border>,
    judge: &Judge<'_>,
    progress: Progress<'_>,
) -> Result<Vec<(u32, Polygon)>, Error> {
    Ok(Overlay::new(borders, judge, progress)?.polygons())
}

/// Adds the box's sides, which have the outside beyond them, cut where borders end on them.
pub(super) fn add_box(borders: &mut Vec<Border>, clip: Rect) {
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
