//! A second filter, for rounding and for near ties: about twice the digits of an `f64`, with an error bound.

use std::ops::{Add, Div, Mul, Neg, Sub};

use super::{Approx, Field, Ring, Sign, Signed};

/// Below this size, the rounding error of a product may itself be inexact.
const LEAST_PRODUCT: f64 = f64::from_bits(120 << 52);

/// A filter with about twice the digits of an `f64`. It also tells a zero that came about without rounding.
///
/// It is the number `high + low`. Each operation passes the exact error of its `high` on to `low`.
///
/// ```
/// use seg_predicates::number::{Double, Field, Ring, Sign};
///
/// let [three, four, five, hair] = [3.0, 4.0, 5.0, 1e-25].map(Double::from_f64);
/// let length = (three.squared() + four.squared()).sqrt();
/// assert_eq!((length - five).approx().sign(), Some(Sign::Zero));
/// assert_eq!((length + hair - five).approx().sign(), Some(Sign::Positive));
/// ```
#[derive(Clone, Copy, Debug)]
pub struct Double {
    high: f64,
    low: Approx,
}

impl Double {
    /// The nearest that the first filter comes to it.
    #[inline]
    pub fn approx(self) -> Approx {
        Approx::from_f64(self.high) + self.low
    }

    /// The nearest `f64`, and whether it is exact, unless the bound leaves either open.
    #[inline]
    pub(crate) fn rounded(self) -> Option<(f64, bool)> {
        let nearest = self.high + self.low.value();
        let rest = Approx::from_f64(self.high) - Approx::from_f64(nearest) + self.low;
        // The step towards zero is the smaller one.
        let step = nearest.abs() - nearest.abs().next_down();
        match rest.sign()? {
            Sign::Zero => Some((nearest + 0.0, true)),
            _ => (rest.value().abs() + rest.error() < step * (0.5 - f64::EPSILON)
                && step > f64::MIN_POSITIVE)
                .then_some((nearest, false)),
        }
    }

    #[inline]
    pub(crate) fn over(self, divisor: Self) -> Self {
        let high = self.approx().value() / divisor.approx().value();
        let rest = (self - Self::from_f64(high) * divisor).approx();
        // A divisor that may be zero leaves nothing known, even if nothing remains.
        match divisor.approx().sign() {
            Some(Sign::Negative | Sign::Positive) => Self::corrected(high, rest, divisor.approx()),
            _ => Self { high: 0.0, low: Approx::UNKNOWN },
        }
    }

    /// The square root of a number that is not negative.
    #[inline]
    pub(crate) fn sqrt(self) -> Self {
        let root = self.approx().sqrt();
        let rest = (self - Self::from_f64(root.value()).squared()).approx();
        Self::corrected(root.value(), rest, root + Approx::from_f64(root.value()))
    }

    /// The `f64` nearest to the square root, unless the bound leaves that open.
    ///
    /// A root r is the nearest if the number lies between the squares of the midpoints beside it, which are
    /// r² ± rh + h²/4 for a step h. That needs no division.
    #[inline]
    pub(crate) fn rounded_sqrt(self) -> Option<f64> {
        let mut root = (self.high + self.low.value()).sqrt();
        for _ in 0..2 {
            let square = root * root;
            if !(square > LEAST_PRODUCT && square.is_finite()) {
                return None;
            }
            let error = Approx::from_f64(root.mul_add(root, -square));
            let rest =
                (Approx::from_f64(self.high) - Approx::from_f64(square)) + (self.low - error);
            // The step down is the smaller one. The product rh is exact and the float below it is h² less, so
            // a sum that rounds below it is less by h²/2, which covers the h²/4.
            let room = root * (root - root.next_down());
            if rest.value().abs() + rest.error() < room {
                return Some(root);
            }
            root = if rest.value() > 0.0 { root.next_up() } else { root.next_down() };
        }
        None
    }

    #[inline]
    fn corrected(high: f64, rest: Approx, slope: Approx) -> Self {
        let is_exact = rest.sign() == Some(Sign::Zero) && high.is_finite();
        Self { high, low: if is_exact { rest } else { rest / slope } }
    }
}

impl Add for Double {
    type Output = Self;

