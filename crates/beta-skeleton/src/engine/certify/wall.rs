//! A generator that lies behind a wall, if only by a hair, as rounded coordinates leave shared walls.
//!
//! ```text
//!                        o w
//!                       /
//!     wall  ======p====/======     The foot p of v on the wall has (v − p)·(w − p) < 0 if v and w are
//!                 |   /            on opposite sides. So it is in their Gabriel disc, and in every
//!     span  ------v-------------   neighbourhood for β ≥ 1. A lens is blocked where the wall crosses vw.
//! ```
//!
//! That depth is far below the error of a cut. But each condition is linear in one parameter, and has only
//! vertices in it, so exact signs tell where it holds.

use fearless_simd::Simd;
use seg_predicates::number::{Approx, Dyadic};
use seg_predicates::{Point, Segment, Sign};

use super::cut::{Condition, cut, generators, heights};
use crate::engine::domain::{Domain, Patch};
use crate::engine::obstacles::Obstacles;
use crate::generators::Frame;
use crate::kernel::{Product, Real, dispatch, largest, local};

/// A generator is a hair from a line if it is nearer to it than this part of the other's distance.
pub(crate) const NEAR_WALL: f64 = 1.0 / 256.0;

/// A root that the filter knows less well than this is computed exactly.
const ROUGH_ROOT: f64 = 64.0 * f64::EPSILON;

/// Cuts off the generators that are behind a wall which runs a hair from one of them, unless
/// that would leave two pieces.
#[inline]
pub(super) fn cut_behind_wall(
    domain: &mut Domain,
    obstacles: &Obstacles<'_>,
    frame: &Frame,
    wall: Segment,
) {
    let ([start, end], places) = (frame.ends(wall), frame.generators(domain.patch.centre()));
    let heights = [(end - start).cross(places[0] - start), (end - start).cross(places[1] - start)];
    let side = usize::from(heights[1].abs() < heights[0].abs());
    let is_clear =
        heights[side] * heights[1 - side].signum() >= NEAR_WALL * heights[1 - side].abs();
    let (foot, length) = ((places[side] - start).dot(end - start), (end - start).square());
    if is_clear || foot < -NEAR_WALL * length || foot > (1.0 + NEAR_WALL) * length {
        return;
    }
    clip(
        domain,
        obstacles,
        frame,
        side,
        if heights[1 - side] > 0.0 { wall } else { wall.reversed() },
    );
    // What is left at an end of the wall is for that end to block, though it is not the deepest point.
    for end in wall.ends() {
        if domain.patch.is_empty() {
            return;
        }
        let places = frame.generators(domain.patch.centre());
        if (places[side] - local(end, frame.origin)).size()
            < NEAR_WALL * (places[1] - places[0]).size()
        {
            cut(&mut domain.patch, obstacles, frame, end.into());
        }
    }
}

fn clip(domain: &mut Domain, obstacles: &Obstacles<'_>, frame: &Frame, side: usize, wall: Segment) {
    let Some([low, high]) = behind(domain, side, wall) else { return };
    let [first, last] = domain.patch.bounds()[side];
    let drift = domain.patch.drift() + f64::EPSILON;
    let rest = match (low < first - drift, high > last + drift) {
        (true, true) => None,
        (true, false) => Some([high, 1.0]),
        (false, true) => Some([0.0, low]),
        (false, false) => return,
    };
    if !obstacles.discs.holds_gabriel_disc() {
        let part = domain.patch.between(side, [low, high]);
        if part.is_empty()
            || !dispatch!(obstacles.scene.level, simd => is_crossed(simd, &part, frame, side, wall))
        {
            return;
        }
    }
    match rest {
        Some(rest) => domain.patch = domain.patch.between(side, rest),
        None => domain.patch.clear(),
    }
}

/// Whether a wall starts to the left of every line from one side's generator to the other's, and ends to
/// the right.
#[inline(always)]
fn is_crossed<S: Simd>(simd: S, patch: &Patch, frame: &Frame, side: usize, wall: Segment) -> bool {
    let (places, [start, end]) = (generators(simd, patch, frame), frame.ends(wall));
    let (left, errors) = (
        (places[1 - side] - places[side]).left(),
        [frame.error(patch.drift(), largest(&[start, end])); 2],
    );
    let conditions = [
        Condition::new([places[side] - start.spread(simd), left], errors),
        Condition::new([end.spread(simd) - places[side], left], errors),
    ];
    heights(patch.count(), &conditions)[..patch.count()].iter().all(|&own| own < 0.0)
}

/// An open range of one side's parameter, in which its generator is to the right of the wall and has its
/// foot on it, while the other generator is to the left.
fn behind(domain: &Domain, side: usize, wall: Segment) -> Option<[f64; 2]> {
    let (back, from_start) = (wall.reversed(), |point| Segment::new(wall.start(), point));
    let from_end = |point| Segment::new(wall.end(), point);
    let ranges = [
        positive(domain, side, Zero::Fails, |point| Product::Cross(back, from_start(point)))?,
        positive(domain, side, Zero::Holds, |point| Product::Dot(wall, from_start(point)))?,
        positive(domain, side, Zero::Holds, |point| Product::Dot(back, from_end(point)))?,
    ];
    let [low, high] =
        positive(domain, 1 - side, Zero::Fails, |point| Product::Cross(wall, from_start(point)))?;
    let ([first, last], drift) =
        (domain.patch.bounds()[1 - side], domain.patch.drift() + f64::EPSILON);
    let common = ranges.into_iter().reduce(|a, b| [a[0].larger(b[0]), a[1].smaller(b[1])]);
    common.filter(|_| low < first - drift && last + drift < high)
}

#[derive(Clone, Copy, PartialEq)]
enum Zero {
    Holds,
    Fails,
}

/// An open range of one side's parameter in which, on its span, a linear function is positive.
#[inline]
fn positive(
    domain: &Domain,
    side: usize,
    zero: Zero,
    function: impl Fn(Point) -> Product,
) -> Option<[f64; 2]> {
    let span = domain.spans[side];
    let signs = [function(span.segment.start()).sign(), function(span.segment.end()).sign()];
    let holds = |end: usize| match signs[end] {
        Sign::Zero => zero == Zero::Holds || span.is_open[end] && signs[1 - end] == Sign::Positive,
        sign => sign == Sign::Positive,
    };
    if holds(0) && holds(1) {
        return Some([f64::NEG_INFINITY, f64::INFINITY]);
    }
    let rises = signs.iter().position(|&sign| sign == Sign::Positive)? == 1;
    let [start, end] = domain.parts[side].segment.ends().map(function);
    let mut root = start.value::<Approx>() / (start.value::<Approx>() - end.value());
    if root.upper() - root.lower() > ROUGH_ROOT {
        let start = start.value::<Dyadic>();
        root = Approx::from_rounded(start.quotient_to_f64(&(start.clone() - end.value())).0);
    }
    Some(if rises { [root.upper(), f64::INFINITY] } else { [f64::NEG_INFINITY, root.lower()] })
}
