//! Back faces: the generators of a polygon from which the other generator lies inwards.
//!
//! A neighbourhood only shrinks as one generator moves straight towards the other. So any witness holds one that runs
//! through neither of its two sites, and that lasts to at least as large a β. Only those need be searched.
//!
//! ```text
//!     +---------+
//!     v - - - - v' - - - - w        If v and w are a witness, so are v' and w.
//!     +---------+
//! ```
//!
//! Such a witness leaves a simple ring outwards. At a vertex, its direction lies in the outer angle, and so is within a
//! half turn of one of the two edges there. So it is found on an edge that has the other generator on its outer side or
//! on its line. The generators that fail this for their edge are dropped, although they may not be blocked.

use fearless_simd::prelude::*;
use rayon::prelude::*;
use seg_index::SiteList;
use seg_index::chains::{ChainIndex, WIDTH};
use seg_predicates::{Segment, Sign, Site, error_bound, orientation, segments_meet};

use crate::engine::domain::Domain;
use crate::generators::Frame;
use crate::kernel::{Outline, Real, bounds, set_bits};
use crate::monitor::LEAST_SHARE;

/// A ring with more edges than this has no known outside, since each two of its edges are compared.
const MOST_EDGES: usize = 256;

/// For each site that is one simple ring, the side of its edges on which its outside lies.
pub(crate) struct Outsides {
    /// 1 for the left, −1 for the right, and 0 for a site of any other kind.
    sides: Vec<i8>,
}

impl Outsides {
    pub(crate) fn new(sites: &SiteList<'_>) -> Self {
        let positions = (0..sites.len()).into_par_iter().with_min_len(LEAST_SHARE);
        let sides = positions.map(|position| outside(&sites[position])).collect();
        Self { sides }
    }

    #[inline(always)]
    fn side(&self, site: u32) -> f64 {
        self.sides[site as usize].into()
    }

    /// The pairs of segments of two chains, but for those of which one is proved to lie wholly behind the other. The bit
    /// 8i + j stands for segment i of the first chain and segment j of the second.
    #[inline(always)]
    pub(crate) fn facing_squares<S: Simd>(
        &self,
        simd: S,
        index: &ChainIndex<'_>,
        chains: [u32; 2],
    ) -> u64 {
        let chains = [index.chain(chains[0]), index.chain(chains[1])];
        let origin = index.path(chains[0]).vertex(0);
        let outlines = [
            Outline::new(simd, index.path(chains[0]), origin),
            Outline::new(simd, index.path(chains[1]), origin),
        ];
        // Each test is the cross product of three vertices.
        let size = outlines[0].size().larger(outlines[1].size());
        let error = error_bound!("back faces of chains", bounds::cross(size));

        let mut squares = u64::MAX;
        for side in 0..2 {
            let outside = self.side(chains[side].site());
            for edge in 0..outlines[side].count {
                let [start, end] = outlines[side].segment(edge);
                let outwards = ((end - start) * outside)
                    .spread(simd)
                    .cross(outlines[1 - side].starts - start.spread(simd));
                let vertices_behind = outwards.simd_lt(-error).to_bitmask();
                let segments_behind = vertices_behind & vertices_behind >> 1;
                if side == 0 {
                    squares &= !(segments_behind << (WIDTH * edge));
                } else {
                    for row in set_bits(segments_behind) {
                        squares &= !(1 << (WIDTH * row + edge));
                    }
                }
            }
        }
        squares
    }

    /// Cuts off the generators of which one is proved to lie behind the other's edge.
    #[inline]
    pub(crate) fn cut(&self, domain: &mut Domain) {
        let frame = Frame::new(&domain.parts);
        for side in 0..2 {
            let outside = self.side(domain.parts[side].site);
            if outside == 0.0 || domain.patch.is_empty() {
                continue;
            }
            let [start, end] = frame.segments[side];
            // Both factors are ways within the frame, and so are at most twice its size.
            let way_and_error = [2.0 * frame.size, frame.error(domain.patch.drift(), 0.0)];
            let error =
                error_bound!("back of an edge", bounds::product(way_and_error, way_and_error));
            let height =
                |t| outside * (end - start).cross(frame.generators(t)[1 - side] - start) + error;
            domain.patch.clip(&domain.patch.heights(height));
        }
    }
}

/// The side of a site's edges on which its outside lies, if the site is a polygon of one simple ring, and otherwise 0.
pub(super) fn outside(site: &Site) -> i8 {
    let edges = site.segments();
    let is_one_polygon = site.polygons().eq(std::iter::once(0..edges.len()));
    if !is_one_polygon || !(3..=MOST_EDGES).contains(&edges.len()) || !is_simple_ring(edges) {
        return 0;
    }
    // A simple ring turns its own way at its least vertex, which is a corner of its hull.
    let Some(least) = (0..edges.len()).min_by_key(|&edge| edges[edge].end()) else { return 0 };
    match orientation(
        edges[least].start(),
        edges[least].end(),
        edges[(least + 1) % edges.len()].end(),
    ) {
        Sign::Positive => -1,
        Sign::Negative => 1,
        Sign::Zero => 0,
    }
}

/// Whether each edge starts where the one before it ends, and no edge meets any but those two neighbours.
///
/// Neighbours that fold back over each other, or an edge of no length, make two other edges meet. In a triangle they
/// make the turn zero.
fn is_simple_ring(edges: &[Segment]) -> bool {
    for (position, edge) in edges.iter().enumerate() {
        if edge.end() != edges[(position + 1) % edges.len()].start() {
            return false;
        }
        // The last edge is a neighbour of the first.
        let end = if position == 0 { edges.len() - 1 } else { edges.len() };
        for other in edges.get(position + 2..end).unwrap_or_default() {
            if edge.bounds().meets(other.bounds()) && segments_meet(*edge, *other) {
                return false;
            }
        }
    }
    true
}
