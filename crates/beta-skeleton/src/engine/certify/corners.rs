//! Blocking all that lies between corners: many squares of two chains at once, or two whole hulls.
//!
//! ```text
//!     a +---+ b                  c +---+ d       If p is in the neighbourhood of each corner on the left with each
//!       | v |          p           | w |         corner on the right, then it is in that of any v and w between them.
//!       +---+                      +---+
//! ```
//!
//! The *power* of a point p for a disc of the neighbourhood is negative just if p is inside. For the Gabriel disc it is
//! (v − p)·(w − p), which is linear in each generator while the other is fixed. For a lens and for circles it is
//! a positive multiple of (v − p)·(w − p) ± k (v − p)×(w − p), where β fixes k, and so is linear in each too. If the
//! power is negative at every pair of corners of two hulls, it is therefore negative for any v and w in them.
//!
//! For the disc of a lune that passes through v, the power is β(v − p)·(w − p) − (β − 1)|v − p|², which is concave in v.
//! At a weighted mean of corners, the power then exceeds the mean of their powers by β − 1 times their variance. If the
//! corners lie in a disc of diameter D, that is at most (β − 1)D²/4, and so the corners must be blocked by that much.
//!
//! One fixed point hides little from a lens. So for the segments of two chains, [shadows](crate::engine::shadow) are
//! tried too. A shadow is a convex set of points that are blocked from every point of one segment, each by some point
//! of the blocker. It holds another segment if it holds both its ends.
//!
//! A set of pairs is given as bits. The bit 8i + j stands for the vertices i and j of two paths, or for their segments
//! that start at those vertices.

use fearless_simd::prelude::*;
use seg_index::chains::{Entry, WIDTH};
use seg_predicates::{Point, Rect, Rule, error_bound, lies_on};

use super::blocker::Blocker;
use crate::engine::domain::Domain;
use crate::engine::obstacles::Obstacles;
use crate::engine::shadow::Source;
use crate::kernel::{Discs, Lanes, Outline, Real, Vec2, along, bounds, dispatch, largest, local};

/// The bits of the pairs whose first member is the first vertex or segment.
const ROW: u64 = (1 << WIDTH) - 1;

/// A convex set that holds some generators: the hull of a chain if one is given, and otherwise a box.
#[derive(Clone, Copy)]
struct Hull {
    bounds: Rect,
    chain: Option<u32>,
}

/// The pairs of segments of two chains that a blocker is proved to hide from each other.
///
/// The outlines are those of the chains, from `origin`. The slower tests are made only for the pairs in `wanted`.
#[inline(always)]
pub(crate) fn hidden_squares<S: Simd>(
    obstacles: &Obstacles<'_>,
    origin: Point,
    outlines: &[Outline<S>; 2],
    blocker: &Blocker,
    wanted: u64,
) -> u64 {
    let [first, second] = outlines;
    let simd = first.starts.x.simd;
    let discs = &obstacles.discs;
    let ends = [local(blocker.segment.start(), origin), local(blocker.segment.end(), origin)];

    // 1. Two segments are hidden if all four pairs of their ends are blocked. A segment is a diameter of a disc.
    let squared_diameters = [
        (first.ends - first.starts).square().reduce_max(),
        (second.ends - second.starts).square().reduce_max(),
    ];
    let corners = blocked_corners(discs, outlines, squared_diameters, ends, blocker.deepest_at);
    let segments_with_corners = corners & corners >> WIDTH;
    let mut hidden = segments_with_corners & segments_with_corners >> 1;

    // A lune's shadows are those of the Gabriel disc, which is only a small part of a long lune.
    if discs.is_long() {
        return hidden;
    }

    // 2. Cast shadows from each segment of the first chain. A short blocker of a long path hides little by itself, so
    //    its whole chain casts one too, unless that is a ring.
    let index = &obstacles.scene.index;
    let mut blocking_path = None;
    if let Some(location) = blocker.location {
        let path = index.path(index.chain(location.chain));
        if path.segment_count() > 1 && path.vertex(0) != path.vertex(WIDTH) {
            blocking_path = Some(Outline::new(simd, path, origin));
        }
    }
    let first_size = first.size();
    let second_size = second.size();
    for row in 0..first.count {
        if (wanted & !hidden) >> (WIDTH * row) & ROW == 0 {
            continue;
        }
        let [start, end] = first.segment(row);
        let middle = (start + end) * 0.5;
        let source = Source::new(discs, start.spread(simd).padded(1, end), middle, first_size);
        let mut shadows = [source.behind_segment(ends), None];
        if let Some(path) = &blocking_path {
            shadows[1] = source.behind_path(path, path.facing(middle));
        }
        for shadow in shadows.iter().flatten() {
            let hidden_vertices = shadow.holds(second.starts, second_size).to_bitmask();
            hidden |= (hidden_vertices & hidden_vertices >> 1) << (WIDTH * row);
        }
    }
    hidden
}

/// Whether a blocker is proved to hide all that is under one entry of the index from all that is under another.
pub(crate) fn hides_hulls(
    obstacles: &Obstacles<'_>,
    entries: [Entry; 2],
    blocker: &Blocker,
) -> bool {
    let hulls = entries.map(|entry| {
        let chain = match entry {
            Entry::Chain(chain) => Some(chain),
            Entry::Branch(_) => None,
        };
        Hull { bounds: obstacles.scene.index.bounds(entry), chain }
    });
    dispatch!(obstacles.scene.level, simd => hides(simd, obstacles, hulls, blocker))
}

