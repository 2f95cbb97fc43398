//! Convex parts of the parameter square.

use crate::kernel::{Real, Vec2, along, bounds};

pub(crate) const MOST_VERTICES: usize = 8;

/// A patch that is not this many times as large as its drift is not halved.
const LEAST_SIZE: f64 = 256.0;

/// A patch that is thinner than this is a sliver. Cuts leave about 1e-13 along a tie, and more where lengths differ much.
const SLIVER_WIDTH: f64 = 1e-9;

/// A number for each vertex.
pub(crate) type Heights = [f64; MOST_VERTICES];

/// A polygon of (t1, t2), counter-clockwise, and convex but for rounding. It may be a segment or a point.
///
/// It stands for all that is within its [`drift`](Self::drift) of it, in each parameter.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Patch {
    /// The t1 and the t2 of its vertices. Spare places hold other points of the square.
    coordinates: [[f64; MOST_VERTICES]; 2],
    count: usize,
    drift: f64,
}

impl Patch {
    /// The box with these ranges of t1 and t2.
    #[inline]
    pub(crate) fn of_ranges([[a, b], [c, d]]: [[f64; 2]; 2]) -> Self {
        let (count, second) = match (a < b, c < d) {
            (true, true) => (4, c),
            (false, false) => (1, c),
            _ => (2, d),
        };
        Self {
            coordinates: [[a, b, b, a, a, a, a, a], [c, second, d, d, c, c, c, c]],
            count,
            drift: 0.0,
        }
    }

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

    #[inline]
    pub(crate) fn drift(&self) -> f64 {
        self.drift
    }

    #[inline]
    pub(crate) fn coordinates(&self) -> &[[f64; MOST_VERTICES]; 2] {
        &self.coordinates
    }

    #[inline]
    pub(crate) fn vertex(&self, position: usize) -> Vec2 {
        let position = position % MOST_VERTICES;
        Vec2::new(self.coordinates[0][position], self.coordinates[1][position])
    }

    #[inline]
    pub(crate) fn vertices(&self) -> impl Iterator<Item = Vec2> {
        (0..self.count).map(|position| self.vertex(position))
    }

    /// The value of a function at each vertex.
    #[inline]
    pub(crate) fn heights(&self, height: impl Fn(Vec2) -> f64) -> Heights {
        let mut heights = [0.0; MOST_VERTICES];
        for (own, vertex) in heights.iter_mut().zip(self.vertices()) {
            *own = height(vertex);
        }
        heights
    }

    /// The positions of each side's two ends.
    #[inline]
    pub(crate) fn sides(&self) -> impl Iterator<Item = [usize; 2]> + use<> {
        let count = self.count;
        (0..count).map(move |to| [if to == 0 { count - 1 } else { to - 1 }, to])
    }

    #[inline]
    pub(crate) fn centre(&self) -> Vec2 {
        self.vertices().fold(Vec2::ZERO, |sum, vertex| sum + vertex) * (1.0 / self.count as f64)
    }

    /// About its area, but for a segment or a sliver a small part of its squared length.
    #[inline]
    pub(crate) fn measure(&self) -> f64 {
        let (area, squared_length) = self.area_and_squared_length();
        area + squared_length / f64::from(1 << 20)
    }

    /// Whether it has an area, but is so thin that it is most likely what error bounds have left along a tie.
    pub(crate) fn is_sliver(&self) -> bool {
        let (area, squared_length) = self.area_and_squared_length();
        self.count > 2 && area < SLIVER_WIDTH * squared_length.sqrt()
    }

    /// Twice its area, and the squared distance of the furthest vertex from the first.
    #[inline]
    fn area_and_squared_length(&self) -> (f64, f64) {
        let (mut area, mut square, mut last) = (0.0, 0.0, Vec2::ZERO);
        for position in 1..self.count {
            let way = self.vertex(position) - self.vertex(0);
            (area, square, last) = (area + last.cross(way), way.square().larger(square), way);
        }
        (area.abs(), square)
    }

    /// The least and the greatest t1 and t2 of the vertices.
    #[inline]
    pub(crate) fn bounds(&self) -> [[f64; 2]; 2] {
        self.coordinates.each_ref().map(|own| {
            let widen = |[low, high]: [f64; 2], &t: &f64| [t.smaller(low), t.larger(high)];
            own[..self.count].iter().fold([own[0]; 2], widen)
        })
    }

    /// Ranges of t1 and t2 that hold all that it stands for. Their ends have few digits, which keeps
    /// exact arithmetic short.
    pub(crate) fn ranges(&self) -> [[f64; 2]; 2] {
        let drift = self.drift + 2.0 * f64::EPSILON;
        self.bounds().map(|[low, high]| {
            let (low, high) = (low - drift, high + drift);
            let step = f64::from_bits((high - low).to_bits() >> 52 << 52) / 4.0;
            [((low / step).floor() * step).max(0.0), ((high / step).ceil() * step).min(1.0)]
        })
    }

