//! The second filter: floating point of any precision, with an error bound that is a power of two.

use std::ops::{Add, Div, Mul, Neg, Sub};

use super::{Approx, Dyadic, Field, Ring, Sign};

/// The logarithms that stand for zero and for infinity. Sums of a few of them do not overflow.
const NOTHING: i64 = i64::MIN / 16;
const ANYTHING: i64 = i64::MAX / 64;

/// A real number known to a chosen number of bits, for when [`Approx`] is unsure and
/// exact arithmetic is costly. A result keeps as many bits as the more precise operand.
///
/// ```
/// use seg_predicates::number::{Dyadic, Field, Ring, Sign, Wide};
///
/// let root = |bits| Wide::new(Dyadic::from(2), bits).sqrt();
/// let excess = |bits| root(bits).squared() - Wide::from_f64(2.0) + Wide::from_f64(1e-30);
/// assert_eq!((excess(64).sign(), excess(128).sign()), (None, Some(Sign::Positive)));
/// ```
#[derive(Clone, Debug)]
pub struct Wide {
    middle: Dyadic,
    /// The number is within 2^`error` of `middle`.
    error: i64,
    bits: i64,
}

/// A k with |value| < 2ᵏ, and 2^(k−1) ≤ |value| unless that is zero.
fn top(value: &Dyadic) -> i64 {
    value.magnitude().unwrap_or(NOTHING)
}

impl Wide {
    /// The value, cut off after this many bits, and at least 64.
    pub fn new(value: Dyadic, bits: u32) -> Self {
        Self::cut(value, NOTHING, bits.max(64).into())
    }

    /// A number within 2^`power` of this one.
    pub fn blurred(self, power: i64) -> Self {
        Self::cut(self.middle, self.error.max(power), self.bits)
    }

    /// The stand-in.
    pub fn middle(&self) -> &Dyadic {
        &self.middle
    }

    /// The number as the first filter sees it.
    pub fn approx(&self) -> Approx {
        if self.error > 1000 {
            return Approx::UNKNOWN;
        }
        let error = Dyadic::from(1).scaled(self.error.max(-1022)).to_f64();
        self.middle.approx() + Approx::new(0.0, error)
    }

    /// The sign, or `None` if the error bound leaves it open, as it always does for zero.
    pub fn sign(&self) -> Option<Sign> {
        (self.correct_bits() >= 1).then(|| self.middle.sign())
    }

    /// A k such that the error is at most 2⁻ᵏ of the stand-in.
    pub(super) fn correct_bits(&self) -> i64 {
        top(&self.middle) - 1 - self.error
    }

    /// A k such that the number is below 2ᵏ in size.
    pub(super) fn magnitude(&self) -> i64 {
        top(&self.middle).max(self.error) + 1
    }

    pub(super) fn is_known(&self) -> bool {
        self.error < ANYTHING / 2
    }

    /// A result that is off by at most four terms: three as large as `inherited`, and the cut.
    fn cut(value: Dyadic, inherited: i64, bits: i64) -> Self {
        let error = inherited.max(top(&value) - bits).max(NOTHING) + 2;
        Self {
            middle: value.leading_bits(bits),
            error: if error < ANYTHING / 2 { error } else { ANYTHING },
            bits,
        }
    }
}

impl Add for Wide {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self::cut(
            self.middle + other.middle,
            self.error.max(other.error),
            self.bits.max(other.bits),
        )
    }
}

impl Sub for Wide {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        self + -other
    }
}

impl Mul for Wide {
    type Output = Self;

    fn mul(self, other: Self) -> Self {
        self.times(&other)
    }
}

impl Div for Wide {
    type Output = Self;

    /// Inherits (α + |a/b|β) / (|b| − β), where |b| − β ≥ |b|/2. Unknown if that is not so.
    fn div(self, other: Self) -> Self {
        let bits = self.bits.max(other.bits);
        if other.correct_bits() < 1 {
            return Self::cut(Dyadic::default(), ANYTHING, bits);
        }
        let quotient = self.middle.leading_quotient(&other.middle, bits + 1);
        let inherited = self.error.max(top(&quotient) + 1 + other.error) - (top(&other.middle) - 2);
        Self::cut(quotient.clone(), inherited.max(top(&quotient) - bits), bits)
    }
}

impl Neg for Wide {
    type Output = Self;

    fn neg(self) -> Self {
        Self { middle: -self.middle, ..self }
    }
}

impl Ring for Wide {
    /// # Panics
    /// If `value` is not finite.
    fn from_f64(value: f64) -> Self {
        Self { middle: Dyadic::from_f64(value), error: NOTHING, bits: 64 }
    }

    /// Inherits |a|β + |b|α + αβ.
    fn times(&self, other: &Self) -> Self {
        let inherited =
            (top(&self.middle).max(self.error) + other.error).max(top(&other.middle) + self.error);
        Self::cut(self.middle.times(&other.middle), inherited, self.bits.max(other.bits))
    }
}

impl Field for Wide {
    /// Inherits α/√a. If the number may be zero, its root is only known to be small.
    ///
    /// # Panics
    /// If the number is seen to be negative.
    fn sqrt(self) -> Self {
        let Some(sign) = self.sign() else {
            let error =
                if self.is_known() { (self.magnitude() + 1).div_euclid(2) } else { ANYTHING };
            return Self::cut(Dyadic::default(), error, self.bits);
        };
        assert!(sign == Sign::Positive, "square root of a negative number");
        let root = self.middle.leading_sqrt(self.bits + 1);
        let inherited = self.error - (top(&self.middle) - 1).div_euclid(2);
        Self::cut(root.clone(), inherited.max(top(&root) - self.bits), self.bits)
    }
}
