//! The one search for witnesses of two sites: a branch and bound.
//!
//! | It holds | Which is bounded by | And branches into |
//! |---|---|---|
//! | Two entries of the sites' trees | One blocker hiding their hulls | The children of the larger |
//! | Two chains | One blocker hiding many of their squares at once | The squares that are left |
//! | A [`Domain`] in the square of two segments | Cuts | Strata, what is left around a crossing, or halves |
//!
//! Each step tries one pair of generators, which is a witness or gives the next blocker. What floating
//! point cannot settle within a square's [`allowance`] is a tie, and is left for [`exact`] until nothing else remains.
//!
//! A neighbourhood only grows with β. So β may be raised between witnesses, and what was ruled out stays so.

mod allowance;
pub(crate) mod exact;
mod shorten;
mod squares;
mod within;

use std::collections::VecDeque;

use seg_index::chains::{ChainIndex, Entry};
use seg_index::{Part, Polygon};
use seg_predicates::Rect;
use smallvec::SmallVec;

use super::certify::{
    Blocker, Corridor, NEAR_WALL, around_crossing, cut, halves_along_aim, hides_hulls,
    is_inside_polygon,
};
use super::domain::Domain;
use super::obstacles::{Hit, Obstacles, Probe, Recent, chord};
use crate::closest::{ClosestPair, split};
use crate::exact::blocking::Obstacle;
use crate::exact::square::Cell;
use crate::generators::Frame;
use crate::generators::{Generators, Spot};
use crate::kernel::{Real, along, dispatch, foot, local};
use crate::monitor::Monitor;
use crate::run::task::{Verdict, Work};
use allowance::Allowance;
use squares::Squares;
pub(crate) use within::Within;

/// How many of the latest blockers are kept, and how many of those cut each domain.
const REMEMBERED: usize = 6;
const ACTIVE: usize = 3;

/// A round of cuts that leaves less than this part of a patch is simply repeated.
const GOOD_ROUND: f64 = 0.25;
/// One that leaves more than this has stalled.
const POOR_ROUND: f64 = 0.5;

/// How often a domain is halved at a tie, in case it has a plain witness too.
const TIES: u8 = 2;

/// The measure of a patch that is no larger than rounding makes a point.
const SPECK: f64 = 1e-22;

/// With more domains waiting than this, the latest is taken first. That keeps them few, however many are made.
const LONG_QUEUE: usize = 1024;

pub(crate) struct Search<'a> {
    pub(crate) obstacles: Obstacles<'a>,
    monitor: &'a Monitor<'a>,
    turns: u32,
    pub(crate) blockers: Recent<Blocker, REMEMBERED>,
    /// The chains that have blocked a long lune. The same few are met again and again as it turns.
    recent_chains: Recent<u32, 8>,
    /// What is left, from the coarsest to the finest. Domains are taken breadth first, so that a tie does
    /// not use up a square's allowance before a witness is seen.
    entries: SmallVec<[(f64, [Entry; 2]); 16]>,
    squares: Squares,
    domains: VecDeque<Domain>,
    /// Domains that wait until all else is done.
    postponed: Vec<Domain>,
    allowance: Allowance,
    /// The steps since it was last [started](Self::start).
    pub(crate) work: Work,
    /// Cells that do not meet, which hold all that was given up on.
    pub(crate) ties: Vec<Cell>,
    /// Whether β is one at which a witness may just have vanished. Then a speck is a tie at once.
    pub(crate) expects_ties: bool,
    /// How often [`within`](Self::within) has needed the last stage.
    pub(crate) arrangements: usize,
}

impl<'a> Search<'a> {
    /// A search with nothing to do yet.
    #[inline]
    pub(crate) fn new(obstacles: Obstacles<'a>, monitor: &'a Monitor<'a>) -> Self {
        Self {
            obstacles: Obstacles { monitor: Some(monitor), ..obstacles },
            monitor,
            turns: 0,
            blockers: Recent::default(),
            recent_chains: Recent::default(),
            entries: SmallVec::new(),
            squares: Squares::default(),
            domains: VecDeque::new(),
            postponed: Vec::new(),
            allowance: Allowance::default(),
            work: Work::default(),
            ties: Vec::new(),
            expects_ties: false,
            arrangements: 0,
        }
    }

    /// Starts anew on two sites, with these parts of each.
    #[inline]
    pub(crate) fn start(&mut self, sites: [u32; 2], entries: impl IntoIterator<Item = [Entry; 2]>) {
        self.obstacles.sites = sites;
        self.blockers.clear();
        self.recent_chains.clear();
        self.entries.clear();
        self.entries.extend(entries.into_iter().map(|own| (0.0, own)));
        self.squares = Squares::default();
        self.domains.clear();
        self.postponed.clear();
        self.ties.clear();
        self.allowance.clear();
        self.work = Work::default();
    }

