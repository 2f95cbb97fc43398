//! Arranges the triangles in memory so that several threads can insert edges at once, without locks.
//!
//! The *points*, which are the nodes that are vertices of the input, are numbered in the order of the leaves of a k-d
//! tree. So a range of points lies in one part of the plane. Everything else has a *home*, which is a point nearby:
//!
//! | Thing | Its home |
//! |---|---|
//! | A crossing of two segments | The start of the first segment |
//! | An edge | The start of the input segment that it is part of |
//! | A triangle of nodes | The earliest home of its corners |
//!
//! The network keeps its crossings and edges in the order of their homes. This file sorts the triangles in that way
//! too. Inserting an edge adds exactly two triangles, so two places are kept free for each edge, at the edge's home.
//!
//! A *district* is a range of points with all that is at home there, and so is one range of each array:
//!
//! ```text
//!                  district 0      district 1     district 2
//!     points      |. . . . . . . .|. . . . . . . .|. . . . . . . .|
//!     edges       |- - - -|- - - - - -|- - -|
//!     triangles   |^ ^ ^ _ _ ^ ^ _ _|^ _ _ ^ ^ ^ _ _ ^|^ ^ _ _ ^|          _ is a free place
//! ```
//!
//! Each thread borrows the ranges of one district. The layout only affects speed: an edge that needs a triangle of
//! another district is put off, and [inserted](super::edges) afterwards with the whole triangulation in hand.

use super::triangulation::{DistrictEnd, Store, Triangulation};
use crate::network::{Kind, Network, Side};
use crate::parallel;

/// A district has at least this many points. The edges that are put off lie along its outline, and so are then few.
const LEAST_POINTS_IN_DISTRICT: usize = 16_384;

/// More districts would give more threads work, but would put off more edges, which one thread has to insert.
const MOST_DISTRICTS: usize = 32;

/// The free places and the districts.
pub(super) struct Layout {
    /// For each edge, the first of the two places that are kept free for its triangles.
    pub(super) free_places: Vec<u32>,
    /// Where each district ends. The districts do not depend on the number of threads, and so neither does the result.
    pub(super) districts: Vec<DistrictEnd>,
}

impl Layout {
    /// Sorts the triangles of a triangulation of the nodes by their homes, and leaves the free places among them.
    pub(super) fn new(network: &Network, store: &mut Store) -> Self {
        // 1. Find the homes.
        let dual = store.whole();
        let triangle_homes = parallel::map_quick(dual.len(), |triangle| {
            home_of_triangle(network, &dual, triangle as u32)
        });
        let edges = (0..network.edge_count() as u32).map(Side::of_edge);
        let edge_homes: Vec<u32> =
            edges.map(|edge| network.carrier_start(edge).position()).collect();

        // 2. Count the places that each home needs, and turn the counts into the position of each home's first place.
        let mut next_place = vec![0; network.point_count()];
        for &home in &triangle_homes {
            next_place[home as usize] += 1;
        }
        for &home in &edge_homes {
            next_place[home as usize] += 2;
        }
        let mut place_count = 0;
        for first_place in &mut next_place {
            place_count += std::mem::replace(first_place, place_count);
        }

        // 3. Cut the points into equal ranges. A power of two of them makes each range a cell of the k-d tree.
        let point_count = network.point_count();
        let district_count =
            1 << (point_count / LEAST_POINTS_IN_DISTRICT).clamp(1, MOST_DISTRICTS).ilog2();
        let end_of_district = |districts_so_far: usize| {
            let point = (point_count * districts_so_far / district_count) as u32;
            DistrictEnd {
                triangle: next_place.get(point as usize).copied().unwrap_or(place_count),
                point,
                crossing: network.first_crossing_from(point),
                edge: edge_homes.partition_point(|&home| home < point) as u32,
            }
        };
        let districts = (1..=district_count).map(end_of_district).collect();

        // 4. Hand out the places, and move the triangles there.
        let triangle_places = take_places(triangle_homes, 1, &mut next_place);
        let free_places = take_places(edge_homes, 2, &mut next_place);
        store.move_triangles(&triangle_places, place_count as usize);
        Self { free_places, districts }
    }
}

fn home_of_triangle(network: &Network, dual: &Triangulation<'_>, triangle: u32) -> u32 {
    let homes = dual.features(triangle).into_iter().filter_map(|corner| match corner.kind() {
        Kind::Node(node) => Some(network.anchor_node(node).position()),
        _ => None,
    });
    homes.min().unwrap_or(0)
}

/// Takes `count` places at each of some homes in turn, and replaces each home by the first place taken.
fn take_places(mut homes: Vec<u32>, count: u32, next_place: &mut [u32]) -> Vec<u32> {
    for slot in &mut homes {
        let home = *slot as usize;
        *slot = next_place[home];
        next_place[home] += count;
    }
    homes
}
