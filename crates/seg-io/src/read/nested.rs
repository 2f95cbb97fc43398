//! What the formats with nested geometries share: WKT, WKB, GeoJSON and FlatGeobuf.

use seg_predicates::Site;

/// How deep collections may be nested. Their parsers recurse, so without a limit a file could exhaust the stack.
pub(super) const MAX_NESTING: usize = 64;

/// Why a geometry with a circular arc is refused.
pub(super) const ARCS: &str = "the geometry is curved: it has an arc; convert it to straight segments first, as ogr2ogr -nlt CONVERT_TO_LINEAR does";

/// The polygon whose rings are these polylines. The types of geometry that allow arcs give their rings in this form.
pub(super) fn polygon_of(rings: &[Site]) -> Site {
    Site::polygon(rings.iter().map(|ring| {
        let mut vertices: Vec<_> =
            ring.segments().iter().flat_map(|segment| segment.ends()).collect();
        vertices.dedup();
        vertices
    }))
}
