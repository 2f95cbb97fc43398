//! The sites within some distance of one, which is all the pruning that contacts need.

use fearless_simd::prelude::*;
use rustc_hash::FxHashSet;
use seg_index::chains::{ChainIndex, Entry, Path};
use seg_predicates::Rect;
use smallvec::SmallVec;

use crate::closest::gap_to_ring;
use crate::kernel::{Boxes, Vec2, bounds, children_but, local, set_bits};

/// A search for what is within a distance of some chains of one site.
#[derive(Clone, Copy)]
pub(super) struct Reach<'a> {
    pub(super) index: &'a ChainIndex<'a>,
    pub(super) site: u32,
    /// A chain of the site, or its whole tree.
    pub(super) source: Entry,
    pub(super) distance: f64,
}

impl Reach<'_> {
    /// Lists a chain of each other site that may be within the distance. A small source may list a site several times.
    /// Gives up, with `false`, if that takes more steps than are left.
    ///
    /// It looks at each entry of the index at most once, however large the source is.
    #[inline(always)]
    pub(super) fn list<S: Simd>(self, simd: S, steps: &mut usize, found: &mut Vec<u32>) -> bool {
        let (index, around) = (self.index, self.index.bounds(self.source));
        let origin = around.min();
        let corners = [Vec2::ZERO, local(around.max(), origin)];
        let limit = self.distance + bounds::distance(corners[1].size() + self.distance);
        let only_path = match self.source {
            Entry::Chain(chain) => Some(index.path(index.chain(chain))),
            Entry::Branch(_) => None,
        };
        // The sites that are listed, and whose other chains would add nothing.
        let mut listed = FxHashSet::default();
        let mut waiting: SmallVec<[(Entry, u32); 32]> = SmallVec::new();
        waiting.extend(index.root().map(|root| (root, u32::MAX)));
        while let Some((entry, site)) = waiting.pop() {
            if *steps == 0 {
                return false;
            }
            *steps -= 1;
            if !listed.is_empty() && listed.contains(&site) {
                continue;
            }
            let hull = match entry {
                Entry::Branch(branch) => index.hull(index.branch(branch)),
                Entry::Chain(_) => None,
            };
            let is_near = match (only_path, hull) {
                (Some(path), Some(hull)) => gap_to_ring(simd, path, hull) <= self.distance,
                (Some(_), None) => true,
                (None, _) => self.has_chain_near(simd, index.bounds(entry), hull),
            };
            match entry {
                _ if !is_near => {}
                Entry::Chain(chain) => {
                    found.push(chain);
                    if only_path.is_none() || index.chain(chain).first_segment() > 0 {
                        listed.insert(index.chain(chain).site());
                    }
                }
                Entry::Branch(position) => {
                    let branch = index.branch(position);
                    let gaps = Boxes::new(simd, branch, origin).gaps(corners);
                    let near = gaps.simd_le(limit * limit).to_bitmask();
                    for lane in set_bits(near & children_but(simd, branch, [self.site; 2])) {
                        waiting.push((branch.child(lane), branch.sites()[lane]));
                    }
                }
            }
        }
        true
    }

    /// False only if no chain of the source is within the distance of a box, or of a hull in it.
    #[inline(always)]
    fn has_chain_near<S: Simd>(self, simd: S, bounds: Rect, hull: Option<Path<'_>>) -> bool {
        // The square of the distance is rounded by less than this factor.
        let limit = self.distance * self.distance * (1.0 + 2.0 * f64::EPSILON);
        let is_near = |_, part: Rect| !part.is_beyond(bounds, limit);
        for chain in self.index.chains_nearest_first(Some(self.source), bounds, is_near) {
            let path = self.index.path(self.index.chain(chain));
            match hull {
                Some(hull) if gap_to_ring(simd, path, hull) > self.distance => {}
                _ => return true,
            }
        }
        false
    }
}
