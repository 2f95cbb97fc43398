//! The edges of a selection, joined into *chains* that run from one *node* to another.
//!
//! A node is an end, a junction, a vertex without edges, or the least vertex of a loop that has none of those.
//!
//! A cross has one junction, but once it has been turned and rounded it has two, a rounding apart. So vertices that are
//! next to nothing apart are first *merged*: one stands for the others, and the edges between them are left out.

use super::graph::{Graph, Selection};
use crate::lists::Lists;

/// Stands for the vertex that a vertex is merged into, until that is known.
const UNSEEN: u32 = u32::MAX;

pub(super) struct Chain {
    /// The vertices at its start and its end, which are nodes.
    pub(super) ends: [u32; 2],
    /// Its half-edges, in order. There are none for a vertex without edges.
    pub(super) halves: Vec<u32>,
}

pub(super) struct Chains {
    pub(super) chains: Vec<Chain>,
    /// For each vertex of the selection, the vertex that stands for it.
    pub(super) merged_into: Vec<u32>,
}

impl Chains {
    /// Merging moves no vertex by more than `most_moved`. Without that, nothing is merged, and the chains have every edge.
    pub(super) fn new(graph: &Graph, selection: &Selection, most_moved: Option<f64>) -> Self {
        let mut is_waiting = selection.edges.clone();
        let merged_into = merge(graph, selection, most_moved, &mut is_waiting);
        let start_of = |half: u32| merged_into[graph.ends(half)[0] as usize];
        let halves =
            (0..2 * graph.edge_count() as u32).filter(|&half| is_waiting[half as usize / 2]);
        let leaving =
            Lists::grouped(graph.vertex_count(), halves.map(|half| (start_of(half), half)));

        // Follows a half-edge until the next node. Each step uses up an edge.
        let follow = |first: u32, is_waiting: &mut [bool]| {
            let mut halves = vec![first];
            loop {
                let last = halves[halves.len() - 1];
                is_waiting[last as usize / 2] = false;
                let end = start_of(last ^ 1);
                let &[a, b] = leaving.get(end) else {
                    return Chain { ends: [start_of(first), end], halves };
                };
                if end == start_of(first) {
                    return Chain { ends: [end; 2], halves };
                }
                halves.push(if a == last ^ 1 { b } else { a });
            }
        };

        let mut chains = Vec::new();
        let vertices =
            (0..graph.vertex_count() as u32).filter(|&at| merged_into[at as usize] == at);
        for node in vertices.clone().filter(|&vertex| leaving.get(vertex).len() != 2) {
            if leaving.get(node).is_empty() {
                chains.push(Chain { ends: [node; 2], halves: Vec::new() });
            }
            for &half in leaving.get(node) {
                if is_waiting[half as usize / 2] {
                    chains.push(follow(half, &mut is_waiting));
                }
            }
        }

        // The edges that are left make loops without a junction.
        let is_on_loop =
            |&vertex: &u32| leaving.get(vertex).iter().any(|&half| is_waiting[half as usize / 2]);
        let mut on_loops = Vec::from_iter(vertices.filter(is_on_loop));
        on_loops.sort_by_cached_key(|&vertex| graph.point(graph.place(vertex).centre));
        for vertex in on_loops {
            let half = leaving.get(vertex)[0];
            if is_waiting[half as usize / 2] {
                chains.push(follow(half, &mut is_waiting));
            }
        }
        Self { chains, merged_into }
    }
}

/// For each vertex of a selection, the vertex that it is merged into. The edges within a group are unmarked.
///
/// A group lies well within the disc of the vertex that stands for it, so it holds no loop, and a straight piece from
/// that vertex stays inside the polygon.
fn merge(
    graph: &Graph,
    selection: &Selection,
    most_moved: Option<f64>,
    edges: &mut [bool],
) -> Vec<u32> {
    let mut merged_into = vec![UNSEEN; graph.vertex_count()];
    let mut waiting = Vec::new();
    for first in 0..graph.vertex_count() as u32 {
        if !selection.vertices[first as usize] || merged_into[first as usize] != UNSEEN {
            continue;
        }
        merged_into[first as usize] = first;
        let Some(most_moved) = most_moved else { continue };
        let place = graph.place(first);
        let reach = place.negligible().min(most_moved).min(place.radius / 4.0);
        waiting.push((first, 0.0));
        while let Some((vertex, distance)) = waiting.pop() {
            for half in graph.leaving(vertex, &selection.edges) {
                let (other, further) =
                    (graph.ends(half)[1], distance + graph.measures(half).length);
                if further <= reach && merged_into[other as usize] == UNSEEN {
                    merged_into[other as usize] = first;
                    edges[half as usize / 2] = false;
                    waiting.push((other, further));
                }
            }
        }
    }
    merged_into
}
