//! Exact numbers with one square root.
//!
//! The formulas of one rule need only one root, which depends on β alone. Numbers a + b√r with one r are closed under
//! sums and products. Their sign is that of a and b if those agree, and otherwise follows from a² − b²r.

use std::ops::{Add, Mul, Neg, Sub};
use std::sync::Arc;

use super::{Approx, Dyadic, Field, Ring, Sign, Wide};

/// The two terms of a number count as cancelling if their sum is below this, once the larger is scaled to about 1. A
/// larger sum has lost only a few bits. This only steers, since both ways of computing the sum carry their errors.
const LEAST_PLAIN_SUM: f64 = 0.125;

/// The number a + b√r, with a, b and r [`Dyadic`].
///
/// # Panics
/// Arithmetic panics on two irrational numbers with different r, whose result would not be a
/// `Surd`. Call [`Surd::sqrt`] with one value in a computation and build the rest from it.
///
/// ```
/// use seg_predicates::number::{Dyadic, Ring, Sign, Surd};
///
/// let root = Surd::sqrt(Dyadic::from(2)).unwrap();
/// assert_eq!((root.squared() - Surd::from(2)).sign(), Sign::Zero);
/// assert_eq!((root - Surd::from_f64(std::f64::consts::SQRT_2)).sign(), Sign::Negative);
/// ```
#[derive(Clone, Debug, Default)]
pub struct Surd {
    rational: Dyadic,
    radical: Option<Box<Radical>>,
}

/// The term b√r, with b not zero and r not a square, so that a `Surd` which has such a term is never zero.
#[derive(Clone, Debug)]
struct Radical {
    factor: Dyadic,
    radicand: Arc<Dyadic>,
}

impl Radical {
    fn new(factor: Dyadic, radicand: &Arc<Dyadic>) -> Option<Box<Self>> {
        (factor.sign() != Sign::Zero).then(|| Box::new(Self { factor, radicand: radicand.clone() }))
    }

    fn shared_radicand(&self, other: &Self) -> &Arc<Dyadic> {
        // `Arc` compares pointers first.
        assert!(self.radicand == other.radicand, "a Surd holds only one square root");
        &self.radicand
    }
}

impl Surd {
    /// The square root, or `None` for a negative number.
    pub fn sqrt(radicand: Dyadic) -> Option<Self> {
        if radicand.sign() == Sign::Negative {
            return None;
        }
        Some(match radicand.exact_sqrt() {
            Some(root) => root.into(),
            None => Self {
                rational: Dyadic::default(),
                radical: Radical::new(Dyadic::from(1), &Arc::new(radicand)),
            },
        })
    }

    /// Whether the number is zero. This is cheaper than asking for its sign.
    #[inline]
    pub fn is_zero(&self) -> bool {
        self.radical.is_none() && self.rational.sign() == Sign::Zero
    }

    /// The sign.
    pub fn sign(&self) -> Sign {
        let Some(radical) = &self.radical else { return self.rational.sign() };
        Sign::of_sum(self.rational.sign(), radical.factor.sign(), || {
            (self.rational.squared() - radical.factor.squared().times(&radical.radicand)).sign()
        })
    }

    /// The number times 2^`power`.
    pub fn scaled(&self, power: i64) -> Self {
        let radical = self.radical.as_ref();
        Self {
            rational: self.rational.scaled(power),
            radical: radical
                .and_then(|term| Radical::new(term.factor.scaled(power), &term.radicand)),
        }
    }

    /// About the base-2 logarithm of the larger of |a| and |b√r|, or `None` for zero.
    pub fn magnitude(&self) -> Option<i64> {
        let radical = self.radical.as_ref();
        let of_radical = radical
            .and_then(|term| Some(term.factor.magnitude()? + term.radicand.magnitude()? / 2));
        self.rational.magnitude().max(of_radical)
    }

    /// The number as the filter sees it.
    pub fn approx(&self) -> Approx {
        let rational = self.rational.approx();
        match &self.radical {
            None => rational,
            Some(radical) => rational + radical.factor.approx() * radical.radicand.approx().sqrt(),
        }
    }

