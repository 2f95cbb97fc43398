//! What becomes of a domain that cuts no longer shrink: it is replaced by smaller domains, or given up as a tie.
//!
//! Either way no witness is lost. The smaller domains together hold all of the old one, but for a part that a crossing
//! or a corner is proved to block. A tie is a box that holds the whole domain, and the exact stage decides it later.

use super::Search;
use crate::engine::certify::{around_crossing, corner_blocks};
use crate::engine::domain::{Domain, Patch};
use crate::exact::square::Cell;
use crate::generators::Frame;
use crate::kernel::{Discs, Real, Vec2, along};

/// How often a domain is halved although its blocker only touches. Halving never settles a tie, but it may find a plain
/// witness beside one, which spares the exact stage.
const MOST_HALVINGS_AT_TIES: u8 = 2;

/// A lune with β − 1 above this is long enough for [`halves_along_band`]: its sides are nearly straight.
const LONG_LUNE_CONCAVITY: f64 = 8.0;

/// [`halves_along_band`] needs the linear part of its function to be this many times as large as the quadratic part.
/// Otherwise the band is too curved for a straight line to follow it.
const LEAST_STRAIGHTNESS: f64 = 4.0;

/// [`halves_along_band`] also needs its function to vary by this part of the generators' squared distance. Otherwise
/// the lune hardly turns within the patch, and plain halves do as well.
const LEAST_TURN: f64 = 1.0 / 256.0;

impl Search<'_> {
    /// Queues smaller domains in place of one that has stalled, or else gives it up.
    ///
    /// The domain has just been cut by the latest `fresh_blockers` blockers. `is_at_tie` says that the last of those to
    /// be found did no more than touch the neighbourhood that was probed.
    pub(super) fn branch(
        &mut self,
        domain: &Domain,
        frame: &Frame,
        is_at_tie: bool,
        fresh_blockers: usize,
    ) {
        // 1. Split at a vertex where one of those blockers touches a generator's segment.
        for blocker in self.blockers.iter().take(fresh_blockers) {
            if let Some(vertex) = domain.shared_vertex(blocker.segment) {
                domain.split_at(&vertex, &mut self.domains);
                return;
            }
        }
        // Two walls that run on almost straight from a generator each block one side, and cuts leave a sliver between.
        let mut latest = self.blockers.iter().map(|blocker| blocker.segment);
        if let Some(first) = latest.next()
            && latest.any(|second| corner_blocks(domain, &self.obstacles, [first, second]))
        {
            return;
        }
        let patch = &domain.patch;
        if is_at_tie || patch.is_sliver() {
            self.allowance.charge_for_tie();
        }

        // 2. The cuts may have stalled only because the patch has no room for more vertices.
        if let Some(pieces) = patch.with_fewer_vertices() {
            self.domains.extend(pieces.map(|patch| Domain { patch, ..*domain }));
            return;
        }

        // 3. A blocker that crosses the neighbourhoods takes a part out of the middle, and leaves pieces around that.
        if let Some(blocker) = self.blockers.first()
            && let Some(pieces) = around_crossing(patch, &self.obstacles, frame, blocker)
        {
            self.domains.extend(pieces.into_iter().map(|patch| Domain { patch, ..*domain }));
            return;
        }

        // 4. Halve the patch, unless it is too small or has stalled at ties too often.
        let halvings_at_ties = domain.halvings_at_ties + u8::from(is_at_tie);
        let mut halves = None;
        if let Some(blocker) = self.blockers.first() {
            halves =
                halves_along_band(patch, &self.obstacles.discs, frame, frame.ends(blocker.segment));
        }
        match halves.or_else(|| patch.halves(frame.lengths())) {
            Some(halves) if halvings_at_ties <= MOST_HALVINGS_AT_TIES => {
                let halves = halves.map(|patch| Domain { patch, halvings_at_ties, ..*domain });
                self.domains.extend(halves);
            }
            _ => self.give_up(domain.cell()),
        }
    }

    /// Makes one tie of a domain and of all that wait in the queue, which are the rest of its square.
    pub(super) fn give_up_square(&mut self, domain: &Domain) {
        let mut cell = domain.cell();
        for waiting in self.domains.drain(..) {
            cell = cell.union(waiting.cell());
        }
        self.give_up(cell);
    }

    /// Leaves a box of the present square for the exact stage. Ties that meet are merged, so that no place is decided
    /// twice.
    pub(super) fn give_up(&mut self, mut cell: Cell) {
        self.allowance.keep_count();
        while let Some(position) =
            self.ties.iter().position(|tie| tie.parts == cell.parts && tie.meets(cell))
        {
            cell = cell.union(self.ties.swap_remove(position));
        }
        self.ties.push(cell);
    }
}

/// Halves a patch along the band that a blocker blocks for a long lune, if that band is nearly straight.
///
/// A long lune is nearly the strip between the perpendiculars at its generators v1 and v2. A point p far along the
/// strip blocks where it is about equally far from both, so in a band of the square around the curve
/// |v2 − p|² − |v1 − p|² = 0. Patches that run along such bands need far fewer cuts than square ones.
///
/// With the generators c1 and c2 at the patch's centre, that function changes by a linear part,
/// 2 (v2 − c2)·(c2 − p) − 2 (v1 − c1)·(c1 − p), and a quadratic part, |v2 − c2|² − |v1 − c1|². The patch is parted
/// where the linear part is zero. Any line would be right, so this needs no error bound.
fn halves_along_band(
    patch: &Patch,
    discs: &Discs,
    frame: &Frame,
    blocker_ends: [Vec2; 2],
) -> Option<[Patch; 2]> {
    if discs.concavity() <= LONG_LUNE_CONCAVITY {
        return None;
    }
    let [c1, c2] = frame.generators(patch.centre());
    let (deepest_parameter, _) = discs.figure([c1, c2]).deepest(blocker_ends);
    let p = along(blocker_ends, deepest_parameter);
    let linear_parts = patch.heights(|t| {
        let [v1, v2] = frame.generators(t);
        2.0 * ((v2 - c2).dot(c2 - p) - (v1 - c1).dot(c1 - p))
    });
    let mut largest_linear = 0.0;
    let mut largest_quadratic = 0.0;
    for (linear_part, t) in linear_parts.iter().zip(patch.vertices()) {
        let [v1, v2] = frame.generators(t);
        let quadratic_part = (v2 - c2).square() - (v1 - c1).square();
        largest_linear = linear_part.abs().larger(largest_linear);
        largest_quadratic = quadratic_part.abs().larger(largest_quadratic);
    }
    if largest_linear > LEAST_STRAIGHTNESS * largest_quadratic + (c2 - c1).square() * LEAST_TURN {
        patch.parted(&linear_parts)
    } else {
        None
    }
}
