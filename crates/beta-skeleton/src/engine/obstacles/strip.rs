//! What blocks the strip, β = ∞, beyond the longest lune. Few generators get this far.

use seg_index::chains::Entry;
use seg_predicates::number::Approx;
use seg_predicates::{Anchored, Neighbourhood, Point, Rect};

use super::{Hit, Obstacles};
use crate::blocking::{Obstacle, may_meet};

impl Obstacles<'_> {
    /// Any segment in the strip. It counts as a tie, since the lune's cuts get nothing from it. `blocks`
    /// gives the exact answer where the filter cannot.
    #[cold]
    pub(super) fn in_strip(
        &self,
        generators: [Anchored<Approx>; 2],
        blocks: impl Fn(Obstacle) -> bool,
    ) -> Option<Hit> {
        let (index, rule) = (&self.scene.index, self.whole_rule);
        let first = Rect::around(generators[0].seen_from(Point::ORIGIN));
        let filter = Neighbourhood::new(rule, rule.approx_root(), generators);
        let mut waiting = Vec::from_iter(index.root());
        while let Some(entry) = waiting.pop() {
            match entry {
                Entry::Branch(position) => {
                    let branch = index.branch(position);
                    let may_block = |&own: &usize| {
                        self.is_third(branch.sites()[own])
                            && may_meet(&filter, first, branch.child_bounds(own))
                    };
                    waiting.extend(
                        (0..branch.child_count()).filter(may_block).map(|own| branch.child(own)),
                    );
                }
                Entry::Chain(chain) => {
                    let own = index.chain(chain);
                    for part in
                        (0..own.segment_count()).map(|position| index.chain_part(own, position))
                    {
                        let obstacle = Obstacle::Segment(part);
                        if self.is_third(part.site)
                            && filter.meets(part.segment).unwrap_or_else(|| blocks(obstacle))
                        {
                            return Some(Hit {
                                obstacle,
                                chain,
                                at: 0.0,
                                polygon: None,
                                is_tie: true,
                            });
                        }
                    }
                }
            }
        }
        None
    }
}
