//! The *region* of a source: a bounded polygon, outside which everything is hidden from it.
//!
//! Two rays leave each end of the source, and divide the plane into four *sectors*. At an end where a street goes on,
//! the rays bound the [wedges](super::junctions), and the sector between them is hidden. At any other end they have the
//! slope one.
//!
//! ```text
//!       \            top            /
//!        +-------------------------+   depth of the top
//!         \                       /
//!    left  a=====================b  right
//!          |                      \
//!          +-----------------------+   depth of the bottom
//!          |        bottom          \
//! ```
//!
//! A point p blocks x from the whole source if (p − c)·(x − p) > 0 for both its ends c. That shadow is convex. So if it
//! holds both rays of a sector from some *depth* on, it holds all of the sector beyond that depth. The ray e + r·d is
//! in the shadow once r (p − c)·d > (p − c)·(p − e). As in the [horizon](crate::engine::prune) of a walk, the code
//! works with the *nearness* 1/r, which is zero or less where nothing is hidden.
//!
//! A segment's point may hide the rest of that segment, which proves nothing. So each sector remembers the segment that
//! has set its depth, and that segment must be treated as if it met the region.

use std::ops::Range;

use fearless_simd::prelude::*;
use seg_index::chains::WIDTH;
use seg_predicates::error_bound;

use super::frames::{Block, Frames, LEAST_SIZE, Places, Singles, error_of_coordinates, fused};

/// The sectors, in the order in which they are kept.
const TOP: usize = 0;
const BOTTOM: usize = 1;
const LEFT: usize = 2;
const RIGHT: usize = 3;
pub(super) const SECTORS: usize = 4;

/// The lowest bits of a nearness are replaced by the number of the segment that gave it.
pub(super) const NUMBER_BITS: u32 = (1 << 10) - 1;

/// A sector with less nearness than this has the depth 2⁶⁰, which is beyond every scene that has packets.
const LEAST_NEARNESS: f32 = 1.0 / (1u64 << 60) as f32;

/// The regions of eight sources.
#[derive(Clone, Copy)]
pub(super) struct Regions<S: Simd> {
    pub(super) frames: Frames<S>,
    /// For each end, the slopes of its rays above the source and below it.
    slopes: [[Singles<S>; 2]; 2],
    /// For each sector, the greatest nearness so far. It is infinite for a sector that is wholly hidden.
    nearness: [Singles<S>; SECTORS],
    /// For each sector, a depth beyond which it is hidden.
    depths: [Singles<S>; SECTORS],
}

impl<S: Simd> Regions<S> {
    /// Regions that have no far sides yet, given the slopes of the wedges at each end.
    #[inline(always)]
    pub(super) fn new(frames: Frames<S>, mut slopes: [[Singles<S>; 2]; 2]) -> Self {
        let simd = frames.half_length.simd;
        let (zero, one) = (Singles::splat(simd, 0.0), Singles::splat(simd, 1.0));
        let mut nearness = [zero; SECTORS];
        for (end, [above, below]) in slopes.iter_mut().enumerate() {
            let is_open = above.max(*below).simd_ge(1.0);
            *above = is_open.select(one, *above);
            *below = is_open.select(one, *below);
            nearness[LEFT + end] = is_open.select(zero, Singles::splat(simd, f32::INFINITY));
        }
        let mut regions = Self { frames, slopes, nearness, depths: [zero; SECTORS] };
        regions.set_depths();
        regions
    }

    /// One lane's region in all the lanes.
    #[inline(always)]
    pub(super) fn lane(&self, lane: usize) -> Self {
        let simd = self.frames.half_length.simd;
        let mut region = Self { frames: self.frames.lane(lane), ..*self };
        for sector in 0..SECTORS {
            region.depths[sector] = Singles::splat(simd, self.depths[sector][lane % WIDTH]);
            let slopes = &self.slopes[sector / 2][sector % 2];
            region.slopes[sector / 2][sector % 2] = Singles::splat(simd, slopes[lane % WIDTH]);
        }
        region
    }

