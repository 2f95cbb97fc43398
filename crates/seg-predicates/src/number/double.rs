//! A second filter, for rounding and for near ties: about twice the digits of an `f64`, with an error bound.

use std::ops::{Add, Mul, Neg, Sub};

use super::{Approx, Field, Ring, Sign, Signed};

/// Below this size, the rounding error of a product may itself be inexact.
const LEAST_PRODUCT: f64 = f64::from_bits(120 << 52);

/// The number `high + low`. Each operation passes the exact error of its `high` on to `low`.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Double {
    high: f64,
    low: Approx,
}

impl Double {
    #[inline]
    fn approx(self) -> Approx {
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
        Self::corrected(high, rest, divisor.approx())
    }

    /// The square root of a number that is not negative.
    #[inline]
    pub(crate) fn sqrt(self) -> Self {
        let root = self.approx().sqrt();
        let rest = (self - Self::from_f64(root.value()).squared()).approx();
        Self::corrected(root.value(), rest, root + Approx::from_f64(root.value()))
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

    #[inline]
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
            if let Some((root, _)) = above.over(below).sqrt().rounded() {
                assert_eq!(root, exact_above.sqrt_of_quotient_to_f64(&exact_below), "{values:?}");
            }
        }
        assert!(answered > 38_000, "{answered}");
    }
}
