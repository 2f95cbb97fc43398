//! Blocking all that lies between corners: the squares of two chains, or two whole hulls.
//!
//! The power of a fixed point is linear in each generator, or in a lune falls short of that by a known
//! amount. So a point that blocks every pair of corners blocks all between them. A shadow serves too,
//! in which the point slides along its segment.

use fearless_simd::prelude::*;
use seg_index::chains::{Entry, WIDTH};
use seg_predicates::{Point, Rect, Rule, lies_on};

use super::Blocker;
use crate::engine::domain::Domain;
use crate::engine::obstacles::Obstacles;
use crate::engine::shadow::Source;
use crate::kernel::{Discs, Lanes, Outline, Real, Vec2, along, bounds, dispatch, largest, local};

/// Bits for squares of two chains that a blocker is proved to hide, with most care for those in `open`.
#[inline(always)]
pub(crate) fn hidden_squares<S: Simd>(
    obstacles: &Obstacles<'_>,
    origin: Point,
    outlines: &[Outline<S>; 2],
    blocker: &Blocker,
    open: u64,
) -> u64 {
    let ([first, second], ends) =
        (outlines, [local(blocker.segment.start(), origin), local(blocker.segment.end(), origin)]);
    let longest = [
        (first.ends - first.starts).square().reduce_max(),
        (second.ends - second.starts).square().reduce_max(),
    ];
    let (discs, index) = (&obstacles.discs, &obstacles.scene.index);
    let corners = blocked_corners(discs, outlines, longest, ends, blocker.at);
    let rows = corners & corners >> WIDTH;
    let mut hidden = rows & rows >> 1;

    // Shadows are those of the Gabriel disc.
    if discs.is_long() {
        return hidden;
    }

    let (simd, sizes) = (first.starts.x.simd, [first.size(), second.size()]);
    // A short segment of a long path hides little by itself.
    let mut path = None;
    if let Some(own) = blocker.place.map(|[chain, _]| index.path(index.chain(chain)))
        && own.segment_count() > 1
        && own.vertex(0) != own.vertex(WIDTH)
    {
        path = Some(Outline::new(simd, own, origin));
    }
    for row in 0..first.count {
        if (open & !hidden) >> (WIDTH * row) & 0xff == 0 {
            continue;
        }
        let [start, end] = first.segment(row);
        let source =
            Source::new(discs, start.spread(simd).padded(1, end), (start + end) * 0.5, sizes[0]);
        let mut shadows = [source.behind_segment(ends), None];
        if let Some(path) = &path {
            shadows[1] = source.behind_path(path, path.facing((start + end) * 0.5));
        }
        for shadow in shadows.iter().flatten() {
            let vertices = shadow.holds(second.starts, sizes[1]).to_bitmask();
            hidden |= (vertices & vertices >> 1) << (WIDTH * row);
        }
    }
    hidden
}

/// Whether a blocker is proved to hide all that is under one entry from all that is under another.
pub(crate) fn hides_hulls(
    obstacles: &Obstacles<'_>,
    entries: [Entry; 2],
    blocker: &Blocker,
) -> bool {
    let hulls = entries.map(|entry| match entry {
        Entry::Chain(chain) => (obstacles.scene.index.bounds(entry), Some(chain)),
        Entry::Branch(_) => (obstacles.scene.index.bounds(entry), None),
    });
    dispatch!(obstacles.scene.level, simd => hides(simd, obstacles, hulls, blocker))
}

/// The same for all of two boxes.
pub(crate) fn hides_boxes(obstacles: &Obstacles<'_>, boxes: [Rect; 2], blocker: &Blocker) -> bool {
    dispatch!(obstacles.scene.level, simd => hides(simd, obstacles, boxes.map(|own| (own, None)), blocker))
}

