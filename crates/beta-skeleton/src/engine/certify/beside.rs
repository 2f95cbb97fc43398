//! A generator just in front of a wall, which only a lune nearly at right angles to the wall gets past.
//!
//! ```text
//!                  o w
//!                  |
//!     span  -------v---------        The gap h may be far below the error of a position. So this works
//!                  h                 along and across the wall, and has the gap from an exact product.
//!     wall  ===p=======p=====
//!              |-y-|-y-|
//! ```
//!
//! If the generators are d apart, a lune that turns first touches the wall at y = √(βdh) from the foot.
//! Those two points cut much closer than the deepest ones do.

use fearless_simd::prelude::*;
use seg_predicates::Segment;

use super::cut::{Condition, generators, heights};
use crate::engine::kernel::{Lanes, Product, Real, Vec2, bounds, largest, local};
use crate::engine::search::{Domain, Frame};

/// Cuts off where a lune of this β is blocked by a wall near one side's generator.
#[inline(always)]
pub(crate) fn cut_beside_wall<S: Simd>(
    simd: S,
    domain: &mut Domain,
    frame: &Frame,
    beta: f64,
    (side, wall): (usize, Segment),
) {
    let (ends, way) = (frame.ends(wall), local(wall.end(), wall.start()));
    let (size, length, patch) = (largest(&ends), way.length(), &mut domain.patch);
    let [first, last] = domain.parts[side]
        .segment
        .ends()
        .map(|end| Product::Cross(wall, Segment::new(wall.start(), end)).rounded().over(length));
    let along = (way * 1.0.over(length)).spread(simd);
    for sign in [-1.0, 1.0] {
        let error = 4.0 * frame.error(patch.drift(), size);
        if patch.is_empty() || length <= 4.0 * error {
            return;
        }
        let t = Vec2::load(simd, patch.coordinates()).padded(patch.count(), patch.vertex(0));
        let gaps: Lanes<S> = [t.x, t.y][side] * (last - first) + first;
        let gap_error =
            bounds::position(first.abs().larger(last.abs())) + patch.drift() * (last - first).abs();

        let places = generators(simd, patch, frame);
        let (chord, feet) =
            (places[1 - side] - places[side], along.dot(places[side] - ends[0].spread(simd)));
        let chord = Vec2::new(along.dot(chord), along.cross(chord));
        let slides = ((gaps * chord.y).max(0.0) * beta).sqrt() + beta * error;
        let slides = (slides * sign).within(-feet + error, -feet + (length - error));

        let (near, far) = (Vec2::new(-slides, gaps), Vec2::new(-slides, gaps) + chord);
        let errors = [bounds::position(slides.abs().reduce_max()), gap_error];
        let conditions = [
            Condition::by_component([near, near + chord * beta], errors, error * beta),
            Condition::new([far, far - chord * beta], [2.0 * error, 2.0 * error * beta]),
        ];
        patch.clip(&heights(patch.count(), &conditions));
    }
}
