//! A blocker: a segment that has blocked one pair of generators, and is kept so that certificates can try it on more.

use seg_index::Part;
use seg_predicates::Segment;

use crate::engine::obstacles::Hit;

/// A segment within a third site that has blocked some generators.
#[derive(Clone, Copy)]
pub(crate) struct Blocker {
    pub(crate) segment: Segment,
    /// The parameter of the segment's point that lay deepest in the generators' neighbourhood.
    pub(super) deepest_at: f64,
    /// Whether the segment only touched that neighbourhood, as far as floating point could tell.
    pub(crate) is_tie: bool,
    /// Where the segment is in the index. A chord through a polygon is not in the index.
    pub(super) location: Option<Location>,
}

/// Where a segment is in the index, from which the path that it belongs to can be followed.
#[derive(Clone, Copy)]
pub(super) struct Location {
    pub(super) chain: u32,
    /// The segment's position among all those of its site.
    pub(super) position_in_site: u32,
}

impl Blocker {
    /// A segment of a site that an emptiness query has hit.
    #[inline]
    pub(crate) fn new(part: Part, hit: &Hit) -> Self {
        Self {
            segment: part.segment,
            deepest_at: hit.at,
            is_tie: hit.is_tie,
            location: Some(Location { chain: hit.chain, position_in_site: part.index }),
        }
    }

    /// A segment that is proved to lie inside a polygon of a third site.
    #[inline]
    pub(crate) fn chord(segment: Segment, deepest_at: f64) -> Self {
        Self { segment, deepest_at, is_tie: false, location: None }
    }
}

/// Two blockers with the same ends are equal, whichever sites they belong to, since they block the same generators.
impl PartialEq for Blocker {
    #[inline]
    fn eq(&self, other: &Self) -> bool {
        self.segment == other.segment || self.segment == other.segment.reversed()
    }
}
