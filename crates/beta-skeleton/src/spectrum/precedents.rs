//! Ties that exact arithmetic has found blocked, up to translation.
//!
//! A map on a lattice has an exact tie at most of its edges, but few different ones. So the segments that
//! blocked a cell are kept. They settle the same cell anywhere else, if third sites have them there too.

use std::sync::{PoisonError, RwLock};

use rustc_hash::FxHashMap;
use seg_predicates::{Point, Segment};

use crate::engine::obstacles::Obstacles;
use crate::exact::blocking::Obstacle;
use crate::exact::square::Cell;
use crate::kernel::{Vec2, exact_way};

/// How many cells are kept, and how many sets of blockers for each.
const MOST_CELLS: usize = 1 << 14;
const MOST_SETS: usize = 16;

/// The exact ways to a segment's ends from the start of a cell's first segment.
type Offsets = [[f64; 2]; 2];

/// The bits of β, of the offsets of a cell's two segments, and of its ranges.
type Key = (u64, [[[u64; 2]; 2]; 3]);

#[derive(Default)]
pub(super) struct Precedents(RwLock<FxHashMap<Key, Vec<Vec<Offsets>>>>);

impl Precedents {
    /// Whether the blockers of a translate of this cell are here too.
    pub(super) fn block(&self, obstacles: &Obstacles<'_>, cell: Cell) -> bool {
        let (index, origin) = (&obstacles.scene.index, cell.parts[0].segment.start());
        let is_here = |blocker: &Offsets| {
            let start = Vec2::from(blocker[0]).place(origin);
            index.parts_near(index.root(), start.into()).any(|part| {
                obstacles.is_third(part.site) && offsets(origin, part.segment) == Some(*blocker)
            })
        };
        let known = self.0.read().unwrap_or_else(PoisonError::into_inner);
        let sets = key(obstacles, cell).and_then(|key| known.get(&key));
        sets.is_some_and(|sets| sets.iter().any(|set| set.iter().all(is_here)))
    }

    /// Takes note that some obstacles together block a whole cell.
    pub(super) fn add(&self, obstacles: &Obstacles<'_>, cell: Cell, blockers: &[Obstacle]) {
        let placed = |blocker: &Obstacle| match blocker {
            Obstacle::Segment(part) => offsets(cell.parts[0].segment.start(), part.segment),
            Obstacle::Inside(_) => None,
        };
        let Some((key, set)) = key(obstacles, cell).zip(blockers.iter().map(placed).collect())
        else {
            return;
        };
        let mut known = self.0.write().unwrap_or_else(PoisonError::into_inner);
        if known.len() == MOST_CELLS {
            known.clear();
        }
        let sets = known.entry(key).or_default();
        sets.insert(0, set);
        sets.truncate(MOST_SETS);
    }
}

fn offsets(origin: Point, segment: Segment) -> Option<Offsets> {
    let [start, end] = segment.ends().map(|end| exact_way(Segment::new(origin, end)));
    Some([start?, end?])
}

fn key(obstacles: &Obstacles<'_>, Cell { parts: [first, second], ranges }: Cell) -> Option<Key> {
    let origin = first.segment.start();
    let numbers = [offsets(origin, first.segment)?, offsets(origin, second.segment)?, ranges];
    Some((obstacles.rule.beta().to_bits(), numbers.map(|own| own.map(|own| own.map(f64::to_bits)))))
}
