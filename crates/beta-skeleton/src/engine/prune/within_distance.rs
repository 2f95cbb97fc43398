//! The sites within some distance of one site, which is all the pruning that contacts need.
//!
//! The search goes down the index once, and skips an entry that either of two tests proves to be too far away:
//!
//! 1. The entry's box against the box of the whole source, eight entries at a time.
//! 2. The entry's hull, or for a source of many chains its box too, against each chain of the source that is near.

use fearless_simd::prelude::*;
use rustc_hash::FxHashSet;
use seg_index::chains::{ChainIndex, Entry, Path};
use seg_predicates::{Rect, error_bound};
use smallvec::SmallVec;

use crate::closest::gap_to_ring;
use crate::kernel::{Boxes, Vec2, bounds, children_of_other_sites, local, set_bits};

/// What a branch gives as the site of a child that has several sites.
const SEVERAL_SITES: u32 = u32::MAX;

/// A search for what is within a distance of some chains of one site.
#[derive(Clone, Copy)]
pub(crate) struct WithinDistance<'a> {
    pub(crate) index: &'a ChainIndex<'a>,
    pub(crate) site: u32,
    /// A chain of the site, or the site's whole tree.
    pub(crate) source: Entry,
    pub(crate) distance: f64,
}

impl WithinDistance<'_> {
    /// Lists a chain of each other site that may be within the distance. A source of one chain may list a site several
    /// times. The search gives up, with `false`, if it would take more than `steps` steps.
    ///
    /// It looks at each entry of the index at most once, however large the source is.
    #[inline(always)]
    pub(crate) fn list<S: Simd>(self, simd: S, mut steps: usize, found: &mut Vec<u32>) -> bool {
        let index = self.index;
        let source_box = index.bounds(self.source);
        let origin = source_box.min();
        let corners = [Vec2::ZERO, local(source_box.max(), origin)];
        // The origin is a corner of the source's box, so no point within the distance has a larger coordinate.
        let size = corners[1].size() + self.distance;
        let limit = self.distance + error_bound!("boxes within a distance", bounds::distance(size));
        let only_path = match self.source {
            Entry::Chain(chain) => Some(index.path(index.chain(chain))),
            Entry::Branch(_) => None,
        };

        // The sites that are listed, and whose other chains would add nothing.
        let mut listed = FxHashSet::default();
        // Each entry waits with the site that all of it belongs to.
        let mut waiting: SmallVec<[(Entry, u32); 32]> = SmallVec::new();
        if let Some(root) = index.root() {
            waiting.push((root, SEVERAL_SITES));
        }
        while let Some((entry, site)) = waiting.pop() {
            if steps == 0 {
                return false;
            }
            steps -= 1;
            let is_listed = !listed.is_empty() && listed.contains(&site);
            if is_listed || !self.may_be_near(simd, only_path, entry) {
                continue;
            }
            match entry {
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
                    let others = children_of_other_sites(simd, branch, [self.site; 2]);
                    for lane in set_bits(near & others) {
                        waiting.push((branch.child(lane), branch.sites()[lane]));
                    }
                }
            }
        }
        true
    }

    /// False only if an entry is beyond the distance. `only_path` is the source's path, if the source is one chain.
    #[inline(always)]
    fn may_be_near<S: Simd>(self, simd: S, only_path: Option<Path<'_>>, entry: Entry) -> bool {
        let hull = match entry {
            Entry::Branch(branch) => self.index.hull(self.index.branch(branch)),
            Entry::Chain(_) => None,
        };
        match (only_path, hull) {
            (Some(path), Some(hull)) => gap_to_ring(simd, path, hull) <= self.distance,
            (Some(_), None) => true,
            (None, _) => self.has_chain_near(simd, self.index.bounds(entry), hull),
        }
    }

    /// False only if no chain of the source is within the distance of a box, or of a hull in that box.
    #[inline(always)]
    fn has_chain_near<S: Simd>(self, simd: S, bounds: Rect, hull: Option<Path<'_>>) -> bool {
        // No test needs this margin: the factor covers the rounding of the square, but `is_beyond` allows 16u where its
        // own roundings need 6u.
        let limit = self.distance * self.distance * (1.0 + 2.0 * f64::EPSILON);
        let is_near = |_, part: Rect| !part.is_beyond(bounds, limit);
        for chain in self.index.chains_nearest_first(Some(self.source), bounds, is_near) {
            let Some(hull) = hull else { return true };
            let path = self.index.path(self.index.chain(chain));
            if gap_to_ring(simd, path, hull) <= self.distance {
                return true;
            }
        }
        false
    }
}
