//! Single precision, and the frames of eight sources.
//!
//! A *place* is a point as seen from the middle of the packet's box, in `f32`. A source's *frame* has its origin at the
//! source's midpoint, and its x-axis along the source, whose ends are then a = (−l, 0) and b = (l, 0).
//!
//! A product and a sum are fused wherever they can be. IEEE 754 defines that to the last bit too.

use std::ops::{Add, Sub};

use fearless_simd::f32x8;
use fearless_simd::prelude::*;
use seg_index::chains::{Branch, WIDTH};
use seg_predicates::Point;

use crate::kernel::{Boxes, Lanes};

/// Eight numbers in single precision.
pub(super) type Singles<S> = f32x8<S>;

/// u = 2⁻²⁴, the greatest relative error of one operation in single precision.
pub(super) const ROUNDOFF: f32 = f32::EPSILON / 2.0;

/// 2⁻³⁰. No size counts as less than this, so that an error bound and its square are far above what underflow can lose.
pub(super) const LEAST_SIZE: f32 = 1.0 / (1u32 << 30) as f32;

/// δ = 64uM: the error of a coordinate in a frame, measured from the frame's origin or from an end of its source. M is
/// `size`, the largest coordinate of any place that went into it, the source's ends included.
///
/// | Source | Error |
/// |---|---|
/// | A point along a segment is within 5uM in each component, and the frame turns it | 8uM |
/// | The axis is within u in each component, and multiplies a way of up to 2M in each | 4uM |
/// | The source's midpoint is within 2uM in each component, and is turned with two roundings | 6uM |
/// | Two fused operations, on numbers up to 3M | 6uM |
/// | Half the source's length, and adding that | 7uM |
///
/// The sum is less than δ/2. The other half serves for the roundings in what is computed from such coordinates.
#[inline(always)]
pub(super) fn error_of_coordinates(size: f32) -> f32 {
    64.0 * ROUNDOFF * size
}

/// a · b + c, rounded once.
#[inline(always)]
pub(super) fn fused<S: Simd>(
    a: Singles<S>,
    b: impl SimdInto<Singles<S>, S>,
    c: impl SimdInto<Singles<S>, S>,
) -> Singles<S> {
    a.mul_add_precise(b, c)
}

#[inline(always)]
pub(super) fn narrowed<S: Simd>(numbers: Lanes<S>) -> Singles<S> {
    let (low, high) = numbers.split();
    numbers.simd.narrow_f64x4(low, high)
}

/// A point or a vector in each lane.
#[derive(Clone, Copy)]
pub(super) struct Places<S: Simd> {
    pub(super) x: Singles<S>,
    pub(super) y: Singles<S>,
}

impl<S: Simd> Places<S> {
    #[inline(always)]
    pub(super) fn splat(simd: S, [x, y]: [f32; 2]) -> Self {
        Self { x: Singles::splat(simd, x), y: Singles::splat(simd, y) }
    }

    /// One lane's vector in all the lanes.
    #[inline(always)]
    pub(super) fn lane(&self, lane: usize) -> Self {
        Self::splat(self.x.simd, [self.x[lane % WIDTH], self.y[lane % WIDTH]])
    }

    #[inline(always)]
    pub(super) fn dot(self, other: Self) -> Singles<S> {
        fused(self.x, other.x, self.y * other.y)
    }

    #[inline(always)]
    pub(super) fn times(self, factor: Singles<S>) -> Self {
        Self { x: self.x * factor, y: self.y * factor }
    }

    /// This point, moved by a multiple of a way.
    #[inline(always)]
    pub(super) fn moved(self, way: Self, factor: Singles<S>) -> Self {
        Self { x: fused(way.x, factor, self.x), y: fused(way.y, factor, self.y) }
    }

    /// The taxicab length.
    #[inline(always)]
    pub(super) fn taxicab(self) -> Singles<S> {
        self.x.abs() + self.y.abs()
    }
}

impl<S: Simd> Add for Places<S> {
    type Output = Self;

    #[inline(always)]
    fn add(self, other: Self) -> Self {
        Self { x: self.x + other.x, y: self.y + other.y }
    }
}

impl<S: Simd> Sub for Places<S> {
    type Output = Self;

    #[inline(always)]
    fn sub(self, other: Self) -> Self {
        Self { x: self.x - other.x, y: self.y - other.y }
    }
}

