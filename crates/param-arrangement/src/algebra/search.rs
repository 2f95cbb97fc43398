//! Finding plain numbers near an exact one that can only be compared.

use std::cmp::Ordering;

use seg_predicates::number::{Approx, Dyadic, Ring};

/// The dyadic number with the fewest digits strictly between two numbers 0 ≤ a < b ≤ 1. Each
/// closure compares its number with the argument.
pub(crate) fn simplest_between(
    a: impl Fn(&Dyadic) -> Ordering,
    b: impl Fn(&Dyadic) -> Ordering,
) -> Dyadic {
    let (mut low, mut high) = (Dyadic::from(0), Dyadic::from(1));
    loop {
        let middle = low.midpoint(&high);
        if a(&middle).is_ge() {
            low = middle;
        } else if b(&middle).is_le() {
            high = middle;
        } else {
            return middle;
        }
    }
}

/// The finite `f64` nearest to a number, and whether it equals it. `compare` compares the number
/// with its argument.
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
