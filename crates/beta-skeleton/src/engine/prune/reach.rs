//! The sites within some distance of one, which is all the pruning that contacts need.

use fearless_simd::prelude::*;
use seg_index::chains::{ChainIndex, Entry, Path};
use smallvec::SmallVec;

use crate::engine::closest::may_be_within;
use crate::engine::kernel::{Boxes, Vec2, bounds, children_but, local, set_bits};

/// Adds chains to a list, among which is every one within `reach` of a path, but for those of its own
/// site. Gives up, with `false`, if that takes more steps than are left.
#[inline(always)]
pub(super) fn chains_within<S: Simd>(
    simd: S,
    index: &ChainIndex<'_>,
    (site, path): (u32, Path<'_>),
    reach: f64,
    steps: &mut usize,
    found: &mut Vec<u32>,
) -> bool {
    let origin = path.bounds().min();
    let own = [Vec2::ZERO, local(path.bounds().max(), origin)];
    let limit = reach + bounds::distance(own[1].size() + reach);
    let mut waiting: SmallVec<[Entry; 32]> = index.root().into_iter().collect();
    while let Some(entry) = waiting.pop() {
        if *steps == 0 {
            return false;
        }
        *steps -= 1;
        let branch = match entry {
            Entry::Branch(branch) => index.branch(branch),
            Entry::Chain(chain) => {
                found.push(chain);
                continue;
            }
        };
        if let Some(hull) = index.hull(branch)
            && !may_be_within(simd, path, hull, reach)
        {
            continue;
        }
        let gaps = Boxes::new(simd, branch, origin).gaps(own);
        for lane in set_bits(
            gaps.simd_le(limit * limit).to_bitmask() & children_but(simd, branch, [site; 2]),
        ) {
            waiting.push(branch.child(lane));
        }
    }
    true
}
