//! Points with validated coordinates.

use std::cmp::Ordering;
use std::hash::{Hash, Hasher};
use std::ops::Sub;

use nalgebra::{Point2, Vector2};

/// The largest size of a coordinate. There is no smallest.
pub const MAX_COORDINATE: f64 = 1e50;

/// Why a number cannot be a coordinate.
#[derive(Clone, Copy, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum CoordinateError {
    /// The number is NaN or infinite.
    #[error("the coordinate {0} is not a finite number")]
    NotFinite(f64),
    /// The number is beyond ±[`MAX_COORDINATE`].
    #[error("the coordinate {0:e} is beyond ±{MAX_COORDINATE:e}")]
    TooLarge(f64),
}

/// A point whose coordinates are finite and within ±[`MAX_COORDINATE`]. Points are ordered by x,
/// then y.
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(
    feature = "serde",
    derive(serde::Serialize, serde::Deserialize),
    serde(into = "[f64; 2]", try_from = "[f64; 2]")
)]
pub struct Point {
    x: f64,
    y: f64,
}

/// `f64::min` without its care for NaN, which no coordinate is.
#[inline(always)]
pub(crate) fn lesser(a: f64, b: f64) -> f64 {
    if a < b { a } else { b }
}

/// `f64::max` without its care for NaN. If `a` is NaN, this gives `b`.
#[inline(always)]
pub(crate) fn greater(a: f64, b: f64) -> f64 {
    if a > b { a } else { b }
}

impl Point {
    /// The point (0, 0).
    pub const ORIGIN: Self = Self { x: 0.0, y: 0.0 };

    /// The point (x, y).
    ///
    /// # Errors
    /// If a coordinate is NaN, infinite or too large.
    #[inline]
    pub fn new(x: f64, y: f64) -> Result<Self, CoordinateError> {
        for coordinate in [x, y] {
            if !coordinate.is_finite() {
                return Err(CoordinateError::NotFinite(coordinate));
            }
            if coordinate.abs() > MAX_COORDINATE {
                return Err(CoordinateError::TooLarge(coordinate));
            }
        }
        Ok(Self::in_range(x, y))
    }

    /// The valid point nearest to (x, y). NaN counts as the least coordinate.
    #[inline]
    pub fn clamped(x: f64, y: f64) -> Self {
        let clamp = |coordinate: f64| lesser(greater(coordinate, -MAX_COORDINATE), MAX_COORDINATE);
        Self::in_range(clamp(x), clamp(y))
    }

    /// The lower left corner of the box around two points.
    #[inline(always)]
    pub(crate) fn lower_left(self, other: Self) -> Self {
        Self { x: lesser(self.x, other.x), y: lesser(self.y, other.y) }
    }

    /// The upper right corner of the box around two points.
    #[inline(always)]
    pub(crate) fn upper_right(self, other: Self) -> Self {
        Self { x: greater(self.x, other.x), y: greater(self.y, other.y) }
    }

    /// The point (x, y) without a check, for coordinates that lie between those of valid points.
    #[inline]
    pub(crate) fn in_range(x: f64, y: f64) -> Self {
        // Adding zero turns −0 into 0, so that equal points have equal bits.
        Self { x: x + 0.0, y: y + 0.0 }
    }

    /// The first coordinate.
    #[inline]
    pub fn x(self) -> f64 {
        self.x
    }

    /// The second coordinate.
    #[inline]
    pub fn y(self) -> f64 {
        self.y
    }
}

impl Eq for Point {}

impl Ord for Point {
    #[inline]
    fn cmp(&self, other: &Self) -> Ordering {
        // No coordinate is NaN or −0. A sort only asks for "less", which in this form needs no branch.
        if (self.x < other.x) | ((self.x == other.x) & (self.y < other.y)) {
            Ordering::Less
        } else if self == other {
            Ordering::Equal
        } else {
            Ordering::Greater
        }
    }
}

impl PartialOrd for Point {
    #[inline]
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl Hash for Point {
    fn hash<H: Hasher>(&self, state: &mut H) {
        (self.x.to_bits(), self.y.to_bits()).hash(state);
    }
}

/// The difference, rounded.
impl Sub for Point {
    type Output = Vector2<f64>;

    #[inline]
    fn sub(self, other: Self) -> Vector2<f64> {
        Vector2::new(self.x - other.x, self.y - other.y)
    }
}

impl From<Point> for Point2<f64> {
    #[inline]
    fn from(point: Point) -> Self {
        Self::new(point.x, point.y)
    }
}

impl TryFrom<Point2<f64>> for Point {
    type Error = CoordinateError;

    fn try_from(point: Point2<f64>) -> Result<Self, CoordinateError> {
        Self::new(point.x, point.y)
    }
}

impl From<Point> for [f64; 2] {
    #[inline]
    fn from(point: Point) -> Self {
        [point.x, point.y]
    }
}

impl TryFrom<[f64; 2]> for Point {
    type Error = CoordinateError;

    fn try_from([x, y]: [f64; 2]) -> Result<Self, CoordinateError> {
        Self::new(x, y)
    }
}

impl From<Point> for (f64, f64) {
    #[inline]
    fn from(point: Point) -> Self {
        (point.x, point.y)
    }
}

impl TryFrom<(f64, f64)> for Point {
    type Error = CoordinateError;

    fn try_from((x, y): (f64, f64)) -> Result<Self, CoordinateError> {
        Self::new(x, y)
    }
}
