//! Exact points on segments, which serve as generators.
//!
//! The paper's point q(t) of a segment is start + t (end − start). The feet of perpendiculars and the crossings that
//! are needed have a rational t, which no `f64` may equal. So a point keeps its construction, from which t is a
//! quotient of two polynomials in coordinates. That quotient is evaluated in whichever kind of number a question needs,
//! and its error bound comes with that number.

use std::cmp::Ordering;

use crate::number::{Approx, Double, Dyadic, Ring, Sign, Vector};
use crate::{Point, Segment, orientation};

/// An exact point of a segment, which `f64` coordinates may be unable to express.
///
/// It remembers how it was constructed, so it is cheap to make and to copy. Points are compared by their exact places, by
/// x and then y, whatever their segments.
///
/// ```
/// use seg_predicates::{Point, Segment, SegmentPoint};
///
/// let segment = Segment::new(Point::ORIGIN, Point::new(3.0, 0.0)?);
/// let foot = SegmentPoint::nearest(segment, Point::new(1.0, 7.0)?);
/// assert_eq!(foot.rounded_parameter(), (1.0 / 3.0, false));
/// assert_eq!(foot.rounded_point(), (Point::new(1.0, 0.0)?, true));
/// # Ok::<(), seg_predicates::CoordinateError>(())
/// ```
#[derive(Clone, Copy, Debug)]
pub struct SegmentPoint {
    segment: Segment,
    construction: Construction,
}

#[derive(Clone, Copy, Debug)]
enum Construction {
    /// The point at a parameter.
    At(f64),
    /// The foot of the perpendicular from a point.
    Foot(Point),
    /// The foot of the perpendicular from another segment's point at a parameter.
    FootFromSegment(Segment, f64),
    /// The crossing with the line through a point that is at right angles to a segment.
    Across(Point, Segment),
    /// The crossing with a segment that runs from the right to the left.
    Crossing(Segment),
}

/// The signs that tell where on its segment's line a constructed point is.
#[derive(Clone, Copy)]
struct Signs {
    /// The sign of t times the denominator.
    after_start: Sign,
    /// The sign of 1 − t times the denominator.
    before_end: Sign,
    denominator: Sign,
}

impl SegmentPoint {
    /// The point start + t (end − start). A `t` outside [0, 1] is clamped, and NaN is 0.
    #[inline]
    pub fn at(segment: Segment, t: f64) -> Self {
        let t = if t > 0.0 && !segment.is_point() { t.min(1.0) } else { 0.0 };
        Self { segment, construction: Construction::At(t) }
    }

    /// The point of the segment that is nearest to `point`.
    #[inline]
    pub fn nearest(segment: Segment, point: Point) -> Self {
        if segment.is_point() || is_ahead(segment, point) != Sign::Positive {
            Self::at(segment, 0.0)
        } else if is_ahead(segment.reversed(), point) != Sign::Positive {
            Self::at(segment, 1.0)
        } else {
            Self { segment, construction: Construction::Foot(point) }
        }
    }

    /// The point of the segment that is nearest to [`at(other, t)`](Self::at).
    pub fn opposite(segment: Segment, other: Segment, t: f64) -> Self {
        let from = Self::at(other, t);
        if let Some(end) = from.as_end() {
            return Self::nearest(segment, end);
        }
        Self { segment, construction: Construction::FootFromSegment(other, t) }.clamped()
    }

    /// The point of the segment that lies at right angles to `base` as seen from `from`, or else the end that is
    /// nearest to doing so. If all points of the segment lie equally far along `base`, the result is its start.
    pub fn across(segment: Segment, from: Point, base: Segment) -> Self {
        let crossing = |base| Self { segment, construction: Construction::Across(from, base) };
        match crossing(base).signs().denominator {
            Sign::Positive => crossing(base).clamped(),
            Sign::Negative => crossing(base.reversed()).clamped(),
            Sign::Zero => Self::at(segment, 0.0),
        }
    }

    /// The nearest point of the segment to this point of its line, whose denominator must be positive.
    fn clamped(self) -> Self {
        match self.signs() {
            Signs { after_start: Sign::Positive, before_end: Sign::Positive, .. } => self,
            Signs { after_start: Sign::Positive, .. } => Self::at(self.segment, 1.0),
            _ => Self::at(self.segment, 0.0),
        }
    }

    fn signs(self) -> Signs {
        fn values<T: Ring>(point: SegmentPoint) -> [T; 3] {
            let (numerator, denominator) = point.parameter::<T>();
            [numerator.clone(), denominator.clone() - numerator, denominator]
        }
        let [after_start, before_end, denominator] = match values::<Approx>(self).map(Approx::sign)
        {
            [Some(a), Some(b), Some(c)] => [a, b, c],
            _ => values::<Dyadic>(self).map(|value| value.sign()),
        };
        Signs { after_start, before_end, denominator }
    }

    /// The point where `other` crosses the segment, given that each has an end on either side of the other.
    pub(crate) fn crossing(segment: Segment, other: Segment) -> Self {
        let ends_left = orientation(segment.start(), segment.end(), other.end()) == Sign::Positive;
        let other = if ends_left { other } else { other.reversed() };
        Self { segment, construction: Construction::Crossing(other) }
    }

