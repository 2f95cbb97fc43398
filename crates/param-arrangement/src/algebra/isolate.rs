//! Finding the roots of a polynomial between 0 and 1.

use seg_predicates::number::{Approx, Dyadic, Ring, Sign, Surd};
use smallvec::SmallVec;

use super::sturm::Remainders;
use super::{Filtered, Polynomial, Real};

/// Descartes' bound on the roots in (0, 1), if the filter can tell it. A bound of 0 or 1 is the
/// exact count, and then neither 0 nor 1 is a root.
///
/// It counts the sign changes of (1 + s)ⁿ p(1 / (1 + s)), whose positive roots are those roots.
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
    let polynomial = Filtered::for_signs(polynomial);
    match descartes_bound(&polynomial.approx) {
        Some(0) => Vec::new(),
        Some(1) => vec![Real::root(polynomial, 0.into(), 1.into())],
        _ => bisect(polynomial),
    }
}

/// The exact stage: halve intervals until Sturm's count in each is at most one.
fn bisect(polynomial: Filtered) -> Vec<Real> {
    let sturm = Remainders::new(&polynomial, &polynomial.exact.derivative());
    if sturm.common_divisor().degree() > Some(0) {
        let divisor = sturm.common_divisor().clone().reduced();
        let square_free = polynomial.exact.pseudo_divide(&divisor).0.reduced();
        return bisect(Filtered::for_signs(&square_free));
    }
    let probe = |x: Dyadic| (sturm.sign_changes(&x), polynomial.sign_at(&x) == Sign::Zero, x);
    let mut roots = Vec::new();
    let mut waiting = vec![(probe(Dyadic::from_f64(0.0)), probe(Dyadic::from_f64(1.0)))];
    while let Some((low, high)) = waiting.pop() {
        let ((changes_low, low_is_root, _), (changes_high, high_is_root, _)) = (&low, &high);
        match changes_low - changes_high - i32::from(*high_is_root) {
            0 => {}
            1 if !low_is_root && !high_is_root => {
                roots.push(Real::root(polynomial.clone(), low.2, high.2));
            }
            _ => {
                let middle = probe(low.2.midpoint(&high.2));
                if let (_, true, x) = &middle {
                    roots.push(x.clone().into());
                }
                waiting.extend([(low, middle.clone()), (middle, high)]);
            }
        }
    }
    roots.sort();
    roots
}
