//! One pair of generators, and the exact test of whether an obstacle blocks them.

use std::cell::RefCell;

use param_arrangement::{AlgebraicPoint, Region};
use rustc_hash::FxHashMap;
use seg_index::chains::Entry;
use seg_predicates::number::Approx;
use seg_predicates::{Anchored, Neighbourhood, Rect, SegmentPoint};

use crate::exact::blocking::{Obstacle, centres, obstacles_near};
use crate::exact::square::Square;
use crate::generators::Generators;
use crate::run::task::{Task, Work};

/// To look at this many entries of the index takes less time than to locate a point in a diagram.
const FEW_ENTRIES: usize = 64;

/// To test an obstacle takes about as long as to measure how far this many are.
const DISTANCES_A_TEST: usize = 8;

/// The F of the obstacles of one square. Each is made when it is first needed.
pub(super) struct Regions<'a> {
    pub(super) square: Square<'a>,
    made: RefCell<FxHashMap<Obstacle, Region>>,
}

impl<'a> Regions<'a> {
    pub(super) fn new(square: Square<'a>) -> Self {
        Self { square, made: RefCell::default() }
    }

    pub(super) fn blocked_by(&self, obstacle: Obstacle) -> Region {
        let mut made = self.made.borrow_mut();
        made.entry(obstacle).or_insert_with(|| self.square.blocked_by(obstacle)).clone()
    }
}

/// The generators, exactly.
enum Exact<'a> {
    OnSegments([SegmentPoint; 2]),
    InSquare(&'a AlgebraicPoint, &'a Regions<'a>),
}

/// Two generators that are being tried as a witness.
pub(super) struct Trial<'a> {
    task: &'a Task<'a>,
    pub(super) sites: [u32; 2],
    /// The generators as the filter sees them.
    pub(super) generators: [Anchored<Approx>; 2],
    filtered: Neighbourhood<Approx>,
    /// A box around the point halfway between them.
    pub(super) centre: Rect,
    exact: Exact<'a>,
    work: &'a mut Work,
}

impl<'a> Trial<'a> {
    pub(super) fn of_generators(
        task: &'a Task<'a>,
        generators: &Generators,
        work: &'a mut Work,
    ) -> Self {
        let points = [generators.point(0), generators.point(1)];
        let sites = generators.parts.map(|part| part.site);
        Self::new(task, sites, points.map(Anchored::from), Exact::OnSegments(points), work)
    }

    pub(super) fn of_point(
        task: &'a Task<'a>,
        sites: [u32; 2],
        regions: &'a Regions<'a>,
        point: &'a AlgebraicPoint,
        work: &'a mut Work,
    ) -> Self {
        let generators = regions.square.generators(point);
        Self::new(task, sites, generators, Exact::InSquare(point, regions), work)
    }

    fn new(
        task: &'a Task<'a>,
        sites: [u32; 2],
        generators: [Anchored<Approx>; 2],
        exact: Exact<'a>,
        work: &'a mut Work,
    ) -> Self {
        let filtered = Neighbourhood::new(task.rule, task.rule.approx_root(), generators);
        let centre = centres(&generators[..1], &generators[1..]);
        Self { task, sites, generators, filtered, centre, exact, work }
    }

    pub(super) fn is_blocked_by(&mut self, obstacle: Obstacle) -> bool {
        self.work.search_steps += 1;
        let index = &self.task.scene.index;
        if let Some(blocks) = obstacle.blocks(index, &self.filtered, self.centre) {
            return blocks;
        }
        match self.exact {
            Exact::OnSegments(points) => {
                obstacle.blocks(index, &Neighbourhood::exact(self.task.rule, points), self.centre)
            }
            Exact::InSquare(point, regions) => regions.blocked_by(obstacle).contains(point),
        }
    }

    /// The first of some obstacles that blocks the generators.
    pub(super) fn first_blocker(&mut self, obstacles: &[Obstacle]) -> Option<Obstacle> {
        obstacles.iter().copied().find(|&obstacle| self.is_blocked_by(obstacle))
    }

    /// Of some obstacles, about the nearest to the centre that blocks the generators. Its F is likely to hold much around
    /// them, where that of one at the neighbourhood's rim would hold a sliver.
    pub(super) fn nearest_blocker(&mut self, obstacles: &[Obstacle]) -> Option<Obstacle> {
        let centre = self.centre.centre();
        let mut by_distance = Vec::from_iter(
            obstacles.iter().map(|&obstacle| (obstacle.rough_gap_squared(centre), obstacle)),
        );
        self.work.search_steps += obstacles.len() / DISTANCES_A_TEST;
        // Ever more of the nearest are picked out and tried, since the first few mostly have a blocker.
        let (mut rest, mut batch_size) = (&mut by_distance[..], 1);
        while !rest.is_empty() {
            let count = batch_size.min(rest.len());
            rest.select_nth_unstable_by(count - 1, |a, b| a.0.total_cmp(&b.0));
            let (batch, further) = rest.split_at_mut(count);
            batch.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
            if let Some(&(_, obstacle)) =
                batch.iter().find(|(_, obstacle)| self.is_blocked_by(*obstacle))
            {
                return Some(obstacle);
            }
            (rest, batch_size) = (further, 8 * batch_size);
        }
        None
    }

    /// Whether few entries of the index lie near the generators' Gabriel disc. Then a search of it takes constant time.
    pub(super) fn has_little_nearby(&self) -> bool {
        let index = &self.task.scene.index;
        let [first, second] = self.generators;
        let span = second.seen_from(first.anchor) - first.offset;
        let window = self.centre.grown(span.norm_squared().upper().sqrt());
        let mut waiting = Vec::from_iter(index.root());
        for _ in 0..FEW_ENTRIES {
            match waiting.pop() {
                None => return true,
                Some(Entry::Branch(branch)) => {
                    waiting.extend(index.branch(branch).children_near(window))
                }
                Some(Entry::Chain(_)) => {}
            }
        }
        false
    }

    /// Any obstacle that blocks the generators, from a search of the index. That takes O(n) time at worst.
    pub(super) fn blocker_nearby(&mut self) -> Option<Obstacle> {
        let hulls = [&self.generators[..1], &self.generators[1..]];
        let near = obstacles_near(&self.task.scene.index, self.task.rule, self.sites, hulls);
        self.first_blocker(&near)
    }
}
