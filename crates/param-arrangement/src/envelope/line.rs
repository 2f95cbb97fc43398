//! Line segments as curves.

use std::cmp::Ordering;

use seg_predicates::number::{Approx, Dyadic, Ring, Surd};
use seg_predicates::{Point, Segment};

use super::{Curve, Side, Span};
use crate::algebra::{Polynomial, Real};

/// A line segment as a [`Curve`]. It may lie anywhere in the plane.
#[derive(Clone, Debug)]
pub struct LineSegment {
    /// The segment, which runs rightwards or is a point.
    segment: Segment,
    span: Span<Real>,
    /// The end of a vertical segment that is left out.
    hidden_end: Option<Point>,
}

impl LineSegment {
    /// The segment as it is seen from below or from above: of a vertical segment, only the lower or the upper end is left.
    ///
    /// An [`Envelope`](super::Envelope) takes the end on its own side, whichever is given here. So [`from`](Self::from)
    /// will do, unless you compare curves yourself.
    pub fn new(segment: Segment, side: Side) -> Self {
        let (low, high) = (segment.start().min(segment.end()), segment.start().max(segment.end()));
        let (segment, hidden_end) = match side {
            _ if low.x() < high.x() || low == high => (Segment::new(low, high), None),
            Side::Lower => (low.into(), Some(high)),
            Side::Upper => (high.into(), Some(low)),
        };
        let [start, end] = segment.ends().map(|end| Dyadic::from_f64(end.x()).into());
        Self { segment, span: Span::closed(start, end), hidden_end }
    }

    /// The part over a span.
    pub fn over(&self, span: &Span<Real>) -> Self {
        Self { span: self.span.intersection(span), ..*self }
    }

    /// The height at x as a numerator, in any kind of number, and a positive denominator.
    fn height<T: Ring>(&self, x: &T) -> (T, T) {
        let start = self.segment.start();
        if self.segment.is_point() {
            return (T::from_f64(start.y()), T::from_f64(1.0));
        }
        let along = self.segment.direction::<T>();
        let rise = along.y * (x.clone() - T::from_f64(start.x()));
        (T::from_f64(start.y()).times(&along.x) + rise, along.x)
    }

    /// A positive multiple of the difference in height at x.
    fn excess<T: Ring>(&self, other: &Self, x: &T) -> T {
        let (numerator, denominator) = self.height(x);
        let (other_numerator, other_denominator) = other.height(x);
        numerator * other_denominator - other_numerator * denominator
    }
}

impl From<Segment> for LineSegment {
    fn from(segment: Segment) -> Self {
        Self::new(segment, Side::Lower)
    }
}

impl Curve for LineSegment {
    type X = Real;

    fn seen_from(curves: &[Self], side: Side) -> Option<Vec<Self>> {
        let seen = |curve: &Self| match curve.hidden_end {
            Some(end) => {
                Self::new(Segment::new(curve.segment.start(), end), side).over(&curve.span)
            }
            None => curve.clone(),
        };
        let has_vertical = curves.iter().any(|curve| curve.hidden_end.is_some());
        has_vertical.then(|| curves.iter().map(seen).collect())
    }

    fn span(&self) -> &Span<Real> {
        &self.span
    }

    fn compare_at(&self, other: &Self, x: &Real) -> Ordering {
        let exactly = || x.sign_of(&self.excess(other, &Polynomial::new([0, 1].map(Surd::from))));
        self.excess::<Approx>(other, &x.approx()).sign().unwrap_or_else(exactly).into()
    }

    fn compare_over(&self, other: &Self, from: &Real, to: &Real) -> Vec<(Ordering, Real)> {
        let (first, last) = (self.compare_at(other, from), self.compare_at(other, to));
        // The difference in height is linear. So it has a zero inside just if its signs at the ends are opposite.
        if first.is_ne() && first == last.reverse() {
            let [at_zero, at_one] = [0, 1].map(|x| self.excess(other, &Dyadic::from(x)));
            if let Some(crossing) = Real::quotient(at_zero.clone(), at_zero - at_one) {
                return vec![(first, crossing), (last, to.clone())];
            }
        }
        vec![(first.then(last), to.clone())]
    }
}
