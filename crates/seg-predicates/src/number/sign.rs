//! The sign of a number.

use std::cmp::Ordering;
use std::ops::{Mul, Neg};

/// The sign of a number. A stage that can be unsure returns `Option<Sign>`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Sign {
    /// Below zero.
    Negative,
    /// Exactly zero.
    Zero,
    /// Above zero.
    Positive,
}

impl Sign {
    /// The sign of a + b, given the signs of a and b. Only when the two signs are opposite is `squares` asked for the
    /// sign of a² − b². This is how square roots are compared exactly.
    pub fn of_sum(a: Self, b: Self, squares: impl FnOnce() -> Self) -> Self {
        match (a, b) {
            (Self::Zero, sign) | (sign, Self::Zero) => sign,
            _ if a == b => a,
            _ => a * squares(),
        }
    }
}

impl From<Ordering> for Sign {
    #[inline]
    fn from(ordering: Ordering) -> Self {
        match ordering {
            Ordering::Less => Self::Negative,
            Ordering::Equal => Self::Zero,
            Ordering::Greater => Self::Positive,
        }
    }
}

impl From<Sign> for Ordering {
    #[inline]
    fn from(sign: Sign) -> Self {
        sign.cmp(&Sign::Zero)
    }
}

impl Neg for Sign {
    type Output = Self;

    #[inline]
    fn neg(self) -> Self {
        Ordering::from(self).reverse().into()
    }
}

impl Mul for Sign {
    type Output = Self;

    #[inline]
    fn mul(self, other: Self) -> Self {
        match self {
            Self::Negative => -other,
            Self::Zero => Self::Zero,
            Self::Positive => other,
        }
    }
}
