//! Cuts: a straight line across a patch, on one side of which a blocker is proved to block.
//!
//! A power is a dot product f·g of two vectors that are linear in the generators and the blocking point.
//! Give each vertex of the patch its own point of the blocker, and mix the vertices with weights λ. The
//! power is then Σ λᵢλⱼ Bᵢⱼ, where Bᵢⱼ = (fᵢ·gⱼ + fⱼ·gᵢ)/2 are its Bernstein coefficients. If *heights* have
//! hᵢ + hⱼ > 2Bᵢⱼ, it is below Σ λᵢhᵢ, so all that lies below height zero is blocked.

use fearless_simd::prelude::*;
use seg_predicates::Segment;

use crate::engine::domain::{Heights, MOST_VERTICES, Patch};
use crate::engine::obstacles::Obstacles;
use crate::generators::Frame;
use crate::kernel::{
    Discs, Lanes, Real, Vec2, along, bounds, dispatch, largest, least, local, only,
};

/// A condition f·g < 0, by its factors at the vertices of a patch, and the error of their products.
#[derive(Clone, Copy)]
pub(super) struct Condition<S: Simd> {
    factors: [Vec2<Lanes<S>>; 2],
    error: f64,
}

impl<S: Simd> Condition<S> {
    /// From f and g, and the error of each.
    #[inline(always)]
    pub(super) fn new([f, g]: [Vec2<Lanes<S>>; 2], errors: [f64; 2]) -> Self {
        let error =
            bounds::product([f.size().reduce_max(), errors[0]], [g.size().reduce_max(), errors[1]]);
        Self { factors: [f, g], error }
    }

    /// At least the Bᵢⱼ of one vertex i.
    #[inline(always)]
    fn row(&self, vertex: usize) -> Lanes<S> {
        let ([f, g], simd) = (&self.factors, self.factors[0].x.simd);
        (f.lane(vertex).spread(simd).dot(*g) + g.lane(vertex).spread(simd).dot(*f)) * 0.5
            + self.error
    }
}

/// Cuts off the corners of a patch at which the blocker's deepest point is proved to block.
pub(super) fn cut(patch: &mut Patch, obstacles: &Obstacles<'_>, frame: &Frame, blocker: Segment) {
    if !obstacles.discs.is_flat() {
        dispatch!(obstacles.scene.level, simd => cut_by_deepest(simd, patch, &obstacles.discs, frame, blocker));
    }
}

#[inline(always)]
fn cut_by_deepest<S: Simd>(
    simd: S,
    patch: &mut Patch,
    discs: &Discs,
    frame: &Frame,
    blocker: Segment,
) {
    let ([first, second], ends) = (generators(simd, patch, frame), frame.ends(blocker));
    let error = frame.error(patch.drift(), largest(&ends));
    let (ends, figure) =
        ([ends[0].spread(simd), ends[1].spread(simd)], discs.figure([first, second]));
    let (mut at, powers) = figure.deepest(ends);
    if !powers.simd_lt(0.0).any_true() {
        return;
    }
    let mut disc = 0;
    if discs.has_two_sides() {
        let (point, deepest) = (along(ends, at), least(powers).1);
        disc = discs.needed([(first - point).lane(deepest), (second - point).lane(deepest)]).start;
        at = figure.deepest_in(disc, ends);
    }
    let (ways, errors) =
        ([first - along(ends, at), second - along(ends, at)], [error, error * discs.weight()]);
    let own = Condition::new(discs.factors(disc, ways), errors);
    if discs.is_union() {
        patch.clip(&heights(patch.count(), &[own]));
    } else {
        patch.clip(&heights(patch.count(), &[own, Condition::new(discs.factors(1, ways), errors)]));
    }
}

/// Cuts off what a vertex blocks, given that one side's generator lies along a ray from it.
///
/// The way from the vertex to that generator is then a factor f of its power, and the ray's direction
/// serves for it. So the cut does not fade as the generator nears the vertex. If the generator may be the
/// vertex itself, the obstacle must also run `onwards` from there into the neighbourhood.
pub(super) fn cut_by_vertex(
    patch: &mut Patch,
    obstacles: &Obstacles<'_>,
    frame: &Frame,
    (side, ray): (usize, Segment),
    onwards: Option<Vec2>,
) {
    let discs = &obstacles.discs;
    for disc in 0..1 + usize::from(discs.has_two_sides()) {
        dispatch!(obstacles.scene.level, simd => {
            let (places, vertex) = (generators(simd, patch, frame), local(ray.start(), frame.origin).spread(simd));
            let (ways, error) = ([places[side] - vertex, places[1 - side] - vertex], frame.error(patch.drift(), 0.0));
            let (direction, errors) = (local(ray.end(), ray.start()).spread(simd), [error, error * discs.weight()]);
            let mut all = [Condition::new([direction, discs.factors(disc, ways)[1]], errors); 4];
            let mut count = 1;
            if !discs.is_union() {
                // A lune's second disc does not pass through the generator.
                let [f, g] = discs.factors(1, ways);
                all[1] = Condition::new([if discs.concavity() > 0.0 { f } else { direction }, g], errors);
                count = 2;
            }
            if let Some(way) = onwards {
                let normals = if discs.holds_gabriel_disc() { &[way][..] } else { &discs.entering(way) };
                for &normal in normals {
                    let errors = [bounds::position(way.size() * discs.weight()), error];
                    all[count] = Condition::new([(-normal).spread(simd), ways[1]], errors);
                    count += 1;
                }
            }
            patch.clip(&heights(patch.count(), &all[..count]));
        });
    }
}

/// The generators at the vertices of a patch, and at its first vertex in the spare lanes.
#[inline(always)]
pub(super) fn generators<S: Simd>(simd: S, patch: &Patch, frame: &Frame) -> [Vec2<Lanes<S>>; 2] {
    let t = Vec2::load(simd, patch.coordinates()).padded(patch.count(), patch.vertex(0));
    let [[a, b], [c, d]] = frame.segments;
    [along([a.spread(simd), b.spread(simd)], t.x), along([c.spread(simd), d.spread(simd)], t.y)]
}

/// Heights for a patch's vertices, below zero of which some conditions all hold. The lowest vertex gets its
/// Bᵢᵢ, and the others make up for that in turn, unless the greatest Bᵢⱼ is negative and so serves for all.
#[inline(always)]
pub(super) fn heights<S: Simd>(count: usize, conditions: &[Condition<S>]) -> Heights {
    let never = conditions[0].factors[0].x.like(f64::NEG_INFINITY);
    let (mut rows, mut greatest, mut own) = ([never; MOST_VERTICES], never, never);
    for condition in conditions {
        for (vertex, row) in rows.iter_mut().enumerate().take(count) {
            *row = row.larger(condition.row(vertex));
            greatest = greatest.larger(*row);
        }
        own = own.larger(condition.factors[0].dot(condition.factors[1]) + condition.error);
    }
    if greatest.simd_lt(0.0).all_true() {
        return greatest.to_array();
    }
    let (mut heights, mut waiting) = (own, (1 << count) - 1);
    for _ in 1..count {
        let (_, lowest) = least(only(waiting, own, f64::INFINITY));
        waiting &= !(1 << lowest);
        heights =
            heights.larger(only(waiting, rows[lowest] * 2.0 - heights[lowest], f64::NEG_INFINITY));
    }
    heights.to_array()
}
