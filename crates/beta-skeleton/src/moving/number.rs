//! The two kinds of number in which times are found: the filter [`Double`], and the exact [`Constructible`].
//!
//! Whatever is computed with them gives an `Option`, which is `None` if the filter is in doubt. With exact numbers it
//! never is.

use seg_predicates::number::{Approx, Constructible, Double, Field, Sign};

/// A number's estimate is within a step of it, so this many tries find the nearest `f64`.
const TRIES_TO_ROUND: usize = 3;

pub(super) trait Number: Field {
    /// The sign, unless it is in doubt.
    fn known_sign(&self) -> Option<Sign>;

    /// An `f64` that is less than a step away, unless the number's error is larger.
    fn estimate(&self) -> f64;

    /// A value that the number is not below, and one that it is not above.
    fn bounds(&self) -> [f64; 2];

    /// A number that may stand for either of two numbers, whose order is in doubt.
    fn either(&self, other: &Self) -> Self;

    /// The nearest `f64`, or of two the one whose last bit is zero.
    fn nearest(&self) -> Option<f64> {
        if self.known_sign()? == Sign::Zero {
            return Some(0.0);
        }
        let mut guess = self.estimate();
        for _ in 0..TRIES_TO_ROUND {
            if !guess.is_finite() {
                return None;
            }
            let excess = self.clone() - Self::from_f64(guess);
            let side = excess.known_sign();
            let passes_halfway = |neighbour: f64| {
                let beyond = (excess.doubled() - Self::from_f64(neighbour - guess)).known_sign()?;
                let outwards = if neighbour > guess { Sign::Positive } else { Sign::Negative };
                Some(
                    beyond == outwards
                        || beyond == Sign::Zero && neighbour.to_bits().is_multiple_of(2),
                )
            };
            if side != Some(Sign::Negative) && passes_halfway(guess.next_up())? {
                guess = guess.next_up();
            } else if side != Some(Sign::Positive) && passes_halfway(guess.next_down())? {
                guess = guess.next_down();
            } else {
                return Some(guess + 0.0);
            }
        }
        None
    }
}

impl Number for Double {
    #[inline]
    fn known_sign(&self) -> Option<Sign> {
        self.approx().sign()
    }

    fn estimate(&self) -> f64 {
        self.approx().value()
    }

    fn bounds(&self) -> [f64; 2] {
        [self.approx().lower(), self.approx().upper()]
    }

    fn either(&self, other: &Self) -> Self {
        let [low, high] = (*other - *self).bounds();
        *self + Self::from(Approx::between(low.min(0.0), high.max(0.0)))
    }
}

impl Number for Constructible {
    fn known_sign(&self) -> Option<Sign> {
        Some(self.sign())
    }

    fn estimate(&self) -> f64 {
        self.to_f64()
    }

    fn bounds(&self) -> [f64; 2] {
        let estimate = self.to_f64();
        [estimate.next_down(), estimate.next_up()]
    }

    fn either(&self, _: &Self) -> Self {
        unreachable!("the order of exact numbers is never in doubt")
    }
}
