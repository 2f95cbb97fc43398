//! One step of an ascent: the point of a patch where the lowest of a few planes is highest.
//!
//! This is a linear programme in (t1, t2) and the height. The lowest of the planes is a concave roof over the patch,
//! and two planes meet in a *crease*. The top of the roof is over a vertex of the patch, or where a crease crosses a
//! side, or where three planes meet. There are at most three planes, so all those points are simply tried.
//!
//! The result only says which generators to test next, and so needs no error bound.

use crate::engine::domain::Patch;
use crate::kernel::{Real, Vec2, along};

/// A plane over the square of (t1, t2). It says, to first order, how long generators last against one blocker.
#[derive(Clone, Copy, Debug)]
pub(super) struct Plane {
    /// The point at which the plane has `height`.
    pub(super) base: Vec2,
    pub(super) height: f64,
    pub(super) slope: Vec2,
}

impl Plane {
    #[inline]
    fn height_at(&self, t: Vec2) -> f64 {
        self.height + self.slope.dot(t - self.base)
    }

    /// The point of a segment over which this plane meets another, if there is one.
    #[inline]
    fn meeting(&self, other: &Self, ends: [Vec2; 2]) -> Option<Vec2> {
        let [start_gap, end_gap] = ends.map(|t| self.height_at(t) - other.height_at(t));
        if (start_gap < 0.0) == (end_gap < 0.0) {
            return None;
        }
        Some(along(ends, start_gap / (start_gap - end_gap)))
    }
}

/// A point of the square, and the height of the lowest plane there.
pub(super) struct Top {
    pub(super) t: Vec2,
    pub(super) height: f64,
}

/// The point of a patch where the lowest of some planes is highest.
pub(super) fn highest(patch: &Patch, planes: &[Plane]) -> Top {
    let mut top = Top { t: patch.centre(), height: f64::NEG_INFINITY };
    let mut consider = |t: Vec2| {
        let height =
            planes.iter().fold(f64::INFINITY, |lowest, plane| plane.height_at(t).smaller(lowest));
        if height > top.height {
            top = Top { t, height };
        }
    };
    for vertex in patch.vertices() {
        consider(vertex);
    }
    for (first_position, first) in planes.iter().enumerate() {
        for (second_position, second) in planes[..first_position].iter().enumerate() {
            // The crease of these two planes enters the patch at one side, and leaves it at another.
            let mut crease = [Vec2::ZERO; 2];
            let mut crossings = 0;
            for side in patch.sides() {
                if let Some(crossing) = first.meeting(second, side.map(|end| patch.vertex(end))) {
                    consider(crossing);
                    crease[crossings % 2] = crossing;
                    crossings += 1;
                }
            }
            if crossings < 2 {
                continue;
            }
            for third in &planes[..second_position] {
                if let Some(corner) = first.meeting(third, crease) {
                    consider(corner);
                }
            }
        }
    }
    top
}