    #[inline]
    fn add(self, other: Self) -> Self {
        let high = self.high + other.high;
        let part = high - self.high;
        let error = (self.high - (high - part)) + (other.high - part);
        Self { high, low: self.low + other.low + Approx::from_f64(error) }
    }
}

impl Sub for Double {
    type Output = Self;

    #[inline]
    fn sub(self, other: Self) -> Self {
        self + -other
    }
}

impl Mul for Double {
    type Output = Self;

    #[inline(always)]
    fn mul(self, other: Self) -> Self {
        let high = self.high * other.high;
        let underflows = high.abs() < LEAST_PRODUCT && self.high != 0.0 && other.high != 0.0;
        let error = Approx::new(
            self.high.mul_add(other.high, -high),
            if underflows { LEAST_PRODUCT } else { 0.0 },
        );
        Self {
            high,
            low: error + Approx::from_f64(self.high) * other.low + self.low * other.approx(),
        }
    }
}

impl Div for Double {
    type Output = Self;

    #[inline]
    fn div(self, other: Self) -> Self {
        self.over(other)
    }
}

impl Field for Double {
    #[inline]
    fn sqrt(self) -> Self {
        Self::sqrt(self)
    }
}

impl Neg for Double {
    type Output = Self;

    #[inline]
    fn neg(self) -> Self {
        Self { high: -self.high, low: -self.low }
    }
}

impl Signed for Double {
    type Truth = Option<bool>;

    #[inline]
    fn is(&self, sign: Sign) -> Option<bool> {
        self.approx().is(sign)
    }
}

impl Ring for Double {
    #[inline]
    fn difference(to: f64, from: f64) -> Self {
        let high = to - from;
        let part = high - to;
        Self { high, low: Approx::from_f64((to - (high - part)) - (from + part)) }
    }

    #[inline]
    fn from_f64(value: f64) -> Self {
        Self { high: value, low: Approx::from_f64(0.0) }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::number::Dyadic;

    #[test]
    fn it_rounds_as_exact_arithmetic_does_and_mostly_answers() {
        fn terms<T: Ring>(values: [f64; 5]) -> (T, T) {
            let [a, b, c, d, e] = values.map(T::from_f64);
            (
                ((a.clone() - b.clone()) * (c.clone() - d) + e).squared(),
                (a - c).squared() + b.squared(),
            )
        }
        let (mut rng, mut answered) = (fastrand::Rng::with_seed(1), 0);
        for round in 0..60_000 {
            let scale = 2f64.powi([0, 0, 0, 150, -250, -530][round % 6]);
            let values = [(); 5]
                .map(|()| scale * if round % 5 == 0 { f64::from(rng.u8(1..5)) } else { rng.f64() });
            let ((above, below), (exact_above, exact_below)) =
                (terms::<Double>(values), terms::<Dyadic>(values));
            if let Some(rounded) = above.over(below).rounded() {
                assert_eq!(rounded, exact_above.quotient_to_f64(&exact_below), "{values:?}");
                answered += 1;
            }
            if let Some(root) = above.over(below).rounded_sqrt() {
                assert_eq!(root, exact_above.sqrt_of_quotient_to_f64(&exact_below), "{values:?}");
            }
        }
        assert!(answered > 38_000, "{answered}");
    }

    #[test]
    fn a_root_beside_a_midpoint_is_rounded_rightly_or_left_open() {
        fn near_tie<T: Ring>(values: [f64; 3]) -> T {
            let [root, half_step, nudge] = values.map(T::from_f64);
            (root + half_step).squared() + nudge
        }
        let (mut rng, mut answered) = (fastrand::Rng::with_seed(2), 0);
        for _ in 0..40_000 {
            let root = if rng.u8(..8) == 0 { 1.0 } else { 1.0 + rng.f64() };
            let step = if rng.bool() { root.next_up() } else { root.next_down() } - root;
            let values = [root, step / 2.0, step * step * f64::from(rng.i32(-400..400)) / 16.0];
            if let Some(rounded) = near_tie::<Double>(values).rounded_sqrt() {
                let exact =
                    near_tie::<Dyadic>(values).sqrt_of_quotient_to_f64(&Dyadic::from_f64(1.0));
                assert_eq!(rounded, exact, "{values:?}");
                answered += 1;
            }
        }
        assert!(answered > 10_000, "{answered}");
    }
}
