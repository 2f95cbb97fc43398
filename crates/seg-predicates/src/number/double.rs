//! A second filter, for rounding and for near ties: about twice the digits of an `f64`, with an error bound.
//!
//! A number is `high + low`, where `high` is an `f64` and `low` is an [`Approx`]. The rounding error of a sum or a
//! product of two `f64` is itself an `f64`, and can be found exactly: by Knuth's two-sum, and by a fused multiply–add.
//! Each operation passes that error on to `low`. So only `low` is ever rounded, and [`Approx`] bounds what that loses.
//!
//! A quotient or a root starts from an `f64` guess. The exact remainder of the guess, divided by a slope, is the
//! correction that goes into `low`.

use std::ops::{Add, Div, Mul, Neg, Sub};

use super::{Approx, Field, Ring, Sign, Signed};
use crate::error_bound;

/// 2⁻⁹⁰³. The rounding error of a larger product has no digit below 2⁻¹⁰⁰⁹, and so is an `f64`. The error of a smaller
/// product may be lost to underflow.
const LEAST_PRODUCT: f64 = f64::from_bits(120 << 52);

/// A filter with about twice the digits of an `f64`. It also tells a zero that came about without rounding.
///
/// It is the number `high + low`. Each operation passes the exact error of its `high` on to `low`.
///
/// ```
/// use seg_predicates::number::{Double, Field, Ring, Sign};
///
/// let [three, four, five, tiny] = [3.0, 4.0, 5.0, 1e-25].map(Double::from_f64);
/// let length = (three.squared() + four.squared()).sqrt();
/// assert_eq!((length - five).approx().sign(), Some(Sign::Zero));
/// assert_eq!((length + tiny - five).approx().sign(), Some(Sign::Positive));
/// ```
#[derive(Clone, Copy, Debug)]
pub struct Double {
    high: f64,
    low: Approx,
}

impl Double {
    /// The number as the first filter sees it.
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
        if rest.sign()? == Sign::Zero {
            return Some((nearest + 0.0, true));
        }
        // The number rounds to `nearest` if it is less than half a step from there.
        let distance = rest.value().abs() + error_bound!("double rounded: rest", rest.error());
        // No test needs this margin: half a step is a power of two, and rounding is monotone. So the rounded distance
        // is below half a step only if the true distance is.
        let half_step = step * (0.5 - f64::EPSILON);
        (distance < half_step && step > f64::MIN_POSITIVE).then_some((nearest, false))
    }

    /// The quotient x/y, which for a guess q is q + (x − qy)/y.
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

    /// The square root of a number x that is not negative, which for a guess r is r + (x − r²)/(√x + r).
    #[inline]
    pub(crate) fn sqrt(self) -> Self {
        let root = self.approx().sqrt();
        let rest = (self - Self::from_f64(root.value()).squared()).approx();
        Self::corrected(root.value(), rest, root + Approx::from_f64(root.value()))
    }

    /// The `f64` nearest to the square root, unless the bound leaves that open.
    ///
    /// A root r is the nearest if the number lies between the squares of the midpoints beside it, which are
    /// r² ± rh + h²/4 for a step h. That needs no division. The first guess may be a step off, so a neighbour is tried
    /// too.
    #[inline]
    pub(crate) fn rounded_sqrt(self) -> Option<f64> {
        let mut root = (self.high + self.low.value()).sqrt();
        for _ in 0..2 {
            let square = root * root;
            // In this range, the error of the square and the product rh below are exact.
            if !(square > LEAST_PRODUCT && square.is_finite()) {
                return None;
            }
            let error = Approx::from_f64(root.mul_add(root, -square));
            let rest =
                (Approx::from_f64(self.high) - Approx::from_f64(square)) + (self.low - error);
            // The step down is the smaller one. The product rh is an `f64`, and the `f64` below it is h² less. So a
            // distance that rounds to less than rh is less by h²/2, which covers the h²/4.
            let room = root * (root - root.next_down());
            let distance =
                rest.value().abs() + error_bound!("double rounded root: rest", rest.error());
            if distance < room {
                return Some(root);
            }
            root = if rest.value() > 0.0 { root.next_up() } else { root.next_down() };
        }
        None
    }

    /// The number `high + rest / slope`. It is exactly `high` if nothing remains.
    #[inline]
    fn corrected(high: f64, rest: Approx, slope: Approx) -> Self {
        let is_exact = rest.sign() == Some(Sign::Zero) && high.is_finite();
        Self { high, low: if is_exact { rest } else { rest / slope } }
    }
}

