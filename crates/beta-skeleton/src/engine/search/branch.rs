//! What becomes of a domain that cuts no longer shrink: it is replaced by smaller domains, or given up as a tie.
//!
//! Either way no witness is lost. The smaller domains together hold all of the old one, but for a part that a crossing
//! or a corner is proved to block. A tie is a box that holds the whole domain, and the exact stage decides it later.

use super::Search;
use crate::engine::certify::{around_crossing, corner_blocks};
use crate::engine::domain::Domain;
use crate::exact::square::Cell;
use crate::generators::Frame;

/// How often a domain is halved although its blocker only touches. Halving never settles a tie, but it may find a plain
/// witness beside one, which spares the exact stage.
const MOST_HALVINGS_AT_TIES: u8 = 2;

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
        match patch.halves(frame.lengths()) {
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
