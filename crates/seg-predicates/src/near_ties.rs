//! What the tests of the error bounds share: numbers of every scale, and exact judges of results.

use fastrand::Rng;

use crate::number::{Dyadic, Field, Ring, Sign};

/// Binary exponents at which numbers are subnormal, have products that underflow, and are small, ordinary and large.
pub(crate) const EXPONENTS: [i32; 7] = [-1072, -1040, -530, -30, 0, 30, 160];

pub(crate) fn exact(number: f64) -> Dyadic {
    Dyadic::from_f64(number)
}

/// A positive number of about 2^`exponent`, with all the digits that it has room for.
pub(crate) fn positive(rng: &mut Rng, exponent: i32) -> f64 {
    exact(1.0 + rng.f64()).scaled(exponent.into()).to_f64()
}

/// A number of either sign at one of the [`EXPONENTS`].
pub(crate) fn any_number(rng: &mut Rng) -> f64 {
    let exponent = rng.choice(EXPONENTS).unwrap() + rng.i32(0..4);
    let size = positive(rng, exponent);
    if rng.bool() { size } else { -size }
}

/// One end of the interval with this middle and radius.
pub(crate) fn either_end(rng: &mut Rng, middle: Dyadic, radius: Dyadic) -> Dyadic {
    if rng.bool() { middle + radius } else { middle - radius }
}

/// Whether a number is within `radius` of `middle`. `compare` gives the sign of that number less its argument.
pub(crate) fn is_within(middle: Dyadic, radius: Dyadic, compare: impl Fn(Dyadic) -> Sign) -> bool {
    compare(middle.clone() - radius.clone()) != Sign::Negative
        && compare(middle + radius) != Sign::Positive
}

#[derive(Clone, Copy)]
pub(crate) enum Operation {
    Sum,
    Difference,
    Product,
    Quotient,
    /// The square root of the first operand.
    Root,
}

impl Operation {
    pub(crate) fn apply<T: Field>(self, a: T, b: T) -> T {
        match self {
            Self::Sum => a + b,
            Self::Difference => a - b,
            Self::Product => a * b,
            Self::Quotient => a / b,
            Self::Root => a.sqrt(),
        }
    }

    pub(crate) fn is_defined(self, a: &Dyadic, b: &Dyadic) -> bool {
        match self {
            Self::Quotient => b.sign() != Sign::Zero,
            Self::Root => a.sign() != Sign::Negative,
            _ => true,
        }
    }

    /// The sign of the exact result less `bound`.
    pub(crate) fn compare(self, a: &Dyadic, b: &Dyadic, bound: Dyadic) -> Sign {
        let (a, b) = (a.clone(), b.clone());
        match self {
            Self::Sum => (a + b - bound).sign(),
            Self::Difference => (a - b - bound).sign(),
            Self::Product => (a * b - bound).sign(),
            Self::Quotient => (a - bound.times(&b)).sign() * b.sign(),
            Self::Root if bound.sign() == Sign::Negative => Sign::Positive,
            Self::Root => (a - bound.squared()).sign(),
        }
    }
}
