//! Tracks, which are checked once, when they are made.

use seg_predicates::number::{Dyadic, Ring};
use seg_predicates::{MAX_COORDINATE, Point};

/// Where a point is at some time.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Fix {
    pub(super) time: f64,
    pub(super) place: Point,
}

impl Fix {
    /// When the point is there.
    pub fn time(self) -> f64 {
        self.time
    }

    /// Where the point is.
    pub fn place(self) -> Point {
        self.place
    }
}

/// Why some fixes are no track. Fixes are named by their positions as they were given.
#[derive(Clone, Copy, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum TrackError {
    /// A time is NaN, or is beyond ±[`Track::MAX_TIME`].
    #[error("fix {fix} has the time {time:e}, which is no number within ±{:e}", Track::MAX_TIME)]
    #[non_exhaustive]
    Time {
        /// The position of the fix.
        fix: usize,
        /// Its time.
        time: f64,
    },
    /// Two fixes have the same time and different places.
    #[error("fixes {} and {} have the same time, and different places", .0[0], .0[1])]
    TwoPlaces([usize; 2]),
}

/// The fixes that were left out of a track because an earlier one has their time.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Repeats {
    /// How many of them equal an earlier fix.
    pub equal: usize,
    /// For each of the others, the position of the kept fix and then that of the other, in order of time.
    pub elsewhere: Vec<[usize; 2]>,
}

/// A point that goes from each fix to the next, straight and at constant speed. It is absent before the first fix and
/// after the last.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Track {
    fixes: Vec<Fix>,
}

impl Track {
    /// The largest size of a time. Times may be in any unit.
    pub const MAX_TIME: f64 = MAX_COORDINATE;

    /// The track through some times and places, in any order. Equal fixes count once.
    ///
    /// # Errors
    /// If a time is out of range or NaN, or has two places.
    pub fn new(fixes: impl IntoIterator<Item = (f64, Point)>) -> Result<Self, TrackError> {
        let (track, repeats) = Self::keeping_first(fixes)?;
        match repeats.elsewhere.first() {
            Some(&positions) => Err(TrackError::TwoPlaces(positions)),
            None => Ok(track),
        }
    }

    /// The track through the first place that is given for each time, and what was left out.
    ///
    /// # Errors
    /// If a time is out of range or NaN.
    pub fn keeping_first(
        fixes: impl IntoIterator<Item = (f64, Point)>,
    ) -> Result<(Self, Repeats), TrackError> {
        let mut given = Vec::new();
        for (position, (time, place)) in fixes.into_iter().enumerate() {
            if time.is_nan() || time.abs() > Self::MAX_TIME {
                return Err(TrackError::Time { fix: position, time });
            }
            // Adding zero turns −0 into 0.
            given.push((Fix { time: time + 0.0, place }, position));
        }
        given.sort_by(|(a, _), (b, _)| a.time.total_cmp(&b.time));

        let mut fixes = Vec::with_capacity(given.len());
        let mut repeats = Repeats::default();
        for at_one_time in given.chunk_by_mut(|(a, _), (b, _)| a.time == b.time) {
            let (first, first_position) = at_one_time[0];
            fixes.push(first);
            if at_one_time.len() == 1 {
                continue;
            }
            at_one_time.sort_by_key(|(fix, _)| fix.place);
            let earlier_count = repeats.elsewhere.len();
            for equal in at_one_time.chunk_by(|(a, _), (b, _)| a.place == b.place) {
                repeats.equal += equal.len() - 1;
                let (fix, position) = equal[0];
                if fix.place != first.place {
                    repeats.elsewhere.push([first_position, position]);
                }
            }
            repeats.elsewhere[earlier_count..].sort_unstable();
        }
        Ok((Self { fixes }, repeats))
    }

    /// The fixes, in the order of their times.
    pub fn fixes(&self) -> &[Fix] {
        &self.fixes
    }

    /// Whether the point is present at a time, if it is absent between two fixes that are more than `max_gap` apart.
    pub fn is_present(&self, time: f64, max_gap: f64) -> bool {
        let next = self.fixes.partition_point(|fix| fix.time < time);
        match self.fixes.get(next) {
            Some(to) => to.time == time || next > 0 && !is_gap(&self.fixes[next - 1], to, max_gap),
            None => false,
        }
    }

    /// Whether the point is ever [present](Self::is_present) for more than an instant. If not, it has no meetings.
    pub fn is_ever_present(&self, max_gap: f64) -> bool {
        self.fixes.windows(2).any(|fixes| !is_gap(&fixes[0], &fixes[1], max_gap))
    }

    /// Where the point is at a time, within a few roundings, unless the time is before the first fix or after the last.
    pub fn place_at(&self, time: f64) -> Option<Point> {
        let next = self.fixes.partition_point(|fix| fix.time < time);
        let to = self.fixes.get(next)?;
        if to.time == time {
            return Some(to.place);
        }
        let from = self.fixes[next.checked_sub(1)?];
        let way = (to.place - from.place) * ((time - from.time) / (to.time - from.time));
        Some(Point::clamped(from.place.x() + way.x, from.place.y() + way.y))
    }
}

/// Whether two fixes are more than `max_gap` apart in time, exactly.
pub(super) fn is_gap(from: &Fix, to: &Fix, max_gap: f64) -> bool {
    // Rounding is monotone, so only a length that rounds to the limit itself is in doubt.
    let length = to.time - from.time;
    length > max_gap
        || length == max_gap && Dyadic::difference(to.time, from.time) > Dyadic::from_f64(max_gap)
}
