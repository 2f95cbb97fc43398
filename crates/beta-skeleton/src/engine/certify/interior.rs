//! A generator inside a third polygon is blocked whatever the other is, since every neighbourhood comes
//! arbitrarily near to its generators.

use seg_index::Polygon;
use seg_index::chains::ChainIndex;
use seg_predicates::{Segment, segments_meet};

/// Whether a segment lies inside a polygon and touches none of its edges.
pub(crate) fn is_inside_polygon(
    index: &ChainIndex<'_>,
    segment: Segment,
    polygon: Polygon,
) -> bool {
    let paths =
        index.outline_passing(polygon, segment.start(), |bounds| bounds.meets_segment(segment));
    let mut edges = paths.flat_map(|path| path.segments());
    index.is_inside(segment.start(), polygon) && !edges.any(|edge| segments_meet(edge, segment))
}