    /// Two parts that make up the patch, unless it is too small. They lie on either side of a line
    /// across its longer extent, given how long a unit of each parameter is.
    pub(crate) fn halves(&self, lengths: [f64; 2]) -> Option<[Self; 2]> {
        let (bounds, least) = (self.bounds(), LEAST_SIZE * (self.drift + f64::EPSILON));
        let extents = bounds.map(|[low, high]| if high - low > least { high - low } else { 0.0 });
        let axis = usize::from(extents[1] * lengths[1] > extents[0] * lengths[0]);
        if extents[axis] == 0.0 {
            return None;
        }
        let middle = bounds[axis][0].midpoint(bounds[axis][1]);
        self.parted(&self.coordinates[axis].map(|t| t - middle))
    }

    /// The parts on either side of a diagonal, if there are so many vertices that clipping may fail.
    pub(crate) fn with_fewer_vertices(&self) -> Option<[Self; 2]> {
        if self.count < MOST_VERTICES - 1 {
            return None;
        }
        // Vertices may crowd in one corner, so the diagonal is the one that best halves the area.
        let arc = |from: usize, to: usize| {
            let mut piece = Self { count: to - from + 1, ..*self };
            for (own, all) in piece.coordinates.iter_mut().zip(&self.coordinates) {
                (from..=to).for_each(|vertex| own[vertex - from] = all[vertex % self.count]);
            }
            piece
        };
        let twice_area = |a: usize, b: usize, c: usize| {
            (self.vertex(b) - self.vertex(a)).cross(self.vertex(c) - self.vertex(a))
        };
        let whole: f64 = (2..self.count).map(|to| twice_area(0, to - 1, to)).sum();
        let mut best = (f64::INFINITY, 0, self.count / 2);
        for from in 0..self.count - 2 {
            let mut area = 0.0;
            for to in from + 2..self.count - usize::from(from == 0) {
                area += twice_area(from, to - 1, to);
                if (2.0 * area - whole).abs() < best.0 {
                    best = ((2.0 * area - whole).abs(), from, to);
                }
            }
        }
        let (_, from, to) = best;
        Some([arc(from, to), arc(to, from + self.count)])
    }

    /// The parts above and below height zero, if there are both.
    pub(crate) fn parted(&self, heights: &Heights) -> Option<[Self; 2]> {
        let parts = [self.above(heights)?, self.above(&heights.map(|height| -height))?];
        (!parts.iter().any(Self::is_empty)).then_some(parts)
    }

    /// The part where one parameter is between two values, each of which was rounded, or else all of it.
    pub(crate) fn between(&self, axis: usize, range: [f64; 2]) -> Self {
        let mut rest = *self;
        for (end, sign) in range.into_iter().zip([1.0, -1.0]) {
            let end = end - sign * (rest.drift + f64::EPSILON);
            if 0.0 < end && end < 1.0 {
                rest.clip(&rest.coordinates[axis].map(|t| sign * (t - end)));
            }
        }
        rest
    }

    /// The segment that stands for the part where one parameter has a value, which was rounded.
    pub(crate) fn section(&self, axis: usize, t: f64) -> Self {
        let slab = self.between(axis, [t; 2]);
        if slab.is_empty() {
            return slab;
        }
        let mut ranges = slab.bounds();
        ranges[axis] = [t; 2];
        Self { drift: slab.drift + bounds::drift(0.0), ..Self::of_ranges(ranges) }
    }

    /// The part at or above height zero, given the vertices' heights, unless it has too many vertices.
    #[inline]
    pub(crate) fn above(&self, heights: &Heights) -> Option<Self> {
        let mut rest = *self;
        rest.clip(heights).then_some(rest)
    }

    /// Keeps that part if it can, and says whether it could. This is Sutherland and Hodgman's clipping.
    #[inline]
    pub(crate) fn clip(&mut self, heights: &Heights) -> bool {
        if heights[..self.count].iter().all(|&height| height < 0.0) {
            self.clear();
            return true;
        }
        if heights[..self.count].iter().all(|&height| height >= 0.0) {
            return true;
        }
        let (mut xs, mut ys, mut count, mut extent) =
            ([0.0; 2 * MOST_VERTICES], [0.0; 2 * MOST_VERTICES], 0, None);
        let mut push = |vertex: Vec2| {
            (xs[count % xs.len()], ys[count % ys.len()]) = (vertex.x, vertex.y);
            count += 1;
        };
        for [from, to] in self.sides() {
            let [low, high] = if heights[from] < heights[to] { [from, to] } else { [to, from] };
            // A segment has its one side twice.
            if heights[low] < 0.0 && heights[high] > 0.0 && (self.count > 2 || to == 1) {
                let (ends, share) = (
                    [self.vertex(low), self.vertex(high)],
                    heights[low] / (heights[low] - heights[high]),
                );
                extent = Some((ends[1] - ends[0]).size().larger(extent.unwrap_or(0.0)));
                push(along(ends, share).within(Vec2::ZERO, Vec2::new(1.0, 1.0)));
            }
            if heights[to] >= 0.0 {
                push(self.vertex(to));
            }
        }
        if count <= MOST_VERTICES {
            self.coordinates[0].copy_from_slice(&xs[..MOST_VERTICES]);
            self.coordinates[1].copy_from_slice(&ys[..MOST_VERTICES]);
            (self.count, self.drift) = (count, self.drift + extent.map_or(0.0, bounds::drift));
        }
        count <= MOST_VERTICES
    }
}
