//! The parameter squares of two chains: one for each pair of their segments.

use fearless_simd::prelude::*;
use seg_index::Part;
use seg_index::chains::{ChainIndex, WIDTH};

use super::REMEMBERED;
use crate::engine::certify::{Blocker, hidden_squares};
use crate::engine::obstacles::{Obstacles, Recent};
use crate::kernel::{Outline, dispatch, least, only};

#[derive(Default)]
pub(super) struct Squares {
    chains: [u32; 2],
    /// For each square that is left, the bit 8 · first + second of its segments' positions.
    open: u64,
    /// How many blockers had been met when they last had their turn.
    seen: usize,
}

impl Squares {
    pub(super) fn new(index: &ChainIndex<'_>, chains: [u32; 2]) -> Self {
        let [rows, columns] = chains.map(|own| index.chain(own).segment_count());
        let open = (0..rows).fold(0, |open, _| open << WIDTH | ((1 << columns) - 1));
        Self { chains, open, seen: 0 }
    }

    /// Drops the squares that have no bit.
    pub(super) fn keep(&mut self, bits: u64) {
        self.open &= bits;
    }

    pub(super) fn is_empty(&self) -> bool {
        self.open == 0
    }

    /// Drops the squares that new blockers hide, and takes the one whose segments are nearest.
    #[inline]
    pub(super) fn next(
        &mut self,
        obstacles: &Obstacles<'_>,
        blockers: &Recent<Blocker, REMEMBERED>,
    ) -> Option<[Part; 2]> {
        if self.open.count_ones() > 1 {
            let new = blockers.since(std::mem::replace(&mut self.seen, blockers.promotions()));
            let first =
                dispatch!(obstacles.scene.level, simd => self.nearest_open(simd, obstacles, new));
            return first.map(|bit| self.take(&obstacles.scene.index, bit));
        }
        (self.open != 0)
            .then(|| self.take(&obstacles.scene.index, self.open.trailing_zeros() as usize))
    }

    #[inline]
    fn take(&mut self, index: &ChainIndex<'_>, bit: usize) -> [Part; 2] {
        self.open &= !(1 << bit);
        let [first, second] = self.chains.map(|own| index.chain(own));
        [index.chain_part(first, bit / WIDTH), index.chain_part(second, bit % WIDTH)]
    }

    #[inline(always)]
    fn nearest_open<S: Simd>(
        &mut self,
        simd: S,
        obstacles: &Obstacles<'_>,
        new: &[Blocker],
    ) -> Option<usize> {
        let index = &obstacles.scene.index;
        let paths =
            [index.path(index.chain(self.chains[0])), index.path(index.chain(self.chains[1]))];
        let origin = paths[0].vertex(0);
        let outlines = [Outline::new(simd, paths[0], origin), Outline::new(simd, paths[1], origin)];
        for blocker in new {
            self.open &= !hidden_squares(obstacles, origin, &outlines, blocker, self.open);
            if self.open == 0 {
                return None;
            }
        }
        let ([first, second], mut best) = (&outlines, (f64::INFINITY, 0));
        for row in 0..first.count {
            let [start, end] = first.segment(row);
            let gaps = (second.starts + second.ends - (start + end).spread(simd)).square();
            let (gap, column) = least(only(self.open >> (WIDTH * row) & 0xff, gaps, f64::INFINITY));
            if gap < best.0 {
                best = (gap, WIDTH * row + column);
            }
        }
        Some(best.1)
    }
}
