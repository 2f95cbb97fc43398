//! Deciding one pair of sites.

use std::collections::VecDeque;
use std::ops::ControlFlow::{self, Break, Continue};

use rustc_hash::FxHashSet;
use seg_index::{Node, Part, Scene};
use seg_predicates::{Anchored, Neighbourhood, Rect, Rule, SegmentPoint};
use smallvec::{SmallVec, smallvec};

use super::certificate::{Frame, blocks_hulls, hull, is_inside};
use super::depth::Powers;
use super::exact::{self, Outcome};
use super::probe::find_blocker;
use super::recent::Recent;
use super::shadow::{Source, Target};
use super::wall::{crosses_between, crosses_lune, is_long_lune};
use crate::Witness;
use crate::blocking::{Obstacle, centres};
use crate::contact::{Approach, split_larger};
use crate::decide::{Task, Verdict};
use crate::square::Cell;
use crate::watch::Watch;

/// How many of the latest blockers are tried before the index.
const REMEMBERED: usize = 8;
/// How many cells may be split before ties are suspected, and how many more for each new blocker.
const SPLITS: usize = 64;
const SPLITS_PER_BLOCKER: usize = 16;
/// How many blockers an arrangement may have before its cell is halved instead.
const EXACT_BLOCKERS: usize = 10;

/// Looks for a witness of two sites that do not touch, by halving cells.
pub(super) fn search(task: &Task<'_>, approach: &Approach) -> Verdict {
    let mut search = Search::new(task, approach.parts.map(|part| part.site));
    let witness = search.run(approach).break_value();
    Verdict { witness, was_exact: search.was_exact }
}

/// A search that breaks off when it has a witness.
pub(super) struct Search<'a> {
    scene: &'a Scene<'a>,
    rule: Rule,
    powers: Powers,
    sites: [u32; 2],
    blockers: Recent<Obstacle, REMEMBERED>,
    was_exact: bool,
    watch: &'a Watch<'a>,
    turns: u32,
}

impl<'a> Search<'a> {
    #[inline]
    pub(super) fn new(&Task { scene, rule, watch, .. }: &Task<'a>, sites: [u32; 2]) -> Self {
        let (powers, blockers) = (Powers::new(rule), Recent::default());
        Self { scene, rule, powers, sites, blockers, was_exact: false, watch, turns: 0 }
    }

    /// The same for another β, which is in range.
    #[inline]
    pub(super) fn at(mut self, beta: f64) -> Self {
        self.set_beta(beta);
        self
    }

    #[inline]
    pub(super) fn set_beta(&mut self, beta: f64) {
        self.rule = self.rule.with_beta(beta).expect("β is kept in range");
        self.powers = Powers::new(self.rule);
    }

    #[inline]
    pub(super) fn rule(&self) -> Rule {
        self.rule
    }

    /// Counts a turn of a loop that may be long, and says whether to go on.
    #[inline]
    pub(super) fn may_go_on(&mut self) -> bool {
        self.watch.allows(&mut self.turns)
    }

    /// Searches one cell.
    pub(super) fn decide_cell(&mut self, cell: Cell) -> ControlFlow<Witness> {
        let Some(open) = self.subdivide(cell)? else { return Continue(()) };
        self.try_perpendiculars(open.parts)?;
        self.settle(open, EXACT_BLOCKERS)
    }

    /// Searches all of the two sites.
    fn run(&mut self, approach: &Approach) -> ControlFlow<Witness> {
        self.try_witness(approach.parts, approach.points)?;
        let tree = self.scene.by_site();
        let [Some(a), Some(b)] = self.sites.map(|site| self.scene.root(site)) else {
            return Continue(());
        };
        let mut waiting: SmallVec<[_; 16]> = smallvec![[a, b]];
        // Ties wait, because other segments may well have an easy witness.
        let mut ties = Vec::new();
        while let Some(nodes) = waiting.pop().filter(|_| self.may_go_on()) {
            match split_larger(tree, nodes) {
                Some(_) if self.are_hidden(nodes) => {}
                Some(halves) => waiting.extend(halves),
                None => {
                    ties.extend(self.subdivide(Cell::whole(nodes.map(|node| tree.part(node))))?)
                }
            }
        }
        ties.iter().try_for_each(|cell| self.try_perpendiculars(cell.parts))?;
        ties.into_iter().try_for_each(|cell| self.settle(cell, EXACT_BLOCKERS))
    }

