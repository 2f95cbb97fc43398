//! Seeded conics with every kind of degeneracy.

use fastrand::Rng;
use param_arrangement::{Conic, Dyadic, Ring, Surd};

fn line(rng: &mut Rng) -> Conic {
    let slope = match rng.u8(..8) {
        0 => Surd::sqrt(2.into()).unwrap(),
        _ => rng.i64(-2..=2).into(),
    };
    let through = |rng: &mut Rng, axis: Conic| {
        Conic::from(6) * axis - Conic::from(rng.choice([0, 2, 3, 4, 6]).unwrap())
    };
    Conic::from(slope) * through(rng, Conic::x())
        + Conic::from(rng.i64(-1..=1)) * through(rng, Conic::y())
}

/// Conics made from a few lines, so that they often coincide, touch, split and share points.
pub(crate) fn conics(rng: &mut Rng, count: usize) -> Vec<Conic> {
    let lines = [(); 4].map(|()| line(rng));
    let conic = |_| {
        let [a, b, c] = [(); 3].map(|()| rng.choice(&lines).unwrap().clone());
        match rng.u8(..7) {
            0 => a,
            1 => a * b,
            2 => a.squared() + b.squared(),
            3 => a.squared() + b.squared() - Conic::from(rng.i64(1..9)),
            4 => a * b - Conic::from(rng.i64(-2..3)),
            5 => a.squared() - c,
            _ => Conic::new([(); 6].map(|()| rng.i64(-4..=4))),
        }
    };
    (0..count).map(conic).collect()
}

pub(crate) fn sixteenths() -> impl Iterator<Item = Dyadic> {
    (0..=16).map(|step| Dyadic::from(step).scaled(-4))
}
