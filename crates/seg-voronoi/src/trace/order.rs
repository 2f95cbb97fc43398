//! The exact order of heights and of stops, where one error bound for a sector leaves it open.

use std::cmp::Ordering;

use seg_predicates::number::Sign;

use super::envelope::Envelopes;
use super::level::{Level, Stop};
use crate::frame::Cut;
use crate::network::{Feature, Kind};
use crate::number::{discriminant, slope_at, value_at};

impl Envelopes<'_> {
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
        let (view, [a_own, b_own]) = (&self.view, [a.feature, b.feature]);
        let slope = |stop: Stop| {
            slope_at(&excess, &stop.u).sign().unwrap_or_else(|| {
                closer_sign!(T => {
                    let view = view.with::<T>();
                    slope_at(&view.excess(a_own, b_own), &view.parameter(stop.cut))
                })
            })
        };
        // The sign one step from a stop, in the direction given.
        let beside = |stop: Stop, way: Sign| match self.order_at(a, b, stop) {
            Sign::Zero => match slope(stop) {
                Sign::Zero => {
                    closer_sign!(T => view.with::<T>().excess(a_own, b_own)[2].to_owned())
                }
                slope => slope * way,
            },
            sign => sign,
        };
        let (first, last) = (beside(start, Sign::Positive), beside(end, Sign::Negative));
        let dips = || {
            excess[2].sign().is_none_or(|bend| bend == first)
                && slope(start) == -first
                && slope(end) == first
                && discriminant(&excess).sign().unwrap_or_else(
                    || closer_sign!(T => discriminant(&view.with::<T>().excess(a_own, b_own))),
                ) == Sign::Positive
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
    fn meet_by_construction(&self, features: [Feature; 2], cut: Cut) -> bool {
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
        closer_sign!(T => {
            let view = self.view.with::<T>();
            value_at(&view.excess(a, b), &view.parameter(cut))
        })
    }

    #[inline]
    pub(super) fn compare(&self, a: u32, b: u32) -> Ordering {
        let (a, b) = (self.stop(a), self.stop(b));
        let exactly = || {
            if a.cut == b.cut {
                return Sign::Zero;
            }
            closer_sign!(T => {
                let view = self.view.with::<T>();
                view.parameter(a.cut) - view.parameter(b.cut)
            })
        };
        (a.u - b.u).sign().unwrap_or_else(exactly).into()
    }
}
