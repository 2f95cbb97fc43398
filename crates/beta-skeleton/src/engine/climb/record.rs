//! The witness of an edge that lasts longest, among those found so far.

use seg_index::{Part, Scene};
use seg_predicates::{Anchored, Rule, SegmentPoint};

use super::critical::{self, View};
use super::soonest::{Blockers, Soonest};
use crate::blocking::Obstacle;
use crate::decide::Task;
use crate::engine::certificate::Frame;
use crate::engine::pair::Search;
use crate::engine::probe::is_plainly_free;
use crate::square::Cell;
use crate::{Bracket, Edge, Spectrum, Witness};

/// A witness is claimed up to a part less than its computed β: a sixteenth of the precision, within these.
/// This only chooses the β that is then proved.
const CAUTION: [f64; 2] = [1e-14, 1e-7];

/// A short step that gains less than this factor seldom meets a new blocker.
const SMALL_GAIN: f64 = 1.03;

pub(super) struct Record<'a> {
    /// For the target.
    pub(super) search: Search<'a>,
    pub(super) precision: f64,
    task: &'a Task<'a>,
    sites: [u32; 2],
    blockers: Blockers,
    /// The β beyond which nothing is asked.
    ceiling: f64,
    /// A β, and a witness that is proved to hold there, unless that β is only where the asking starts.
    proved: (f64, Option<Witness>),
    /// The β that the target is just above.
    low: f64,
    /// Generators that floating point finds free at `low`, if that is not proved yet. Only the last of
    /// a run of better and better ones needs a proof.
    hoped: Option<([Part; 2], [SegmentPoint; 2])>,
    may_hope: bool,
}

/// What trying two generators showed.
pub(super) struct Trial {
    /// The segment that blocks them soonest, if any does.
    pub(super) blocker: Option<Part>,
    pub(super) excess: f64,
    pub(super) is_record: bool,
}

impl<'a> Record<'a> {
    /// For finding how far above the task's β an edge lasts.
    pub(super) fn above(task: &'a Task<'a>, edge: &Edge, precision: f64) -> Self {
        let mut new = Self {
            precision,
            ceiling: Rule::MAX_BETA,
            may_hope: true,
            ..Self::at(task, edge.sites)
        };
        new.raise(task.rule.beta(), edge.witness());
        new
    }

    /// For finding a witness at the task's β, which stays the target.
    pub(super) fn at(task: &'a Task<'a>, sites: [u32; 2]) -> Self {
        let (ceiling, low) = (task.rule.beta(), task.rule.beta().next_down());
        Self {
            search: Search::new(task, sites),
            precision: Spectrum::DEFAULT_PRECISION,
            task,
            sites,
            blockers: Blockers::default(),
            ceiling,
            proved: (low, None),
            low,
            hoped: None,
            may_hope: false,
        }
    }

    /// The rule at the high end of the bracket.
    #[inline]
    pub(super) fn target(&self) -> Rule {
        self.search.rule()
    }

    /// Whether the record is below its ceiling, and the work is to go on.
    #[inline]
    pub(super) fn can_rise(&mut self) -> bool {
        self.low < self.ceiling && self.search.may_go_on()
    }

    #[inline]
    pub(super) fn scene(&self) -> &'a Scene<'a> {
        self.task.scene
    }

    /// The bracket, given that all is blocked at the target and nothing is only hoped for.
    pub(super) fn result(&self) -> (Bracket, Option<Witness>) {
        let ((low, witness), high) = (self.proved, self.target().beta());
        (if low < Rule::MAX_BETA { Bracket { low, high } } else { Bracket::NEVER }, witness)
    }

    /// Takes a witness that is proved to hold at a β above the record.
    pub(super) fn raise(&mut self, beta: f64, witness: Witness) {
        (self.proved, self.hoped) = ((beta, Some(witness)), None);
        self.set_low(beta);
    }

    /// Proves what was hoped for, and hopes no more. If that fails, the target falls, and what was cut
    /// away is void.
    pub(super) fn confirm(&mut self) -> bool {
        self.may_hope = false;
        let is_right = self
            .hoped
            .take()
            .is_none_or(|(parts, points)| self.prove(self.low, parts, points).is_ok());
        if !is_right {
            self.set_low(self.proved.0);
        }
        is_right
    }

    /// Finds how long the witness lasts whose rounded parameters these are.
    pub(super) fn extend(&mut self, parts: [Part; 2], t: [f64; 2]) {
        self.offer(&Frame::new(Cell::whole(parts)), t, false);
    }

    /// Finds how long two generators last, and takes them if that is a record. They are a *refinement*
    /// if they are a short step from the record's.
    pub(super) fn offer(&mut self, frame: &Frame, t: [f64; 2], is_refinement: bool) -> Trial {
        let (shape, parts) = (self.task.rule.shape(), frame.cell.parts);
        let (view, caution) =
            (View::new(shape, frame, t), (self.precision / 16.0).clamp(CAUTION[0], CAUTION[1]));
        let claim = |soonest: Soonest| {
            (critical::beta(shape, soonest.excess) * (1.0 - caution)).min(self.ceiling)
        };
        let mut soonest = self.blockers.known(&view);
        let is_small = self.may_hope && is_refinement && claim(soonest) < self.low * SMALL_GAIN;
        if claim(soonest) > self.low && !is_small {
            soonest = self.blockers.search(self.task.scene.all(), self.sites, &view, soonest);
        }
        let (beta, points) = (claim(soonest), frame.cell.generators(t));
        let mut trial =
            Trial { blocker: soonest.blocker, excess: soonest.excess, is_record: beta > self.low };
        if trial.is_record && self.may_hope {
            self.hoped = Some((parts, points));
            self.set_low(beta);
        } else if trial.is_record
            && let Err(obstacle) = self.prove(beta, parts, points)
        {
            let blocker = match obstacle {
                Obstacle::Segment(part) => Some(part),
                Obstacle::Inside(_) => None,
            };
            trial = Trial { blocker, excess: f64::NAN, is_record: false };
        }
        trial
    }

    fn prove(
        &mut self,
        beta: f64,
        parts: [Part; 2],
        mut points: [SegmentPoint; 2],
    ) -> Result<(), Obstacle> {
        let rule = self.target().with_beta(beta).expect("β is kept in range");
        if !is_plainly_free(self.task.scene, rule, self.sites, points.map(Anchored::from)) {
            let mut search = Search::new(self.task, self.sites).at(beta);
            if let Some(obstacle) = search.probe(points) {
                points = perpendicular(points)
                    .filter(|&own| search.probe(own).is_none())
                    .ok_or(obstacle)?;
            }
        }
        self.raise(beta, Witness::new(self.task.scene, parts, points));
        Ok(())
    }

    fn set_low(&mut self, low: f64) {
        self.low = low;
        // However the width is rounded by one who checks it, it is within the precision.
        let widest = (low + low * self.precision).next_down().next_down().max(low.next_up());
        self.search.set_beta(widest.min(next_round_number(low)).min(self.ceiling));
    }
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

/// If just one generator is an end, that end and its foot on the other segment. Along a wall that a
/// third site shares, only such generators are free, and rounding their parameters loses that.
fn perpendicular([a, b]: [SegmentPoint; 2]) -> Option<[SegmentPoint; 2]> {
    match (a.as_end(), b.as_end()) {
        (Some(end), None) => Some([a, SegmentPoint::nearest(b.segment(), end)]),
        (None, Some(end)) => Some([SegmentPoint::nearest(a.segment(), end), b]),
        _ => None,
    }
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
