//! The middle level of the search: the parameter squares of two chains, one for each pair of their segments.
//!
//! A chain has fewer than eight segments, so the squares that are left fit in the bits of one word. Row i is the first
//! chain's segment i, column j is the second chain's segment j, and their square is the bit 8i + j.
//!
//! The square whose segments are nearest is searched first, since it is the likeliest to have a witness. The blockers
//! that its search finds are then tried on all the other squares at once. A square is dropped only if
//! [`hidden_squares`] or a corridor proves it blocked.

use fearless_simd::prelude::*;
use seg_index::Part;
use seg_index::chains::{ChainIndex, WIDTH};

use super::KEPT_BLOCKERS;
use crate::engine::certify::{Blocker, hidden_squares};
use crate::engine::obstacles::{Obstacles, Recent};
use crate::kernel::{Outline, dispatch, least, only};

/// The bits of the first row.
const ROW: u64 = (1 << WIDTH) - 1;

/// The squares of two chains that are still to be searched.
#[derive(Default)]
pub(super) struct Squares {
    chains: [u32; 2],
    /// A bit for each square that is left.
    remaining: u64,
    /// The blockers' count of [promotions](Recent::promotions) when they were last tried on these squares.
    promotions_seen: usize,
}

impl Squares {
    /// All the squares of two chains.
    pub(super) fn new(index: &ChainIndex<'_>, chains: [u32; 2]) -> Self {
        let [rows, columns] = chains.map(|chain| index.chain(chain).segment_count());
        let mut remaining = 0;
        for row in 0..rows {
            remaining |= ((1 << columns) - 1) << (WIDTH * row);
        }
        Self { chains, remaining, promotions_seen: 0 }
    }

    /// Drops the squares whose bits are not set in `squares`.
    pub(super) fn keep_only(&mut self, squares: u64) {
        self.remaining &= squares;
    }

    pub(super) fn is_empty(&self) -> bool {
        self.remaining == 0
    }

    /// Drops the squares that new blockers hide. Then removes the nearest of the rest, and gives its two segments.
    #[inline]
    pub(super) fn next(
        &mut self,
        obstacles: &Obstacles<'_>,
        blockers: &Recent<Blocker, KEPT_BLOCKERS>,
    ) -> Option<[Part; 2]> {
        let bit = match self.remaining.count_ones() {
            0 => return None,
            // The blockers will cut the last square's domain anyway.
            1 => self.remaining.trailing_zeros() as usize,
            _ => {
                let new_blockers = blockers.since(self.promotions_seen);
                self.promotions_seen = blockers.promotions();
                dispatch!(obstacles.scene.level, simd => self.nearest_unhidden(simd, obstacles, new_blockers))?
            }
        };
        self.remaining &= !(1 << bit);
        let index = &obstacles.scene.index;
        let [first, second] = self.chains.map(|chain| index.chain(chain));
        Some([index.chain_part(first, bit / WIDTH), index.chain_part(second, bit % WIDTH)])
    }

    /// Drops the squares that some blockers hide, and gives the position of the nearest square that is left.
    #[inline(always)]
    fn nearest_unhidden<S: Simd>(
        &mut self,
        simd: S,
        obstacles: &Obstacles<'_>,
        blockers: &[Blocker],
    ) -> Option<usize> {
        let index = &obstacles.scene.index;
        let first = index.path(index.chain(self.chains[0]));
        let second = index.path(index.chain(self.chains[1]));
        let origin = first.vertex(0);
        let outlines = [Outline::new(simd, first, origin), Outline::new(simd, second, origin)];
        for blocker in blockers {
            self.remaining &=
                !hidden_squares(obstacles, origin, &outlines, blocker, self.remaining);
            if self.is_empty() {
                return None;
            }
        }
        Some(self.nearest(simd, &outlines))
    }

    /// The position of the remaining square whose two segments have the nearest midpoints.
    #[inline(always)]
    fn nearest<S: Simd>(&self, simd: S, [first, second]: &[Outline<S>; 2]) -> usize {
        let mut least_gap = f64::INFINITY;
        let mut nearest = 0;
        for row in 0..first.count {
            let [start, end] = first.segment(row);
            // Four times the squared distances of the midpoints.
            let gaps = (second.starts + second.ends - (start + end).spread(simd)).square();
            let columns = self.remaining >> (WIDTH * row) & ROW;
            let (gap, column) = least(only(columns, gaps, f64::INFINITY));
            if gap < least_gap {
                least_gap = gap;
                nearest = WIDTH * row + column;
            }
        }
        nearest
    }
}