/// Eight segments, or the diagonals of eight boxes: the x and the y of their starts, and then of their ends.
#[derive(Clone, Copy, Default)]
#[repr(align(32))]
pub(super) struct Block(pub(super) [[[f32; WIDTH]; 2]; 2]);

impl Block {
    /// The diagonals of a branch's children, as seen from an origin.
    #[inline(always)]
    pub(super) fn of_children<S: Simd>(simd: S, branch: &Branch, origin: Point) -> Self {
        let Boxes([starts, ends]) = Boxes::new(simd, branch, origin);
        Self([
            [narrowed(starts.x).to_array(), narrowed(starts.y).to_array()],
            [narrowed(ends.x).to_array(), narrowed(ends.y).to_array()],
        ])
    }

    /// The starts, for an `end` of 0, or the ends.
    #[inline(always)]
    pub(super) fn ends<S: Simd>(&self, simd: S, end: usize) -> Places<S> {
        let [xs, ys] = &self.0[end];
        Places { x: Singles::load_array_ref(simd, xs), y: Singles::load_array_ref(simd, ys) }
    }

    /// The start or the end of one segment.
    #[inline(always)]
    pub(super) fn end(&self, lane: usize, end: usize) -> [f32; 2] {
        let [xs, ys] = &self.0[end % 2];
        [xs[lane % WIDTH], ys[lane % WIDTH]]
    }

    #[inline(always)]
    pub(super) fn set(&mut self, lane: usize, ends: [[f32; 2]; 2]) {
        for ([xs, ys], [x, y]) in self.0.iter_mut().zip(ends) {
            xs[lane % WIDTH] = x;
            ys[lane % WIDTH] = y;
        }
    }
}

/// A frame in each lane.
#[derive(Clone, Copy)]
pub(super) struct Frames<S: Simd> {
    /// The unit vector along the source.
    pub(super) axis: Places<S>,
    /// The source's midpoint, as a place.
    pub(super) middle: Places<S>,
    /// The frame's coordinates of the packet's origin.
    shift: Places<S>,
    /// l.
    pub(super) half_length: Singles<S>,
}

impl<S: Simd> Frames<S> {
    /// The frames of a leaf's segments, whose places are in `block`, and a bit for each segment that has one. A point
    /// has no direction, and neither has a segment that is shorter than [`LEAST_SIZE`].
    #[inline(always)]
    pub(super) fn new(simd: S, leaf: &Branch, block: &Block) -> (Self, u64) {
        // The direction is taken from the input, since the places of a short segment's ends are too rough for that.
        let Boxes([starts, ends]) = Boxes::new(simd, leaf, Point::ORIGIN);
        let way = ends - starts;
        let length = way.square().sqrt();
        let has_direction = length.simd_gt(f64::from(LEAST_SIZE)).to_bitmask();
        let inverse = Lanes::splat(simd, 1.0) / length.max(f64::from(LEAST_SIZE));
        let axis = Places { x: narrowed(way.x * inverse), y: narrowed(way.y * inverse) };

        let middle = (block.ends(simd, 0) + block.ends(simd, 1)).times(Singles::splat(simd, 0.5));
        let shift = Places { x: -middle.dot(axis), y: fused(middle.x, axis.y, -middle.y * axis.x) };
        let frames = Self { axis, middle, shift, half_length: narrowed(length * 0.5) };
        (frames, has_direction & ((1 << leaf.child_count()) - 1))
    }

    /// One lane's frame in all the lanes.
    #[inline(always)]
    pub(super) fn lane(&self, lane: usize) -> Self {
        Self {
            axis: self.axis.lane(lane),
            middle: self.middle.lane(lane),
            shift: self.shift.lane(lane),
            half_length: Singles::splat(self.half_length.simd, self.half_length[lane % WIDTH]),
        }
    }

    /// Each lane's place in that lane's frame.
    #[inline(always)]
    pub(super) fn coordinates(&self, place: Places<S>) -> Places<S> {
        let Self { axis, shift, .. } = *self;
        Places {
            x: fused(place.x, axis.x, fused(place.y, axis.y, shift.x)),
            y: fused(place.y, axis.x, fused(-axis.y, place.x, shift.y)),
        }
    }
}
