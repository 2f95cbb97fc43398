//! Line segments as curves.

use std::cmp::Ordering;

use seg_predicates::Segment;
use seg_predicates::number::{Approx, Dyadic, Ring, Surd};

use super::{Curve, Side, Span};
use crate::algebra::{Polynomial, Real};

/// A line segment as a [`Curve`]. It may lie anywhere in the plane.
#[derive(Clone, Debug)]
pub struct LineSegment {
    /// The segment, which runs rightwards or is a point.
    segment: Segment,
    span: Span<Real>,
}

impl LineSegment {
    /// The segment as an envelope on the given side sees it: of a vertical segment, only the lower or the upper end is
    /// left.
    pub fn new(segment: Segment, side: Side) -> Self {
        let (low, high) = (segment.start().min(segment.end()), segment.start().max(segment.end()));
        let segment = match side {
            _ if low.x() < high.x() => Segment::new(low, high),
            Side::Lower => low.into(),
            Side::Upper => high.into(),
        };
        let [start, end] = segment.ends().map(|end| Dyadic::from_f64(end.x()).into());
        Self { segment, span: Span::closed(start, end) }
    }

    /// The part over a span.
    pub fn over(&self, span: &Span<Real>) -> Self {
        Self { segment: self.segment, span: self.span.intersection(span) }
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

impl Curve for LineSegment {
    type X = Real;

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
