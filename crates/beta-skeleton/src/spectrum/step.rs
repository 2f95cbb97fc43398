//! One step of an ascent: a linear programme in two variables. This only steers.

use crate::engine::domain::Patch;
use crate::kernel::{Real, Vec2, along};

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
        self.height + self.slope.dot(t - self.at)
    }
}

/// The point of the patch where the lowest of the planes is highest, and its height there. That is a
/// vertex, or where two planes meet over a side, or where three meet.
pub(super) fn highest(patch: &Patch, planes: &[Plane]) -> (Vec2, f64) {
    let mut best = (patch.centre(), f64::NEG_INFINITY);
    let mut consider = |t: Vec2| {
        let height = planes.iter().fold(f64::INFINITY, |least, plane| plane.over(t).smaller(least));
        if height > best.1 {
            best = (t, height);
        }
    };
    patch.vertices().for_each(&mut consider);
    for (index, first) in planes.iter().enumerate() {
        for (other, second) in planes[..index].iter().enumerate() {
            let gap = |t: Vec2| first.over(t) - second.over(t);
            let mut crease = [Vec2::ZERO; 2];
            let mut found = 0;
            for side in patch.sides() {
                let ends = side.map(|end| patch.vertex(end));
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
