//! Seeded scenes and rules.

mod scenes;

use fastrand::Rng;
pub(crate) use scenes::{at, scene};
use seg_predicates::{Rule, Shape};

pub(crate) fn rule(beta: f64, shape: Shape) -> Rule {
    Rule::new(beta, shape).unwrap()
}

pub(crate) fn random_rule(rng: &mut Rng) -> Rule {
    match rng.u8(..14) {
        0 | 1 => Rule::visibility(),
        2 => Rule::strip(),
        3 => Rule::strip().open(),
        _ => rule_in_range(rng),
    }
}

/// One that a spectrum can start at.
pub(crate) fn rule_in_range(rng: &mut Rng) -> Rule {
    let beta = rng
        .choice([1e-6, 0.125, 0.5, 0.8, 1.0, 1.0, 1.0, 1.25, 2.0, 2.0, 2.5, 5.0, 41.0, 1e6])
        .unwrap();
    let rule = rule(beta, if rng.u8(..3) == 0 { Shape::Circle } else { Shape::Lune });
    if rng.bool() { rule.open() } else { rule }
}
