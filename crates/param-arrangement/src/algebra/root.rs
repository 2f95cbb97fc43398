//! One root of a polynomial, held by an interval that can be narrowed as far as a question needs.
//!
//! Floating point finds a root to about 50 bits, or to fewer if other roots crowd around it. To go further, the
//! polynomial is stretched exactly, so that the interval known so far becomes [0, 1]. There the other roots are far
//! away or plainly apart, and floating point gains as many bits again.
//!
//! Newton's method only guesses. An end of the interval moves only to a place where the filter proves the polynomial's
//! sign. So the steps and tolerances here steer, and none of them is an error bound. If a round does not halve the
//! interval, an exact bisection does.

use std::cmp::Ordering;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::sync::{Mutex, PoisonError};

use seg_predicates::number::{Approx, Dyadic, Ring, Sign, Surd};

use super::sturm::Remainders;
use super::{Filtered, Polynomial};

/// Newton's method gains a bit a step at worst, so more steps than this are better spent after stretching.
const NEWTON_STEPS: usize = 64;

/// Each try at proving an interval around Newton's answer is this many times as wide as the last.
const WIDENING: f64 = 16.0;

/// The origin of a stretched interval is a multiple of 2⁻⁸ of its unit. Then it has few digits, and the interval still
/// fills nearly all of [0, 1].
const ORIGIN_BITS: i64 = 8;

/// The label that the next root starts with.
static NEXT_LABEL: AtomicU64 = AtomicU64::new(0);

/// The only root, and a simple one, between `low` and `high`. The polynomial is negative at `low`
/// and positive at `high`.
pub(super) struct Root {
    pub(super) polynomial: Filtered,
    pub(super) low: Dyadic,
    pub(super) high: Dyadic,
    /// The narrowest closed interval around the root so far. It may be a single point.
    narrowest: Mutex<[Dyadic; 2]>,
    /// Two roots with one label are equal. Each root starts with a label that no other has.
    label: AtomicU64,
}

impl Root {
    /// The only root of a polynomial between `low` and `high`. The root must be simple, and neither end may be a root.
    pub(super) fn new(polynomial: Filtered, low: Dyadic, high: Dyadic) -> Self {
        let falls = polynomial.sign_at(&high) == Sign::Negative;
        let polynomial = if falls { polynomial.negated() } else { polynomial };
        let narrowest = Mutex::new([low.clone(), high.clone()]);
        Self { polynomial, low, high, narrowest, label: NEXT_LABEL.fetch_add(1, Relaxed).into() }
    }

    /// True if the two roots are one, or have been proved equal. False proves nothing.
    pub(super) fn is_known_to_equal(&self, other: &Self) -> bool {
        self.label.load(Relaxed) == other.label.load(Relaxed)
    }

    /// Takes note that two roots are equal. That is costly to prove, and where three curves meet it is asked again and
    /// again.
    pub(super) fn note_equal(&self, other: &Self) {
        let label = self.label.load(Relaxed).min(other.label.load(Relaxed));
        self.label.store(label, Relaxed);
        other.label.store(label, Relaxed);
    }

    /// Narrows a root in the unit interval as far as floating point can without stretching.
    pub(super) fn narrow_in_floating_point(&mut self) {
        let narrowest = self.narrowest.get_mut().unwrap_or_else(PoisonError::into_inner);
        let inner = [self.low.approx().upper(), self.high.approx().lower()];
        for (end, proved) in narrowest.iter_mut().zip(enclose(&self.polynomial.approx, inner)) {
            if let Some(proved) = proved {
                *end = Dyadic::from_f64(proved);
            }
        }
    }

