//! Tests in plain floating point, which settle the times in which nothing changes.
//!
//! The tests on boxes take ways from the first generator, which is thus at the origin. The second generator is at w.
//!
//! # Rounding
//!
//! A box holds the true ways, so a test on boxes has only its own rounding. That is at most a few times 2⁻⁵³ of the
//! largest product in it, and [`rounding`] allows 32 times. A test on a piece takes rough places, whose error is far
//! larger than that rounding.

use seg_predicates::{Form, Rule, error_bound};

use super::leg::{Bounds, MovingBox};
use crate::kernel::{Discs, Real, Vec2};

/// A bound on the rounding of a short sum of products, none of which is larger than `product`.
#[inline(always)]
fn rounding(product: f64) -> f64 {
    16.0 * f64::EPSILON * product + f64::MIN_POSITIVE
}

/// What a third point does to two generators all through a piece.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Effect {
    Blocks,
    Misses,
    /// It may change, or floating point cannot tell.
    Unsure,
}

/// A rule and a greatest distance, as the numbers that the tests need.
///
/// With the ways a and b from a third point to the generators, the powers of the two discs are
///
/// > `dot` a·b + `cross` a×b − `square` a·a  and  `dot` a·b − `cross` a×b − `square` b·b.
///
/// These are the powers of [`Neighbourhood`](seg_predicates::Neighbourhood), multiplied out.
pub(super) struct RoughRule {
    rule: Rule,
    dot: f64,
    cross: f64,
    square: f64,
    /// How far the neighbourhood reaches from its centre, in units of half the generators' distance.
    reach: f64,
    max_distance: f64,
}

impl RoughRule {
    pub(super) fn new(rule: Rule, max_distance: f64) -> Self {
        let (beta, root) = (rule.beta(), rule.approx_root().value());
        let [dot, cross, square] = match rule.form() {
            _ if beta.is_infinite() => [1.0, 0.0, 1.0],
            Form::Lune => [beta, 0.0, beta - 1.0],
            Form::Lens | Form::Disc | Form::Circles => [beta.min(1.0), root, 0.0],
        };
        Self { rule, dot, cross, square, reach: Discs::new(rule).reach(), max_distance }
    }

    /// Whether any pair can be ruled out without a look at the barriers.
    pub(super) fn rules_out_pairs(&self) -> bool {
        self.rule.beta() > 0.0 || self.max_distance.is_finite()
    }

    /// The sine of the angle by which a third point may be off the line between two generators, and still be sure to
    /// block.
    pub(super) fn shadow_width(&self) -> f64 {
        self.rule.beta().min(1.0)
    }

    /// Whether all the ways in a box are proved to be longer than the greatest distance.
    #[inline]
    pub(super) fn is_too_far(&self, ways: Bounds) -> bool {
        let limit = self.max_distance * self.max_distance;
        ways.gap_squared(Vec2::ZERO) > limit + error_bound!("moving: too far", rounding(limit))
    }

    /// Whether all the ways in a box are proved to be within the greatest distance.
    #[inline]
    pub(super) fn is_near_enough(&self, ways: Bounds) -> bool {
        let longest = longest_squared(ways);
        longest + error_bound!("moving: near enough", rounding(longest))
            < self.max_distance * self.max_distance
    }

    /// Whether a third point in one moving box is proved to block a second generator anywhere in another, all the time.
    ///
    /// The point p is inside the Gabriel disc if its *depth* p·(w − p) is positive, and every neighbourhood with β ≥ 1 holds
    /// that disc. It is inside a lens if β times the depth is above √(1 − β²) |p×w|. Both sides are parabolas in time, so
    /// it is enough to compare their Bernstein coefficients.
    #[inline]
    pub(super) fn hides(&self, third: &MovingBox, second: &MovingBox) -> bool {
        let ([p0, p1], [w0, w1]) = (third.0, second.0);
        let first_depth = least_depth(p0, w0);
        if first_depth <= 0.0 {
            return false;
        }
        let last_depth = least_depth(p1, w1);
        if last_depth <= 0.0 {
            return false;
        }
        let middle_depth =
            0.5 * (dot_range(p0, w1.seen_from(p1))[0] + dot_range(p1, w0.seen_from(p0))[0]);
        let third_size = third.swept().size();
        let error = error_bound!(
            "moving: shadow",
            rounding(third_size * (third_size + second.swept().size()))
        );
        if self.rule.beta() >= 1.0 {
            return first_depth.smaller(middle_depth).smaller(last_depth) > error;
        }
        let is_in_lens = |depth: f64, [low, high]: [f64; 2]| {
            self.dot * depth > self.cross * high.larger(-low) + error
        };
        let [first_half, second_half] = [cross_range(p0, w1), cross_range(p1, w0)];
        is_in_lens(first_depth, cross_range(p0, w0))
            && is_in_lens(last_depth, cross_range(p1, w1))
            && is_in_lens(
                middle_depth,
                [0, 1].map(|end| 0.5 * (first_half[end] + second_half[end])),
            )
    }

