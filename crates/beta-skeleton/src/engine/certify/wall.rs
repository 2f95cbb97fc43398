//! Cuts by a *wall*: a blocker that passes between the two generators, however near to one of them.
//!
//! Two buildings that share a wall on a map seldom share it exactly. Rounding leaves a corner of one just behind the
//! wall of the other. The wall then reaches into the neighbourhood by far less than the error bound of an ordinary cut.
//!
//! # The argument
//!
//! ```text
//!                        w         the far generator, on the wall's left
//!                       /
//!     wall  ======p====/=====>
//!                 |   /
//!                 v--'             the near generator, on the wall's right
//! ```
//!
//! Let v and w lie strictly on opposite sides of the wall's line, and let the foot p of v lie on the wall. Then v − p
//! is at right angles to the wall, and w − p points to its other side, so (v − p)·(w − p) < 0. So p is inside the
//! Gabriel disc, and inside every neighbourhood with β ≥ 1.
//!
//! Those are four conditions: v is on the right, its foot is not before the wall's start, its foot is not beyond the
//! wall's end, and w is on the left. Each is the sign of a linear function of one generator's parameter. The signs at
//! the ends of that generator's span come from vertices alone, and are exact. If they differ, the root is computed with
//! the filter number [`Approx`], which carries its own error bound. So the depth of p plays no part.
//!
//! Where two walls meet, their roots are rounded apart, and leave a sliver around the common end q. There q itself is
//! inside the Gabriel disc if (q − v)·(w − q) > 0. That is linear in each generator. So it holds all along the span of w if
//! it holds at both ends of that span, and each end gives a range for v in the same way.
//!
//! If w is q itself, a wall that leaves it in the direction d enters the disc if d·(v − q) > 0. Let m be the normal from q
//! towards the line of v, so that m·(v − q) > 0. If m lies in the angle of less than half a turn between two such walls,
//! it is a sum of non-negative multiples of d₁ and d₂. So one of the two enters, wherever v is on its line.
//!
//! A lens need not hold p. But if also the wall's ends lie on either side of the line vw, the wall crosses the open
//! segment between the generators, which every neighbourhood holds. Those two further conditions are proved as in an
//! ordinary [cut](mod@super::cut).

use fearless_simd::Simd;
use seg_predicates::number::{Approx, Dyadic};
use seg_predicates::{Point, Segment, Sign, error_bound};

use super::cut::{AtVertices, Condition, error_of_coefficients, generators_at_vertices, heights};
use crate::engine::domain::{Domain, Patch};
use crate::engine::obstacles::Obstacles;
use crate::generators::Frame;
use crate::kernel::{Product, Real, dispatch, largest};

/// A generator counts as near a wall if it is within this part of the other generator's distance. This only chooses
/// what to try: further off, the wall blocks deeply enough for ordinary cuts, or not at all.
pub(crate) const NEAR_WALL: f64 = 1.0 / 256.0;

/// A root that the filter knows less well than this is computed exactly, so that a cut leaves no wide sliver.
const ROUGH_ROOT: f64 = 64.0 * f64::EPSILON;

/// An open range of a parameter. Its ends may be infinite.
#[derive(Clone, Copy)]
struct OpenRange {
    low: f64,
    high: f64,
}

/// Whether a condition on a function holds where the function is zero.
#[derive(Clone, Copy, PartialEq)]
enum AtZero {
    Holds,
    Fails,
}

/// Cuts off the generators that a wall passes between, unless that would leave two pieces.
#[inline]
pub(super) fn cut_behind_wall(
    domain: &mut Domain,
    obstacles: &Obstacles<'_>,
    frame: &Frame,
    wall: Segment,
) {
    // 1. See from the patch's centre which generator is nearer to the wall's line, and whether the wall is worth a try.
    let [start, end] = frame.ends(wall);
    let direction = end - start;
    let centre = frame.generators(domain.patch.centre());
    let leftness = [direction.cross(centre[0] - start), direction.cross(centre[1] - start)];
    let near_side = if leftness[1].abs() < leftness[0].abs() { 1 } else { 0 };
    let far_leftness = leftness[1 - near_side];
    let is_well_in_front =
        leftness[near_side] * far_leftness.signum() >= NEAR_WALL * far_leftness.abs();
    let along_wall = (centre[near_side] - start).dot(direction);
    let is_well_past_an_end = along_wall < -NEAR_WALL * direction.square()
        || along_wall > (1.0 + NEAR_WALL) * direction.square();
    if is_well_in_front || is_well_past_an_end {
        return;
    }

    // 2. Direct the wall so that the far generator is on its left, and cut.
    let directed_wall = if far_leftness > 0.0 { wall } else { wall.reversed() };
    cut_by_directed_wall(domain, obstacles, frame, near_side, directed_wall);

    // 3. The near generator may be left at an end of the wall, which then blocks by itself.
    for (end, place_of_end) in wall.ends().into_iter().zip([start, end]) {
        if domain.patch.is_empty() || !obstacles.discs.holds_gabriel_disc() {
            return;
        }
        let centre = frame.generators(domain.patch.centre());
        if (centre[near_side] - place_of_end).size() < NEAR_WALL * (centre[1] - centre[0]).size()
            && let Some(blocked) = range_behind_point(domain, near_side, end)
        {
            cut_off(domain, near_side, blocked, |_| true);
        }
    }
}