    /// The number as a factor between about 1/8 and 8 in size, and the power of two that multiplies it. `None`
    /// for zero.
    ///
    /// Unlike [`approx`](Self::approx), the factor has nearly all the digits of an `f64`, however small the
    /// number is and however nearly its two terms cancel.
    ///
    /// ```
    /// use seg_predicates::number::{Dyadic, Ring, Surd};
    ///
    /// let rounding_error = Surd::from_f64(2f64.sqrt()) - Surd::sqrt(Dyadic::from(2)).unwrap();
    /// let (factor, power) = rounding_error.factor_and_power().unwrap();
    /// assert!(factor.error() < 1e-14 * factor.value());
    /// assert!((factor.value() * 2f64.powi(power as i32) / 9.667293313452913e-17 - 1.0).abs() < 1e-14);
    /// ```
    pub fn factor_and_power(&self) -> Option<(Approx, i64)> {
        let power = self.magnitude()?;
        let rational = self.rational.scaled(-power).approx();
        let Some(Radical { factor, radicand }) = self.radical.as_deref() else {
            return Some((rational, power));
        };
        let root_power = radicand.magnitude()? / 2;
        let root = radicand.scaled(-2 * root_power).approx().sqrt();
        let irrational = factor.scaled(root_power - power).approx() * root;
        let sum = rational + irrational;
        if sum.value().abs() >= LEAST_PLAIN_SUM {
            return Some((sum, power));
        }
        // The terms cancel. But a + b√r = (a² − b²r) / (a − b√r), where the numerator is exact and the terms of the
        // denominator have one sign.
        let norm = self.rational.squared() - factor.squared().times(radicand);
        let norm_power = norm.magnitude()?;
        Some((norm.scaled(-norm_power).approx() / (rational - irrational), norm_power - power))
    }

    /// The number as the filter [`Wide`] sees it, with this many bits.
    pub fn wide(&self, bits: u32) -> Wide {
        let wide = |value: &Dyadic| Wide::new(value.clone(), bits);
        match &self.radical {
            None => wide(&self.rational),
            Some(radical) => {
                wide(&self.rational) + wide(&radical.factor) * wide(&radical.radicand).sqrt()
            }
        }
    }

    /// How many bits after the binary point it takes to write a and b.
    pub fn fraction_bits(&self) -> u32 {
        let parts = [Some(&self.rational), self.radical.as_ref().map(|radical| &radical.factor)];
        let lowest = parts
            .into_iter()
            .flatten()
            .filter(|part| part.sign() != Sign::Zero)
            .map(|part| part.odd_part().0);
        lowest.min().map_or(0, |lowest| (-lowest).clamp(0, u32::MAX.into()) as u32)
    }

    /// Divides all the numbers by one positive factor that makes them shorter. Their signs and
    /// ratios stay as they are.
    pub fn remove_common_factor(numbers: &mut [Self]) {
        let mut parts = Vec::with_capacity(2 * numbers.len());
        for Self { rational, radical } in numbers {
            parts.push(rational);
            parts.extend(radical.as_mut().map(|radical| &mut radical.factor));
        }
        Dyadic::remove_common_factor(&mut parts);
    }
}

impl From<Dyadic> for Surd {
    fn from(rational: Dyadic) -> Self {
        Self { rational, radical: None }
    }
}

impl From<i64> for Surd {
    fn from(value: i64) -> Self {
        Dyadic::from(value).into()
    }
}

impl Ring for Surd {
    /// # Panics
    /// If `value` is not finite.
    fn from_f64(value: f64) -> Self {
        Dyadic::from_f64(value).into()
    }

    fn times(&self, other: &Self) -> Self {
        let mut rational = self.rational.times(&other.rational);
        let radical = match (&self.radical, &other.radical) {
            (None, None) => None,
            (Some(a), None) => Radical::new(a.factor.times(&other.rational), &a.radicand),
            (None, Some(b)) => Radical::new(b.factor.times(&self.rational), &b.radicand),
            (Some(a), Some(b)) => {
                let radicand = a.shared_radicand(b);
                rational = rational + a.factor.times(&b.factor).times(radicand);
                let factor = a.factor.times(&other.rational) + b.factor.times(&self.rational);
                Radical::new(factor, radicand)
            }
        };
        Self { rational, radical }
    }

    fn doubled(&self) -> Self {
        self.scaled(1)
    }
}

impl Add for Surd {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        let radical = match (self.radical, other.radical) {
            (None, radical) | (radical, None) => radical,
            (Some(a), Some(b)) => {
                let radicand = a.shared_radicand(&b).clone();
                Radical::new(a.factor + b.factor, &radicand)
            }
        };
        Self { rational: self.rational + other.rational, radical }
    }
}

impl Sub for Surd {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        self + -other
    }
}

impl Mul for Surd {
    type Output = Self;

    fn mul(self, other: Self) -> Self {
        self.times(&other)
    }
}

impl Neg for Surd {
    type Output = Self;

    fn neg(mut self) -> Self {
        if let Some(radical) = &mut self.radical {
            radical.factor = -std::mem::take(&mut radical.factor);
        }
        Self { rational: -self.rational, radical: self.radical }
    }
}
