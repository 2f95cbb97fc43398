//! Seeded points at many scales, and the search for the nearest tie that a filter will answer.

use fastrand::Rng;
use seg_predicates::{Point, Site};

use crate::engine::tests::near_ties::last_and_next;
use crate::kernel::Vec2;

/// A square in which a test draws its points. It is tiny, ordinary or huge, and may be far from the origin.
#[derive(Clone, Copy)]
pub(super) struct Area {
    centre: Point,
    width: f64,
}

impl Area {
    pub(super) fn new(rng: &mut Rng) -> Self {
        let width = rng.choice([3e-20, 3e-3, 3.0, 3e3, 3e20]).unwrap();
        let distance = width * rng.choice([0.0, 0.0, 1e3, 1e7]).unwrap();
        Self { centre: Point::clamped(distance, -0.7 * distance), width }
    }

    /// A vector of up to half the area's width in each component.
    pub(super) fn way(self, rng: &mut Rng) -> Vec2 {
        Vec2::new(rng.f64() - 0.5, rng.f64() - 0.5) * self.width
    }

    pub(super) fn point(self, rng: &mut Rng) -> Point {
        self.way(rng).place(self.centre)
    }
}

/// A site that keeps the index from scaling a tiny scene up.
pub(super) fn site_of_unit_size() -> Site {
    Point::clamped(1.0, 1.0).into()
}

/// A number at which a claim holds, and fails just beyond, if it holds at 0 and fails at 1.
pub(super) fn last_that_holds(claim: impl Fn(f64) -> bool) -> Option<f64> {
    last_and_next(claim).map(|[last, _]| last)
}
