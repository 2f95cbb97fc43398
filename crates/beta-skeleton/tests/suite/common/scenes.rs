//! Seeded scenes on tiny integer grids, where ties are the rule.

use fastrand::Rng;
use seg_predicates::{Point, Rect, Site};

pub(crate) fn at(x: f64, y: f64) -> Point {
    Point::new(x, y).unwrap()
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
        16..18 => Site::polygon([Rect::new(near(), near()).corners()]),
        18 => [site(rng, side), site(rng, side)].into_iter().collect(),
        _ => Site::default(),
    }
}
