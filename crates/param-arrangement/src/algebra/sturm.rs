//! Signed remainder sequences, which count roots without finding them.

use seg_predicates::number::{Dyadic, Sign, Surd};

use super::{Filtered, Polynomial};

/// The polynomials f and g, and then each negated remainder of the two before, down to their greatest common divisor.
///
/// By Sturm's theorem, the sequence's sign changes at a, less those at b, count the jumps of g/f from −∞ to
/// +∞ between a and b, less the jumps the other way.
pub(super) struct Remainders(Vec<Filtered>);

impl Remainders {
    pub(super) fn new(f: &Filtered, g: &Polynomial<Surd>) -> Self {
        let mut terms = vec![f.clone()];
        let mut next = g.clone();
        while !next.is_zero() {
            let rest = terms[terms.len() - 1].exact.pseudo_remainder(&next);
            terms.push(Filtered::for_signs(&next));
            next = -rest;
        }
        Self(terms)
    }

    /// How often the sign changes along the sequence at x, where zeros are passed over.
    pub(super) fn sign_changes(&self, x: &Dyadic) -> i32 {
        let mut changes = 0;
        let mut last = Sign::Zero;
        for sign in self.0.iter().map(|term| term.sign_at(x)).filter(|&sign| sign != Sign::Zero) {
            if sign == -last {
                changes += 1;
            }
            last = sign;
        }
        changes
    }
}
