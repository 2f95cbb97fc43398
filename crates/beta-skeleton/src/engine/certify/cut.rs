//! Cuts: a straight line across a patch, on one side of which a blocker is proved to block.
//!
//! # Terms
//!
//! A [`Patch`] is a convex polygon of the generators' parameters (t1, t2). It also stands for all that is within its
//! *drift* of the polygon in each parameter, which allows for the rounding of earlier clippings. A *way* is the vector
//! from one point to another. A neighbourhood is made of one or two discs.
//!
//! The *power* of a point for a disc is negative just if the point is inside. It is a dot product f·g of two *factors*,
//! each of which is linear in the two generators and the point. For the Gabriel disc of v and w and a point p, they are
//! f = v − p and g = w − p. [`Discs::factors`] has the other forms.
//!
//! # The argument
//!
//! Give each vertex i of the patch a point of the blocker, and so factors fᵢ and gᵢ. Any place in the patch is a mean
//! of the vertices with some weights λᵢ. The same mean of the vertices' points lies on the blocker, and its factors are
//! Σ λᵢfᵢ and Σ λᵢgᵢ. So its power is
//!
//! > Σ λᵢλⱼ Bᵢⱼ, with the *Bernstein coefficients* Bᵢⱼ = (fᵢ·gⱼ + fⱼ·gᵢ)/2.
//!
//! Choose a *height* for each vertex, such that hᵢ + hⱼ > 2Bᵢⱼ for all i and j. Then the power is below
//! Σ λᵢλⱼ (hᵢ + hⱼ)/2, which is Σ λᵢhᵢ. Now [clip](Patch::clip) the patch at height zero. Each place that is removed is
//! a mean for which that sum is at most zero. So its power is negative, and it is blocked.
//!
//! ```text
//!     h < 0  o-----------x--------o  h > 0
//!            | blocked  /         |
//!            |         /   left   |        x: where the height along a side passes zero
//!     h < 0  o--------x-----------o  h > 0
//! ```
//!
//! The argument holds for any [`Condition`] f·g < 0 with linear factors, and other certificates use it too. Several
//! conditions hold together if the heights are made from the largest of their coefficients. That is how a point is
//! shown to be in both discs of a lens or a lune.
//!
//! # Rounding
//!
//! An error bound is added to each coefficient. [`error_of_coefficients`] derives it from the errors of the factors.

use fearless_simd::prelude::*;
use seg_predicates::{Segment, error_bound};

use crate::engine::domain::{Heights, MOST_VERTICES, Patch};
use crate::engine::obstacles::Obstacles;
use crate::generators::Frame;
use crate::kernel::{Discs, Lanes, Real, Vec2, along, bounds, dispatch, largest, least, only};

/// A vector for each vertex of a patch, one in each lane.
pub(super) type AtVertices<S> = Vec2<Lanes<S>>;

/// A condition f·g < 0, whose factors f and g are linear over a patch.
#[derive(Clone, Copy)]
pub(super) struct Condition<S: Simd> {
    /// f and g.
    pub(super) factors: [AtVertices<S>; 2],
    /// The [error of its Bernstein coefficients](error_of_coefficients).
    pub(super) error: f64,
}

impl<S: Simd> Condition<S> {
    /// Upper bounds on the coefficients Bᵢⱼ of one vertex i, with each j in a lane.
    #[inline(always)]
    fn row(&self, vertex: usize) -> Lanes<S> {
        let [f, g] = &self.factors;
        let simd = f.x.simd;
        (f.lane(vertex).spread(simd).dot(*g) + g.lane(vertex).spread(simd).dot(*f)) * 0.5
            + self.error
    }

    /// Upper bounds on the coefficients Bᵢᵢ, which are the values of f·g at the vertices.
    #[inline(always)]
    fn diagonal(&self) -> Lanes<S> {
        let [f, g] = self.factors;
        f.dot(g) + self.error
    }
}

/// A bound on the error of the Bernstein coefficients of f·g, and of the heights that are made from them.
///
/// Let f and g have components of up to F and G, with the errors δf and δg, and put E = δf G + δg (F + δf). Then
/// [`bounds::product`] gives 6E, and its table applies to a cut as follows.
///
/// - A coefficient is the mean of two dot products, whose factors may be at any two vertices. So F and G are the
///   largest over all the vertices.
/// - The errors of the factors count 2E in two components. Twice that is allowed, because a caller's δg may be only
///   half the true error where g is formed from both ways to the generators.
/// - The rounding of the products, of adding the bound and of the heights is a few times 2⁻⁵³ FG. It takes less than
///   the other 2E, provided that δf is at least 8 · 2⁻⁵³ F. That holds for the error of a way between two points.
///
/// Callers take the error of a way from [`Frame::error`], which adds the patch's drift times the lengths of the
/// segments. So a cut also holds for all that is within the drift of what it removes, as a [`Patch`] requires.
#[inline(always)]
pub(super) fn error_of_coefficients<S: Simd>(
    [f, g]: [AtVertices<S>; 2],
    [f_error, g_error]: [f64; 2],
) -> f64 {
    bounds::product([f.size().reduce_max(), f_error], [g.size().reduce_max(), g_error])
}

