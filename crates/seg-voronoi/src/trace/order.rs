//! The exact order of heights and of stops, where one error bound for a sector leaves it open.

use std::cmp::Ordering;

use seg_predicates::number::Sign;

use super::level::{Level, Stop};
use super::levels::Levels;
use crate::frame::Cut;
use crate::network::{Feature, Kind};
use crate::number::{discriminant, slope_at, value_at};

impl Levels<'_> {
    /// Whether `a` starts out lower than `b`, and how often that changes strictly between two stops.
    pub(super) fn close_crossings(
        &self,
        a: &Level,
        b: &Level,
        [start, end]: [Stop; 2],
    ) -> (bool, u8) {
        let is_end_of = |side, node| self.view.network.ends(side).contains(&node);
        match (a.feature.kind(), b.feature.kind()) {
            (Kind::Side(_), Kind::Infinity) => return (true, 0),
            (Kind::Side(side), Kind::Node(node)) if is_end_of(side, node) => return (true, 0),
            (Kind::Node(node), Kind::Side(side)) if is_end_of(side, node) => return (false, 0),
            _ => {}
        }
        let excess = [0, 1, 2].map(|power| a.height[power] - b.height[power]);
        let exact = || {
            let view = self.view.exact();
            (view.excess(a.feature, b.feature), view)
        };
        let slope = |stop: Stop| {
            slope_at(&excess, &stop.u).sign().unwrap_or_else(|| {
                let (excess, view) = exact();
                slope_at(&excess, &view.parameter(stop.cut)).sign()
            })
        };
        // The sign one step from a stop, in the direction given.
        let beside = |stop: Stop, way: Sign| match self.order_at(a, b, stop) {
            Sign::Zero => match slope(stop) {
                Sign::Zero => exact().0[2].sign(),
                slope => slope * way,
            },
            sign => sign,
        };
        let (first, last) = (beside(start, Sign::Positive), beside(end, Sign::Negative));
        let dips = || {
            excess[2].sign().is_none_or(|bend| bend == first)
                && slope(start) == -first
                && slope(end) == first
                && discriminant(&excess).sign().unwrap_or_else(|| discriminant(&exact().0).sign())
                    == Sign::Positive
        };
        (first == Sign::Negative, if first != last { 1 } else { 2 * u8::from(dips()) })
    }

    /// The sign of the first height less the second, at a stop where the circles touch both.
    #[inline]
    pub(super) fn order_at(&self, a: &Level, b: &Level, stop: Stop) -> Sign {
        let excess = [0, 1, 2].map(|power| a.height[power] - b.height[power]);
        value_at(&excess, &stop.u)
            .sign()
            .unwrap_or_else(|| self.exact_order_at([a.feature, b.feature], stop.cut))
    }

    /// True only if two features have one height at a cut: they define it.
    #[inline]
    pub(super) fn meet_by_construction(&self, features: [Feature; 2], cut: Cut) -> bool {
        let [a, b] = match cut {
            Cut::Meet(a, b) => [a, b],
            Cut::Normal(side, end) => [side.into(), end.into()],
            Cut::Seam(_) | Cut::Bisector(_) => return false,
        };
        features == [a, b] || features == [b, a]
    }

    /// Ties that the construction forces are told without arithmetic.
    fn exact_order_at(&self, features @ [a, b]: [Feature; 2], cut: Cut) -> Sign {
        let network = self.view.network;
        match cut {
            _ if self.meet_by_construction(features, cut) => return Sign::Zero,
            Cut::Normal(name, end) => {
                // A circle that passes through the node touches whatever has this normal there, and
                // has the node's other sides inside.
                let passes = features.map(|feature| match feature.kind() {
                    Kind::Side(side) if network.ends(side).contains(&end) => {
                        Some(network.normal_name(side, end) == name)
                    }
                    kind => (kind == Kind::Node(end)).then_some(true),
                });
                match passes {
                    [Some(_), Some(_)] if self.view.is_own(end) => return Sign::Zero,
                    [Some(a), Some(b)] if a || b => return a.cmp(&b).into(),
                    _ => {}
                }
            }
            _ => {}
        }
        let view = self.view.exact();
        value_at(&view.excess(a, b), &view.parameter(cut)).sign()
    }

    #[inline]
    pub(super) fn compare(&self, a: u32, b: u32) -> Ordering {
        let (a, b) = (self.stop(a), self.stop(b));
        let exactly = || {
            let view = self.view.exact();
            if a.cut == b.cut {
                Sign::Zero
            } else {
                (view.parameter(a.cut) - view.parameter(b.cut)).sign()
            }
        };
        (a.u - b.u).sign().unwrap_or_else(exactly).into()
    }
}
