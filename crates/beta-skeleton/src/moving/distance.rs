//! The least distance of two moving points during an interval, as the nearest `f64`.
//!
//! Rounding is monotone, so that is the least of the rounded distances in the interval's pieces. Floating point gives
//! each piece a lower bound, and only the pieces that may hold the least are worked out.

use seg_predicates::error_bound;
use seg_predicates::number::{Sign, Vector};
use smallvec::SmallVec;

use super::leg::Leg;
use super::number::Number;
use super::quadratic::Motion;
use super::spell::{Piece, pieces};
use super::times::{Instant, Interval};
use crate::kernel::{Vec2, along, foot};

/// The least distance of two legs' points during an interval. The legs' places are the user's times `scale`.
pub(super) fn least_distance<N: Number>(
    legs: [&Leg<'_>; 2],
    interval: &Interval<N>,
    scale: f64,
) -> Option<f64> {
    let way_error = legs[0].error + legs[1].error;
    let mut candidates = SmallVec::<[(f64, Piece<'_, 2>); 32]>::new();
    for piece in pieces(legs.map(|leg| &leg.spell), [interval[0].low, interval[1].high]) {
        if piece.stretches[0].plainly_coincides(piece.stretches[1]) {
            candidates.push((f64::NEG_INFINITY, piece));
        } else {
            candidates.push((lower_bound(&piece, way_error) / scale, piece));
        }
    }
    let likeliest =
        (0..candidates.len()).min_by(|&a, &b| candidates[a].0.total_cmp(&candidates[b].0));
    candidates.swap(0, likeliest?);

    let mut least = f64::INFINITY;
    for (bound, piece) in &candidates {
        if *bound < least && least > 0.0 {
            least = least.min(least_in_piece(piece, interval, scale)?);
        }
    }
    Some(least)
}

/// A distance that two points keep all through a piece.
#[inline]
pub(super) fn lower_bound(piece: &Piece<'_, 2>, way_error: f64) -> f64 {
    let ways = piece.period.map(|time| {
        let [first, second] = piece.rough_places(time);
        second - first
    });
    // Each coordinate of a way is within a fifth of `way_error`. The foot is off by a few roundings of the ways' size,
    // and so are the place there and its length. Each of those roundings is less than a thirtieth of `way_error`.
    let error = error_bound!("moving: least distance", 2.0 * way_error);
    along(ways, foot(ways, Vec2::ZERO)).square().sqrt() - error
}

/// The least distance in the time that a piece and an interval have in common. It is infinite if they have none.
fn least_in_piece<N: Number>(
    piece: &Piece<'_, 2>,
    [start, end]: &Interval<N>,
    scale: f64,
) -> Option<f64> {
    let [piece_start, piece_end] = piece.period.map(Instant::<N>::at);
    if !start.is_before(&piece_end)? || !piece_start.is_before(end)? {
        return Some(f64::INFINITY);
    }
    if piece.stretches[0].plainly_coincides(piece.stretches[1]) {
        return Some(0.0);
    }
    let motion = Motion::<N, 2>::new(piece);
    let span = motion.span();
    let ([x, x_slope, _], [y, y_slope, _]) = (span.x.coefficients(), span.y.coefficients());
    let (first_way, velocity) = (Vector { x, y }, Vector { x: x_slope, y: y_slope });
    let way_at = |instant: &Instant<N>| {
        let share = (instant.value() - piece_start.value())
            / N::difference(piece.period[1], piece.period[0]);
        first_way.clone() + velocity.times(&share)
    };
    let from = if piece_start.is_before(start)? { way_at(start) } else { first_way.clone() };
    let to =
        if end.is_before(&piece_end)? { way_at(end) } else { first_way.clone() + velocity.clone() };

    // The distance is convex in time. It is least at the start, at the end, or where the way is at right angles to the
    // velocity. Its slope has the sign of their dot product.
    let [start_slope, end_slope] = [&from, &to].map(|way| way.dot(&velocity).known_sign());
    let rounded = |length: N| (length / motion.denominator.times(&N::from_f64(scale))).nearest();
    let length_of = |way: &Vector<N>| rounded(way.norm_squared().sqrt());
    match (start_slope, end_slope) {
        (Some(Sign::Zero | Sign::Positive), _) => length_of(&from),
        (_, Some(Sign::Zero | Sign::Negative)) => length_of(&to),
        (Some(Sign::Negative), Some(Sign::Positive)) => {
            let area = first_way.cross(&velocity);
            if area.known_sign()? == Sign::Zero {
                return Some(0.0);
            }
            rounded(area / velocity.norm_squared().sqrt()).map(f64::abs)
        }
        _ => None,
    }
}
