//! Two exact generators, kept in a form that floating point can use at once.

use seg_index::Part;
use seg_index::chains::ChainIndex;
use seg_predicates::{Point, Segment, SegmentPoint};

use crate::Witness;
use crate::kernel::{Real, Vec2, along, bounds, exact_way, foot, largest, local};

/// A parameter that is no multiple of one over this hardly ever gives an exact place.
const COARSE: f64 = (1 << 20) as f64;

/// Two segments in floating point, from an origin nearby.
#[derive(Clone, Copy)]
pub(crate) struct Frame {
    pub(crate) origin: Point,
    pub(crate) segments: [[Vec2; 2]; 2],
    /// Their largest coordinate.
    pub(crate) size: f64,
}

impl Frame {
    #[inline(always)]
    pub(crate) fn new([first, second]: &[Part; 2]) -> Self {
        let mut new =
            Self { origin: first.segment.start(), segments: Default::default(), size: 0.0 };
        new.segments = [new.ends(first.segment), new.ends(second.segment)];
        new.size = largest(new.segments.as_flattened());
        new
    }

    #[inline(always)]
    pub(crate) fn ends(&self, segment: Segment) -> [Vec2; 2] {
        [local(segment.start(), self.origin), local(segment.end(), self.origin)]
    }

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

    /// The error of a way between generators whose parameters are off by `drift`, or from one of them to a
    /// point whose coordinates are at most `size`.
    #[inline(always)]
    pub(crate) fn error(&self, drift: f64, size: f64) -> f64 {
        let [first, second] = self.lengths();
        bounds::position(self.size.larger(size)) + drift * (first + second)
    }
}

/// Which point of its segment a generator is, exactly.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Spot {
    /// The one at its parameter.
    At,
    /// This vertex of some site, which lies on the segment.
    Vertex(Point),
    /// The one that is nearest to the other generator, which is not such a foot itself.
    Foot,
    /// The one that lies at right angles to this segment from the other generator, which is a vertex.
    Across(Segment),
}

#[derive(Clone, Copy)]
pub(crate) struct Generators {
    pub(crate) parts: [Part; 2],
    /// The parameters, which but for [`Spot::At`] are only as near as floating point comes.
    pub(crate) t: [f64; 2],
    pub(crate) spots: [Spot; 2],
}

impl Generators {
    #[inline]
    pub(crate) fn at(parts: [Part; 2], t: [f64; 2]) -> Self {
        Self { parts, t: [t[0].as_parameter(), t[1].as_parameter()], spots: [Spot::At; 2] }
    }

    /// The same, with one side's generator at the foot of the other.
    #[inline]
    pub(crate) fn with_foot(mut self, side: usize) -> Self {
        let frame = Frame::new(&self.parts);
        let other = along(frame.segments[1 - side], self.t[1 - side]);
        // The ends in the frame are rounded, which can turn a short segment by much.
        let [start, end] = self.parts[side].segment.ends();
        self.t[side] = foot([Vec2::ZERO, local(end, start)], other - frame.segments[side][0]);
        self.spots[side] = Spot::Foot;
        self
    }

    /// The same, with one side's generator at right angles to a segment from the other, if that is a vertex.
    pub(crate) fn across(mut self, side: usize, base: Segment) -> Option<Self> {
        let point = SegmentPoint::across(self.parts[side].segment, self.vertex(1 - side)?, base);
        (self.t[side], self.spots[side]) = (point.rounded_parameter().0, Spot::Across(base));
        Some(self)
    }

    /// One generator, if it is a vertex by construction.
    #[inline]
    pub(crate) fn vertex(&self, side: usize) -> Option<Point> {
        match self.spots[side] {
            Spot::At => SegmentPoint::at(self.parts[side].segment, self.t[side]).as_end(),
            Spot::Vertex(vertex) => Some(vertex),
            Spot::Foot | Spot::Across(_) => None,
        }
    }

    /// One generator, if it is at its parameter and no step on the way there rounds, as on a lattice.
    pub(crate) fn exact_place(&self, side: usize) -> Option<Point> {
        let (segment, t) = (self.parts[side].segment, self.t[side]);
        if self.spots[side] != Spot::At || (t * COARSE).fract() != 0.0 {
            return None;
        }
        let way = exact_way(segment)?;
        let place = (Vec2::from(way) * t).place(segment.start());
        let reached = exact_way(Segment::new(segment.start(), place))?;
        (0..2).all(|axis| way[axis].mul_add(t, -reached[axis]) == 0.0).then_some(place)
    }

    #[inline]
    pub(crate) fn point(&self, side: usize) -> SegmentPoint {
        let (own, other) = (self.parts[side].segment, self.parts[1 - side].segment);
        match (self.spots[side], self.spots[1 - side]) {
            (Spot::At, _) => SegmentPoint::at(own, self.t[side]),
            (Spot::Vertex(vertex), _) | (Spot::Foot, Spot::Vertex(vertex)) => {
                SegmentPoint::nearest(own, vertex)
            }
            (Spot::Foot, _) => SegmentPoint::opposite(own, other, self.t[1 - side]),
            (Spot::Across(base), _) => {
                SegmentPoint::across(own, self.vertex(1 - side).expect("it was checked"), base)
            }
        }
    }

    #[inline]
    pub(crate) fn witness(&self, index: &ChainIndex<'_>) -> Witness {
        Witness::new(index, &self.parts, [self.point(0), self.point(1)])
    }
}
