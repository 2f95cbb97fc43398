//! Whether and where segments meet.
//!
//! Two segments that share a point either cross or touch. They cross if each has its ends strictly on opposite sides of
//! the other's line. Otherwise an end of one lies on the other, which means on its line and in its box.
//!
//! ```text
//!      \ /           |
//!       X        ----+----      ----====----
//!      / \
//!     cross        touch       touch (overlap)
//! ```
//!
//! Only the exact [`orientation()`] and comparisons of coordinates are used, so nothing is rounded.

use crate::{Point, Segment, SegmentPoint, Sign, orientation};

/// Whether the point belongs to the segment.
#[inline]
pub fn lies_on(point: Point, segment: Segment) -> bool {
    segment.bounds().meets(point.into())
        && orientation(segment.start(), segment.end(), point) == Sign::Zero
}

/// Whether the segments share a point.
#[inline]
pub fn segments_meet(a: Segment, b: Segment) -> bool {
    intersection(a, b).is_some()
}

/// A point that the segments share, as a point of `a` and as a point of `b`. If the segments overlap, the point is one
/// end of the overlap.
pub fn intersection(a: Segment, b: Segment) -> Option<[SegmentPoint; 2]> {
    if !a.bounds().meets(b.bounds()) {
        return None;
    }
    let sides = |segment: Segment, line: Segment| {
        segment.ends().map(|point| orientation(line.start(), line.end(), point))
    };
    let (a_sides, b_sides) = (sides(a, b), sides(b, a));
    let straddles = |[start, end]: [Sign; 2]| start * end == Sign::Negative;
    if straddles(a_sides) && straddles(b_sides) {
        return Some([SegmentPoint::crossing(a, b), SegmentPoint::crossing(b, a)]);
    }
    let end_on = |segment: Segment, sides: [Sign; 2], other: Segment| {
        let mut ends = segment.ends().into_iter().zip(sides);
        ends.find(|&(end, side)| side == Sign::Zero && other.bounds().meets(end.into()))
    };
    let (shared, _) = end_on(a, a_sides, b).or_else(|| end_on(b, b_sides, a))?;
    Some([a, b].map(|segment| SegmentPoint::nearest(segment, shared)))
}