    /// Breaks if the generators are a witness, and otherwise gives a blocker.
    fn try_witness(
        &mut self,
        parts: [Part; 2],
        points: [SegmentPoint; 2],
    ) -> ControlFlow<Witness, Obstacle> {
        match self.probe(points) {
            Some(blocker) => Continue(blocker),
            None => Break(Witness::new(self.scene, parts, points)),
        }
    }

    /// A blocker of the generators, unless they are a witness.
    pub(super) fn probe(&mut self, points: [SegmentPoint; 2]) -> Option<Obstacle> {
        let (rule, generators) = (self.rule, points.map(Anchored::from));
        let mut exact = None;
        let blocker = find_blocker(self.scene, rule, self.sites, generators, |obstacle| {
            let exact = exact.get_or_insert_with(|| Neighbourhood::exact(rule, points));
            obstacle.blocks(self.scene, exact, centres(&generators[..1], &generators[1..]))
        })?;
        self.blockers.promote(blocker);
        Some(blocker)
    }

    /// Whether one obstacle is proved to hide two nodes of the sites' trees from each other.
    pub(super) fn are_hidden(&mut self, nodes: [Node; 2]) -> bool {
        let (scene, tree) = (self.scene, self.scene.by_site());
        let [from, to] = if nodes[1].children().is_none() { [nodes[1], nodes[0]] } else { nodes };
        if tree.bounds(from).meets(tree.bounds(to)) && from.children().is_some() {
            return false;
        }
        let (powers, hulls) = (self.powers, [from, to].map(|node| hull(tree, node)));
        let corners = || hulls.map(|hull| hull.map(SegmentPoint::from));
        let rule = self.rule;
        let hides = |obstacle: Obstacle| match obstacle {
            Obstacle::Inside(polygon) => {
                is_inside(scene, polygon, corners().each_ref().map(|hull| &hull[..]))
            }
            Obstacle::Segment(part) if blocks_hulls(&powers, hulls, part.segment) => true,
            Obstacle::Segment(part) => {
                let source = Source::node(&powers, tree, from);
                let (target, places) = (
                    source.target_box(tree.bounds(to)),
                    hulls[1].map(|corner| source.local(corner)),
                );
                crosses_between(scene, &powers, &source, part, &[target], &places)
                    || is_long_lune(rule)
                        && crosses_lune(
                            scene,
                            rule,
                            corners()
                                .map(|hull| hull.map(Anchored::from))
                                .each_ref()
                                .map(|hull| &hull[..]),
                            part,
                        )
            }
        };
        self.blockers.iter().take(2).copied().any(hides) || {
            let points = nodes.map(|node| SegmentPoint::at(tree.part(node).segment, 0.5));
            self.probe(points).is_some_and(hides) || {
                let centre =
                    Rect::new(tree.bounds(from).centre(), tree.bounds(to).centre()).centre();
                let mut around = scene
                    .polygons_near(centre.into())
                    .filter(|polygon| !self.sites.contains(&polygon.site()));
                around.any(|polygon| hides(Obstacle::Inside(polygon)))
            }
        }
    }

    /// Splits a cell until certificates cover it or a witness turns up. If neither happens within
    /// the budget, gives a cell that holds all that is still open.
    fn subdivide(&mut self, cell: Cell) -> ControlFlow<Witness, Option<Cell>> {
        if self.is_known_blocked(cell) {
            return Continue(None);
        }
        let mut waiting = VecDeque::from([cell]);
        let (mut open, mut budget, mut seen) = (None::<Cell>, SPLITS, FxHashSet::default());
        while let Some(cell) = waiting.pop_front().filter(|_| self.may_go_on()) {
            let blocker = self.try_witness(cell.parts, cell.generators(cell.middle()))?;
            let is_point = cell.ranges.iter().all(|[low, high]| low == high);
            if is_point || self.covers(cell, blocker) {
                continue;
            }
            self.try_sides(cell)?;
            if let Obstacle::Segment(part) = blocker
                && seen.insert((part.site, part.index))
            {
                budget += SPLITS_PER_BLOCKER;
            }
            match cell.halves().filter(|_| budget > 0) {
                Some(halves) => {
                    budget -= 1;
                    waiting.extend(halves.into_iter().filter(|&half| !self.is_known_blocked(half)));
                }
                None => open = Some(open.map_or(cell, |open| open.union(cell))),
            }
        }
        Continue(open)
    }

