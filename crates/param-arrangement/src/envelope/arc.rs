//! Arcs of conics as curves of an envelope. The borders of the paper's sets F consist of such arcs.

use std::cmp::Ordering;

use super::{Band, Curve, Extent, Span, Union};
use crate::branch::Branch;
use crate::{AlgebraicPoint, Arrangement, Conic, Dyadic, Edge, Real};

/// An arc of a conic in the unit square, as a [`Curve`]. Two arcs cross at most four times.
///
/// ```
/// use param_arrangement::{Conic, ConicArc};
///
/// // The circle inscribed in the square touches the bottom and the top, which cuts it in four.
/// assert_eq!(ConicArc::all_of(&Conic::new([1, -4, -4, 4, 0, 4])).len(), 4);
/// ```
#[derive(Clone, Debug)]
pub struct ConicArc {
    /// The branch that the arc is on. No turning point of its conic is strictly inside the span.
    branch: Branch,
    span: Span<Real>,
}

impl ConicArc {
    pub(crate) fn new(branch: Branch, start: Real, end: Real) -> Self {
        Self { branch, span: Span::closed(start, end) }
    }

    /// The arc that is a single point.
    pub(crate) fn at(point: &AlgebraicPoint) -> Self {
        Self::new(point.branch(), point.x().clone(), point.x().clone())
    }

    /// The conic's edges in its own [`Arrangement`] that are not vertical, each with its ends.
    pub fn all_of(conic: &Conic) -> Vec<Self> {
        let arrangement = Arrangement::new(std::slice::from_ref(conic));
        let on_conic = arrangement.edges().iter().filter(|edge| !edge.conics().is_empty());
        on_conic.filter_map(|edge| arrangement.arc(edge)).collect()
    }

    /// The part over a span.
    pub fn over(&self, span: &Span<Real>) -> Self {
        Self { branch: self.branch.clone(), span: self.span.intersection(span) }
    }

    /// The point at x, if x is in the span.
    pub fn point_at(&self, x: &Real) -> Option<AlgebraicPoint> {
        self.span.contains(x).then(|| AlgebraicPoint::on(self.branch.clone(), x.clone()))
    }
}

impl Arrangement {
    /// An edge as a curve that holds its ends, unless it is vertical.
    pub fn arc(&self, edge: &Edge) -> Option<ConicArc> {
        let [start, end] = edge.ends().map(|end| self[end].point().x().clone());
        edge.branch().map(|branch| ConicArc::new(branch.clone(), start, end))
    }
}

impl Span<Real> {
    /// The closed interval from 0 to 1.
    pub fn unit() -> Self {
        Self::closed(Dyadic::from(0).into(), Dyadic::from(1).into())
    }
}

impl Band<Real> {
    /// A point of the band between these unions, from a piece that has both a floor and a ceiling.
    pub fn point(
        &self,
        floor: &Union<ConicArc>,
        ceiling: &Union<ConicArc>,
    ) -> Option<AlgebraicPoint> {
        self.points(floor, ceiling).next()
    }

    /// A point of each piece that has both a floor and a ceiling. The points of pieces with an area come first.
    pub fn points(
        &self,
        floor: &Union<ConicArc>,
        ceiling: &Union<ConicArc>,
    ) -> impl Iterator<Item = AlgebraicPoint> {
        let mut pieces = Vec::from_iter(self.pieces());
        pieces.sort_by_key(|piece| (piece.is_flat, matches!(piece.extent, Extent::At(_))));
        pieces.into_iter().filter_map(|piece| {
            let low = &floor.curves().get(piece.floor?.curve)?.branch;
            let high = &ceiling.curves().get(piece.ceiling?.curve)?.branch;
            let x = match &piece.extent {
                Extent::At(x) => x.clone(),
                Extent::Between(from, to) => from.towards(to),
            };
            Some(if piece.is_flat {
                AlgebraicPoint::on(low.clone(), x)
            } else {
                AlgebraicPoint::between(low, high, &x)
            })
        })
    }
}

impl Curve for ConicArc {
    type X = Real;

    fn span(&self) -> &Span<Real> {
        &self.span
    }

    fn compare_at(&self, other: &Self, x: &Real) -> Ordering {
        let [point, other_point] =
            [self, other].map(|arc| AlgebraicPoint::on(arc.branch.clone(), x.clone()));
        point.compare_y(&other_point)
    }

    fn compare_over(&self, other: &Self, from: &Real, to: &Real) -> Vec<(Ordering, Real)> {
        let mut ends = self.branch.graphs().possible_meetings(other.branch.graphs()).xs;
        ends.retain(|x| from < x && x < to && self.compare_at(other, x).is_eq());
        ends.push(to.clone());
        let starts = std::iter::once(from).chain(&ends);
        let stretch = |(start, end): (&Real, &Real)| {
            (self.compare_at(other, &start.towards(end)), end.clone())
        };
        starts.zip(&ends).map(stretch).collect()
    }
}
