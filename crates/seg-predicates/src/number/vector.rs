//! Plane vectors over any kind of number.

use std::ops::{Add, Neg, Sub};

use super::{Approx, Ring};
use crate::Point;

/// A plane vector over any [`Ring`].
#[derive(Clone, Copy, Debug)]
pub struct Vector<T> {
    /// The first component.
    pub x: T,
    /// The second component.
    pub y: T,
}

impl<T: Ring> Vector<T> {
    /// The vector of length zero.
    #[inline]
    pub fn zero() -> Self {
        Self { x: T::from_f64(0.0), y: T::from_f64(0.0) }
    }

    /// `to − from`.
    #[inline]
    pub fn between(from: Point, to: Point) -> Self {
        Self { x: T::difference(to.x(), from.x()), y: T::difference(to.y(), from.y()) }
    }

    /// The dot product.
    #[inline(always)]
    pub fn dot(&self, other: &Self) -> T {
        self.x.times(&other.x) + self.y.times(&other.y)
    }

    /// The cross product: positive when `other` points to the left of `self`.
    #[inline]
    pub fn cross(&self, other: &Self) -> T {
        self.x.times(&other.y) - self.y.times(&other.x)
    }

    /// The squared length.
    #[inline]
    pub fn norm_squared(&self) -> T {
        self.dot(self)
    }

    /// The vector times a number.
    #[inline]
    pub fn times(&self, factor: &T) -> Self {
        Self { x: self.x.times(factor), y: self.y.times(factor) }
    }

    /// The vector turned a quarter turn counter-clockwise.
    #[inline]
    pub fn left(&self) -> Self {
        Self { x: -self.y.clone(), y: self.x.clone() }
    }
}

impl Vector<Approx> {
    /// The floating-point stand-in.
    #[inline]
    pub fn value(&self) -> nalgebra::Vector2<f64> {
        nalgebra::Vector2::new(self.x.value(), self.y.value())
    }
}

impl<T: Ring> From<Point> for Vector<T> {
    #[inline]
    fn from(point: Point) -> Self {
        Self { x: T::from_f64(point.x()), y: T::from_f64(point.y()) }
    }
}

impl<T: Ring> Add for Vector<T> {
    type Output = Self;

    #[inline]
    fn add(self, other: Self) -> Self {
        Self { x: self.x + other.x, y: self.y + other.y }
    }
}

impl<T: Ring> Sub for Vector<T> {
    type Output = Self;

    #[inline]
    fn sub(self, other: Self) -> Self {
        Self { x: self.x - other.x, y: self.y - other.y }
    }
}

impl<T: Ring> Neg for Vector<T> {
    type Output = Self;

    #[inline]
    fn neg(self) -> Self {
        Self { x: -self.x, y: -self.y }
    }
}
