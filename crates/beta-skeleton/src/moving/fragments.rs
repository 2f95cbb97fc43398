//! Fragments, which are the parts of meetings that were found in one period, and how they are joined.

use smallvec::SmallVec;

use super::meetings::Meeting;

/// A meeting, or a part of one.
#[derive(Clone, Copy)]
pub(super) struct Fragment {
    pub(super) meeting: Meeting,
    /// Whether it starts exactly where its period does, with both points present before that.
    pub(super) may_have_begun: bool,
    /// Whether it ends exactly where its period does.
    pub(super) may_go_on: bool,
}

/// Joins each two fragments of a pair of which one ends exactly where the other starts. They are left sorted by pair.
pub(super) fn join(fragments: &mut Vec<Fragment>) {
    // A fragment may start at a root that rounds to its own end. It must still come before the one that follows it.
    fragments.sort_unstable_by(|a, b| {
        (a.meeting.tracks.cmp(&b.meeting.tracks))
            .then(a.meeting.start.total_cmp(&b.meeting.start))
            .then(a.may_have_begun.cmp(&b.may_have_begun))
    });
    // The fragments before `count` are joined, and `open` has the positions of those that a later one may continue.
    let mut count = 0;
    let mut open = SmallVec::<[usize; 2]>::new();
    for position in 0..fragments.len() {
        let next = fragments[position];
        open.retain(|&mut earlier| {
            let Fragment { meeting, may_go_on, .. } = fragments[earlier];
            may_go_on && meeting.tracks == next.meeting.tracks && meeting.end >= next.meeting.start
        });
        let continued =
            open.iter().find(|&&earlier| fragments[earlier].meeting.end == next.meeting.start);
        if next.may_have_begun
            && let Some(&earlier) = continued
        {
            let earlier = &mut fragments[earlier];
            earlier.meeting.end = next.meeting.end;
            earlier.meeting.distance = earlier.meeting.distance.min(next.meeting.distance);
            earlier.may_go_on = next.may_go_on;
        } else {
            fragments[count] = next;
            open.push(count);
            count += 1;
        }
    }
    fragments.truncate(count);
}

/// How many different pairs some fragments have, if they are sorted by pair.
pub(super) fn pair_count(fragments: &[Fragment]) -> usize {
    fragments.chunk_by(|a, b| a.meeting.tracks == b.meeting.tracks).count()
}
