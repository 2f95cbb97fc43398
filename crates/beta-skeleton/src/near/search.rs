//! The search for the k nearest of one site, the *source*, among the *targets*.
//!
//! It is the best-first search of Hjaltason and Samet (*Distance browsing in spatial databases*, 1999), between the
//! source's tree and the tree of all sites. The *reach* is a number that is not below the k-th distance so far.
//!
//! 1. Rank the polygons that hold a path of the source, and the targets with a path inside the source. Those are at
//!    distance zero, however far apart the outlines are.
//! 2. Keep pairs of entries, one of each tree, in a queue by their *gap*, which is not above their distance.
//! 3. Take the pair of the least gap. If its second entry is a chain, *measure* the distance of that chain's site from the
//!    whole source, in floating point. Otherwise split the larger entry, and queue its children.
//! 4. Once no gap is below what a measure proves, rank that site by its exact distance. So a site that only seemed near
//!    costs no exact arithmetic.
//! 5. Stop when the least gap is above the reach.
//!
//! Each step takes a pair out of the queue and puts back only pairs that are further down the trees, so the search ends.
//!
//! Ties need care, since a thousand streets can meet at one point. Each entry knows its earliest target, and equal gaps
//! are taken in that order. Once k sites touch the source, entries with only later targets are passed over. Of identical
//! targets, only the first is looked for.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use fearless_simd::prelude::*;
use rustc_hash::FxHashSet;
use seg_index::Polygon;
use seg_index::chains::{ChainIndex, Entry};
use seg_predicates::{Distance, Rect};
use smallvec::SmallVec;

use super::neighbour::Neighbour;
use super::ranking::{Candidate, NearestTies, Ranking};
use crate::closest::{ClosestPair, split};
use crate::kernel::dispatch;
use crate::monitor::Monitor;
use crate::run::contact::{Containment, may_hold, starts_path};
use crate::run::selection::Selection;
use crate::{Edge, IndexedSites};

/// Stands for the earliest target under an entry that has none.
const NO_TARGET: u32 = u32::MAX;

/// A chain is *long* beside a branch if its box is more than this many times as large. Its own box then says little.
const LONG_CHAIN: f64 = 4.0;

/// A point in the boxes of more polygons than this is *deep* in them.
const DEEP: usize = 64;

/// Where the targets are in the tree of all sites. Only the first of identical sites counts.
pub(super) struct Targets<'a> {
    sites: &'a IndexedSites<'a>,
    selection: &'a Selection,
    /// For each branch of the tree, the position of the earliest target under it.
    earliest_of_branches: Vec<u32>,
}

impl<'a> Targets<'a> {
    pub(super) fn new(sites: &'a IndexedSites<'a>, selection: &'a Selection) -> Self {
        let mut targets = Self { sites, selection, earliest_of_branches: Vec::new() };
        if let Some(root) = sites.index.root() {
            targets.record(root);
        }
        targets
    }

    /// Finds the earliest target of every branch under an entry, and of the entry itself.
    fn record(&mut self, entry: Entry) {
        let Entry::Branch(position) = entry else { return };
        let branch = self.sites.index.branch(position);
        let mut earliest = NO_TARGET;
        for lane in 0..branch.child_count() {
            self.record(branch.child(lane));
            earliest = earliest.min(self.earliest(branch.child(lane)));
        }
        if self.earliest_of_branches.len() <= position as usize {
            self.earliest_of_branches.resize(position as usize + 1, NO_TARGET);
        }
        self.earliest_of_branches[position as usize] = earliest;
    }

    fn has(&self, site: u32) -> bool {
        self.selection.can_be_target(site) && !self.selection.is_copy(site)
    }

    fn earliest(&self, entry: Entry) -> u32 {
        match entry {
            Entry::Branch(position) => self.earliest_of_branches[position as usize],
            Entry::Chain(position) => {
                let site = self.sites.index.chain(position).site();
                if self.has(site) { site } else { NO_TARGET }
            }
        }
    }
}

/// An entry of the source and one of the tree of all sites. The order is that of the search.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Waiting {
    /// The [bits](bits_of_gap) of the gap.
    gap: u64,
    earliest_target: u32,
    entries: [Entry; 2],
}

