//! The sweep's input: distinct branches, where it must stop, and their order at any x.

use std::sync::Arc;

use seg_predicates::number::{Dyadic, Sign};
use smallvec::{SmallVec, smallvec};

use crate::algebra::{Filtered, Real, roots_in_unit_interval};
use crate::branch::{Branch, Graphs, Parts};
use crate::{AlgebraicPoint, Conic};

/// The conics, taken apart. The first two curves and branches are the square's bottom and top.
pub(super) struct Curves {
    /// Each distinct curve, with the conics that hold it.
    curves: Vec<(Arc<Graphs>, Vec<usize>)>,
    /// Each branch, with the position of its curve.
    branches: Vec<(Branch, usize)>,
    /// The conics that hold vertical lines.
    verticals: Vec<(Filtered, usize)>,
}

/// The branches that pass through one point of a vertical line.
pub(super) struct Level {
    /// Their positions, in order.
    pub(super) members: SmallVec<[usize; 2]>,
    /// Roughly the point's y.
    pub(super) height: f64,
}

impl Curves {
    pub(super) fn new(conics: &[Conic]) -> Self {
        let side = |y: i64| (Branch::horizontal(y.into()).graphs().clone(), Vec::new());
        let (mut curves, mut verticals) = (vec![side(0), side(1)], Vec::new());
        for (index, conic) in conics.iter().enumerate() {
            let parts = Parts::from(conic);
            verticals.extend(parts.verticals.map(|polynomial| (polynomial, index)));
            let Some(graphs) = parts.graphs else { continue };
            match curves.iter_mut().find(|(known, _)| known.is_same_curve(&graphs)) {
                Some((_, holders)) => holders.push(index),
                None => curves.push((graphs, vec![index])),
            }
        }
        let branches = (curves.iter().enumerate())
            .flat_map(|(curve, (graphs, _))| graphs.branches().map(move |branch| (branch, curve)))
            .collect();
        Self { curves, branches, verticals }
    }

    pub(super) fn branch_count(&self) -> usize {
        self.branches.len()
    }

    /// One of the branches through a level.
    pub(super) fn branch(&self, level: &Level) -> &Branch {
        &self.branches[level.members[0]].0
    }

    /// The conics through a level, and those in `more`, in order.
    pub(super) fn conics(&self, level: &Level, more: &[usize]) -> Vec<usize> {
        let holders =
            level.members.iter().flat_map(|&member| &self.curves[self.branches[member].1].1);
        let mut conics: Vec<usize> = holders.chain(more).copied().collect();
        conics.sort_unstable();
        conics.dedup();
        conics
    }

    /// The conics that hold the vertical line at x, in order.
    pub(super) fn verticals_at(&self, x: &Real) -> Vec<usize> {
        let holders =
            self.verticals.iter().filter(|(lines, _)| x.sign_of_filtered(lines) == Sign::Zero);
        holders.map(|&(_, conic)| conic).collect()
    }

    /// Values of x from 0 to 1, in order. Between two of them the same branches are in the square,
    /// in the same order.
    pub(super) fn events(&self) -> Vec<Real> {
        let mut events = Vec::from([0, 1].map(|x| Real::from(Dyadic::from(x))));
        events.extend(
            self.verticals.iter().flat_map(|(lines, _)| roots_in_unit_interval(&lines.exact)),
        );
        for (index, (graphs, _)) in self.curves.iter().enumerate().skip(2) {
            events.extend(graphs.turning_points());
            for (earlier, _) in &self.curves[..index] {
                events.extend(graphs.possible_meetings(earlier));
            }
        }
        events.sort();
        events.dedup();
        events
    }

    /// Where branches meet the square's vertical line at x, from the bottom to the top.
    pub(super) fn levels(&self, x: &Real) -> Vec<Level> {
        let point = |index: usize| {
            (AlgebraicPoint::on(self.branches[index].0.clone(), x.clone()), smallvec![index])
        };
        let present = (2..self.branches.len()).filter(|&index| self.branches[index].0.exists_at(x));
        // Binary insertion compares a branch once with a level that it joins, and ties are what
        // costs exact arithmetic.
        let mut points: Vec<(AlgebraicPoint, SmallVec<[usize; 2]>)> = vec![point(0), point(1)];
        let mut order = vec![0, 1];
        for (point, members) in present.map(point) {
            match order.binary_search_by(|&known| points[known].0.compare_y(&point)) {
                Ok(at) => points[order[at]].1.extend(members),
                Err(at) if at == 0 || at == order.len() => {}
                Err(at) => {
                    order.insert(at, points.len());
                    points.push((point, members));
                }
            }
        }
        let level = |index: usize| Level {
            height: points[index].0.approx()[1].value(),
            members: std::mem::take(&mut points[index].1),
        };
        order.into_iter().map(level).collect()
    }
}
