//! The sweep's input: distinct branches, where it must stop, and their order at any x.

use std::cmp::Ordering;
use std::sync::Arc;

use seg_predicates::number::{Approx, Dyadic, Sign};
use smallvec::SmallVec;

use crate::Conic;
use crate::algebra::{Filtered, Real, roots_in_unit_interval};
use crate::branch::{Branch, Graphs, Parts};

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
        let height = |index: usize| (index, self.branches[index].0.approx_at(x.approx()));
        let compare = |(a, y): (usize, Approx), (b, z): (usize, Approx)| -> Ordering {
            let exactly = || self.branches[a].0.compare_exactly(&self.branches[b].0, x);
            if a == b { Ordering::Equal } else { (y - z).sign().map_or_else(exactly, Into::into) }
        };
        let (bottom, top) = (height(0), height(1));
        let present = (2..self.branches.len()).filter(|&index| self.branches[index].0.exists_at(x));
        // Binary insertion compares a branch once with a level that it joins, and ties are what
        // costs exact arithmetic.
        let mut levels =
            vec![(bottom, SmallVec::from_slice(&[0])), (top, SmallVec::from_slice(&[1]))];
        for branch in present.map(height) {
            match levels.binary_search_by(|&(first, _)| compare(first, branch)) {
                Ok(at) => levels[at].1.push(branch.0),
                Err(at) if at == 0 || at == levels.len() => {}
                Err(at) => levels.insert(at, (branch, SmallVec::from_slice(&[branch.0]))),
            }
        }
        levels.into_iter().map(|((_, y), members)| Level { members, height: y.value() }).collect()
    }
}