    /// Whether two sites that do not touch have a witness. Most have their closest pair.
    #[inline]
    pub(crate) fn decide(&mut self, closest: &ClosestPair<'_>) -> Verdict {
        let mut first = closest.generators();
        let found = match self.probe(&first) {
            Probe::Blocked(_) => {
                self.next_witness().map(|own| self.shortened(own, closest.rough_distance()))
            }
            Probe::Free { is_plain } => {
                // Then the parameters serve as they are, which are quicker to round.
                if is_plain && !self.obstacles.scene.index.has_polygons() {
                    first.spots = [Spot::At; 2];
                }
                Some(first)
            }
        };
        if let Some(generators) = found {
            return Verdict {
                witness: Some(generators.witness(&self.obstacles.scene.index)),
                was_exact: false,
                work: self.work,
            };
        }
        let (ties, obstacles) = (std::mem::take(&mut self.ties), self.obstacles);
        let witness =
            ties.iter().find_map(|&cell| self.decide_exactly(&obstacles, cell, &[]).witness());
        Verdict { witness, was_exact: !ties.is_empty(), work: self.work }
    }

    /// Goes on to a witness, which lies in the [`current`](Self::current) domain. `None` if only the
    /// [`ties`](Self::ties) are left, or the work is cancelled.
    pub(crate) fn next_witness(&mut self) -> Option<Generators> {
        while self.monitor.allows(&mut self.turns) {
            let mut domain = if let Some(domain) = self.next_domain() {
                domain
            } else if let Some(parts) = self.squares.next(&self.obstacles, &self.blockers) {
                let corridor = self.corridor(parts);
                if corridor.as_ref().is_some_and(Corridor::is_closed) {
                    continue;
                }
                let domain = self.begin(parts);
                let aim = corridor.and_then(|own| own.aim(parts.map(|part| part.segment.ends())));
                if let Some(witness) =
                    aim.map(|t| Generators::at(parts, t)).filter(|own| self.probe(own).is_free())
                {
                    self.domains.push_front(domain);
                    self.allowance.keep();
                    return Some(witness);
                }
                domain
            } else if let Some((_, entries)) = self.entries.pop() {
                self.open(entries);
                continue;
            } else {
                let domain = self.postponed.pop()?;
                self.allowance.turn_to(domain.parts);
                domain
            };
            if let Some(witness) = self.reduce(&mut domain) {
                self.domains.push_front(domain);
                self.allowance.keep();
                return Some(witness);
            }
        }
        None
    }

    #[inline]
    fn next_domain(&mut self) -> Option<Domain> {
        if self.domains.len() > LONG_QUEUE {
            self.domains.pop_back()
        } else {
            self.domains.pop_front()
        }
    }

    /// For lines of sight, those that may be left between two segments.
    #[inline]
    fn corridor(&self, parts: [Part; 2]) -> Option<Corridor> {
        let [first, second] = parts.map(|part| part.segment.ends());
        self.obstacles
            .discs
            .is_flat()
            .then(|| Corridor::new(self.obstacles.scene, [&first, &second]))?
    }

    /// The domain of the last witness.
    pub(crate) fn current(&self) -> Option<&Domain> {
        self.domains.front()
    }

    /// Leaves that domain until all others are done, and says so, unless it is the last.
    pub(crate) fn postpone(&mut self) -> bool {
        let is_last = self.domains.len() <= 1 && self.squares.is_empty() && self.entries.is_empty();
        if !is_last {
            self.postponed.extend(self.domains.pop_front());
        }
        !is_last
    }

    /// Counts a step for the square of a tie, and says whether that may take it. All other domains must be done.
    pub(crate) fn draw_for(&mut self, tie: Cell) -> bool {
        self.allowance.turn_to(tie.parts);
        self.allowance.draw()
    }

    /// Searches the ties again, since β has risen.
    pub(crate) fn resume(&mut self) {
        self.postponed.extend(self.ties.drain(..).map(Domain::of_cell));
    }

    #[inline]
    fn begin(&mut self, parts: [Part; 2]) -> Domain {
        self.allowance.turn_to(parts);
        Domain::new(parts)
    }

    /// What blocks two generators, unless they are a witness. It becomes the latest of the blockers, or
    /// if their midpoint is inside a polygon, a chord through that does.
    #[inline]
    pub(crate) fn probe(&mut self, generators: &Generators) -> Probe {
        let mut probe = self.obstacles.probe_recent_first(generators, &self.recent_chains);
        if let Probe::Blocked(hit) = &mut probe {
            if let Obstacle::Segment(part) = hit.obstacle {
                self.blockers.promote(Blocker::new(part, hit));
                if self.obstacles.discs.is_long() {
                    self.recent_chains.promote(hit.chain);
                }
            }
            if let Some(chord) = hit.polygon.and_then(|polygon| self.chord(generators, polygon)) {
                self.blockers.promote(chord);
                hit.is_tie = false;
            }
        }
        probe
    }