    /// The segment that the point lies on.
    #[inline]
    pub fn segment(self) -> Segment {
        self.segment
    }

    /// The point, if it was constructed as an end of the segment.
    #[inline]
    pub fn as_end(self) -> Option<Point> {
        match self.construction {
            Construction::At(0.0) => Some(self.segment.start()),
            Construction::At(1.0) => Some(self.segment.end()),
            _ => None,
        }
    }

    /// The parameter t, as a numerator and a positive denominator.
    #[inline]
    pub fn parameter<T: Ring>(self) -> (T, T) {
        let towards = |point| Vector::<T>::between(self.segment.start(), point);
        match self.construction {
            Construction::At(t) => (T::from_f64(t), T::from_f64(1.0)),
            Construction::Foot(point) => {
                let along = self.segment.direction();
                (towards(point).dot(&along), along.norm_squared())
            }
            Construction::FootFromSegment(other, t) => {
                let along = self.segment.direction();
                let way = other.direction().times(&T::from_f64(t));
                ((towards(other.start()) + way).dot(&along), along.norm_squared())
            }
            Construction::Across(from, base) => (
                towards(from).dot(&base.direction()),
                self.segment.direction().dot(&base.direction()),
            ),
            Construction::Crossing(other) => {
                let across = other.direction();
                (towards(other.start()).cross(&across), self.segment.direction().cross(&across))
            }
        }
    }

    /// The parameter t as the filter sees it.
    #[inline]
    pub(crate) fn approx_parameter(self) -> Approx {
        if let Construction::At(t) = self.construction {
            return Approx::from_f64(t);
        }
        let (numerator, denominator) = self.parameter::<Approx>();
        numerator / denominator
    }

    /// The parameter t as the second filter sees it.
    #[inline]
    fn double_parameter(self) -> Double {
        let (numerator, denominator) = self.parameter::<Double>();
        if let Construction::At(_) = self.construction {
            numerator
        } else {
            numerator.over(denominator)
        }
    }

    /// The `f64` nearest to the parameter t, and whether it equals t.
    #[inline]
    pub fn rounded_parameter(self) -> (f64, bool) {
        if let Construction::At(t) = self.construction {
            return (t, true);
        }
        if let Some(rounded) = self.double_parameter().rounded() {
            return rounded;
        }
        let (numerator, denominator) = self.parameter::<Dyadic>();
        numerator.quotient_to_f64(&denominator)
    }

    /// The point with each coordinate rounded to the nearest `f64`, and whether both are exact.
    pub fn rounded_point(self) -> (Point, bool) {
        if let Some(end) = self.as_end() {
            return (end, true);
        }
        let place = Vector::from(self.segment.start())
            + self.segment.direction().times(&self.double_parameter());
        if let Some(((x, x_is_exact), (y, y_is_exact))) = place.x.rounded().zip(place.y.rounded()) {
            return (Point::in_range(x, y), x_is_exact && y_is_exact);
        }
        let (scaled, denominator) = self.place::<Dyadic>();
        let (x, x_is_exact) = scaled.x.quotient_to_f64(&denominator);
        let (y, y_is_exact) = scaled.y.quotient_to_f64(&denominator);
        (Point::in_range(x, y), x_is_exact && y_is_exact)
    }

    /// The coordinates, as numerators and a positive denominator.
    fn place<T: Ring>(self) -> (Vector<T>, T) {
        let (numerator, denominator) = self.parameter::<T>();
        let scaled = Vector::from(self.segment.start()).times(&denominator)
            + self.segment.direction().times(&numerator);
        (scaled, denominator)
    }

    /// A positive multiple of the vector from another point to this one.
    fn seen_from<T: Ring>(self, other: Self) -> Vector<T> {
        let (place, denominator) = self.place::<T>();
        let (other_place, other_denominator) = other.place::<T>();
        place.times(&other_denominator) - other_place.times(&denominator)
    }
}

impl Ord for SegmentPoint {
    fn cmp(&self, other: &Self) -> Ordering {
        if let Some(sign @ (Sign::Negative | Sign::Positive)) =
            self.seen_from::<Approx>(*other).x.sign()
        {
            return sign.into();
        }
        let Vector { x, y } = self.seen_from::<Dyadic>(*other);
        Ordering::from(x.sign()).then(y.sign().into())
    }
}

impl PartialOrd for SegmentPoint {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for SegmentPoint {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for SegmentPoint {}

impl From<Point> for SegmentPoint {
    #[inline]
    fn from(point: Point) -> Self {
        Self::at(point.into(), 0.0)
    }
}

/// The sign of (point − start) · (end − start).
#[inline]
fn is_ahead(segment: Segment, point: Point) -> Sign {
    #[inline]
    fn product<T: Ring>(segment: Segment, point: Point) -> T {
        Vector::between(segment.start(), point).dot(&segment.direction())
    }
    product::<Approx>(segment, point)
        .sign()
        .unwrap_or_else(|| product::<Dyadic>(segment, point).sign())
}