/// Heights for the vertices of a patch, such that all the conditions hold wherever the height is at most zero.
#[inline(always)]
pub(super) fn heights<S: Simd>(vertex_count: usize, conditions: &[Condition<S>]) -> Heights {
    // 1. Take the largest of the conditions' coefficients, for each i and j.
    let minus_infinity = conditions[0].factors[0].x.like(f64::NEG_INFINITY);
    let mut rows = [minus_infinity; MOST_VERTICES];
    let mut diagonal = minus_infinity;
    let mut greatest_in_column = minus_infinity;
    for condition in conditions {
        for (vertex, row) in rows.iter_mut().enumerate().take(vertex_count) {
            *row = row.larger(condition.row(vertex));
            greatest_in_column = greatest_in_column.larger(*row);
        }
        diagonal = diagonal.larger(condition.diagonal());
    }

    // 2. If all the coefficients are negative, the conditions hold in the whole patch.
    if greatest_in_column.simd_lt(0.0).all_true() {
        return greatest_in_column.to_array();
    }

    // 3. Start from hᵢ = Bᵢᵢ. Fix the heights one by one, from the vertex where the conditions hold best. Each time,
    //    raise those that are not yet fixed to at least 2Bᵢⱼ − hᵢ. Every pair then has hᵢ + hⱼ ≥ 2Bᵢⱼ.
    let mut heights = diagonal;
    let mut unfixed_bits = (1 << vertex_count) - 1;
    for _ in 1..vertex_count {
        let (_, fixed) = least(only(unfixed_bits, diagonal, f64::INFINITY));
        unfixed_bits &= !(1 << fixed);
        let needed = rows[fixed] * 2.0 - heights[fixed];
        heights = heights.larger(only(unfixed_bits, needed, f64::NEG_INFINITY));
    }
    heights.to_array()
}

/// The two generators at each vertex of a patch. The spare lanes repeat the first vertex.
#[inline(always)]
pub(super) fn generators_at_vertices<S: Simd>(
    simd: S,
    patch: &Patch,
    frame: &Frame,
) -> [AtVertices<S>; 2] {
    let t = Vec2::load(simd, patch.coordinates()).padded(patch.count(), patch.vertex(0));
    let [[first_start, first_end], [second_start, second_end]] = frame.segments;
    [
        along([first_start.spread(simd), first_end.spread(simd)], t.x),
        along([second_start.spread(simd), second_end.spread(simd)], t.y),
    ]
}

/// Cuts off the part of a patch in which a segment is proved to reach into the neighbourhood. β must be above zero.
pub(super) fn cut_by_segment(
    patch: &mut Patch,
    obstacles: &Obstacles<'_>,
    frame: &Frame,
    blocker: Segment,
) {
    dispatch!(obstacles.scene.level, simd => cut_by_deepest_points(simd, patch, &obstacles.discs, frame, blocker));
}

#[inline(always)]
fn cut_by_deepest_points<S: Simd>(
    simd: S,
    patch: &mut Patch,
    discs: &Discs,
    frame: &Frame,
    blocker: Segment,
) {
    let [first, second] = generators_at_vertices(simd, patch, frame);
    let ends = frame.ends(blocker);
    let way_error = frame.error(patch.drift(), largest(&ends));
    let ends = [ends[0].spread(simd), ends[1].spread(simd)];

    // 1. Give each vertex the blocker's point that is deepest in that vertex's neighbourhood. Any point of the blocker
    //    would be right, so the rounding of this choice does not matter.
    let neighbourhoods = discs.figure([first, second]);
    let (mut parameters, powers) = neighbourhoods.deepest(ends);
    if !powers.simd_lt(0.0).any_true() {
        return;
    }

    // 2. Of two circles, either will do, but it must be the same one at all vertices. Take the circle on the side of
    //    the deepest point of all.
    let mut disc = 0;
    if discs.has_two_sides() {
        let points = along(ends, parameters);
        let (_, deepest) = least(powers);
        disc =
            discs.needed([(first - points).lane(deepest), (second - points).lane(deepest)]).start;
        parameters = neighbourhoods.deepest_in(disc, ends);
    }

    // 3. Cut where the points are in that disc, or in both discs of a lens or a lune.
    let points = along(ends, parameters);
    let ways = [first - points, second - points];
    let in_disc = is_in_disc(discs, disc, ways, way_error);
    if discs.is_union() {
        patch.clip(&heights(patch.count(), &[in_disc]));
    } else {
        patch.clip(&heights(patch.count(), &[in_disc, is_in_disc(discs, 1, ways, way_error)]));
    }
}

/// The condition that a point is inside one disc, given the ways from the point to the two generators.
#[inline(always)]
fn is_in_disc<S: Simd>(
    discs: &Discs,
    disc: usize,
    ways: [AtVertices<S>; 2],
    way_error: f64,
) -> Condition<S> {
    let factors = discs.factors(disc, ways);
    // f is one of the ways. g is a sum of multiples of both ways, and the discs' weight is the size of the multipliers.
    let errors = [way_error, way_error * discs.weight()];
    let error = error_bound!("cut by a segment", error_of_coefficients(factors, errors));
    Condition { factors, error }
}
