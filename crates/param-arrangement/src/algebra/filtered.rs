//! Exact polynomials beside their images in floating point.

use seg_predicates::number::{Approx, Dyadic, Ring, Sign, Surd};
use smallvec::SmallVec;

use super::Polynomial;

/// An exact polynomial beside its image in the filter.
#[derive(Clone, Debug)]
pub(crate) struct Filtered {
    pub(crate) exact: Polynomial<Surd>,
    pub(crate) approx: Polynomial<Approx>,
}

/// The filter's image of `factor` · 2^`power`, for a factor below 16 in size.
fn times_power_of_two(factor: Approx, power: i64) -> Approx {
    let power_of_two = |power: i64| f64::from_bits(((1023 + power) as u64) << 52);
    match power {
        ..-960 => Approx::new(0.0, power_of_two(-950)),
        961.. => Approx::UNKNOWN,
        // No digit of the value is lost in this range. The error might lose some, and so is rounded up.
        _ if factor.error() == 0.0 => Approx::from_f64(factor.value() * power_of_two(power)),
        _ => Approx::new(
            factor.value() * power_of_two(power),
            (factor.error() * power_of_two(power)).next_up(),
        ),
    }
}

/// Images of some numbers in the filter, each divided by the one power of two that brings the largest near 1. That
/// power's exponent comes with them.
pub(crate) fn approximate_together(numbers: &[Surd]) -> (SmallVec<[Approx; 6]>, i64) {
    let split: SmallVec<[_; 6]> = numbers.iter().map(Surd::factor_and_power).collect();
    let largest = split.iter().flatten().map(|&(_, power)| power).max().unwrap_or(0);
    let image = |number| match number {
        Some((factor, power)) => times_power_of_two(factor, power - largest),
        None => Approx::from_f64(0.0),
    };
    (split.into_iter().map(image).collect(), largest)
}

impl Filtered {
    pub(crate) fn new(exact: Polynomial<Surd>) -> Self {
        let terms = &exact.coefficients()[..exact.degree().map_or(0, |degree| degree + 1)];
        let image = |term: &Surd| match term.factor_and_power() {
            Some((factor, power)) => times_power_of_two(factor, power),
            None => Approx::from_f64(0.0),
        };
        let approx = Polynomial::new(terms.iter().map(image));
        Self { exact: exact.truncated(approx.coefficients().len()), approx }
    }

    /// A positive multiple whose coefficients are of a size that the filter can hold.
    pub(crate) fn for_signs(exact: &Polynomial<Surd>) -> Self {
        let terms = &exact.coefficients()[..exact.degree().map_or(0, |degree| degree + 1)];
        let (images, power) = approximate_together(terms);
        Self {
            exact: Polynomial::new(terms.iter().map(|term| term.scaled(-power))),
            approx: Polynomial::new(images),
        }
    }

    pub(crate) fn negated(self) -> Self {
        Self { exact: -self.exact, approx: -self.approx }
    }

    pub(crate) fn sign_at(&self, x: &Dyadic) -> Sign {
        let filtered = self.approx.at(&x.approx()).sign();
        filtered.unwrap_or_else(|| self.exact.at(&x.clone().into()).sign())
    }
}