    /// Brings the regions in to the shadows of a block's first segments, which have these numbers. No
    /// coordinate of their places or of the sources' is above `size`.
    ///
    /// Each segment casts from about its nearest point to the source's midpoint. Any point would be right. A source's
    /// own points have no shadow, so it may be among the segments.
    #[inline(always)]
    pub(super) fn narrow(&mut self, segments: &Block, numbers: Range<usize>, size: f32) {
        let simd = self.frames.half_length.simd;
        let starts = segments.ends(simd, 0);
        let ways = segments.ends(simd, 1) - starts;
        // The foot of a place x has the parameter gradient·x + offset.
        let one = Singles::splat(simd, 1.0);
        let gradients = ways.times(one / (ways.dot(ways) + LEAST_SIZE * LEAST_SIZE));
        let offsets = -gradients.dot(starts);

        // A ray's components are at most one, so (p − c)·d is within δ. Each way from an end has a taxicab length of at
        // most 4M, so the product of two is within 4Mδ, and its rounding adds less than Mδ.
        let delta = error_bound!("network: ways to a blocker", error_of_coordinates(size));
        let (error_of_rate, error_of_product) = (2.0 * delta, 5.0 * size * delta);

        let Frames { middle, half_length, .. } = self.frames;
        let [[a_above, a_below], [b_above, b_below]] = self.slopes;
        for (lane, number) in (0..WIDTH).zip(numbers) {
            let gradient = gradients.lane(lane);
            let t = fused(middle.x, gradient.x, fused(middle.y, gradient.y, offsets[lane]));
            let point = starts.lane(lane).moved(ways.lane(lane), t.max(0.0).min(1.0));
            let Places { x, y } = self.frames.coordinates(point);
            let (from_a, from_b) = (x + half_length, x - half_length);

            // One over (p − c)·(p − e), for c = e = a, for c = e = b, and for two different ends.
            let height = fused(y, y, error_of_product);
            let over_aa = one / fused(from_a, from_a, height);
            let over_bb = one / fused(from_b, from_b, height);
            let over_ab = one / fused(from_a, from_b, height).max(size * delta);

            let (up, down) = (y - error_of_rate, -y - error_of_rate);
            let along_a_above =
                (fused(-a_above, from_a, up) * over_aa).min(fused(-a_above, from_b, up) * over_ab);
            let along_a_below = (fused(-a_below, from_a, down) * over_aa)
                .min(fused(-a_below, from_b, down) * over_ab);
            let along_b_above =
                (fused(b_above, from_b, up) * over_bb).min(fused(b_above, from_a, up) * over_ab);
            let along_b_below = (fused(b_below, from_b, down) * over_bb)
                .min(fused(b_below, from_a, down) * over_ab);
            let of_sectors = [
                along_a_above.min(along_b_above),
                along_a_below.min(along_b_below),
                along_a_above.min(along_a_below),
                along_b_above.min(along_b_below),
            ];
            for (greatest, nearness) in self.nearness.iter_mut().zip(of_sectors) {
                let numbered =
                    Singles::from_bits(nearness.to_bits() & !NUMBER_BITS | number as u32);
                *greatest = greatest.max(numbered);
            }
        }
        self.set_depths();
    }

    #[inline(always)]
    fn set_depths(&mut self) {
        // A number changes a nearness by less than 2⁻¹³ of itself, and three roundings by far less.
        let excess = error_bound!("network: depth of a sector", 1.0 / 4096.0);
        for (depth, nearness) in self.depths.iter_mut().zip(self.nearness) {
            *depth = Singles::splat(nearness.simd, 1.0 + excess) / nearness.max(LEAST_NEARNESS);
        }
    }

