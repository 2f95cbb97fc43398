//! A sweep that finds the few segments which keep the others from being a plane graph.
//!
//! This is the method of Shamos and Hoey (*Geometric intersection problems*, 1976). The segments that the sweep line
//! crosses are kept in order of height. The first two that meet are neighbours in that order before the line gets
//! there, so only neighbours are tested. Shamos and Hoey stop at that. Here both are set aside, and the sweep goes on.
//!
//! ```text
//!              :  _ . - ´ a
//!        _ . - :´                  On the line the order is c, b, a. The segments b and c are neighbours, and meet
//!        b ` - : . _   _ . -       further on, so both are set aside. No segment that stays in the order has met
//!        c _ . : - ´ ` - . _       another behind the line, and so the order is always well defined.
//!              : sweep line
//! ```
//!
//! The segments that are set aside come in disjoint pairs that meet. Any remedy must remove one of each such pair, so
//! the sweep sets aside at most twice as many as it must.
//!
//! The line passes points in the order of x and then y, as if it leant a little, so no segment is parallel to it.

use std::cmp::Ordering;
use std::collections::BTreeSet;
use std::ops::Bound::{Excluded, Unbounded};

use rayon::prelude::*;
use seg_predicates::{Point, Segment, Sign, orientation, segments_meet};

use crate::Error;
use crate::progress::Progress;

/// A segment that the sweep line crosses, directed from its lesser end, and its position among the segments.
#[derive(Clone, Copy, PartialEq, Eq)]
struct Crossed {
    segment: Segment,
    position: u32,
}

/// The order from the bottom up, of two segments that the line crosses and that have not met behind it.
impl Ord for Crossed {
    fn cmp(&self, other: &Self) -> Ordering {
        // The side of the earlier segment on which the later segment starts, or else sets out.
        let side = |earlier: Segment, later: Segment| match orientation(
            earlier.start(),
            earlier.end(),
            later.start(),
        ) {
            Sign::Zero => orientation(earlier.start(), earlier.end(), later.end()),
            side => side,
        };
        if self.position == other.position {
            return Ordering::Equal;
        }
        let height = if other.segment.start() <= self.segment.start() {
            side(other.segment, self.segment)
        } else {
            -side(self.segment, other.segment)
        };
        Ordering::from(height).then(self.position.cmp(&other.position))
    }
}

impl PartialOrd for Crossed {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

/// What the line meets at a point, in the order in which that is dealt with.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Event {
    End,
    /// A segment that is a single point.
    Point,
    Start,
}

/// A moment of the sweep. The fields are in the order by which moments are sorted.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Moment {
    point: Point,
    event: Event,
    position: u32,
}

struct Sweep {
    /// The segments that the line crosses, from the bottom up.
    status: BTreeSet<Crossed>,
    is_set_aside: Vec<bool>,
}

/// Whether each segment is set aside. No two of the others meet, except at a common end.
///
/// It takes O(n log n) time.
pub(super) fn set_aside(segments: &[Segment], progress: Progress<'_>) -> Result<Vec<bool>, Error> {
    let forwards = |position: u32| {
        let [a, b] = segments[position as usize].ends();
        Crossed { segment: Segment::new(a.min(b), a.max(b)), position }
    };
    let mut events: Vec<Moment> = Vec::with_capacity(2 * segments.len());
    for Crossed { segment, position } in (0..segments.len() as u32).map(forwards) {
        if segment.is_point() {
            events.push(Moment { point: segment.start(), event: Event::Point, position });
        } else {
            events.push(Moment { point: segment.start(), event: Event::Start, position });
            events.push(Moment { point: segment.end(), event: Event::End, position });
        }
    }
    events.par_sort_unstable();

    let mut sweep = Sweep { status: BTreeSet::new(), is_set_aside: vec![false; segments.len()] };
    for (done, &Moment { event, position, .. }) in events.iter().enumerate() {
        progress.count(done, events.len())?;
        if event != Event::End {
            sweep.insert(forwards(position));
        }
        if event != Event::Start && !sweep.is_set_aside[position as usize] {
            sweep.remove(forwards(position));
        }
    }
    Ok(sweep.is_set_aside)
}

