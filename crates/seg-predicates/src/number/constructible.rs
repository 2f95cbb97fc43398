//! Exact numbers made with the four operations and square roots.
//!
//! A number that is not plainly rational is kept as its expression. Its sign is found by evaluating
//! that with ever more bits, until the value is clear of zero, or so small that only zero is left.
//!
//! How small: every expression is 2ᵛ·U/L for algebraic integers U and L, all of whose conjugates are
//! at most u and l in size. With r distinct square roots, U has at most D = 2ʳ conjugates, and unless
//! it is zero their product is at least 1. So a value that is not zero is at least 2ᵛ/(u^(D−1)·l).
//!
//! This is the separation bound of Burnikel, Funke, Mehlhorn, Schirra and Schmitt, with the powers of two kept apart as
//! Pion and Yap do.

use std::collections::HashSet;
use std::ops::{Add, Div, Mul, Neg, Sub};
use std::sync::{Arc, Mutex, PoisonError};

use super::{Dyadic, Field, Ring, Sign, Wide};
use crate::error_bound;

/// The precision of the first evaluation, in bits. It is well above what [`Double`](super::Double) has, since a
/// question that fewer bits settle is better put to that filter.
const FIRST_BITS: u32 = 192;

/// How many correct bits are found before rounding to an `f64`: its 53, and some to spare.
const BITS_FOR_F64: i64 = 60;

/// How many bits beyond the separation bound an evaluation aims for, since each operation loses a few. This only
/// steers.
const SPARE_BITS: i64 = 64;

/// An exact number made from `f64` values with +, −, ×, ÷ and √.
///
/// Telling that such a number is zero takes time exponential in the number of its square roots.
///
/// # Panics
/// On division by zero, or the root of a negative number, at the latest when a sign is asked for.
///
/// ```
/// use seg_predicates::number::{Constructible, Field, Ring, Sign, Wide};
///
/// let root = |value| Constructible::from_f64(value).sqrt();
/// let nested = (Constructible::from_f64(5.0) + root(24.0)).sqrt();
/// assert_eq!((root(2.0) + root(3.0) - nested).sign(), Sign::Zero);
/// ```
#[derive(Clone, Debug)]
pub struct Constructible(Value);

#[derive(Clone, Debug)]
enum Value {
    /// A numerator, and a positive denominator unless that is one.
    Rational(Dyadic, Option<Dyadic>),
    Expression(Arc<Expression>),
}

#[derive(Debug)]
struct Expression {
    operation: Operation,
    size: Size,
    latest: Mutex<Evaluation>,
}

/// An expression's value to some precision.
#[derive(Debug)]
struct Evaluation {
    bits: u32,
    value: Wide,
}

#[derive(Debug)]
enum Operation {
    Sum(Constructible, Constructible),
    Product(Constructible, Constructible),
    Quotient(Constructible, Constructible),
    Root(Constructible),
}

/// The sizes in an expression's form 2ᵛ·U/L.
#[derive(Clone, Copy, Debug)]
struct Size {
    /// The exponent v.
    twos: i64,
    /// log₂ u, rounded up, where u bounds the conjugates of U.
    above: i64,
    /// log₂ l, rounded up, where l bounds the conjugates of L.
    below: i64,
}

impl Constructible {
    /// The sign.
    pub fn sign(&self) -> Sign {
        match &self.0 {
            Value::Rational(numerator, _) => numerator.sign(),
            Value::Expression(_) => self.refine(1).sign(),
        }
    }

    /// An `f64` that is less than one step from the number. It equals the number if any `f64` does.
    pub fn to_f64(&self) -> f64 {
        self.refine(BITS_FOR_F64).to_f64()
    }

    /// The value with `wanted` correct leading bits, or zero if the number is zero.
    fn refine(&self, wanted: i64) -> Dyadic {
        let mut bits = FIRST_BITS;
        let mut least = None;
        loop {
            let value = self.evaluate(bits);
            if value.correct_bits() >= wanted {
                return value.middle().clone();
            }
            let excess = value
                .magnitude()
                .saturating_sub(*least.get_or_insert_with(|| self.least_magnitude()));
            if excess <= 0 {
                return Dyadic::default();
            }
            // Aim for the separation bound, but grow by at least a quarter and at most fourfold.
            let more_bits =
                excess.saturating_add(SPARE_BITS).clamp(i64::from(bits / 4), 3 * i64::from(bits));
            bits = bits.saturating_add(more_bits as u32);
        }
    }