    /// A chord through the generators' midpoint, at right angles to them, if that is inside a polygon.
    fn chord(
        &self,
        generators: &Generators,
        (polygon, bounds): (Polygon, Rect),
    ) -> Option<Blocker> {
        let (scene, frame) = (self.obstacles.scene, Frame::new(&generators.parts));
        let [first, second] = frame.generators(generators.t.into());
        let (middle, across) =
            (((first + second) * 0.5).place(frame.origin), (second - first).left());
        if !bounds.meets(middle.into()) {
            return None;
        }
        let length = local(bounds.max(), bounds.min()).size().smaller(16.0 * across.size());
        let reach = across * length.over(across.size());
        let segment =
            dispatch!(scene.level, simd => chord(simd, &scene.index, polygon, middle, reach))?;
        Some(Blocker::chord(segment, foot(frame.ends(segment), local(middle, frame.origin))))
    }

    /// Rules out two entries, or goes on to what is under them.
    fn open(&mut self, entries: [Entry; 2]) {
        let (scene, index) = (self.obstacles.scene, &self.obstacles.scene.index);
        let corridor =
            self.obstacles.discs.is_flat().then(|| Corridor::of_entries(scene, entries)).flatten();
        if corridor.as_ref().is_some_and(Corridor::is_closed) {
            return;
        }
        if let [Entry::Chain(first), Entry::Chain(second)] = entries {
            self.squares = Squares::new(index, [first, second]);
            if let Some(corridor) = corridor {
                self.squares.keep(
                    corridor.squares([first, second].map(|own| index.path(index.chain(own)))),
                );
            }
            return;
        }
        if self.blockers.iter().take(ACTIVE).any(|own| hides_hulls(&self.obstacles, entries, own)) {
            return;
        }
        // A new blocker is worth finding if the two are small beside the gap between them.
        let [first, second] = entries.map(|entry| index.bounds(entry));
        if 4.0 * first.gap_squared(second) > first.size().max().larger(second.size().max()).powi(2)
        {
            let parts = entries.map(|entry| middle_part(index, entry));
            if self.probe(&Generators::at(parts, [0.5; 2])).is_free() {
                let domain = self.begin(parts);
                self.domains.push_back(domain);
                self.allowance.keep();
            } else if self
                .blockers
                .first()
                .is_some_and(|own| hides_hulls(&self.obstacles, entries, own))
            {
                return;
            }
        }
        dispatch!(scene.level, simd => split(simd, index, entries, &mut self.entries));
    }

    /// Cuts a domain down until it is gone, has a witness, or has to branch. Each round is a step of its square's
    /// allowance.
    fn reduce(&mut self, domain: &mut Domain) -> Option<Generators> {
        let frame = Frame::new(&domain.parts);
        let mut area_at_round_start = domain.patch.measure();
        // How many of the latest blockers have just cut this domain.
        let mut already_applied = 0;
        while self.monitor.allows(&mut self.turns) {
            if !self.allowance.draw() {
                self.give_up_square(domain);
                return None;
            }
            self.work.search_steps += 1;
            for blocker in self.blockers.iter().take(ACTIVE).skip(already_applied) {
                cut(domain, &self.obstacles, &frame, blocker);
                if domain.patch.is_empty() {
                    return None;
                }
            }
            let area = domain.patch.measure();
            if self.expects_ties && area < SPECK && !domain.is_single() {
                self.give_up(domain.cell());
                return None;
            }
            // A blocker that touches a span is worth its strata once plain cuts have had their chance.
            if let Some(latest) = self.blockers.first()
                && (latest.is_tie || already_applied > 0 || domain.has_open_end())
                && domain.stratify(latest.segment, true, &mut self.domains)
            {
                return None;
            }
            if area < GOOD_ROUND * area_at_round_start && already_applied > 0 {
                (area_at_round_start, already_applied) = (area, 0);
                continue;
            }
            let generators = domain.generators(domain.patch.centre());
            let Probe::Blocked(mut hit) = self.probe(&generators) else { return Some(generators) };
            self.allowance.meet(hit.obstacle);
            if domain.is_single() || self.is_inside_polygon(domain, &hit) {
                return None;
            }
            // Beside a wall, only a neighbourhood at right angles to it can be free.
            let mut fresh_blockers = 1;
            if let Some(generators) = self.at_right_angles(domain, &frame, &generators, &hit) {
                let Probe::Blocked(other) = self.probe(&generators) else {
                    return Some(generators);
                };
                (hit, fresh_blockers) = (other, 2);
            }
            let foot = domain.foot;
            for blocker in self.blockers.iter().take(fresh_blockers) {
                cut(domain, &self.obstacles, &frame, blocker);
                if domain.patch.is_empty() {
                    return None;
                }
            }
            if domain.patch.measure() >= POOR_ROUND * area && foot == domain.foot {
                self.branch(domain, &frame, hit, fresh_blockers);
                return None;
            }
            (area_at_round_start, already_applied) = (area, fresh_blockers);
        }
        None
    }

