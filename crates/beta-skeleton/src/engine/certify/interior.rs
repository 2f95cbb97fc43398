//! Generators inside a polygon of a third site.
//!
//! A segment that starts inside a polygon and meets none of its edges lies wholly in the polygon's interior. So each
//! generator on it has a small disc around it that belongs to the polygon's site. Every neighbourhood comes arbitrarily
//! near to its generators, and so meets that disc. Such a generator is thus blocked, whatever the other one is.
//!
//! So a chain that lies strictly inside a polygon has no witness with any site but that polygon's, which it touches.
//! The walk for candidates relies on this, and lists only the contacts of such a chain.
//!
//! The test below is made of exact predicates, and needs no error bound.

use seg_index::Polygon;
use seg_index::chains::ChainIndex;
use seg_predicates::{Segment, segments_meet};

/// Whether a segment lies inside a polygon and touches none of its edges.
pub(crate) fn is_inside_polygon(
    index: &ChainIndex<'_>,
    segment: Segment,
    polygon: Polygon,
) -> bool {
    let paths_nearby =
        index.outline_passing(polygon, segment.start(), |bounds| bounds.meets_segment(segment));
    let mut edges = paths_nearby.flat_map(|path| path.segments());
    index.is_inside(segment.start(), polygon) && !edges.any(|edge| segments_meet(edge, segment))
}
