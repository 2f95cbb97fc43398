//! Cuts by an obstacle that touches the segment of a generator.
//!
//! The *power* of a point p for a disc of the neighbourhood is negative just if p is inside. It is a dot product f·g,
//! and for a disc through the generator v, the factor f is v − p. An ordinary [cut](mod@super::cut) needs a power below
//! its error bound, and so fades as v nears the obstacle. The cuts here use a direction for f, and do not fade.
//!
//! A *span* is the part of a segment that one generator may lie in. The search has split the spans where obstacles
//! touch them, so there are three cases. In each, w is the other generator.
//!
//! ```text
//!     1. on the obstacle        2. beside an open end        3. from a closed end
//!
//!                                     ‖                            ‖
//!     ======v======                   p(----v-----                 p[----v-----
//! ```
//!
//! 1. **Every generator of the span is on the obstacle.** A disc is convex and has v on its boundary. So a ray from v
//!    meets the disc only if it enters right at v, and that is a linear condition n·(w − v) > 0. The obstacle has a ray
//!    towards each of its ends. For the Gabriel disc or a lune, one of two opposite rays always enters, unless the
//!    line vw is at right angles to them.
//!
//!    ```text
//!              w  free                    w  blocked
//!            (   )                      .'  )
//!     =========v=========        ======v--------=====
//!    ```
//!
//! 2. **The span leaves out an end p that is on the obstacle.** Then v − p is a positive multiple of the span's
//!    direction. To put that direction for f keeps the sign of the power of p.
//!
//! 3. **The span includes an end p at which the obstacle ends too.** The second case serves for every v but p itself,
//!    and the first serves for p. So the cut asks for the conditions of both.

use fearless_simd::Simd;
use seg_predicates::{Point, Segment, error_bound, lies_on};

use super::cut::{AtVertices, Condition, error_of_coefficients, generators_at_vertices, heights};
use crate::engine::domain::{Domain, Patch};
use crate::engine::obstacles::Obstacles;
use crate::generators::Frame;
use crate::kernel::{Discs, Real, Vec2, bounds, dispatch, largest, local};

/// An end of a span at which an obstacle touches it.
#[derive(Clone, Copy)]
struct TouchedEnd {
    side: usize,
    /// The span, directed so that it starts at that end.
    span: Segment,
    /// If the span includes that end, the direction in which the obstacle leaves it.
    obstacle_direction: Option<Vec2>,
}

/// Cuts a domain wherever an obstacle touches a span at an end, or holds all of it.
#[inline]
pub(super) fn cut_along_rays(
    domain: &mut Domain,
    obstacles: &Obstacles<'_>,
    frame: &Frame,
    obstacle: Segment,
) {
    let discs = &obstacles.discs;
    let [start, end] = obstacle.ends();
    let is_on_obstacle = |point: Point| point == start || point == end || lies_on(point, obstacle);
    for side in 0..2 {
        let span = domain.spans[side].segment;
        let is_open = domain.spans[side].is_open;
        if span.is_point() {
            // The first case, for a single generator. It has no ray towards an end that it is at.
            if is_on_obstacle(span.start()) {
                for (from, to) in [(start, end), (end, start)] {
                    if to != span.start() {
                        cut_where_ray_enters(
                            &mut domain.patch,
                            discs,
                            frame,
                            side,
                            local(to, from),
                        );
                    }
                }
            }
        } else if is_open == [true; 2] && is_on_obstacle(span.start()) && is_on_obstacle(span.end())
        {
            // The first case, with every generator strictly between the obstacle's ends.
            cut_where_ray_enters(&mut domain.patch, discs, frame, side, local(end, start));
            cut_where_ray_enters(&mut domain.patch, discs, frame, side, local(start, end));
            if discs.is_smooth_at_generators() {
                domain.keep_to_right_angle(side);
            }
        } else {
            // The second and third cases, at each end of the span.
            for (is_open, span) in [(is_open[0], span), (is_open[1], span.reversed())] {
                let vertex = span.start();
                let obstacle_direction = if is_open && is_on_obstacle(vertex) {
                    None
                } else if vertex == start {
                    Some(local(end, start))
                } else if vertex == end {
                    Some(local(start, end))
                } else {
                    continue;
                };
                let touched = TouchedEnd { side, span, obstacle_direction };
                cut_by_touched_end(&mut domain.patch, obstacles, frame, touched);
            }
        }
    }
}

