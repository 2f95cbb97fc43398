//! The parameter square of two segments, and the part of it that an obstacle blocks.
//!
//! The point (t1, t2) stands for the generators s1(t1) and s2(t2). The part that an obstacle s
//! blocks is the paper's F(s1, s, s2). It comes from the very formula that decides one pair of
//! generators, run over polynomials in t1 and t2.

use ordered_float::OrderedFloat;
use param_arrangement::{AlgebraicPoint, Conic, Region};
use seg_index::Part;
use seg_index::chains::ChainIndex;
use seg_predicates::number::{Approx, Dyadic, Ring, Surd, Vector};
use seg_predicates::{Anchored, Distance, Neighbourhood, Point, Rect, Rule, SegmentPoint};

use crate::blocking::{Obstacle, centres};
use crate::{Generator, Witness};

/// A parameter that the filter knows less well than this is rounded exactly instead.
const ROUGH_PARAMETER: f64 = 4096.0 * f64::EPSILON;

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

    /// The two ends of the piece of one segment that the cell spans.
    pub(crate) fn piece(&self, side: usize) -> [SegmentPoint; 2] {
        self.ranges[side].map(|t| SegmentPoint::at(self.parts[side].segment, t))
    }

    /// The same as the filter sees them.
    pub(crate) fn ends(&self, side: usize) -> [Anchored<Approx>; 2] {
        self.piece(side).map(Anchored::from)
    }

    /// Whether two cells of one square share a point.
    pub(crate) fn meets(&self, other: Self) -> bool {
        self.ranges
            .iter()
            .zip(other.ranges)
            .all(|(own, other)| own[0] <= other[1] && other[0] <= own[1])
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
    index: &'a ChainIndex<'a>,
    rule: Rule,
    cell: Cell,
    /// t1 and t2 in terms of the unit square's x and y.
    parameters: [Conic; 2],
    neighbourhood: Neighbourhood<Conic>,
    centres: Rect,
}

impl<'a> Square<'a> {
    pub(crate) fn new(index: &'a ChainIndex<'a>, rule: Rule, cell: Cell) -> Self {
        let parameters = [0, 1].map(|side| {
            let [low, high] = cell.ranges[side];
            let mut coefficients: [Surd; 6] = Default::default();
            (coefficients[0], coefficients[1 + side]) =
                (Surd::from_f64(low), Surd::difference(high, low));
            Conic::new(coefficients)
        });
        let generators =
            [0, 1].map(|side| Anchored::along(cell.parts[side].segment, &parameters[side]));
        let neighbourhood = Neighbourhood::new(rule, rule.root().into(), generators);
        Self {
            index,
            rule,
            cell,
            parameters,
            neighbourhood,
            centres: centres(&cell.ends(0), &cell.ends(1)),
        }
    }

    /// F(s1, s, s2): the generators that the obstacle blocks.
    pub(crate) fn blocked_by(&self, obstacle: Obstacle) -> Region {
        obstacle.blocks(self.index, &self.neighbourhood, self.centres)
    }

    /// The generators whose parameter on one side is this.
    pub(crate) fn at_parameter(&self, side: usize, t: f64) -> Region {
        Region::zero(self.parameters[side].clone() - Conic::from_f64(t))
    }

    /// The obstacles of third sites with their F, the nearest first, but for those whose F provably
    /// misses the square.
    pub(crate) fn obstacles(&self) -> impl Iterator<Item = (Obstacle, Region)> {
        self.with_regions(self.near().collect())
    }

    /// The same for some obstacles.
    pub(crate) fn with_regions(
        &self,
        mut obstacles: Vec<Obstacle>,
    ) -> impl Iterator<Item = (Obstacle, Region)> {
        let centre = self.centres.centre();
        obstacles.sort_by_cached_key(|obstacle| match obstacle {
            Obstacle::Segment(part) => {
                OrderedFloat(Distance::new(centre, part.segment).approx_squared().value())
            }
            Obstacle::Inside(_) => OrderedFloat(0.0),
        });
        let everywhere = [0, 1].map(|side| {
            let [low, high] = self.cell.ranges[side];
            Anchored::along(self.cell.parts[side].segment, &Approx::between(low, high))
        });
        let filter = Neighbourhood::new(self.rule, self.rule.approx_root(), everywhere);
        let possible = obstacles.into_iter().filter(move |obstacle| {
            obstacle.blocks(self.index, &filter, self.centres) != Some(false)
        });
        possible
            .map(|obstacle| (obstacle, self.blocked_by(obstacle)))
            .filter(|(_, region)| region.as_constant() != Some(false))
    }

    /// Whether no obstacle blocks a point, by trying all that are near.
    pub(crate) fn is_free(&self, point: &AlgebraicPoint) -> bool {
        let filter = Neighbourhood::new(self.rule, self.rule.approx_root(), self.generators(point));
        !self.near().any(|obstacle| {
            obstacle
                .blocks(self.index, &filter, self.centres)
                .unwrap_or_else(|| self.blocked_by(obstacle).contains(point))
        })
    }

    /// The obstacles of third sites that are near enough to some centre to block.
    pub(crate) fn near(&self) -> impl Iterator<Item = Obstacle> {
        // No point of a neighbourhood is further from its centre than d/2, or βd for a larger β.
        let factor = Approx::from_f64(self.rule.beta().clamp(0.5, Rule::MAX_BETA)).squared();
        let spans = self
            .cell
            .ends(0)
            .map(|a| self.cell.ends(1).map(|b| (b.seen_from(a.anchor) - a.offset).norm_squared()));
        let reach =
            spans.into_iter().flatten().map(|span| (span * factor).upper()).fold(0.0, f64::max);
        let reach = if self.rule.beta().is_finite() { reach } else { f64::INFINITY };
        let window = self.centres.grown(2.0 * (reach + f64::MIN_POSITIVE).sqrt());
        let is_third = |site| self.cell.parts.iter().all(|part| part.site != site);
        let parts = self.index.parts_near(self.index.root(), window).filter(move |part| {
            is_third(part.site) && !part.segment.bounds().is_beyond(self.centres, reach)
        });
        let polygons = self.index.polygons_near(self.centres).map(|(polygon, _)| polygon);
        let polygons = polygons.filter(move |polygon| is_third(polygon.site()));
        parts.map(Obstacle::Segment).chain(polygons.map(Obstacle::Inside))
    }

    /// The generators at a point, as the filter sees them.
    pub(crate) fn generators(&self, point: &AlgebraicPoint) -> [Anchored<Approx>; 2] {
        [0, 1].map(|side| {
            let [low, high] = self.cell.ranges[side].map(Approx::from_f64);
            let mut t = low + (high - low) * point.approx()[side];
            // The filter knows the height of a steep branch poorly, which would put many obstacles in doubt.
            if t.upper() - t.lower() > ROUGH_PARAMETER {
                t = Approx::from_rounded(point.round(&self.parameters[side]).0);
            }
            Anchored::along(self.cell.parts[side].segment, &t)
        })
    }

    /// The parameters t1 and t2 of a point, if it has dyadic coordinates.
    pub(crate) fn dyadic_parameters(&self, point: &AlgebraicPoint) -> Option<[Dyadic; 2]> {
        let coordinates = point.as_dyadic()?;
        Some([0, 1].map(|side| {
            let [low, high] = self.cell.ranges[side];
            Dyadic::from_f64(low) + Dyadic::difference(high, low).times(coordinates[side])
        }))
    }

    /// The witness at a free point.
    pub(crate) fn witness(&self, point: &AlgebraicPoint) -> Witness {
        Witness::from_rounded(
            self.index,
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
