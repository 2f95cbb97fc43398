//! Distances that compare exactly, and the closest points of two segments.
//!
//! A distance is kept as a point and a *target*. If the nearest point of the segment is an end, that end is the target.
//! Otherwise the whole segment is, and the distance is the distance to its line.
//!
//! ```text
//!       p                      p
//!        `.                    |
//!          a---------b     a---+-----b
//!       |p − a|²           ((b − a) × (p − a))² / |b − a|²
//! ```
//!
//! Either way the squared distance is a quotient of two polynomials in the coordinates. Two distances are compared by
//! the filter's images of those quotients, and if that is unsure, by multiplying out exactly. All error bounds come
//! from [`Approx`] and [`Double`], so there is no margin here.

use std::cmp::Ordering;

use crate::number::{Approx, Double, Dyadic, Ring, Sign, Vector};
use crate::{Point, Segment, SegmentPoint, intersection};

/// The distance from a point to a segment. Distances compare exactly.
///
/// ```
/// use seg_predicates::{Distance, Point, Segment};
///
/// let diagonal = Segment::new(Point::new(2.0, 0.0)?, Point::new(0.0, 2.0)?);
/// let to_line = Distance::new(Point::ORIGIN, diagonal);
/// assert_eq!(to_line, Distance::new(Point::ORIGIN, Point::new(1.0, 1.0)?.into()));
/// assert_eq!(to_line.to_f64(), std::f64::consts::SQRT_2);
/// # Ok::<(), seg_predicates::CoordinateError>(())
/// ```
#[derive(Clone, Copy, Debug)]
pub struct Distance {
    point: Point,
    /// The nearest point, or else a segment whose line is as near as the segment itself.
    target: Segment,
    squared: Approx,
}

impl Distance {
    /// The distance zero.
    #[inline]
    pub fn zero() -> Self {
        Self::to_nearest(Point::ORIGIN, Point::ORIGIN.into())
    }

    /// The distance from `point` to the nearest point of `segment`.
    #[inline]
    pub fn new(point: Point, segment: Segment) -> Self {
        Self::to_nearest(point, SegmentPoint::nearest(segment, point))
    }

    #[inline]
    fn to_nearest(point: Point, nearest: SegmentPoint) -> Self {
        let target = target(nearest);
        let (numerator, denominator) = squared::<Approx>(point, target);
        let squared = if target.is_point() { numerator } else { numerator / denominator };
        Self { point, target, squared }
    }

    /// The squared distance as the filter sees it.
    #[inline]
    pub fn approx_squared(&self) -> Approx {
        self.squared
    }

    /// Whether the distance is exactly zero.
    pub fn is_zero(&self) -> bool {
        *self == Self::zero()
    }

    /// Whether the distance is at most a number, exactly.
    pub fn is_at_most(&self, limit: f64) -> bool {
        if !(0.0..f64::INFINITY).contains(&limit) {
            return limit > 0.0;
        }
        let sign = (self.squared - Approx::from_f64(limit).squared()).sign().unwrap_or_else(|| {
            let (numerator, denominator) = squared::<Dyadic>(self.point, self.target);
            (numerator - Dyadic::from_f64(limit).squared() * denominator).sign()
        });
        sign != Sign::Positive
    }

    /// The `f64` nearest to the distance.
    pub fn to_f64(&self) -> f64 {
        rounded(self.point, self.target)
    }

    /// The `f64` nearest to the distance from `point` to `segment`, without the means to compare it.
    #[inline]
    pub fn rounded(point: Point, segment: Segment) -> f64 {
        rounded(point, target(SegmentPoint::nearest(segment, point)))
    }
}

/// The nearest point if it is an end, and otherwise its segment.
#[inline]
fn target(nearest: SegmentPoint) -> Segment {
    nearest.as_end().map_or(nearest.segment(), Segment::from)
}

/// The `f64` nearest to the distance from a point to a target.
fn rounded(point: Point, target: Segment) -> f64 {
    let square = if target.is_point() {
        Vector::<Double>::between(target.start(), point).norm_squared()
    } else {
        let (numerator, denominator) = squared::<Double>(point, target);
        numerator.over(denominator)
    };
    square.rounded_sqrt().unwrap_or_else(|| {
        let (numerator, denominator) = squared::<Dyadic>(point, target);
        numerator.sqrt_of_quotient_to_f64(&denominator)
    })
}

/// The squared distance as a numerator and a positive denominator.
#[inline]
fn squared<T: Ring>(point: Point, target: Segment) -> (T, T) {
    let offset = Vector::<T>::between(target.start(), point);
    if target.is_point() {
        return (offset.norm_squared(), T::from_f64(1.0));
    }
    let along = target.direction();
    (along.cross(&offset).squared(), along.norm_squared())
}

impl Ord for Distance {
    #[inline]
    fn cmp(&self, other: &Self) -> Ordering {
        if let Some(sign) = (self.squared - other.squared).sign() {
            return sign.into();
        }
        let same = (self.point, self.target) == (other.point, other.target);
        let swapped = self.target == other.point.into() && other.target == self.point.into();
        if same || swapped {
            return Ordering::Equal;
        }
        let (numerator, denominator) = squared::<Dyadic>(self.point, self.target);
        let (other_numerator, other_denominator) = squared::<Dyadic>(other.point, other.target);
        (numerator * other_denominator).cmp(&(other_numerator * denominator))
    }
}

impl PartialOrd for Distance {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Distance {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Distance {}

/// The least distance between two segments, and a point of each that attains it.
pub fn closest_points(a: Segment, b: Segment) -> (Distance, [SegmentPoint; 2]) {
    if let Some(shared) = intersection(a, b) {
        return (Distance::zero(), shared);
    }
    // Segments that do not meet are closest at an end of one of them.
    let from_end = |segment: Segment, end: usize, other: Segment| {
        let point = segment.ends()[end];
        let nearest = SegmentPoint::nearest(other, point);
        (Distance::to_nearest(point, nearest), [SegmentPoint::at(segment, end as f64), nearest])
    };
    let from_b = |end| {
        let (distance, [on_b, on_a]) = from_end(b, end, a);
        (distance, [on_a, on_b])
    };
    // Of two pairs that are equally close, the first is kept.
    let closer = |first: (Distance, _), second: (Distance, _)| {
        let ((first_distance, _), (second_distance, _)) = (&first, &second);
        if second_distance < first_distance { second } else { first }
    };
    if a.is_point() {
        from_end(a, 0, b)
    } else if b.is_point() {
        from_b(0)
    } else {
        closer(closer(from_end(a, 0, b), from_end(a, 1, b)), closer(from_b(0), from_b(1)))
    }
}
