//! The extended grassfire transform: fire starts at the ends of the medial axis, and runs along it at unit speed.
//!
//! A fire that comes to a junction dies there, unless it is the last but one of the junction's edges to burn. Then it
//! goes on along the last. So a vertex burns at the length of the longest path that lies behind it.
//!
//! ```text
//!     o->.                 .<-o
//!         o-->----*----<--o           The fires from the two sides meet at the *centre*.
//!     o->´                 `<-o
//! ```
//!
//! No loop ever burns, and neither does a way between two loops. In a part without a loop, the edge that has the centre
//! is left, or the vertex if the centre is one. All that is left is the *core*. The burnt edges form trees that hang from
//! the core, and a vertex's *children* are those whose fires came to it.
//!
//! A vertex can also be given a *head start*, which is a multiple of its radius. It then burns no earlier than that. The
//! time of a vertex is the greatest of distance plus head start among itself and all that lies behind it.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::graph::{Graph, Selection};

pub(super) struct Burn {
    /// When each vertex burns. For a vertex of the core, this is when the last of its children's fires comes.
    pub(super) times: Vec<f64>,
    /// The burnt half-edges, each from a child to its parent, in the order in which their fires arrive.
    pub(super) order: Vec<u32>,
    pub(super) core: Selection,
}

/// A fire on its way along a half-edge. The bits of a number that is not negative sort as the number does.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Fire {
    arrival_bits: u64,
    half: u32,
}

/// Burns a selection, in which each vertex has a head start of so many radii.
pub(super) fn burn(graph: &Graph, selection: &Selection, radii: f64) -> Burn {
    let vertices = 0..graph.vertex_count() as u32;
    let times = vertices.clone().map(|vertex| radii * graph.place(vertex).radius).collect();
    let mut burn = Burn { times, order: Vec::new(), core: selection.clone() };
    let mut degrees = Vec::from_iter(
        vertices.clone().map(|vertex| graph.leaving(vertex, &selection.edges).count() as u32),
    );
    let ends = vertices.filter(|&vertex| degrees[vertex as usize] == 1);
    let mut fires = BinaryHeap::from_iter(ends.filter_map(|end| burn.fire_from(graph, end)));

    // A vertex sends out at most one fire.
    while let Some(Reverse(Fire { arrival_bits, half })) = fires.pop() {
        if !burn.core.edges[half as usize / 2] {
            continue;
        }
        let arrival = f64::from_bits(arrival_bits);
        let [child, parent] = graph.ends(half).map(|end| end as usize);
        let meets_fire_within_edge = degrees[parent] == 1
            && arrival > burn.times[parent] + graph.place(parent as u32).negligible();
        if meets_fire_within_edge {
            continue;
        }
        burn.core.edges[half as usize / 2] = false;
        burn.core.vertices[child] = false;
        burn.order.push(half);
        burn.times[parent] = burn.times[parent].max(arrival);
        degrees[parent] -= 1;
        if degrees[parent] == 1 {
            fires.extend(burn.fire_from(graph, parent as u32));
        }
    }
    burn
}

impl Burn {
    /// The fire along the one edge of a vertex that has not burnt.
    fn fire_from(&self, graph: &Graph, vertex: u32) -> Option<Reverse<Fire>> {
        let half = graph.leaving(vertex, &self.core.edges).next()?;
        Some(Reverse(Fire { arrival_bits: self.arrival(graph, half).to_bits(), half }))
    }

    /// When the fire along a half-edge comes to its end.
    pub(super) fn arrival(&self, graph: &Graph, half: u32) -> f64 {
        self.times[graph.ends(half)[0] as usize] + graph.measures(half).length
    }
}
