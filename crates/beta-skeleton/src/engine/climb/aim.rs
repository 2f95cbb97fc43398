//! Where to look next for a witness that lasts longer. This only steers.

use super::patch::Patch;
use crate::engine::plane::{Vec2, along};

/// How long a witness at (t1, t2) lasts against one blocker, to first order.
#[derive(Clone, Copy, Debug)]
pub(super) struct Plane {
    pub(super) at: Vec2,
    pub(super) height: f64,
    pub(super) slope: Vec2,
}

impl Plane {
    #[inline]
    fn over(&self, t: Vec2) -> f64 {
        self.height + self.slope.dot(&(t - self.at))
    }
}

/// The point of the patch where the lowest of the planes is highest, and its height there. That is a
/// vertex, or where two planes meet over a side, or where three meet.
pub(super) fn summit(patch: &Patch, planes: &[Plane]) -> (Vec2, f64) {
    let vertices = patch.vertices();
    let mut best = (patch.centre(), f64::NEG_INFINITY);
    let mut consider = |t: Vec2| {
        let lower = |least: f64, plane: &Plane| {
            Some(plane.over(t)).filter(|&own| own < least).unwrap_or(least)
        };
        let height = planes.iter().fold(f64::INFINITY, lower);
        if height > best.1 {
            best = (t, height);
        }
    };
    vertices.iter().copied().for_each(&mut consider);
    for (index, first) in planes.iter().enumerate() {
        for (other, second) in planes[..index].iter().enumerate() {
            let gap = |t: Vec2| first.over(t) - second.over(t);
            let mut crease = [Vec2::zeros(); 2];
            let mut found = 0;
            for side in patch.sides() {
                let ends = side.map(|end| vertices[end]);
                let [from, to] = ends.map(gap);
                if (from < 0.0) != (to < 0.0) {
                    crease[found % 2] = along(ends, from / (from - to));
                    consider(crease[found % 2]);
                    found += 1;
                }
            }
            for third in planes[..other].iter().filter(|_| found >= 2) {
                let [from, to] = crease.map(|t| first.over(t) - third.over(t));
                if (from < 0.0) != (to < 0.0) {
                    consider(along(crease, from / (from - to)));
                }
            }
        }
    }
    best
}
