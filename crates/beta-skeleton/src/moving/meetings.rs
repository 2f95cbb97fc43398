//! The result for moving points.

use rayon::prelude::*;

use crate::Rule;

/// A longest range of time in which two moving points are neighbours.
///
/// Its start, its end and its distance are the `f64` values nearest to the exact ones. So a very short meeting may start
/// and end at the same `f64`, and two meetings that a very short break parts may seem to touch.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Meeting {
    /// The lesser position comes first.
    pub(super) tracks: [u32; 2],
    pub(super) start: f64,
    pub(super) end: f64,
    pub(super) distance: f64,
}

impl Meeting {
    /// The position of the earlier of its two tracks.
    pub fn source(&self) -> usize {
        self.tracks[0] as usize
    }

    /// The position of the later of its two tracks.
    pub fn target(&self) -> usize {
        self.tracks[1] as usize
    }

    /// When the two become neighbours.
    pub fn start(&self) -> f64 {
        self.start
    }

    /// When they cease to be neighbours.
    pub fn end(&self) -> f64 {
        self.end
    }

    /// The least distance between the two, from the start to the end.
    pub fn distance(&self) -> f64 {
        self.distance
    }
}

/// All the meetings of two tracks, summed up.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct PairTotal {
    /// The position of the earlier track.
    pub source: usize,
    /// The position of the later track.
    pub target: usize,
    /// For how long they are neighbours in all.
    pub time: f64,
    /// How many meetings they have.
    pub meetings: usize,
    /// Their least distance during those.
    pub distance: f64,
}

/// Who are neighbours among some moving points, and from when to when. [`Moving`](crate::Moving) finds it.
#[derive(Clone, Debug, PartialEq)]
pub struct Meetings {
    rule: Rule,
    track_count: usize,
    all: Vec<Meeting>,
}

impl Meetings {
    pub(super) fn new(rule: Rule, track_count: usize, mut all: Vec<Meeting>) -> Self {
        all.par_sort_unstable_by(|a, b| {
            (a.tracks.cmp(&b.tracks))
                .then(a.start.total_cmp(&b.start))
                .then(a.end.total_cmp(&b.end))
                .then(a.distance.total_cmp(&b.distance))
        });
        Self { rule, track_count, all }
    }

    /// The rule that they were found for.
    pub fn rule(&self) -> Rule {
        self.rule
    }

    /// How many tracks there are.
    pub fn track_count(&self) -> usize {
        self.track_count
    }

    /// All the meetings, sorted by source, then by target, and then by start.
    pub fn all(&self) -> &[Meeting] {
        &self.all
    }

    /// The meetings of two tracks, which may be given in either order.
    pub fn of_pair(&self, first: usize, second: usize) -> &[Meeting] {
        let wanted = [first.min(second), first.max(second)];
        let pair = |meeting: &Meeting| [meeting.source(), meeting.target()];
        let start = self.all.partition_point(|meeting| pair(meeting) < wanted);
        let end = self.all.partition_point(|meeting| pair(meeting) <= wanted);
        &self.all[start..end]
    }

    /// The edges at a time, in order: the pairs that have a meeting which holds it. A meeting holds its start and its end.
    ///
    /// This looks at every meeting.
    pub fn at(&self, time: f64) -> Vec<[usize; 2]> {
        let mut pairs = Vec::new();
        for meeting in &self.all {
            if meeting.start <= time && time <= meeting.end {
                pairs.push([meeting.source(), meeting.target()]);
            }
        }
        pairs.dedup();
        pairs
    }

    /// The total of each pair that ever meets, in order.
    pub fn totals(&self) -> Vec<PairTotal> {
        let total = |of_pair: &[Meeting]| PairTotal {
            source: of_pair[0].source(),
            target: of_pair[0].target(),
            time: of_pair.iter().map(|meeting| meeting.end - meeting.start).sum(),
            meetings: of_pair.len(),
            distance: of_pair.iter().map(Meeting::distance).fold(f64::INFINITY, f64::min),
        };
        self.all.chunk_by(|a, b| a.tracks == b.tracks).map(total).collect()
    }
}
