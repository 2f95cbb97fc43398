//! The filter number: floating point with a running error bound.
//!
//! Write u = 2⁻⁵³. An operation on stand-ins a and b, whose errors are at most α and β, returns
//! the rounded result v. Its error is at most the inherited error, given at each operation, plus
//! u|v| for the rounding.
//!
//! The bound is itself computed in floating point, from non-negative terms, with at most seven
//! roundings on any path. Each shrinks it by a factor of at most 1 − u, which `GROWTH` = 1 + 16u
//! outweighs. A sum that underflows is exact. A product or quotient that underflows is off by at
//! most 2⁻¹⁰⁷⁵, which `UNDERFLOW` outweighs. After an overflow the bound is infinite or NaN, and
//! every comparison with it says "unsure".

use std::ops::{Add, Div, Mul, Neg, Sub};

use super::{Field, Ring, Sign};

const ROUNDING: f64 = f64::EPSILON / 2.0;
const GROWTH: f64 = 1.0 + 16.0 * ROUNDING;
const UNDERFLOW: f64 = f64::MIN_POSITIVE;

/// A real number known to lie within [`error`](Self::error) of [`value`](Self::value).
#[derive(Clone, Copy, Debug)]
pub struct Approx {
    value: f64,
    error: f64,
}

impl Approx {
    /// A number of which nothing is known.
    pub const UNKNOWN: Self = Self { value: 0.0, error: f64::INFINITY };

    /// A number within `|error|` of `value`.
    #[inline]
    pub fn new(value: f64, error: f64) -> Self {
        Self { value, error: error.abs() }
    }

    /// A number whose nearest `f64` is `value`.
    #[inline]
    pub fn from_rounded(value: f64) -> Self {
        Self { value, error: value.abs() * ROUNDING + UNDERFLOW }
    }

    /// A number between `low` and `high`.
    #[inline]
    pub fn between(low: f64, high: f64) -> Self {
        let value = low / 2.0 + high / 2.0;
        Self { value, error: (high - value).abs().max((value - low).abs()) * GROWTH }
    }

    /// The floating-point stand-in.
    #[inline]
    pub fn value(self) -> f64 {
        self.value
    }

    /// How far the number can be from its stand-in. Infinite or NaN after an overflow.
    #[inline]
    pub fn error(self) -> f64 {
        self.error
    }

    /// A value that the number is not below. Never NaN.
    #[inline]
    pub fn lower(self) -> f64 {
        -(-self).upper()
    }

    /// A value that the number is not above. Never NaN.
    #[inline]
    pub fn upper(self) -> f64 {
        if self.error == 0.0 {
            return self.value;
        }
        // The last sum can round down by u times its size, which is added beforehand.
        let bound = self.value + (self.error + self.value.abs() * (2.0 * ROUNDING)) * GROWTH;
        if bound.is_nan() { f64::INFINITY } else { bound }
    }

    /// The sign, or `None` if the error bound leaves it open.
    #[inline]
    pub fn sign(self) -> Option<Sign> {
        if self.value > self.error {
            Some(Sign::Positive)
        } else if -self.value > self.error {
            Some(Sign::Negative)
        } else if self.error == 0.0 && self.value == 0.0 {
            Some(Sign::Zero)
        } else {
            None
        }
    }

    #[inline]
    fn rounded(value: f64, inherited: f64) -> Self {
        Self { value, error: (inherited + value.abs() * ROUNDING) * GROWTH }
    }

    #[inline]
    fn reach(self) -> f64 {
        self.value.abs() + self.error
    }
}

impl Add for Approx {
    type Output = Self;

    #[inline]
    fn add(self, other: Self) -> Self {
        Self::rounded(self.value + other.value, self.error + other.error)
    }
}

impl Sub for Approx {
    type Output = Self;

    #[inline]
    fn sub(self, other: Self) -> Self {
        Self::rounded(self.value - other.value, self.error + other.error)
    }
}

impl Mul for Approx {
    type Output = Self;

    /// Inherits (|a| + α)β + |b|α. A product with an exact zero stays an exact zero, so that the
    /// filter can settle ties at shared vertices.
    #[inline]
    fn mul(self, other: Self) -> Self {
        let inherited = self.reach() * other.error + other.value.abs() * self.error;
        let underflow = if self.reach() == 0.0 || other.reach() == 0.0 { 0.0 } else { UNDERFLOW };
        Self::rounded(self.value * other.value, inherited + underflow)
    }
}

impl Div for Approx {
    type Output = Self;

    /// Inherits (α + |a/b|β) / (|b| − β). Unknown if the divisor may be zero.
    #[inline]
    fn div(self, other: Self) -> Self {
        let least = other.value.abs() - other.error;
        if least > 0.0 {
            let value = self.value / other.value;
            let spread = self.error + (value.abs() + UNDERFLOW) * other.error + UNDERFLOW;
            Self::rounded(value, spread / least + UNDERFLOW)
        } else {
            Self::UNKNOWN
        }
    }
}

impl Neg for Approx {
    type Output = Self;

    #[inline]
    fn neg(self) -> Self {
        Self { value: -self.value, error: self.error }
    }
}

impl Ring for Approx {
    #[inline]
    fn from_f64(value: f64) -> Self {
        Self { value, error: 0.0 }
    }
}

impl Field for Approx {
    #[inline]
    fn sqrt(self) -> Self {
        if self.error == 0.0 && self.value == 0.0 {
            return self;
        }
        let value = self.value.max(0.0).sqrt();
        // |√x − √a| = |x − a| / (√x + √a), and it is never more than √|x − a|.
        let inherited =
            if self.value > self.error { self.error / value } else { self.error.sqrt() };
        Self::rounded(value, inherited + UNDERFLOW)
    }
}