    fn evaluate(&self, bits: u32) -> Wide {
        let wide = |value: &Dyadic| Wide::new(value.clone(), bits);
        let expression = match &self.0 {
            Value::Rational(value, None) => return wide(value),
            Value::Rational(above, Some(below)) => return wide(above) / wide(below),
            Value::Expression(expression) => expression,
        };
        // The operands were made before the expression, so all threads take the locks in one order.
        let mut latest = expression.latest.lock().unwrap_or_else(PoisonError::into_inner);
        if latest.bits < bits {
            let value = match &expression.operation {
                Operation::Sum(a, b) => a.evaluate(bits) + b.evaluate(bits),
                Operation::Product(a, b) => a.evaluate(bits) * b.evaluate(bits),
                Operation::Quotient(a, b) => {
                    let quotient = a.evaluate(bits) / b.evaluate(bits);
                    assert!(quotient.is_known() || b.sign() != Sign::Zero, "division by zero");
                    quotient
                }
                Operation::Root(a) => a.evaluate(bits).sqrt(),
            };
            *latest = Evaluation { bits, value };
        }
        latest.value.clone()
    }

    /// The separation bound: a k such that the number is zero if it is below 2ᵏ in size.
    fn least_magnitude(&self) -> i64 {
        let mut seen = HashSet::new();
        let mut waiting = vec![self];
        let mut radicands = Vec::new();
        let mut nested = 0;
        while let Some(number) = waiting.pop() {
            let Value::Expression(expression) = &number.0 else { continue };
            match &expression.operation {
                _ if !seen.insert(Arc::as_ptr(expression)) => {}
                Operation::Sum(a, b) | Operation::Product(a, b) | Operation::Quotient(a, b) => {
                    waiting.extend([a, b])
                }
                Operation::Root(Self(Value::Rational(radicand, None))) => {
                    // Roots whose product is rational generate the same field.
                    if radicands.iter().all(|known| radicand.times(known).exact_sqrt().is_none()) {
                        radicands.push(radicand.clone());
                    }
                }
                Operation::Root(radicand) => {
                    nested += 1;
                    waiting.push(radicand);
                }
            }
        }
        // Each distinct square root at most doubles the number of conjugates.
        let root_count = f64::from(nested + radicands.len() as u32);
        let degree =
            2i64.saturating_pow(error_bound!("constructible: separation", root_count) as u32);
        let Size { twos, above, below } = self.size();
        (twos - below).saturating_sub(above.saturating_mul(degree - 1))
    }

    fn size(&self) -> Size {
        match &self.0 {
            Value::Rational(numerator, denominator) => {
                let (numerator_twos, above) = numerator.odd_part();
                let (denominator_twos, below) =
                    denominator.as_ref().map_or((0, 0), Dyadic::odd_part);
                Size { twos: numerator_twos - denominator_twos, above, below }
            }
            Value::Expression(expression) => expression.size,
        }
    }

    fn of(operation: Operation) -> Self {
        let size = match &operation {
            // U/L + U′/L′ = (UL′ + U′L)/(LL′), and a sum is at most twice its larger term.
            Operation::Sum(a, b) => {
                let (a, b) = (a.size(), b.size());
                let twos = a.twos.min(b.twos);
                let above = (a.twos + a.above + b.below).max(b.twos + b.above + a.below) - twos + 1;
                Size { twos, above, below: a.below + b.below }
            }
            Operation::Product(a, b) => {
                let (a, b) = (a.size(), b.size());
                Size { twos: a.twos + b.twos, above: a.above + b.above, below: a.below + b.below }
            }
            Operation::Quotient(a, b) => {
                let (a, b) = (a.size(), b.size());
                Size { twos: a.twos - b.twos, above: a.above + b.below, below: a.below + b.above }
            }
            // √(U/L) = √(UL)/L, with an odd power of two moved into U.
            Operation::Root(a) => {
                let Size { twos, above, below } = a.size();
                Size {
                    twos: twos.div_euclid(2),
                    above: (above + below + twos.rem_euclid(2) + 1) / 2,
                    below,
                }
            }
        };
        Self(Value::Expression(Arc::new(Expression {
            operation,
            size,
            latest: Mutex::new(Evaluation { bits: 0, value: Wide::from_f64(0.0) }),
        })))
    }

    fn is_plain_zero(&self) -> bool {
        matches!(&self.0, Value::Rational(numerator, _) if numerator.sign() == Sign::Zero)
    }
}

