//! Finding the roots of a polynomial between 0 and 1.
//!
//! Descartes' rule of signs settles most polynomials in floating point. The others are cut at the roots of their
//! derivative, between which they are monotone (Rolle's theorem). That takes as few steps for two roots which nearly
//! coincide as for any others, where halving intervals would take a step for each bit that they share.
//!
//! ```text
//!            .-.         /     The signs at 0, at the two extrema and at 1 are − + 0 +.
//!           /   `.     .'      A change of sign between two of them holds one simple root,
//!     -----*------`-*-'-----   and a zero at an extremum is a multiple root.
//!         /
//! ```

use seg_predicates::number::{Approx, Dyadic, Sign, Surd};
use smallvec::SmallVec;

use super::{Filtered, Polynomial, Real};

/// Descartes' bound on the roots in (0, 1), if the filter can tell it. A bound of 0 or 1 is the
/// exact count, and then neither 0 nor 1 is a root.
///
/// The bound is the number of sign changes in the coefficients of (1 + s)ⁿ p(1 / (1 + s)). The positive roots of that
/// polynomial stand for the roots of p in (0, 1).
fn descartes_bound(polynomial: &Polynomial<Approx>) -> Option<usize> {
    let mut terms: SmallVec<[Approx; 5]> = polynomial.coefficients().into();
    for end in (1..terms.len()).rev() {
        for i in 1..=end {
            terms[i] = terms[i] + terms[i - 1];
        }
    }
    let signs = terms.iter().map(|term| term.sign().filter(|&sign| sign != Sign::Zero));
    let signs: SmallVec<[Sign; 5]> = signs.collect::<Option<_>>()?;
    (!signs.is_empty()).then(|| signs.windows(2).filter(|pair| pair[0] != pair[1]).count())
}

/// False only if the polynomial is proved to have no root in [0, 1].
pub(crate) fn may_have_root(polynomial: &Polynomial<Approx>) -> bool {
    descartes_bound(polynomial) != Some(0)
}

/// The distinct roots strictly between 0 and 1, in order. The zero polynomial gives none.
pub(crate) fn roots_in_unit_interval(polynomial: &Polynomial<Surd>) -> Vec<Real> {
    if polynomial.degree().unwrap_or(0) == 0 {
        return Vec::new();
    }
    let mut polynomial = Filtered::for_signs(polynomial);
    let mut bound = descartes_bound(&polynomial.approx);
    if bound.is_none() {
        // A root at 0 or 1 makes a coefficient zero, which the filter cannot tell.
        polynomial = Filtered::for_signs(&polynomial.exact.without_roots_at_ends());
        bound = descartes_bound(&polynomial.approx);
    }
    match bound {
        Some(0) => Vec::new(),
        Some(1) => vec![Real::root(polynomial, 0.into(), 1.into())],
        _ => roots_between_extrema(&polynomial),
    }
}

/// The roots in (0, 1). Each is either a root of the derivative too, or lies between two consecutive roots of the
/// derivative where the polynomial has opposite signs.
fn roots_between_extrema(polynomial: &Filtered) -> Vec<Real> {
    let mut stops = vec![Real::from(Dyadic::from(0))];
    stops.extend(roots_in_unit_interval(&polynomial.exact.derivative()));
    stops.push(Dyadic::from(1).into());
    let signs: Vec<Sign> = stops.iter().map(|x| x.sign_of_filtered(polynomial)).collect();
    let dyadic_near = |stop: usize| match stop {
        0 => Dyadic::from(0),
        _ => stops[stop].nearby_with_sign(&stops[stop - 1], polynomial, signs[stop]),
    };
    let mut roots = Vec::new();
    for stop in 1..stops.len() {
        if signs[stop - 1] * signs[stop] == Sign::Negative {
            roots.push(Real::root(polynomial.clone(), dyadic_near(stop - 1), dyadic_near(stop)));
        } else if signs[stop] == Sign::Zero && stop + 1 < stops.len() {
            roots.push(stops[stop].clone());
        }
    }
    roots
}
