//! Ties that exact arithmetic has found blocked, remembered up to translation.
//!
//! A map on a lattice has an exact tie at most of its edges, but few different ones. So when the exact stage finds that
//! some segments together block a box of a parameter square, they are kept as a *precedent*. Blocking does not change
//! under translation. So the same box of a translated square is blocked too, at the same β, if third sites have the
//! translated segments.
//!
//! All places are kept as offsets from the start of the square's first segment. An offset is used only if it is exact
//! in `f64`, so equal offsets mean an exact translate. A precedent only spares work, and so the results do not depend
//! on which thread has added it, or when.

use std::sync::{PoisonError, RwLock};

use rustc_hash::FxHashMap;
use seg_predicates::{Point, Segment};

use crate::engine::obstacles::Obstacles;
use crate::exact::blocking::Obstacle;
use crate::exact::square::Cell;
use crate::kernel::{Vec2, exact_way};

/// How many different ties are kept. This bounds the memory on a map whose ties do not repeat.
const MOST_TIES: usize = 1 << 14;

/// How many sets of blockers are kept for one tie. This bounds the time of a look-up that fails.
const MOST_SETS_PER_TIE: usize = 16;

/// The exact offsets of a segment's two ends.
type Offsets = [[f64; 2]; 2];

/// Segments that together block a tie.
type BlockerSet = Vec<Offsets>;

/// A tie up to translation. Its numbers are held as bits, so that they can be hashed.
#[derive(PartialEq, Eq, Hash)]
struct Tie {
    beta: u64,
    segments: [[[u64; 2]; 2]; 2],
    ranges: [[u64; 2]; 2],
}

impl Tie {
    /// The tie of a box at the obstacles' β, unless the offsets of the box's segments are not exact.
    fn new(obstacles: &Obstacles<'_>, cell: Cell) -> Option<Self> {
        let bits = |numbers: [[f64; 2]; 2]| numbers.map(|pair| pair.map(f64::to_bits));
        let [first, second] = cell.parts.map(|part| offsets(origin_of(cell), part.segment));
        Some(Self {
            beta: obstacles.rule.beta().to_bits(),
            segments: [bits(first?), bits(second?)],
            ranges: bits(cell.ranges),
        })
    }
}

/// The precedents of one spectrum, which all its threads share.
#[derive(Default)]
pub(super) struct Precedents {
    /// For each tie, the sets that have blocked it, the latest first.
    known: RwLock<FxHashMap<Tie, Vec<BlockerSet>>>,
}

impl Precedents {
    /// Whether third sites have all the segments that blocked some translate of a box.
    pub(super) fn prove_blocked(&self, obstacles: &Obstacles<'_>, cell: Cell) -> bool {
        let Some(tie) = Tie::new(obstacles, cell) else { return false };
        let index = &obstacles.scene.index;
        let origin = origin_of(cell);
        let is_present = |blocker: &Offsets| {
            let start = Vec2::from(blocker[0]).place(origin);
            index.parts_near(index.root(), start.into()).any(|part| {
                obstacles.is_third(part.site) && offsets(origin, part.segment) == Some(*blocker)
            })
        };
        let known = self.known.read().unwrap_or_else(PoisonError::into_inner);
        known.get(&tie).is_some_and(|sets| sets.iter().any(|set| set.iter().all(is_present)))
    }

    /// Takes note that some obstacles together block a whole box. Nothing is kept if one of them is the inside of a
    /// polygon, or has offsets that are not exact.
    pub(super) fn add(&self, obstacles: &Obstacles<'_>, cell: Cell, blockers: &[Obstacle]) {
        let Some(tie) = Tie::new(obstacles, cell) else { return };
        let offsets_of = |blocker: &Obstacle| match blocker {
            Obstacle::Segment(part) => offsets(origin_of(cell), part.segment),
            Obstacle::Inside(_) => None,
        };
        let Some(set) = blockers.iter().map(offsets_of).collect::<Option<BlockerSet>>() else {
            return;
        };
        let mut known = self.known.write().unwrap_or_else(PoisonError::into_inner);
        if known.len() == MOST_TIES {
            known.clear();
        }
        let sets = known.entry(tie).or_default();
        sets.insert(0, set);
        sets.truncate(MOST_SETS_PER_TIE);
    }
}

fn origin_of(cell: Cell) -> Point {
    cell.parts[0].segment.start()
}

/// The offsets of a segment's ends from an origin, if they are exact.
fn offsets(origin: Point, segment: Segment) -> Option<Offsets> {
    let [start, end] = segment.ends().map(|end| exact_way(Segment::new(origin, end)));
    Some([start?, end?])
}
