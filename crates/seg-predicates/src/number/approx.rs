//! The filter number: floating point with a running error bound.
//!
//! A number x is held as a *stand-in* a, which is an `f64`, and an *error* α with |x − a| ≤ α. Its sign is known if
//! |a| > α. This is midpoint–radius interval arithmetic, and needs no change of the rounding mode.
//!
//! Write u = 2⁻⁵³. An operation on numbers (a, α) and (b, β) returns the rounded result v of the stand-ins. Its error
//! has up to four parts:
//!
//! 1. The *inherited* error is how far the exact result of the numbers can be from the exact result of the stand-ins.
//!    Each operation derives its own.
//! 2. The *rounding* of v is at most u|v|, unless v underflows.
//! 3. A sum that underflows is exact. A product or quotient that underflows is off by at most 2⁻¹⁰⁷⁵, which
//!    [`UNDERFLOW`] outweighs.
//! 4. The error is itself computed in floating point, from terms that are not negative, with at most ten roundings on
//!    any path. Each shrinks it by a factor of at most 1 − u, which the factor 1 + [`GROWTH`] outweighs.
//!
//! After an overflow the error is infinite or NaN, and every comparison with it says "unsure".

use std::ops::{Add, Div, Mul, Neg, Sub};

use super::{Field, Ring, Sign};
use crate::error_bound;

/// The unit roundoff u = 2⁻⁵³.
const ROUNDING: f64 = f64::EPSILON / 2.0;

/// The share by which a computed error is enlarged, to make up for the roundings in computing it.
const GROWTH: f64 = 16.0 * ROUNDING;

/// 2⁻¹⁰²², which is 2⁵³ times what one underflow can lose.
const UNDERFLOW: f64 = f64::MIN_POSITIVE;

/// The most by which a number differs from `nearest`, if that is its nearest `f64` and has not underflowed.
#[inline(always)]
fn rounding(nearest: f64) -> f64 {
    nearest.abs() * ROUNDING
}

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
        // The number is within half a step. That is at most u|value| in the normal range, and 2⁻¹⁰⁷⁵ below it.
        let error = error_bound!("approx from rounded: rounding", rounding(value))
            + error_bound!("approx from rounded: underflow", UNDERFLOW);
        Self { value, error }
    }

    /// A number between `low` and `high`.
    #[inline]
    pub fn between(low: f64, high: f64) -> Self {
        let value = low / 2.0 + high / 2.0;
        // Any stand-in serves, with the distance to the farther end as its error. That distance is rounded once.
        let radius = (high - value).abs().max((value - low).abs());
        Self { value, error: radius * (1.0 + error_bound!("approx between: growth", GROWTH)) }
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
        // The sum a + α can round down by u(|a| + α). The share of a is added beforehand, twice over, and the growth
        // makes up for the share of α and for the roundings of the margin itself.
        let margin = self.error
            + error_bound!("approx upper: rounding", self.value.abs() * (2.0 * ROUNDING));
        let bound = self.value + margin * (1.0 + error_bound!("approx upper: growth", GROWTH));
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

    /// The result of an operation, whose `error` was computed with at most nine roundings.
    #[inline]
    fn with_computed_error(value: f64, error: f64) -> Self {
        Self { value, error: error * (1.0 + error_bound!("approx operation: growth", GROWTH)) }
    }

    /// |a| + α, which is about the most that the number can be in size. It is zero only for an exact zero.
    #[inline]
    fn greatest_size(self) -> f64 {
        self.value.abs() + self.error
    }
}

impl Add for Approx {
    type Output = Self;

    /// Inherits α + β.
    #[inline]
    fn add(self, other: Self) -> Self {
        let value = self.value + other.value;
        let inherited = error_bound!("approx sum: inherited", self.error + other.error);
        Self::with_computed_error(
            value,
            inherited + error_bound!("approx sum: rounding", rounding(value)),
        )
    }
}

impl Sub for Approx {
    type Output = Self;

