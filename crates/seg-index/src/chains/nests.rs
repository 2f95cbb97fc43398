//! Chains whose boxes lie deep in one another, as those of contour lines do.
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

use super::{Chain, ChainIndex, NONE, Path, WIDTH};

/// So many chains, which are the leaves under one branch, are judged together.
const RUN: usize = WIDTH * WIDTH;

/// They are nested if their boxes cover the box around them all this many times.
const DEPTH: f64 = 6.0;

fn area(bounds: Rect) -> f64 {
    bounds.size().product()
}

/// Whether the boxes of a path's segments overlap, unlike those of a convex or a monotone path. Such a path gains
/// nothing from being cut. The factor leaves room for rounding.
fn is_tangle(path: Path<'_>) -> bool {
    path.segments().map(|segment| area(segment.bounds())).sum::<f64>() > 1.01 * area(path.bounds())
}

impl ChainIndex<'_> {
    /// The chains, with those that are nested cut into single segments, unless none is. The tree of all chains is built.
    pub(super) fn chains_without_nests(&self) -> Option<Vec<Chain>> {
        let leaves = &self.branches[..self.chains.len() / RUN * WIDTH];
        let mut is_cut = Vec::new();
        for (run, leaves) in leaves.chunks(WIDTH).enumerate() {
            let around = leaves.iter().map(|leaf| leaf.bounds()).reduce(Rect::union)?;
            if leaves.iter().map(|leaf| leaf.area_of_children()).sum::<f64>()
                <= DEPTH * area(around)
            {
                continue;
            }
            let positions = run * RUN..(run + 1) * RUN;
            let tangles =
                self.chains[positions.clone()].iter().filter(|chain| is_tangle(self.path(chain)));
            if 2 * tangles.count() < RUN {
                is_cut.resize(self.chains.len(), false);
                is_cut[positions].fill(true);
            }
        }
        if !self
            .chains
            .iter()
            .zip(&is_cut)
            .any(|(chain, &is_cut)| is_cut && chain.segment_count > 1)
        {
            return None;
        }
        let mut chains = Vec::new();
        for (&chain, is_cut) in self.chains.iter().zip(is_cut) {
            let chain = Chain { root: NONE, ..chain };
            if is_cut {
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
}
