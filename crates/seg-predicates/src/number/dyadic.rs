//! Exact sums and products of floating-point numbers.
//!
//! A dyadic number is m·2ᵉ for integers m and e. Sums and products of such numbers are dyadic, so every polynomial in
//! coordinates has an exact value here. Quotients and roots are only cut off after some bits, or rounded to an `f64`.

use std::cmp::Ordering;
use std::ops::{Add, Mul, Neg, Sub};

use dashu_base::{BitTest, DivRem, Gcd, SquareRootRem, UnsignedAbs};
use dashu_int::{IBig, UBig, Word};

use super::{Approx, Ring, Sign};

/// Bits kept of a quotient or root before it is rounded: an `f64`'s 53, and some to spare.
const WORKING_BITS: i64 = 58;

/// An integer of any size times a power of two. Every finite `f64` is such a number.
///
/// ```
/// use seg_predicates::number::{Dyadic, Ring};
///
/// let (big, tiny) = (Dyadic::from_f64(1e50), Dyadic::from_f64(1e-300));
/// assert_eq!((big.clone() + tiny - big).to_f64(), 1e-300);
/// ```
#[derive(Clone, Debug, Default)]
pub struct Dyadic {
    mantissa: IBig,
    exponent: i64,
}

impl Dyadic {
    /// The sign.
    #[inline]
    pub fn sign(&self) -> Sign {
        if self.mantissa.is_zero() {
            Sign::Zero
        } else if self.mantissa.sign() == dashu_base::Sign::Negative {
            Sign::Negative
        } else {
            Sign::Positive
        }
    }

    /// The number times 2^`power`.
    pub fn scaled(&self, power: i64) -> Self {
        Self { mantissa: self.mantissa.clone(), exponent: self.exponent + power }
    }

    /// The k for which 2^(k−1) ≤ |self| < 2^k, or `None` for zero.
    pub fn magnitude(&self) -> Option<i64> {
        (!self.mantissa.is_zero()).then(|| self.bit_count() + self.exponent)
    }

    /// The number halfway to `other`.
    pub fn midpoint(&self, other: &Self) -> Self {
        (self.clone() + other.clone()).scaled(-1)
    }

    /// The greatest multiple of 2^`power` that is not above the number.
    ///
    /// ```
    /// use seg_predicates::number::{Dyadic, Ring};
    ///
    /// assert_eq!(Dyadic::from_f64(0.7).rounded_down(-2).to_f64(), 0.5);
    /// assert_eq!(Dyadic::from_f64(-0.7).rounded_down(-2).to_f64(), -0.75);
    /// ```
    pub fn rounded_down(&self, power: i64) -> Self {
        let cut = (power - self.exponent).max(0);
        Self { mantissa: &self.mantissa >> cut as usize, exponent: self.exponent + cut }
    }

    /// The nearest `f64`, ties to even. Infinite if the number is too large.
    pub fn to_f64(&self) -> f64 {
        round(self.sign(), &self.size(), self.exponent, false).0
    }

    /// The number as the filter sees it.
    pub fn approx(&self) -> Approx {
        match round(self.sign(), &self.size(), self.exponent, false) {
            (value, true) => Approx::from_f64(value),
            (value, false) => Approx::from_rounded(value),
        }
    }

    /// The `f64` nearest to `self / divisor`, and whether it equals that quotient.
    ///
    /// # Panics
    /// If `divisor` is zero.
    pub fn quotient_to_f64(&self, divisor: &Self) -> (f64, bool) {
        let (quotient, exponent, has_rest) = self.divide(divisor, WORKING_BITS);
        round(self.sign() * divisor.sign(), &quotient, exponent, has_rest)
    }

    /// The `f64` nearest to √|`self / divisor`|.
    ///
    /// # Panics
    /// If `divisor` is zero.
    pub fn sqrt_of_quotient_to_f64(&self, divisor: &Self) -> f64 {
        let (quotient, exponent, has_rest) = self.divide(divisor, 2 * WORKING_BITS);
        let (root, rest) = quotient.sqrt_rem();
        round(Sign::Positive, &root, exponent / 2, has_rest || !rest.is_zero()).0
    }

    /// The square root of |self|, if that is dyadic.
    pub(super) fn exact_sqrt(&self) -> Option<Self> {
        let odd = self.exponent.rem_euclid(2);
        let (root, rest) = (self.size() << odd as usize).sqrt_rem();
        rest.is_zero().then(|| Self { mantissa: root.into(), exponent: (self.exponent - odd) / 2 })
    }

    /// The k and the number of bits of the odd m for which the number is ±m·2ᵏ.
    pub(super) fn odd_part(&self) -> (i64, i64) {
        let twos = self.exponent + self.mantissa.trailing_zeros().unwrap_or(0) as i64;
        (twos, self.magnitude().map_or(0, |top| top - twos))
    }

    /// The number cut off after this many bits.
    pub(super) fn leading_bits(self, bits: i64) -> Self {
        let cut = self.magnitude().map_or(0, |top| (top - self.exponent - bits).max(0));
        Self { mantissa: self.mantissa >> cut as usize, exponent: self.exponent + cut }
    }

    /// The quotient, cut off after at least this many bits.
    pub(super) fn leading_quotient(&self, divisor: &Self, bits: i64) -> Self {
        let (quotient, exponent, _) = self.divide(divisor, bits);
        let size = Self { mantissa: quotient.into(), exponent };
        if self.sign() == divisor.sign() { size } else { -size }
    }

