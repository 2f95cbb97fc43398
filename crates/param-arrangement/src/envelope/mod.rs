//! Lower and upper envelopes of partial functions.
//!
//! The lower envelope of some curves is their pointwise minimum. It is kept as its *breaks*: the x at which the set of
//! lowest curves changes, each with the curves that tie there and the curves that tie from there to the next break.
//!
//! ```text
//!      b `.     .' a
//!          `. .'          There are three breaks. At the first and after it, a is lowest.
//!            *            At the second, a and b tie. After it and at the third, b is lowest.
//!          .' `.
//!      a .'     `. b
//!        1   2   3
//! ```
//!
//! One curve is its own envelope. Two envelopes are merged by walking them together, and keeping the lower in each
//! stretch. The two [`Method`]s differ only in the order of the merges.
//!
//! In the paper, envelopes bound the unions of the parts of the sets F. See [`band`].

mod arc;
mod band;
mod curve;
mod hershberger;
mod line;
mod overlay;

use std::cmp::Ordering;

use smallvec::SmallVec;

pub use arc::ConicArc;
pub use band::{Band, BandPiece, Border, Limit, Union};
pub use curve::{Curve, Extent, Side, Span};
pub use line::LineSegment;
use overlay::overlay;

/// How to compute an envelope. The result is the same.
///
/// For n curves of which two cross at most s times, the envelope has at most λₛ₊₂(n) pieces, where
/// λ is the greatest length of a Davenport–Schinzel sequence. For line segments that is O(n α(n)).
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Method {
    /// Merge the envelopes of two halves: O(λₛ₊₂(n) log n) time.
    DivideAndConquer,
    /// First group the curves by an interval tree, so that the envelopes that are merged stay
    /// smaller: O(λₛ₊₁(n) log n) time, which for line segments is O(n log n).
    #[default]
    Hershberger,
}

/// The positions of the curves that tie, in order.
type Ties = SmallVec<[usize; 2]>;

/// An x where the envelope changes, with its curves there and from there to the next such x.
#[derive(Clone, Debug, PartialEq)]
struct Break<X> {
    x: X,
    at: Ties,
    after: Ties,
}

/// For every x, all the curves that are lowest there, or highest.
///
/// ```
/// use param_arrangement::{Envelope, LineSegment, Method, Point, Segment, Side};
///
/// let line = |y0, y1| Segment::new(Point::new(0.0, y0).unwrap(), Point::new(3.0, y1).unwrap());
/// let curves = [line(0.0, 3.0), line(2.0, -1.0)].map(LineSegment::from);
/// let envelope = Envelope::new(&curves, Side::Lower, Method::Hershberger);
///
/// // The start, the first line, the crossing, the second line, the end.
/// let lowest: Vec<&[usize]> = envelope.pieces().map(|(_, curves)| curves).collect();
/// assert_eq!(lowest, [&[0][..], &[0], &[0, 1], &[1], &[1]]);
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct Envelope<X> {
    breaks: Vec<Break<X>>,
}

impl<X: Clone + Ord> Envelope<X> {
    /// The envelope of the curves, which it names by their positions.
    pub fn new<C: Curve<X = X>>(curves: &[C], side: Side, method: Method) -> Self {
        let seen = C::seen_from(curves, side);
        let curves = seen.as_deref().unwrap_or(curves);
        let builder = Builder { curves, side };
        match method {
            Method::DivideAndConquer => builder.of_curves(0..curves.len()),
            Method::Hershberger => hershberger::envelope(&builder),
        }
    }

    /// The points and open intervals where some curve exists, from left to right, each with the
    /// curves that tie all over it.
    pub fn pieces(&self) -> impl Iterator<Item = (Extent<&X>, &[usize])> {
        let pieces = self.breaks.iter().enumerate().flat_map(|(index, here)| {
            let next = self.breaks.get(index + 1);
            let interval = next.map(|next| (Extent::Between(&here.x, &next.x), &here.after[..]));
            std::iter::once((Extent::At(&here.x), &here.at[..])).chain(interval)
        });
        pieces.filter(|(_, curves)| !curves.is_empty())
    }

