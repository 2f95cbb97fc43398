//! What an envelope needs to know of a curve.

use std::cmp::Ordering;

/// Which of the two envelopes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Side {
    /// The pointwise minimum.
    Lower,
    /// The pointwise maximum.
    Upper,
}

/// The graph of a continuous function on an interval.
pub trait Curve {
    /// A place on the horizontal axis.
    type X: Clone + Ord;

    /// Where the function exists. It must extend continuously to both ends.
    fn span(&self) -> &Span<Self::X>;

    /// The order of the two heights at an x in both spans.
    fn compare_at(&self, other: &Self, x: &Self::X) -> Ordering;

    /// The order of the two heights over an open interval in both spans.
    ///
    /// The interval is cut into open stretches of one order each, given from left to right with
    /// their right ends. The last ends at `to`; at every other end, the heights are equal.
    fn compare_over(&self, other: &Self, from: &Self::X, to: &Self::X) -> Vec<(Ordering, Self::X)>;

    /// Some curves as the envelope on one side sees them, unless that is as they are. A vertical segment is no function,
    /// so each envelope takes the end on its side.
    fn seen_from(_curves: &[Self], _side: Side) -> Option<Vec<Self>>
    where
        Self: Sized,
    {
        None
    }
}

/// An interval that may lack either end. It is empty if it ends before it starts.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Span<X> {
    ends: [X; 2],
    holds: [bool; 2],
}

impl<X: Ord> Span<X> {
    /// The interval with both its ends.
    pub fn closed(start: X, end: X) -> Self {
        Self { ends: [start, end], holds: [true; 2] }
    }

    /// The interval without its start.
    pub fn without_start(self) -> Self {
        Self { holds: [false, self.holds[1]], ..self }
    }

    /// The interval without its end.
    pub fn without_end(self) -> Self {
        Self { holds: [self.holds[0], false], ..self }
    }

    /// The left end.
    pub fn start(&self) -> &X {
        &self.ends[0]
    }

    /// The right end.
    pub fn end(&self) -> &X {
        &self.ends[1]
    }

    /// Whether x is in the interval.
    pub fn contains(&self, x: &X) -> bool {
        let precedes = |order: Ordering, holds: bool| order.is_lt() || (holds && order.is_eq());
        precedes(self.start().cmp(x), self.holds[0]) && precedes(x.cmp(self.end()), self.holds[1])
    }

    /// Whether the interval holds no x.
    pub fn is_empty(&self) -> bool {
        self.start() >= self.end() && !self.contains(self.start())
    }

    /// The parts of the interval before and after a span that lies within it.
    pub(crate) fn around(&self, inner: &Self) -> [Self; 2]
    where
        X: Clone,
    {
        [
            Self {
                ends: [self.start().clone(), inner.start().clone()],
                holds: [self.holds[0], !inner.holds[0]],
            },
            Self {
                ends: [inner.end().clone(), self.end().clone()],
                holds: [!inner.holds[1], self.holds[1]],
            },
        ]
    }

    /// The part that is also in `other`.
    pub fn intersection(&self, other: &Self) -> Self
    where
        X: Clone,
    {
        let ends = [self.start().max(other.start()), self.end().min(other.end())];
        Self {
            holds: ends.map(|x| self.contains(x) && other.contains(x)),
            ends: ends.map(X::clone),
        }
    }
}

/// A single x, or an open interval.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Extent<X> {
    /// A single x.
    At(X),
    /// The x strictly between two ends.
    Between(X, X),
}

impl<X> Extent<X> {
    /// The left end.
    pub fn start(&self) -> &X {
        let (Self::At(x) | Self::Between(x, _)) = self;
        x
    }

    /// The right end.
    pub fn end(&self) -> &X {
        let (Self::At(x) | Self::Between(_, x)) = self;
        x
    }
}
