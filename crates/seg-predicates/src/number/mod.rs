//! Filtered and exact numbers, and the traits that let one formula run over both.
//!
//! | Type | Holds | Its sign is |
//! |---|---|---|
//! | [`Approx`] | An `f64` and a proved bound on its error | known, or "unsure" |
//! | [`Double`] | About twice the digits of an `f64`, and a bound | known, or "unsure" |
//! | [`Wide`] | Any number of digits, and a bound | known, or "unsure" |
//! | [`Dyadic`] | An integer times a power of two | always known |
//! | [`Surd`] | a + b√r, with a, b and r dyadic | always known |
//! | [`Constructible`] | Anything made with +, −, ×, ÷ and √ | always known |
//!
//! ```
//! use seg_predicates::number::{Approx, Dyadic, Ring, Sign};
//!
//! fn formula<T: Ring>(x: f64, y: f64) -> T {
//!     (T::from_f64(x) + T::from_f64(y)).squared() - T::from_f64(x).squared()
//! }
//!
//! assert_eq!(formula::<Approx>(1.0, 0.5).sign(), Some(Sign::Positive));
//! assert_eq!(formula::<Approx>(1.0, 1e-30).sign(), None);
//! assert_eq!(formula::<Dyadic>(1.0, 1e-30).sign(), Sign::Positive);
//! ```

mod approx;
mod constructible;
mod double;
mod dyadic;
mod logic;
mod sign;
mod surd;
mod vector;
mod wide;

use std::ops::{Add, Div, Mul, Neg, Sub};

pub use approx::Approx;
pub use constructible::Constructible;
pub use double::Double;
pub use dyadic::Dyadic;
pub use logic::{Signed, Truth};
pub use sign::Sign;
pub use surd::Surd;
pub use vector::Vector;
pub use wide::Wide;

/// Numbers that can be added, subtracted and multiplied.
pub trait Ring:
    Clone + Add<Output = Self> + Sub<Output = Self> + Mul<Output = Self> + Neg<Output = Self>
{
    /// The number equal to a finite `f64`.
    fn from_f64(value: f64) -> Self;

    /// The difference `to − from` of two finite `f64`.
    #[inline]
    fn difference(to: f64, from: f64) -> Self {
        Self::from_f64(to) - Self::from_f64(from)
    }

    /// The product, without consuming the factors.
    #[inline]
    fn times(&self, other: &Self) -> Self {
        self.clone() * other.clone()
    }

    /// The square.
    #[inline]
    fn squared(&self) -> Self {
        self.times(self)
    }

    /// Twice the number.
    #[inline]
    fn doubled(&self) -> Self {
        self.clone() + self.clone()
    }
}

/// Numbers that also have quotients and square roots.
pub trait Field: Ring + Div<Output = Self> {
    /// The square root of a number that is known not to be negative.
    fn sqrt(self) -> Self;
}

/// Plain floating point, with no bound on its error. It may steer a search, never decide one.
impl Ring for f64 {
    #[inline]
    fn from_f64(value: f64) -> Self {
        value
    }
}
