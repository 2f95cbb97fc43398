//! Eight numbers at once: the vertices of a chain, or the boxes of a branch.
//!
//! Each of the eight numbers is in a *lane*. A set of lanes is a `u64` with one bit for each, the first lane lowest.
//!
//! A function that takes a `simd` token is compiled for each instruction set, and `dispatch!` picks one copy at run
//! time. Everything that such a function calls on lanes must be inlined into it, which is why it has loops rather than
//! closures.

use fearless_simd::prelude::*;
use fearless_simd::{f64x8, mask64x8, u32x8};
use seg_index::chains::{Branch, Path, WIDTH};
use seg_predicates::{Point, Rect, error_bound};

use super::{Real, Vec2, along, bounds, foot};

pub(crate) type Lanes<S> = f64x8<S>;

/// Each lane's number.
const POSITIONS: [f64; WIDTH] = [0.0, 1.0, 2.0, 3.0, 4.0, 5.0, 6.0, 7.0];

impl<S: Simd> Real for Lanes<S> {
    #[inline(always)]
    fn like(self, constant: f64) -> Self {
        Self::splat(self.simd, constant)
    }

    #[inline(always)]
    fn larger(self, other: Self) -> Self {
        self.max(other)
    }

    #[inline(always)]
    fn smaller(self, other: Self) -> Self {
        self.min(other)
    }

    #[inline(always)]
    fn size(self) -> Self {
        self.abs()
    }

    #[inline(always)]
    fn with_sign_of(self, other: Self) -> Self {
        self.copysign(other)
    }
}

impl Vec2 {
    /// A copy of the vector in every lane.
    #[inline(always)]
    pub(crate) fn spread<S: Simd>(self, simd: S) -> Vec2<Lanes<S>> {
        Vec2::new(Lanes::splat(simd, self.x), Lanes::splat(simd, self.y))
    }
}

impl<S: Simd> Vec2<Lanes<S>> {
    #[inline(always)]
    pub(crate) fn load(simd: S, [xs, ys]: &[[f64; WIDTH]; 2]) -> Self {
        Self::new(Lanes::load_array_ref(simd, xs), Lanes::load_array_ref(simd, ys))
    }

    #[inline(always)]
    pub(crate) fn lane(&self, lane: usize) -> Vec2 {
        Vec2::new(self.x[lane % WIDTH], self.y[lane % WIDTH])
    }

    /// Keeps the lanes below `from`, and puts the vector `rest` in all the others.
    #[inline(always)]
    pub(crate) fn padded(self, from: usize, rest: Vec2) -> Self {
        let simd = self.x.simd;
        let kept = lanes_below(simd, from);
        let rest = rest.spread(simd);
        Self::new(kept.select(self.x, rest.x), kept.select(self.y, rest.y))
    }
}

#[inline(always)]
fn lanes_below<S: Simd>(simd: S, count: usize) -> mask64x8<S> {
    Lanes::load_array(simd, POSITIONS).simd_lt(f64::from(count as u32))
}

/// The least value, and the first lane that has it.
#[inline(always)]
pub(crate) fn least<S: Simd>(values: Lanes<S>) -> (f64, usize) {
    let least = values.reduce_min();
    (least, values.simd_eq(least).to_bitmask().trailing_zeros() as usize % WIDTH)
}

/// The positions of the bits that are set, the lowest first.
#[inline(always)]
pub(crate) fn set_bits(mut bits: u64) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let position = bits.trailing_zeros() as usize;
        bits &= bits.wrapping_sub(1);
        (position < 64).then_some(position)
    })
}

/// A path as seen from an origin, with one segment in each lane.
///
/// Spare lanes hold the path's last vertex as a segment of no length. So `starts` has all the vertices, and every lane
/// is a part of the path.
#[derive(Clone, Copy)]
pub(crate) struct Outline<S: Simd> {
    pub(crate) starts: Vec2<Lanes<S>>,
    pub(crate) ends: Vec2<Lanes<S>>,
    /// The number of segments.
    pub(crate) count: usize,
}

