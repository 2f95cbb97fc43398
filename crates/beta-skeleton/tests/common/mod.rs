//! Seeded scenes on tiny integer grids, where ties are the rule.

use fastrand::Rng;
use seg_predicates::{Point, Rule, Shape, Site};

pub(crate) fn at(x: f64, y: f64) -> Point {
    Point::new(x, y).unwrap()
}

pub(crate) fn rule(beta: f64, shape: Shape) -> Rule {
    Rule::new(beta, shape).unwrap()
}

pub(crate) fn random_rule(rng: &mut Rng) -> Rule {
    let beta = rng
        .choice([1e-6, 0.125, 0.5, 0.8, 1.0, 1.0, 1.0, 1.25, 2.0, 2.0, 2.5, 5.0, 41.0, 1e6])
        .unwrap();
    let rule = rule(beta, if rng.u8(..3) == 0 { Shape::Circle } else { Shape::Lune });
    if rng.bool() { rule.open() } else { rule }
}

/// Points, segments, polylines, polygons, collections and empty sites, in a square of this side.
pub(crate) fn scene(rng: &mut Rng, count: usize, side: i32) -> Vec<Site> {
    (0..count).map(|_| site(rng, side)).collect()
}

fn site(rng: &mut Rng, side: i32) -> Site {
    let (x, y) = (rng.i32(0..side), rng.i32(0..side));
    let kind = rng.u8(..20);
    let mut near = || at(f64::from(x + rng.i32(0..3)), f64::from(y + rng.i32(0..3)));
    match kind {
        0..5 => near().into(),
        5..13 => Site::polyline([near(), near()]),
        13..15 => Site::polyline([near(), near(), near()]),
        15 => Site::polygon([[near(), near(), near(), near()]]),
        16..18 => Site::polygon([seg_predicates::Rect::new(near(), near()).corners()]),
        18 => [site(rng, side), site(rng, side)].into_iter().collect(),
        _ => Site::default(),
    }
}
