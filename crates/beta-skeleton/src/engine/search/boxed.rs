//! The search for two lone segments, when a box of their square is known to hold every witness.
//!
//! The box comes from the [views](crate::engine::network) that the two have of each other. The streets that go on from
//! their ends block all outside it, and usually nothing blocks inside. So one probe decides most such pairs.

use super::Search;
use crate::closest::ClosestPair;
use crate::engine::domain::Domain;
use crate::exact::square::Cell;
use crate::generators::{Frame, Generators};
use crate::kernel::{Real, foot};
use crate::run::task::Verdict;

/// The first guess is this part of the way from the box's nearest point to the closest pair, towards the box's centre.
/// The witness is then short, but is clear of what blocks along the box's sides.
const TOWARDS_CENTRE: f64 = 0.5;

impl Search<'_> {
    /// Starts anew, and decides two sites of one segment each, whose witnesses all have parameters in these ranges.
    #[inline]
    pub(crate) fn decide_in_box(
        &mut self,
        closest: &ClosestPair<'_>,
        mut ranges: [[f64; 2]; 2],
    ) -> Verdict {
        let Generators { parts, t: nearest, .. } = closest.generators();
        self.start(parts.map(|part| part.site), []);
        let (mut guess, mut holds_closest) = ([0.0; 2], true);
        for side in 0..2 {
            if parts[side].segment.is_point() {
                ranges[side] = [0.0; 2];
            }
            let [low, high] = ranges[side];
            let within = nearest[side].within(low, high);
            holds_closest &= within == nearest[side];
            guess[side] = within + (low.midpoint(high) - within) * TOWARDS_CENTRE;
        }

        if holds_closest && let Some(witness) = self.closest_if_free(closest) {
            return self.verdict(Some(witness));
        }

        // If one generator lies beyond an end of the other's segment, a street from that end blocks all but the end.
        let frame = Frame::new(&parts);
        for side in 0..2 {
            let foot = foot(frame.segments[side], frame.generators(guess.into())[1 - side]);
            if foot == 0.0 || foot == 1.0 {
                guess[side] = foot;
            }
        }
        let guess = Generators::at(parts, guess);
        if self.probe(&guess).is_free() {
            return self.verdict(Some(guess));
        }
        self.allowance.switch_to(parts);
        self.domains.push_back(Domain::of_cell(Cell { parts, ranges }));
        let witness = self.short_witness(closest);
        self.verdict(witness)
    }
}