/// A number of which only so much is known.
impl From<Approx> for Double {
    #[inline]
    fn from(number: Approx) -> Self {
        Self { high: number.value(), low: Approx::new(0.0, number.error()) }
    }
}

impl Add for Double {
    type Output = Self;

    #[inline]
    fn add(self, other: Self) -> Self {
        // This is Knuth's two-sum.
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
        // The rounding error of a product is at most the product's size, or 2⁻¹⁰⁷⁵. So if it cannot be found exactly,
        // `LEAST_PRODUCT` bounds what is missed.
        let missed =
            if underflows { error_bound!("double product: underflow", LEAST_PRODUCT) } else { 0.0 };
        let error = Approx::new(self.high.mul_add(other.high, -high), missed);
        // (a + a′)(b + b′) = ab + ab′ + a′(b + b′).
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
    use fastrand::Rng;

    use super::*;
    use crate::error_bound::assert_needed;
    use crate::near_ties::{any_number, either_end, exact, is_within, positive};
    use crate::number::Dyadic;

    #[test]
    fn a_product_that_underflows_is_enclosed() {
        assert_needed("double product: underflow", 2000, |seed| {
            let rng = &mut Rng::with_seed(seed);
            let (a, b) = (any_number(rng), any_number(rng));
            let Double { high, low } = Double::from_f64(a) * Double::from_f64(b);
            is_within(exact(high) + exact(low.value()), exact(low.error()), |bound| {
                (exact(a) * exact(b) - bound).sign()
            })
        });
    }

    /// A filter number with an error of a share of `unit`, whose low part is up to `unit`, and a number that it may be.
    fn uncertain(rng: &mut Rng, high: f64, unit: f64) -> (Double, Dyadic) {
        let low = Approx::new(unit * (2.0 * rng.f64() - 1.0), unit * rng.f64() / 4.0);
        (
            Double { high, low },
            either_end(rng, exact(high) + exact(low.value()), exact(low.error())),
        )
    }

    #[test]
    fn a_number_that_may_be_beyond_a_midpoint_is_not_rounded() {
        assert_needed("double rounded: rest", 2000, |seed| {
            let rng = &mut Rng::with_seed(seed);
            let high = any_number(rng);
            let (filtered, number) = uncertain(rng, high, high.next_up() - high);
            filtered.rounded().is_none_or(|(nearest, _)| nearest == number.to_f64())
        });
    }

    #[test]
    fn a_root_that_may_be_beyond_a_midpoint_is_not_rounded() {
        assert_needed("double rounded root: rest", 2000, |seed| {
            let rng = &mut Rng::with_seed(seed);
            let exponent = rng.choice([-1020, -900, -60, 0, 1, 320]).unwrap();
            let high = positive(rng, exponent);
            let (filtered, number) = uncertain(rng, high, high.next_up() - high);
            filtered
                .rounded_sqrt()
                .is_none_or(|root| root == number.sqrt_of_quotient_to_f64(&exact(1.0)))
        });
    }

    #[test]
    fn it_rounds_as_exact_arithmetic_does_and_mostly_answers() {
        fn terms<T: Ring>(values: [f64; 5]) -> (T, T) {
            let [a, b, c, d, e] = values.map(T::from_f64);
            (
                ((a.clone() - b.clone()) * (c.clone() - d) + e).squared(),
                (a - c).squared() + b.squared(),
            )
        }
        let mut rng = Rng::with_seed(1);
        let mut answered = 0;
        for round in 0..60_000 {
            let scale = 2f64.powi([0, 0, 0, 150, -250, -530][round % 6]);
            let values = [(); 5]
                .map(|()| scale * if round % 5 == 0 { f64::from(rng.u8(1..5)) } else { rng.f64() });
            let (above, below) = terms::<Double>(values);
            let (exact_above, exact_below) = terms::<Dyadic>(values);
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
        let mut rng = Rng::with_seed(2);
        let mut answered = 0;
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
