//! The β at which to look for a better witness, given the β to which the best one is proved to last.
//!
//! If nothing is free at this *target*, it becomes the high end of the edge's bracket. So it is as far above the low
//! end as the precision allows, but never beyond a *round number*, which has at most three significant digits. No
//! bracket then has a round number strictly inside, and the skeleton at any round number can be read off.

use crate::Rule;

pub(super) struct Target {
    pub(super) beta: f64,
    /// Whether it has stopped at a round number. On a lattice, many edges vanish at exactly such a β.
    pub(super) is_round: bool,
}

impl Target {
    /// The target for a witness that lasts to `low`.
    #[inline]
    pub(super) fn above(low: f64, precision: f64) -> Self {
        // The two steps down keep the bracket's width within the precision, however one who checks it rounds.
        let widest = (low + low * precision).next_down().next_down().max(low.next_up());
        let round = next_round_number(low);
        Self { beta: widest.min(round).min(Rule::MAX_BETA), is_round: round <= widest }
    }
}

/// The least number of three significant digits that is above a β.
#[inline]
fn next_round_number(beta: f64) -> f64 {
    // Scale β to seven digits before the point, where the round numbers are the multiples of 1e4. Powers of ten up to
    // 1e22 are exact, so one division by the scale gives the `f64` that a decimal stands for.
    let mut scale = 1.0;
    while beta * scale < 1e6 {
        scale *= 10.0;
    }
    let nearest = f64::from((beta * scale * 1e-4 + 0.5) as u32) * 1e4;
    if nearest / scale > beta { nearest / scale } else { (nearest + 1e4) / scale }
}

#[cfg(test)]
mod tests {
    use super::{Target, next_round_number};

    #[test]
    fn round_numbers_are_those_that_decimals_stand_for() {
        let decimals =
            (-8..4).flat_map(|power| (100..1000).map(move |digits| format!("{digits}e{power}")));
        let numbers: Vec<f64> = decimals.map(|text| text.parse().unwrap()).collect();
        for pair in numbers.windows(2) {
            let (round, next) = (pair[0], pair[1]);
            for beta in [round, round.next_up(), round.midpoint(next), next.next_down()] {
                assert_eq!(next_round_number(beta), next, "after {beta:e}");
            }
        }
    }

    #[test]
    fn a_target_is_within_the_precision_however_that_is_checked() {
        let mut rng = fastrand::Rng::with_seed(0);
        for _ in 0..10_000 {
            let low = 10f64.powf(11.9 * rng.f64() - 6.0);
            let precision = rng.choice([crate::Spectrum::MIN_PRECISION, 1e-12, 1e-6]).unwrap();
            let high = Target::above(low, precision).beta;
            assert!(low < high && high - low <= precision * low, "{low:e} at {precision:e}");
            assert!(high <= low * (1.0 + precision), "{low:e} at {precision:e}");
        }
    }
}
