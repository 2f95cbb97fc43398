//! Whether and where segments meet.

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

/// A point that the segments share, as a point of `a` and as a point of `b`. Of an overlap it
/// is one end.
pub fn intersection(a: Segment, b: Segment) -> Option<[SegmentPoint; 2]> {
    if !a.bounds().meets(b.bounds()) {
        return None;
    }
    let sides = |of: Segment, line: Segment| {
        of.ends().map(|point| orientation(line.start(), line.end(), point))
    };
    let (a_sides, b_sides) = (sides(a, b), sides(b, a));
    let straddles = |[start, end]: [Sign; 2]| start * end == Sign::Negative;
    if straddles(a_sides) && straddles(b_sides) {
        return Some([SegmentPoint::crossing(a, b), SegmentPoint::crossing(b, a)]);
    }
    let end_on = |of: Segment, sides: [Sign; 2], other: Segment| {
        let mut ends = of.ends().into_iter().zip(sides);
        ends.find(|&(end, side)| side == Sign::Zero && other.bounds().meets(end.into()))
    };
    let (shared, _) = end_on(a, a_sides, b).or_else(|| end_on(b, b_sides, a))?;
    Some([a, b].map(|segment| SegmentPoint::nearest(segment, shared)))
}