/// Whether one generator is a vertex, at which two walls make a corner that hides all the other generator's line.
pub(crate) fn corner_blocks(
    domain: &Domain,
    obstacles: &Obstacles<'_>,
    walls: [Segment; 2],
) -> bool {
    if !obstacles.discs.holds_gabriel_disc() {
        return false;
    }
    (0..2).any(|side| {
        let (span, line) = (domain.spans[side].segment, domain.parts[1 - side].segment);
        let vertex = span.start();
        if !span.is_point() || !walls.iter().all(|wall| wall.ends().contains(&vertex)) {
            return false;
        }
        let [first, second] =
            walls.map(|wall| if wall.start() == vertex { wall } else { wall.reversed() });
        // With t along the line, m is t turned right if q is on the line's left. So d₁ × m has the sign of −d₁·t.
        let side_of_vertex = Product::Cross(line, Segment::new(line.start(), vertex)).sign();
        let sign = side_of_vertex * Product::Cross(first, second).sign();
        sign != Sign::Zero
            && Product::Dot(first, line).sign() != sign
            && Product::Dot(second, line).sign() != -sign
    })
}

/// Cuts off the range in which the near generator is on a wall's right, if the far one is always on its left.
fn cut_by_directed_wall(
    domain: &mut Domain,
    obstacles: &Obstacles<'_>,
    frame: &Frame,
    near_side: usize,
    wall: Segment,
) {
    let Some(blocked) = range_behind(domain, near_side, wall) else { return };
    if !is_always_on_left(domain, 1 - near_side, wall) {
        return;
    }
    cut_off(domain, near_side, blocked, |patch| {
        if obstacles.discs.holds_gabriel_disc() {
            return true;
        }
        let behind = patch.between(near_side, [blocked.low, blocked.high]);
        !behind.is_empty()
            && dispatch!(obstacles.scene.level, simd => has_ends_on_either_side(simd, &behind, frame, near_side, wall))
    });
}

/// Cuts a range of one side's parameter off a domain, unless that would leave two pieces or a last test of the patch
/// fails.
#[inline]
fn cut_off(
    domain: &mut Domain,
    near_side: usize,
    blocked: OpenRange,
    passes_last_test: impl FnOnce(&Patch) -> bool,
) {
    // The patch stands for parameters beyond its vertices by its drift, and those must be blocked too.
    let [first, last] = domain.patch.bounds()[near_side];
    let drift = error_bound!("drift behind a wall", drift_with_spare(&domain.patch));
    let covers_first = blocked.low < first - drift;
    let covers_last = blocked.high > last + drift;
    if !(covers_first || covers_last) || !passes_last_test(&domain.patch) {
        return;
    }
    if covers_first && covers_last {
        domain.patch.clear();
    } else if covers_first {
        domain.patch = domain.patch.between(near_side, [blocked.high, 1.0]);
    } else {
        domain.patch = domain.patch.between(near_side, [0.0, blocked.low]);
    }
}

/// A little more than a patch's drift.
#[inline]
fn drift_with_spare(patch: &Patch) -> f64 {
    // No test needs this margin: the ε is for the rounding of a parameter plus the drift. But that sum is compared
    // strictly with an `f64`, and rounding never carries a number past one.
    patch.drift() + f64::EPSILON
}

/// A range of one side's parameter in which its generator is strictly on a wall's right, and has its foot on the wall.
fn range_behind(domain: &Domain, side: usize, wall: Segment) -> Option<OpenRange> {
    let backwards = wall.reversed();
    let from_start = |point| Segment::new(wall.start(), point);
    let from_end = |point| Segment::new(wall.end(), point);
    let on_right = range_where_positive(domain, side, AtZero::Fails, |point| {
        Product::Cross(backwards, from_start(point))
    })?;
    let after_start = range_where_positive(domain, side, AtZero::Holds, |point| {
        Product::Dot(wall, from_start(point))
    })?;
    let before_end = range_where_positive(domain, side, AtZero::Holds, |point| {
        Product::Dot(backwards, from_end(point))
    })?;
    Some(OpenRange {
        low: on_right.low.larger(after_start.low).larger(before_end.low),
        high: on_right.high.smaller(after_start.high).smaller(before_end.high),
    })
}