impl<S: Simd> Outline<S> {
    #[inline(always)]
    pub(crate) fn new(simd: S, path: Path<'_>, origin: Point) -> Self {
        let (mut xs, mut ys) = ([0.0; WIDTH + 1], [0.0; WIDTH + 1]);
        for (lane, vertex) in path.padded().iter().enumerate() {
            (xs[lane], ys[lane]) = (vertex.x(), vertex.y());
        }
        let count = path.segment_count();
        let last = Vec2::from(path.vertex(count));
        let origin = Vec2::from(origin).spread(simd);
        let starts =
            Vec2::new(Lanes::from_slice(simd, &xs[..WIDTH]), Lanes::from_slice(simd, &ys[..WIDTH]));
        let ends = Vec2::new(Lanes::from_slice(simd, &xs[1..]), Lanes::from_slice(simd, &ys[1..]));
        Self {
            starts: starts.padded(count, last) - origin,
            ends: ends.padded(count, last) - origin,
            count,
        }
    }

    /// The ring around a box.
    #[inline(always)]
    pub(crate) fn of_box(simd: S, [low, high]: [Vec2; 2]) -> Self {
        let [x0, x1] = [low.x, high.x];
        let [y0, y1] = [low.y, high.y];
        Self {
            starts: Vec2::load(
                simd,
                &[[x0, x1, x1, x0, x0, x0, x0, x0], [y0, y0, y1, y1, y0, y0, y0, y0]],
            ),
            ends: Vec2::load(
                simd,
                &[[x1, x1, x0, x0, x0, x0, x0, x0], [y0, y1, y1, y0, y0, y0, y0, y0]],
            ),
            count: 4,
        }
    }

    /// A bit for each lane that holds one of the path's segments.
    #[inline(always)]
    pub(crate) fn bits(&self) -> u64 {
        (1 << self.count) - 1
    }

    /// The largest coordinate of any vertex.
    #[inline(always)]
    pub(crate) fn size(&self) -> f64 {
        self.starts.size().reduce_max()
    }

    #[inline(always)]
    pub(crate) fn segment(&self, lane: usize) -> [Vec2; 2] {
        [self.starts.lane(lane), self.ends.lane(lane)]
    }

    /// False only if the boxes around two paths from one origin are apart. Subtracting the origin rounds, but never
    /// reverses the order of two coordinates.
    #[inline(always)]
    pub(crate) fn may_meet(&self, other: &Self) -> bool {
        let Vec2 { x, y } = other.starts;
        let Vec2 { x: xs, y: ys } = self.starts;
        let is_apart = x.simd_lt(xs.reduce_min()).all_true()
            | x.simd_gt(xs.reduce_max()).all_true()
            | y.simd_lt(ys.reduce_min()).all_true()
            | y.simd_gt(ys.reduce_max()).all_true();
        !is_apart
    }

    /// For each segment, the parameter of its point nearest to a place, and the squared distance.
    #[inline(always)]
    pub(crate) fn nearest(&self, place: Vec2) -> (Lanes<S>, Lanes<S>) {
        let ends = [self.starts, self.ends];
        let place = place.spread(self.starts.x.simd);
        let t = foot(ends, place);
        (t, (along(ends, t) - place).square())
    }

    /// A normal of the line through the path's first and last vertices, on the side where a place lies.
    #[inline(always)]
    pub(crate) fn facing(&self, place: Vec2) -> Vec2 {
        let normal = (self.starts.lane(WIDTH - 1) - self.starts.lane(0)).left();
        normal * 1f64.copysign(normal.dot(place - self.starts.lane(0)))
    }

