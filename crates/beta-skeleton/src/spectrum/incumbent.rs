//! The witness of an edge that lasts longest, among those found so far.

use super::ascent::Landscape;
use super::critical;
use super::precedents::Precedents;
use crate::engine::domain::Domain;
use crate::engine::search::Search;
use crate::engine::search::exact::Decision;
use crate::exact::square::Cell;
use crate::generators::Generators;
use crate::kernel::{Real, Vec2};
use crate::run::task::Task;
use crate::{Bracket, Rule, Witness};

/// A witness is claimed up to a part less than its computed β: a sixteenth of the precision, within these.
/// This only chooses the β that is then proved.
const CAUTION: [f64; 2] = [1e-14, 1e-7];

/// How often an ascent may meet a new blocker and go on.
const ASCENTS: usize = 12;

/// How far the parameters are moved back from the end of an ascent that turns out to be blocked.
const RETREATS: [f64; 3] = [1e-12, 1e-9, 1e-5];

/// What came of claiming that generators last for some life.
#[derive(PartialEq)]
enum Claim {
    Holds,
    IsNoBetter,
    MeetsNewBlocker,
    /// A blocker that was known comes sooner than floating point said.
    Fails,
}

pub(super) struct Incumbent<'a, 'b> {
    task: &'b Task<'b>,
    precedents: &'b Precedents,
    /// It runs at the target.
    pub(super) search: &'b mut Search<'a>,
    precision: f64,
    /// A β, and a witness that is proved to hold there.
    low: f64,
    witness: Witness,
    /// Better generators, not yet rounded.
    generators: Option<Generators>,
}

impl<'a, 'b> Incumbent<'a, 'b> {
    /// Starts from a witness at the task's β, and the best that is near it.
    pub(super) fn new(
        task: &'b Task<'b>,
        precedents: &'b Precedents,
        search: &'b mut Search<'a>,
        witness: Witness,
        precision: f64,
    ) -> Self {
        let mut new =
            Self { task, precedents, search, precision, low: 0.0, witness, generators: None };
        new.raise(task.rule.beta());
        new.improve_witness();
        new
    }

    #[inline]
    pub(super) fn can_rise(&self) -> bool {
        self.low < Rule::MAX_BETA
    }

    /// The bracket and its witness, given that all is blocked at the target.
    pub(super) fn result(&self) -> (Bracket, Witness) {
        let bracket = if self.can_rise() {
            Bracket { low: self.low, high: self.target() }
        } else {
            Bracket::NEVER
        };
        (bracket, self.generators.map_or(self.witness, |own| own.witness(&self.task.scene.index)))
    }

    /// Takes generators that the search found free at the target, or better ones near them.
    pub(super) fn take(&mut self, generators: Generators) {
        self.generators = Some(generators);
        self.raise(self.target());
        let domain =
            self.search.current().copied().unwrap_or_else(|| Domain::new(generators.parts));
        if self.improve(&domain, generators.t.into()) || self.prolong(&domain, generators) {
            return;
        }
        // Floating point cannot tell how long they last. Unless a better witness turns up elsewhere, the
        // exact test does.
        if !self.search.postpone() {
            self.bisect(|own, beta| own.search.obstacles.at(beta).probe(&generators).is_free());
        }
    }

    /// Decides a cell that the search left as a tie at the target.
    ///
    /// On a lattice, an edge often vanishes at a round number, or within an ulp of it. One exact step
    /// tells on which side, and at the next target the cell is no longer a tie. Going back to the search draws on the
    /// square's allowance, so that cannot go on for ever.
    pub(super) fn settle(&mut self, cell: Cell) {
        let target = self.target();
        if !self.search.expects_ties || !self.search.draw_for(cell) {
            self.bisect(|own, beta| own.take_exactly(cell, beta));
        } else if self.take_exactly(cell, target) {
            self.search.ties.push(cell);
            self.search.resume();
        }
    }

    /// Takes a witness that holds at a β, unless a cell has none, and says whether it did.
    fn take_exactly(&mut self, cell: Cell, beta: f64) -> bool {
        let obstacles = self.search.obstacles.at(beta);
        let simple = Generators::at(cell.parts, cell.ranges.map(simplest));
        // The witness of a tie is often the best one so far, or has simple parameters.
        if self.generators.is_none_or(|own| !obstacles.probe(&own).is_free()) {
            if self.precedents.block(&obstacles, cell) {
                return false;
            } else if obstacles.probe(&simple).is_free() {
                self.generators = Some(simple);
            } else {
                match self.search.decide_exactly(&obstacles, cell, &[]) {
                    Decision::Free(witness) => (self.witness, self.generators) = (witness, None),
                    Decision::Blocked(blockers) => {
                        self.precedents.add(&obstacles, cell, &blockers);
                        return false;
                    }
                }
            }
        }
        self.raise(beta);
        self.improve_witness();
        true
    }

    /// Raises the incumbent until a test fails at the target. When it holds, it has set the witness.
    ///
    /// A witness may be barely better than the last. So after one, this tries a β that halves the range in
    /// which the greatest can lie. If two of those in a row fail, the incumbent may well be the greatest,
    /// and it tries the target again. At least every other test thus halves the range, or raises β fourfold.
    fn bisect(&mut self, holds_at: impl Fn(&mut Self, f64) -> bool) {
        let (mut fails_at, mut halvings) = (f64::INFINITY, 0);
        while self.can_rise() && self.target() < fails_at && self.task.monitor.check().is_ok() {
            let target = self.target();
            let middle = (target * fails_at).sqrt().min(4.0 * target).min(Rule::MAX_BETA);
            let beta =
                if halvings > 0 { middle.min(fails_at.next_down()).max(target) } else { target };
            if holds_at(self, beta) {
                self.raise(beta.max(self.low));
                halvings = 2;
            } else {
                (fails_at, halvings) = (beta, halvings - 1);
            }
        }
    }

