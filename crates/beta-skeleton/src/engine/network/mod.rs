//! The candidates of streets: sites of one segment each, which meet others at their ends. It serves for β ≥ 1.
//!
//! A [walk](super::prune) from one site at a time casts a shadow, waits for it, and only then knows where to look next.
//! A network has many short sites, so here the eight chains of a leaf go through the index together, as a *packet*, one
//! in each lane. Ray tracers do likewise (Wald and others, *Interactive rendering with coherent ray tracing*, 2001).
//!
//! # Terms
//!
//! - A *lone segment* is a site that is one segment. A *source* is a lone segment whose candidates are wanted.
//! - A source's [*frame*](frames) has the source on its x-axis, from (−l, 0) to (l, 0).
//! - A *view* is a candidate of a source, and a range of that candidate's parameter outside which it is hidden.
//!
//! # Steps
//!
//! 1. Find the segments that share an end with each source. They narrow what it can see to little more than the slab at
//!    right angles to it ([`junctions`]).
//! 2. Visit the leaves nearest first. Each segment there may bring in the far sides of each source's [`region`], outside
//!    which all is hidden. Stop when no region meets a leaf that is left ([`packet`]).
//! 3. For each source, take the segments that meet its region, and clip them by a few shadows ([`views`]).
//!
//! Two sources are joined only if each has a view of the other, and the two ranges then make a box of their parameter
//! square that holds every witness. The [search](mod@super::search) starts from that box.
//!
//! # Why that is right
//!
//! Only points that a third site blocks, for the Gabriel disc and with room to spare, are left out of a view. A segment
//! never counts against itself. All this is in single precision, with the error bounds that [`frames`] derives.
//!
//! A source gets no views if it would need too many leaves, or may see a site that is no lone segment. It then has a
//! walk of its own. So the work for a packet is bounded by a constant, apart from the height of the index.

mod frames;
mod junctions;
mod packet;
mod region;
#[cfg(test)]
mod tests;
mod views;

use std::ops::Range;

use rayon::prelude::*;
use seg_index::chains::{Branch, Entry, WIDTH};

use super::CHAINS_IN_SHARE;
use crate::kernel::{Discs, dispatch};
use crate::run::task::Task;
use packet::{MOST_VIEWS, Packet, Run};
pub(super) use views::View;

/// The extents of a scene for which single precision neither overflows, nor has error bounds that hide nothing.
const EXTENTS: Range<f64> = 1.0 / (1u64 << 20) as f64..(1u64 << 40) as f64;

/// A scene that may have networks.
pub(super) struct Network<'a> {
    task: &'a Task<'a>,
    root: &'a Branch,
    /// For each leaf of the index, whether all its chains are lone segments.
    are_lone: Vec<bool>,
}

impl<'a> Network<'a> {
    /// Gives `None` unless the task's rule and scene suit packets.
    pub(super) fn new(task: &'a Task<'a>) -> Option<Self> {
        let index = &task.scene.index;
        let Entry::Branch(root) = index.root()? else { return None };
        let root = index.branch(root);
        let suits = Discs::new(task.rule).holds_gabriel_disc()
            && !task.needs_no_witnesses()
            && !root.is_leaf()
            && EXTENTS.contains(&root.bounds().size().max());
        if !suits {
            return None;
        }
        // A site's only chain has no branch above it in the site's own tree.
        let is_lone = |position: u32| {
            let chain = index.chain(position);
            chain.segment_count() == 1
                && index.root_above(position) == Entry::Chain(position)
                && index.polygon(chain).is_none()
        };
        let count = index.chains().len() as u32;
        let leaves = (0..count).step_by(WIDTH).map(|first| first..count.min(first + WIDTH as u32));
        let are_lone = Vec::from_iter(leaves.map(|mut chains| chains.all(is_lone)));
        are_lone.contains(&true).then_some(Self { task, root, are_lone })
    }

    /// Finds the views of the sources in some shares, which follow each other.
    pub(super) fn views(&self, shares: &[Range<u32>]) -> Views {
        Views {
            first_chain: shares.first().map_or(0, |chains| chains.start),
            shares: shares
                .par_iter()
                .with_max_len(1)
                .map(|chains| self.views_of_share(chains))
                .collect(),
        }
    }

    fn views_of_share(&self, chains: &Range<u32>) -> ViewsOfShare {
        let Task { scene, monitor, .. } = self.task;
        let mut share = ViewsOfShare::default();
        if !monitor.advance(0, 0) {
            return share;
        }
        let mut packet = Packet::new(&scene.index, self.root, &self.are_lone);
        for first in chains.clone().step_by(WIDTH) {
            let leaf = first / WIDTH as u32;
            if self.are_lone[leaf as usize]
                && let Some(runs) =
                    dispatch!(scene.level, simd => packet.find_views(simd, leaf, &mut share.views))
            {
                share.runs.resize((first - chains.start) as usize, None);
                share.runs.extend(runs);
            }
        }
        share.views.shrink_to_fit();
        share
    }
}

/// The views of the sources in a group of shares.
#[derive(Default)]
pub(super) struct Views {
    first_chain: u32,
    shares: Vec<ViewsOfShare>,
}

#[derive(Default)]
struct ViewsOfShare {
    views: Vec<View>,
    /// For each chain up to the last that has views, its run of them.
    runs: Vec<Option<Run>>,
}

const _: () = assert!(CHAINS_IN_SHARE as usize * MOST_VIEWS <= u16::MAX as usize);

impl Views {
    /// The views of a chain, if it is a source of the group that has them. Any other site is hidden from it.
    #[inline]
    pub(super) fn of(&self, chain: u32) -> Option<&[View]> {
        let position = chain.checked_sub(self.first_chain)?;
        let share = self.shares.get((position / CHAINS_IN_SHARE) as usize)?;
        let Run { start, end } = (*share.runs.get((position % CHAINS_IN_SHARE) as usize)?)?;
        Some(&share.views[start.into()..end.into()])
    }
}
