//! The column `frontage`: the length of a cell's border that lies on a barrier.
//!
//! A cell's vertices on a barrier are rounded, so no exact test finds that border. A stretch counts if it is within
//! rounding of a barrier.

use beta_skeleton::{Segment, Site};
use rayon::prelude::*;
use seg_index::{Bundle, Numbered, Tree};
use seg_predicates::length_of_union;

use crate::{Area, Geometry, Rows, Values};

/// A border lies on a barrier if it is within this part of the barriers' largest coordinate. That is four times what a
/// tessellation may bend a barrier by.
const ROUNDING: f64 = 1.0 / (1u64 << 42) as f64;

/// A border that only ends on a barrier is that near for a moment too. So a stretch must be this many roundings long.
const LEAST_STRETCH: f64 = 64.0;

/// Adds the column to some cells.
pub(crate) fn with_frontage(barriers: &[Site], rows: Rows) -> Rows {
    let Geometry::Areas { in_plane, .. } = &rows.geometry else { return rows };
    let tree = Tree::of_segments(barriers.iter().flat_map(Site::segments).copied()).with_bundles();
    let frontage = |area: &Area| {
        let mut length = 0.0;
        for ends in area.iter().flatten().flat_map(|ring| ring.windows(2)) {
            length += length_on(&tree, Segment::new(ends[0], ends[1]));
        }
        length
    };
    let lengths = in_plane.par_iter().map(frontage).collect();
    rows.with_column("frontage", Values::Numbers(lengths))
}

/// The length of a side that lies on any of some barriers.
fn length_on(barriers: &Tree<Numbered>, side: Segment) -> f64 {
    let Some(root) = barriers.root() else { return 0.0 };
    let rounding = ROUNDING * barriers.bounds(root).largest_coordinate();
    let near = barriers.search_nodes(Some(root), |node| {
        barriers.bounds(node).grown(rounding).meets_segment(side)
            && !barriers
                .bundle(node)
                .is_some_and(|bundle| is_clear_of(bundle, side, 2.0 * rounding))
    });
    let mut stretches =
        Vec::from_iter(near.filter_map(|barrier| side.stretch_near(barrier.segment, rounding)));
    stretches.retain(|[from, to]| to - from > LEAST_STRETCH * rounding);
    length_of_union(&mut stretches)
}

/// Whether some long barriers are all further from a side than a margin. Their boxes cannot tell that, if they are slanted.
fn is_clear_of(bundle: &Bundle, side: Segment, margin: f64) -> bool {
    // The first test clears a short side, and the second a long side that runs beside the barriers.
    bundle.distance(side.start().into()) > side.length() + margin
        || bundle.grown(margin).is_beside(side)
}