    /// Looks for better generators near the rounded witness.
    fn improve_witness(&mut self) {
        let (generators, sites) = (self.witness.generators, self.search.obstacles.sites);
        let part = |side: usize| self.task.scene.index.part(sites[side], generators[side].segment);
        if let (Some(first), Some(second)) = (part(0), part(1)) {
            self.improve(&Domain::new([first, second]), generators.map(|own| own.t).into());
        }
    }

    /// Ascends from a point of a domain, and says whether that raised the incumbent.
    ///
    /// The ascent knows only the search's latest blockers. The emptiness query then either proves where
    /// it ended, or gives one more.
    fn improve(&mut self, domain: &Domain, start: Vec2) -> bool {
        let mut t = start;
        for _ in 0..ASCENTS {
            let life;
            (t, life) = self.landscape(domain).ascend(t, self.precision);
            match self.claim(domain.generators(t), life) {
                Claim::Holds => return true,
                Claim::IsNoBetter => return false,
                Claim::MeetsNewBlocker => {}
                Claim::Fails => break,
            }
        }
        // A site that touches a generator blocks at every β or at none. So the best witness often lies on
        // the border of its patch, which rounding has put a little too far out.
        RETREATS.iter().any(|&retreat| {
            let back = t + (start - t) * retreat.over((start - t).size()).smaller(1.0);
            self.prolong(domain, domain.generators(back))
        })
    }

    /// Takes generators for as long as they last, and says whether that raised the incumbent.
    fn prolong(&mut self, domain: &Domain, generators: Generators) -> bool {
        for _ in 0..ASCENTS {
            let life = self.landscape(domain).life(generators.t.into());
            match self.claim(generators, life) {
                Claim::MeetsNewBlocker => {}
                claim => return claim == Claim::Holds,
            }
        }
        false
    }

    fn landscape<'c>(&self, domain: &'c Domain) -> Landscape<'c> {
        Landscape::new(self.task.rule.shape(), domain, &self.search.blockers)
    }

    /// Makes generators the incumbent if they are proved to hold for nearly this life.
    fn claim(&mut self, generators: Generators, life: f64) -> Claim {
        let caution = (self.precision / 16.0).clamp(CAUTION[0], CAUTION[1]);
        let beta = critical::beta(self.task.rule.shape(), life) * (1.0 - caution);
        let beta = beta.min(Rule::MAX_BETA);
        if beta <= self.low {
            return Claim::IsNoBetter;
        }
        let (at_target, known) = (self.search.obstacles, self.search.blockers.arrivals());
        self.search.obstacles = at_target.at(beta);
        if self.search.probe(&generators).is_free() {
            self.generators = Some(generators);
            self.raise(beta);
            return Claim::Holds;
        }
        self.search.obstacles = at_target;
        if self.search.blockers.arrivals() > known { Claim::MeetsNewBlocker } else { Claim::Fails }
    }

    #[inline]
    fn target(&self) -> f64 {
        self.search.obstacles.rule.beta()
    }

    /// Says that the witness holds at a β, and sets the target just above.
    fn raise(&mut self, low: f64) {
        self.low = low;
        // However the width is rounded by one who checks it, it is within the precision.
        let widest = (low + low * self.precision).next_down().next_down().max(low.next_up());
        let round = next_round_number(low);
        self.search.obstacles = self.search.obstacles.at(widest.min(round).min(Rule::MAX_BETA));
        self.search.expects_ties = round <= widest;
    }
}

/// The number with the fewest binary digits in a range of a parameter.
fn simplest([low, high]: [f64; 2]) -> f64 {
    let steps = std::iter::successors(Some(1.0), |step| Some(0.5 * step)).take(53);
    steps.map(|step: f64| (low / step).ceil() * step).find(|&own| own <= high).unwrap_or(low)
}

/// The least number of three significant digits that is above a β.
#[inline]
fn next_round_number(beta: f64) -> f64 {
    // Powers of ten up to 1e22 are exact, so one division gives the `f64` that a decimal stands for.
    let mut unit = 1.0;
    while beta * unit < 1e6 {
        unit *= 10.0;
    }
    let nearest = f64::from((beta * unit * 1e-4 + 0.5) as u32) * 1e4;
    (if nearest / unit > beta { nearest } else { nearest + 1e4 }) / unit
}

#[cfg(test)]
mod tests {
    use super::next_round_number;

    #[test]
    fn round_numbers_are_those_that_decimals_stand_for() {
        let decimals =
            (-8..4).flat_map(|power| (100..1000).map(move |digits| format!("{digits}e{power}")));
        let numbers: Vec<f64> = decimals.map(|text| text.parse().unwrap()).collect();
        for pair in numbers.windows(2) {
            for beta in [pair[0], pair[0].next_up(), pair[0].midpoint(pair[1]), pair[1].next_down()]
            {
                assert_eq!(next_round_number(beta), pair[1], "after {beta:e}");
            }
        }
    }
}