/// Searches for one source after another, and keeps its lists' memory between them.
pub(super) struct Search<'a> {
    targets: &'a Targets<'a>,
    index: &'a ChainIndex<'a>,
    monitor: &'a Monitor<'a>,
    turns: u32,
    source: u32,
    ranking: Ranking,
    /// The shortest lines to the candidates.
    lines: Vec<Edge>,
    /// The sites whose distance from the source is known, or is known to be too large.
    decided: FxHashSet<u32>,
    queue: BinaryHeap<Reverse<Waiting>>,
    /// The targets that have been measured, each with its closest pair to the source.
    measured: Vec<(u32, ClosestPair<'a>)>,
    /// For those that are not yet ranked, the bits of a lower bound on the distance, and the position in `measured`.
    unranked: BinaryHeap<Reverse<(u64, usize)>>,
}

/// What a search knows besides the neighbours.
pub(super) struct Finish {
    pub(super) cuts_a_tie: bool,
    /// No site that is further away than this could matter, in the user's units.
    pub(super) reach: f64,
}

impl<'a> Search<'a> {
    pub(super) fn new(
        targets: &'a Targets<'a>,
        count: usize,
        ties: NearestTies,
        monitor: &'a Monitor<'a>,
    ) -> Self {
        Self {
            targets,
            index: &targets.sites.index,
            monitor,
            turns: 0,
            source: 0,
            ranking: Ranking::new(count, ties),
            lines: Vec::new(),
            decided: FxHashSet::default(),
            queue: BinaryHeap::new(),
            measured: Vec::new(),
            unranked: BinaryHeap::new(),
        }
    }

    /// Adds the neighbours of a source to a list, nearest first. An empty source has none, and gives `None`.
    pub(super) fn run(&mut self, source: u32, neighbours: &mut Vec<Neighbour>) -> Option<Finish> {
        let roots = [self.index.site_root(source)?, self.index.root()?];
        self.source = source;
        self.lines.clear();
        self.measured.clear();
        self.unranked.clear();
        self.decided.clear();
        // A source with copies must meet itself, since it stands for them in the tree.
        if self.targets.selection.with_copies(&source).len() == 1 {
            self.decided.insert(source);
        }
        if self.index.has_polygons() {
            self.rank_containments(roots);
        }
        dispatch!(self.targets.sites.level, simd => self.rank_by_outlines(simd, roots));

        let reach = (self.reach() / self.index.scale()).next_up();
        let finish = Finish { cuts_a_tie: self.ranking.cuts_a_tie(), reach };
        for (rank, candidate) in (1..).zip(self.ranking.take()) {
            let line = &self.lines[candidate.line];
            neighbours.push(Neighbour::new([source, candidate.site], rank, line));
        }
        Some(finish)
    }

    fn reach(&self) -> f64 {
        self.ranking.reach().min(self.targets.selection.reach())
    }

    /// Whether a site is yet to be ranked, and could count if it touched the source.
    fn is_open(&self, site: u32) -> bool {
        !self.is_too_late(site) && self.targets.has(site) && !self.decided.contains(&site)
    }

    /// Whether no site from a position on can count, because enough earlier ones touch the source.
    fn is_too_late(&self, site: u32) -> bool {
        site == NO_TARGET
            || self.ranking.cuts_a_tie() && self.ranking.is_closed_to(Distance::zero(), site)
    }

    /// Ranks a target and its copies.
    fn rank(&mut self, target: u32, distance: Distance, line: Edge) {
        self.decided.insert(target);
        self.lines.push(line);
        for &site in self.targets.selection.with_copies(&target) {
            if self.ranking.is_closed_to(distance, site) {
                return;
            }
            if site != self.source {
                self.ranking.add(Candidate { distance, site, line: self.lines.len() - 1 });
            }
        }
    }

