//! The exact stage: it decides a cell that floating point has given up on, whatever the ties.
//!
//! It takes a point of the cell that is still [`Uncovered`], and asks what blocks those generators. If nothing does,
//! they are a witness. Otherwise it covers what that blocker's F has around the point, and goes on. So it builds only
//! the F of the blockers that it meets, each once, and m of those take O(m³) steps at worst.

use std::cell::RefCell;

use param_arrangement::{Region, Uncovered};
use rustc_hash::FxHashMap;

use super::Search;
use crate::Witness;
use crate::engine::obstacles::Obstacles;
use crate::exact::blocking::Obstacle;
use crate::exact::square::{Cell, Square};

/// How many of the latest blockers are tried before the index is asked. What lies beside a covered part is often
/// blocked by the same obstacle, and a query at a tie has to test many others exactly.
const LATEST: usize = 6;

/// A step takes about as long as looking at this many entries of the index.
const EFFORT_OF_A_STEP: usize = 1024;

/// What the exact stage found in a cell.
pub(crate) enum Decision {
    Free(Witness),
    /// These obstacles together block it, unless the work was cancelled.
    Blocked(Vec<Obstacle>),
}

impl Decision {
    pub(crate) fn witness(self) -> Option<Witness> {
        match self {
            Self::Free(witness) => Some(witness),
            Self::Blocked(_) => None,
        }
    }
}

/// The generators whose parameter on one side has one value.
#[derive(Clone, Copy)]
pub(crate) struct Line {
    pub(crate) side: usize,
    pub(crate) t: f64,
}

impl Search<'_> {
    /// Decides a cell, without some lines of it, against the obstacles of the search's two sites at some β.
    pub(crate) fn decide_exactly(
        &mut self,
        obstacles: &Obstacles<'_>,
        cell: Cell,
        left_out: &[Line],
    ) -> Decision {
        let square = Square::new(&obstacles.scene.index, obstacles.rule, cell);
        let left_out =
            Vec::from_iter(left_out.iter().map(|line| square.at_parameter(line.side, line.t)));
        let known = RefCell::new(FxHashMap::<Obstacle, Region>::default());
        let blocked_by = |obstacle: Obstacle| {
            known
                .borrow_mut()
                .entry(obstacle)
                .or_insert_with(|| square.blocked_by(obstacle))
                .clone()
        };
        let (mut uncovered, mut blockers) = (Uncovered::square(), Vec::new());
        while let Some(point) = uncovered.point().cloned()
            && self.monitor.advance(0, 0)
        {
            self.work.exact_steps += 1;
            self.monitor.spend(EFFORT_OF_A_STEP);
            if left_out.iter().any(|line| uncovered.cover(line)) {
                continue;
            }
            let mut latest = blockers.iter().rev().take(LATEST);
            if latest.any(|&blocker| uncovered.cover(&blocked_by(blocker))) {
                continue;
            }
            // At a dyadic point, an obstacle that does not block is spared the making of its F.
            let hit = match &square.dyadic_parameters(&point) {
                Some(t) => obstacles.blocker_at(cell.parts, t),
                None => obstacles.blocker_near(square.generators(&point), |obstacle| {
                    blocked_by(obstacle).contains(&point)
                }),
            };
            let Some(hit) = hit else { return Decision::Free(square.witness(&point)) };
            let is_covered = uncovered.cover(&blocked_by(hit.obstacle));
            assert!(is_covered, "a blocker's F holds the generators that it blocks");
            if !blockers.contains(&hit.obstacle) {
                blockers.push(hit.obstacle);
            }
        }
        Decision::Blocked(blockers)
    }
}
