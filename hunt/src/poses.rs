//! What real work does to coordinates. Each pose keeps some ties, and leaves the others a few roundings off.

use std::f64::consts::TAU;

use fastrand::Rng;

use crate::scene::Vertex;

/// Moves each vertex of a scene.
type Move = Box<dyn FnMut(Vertex) -> Vertex>;
type Pose = fn(&mut Rng) -> Move;

pub(crate) const POSES: [(&str, Pose); 10] = [
    ("as drawn", |_| Box::new(|vertex| vertex)),
    ("in decimals", decimal),
    ("turned", |rng| Box::new(turn(TAU * rng.f64()))),
    ("on a map", on_a_map),
    ("shaken", shaken),
    ("in millimetres", in_millimetres),
    ("there and back", there_and_back),
    ("barely turned", barely_turned),
    ("squashed", squashed),
    ("at an extreme scale", at_extreme_scale),
];

fn turn(angle: f64) -> impl Fn(Vertex) -> Vertex {
    let (sin, cos) = angle.sin_cos();
    move |[x, y]| [cos * x - sin * y, sin * x + cos * y]
}

fn decimal(rng: &mut Rng) -> Move {
    let (unit, offset) =
        (rng.choice([0.1, 0.3, 0.01]).unwrap(), rng.choice([0.0, 1000.7]).unwrap());
    Box::new(move |vertex| vertex.map(|value| offset + value * unit))
}

fn on_a_map(rng: &mut Rng) -> Move {
    let turned = turn(TAU * rng.f64());
    Box::new(move |vertex| {
        let [x, y] = turned(vertex);
        [385_000.0 + x, 6_672_000.0 + y]
    })
}

/// Each copy of a vertex goes its own way, by up to a few or a few hundred steps of `f64`.
fn shaken(rng: &mut Rng) -> Move {
    let (mut rng, most) = (rng.fork(), rng.choice([1, 1, 3, 300]).unwrap());
    let offset = rng.choice([1000.0, 1e7]).unwrap();
    Box::new(move |vertex| {
        vertex.map(|value| {
            f64::from_bits((offset + value).to_bits().wrapping_add_signed(rng.i64(-most..=most)))
        })
    })
}

fn in_millimetres(rng: &mut Rng) -> Move {
    let mut placed = on_a_map(rng);
    Box::new(move |vertex| placed(vertex).map(|value| (value * 1000.0).round() / 1000.0))
}

/// Some vertices have been through another coordinate system. Those at zero come back as tiny numbers.
fn there_and_back(rng: &mut Rng) -> Move {
    let (angle, mut rng) = (TAU * rng.f64(), rng.fork());
    let (there, back) = (turn(angle), turn(-angle));
    Box::new(move |vertex| if rng.bool() { back(there(vertex)) } else { vertex })
}

/// Between a rounding and a visible turn, where filters begin to fail.
fn barely_turned(rng: &mut Rng) -> Move {
    let (turned, mut rng) = (turn(10f64.powf(-5.0 - 11.0 * rng.f64())), rng.fork());
    Box::new(move |vertex| if rng.u8(..4) > 0 { turned(vertex) } else { vertex })
}

/// All lines become nearly parallel.
fn squashed(rng: &mut Rng) -> Move {
    let (factor, turned) = (10f64.powi(-rng.i32(2..13)), turn(rng.choice([0.0, 0.7]).unwrap()));
    Box::new(move |[x, y]| turned([x, y * factor]))
}

fn at_extreme_scale(rng: &mut Rng) -> Move {
    let (scale, turned) =
        (rng.choice([1e-300, 1e-40, 1e44]).unwrap(), turn(rng.choice([0.0, 0.7]).unwrap()));
    Box::new(move |vertex| turned(vertex).map(|value| value * scale))
}
