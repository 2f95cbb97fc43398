//! The exact order of two heights, and of two stops, for the cases that the [quick filter](super::level) leaves open.
//!
//! The *excess* of one height over another is their difference, a quadratic in u. Between two stops it changes sign:
//!
//! - once, if its signs just inside the two stops differ;
//! - twice, if those signs agree, and it turns between the stops and has two roots;
//! - otherwise never. To touch zero is not to change sign.
//!
//! ```text
//!       \                 \       /           \     /
//!     ---\------        ---\-----/---          ` - ´
//!         \                 ` - ´            ----------
//!        once               twice              never
//! ```
//!
//! Each sign is tried in `Approx` first, from the coefficients that the levels keep. Exact arithmetic is slowest at a
//! true zero, so the ties that follow from how a stop was constructed are recognised without any.

use std::cmp::Ordering;

use seg_predicates::number::{Approx, Sign};

use super::level::{Level, Stop};
use crate::frame::{Cut, View};
use crate::network::{Feature, Kind};
use crate::number::{discriminant, slope_at, value_at};

/// How one height lies to another over an open interval.
#[derive(Clone, Copy)]
pub(super) struct Crossings {
    /// Whether the first height is the lower just after the start.
    pub(super) starts_lower: bool,
    /// How often the two change places strictly within the interval.
    pub(super) count: u8,
}

impl Crossings {
    pub(super) const ALWAYS_LOWER: Self = Self { starts_lower: true, count: 0 };
    pub(super) const NEVER_LOWER: Self = Self { starts_lower: false, count: 0 };
}

/// How the first level lies to the second between two stops, exactly.
pub(super) fn exact_crossings(
    view: &View<'_, Approx>,
    first: &Level,
    second: &Level,
    [start, end]: [Stop; 2],
) -> Crossings {
    // Where a side can be touched at all, a circle reaches it at a finite size, and no later than it reaches its ends.
    let is_end_of = |side, node| view.network.ends(side).contains(&node);
    match (first.feature.kind(), second.feature.kind()) {
        (Kind::Side(_), Kind::Infinity) => return Crossings::ALWAYS_LOWER,
        (Kind::Side(side), Kind::Node(node)) if is_end_of(side, node) => {
            return Crossings::ALWAYS_LOWER;
        }
        (Kind::Node(node), Kind::Side(side)) if is_end_of(side, node) => {
            return Crossings::NEVER_LOWER;
        }
        _ => {}
    }
    let excess = excess(first, second);
    let (a, b) = (first.feature, second.feature);
    let slope_sign = |stop: Stop| {
        slope_at(&excess, &stop.u).sign().unwrap_or_else(|| {
            closer_sign!(T => {
                let view = view.with::<T>();
                slope_at(&view.excess(a, b), &view.parameter(stop.cut))
            })
        })
    };
    // The sign just after a stop, or just before it, is that of the first term of the Taylor series that is not zero.
    let sign_beside = |stop: Stop, direction: Sign| match order_at(view, first, second, stop) {
        Sign::Zero => match slope_sign(stop) {
            Sign::Zero => closer_sign!(T => view.with::<T>().excess(a, b)[2].to_owned()),
            slope => slope * direction,
        },
        sign => sign,
    };
    let at_start = sign_beside(start, Sign::Positive);
    let at_end = sign_beside(end, Sign::Negative);
    let starts_lower = at_start == Sign::Negative;
    if at_start != at_end {
        return Crossings { starts_lower, count: 1 };
    }

    let may_bend_back = excess[2].sign().is_none_or(|bend| bend == at_start);
    let turns_between =
        may_bend_back && slope_sign(start) == -at_start && slope_sign(end) == at_start;
    let has_two_roots = || {
        let filtered = discriminant(&excess).sign();
        filtered.unwrap_or_else(|| closer_sign!(T => discriminant(&view.with::<T>().excess(a, b))))
            == Sign::Positive
    };
    Crossings { starts_lower, count: if turns_between && has_two_roots() { 2 } else { 0 } }
}

/// The coefficients of the first height less the second.
#[inline]
pub(super) fn excess(first: &Level, second: &Level) -> [Approx; 3] {
    [0, 1, 2].map(|power| first.height[power] - second.height[power])
}

/// The sign of the first height less the second, at a stop where the circles can touch both features.
#[inline]
pub(super) fn order_at(view: &View<'_, Approx>, first: &Level, second: &Level, stop: Stop) -> Sign {
    let filtered = value_at(&excess(first, second), &stop.u).sign();
    filtered.unwrap_or_else(|| exact_order_at(view, [first.feature, second.feature], stop.cut))
}

fn exact_order_at(view: &View<'_, Approx>, features @ [a, b]: [Feature; 2], cut: Cut) -> Sign {
    order_by_construction(view, features, cut).unwrap_or_else(|| {
        closer_sign!(T => {
            let view = view.with::<T>();
            value_at(&view.excess(a, b), &view.parameter(cut))
        })
    })
}

/// The sign of the first feature's height less the second's at a cut, if the definition of the cut implies it.
#[inline]
fn order_by_construction(
    view: &View<'_, Approx>,
    features: [Feature; 2],
    cut: Cut,
) -> Option<Sign> {
    let network = view.network;
    let are = |a: Feature, b: Feature| features == [a, b] || features == [b, a];
    let (normal, end) = match cut {
        Cut::Meet(a, b) if are(a, b) => return Some(Sign::Zero),
        Cut::Normal(side, end) if are(side.into(), end.into()) => return Some(Sign::Zero),
        Cut::Normal(side, end) => (side, end),
        Cut::Meet(..) | Cut::Seam(_) | Cut::Bisector(_) => return None,
    };
    // Take the circle through `end` that has its centre on this normal. It just touches that node, and each side that
    // has the same normal there. It cuts the line of any other side at the node, which a smaller circle reaches.
    let is_just_touched = |feature: Feature| match feature.kind() {
        Kind::Side(side) if network.ends(side).contains(&end) => {
            Some(network.normal_name(side, end) == normal)
        }
        Kind::Node(node) if node == end => Some(true),
        _ => None,
    };
    let touched = [is_just_touched(features[0])?, is_just_touched(features[1])?];
    // At an end of the frame's own feature, all that meet there are reached at once.
    if view.is_on_frame(end) {
        return Some(Sign::Zero);
    }
    match touched {
        [true, true] => Some(Sign::Zero),
        [true, false] => Some(Sign::Positive),
        [false, true] => Some(Sign::Negative),
        [false, false] => None,
    }
}

/// The exact order of two stops.
#[inline]
pub(super) fn compare_stops(view: &View<'_, Approx>, first: &Stop, second: &Stop) -> Ordering {
    let exactly = || {
        if first.cut == second.cut {
            return Sign::Zero;
        }
        closer_sign!(T => {
            let view = view.with::<T>();
            view.parameter(first.cut) - view.parameter(second.cut)
        })
    };
    (first.u - second.u).sign().unwrap_or_else(exactly).into()
}
