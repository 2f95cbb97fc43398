//! The search for a witness of two sites that do not touch: a branch and bound over all their pairs of generators.
//!
//! # Terms
//!
//! - Two *generators* are a point of each site. They are a *witness* if their β-neighbourhood meets no third site.
//! - A lune is *long* if β is so large that it is mostly blocked from the side, by whatever its tips sweep over.
//! - The *square* of two segments, one of each site, has a point (t1, t2) for each pair of generators on them.
//! - An *entry* is a node of a site's tree in the index. The leaves are *chains*, which are paths of a few segments.
//! - A [`Domain`] is a convex part of a square that is still to be searched.
//! - To *probe* two generators is to run the exact emptiness query on them. Either they are a witness, or the query
//!   names a *blocker*: a segment of a third site that meets their neighbourhood.
//! - A *certificate* proves that one blocker blocks many pairs of generators. A *cut* is a certificate that takes a
//!   part off a domain. [`certify`](super::certify) has them all.
//! - A *tie* is a box of a square that floating point cannot decide, usually because an obstacle just touches the
//!   neighbourhoods there.
//!
//! # Steps
//!
//! What is left to search is held at three levels. [`Search::next_witness`] takes from the finest that is not empty.
//!
//! | Level | It is dropped if | Otherwise it is replaced by | Module |
//! |---|---|---|---|
//! | Two entries | One blocker hides their hulls from each other | The children of the larger entry | [`entries`] |
//! | The squares of two chains | A blocker hides the square's two segments | A domain for each square | [`squares`] |
//! | A domain | Cuts leave nothing of it | Smaller domains, or a tie | [`reduce`], [`branch`] |
//!
//! The ties wait until nothing else is left, and [`exact`] then decides them.
//!
//! # Why the answer is right
//!
//! A witness is reported only after an exact test. Generators are dropped only by a certificate, which allows for its
//! own rounding. So any witness that is not yet found lies in the entries, squares, domains or ties that are left, and
//! if none are left there is no witness. Every other number here only chooses what to try next.
//!
//! A [`Corridor`], for β = 0, and [`Outsides`], for a spectrum, may also drop a witness that runs through one of the two
//! sites. Such a witness holds a shorter one that does not, and that is never dropped.
//!
//! The search ends, because it only descends the two trees, and each square has a finite [`allowance`] of steps. When
//! that is used up, all that is left of the square becomes a tie.
//!
//! A neighbourhood only grows with β, so what is blocked stays blocked when β rises. A spectrum relies on this: it
//! raises β after each witness, and goes on with the same search.

mod allowance;
mod boxed;
mod branch;
mod entries;
pub(crate) mod exact;
mod probe;
mod reduce;
mod shorten;
mod squares;
mod within;

use std::collections::VecDeque;

use seg_index::Part;
use seg_index::chains::Entry;
use smallvec::SmallVec;

use super::certify::{Blocker, Corridor, Outsides};
use super::domain::Domain;
use super::obstacles::{MetSegments, Obstacles, Probe, Recent};
use crate::closest::ClosestPair;
use crate::exact::square::Cell;
use crate::generators::{Generators, Spot};
use crate::monitor::Monitor;
use crate::run::task::{Verdict, Work};
use allowance::Allowance;
use squares::Squares;
pub(crate) use within::Within;

/// How many of the latest blockers are kept. What blocked one pair of generators is likely to block the next.
const KEPT_BLOCKERS: usize = 6;

/// How many of the latest blockers are tried on each domain and each pair of entries. A square has two dimensions, so
/// three blockers are usually enough to close in on a place.
const ACTIVE_BLOCKERS: usize = 3;

/// With more domains waiting than this, the newest is taken first. That keeps them few, however many are made.
const LONG_QUEUE: usize = 1024;

