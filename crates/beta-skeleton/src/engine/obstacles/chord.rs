//! A chord through a polygon, which stands for the polygon's inside as an obstacle.
//!
//! Where two sites lie against opposite walls of a third, its walls only touch their neighbourhoods, and it is the
//! inside that blocks. A segment that starts inside a polygon and meets none of its edges is a part of that site. So
//! such a *chord* blocks like any other segment, and with room to spare.
//!
//! ```text
//!     ----v-------------    first site
//!     |                |
//!     | ====chord===== |    third site
//!     |                |
//!     ----w-------------    second site
//! ```
//!
//! 1. Follow a line from a point in both directions, to where it roughly meets the outline, and stop a little short.
//! 2. Check exactly that the chord's start is inside the polygon.
//! 3. Prove, with an error bound, that the chord misses every edge.
//!
//! The first step only steers.

use std::cell::Cell;

use fearless_simd::prelude::*;
use seg_index::Polygon;
use seg_index::chains::ChainIndex;
use seg_predicates::{Point, Rect, Segment, error_bound};

use crate::kernel::{Outline, Real, Vec2, bounds, local};

/// A chord stops short of the outline by this part of its way there. That is far more than rounding, so that the proof
/// can succeed, and little enough that the chord loses almost nothing.
const CLEARANCE: f64 = 1.0 / 64.0;

/// A segment that is proved to lie inside a polygon. It runs roughly through the point `through`, and at most as far
/// as `reach` to either side of that point.
#[inline(always)]
pub(crate) fn chord<S: Simd>(
    simd: S,
    index: &ChainIndex<'_>,
    polygon: Polygon,
    through: Point,
    reach: Vec2,
) -> Option<Segment> {
    let chord = likely_chord(simd, index, polygon, through, reach);
    let [start, end] = chord.ends();
    if !index.is_inside(start, polygon) {
        return None;
    }
    for path in index.outline_passing(polygon, through, |bounds| bounds.meets_segment(chord)) {
        if !misses(&Outline::new(simd, path, start), local(end, start)) {
            return None;
        }
    }
    Some(chord)
}

/// The part of the segment `through` ± `reach` that stops short of the polygon's outline, as far as plain floating
/// point can tell.
#[inline(always)]
fn likely_chord<S: Simd>(
    simd: S,
    index: &ChainIndex<'_>,
    polygon: Polygon,
    through: Point,
    reach: Vec2,
) -> Segment {
    let between = |behind: f64, ahead: f64| {
        Segment::new((reach * behind).place(through), (reach * ahead).place(through))
    };
    // The segment is shortened at each crossing that is found, which spares the search all that lies beyond.
    let (mut behind, mut ahead) = (-1.0, 1.0);
    let remaining = Cell::new(between(behind, ahead));
    let may_cross = |bounds: Rect| bounds.meets_segment(remaining.get());
    for path in index.outline_passing(polygon, through, may_cross) {
        let Outline { starts, ends, .. } = Outline::new(simd, path, through);
        let reach = reach.spread(simd);
        let (start_side, end_side) = (reach.cross(starts), reach.cross(ends));
        let crosses = start_side.simd_gt(0.0) ^ end_side.simd_gt(0.0);
        // Each edge crosses the line at this multiple of `reach`, if it crosses at all.
        let at = (reach.dot(starts) * end_side.size() + reach.dot(ends) * start_side.size())
            .over((start_side.size() + end_side.size()) * reach.square());
        ahead = (crosses & at.simd_ge(0.0)).select(at, at.like(1.0)).reduce_min().smaller(ahead);
        behind = (crosses & at.simd_le(0.0)).select(at, at.like(-1.0)).reduce_max().larger(behind);
        remaining.set(between(behind, ahead));
    }
    between(behind * (1.0 - CLEARANCE), ahead * (1.0 - CLEARANCE))
}

/// Whether the segment from the origin to the vertex `end` is proved to miss a path.
///
/// The segment misses an edge if the line of either has the other strictly on one side.
#[inline(always)]
pub(super) fn misses<S: Simd>(path: &Outline<S>, end: Vec2) -> bool {
    // Each side is the cross product of three vertices, out of the origin, `end` and the ends of an edge.
    let size = path.size().larger(end.size());
    let error = error_bound!("chord: misses the outline", bounds::cross(size));
    let end = end.spread(path.starts.x.simd);
    let edges = path.ends - path.starts;
    let sides_of_segment = [end.cross(path.starts), end.cross(path.ends)];
    let sides_of_edges = [edges.cross(path.starts), edges.cross(path.starts - end)];
    let mut missed = 0;
    for [a, b] in [sides_of_segment, sides_of_edges] {
        missed |= (a.smaller(b).simd_gt(error) | a.larger(b).simd_lt(-error)).to_bitmask();
    }
    missed & path.bits() == path.bits()
}
