//! Proofs that one obstacle blocks many pairs of generators. `docs/proofs.md` has the arguments.

mod corners;
mod corridor;
mod crossing;
mod cut;
mod interior;
mod rays;
mod wall;

use seg_index::Part;
use seg_predicates::Segment;

use super::domain::Domain;
use super::obstacles::{Hit, Obstacles};
use crate::generators::Frame;
pub(crate) use corners::{hidden_squares, hides_boxes, hides_hulls};
pub(crate) use corridor::Corridor;
pub(crate) use crossing::around_crossing;
pub(crate) use interior::is_inside_polygon;
pub(crate) use wall::NEAR_WALL;

/// If one kind of cut leaves less than this part of a patch, the others are not worth trying yet.
const ENOUGH: f64 = 0.5;

/// Takes from a domain what a blocker is proved to block.
#[inline]
pub(crate) fn cut(
    domain: &mut Domain,
    obstacles: &Obstacles<'_>,
    frame: &Frame,
    blocker: &Blocker,
) {
    if blocker.is_tie && corners::is_blocked_by_tie(obstacles.rule, domain, blocker) {
        return domain.patch.clear();
    }
    if obstacles.discs.is_flat() {
        return cut_line_of_sight(domain, obstacles, frame, blocker);
    }
    // Rays start where a blocker touches a span.
    if domain.spans.iter().any(|span| span.segment.bounds().meets(blocker.segment.bounds())) {
        let before = domain.patch.measure();
        rays::cut_along_rays(domain, obstacles, frame, blocker.segment);
        if domain.patch.is_empty() || domain.patch.measure() < ENOUGH * before {
            return;
        }
    }
    cut::cut(&mut domain.patch, obstacles, frame, blocker.segment);
    if !domain.patch.is_empty() {
        wall::cut_behind_wall(domain, obstacles, frame, blocker.segment);
    }
}

/// Only a crossing blocks. One that leaves something on both sides has to wait for a branching.
fn cut_line_of_sight(
    domain: &mut Domain,
    obstacles: &Obstacles<'_>,
    frame: &Frame,
    blocker: &Blocker,
) {
    match around_crossing(&domain.patch, obstacles, frame, blocker).as_deref() {
        Some([]) => return domain.patch.clear(),
        Some([piece]) => domain.patch = *piece,
        _ => {}
    }
    wall::cut_behind_wall(domain, obstacles, frame, blocker.segment);
}

/// A segment within a third site that has blocked some generators.
#[derive(Clone, Copy)]
pub(crate) struct Blocker {
    pub(crate) segment: Segment,
    /// The parameter of its point that blocked them most deeply.
    at: f64,
    /// Whether it only touched their neighbourhood, or all but.
    pub(crate) is_tie: bool,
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
