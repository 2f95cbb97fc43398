//! How many steps the floating-point search may spend on one square, before the exact stage takes over.
//!
//! Cuts and halvings cannot settle a tie, and can seem to gain on one for ever. So each square of two segments has one
//! count of steps. Every loop of the search draws on it, and nothing refills it: not a new domain, not a witness, and
//! not a higher β. Only a blocker that is new to the square raises the limit, and there are finitely many of those.

use rustc_hash::{FxHashMap, FxHashSet};
use seg_index::Part;

use crate::exact::blocking::Obstacle;

/// The steps that any square may take. They cost about as much as the exact stage does on a simple tie.
const BASE: usize = 80;

/// The further steps for each blocker, which is what it takes to close in on a place where its border is crossed.
const FOR_A_BLOCKER: usize = 16;

/// The further steps for each two blockers. Their borders may cross, and each crossing needs a few patches.
const FOR_TWO_BLOCKERS: usize = 2;

/// How many steps it counts for when cuts stall at a tie. A few halvings there may find a plain witness, but many only
/// put off the exact stage.
const COST_OF_A_TIE: usize = 12;

/// Blockers are counted only after this many steps. Nearly all squares take fewer, and are spared the cost.
const UNCOUNTED: usize = 16;

#[derive(Default)]
struct Count {
    steps: usize,
    blockers: FxHashSet<Obstacle>,
}

/// The counts of the squares of two sites.
#[derive(Default)]
pub(super) struct Allowance {
    /// The square that is being searched, by the positions of its segments in their sites, and its count.
    square: [u32; 2],
    count: Count,
    /// Whether the search may come back to that square after another.
    may_return: bool,
    /// The counts of the other squares that it may come back to.
    earlier: FxHashMap<[u32; 2], Count>,
}

impl Allowance {
    /// Forgets all counts, for two other sites.
    #[inline]
    pub(super) fn clear(&mut self) {
        self.may_return = false;
        if !self.earlier.is_empty() {
            self.earlier = FxHashMap::default();
        }
    }

    /// Has the steps that follow count for the square of two segments.
    #[inline]
    pub(super) fn turn_to(&mut self, parts: [Part; 2]) {
        if self.may_return {
            self.earlier.insert(self.square, std::mem::take(&mut self.count));
        }
        self.square = parts.map(|part| part.index);
        let known = if self.earlier.is_empty() { None } else { self.earlier.remove(&self.square) };
        self.may_return = known.is_some();
        match known {
            Some(count) => self.count = count,
            None if self.count.blockers.is_empty() => self.count.steps = 0,
            None => self.count = Count::default(),
        }
    }

    /// Keeps the present square's count, since the search has left some of it for later.
    #[inline]
    pub(super) fn keep(&mut self) {
        self.may_return = true;
    }

    /// Takes note of what blocked two generators of the present square.
    #[inline]
    pub(super) fn meet(&mut self, blocker: Obstacle) {
        if self.count.steps > UNCOUNTED {
            self.count.blockers.insert(blocker);
        }
    }

    /// Counts one step, and says whether the present square may take it.
    #[inline]
    pub(super) fn draw(&mut self) -> bool {
        let blockers = self.count.blockers.len();
        self.count.steps += 1;
        self.count.steps <= BASE + FOR_A_BLOCKER * blockers + FOR_TWO_BLOCKERS * blockers * blockers
    }

    /// Counts a stall at a tie.
    pub(super) fn charge_for_tie(&mut self) {
        self.count.steps += COST_OF_A_TIE;
    }
}
