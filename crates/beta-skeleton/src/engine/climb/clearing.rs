//! Clearing one parameter square: what is blocked at the target is cut away, and the rest is climbed.

use std::collections::VecDeque;

use seg_index::{Part, Scene};

use super::ascent::{Active, ascend};
use super::cut::{Wall, along_aim, around_wall, trim};
use super::patch::Patch;
use super::record::Record;
use crate::blocking::Obstacle;
use crate::engine::certificate::Frame;
use crate::engine::depth::Powers;
use crate::engine::plane::foot;
use crate::square::Cell;

/// A round of trims that leaves less than this part of a patch is simply repeated.
const GOOD_ROUND: f64 = 0.25;
/// One that leaves more than this has stalled.
const POOR_ROUND: f64 = 0.75;

/// If rounding hides whether a patch's centre is blocked, that is likely to be a tie, which splitting
/// never settles. A square may split only this many such patches.
const TIES: usize = 64;

pub(super) struct Clearing {
    frame: Frame,
    active: Active,
    /// Breadth first, so that a tie does not use up the budget before a better witness is seen.
    waiting: VecDeque<Patch>,
    /// Patches that cannot be split.
    stuck: Vec<Patch>,
    ties: usize,
}

impl Clearing {
    /// Starts on a square with at most this many rounds. `start` may be a witness in it.
    pub(super) fn new(
        record: &mut Record<'_>,
        parts: [Part; 2],
        start: Option<[f64; 2]>,
        budget: usize,
    ) -> Self {
        let (active, waiting, stuck, ties) = Default::default();
        let (mut new, square) = (
            Self { frame: Frame::new(Cell::whole(parts)), active, waiting, stuck, ties },
            Patch::square(),
        );
        if let Some(start) = start {
            ascend(record, &new.frame, &mut new.active, &square, start.into());
        }
        let used = new.clear(record, square);
        new.resume(record, budget.saturating_sub(used));
        new
    }

    /// Goes on for about this many rounds.
    pub(super) fn resume(&mut self, record: &mut Record<'_>, mut budget: usize) {
        while budget > 0
            && record.can_rise()
            && let Some(patch) = self.waiting.pop_front()
        {
            budget = budget.saturating_sub(self.clear(record, patch));
        }
    }

    pub(super) fn is_done(&self) -> bool {
        self.waiting.is_empty() && self.stuck.is_empty()
    }

    /// Offers each end of a segment with its foot on the other. Only those may be free where a third
    /// site touches, and the patches are too coarse to hit them.
    pub(super) fn try_perpendiculars(&mut self, record: &mut Record<'_>) {
        let [first, second] = self.frame.segments;
        for (end, t) in [0.0, 1.0].into_iter().enumerate() {
            record.offer(&self.frame, [t, foot(second, first[end])], false);
            record.offer(&self.frame, [foot(first, second[end]), t], false);
        }
        self.waiting.extend(self.stuck.drain(..));
        self.ties = 0;
    }

    /// Cells that hold all that is left, and do not meet.
    pub(super) fn cells(&self) -> Vec<Cell> {
        let mut cells: Vec<Cell> = Vec::new();
        let unfinished = self.waiting.iter().map(|patch| self.cell(patch)).reduce(Cell::union);
        for mut cell in self.stuck.iter().map(|patch| self.cell(patch)).chain(unfinished) {
            while let Some(other) = cells.iter().position(|other| other.meets(cell)) {
                cell = cell.union(cells.swap_remove(other));
            }
            cells.push(cell);
        }
        cells
    }

    fn cell(&self, patch: &Patch) -> Cell {
        let (whole, ranges) = (self.frame.cell, patch.ranges());
        let range = |side: usize| {
            if whole.parts[side].segment.is_point() { whole.ranges[side] } else { ranges[side] }
        };
        Cell { ranges: [range(0), range(1)], ..whole }
    }

    /// Trims a patch and climbs in it until it is gone or has to be split. Gives the number of rounds.
    fn clear(&mut self, record: &mut Record<'_>, mut patch: Patch) -> usize {
        let (mut rounds, mut stalls) = (0, 0);
        while record.can_rise() {
            rounds += 1;
            let (before, powers) = (patch.area(), Powers::new(record.target()));
            for blocker in self.active.iter() {
                trim(&mut patch, &powers, &self.frame, self.frame.ends(blocker.segment));
                if patch.is_empty() {
                    return rounds;
                }
            }
            let share = patch.area() / before;
            if share < GOOD_ROUND && before > 0.0 {
                stalls = 0;
                continue;
            }
            stalls = if share < POOR_ROUND && before > 0.0 { 1 } else { stalls + 1 };
            if stalls == 1 {
                ascend(record, &self.frame, &mut self.active, &patch, patch.centre());
                continue;
            }
            if stalls == 2 && record.scene().has_complex_sites() {
                // What blocks soonest may be a sliver. What blocks most deeply cuts best.
                let (cell, centre) =
                    (self.cell(&patch), self.frame.cell.generators(patch.centre().into()));
                match record.search.probe(centre) {
                    Some(blocker) if record.search.covers(cell, blocker) => return rounds,
                    Some(Obstacle::Segment(part)) if self.active.promote(part) => continue,
                    _ => {}
                }
            }
            self.split(record.scene(), patch, &powers);
            break;
        }
        rounds
    }

    fn split(&mut self, scene: &Scene<'_>, patch: Patch, powers: &Powers) {
        let mut speck = patch.speck();
        for blocker in self.active.iter() {
            trim(&mut speck, powers, &self.frame, self.frame.ends(blocker.segment));
        }
        self.ties += usize::from(!speck.is_empty());
        if self.ties > TIES && !speck.is_empty() {
            return self.stuck.push(patch);
        }
        let (frame, latest) = (&self.frame, self.active.first().copied());
        let around = |wall: Wall| around_wall(&patch, powers, frame, &wall);
        let halves = || {
            let lengths = frame.segments.map(|[start, end]| (end - start).norm());
            let aimed =
                latest.and_then(|part| along_aim(&patch, powers, frame, frame.ends(part.segment)));
            aimed.or_else(|| patch.halves(lengths.into()))
        };
        let pieces = latest.and_then(|part| {
            let path = Wall::path(scene, powers, frame, patch.centre(), part);
            path.and_then(around).or_else(|| around(Wall::segment(frame.ends(part.segment))))
        });
        if let Some(pieces) = pieces {
            self.waiting.extend(pieces);
        } else if let Some(halves) = halves() {
            self.waiting.extend(halves);
        } else {
            self.stuck.push(patch);
        }
    }
}
