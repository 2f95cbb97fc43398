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

use crate::exact::blocking::{Obstacle, centres, obstacles_near};
use crate::{Generator, Witness};

/// A parameter whose range in the filter is wider than this is rounded exactly instead.
///
/// No test needs this margin: it only chooses between two enclosures of the parameter, which are both right.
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

    /// The two ends of the piece of one segment that the cell spans, as the filter sees them.
    pub(crate) fn ends(&self, side: usize) -> [Anchored<Approx>; 2] {
        self.piece(side).map(Anchored::from)
    }

    /// Whether two cells of one square share a point.
    pub(crate) fn meets(&self, other: Self) -> bool {
        self.ranges
            .iter()
            .zip(other.ranges)
            .all(|(&[low, high], [other_low, other_high])| low <= other_high && other_low <= high)
    }

    /// The least cell that holds two cells of one square.
    pub(crate) fn union(mut self, other: Self) -> Self {
        for (range, [low, high]) in self.ranges.iter_mut().zip(other.ranges) {
            *range = [range[0].min(low), range[1].max(high)];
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
    /// A box that holds the centres of all the cell's neighbourhoods.
    centres: Rect,
}

impl<'a> Square<'a> {
    pub(crate) fn new(index: &'a ChainIndex<'a>, rule: Rule, cell: Cell) -> Self {
        let parameters = [0, 1].map(|side| {
            let [low, high] = cell.ranges[side];
            let mut coefficients: [Surd; 6] = Default::default();
            coefficients[0] = Surd::from_f64(low);
            coefficients[1 + side] = Surd::difference(high, low);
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

    /// The generators whose parameter on one side is `t`.
    pub(crate) fn at_parameter(&self, side: usize, t: f64) -> Region {
        Region::zero(self.parameters[side].clone() - Conic::from_f64(t))
    }

    /// The obstacles of third sites with their F, the nearest first. An obstacle is left out if its F is proved to miss
    /// the square.
    pub(crate) fn obstacles(&self) -> impl Iterator<Item = (Obstacle, Region)> {
        let regions = self
            .possible_blockers()
            .into_iter()
            .map(|obstacle| (obstacle, self.blocked_by(obstacle)));
        regions.filter(|(_, region)| region.as_constant() != Some(false))
    }

    /// The obstacles of third sites, the nearest first. An obstacle is left out if the filter proves that it blocks
    /// nothing in the cell.
    pub(crate) fn possible_blockers(&self) -> Vec<Obstacle> {
        let everywhere = [0, 1].map(|side| {
            let [low, high] = self.cell.ranges[side];
            Anchored::along(self.cell.parts[side].segment, &Approx::between(low, high))
        });
        let filtered = Neighbourhood::new(self.rule, self.rule.approx_root(), everywhere);
        let sites = self.cell.parts.map(|part| part.site);
        let ends = [self.cell.ends(0), self.cell.ends(1)];
        let mut obstacles = obstacles_near(self.index, self.rule, sites, [&ends[0], &ends[1]]);
        obstacles
            .retain(|obstacle| obstacle.blocks(self.index, &filtered, self.centres) != Some(false));
        let centre = self.centres.centre();
        obstacles.sort_by_cached_key(|obstacle| match obstacle {
            Obstacle::Segment(part) => {
                OrderedFloat(Distance::new(centre, part.segment).approx_squared().value())
            }
            Obstacle::Inside(_) => OrderedFloat(0.0),
        });
        obstacles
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
        let generators = [0, 1].map(|side| {
            let Part { segment, index, .. } = self.cell.parts[side];
            let parameter = &self.parameters[side];
            let place = Vector::from(segment.start()) + segment.direction().times(parameter);
            let (t, is_t_exact) = point.round(parameter);
            let (x, is_x_exact) = point.round(&place.x);
            let (y, is_y_exact) = point.round(&place.y);
            let generator = Generator { point: Point::clamped(x, y), t, segment: index };
            (generator, is_t_exact && is_x_exact && is_y_exact)
        });
        Witness::from_rounded(self.index, generators)
    }
}
