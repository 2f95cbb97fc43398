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
/// end of the overlap, and [`overlap`] gives all of it.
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

/// The stretch that two segments share, if they share more than a point. It runs the same way as `a`.
///
/// ```
/// use seg_predicates::{Point, Segment, overlap};
///
/// let along_x = |from, to| Segment::new(Point::new(from, 0.0).unwrap(), Point::new(to, 0.0).unwrap());
/// assert_eq!(overlap(along_x(0.0, 5.0), along_x(9.0, 3.0)), Some(along_x(3.0, 5.0)));
/// assert_eq!(overlap(along_x(0.0, 5.0), along_x(9.0, 5.0)), None);
/// ```
pub fn overlap(a: Segment, b: Segment) -> Option<Segment> {
    // Along one line, the order of points is their order by x and then y.
    let low = a.start().min(a.end()).max(b.start().min(b.end()));
    let high = a.start().max(a.end()).min(b.start().max(b.end()));
    let is_on_line = |&end: &Point| orientation(a.start(), a.end(), end) == Sign::Zero;
    if low >= high || !b.ends().iter().all(is_on_line) {
        return None;
    }
    Some(if a.start() < a.end() { Segment::new(low, high) } else { Segment::new(high, low) })
}
