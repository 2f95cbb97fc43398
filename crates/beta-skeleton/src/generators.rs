//! Two exact generators, kept in a form that floating point can use at once.
//!
//! A generator need not have coordinates or a parameter that `f64` can hold: it may be the foot of the other generator,
//! for example. So [`Generators`] keeps a rounded parameter for the filters, and a [`Spot`] that says how the exact
//! point is constructed. The two generators, and their segments, are told apart by their *side*, 0 or 1.

use seg_index::Part;
use seg_index::chains::ChainIndex;
use seg_predicates::{Point, Segment, SegmentPoint, error_bound};

use crate::Witness;
use crate::kernel::{Real, Vec2, along, bounds, exact_way, foot, largest, local};

/// Only a parameter that is a multiple of one over this number is tried for giving an exact place. A parameter with
/// more bits hardly ever gives one.
const COARSE_DENOMINATOR: f64 = (1 << 20) as f64;

/// Two segments in floating point, from an origin nearby.
#[derive(Clone, Copy)]
pub(crate) struct Frame {
    pub(crate) origin: Point,
    pub(crate) segments: [[Vec2; 2]; 2],
    /// The largest coordinate of the segments' ends.
    pub(crate) size: f64,
}

impl Frame {
    #[inline(always)]
    pub(crate) fn new([first, second]: &[Part; 2]) -> Self {
        let mut frame =
            Self { origin: first.segment.start(), segments: Default::default(), size: 0.0 };
        frame.segments = [frame.ends(first.segment), frame.ends(second.segment)];
        frame.size = largest(frame.segments.as_flattened());
        frame
    }

    /// The ends of any segment, as seen from the frame's origin.
    #[inline(always)]
    pub(crate) fn ends(&self, segment: Segment) -> [Vec2; 2] {
        [local(segment.start(), self.origin), local(segment.end(), self.origin)]
    }

    /// The two generators at a point of the parameter square.
    #[inline(always)]
    pub(crate) fn generators(&self, t: Vec2) -> [Vec2; 2] {
        [along(self.segments[0], t.x), along(self.segments[1], t.y)]
    }

    /// How far each generator moves, along some axis, for a unit of its parameter.
    #[inline(always)]
    pub(crate) fn lengths(&self) -> [f64; 2] {
        let [[a, b], [c, d]] = self.segments;
        [(b - a).size(), (d - c).size()]
    }

    /// The error in each component of the way between two generators whose parameters are off by up to `drift`, or of
    /// the way from either generator to a point of a segment whose coordinates are at most `size`.
    ///
    /// With the drift counted here, a cut also holds for everything within the drift of what it removes.
    #[inline(always)]
    pub(crate) fn error(&self, drift: f64, size: f64) -> f64 {
        let [first, second] = self.lengths();
        let rounding = error_bound!("frame: rounding", bounds::position(self.size.larger(size)));
        // A generator moves along an axis by at most its segment's length along that axis, times the drift.
        rounding + error_bound!("frame: drift", drift * (first + second))
    }
}

/// Which point of its segment a generator is, exactly.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Spot {
    /// The point at the generator's parameter.
    At,
    /// A vertex of some site, which lies on the segment.
    Vertex(Point),
    /// The point that is nearest to the other generator. The other generator is not a foot itself.
    Foot,
    /// The point to which the way from the other generator is at right angles to the given segment. The other
    /// generator is a vertex.
    Across(Segment),
}

/// A point on each of two segments.
#[derive(Clone, Copy)]
pub(crate) struct Generators {
    pub(crate) parts: [Part; 2],
    /// The parameters. They are exact for [`Spot::At`], and otherwise rounded.
    pub(crate) t: [f64; 2],
    pub(crate) spots: [Spot; 2],
}

impl Generators {
    /// The generators at two parameters, which are brought into the range from 0 to 1.
    #[inline]
    pub(crate) fn at(parts: [Part; 2], t: [f64; 2]) -> Self {
        Self { parts, t: [t[0].as_parameter(), t[1].as_parameter()], spots: [Spot::At; 2] }
    }

