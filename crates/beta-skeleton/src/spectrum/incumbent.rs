//! The *incumbent* of an edge: the witness that lasts to the greatest β, among those found so far.
//!
//! # Terms
//!
//! - `low` is a β at which the incumbent is proved to be a witness.
//! - The [*target*](Target) is a β just above `low`. The search for a better witness runs at the target.
//! - The [*life*](critical) of two generators is a floating-point guess at how long they last.
//! - A *tie* is a box of a parameter square that the search could not decide in floating point.
//!
//! # Steps
//!
//! A witness at the target would raise `low` by no more than the precision. So each one is improved, by the first of
//! these that works:
//!
//! 1. [Ascend](super::ascent) to the generators nearby that have the longest life, and test them exactly at a β just
//!    short of that life.
//! 2. Test the witness itself just short of its own life.
//! 3. Bisect on β, with exact tests.
//!
//! # Why that is right
//!
//! `low` is raised only to a β at which an exact test has found the new incumbent free. Lives only choose which
//! generators and which β to test. A tie is dropped only when it is proved to be blocked at a β no higher than the
//! target, and the target never falls.

use super::ascent::Landscape;
use super::critical;
use super::precedents::Precedents;
use super::target::Target;
use crate::engine::domain::Domain;
use crate::engine::search::Search;
use crate::engine::search::exact::Decision;
use crate::exact::square::Cell;
use crate::generators::Generators;
use crate::kernel::{Real, Vec2};
use crate::run::task::Task;
use crate::{Bracket, Rule, Witness};

/// Generators are tested short of their life by this part of the precision. The test then passes despite the rounding
/// of the life, and the next target is still beyond the life.
const CAUTION_OVER_PRECISION: f64 = 1.0 / 16.0;

/// The least and the greatest part of β by which generators are tested short of their life.
const LEAST_CAUTION: f64 = 1e-14;
const MOST_CAUTION: f64 = 1e-7;

/// How often an improvement may meet a new blocker and start again. The search finds whatever is missed by stopping.
const MOST_NEW_BLOCKERS: usize = 12;

/// How far the parameters are moved back, in turn, from the end of an ascent that turns out to be blocked.
const RETREATS: [f64; 3] = [1e-12, 1e-9, 1e-5];

/// While a bisection knows of no β that fails, it multiplies β by this.
const BISECTION_GROWTH: f64 = 4.0;

/// How many tests in the middle of a bisection's range may fail in a row before the target is tested again.
const MIDDLE_TESTS: u32 = 2;

/// What came of claiming that generators last for some life.
#[derive(PartialEq)]
enum Claim {
    /// They do, and are now the incumbent.
    Holds,
    /// The incumbent lasts as long already.
    IsNoBetter,
    /// They are blocked sooner, by a segment that the life did not allow for.
    MeetsNewBlocker,
    /// A blocker that was known comes sooner than floating point said.
    Fails,
}

/// The best witness of one edge so far, and the search for a better one.
pub(super) struct Incumbent<'a, 'b> {
    task: &'b Task<'b>,
    precedents: &'b Precedents,
    /// The β of this search's rule is the target.
    pub(super) search: &'b mut Search<'a>,
    precision: f64,
    low: f64,
    /// The incumbent as exact generators. If there are none, the incumbent is `rounded_witness`.
    generators: Option<Generators>,
    /// The last incumbent that was known only as rounded: the graph's own witness, or one from the exact stage.
    rounded_witness: Witness,
}

impl<'a, 'b> Incumbent<'a, 'b> {
    /// Starts from a witness at the task's β, or from a better one near it.
    pub(super) fn new(
        task: &'b Task<'b>,
        precedents: &'b Precedents,
        search: &'b mut Search<'a>,
        rounded_witness: Witness,
        precision: f64,
    ) -> Self {
        let low = task.rule.beta();
        let mut incumbent =
            Self { task, precedents, search, precision, low, generators: None, rounded_witness };
        incumbent.raise_to(low);
        incumbent.improve_rounded_witness();
        incumbent
    }

    /// Whether the incumbent is not yet known to last to the greatest β of a spectrum.
    #[inline]
    pub(super) fn can_rise(&self) -> bool {
        self.low < Rule::MAX_BETA
    }

