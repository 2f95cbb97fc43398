//! A patch: a convex polygon in the unit square of (t1, t2), which is clipped in floating point and loses no point.
//!
//! # Clipping
//!
//! A caller gives each vertex a *height*. Along a side, the height goes linearly from one end's to the other's.
//! Clipping keeps the vertices at or above zero, and adds one wherever a side passes zero. This is Sutherland and
//! Hodgman's algorithm.
//!
//! ```text
//!     h < 0  o-----------x--------o  h > 0
//!            | removed  /         |
//!            |         /   kept   |        x: a new vertex, at height zero
//!     h < 0  o--------x-----------o  h > 0
//! ```
//!
//! The heights need not be those of one plane. In any case each point that is removed is a weighted mean of the old
//! vertices, and the same mean of their heights is at most zero.
//!
//! # Drift
//!
//! A new vertex is rounded, so the polygon may miss points that exact clipping would keep. Its *drift* bounds the sum
//! of all those roundings, and the patch *stands for* every point that is within its drift of the polygon, in each
//! parameter. This loses nothing, provided that callers remove a part only if all within the drift of it may go.
//!
//! Below, u = 2⁻⁵³ is the greatest relative error of one operation, and errors are given to first order in u.

use seg_predicates::error_bound;

use crate::kernel::{Real, Vec2, along};

/// A patch has at most as many vertices as a vector has lanes, so that one instruction serves them all.
pub(crate) const MOST_VERTICES: usize = 8;

/// u = 2⁻⁵³.
const ROUNDOFF: f64 = f64::EPSILON / 2.0;

/// A patch that is thinner than this is a sliver. Cuts leave about 1e-13 along a tie, and more where the lengths of the
/// two segments differ much.
const SLIVER_WIDTH: f64 = 1e-9;

/// The part of a patch's squared length that counts in its [measure](Patch::measure). It is small, so that it matters
/// only when the patch has next to no area.
const WEIGHT_OF_LENGTH: f64 = 1.0 / (1 << 20) as f64;

/// The bits of an `f64` that hold its exponent.
const EXPONENT_BITS: u64 = 0x7ff << 52;

/// A number for each vertex of a patch.
pub(crate) type Heights = [f64; MOST_VERTICES];

/// A polygon of (t1, t2), counter-clockwise, and convex but for rounding. It may be a segment, a point, or empty.
///
/// It stands for all that is within its [`drift`](Self::drift) of it, in each parameter.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Patch {
    /// The t1 of its vertices, and their t2. The places from `count` on hold other points of the unit square.
    pub(super) coordinates: [[f64; MOST_VERTICES]; 2],
    pub(super) count: usize,
    pub(super) drift: f64,
}

impl Patch {
    /// The box with the given ranges of t1 and t2.
    #[inline]
    pub(crate) fn of_ranges([[left, right], [bottom, top]]: [[f64; 2]; 2]) -> Self {
        // A box that is a segment has only two vertices, and the second of them is its upper right corner.
        let (count, second_t2) = match (left < right, bottom < top) {
            (true, true) => (4, bottom),
            (false, false) => (1, bottom),
            _ => (2, top),
        };
        let t1 = [left, right, right, left, left, left, left, left];
        let t2 = [bottom, second_t2, top, top, bottom, bottom, bottom, bottom];
        Self { coordinates: [t1, t2], count, drift: 0.0 }
    }

    /// This polygon with another drift. Tests use it in place of a long history of clipping.
    #[cfg(test)]
    pub(crate) fn with_drift(self, drift: f64) -> Self {
        Self { drift, ..self }
    }

    /// The number of vertices.
    #[inline]
    pub(crate) fn count(&self) -> usize {
        self.count
    }

    #[inline]
    pub(crate) fn is_empty(&self) -> bool {
        self.count == 0
    }

    pub(crate) fn clear(&mut self) {
        self.count = 0;
    }

    /// How far beyond its polygon the patch reaches, in each parameter.
    #[inline]
    pub(crate) fn drift(&self) -> f64 {
        self.drift
    }

    /// The t1 of the vertices, and their t2. Only the first [`count`](Self::count) of each are vertices.
    #[inline]
    pub(crate) fn coordinates(&self) -> &[[f64; MOST_VERTICES]; 2] {
        &self.coordinates
    }

