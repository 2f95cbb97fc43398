//! The filter number against the exact one, and the exact ones against the hardware.

use fastrand::Rng;
use seg_predicates::number::{Approx, Constructible, Double, Dyadic, Field, Ring, Sign, Surd};

/// Any finite float, with small integers, near neighbours of one and subnormals common.
fn float(rng: &mut Rng) -> f64 {
    let size = match rng.u8(..5) {
        0 => f64::from(rng.u8(..4)),
        1 => f64::from_bits(1f64.to_bits() + rng.u64(..4)),
        2 => f64::from_bits(rng.u64(..1 << 54)),
        3 => rng.f64(),
        _ => f64::from_bits(rng.u64(..f64::INFINITY.to_bits())),
    };
    if rng.bool() { size } else { -size }
}

fn exact(value: f64) -> Dyadic {
    Dyadic::from_f64(value)
}

#[test]
fn dyadic_results_round_as_the_hardware_does() {
    let mut rng = Rng::with_seed(1);
    for _ in 0..100_000 {
        let (a, b) = (float(&mut rng), float(&mut rng));
        assert_eq!((exact(a) + exact(b)).to_f64(), a + b, "{a:e} + {b:e}");
        assert_eq!((exact(a) * exact(b)).to_f64(), a * b, "{a:e} * {b:e}");
        assert_eq!(exact(a).sqrt_of_quotient_to_f64(&exact(1.0)), a.abs().sqrt(), "√{a:e}");
        assert_eq!(exact(a).partial_cmp(&exact(b)), a.partial_cmp(&b));
        if b != 0.0 {
            let (quotient, is_exact) = exact(a).quotient_to_f64(&exact(b));
            assert_eq!(quotient, a / b, "{a:e} / {b:e}");
            assert_eq!(is_exact, quotient.is_finite() && exact(quotient) * exact(b) == exact(a));
        }
    }
}

fn expression(rng: &mut Rng, depth: u32) -> (Approx, Dyadic) {
    if depth == 0 {
        let value = float(rng);
        return (Approx::from_f64(value), exact(value));
    }
    let ((a, x), (b, y)) = (expression(rng, depth - 1), expression(rng, depth - 1));
    match rng.u8(..3) {
        0 => (a + b, x + y),
        1 => (a - b, x - y),
        _ => (a * b, x * y),
    }
}

/// Whether a number is within the filter's bounds. `compare(bound)` gives the sign of the number less the bound.
fn encloses(approx: Approx, compare: impl Fn(Dyadic) -> Sign) -> bool {
    let (low, high) = (approx.lower(), approx.upper());
    (low == f64::NEG_INFINITY || compare(exact(low)) != Sign::Negative)
        && (high == f64::INFINITY || compare(exact(high)) != Sign::Positive)
}

#[test]
fn the_filter_encloses_the_exact_value_through_underflow_and_overflow() {
    let mut rng = Rng::with_seed(2);
    let mut answered = 0;
    for round in 0..100_000 {
        let ((a, x), (b, y)) = (expression(&mut rng, round % 4), expression(&mut rng, round % 3));
        assert!(encloses(a, |bound| (x.clone() - bound).sign()), "{a:?} {x:?}");
        assert!(encloses(x.approx(), |bound| (x.clone() - bound).sign()));
        assert!(encloses(a / b, |bound| (x.clone() - bound.times(&y)).sign() * y.sign()));
        if let Some(root) = Surd::sqrt(x.clone()) {
            assert!(encloses(a.sqrt(), |bound| (root.clone() - bound.into()).sign()), "{a:?}");
        }
        if let Some(sign) = a.sign() {
            assert_eq!(sign, x.sign());
            answered += 1;
        }
    }
    assert!(answered > 70_000, "the filter answered only {answered} times");
}

#[test]
fn surds_tell_apart_what_floats_cannot() {
    // The powers of √2 − 1 are positive and tiny, while both their parts are huge.
    let root = Surd::sqrt(2.into()).unwrap();
    let (small, large) = (root.clone() - 1.into(), root + 1.into());
    let (mut power, mut inverse) = (Surd::from(1), Surd::from(1));
    for _ in 0..100 {
        (power, inverse) = (power.times(&small), inverse.times(&large));
        assert_eq!(power.sign(), Sign::Positive);
        assert!((power.times(&inverse) - 1.into()).is_zero());
    }
    assert_eq!(power.approx().sign(), None);
    assert!((Surd::sqrt(exact(0.5625)).unwrap() - Surd::from_f64(0.75)).is_zero());
    assert!(Surd::sqrt((-1).into()).is_none());
}

#[test]
fn nested_roots_cancel_exactly_and_not_when_nudged() {
    let mut rng = Rng::with_seed(3);
    let number = Constructible::from_f64;
    for _ in 0..300 {
        let [a, b, c] = [(); 3].map(|()| (rng.f64() + 0.5) * 2f64.powi(rng.i32(-40..40)));
        // (√a + √b)/c against √(a + b + 2√(ab))/c.
        let left = |a: f64| (number(a).sqrt() + number(b).sqrt()) / number(c);
        let right =
            (number(a) + number(b) + (number(a) * number(b)).sqrt().doubled()).sqrt() / number(c);
        let signs = [a.next_down(), a, a.next_up()].map(|a| (left(a) - right.clone()).sign());
        assert_eq!(signs, [Sign::Negative, Sign::Zero, Sign::Positive]);
        assert_eq!((left(a) - right.clone() + number(1e-300)).to_f64(), 1e-300);
        assert_eq!((left(a) - right).sqrt().sign(), Sign::Zero);
        assert_eq!(number(a).sqrt().squared().to_f64(), a);
    }
}

#[test]
fn the_second_filter_encloses_what_has_quotients_and_roots() {
    fn formula<T: Field>(values: [f64; 5]) -> T {
        let [a, b, c, d, e] = values.map(T::from_f64);
        (a.squared() + b.squared()).sqrt() / (c.squared() + T::from_f64(1e-300)) - d.times(&e)
    }
    let mut rng = Rng::with_seed(9);
    let mut signs_found = 0;
    for round in 0..6000 {
        let mut values = [(); 5].map(|()| if round % 2 == 0 { rng.f64() } else { float(&mut rng) });
        // All but the rounding of the quotient cancels.
        if round % 4 == 0 {
            (values[3], values[4]) = (values[0].hypot(values[1]) / values[2].powi(2), 1.0);
        }
        let (found, wanted) =
            (formula::<Double>(values).approx(), formula::<Constructible>(values));
        for (bound, beyond) in [(found.lower(), Sign::Negative), (found.upper(), Sign::Positive)] {
            assert!(
                bound.is_infinite()
                    || (wanted.clone() - Constructible::from_f64(bound)).sign() != beyond,
                "{values:?}"
            );
        }
        signs_found += usize::from(round % 4 == 0 && found.sign().is_some());
    }
    assert!(signs_found > 1400, "{signs_found}");
}
