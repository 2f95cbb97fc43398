//! Cutting off the part of a patch that a segment blocks.
//!
//! Each condition is a dot product f·g < 0, of vectors that are linear in the generators and in a point
//! of the blocker. Give each vertex wᵢ such a point, and Σλᵢwᵢ the same mean of those points. The product
//! is then ΣλᵢλⱼBᵢⱼ, where Bᵢⱼ = (fᵢ·gⱼ + fⱼ·gᵢ)/2 are its Bernstein coefficients. If heights hᵢ have
//! hᵢ + hⱼ ≥ 2Bᵢⱼ, it is at most Σλᵢhᵢ, so the condition holds below height zero. The heights miss the
//! product only by the square of the patch's size. Near the last free point a patch therefore shrinks
//! quadratically, where halving would gain one bit at a time.

use fearless_simd::dispatch;
use fearless_simd::prelude::*;
use seg_predicates::Segment;

use crate::engine::kernel::{Discs, Lanes, Real, Vec2, along, bounds, largest, least, local};
use crate::engine::obstacles::Obstacles;
use crate::engine::search::{Frame, Heights, MOST_VERTICES, Patch};

/// The Bᵢⱼ of a condition, with their error added.
pub(super) type Coefficients = [[f64; MOST_VERTICES]; MOST_VERTICES];

/// Cuts off the corners of a patch at which the blocker's deepest point is proved to block.
pub(crate) fn cut(patch: &mut Patch, obstacles: &Obstacles<'_>, frame: &Frame, blocker: Segment) {
    dispatch!(obstacles.scene.level, simd => cut_with(simd, patch, &obstacles.discs, frame, blocker));
}

#[inline(always)]
fn cut_with<S: Simd>(simd: S, patch: &mut Patch, discs: &Discs, frame: &Frame, blocker: Segment) {
    let [first, second] = generators(simd, patch, frame);
    let ends = frame.ends(blocker);
    let size = largest(&ends);
    let ends = [ends[0].spread(simd), ends[1].spread(simd)];
    let figure = discs.figure([first, second]);
    let (mut at, powers) = figure.deepest(ends);
    if !powers.simd_lt(0.0).any_true() {
        return;
    }
    let mut needed = discs.needed([Vec2::ZERO; 2]);
    if discs.has_two_sides() {
        let (point, deepest) = (along(ends, at), least(powers).1);
        needed = discs.needed([(first - point).lane(deepest), (second - point).lane(deepest)]);
        at = figure.deepest_in(needed.start, ends);
    }
    let (point, error) = (along(ends, at), frame.error(patch.drift(), size));
    let ways = [first - point, second - point];
    let mut all = [[f64::NEG_INFINITY; MOST_VERTICES]; MOST_VERTICES];
    for disc in needed {
        raise(&mut all, patch.count(), discs.factors(disc, ways), [error, error * discs.weight()]);
    }
    keep_above(patch, &all);
}

/// Cuts off what a vertex blocks, given that one side's generator lies in some direction from it.
///
/// The way from the vertex to that generator is then a factor f of its power, and the direction serves
/// for it. So the cut does not fade as the generator nears the vertex.
///
/// If the generator may be the vertex itself, the obstacle must run `onwards` from there into the neighbourhood.
pub(super) fn cut_by_vertex(
    patch: &mut Patch,
    obstacles: &Obstacles<'_>,
    frame: &Frame,
    side: usize,
    ray: Segment,
    onwards: Option<Vec2>,
) {
    let discs = &obstacles.discs;
    dispatch!(obstacles.scene.level, simd => {
        for disc in 0..if discs.has_two_sides() { 2 } else { 1 } {
            let (places, vertex) = (generators(simd, patch, frame), local(ray.start(), frame.origin).spread(simd));
            let (ways, error) = ([places[side] - vertex, places[1 - side] - vertex], frame.error(patch.drift(), 0.0));
            let mut all = [[f64::NEG_INFINITY; MOST_VERTICES]; MOST_VERTICES];
            for disc in if discs.is_union() { disc..disc + 1 } else { 0..2 } {
                let [mut f, g] = discs.factors(disc, ways);
                if disc == 0 || discs.concavity() == 0.0 {
                    f = local(ray.end(), ray.start()).spread(simd);
                }
                raise(&mut all, patch.count(), [f, g], [error, error * discs.weight()]);
            }
            if let Some(way) = onwards {
                let (normal, size) = (if discs.has_two_sides() { [way; 2] } else { discs.entering(way) }, way.size() * discs.weight());
                for normal in &normal[..1 + usize::from(normal[0] != normal[1])] {
                    raise(&mut all, patch.count(), [(-*normal).spread(simd), ways[1]], [bounds::position(size), error]);
                }
            }
            keep_above(patch, &all);
        }
    });
}

#[inline(always)]
fn keep_above(patch: &mut Patch, all: &Coefficients) {
    if !patch.is_empty() {
        patch.clip(&heights(patch.count(), all));
    }
}

/// The generators at the vertices of a patch, and at its first vertex in the spare lanes.
#[inline(always)]
pub(super) fn generators<S: Simd>(simd: S, patch: &Patch, frame: &Frame) -> [Vec2<Lanes<S>>; 2] {
    let t = Vec2::load(simd, patch.coordinates()).padded(patch.count(), patch.vertex(0));
    let [[a, b], [c, d]] = frame.segments;
    [along([a.spread(simd), b.spread(simd)], t.x), along([c.spread(simd), d.spread(simd)], t.y)]
}

/// Raises coefficients to those of one more condition, given f and g at the vertices and their errors.
#[inline(always)]
pub(super) fn raise<S: Simd>(
    all: &mut Coefficients,
    count: usize,
    [f, g]: [Vec2<Lanes<S>>; 2],
    errors: [f64; 2],
) {
    let simd = f.x.simd;
    let error =
        bounds::product([f.size().reduce_max(), errors[0]], [g.size().reduce_max(), errors[1]]);
    for (vertex, row) in all.iter_mut().enumerate().take(count) {
        let own =
            (f.lane(vertex).spread(simd).dot(g) + g.lane(vertex).spread(simd).dot(f)) * 0.5 + error;
        own.larger(Lanes::load_array_ref(simd, row)).store_array(row);
    }
}

/// Heights for a patch's vertices. The lowest vertex gets its Bᵢᵢ, and the others make up for that in
/// turn, unless the greatest Bᵢⱼ is negative and so serves for all.
#[inline(always)]
pub(super) fn heights(count: usize, all: &Coefficients) -> Heights {
    let (mut heights, mut order) = ([0.0; MOST_VERTICES], [0; MOST_VERTICES]);
    for vertex in 0..count {
        heights[vertex] = all[vertex][vertex];
        let mut rank = vertex;
        while rank > 0 && heights[order[rank - 1]] > heights[vertex] {
            order[rank] = order[rank - 1];
            rank -= 1;
        }
        order[rank] = vertex;
    }
    let mut greatest = heights[order[count - 1]];
    for (rank, &i) in order[..count].iter().enumerate() {
        for &j in &order[..rank] {
            greatest = greatest.larger(all[i][j]);
            heights[i] = heights[i].larger(2.0 * all[i][j] - heights[j]);
        }
    }
    if greatest < 0.0 { [greatest; MOST_VERTICES] } else { heights }
}
