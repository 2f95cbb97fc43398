//! Whether two chains share a point, and which point. Boxes rule out most pairs of segments, and exact predicates
//! decide the rest.

use fearless_simd::prelude::*;
use seg_index::Part;
use seg_index::chains::{Chain, ChainIndex};
use seg_predicates::{Segment, SegmentPoint, intersection};

use crate::kernel::{Outline, Real, Vec2, set_bits};

/// A segment of each of two chains, which share a point. The outlines are those of the chains, from one origin.
///
/// Subtracting the origin rounds, but never reverses the order of two coordinates. So segments whose boxes seem apart
/// are apart, and no error bound is needed.
#[inline(always)]
pub(super) fn touching_segments<S: Simd>(
    index: &ChainIndex<'_>,
    chains: [&Chain; 2],
    [first, second]: &[Outline<S>; 2],
) -> Option<[Part; 2]> {
    let (starts, ends) = (second.starts, second.ends);
    let lows = Vec2::new(starts.x.smaller(ends.x), starts.y.smaller(ends.y));
    let highs = Vec2::new(starts.x.larger(ends.x), starts.y.larger(ends.y));
    for in_first in 0..first.count {
        let [start, end] = first.segment(in_first);
        let boxes_meet = lows.x.simd_le(start.x.larger(end.x))
            & lows.y.simd_le(start.y.larger(end.y))
            & highs.x.simd_ge(start.x.smaller(end.x))
            & highs.y.simd_ge(start.y.smaller(end.y));
        for in_second in set_bits(boxes_meet.to_bitmask() & second.bits()) {
            let parts =
                [index.chain_part(chains[0], in_first), index.chain_part(chains[1], in_second)];
            if meet(parts[0].segment, parts[1].segment) {
                return Some(parts);
            }
        }
    }
    None
}

/// Whether two segments share a point, exactly.
#[inline]
pub(super) fn meet(first: Segment, second: Segment) -> bool {
    first.bounds().meets(second.bounds())
        && (shared_end(first, second).is_some() || intersection(first, second).is_some())
}

/// A point that two segments share, as a point of each. The segments must meet.
#[inline]
pub(super) fn shared_point(parts: [Part; 2]) -> [SegmentPoint; 2] {
    let (first, second) = (parts[0].segment, parts[1].segment);
    match shared_end(first, second) {
        Some(t) => [SegmentPoint::at(first, t[0]), SegmentPoint::at(second, t[1])],
        None => intersection(first, second).expect("the segments meet"),
    }
}

/// The parameters of an end that two segments have in common. On a map, most segments that touch have such an end.
#[inline]
fn shared_end(first: Segment, second: Segment) -> Option<[f64; 2]> {
    for first_end in 0..2 {
        for second_end in 0..2 {
            if first.ends()[first_end] == second.ends()[second_end] {
                return Some([first_end as f64, second_end as f64]);
            }
        }
    }
    None
}
