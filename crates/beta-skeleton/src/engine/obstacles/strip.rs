//! The strip, β = ∞, in floating point.
//!
//! Only a point's height along the way u from the generator v to the generator w matters. A connected set meets the
//! open strip just if it has a point beyond v, where (p − v)·u > 0, and a point short of w, where (p − w)·u < 0. The
//! two need not be the same point.
//!
//! ```text
//!              |       |
//!     o--------+-------+--o       blocks, however far away it is
//!              |       |
//!              v --u-> w
//! ```

use fearless_simd::prelude::*;

use crate::kernel::{Lanes, Real, Vec2, bounds};

/// How far something reaches into a strip, times the strip's width, and the error of that. It is negative outside.
pub(super) struct Reach<S: Simd> {
    pub(super) depth: Lanes<S>,
    pub(super) error: Lanes<S>,
}

pub(super) struct Strip {
    pub(super) generators: [Vec2; 2],
    /// The largest coordinate that went into the generators, and how far off they were before that.
    pub(super) size: f64,
    pub(super) error: f64,
}

impl Strip {
    /// The reach of each of eight segments.
    #[inline(always)]
    pub(super) fn reach_of_segments<S: Simd>(
        &self,
        [starts, ends]: [Vec2<Lanes<S>>; 2],
    ) -> Reach<S> {
        let simd = starts.x.simd;
        let [first, second] = [self.generators[0].spread(simd), self.generators[1].spread(simd)];
        let way = second - first;
        let beyond_first = (starts - first).dot(way).larger((ends - first).dot(way));
        let short_of_second = (second - starts).dot(way).larger((second - ends).dot(way));

        // Each is a dot product. The way to an end has the error of the larger coordinates, but the way between the
        // generators only has theirs, which matters for an obstacle that is far off.
        let size = starts.size().larger(ends.size()).larger(starts.x.like(self.size));
        let way_error = starts.x.like(bounds::position(self.size) + 2.0 * self.error);
        let error = bounds::product(
            [size * 2.0, bounds::position(size) + self.error],
            [way.size(), way_error],
        );
        Reach { depth: beyond_first.smaller(short_of_second), error }
    }

    /// The reach of each of eight boxes, which is that of the diagonal that runs most nearly along u.
    #[inline(always)]
    pub(super) fn reach_of_boxes<S: Simd>(&self, [low, high]: [Vec2<Lanes<S>>; 2]) -> Reach<S> {
        let way = self.generators[1] - self.generators[0];
        // That diagonal is exactly the extreme one for u as computed, and the error bound holds for every point of a box.
        self.reach_of_segments(if (way.x < 0.0) == (way.y < 0.0) {
            [low, high]
        } else {
            [Vec2::new(low.x, high.y), Vec2::new(high.x, low.y)]
        })
    }
}
