//! The segments that have lately blocked a long lune, kept so that one instruction tests eight of them.
//!
//! The same few are met again and again as the lune turns, and a query that tries them first seldom needs the index.

use seg_index::chains::WIDTH;
use seg_predicates::Segment;

/// How many segments are kept. Twice as many spare no more queries.
const CAPACITY: usize = 2 * WIDTH;

/// Where a segment is in the index.
#[derive(Clone, Copy, Default, PartialEq)]
pub(crate) struct Address {
    pub(crate) chain: u32,
    /// The segment's position in its chain.
    pub(crate) position: u8,
}

/// Eight segments.
#[derive(Clone, Copy, Default)]
pub(super) struct Block {
    /// The x and the y of their starts, and then of their ends.
    pub(super) ends: [[[f64; WIDTH]; 2]; 2],
    pub(super) addresses: [Address; WIDTH],
    /// A bit for each lane that has a segment.
    pub(super) lanes: u64,
}

/// The last few different segments that were added. A new one takes the place of the oldest.
#[derive(Default)]
pub(crate) struct MetSegments {
    blocks: [Block; CAPACITY / WIDTH],
    added: usize,
}

impl MetSegments {
    #[inline]
    pub(crate) fn clear(&mut self) {
        self.added = 0;
        for block in &mut self.blocks {
            block.lanes = 0;
        }
    }

    pub(crate) fn add(&mut self, address: Address, segment: Segment) {
        for block in self.blocks() {
            if block.addresses[..block.lanes.count_ones() as usize].contains(&address) {
                return;
            }
        }
        let (block, lane) = (&mut self.blocks[self.added % CAPACITY / WIDTH], self.added % WIDTH);
        for ([xs, ys], end) in block.ends.iter_mut().zip(segment.ends()) {
            (xs[lane], ys[lane]) = (end.x(), end.y());
        }
        block.addresses[lane] = address;
        block.lanes |= 1 << lane;
        self.added += 1;
    }

    /// The blocks that have any segment.
    #[inline(always)]
    pub(super) fn blocks(&self) -> &[Block] {
        &self.blocks[..self.added.min(CAPACITY).div_ceil(WIDTH)]
    }
}
