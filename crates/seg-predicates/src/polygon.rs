//! Point in polygon, by the even-odd rule.
//!
//! A ray from a point changes between inside and outside at each edge that it crosses, and ends outside. An edge counts
//! with its lower end and without its upper end. So a ray through a vertex counts once where the outline passes through
//! it, and twice or never where the outline turns back.
//!
//! ```text
//!             \       \ /
//!    p --------+-------+-------+------>
//!             /                / \
//!            once    twice    never
//! ```

use crate::{Point, Segment, Sign, lies_on, orientation};

/// Whether the edge crosses the ray that runs from `point` towards +x.
///
/// An edge holds its lower end but not its upper one. So a point on no edge is inside a polygon
/// exactly when an odd number of edges cross, and the edges can come from a spatial index.
#[inline]
pub fn crosses_ray(edge: Segment, point: Point) -> bool {
    let [low, high] = upwards(edge).ends();
    low.y() <= point.y() && point.y() < high.y() && orientation(low, high, point) == Sign::Positive
}

/// Whether the point is inside or on the outline of the polygon whose closed rings consist of
/// these edges, in any order.
pub fn polygon_contains(edges: &[Segment], point: Point) -> bool {
    edges.iter().any(|&edge| lies_on(point, edge))
        || edges.iter().filter(|&&edge| crosses_ray(edge, point)).count() % 2 == 1
}

/// The edge, run so that it does not go down.
#[inline]
pub(crate) fn upwards(edge: Segment) -> Segment {
    if edge.start().y() <= edge.end().y() { edge } else { edge.reversed() }
}
