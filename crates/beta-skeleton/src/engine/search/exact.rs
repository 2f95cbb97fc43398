//! The exact stage: it decides whether a box of the square of two segments has a witness, whatever the ties.
//!
//! The paper calls F(s1, s, s2) the part of the square whose generators an obstacle s blocks. The box has a witness
//! unless the F of all obstacles cover it. Each F is bounded by a few conics, and is known exactly as a [`Region`].
//!
//! # Steps
//!
//! 1. Take a point of the box that is still [`Uncovered`]. If there is none, the box is blocked.
//! 2. Find an obstacle that blocks the generators at that point. If there is none, they are a witness.
//! 3. Cover a part of that obstacle's F around the point, and go back to the first step.
//!
//! So only the F of the blockers that are met are ever built, and each only once.
//!
//! # Why it ends
//!
//! The F of m obstacles are bounded by O(m) conics. Draw a vertical line wherever two of those meet, or one turns back.
//! The conics and the lines part the box into O(m³) faces, arcs and points, each of which is wholly inside or outside
//! each F. A turn covers at least the one that holds its point, and usually far more.

use std::cell::RefCell;

use param_arrangement::{AlgebraicPoint, Region, Uncovered};
use rustc_hash::FxHashMap;

use super::Search;
use crate::Witness;
use crate::engine::obstacles::Obstacles;
use crate::exact::blocking::Obstacle;
use crate::exact::square::{Cell, Square};

/// How many of the latest blockers are tried before the index is asked. What lies beside a covered part is often
/// blocked by the same obstacle, and a query at a tie has to test many other obstacles exactly.
const LATEST_BLOCKERS: usize = 6;

/// A turn takes about as long as looking at this many entries of the index, which is the monitor's unit of effort.
const EFFORT_OF_A_STEP: usize = 1024;

/// What the exact stage found in a box.
pub(crate) enum Decision {
    /// The box has this witness.
    Free(Witness),
    /// These obstacles together block the whole box, unless the work was cancelled.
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

/// A horizontal or vertical line of the square: the generator on one `side` is at the parameter `t`.
#[derive(Clone, Copy)]
pub(crate) struct Line {
    pub(crate) side: usize,
    pub(crate) t: f64,
}

/// The F of the obstacles in one box, each built when it is first needed.
struct BlockedRegions<'a> {
    square: &'a Square<'a>,
    built: RefCell<FxHashMap<Obstacle, Region>>,
}

impl BlockedRegions<'_> {
    fn of(&self, obstacle: Obstacle) -> Region {
        let mut built = self.built.borrow_mut();
        built.entry(obstacle).or_insert_with(|| self.square.blocked_by(obstacle)).clone()
    }
}

impl Search<'_> {
    /// Decides whether a box has a witness that is on none of the lines `left_out`.
    ///
    /// `obstacles` are those of the search's two sites, but may have another β.
    pub(crate) fn decide_exactly(
        &mut self,
        obstacles: &Obstacles<'_>,
        cell: Cell,
        left_out: &[Line],
    ) -> Decision {
        let square = Square::new(&obstacles.scene.index, obstacles.rule, cell);
        let left_out: Vec<Region> =
            left_out.iter().map(|line| square.at_parameter(line.side, line.t)).collect();
        let regions = BlockedRegions { square: &square, built: RefCell::default() };
        let mut uncovered = Uncovered::square();
        let mut blockers = Vec::new();
        while let Some(point) = uncovered.point().cloned()
            && self.monitor.advance(0, 0)
        {
            self.work.exact_steps += 1;
            self.monitor.spend(EFFORT_OF_A_STEP);

            // `cover` does nothing, and gives false, unless the region holds the point.
            if left_out.iter().any(|line| uncovered.cover(line)) {
                continue;
            }
            let mut latest = blockers.iter().rev().take(LATEST_BLOCKERS);
            if latest.any(|&blocker| uncovered.cover(&regions.of(blocker))) {
                continue;
            }

            let Some(blocker) = blocker_at(obstacles, cell, &regions, &point) else {
                return Decision::Free(square.witness(&point));
            };
            let is_covered = uncovered.cover(&regions.of(blocker));
            assert!(is_covered, "a blocker's F holds the generators that it blocks");
            if !blockers.contains(&blocker) {
                blockers.push(blocker);
            }
        }
        Decision::Blocked(blockers)
    }
}

/// An obstacle that blocks the generators at a point of a box, unless they are a witness.
fn blocker_at(
    obstacles: &Obstacles<'_>,
    cell: Cell,
    regions: &BlockedRegions<'_>,
    point: &AlgebraicPoint,
) -> Option<Obstacle> {
    let hit = match &regions.square.dyadic_parameters(point) {
        // Binary fractions can be tested directly, so an obstacle that does not block is spared the making of its F.
        Some(parameters) => obstacles.blocker_at(cell.parts, parameters),
        None => obstacles.blocker_near(regions.square.generators(point), |obstacle| {
            regions.of(obstacle).contains(point)
        }),
    };
    hit.map(|hit| hit.obstacle)
}