impl Sweep {
    /// Puts a segment into the order, unless it meets a neighbour there. Then both are set aside.
    fn insert(&mut self, new: Crossed) {
        if let Some(old) = self
            .neighbours(new)
            .into_iter()
            .flatten()
            .find(|&old| meet_away_from_common_end(old, new))
        {
            self.set_aside([old, new]);
            self.remove(old);
        } else {
            self.status.insert(new);
        }
    }

    /// Takes a segment out of the order, and then sets aside each two segments that become neighbours and meet.
    fn remove(&mut self, old: Crossed) {
        let [mut below, mut above] = self.neighbours(old);
        self.status.remove(&old);
        while let (Some(lower), Some(upper)) = (below, above)
            && meet_away_from_common_end(lower, upper)
        {
            self.set_aside([lower, upper]);
            [below, above] = [self.neighbours(lower)[0], self.neighbours(upper)[1]];
            self.status.remove(&lower);
            self.status.remove(&upper);
        }
    }

    /// The next segment below and the next above.
    fn neighbours(&self, crossed: Crossed) -> [Option<Crossed>; 2] {
        let below = self.status.range(..crossed).next_back();
        let above = self.status.range((Excluded(crossed), Unbounded)).next();
        [below.copied(), above.copied()]
    }

    fn set_aside(&mut self, pair: [Crossed; 2]) {
        for crossed in pair {
            self.is_set_aside[crossed.position as usize] = true;
        }
    }
}

/// Whether two segments that the line crosses share a point that is not an end of both.
fn meet_away_from_common_end(first: Crossed, second: Crossed) -> bool {
    let [a, b] = [first.segment, second.segment];
    if a.start() == b.start() {
        orientation(a.start(), a.end(), b.end()) == Sign::Zero
    } else if a.end() == b.end() {
        orientation(a.end(), a.start(), b.start()) == Sign::Zero
    } else {
        segments_meet(a, b)
    }
}

#[cfg(test)]
mod tests {
    use fastrand::Rng;
    use seg_predicates::lies_on;

    use super::*;

    /// By the definition: they cross, coincide, or one has an end inside the other.
    fn meet_away_from_ends(a: Segment, b: Segment) -> bool {
        let ends_inside = |a: Segment, b: Segment| {
            a.ends().iter().any(|&end| lies_on(end, b) && !b.ends().contains(&end))
        };
        let share_an_end = a.ends().iter().any(|end| b.ends().contains(end));
        let coincide = !a.is_point() && (a == b || a == b.reversed());
        coincide || ends_inside(a, b) || ends_inside(b, a) || (segments_meet(a, b) && !share_an_end)
    }

    #[test]
    fn the_rest_is_a_plane_graph_and_each_one_set_aside_meets_another() {
        for seed in 0..3000 {
            let rng = &mut Rng::with_seed(seed);
            let (side, reach) = (rng.i8(2..12), rng.i8(1..6));
            let mut segment = || {
                let [start_x, start_y] = [rng.i8(0..side), rng.i8(0..side)];
                let ends = [
                    [start_x, start_y],
                    [start_x + rng.i8(-reach..=reach), start_y + rng.i8(-reach..=reach)],
                ];
                let [start, end] = ends.map(|end| Point::try_from(end.map(f64::from)).unwrap());
                Segment::new(start, end)
            };
            let segments = Vec::from_iter((0..seed % 40).map(|_| segment()));
            let is_aside = set_aside(&segments, Progress::new(None)).unwrap();
            for first in 0..segments.len() {
                let meets_one_alike = (0..segments.len()).any(|second| {
                    second != first
                        && is_aside[second] == is_aside[first]
                        && meet_away_from_ends(segments[first], segments[second])
                });
                assert_eq!(meets_one_alike, is_aside[first], "seed {seed}");
            }
        }
    }
}
