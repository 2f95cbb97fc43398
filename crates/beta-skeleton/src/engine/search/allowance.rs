//! How many steps the floating-point search may spend on the square of two segments, before the exact stage takes over.
//!
//! Cuts and halvings cannot settle a tie, and can seem to gain on one for ever. So each square has one count of steps,
//! whose limit is 80 + 16k + 2k² when the square has met k different blockers. Every loop of the search adds to the
//! count, and nothing lowers it: not a new domain, not a witness, and not a higher β. Only a blocker that is new to the
//! square raises the limit. So a square with m obstacles takes O(m²) steps, however near a tie is.
//!
//! The constants only move work between the two stages, and cannot change an edge.

use rustc_hash::{FxHashMap, FxHashSet};
use seg_index::Part;

use crate::exact::blocking::Obstacle;

/// The steps that any square may take. They cost about as much as the exact stage does on a simple tie.
const BASE_STEPS: usize = 80;

/// The further steps for each blocker. They serve to close in on a place on the border of what the blocker blocks.
const STEPS_PER_BLOCKER: usize = 16;

/// The further steps for each pair of blockers. The borders of what two blockers block may cross, and each crossing
/// needs a few patches.
const STEPS_PER_PAIR_OF_BLOCKERS: usize = 2;

/// How many steps are counted when cuts stall at a tie. A few halvings there may find a plain witness, but many only
/// put off the exact stage.
const STEPS_FOR_A_TIE: usize = 12;

/// Blockers are noted only after this many steps. Nearly all squares take fewer, and are spared the cost of a hash set.
const STEPS_BEFORE_NOTING_BLOCKERS: usize = 16;

/// What one square has used, and what it has met.
#[derive(Default)]
struct Count {
    steps: usize,
    blockers: FxHashSet<Obstacle>,
}

/// The counts for the squares of two sites.
///
/// Most squares are finished in one visit, and their counts are forgotten. A count is stored only if the search has
/// said that it may come back to the square.
#[derive(Default)]
pub(super) struct Allowance {
    /// The square that is being searched, by the positions of its segments in their sites.
    present_square: [u32; 2],
    present_count: Count,
    /// Whether the search may come back to the present square after it has turned to another.
    may_return: bool,
    /// The counts of the other squares that the search may come back to.
    stored_counts: FxHashMap<[u32; 2], Count>,
}

impl Allowance {
    /// Forgets all counts, so that the search can start on two other sites.
    #[inline]
    pub(super) fn clear(&mut self) {
        self.may_return = false;
        if !self.stored_counts.is_empty() {
            self.stored_counts = FxHashMap::default();
        }
    }

    /// Makes the square of two segments the present one. If it has been searched before, its count goes on from there.
    #[inline]
    pub(super) fn switch_to(&mut self, parts: [Part; 2]) {
        if self.may_return {
            self.stored_counts.insert(self.present_square, std::mem::take(&mut self.present_count));
        }
        self.present_square = parts.map(|part| part.index);
        // The map and the set are nearly always empty. The tests for that spare a hash and a new set.
        let stored = if self.stored_counts.is_empty() {
            None
        } else {
            self.stored_counts.remove(&self.present_square)
        };
        self.may_return = stored.is_some();
        match stored {
            Some(count) => self.present_count = count,
            None if self.present_count.blockers.is_empty() => self.present_count.steps = 0,
            None => self.present_count = Count::default(),
        }
    }

    /// Has the present square's count stored at the next switch. The search must call this whenever it leaves a part of
    /// the square for later.
    #[inline]
    pub(super) fn keep_count(&mut self) {
        self.may_return = true;
    }

    /// Takes note of an obstacle that has blocked two generators of the present square.
    #[inline]
    pub(super) fn note_blocker(&mut self, blocker: Obstacle) {
        if self.present_count.steps > STEPS_BEFORE_NOTING_BLOCKERS {
            self.present_count.blockers.insert(blocker);
        }
    }

    /// Counts one step, and says whether the present square is still within its limit.
    #[inline]
    pub(super) fn take_step(&mut self) -> bool {
        let blockers = self.present_count.blockers.len();
        let limit = BASE_STEPS
            + STEPS_PER_BLOCKER * blockers
            + STEPS_PER_PAIR_OF_BLOCKERS * blockers * blockers;
        self.present_count.steps += 1;
        self.present_count.steps <= limit
    }

    /// Counts the extra steps for cuts that have stalled at a tie.
    pub(super) fn charge_for_tie(&mut self) {
        self.present_count.steps += STEPS_FOR_A_TIE;
    }
}
