//! Exact polynomials beside their images in floating point.
//!
//! The *image* of an exact number is an [`Approx`] that encloses it. Exact coefficients can be far beyond the range of
//! `f64`. So each is first split into a factor near 1 and a power of two, and the power is applied last. Where only
//! signs matter, a common power is divided out.

use seg_predicates::error_bound;
use seg_predicates::number::{Approx, Dyadic, Ring, Sign, Surd};
use smallvec::SmallVec;

use super::Polynomial;

/// The greatest size of an exponent that is applied in floating point. It leaves 62 binary places to either end of the
/// normal range, which hold a factor and its error.
const GREATEST_POWER: i64 = 960;

/// The exponent of a bound on numbers whose power is below that range. Such a number is below 16 · 2⁻⁹⁶¹ = 2⁻⁹⁵⁷.
const TINY_POWER: i64 = -950;

/// An exact polynomial beside its image in the filter.
#[derive(Clone, Debug)]
pub(crate) struct Filtered {
    pub(crate) exact: Polynomial<Surd>,
    pub(crate) approx: Polynomial<Approx>,
}

/// The filter's image of `factor` · 2^`power`, for a factor below 16 in size.
fn times_power_of_two(factor: Approx, power: i64) -> Approx {
    let power_of_two = |power: i64| f64::from_bits(((1023 + power) as u64) << 52);
    if power < -GREATEST_POWER {
        return Approx::new(
            0.0,
            error_bound!("coefficient below the range of f64", power_of_two(TINY_POWER)),
        );
    }
    if power > GREATEST_POWER {
        return Approx::UNKNOWN;
    }
    // In this range, a product with a power of two loses no digit.
    let value = factor.value() * power_of_two(power);
    if factor.error() == 0.0 {
        return Approx::from_f64(value);
    }
    let error = error_bound!("error of a scaled coefficient", factor.error() * power_of_two(power));
    // No test needs this margin: the step up would make up for an underflow. But an error that is not zero is at least
    // a rounding of the factor, which is above 2⁻⁶², and so the product is a normal number.
    Approx::new(value, error.next_up())
}

/// The images of some numbers, each divided by the one power of two that brings the largest near 1, and the exponent of
/// that power.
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
    /// The polynomial without its leading zeros, beside its image.
    pub(crate) fn new(exact: Polynomial<Surd>) -> Self {
        let terms = &exact.coefficients()[..exact.degree().map_or(0, |degree| degree + 1)];
        let image = |term: &Surd| match term.factor_and_power() {
            Some((factor, power)) => times_power_of_two(factor, power),
            None => Approx::from_f64(0.0),
        };
        let approx = Polynomial::new(terms.iter().map(image));
        Self { exact: exact.truncated(approx.coefficients().len()), approx }
    }

    /// A positive multiple of a polynomial, whose coefficients are of a size that the filter can hold.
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

    /// The exact sign of the polynomial at x.
    pub(crate) fn sign_at(&self, x: &Dyadic) -> Sign {
        let filtered = self.approx.at(&x.approx()).sign();
        filtered.unwrap_or_else(|| self.exact.at(&x.clone().into()).sign())
    }
}

#[cfg(test)]
mod tests {
    use fastrand::Rng;
    use seg_predicates::error_bound::assert_needed;

    use super::*;

    /// Whether a line has its exact sign within two steps of its root. Its coefficients have more digits than an `f64`.
    fn has_exact_sign_near_root(seed: u64) -> bool {
        let mut rng = Rng::with_seed(seed);
        let scale = rng.choice([-1500, -961, -958, -40, 0, 300, 958]).unwrap();
        let root_scale = rng.choice([-40, 0, 40]).unwrap();
        let mut long_number =
            || Dyadic::from_f64(1.0 + rng.f64()) * Dyadic::from_f64(1.0 + rng.f64());
        let slope = long_number().scaled(scale);
        let offset = long_number().scaled(scale + root_scale);

        let (root, _) = offset.quotient_to_f64(&slope);
        let x = Dyadic::from_f64(f64::from_bits(root.to_bits() + rng.u64(0..=4) - 2));
        let exact = (slope.times(&x) - offset.clone()).sign();
        let line = Polynomial::new([-offset, slope].map(Surd::from));
        Filtered::for_signs(&line).sign_at(&x) == exact && Filtered::new(line).sign_at(&x) == exact
    }

    #[test]
    fn signs_are_exact_at_every_scale() {
        assert_needed("coefficient below the range of f64", 4000, has_exact_sign_near_root);
        assert_needed("error of a scaled coefficient", 4000, has_exact_sign_near_root);
    }
}
