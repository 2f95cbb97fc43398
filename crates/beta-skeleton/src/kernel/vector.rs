//! Plane vectors, over one number or over eight at once.

use std::ops::{Add, Div, Mul, Neg, Sub};

use seg_predicates::Point;

/// An `f64`, or [`Lanes`](super::Lanes) of them. No value may be NaN, since processors differ on that.
pub(crate) trait Real:
    Copy
    + Add<Output = Self>
    + Sub<Output = Self>
    + Mul<Output = Self>
    + Div<Output = Self>
    + Neg<Output = Self>
    + Add<f64, Output = Self>
    + Mul<f64, Output = Self>
{
    /// A constant as a number of the same type as `self`, whose value is ignored.
    fn like(self, constant: f64) -> Self;
    fn larger(self, other: Self) -> Self;
    fn smaller(self, other: Self) -> Self;
    /// The absolute value.
    fn size(self) -> Self;
    fn with_sign_of(self, other: Self) -> Self;

    /// The nearest number from `low` to `high`.
    #[inline(always)]
    fn within(self, low: Self, high: Self) -> Self {
        self.larger(low).smaller(high)
    }

    /// The nearest number from 0 to 1.
    #[inline(always)]
    fn as_parameter(self) -> Self {
        self.within(self.like(0.0), self.like(1.0))
    }

    /// The quotient by a number that is not negative. Zero over zero is zero.
    #[inline(always)]
    fn over(self, divisor: Self) -> Self {
        self / (divisor + f64::MIN_POSITIVE)
    }
}

/// Comparisons are written out, since `f64::max` spends instructions on NaN.
impl Real for f64 {
    #[inline(always)]
    fn like(self, constant: f64) -> Self {
        constant
    }

    #[inline(always)]
    fn larger(self, other: Self) -> Self {
        if self > other { self } else { other }
    }

    #[inline(always)]
    fn smaller(self, other: Self) -> Self {
        if self < other { self } else { other }
    }

    #[inline(always)]
    fn size(self) -> Self {
        self.abs()
    }

    #[inline(always)]
    fn with_sign_of(self, other: Self) -> Self {
        self.copysign(other)
    }
}

/// A vector of the plane, or one vector in each lane.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Vec2<T = f64> {
    pub(crate) x: T,
    pub(crate) y: T,
}

impl<T: Real> Vec2<T> {
    #[inline(always)]
    pub(crate) const fn new(x: T, y: T) -> Self {
        Self { x, y }
    }

    #[inline(always)]
    pub(crate) fn dot(self, other: Self) -> T {
        self.x * other.x + self.y * other.y
    }

    /// The cross product, which is positive when `other` points to the left of `self`.
    #[inline(always)]
    pub(crate) fn cross(self, other: Self) -> T {
        self.x * other.y - self.y * other.x
    }

    /// The squared length.
    #[inline(always)]
    pub(crate) fn square(self) -> T {
        self.dot(self)
    }

    /// The absolute value of the larger component.
    #[inline(always)]
    pub(crate) fn size(self) -> T {
        self.x.size().larger(self.y.size())
    }

    /// The vector turned a quarter counter-clockwise.
    #[inline(always)]
    pub(crate) fn left(self) -> Self {
        Self::new(-self.y, self.x)
    }

    #[inline(always)]
    pub(crate) fn times(self, factor: T) -> Self {
        Self::new(self.x * factor, self.y * factor)
    }

    /// The nearest point of a box.
    #[inline(always)]
    pub(crate) fn within(self, low: Self, high: Self) -> Self {
        Self::new(self.x.within(low.x, high.x), self.y.within(low.y, high.y))
    }
}

impl Vec2 {
    pub(crate) const ZERO: Self = Self::new(0.0, 0.0);

    #[inline(always)]
    pub(crate) fn length(self) -> f64 {
        self.square().sqrt()
    }

    /// The vector in numbers of the same type as `kind`, whose value is ignored.
    #[inline(always)]
    pub(crate) fn like<T: Real>(self, kind: T) -> Vec2<T> {
        Vec2::new(kind.like(self.x), kind.like(self.y))
    }

    /// The point that the vector leads to from an origin, rounded.
    #[inline(always)]
    pub(crate) fn place(self, origin: Point) -> Point {
        Point::clamped(origin.x() + self.x, origin.y() + self.y)
    }
}

impl From<[f64; 2]> for Vec2 {
    #[inline(always)]
    fn from([x, y]: [f64; 2]) -> Self {
        Self { x, y }
    }
}

impl From<Point> for Vec2 {
    #[inline(always)]
    fn from(point: Point) -> Self {
        Self::new(point.x(), point.y())
    }
}

impl From<Vec2> for [f64; 2] {
    #[inline(always)]
    fn from(vector: Vec2) -> Self {
        [vector.x, vector.y]
    }
}

impl<T: Real> Add for Vec2<T> {
    type Output = Self;

    #[inline(always)]
    fn add(self, other: Self) -> Self {
        Self::new(self.x + other.x, self.y + other.y)
    }
}

impl<T: Real> Sub for Vec2<T> {
    type Output = Self;

    #[inline(always)]
    fn sub(self, other: Self) -> Self {
        Self::new(self.x - other.x, self.y - other.y)
    }
}

impl<T: Real> Mul<f64> for Vec2<T> {
    type Output = Self;

    #[inline(always)]
    fn mul(self, factor: f64) -> Self {
        Self::new(self.x * factor, self.y * factor)
    }
}

impl<T: Real> Neg for Vec2<T> {
    type Output = Self;

    #[inline(always)]
    fn neg(self) -> Self {
        Self::new(-self.x, -self.y)
    }
}

/// The way from an origin to a point, rounded.
#[inline(always)]
pub(crate) fn local(point: Point, origin: Point) -> Vec2 {
    Vec2::new(point.x() - origin.x(), point.y() - origin.y())
}

/// The largest absolute value of any component of some vectors.
#[inline(always)]
pub(crate) fn largest(vectors: &[Vec2]) -> f64 {
    vectors.iter().fold(0.0, |largest, vector| vector.size().larger(largest))
}

/// The point of a segment at a parameter.
#[inline(always)]
pub(crate) fn along<T: Real>([start, end]: [Vec2<T>; 2], t: T) -> Vec2<T> {
    start + (end - start).times(t)
}

/// The parameter of the segment's point that is nearest to a place.
#[inline(always)]
pub(crate) fn foot<T: Real>([start, end]: [Vec2<T>; 2], place: Vec2<T>) -> T {
    (place - start).dot(end - start).over((end - start).square()).as_parameter()
}