    #[inline]
    pub(crate) fn vertex(&self, position: usize) -> Vec2 {
        // The remainder changes nothing, but spares a check of the index.
        let position = position % MOST_VERTICES;
        Vec2::new(self.coordinates[0][position], self.coordinates[1][position])
    }

    #[inline]
    pub(crate) fn vertices(&self) -> impl Iterator<Item = Vec2> {
        (0..self.count).map(|position| self.vertex(position))
    }

    /// The value of a function of (t1, t2) at each vertex.
    #[inline]
    pub(crate) fn heights(&self, height_at: impl Fn(Vec2) -> f64) -> Heights {
        let mut heights = [0.0; MOST_VERTICES];
        for (height, vertex) in heights.iter_mut().zip(self.vertices()) {
            *height = height_at(vertex);
        }
        heights
    }

    /// For each side of the polygon, the positions of its two ends.
    #[inline]
    pub(crate) fn sides(&self) -> impl Iterator<Item = [usize; 2]> + use<> {
        let count = self.count;
        (0..count).map(move |to| [if to == 0 { count - 1 } else { to - 1 }, to])
    }

    /// The mean of the vertices.
    #[inline]
    pub(crate) fn centre(&self) -> Vec2 {
        self.vertices().fold(Vec2::ZERO, |sum, vertex| sum + vertex) * (1.0 / self.count as f64)
    }

    /// A size by which to judge the progress of cuts. It is twice the area, plus a small part of the squared length, so
    /// that a patch which is a segment can be seen to shrink too.
    #[inline]
    pub(crate) fn measure(&self) -> f64 {
        let (twice_area, squared_length) = self.twice_area_and_squared_length();
        twice_area + squared_length * WEIGHT_OF_LENGTH
    }

    /// Whether the patch is more than a segment, but so thin that it is most likely what error bounds have left along
    /// a tie.
    pub(crate) fn is_sliver(&self) -> bool {
        let (twice_area, squared_length) = self.twice_area_and_squared_length();
        self.count > 2 && twice_area < SLIVER_WIDTH * squared_length.sqrt()
    }

    /// Twice the area, and the squared distance from the first vertex to the furthest.
    #[inline]
    fn twice_area_and_squared_length(&self) -> (f64, f64) {
        let mut twice_area = 0.0;
        let mut squared_length = 0.0;
        let mut last_diagonal = Vec2::ZERO;
        for position in 1..self.count {
            let diagonal = self.vertex(position) - self.vertex(0);
            twice_area += last_diagonal.cross(diagonal);
            squared_length = diagonal.square().larger(squared_length);
            last_diagonal = diagonal;
        }
        (twice_area.abs(), squared_length)
    }

    /// The least and the greatest t1 of the vertices, and then their least and greatest t2. The drift is not included.
    #[inline]
    pub(crate) fn bounds(&self) -> [[f64; 2]; 2] {
        self.coordinates.each_ref().map(|parameters| {
            let widen = |[low, high]: [f64; 2], &t: &f64| [t.smaller(low), t.larger(high)];
            parameters[..self.count].iter().fold([parameters[0]; 2], widen)
        })
    }

    /// Ranges of t1 and t2 that hold all that the patch stands for within the unit square. Their ends have few binary
    /// digits, which keeps exact arithmetic on them short.
    pub(crate) fn ranges(&self) -> [[f64; 2]; 2] {
        // Adding the drift to a parameter gives a number below 2, and so rounds by at most u. The margin is 4u.
        let reach = self.drift + error_bound!("ranges of a patch", 2.0 * f64::EPSILON);
        self.bounds().map(|[low, high]| {
            let (low, high) = (low - reach, high + reach);
            // The step is a power of two, from an eighth to a quarter of the width. So rounding out to it is exact.
            let step = f64::from_bits((high - low).to_bits() & EXPONENT_BITS) / 4.0;
            [((low / step).floor() * step).max(0.0), ((high / step).ceil() * step).min(1.0)]
        })
    }

