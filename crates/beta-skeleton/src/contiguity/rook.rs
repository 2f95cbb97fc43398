//! Whether two sites meet in more than points, or with a tolerance T, along more than 2T. This is exact.
//!
//! ```text
//!     ======o=========o======o        The places within T of a segment are convex. So two segments keep
//!           :    T    :               within T of each other between any two of their ends that are within
//!           o=========o               T of the other, and their crossing. Such stretches, and those inside the
//!           |         |               other's polygons, are joined where they have an end in common.
//! ```

use rustc_hash::FxHashMap;
use seg_index::chains::Entry;
use seg_predicates::{Distance, Point, Segment, SegmentPoint, intersection};
use smallvec::SmallVec;

use super::border::overlap;
use super::facing::Facing;
use super::stretches::{Stretches, is_within};
use crate::monitor::Monitor;

/// Whether two sites that are the queen's neighbours are the rook's too.
pub(super) fn share_a_stretch(facing: Facing<'_>, monitor: &Monitor<'_>) -> bool {
    // A wall that is truly shared counts, however short.
    let (touching, mut turns) = (Facing { tolerance: 0.0, ..facing }, 0);
    for part in touching.parts_of_first().take_while(|_| monitor.allows(&mut turns)) {
        if touching.others_near(part.segment).any(|other| overlap(part.segment, other).is_some()) {
            return true;
        }
    }
    let bounds =
        facing.sites.map(|site| facing.index.site_root(site).map(|root| facing.index.bounds(root)));
    if let [Some(first), Some(second)] = bounds
        && is_within(first.union(second), first.union(second), 2.0 * facing.tolerance)
    {
        return false;
    }
    let mut stretches = Stretches::new(2.0 * facing.tolerance);
    for facing in [facing, facing.reversed()] {
        for part in facing.parts_of_first().take_while(|_| monitor.allows(&mut turns)) {
            for ends in facing.stretches_inside(part.segment) {
                stretches.add(&ends);
            }
            if stretches.has_plainly_long_one() {
                return true;
            }
        }
    }
    if facing.tolerance > 0.0 {
        SideBySide { facing, stretches: &mut stretches, joined: FxHashMap::default() }
            .add_all(monitor);
    }
    stretches.has_long_one()
}

/// The points between which two segments, one of each site, keep within the tolerance.
fn marks(facing: Facing<'_>, [a, b]: [Segment; 2]) -> SmallVec<[SegmentPoint; 5]> {
    let mut marks = SmallVec::new();
    for (end, other) in [(a.start(), b), (a.end(), b), (b.start(), a), (b.end(), a)] {
        if Distance::new(end, other).is_at_most(facing.tolerance) {
            marks.push(end.into());
        }
    }
    marks.extend(intersection(a, b).map(|[on_first, _]| on_first));
    marks
}

/// Adds the stretches along which two outlines keep within the tolerance, by going down both their trees.
///
/// If all of one entry is within the tolerance of all of another, their vertices are all joined. That is done once for
/// an entry, so two detailed outlines do not cost a step for every two of their segments.
struct SideBySide<'a> {
    facing: Facing<'a>,
    stretches: &'a mut Stretches,
    /// For each entry whose vertices are all joined, one of those, unless it has none that counts.
    joined: FxHashMap<Entry, Option<Point>>,
}

impl SideBySide<'_> {
    fn add_all(&mut self, monitor: &Monitor<'_>) {
        let (index, tolerance, mut turns) = (self.facing.index, self.facing.tolerance, 0);
        let [Some(first), Some(second)] = self.facing.sites.map(|site| index.site_root(site))
        else {
            return;
        };
        let mut waiting = vec![[first, second]];
        while let Some(entries) = waiting.pop()
            && !self.stretches.has_plainly_long_one()
            && monitor.allows(&mut turns)
        {
            let [first, second] = entries.map(|entry| index.bounds(entry));
            if !self.facing.may_be_near(first, second) {
                continue;
            }
            if !first.meets(second) && is_within(first, second, tolerance) {
                if let Some(vertex) = self.join_all(entries[0], 0)
                    && let Some(other) = self.join_all(entries[1], 1)
                {
                    self.stretches.add(&[vertex.into(), other.into()]);
                }
                continue;
            }
            let (side, position) = match entries {
                [Entry::Chain(first), Entry::Chain(second)] => {
                    for a in self.segments(first, 0) {
                        for b in self.segments(second, 1) {
                            self.stretches.add(&marks(self.facing, [a, b]));
                        }
                    }
                    continue;
                }
                [Entry::Branch(position), Entry::Chain(_)] => (0, position),
                [Entry::Branch(position), _] if first.size().max() > second.size().max() => {
                    (0, position)
                }
                [_, Entry::Branch(position)] => (1, position),
            };
            for child in 0..index.branch(position).child_count() {
                let mut pair = entries;
                pair[side] = index.branch(position).child(child);
                waiting.push(pair);
            }
        }
    }

    /// The segments of a chain that count. A stretch runs along the first site, so a lone point of that does not.
    fn segments(&self, chain: u32, side: usize) -> SmallVec<[Segment; 7]> {
        let segments = self.facing.index.path(self.facing.index.chain(chain)).segments();
        segments.filter(|segment| side == 1 || !segment.is_point()).collect()
    }

    /// Joins the vertices under an entry of one side, and gives one of them.
    fn join_all(&mut self, entry: Entry, side: usize) -> Option<Point> {
        if let Some(&known) = self.joined.get(&entry) {
            return known;
        }
        let mut vertices = Vec::new();
        match entry {
            Entry::Chain(chain) => {
                vertices.extend(self.segments(chain, side).into_iter().flat_map(Segment::ends))
            }
            Entry::Branch(position) => {
                let branch = self.facing.index.branch(position);
                for child in 0..branch.child_count() {
                    vertices.extend(self.join_all(branch.child(child), side));
                }
            }
        }
        self.stretches.add(&Vec::from_iter(vertices.iter().map(|&vertex| vertex.into())));
        self.joined.insert(entry, vertices.first().copied());
        vertices.first().copied()
    }
}
