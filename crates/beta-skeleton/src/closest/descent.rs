//! Going down the trees of two sites together, the nearer pairs of entries first.
//!
//! Each pair of entries waits on a stack with its *gap*: a number that is not above the distance between anything
//! under one entry and anything under the other.

use fearless_simd::prelude::*;
use seg_index::chains::{ChainIndex, Entry, Path};
use seg_predicates::error_bound;
use smallvec::SmallVec;

use crate::kernel::{Boxes, Outline, Real, Vec2, bounds, least, local};

/// If more children than this tie for the least gap, their boxes overlap too much to order them.
const MOST_TIED_BOXES: u32 = 2;

/// Splits the larger of two entries, which must not both be chains. Each of its children is paired with the other
/// entry and pushed on the stack with its gap. The nearest pair is pushed last.
#[inline(always)]
pub(crate) fn split<S: Simd>(
    simd: S,
    index: &ChainIndex<'_>,
    entries: [Entry; 2],
    waiting: &mut SmallVec<[(f64, [Entry; 2]); 16]>,
) {
    let boxes = [index.bounds(entries[0]), index.bounds(entries[1])];
    let side = match entries {
        [Entry::Branch(_), Entry::Branch(_)] if boxes[0].size().max() >= boxes[1].size().max() => 0,
        [_, Entry::Branch(_)] => 1,
        [_, Entry::Chain(_)] => 0,
    };
    let branch = index.branch(entries[side].position());
    let other_box = boxes[1 - side];
    let extent = local(other_box.max(), other_box.min());
    let gaps = Boxes::new(simd, branch, other_box.min()).gaps([Vec2::ZERO, extent]).sqrt();
    let (_, nearest) = least(gaps);

    let first_pushed = waiting.len();
    for lane in 0..branch.child_count() {
        let mut pair = entries;
        pair[side] = branch.child(lane);
        // The origin is a corner of the other box, so no coordinate that counts is above the gap plus that box's size.
        let error = error_bound!("gap between boxes", bounds::distance(gaps[lane] + extent.size()));
        waiting.push((gaps[lane] - error, pair));
    }

    let tied = gaps.simd_eq(gaps[nearest]).to_bitmask() & ((1 << branch.child_count()) - 1);
    if !branch.is_leaf() && (tied.count_ones() > MOST_TIED_BOXES || index.hull(branch).is_some()) {
        order_by_hulls(simd, index, side, &mut waiting[first_pushed..]);
    } else {
        let last = waiting.len() - 1;
        waiting.swap(first_pushed + nearest, last);
    }
}

/// Raises the gaps of some pairs to what their hulls show, and sorts the pairs with the nearest last. The entries on
/// the given side are branches.
#[inline(always)]
fn order_by_hulls<S: Simd>(
    simd: S,
    index: &ChainIndex<'_>,
    side: usize,
    pairs: &mut [(f64, [Entry; 2])],
) {
    let outline = |entry: Entry| match entry {
        Entry::Chain(chain) => Some(index.path(index.chain(chain))),
        Entry::Branch(branch) => index.hull(index.branch(branch)),
    };
    for (gap, entries) in pairs.iter_mut() {
        if let (Some(ring), Some(path)) = (outline(entries[side]), outline(entries[1 - side])) {
            *gap = gap.larger(gap_to_ring(simd, path, ring));
        }
    }
    pairs.sort_by(|(first_gap, _), (second_gap, _)| second_gap.total_cmp(first_gap));
}

/// A number that is not above the distance of a path's hull from a convex ring and the ring's inside. The ring must run
/// counter-clockwise.
///
/// The number is the most by which all of the path lies beyond one side of the ring, and may be negative.
#[inline(always)]
pub(crate) fn gap_to_ring<S: Simd>(simd: S, path: Path<'_>, ring: Path<'_>) -> f64 {
    let origin = path.vertex(0);
    let (path, ring) = (Outline::new(simd, path, origin), Outline::new(simd, ring, origin));
    let size = path.size().larger(ring.size());
    let sides = ring.ends - ring.starts;

    // For each side, how far all the vertices are outside it, times the side's length.
    let mut outside = sides.x.like(f64::INFINITY);
    for vertex in 0..path.count + 1 {
        let way = path.starts.lane(vertex).spread(simd) - ring.starts;
        outside = outside.smaller(way.cross(sides));
    }
    // Each is the cross product of three vertices.
    let error = error_bound!("gap to a ring", bounds::cross(size));

    // A side's length is within √2 δ of what its rounded ends give, and the roundings from here on add less than δ.
    //
    // No test needs this margin: the 16uM² that `bounds::cross` has to spare cover it too. The path starts at the
    // origin, so the gap is at most √2 M and its cross product at most 2M². A side's rounded ends then count for
    // 4uM², and six roundings for 12uM². The margin also keeps the spare lanes from dividing by zero.
    let lengths = sides.square().sqrt() + 3.0 * bounds::position(size);
    ((outside - error) / lengths).reduce_max()
}