    /// A closed interval around the root that is narrower than 2^−`bits`. Each round at least halves the interval.
    pub(super) fn interval(&self, bits: u32) -> [Dyadic; 2] {
        let mut narrowest = self.narrowest.lock().unwrap_or_else(PoisonError::into_inner);
        loop {
            let [low, high] = narrowest.clone();
            let width = high.clone() - low.clone();
            let Some(power) = width.magnitude().filter(|&power| power > -i64::from(bits)) else {
                return [low, high];
            };
            // A power of two for the unit, and an origin with few digits, keep the numbers short.
            let origin = low.rounded_down(power - ORIGIN_BITS);
            let unit = Dyadic::from(1).scaled(power);
            let stretched =
                self.polynomial.exact.substituted(&origin.clone().into(), &unit.clone().into());
            let place = |x: &Dyadic| (x.clone() - origin.clone()).scaled(-power).approx();
            let inner = [place(&low).upper(), place(&high).lower()];
            let proved = enclose(&Filtered::for_signs(&stretched).approx, inner);
            for (end, proved) in narrowest.iter_mut().zip(proved) {
                if let Some(proved) = proved {
                    *end = origin.clone() + Dyadic::from_f64(proved).scaled(power);
                }
            }
            if (narrowest[1].clone() - narrowest[0].clone()).doubled() > width {
                let middle = narrowest[0].midpoint(&narrowest[1]);
                match self.polynomial.sign_at(&middle) {
                    Sign::Negative => narrowest[0] = middle,
                    Sign::Zero => *narrowest = [middle.clone(), middle],
                    Sign::Positive => narrowest[1] = middle,
                }
            }
        }
    }

    /// The order of the root and a number.
    pub(super) fn compare(&self, other: &Dyadic) -> Ordering {
        if *other <= self.low {
            Ordering::Greater
        } else if *other >= self.high {
            Ordering::Less
        } else {
            (-self.polynomial.sign_at(other)).into()
        }
    }

    /// The exact sign of a polynomial g at the root.
    ///
    /// The root's polynomial f rises through it, so g/f jumps up there if g is positive, down if g
    /// is negative, and not at all if g is zero. Sturm's theorem counts that jump.
    pub(super) fn sign_of(&self, g: &Polynomial<Surd>) -> Sign {
        let remainders = Remainders::new(&self.polynomial, g);
        remainders.sign_changes(&self.low).cmp(&remainders.sign_changes(&self.high)).into()
    }
}

/// Within a range, a number where a polynomial is proved to be negative, and one where it is proved to be positive.
/// Both are as near as can be to where it rises through zero. Either is `None` if none is found.
fn enclose(polynomial: &Polynomial<Approx>, [low, high]: [f64; 2]) -> [Option<f64>; 2] {
    if low >= high {
        return [None; 2];
    }
    let (guess, slope) = newton(polynomial, [low, high]);
    let value = polynomial.at(&Approx::from_f64(guess));
    let least_step = (guess.abs() * f64::EPSILON).max(f64::MIN_POSITIVE);
    // No test needs this margin: the step only steers, since the sign at its end is proved.
    // Where the slope is nearly zero this overestimates, and the square root is nearer the truth.
    let noise = value.value().abs() + value.error();
    let first_step = (2.0 * noise / slope.abs()).min(noise.sqrt()).max(least_step);
    [(-1.0, Sign::Negative), (1.0, Sign::Positive)].map(|(direction, sign)| {
        let mut step = first_step;
        while step < high - low {
            let x = (guess + direction * step).clamp(low, high);
            if polynomial.at(&Approx::from_f64(x)).sign() == Some(sign) {
                return Some(x);
            }
            step *= WIDENING;
        }
        None
    })
}

/// About where a polynomial rises through zero in a range, and its slope there. This is Newton's method, with a
/// halving in place of any step that would leave the range. The result only steers.
fn newton(polynomial: &Polynomial<Approx>, [mut low, mut high]: [f64; 2]) -> (f64, f64) {
    let mut x = low.midpoint(high);
    let mut slope = 0.0;
    for _ in 0..NEWTON_STEPS {
        let mut value = 0.0;
        slope = 0.0;
        for coefficient in polynomial.coefficients().iter().rev() {
            slope = slope * x + value;
            value = value * x + coefficient.value();
        }
        if value < 0.0 {
            low = x;
        } else {
            high = x;
        }
        let next = x - value / slope;
        if (next - x).abs() <= x.abs() * f64::EPSILON {
            break;
        }
        x = if low <= next && next <= high { next } else { low.midpoint(high) };
    }
    (x, slope)
}
