//! Floating point of any precision, with an error bound that is a power of two.

use super::{Dyadic, Ring, Sign};

/// The logarithm that stands for zero. Sums of a few of it do not overflow.
const NOTHING: i64 = i64::MIN / 16;

/// A number within 2^`error` of `middle`.
#[derive(Clone, Debug)]
pub(super) struct Wide {
    pub(super) middle: Dyadic,
    error: i64,
}

/// A k with |value| < 2ᵏ, and 2^(k−1) ≤ |value| unless that is zero.
fn top(value: &Dyadic) -> i64 {
    value.magnitude().unwrap_or(NOTHING)
}

impl Wide {
    pub(super) fn exact(value: &Dyadic) -> Self {
        Self { middle: value.clone(), error: NOTHING }
    }

    /// A k such that the number is below 2ᵏ in size.
    pub(super) fn magnitude(&self) -> i64 {
        top(&self.middle).max(self.error) + 1
    }

    /// A k such that the error is at most 2⁻ᵏ of the middle.
    pub(super) fn correct_bits(&self) -> i64 {
        top(&self.middle) - 1 - self.error
    }

    /// The result of an operation that is off by at most four terms: the ones given, and the cut.
    fn cut(value: Dyadic, inherited: i64, bits: i64) -> Self {
        let error = inherited.max(top(&value) - bits).max(NOTHING) + 2;
        Self { middle: value.leading_bits(bits), error }
    }

    pub(super) fn plus(self, other: Self, bits: i64) -> Self {
        Self::cut(self.middle + other.middle, self.error.max(other.error), bits)
    }

    /// Inherits |a|β + |b|α + αβ.
    pub(super) fn times(&self, other: &Self, bits: i64) -> Self {
        let inherited =
            (top(&self.middle).max(self.error) + other.error).max(top(&other.middle) + self.error);
        Self::cut(self.middle.times(&other.middle), inherited, bits)
    }

    /// Inherits (α + |a/b|β) / (|b| − β), where |b| − β ≥ |b|/2. `None` if that is not so.
    pub(super) fn over(&self, other: &Self, bits: i64) -> Option<Self> {
        (other.correct_bits() >= 1).then(|| {
            let quotient = self.middle.leading_quotient(&other.middle, bits + 1);
            let inherited =
                self.error.max(top(&quotient) + 1 + other.error) - (top(&other.middle) - 2);
            Self::cut(quotient.clone(), inherited.max(top(&quotient) - bits), bits)
        })
    }

    /// Inherits α/√a. If the number may be zero, its root is only known to be small.
    pub(super) fn sqrt(&self, bits: i64) -> Self {
        if self.correct_bits() < 1 {
            return Self { middle: Dyadic::default(), error: (self.magnitude() + 1).div_euclid(2) };
        }
        assert!(self.middle.sign() == Sign::Positive, "square root of a negative number");
        let root = self.middle.leading_sqrt(bits + 1);
        let inherited = self.error - (top(&self.middle) - 1).div_euclid(2);
        Self::cut(root.clone(), inherited.max(top(&root) - bits), bits)
    }
}
