//! Finding plain numbers near an exact one that can only be compared.

use std::cmp::Ordering;

use seg_predicates::number::{Approx, Dyadic, Ring, Sign, Wide};

/// The precision, in bits, at which numbers are first looked at once floating point has failed.
pub(crate) const FIRST_BITS: u32 = 128;

/// The number with the fewest binary digits in a range that starts at or above zero, and is not empty.
pub(crate) fn simplest_in(low: f64, high: f64) -> f64 {
    if low <= 0.0 {
        return 0.0;
    }
    // Floats are in the order of their bits. Keep the leading bits that the two ends share, and the next bit of the
    // high end.
    let differing = (low.to_bits() - 1) ^ high.to_bits();
    let unused = differing.ilog2();
    f64::from_bits(high.to_bits() >> unused << unused)
}

/// A dyadic number with few digits, near the middle between two numbers 0 ≤ a < b.
///
/// The first argument has the two numbers' images in the filter, and `wide` gives them to any number of bits. The bits
/// are doubled until the numbers are told apart, which they must be in the end.
pub(crate) fn dyadic_between([a, b]: [Approx; 2], wide: impl Fn(u32) -> [Wide; 2]) -> Dyadic {
    let (low, high) = (a.upper(), b.lower());
    // No test needs this margin: the quarters only keep the result near the middle. The comparisons prove that it is
    // strictly between the two numbers.
    let quarter = (high - low) / 4.0;
    if low < low + quarter && low + quarter <= high - quarter && high - quarter < high {
        return Dyadic::from_f64(simplest_in(low + quarter, high - quarter));
    }
    let mut bits = FIRST_BITS;
    loop {
        let [a, b] = wide(bits);
        if let Some(width) = (b.middle().clone() - a.middle().clone()).magnitude() {
            // Rounding to an eighth of the width, or so, leaves few digits.
            let middle = a.middle().midpoint(b.middle()).rounded_down(width - 3);
            let as_wide = Wide::new(middle.clone(), bits);
            let gaps = [as_wide.clone() - a, b - as_wide];
            if gaps.iter().all(|gap| gap.sign() == Some(Sign::Positive)) {
                return middle;
            }
        }
        bits *= 2;
    }
}

/// The finite `f64` nearest to a number within `enclosure`, and whether it equals that number. `compare` gives the
/// order of the number and its argument.
pub(crate) fn nearest_f64(enclosure: Approx, compare: impl Fn(&Dyadic) -> Ordering) -> (f64, bool) {
    // Floats are searched by their rank, which takes 64 steps at most.
    let rank = |value: f64| {
        let size = i128::from(value.abs().min(f64::MAX).to_bits());
        if value < 0.0 { -size } else { size }
    };
    let float = |rank: i128| f64::from_bits(rank.unsigned_abs() as u64).copysign(rank as f64);
    let exact = |rank| Dyadic::from_f64(float(rank));
    let (mut low, mut high) = (rank(enclosure.lower()), rank(enclosure.upper()));
    while high - low > 1 {
        let middle = if low < 0 && high > 0 { 0 } else { (low + high) / 2 };
        match compare(&exact(middle)) {
            Ordering::Less => high = middle,
            Ordering::Equal => return (float(middle), true),
            Ordering::Greater => low = middle,
        }
    }
    let nearest = match compare(&exact(low).midpoint(&exact(high))) {
        Ordering::Less => low,
        Ordering::Equal if low % 2 == 0 => low,
        _ => high,
    };
    (float(nearest), compare(&exact(nearest)).is_eq())
}
