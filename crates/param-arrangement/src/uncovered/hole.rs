//! The *hole*: a trapezoid around a point, in which some conditions on signs all hold as they do at the point.
//!
//! Its floor and its ceiling are the nearest branches below and above the point. It then reaches left and right to the
//! nearest *stops*, which are the x where
//!
//! - a conic of the conditions may meet the floor or the ceiling,
//! - such a conic may turn back between the two, or has a vertical line, or
//! - the floor or the ceiling may leave the trapezoid that the hole is cut from.
//!
//! Until then no curve can come between floor and ceiling, so no sign changes. A needless stop only makes the hole
//! smaller. So floating point may pass over the stops that it proves needless, and no tie has to be proved.
//!
//! ```text
//!          stop                 stop
//!     -------┊--------------------┊-.----   ceiling
//!         `. ┊                    ┊/
//!           `*       o point     /┊         a conic turns back on the left, and
//!         .' ┊                  / ┊         another meets the ceiling on the right
//!     -------┊--------------------┊------   floor
//! ```
//!
//! A side belongs to the hole unless a condition may fail on it. By continuity, a condition that allows zero cannot.

use std::cmp::Ordering;
use std::sync::Arc;

use seg_predicates::number::{Approx, Dyadic, Sign};
use smallvec::SmallVec;

use super::trapezoid::{Side, Trapezoid};
use crate::AlgebraicPoint;
use crate::algebra::Real;
use crate::branch::{Branch, Graphs};
use crate::curves::{Curves, Pieces};
use crate::formula::Condition;

/// The conic of a condition, taken apart.
struct Constraint {
    pieces: Arc<Pieces>,
    allows_zero: bool,
}

impl Constraint {
    fn branches(&self) -> impl Iterator<Item = Branch> {
        self.pieces.graphs.iter().flat_map(Graphs::branches)
    }
}

/// The hole within a trapezoid, around a point of it that meets the conditions.
pub(super) fn around(
    point: &AlgebraicPoint,
    within: &Trapezoid,
    conditions: &[Condition],
    curves: &mut Curves,
) -> Trapezoid {
    let mut constraints = SmallVec::<[Constraint; 8]>::new();
    for condition in conditions {
        let pieces = curves.pieces(&condition.conic);
        constraints.push(Constraint { pieces, allows_zero: condition.allows_zero() });
    }

    // 1. Find the floor and the ceiling.
    let mut hole = within.clone();
    for constraint in &constraints {
        narrow_to_nearest_branches(&mut hole, point, constraint, curves);
    }
    if within.is_vertical {
        return hole;
    }

    // 2. Find the nearest stops: those of the conditions, and those of the surrounding trapezoid.
    let mut stops = Stops { hole, x: point.x() };
    for constraint in &constraints {
        stops.add_stops_of(constraint, curves);
    }
    for (inner, outer) in [
        (stops.hole.floor.at.clone(), &within.floor.at),
        (stops.hole.ceiling.at.clone(), &within.ceiling.at),
    ] {
        for x in &curves.meetings(inner.graphs(), outer.graphs()).xs {
            if may_meet(&inner, outer, x) {
                stops.add(x, true);
            }
        }
    }

    // 3. Look at the square's left and right sides, where there are no stops.
    let mut hole = stops.hole;
    for constraint in constraints.iter().filter(|constraint| !constraint.allows_zero) {
        leave_out_sides_of_square(&mut hole, constraint, curves);
    }
    hole
}

/// Moves the hole's floor up and its ceiling down to a constraint's branches, where they pass the point's x.
fn narrow_to_nearest_branches(
    hole: &mut Trapezoid,
    point: &AlgebraicPoint,
    constraint: &Constraint,
    curves: &mut Curves,
) {
    let x = point.x();
    for branch in constraint.branches() {
        if hole.is_flat {
            return;
        }
        if !branch.exists_at(x) {
            continue;
        }
        let direction = AlgebraicPoint::on(branch.clone(), x.clone()).compare_y(point);
        let border = match direction {
            Ordering::Less => &mut hole.floor,
            Ordering::Greater => &mut hole.ceiling,
            Ordering::Equal => {
                // The condition may ask for zero, so only the curve itself is known to meet it.
                hole.floor = Side::included(branch.clone());
                hole.ceiling = Side::included(branch);
                hole.is_flat = true;
                return;
            }
        };
        let order = curves.compare_at(&border.at, &branch, x);
        if order == direction {
            *border = Side { at: branch, is_included: constraint.allows_zero };
        } else if order == Ordering::Equal {
            border.is_included &= constraint.allows_zero;
        }
    }
}