    /// The edge's bracket, once the search has found everything blocked at the target.
    pub(super) fn bracket(&self) -> Bracket {
        if self.can_rise() {
            Bracket { low: self.low, high: self.target() }
        } else {
            Bracket::NEVER
        }
    }

    /// The witness that holds at the low end of the bracket.
    pub(super) fn witness(&self) -> Witness {
        match self.generators {
            Some(generators) => generators.witness(&self.task.scene.index),
            None => self.rounded_witness,
        }
    }

    /// Takes generators that the search has found free at the target, or better ones near them.
    pub(super) fn take_witness(&mut self, generators: Generators) {
        self.generators = Some(generators);
        self.raise_to(self.target());
        let domain =
            self.search.current().copied().unwrap_or_else(|| Domain::new(generators.parts));
        if self.improve(&domain, generators.t.into()) || self.prolong(&domain, generators) {
            return;
        }
        // Floating point cannot tell how long the generators last. Bisection can, but is slow. So any other domains
        // are searched first, in case they have a better witness.
        if !self.search.postpone() {
            self.bisect(|incumbent, beta| {
                incumbent.search.obstacles.at(beta).probe(&generators).is_free()
            });
        }
    }

    /// Decides a box that the search has left as a tie at the target.
    ///
    /// On a lattice, an edge often vanishes at a round number, or within an ulp of it. One exact test at that number
    /// tells on which side, and at the next target the box is no longer a tie, so it goes back to the search. Each
    /// return counts as a step of the square's allowance, and so this cannot go on for ever. Any other tie is bisected.
    pub(super) fn settle_tie(&mut self, tie: Cell) {
        let target = self.target();
        if self.search.expects_ties && self.search.take_step_for(tie) {
            if self.take_witness_in(tie, target) {
                self.search.ties.push(tie);
                self.search.resume();
            }
        } else {
            self.bisect(|incumbent, beta| incumbent.take_witness_in(tie, beta));
        }
    }

    /// Raises the incumbent to a β and gives true, or else proves that a box has no witness at that β and gives false.
    fn take_witness_in(&mut self, cell: Cell, beta: f64) -> bool {
        let obstacles = self.search.obstacles.at(beta);
        // The exact stage is slow, so three shortcuts come first. The incumbent may itself last that long, the same
        // tie may have been decided elsewhere, and the witness of a tie often has simple parameters.
        let incumbent_lasts =
            self.generators.is_some_and(|generators| obstacles.probe(&generators).is_free());
        if !incumbent_lasts {
            if self.precedents.prove_blocked(&obstacles, cell) {
                return false;
            }
            let simplest = Generators::at(cell.parts, cell.ranges.map(simplest_parameter));
            if obstacles.probe(&simplest).is_free() {
                self.generators = Some(simplest);
            } else {
                match self.search.decide_exactly(&obstacles, cell, &[]) {
                    Decision::Free(witness) => {
                        self.rounded_witness = witness;
                        self.generators = None;
                    }
                    Decision::Blocked(blockers) => {
                        self.precedents.add(&obstacles, cell, &blockers);
                        return false;
                    }
                }
            }
        }
        self.raise_to(beta);
        self.improve_rounded_witness();
        true
    }

    /// Raises the incumbent until an exact test fails at the target. When `holds_at` gives true for a β, the incumbent
    /// must be a witness at that β.
    ///
    /// A witness may be barely better than the last. So after a test that holds, the next is in the middle of the range
    /// in which the greatest β can lie. If two of those fail in a row, the incumbent may well be the best, and the
    /// target is tested again. At least every other test thus halves the range, or raises β fourfold.
    fn bisect(&mut self, holds_at: impl Fn(&mut Self, f64) -> bool) {
        let mut fails_at = f64::INFINITY;
        let mut middle_tests_left = 0;
        while self.can_rise() && self.target() < fails_at && self.task.monitor.check().is_ok() {
            let target = self.target();
            let mut beta = target;
            if middle_tests_left > 0 {
                middle_tests_left -= 1;
                let middle = (target * fails_at).sqrt().min(BISECTION_GROWTH * target);
                beta = middle.min(Rule::MAX_BETA).min(fails_at.next_down()).max(target);
            }
            if holds_at(self, beta) {
                // The test may have improved its witness beyond this β.
                self.raise_to(beta.max(self.low));
                middle_tests_left = MIDDLE_TESTS;
            } else {
                fails_at = beta;
            }
        }
    }