/// Cuts off where a ray from one side's generator, in a given direction, enters the neighbourhood.
fn cut_where_ray_enters(
    patch: &mut Patch,
    discs: &Discs,
    frame: &Frame,
    side: usize,
    direction: Vec2,
) {
    let way_to_other = |t: Vec2| frame.generators(t)[1 - side] - frame.generators(t)[side];
    // The ray enters a disc if its normal n has n·(w − v) > 0. A lens needs that of both its discs in one cut, while
    // each of two circles gives a cut of its own. The other forms have one disc through v.
    let normals = discs.entering(direction);
    let distinct_normals = if normals[0] == normals[1] { &normals[..1] } else { &normals[..] };
    let normals_per_cut = if discs.is_union() { 1 } else { 2 };
    for normals in distinct_normals.chunks(normals_per_cut) {
        // This is one dot product. The way's error includes the patch's drift, so the cut holds within that too.
        let longest_way =
            patch.vertices().fold(0.0, |longest, t| way_to_other(t).size().larger(longest));
        let normal_and_error = [largest(normals), discs.error_of_entering(direction)];
        let way_and_error = [longest_way, frame.error(patch.drift(), 0.0)];
        let error =
            error_bound!("ray from a generator", bounds::product(normal_and_error, way_and_error));
        // The greatest of linear functions is convex. So between vertices it is at most the mean of their heights.
        let height = |t: Vec2| {
            let mut greatest = f64::NEG_INFINITY;
            for normal in normals {
                greatest = greatest.larger(error - normal.dot(way_to_other(t)));
            }
            greatest
        };
        patch.clip(&patch.heights(height));
    }
}

/// Cuts off what is blocked by the end of a span at which an obstacle touches it.
fn cut_by_touched_end(
    patch: &mut Patch,
    obstacles: &Obstacles<'_>,
    frame: &Frame,
    touched: TouchedEnd,
) {
    let discs = &obstacles.discs;
    // Each of two circles gives a cut of its own.
    let cuts = if discs.has_two_sides() { 2 } else { 1 };
    for disc in 0..cuts {
        dispatch!(obstacles.scene.level, simd => cut_where_end_is_inside(simd, patch, discs, frame, touched, disc));
    }
}

/// Cuts off where a touched end is inside one disc of a union, or inside both discs of a lens or a lune.
#[inline(always)]
fn cut_where_end_is_inside<S: Simd>(
    simd: S,
    patch: &mut Patch,
    discs: &Discs,
    frame: &Frame,
    TouchedEnd { side, span, obstacle_direction }: TouchedEnd,
    disc: usize,
) {
    let generators = generators_at_vertices(simd, patch, frame);
    let end = local(span.start(), frame.origin).spread(simd);
    let span_direction = local(span.end(), span.start()).spread(simd);
    // The generator on the span comes first, so that the first disc passes through it.
    let ways = [generators[side] - end, generators[1 - side] - end];
    // Both ends of the span are on one of the frame's segments. So this bounds the error of its direction too.
    let way_error = frame.error(patch.drift(), 0.0);

    // 1. The end is in the disc or discs, for each generator of the span other than the end itself.
    let [_, g] = discs.factors(disc, ways);
    let mut conditions = [has_negative_power(discs, [span_direction, g], way_error); 4];
    let mut count = 1;
    if !discs.is_union() {
        let [f, g] = discs.factors(1, ways);
        // A lune's second disc does not pass through this generator, and so its power does not fade.
        let f = if discs.concavity() > 0.0 { f } else { span_direction };
        conditions[1] = has_negative_power(discs, [f, g], way_error);
        count = 2;
    }

    // 2. If the generator may be the end itself, the obstacle runs from there into the neighbourhood. Beyond a lens, it
    //    is enough that it enters the Gabriel disc.
    if let Some(direction) = obstacle_direction {
        let normals =
            if discs.holds_gabriel_disc() { &[direction][..] } else { &discs.entering(direction) };
        // A normal is a sum of multiples of the direction, and so has components of up to this size.
        let normal_error = bounds::position(direction.size() * discs.weight());
        for &normal in normals {
            let factors = [(-normal).spread(simd), ways[1]];
            let error = error_bound!(
                "ray from the end of a span",
                error_of_coefficients(factors, [normal_error, way_error])
            );
            conditions[count] = Condition { factors, error };
            count += 1;
        }
    }
    patch.clip(&heights(patch.count(), &conditions[..count]));
}

/// The condition that the power of a span's end is negative, given its factors.
#[inline(always)]
fn has_negative_power<S: Simd>(
    discs: &Discs,
    factors: [AtVertices<S>; 2],
    way_error: f64,
) -> Condition<S> {
    // f is a way or the span's direction. g is a sum of multiples of ways, and the weight is the multipliers' size.
    let errors = [way_error, way_error * discs.weight()];
    let error = error_bound!("power of the end of a span", error_of_coefficients(factors, errors));
    Condition { factors, error }
}
