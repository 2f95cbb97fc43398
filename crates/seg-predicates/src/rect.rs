//! Boxes with sides parallel to the axes.

use nalgebra::Vector2;

use crate::number::{Approx, Vector};
use crate::{Point, Segment, Sign, orientation};

/// A closed box with sides parallel to the axes. It may be flat, or a single point.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Rect {
    min: Point,
    max: Point,
}

/// `f64::min` and `f64::max` without their care for NaN, which no coordinate is.
#[inline]
fn sorted(a: f64, b: f64) -> (f64, f64) {
    (if a < b { a } else { b }, if a < b { b } else { a })
}

impl Rect {
    /// The box with two opposite corners.
    #[inline]
    pub fn new(a: Point, b: Point) -> Self {
        let (x, y) = (sorted(a.x(), b.x()), sorted(a.y(), b.y()));
        Self { min: Point::in_range(x.0, y.0), max: Point::in_range(x.1, y.1) }
    }

    /// A box that holds a valid point which is known only to the filter.
    #[inline]
    pub fn around(Vector { x, y }: Vector<Approx>) -> Self {
        Self::new(Point::clamped(x.lower(), y.lower()), Point::clamped(x.upper(), y.upper()))
    }

    /// The lower left corner.
    #[inline]
    pub fn min(self) -> Point {
        self.min
    }

    /// The upper right corner.
    #[inline]
    pub fn max(self) -> Point {
        self.max
    }

    /// The corners, counter-clockwise from the lower left.
    #[inline]
    pub fn corners(self) -> [Point; 4] {
        let Self { min, max } = self;
        [min, Point::in_range(max.x(), min.y()), max, Point::in_range(min.x(), max.y())]
    }

    /// The centre, rounded to a point of the box.
    #[inline]
    pub fn centre(self) -> Point {
        Point::in_range((self.min.x() + self.max.x()) / 2.0, (self.min.y() + self.max.y()) / 2.0)
    }

    /// The width and the height, rounded.
    #[inline]
    pub fn size(self) -> Vector2<f64> {
        self.max - self.min
    }

    /// The box with a margin that is not negative added all round, rounded, and kept within the valid
    /// coordinates.
    #[inline]
    pub fn grown(self, margin: f64) -> Self {
        let moved = |corner: Point, by: f64| Point::clamped(corner.x() + by, corner.y() + by);
        Self::new(moved(self.min, -margin), moved(self.max, margin))
    }

    /// The size of the largest coordinate in it.
    #[inline]
    pub fn largest_coordinate(self) -> f64 {
        (self.min - Point::ORIGIN).amax().max((self.max - Point::ORIGIN).amax())
    }

    /// The least box that holds both.
    #[inline]
    pub fn union(self, other: Self) -> Self {
        Self { min: Self::new(self.min, other.min).min, max: Self::new(self.max, other.max).max }
    }

    /// Whether the boxes share a point.
    #[inline]
    pub fn meets(self, other: Self) -> bool {
        self.min.x() <= other.max.x()
            && other.min.x() <= self.max.x()
            && self.min.y() <= other.max.y()
            && other.min.y() <= self.max.y()
    }

    /// Whether a segment has a point in the box, exactly.
    ///
    /// ```
    /// use seg_predicates::{Point, Rect, Segment};
    ///
    /// let square = Rect::new(Point::ORIGIN, Point::new(1.0, 1.0)?);
    /// let slope = |cut: f64| Segment::new(Point::clamped(cut, 0.0), Point::clamped(0.0, cut));
    /// assert!(square.meets_segment(slope(2.0)) && !square.meets_segment(slope(2.1)));
    /// # Ok::<(), seg_predicates::CoordinateError>(())
    /// ```
    pub fn meets_segment(self, segment: Segment) -> bool {
        if !self.meets(segment.bounds()) {
            return false;
        }
        // Its line passes the box unless it parts the two corners that are furthest to either side of it.
        let ([start, end], corners) = (segment.ends(), self.corners());
        let rises = (start.x() < end.x()) == (start.y() < end.y());
        let outermost = if rises { [corners[1], corners[3]] } else { [corners[0], corners[2]] };
        let [first, second] = outermost.map(|corner| orientation(start, end, corner));
        first != second || first == Sign::Zero
    }

    /// The squared distance between the boxes, rounded: within a factor 1 ± 2⁻⁵⁰ of the true
    /// one, give or take an underflow of less than `f64::MIN_POSITIVE`.
    #[inline]
    pub fn gap_squared(self, other: Self) -> f64 {
        let (ahead, behind) = (other.min - self.max, self.min - other.max);
        let x = sorted(sorted(ahead.x, behind.x).1, 0.0).1;
        let y = sorted(sorted(ahead.y, behind.y).1, 0.0).1;
        x * x + y * y
    }

    /// Whether the squared distance from any point of this box to any of the other is proved to be below `limit`.
    #[inline]
    pub fn is_wholly_within(self, other: Self, limit: f64) -> bool {
        // Each of the four operations on the way to the square rounds by a factor of at most 1 + 2⁻⁵³.
        let (ahead, behind) = (other.max - self.min, self.max - other.min);
        let (x, y) = (sorted(ahead.x, behind.x).1, sorted(ahead.y, behind.y).1);
        (x * x + y * y) * (1.0 + 8.0 * f64::EPSILON) + f64::MIN_POSITIVE < limit
    }

    /// Whether the squared distance between the boxes is proved to exceed `limit`.
    #[inline]
    pub fn is_beyond(self, other: Self, limit: f64) -> bool {
        self.gap_squared(other) > limit * (1.0 + 8.0 * f64::EPSILON) + f64::MIN_POSITIVE
    }
}

impl From<Point> for Rect {
    #[inline]
    fn from(point: Point) -> Self {
        Self { min: point, max: point }
    }
}
