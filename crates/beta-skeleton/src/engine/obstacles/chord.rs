//! A polygon's inside as an obstacle.
//!
//! Where two sites lie against opposite walls of a third, its walls only touch their neighbourhoods, and
//! it is its inside that blocks. A chord through the inside is a segment of the site like any other, and
//! blocks with room to spare.

use std::cell::Cell;

use fearless_simd::prelude::*;
use seg_index::Polygon;
use seg_index::chains::ChainIndex;
use seg_predicates::{Point, Segment};

use crate::kernel::{Outline, Real, Vec2, bounds, local};

/// A chord stops short of the outline by this part of its way there.
const CLEARANCE: f64 = 1.0 / 64.0;

/// A segment that is proved to lie inside a polygon. It runs through a point, roughly, and at most as
/// far as `reach` to either side.
#[inline(always)]
pub(crate) fn chord<S: Simd>(
    simd: S,
    index: &ChainIndex<'_>,
    polygon: Polygon,
    through: Point,
    reach: Vec2,
) -> Option<Segment> {
    // The line is shortened at each crossing that is found, which spares the search all that lies beyond.
    let (mut behind, mut ahead) = (-1.0, 1.0);
    let line = |ends: [f64; 2]| {
        Segment::new((reach * ends[0]).place(through), (reach * ends[1]).place(through))
    };
    let left = Cell::new(line([behind, ahead]));
    for path in index.outline_passing(polygon, through, |bounds| bounds.meets_segment(left.get())) {
        let Outline { starts, ends, .. } = Outline::new(simd, path, through);
        let reach = reach.spread(simd);
        let (first, second) = (reach.cross(starts).size(), reach.cross(ends).size());
        let crosses = reach.cross(starts).simd_gt(0.0) ^ reach.cross(ends).simd_gt(0.0);
        let at = (reach.dot(starts) * second + reach.dot(ends) * first)
            .over((first + second) * reach.square());
        ahead = (crosses & at.simd_ge(0.0)).select(at, at.like(1.0)).reduce_min().smaller(ahead);
        behind = (crosses & at.simd_le(0.0)).select(at, at.like(-1.0)).reduce_max().larger(behind);
        left.set(line([behind, ahead]));
    }
    let chord = line([behind, ahead].map(|at| at * (1.0 - CLEARANCE)));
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

/// Whether the segment from the origin to a place is proved to miss a path. For each edge, the line of
/// one has the other wholly on one side.
#[inline(always)]
fn misses<S: Simd>(path: &Outline<S>, end: Vec2) -> bool {
    let error = bounds::cross(path.size().larger(end.size()));
    let (end, edges) = (end.spread(path.starts.x.simd), path.ends - path.starts);
    let mut apart = 0;
    for [a, b] in [
        [end.cross(path.starts), end.cross(path.ends)],
        [edges.cross(path.starts), edges.cross(path.starts - end)],
    ] {
        apart |= (a.smaller(b).simd_gt(error) | a.larger(b).simd_lt(-error)).to_bitmask();
    }
    apart & path.bits() == path.bits()
}
