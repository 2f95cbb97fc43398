//! What is known of the generators in two pieces.
//!
//! The points of the two pieces are tried first. If a third site blocks them, the pair of pieces is ruled out only with a
//! proof that all its generators are blocked: either that obstacle blocks the pieces' whole boxes, or both pieces lie on
//! single segments, and the engine's search finds no witness in their cell of the parameter square.

use seg_predicates::number::{Approx, Vector};
use seg_predicates::{Anchored, Neighbourhood, Rect, Rule, SegmentPoint};

use super::piece::Piece;
use crate::IndexedSites;
use crate::engine::obstacles::{Hit, LocalList, Obstacles};
use crate::engine::search::{Search, Within};
use crate::engine::{Blocker, hides_boxes};
use crate::exact::blocking::{Obstacle, centres};
use crate::exact::square::Cell;
use crate::generators::Spot;
use crate::monitor::Monitor;

/// How many steps an exact arrangement counts for.
const ARRANGEMENT: usize = 100;

/// From this depth on, any witness is a better point to try than a piece's middle.
const NARROW: u16 = 8;

/// The monitor hears of the steps when there are more than this many new ones.
const STEPS_PER_REPORT: usize = 1024;

/// What is known of two pieces.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Standing {
    /// The pieces' own points are a witness.
    Free,
    /// The pieces' points are blocked, but others of their points may be a witness.
    Open,
    /// It is proved that the pieces hold no witness.
    Blocked,
}

/// Tests pieces, and counts the steps of all the work.
pub(super) struct Judge<'a> {
    pub(super) scene: &'a IndexedSites<'a>,
    search: Search<'a>,
    monitor: &'a Monitor<'a>,
    pub(super) steps: usize,
    reported: usize,
    /// The count at which the present attempt ends.
    pub(super) limit: usize,
}

impl<'a> Judge<'a> {
    pub(super) fn new(scene: &'a IndexedSites<'a>, rule: Rule, monitor: &'a Monitor<'a>) -> Self {
        let search = Search::new(Obstacles::new(scene, [0; 2], rule, LocalList::none()), monitor);
        Self { scene, search, monitor, steps: 0, reported: 0, limit: 0 }
    }

    pub(super) fn rule(&self) -> Rule {
        self.search.obstacles.rule
    }

    /// Counts some steps, unless the attempt has to end.
    pub(super) fn spend(&mut self, steps: usize) -> Result<(), Spent> {
        self.steps += steps;
        if self.steps - self.reported > STEPS_PER_REPORT {
            self.monitor.advance(self.steps - self.reported, 0);
            self.reported = self.steps;
        }
        if self.steps > self.limit || self.monitor.check().is_err() { Err(Spent) } else { Ok(()) }
    }

    pub(super) fn test(&mut self, sites: [u32; 2], pieces: [&Piece; 2]) -> Result<Standing, Spent> {
        self.spend(1)?;
        self.search.obstacles.sites = sites;
        let Some(hit) = self.search.obstacles.blocker_of(pieces.map(|piece| piece.point)) else {
            return Ok(Standing::Free);
        };
        let is_blocked = pieces.iter().all(|piece| piece.is_point())
            || self.blocks_boxes(&hit, pieces.map(|piece| piece.bounds))
            || self
                .cell(pieces)
                .is_some_and(|(cell, are_open)| self.within(cell, are_open).is_none());
        Ok(if is_blocked { Standing::Blocked } else { Standing::Open })
    }

    /// A witness in two pieces that halving may never come upon: at a tie, or in a narrow place.
    pub(super) fn hint(&mut self, pieces: [&Piece; 2]) -> Option<[SegmentPoint; 2]> {
        let (cell, are_open) = self.cell(pieces)?;
        let Within::Found(witness) = self.within(cell, are_open)? else { return None };
        let is_worth_it =
            witness.spots != [Spot::At; 2] || pieces.iter().any(|piece| piece.depth >= NARROW);
        if is_worth_it { Some([witness.point(0), witness.point(1)]) } else { None }
    }

    /// The cell of the parameter square of two pieces, and for each side whether its range is open. `None` unless each
    /// piece lies on one segment.
    pub(super) fn cell(&self, pieces: [&Piece; 2]) -> Option<(Cell, [bool; 2])> {
        let [a, b] = [pieces[0].stretch(&self.scene.index)?, pieces[1].stretch(&self.scene.index)?];
        Some((Cell { parts: [a.part, b.part], ranges: [a.range, b.range] }, [a.is_open, b.is_open]))
    }

    fn within(&mut self, cell: Cell, are_open: [bool; 2]) -> Option<Within> {
        let found = self.search.within(cell, are_open);
        self.steps += 1 + ARRANGEMENT * std::mem::take(&mut self.search.arrangements);
        found
    }

    /// Whether an obstacle is proved to block all generators in two boxes.
    fn blocks_boxes(&self, hit: &Hit, boxes: [Rect; 2]) -> bool {
        let (obstacles, index) = (&self.search.obstacles, &self.scene.index);
        // Interval arithmetic: each generator is its box's corner, and an offset that is anywhere in the box.
        let anywhere = boxes.map(|bounds| {
            let (anchor, [x, y]) = (bounds.min(), bounds.size().map(f64::next_up).into());
            Anchored {
                anchor,
                offset: Vector { x: Approx::between(0.0, x), y: Approx::between(0.0, y) },
            }
        });
        if let Obstacle::Segment(part) = hit.obstacle {
            let filtered =
                Neighbourhood::new(obstacles.rule, obstacles.rule.approx_root(), anywhere);
            if hides_boxes(obstacles, boxes, &Blocker::new(part, hit))
                || filtered.meets(part.segment) == Some(true)
            {
                return true;
            }
        }
        // A polygon blocks if it has a generator or their midpoint inside.
        let Some((polygon, _)) = hit.polygon else { return false };
        [boxes[0], boxes[1], centres(&anywhere[..1], &anywhere[1..])].into_iter().any(|bounds| {
            let mut edges = index.outline_near(polygon, bounds).flat_map(|path| path.segments());
            !edges.any(|edge| bounds.meets_segment(edge))
                && index.is_inside(bounds.centre(), polygon)
        })
    }
}

/// The budget is spent, or the work is cancelled.
pub(super) struct Spent;
