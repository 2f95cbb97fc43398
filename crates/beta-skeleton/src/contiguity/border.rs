//! The length of the border of two sites.
//!
//! Each segment of the first site adds the length of its stretches that run along the other site. With a tolerance, those
//! are the stretches within that distance of the other site. The two sites then measure different lengths, and the border
//! is their mean. A length is a rounded measurement, and decides no edge.

use seg_index::Part;
use seg_predicates::{Segment, Sign, length_of_union, orientation};
use smallvec::{SmallVec, smallvec};

use super::facing::Facing;
use crate::monitor::Monitor;

/// Stretches of a segment, each as two distances from its start.
type Stretches = SmallVec<[[f64; 2]; 8]>;

/// The length of the border, in the user's units.
pub(super) fn length(facing: Facing<'_>, monitor: &Monitor<'_>) -> f64 {
    let of_first = |facing: Facing<'_>| {
        let (mut sum, mut turns) = (0.0, 0);
        for part in facing.parts_of_first().take_while(|_| monitor.allows(&mut turns)) {
            sum += of_part(facing, part);
        }
        sum
    };
    let length = if facing.tolerance == 0.0 {
        of_first(facing)
    } else {
        of_first(facing).midpoint(of_first(facing.reversed()))
    };
    length / facing.index.scale()
}

/// How much one segment of the first site adds. Where that site runs along itself, it counts once.
fn of_part(facing: Facing<'_>, Part { segment, site, index }: Part) -> f64 {
    let mut stretches = along_other(facing, segment);
    if stretches.is_empty() {
        return 0.0;
    }
    let same_site = facing.index.parts_near(facing.index.site_root(site), segment.bounds());
    let earlier = same_site.filter(|part| part.index < index);
    let mut counted: Stretches =
        earlier.filter_map(|part| overlap(segment, part.segment)).collect();
    stretches.extend_from_slice(&counted);
    (length_of_union(&mut stretches) - length_of_union(&mut counted)).max(0.0)
}

/// Where a segment runs along the other site's outline, or with a tolerance, is within it of that site.
fn along_other(facing: Facing<'_>, segment: Segment) -> Stretches {
    let others = facing.others_near(segment);
    if facing.tolerance == 0.0 {
        return others.filter_map(|other| overlap(segment, other)).collect();
    }
    let (mut stretches, length) = (Stretches::new(), segment.length());
    for stretch in others.filter_map(|other| segment.stretch_near(other, facing.tolerance)) {
        if stretch == [0.0, length] {
            return smallvec![stretch];
        }
        stretches.push(stretch);
    }
    let inside = facing.stretches_inside(segment);
    stretches.extend(inside.map(|ends| ends.map(|end| end.rounded_parameter().0 * length)));
    stretches
}

/// The stretch that a segment has in common with another on its line.
pub(super) fn overlap(segment: Segment, other: Segment) -> Option<[f64; 2]> {
    let ([start, end], ends) = (segment.ends(), other.ends());
    // Along a line, points are in the order of their coordinates.
    let from = start.min(end).max(ends[0].min(ends[1]));
    let to = start.max(end).min(ends[0].max(ends[1]));
    let is_on_line =
        |point| point == start || point == end || orientation(start, end, point) == Sign::Zero;
    if from >= to || !ends.into_iter().all(is_on_line) {
        return None;
    }
    let [a, b] = [from, to].map(|point| Segment::new(start, point).length());
    Some([a.min(b), a.max(b)])
}