/// Whether a blocker is proved to hide all of one box from all of another.
pub(crate) fn hides_boxes(obstacles: &Obstacles<'_>, boxes: [Rect; 2], blocker: &Blocker) -> bool {
    let hulls = boxes.map(|bounds| Hull { bounds, chain: None });
    dispatch!(obstacles.scene.level, simd => hides(simd, obstacles, hulls, blocker))
}

/// Whether a blocker's deepest point is proved to block every pair of generators in two hulls.
#[inline(always)]
fn hides<S: Simd>(simd: S, obstacles: &Obstacles<'_>, hulls: [Hull; 2], blocker: &Blocker) -> bool {
    let index = &obstacles.scene.index;
    let origin = blocker.segment.start();
    let ends = [Vec2::ZERO, local(blocker.segment.end(), origin)];
    let mut outlines = [Outline::of_box(simd, [Vec2::ZERO; 2]); 2];
    let mut boxes = [[Vec2::ZERO; 2]; 2];
    for (side, hull) in hulls.into_iter().enumerate() {
        boxes[side] = [local(hull.bounds.min(), origin), local(hull.bounds.max(), origin)];
        outlines[side] = match hull.chain {
            Some(chain) => Outline::new(simd, index.path(index.chain(chain)), origin),
            None => Outline::of_box(simd, boxes[side]),
        };
    }

    // A box lies in the disc that has its diagonal as a diameter.
    let squared_diameters =
        [(boxes[0][1] - boxes[0][0]).square(), (boxes[1][1] - boxes[1][0]).square()];
    let corners =
        blocked_corners(&obstacles.discs, &outlines, squared_diameters, ends, blocker.deepest_at);
    // Spare lanes repeat a corner, so the row of each corner of the first hull must be full.
    corners.trailing_ones() as usize >= WIDTH * (outlines[0].count + 1)
}

/// The pairs of vertices of two outlines that are blocked, with room to spare, by the point of a segment at a
/// parameter.
///
/// The room covers any generators that lie between such vertices, if on each side those vertices lie in a disc of that
/// side's squared diameter.
#[inline(always)]
fn blocked_corners<S: Simd>(
    discs: &Discs,
    [first, second]: &[Outline<S>; 2],
    squared_diameters: [f64; 2],
    blocker_ends: [Vec2; 2],
    parameter: f64,
) -> u64 {
    let simd = first.starts.x.simd;
    let point = along(blocker_ends, parameter).spread(simd);
    let to_first = first.starts - point;
    let to_second = second.starts - point;

    // A power is a dot product f·g. The factor f is one of these ways. The factor g is a sum of multiples of two of
    // them, with components of at most twice the discs' weight W times the longest way L. With δ for the error of a
    // way, the bound is 18WLδ, of which the product takes less than 15WLδ. A diameter is at most 2√2 L, so the lune's
    // term is at most 2WL², and is computed within 3WLδ.
    let way_error =
        bounds::position(first.size().larger(second.size()).larger(largest(&blocker_ends)));
    let longest_way = to_first.size().larger(to_second.size()).reduce_max();
    let f_and_error = [longest_way, way_error];
    let g_and_error = [2.0 * longest_way * discs.weight(), way_error * discs.weight()];
    let error = error_bound!("power at corners", bounds::product(f_and_error, g_and_error));

    // Of two circles, the same one must serve for all pairs.
    let needed_discs = discs.needed([to_first.lane(0), to_second.lane(0)]);
    let mut blocked = 0;
    for vertex in 0..first.count + 1 {
        let mut powers = Lanes::splat(simd, f64::NEG_INFINITY);
        for disc in needed_discs.clone() {
            let [f, g] = discs.factors(disc, [to_first.lane(vertex).spread(simd), to_second]);
            powers = powers.larger(f.dot(g) + discs.concavity() * squared_diameters[disc] / 4.0);
        }
        blocked |= powers.simd_lt(-error).to_bitmask() << (WIDTH * vertex);
    }
    blocked
}

/// Whether one end of a blocker blocks a whole domain, even if it only touches some of the neighbourhoods.
///
/// That is common on a lattice, and no test with an error bound can show it. So the four corners of the domain's box
/// are tested exactly. A power that is at most zero at the corners is at most zero between them, which is all that a
/// closed rule needs. Beyond β = 1 they are tested for the Gabriel disc, which every larger neighbourhood holds.
pub(super) fn end_blocks_whole_domain(rule: Rule, domain: &Domain, blocker: &Blocker) -> bool {
    let end =
        if blocker.deepest_at > 0.5 { blocker.segment.end() } else { blocker.segment.start() };
    // A point does not block where it is a generator itself, which might be between the corners.
    for part in &domain.parts {
        if part.segment.ends().contains(&end) || lies_on(end, part.segment) {
            return false;
        }
    }
    let rule =
        if rule.beta() > 1.0 { rule.with_beta(1.0).expect("β = 1 is in range") } else { rule };
    let cell = domain.cell();
    let [first_ends, second_ends] = [cell.piece(0), cell.piece(1)];
    first_ends
        .into_iter()
        .all(|first| second_ends.into_iter().all(|second| rule.blocks([first, second], end.into())))
}
