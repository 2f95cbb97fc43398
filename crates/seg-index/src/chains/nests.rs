//! Finds *nests*: chains whose boxes lie deep in one another, as those of contour lines do. They are cut into single
//! segments. That changes only how quick a search is, and never what it finds.
//!
//! ```text
//!     +-----------+
//!     | +-------+ |      Each ring's box holds all the rings inside it, so a search anywhere meets them all.
//!     | | +---+ | |      But their left sides lie side by side, and so do the others. As single segments
//!     | | +---+ | |      they make a tree in which a search meets few.
//!     | +-------+ |
//!     +-----------+
//! ```

use seg_predicates::Rect;

use super::{Branch, Chain, ChainIndex, NONE, Path, WIDTH};

/// How many chains are judged together: those under one branch of height one.
const GROUP: usize = WIDTH * WIDTH;

/// A group is nested if its chains' boxes cover the box around the group more than this many times. The boxes of shapes
/// that lie beside each other cover it about once.
const NESTED_DEPTH: f64 = 6.0;

fn area(bounds: Rect) -> f64 {
    bounds.size().product()
}

/// Whether the boxes of a path's segments overlap, unlike those of a convex or a monotone path. Such a path gains
/// nothing from being cut.
fn has_overlapping_boxes(path: Path<'_>) -> bool {
    // No test needs this margin: the factor keeps rounding from tipping an exact fit, and only steers the layout.
    path.segments().map(|segment| area(segment.bounds())).sum::<f64>() > 1.01 * area(path.bounds())
}

impl ChainIndex<'_> {
    /// The chains, with the nests cut into single segments, or `None` if that would cut no chain.
    ///
    /// The tree of all chains must have been built.
    pub(super) fn chains_without_nests(&self) -> Option<Vec<Chain>> {
        // The leaves come first among the branches, in the order of their chains. A last, partial group is left alone.
        let groups = self.chains.chunks_exact(GROUP).zip(self.branches.chunks(WIDTH));
        let is_nest = Vec::from_iter(groups.map(|(chains, leaves)| self.is_nest(chains, leaves)));
        let is_cut = |position: usize| is_nest.get(position / GROUP) == Some(&true);
        let changes_a_chain = is_nest.contains(&true)
            && self
                .chains
                .iter()
                .enumerate()
                .any(|(position, chain)| is_cut(position) && chain.segment_count > 1);
        if !changes_a_chain {
            return None;
        }
        let mut chains = Vec::new();
        for (position, &chain) in self.chains.iter().enumerate() {
            let chain = Chain { root: NONE, ..chain };
            if is_cut(position) {
                let segments = chain.first_segment..chain.first_segment + chain.segment_count;
                chains.extend(segments.map(|first_segment| Chain {
                    first_segment,
                    segment_count: 1,
                    ..chain
                }));
            } else {
                chains.push(chain);
            }
        }
        Some(chains)
    }

    /// Whether a group of chains, which some leaves hold, is nested, and most of its chains would gain from being cut.
    fn is_nest(&self, chains: &[Chain], leaves: &[Branch]) -> bool {
        let Some(around) = leaves.iter().map(Branch::bounds).reduce(Rect::union) else {
            return false;
        };
        leaves.iter().map(Branch::area_of_children).sum::<f64>() > NESTED_DEPTH * area(around)
            && 2 * chains.iter().filter(|chain| has_overlapping_boxes(self.path(chain))).count()
                < GROUP
    }
}
