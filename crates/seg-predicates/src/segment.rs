//! Closed line segments.

use crate::Point;
use crate::number::{Ring, Vector};

/// A closed line segment. Its ends may be equal, and then it is a point.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Segment {
    start: Point,
    end: Point,
}

impl Segment {
    /// The segment with parameter t = 0 at `start` and t = 1 at `end`.
    #[inline]
    pub fn new(start: Point, end: Point) -> Self {
        Self { start, end }
    }

    /// The end at t = 0.
    #[inline]
    pub fn start(self) -> Point {
        self.start
    }

    /// The end at t = 1.
    #[inline]
    pub fn end(self) -> Point {
        self.end
    }

    /// The start and the end.
    #[inline]
    pub fn ends(self) -> [Point; 2] {
        [self.start, self.end]
    }

    /// Whether the ends are equal.
    #[inline]
    pub fn is_point(self) -> bool {
        self.start == self.end
    }

    /// The segment run the other way.
    #[inline]
    pub fn reversed(self) -> Self {
        Self::new(self.end, self.start)
    }

    /// `end − start`, in any kind of number.
    #[inline]
    pub fn direction<T: Ring>(self) -> Vector<T> {
        Vector::between(self.start, self.end)
    }
}

impl From<Point> for Segment {
    #[inline]
    fn from(point: Point) -> Self {
        Self::new(point, point)
    }
}