    /// Moves one side's generator to the foot of the other generator.
    #[inline]
    pub(crate) fn with_foot(mut self, side: usize) -> Self {
        let frame = Frame::new(&self.parts);
        let other = along(frame.segments[1 - side], self.t[1 - side]);
        // The ends in the frame are rounded, which can turn a short segment by a large angle. So the direction is taken
        // from the input, as `bounds::generator` requires.
        let [start, end] = self.parts[side].segment.ends();
        self.t[side] = foot([Vec2::ZERO, local(end, start)], other - frame.segments[side][0]);
        self.spots[side] = Spot::Foot;
        self
    }

    /// Moves one side's generator so that the way between the generators is at right angles to `base`. Gives `None`
    /// unless the other generator is a vertex.
    pub(crate) fn across(mut self, side: usize, base: Segment) -> Option<Self> {
        let point = SegmentPoint::across(self.parts[side].segment, self.vertex(1 - side)?, base);
        self.t[side] = point.rounded_parameter().0;
        self.spots[side] = Spot::Across(base);
        Some(self)
    }

    /// One side's generator, if it is a vertex by construction.
    #[inline]
    pub(crate) fn vertex(&self, side: usize) -> Option<Point> {
        match self.spots[side] {
            Spot::At => SegmentPoint::at(self.parts[side].segment, self.t[side]).as_end(),
            Spot::Vertex(vertex) => Some(vertex),
            Spot::Foot | Spot::Across(_) => None,
        }
    }

    /// One side's generator, if it is at its parameter and computing its coordinates rounds nothing, as on a lattice.
    pub(crate) fn exact_place(&self, side: usize) -> Option<Point> {
        let (segment, t) = (self.parts[side].segment, self.t[side]);
        if self.spots[side] != Spot::At || (t * COARSE_DENOMINATOR).fract() != 0.0 {
            return None;
        }
        let way = exact_way(segment)?;
        let place = (Vec2::from(way) * t).place(segment.start());
        let reached = exact_way(Segment::new(segment.start(), place))?;
        (0..2).all(|axis| way[axis].mul_add(t, -reached[axis]) == 0.0).then_some(place)
    }

    /// One side's exact generator.
    #[inline]
    pub(crate) fn point(&self, side: usize) -> SegmentPoint {
        let (segment, other) = (self.parts[side].segment, self.parts[1 - side].segment);
        match (self.spots[side], self.spots[1 - side]) {
            (Spot::At, _) => SegmentPoint::at(segment, self.t[side]),
            (Spot::Vertex(vertex), _) | (Spot::Foot, Spot::Vertex(vertex)) => {
                SegmentPoint::nearest(segment, vertex)
            }
            (Spot::Foot, _) => SegmentPoint::opposite(segment, other, self.t[1 - side]),
            (Spot::Across(base), _) => {
                let from = self.vertex(1 - side).expect("`across` checked for a vertex");
                SegmentPoint::across(segment, from, base)
            }
        }
    }

    /// The generators, rounded for the result.
    #[inline]
    pub(crate) fn witness(&self, index: &ChainIndex<'_>) -> Witness {
        Witness::new(index, &self.parts, [self.point(0), self.point(1)])
    }
}

#[cfg(test)]
mod tests {
    use seg_predicates::Anchored;
    use seg_predicates::error_bound::assert_needed;
    use seg_predicates::number::{Ring, Vector};

    use super::*;
    use crate::engine::tests::near_ties::{Draw, exact, exact_vector, is_negative, parts};

    /// The exact parameters are as far from the rounded ones as the drift allows.
    fn is_way_within_error(seed: u64) -> bool {
        let mut draw = Draw::new(seed);
        let segments = [draw.segment(), draw.segment()];
        let t = [draw.rng.f64(), draw.rng.f64()];
        let drift = draw.choice([0.0, 1e-16, 1e-12]);
        let frame = Frame::new(&parts(segments, 0));
        let [first, second] = frame.generators(t.into());

        let [exact_first, exact_second] = [0, 1].map(|side| {
            let t = exact(t[side]) + exact(draw.choice([-drift, drift]));
            Anchored::along(segments[side], &t).seen_from(frame.origin)
        });
        let Vector { x, y } = exact_second - exact_first - exact_vector(second - first);
        let error = exact(frame.error(drift, 0.0));
        [x, y].iter().all(|miss| !is_negative(error.squared() - miss.squared()))
    }

    #[test]
    fn the_way_between_generators_is_within_the_frames_error() {
        assert_needed("frame: rounding", 1000, is_way_within_error);
        assert_needed("frame: drift", 1000, is_way_within_error);
    }
}