/// False only if two branches are proved to be apart at x, or one does not exist there.
fn may_meet(first: &Branch, second: &Branch, x: &Real) -> bool {
    let gap = first.approx_at(x.approx()) - second.approx_at(x.approx());
    gap.sign().is_none_or(|sign| sign == Sign::Zero)
}

/// A hole whose ends are being moved in towards the x of its point.
struct Stops<'a> {
    hole: Trapezoid,
    x: &'a Real,
}

impl Stops<'_> {
    /// Adds a constraint's vertical lines, its turning points, and its meetings with the floor and the ceiling.
    fn add_stops_of(&mut self, constraint: &Constraint, curves: &mut Curves) {
        for x in &constraint.pieces.verticals {
            self.add(x, constraint.allows_zero);
        }
        let Some(graphs) = &constraint.pieces.graphs else { return };
        if graphs.has_two() {
            for x in graphs.breaks() {
                if self.may_hold(x, graphs.approx_at_break(x)) {
                    self.add(x, constraint.allows_zero);
                }
            }
        }
        for border in [self.hole.floor.clone(), self.hole.ceiling.clone()] {
            // If the border is one of a pair of lines and the constraint has the other, they meet at the border's
            // break.
            let meetings = curves.meetings(graphs, border.at.graphs());
            let breaks = if meetings.share_a_line { border.at.graphs().breaks() } else { &[] };
            for x in meetings.xs.iter().chain(breaks) {
                if constraint.branches().any(|branch| may_meet(&branch, &border.at, x)) {
                    self.add(x, constraint.allows_zero || !border.is_included);
                }
            }
        }
    }

    /// False only if a point is proved to lie below the floor or above the ceiling, or is beyond a stop.
    fn may_hold(&self, x: &Real, y: Approx) -> bool {
        let side_of = |border: &Side<Branch>| (y - border.at.approx_at(x.approx())).sign();
        side_of(&self.hole.floor) != Some(Sign::Negative)
            && side_of(&self.hole.ceiling) != Some(Sign::Positive)
    }

    /// Ends the hole at a stop, unless it ends sooner. `may_include` says that the stop spoils no condition there.
    fn add(&mut self, stop: &Real, may_include: bool) {
        if self.hole.is_vertical {
            return;
        }
        let direction = stop.cmp(self.x);
        let end = match direction {
            Ordering::Less => &mut self.hole.left,
            Ordering::Greater => &mut self.hole.right,
            Ordering::Equal => {
                self.hole.left = Side::included(self.x.clone());
                self.hole.right = Side::included(self.x.clone());
                self.hole.is_vertical = true;
                return;
            }
        };
        let order = end.at.cmp(stop);
        if order == direction {
            *end = Side { at: stop.clone(), is_included: may_include };
        } else if order == Ordering::Equal {
            end.is_included &= may_include;
        }
    }
}

/// Leaves an end out of the hole if it is on a side of the square, and a constraint that allows no zero has one there.
/// Stops cannot do this, since they lie strictly between 0 and 1.
fn leave_out_sides_of_square(hole: &mut Trapezoid, constraint: &Constraint, curves: &mut Curves) {
    if hole.is_vertical {
        return;
    }
    for (end, side) in [(&mut hole.left, 0), (&mut hole.right, 1)] {
        if !end.is_included || end.at.as_dyadic() != Some(&Dyadic::from(side)) {
            continue;
        }
        for branch in constraint.branches().filter(|branch| branch.exists_at(&end.at)) {
            let mut is_beyond = |border: &Side<Branch>, outwards: Ordering| {
                let order = curves.compare_at(&branch, &border.at, &end.at);
                order == outwards || (order == Ordering::Equal && !border.is_included)
            };
            if !is_beyond(&hole.floor, Ordering::Less)
                && !is_beyond(&hole.ceiling, Ordering::Greater)
            {
                end.is_included = false;
            }
        }
    }
}