/// A range of one side's parameter in which a point is inside the Gabriel disc, wherever the other generator is on its
/// span.
fn range_behind_point(domain: &Domain, side: usize, point: Point) -> Option<OpenRange> {
    let [first, second] = domain.spans[1 - side].segment.ends().map(|far| {
        range_where_positive(domain, side, AtZero::Fails, |near| {
            Product::Dot(Segment::new(near, point), Segment::new(point, far))
        })
    });
    let (first, second) = (first?, second?);
    Some(OpenRange { low: first.low.larger(second.low), high: first.high.smaller(second.high) })
}

/// Whether one side's generator is strictly on a wall's left throughout a domain.
fn is_always_on_left(domain: &Domain, side: usize, wall: Segment) -> bool {
    let leftness = |point| Product::Cross(wall, Segment::new(wall.start(), point));
    let Some(on_left) = range_where_positive(domain, side, AtZero::Fails, leftness) else {
        return false;
    };
    // The patch stands for parameters beyond its vertices by its drift, and those must be on the left too.
    let [first, last] = domain.patch.bounds()[side];
    let drift = error_bound!("drift in front of a wall", drift_with_spare(&domain.patch));
    on_left.low < first - drift && last + drift < on_left.high
}

/// A range of one side's parameter in which a linear function of the generator is positive, or zero if that is allowed.
/// Nothing is claimed of generators outside that side's span.
#[inline]
fn range_where_positive(
    domain: &Domain,
    side: usize,
    at_zero: AtZero,
    function: impl Fn(Point) -> Product,
) -> Option<OpenRange> {
    // 1. If the condition holds at both ends of the span, it holds in all of it. A zero at an end that is left out does
    //    no harm, if the function rises from there.
    let span = domain.spans[side];
    let signs = [function(span.segment.start()).sign(), function(span.segment.end()).sign()];
    let holds_at = |end: usize| match signs[end] {
        Sign::Positive => true,
        Sign::Negative => false,
        Sign::Zero => {
            at_zero == AtZero::Holds || (span.is_open[end] && signs[1 - end] == Sign::Positive)
        }
    };
    if holds_at(0) && holds_at(1) {
        return Some(OpenRange { low: f64::NEG_INFINITY, high: f64::INFINITY });
    }
    if !signs.contains(&Sign::Positive) {
        return None;
    }

    // 2. Otherwise it holds on one side of the root. Parameters are those of the whole segment, and not of the span.
    let [at_start, at_end] = domain.parts[side].segment.ends().map(function);
    let mut root = at_start.value::<Approx>() / (at_start.value::<Approx>() - at_end.value());
    if root.upper() - root.lower() > ROUGH_ROOT {
        let at_start = at_start.value::<Dyadic>();
        let (rounded, _) = at_start.quotient_to_f64(&(at_start.clone() - at_end.value()));
        root = Approx::from_rounded(rounded);
    }
    if signs[0] == Sign::Positive {
        Some(OpenRange { low: f64::NEG_INFINITY, high: root.lower() })
    } else {
        Some(OpenRange { low: root.upper(), high: f64::INFINITY })
    }
}

/// Whether, throughout a patch, a wall starts on the left of the line from the near generator to the far one, and ends
/// on its right.
#[inline(always)]
fn has_ends_on_either_side<S: Simd>(
    simd: S,
    patch: &Patch,
    frame: &Frame,
    near_side: usize,
    wall: Segment,
) -> bool {
    let generators = generators_at_vertices(simd, patch, frame);
    let near = generators[near_side];
    let leftwards = (generators[1 - near_side] - near).left();
    let [start, end] = frame.ends(wall);
    // Each factor is a way between a generator and the other generator or an end of the wall.
    let way_error = frame.error(patch.drift(), largest(&[start, end]));
    let conditions = [
        points_right(near - start.spread(simd), leftwards, way_error),
        points_right(end.spread(simd) - near, leftwards, way_error),
    ];
    heights(patch.count(), &conditions)[..patch.count()].iter().all(|&height| height < 0.0)
}

/// The condition that a way points to the right of the generators' line, given the line's normal to the left.
#[inline(always)]
fn points_right<S: Simd>(
    way: AtVertices<S>,
    leftwards: AtVertices<S>,
    way_error: f64,
) -> Condition<S> {
    let factors = [way, leftwards];
    let error = error_bound!("ends of a wall", error_of_coefficients(factors, [way_error; 2]));
    Condition { factors, error }
}
