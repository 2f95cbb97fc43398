//! The strip, β = ∞, in floating point.
//!
//! Only a point's height along the way u from the generator v to the generator w matters. A connected set meets the
//! open strip exactly when it has a point beyond v, where (p − v)·u > 0, and a point short of w, where (p − w)·u < 0.
//! The two need not be the same point.
//!
//! ```text
//!              |       |
//!     o--------+-------+--o       blocks, however far away it is
//!              |       |
//!              v --u-> w
//! ```

use fearless_simd::prelude::*;
use seg_predicates::error_bound;

use crate::kernel::{Lanes, Real, Vec2, bounds};

/// How far each of eight things reaches into a strip.
pub(super) struct Penetration<S: Simd> {
    /// The depth times the strip's width, which is negative for a thing outside the strip.
    pub(super) depth: Lanes<S>,
    /// The error of `depth`.
    pub(super) error: Lanes<S>,
}

/// The strip between two generators.
pub(super) struct Strip {
    pub(super) generators: [Vec2; 2],
    /// The largest coordinate that went into the generators.
    pub(super) size: f64,
    /// How far off each generator is, apart from the rounding that `size` accounts for.
    pub(super) error: f64,
}

impl Strip {
    /// How far each of eight segments reaches into the strip.
    #[inline(always)]
    pub(super) fn penetration_of_segments<S: Simd>(
        &self,
        [starts, ends]: [Vec2<Lanes<S>>; 2],
    ) -> Penetration<S> {
        let simd = starts.x.simd;
        let [first, second] = [self.generators[0].spread(simd), self.generators[1].spread(simd)];
        let way = second - first;
        let beyond_first = (starts - first).dot(way).larger((ends - first).dot(way));
        let short_of_second = (second - starts).dot(way).larger((second - ends).dot(way));

        // Each height is the dot product of two ways. The way between the generators has only the error of their
        // coordinates, which keeps the bound tight for an obstacle that is far off.
        let rounding = error_bound!("strip: its direction", bounds::position(self.size));
        let way_error = starts.x.like(rounding + 2.0 * self.error);
        // The way from a generator to an end is at most twice the largest coordinate of either.
        //
        // No test needs this margin: `end_error` adds no more to the bound than `way_error` does, and a single dot
        // product needs less than half of what `bounds::product` allows.
        let size = starts.size().larger(ends.size()).larger(starts.x.like(self.size));
        let end_error = bounds::position(size) + self.error;
        let error = bounds::product([size * 2.0, end_error], [way.size(), way_error]);
        Penetration { depth: beyond_first.smaller(short_of_second), error }
    }

    /// How far each of eight boxes reaches into the strip, which is as far as the diagonal that runs most nearly along
    /// u does.
    #[inline(always)]
    pub(super) fn penetration_of_boxes<S: Simd>(
        &self,
        [low, high]: [Vec2<Lanes<S>>; 2],
    ) -> Penetration<S> {
        let way = self.generators[1] - self.generators[0];
        // That diagonal is exactly the extreme one for u as computed, and its error bound holds for all of the box.
        self.penetration_of_segments(if (way.x < 0.0) == (way.y < 0.0) {
            [low, high]
        } else {
            [Vec2::new(low.x, high.y), Vec2::new(high.x, low.y)]
        })
    }
}
