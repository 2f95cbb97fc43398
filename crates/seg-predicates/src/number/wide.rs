//! The filter of any precision: a dyadic stand-in, with an error bound that is a power of two.
//!
//! A number x is held as a stand-in a and an exponent e with |x − a| ≤ α = 2ᵉ. An operation computes with the
//! stand-ins, and cuts the result off after the chosen number of bits. Its error is a sum of at most four terms, of
//! which the cut is one. Only the exponent of the largest term is worked out, and 2 is added to it.

use std::ops::{Add, Div, Mul, Neg, Sub};

use super::{Approx, Dyadic, Field, Ring, Sign};
use crate::error_bound;

/// The logarithms that stand for zero and for infinity. Sums of a few of them do not overflow.
const NOTHING: i64 = i64::MIN / 16;
const ANYTHING: i64 = i64::MAX / 64;

/// The fewest bits that a number is given, which hold any `f64`.
const LEAST_BITS: u32 = 64;

/// The exponent of the least normal `f64`, and an exponent that is safely below overflow.
const LEAST_F64_EXPONENT: i64 = -1022;
const GREATEST_F64_EXPONENT: i64 = 1000;

/// A term of an error, as its base-2 logarithm.
struct Log(i64);

/// The product with zero, by which a test takes a term away.
#[cfg(test)]
impl Mul<f64> for Log {
    type Output = Self;

    fn mul(self, _zero: f64) -> Self {
        Self(NOTHING)
    }
}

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

/// A k with |value| < 2ᵏ, and with 2^(k−1) ≤ |value| unless the value is zero.
fn top(value: &Dyadic) -> i64 {
    value.magnitude().unwrap_or(NOTHING)
}

impl Wide {
    /// The value, cut off after this many bits, and at least 64.
    pub fn new(value: Dyadic, bits: u32) -> Self {
        Self::cut(value, NOTHING, bits.max(LEAST_BITS).into())
    }

    /// A number within 2^`power` of this one.
    pub fn blurred(self, power: i64) -> Self {
        let Log(blur) = error_bound!("wide blurred", Log(power));
        Self::cut(self.middle, self.error.max(blur), self.bits)
    }

    /// The stand-in.
    pub fn middle(&self) -> &Dyadic {
        &self.middle
    }

    /// The number as the first filter sees it.
    pub fn approx(&self) -> Approx {
        if self.error > GREATEST_F64_EXPONENT {
            return Approx::UNKNOWN;
        }
        // The error is raised into the range where an `f64` holds it exactly.
        let error = Dyadic::from(1).scaled(self.error.max(LEAST_F64_EXPONENT)).to_f64();
        self.middle.approx() + Approx::new(0.0, error_bound!("wide as approx", error))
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

    /// A result that is cut off after `bits` bits. Before the cut it is off by at most three terms, each at most
    /// 2^`inherited`.
    fn cut(value: Dyadic, inherited: i64, bits: i64) -> Self {
        let Log(cut_off) = error_bound!("wide cut", Log(top(&value) - bits));
        // Four terms add up to at most 2² times the largest.
        let error =
            inherited.max(cut_off).max(NOTHING) + error_bound!("wide: four terms", 2.0) as i64;
        Self {
            middle: value.leading_bits(bits),
            error: if error < ANYTHING / 2 { error } else { ANYTHING },
            bits,
        }
    }
}

impl Add for Wide {
    type Output = Self;