    /// Inherits α + β.
    #[inline]
    fn sub(self, other: Self) -> Self {
        let value = self.value - other.value;
        let inherited = error_bound!("approx difference: inherited", self.error + other.error);
        Self::with_computed_error(
            value,
            inherited + error_bound!("approx difference: rounding", rounding(value)),
        )
    }
}

impl Mul for Approx {
    type Output = Self;

    /// Inherits (|a| + α)β + |b|α, since xy − ab = x(y − b) + b(x − a).
    ///
    /// A product with an exact zero stays an exact zero, so that the filter can settle ties at shared vertices.
    #[inline]
    fn mul(self, other: Self) -> Self {
        let value = self.value * other.value;
        let inherited =
            error_bound!("approx product: second factor", self.greatest_size() * other.error)
                + error_bound!("approx product: first factor", other.value.abs() * self.error);
        // The value and the three products in its error may each underflow.
        let has_zero_factor = self.greatest_size() == 0.0 || other.greatest_size() == 0.0;
        let underflow = if has_zero_factor {
            0.0
        } else {
            error_bound!("approx product: underflow", UNDERFLOW)
        };
        let rounding = error_bound!("approx product: rounding", rounding(value));
        Self::with_computed_error(value, inherited + underflow + rounding)
    }
}

impl Div for Approx {
    type Output = Self;