/// A number times a denominator, where `None` stands for one.
fn scaled(value: Dyadic, factor: &Option<Dyadic>) -> Dyadic {
    match factor {
        Some(factor) => value.times(factor),
        None => value,
    }
}

/// The product of two denominators, where `None` stands for one.
fn product(a: Option<Dyadic>, b: Option<Dyadic>) -> Option<Dyadic> {
    a.map(|a| scaled(a, &b)).or(b)
}

impl Ring for Constructible {
    /// # Panics
    /// If `value` is not finite.
    fn from_f64(value: f64) -> Self {
        Self(Value::Rational(Dyadic::from_f64(value), None))
    }
}

impl Field for Constructible {
    fn sqrt(self) -> Self {
        let Value::Rational(numerator, denominator) = self.0 else {
            return Self::of(Operation::Root(self));
        };
        assert!(numerator.sign() != Sign::Negative, "square root of a negative number");
        let radicand = scaled(numerator, &denominator);
        let root = match radicand.exact_sqrt() {
            Some(root) => Self(Value::Rational(root, None)),
            None => Self::of(Operation::Root(Self(Value::Rational(radicand, None)))),
        };
        match denominator {
            Some(denominator) => root / Self(Value::Rational(denominator, None)),
            None => root,
        }
    }
}

impl Add for Constructible {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        match (self, other) {
            (zero, term) | (term, zero) if zero.is_plain_zero() => term,
            (Self(Value::Rational(a, b)), Self(Value::Rational(c, d))) if b == d => {
                Self(Value::Rational(a + c, b))
            }
            (Self(Value::Rational(a, b)), Self(Value::Rational(c, d))) => {
                Self(Value::Rational(scaled(a, &d) + scaled(c, &b), product(b, d)))
            }
            (a, b) => Self::of(Operation::Sum(a, b)),
        }
    }
}

impl Sub for Constructible {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        self + -other
    }
}

impl Mul for Constructible {
    type Output = Self;

    fn mul(self, other: Self) -> Self {
        match (self, other) {
            (zero, _) | (_, zero) if zero.is_plain_zero() => zero,
            (Self(Value::Rational(a, b)), Self(Value::Rational(c, d))) => {
                Self(Value::Rational(a * c, product(b, d)))
            }
            (a, b) => Self::of(Operation::Product(a, b)),
        }
    }
}

impl Div for Constructible {
    type Output = Self;

    fn div(self, other: Self) -> Self {
        assert!(!other.is_plain_zero(), "division by zero");
        match (self, other) {
            (zero, _) if zero.is_plain_zero() => zero,
            (Self(Value::Rational(a, b)), Self(Value::Rational(c, d))) => {
                let (above, below) = (scaled(a, &d), scaled(c, &b));
                let (above, below) =
                    if below.sign() == Sign::Negative { (-above, -below) } else { (above, below) };
                Self(Value::Rational(above, Some(below)))
            }
            (a, b) => Self::of(Operation::Quotient(a, b)),
        }
    }
}

impl Neg for Constructible {
    type Output = Self;

    fn neg(self) -> Self {
        match self.0 {
            Value::Rational(numerator, denominator) => {
                Self(Value::Rational(-numerator, denominator))
            }
            Value::Expression(_) => self * Self::from_f64(-1.0),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::error_bound::assert_needed;

    #[test]
    fn a_tiny_difference_of_huge_terms_is_not_taken_for_zero() {
        assert_needed("constructible: separation", 60, |seed| {
            // (m + √(m² + 1))ⁿ = a + b√(m² + 1) is huge, and a − b√(m² + 1) is (−1)ⁿ over that.
            let mut rng = fastrand::Rng::with_seed(seed);
            let m = Dyadic::from(rng.i64(1..1000));
            let radicand = m.squared() + Dyadic::from(1);
            let power = rng.u32(1..80);
            let (mut a, mut b) = (Dyadic::from(1), Dyadic::from(0));
            for _ in 0..power {
                (a, b) = (a.times(&m) + b.times(&radicand), a + b.times(&m));
            }
            let scale = rng.choice([-500, 0, 160]).unwrap();
            let [a, b, radicand] = [a.scaled(scale), b.scaled(scale), radicand]
                .map(|number| Constructible(Value::Rational(number, None)));
            (a - b * radicand.sqrt()).sign()
                == if power.is_multiple_of(2) { Sign::Positive } else { Sign::Negative }
        });
    }
}