    /// The curves on the envelope at x, in order. This takes logarithmic time.
    pub fn at(&self, x: &X) -> &[usize] {
        match self.breaks.binary_search_by(|known| known.x.cmp(x)) {
            Ok(index) => &self.breaks[index].at,
            Err(0) => &[],
            Err(index) => &self.breaks[index - 1].after,
        }
    }

    fn empty() -> Self {
        Self { breaks: Vec::new() }
    }

    /// Drops the last break if nothing changes there.
    fn trim(&mut self) {
        let is_idle = match &self.breaks[..] {
            [.., before, last] => last.at == before.after && last.at == last.after,
            [only] => only.at.is_empty() && only.after.is_empty(),
            [] => false,
        };
        if is_idle {
            self.breaks.pop();
        }
    }
}

/// The curves, and which envelope of them is wanted.
struct Builder<'a, C> {
    curves: &'a [C],
    side: Side,
}

impl<C: Curve> Builder<'_, C> {
    fn of_curves(&self, indices: impl IntoIterator<Item = usize>) -> Envelope<C::X> {
        self.merge_all(indices.into_iter().map(|index| self.of_curve(index)))
    }

    fn of_curve(&self, index: usize) -> Envelope<C::X> {
        let span = self.curves[index].span();
        let ties_if =
            |is_present: bool| if is_present { Ties::from_elem(index, 1) } else { Ties::new() };
        let stop = |x: &C::X, goes_on| Break {
            x: x.clone(),
            at: ties_if(span.contains(x)),
            after: ties_if(goes_on),
        };
        let breaks = match span.start().cmp(span.end()) {
            Ordering::Less => vec![stop(span.start(), true), stop(span.end(), false)],
            _ if span.contains(span.start()) => vec![stop(span.start(), false)],
            _ => Vec::new(),
        };
        Envelope { breaks }
    }

    /// Merges in a balanced tree: like a binary counter, two envelopes of one rank make the next.
    fn merge_all(&self, envelopes: impl IntoIterator<Item = Envelope<C::X>>) -> Envelope<C::X> {
        let mut stack: Vec<(u32, Envelope<C::X>)> = Vec::new();
        for mut envelope in envelopes {
            let mut rank = 0;
            while let Some((_, earlier)) = stack.pop_if(|(earlier_rank, _)| *earlier_rank == rank) {
                envelope = self.merge(&earlier, &envelope);
                rank += 1;
            }
            stack.push((rank, envelope));
        }
        let envelopes = stack.into_iter().rev().map(|(_, envelope)| envelope);
        envelopes
            .reduce(|later, earlier| self.merge(&earlier, &later))
            .unwrap_or_else(Envelope::empty)
    }

    /// The envelope of two envelopes.
    fn merge(&self, first: &Envelope<C::X>, second: &Envelope<C::X>) -> Envelope<C::X> {
        let mut merged = Envelope::empty();
        overlay([self.curves; 2], [first, second], |extent, [a, b], order| {
            let order = if self.side == Side::Lower { order } else { order.map(Ordering::reverse) };
            let best: Ties = match order {
                Some(Ordering::Less) => a.into(),
                Some(Ordering::Greater) => b.into(),
                _ => {
                    let mut both: Ties = a.iter().chain(b).copied().collect();
                    both.sort();
                    both
                }
            };
            match (extent, merged.breaks.last_mut()) {
                (Extent::Between(..), Some(last)) => last.after = best,
                (extent, _) => {
                    merged.trim();
                    merged.breaks.push(Break {
                        x: (*extent.start()).clone(),
                        at: best,
                        after: Ties::new(),
                    });
                }
            }
        });
        merged.trim();
        merged
    }
}