    /// Inherits α + β.
    fn add(self, other: Self) -> Self {
        let Log(inherited) = error_bound!("wide sum", Log(self.error.max(other.error)));
        Self::cut(self.middle + other.middle, inherited, self.bits.max(other.bits))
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

    /// Inherits (α + |a/b|β) / (|b| − β). The quotient is unknown unless β ≤ |b|/2, and then |b| − β ≥ 2^(top(b) − 2).
    fn div(self, other: Self) -> Self {
        let bits = self.bits.max(other.bits);
        if other.correct_bits() < 1 {
            return Self::cut(Dyadic::default(), ANYTHING, bits);
        }
        let quotient = self.middle.leading_quotient(&other.middle, bits + 1);
        let Log(of_dividend) = error_bound!("wide quotient: dividend", Log(self.error));
        let Log(of_divisor) =
            error_bound!("wide quotient: divisor", Log(top(&quotient) + 1 + other.error));
        let inherited = of_dividend.max(of_divisor) - (top(&other.middle) - 2);
        // No test needs this margin: the third term is what the division cut off, and `cut` has a term as large.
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
        Self { middle: Dyadic::from_f64(value), error: NOTHING, bits: LEAST_BITS.into() }
    }

    /// Inherits |a|β + |b|α + αβ.
    fn times(&self, other: &Self) -> Self {
        let Log(of_first) =
            error_bound!("wide product: first factor", Log(top(&other.middle) + self.error));
        let Log(of_second) = error_bound!(
            "wide product: second factor",
            Log(top(&self.middle).max(self.error) + other.error)
        );
        let inherited = of_second.max(of_first);
        Self::cut(self.middle.times(&other.middle), inherited, self.bits.max(other.bits))
    }
}

impl Field for Wide {
    /// Inherits α/√a, where a ≥ 2^(top(a) − 1). If the number may be zero, it is only known to be below some 2ᵏ, and
    /// its root to be below 2^⌈k/2⌉.
    ///
    /// # Panics
    /// If the number is seen to be negative.
    fn sqrt(self) -> Self {
        let Some(sign) = self.sign() else {
            let error =
                if self.is_known() { (self.magnitude() + 1).div_euclid(2) } else { ANYTHING };
            let Log(error) = error_bound!("wide root: near zero", Log(error));
            return Self::cut(Dyadic::default(), error, self.bits);
        };
        assert!(sign == Sign::Positive, "square root of a negative number");
        let root = self.middle.leading_sqrt(self.bits + 1);
        let Log(inherited) = error_bound!(
            "wide root: positive",
            Log(self.error - (top(&self.middle) - 1).div_euclid(2))
        );
        // No test needs this margin: the second term is what the root cut off, and `cut` has a term as large.
        Self::cut(root.clone(), inherited.max(top(&root) - self.bits), self.bits)
    }
}

#[cfg(test)]
mod tests {
    use fastrand::Rng;

    use super::*;
    use crate::error_bound::assert_needed;
    use crate::near_ties::Operation::{self, Product, Quotient, Root, Sum};
    use crate::near_ties::{any_number, either_end, exact, is_within};

    const SEEDS: u64 = 2000;

    /// 2^`exponent`. For no error at all, it is a number far below the last digit of any number here.
    fn radius(exponent: i64) -> Dyadic {
        Dyadic::from(1).scaled(exponent.max(-3000))
    }

    /// A stand-in whose error is zero, small, or larger than itself, and a number as far from it as can be.
    fn operand(rng: &mut Rng) -> (Wide, Dyadic) {
        let middle = exact(any_number(rng));
        match rng.choice([None, Some(-60), Some(-30), Some(-3), Some(1)]).unwrap() {
            None => (Wide { middle: middle.clone(), error: NOTHING, bits: 64 }, middle),
            Some(share) => {
                let error = top(&middle) + share;
                (
                    Wide { middle: middle.clone(), error, bits: 64 },
                    either_end(rng, middle, radius(error)),
                )
            }
        }
    }

    fn encloses(wide: Wide, compare: impl Fn(Dyadic) -> Sign) -> bool {
        !wide.is_known() || is_within(wide.middle, radius(wide.error), compare)
    }

    fn encloses_result(operation: Operation, seed: u64) -> bool {
        let rng = &mut Rng::with_seed(seed);
        let ((a, x), (b, y)) = (operand(rng), operand(rng));
        !operation.is_defined(&x, &y)
            || encloses(operation.apply(a, b), |bound| operation.compare(&x, &y, bound))
    }

    #[test]
    fn a_sum_and_a_product_enclose_the_exact_results() {
        let sum = |seed| encloses_result(Sum, seed);
        assert_needed("wide sum", SEEDS, sum);
        assert_needed("wide cut", SEEDS, sum);
        assert_needed("wide: four terms", SEEDS, sum);
        let product = |seed| encloses_result(Product, seed);
        assert_needed("wide product: first factor", SEEDS, product);
        assert_needed("wide product: second factor", SEEDS, product);
    }

    #[test]
    fn a_quotient_and_a_root_enclose_the_exact_results() {
        let quotient = |seed| encloses_result(Quotient, seed);
        assert_needed("wide quotient: dividend", SEEDS, quotient);
        assert_needed("wide quotient: divisor", SEEDS, quotient);
        let root = |seed| encloses_result(Root, seed);
        assert_needed("wide root: positive", SEEDS, root);
        assert_needed("wide root: near zero", SEEDS, root);
    }

    #[test]
    fn a_blurred_number_encloses_its_neighbours() {
        assert_needed("wide blurred", SEEDS, |seed| {
            let rng = &mut Rng::with_seed(seed);
            let (wide, number) = operand(rng);
            let power = top(&wide.middle) - rng.i64(0..70);
            let neighbour = either_end(rng, number, radius(power));
            encloses(wide.blurred(power), |bound| neighbour.cmp(&bound).into())
        });
    }

    #[test]
    fn the_first_filter_encloses_the_number() {
        assert_needed("wide as approx", SEEDS, |seed| {
            let (wide, number) = operand(&mut Rng::with_seed(seed));
            let approx = wide.approx();
            is_within(exact(approx.value()), exact(approx.error()), |bound| {
                number.cmp(&bound).into()
            })
        });
    }
}
