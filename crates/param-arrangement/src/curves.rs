//! A table of the distinct curves of some conics, which remembers where two of them may meet.
//!
//! The sets F of neighbouring segments share many curves, such as those of a common end. Keeping each curve once lets
//! equal curves be recognised by their addresses, and lets the roots of each resultant be found once.

use std::cmp::Ordering;
use std::collections::BTreeSet;
use std::sync::Arc;

use rustc_hash::FxHashMap;
use seg_predicates::number::Dyadic;

use crate::algebra::{Real, roots_in_unit_interval};
use crate::branch::{Branch, Graphs, Meetings, Parts};
use crate::{AlgebraicPoint, Conic};

/// What a conic holds.
pub(crate) struct Pieces {
    /// The conic's curve, which it shares with every conic in the table that has the same curve.
    pub(crate) graphs: Option<Arc<Graphs>>,
    /// The x of the conic's vertical lines from 0 to 1, in order.
    pub(crate) verticals: Vec<Real>,
}

/// A curve, ordered by its equation.
struct Equation(Arc<Graphs>);

pub(crate) struct Curves {
    /// The square's bottom and top.
    pub(crate) sides: [Branch; 2],
    distinct: BTreeSet<Equation>,
    /// The pieces of each conic, by its address. The conic is kept, so that no other can get that address.
    pieces: FxHashMap<usize, (Conic, Arc<Pieces>)>,
    /// The meetings of two curves, by their addresses with the lesser first.
    meetings: FxHashMap<[usize; 2], Arc<Meetings>>,
}

impl Curves {
    /// A table of the square's bottom and top.
    pub(crate) fn new() -> Self {
        let sides = [0, 1].map(|y| Branch::horizontal(y.into()));
        let distinct = sides.iter().map(|side| Equation(side.graphs().clone())).collect();
        Self { sides, distinct, pieces: FxHashMap::default(), meetings: FxHashMap::default() }
    }

    /// Takes a conic apart, and adds its curve if that is new. That takes O(log m) comparisons.
    pub(crate) fn pieces(&mut self, conic: &Conic) -> Arc<Pieces> {
        if let Some((_, pieces)) = self.pieces.get(&conic.address()) {
            return pieces.clone();
        }
        let parts = Parts::from(conic);
        let graphs = parts.graphs.map(|graphs| {
            let equation = Equation(graphs.clone());
            if let Some(Equation(known)) = self.distinct.get(&equation) {
                return known.clone();
            }
            self.distinct.insert(equation);
            graphs
        });
        let mut verticals = Vec::new();
        if let Some(lines) = parts.verticals {
            let side = |x: i64| {
                let x = Dyadic::from(x);
                lines.exact.at(&x.clone().into()).is_zero().then(|| Real::from(x))
            };
            verticals.extend(side(0));
            verticals.extend(roots_in_unit_interval(&lines.exact));
            verticals.extend(side(1));
        }
        let pieces = Arc::new(Pieces { graphs, verticals });
        self.pieces.insert(conic.address(), (conic.clone(), pieces.clone()));
        pieces
    }

    /// Where two curves of the table may meet, apart from their breaks.
    pub(crate) fn meetings(&mut self, first: &Arc<Graphs>, second: &Arc<Graphs>) -> Arc<Meetings> {
        let [a, b] = [first, second].map(|graphs| Arc::as_ptr(graphs).addr());
        let find = || {
            if a == b {
                Meetings { xs: Vec::new(), share_a_line: true }
            } else {
                first.possible_meetings(second)
            }
        };
        self.meetings.entry([a.min(b), a.max(b)]).or_insert_with(|| Arc::new(find())).clone()
    }

    /// The order of two branches of the table's curves, at an x where both exist.
    ///
    /// To prove a tie at an algebraic x is costly. But where two curves are known to meet, some two of their branches
    /// do. If all the other pairs of branches are plainly apart, these two must be the pair that meets.
    pub(crate) fn compare_at(&mut self, first: &Branch, second: &Branch, x: &Real) -> Ordering {
        if first.is(second) {
            return Ordering::Equal;
        }
        if let Some(sign) = (first.approx_at(x.approx()) - second.approx_at(x.approx())).sign() {
            return sign.into();
        }
        let point = |branch: &Branch| AlgebraicPoint::on(branch.clone(), x.clone());
        if x.as_dyadic().is_none() {
            let meetings = self.meetings(first.graphs(), second.graphs());
            let other_pairs = [
                first.twin().zip(Some(second.clone())),
                Some(first.clone()).zip(second.twin()),
                first.twin().zip(second.twin()),
            ];
            let are_apart = |(a, b): &(Branch, Branch)| {
                point(a).filtered_order(&point(b)).is_some_and(Ordering::is_ne)
            };
            if !meetings.share_a_line
                && meetings.xs.contains(x)
                && other_pairs.iter().flatten().all(are_apart)
            {
                return Ordering::Equal;
            }
        }
        point(first).compare_y(&point(second))
    }
}

impl Ord for Equation {
    fn cmp(&self, other: &Self) -> Ordering {
        self.0.compare_equations(&other.0)
    }
}

impl PartialOrd for Equation {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Equation {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Equation {}