    /// False only if a vertex is outside the path, which must be a convex ring that runs counter-clockwise.
    #[inline(always)]
    pub(crate) fn may_surround(&self, place: Vec2) -> bool {
        let way = place.spread(self.starts.x.simd) - self.starts;
        // Each lane has the cross product of three vertices: the two ends of a side, and the place.
        let size = self.size().larger(place.size());
        let error = error_bound!("ring: side of a place", bounds::cross(size));
        (self.ends - self.starts).cross(way).simd_ge(-error).all_true()
    }
}

/// The boxes of a branch's children as seen from an origin, each by the two ends of a diagonal. The diagonal of a child
/// that is a single segment is that segment.
pub(crate) struct Boxes<S: Simd>(pub(crate) [Vec2<Lanes<S>>; 2]);

impl<S: Simd> Boxes<S> {
    #[inline(always)]
    pub(crate) fn new(simd: S, branch: &Branch, origin: Point) -> Self {
        let [starts, ends] = branch.diagonals();
        let origin = Vec2::from(origin).spread(simd);
        Self([Vec2::load(simd, starts) - origin, Vec2::load(simd, ends) - origin])
    }

    /// The lower left corners, and the upper right corners.
    #[inline(always)]
    pub(crate) fn corners(&self) -> [Vec2<Lanes<S>>; 2] {
        let [a, b] = self.0;
        [Vec2::new(a.x.min(b.x), a.y.min(b.y)), Vec2::new(a.x.max(b.x), a.y.max(b.y))]
    }

    /// A bit for each box that meets another box. The boxes must be seen from [`Point::ORIGIN`].
    #[inline(always)]
    pub(crate) fn meeting(&self, other: Rect) -> u64 {
        let [lows, highs] = self.corners();
        let (low, high) = (other.min(), other.max());
        (lows.x.simd_le(high.x())
            & lows.y.simd_le(high.y())
            & highs.x.simd_ge(low.x())
            & highs.y.simd_ge(low.y()))
        .to_bitmask()
    }

    /// The squared distance of each box from the box with the corners `low` and `high`.
    #[inline(always)]
    pub(crate) fn gaps(&self, [low, high]: [Vec2; 2]) -> Lanes<S> {
        let [lows, highs] = self.corners();
        let simd = lows.x.simd;
        let (ahead, behind) = (lows - high.spread(simd), low.spread(simd) - highs);
        Vec2::new(ahead.x.max(behind.x).max(0.0), ahead.y.max(behind.y).max(0.0)).square()
    }
}

/// For each segment, a number that is not above its squared distance from the origin, and may be negative.
#[inline(always)]
pub(crate) fn least_squared_distances<S: Simd>(ends: [Vec2<Lanes<S>>; 2]) -> Lanes<S> {
    // For a distance d with the error e, (d − e)² ≥ (1 − 1/k) d² − k e² for any k, which spares a square root. This k
    // gives up a thousandth of the square, which is little for ordering segments by distance.
    const K: f64 = 1024.0;
    let square = along(ends, foot(ends, Vec2::ZERO.like(ends[0].x))).square();
    // The origin is a vertex, so the ends have the largest coordinates.
    let size = ends[0].size().larger(ends[1].size());
    let error = error_bound!("distance from the origin", bounds::distance(size));
    square * (1.0 - 1.0 / K) - error * error * K
}

/// A bit for each child of a branch, except for a child that belongs wholly to one of two sites.
#[inline(always)]
pub(crate) fn children_of_other_sites<S: Simd>(simd: S, branch: &Branch, sites: [u32; 2]) -> u64 {
    let child_sites = u32x8::load_array_ref(simd, branch.sites());
    let excluded = child_sites.simd_eq(sites[0]) | child_sites.simd_eq(sites[1]);
    !excluded.to_bitmask() & ((1 << branch.child_count()) - 1)
}

/// Keeps the values in the lanes that have a bit, and puts `rest` in the other lanes.
#[inline(always)]
pub(crate) fn only<S: Simd>(bits: u64, values: Lanes<S>, rest: f64) -> Lanes<S> {
    mask64x8::from_bitmask(values.simd, bits).select(values, values.like(rest))
}
