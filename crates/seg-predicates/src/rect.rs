//! Boxes with sides parallel to the axes.

use nalgebra::Vector2;

use crate::number::{Approx, Vector};
use crate::point::greater;
use crate::{Point, Segment, Sign, error_bound, orientation};

/// A closed box with sides parallel to the axes. It may be flat, or a single point.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Rect {
    min: Point,
    max: Point,
}

/// The share by which a rounded squared distance is enlarged before it is compared: 16u, where u = 2⁻⁵³.
///
/// In x² + y², a difference of coordinates is rounded and then squared, and the square and the sum are rounded. Those
/// are four factors of 1 ± u. Applying the margin costs two more.
const SQUARE_ROUNDING: f64 = 8.0 * f64::EPSILON;

/// What is added for underflow, by which each of the two squares can be off by 2⁻¹⁰⁷⁵.
const SQUARE_UNDERFLOW: f64 = f64::MIN_POSITIVE;

impl Rect {
    /// The box with two opposite corners.
    #[inline]
    pub fn new(a: Point, b: Point) -> Self {
        Self { min: a.lower_left(b), max: a.upper_right(b) }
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

    /// As [`grown`](Self::grown), but rounded outwards. So it holds every point within the margin of the box.
    pub fn grown_at_least(self, margin: f64) -> Self {
        let [left, bottom] = <[f64; 2]>::from(self.min).map(|low| (low - margin).next_down());
        let [right, top] = <[f64; 2]>::from(self.max).map(|high| (high + margin).next_up());
        Self::new(Point::clamped(left, bottom), Point::clamped(right, top))
    }

    /// The size of the largest coordinate in the box.
    #[inline]
    pub fn largest_coordinate(self) -> f64 {
        (self.min - Point::ORIGIN).amax().max((self.max - Point::ORIGIN).amax())
    }

    /// The least box that holds both boxes.
    #[inline]
    pub fn union(self, other: Self) -> Self {
        Self { min: self.min.lower_left(other.min), max: self.max.upper_right(other.max) }
    }

    /// Whether the boxes share a point.
    #[inline]
    pub fn meets(self, other: Self) -> bool {
        // One branch on all four is mispredicted less often than a branch on each.
        (self.min.x() <= other.max.x())
            & (other.min.x() <= self.max.x())
            & (self.min.y() <= other.max.y())
            & (other.min.y() <= self.max.y())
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
        // The segment's line meets the box unless the two corners that are furthest to its left and to its right are on
        // the same side of it.
        let [start, end] = segment.ends();
        let corners = self.corners();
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
        let x = greater(greater(ahead.x, behind.x), 0.0);
        let y = greater(greater(ahead.y, behind.y), 0.0);
        x * x + y * y
    }

    /// Whether the squared distance from any point of this box to any of the other is proved to be below `limit`.
    #[inline]
    pub fn is_wholly_within(self, other: Self, limit: f64) -> bool {
        let (ahead, behind) = (other.max - self.min, self.max - other.min);
        let (x, y) = (greater(ahead.x, behind.x), greater(ahead.y, behind.y));
        // The greatest squared distance may have been rounded down, so it is enlarged.
        let rounding = error_bound!("boxes wholly within: rounding", SQUARE_ROUNDING);
        let underflow = error_bound!("boxes wholly within: underflow", SQUARE_UNDERFLOW);
        (x * x + y * y) * (1.0 + rounding) + underflow < limit
    }

    /// Whether the squared distance between the boxes is proved to exceed `limit`.
    #[inline]
    pub fn is_beyond(self, other: Self, limit: f64) -> bool {
        // The gap may have been rounded up, so the limit is enlarged by as much.
        let rounding = error_bound!("boxes beyond: rounding", SQUARE_ROUNDING);
        let underflow = error_bound!("boxes beyond: underflow", SQUARE_UNDERFLOW);
        self.gap_squared(other) > limit * (1.0 + rounding) + underflow
    }
}

impl Segment {
    /// The bounding box.
    #[inline]
    pub fn bounds(self) -> Rect {
        Rect::new(self.start(), self.end())
    }
}

impl From<Point> for Rect {
    #[inline]
    fn from(point: Point) -> Self {
        Self { min: point, max: point }
    }
}

#[cfg(test)]
mod tests {
    use fastrand::Rng;

    use super::*;
    use crate::error_bound::assert_needed;
    use crate::near_ties::{exact, positive};
    use crate::number::Dyadic;

    const SEEDS: u64 = 4000;

    /// Two points, and a limit that is within two steps of their rounded squared distance.
    struct NearTie {
        boxes: [Rect; 2],
        squared_distance: Dyadic,
        limit: f64,
    }

    fn near_tie(seed: u64) -> NearTie {
        let rng = &mut Rng::with_seed(seed);
        let [from, to] = if rng.bool() {
            let scale = rng.choice([-500, -30, 0, 100]).unwrap();
            let origin = scale + rng.choice([-3, 0, 30]).unwrap();
            let from = [(); 2].map(|()| positive(rng, origin));
            let to = from.map(|start| start + positive(rng, scale) * 1.1);
            [from, to]
        } else {
            // Each square is nearly halfway between two subnormal numbers, and the rounded difference hides on which
            // side.
            let side = (f64::from(rng.u8(..)) + 0.5).sqrt() * 2f64.powi(-537);
            [[(side.next_up() - side) * (rng.f64() - 0.5); 2], [side; 2]]
        }
        .map(|[x, y]| Point::clamped(x, y));
        let rounded = Rect::from(from).gap_squared(to.into());
        NearTie {
            boxes: [from.into(), to.into()],
            squared_distance: Vector::<Dyadic>::between(from, to).norm_squared(),
            limit: f64::from_bits(rounded.to_bits().saturating_add_signed(rng.i64(-2..=2))),
        }
    }

    #[test]
    fn boxes_that_are_proved_within_a_limit_are_within_it() {
        let is_right = |seed| {
            let NearTie { boxes: [first, second], squared_distance, limit } = near_tie(seed);
            !first.is_wholly_within(second, limit) || squared_distance < exact(limit)
        };
        assert_needed("boxes wholly within: rounding", SEEDS, is_right);
        assert_needed("boxes wholly within: underflow", SEEDS, is_right);
    }

    #[test]
    fn boxes_that_are_proved_beyond_a_limit_are_beyond_it() {
        let is_right = |seed| {
            let NearTie { boxes: [first, second], squared_distance, limit } = near_tie(seed);
            !first.is_beyond(second, limit) || squared_distance > exact(limit)
        };
        assert_needed("boxes beyond: rounding", SEEDS, is_right);
        assert_needed("boxes beyond: underflow", SEEDS, is_right);
    }
}