    /// The square root of |self|, cut off after at least this many bits.
    pub(super) fn leading_sqrt(&self, bits: i64) -> Self {
        let (digits, exponent, _) = self.divide(&Self::from(1), 2 * bits);
        Self { mantissa: digits.sqrt_rem().0.into(), exponent: exponent / 2 }
    }

    /// Divides all the numbers by one positive factor that makes them as short as can be.
    pub(super) fn remove_common_factor(numbers: &mut [&mut Self]) {
        let mut factor = UBig::ZERO;
        for number in numbers.iter_mut() {
            if let Some(zeros) = number.mantissa.trailing_zeros() {
                number.mantissa >>= zeros;
                number.exponent += zeros as i64;
                if !factor.is_one() {
                    factor = factor.gcd(number.size());
                }
            }
        }
        if factor > UBig::ONE {
            let factor = IBig::from(factor);
            for number in numbers {
                number.mantissa /= &factor;
            }
        }
    }

    /// The number of bits in the mantissa's absolute value.
    fn bit_count(&self) -> i64 {
        let (_, words) = self.mantissa.as_sign_words();
        let unused = words.last().map_or(0, |word| word.leading_zeros());
        words.len() as i64 * i64::from(Word::BITS) - i64::from(unused)
    }

    /// The mantissa's absolute value.
    fn size(&self) -> UBig {
        (&self.mantissa).unsigned_abs()
    }

    /// |self / divisor| cut off after at least `bits` bits: the digits, their even exponent, and
    /// whether anything was cut.
    fn divide(&self, divisor: &Self, bits: i64) -> (UBig, i64, bool) {
        let (above, below) = (self.size(), divisor.size());
        let mut shift = (bits + below.bit_len() as i64 - above.bit_len() as i64).max(0);
        shift += (self.exponent - divisor.exponent - shift).rem_euclid(2);
        let (quotient, rest) = (above << shift as usize).div_rem(below);
        (quotient, self.exponent - divisor.exponent - shift, !rest.is_zero())
    }
}

/// Rounds ±(`size` + a fraction, if `has_rest`) · 2^`exponent`, and says whether that was exact.
/// If there is a rest, `size` must have more bits than an `f64`.
fn round(sign: Sign, size: &UBig, exponent: i64, has_rest: bool) -> (f64, bool) {
    let Some(zeros) = size.trailing_zeros() else { return (0.0, true) };
    let top = size.bit_len() as i64 + exponent;
    // The exponent of the last digit that an `f64` of this size has.
    let unit = (top - 53).max(-1074);
    let signed = |value: f64| if sign == Sign::Negative { 0.0 - value } else { value };
    if top > 1024 {
        return (signed(f64::INFINITY), false);
    }
    let low_word = |digits: UBig| u64::try_from(digits).expect("at most 53 bits are kept");
    let (digits, is_exact) = if unit <= exponent {
        (low_word(size << (exponent - unit) as usize), true)
    } else {
        let cut = (unit - exponent) as usize;
        let kept = low_word(size >> cut);
        // What is cut off is a first bit, worth half a unit, and the bits after that.
        let has_half = size.bit(cut - 1);
        let has_more = zeros + 1 < cut;
        let rounds_up = has_half && (has_more || has_rest || kept % 2 == 1);
        (kept + u64::from(rounds_up), !has_half && !has_more)
    };
    // The leading bit of `digits` carries into the exponent field, as does a round-up past it.
    (signed(f64::from_bits((((unit + 1074) as u64) << 52) + digits)), is_exact && !has_rest)
}

impl From<i64> for Dyadic {
    fn from(value: i64) -> Self {
        Self { mantissa: value.into(), exponent: 0 }
    }
}

impl Ring for Dyadic {
    /// # Panics
    /// If `value` is not finite.
    fn from_f64(value: f64) -> Self {
        assert!(value.is_finite(), "{value} is not a dyadic number");
        if value == 0.0 {
            return Self::default();
        }
        let bits = value.abs().to_bits();
        let field = (bits >> 52) as i64;
        let fraction = (bits & ((1 << 52) - 1)) as i64;
        let digits = if field == 0 { fraction } else { fraction | 1 << 52 };
        let zeros = digits.trailing_zeros();
        let odd = digits >> zeros;
        let mantissa = IBig::from(if value < 0.0 { -odd } else { odd });
        Self { mantissa, exponent: field.max(1) - 1075 + i64::from(zeros) }
    }

    fn times(&self, other: &Self) -> Self {
        Self {
            mantissa: &self.mantissa * &other.mantissa,
            exponent: self.exponent + other.exponent,
        }
    }

    fn doubled(&self) -> Self {
        self.scaled(1)
    }
}

impl Add for Dyadic {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        if self.mantissa.is_zero() {
            return other;
        }
        if other.mantissa.is_zero() {
            return self;
        }
        let (fine, coarse) =
            if self.exponent <= other.exponent { (self, other) } else { (other, self) };
        let aligned = coarse.mantissa << (coarse.exponent - fine.exponent) as usize;
        Self { mantissa: aligned + fine.mantissa, exponent: fine.exponent }
    }
}

impl Sub for Dyadic {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        self + -other
    }
}

impl Mul for Dyadic {
    type Output = Self;

    fn mul(self, other: Self) -> Self {
        self.times(&other)
    }
}

impl Neg for Dyadic {
    type Output = Self;

    fn neg(self) -> Self {
        Self { mantissa: -self.mantissa, exponent: self.exponent }
    }
}

impl Ord for Dyadic {
    fn cmp(&self, other: &Self) -> Ordering {
        (self.clone() - other.clone()).sign().into()
    }
}

impl PartialOrd for Dyadic {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Dyadic {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Dyadic {}
