//! What is known of the generators in two pieces.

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

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Standing {
    /// The pieces' own points are a witness.
    Free,
    /// Others may be.
    Open,
    /// It is proved that none are.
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
        if self.steps - self.reported > 1024 {
            self.monitor.advance(self.steps - std::mem::replace(&mut self.reported, self.steps), 0);
        }
        if self.steps > self.limit || self.monitor.check().is_err() { Err(Spent) } else { Ok(()) }
    }

    pub(super) fn test(&mut self, sites: [u32; 2], pieces: [&Piece; 2]) -> Result<Standing, Spent> {
        self.spend(1)?;
        self.search.obstacles.sites = sites;
        let Some(hit) = self.search.obstacles.blocker_of(pieces.map(|own| own.point)) else {
            return Ok(Standing::Free);
        };
        let is_blocked = pieces.iter().all(|own| own.is_point())
            || self.blocks_boxes(&hit, pieces.map(|own| own.bounds))
            || self
                .cell(pieces)
                .is_some_and(|(cell, are_open)| self.within(cell, are_open).is_none());
        Ok(if is_blocked { Standing::Blocked } else { Standing::Open })
    }

    /// A witness in two pieces that halving may never come upon: at a tie, or in a narrow place.
    pub(super) fn hint(&mut self, pieces: [&Piece; 2]) -> Option<[SegmentPoint; 2]> {
        let (cell, are_open) = self.cell(pieces)?;
        let Within::Found(own) = self.within(cell, are_open)? else { return None };
        let is_worth_it =
            own.spots != [Spot::At; 2] || pieces.iter().any(|own| own.depth >= NARROW);
        is_worth_it.then(|| [own.point(0), own.point(1)])
    }

    pub(super) fn cell(&self, pieces: [&Piece; 2]) -> Option<(Cell, [bool; 2])> {
        let [a, b] = [pieces[0].stretch(&self.scene.index)?, pieces[1].stretch(&self.scene.index)?];
        Some((Cell { parts: [a.0, b.0], ranges: [a.1, b.1] }, [a.2, b.2]))
    }

    fn within(&mut self, cell: Cell, are_open: [bool; 2]) -> Option<Within> {
        let found = self.search.within(cell, are_open);
        self.steps += 1 + ARRANGEMENT * std::mem::take(&mut self.search.arrangements);
        found
    }

    /// Whether an obstacle is proved to block all generators in two boxes.
    fn blocks_boxes(&self, hit: &Hit, boxes: [Rect; 2]) -> bool {
        let (obstacles, index) = (&self.search.obstacles, &self.scene.index);
        let anywhere = boxes.map(|own| {
            let (anchor, [x, y]) = (own.min(), own.size().map(f64::next_up).into());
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
        [boxes[0], boxes[1], centres(&anywhere[..1], &anywhere[1..])].into_iter().any(|own| {
            let mut edges = index.outline_near(polygon, own).flat_map(|path| path.segments());
            !edges.any(|edge| own.meets_segment(edge)) && index.is_inside(own.centre(), polygon)
        })
    }
}

/// The budget is spent, or the work is cancelled.
pub(super) struct Spent;
