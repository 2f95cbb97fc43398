//! Polynomials in one variable, over filtered or exact coefficients.

use std::ops::{Add, Mul, Neg, Sub};

use seg_predicates::number::{Ring, Sign, Surd, Wide};
use smallvec::SmallVec;

/// A polynomial by its coefficients, constant term first. Leading coefficients may be zero.
#[derive(Clone, Debug)]
pub(crate) struct Polynomial<T>(SmallVec<[T; 5]>);

impl<T: Ring> Polynomial<T> {
    pub(crate) fn new(coefficients: impl IntoIterator<Item = T>) -> Self {
        Self(coefficients.into_iter().collect())
    }

    pub(crate) fn coefficients(&self) -> &[T] {
        &self.0
    }

    pub(crate) fn coefficient(&self, power: usize) -> T {
        self.0.get(power).cloned().unwrap_or_else(|| T::from_f64(0.0))
    }

    /// The polynomial with only its first `count` terms.
    pub(crate) fn truncated(mut self, count: usize) -> Self {
        self.0.truncate(count);
        self
    }

    /// The value at x, by Horner's scheme.
    pub(crate) fn at(&self, x: &T) -> T {
        let terms = self.0.iter().rev().cloned();
        terms.reduce(|sum, next| sum.times(x) + next).unwrap_or_else(|| T::from_f64(0.0))
    }

    pub(crate) fn scaled_by(&self, factor: &T) -> Self {
        Self::new(self.0.iter().map(|coefficient| coefficient.times(factor)))
    }

    /// The polynomial p(`origin` + `unit` · t) in t, where p is this polynomial. This is a Taylor shift, by
    /// Horner's scheme.
    pub(crate) fn substituted(&self, origin: &T, unit: &T) -> Self {
        let mut terms = self.0.clone();
        for done in 0..terms.len() {
            for power in (done + 1..terms.len()).rev() {
                terms[power - 1] = terms[power - 1].clone() + terms[power].times(origin);
            }
        }
        let mut scale = T::from_f64(1.0);
        for term in terms.iter_mut().skip(1) {
            scale = scale.times(unit);
            *term = term.times(&scale);
        }
        Self(terms)
    }

    pub(crate) fn derivative(&self) -> Self {
        let terms = self.0.iter().enumerate().skip(1);
        Self::new(terms.map(|(power, coefficient)| T::from_f64(power as f64).times(coefficient)))
    }
}

impl Polynomial<Surd> {
    /// The degree, or `None` for the zero polynomial.
    pub(crate) fn degree(&self) -> Option<usize> {
        self.0.iter().rposition(|coefficient| !coefficient.is_zero())
    }

    pub(crate) fn is_zero(&self) -> bool {
        self.degree().is_none()
    }

    pub(crate) fn wide(&self, bits: u32) -> Polynomial<Wide> {
        Polynomial::new(self.0.iter().map(|coefficient| coefficient.wide(bits)))
    }

    /// The polynomial without its factors x and x − 1.
    pub(crate) fn without_roots_at_ends(mut self) -> Self {
        self.0.truncate(self.degree().map_or(0, |degree| degree + 1));
        while self.0.len() > 1 && self.0[0].is_zero() {
            self.0.remove(0);
        }
        while self.0.len() > 1 && self.at(&Surd::from(1)).is_zero() {
            // Synthetic division: each coefficient of the quotient is the sum of those above it.
            for power in (1..self.0.len() - 1).rev() {
                self.0[power] = self.0[power].clone() + self.0[power + 1].clone();
            }
            self.0.remove(0);
        }
        self
    }

    /// A positive multiple of the remainder of a division. Multiplying up instead of dividing keeps the coefficients in
    /// their ring. Division by the zero polynomial leaves all.
    pub(crate) fn pseudo_remainder(&self, divisor: &Self) -> Self {
        let mut remainder = self.clone();
        let Some(degree) = divisor.degree() else { return remainder };
        let is_lead_negative = divisor.0[degree].sign() == Sign::Negative;
        let with_sign_of_lead = |number: Surd| if is_lead_negative { -number } else { number };
        let lead_size = with_sign_of_lead(divisor.0[degree].clone());
        // Each round multiplies by the size of the divisor's leading coefficient, and cancels the top term.
        while let Some(top) = remainder.degree().filter(|&top| top >= degree) {
            let zeros = std::iter::repeat_n(Surd::default(), top - degree);
            let quotient_term =
                Self::new(zeros.chain([with_sign_of_lead(remainder.0[top].clone())]));
            remainder.0.truncate(top);
            remainder = remainder.scaled_by(&lead_size)
                - quotient_term.times(&Self::new(divisor.0[..degree].iter().cloned()));
        }
        remainder
    }
}

impl<T: Ring> Ring for Polynomial<T> {
    fn from_f64(value: f64) -> Self {
        Self::new([T::from_f64(value)])
    }

    fn times(&self, other: &Self) -> Self {
        let (count, other_count) = (self.0.len(), other.0.len());
        let powers = if count == 0 || other_count == 0 { 0 } else { count + other_count - 1 };
        Self::new((0..powers).filter_map(|power| {
            let splits = (power + 1).saturating_sub(other_count)..count.min(power + 1);
            splits.map(|i| self.0[i].times(&other.0[power - i])).reduce(Add::add)
        }))
    }
}

impl<T: Ring> Add for Polynomial<T> {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        let (long, short) =
            if self.0.len() >= other.0.len() { (self, other) } else { (other, self) };
        let mut short = short.0.into_iter();
        Self::new(long.0.into_iter().map(|term| match short.next() {
            Some(more) => term + more,
            None => term,
        }))
    }
}

impl<T: Ring> Sub for Polynomial<T> {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        self + -other
    }
}

impl<T: Ring> Mul for Polynomial<T> {
    type Output = Self;

    fn mul(self, other: Self) -> Self {
        self.times(&other)
    }
}

impl<T: Ring> Neg for Polynomial<T> {
    type Output = Self;

    fn neg(self) -> Self {
        Self::new(self.0.into_iter().map(Neg::neg))
    }
}
