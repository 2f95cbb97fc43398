//! The shadows that a walk has cast so far, and what they hide.
//!
//! A shadow is convex, so it hides a path's hull or a box if it holds all the corners.
//!
//! A lens casts dozens of shadows, of which few come near any one place. So the shadows are first asked, eight at a
//! time, whether they come near. That needs no error bound, since passing over a shadow only hides less.

use fearless_simd::prelude::*;
use seg_index::chains::{Branch, WIDTH};
use seg_predicates::error_bound;

use crate::engine::shadow::{HalfPlane, Shadow};
use crate::kernel::{Boxes, Lanes, Outline, Real, Vec2, bounds, only, set_bits};

/// Up to this many shadows are simply tried in turn, since asking which come near would save too little.
const FEW_SHADOWS: usize = 12;

/// One half-plane of each of eight shadows.
#[derive(Default)]
struct HalfPlanes {
    /// The x and the y of the normals.
    normals: [[f64; WIDTH]; 2],
    offsets: [f64; WIDTH],
}

#[derive(Default)]
pub(super) struct ShadowList {
    shadows: Vec<Shadow>,
    /// The shadows again, in blocks of eight. Spare lanes hold whatever an earlier walk left there.
    blocks: Vec<[HalfPlanes; 3]>,
}

impl ShadowList {
    #[inline(always)]
    pub(super) fn len(&self) -> usize {
        self.shadows.len()
    }

    #[inline(always)]
    pub(super) fn all(&self) -> &[Shadow] {
        &self.shadows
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
        for (planes, plane) in self.blocks[block].iter_mut().zip(shadow.planes()) {
            planes.normals[0][lane] = plane.normal.x;
            planes.normals[1][lane] = plane.normal.y;
            planes.offsets[lane] = plane.offset;
        }
        self.shadows.push(*shadow);
    }

    /// Whether a single shadow is proved to hide a path's hull.
    #[inline(always)]
    pub(super) fn hides<S: Simd>(&self, path: &Outline<S>) -> bool {
        let (simd, size) = (path.starts.x.simd, path.size());
        for block in 0..self.len().div_ceil(WIDTH) {
            let mut bits = self.lanes(block, 0);
            if self.len() > FEW_SHADOWS {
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

    /// Takes a bit for each of some children of a branch, and clears the bit of each child that a single shadow is
    /// proved to hide. The shadows before the position `first` are not tried.
    #[inline(always)]
    pub(super) fn unhidden<S: Simd>(
        &self,
        boxes: &Boxes<S>,
        parent: &Branch,
        mut children: u64,
        first: usize,
    ) -> u64 {
        let Boxes([starts, ends]) = *boxes;
        // The offsets already allow for the shadows' coordinates, and this allows for those of each child's corners.
        let sizes = starts.size().larger(ends.size());
        let error = error_bound!("shadow: children that it hides", bounds::shadow(sizes));
        let are_segments = children & !u64::from(parent.segments()) == 0;
        if self.len() - first <= FEW_SHADOWS {
            for shadow in &self.shadows[first..] {
                children &= !protrusion(shadow, boxes, are_segments).simd_lt(-error).to_bitmask();
            }
            return children;
        }
        // A shadow that hides a child holds that child's middle.
        let [low, high] = box_around((starts + ends) * 0.5, children);
        let (centre, reach) = ((low + high) * 0.5, (high - low) * 0.5);
        for block in first / WIDTH..self.len().div_ceil(WIDTH) {
            let near = self.lanes(block, first) & self.meeting(error.simd, block, centre, reach);
            for lane in set_bits(near) {
                let shadow = &self.shadows[WIDTH * block + lane];
                children &= !protrusion(shadow, boxes, are_segments).simd_lt(-error).to_bitmask();
            }
            if children == 0 {
                break;
            }
        }
        children
    }

    /// A bit for each lane of a block that has a shadow, leaving out the shadows before the position `first`.
    #[inline(always)]
    fn lanes(&self, block: usize, first: usize) -> u64 {
        let below = |count: usize| (1 << count.saturating_sub(WIDTH * block).min(WIDTH)) - 1;
        below(self.len()) & !below(first)
    }

    /// A bit for each shadow of a block that seems to meet the box `centre` ± `reach`.
    #[inline(always)]
    fn meeting<S: Simd>(&self, simd: S, block: usize, centre: Vec2, reach: Vec2) -> u64 {
        let mut highest = Lanes::splat(simd, f64::NEG_INFINITY);
        for HalfPlanes { normals, offsets } in &self.blocks[block] {
            let normals = Vec2::load(simd, normals);
            let spread = normals.x.abs() * reach.x + normals.y.abs() * reach.y;
            let lowest = normals.dot(centre.spread(simd)) - spread;
            highest = highest.larger(lowest - Lanes::load_array_ref(simd, offsets));
        }
        highest.simd_lt(0.0).to_bitmask()
    }
}

/// For each box, the most by which it sticks out of one of a shadow's half-planes. That is negative for a box inside
/// the shadow. If the children `are_segments`, only the diagonals count.
#[inline(always)]
fn protrusion<S: Simd>(
    shadow: &Shadow,
    Boxes([starts, ends]): &Boxes<S>,
    are_segments: bool,
) -> Lanes<S> {
    let mut highest = starts.x.like(f64::NEG_INFINITY);
    for &HalfPlane { normal, offset } in shadow.planes() {
        let (start_x, end_x) = (starts.x * normal.x, ends.x * normal.x);
        let (start_y, end_y) = (starts.y * normal.y, ends.y * normal.y);
        let height = if are_segments {
            (start_x + start_y).larger(end_x + end_y)
        } else {
            start_x.larger(end_x) + start_y.larger(end_y)
        };
        highest = highest.larger(height - offset);
    }
    highest
}

/// The lower left and upper right corners of the box around the points that have a bit.
#[inline(always)]
fn box_around<S: Simd>(Vec2 { x, y }: Vec2<Lanes<S>>, bits: u64) -> [Vec2; 2] {
    let (above, below) = (f64::INFINITY, f64::NEG_INFINITY);
    [
        Vec2::new(only(bits, x, above).reduce_min(), only(bits, y, above).reduce_min()),
        Vec2::new(only(bits, x, below).reduce_max(), only(bits, y, below).reduce_max()),
    ]
}
