//! The search in one domain: try its centre, cut off what the blocker of the centre blocks, and repeat.
//!
//! This is a method of cutting planes. The *patch* is the domain's convex polygon in the square of (t1, t2).
//!
//! ```text
//!     +-----------+        +----------------+        +----------+
//!     |           |        |         /      |        |         /
//!     |     x     |   ->   |        /blocked|   ->   |   x    /       x: the generators that are probed
//!     |           |        |       /        |        |       /
//!     +-----------+        +------+---------+        +------+
//! ```
//!
//! The loop ends in one of four ways:
//!
//! - A probe finds a witness. Probes are exact.
//! - The domain is proved to be blocked: cuts leave nothing of it, or its only pair of generators is blocked.
//! - The domain is replaced by smaller ones that together hold all of it.
//! - The domain becomes a tie, for the exact stage to decide.
//!
//! So no witness is lost. The thresholds in this file only choose among these ways, and cannot change an edge.

use std::ops::Range;

use seg_index::Part;

use super::{ACTIVE_BLOCKERS, Search};
use crate::engine::certify::{NEAR_WALL, cut};
use crate::engine::domain::Domain;
use crate::engine::obstacles::{Hit, Probe};
use crate::exact::blocking::Obstacle;
use crate::generators::{Frame, Generators};
use crate::kernel::{along, foot};

/// A round of cuts that leaves less than this part of a patch is repeated without a new probe. A cut is tighter on a
/// smaller patch, so the same blockers are likely to gain again.
const GOOD_ROUND: f64 = 0.25;

/// Cuts by new blockers that leave this part of a patch or more have stalled, since halving would do as well.
const POOR_ROUND: f64 = 0.5;

/// A patch with a smaller [measure](crate::engine::domain::Patch::measure) than this is about 1e-11 across, which is
/// little more than the error bounds of cuts leave around a single point.
const MEASURE_OF_A_POINT: f64 = 1e-22;

impl Search<'_> {
    /// Cuts a domain down until it gives a witness. `None` means that the domain is dealt with: it is blocked, or has
    /// been queued as smaller domains or as a tie, or the work is cancelled.
    pub(super) fn reduce(&mut self, domain: &mut Domain) -> Option<Generators> {
        let frame = Frame::new(&domain.parts);
        let mut area_at_round_start = domain.patch.measure();
        // How many of the latest blockers cut the domain at the end of the last turn, and so need not cut it again.
        let mut already_applied = 0;
        // A probe of a long lune tries the known blockers first, and finds the one that matters for less than a cut costs.
        let active_blockers = ACTIVE_BLOCKERS - usize::from(self.obstacles.discs.is_long());
        while self.monitor.allows(&mut self.turns) {
            // 1. Count the step. This is what makes the loop end.
            if !self.allowance.take_step() {
                self.give_up_square(domain);
                return None;
            }
            self.work.search_steps += 1;

            // 2. Cut by the blockers that are known.
            if self.cuts_all_away(domain, &frame, already_applied..active_blockers) {
                return None;
            }
            let area = domain.patch.measure();
            if self.expects_ties && area < MEASURE_OF_A_POINT && !domain.is_single() {
                self.give_up(domain.cell());
                return None;
            }

            // 3. Cuts fade near a vertex where a blocker touches a generator's segment. Split the domain there, once
            //    plain cuts have had their chance or there is a sign that they will not do.
            if let Some(latest) = self.blockers.first()
                && (latest.is_tie || already_applied > 0 || domain.has_open_end())
                && let Some(vertex) = domain.shared_vertex(latest.segment)
                && domain.is_near(&vertex)
            {
                domain.split_at(&vertex, &mut self.domains);
                return None;
            }

            // 4. While the known blockers gain much, go on with them.
            if area < GOOD_ROUND * area_at_round_start && already_applied > 0 {
                area_at_round_start = area;
                already_applied = 0;
                continue;
            }

            // 5. Probe the centre. If its blocker runs through a generator, probe at right angles to that too.
            let centre = domain.generators(domain.patch.centre());
            let Probe::Blocked(mut hit) = self.probe(&centre) else { return Some(centre) };
            self.allowance.note_blocker(hit.obstacle);
            if domain.is_single() {
                return None;
            }
            let mut fresh_blockers = 1;
            if let Some(turned) = self.at_right_angles_to_blocker(domain, &frame, &centre, &hit) {
                let Probe::Blocked(second_hit) = self.probe(&turned) else { return Some(turned) };
                hit = second_hit;
                fresh_blockers = 2;
            }

            // 6. Cut by what the probes found, and branch if that gains little. To learn that one generator must be
            //    the foot of the other is a gain, though the patch stays as it is.
            let foot_side_before = domain.foot_side;
            if self.cuts_all_away(domain, &frame, 0..fresh_blockers) {
                return None;
            }
            if domain.patch.measure() >= POOR_ROUND * area && domain.foot_side == foot_side_before {
                self.branch(domain, &frame, hit.is_tie, fresh_blockers);
                return None;
            }
            area_at_round_start = area;
            already_applied = fresh_blockers;
        }
        None
    }

    /// Cuts a domain by the blockers at some positions, counted from the latest, and says whether nothing is left.
    #[inline(always)]
    fn cuts_all_away(&self, domain: &mut Domain, frame: &Frame, positions: Range<usize>) -> bool {
        for blocker in self.blockers.iter().take(positions.end).skip(positions.start) {
            cut(domain, &self.obstacles, frame, blocker);
            if domain.patch.is_empty() {
                return true;
            }
        }
        false
    }

    /// A second pair of generators to probe, if the blocker of the first pair runs through or very near one of them.
    ///
    /// ```text
    ///                 w                           w
    ///              .'  )   blocked              (   )   may be free
    ///     ======v--------======        ===========v===========   the blocker
    /// ```
    ///
    /// A disc or a lune leaves a generator at right angles to the line between the two. So beside such a blocker, only
    /// generators at right angles to it can be free. They are a line of the square, which the centre of a patch would
    /// hardly ever hit.
    fn at_right_angles_to_blocker(
        &self,
        domain: &Domain,
        frame: &Frame,
        generators: &Generators,
        hit: &Hit,
    ) -> Option<Generators> {
        let Obstacle::Segment(Part { segment: wall, .. }) = hit.obstacle else { return None };
        if domain.foot_side.is_some() || !self.obstacles.discs.is_smooth_at_generators() {
            return None;
        }
        let wall_ends = frame.ends(wall);
        let places = frame.generators(generators.t.into());
        let is_near_wall = |side: usize| {
            let nearest_on_wall = along(wall_ends, foot(wall_ends, places[side]));
            (nearest_on_wall - places[side]).square()
                < NEAR_WALL * NEAR_WALL * (places[1] - places[0]).square()
        };
        let near_side = (0..2).find(|&side| is_near_wall(side))?;
        let far_side = 1 - near_side;

        // A generator that is a vertex stays where it is, and the other one moves, if it can.
        if generators.vertex(near_side).is_some() {
            if hit.is_tie && !domain.spans[far_side].segment.is_point() {
                return generators.across(far_side, wall);
            }
            return None;
        }

        // Otherwise the generator at the wall slides along its segment.
        let turned =
            generators.across(near_side, wall).unwrap_or_else(|| generators.with_foot(near_side));
        let [low, high] = domain.patch.bounds()[near_side];
        let is_within_patch = low < turned.t[near_side] && turned.t[near_side] < high;
        (hit.is_tie || is_within_patch).then_some(turned)
    }
}