    /// Whether the blocker is proved to block a whole cell.
    pub(super) fn covers(&self, cell: Cell, blocker: Obstacle) -> bool {
        self.certifies(&Frame::new(cell), cell, blocker) || self.is_walled(cell, blocker)
    }

    pub(super) fn is_known_blocked(&self, cell: Cell) -> bool {
        let frame = Frame::new(cell);
        self.blockers.iter().any(|&blocker| self.certifies(&frame, cell, blocker))
    }

    fn certifies(&self, frame: &Frame, cell: Cell, blocker: Obstacle) -> bool {
        match blocker {
            Obstacle::Segment(part) => frame.is_blocked_by(self.rule, &self.powers, part.segment),
            Obstacle::Inside(polygon) => {
                is_inside(self.scene, polygon, [&cell.piece(0), &cell.piece(1)])
            }
        }
    }

    fn is_walled(&self, cell: Cell, blocker: Obstacle) -> bool {
        let Obstacle::Segment(part) = blocker else { return false };
        if is_long_lune(self.rule)
            && crosses_lune(self.scene, self.rule, [&cell.ends(0), &cell.ends(1)], part)
        {
            return true;
        }
        let source = Source::piece(&self.powers, cell.parts[0].segment, cell.ranges[0]);
        let targets = source.target_piece(cell.parts[1].segment, cell.ranges[1]);
        crosses_between(
            self.scene,
            &self.powers,
            &source,
            part,
            &targets,
            &targets.each_ref().map(Target::centre),
        )
    }

    /// Tries the cell's points on the sides of the square, where shared vertices leave free arcs.
    fn try_sides(&mut self, cell: Cell) -> ControlFlow<Witness> {
        let (frame, middle) = (Frame::new(cell), cell.middle());
        let choices = |side: usize| {
            let on_sides = cell.ranges[side].into_iter().filter(|&t| t == 0.0 || t == 1.0);
            on_sides.filter(move |&t| t != middle[side]).chain([middle[side]])
        };
        for t in
            choices(0).flat_map(|t1| choices(1).map(move |t2| [t1, t2])).filter(|&t| t != middle)
        {
            let places = frame.generators(t);
            // Passing over a witness here costs time at worst, so a rough test will do.
            let shallow = -(places[1] - places[0]).norm_squared() * self.powers.lead / 1048576.0;
            let seems_blocked = self.blockers.iter().any(|blocker| match blocker {
                Obstacle::Segment(part) => {
                    self.powers.deepest(places, frame.ends(part.segment), None).power < shallow
                }
                Obstacle::Inside(_) => false,
            });
            if !seems_blocked {
                self.try_witness(cell.parts, cell.generators(t))?;
            }
        }
        Continue(())
    }

    /// Along a wall that a third site shares, only a neighbourhood at right angles can be free.
    fn try_perpendiculars(&mut self, parts: [Part; 2]) -> ControlFlow<Witness> {
        let [first, second] = parts.map(|part| part.segment);
        for (end, t) in [0.0, 1.0].into_iter().enumerate() {
            self.try_witness(
                parts,
                [SegmentPoint::at(first, t), SegmentPoint::nearest(second, first.ends()[end])],
            )?;
            self.try_witness(
                parts,
                [SegmentPoint::nearest(first, second.ends()[end]), SegmentPoint::at(second, t)],
            )?;
        }
        Continue(())
    }

    /// Decides a cell that splitting left open. The limit grows with each halving, so this ends
    /// even where any number of blockers meet at one point.
    fn settle(&mut self, cell: Cell, most_blockers: usize) -> ControlFlow<Witness> {
        if !self.watch.advance(0, 0) {
            return Continue(());
        }
        self.was_exact = true;
        let halves = cell.halves();
        match exact::decide(
            self.scene,
            self.rule,
            cell,
            halves.map_or(usize::MAX, |_| most_blockers),
        ) {
            Outcome::Free(witness) => Break(witness),
            Outcome::Blocked => Continue(()),
            Outcome::Crowded => {
                halves.into_iter().flatten().try_for_each(|half| match self.subdivide(half)? {
                    Some(open) => self.settle(open, most_blockers + 1),
                    None => Continue(()),
                })
            }
        }
    }
}
