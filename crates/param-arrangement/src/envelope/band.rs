//! Unions of regions that are unbounded above or below, and the free band between two of them.
//!
//! This is the paper's test for β ≥ 1. Each set F is split into a part that is unbounded below in t2 and a part that is
//! unbounded above. The parts of each kind have a union that is bounded by one envelope, and the two segments are
//! joined just if some room is left between the two.
//!
//! ```text
//!     ############################     unbounded above: the ceiling is the lower envelope of its borders
//!     ##.------.########.------.##
//!     -'  band  `.####.'  band  `-
//!     -.________.'####`.________.-
//!     ############################     unbounded below: the floor is the upper envelope of its borders
//! ```
//!
//! The two envelopes are walked together. A piece is free where the floor is below the ceiling, or where they coincide
//! and neither union holds its border.

use std::cmp::Ordering;

use super::{Break, Curve, Envelope, Extent, Method, Side, Span, overlay};

/// The curve that bounds a region which runs from it straight up, or down, without end.
#[derive(Clone, Debug)]
pub struct Border<C> {
    curve: C,
    is_closed: bool,
}

impl<C> Border<C> {
    /// The border of a region that holds the curve.
    pub fn closed(curve: C) -> Self {
        Self { curve, is_closed: true }
    }

    /// The curve.
    pub fn curve(&self) -> &C {
        &self.curve
    }

    /// The border of a region that lacks the curve.
    pub fn open(curve: C) -> Self {
        Self { curve, is_closed: false }
    }
}

/// The union of regions that are all unbounded on the same side, by Hershberger's method.
#[derive(Clone, Debug)]
pub struct Union<C: Curve> {
    curves: Vec<C>,
    is_closed: Vec<bool>,
    envelope: Envelope<C::X>,
}

/// The border of a [`Union`] at one place.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Limit {
    /// The position of a curve that the border follows.
    pub curve: usize,
    /// Whether the union holds its border there.
    pub is_closed: bool,
}

impl<C: Curve> Union<C> {
    /// The union of what lies above each border.
    pub fn unbounded_above(borders: impl IntoIterator<Item = Border<C>>) -> Self {
        Self::new(borders, Side::Lower)
    }

    /// The union of what lies below each border.
    pub fn unbounded_below(borders: impl IntoIterator<Item = Border<C>>) -> Self {
        Self::new(borders, Side::Upper)
    }

    fn new(borders: impl IntoIterator<Item = Border<C>>, side: Side) -> Self {
        let (curves, is_closed): (Vec<C>, _) =
            borders.into_iter().map(|border| (border.curve, border.is_closed)).unzip();
        let curves = C::seen_from(&curves, side).unwrap_or(curves);
        Self { envelope: Envelope::new(&curves, side, Method::Hershberger), curves, is_closed }
    }

    /// The borders' curves, in the order given.
    pub fn curves(&self) -> &[C] {
        &self.curves
    }

    /// The union's own border.
    pub fn envelope(&self) -> &Envelope<C::X> {
        &self.envelope
    }

    /// The border at x, if the union reaches that x.
    pub fn limit_at(&self, x: &C::X) -> Option<Limit> {
        self.limit(self.envelope.at(x))
    }

    fn limit(&self, ties: &[usize]) -> Option<Limit> {
        let is_closed = ties.iter().any(|&curve| self.is_closed[curve]);
        Some(Limit { curve: *ties.first()?, is_closed })
    }

    /// The envelope, with breaks at the span's ends as well.
    fn broken_at(&self, span: &Span<C::X>) -> Envelope<C::X> {
        let mut envelope = self.envelope.clone();
        for x in [span.start(), span.end()] {
            if let Err(index) = envelope.breaks.binary_search_by(|known| known.x.cmp(x)) {
                let ties = self.envelope.at(x);
                envelope
                    .breaks
                    .insert(index, Break { x: x.clone(), at: ties.into(), after: ties.into() });
            }
        }
        envelope
    }
}

/// A part of a [`Band`] with one floor and one ceiling.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct BandPiece<X> {
    /// The x that the piece covers.
    pub extent: Extent<X>,
    /// The border of the union below the piece, if that union reaches here.
    pub floor: Option<Limit>,
    /// The border of the union above the piece, if that union reaches here.
    pub ceiling: Option<Limit>,
    /// Whether floor and ceiling coincide. Then both are open, and the piece is that curve.
    pub is_flat: bool,
}

/// What is left free between a union unbounded below and a union unbounded above.
///
/// ```
/// use param_arrangement::*;
///
/// let line = |y0, y1| {
///     let (start, end) = (Point::new(0.0, y0).unwrap(), Point::new(1.0, y1).unwrap());
///     LineSegment::new(Segment::new(start, end), Side::Lower)
/// };
/// // Below y = x and y = 1 − x, and above y = 1/2, all open: only (1/2, 1/2) is free.
/// let floor = Union::unbounded_below([line(0.0, 1.0), line(1.0, 0.0)].map(Border::open));
/// let ceiling = Union::unbounded_above([Border::open(line(0.5, 0.5))]);
/// let band = Band::new(&floor, &ceiling, floor.curves()[0].span());
/// assert_eq!(band.pieces().len(), 1);
/// assert_eq!(band.pieces()[0].extent.start().to_f64(), 0.5);
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Band<X> {
    pieces: Vec<BandPiece<X>>,
}

impl<X: Clone + Ord> Band<X> {
    /// The band over a span, above the border of `floor` and below that of `ceiling`. Takes time
    /// linear in the two borders.
    pub fn new<C: Curve<X = X>>(floor: &Union<C>, ceiling: &Union<C>, span: &Span<X>) -> Self {
        let mut pieces = Vec::new();
        let envelopes = [&floor.broken_at(span), &ceiling.envelope];
        overlay([&floor.curves, &ceiling.curves], envelopes, |extent, [below, above], order| {
            let (floor, ceiling) = (floor.limit(below), ceiling.limit(above));
            let is_flat = order == Some(Ordering::Equal);
            let is_closed = [floor, ceiling].iter().flatten().any(|limit| limit.is_closed);
            if order == Some(Ordering::Greater) || (is_flat && is_closed) {
                return;
            }
            let extent = match extent {
                Extent::At(x) if span.contains(x) => Extent::At(x.clone()),
                Extent::Between(from, to) if span.start() <= from && to <= span.end() => {
                    Extent::Between(from.clone(), to.clone())
                }
                _ => return,
            };
            pieces.push(BandPiece { extent, floor, ceiling, is_flat });
        });
        Self { pieces }
    }

    /// Whether the two unions leave nothing free.
    pub fn is_empty(&self) -> bool {
        self.pieces.is_empty()
    }

    /// The free pieces, from left to right.
    pub fn pieces(&self) -> &[BandPiece<X>] {
        &self.pieces
    }
}
