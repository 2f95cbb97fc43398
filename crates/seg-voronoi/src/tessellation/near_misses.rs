//! Closes the gaps that rounding has left between a barrier and another barrier or the limit.
//!
//! A street that was clipped to the study area ends on the area's outline only up to rounding, and so may part nothing. So
//! each side is bent through the vertices that are next to nothing away from it. The two then have a vertex in common.
//!
//! ```text
//!     o-----------------o            o--------o--------o
//!              o             ==>              |
//!              |                              |
//! ```

use std::sync::{Mutex, PoisonError};

use seg_index::{Numbered, Tree};
use seg_predicates::{Distance, Point, Rect, Segment, Site, lies_on, segments_meet};

use crate::parallel;

/// A vertex misses a side by rounding if it is within this part of the side's largest coordinate. That is at most 512 steps
/// of `f64`, and ten times what writing a coordinate with 15 digits loses.
pub(super) const ROUNDING: f64 = 1.0 / (1u64 << 44) as f64;

/// The ends of some segments, indexed.
pub(super) struct Vertices {
    /// Each segment in both directions, sorted by their starts.
    spokes: Vec<Segment>,
    /// A leaf for each vertex, however many segments end there. Its number is the position of the vertex's first spoke.
    tree: Tree<Numbered>,
}

/// Some sites whose sides have been bent.
pub(super) struct Bent {
    pub(super) sites: Vec<Site>,
    /// The vertices that did not reach a side before. One may come several times.
    pub(super) misses: Vec<Point>,
    /// The furthest that any side has moved.
    pub(super) shift: f64,
}

impl Vertices {
    pub(super) fn new(segments: impl Iterator<Item = Segment>) -> Self {
        let mut spokes = Vec::new();
        for segment in segments.filter(|segment| !segment.is_point()) {
            spokes.extend([segment, segment.reversed()]);
        }
        spokes.sort_unstable_by_key(|spoke| spoke.start());
        let (mut leaves, mut number) = (Vec::new(), 0);
        for at_vertex in spokes.chunk_by(|a, b| a.start() == b.start()) {
            leaves.push(Numbered { segment: at_vertex[0].start().into(), number });
            number += at_vertex.len() as u32;
        }
        Self { spokes, tree: Tree::of_numbered(leaves) }
    }

    /// Bends each side of some sites through the vertices that are within `reach` of it.
    pub(super) fn bend(&self, sites: &[Site], reach: &(dyn Fn(Segment) -> f64 + Sync)) -> Bent {
        let found = Mutex::new((Vec::new(), 0f64));
        let sites = parallel::map_quick(sites.len(), |site| {
            sites[site].subdivided(|side| {
                let mut through = Vec::new();
                for (vertex, first_spoke) in self.near(side, reach(side)) {
                    let later_spokes = self.spokes[first_spoke..].iter();
                    let mut spokes = later_spokes.take_while(|spoke| spoke.start() == vertex);
                    let (misses, shift) =
                        &mut *found.lock().unwrap_or_else(PoisonError::into_inner);
                    if !spokes.any(|&spoke| segments_meet(spoke, side)) {
                        misses.push(vertex);
                    }
                    *shift = shift.max(Distance::rounded(vertex, side));
                    through.push(vertex);
                }
                through
            })
        });
        let (misses, shift) = found.into_inner().unwrap_or_else(PoisonError::into_inner);
        Bent { sites, misses, shift }
    }

    /// The vertices that are within a distance of a side, in order along it, each with the position of its first spoke. It is
    /// empty if they all lie on the side exactly.
    fn near(&self, side: Segment, distance: f64) -> Vec<(Point, usize)> {
        let is_near = |bounds: Rect| bounds.grown(distance).meets_segment(side);
        let mut near = Vec::new();
        for leaf in self.tree.search(self.tree.root(), is_near) {
            let vertex = leaf.segment.start();
            if !side.ends().contains(&vertex) && Distance::new(vertex, side).is_at_most(distance) {
                near.push((vertex, leaf.number as usize));
            }
        }
        if side.is_point() || near.iter().all(|&(vertex, _)| lies_on(vertex, side)) {
            return Vec::new();
        }
        // The order depends only on the vertices, so two sides that nearly coincide agree on it.
        let way = side.end() - side.start();
        let is_steep = way.y.abs() > way.x.abs();
        near.sort_unstable_by_key(|&(vertex, _)| {
            if is_steep { Point::clamped(vertex.y(), vertex.x()) } else { vertex }
        });
        if way[usize::from(is_steep)] < 0.0 {
            near.reverse();
        }
        near
    }
}