/// Each side is a box, or a chain in one.
#[inline(always)]
fn hides<S: Simd>(
    simd: S,
    obstacles: &Obstacles<'_>,
    sides: [(Rect, Option<u32>); 2],
    blocker: &Blocker,
) -> bool {
    let (index, origin) = (&obstacles.scene.index, blocker.segment.start());
    let mut hulls = [Outline::of_box(simd, [Vec2::ZERO; 2]); 2];
    let mut boxes = [[Vec2::ZERO; 2]; 2];
    for (side, (bounds, chain)) in sides.into_iter().enumerate() {
        boxes[side] = [local(bounds.min(), origin), local(bounds.max(), origin)];
        hulls[side] = match chain {
            Some(chain) => Outline::new(simd, index.path(index.chain(chain)), origin),
            None => Outline::of_box(simd, boxes[side]),
        };
    }
    let ends = [Vec2::ZERO, local(blocker.segment.end(), origin)];
    let diameters = [(boxes[0][1] - boxes[0][0]).square(), (boxes[1][1] - boxes[1][0]).square()];
    let corners = blocked_corners(&obstacles.discs, &hulls, diameters, ends, blocker.at);
    if corners.trailing_ones() as usize >= WIDTH * (hulls[0].count + 1) {
        return true;
    }
    let (from, to) = if diameters[0] < diameters[1] { (0, 1) } else { (1, 0) };
    let source = Source::new(
        &obstacles.discs,
        hulls[from].starts,
        along(boxes[from], 0.5),
        hulls[from].size(),
    );
    match source.behind_segment(ends) {
        Some(shadow) => shadow.holds(hulls[to].starts, hulls[to].size()).all_true(),
        None => false,
    }
}

/// The bit 8i + j for each vertex i of the first outline and j of the second that a segment's point
/// blocks with room to spare. That room covers generators between vertices that lie in a disc whose
/// squared diameter is that of their side.
#[inline(always)]
fn blocked_corners<S: Simd>(
    discs: &Discs,
    [first, second]: &[Outline<S>; 2],
    diameters: [f64; 2],
    ends: [Vec2; 2],
    at: f64,
) -> u64 {
    let (simd, point) = (first.starts.x.simd, along(ends, at));
    let (from, to) = (first.starts - point.spread(simd), second.starts - point.spread(simd));
    let error = bounds::position(first.size().larger(second.size()).larger(largest(&ends)));
    let longest = from.size().larger(to.size()).reduce_max();
    let error =
        bounds::product([longest, error], [2.0 * longest * discs.weight(), error * discs.weight()]);
    let needed = discs.needed([from.lane(0), to.lane(0)]);
    let mut bits = 0;
    for vertex in 0..first.count + 1 {
        let mut power = Lanes::splat(simd, f64::NEG_INFINITY);
        for disc in needed.clone() {
            let [f, g] = discs.factors(disc, [from.lane(vertex).spread(simd), to]);
            power = power.larger(f.dot(g) + discs.concavity() * diameters[disc] / 4.0);
        }
        bits |= power.simd_lt(-error).to_bitmask() << (WIDTH * vertex);
    }
    bits
}

/// Whether the end of a blocker that gave a tie blocks a whole domain, ties included, as on a lattice.
///
/// The corners of the domain's cell are tested exactly. Beyond β = 1 they are tested for the Gabriel disc.
pub(super) fn is_blocked_by_tie(rule: Rule, domain: &Domain, blocker: &Blocker) -> bool {
    let end = blocker.segment.ends()[usize::from(blocker.at > 0.5)];
    if domain.parts.iter().any(|own| own.segment.ends().contains(&end) || lies_on(end, own.segment))
    {
        return false;
    }
    let (rule, cell) = (
        if rule.beta() > 1.0 { rule.with_beta(1.0).expect("β = 1 is in range") } else { rule },
        domain.cell(),
    );
    let [first, second] = [cell.piece(0), cell.piece(1)];
    first.into_iter().all(|a| second.into_iter().all(|b| rule.blocks([a, b], end.into())))
}
