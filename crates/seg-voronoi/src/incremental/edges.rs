//! Inserting the edges of the network into the dual, which has their ends already.
//!
//! # One edge
//!
//! 1. Look around the edge's two ends for a triangle whose circle the edge enters. There is such a triangle at each
//!    end, because the edge takes a part of each end's cell. So no point location is needed.
//! 2. Spread from there over the [`Cavity`]: all the triangles whose circles the edge enters. The tests for steps 1 and
//!    2 are in [`conflict`](super::conflict).
//! 3. Join the edge to the rim of the cavity. Both ends are on the rim. Counter-clockwise, the rim runs from the start
//!    to the end on the edge's right, and back on its left, which tells each new triangle which side it touches.
//!
//! ```text
//!        a-------b               a-------b
//!       / \     / \             / `.   .´ \        The edge s from p to q enters the circles of pca, acb and cqb.
//!      p   \   /   q    ==>    p=====s=====q       Those go. Then pcs and cqs touch the right side of s, and qbs,
//!       `.  \ /  .´             `.   |   .´        bas and aps touch its left side.
//!          ` c ´                   ` c ´
//! ```
//!
//! # All the edges
//!
//! The edges come in random [rounds](super::order). In each round, every [district](super::layout) of the plane inserts
//! its edges on one thread. An edge whose cavity reaches out of its district is *put off*, before anything has been
//! changed. One thread then inserts those edges into the whole. Districts share no memory, so the outcome is that of
//! inserting the districts one after another, whatever the number of threads.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use rayon::prelude::*;

use super::cavity::Cavity;
use super::circle::Circles;
use super::conflict::NewEdge;
use super::layout::Layout;
use super::order::in_rounds;
use super::triangulation::Triangulation;
use crate::Error;
use crate::network::Side;
use crate::progress::Progress;

/// How many edges a thread inserts between two reports of progress, so that reporting costs next to nothing.
const EDGES_BETWEEN_REPORTS: usize = 256;

/// An insertion reads about a dozen triangles. Reading this many in order takes about as long as waiting for those.
const MOST_PLACES_TO_LOAD_FOR_EDGE: usize = 32;

/// Some edges to insert, and the part of the dual that their insertion may touch.
struct District<'a> {
    dual: Triangulation<'a>,
    circles: Circles<'a>,
    edges: &'a [u32],
}

/// Inserts all the edges of the network into the triangulation of its nodes.
pub(super) fn insert_all(
    dual: &mut Triangulation<'_>,
    circles: &mut Circles<'_>,
    layout: &Layout,
    progress: Progress<'_>,
) -> Result<(), Error> {
    let inserted_count = AtomicUsize::new(0);
    let insert = |district: District<'_>| district.insert_edges(layout, &inserted_count, progress);
    for round in in_rounds(layout.free_places.len()) {
        let whole = District { dual: dual.reborrow(), circles: circles.reborrow(), edges: &round };
        let put_off: Vec<Vec<u32>> =
            whole.split(layout).into_par_iter().map(insert).collect::<Result<_, Error>>()?;

        let whole = District {
            dual: dual.reborrow(),
            circles: circles.reborrow(),
            edges: &put_off.concat(),
        };
        let put_off_again = insert(whole)?;
        assert!(put_off_again.is_empty(), "an edge takes a part of each end's cell");
    }
    Ok(())
}

impl District<'_> {
    /// Splits the whole dual, and some edges in ascending order, into the districts of a layout.
    fn split(mut self, layout: &Layout) -> Vec<Self> {
        let mut districts = Vec::with_capacity(layout.districts.len());
        for &end in &layout.districts {
            let (edges, later_edges) =
                self.edges.split_at(self.edges.partition_point(|&edge| edge < end.edge));
            self.edges = later_edges;
            districts.push(Self {
                dual: self.dual.split_off_front(end),
                circles: self.circles.split_off_front(end.triangle),
                edges,
            });
        }
        districts
    }

    /// Inserts the district's edges in turn, and gives back those that it had to put off.
    fn insert_edges(
        mut self,
        layout: &Layout,
        inserted_count: &AtomicUsize,
        progress: Progress<'_>,
    ) -> Result<Vec<u32>, Error> {
        let mut cavity = Cavity::default();
        let mut put_off = Vec::new();
        for batch in self.edges.chunks(EDGES_BETWEEN_REPORTS) {
            progress
                .report(inserted_count.load(Relaxed) as f64 / layout.free_places.len() as f64)?;
            self.load_near(batch, layout);
            let mut inserted_now = 0;
            for &edge in batch {
                if self.try_insert(
                    Side::of_edge(edge),
                    layout.free_places[edge as usize],
                    &mut cavity,
                ) {
                    inserted_now += 1;
                } else {
                    put_off.push(edge);
                }
            }
            inserted_count.fetch_add(inserted_now, Relaxed);
        }
        Ok(put_off)
    }

    /// Reads the triangles and circles near some edges in one pass, if the edges lie close together.
    ///
    /// The insertions would read them in no order, and wait for the memory each time. This only affects speed.
    fn load_near(&self, edges: &[u32], layout: &Layout) {
        let [first, last] = [edges[0], edges[edges.len() - 1]];
        let places = layout.free_places[first as usize]..layout.free_places[last as usize];
        if places.len() <= MOST_PLACES_TO_LOAD_FOR_EDGE * edges.len() {
            self.dual.load(places.clone());
            self.circles.load(places);
        }
    }

    /// Inserts one edge, given by its left side, with the two free places from `first_free` on.
    ///
    /// Gives false, and leaves the triangles as they were, if the insertion would reach beyond the district.
    #[inline]
    fn try_insert(&mut self, left_side: Side, first_free: u32, cavity: &mut Cavity) -> bool {
        let Self { dual, circles, .. } = self;
        let [start, end] = circles.network.ends(left_side);
        let mut new_edge = NewEdge::new(dual, circles, left_side);

        // Step 1.
        let Some(seed) = new_edge.find_entered_triangle() else { return false };

        // Step 2. Once the search has met the district's outline, it spreads no further.
        let mut stays_in_district = true;
        cavity.find(dual, seed, |border| {
            stays_in_district &= dual.can_relink(border);
            stays_in_district && new_edge.cavity_spreads_across(border)
        });
        if !stays_in_district {
            return false;
        }

        // Step 3.
        cavity.start_rim_at(start.into());
        let mut facing_side = left_side.twin();
        cavity.fill(dual, first_free, |corner| {
            if corner == end.into() {
                facing_side = left_side;
            }
            facing_side.into()
        });
        circles.forget(cavity.triangles());
        true
    }
}
