//! The parameter square of two segments, and the part of it that an obstacle blocks.
//!
//! The point (t1, t2) stands for the generators s1(t1) and s2(t2). The part that an obstacle s
//! blocks is the paper's F(s1, s, s2). It comes from the very formula that decides one pair of
//! generators, run over polynomials in t1 and t2.

use param_arrangement::{AlgebraicPoint, Conic, Region};
use seg_predicates::number::{Approx, Vector};
use seg_predicates::{Anchored, Neighbourhood, Point, Rect, Rule, SegmentPoint};

use crate::blocking::{Obstacle, centres};
use crate::{Generator, Witness};
use seg_index::Part;
use seg_index::Scene;

/// A closed box of the parameter square of two segments.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Cell {
    pub(crate) parts: [Part; 2],
    /// The range of t1, and of t2.
    pub(crate) ranges: [[f64; 2]; 2],
}

impl Cell {
    /// The whole square. A segment that is a point has only t = 0.
    pub(crate) fn whole(parts: [Part; 2]) -> Self {
        Self {
            parts,
            ranges: parts.map(|part| [0.0, if part.segment.is_point() { 0.0 } else { 1.0 }]),
        }
    }

    pub(crate) fn middle(&self) -> [f64; 2] {
        self.ranges.map(|[low, high]| low.midpoint(high))
    }

    pub(crate) fn generators(&self, t: [f64; 2]) -> [SegmentPoint; 2] {
        [0, 1].map(|side| SegmentPoint::at(self.parts[side].segment, t[side]))
    }

    /// The two ends of the piece of one segment that the cell spans.
    pub(crate) fn ends(&self, side: usize) -> [Anchored<Approx>; 2] {
        self.ranges[side].map(|t| SegmentPoint::at(self.parts[side].segment, t).into())
    }

    /// The halves that cutting the longer piece gives, unless `f64` cannot cut it.
    pub(crate) fn halves(&self) -> Option<[Self; 2]> {
        let length = |side: usize| {
            let ([start, end], [low, high]) = (self.parts[side].segment.ends(), self.ranges[side]);
            (end - start).amax() * (high - low)
        };
        let side = usize::from(length(1) > length(0));
        let ([low, high], middle) = (self.ranges[side], self.middle()[side]);
        (low < middle && middle < high).then(|| {
            [[low, middle], [middle, high]].map(|range| {
                let mut half = *self;
                half.ranges[side] = range;
                half
            })
        })
    }

    /// The least cell that holds both.
    pub(crate) fn union(mut self, other: Self) -> Self {
        for (own, [low, high]) in self.ranges.iter_mut().zip(other.ranges) {
            *own = [own[0].min(low), own[1].max(high)];
        }
        self
    }
}

/// A cell stretched to the unit square, in which regions are exact.
pub(crate) struct Square<'a> {
    scene: &'a Scene<'a>,
    cell: Cell,
    /// t1 and t2 in terms of the unit square's x and y.
    parameters: [Conic; 2],
    neighbourhood: Neighbourhood<Conic>,
    centres: Rect,
}

impl<'a> Square<'a> {
    pub(crate) fn new(scene: &'a Scene<'a>, rule: Rule, cell: Cell) -> Self {
        let parameters =
            [Conic::x(), Conic::y()].map(|axis| axis.zoomed(cell.ranges[0], cell.ranges[1]));
        let generators =
            [0, 1].map(|side| Anchored::along(cell.parts[side].segment, &parameters[side]));
        let neighbourhood = Neighbourhood::new(rule, rule.root().into(), generators);
        Self {
            scene,
            cell,
            parameters,
            neighbourhood,
            centres: centres(&cell.ends(0), &cell.ends(1)),
        }
    }

    /// F(s1, s, s2): the generators that the obstacle blocks.
    pub(crate) fn blocked_by(&self, obstacle: Obstacle) -> Region {
        obstacle.blocks(self.scene, &self.neighbourhood, self.centres)
    }

    /// The generators at a point, as the filter sees them.
    pub(crate) fn generators(&self, point: &AlgebraicPoint) -> [Anchored<Approx>; 2] {
        [0, 1].map(|side| {
            let t = Approx::from_rounded(point.round(&self.parameters[side]).0);
            Anchored::along(self.cell.parts[side].segment, &t)
        })
    }

    /// The witness at a free point.
    pub(crate) fn witness(&self, point: &AlgebraicPoint) -> Witness {
        Witness::from_rounded(
            self.scene,
            [0, 1].map(|side| {
                let (Part { segment, index, .. }, t) =
                    (self.cell.parts[side], &self.parameters[side]);
                let place = Vector::from(segment.start()) + segment.direction().times(t);
                let [t, x, y] = [t, &place.x, &place.y].map(|value| point.round(value));
                (
                    Generator { point: Point::clamped(x.0, y.0), t: t.0, segment: index },
                    t.1 && x.1 && y.1,
                )
            }),
        )
    }
}
