//! Convex parts of the parameter square.

use crate::engine::plane::{Vec2, along, within};

pub(super) const MOST_VERTICES: usize = 12;

/// Rounding outweighs what a cut can prove of a smaller patch, so that goes to the exact search.
const LEAST_SIZE: f64 = 1e-10;

/// A number for each vertex.
pub(super) type Heights = [f64; MOST_VERTICES];

/// A polygon of (t1, t2), counter-clockwise, and convex but for rounding.
///
/// A cut splits its outline into loops, whose winding numbers add up, and a loop lies in the hull of
/// its vertices. A new vertex is off its side by 3u at most. So after k cuts, a point that no dropped
/// hull comes as near to is within 3ku of a patch that was kept.
#[derive(Clone, Copy, Debug)]
pub(super) struct Patch {
    vertices: [Vec2; MOST_VERTICES],
    count: usize,
    cuts: u32,
}

impl Patch {
    pub(super) fn square() -> Self {
        let mut vertices = [Vec2::zeros(); MOST_VERTICES];
        vertices[1..4].copy_from_slice(&[Vec2::x(), Vec2::repeat(1.0), Vec2::y()]);
        Self { vertices, count: 4, cuts: 0 }
    }

    #[inline]
    pub(super) fn vertices(&self) -> &[Vec2] {
        &self.vertices[..self.count]
    }

    /// Each side's two ends.
    #[inline]
    pub(super) fn sides(&self) -> impl Iterator<Item = [usize; 2]> + use<> {
        let count = self.count;
        (0..count).map(move |to| [if to == 0 { count - 1 } else { to - 1 }, to])
    }

    #[inline]
    pub(super) fn is_empty(&self) -> bool {
        self.count == 0
    }

    #[inline]
    pub(super) fn cuts(&self) -> u32 {
        self.cuts
    }

    #[inline]
    pub(super) fn centre(&self) -> Vec2 {
        self.vertices().iter().sum::<Vec2>() / self.count as f64
    }

    #[inline]
    pub(super) fn area(&self) -> f64 {
        let from_first = |index: usize| self.vertices[index] - self.vertices[0];
        (2..self.count).map(|to| from_first(to - 1).perp(&from_first(to))).sum::<f64>() / 2.0
    }

    /// Its centre alone, with some more room for error than the patch needs.
    pub(super) fn speck(&self) -> Self {
        Self { vertices: [self.centre(); MOST_VERTICES], count: 1, cuts: 4 * self.cuts + 16 }
    }

    /// The least and the greatest t1 and t2 of the vertices.
    #[inline]
    fn bounds(&self) -> [Vec2; 2] {
        let widen = |[low, high]: [Vec2; 2], own| [low.inf(own), high.sup(own)];
        self.vertices().iter().fold([self.vertices[0]; 2], widen)
    }

    /// Ranges of t1 and t2 that hold every free point that the patch stands for. Their ends have few
    /// digits, which keeps exact arithmetic short.
    pub(super) fn ranges(&self) -> [[f64; 2]; 2] {
        let ([low, high], drift) = (self.bounds(), 2.0 * f64::EPSILON * f64::from(self.cuts + 1));
        [0, 1].map(|axis| {
            let (low, high) = (low[axis] - drift, high[axis] + drift);
            let step = f64::from_bits((high - low).to_bits() >> 52 << 52) / 4.0;
            [((low / step).floor() * step).max(0.0), ((high / step).ceil() * step).min(1.0)]
        })
    }

    /// The halves on either side of a line across the patch's longer extent, given how long a unit of
    /// each parameter is. `None` if it is too small, or has too many vertices.
    pub(super) fn halves(&self, lengths: Vec2) -> Option<[Self; 2]> {
        let [low, high] = self.bounds();
        let extent = (high - low).component_mul(&lengths);
        let axis = usize::from(extent.y > extent.x);
        (extent[axis] > lengths[axis] * LEAST_SIZE).then_some(())?;
        let heights = self.vertices.map(|vertex| vertex[axis] - low[axis].midpoint(high[axis]));
        self.parted(&heights)
    }

    /// The parts above and below height zero, if there are both.
    pub(super) fn parted(&self, heights: &Heights) -> Option<[Self; 2]> {
        let parts = [self.above(heights)?, self.above(&heights.map(|height| -height))?];
        (!parts.iter().any(Self::is_empty)).then_some(parts)
    }

    /// The part at or above height zero, given the vertices' heights, unless it has too many vertices.
    /// No height is NaN: products of coordinates and β stay below 1e120.
    #[inline]
    pub(super) fn above(&self, heights: &Heights) -> Option<Self> {
        let mut rest = Self { count: 0, cuts: self.cuts + 1, ..*self };
        let mut push = |vertex: Vec2| {
            *rest.vertices.get_mut(rest.count)? = vertex;
            rest.count += 1;
            Some(())
        };
        for [from, to] in self.sides() {
            let [low, high] = if heights[from] < heights[to] { [from, to] } else { [to, from] };
            if heights[low] < 0.0 && heights[high] > 0.0 {
                let share = heights[low] / (heights[low] - heights[high]);
                let crossing = along([self.vertices[low], self.vertices[high]], share);
                push(crossing.map(|t| within(t, 0.0, 1.0)))?;
            }
            if heights[to] >= 0.0 {
                push(self.vertices[to])?;
            }
        }
        Some(rest)
    }
}