    /// Looks for better generators than the incumbent near the rounded witness.
    fn improve_rounded_witness(&mut self) {
        let generators = self.rounded_witness.generators;
        let sites = self.search.obstacles.sites;
        let part = |side: usize| self.task.scene.index.part(sites[side], generators[side].segment);
        if let (Some(first), Some(second)) = (part(0), part(1)) {
            let start = generators.map(|generator| generator.t).into();
            self.improve(&Domain::new([first, second]), start);
        }
    }

    /// Ascends from a point of a domain, and says whether that raised the incumbent.
    ///
    /// The ascent knows only the search's latest blockers. The exact test then either proves the generators where it
    /// ended, or gives one more blocker with which to go on.
    fn improve(&mut self, domain: &Domain, start: Vec2) -> bool {
        let mut t = start;
        for _ in 0..MOST_NEW_BLOCKERS {
            let summit = self.landscape(domain).ascend(t, self.precision);
            t = summit.t;
            match self.claim(domain.generators(t), summit.life) {
                Claim::Holds => return true,
                Claim::IsNoBetter => return false,
                Claim::MeetsNewBlocker => {}
                Claim::Fails => break,
            }
        }
        // A site that touches a generator blocks at every β or at none. So the best witness often lies on the border
        // of its patch, which error bounds have put a little too far out. Step back towards the start.
        for retreat in RETREATS {
            let further_in = t + (start - t) * retreat.over((start - t).size()).smaller(1.0);
            if self.prolong(domain, domain.generators(further_in)) {
                return true;
            }
        }
        false
    }

    /// Takes generators for as long as they last, without moving them, and says whether that raised the incumbent.
    fn prolong(&mut self, domain: &Domain, generators: Generators) -> bool {
        for _ in 0..MOST_NEW_BLOCKERS {
            let life = self.landscape(domain).life(generators.t.into());
            let claim = self.claim(generators, life);
            if claim != Claim::MeetsNewBlocker {
                return claim == Claim::Holds;
            }
        }
        false
    }

    fn landscape<'c>(&self, domain: &'c Domain) -> Landscape<'c> {
        Landscape::new(self.task.rule.shape(), domain, &self.search.blockers)
    }

    /// Makes generators the incumbent if an exact test shows that they last for nearly the given life.
    fn claim(&mut self, generators: Generators, life: f64) -> Claim {
        // No test needs this margin: it only chooses the β that is then tested exactly.
        let caution = (self.precision * CAUTION_OVER_PRECISION).clamp(LEAST_CAUTION, MOST_CAUTION);
        let beta = critical::beta_of_life(self.task.rule.shape(), life) * (1.0 - caution);
        let beta = beta.min(Rule::MAX_BETA);
        if beta <= self.low {
            return Claim::IsNoBetter;
        }

        // The probe goes through the search, so that the search learns of the blocker if there is one.
        let obstacles_at_target = self.search.obstacles;
        let arrivals_before = self.search.blockers.arrivals();
        self.search.obstacles = obstacles_at_target.at(beta);
        if self.search.probe(&generators).is_free() {
            self.generators = Some(generators);
            self.raise_to(beta);
            return Claim::Holds;
        }
        self.search.obstacles = obstacles_at_target;
        if self.search.blockers.arrivals() > arrivals_before {
            Claim::MeetsNewBlocker
        } else {
            Claim::Fails
        }
    }

    #[inline]
    fn target(&self) -> f64 {
        self.search.obstacles.rule.beta()
    }

    /// Records that the incumbent is proved to be a witness at a β, and moves the search to the target above that.
    fn raise_to(&mut self, low: f64) {
        self.low = low;
        let target = Target::above(low, self.precision);
        self.search.obstacles = self.search.obstacles.at(target.beta);
        self.search.expects_ties = target.is_round;
    }
}

/// The number with the fewest binary digits in a range of a parameter.
fn simplest_parameter([low, high]: [f64; 2]) -> f64 {
    let mut step = 1.0;
    for _ in 0..f64::MANTISSA_DIGITS {
        let first_multiple = (low / step).ceil() * step;
        if first_multiple <= high {
            return first_multiple;
        }
        step *= 0.5;
    }
    low
}
