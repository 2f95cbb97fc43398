//! Sets of times, as open intervals whose ends are `f64` values or roots. Single instants are ignored.
//!
//! A set changes only by [having an interval taken away](Times::remove). That asks exactly whether anything is left before
//! the interval and after it. It need not ask which of two ends is the earlier where either would do, as when two walls
//! share the corner that comes into a neighbourhood. So such ties are no cause for exact arithmetic.

use seg_predicates::number::Sign;
use smallvec::{SmallVec, smallvec};

use super::number::Number;
use super::spell::{Period, common_period};

/// A time that lies from `low` to `high`.
#[derive(Clone)]
pub(super) struct Instant<N> {
    pub(super) low: f64,
    pub(super) high: f64,
    /// The time, unless it is an `f64` of the input or the end of a period.
    root: Option<N>,
}

impl<N: Number> Instant<N> {
    #[inline]
    pub(super) fn at(time: f64) -> Self {
        Self { low: time, high: time, root: None }
    }

    /// A root that is known to lie strictly inside a period.
    pub(super) fn root(root: N, [start, end]: Period) -> Self {
        let [low, high] = root.bounds();
        Self { low: low.max(start), high: high.min(end), root: Some(root) }
    }

    /// The time as an `f64`, unless it is a root.
    #[inline]
    pub(super) fn as_plain(&self) -> Option<f64> {
        self.root.is_none().then_some(self.low)
    }

    pub(super) fn value(&self) -> N {
        self.root.clone().unwrap_or_else(|| N::from_f64(self.low))
    }

    /// The nearest `f64`.
    pub(super) fn rounded(&self) -> Option<f64> {
        match &self.root {
            Some(root) => root.nearest(),
            None => Some(self.low),
        }
    }

    /// Takes this for a share of a period, from 0 to 1, and gives that time.
    pub(super) fn in_period(&self, period @ [start, end]: Period) -> Self {
        match &self.root {
            Some(share) => {
                Self::root(N::from_f64(start) + share.times(&N::difference(end, start)), period)
            }
            None => Self::at(if self.low == 0.0 { start } else { end }),
        }
    }

    #[inline]
    pub(super) fn is_before(&self, other: &Self) -> Option<bool> {
        if self.high < other.low {
            Some(true)
        } else if self.low >= other.high {
            Some(false)
        } else {
            Some((other.value() - self.value()).known_sign()? == Sign::Positive)
        }
    }

    /// The earlier and the later of two instants. If two roots are too near to tell, both stand for either.
    fn in_order(&self, other: &Self) -> Option<[Self; 2]> {
        match self.is_before(other) {
            Some(true) => Some([self.clone(), other.clone()]),
            Some(false) => Some([other.clone(), self.clone()]),
            None => {
                let root = Some(self.root.as_ref()?.either(other.root.as_ref()?));
                let either =
                    Self { low: self.low.min(other.low), high: self.high.max(other.high), root };
                Some([either.clone(), either])
            }
        }
    }
}

/// A start, and a later end.
pub(super) type Interval<N> = [Instant<N>; 2];

/// Some intervals in order, of which no two touch.
#[derive(Clone)]
pub(super) struct Times<N> {
    intervals: SmallVec<[Interval<N>; 1]>,
    /// How often an interval has been cut, or may have been.
    cuts: usize,
}

impl<N: Number> Times<N> {
    #[inline]
    fn of(intervals: SmallVec<[Interval<N>; 1]>) -> Self {
        Self { intervals, cuts: 0 }
    }

    /// A count that rises whenever these times may have changed.
    #[inline]
    pub(super) fn cuts(&self) -> usize {
        self.cuts
    }

    #[inline]
    pub(super) fn never() -> Self {
        Self::of(SmallVec::new())
    }

    #[inline]
    pub(super) fn all_of(period: Period) -> Self {
        Self::of(smallvec![period.map(Instant::at)])
    }

    /// The times that begin and end at some instants by turns. The instants must rise strictly.
    pub(super) fn between(instants: impl IntoIterator<Item = Instant<N>>) -> Self {
        let (mut instants, mut intervals) = (instants.into_iter(), SmallVec::new());
        while let (Some(start), Some(end)) = (instants.next(), instants.next()) {
            intervals.push([start, end]);
        }
        Self::of(intervals)
    }

    #[inline]
    pub(super) fn intervals(&self) -> &[Interval<N>] {
        &self.intervals
    }

    #[inline]
    pub(super) fn is_empty(&self) -> bool {
        self.intervals.is_empty()
    }

    /// A period that holds all these times, unless there are none.
    #[inline]
    pub(super) fn hull(&self) -> Option<Period> {
        Some([self.intervals.first()?[0].low, self.intervals.last()?[1].high])
    }

    /// The positions of the intervals that may have some time in a period. All the others are proved to have none.
    #[inline]
    fn near(&self, [start, end]: Period) -> std::ops::Range<usize> {
        let first = self.intervals.partition_point(|[_, its_end]| its_end.high <= start);
        first..first + self.intervals[first..].partition_point(|[its_start, _]| its_start.low < end)
    }

    /// The part of a period that these times may lie in, unless they miss it.
    #[inline]
    pub(super) fn hull_within(&self, period: Period) -> Option<Period> {
        let near = &self.intervals[self.near(period)];
        let (start, end) = (near.first()?[0].low, near.last()?[1].high);
        common_period([start, end], period)
    }

    /// The rest of a period that holds these times, and has no root at either end.
    pub(super) fn complement(&self, [start, end]: Period) -> Self {
        let mut rest = SmallVec::new();
        let mut from = Instant::at(start);
        for [its_start, its_end] in &self.intervals {
            if its_start.as_plain() != Some(start) {
                rest.push([from, its_start.clone()]);
            }
            from = its_end.clone();
        }
        if from.as_plain() != Some(end) {
            rest.push([from, Instant::at(end)]);
        }
        Self::of(rest)
    }

    /// Takes an interval away.
    pub(super) fn remove(&mut self, [start, end]: &Interval<N>) -> Option<()> {
        let near = self.near([start.low, end.high]);
        let mut kept = SmallVec::<[Interval<N>; 2]>::new();
        for [its_start, its_end] in &self.intervals[near.clone()] {
            let misses =
                start.is_before(its_end) == Some(false) || its_start.is_before(end) == Some(false);
            self.cuts += usize::from(!misses);
            if its_start.is_before(start)? {
                let [earlier, _] = its_end.in_order(start)?;
                kept.push([its_start.clone(), earlier]);
            }
            if end.is_before(its_end)? {
                let [_, later] = its_start.in_order(end)?;
                kept.push([later, its_end.clone()]);
            }
        }
        self.intervals.drain(near.clone());
        self.intervals.insert_many(near.start, kept);
        Some(())
    }

    #[inline]
    pub(super) fn remove_period(&mut self, period: Period) -> Option<()> {
        self.remove(&period.map(Instant::at))
    }
}
