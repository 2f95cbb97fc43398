//! Collects the arcs of the diagram, and numbers the vertices at which they end.
//!
//! Most centres of the dual's triangles are no vertices of the diagram, because the borders there have one site on both
//! sides. Which centres are needed is known only when all the arcs have been read. So vertices are numbered twice:
//!
//! 1. While the arcs come in, every place that could be a vertex has a *provisional* number:
//!
//!    ```text
//!    0                            first_node           first_exit
//!    | centres of the triangles   | nodes              | exits of bisectors ...
//!    ```
//!
//! 2. At the end, the numbers that some arc uses are closed up, and only those places get an exact [`Centre`].
//!
//! The [reader](super::arcs) gives each place just one [`End`], so equal places get equal numbers.

use super::circle::centre;
use super::triangulation::{Store, Triangulation};
use crate::arc::{Arc, Arcs, Centre, NO_VERTEX};
use crate::network::{Feature, Network, Node};

/// Where an arc ends.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum End {
    /// At the centre of this triangle's circle.
    Centre(u32),
    /// At a node of the network.
    Node(Node),
    /// Where the bisector of a [wedge](super::wedge) leaves its node's cell, by its position in [`Batch::exits`].
    Exit(u32),
    /// Nowhere: the arc runs on for ever.
    Infinity,
}

/// An arc whose ends have no numbers yet.
pub(super) struct UnnumberedArc {
    /// The nearest feature on the left, and on the right.
    pub(super) features: [Feature; 2],
    /// The start and the end.
    pub(super) ends: [End; 2],
    /// The site on the left, and on the right.
    pub(super) labels: [u32; 2],
}

/// The arcs that one thread has read from a range of triangles.
#[derive(Default)]
pub(super) struct Batch {
    pub(super) arcs: Vec<UnnumberedArc>,
    pub(super) exits: Vec<Centre>,
}

/// The arcs so far, with provisional numbers for their ends.
pub(super) struct ArcCollector {
    collected: Arcs,
    exits: Vec<Centre>,
    /// The provisional numbers of the first node and of the first exit.
    first_node: u32,
    first_exit: u32,
}

impl ArcCollector {
    pub(super) fn new(network: &Network, dual: &Triangulation<'_>) -> Self {
        // There are three borders to two triangles. Each edge of the network may be an arc too, and each of its two
        // normals may be two. Room that is never touched costs nothing, and growing would copy.
        let most_arcs = 3 * dual.len() / 2 + 3 * network.edge_count();
        Self {
            collected: Arcs {
                vertices: Vec::new(),
                arcs: Vec::with_capacity(most_arcs),
                labels: Vec::with_capacity(2 * most_arcs),
            },
            exits: Vec::new(),
            first_node: dual.len() as u32,
            first_exit: (dual.len() + network.node_count()) as u32,
        }
    }

    /// Step 1: adds some arcs, and gives their ends provisional numbers.
    pub(super) fn add(&mut self, batch: Batch) {
        let first_exit_of_batch = self.first_exit + self.exits.len() as u32;
        self.exits.extend(batch.exits);
        for UnnumberedArc { features, ends, labels } in batch.arcs {
            let ends = ends.map(|end| match end {
                End::Centre(triangle) => triangle,
                End::Node(node) => self.first_node + node.position(),
                End::Exit(exit) => first_exit_of_batch + exit,
                End::Infinity => NO_VERTEX,
            });
            self.collected.arcs.push(Arc { features, ends });
            self.collected.labels.extend(labels);
        }
    }

    /// Step 2: gives the arcs with their final vertices. It consumes the dual, whose memory the vertices can then take.
    pub(super) fn finish(self, network: &Network, store: Store) -> Arcs {
        let Self { mut collected, exits, first_node, first_exit } = self;
        let final_numbers = collected.renumber(first_exit as usize + exits.len());
        let is_used = |provisional: u32| final_numbers[provisional as usize] != NO_VERTEX;

        // Renumbering keeps the order, so the vertices are listed in the order of their provisional numbers.
        let mut vertices = store.filter_map_triangles(|triangle, features| {
            if is_used(triangle) { Some(centre(network, features)) } else { None }
        });
        for provisional in first_node..first_exit {
            if is_used(provisional) {
                vertices.push(Centre::at(Node::at(provisional - first_node)));
            }
        }
        for (provisional, exit) in (first_exit..).zip(exits) {
            if is_used(provisional) {
                vertices.push(exit);
            }
        }
        vertices.shrink_to_fit();
        collected.arcs.shrink_to_fit();
        Arcs { vertices, ..collected }
    }
}