    /// False only if all of a box misses the neighbourhood for each second generator in another.
    #[inline]
    pub(super) fn may_meet(&self, third: Bounds, second: Bounds) -> bool {
        let second_size = second.size();
        let size = third.size() + second_size;

        // 1. The neighbourhood lies in a disc about its centre. On each axis, (p − w/2)² − (reach · w/2)² is least for
        //    the p that is nearest to w/2. That least value is concave in w, since the reach is at least 1.
        if self.reach.is_finite() {
            let least_term = |[p_low, p_high]: [f64; 2], [w_low, w_high]: [f64; 2]| {
                let at = |half: f64| {
                    let (gap, radius) = (half.within(p_low, p_high) - half, self.reach * half);
                    gap * gap - radius * radius
                };
                at(0.5 * w_low).smaller(at(0.5 * w_high))
            };
            let power = least_term(xs(third), xs(second)) + least_term(ys(third), ys(second));
            let largest = size + self.reach * second_size;
            if power > error_bound!("moving: disc around", rounding(largest * largest)) {
                return false;
            }
        }

        // 2. A lune lies in the strip where 0 ≤ p·w ≤ w·w. A lens lies along its generators' line, where
        //    |p×w| ≤ β w·w / 2.
        let error = error_bound!("moving: band around", rounding(size * second_size));
        match self.rule.form() {
            Form::Lune => {
                let [low, high] = dot_range(third, second);
                high >= -error && low <= longest_squared(second) + error
            }
            Form::Lens => {
                let [low, high] = cross_range(third, second);
                low.larger(-high) <= 0.5 * self.dot * longest_squared(second) + error
            }
            Form::Disc | Form::Circles => true,
        }
    }

    /// What a third point does during a piece. `ways` has a and b at the piece's start, and then at its end. Each of their
    /// coordinates is within `way_error`.
    ///
    /// A power is a parabola in time, and lies between the least and the greatest of its three Bernstein coefficients.
    #[inline]
    pub(super) fn effect(&self, ways: [[Vec2; 2]; 2], way_error: f64) -> Effect {
        let [[a0, b0], [a1, b1]] = ways;
        let dots = [a0.dot(b0), 0.5 * (a0.dot(b1) + a1.dot(b0)), a1.dot(b1)];
        let crosses = [a0.cross(b0), 0.5 * (a0.cross(b1) + a1.cross(b0)), a1.cross(b1)];
        let squares =
            [[a0.square(), a0.dot(a1), a1.square()], [b0.square(), b0.dot(b1), b1.square()]];

        // With coordinates of up to L that are within δ, a product of two ways is within 2δ(2L + δ). δ is at least
        // 32 · 2⁻⁵³ L, so all the roundings, those of the rule's numbers too, add less than δL.
        let size = a0.size().larger(a1.size()).larger(b0.size().larger(b1.size()));
        let product_error = error_bound!("moving: power", 6.0 * way_error * (size + way_error));
        if self.rule.beta() == 0.0 {
            // A point blocks a line of sight for more than an instant only if it stays on that line, between the two.
            let leaves_line = crosses.iter().any(|cross| cross.abs() > product_error);
            let is_beyond = dots.iter().all(|&dot| dot > product_error);
            return if leaves_line || is_beyond { Effect::Misses } else { Effect::Unsure };
        }
        let error = (self.dot + self.cross + self.square) * product_error;
        let (mut is_inside, mut is_outside) = ([true; 2], [true; 2]);
        for (disc, cross) in [self.cross, -self.cross].into_iter().enumerate() {
            for term in 0..3 {
                let power = self.dot * dots[term] + cross * crosses[term]
                    - self.square * squares[disc][term];
                is_inside[disc] &= power < -error;
                is_outside[disc] &= power > error;
            }
        }
        let (blocks, misses) = if self.rule.form() == Form::Circles {
            (is_inside[0] | is_inside[1], is_outside[0] & is_outside[1])
        } else {
            (is_inside[0] & is_inside[1], is_outside[0] | is_outside[1])
        };
        if blocks {
            Effect::Blocks
        } else if misses {
            Effect::Misses
        } else {
            Effect::Unsure
        }
    }
}

#[inline(always)]
fn xs(bounds: Bounds) -> [f64; 2] {
    [bounds.low.x, bounds.high.x]
}

#[inline(always)]
fn ys(bounds: Bounds) -> [f64; 2] {
    [bounds.low.y, bounds.high.y]
}

/// The range of the products of the numbers in two ranges.
#[inline(always)]
fn product([a, b]: [f64; 2], [c, d]: [f64; 2]) -> [f64; 2] {
    let [p, q, r, s] = [a * c, a * d, b * c, b * d];
    [p.smaller(q).smaller(r.smaller(s)), p.larger(q).larger(r.larger(s))]
}

/// The least p·(w − p) for a p in one box and a w in another.
#[inline(always)]
fn least_depth(third: Bounds, second: Bounds) -> f64 {
    // On each axis the term is concave in p and linear in w, and so is least at a corner.
    let least_term = |[p_low, p_high]: [f64; 2], [w_low, w_high]: [f64; 2]| {
        let at = |p: f64| (p * (w_low - p)).smaller(p * (w_high - p));
        at(p_low).smaller(at(p_high))
    };
    least_term(xs(third), xs(second)) + least_term(ys(third), ys(second))
}

/// The range of the dot products of the ways in two boxes.
#[inline(always)]
fn dot_range(first: Bounds, second: Bounds) -> [f64; 2] {
    let [x, y] = [product(xs(first), xs(second)), product(ys(first), ys(second))];
    [x[0] + y[0], x[1] + y[1]]
}

/// The range of the cross products of the ways in two boxes.
#[inline(always)]
fn cross_range(first: Bounds, second: Bounds) -> [f64; 2] {
    let [added, taken] = [product(xs(first), ys(second)), product(ys(first), xs(second))];
    [added[0] - taken[1], added[1] - taken[0]]
}

/// The squared length of the longest way in a box.
#[inline(always)]
fn longest_squared(ways: Bounds) -> f64 {
    Vec2::new(ways.high.x.larger(-ways.low.x), ways.high.y.larger(-ways.low.y)).square()
}