    /// Inherits (α + |a/b|β) / (|b| − β), since x/y − a/b = ((x − a) − (a/b)(y − b)) / y.
    ///
    /// The quotient is unknown if the divisor may be zero.
    #[inline]
    fn div(self, other: Self) -> Self {
        let least_divisor = other.value.abs() - other.error;
        if least_divisor > 0.0 {
            let value = self.value / other.value;
            // No test needs this margin: if the value has underflowed, it falls short of |a/b| by at most 2⁻¹⁰⁷⁵. That
            // is multiplied by β / (|b| − β) < 2⁵³, so the underflow of the result below covers it too.
            let size = value.abs() + UNDERFLOW;
            // The product with β may underflow, and a tiny divisor would magnify that loss.
            let numerator = error_bound!("approx quotient: dividend", self.error)
                + error_bound!("approx quotient: divisor", size * other.error)
                + error_bound!("approx quotient: underflow of the numerator", UNDERFLOW);
            let inherited = numerator / least_divisor;
            let underflow = error_bound!("approx quotient: underflow of the result", UNDERFLOW);
            let rounding = error_bound!("approx quotient: rounding", rounding(value));
            Self::with_computed_error(value, inherited + underflow + rounding)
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
    /// Inherits α/√a, since |√x − √a| = |x − a| / (√x + √a). If the number may be zero, it inherits √α, since |√x − √a|
    /// ≤ √|x − a|.
    #[inline]
    fn sqrt(self) -> Self {
        if self.error == 0.0 && self.value == 0.0 {
            return self;
        }
        let value = self.value.max(0.0).sqrt();
        let inherited = if self.value > self.error {
            error_bound!("approx root: positive", self.error / value)
        } else {
            error_bound!("approx root: near zero", self.error.sqrt())
        };
        let rounding = error_bound!("approx root: rounding", rounding(value));
        // No test needs this margin: only α/√a can underflow. But √a is at least 2⁻⁵³⁷, so the growth of its rounding
        // is far more than is lost.
        Self::with_computed_error(value, inherited + UNDERFLOW + rounding)
    }
}

#[cfg(test)]
mod tests {
    use fastrand::Rng;

    use super::*;
    use crate::error_bound::assert_needed;
    use crate::near_ties::Operation::{self, Difference, Product, Quotient, Root, Sum};
    use crate::near_ties::{any_number, either_end, exact, is_within, positive};
    use crate::number::Dyadic;

    const SEEDS: u64 = 3000;

    /// A stand-in whose error is zero, about a rounding, or about its own size, and a number as far from it as can be.
    fn operand(rng: &mut Rng, value: f64) -> (Approx, Dyadic) {
        let exponent = rng.choice([-53, -20, -3, -2, 1]).unwrap();
        let error = if rng.u8(..3) == 0 { 0.0 } else { value.abs() * positive(rng, exponent) };
        (Approx::new(value, error), either_end(rng, exact(value), exact(error)))
    }

    fn encloses(filtered: Approx, compare: impl Fn(Dyadic) -> Sign) -> bool {
        !filtered.error.is_finite()
            || is_within(exact(filtered.value), exact(filtered.error), compare)
    }

    fn encloses_result(operation: Operation, seed: u64) -> bool {
        let rng = &mut Rng::with_seed(seed);
        let first = any_number(rng);
        // Coordinates that are far from the origin nearly cancel.
        let second =
            if rng.u8(..4) == 0 { first * (1.0 + positive(rng, -40)) } else { any_number(rng) };
        let ((a, x), (b, y)) = (operand(rng, first), operand(rng, second));
        !operation.is_defined(&x, &y)
            || encloses(operation.apply(a, b), |bound| operation.compare(&x, &y, bound))
    }

    #[test]
    fn a_sum_and_a_difference_enclose_the_exact_results() {
        let sum = |seed| encloses_result(Sum, seed);
        assert_needed("approx sum: inherited", SEEDS, sum);
        assert_needed("approx sum: rounding", SEEDS, sum);
        assert_needed("approx operation: growth", SEEDS, sum);
        let difference = |seed| encloses_result(Difference, seed);
        assert_needed("approx difference: inherited", SEEDS, difference);
        assert_needed("approx difference: rounding", SEEDS, difference);
    }

    #[test]
    fn a_product_encloses_the_exact_result() {
        let product = |seed| encloses_result(Product, seed);
        assert_needed("approx product: first factor", SEEDS, product);
        assert_needed("approx product: second factor", SEEDS, product);
        assert_needed("approx product: underflow", SEEDS, product);
        assert_needed("approx product: rounding", SEEDS, product);
    }

    #[test]
    fn a_quotient_encloses_the_exact_result() {
        let quotient = |seed| encloses_result(Quotient, seed);
        assert_needed("approx quotient: dividend", SEEDS, quotient);
        assert_needed("approx quotient: divisor", SEEDS, quotient);
        assert_needed("approx quotient: underflow of the numerator", SEEDS, quotient);
        assert_needed("approx quotient: underflow of the result", SEEDS, quotient);
        assert_needed("approx quotient: rounding", SEEDS, quotient);
    }

    #[test]
    fn a_root_encloses_the_exact_result() {
        let root = |seed| encloses_result(Root, seed);
        assert_needed("approx root: positive", SEEDS, root);
        assert_needed("approx root: near zero", SEEDS, root);
        assert_needed("approx root: rounding", SEEDS, root);
    }

    #[test]
    fn a_rounded_number_is_enclosed() {
        let is_right = |seed| {
            let rng = &mut Rng::with_seed(seed);
            let number = exact(any_number(rng)) * exact(any_number(rng));
            encloses(Approx::from_rounded(number.to_f64()), |bound| number.cmp(&bound).into())
        };
        assert_needed("approx from rounded: rounding", SEEDS, is_right);
        assert_needed("approx from rounded: underflow", SEEDS, is_right);
    }

    #[test]
    fn both_ends_of_a_range_are_enclosed() {
        assert_needed("approx between: growth", SEEDS, |seed| {
            let rng = &mut Rng::with_seed(seed);
            let (a, b) = (any_number(rng), any_number(rng));
            let range = Approx::between(a.min(b), a.max(b));
            [a, b].into_iter().all(|end| encloses(range, |bound| exact(end).cmp(&bound).into()))
        });
    }

    #[test]
    fn the_upper_bound_is_not_below_the_number() {
        let is_right = |seed| {
            let rng = &mut Rng::with_seed(seed);
            let number = Approx::new(any_number(rng), any_number(rng));
            exact(number.upper()) >= exact(number.value) + exact(number.error)
        };
        assert_needed("approx upper: rounding", SEEDS, is_right);
        assert_needed("approx upper: growth", SEEDS, is_right);
    }
}