    /// Step 1. A path that misses a polygon's outline is inside it if its first vertex is.
    fn rank_containments(&mut self, [source_root, root]: [Entry; 2]) {
        let index = self.index;
        let mut last_polygon = None;
        let mut polygons = SmallVec::<[(Polygon, Rect); 2]>::new();
        let mut paths: SmallVec<[u32; 2]> =
            index.chains_under(source_root).filter(|&chain| starts_path(index, chain)).collect();
        paths.sort_unstable_by_key(|&chain| index.chain(chain).first_segment());
        for &chain in &paths {
            // The rings of one polygon follow each other.
            let polygon = index.polygon(index.chain(chain));
            if polygon != last_polygon {
                polygons.extend(polygon);
                last_polygon = polygon;
            }
        }
        for polygon in polygons {
            self.rank_targets_inside(polygon, [source_root, root]);
        }
        for chain in paths {
            self.rank_polygons_around(chain);
        }
    }

    /// Ranks the targets with a polygon that holds the path which starts with a chain of the source.
    ///
    /// The index gives those polygons in no order. Deep in them, each turn also tries the next site by position, since
    /// the earliest few that hold the path make all the others too late.
    fn rank_polygons_around(&mut self, chain: u32) {
        let index = self.index;
        let path = index.path(index.chain(chain));
        let (start, site_count) = (path.vertex(0), index.site_list().len());
        let rank_around = |search: &mut Self, target: u32| {
            search.rank(
                target,
                Distance::zero(),
                Containment::new(index, chain, target).edge(index),
            );
        };
        for (turn, (polygon, bounds)) in index.polygons_near(start.into()).enumerate() {
            if !self.monitor.allows(&mut self.turns) {
                return;
            }
            if self.is_open(polygon.site()) && may_hold(index, (polygon, bounds), path) {
                rank_around(self, polygon.site());
            }
            let Some(site) = turn.checked_sub(DEEP) else { continue };
            if site == site_count || self.is_too_late(site as u32) {
                return;
            }
            if self.is_open(site as u32) {
                let polygons = index.polygons_of_site_near(site as u32, start.into());
                if polygons.into_iter().any(|polygon| index.is_inside(start, polygon)) {
                    rank_around(self, site as u32);
                }
            }
        }
    }

    /// Ranks the targets with a path inside a polygon of the source, the earlier ones first.
    fn rank_targets_inside(&mut self, (polygon, bounds): (Polygon, Rect), roots: [Entry; 2]) {
        let index = self.index;
        self.queue.clear();
        self.wait(0.0, roots);
        while let Some(Reverse(Waiting { earliest_target, entries, .. })) = self.queue.pop() {
            if self.is_too_late(earliest_target) || !self.monitor.allows(&mut self.turns) {
                return;
            }
            match entries[1] {
                Entry::Branch(branch) => {
                    for child in index.branch(branch).children_near(bounds) {
                        self.wait(0.0, [entries[0], child]);
                    }
                }
                Entry::Chain(chain) => {
                    if starts_path(index, chain)
                        && may_hold(index, (polygon, bounds), index.path(index.chain(chain)))
                    {
                        let line = Containment::new(index, chain, self.source).edge(index);
                        self.rank(earliest_target, Distance::zero(), line);
                    }
                }
            }
            self.drop_decided();
        }
    }

    /// Steps 2 to 5.
    #[inline(always)]
    fn rank_by_outlines<S: Simd>(&mut self, simd: S, roots: [Entry; 2]) {
        let mut children = SmallVec::new();
        self.queue.clear();
        self.wait(0.0, roots);
        let mut reach = self.reach();
        while let Some(Reverse(Waiting { gap, earliest_target, entries })) = self.queue.pop() {
            if self.rank_measured(gap) {
                reach = self.reach();
            }
            if f64::from_bits(gap) > reach || !self.monitor.allows(&mut self.turns) {
                break;
            }
            if self.is_too_late(earliest_target) {
                continue;
            }
            if let Entry::Chain(_) = entries[1] {
                self.measure(earliest_target, roots[0], reach);
            } else {
                split(simd, self.index, entries, &mut children);
                for (gap, entries) in children.drain(..) {
                    if gap <= reach {
                        self.wait(gap.max(gap_to_long_chain(self.index, entries)), entries);
                    }
                }
            }
            self.drop_decided();
        }
        self.rank_measured(u64::MAX);
    }

