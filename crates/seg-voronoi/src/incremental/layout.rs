//! Where the triangles lie in memory while the edges go in, and how that work is shared.
//!
//! The points of the input are numbered in a spatial order. Crossings and edges follow the order of a point
//! near each, and here the triangles are made to. So a range of points stands for a district of the plane, with a
//! range of each. Threads work on different districts, and an edge whose cavity leaves its own is put off.

use super::triangulation::{Limits, Store};
use crate::network::{Kind, Network, Side};
use crate::parallel;

/// A district has at least this many points, so that few of its edges are put off.
const LEAST_POINTS: usize = 16_384;
const MOST_DISTRICTS: usize = 32;

pub(super) struct Layout {
    /// For each edge, the first of the two triangles that are kept free for it.
    pub(super) spares: Vec<u32>,
    /// Where each district ends. They do not depend on the number of threads, and so neither does the result.
    pub(super) districts: Vec<Limits>,
}

impl Layout {
    /// Rearranges a triangulation of the nodes.
    pub(super) fn new(network: &Network, store: &mut Store) -> Self {
        let (dual, points) = (store.whole(), network.point_count());
        let home = |triangle: u32| {
            let nodes = dual.features(triangle).into_iter().filter_map(|own| match own.kind() {
                Kind::Node(node) => Some(network.anchor_node(node).position()),
                _ => None,
            });
            nodes.min().unwrap_or(0)
        };
        let mut places = parallel::map(dual.len(), |own| home(own as u32));
        let edges = 0..network.edge_count() as u32;
        let mut spares: Vec<u32> =
            edges.map(|edge| network.carrier_start(Side::of_edge(edge)).position()).collect();

        // A counting sort, after which each point has the end of its own triangles.
        let mut ends = vec![0; points];
        places.iter().for_each(|&point| ends[point as usize] += 1);
        spares.iter().for_each(|&point| ends[point as usize] += 2);
        let mut total = 0;
        for end in &mut ends {
            total += std::mem::replace(end, total);
        }
        // A power of two makes each district a cell of the k-d tree that orders the points.
        let count = 1 << (points / LEAST_POINTS).clamp(1, MOST_DISTRICTS).ilog2();
        let limits = |district: usize| {
            let point = (points * district / count) as u32;
            let edge = spares.partition_point(|&own| own < point) as u32;
            let triangle = ends.get(point as usize).copied().unwrap_or(total);
            Limits { triangle, point, crossing: network.first_crossing_from(point), edge }
        };
        let districts = (1..=count).map(limits).collect();
        for (list, step) in [(&mut places, 1), (&mut spares, 2)] {
            for own in list {
                let end = &mut ends[*own as usize];
                (*own, *end) = (*end, *end + step);
            }
        }
        store.spread(&places, total as usize);
        Self { spares, districts }
    }
}
