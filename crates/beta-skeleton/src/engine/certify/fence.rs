//! Fences: two lines that mark off what lies strictly between two hulls.
//!
//! An obstacle blocks a line of sight only between its two generators. A hull's *fence* is a directed line that has the
//! hull on or behind it, on its left, and the other hull strictly *ahead*, on its right.
//!
//! ```text
//!          fence ^                 \ fence
//!      .----.    |                  \
//!      | v - - - | - - - x - - - - - w        x is ahead of both fences
//!      '----'    |                    \
//!                |                     v
//! ```
//!
//! Along the line from a generator v of one hull to a generator w of the other, all that is ahead of v's fence comes
//! strictly after v. All that is ahead of w's fence comes strictly before w. So a point of the line that is ahead of
//! both fences is strictly between the generators.
//!
//! Places are in the coordinates of an [`Axis`](super::sight_lines::Axis). Their components are at most M, the largest
//! coordinate that went into them, and are within δ = 16uM of their true values, where u = 2⁻⁵³. That is
//! [`bounds::position`].

use seg_predicates::error_bound;

use crate::kernel::{Real, Vec2, bounds};

/// A directed line through two places.
#[derive(Clone, Copy)]
pub(super) struct Fence {
    pub(super) from: Vec2,
    pub(super) to: Vec2,
}

impl Fence {
    /// The fence across the axis at `x`. What has a greater x is ahead if `length` is positive, and behind otherwise.
    pub(super) fn across_axis(x: f64, length: f64) -> Self {
        Self { from: Vec2::new(x, 0.0), to: Vec2::new(x, length) }
    }

    /// The fence along a hull that is a segment, if all the corners of the other hull are proved to be on one side of
    /// it. `size` is the largest coordinate of both hulls.
    pub(super) fn along_segment(
        [start, end]: [Vec2; 2],
        other_hull: &[Vec2],
        size: f64,
    ) -> Option<Self> {
        let error = error_bound!("hull ahead of a fence", error_of_ahead(size));
        [Self { from: start, to: end }, Self { from: end, to: start }]
            .into_iter()
            .find(|fence| other_hull.iter().all(|&corner| fence.ahead(corner) > error))
    }

    /// How far a place is ahead of the fence, times the fence's length.
    #[inline(always)]
    fn ahead(&self, place: Vec2) -> f64 {
        (place - self.from).cross(self.to - self.from)
    }
}

/// The range of parameters of a part of a segment that is proved to be strictly ahead of both fences. `size` is the
/// largest coordinate of the hulls and the segment.
///
/// The range ends at 1 only if the segment's end is well ahead of both fences, so that the range of a segment which
/// goes on from there starts at 0.
#[inline(always)]
pub(super) fn part_between(fences: [Fence; 2], ends: [Vec2; 2], size: f64) -> Option<[f64; 2]> {
    // The error counts once for the values at the ends, and so for all between. The second time covers the parameter
    // at which they pass the margin: it is within 4u, which moves a value of at most 16M² by 4Mδ.
    let margin = error_bound!("path between fences", 2.0 * error_of_ahead(size));
    let mut first = 0.0;
    let mut last = 1.0;
    for fence in fences {
        let [at_start, at_end] = ends.map(|end| fence.ahead(end) - margin);
        match (at_start > 0.0, at_end > 0.0) {
            (true, true) => {}
            // The step down keeps an end that is cut off from rounding to 1.
            (true, false) => last = last.smaller((at_start / (at_start - at_end)).next_down()),
            (false, true) => first = first.larger(at_start / (at_start - at_end)),
            (false, false) => return None,
        }
    }
    (first <= last).then_some([first, last])
}

/// A bound on the error of [`Fence::ahead`], which is 96Mδ.
///
/// That is a cross product of two differences of places, and so a dot product with one of them turned. Each difference
/// has components of at most 2M. It is within 2δ from its places and δ/8 from its rounding, for which 4δ is allowed.
#[inline(always)]
fn error_of_ahead(size: f64) -> f64 {
    let difference_and_error = [2.0 * size, 4.0 * bounds::position(size)];
    bounds::product(difference_and_error, difference_and_error)
}