/// The state of the search for one pair of sites. [`start`](Self::start) reuses its memory for the next pair.
pub(crate) struct Search<'a> {
    /// The two sites, the rule, and all that can block.
    pub(crate) obstacles: Obstacles<'a>,
    /// If these are given, only the witnesses that run through neither site are searched.
    pub(crate) outsides: Option<&'a Outsides>,
    monitor: &'a Monitor<'a>,
    /// Counts the turns of the loops, so that the monitor is asked only now and then whether to stop.
    turns: u32,
    /// The blockers that the last probes found, the latest first.
    pub(crate) blockers: Recent<Blocker, KEPT_BLOCKERS>,
    /// The segments that have blocked a long lune.
    met: MetSegments,
    /// A stack of the pairs of entries that are left. [`split`](crate::closest::split) puts a distance beside each,
    /// which the search does not read.
    entries: SmallVec<[(f64, [Entry; 2]); 16]>,
    /// The squares that are left of the two chains that were opened last.
    squares: Squares,
    /// The domains that are left of the present square. They are taken breadth first, so that a tie does not use up
    /// the square's allowance before a witness beside it is seen.
    domains: VecDeque<Domain>,
    /// Domains of any square that wait until the three levels above are empty.
    postponed: Vec<Domain>,
    allowance: Allowance,
    /// The steps since the search was last [started](Self::start).
    pub(crate) work: Work,
    /// Boxes that hold all that floating point has given up on. No two of them meet.
    pub(crate) ties: Vec<Cell>,
    /// Whether β is a round number, at which an edge of a lattice may just vanish. A domain that cuts have shrunk to a
    /// point is then a tie at once.
    pub(crate) expects_ties: bool,
    /// How often [`within`](Self::within) has needed the exact stage.
    pub(crate) arrangements: usize,
}

