//! The middle level of the search: the parameter squares of two chains, one for each pair of their segments.
//!
//! The *square* of two segments has a point for each pair of generators on them. A *chain* is a short path of one site.
//! A chain has fewer than eight segments, so the squares that are left fit in the bits of one word. Row i is the first
//! chain's segment i, column j is the second chain's segment j, and their square is the bit 8i + j.
//!
//! The square whose segments are nearest is searched first, since it is the likeliest to have a witness. The blockers
//! that its search finds are then tried on all the other squares at once. A square is dropped only if
//! [`hidden_squares`], a corridor or the [`Remnants`] of its chains prove it blocked.

use fearless_simd::prelude::*;
use seg_index::Part;
use seg_index::chains::{ChainIndex, WIDTH};

use super::KEPT_BLOCKERS;
use crate::engine::certify::{Blocker, Remnants, hidden_squares};
use crate::engine::obstacles::{Obstacles, Recent};
use crate::kernel::{Outline, dispatch, least, only, set_bits};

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
    /// If the chains have been cut down to remnants, the range of the parameter that is left of each segment of each.
    ranges: Option<Box<[[[f64; 2]; WIDTH]; 2]>>,
}

impl Squares {
    /// All the squares of two chains.
    pub(super) fn new(index: &ChainIndex<'_>, chains: [u32; 2]) -> Self {
        let [rows, columns] = chains.map(|chain| index.chain(chain).segment_count());
        let mut remaining = 0;
        for row in 0..rows {
            remaining |= ((1 << columns) - 1) << (WIDTH * row);
        }
        Self { chains, remaining, promotions_seen: 0, ranges: None }
    }

    /// Starts anew with the squares of those segments of two chains that have a piece in their remnants.
    pub(super) fn set_to_remnants(&mut self, chains: [u32; 2], remnants: &Remnants) {
        let ranges = self.ranges.get_or_insert_default();
        let mut segment_bits = [0; 2];
        for side in 0..2 {
            for piece in remnants.sides[side].pieces() {
                // The pieces are in order, so a segment's range starts with its first piece and ends with its last.
                let range = &mut ranges[side][piece.segment];
                let is_first = segment_bits[side] >> piece.segment & 1 == 0;
                *range = [if is_first { piece.range[0] } else { range[0] }, piece.range[1]];
                segment_bits[side] |= 1 << piece.segment;
            }
        }
        self.chains = chains;
        self.promotions_seen = 0;
        self.remaining = 0;
        for row in set_bits(segment_bits[0]) {
            self.remaining |= segment_bits[1] << (WIDTH * row);
        }
    }

    /// The ranges of t1 and t2 that are left of a square, if its chains have been cut down to remnants.
    #[inline]
    pub(super) fn ranges(&self, index: &ChainIndex<'_>, parts: [Part; 2]) -> Option<[[f64; 2]; 2]> {
        let [rows, columns] = self.ranges.as_deref()?;
        let [row, column] = self.row_and_column(index, parts);
        Some([rows[row], columns[column]])
    }

    /// Removes the square of two segments.
    pub(super) fn remove(&mut self, index: &ChainIndex<'_>, parts: [Part; 2]) {
        let [row, column] = self.row_and_column(index, parts);
        self.remaining &= !(1 << (WIDTH * row + column));
    }

    fn row_and_column(&self, index: &ChainIndex<'_>, parts: [Part; 2]) -> [usize; 2] {
        [0, 1].map(|side| {
            (parts[side].index - index.chain(self.chains[side]).first_segment()) as usize
        })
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
