//! The line of sight, β = 0, in floating point.
//!
//! The neighbourhood is the open segment between the generators v and w, and no power is negative there. An obstacle pq
//! is proved to block if the line of each segment has the ends of the other strictly on opposite sides.
//!
//! ```text
//!             p
//!             |
//!      v -----+------- w
//!             |
//!             q
//! ```

use fearless_simd::prelude::*;
use seg_predicates::error_bound;

use crate::kernel::{Lanes, Real, Vec2, bounds};

/// Eight segments, as a line of sight meets them.
pub(super) struct Crossings<S: Simd> {
    /// A bit for each segment that is proved to cross the line of sight.
    pub(super) lanes: u64,
    /// How far each segment reaches to both sides of that line, times the distance between the generators.
    pub(super) overhang: Lanes<S>,
}

/// Which of eight segments are proved to cross between two generators. No coordinate that went into the generators is
/// above `generator_size`, and apart from that rounding each is off by `generator_error`.
#[inline(always)]
pub(super) fn crossings<S: Simd>(
    generators: [Vec2; 2],
    generator_size: f64,
    generator_error: f64,
    [starts, ends]: [Vec2<Lanes<S>>; 2],
) -> Crossings<S> {
    let simd = starts.x.simd;
    let generators = [generators[0].spread(simd), generators[1].spread(simd)];
    // Every way joins two of the four points, and at worst both are generators.
    let size = starts.size().larger(ends.size()).larger(starts.x.like(generator_size));
    let rounding = error_bound!("query: ways of a crossing", bounds::position(size));
    let delta = rounding + 2.0 * generator_error;

    let (generators_apart, _) = straddle([starts, ends], generators, delta);
    let (ends_apart, overhang) = straddle(generators, [starts, ends], delta);
    Crossings { lanes: generators_apart & ends_apart, overhang }
}

/// A bit for each lane in which two points are proved to lie on opposite sides of a line, and how far both reach from
/// the line, times the length from `from` to `to`. The way between any two of the four points is off by `delta`.
#[inline(always)]
fn straddle<S: Simd>(
    [from, to]: [Vec2<Lanes<S>>; 2],
    points: [Vec2<Lanes<S>>; 2],
    delta: Lanes<S>,
) -> (u64, Lanes<S>) {
    let direction = to - from;
    let ways = [points[0] - from, points[1] - from];
    let sides = [direction.cross(ways[0]), direction.cross(ways[1])];
    let overhang = sides[0].larger(sides[1]).smaller(-sides[0].smaller(sides[1]));
    // A cross product is a dot product with one factor turned, which is exact.
    let longer_way = ways[0].size().larger(ways[1].size());
    let error = error_bound!(
        "query: sides of a crossing",
        bounds::product([direction.size(), delta], [longer_way, delta])
    );
    (overhang.simd_gt(error).to_bitmask(), overhang)
}