impl<'a> Search<'a> {
    /// A search with nothing to do yet.
    #[inline]
    pub(crate) fn new(obstacles: Obstacles<'a>, monitor: &'a Monitor<'a>) -> Self {
        Self {
            obstacles: Obstacles { monitor: Some(monitor), ..obstacles },
            outsides: None,
            monitor,
            turns: 0,
            blockers: Recent::default(),
            met: MetSegments::default(),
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

    /// Starts anew on two sites. Only the generators under the given pairs of entries will be searched.
    #[inline]
    pub(crate) fn start(&mut self, sites: [u32; 2], entries: impl IntoIterator<Item = [Entry; 2]>) {
        self.obstacles.sites = sites;
        self.blockers.clear();
        self.met.clear();
        self.entries.clear();
        self.entries.extend(entries.into_iter().map(|pair| (0.0, pair)));
        self.squares = Squares::default();
        self.domains.clear();
        self.postponed.clear();
        self.ties.clear();
        self.allowance.clear();
        self.work = Work::default();
    }

    /// Decides whether the two sites have a witness, given their closest pair.
    #[inline]
    pub(crate) fn decide(&mut self, closest: &ClosestPair<'_>) -> Verdict {
        let witness = self.closest_if_free(closest).or_else(|| self.short_witness(closest));
        self.verdict(witness)
    }

    /// The verdict, given the witness that floating point has found. If it has found none, the ties are decided.
    #[inline]
    fn verdict(&mut self, witness: Option<Generators>) -> Verdict {
        if let Some(generators) = witness {
            let witness = generators.witness(&self.obstacles.scene.index);
            return Verdict { witness: Some(witness), was_exact: false, work: self.work };
        }
        let ties = std::mem::take(&mut self.ties);
        let obstacles = self.obstacles;
        let witness =
            ties.iter().find_map(|&tie| self.decide_exactly(&obstacles, tie, &[]).witness());
        Verdict { witness, was_exact: !ties.is_empty(), work: self.work }
    }

    /// The closest pair, if it is a witness. It is tried first, since most edges have it.
    #[inline]
    fn closest_if_free(&mut self, closest: &ClosestPair<'_>) -> Option<Generators> {
        let mut generators = closest.generators();
        let Probe::Free { is_plain } = self.probe(&generators) else { return None };
        // A plain witness is free with room to spare. So the points at its rounded parameters are a witness too, and
        // they are quicker to write out than an exact foot.
        if is_plain && !self.obstacles.scene.index.has_polygons() {
            generators.spots = [Spot::At; 2];
        }
        Some(generators)
    }

    /// A witness that is found without the exact stage, and made shorter if that is easy.
    #[inline]
    fn short_witness(&mut self, closest: &ClosestPair<'_>) -> Option<Generators> {
        let witness = self.next_witness()?;
        Some(self.shortened(witness, closest.rough_distance()))
    }

    /// Goes on to the next witness, and leaves the domain where it was found as the [`current`](Self::current) one.
    /// Gives `None` if only the [`ties`](Self::ties) are left, or if the work is cancelled.
    pub(crate) fn next_witness(&mut self) -> Option<Generators> {
        while self.monitor.allows(&mut self.turns) {
            // 1. Take a domain from the finest level that has anything left.
            let mut domain = if let Some(domain) = self.next_domain() {
                domain
            } else if let Some(parts) = self.squares.next(&self.obstacles, &self.blockers) {
                let corridor = self.corridor_of_square(parts);
                if corridor.as_ref().is_some_and(Corridor::is_closed) {
                    continue;
                }
                let mut domain = self.begin_remaining_square(parts);
                if let Some(outsides) = self.outsides {
                    outsides.cut(&mut domain);
                    if domain.patch.is_empty() {
                        continue;
                    }
                }
                if let Some(corridor) = &corridor
                    && let Some(witness) = self.witness_through(corridor, parts)
                {
                    self.make_current(domain);
                    return Some(witness);
                }
                domain
            } else if let Some((_, entries)) = self.entries.pop() {
                match self.open_entries(entries) {
                    Some(witness) => return Some(witness),
                    None => continue,
                }
            } else {
                let domain = self.postponed.pop()?;
                self.allowance.switch_to(domain.parts);
                domain
            };

            // 2. Cut it down, until it has a witness, is gone, or has been replaced by smaller domains or a tie.
            if let Some(witness) = self.reduce(&mut domain) {
                self.make_current(domain);
                return Some(witness);
            }
        }
        None
    }

    /// The domain in which the last witness was found.
    pub(crate) fn current(&self) -> Option<&Domain> {
        self.domains.front()
    }

    /// Leaves the [`current`](Self::current) domain until all others are done. If only postponed domains are left
    /// beside it, this does nothing and gives false.
    pub(crate) fn postpone(&mut self) -> bool {
        if self.domains.len() <= 1 && self.squares.is_empty() && self.entries.is_empty() {
            return false;
        }
        if let Some(domain) = self.domains.pop_front() {
            self.postponed.push(domain);
        }
        true
    }

    /// Counts a step for the square of a tie, and says whether the square's allowance covers it. No domain may be
    /// waiting, since the square of the tie becomes the present one.
    pub(crate) fn take_step_for(&mut self, tie: Cell) -> bool {
        self.allowance.switch_to(tie.parts);
        self.allowance.take_step()
    }

    /// Turns the ties back into domains. Once β has risen, floating point may well be able to decide them.
    pub(crate) fn resume(&mut self) {
        self.postponed.extend(self.ties.drain(..).map(Domain::of_cell));
    }

    #[inline]
    fn next_domain(&mut self) -> Option<Domain> {
        if self.domains.len() > LONG_QUEUE {
            self.domains.pop_back()
        } else {
            self.domains.pop_front()
        }
    }

    /// Makes the square of two segments the present one, and gives the domain that is all of it.
    #[inline]
    fn begin_square(&mut self, parts: [Part; 2]) -> Domain {
        self.allowance.switch_to(parts);
        Domain::new(parts)
    }

    /// Puts a domain that has given a witness back at the head of the queue, since it may have more.
    #[inline]
    fn make_current(&mut self, domain: Domain) {
        self.domains.push_front(domain);
        self.allowance.keep_count();
    }

    /// For β = 0, the lines of sight that may be free between two segments.
    #[inline]
    fn corridor_of_square(&self, parts: [Part; 2]) -> Option<Corridor> {
        if !self.obstacles.discs.is_flat() {
            return None;
        }
        let [first, second] = parts.map(|part| part.segment.ends());
        Corridor::new(self.obstacles.scene, [&first, &second])
    }

    /// The generators on a line through the widest opening of their square's corridor, if they are a witness.
    #[inline]
    fn witness_through(&mut self, corridor: &Corridor, parts: [Part; 2]) -> Option<Generators> {
        let parameters = corridor.through_widest_opening(parts.map(|part| part.segment.ends()))?;
        let generators = Generators::at(parts, parameters);
        self.probe(&generators).is_free().then_some(generators)
    }
}
