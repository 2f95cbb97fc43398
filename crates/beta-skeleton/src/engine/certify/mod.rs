//! Proofs that one obstacle blocks many pairs of generators. `docs/proofs.md` has the arguments.

mod corners;
mod crossing;
mod cut;
mod interior;
mod rays;
mod wall;

use seg_index::Part;
use seg_predicates::Segment;

use super::obstacles::Hit;
pub(crate) use corners::{hidden_squares, hides_hulls, is_blocked_by_tie};
pub(crate) use crossing::{around_crossing, halves_along_aim};
pub(crate) use cut::cut;
pub(crate) use interior::is_buried;
pub(crate) use rays::{cut_along_rays, is_wedged};
pub(crate) use wall::{HAIR, cut_behind_wall};

/// A segment within a third site that has blocked some generators.
#[derive(Clone, Copy)]
pub(crate) struct Blocker {
    pub(crate) segment: Segment,
    /// The parameter of its point that blocked them most deeply.
    at: f64,
    /// Whether it only touched their neighbourhood, or all but.
    is_tie: bool,
    /// Its chain and its position in its site, unless it is a chord through a polygon.
    place: Option<[u32; 2]>,
}

impl Blocker {
    #[inline]
    pub(crate) fn new(part: Part, hit: &Hit) -> Self {
        Self {
            segment: part.segment,
            at: hit.at,
            is_tie: hit.is_tie,
            place: Some([hit.chain, part.index]),
        }
    }

    #[inline]
    pub(crate) fn chord(segment: Segment, at: f64) -> Self {
        Self { segment, at, is_tie: false, place: None }
    }
}

/// Blockers that coincide are one, whoever owns them.
impl PartialEq for Blocker {
    #[inline]
    fn eq(&self, other: &Self) -> bool {
        self.segment == other.segment || self.segment == other.segment.reversed()
    }
}