    fn measure(&mut self, target: u32, source_root: Entry, reach: f64) {
        self.decided.insert(target);
        let Some(target_root) = self.index.site_root(target) else { return };
        let roots = [source_root, target_root];
        if let Some(closest) = ClosestPair::new(self.targets.sites, roots, reach, self.monitor) {
            let least = if closest.is_contact() { 0.0 } else { closest.lower_bound() };
            self.unranked.push(Reverse((bits_of_gap(least), self.measured.len())));
            self.measured.push((target, closest));
        }
    }

    /// Ranks the measured targets whose lower bounds are at most a gap, given by its bits. Says whether there were any.
    fn rank_measured(&mut self, gap: u64) -> bool {
        let count_before = self.unranked.len();
        let max_distance = self.targets.selection.max_distance() * self.index.scale();
        while let Some(&Reverse((least, position))) = self.unranked.peek()
            && least <= gap
        {
            self.unranked.pop();
            if f64::from_bits(least) > self.reach() {
                continue;
            }
            let (target, closest) = &self.measured[position];
            let (target, distance) = (*target, closest.exact_distance());
            if distance.is_at_most(max_distance) && !self.ranking.is_closed_to(distance, target) {
                let (length, witness) = (closest.distance(), closest.witness());
                let line = Edge::new([self.source, target], length, closest.is_contact(), witness);
                self.rank(target, distance, line);
            }
        }
        self.unranked.len() < count_before
    }

    /// Queues a pair of entries, unless the second has no target that is still to be ranked.
    fn wait(&mut self, gap: f64, entries: [Entry; 2]) {
        let earliest_target = self.targets.earliest(entries[1]);
        if earliest_target != NO_TARGET && !self.is_decided(entries[1]) {
            let gap = bits_of_gap(gap);
            self.queue.push(Reverse(Waiting { gap, earliest_target, entries }));
        }
    }

    /// Takes pairs from the front of the queue, until the first has a site that is still to be ranked.
    fn drop_decided(&mut self) {
        while self.queue.peek().is_some_and(|Reverse(first)| self.is_decided(first.entries[1])) {
            self.queue.pop();
        }
    }

    /// Whether all that is under an entry is of one site, which has been dealt with.
    fn is_decided(&self, entry: Entry) -> bool {
        match entry {
            Entry::Chain(chain) => self.decided.contains(&self.index.chain(chain).site()),
            Entry::Branch(branch) => {
                let sites = self.index.branch(branch).sites();
                sites.iter().all(|&site| site == sites[0]) && self.decided.contains(&sites[0])
            }
        }
    }
}

/// A whole number that rises with a gap. A negative gap says no more than zero does.
fn bits_of_gap(gap: f64) -> u64 {
    if gap > 0.0 { gap.to_bits() } else { 0 }
}

/// For a long chain and a branch, a number that is not above their distance. For other entries, zero.
///
/// The box of an oblique chain holds much that is far from the chain. So this is the distance from the chain to the
/// centre of the branch's box, less the distance from there to a corner. Each operation is rounded to the safe side.
fn gap_to_long_chain(index: &ChainIndex<'_>, entries: [Entry; 2]) -> f64 {
    let [Entry::Chain(chain), Entry::Branch(_)] = entries else { return 0.0 };
    let bounds = index.bounds(entries[1]);
    if index.bounds(entries[0]).size().min() <= LONG_CHAIN * bounds.size().max() {
        return 0.0;
    }
    let centre = bounds.centre();
    let mut square_to_corner = 0.0_f64;
    for corner in bounds.corners() {
        let square = Distance::new(centre, corner.into()).approx_squared().upper();
        square_to_corner = square_to_corner.max(square);
    }
    let chain = index.chain(chain);
    let mut square_to_chain = f64::INFINITY;
    for position in 0..chain.segment_count() {
        let square = Distance::new(centre, index.path(chain).segment(position)).approx_squared();
        square_to_chain = square_to_chain.min(square.lower().max(0.0));
    }
    (square_to_chain.sqrt().next_down() - square_to_corner.sqrt().next_up()).next_down()
}
