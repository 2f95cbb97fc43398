//! Joins each free end of a barrier to whatever is within some distance of it, by shortest lines.
//!
//! Joining an end to every segment near it would make tiny enclosures: with the two halves of a street that it ends
//! beside, or with the street that it has just crossed. So the segments near an end are first grouped by which of them
//! meet, and each group that the end is not in gets one line, to its nearest point.
//!
//! ```text
//!     ---------+---------          ------+------          ----o  :  o----
//!              :                         |                     `.o.´
//!              o                         o                       |
//!              |
//!       one line, to a group       no line: the end is       each end is joined once,
//!       of two segments            in the street's group     and no loop is made
//! ```

use seg_index::{Numbered, Tree};
use seg_predicates::{Distance, Point, Rect, Segment, SegmentPoint, Site, lies_on, segments_meet};

use crate::Error;
use crate::lists::{merge_sets, representatives};
use crate::pairs::close_pairs;
use crate::progress::Progress;

/// The last part of a barrier counts as near its end for this many times the distance. So an end that has crossed a street
/// at a shallow angle is known to have done so.
const TAIL: f64 = 4.0;

/// A line goes on beyond its segment by a margin that doubles until the two meet, which takes a few rounds.
const MOST_MARGINS: u32 = 16;

/// An end of a barrier that touches nothing.
struct FreeEnd {
    place: Point,
    /// The segments that lead to it, the last first.
    tail: Vec<Segment>,
}

/// For each free end that needs any, the lines that close its gaps. `walls` are the barriers and the limit.
pub(super) fn closing_lines<'a>(
    barriers: &[Site],
    walls: impl Iterator<Item = &'a Site>,
    distance: f64,
    limit: usize,
    progress: Progress<'_>,
) -> Result<Vec<Vec<Segment>>, Error> {
    let walls = walls.flat_map(Site::segments).filter(|segment| !segment.is_point());
    let walls = Tree::of_segments(walls.copied()).with_bundles();
    let mut ends = free_ends(barriers, &walls, TAIL * distance);
    ends.sort_by_key(|end| end.place);
    let places = Tree::of_segments(ends.iter().map(|end| end.place.into()));

    let (mut lines, mut segment_count) = (vec![Vec::new(); ends.len()], 0);
    for (position, end) in ends.iter().enumerate() {
        progress.count(position, ends.len())?;
        let is_near = |segment: &Segment| Distance::new(end.place, *segment).is_at_most(distance);
        let mut near = Vec::from_iter(
            around(&walls, end.place, distance).map(|leaf| leaf.segment).filter(is_near),
        );
        let target_count = near.len();
        for other in around(&places, end.place, 2.0 * distance) {
            near.extend(lines[other.number as usize].iter().copied().filter(is_near));
            segment_count += 1;
        }
        near.extend(end.tail.iter().rev());
        segment_count += near.len();
        if segment_count > limit {
            return Err(Error::SnapTooFar { limit });
        }
        lines[position] = lines_from(end.place, &near, target_count)?;
    }
    lines.retain(|lines| !lines.is_empty());
    Ok(lines)
}

/// The leaves of a tree that come within a distance of a place, and some others.
fn around(tree: &Tree<Numbered>, place: Point, distance: f64) -> impl Iterator<Item = Numbered> {
    tree.search_box(Rect::from(place).grown(distance))
}

/// The free ends of some barriers, with tails of some length.
fn free_ends(barriers: &[Site], walls: &Tree<Numbered>, tail_length: f64) -> Vec<FreeEnd> {
    let mut ends = Vec::new();
    let mut add_end = |inwards: &mut dyn Iterator<Item = Segment>| {
        let mut inwards = inwards.filter(|segment| !segment.is_point()).peekable();
        let Some(place) = inwards.peek().map(|last| last.start()) else { return };
        if around(walls, place, 0.0).filter(|leaf| lies_on(place, leaf.segment)).nth(1).is_some() {
            return;
        }
        let (mut tail, mut length) = (Vec::new(), 0.0);
        while let Some(segment) = inwards.next_if(|_| length <= tail_length) {
            length += segment.length();
            tail.push(segment);
        }
        ends.push(FreeEnd { place, tail });
    };
    for barrier in barriers {
        for line in barrier.segments().chunk_by(|a, b| a.end() == b.start()) {
            add_end(&mut line.iter().copied());
            add_end(&mut line.iter().rev().map(|segment| segment.reversed()));
        }
    }
    ends
}

/// The lines from an end to the first `target_count` of the segments near it. The last of those segments has the end.
fn lines_from(end: Point, near: &[Segment], target_count: usize) -> Result<Vec<Segment>, Error> {
    // The search for close pairs may skip those with a common end.
    let mut pairs =
        close_pairs(near.iter().copied(), usize::MAX, Progress::new(None), |pairs, [a, b]| {
            if segments_meet(near[a as usize], near[b as usize]) {
                pairs.push([a, b]);
            }
            Ok(())
        })?;
    let mut vertices = Vec::from_iter(
        near.iter().zip(0..).flat_map(|(segment, number)| segment.ends().map(|end| (end, number))),
    );
    vertices.sort_unstable();
    let at_one_place = vertices.windows(2).filter(|two| two[0].0 == two[1].0);
    pairs.extend(at_one_place.map(|two| [two[0].1, two[1].1]));
    let mut group_of = representatives(near.len(), pairs);

    let last = near.len() - 1;
    let mut targets = Vec::from_iter(0..target_count);
    targets.sort_by_cached_key(|&target| (Distance::new(end, near[target]), near[target].ends()));
    let mut lines = Vec::new();
    for target in targets {
        if group_of[target] != group_of[last] {
            lines.push(line_to(end, near[target]));
            merge_sets(&mut group_of, [[target as u32, last as u32]]);
        }
    }
    Ok(lines)
}

/// The shortest line from a place to a segment. Its end is rounded, so it goes on a little if it would fall short.
fn line_to(place: Point, target: Segment) -> Segment {
    let (foot, _) = SegmentPoint::nearest(target, place).rounded_point();
    let mut line = Segment::new(place, foot);
    let largest = line.bounds().largest_coordinate();
    let mut margin = (foot - place) / line.length() * (largest.next_up() - largest);
    for _ in 0..MOST_MARGINS {
        if segments_meet(line, target) {
            return line;
        }
        line = Segment::new(place, Point::clamped(foot.x() + margin.x, foot.y() + margin.y));
        margin *= 2.0;
    }
    // The foot is within rounding of an end of the target, and the line has passed beside that.
    let [start, end] = target.ends().map(|end| Segment::new(place, end));
    if start.length() < end.length() { start } else { end }
}
