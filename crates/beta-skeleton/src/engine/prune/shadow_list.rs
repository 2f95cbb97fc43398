//! The shadows that a walk has cast so far, and what they hide.
//!
//! A lens casts dozens, of which few come near any one place. So eight at a time are first asked whether they
//! do. That needs no error bound, since a shadow that is passed over only hides less.

use fearless_simd::prelude::*;
use seg_index::chains::{Branch, WIDTH};

use crate::engine::shadow::{HalfPlane, Shadow};
use crate::kernel::{Boxes, Lanes, Outline, Real, Vec2, bounds, only, set_bits};

/// Up to this many shadows are simply tried in turn.
const FEW: usize = 6;

/// The normal and the offset of one half-plane of each of eight shadows.
type Planes = ([[f64; WIDTH]; 2], [f64; WIDTH]);

#[derive(Default)]
pub(super) struct ShadowList {
    shadows: Vec<Shadow>,
    /// The same, eight at a time. Spare lanes hold earlier ones.
    blocks: Vec<[Planes; 3]>,
}

impl ShadowList {
    #[inline(always)]
    pub(super) fn len(&self) -> usize {
        self.shadows.len()
    }

    pub(super) fn clear(&mut self) {
        self.shadows.clear();
    }

    #[inline(always)]
    pub(super) fn push(&mut self, shadow: &Shadow) {
        let (block, lane) = (self.len() / WIDTH, self.len() % WIDTH);
        if block == self.blocks.len() {
            self.blocks.push(Default::default());
        }
        for ((normals, offsets), own) in self.blocks[block].iter_mut().zip(shadow.planes()) {
            (normals[0][lane], normals[1][lane], offsets[lane]) =
                (own.normal.x, own.normal.y, own.offset);
        }
        self.shadows.push(*shadow);
    }

    /// Whether one shadow is proved to hide a path's hull.
    #[inline(always)]
    pub(super) fn hides<S: Simd>(&self, path: &Outline<S>) -> bool {
        let (simd, size) = (path.starts.x.simd, path.size());
        for block in 0..self.len().div_ceil(WIDTH) {
            let mut bits = self.lanes(block, 0);
            if self.len() > FEW {
                bits &= self.meeting(simd, block, path.starts.lane(0), Vec2::ZERO);
            }
            for lane in set_bits(bits) {
                if self.shadows[WIDTH * block + lane].holds(path.starts, size).all_true() {
                    return true;
                }
            }
        }
        false
    }

    /// The bits of some children, less those that one shadow, from the `first` on, is proved to hide.
    #[inline(always)]
    pub(super) fn unhidden<S: Simd>(
        &self,
        boxes: &Boxes<S>,
        parent: &Branch,
        mut left: u64,
        first: usize,
    ) -> u64 {
        let [starts, ends] = boxes.0;
        let error = bounds::shadow(starts.size().larger(ends.size()));
        let are_segments = left & !u64::from(parent.segments()) == 0;
        if self.len() - first <= FEW {
            for shadow in &self.shadows[first..] {
                left &= !highest(shadow, boxes, are_segments).simd_lt(-error).to_bitmask();
            }
            return left;
        }
        // A shadow that hides a child holds its middle.
        let [low, high] = around((starts + ends) * 0.5, left);
        let (centre, reach) = ((low + high) * 0.5, (high - low) * 0.5);
        for block in first / WIDTH..self.len().div_ceil(WIDTH) {
            for lane in
                set_bits(self.lanes(block, first) & self.meeting(error.simd, block, centre, reach))
            {
                let shadow = &self.shadows[WIDTH * block + lane];
                left &= !highest(shadow, boxes, are_segments).simd_lt(-error).to_bitmask();
            }
            if left == 0 {
                break;
            }
        }
        left
    }

    /// A bit for each lane of a block that has a shadow, from the `first` on.
    #[inline(always)]
    fn lanes(&self, block: usize, first: usize) -> u64 {
        let below = |count: usize| (1 << count.saturating_sub(WIDTH * block).min(WIDTH)) - 1;
        below(self.len()) & !below(first)
    }

    /// A bit for each shadow of a block that may meet the box which reaches so far from a centre.
    #[inline(always)]
    fn meeting<S: Simd>(&self, simd: S, block: usize, centre: Vec2, reach: Vec2) -> u64 {
        let mut highest = Lanes::splat(simd, f64::NEG_INFINITY);
        for (normals, offsets) in &self.blocks[block] {
            let normals = Vec2::load(simd, normals);
            let spread = normals.x.abs() * reach.x + normals.y.abs() * reach.y;
            let lowest = normals.dot(centre.spread(simd)) - spread;
            highest = highest.larger(lowest - Lanes::load_array_ref(simd, offsets));
        }
        highest.simd_lt(0.0).to_bitmask()
    }
}

/// For each box or segment, the most by which it is outside one of a shadow's half-planes.
#[inline(always)]
fn highest<S: Simd>(
    shadow: &Shadow,
    Boxes([starts, ends]): &Boxes<S>,
    are_segments: bool,
) -> Lanes<S> {
    let mut highest = starts.x.like(f64::NEG_INFINITY);
    for &HalfPlane { normal, offset } in shadow.planes() {
        let (a, b) = (starts.x * normal.x, ends.x * normal.x);
        let (c, d) = (starts.y * normal.y, ends.y * normal.y);
        let height = if are_segments { (a + c).larger(b + d) } else { a.larger(b) + c.larger(d) };
        highest = highest.larger(height - offset);
    }
    highest
}

/// The corners of the box around the points that have a bit.
#[inline(always)]
fn around<S: Simd>(Vec2 { x, y }: Vec2<Lanes<S>>, bits: u64) -> [Vec2; 2] {
    let (above, below) = (f64::INFINITY, f64::NEG_INFINITY);
    [
        Vec2::new(only(bits, x, above).reduce_min(), only(bits, y, above).reduce_min()),
        Vec2::new(only(bits, x, below).reduce_max(), only(bits, y, below).reduce_max()),
    ]
}