    /// The number of the segment that has set the depth of one source's sector, if a segment has.
    #[inline(always)]
    pub(super) fn blocker(&self, source: usize, sector: usize) -> Option<u16> {
        let nearness = self.nearness[sector][source % WIDTH];
        (nearness > LEAST_NEARNESS && nearness < f32::INFINITY)
            .then_some((nearness.to_bits() & NUMBER_BITS) as u16)
    }

    /// The depth of one source's sector.
    #[cfg(test)]
    pub(super) fn depth(&self, source: usize, sector: usize) -> f32 {
        self.depths[sector][source]
    }

    /// For each source, the greatest depth of any sector. Its region is within √2 times that from the source.
    #[inline(always)]
    pub(super) fn greatest_depths(&self) -> Singles<S> {
        self.depths[TOP].max(self.depths[BOTTOM]).max(self.depths[LEFT].max(self.depths[RIGHT]))
    }

    /// A bit for each region that may meet a box of places. `size` is as for [`narrow`](Self::narrow).
    #[inline(always)]
    pub(super) fn meeting_box(&self, [low, high]: [[f32; 2]; 2], size: f32) -> u64 {
        let simd = self.frames.half_length.simd;
        let middle = [(low[0] + high[0]) * 0.5, (low[1] + high[1]) * 0.5];
        let (half_width, half_height) = ((high[0] - low[0]) * 0.5, (high[1] - low[1]) * 0.5);
        let (cos, sin) = (self.frames.axis.x.abs(), self.frames.axis.y.abs());
        let reach = Places {
            x: fused(cos, half_width, sin * half_height),
            y: fused(sin, half_width, cos * half_height),
        };
        let middle = self.frames.coordinates(Places::splat(simd, middle));
        self.meeting([middle - reach, middle + reach], size)
    }

    /// A bit for each lane in which the region may meet a segment of places.
    #[inline(always)]
    pub(super) fn meeting_segments(&self, segments: &Block, size: f32) -> u64 {
        let simd = self.frames.half_length.simd;
        let start = self.frames.coordinates(segments.ends(simd, 0));
        let end = self.frames.coordinates(segments.ends(simd, 1));
        let low = Places { x: start.x.min(end.x), y: start.y.min(end.y) };
        let high = Places { x: start.x.max(end.x), y: start.y.max(end.y) };
        self.meeting([low, high], size)
    }

    /// A bit for each lane in which the region may meet a box of the frame.
    #[inline(always)]
    fn meeting(&self, [low, high]: [Places<S>; 2], size: f32) -> u64 {
        let [[a_above, a_below], [b_above, b_below]] = self.slopes;
        let depths = &self.depths;
        // How far the box reaches from each end towards the other, and beyond each end.
        let length = self.frames.half_length;
        let (past_a, past_b) = (high.x + length, length - low.x);
        let (beyond_a, beyond_b) = (-length - low.x, high.x - length);

        // Each of these is the least of some numbers, none of which is negative if the box meets that part of the region.
        let (up, down) = (high.y.min(depths[TOP]), (-low.y).min(depths[BOTTOM]));
        let top = (depths[TOP] - low.y)
            .min(up)
            .min(fused(a_above, up, past_a).min(fused(b_above, up, past_b)));
        let bottom = (depths[BOTTOM] + high.y)
            .min(down)
            .min(fused(a_below, down, past_a).min(fused(b_below, down, past_b)));
        let off_axis = low.y.max(-high.y).max(0.0);
        let left = (past_a + depths[LEFT]).min(beyond_a.min(depths[LEFT]) - off_axis);
        let right = (past_b + depths[RIGHT]).min(beyond_b.min(depths[RIGHT]) - off_axis);

        // Each number has at most two of the box's coordinates, with factors of at most one.
        let error = error_bound!("network: a box and a region", 2.0 * error_of_coordinates(size));
        top.max(bottom).max(left.max(right)).simd_ge(-error).to_bitmask()
    }
}