    /// Whether a span lies within the polygon that holds the generators' midpoint.
    fn is_inside_polygon(&self, domain: &Domain, hit: &Hit) -> bool {
        let Obstacle::Inside(polygon) = hit.obstacle else { return false };
        domain
            .spans
            .iter()
            .any(|span| is_inside_polygon(&self.obstacles.scene.index, span.segment, polygon))
    }

    /// Other generators to try, if a blocker runs through one of these or a hair from it.
    fn at_right_angles(
        &self,
        domain: &Domain,
        frame: &Frame,
        generators: &Generators,
        hit: &Hit,
    ) -> Option<Generators> {
        let Obstacle::Segment(Part { segment: wall, .. }) = hit.obstacle else { return None };
        if domain.foot.is_some() || !self.obstacles.discs.is_smooth_at_generators() {
            return None;
        }
        let (ends, places) = (frame.ends(wall), frame.generators(generators.t.into()));
        let gap = |side: usize| (along(ends, foot(ends, places[side])) - places[side]).square();
        let side = (0..2)
            .find(|&side| gap(side) < NEAR_WALL * NEAR_WALL * (places[1] - places[0]).square())?;
        match generators.vertex(side) {
            Some(_) if hit.is_tie && !domain.spans[1 - side].segment.is_point() => {
                generators.across(1 - side, wall)
            }
            Some(_) => None,
            None => {
                let other =
                    generators.across(side, wall).unwrap_or_else(|| generators.with_foot(side));
                let [low, high] = domain.patch.bounds()[side];
                (hit.is_tie || low < other.t[side] && other.t[side] < high).then_some(other)
            }
        }
    }

    /// Replaces a domain that cuts no longer shrink by smaller ones, or gives it up. It has just met
    /// the first `fresh_blockers` of the blockers.
    fn branch(&mut self, domain: &Domain, frame: &Frame, hit: Hit, fresh_blockers: usize) {
        for blocker in self.blockers.iter().take(fresh_blockers) {
            if domain.stratify(blocker.segment, false, &mut self.domains) {
                return;
            }
        }
        if hit.is_tie || domain.patch.is_sliver() {
            self.allowance.charge_for_tie();
        }
        let (patch, latest, ties) =
            (&domain.patch, self.blockers.first(), domain.ties + u8::from(hit.is_tie));
        let pieces = patch.with_fewer_vertices().map(SmallVec::from_iter);
        if let Some(pieces) =
            pieces.or_else(|| around_crossing(patch, &self.obstacles, frame, latest?))
        {
            return self
                .domains
                .extend(pieces.into_iter().map(|patch| Domain { patch, ..*domain }));
        }
        let aimed = latest
            .and_then(|own| halves_along_aim(patch, &self.obstacles.discs, frame, own.segment));
        let halves = aimed.or_else(|| patch.halves(frame.lengths())).filter(|_| ties <= TIES);
        match halves {
            Some(halves) => {
                self.domains.extend(halves.map(|patch| Domain { patch, ties, ..*domain }))
            }
            None => self.give_up(domain.cell()),
        }
    }

    /// Leaves a domain, and all others of its square that are waiting, for the exact stage.
    fn give_up_square(&mut self, domain: &Domain) {
        let mut cell = domain.cell();
        for waiting in self.domains.drain(..) {
            cell = cell.union(waiting.cell());
        }
        self.give_up(cell);
    }

    /// Leaves a cell of the present square for the exact stage.
    fn give_up(&mut self, mut cell: Cell) {
        self.allowance.keep();
        while let Some(other) =
            self.ties.iter().position(|other| other.parts == cell.parts && other.meets(cell))
        {
            cell = cell.union(self.ties.swap_remove(other));
        }
        self.ties.push(cell);
    }
}

/// A segment from about the middle of what is under an entry.
fn middle_part(index: &ChainIndex<'_>, mut entry: Entry) -> Part {
    while let Entry::Branch(position) = entry {
        let branch = index.branch(position);
        entry = branch.child(branch.child_count() / 2);
    }
    index.chain_part(index.chain(entry.position()), 0)
}