    /// A patch that stands for all of this one in which the parameter `axis` is within a range. Each end of the range
    /// may be a rounded value. If the patch has no room for more vertices, it is left larger than it need be.
    pub(crate) fn between(&self, axis: usize, range: [f64; 2]) -> Self {
        let mut rest = *self;
        for (end, inwards) in range.into_iter().zip([1.0, -1.0]) {
            // A point in the range may rest on a point of the polygon that is outside it by the drift. The end is
            // within u/2 of its true value, and moving it out rounds by u/2 more. The margin for those is 2u.
            let reach = rest.drift + error_bound!("end of a range in a patch", f64::EPSILON);
            let end = end - inwards * reach;
            if 0.0 < end && end < 1.0 {
                rest.clip(&rest.coordinates[axis].map(|t| inwards * (t - end)));
            }
        }
        rest
    }

    /// A segment that stands for all of this patch in which the parameter `axis` has one value, which rounds to `t`.
    pub(crate) fn section(&self, axis: usize, t: f64) -> Self {
        let slab = self.between(axis, [t; 2]);
        if slab.is_empty() {
            return slab;
        }
        let mut ranges = slab.bounds();
        ranges[axis] = [t; 2];
        // The segment lies at t, which is within u/2 of the true value.
        let drift = slab.drift + error_bound!("section of a patch", ROUNDOFF);
        Self { drift, ..Self::of_ranges(ranges) }
    }

    /// The part of the patch at or above height zero, unless that part has too many vertices.
    #[inline]
    pub(crate) fn above(&self, heights: &Heights) -> Option<Self> {
        let mut rest = *self;
        rest.clip(heights).then_some(rest)
    }

    /// Keeps only the part of the patch at or above height zero. If that part has too many vertices, this keeps the
    /// whole patch, which is always safe, and gives false.
    #[inline]
    pub(crate) fn clip(&mut self, heights: &Heights) -> bool {
        if heights[..self.count].iter().all(|&height| height < 0.0) {
            self.clear();
            return true;
        }
        if heights[..self.count].iter().all(|&height| height >= 0.0) {
            return true;
        }

        // Each side gives at most two vertices. The remainders change nothing, but spare checks of the index.
        let mut new_t1 = [0.0; 2 * MOST_VERTICES];
        let mut new_t2 = [0.0; 2 * MOST_VERTICES];
        let mut new_count = 0;
        let mut push = |vertex: Vec2| {
            new_t1[new_count % new_t1.len()] = vertex.x;
            new_t2[new_count % new_t2.len()] = vertex.y;
            new_count += 1;
        };
        // The greatest extent of a side that gets a new vertex.
        let mut greatest_extent = None;
        for [from, to] in self.sides() {
            let [low, high] = if heights[from] < heights[to] { [from, to] } else { [to, from] };
            // A segment lists its one side twice, and gets its new vertex the second time.
            if heights[low] < 0.0 && heights[high] > 0.0 && (self.count > 2 || to == 1) {
                let ends = [self.vertex(low), self.vertex(high)];
                let share = heights[low] / (heights[low] - heights[high]);
                push(along(ends, share).within(Vec2::ZERO, Vec2::new(1.0, 1.0)));
                let extent = (ends[1] - ends[0]).size();
                greatest_extent = Some(extent.larger(greatest_extent.unwrap_or(0.0)));
            }
            if heights[to] >= 0.0 {
                push(self.vertex(to));
            }
        }
        if new_count > MOST_VERTICES {
            return false;
        }

        self.coordinates[0].copy_from_slice(&new_t1[..MOST_VERTICES]);
        self.coordinates[1].copy_from_slice(&new_t2[..MOST_VERTICES]);
        self.count = new_count;
        if let Some(extent) = greatest_extent {
            self.drift += error_bound!("new vertex of a patch", error_of_new_vertex(extent));
        }
        true
    }
}

/// How far a new vertex can be from the true place of height zero, on a side that spans `extent` in t1 or t2.
///
/// | Source | Error |
/// |---|---|
/// | The vertex's share of the side is within 2.5u, even if each height was rounded once | 2.5u · `extent` |
/// | The side's direction, and its product with the share | 2u · `extent` |
/// | The sum with the side's end, which is at most one | u |
#[inline(always)]
fn error_of_new_vertex(extent: f64) -> f64 {
    ROUNDOFF * (1.0 + 5.0 * extent)
}
