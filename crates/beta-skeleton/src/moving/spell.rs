//! Spells, which are the parts of tracks between their gaps, and the pieces of time in which they move straight.

use std::ops::Range;

use seg_predicates::Point;

use super::track::{Fix, Track, is_gap};
use crate::kernel::{Vec2, local};

/// A range of time, from its start to its later end.
pub(super) type Period = [f64; 2];

/// The time that two periods have in common, unless that is none or a single instant.
#[inline]
pub(super) fn common_period(first: Period, second: Period) -> Option<Period> {
    let (start, end) = (first[0].max(second[0]), first[1].min(second[1]));
    (start < end).then_some([start, end])
}

/// A time strictly inside a period and near its middle, if any `f64` is.
pub(super) fn middle_of([start, end]: Period) -> Option<f64> {
    Some(start.midpoint(end) + 0.0).filter(|&middle| start < middle && middle < end)
}

/// The fixes of all the spells.
pub(super) struct Spells {
    fixes: Vec<Fix>,
    /// For each spell, its track and the range of its fixes.
    ranges: Vec<(u32, Range<usize>)>,
}

impl Spells {
    /// Cuts tracks at their gaps, and multiplies their places by a power of two. A point that stands still keeps only the
    /// first and the last fix of that time.
    pub(super) fn new(tracks: &[Track], max_gap: f64, scale: f64) -> Self {
        let mut fixes: Vec<Fix> = Vec::new();
        fixes.reserve_exact(tracks.iter().map(|track| track.fixes().len()).sum());
        let mut ranges = Vec::new();
        for (position, track) in (0..).zip(tracks) {
            for spell in track.fixes().chunk_by(|a, b| !is_gap(a, b, max_gap)) {
                if spell.len() < 2 {
                    continue;
                }
                let first = fixes.len();
                for &Fix { time, place } in spell {
                    let place = Point::clamped(place.x() * scale, place.y() * scale);
                    if let [.., before_last, last] = fixes[first..]
                        && before_last.place == place
                        && last.place == place
                    {
                        fixes.pop();
                    }
                    fixes.push(Fix { time, place });
                }
                ranges.push((position, first..fixes.len()));
            }
        }
        Self { fixes, ranges }
    }

    pub(super) fn all(&self) -> Vec<Spell<'_>> {
        let spell = |(track, range): &(u32, Range<usize>)| {
            let fixes = &self.fixes[range.clone()];
            Spell { track: *track, begins: fixes[0].time, fixes }
        };
        self.ranges.iter().map(spell).collect()
    }
}

/// A point that is present from its first fix to its last. It may be a part of a longer spell.
#[derive(Clone, Copy)]
pub(super) struct Spell<'a> {
    pub(super) track: u32,
    /// When the whole spell begins.
    pub(super) begins: f64,
    /// There are at least two.
    pub(super) fixes: &'a [Fix],
}

impl Spell<'_> {
    #[inline]
    pub(super) fn period(&self) -> Period {
        [self.fixes[0].time, self.fixes[self.fixes.len() - 1].time]
    }

    /// The position of the stretch that the point is on just after a time, which must be before the spell's end.
    #[inline]
    fn stretch_after(&self, time: f64) -> usize {
        self.fixes.partition_point(|fix| fix.time <= time).saturating_sub(1)
    }

    /// The stretches that have some time in a period, unless there are none.
    pub(super) fn during(&self, period: Period) -> Option<Self> {
        let [start, end] = common_period(self.period(), period)?;
        let last = self.fixes.partition_point(|fix| fix.time < end);
        Some(Self { fixes: &self.fixes[self.stretch_after(start)..=last], ..*self })
    }
}

/// The way from one fix to the next.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Stretch<'a>(pub(super) &'a [Fix; 2]);

impl Stretch<'_> {
    #[inline]
    pub(super) fn period(self) -> Period {
        [self.0[0].time, self.0[1].time]
    }

    #[inline]
    pub(super) fn is_standing(self) -> bool {
        self.0[0].place == self.0[1].place
    }

    /// Whether two points are plainly in the same place all through their common time. They may be so even if not.
    #[inline]
    pub(super) fn plainly_coincides(self, other: Self) -> bool {
        self == other
            || self.is_standing() && other.is_standing() && self.0[0].place == other.0[0].place
    }

    /// The place at a time of the stretch. Each coordinate is within 11uM, where M is the largest of the fixes'.
    ///
    /// The share of the time has three roundings, and the way and its product with the share one each. The way is at
    /// most 2M, so those make 10uM, and the sum adds uM.
    #[inline]
    pub(super) fn rough_place(self, time: f64) -> Vec2 {
        let [from, to] = self.0;
        if time == to.time {
            return to.place.into();
        }
        if time == from.time {
            return from.place.into();
        }
        Vec2::from(from.place)
            + local(to.place, from.place) * ((time - from.time) / (to.time - from.time))
    }
}

/// A period in which each of `K` points keeps to one stretch.
#[derive(Clone, Copy)]
pub(super) struct Piece<'a, const K: usize> {
    pub(super) period: Period,
    pub(super) stretches: [Stretch<'a>; K],
}

impl<const K: usize> Piece<'_, K> {
    /// The [rough places](Stretch::rough_place) of the points at a time.
    #[inline]
    pub(super) fn rough_places(&self, time: f64) -> [Vec2; K] {
        self.stretches.map(|stretch| stretch.rough_place(time))
    }
}

/// Cuts a period at each fix of some spells, which must all last through it.
#[inline]
pub(super) fn pieces<'a, const K: usize>(
    spells: [&Spell<'a>; K],
    [mut start, end]: Period,
) -> impl Iterator<Item = Piece<'a, K>> + use<'a, K> {
    let mut fixes_left = spells.map(|spell| &spell.fixes[spell.stretch_after(start)..]);
    std::iter::from_fn(move || {
        if start >= end {
            return None;
        }
        let stretches = fixes_left
            .map(|fixes| Stretch(fixes.first_chunk().expect("the spell lasts to the end")));
        let mut next = end;
        for stretch in stretches {
            next = next.min(stretch.0[1].time);
        }
        for fixes in &mut fixes_left {
            if fixes[1].time == next {
                *fixes = &fixes[1..];
            }
        }
        let period = [start, next];
        start = next;
        Some(Piece { period, stretches })
    })
}
