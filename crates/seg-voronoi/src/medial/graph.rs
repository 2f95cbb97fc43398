//! The whole medial axis as a graph with measures, and the selections that pruning makes of it.
//!
//! As in a diagram, half-edge h runs along edge h / 2, backwards if h is odd. All lengths are in the network's units, which
//! bring the largest coordinate of a tiny polygon up to an ordinary size.

use seg_predicates::{Point, Segment};

use super::place::Place;
use super::profile::{Measures, Profile};
use crate::arc::Arcs;
use crate::assemble::Mesh;
use crate::label::Order;
use crate::lists::{Lists, representatives};
use crate::network::{Kind, Network, Side};
use crate::number::Vec2;
use crate::progress::Progress;
use crate::{Error, HalfEdge, parallel};

/// Some of a graph's vertices, and some of the edges between those.
#[derive(Clone, Debug)]
pub(super) struct Selection {
    pub(super) vertices: Vec<bool>,
    pub(super) edges: Vec<bool>,
}

#[derive(Debug)]
pub(super) struct Graph {
    /// The exact vertices and edges. It is not linked, and its scale is 1.
    mesh: Mesh,
    /// The network's coordinates are the user's times this.
    pub(super) scale: f64,
    places: Vec<Place>,
    measures: Vec<Measures>,
    /// For each vertex, the half-edges that start there.
    leaving: Lists,
}

impl Graph {
    /// `rounded` has the centres and radii of those vertices that need not be worked out again.
    pub(super) fn new(
        network: Network,
        scale: f64,
        arcs: Arcs,
        rounded: Vec<Option<(Vec2, f64)>>,
        progress: Progress<'_>,
    ) -> Result<Self, Error> {
        let mesh = Mesh::unlinked(network, 1.0, Order::NEAREST, arcs);
        let places = parallel::map_quick(mesh.vertices.len(), |vertex| {
            let recipe = &mesh.vertices[vertex];
            let (centre, radius) = rounded[vertex]
                .unwrap_or_else(|| (mesh.vertex_position(recipe), mesh.vertex_radius(recipe)));
            Place { centre, radius }
        });
        drop(rounded);
        progress.report(0.5)?;
        let starts = mesh.arcs.iter().flat_map(|arc| arc.ends);
        let leaving = Lists::grouped(places.len(), starts.zip(0..));
        let mut graph = Self { mesh, scale, places, measures: Vec::new(), leaving };
        graph.measures = parallel::map_quick(graph.edge_count(), |edge| {
            graph.profile(2 * edge as u32).measures()
        });
        Ok(graph)
    }

    pub(super) fn vertex_count(&self) -> usize {
        self.places.len()
    }

    pub(super) fn edge_count(&self) -> usize {
        self.mesh.arcs.len()
    }

    pub(super) fn everything(&self) -> Selection {
        Selection {
            vertices: vec![true; self.vertex_count()],
            edges: vec![true; self.edge_count()],
        }
    }

    pub(super) fn nothing(&self) -> Selection {
        Selection {
            vertices: vec![false; self.vertex_count()],
            edges: vec![false; self.edge_count()],
        }
    }

    /// Adds the edge of a half-edge, and both its ends, to a selection.
    pub(super) fn select(&self, half: u32, selection: &mut Selection) {
        selection.edges[half as usize / 2] = true;
        for end in self.ends(half) {
            selection.vertices[end as usize] = true;
        }
    }

    pub(super) fn place(&self, vertex: u32) -> Place {
        self.places[vertex as usize]
    }

    /// The start and the end of a half-edge.
    pub(super) fn ends(&self, half: u32) -> [u32; 2] {
        self.mesh.arc(half).ends
    }

    pub(super) fn measures(&self, half: u32) -> Measures {
        self.measures[half as usize / 2]
    }

    pub(super) fn profile(&self, half: u32) -> Profile {
        Profile::of(HalfEdge::new(&self.mesh, half), self.ends(half).map(|end| self.place(end)))
    }

    /// The half-edges that start at a vertex, and whose edges are marked.
    pub(super) fn leaving(&self, vertex: u32, is_marked: &[bool]) -> impl Iterator<Item = u32> {
        self.leaving.get(vertex).iter().copied().filter(|&half| is_marked[half as usize / 2])
    }

    /// A point in the user's coordinates.
    pub(super) fn point(&self, place: Vec2) -> Point {
        Point::clamped(place.x / self.scale, place.y / self.scale)
    }

    /// The edges of the network that have a polygon on one side, in the user's coordinates.
    pub(super) fn outline(&self) -> Vec<Segment> {
        let network = &self.mesh.network;
        let mut outline = Vec::new();
        for side in (0..network.edge_count() as u32).map(Side::of_edge) {
            if !network.outlines(side).is_empty() {
                let ends = network.ends(side).map(|end| self.mesh.node_position(end));
                let [start, end] = ends.map(|end| self.point(end - Point::ORIGIN));
                outline.push(Segment::new(start, end));
            }
        }
        outline
    }

    /// A function that gives the *shore* on the left of a half-edge: a number for the connected piece of the outline that
    /// is nearest there.
    pub(super) fn shores(&self) -> impl Fn(u32) -> u32 {
        let network = &self.mesh.network;
        let edges = (0..network.edge_count() as u32).map(Side::of_edge);
        let ends = edges.map(|side| network.ends(side).map(|end| end.position()));
        let shore_of_node = representatives(network.node_count(), ends);
        move |half| {
            let node = match self.mesh.arc(half).features[0].kind() {
                Kind::Node(node) => node,
                Kind::Side(side) => network.ends(side)[0],
                Kind::Infinity => unreachable!("no arc borders on infinity"),
            };
            shore_of_node[node.position() as usize]
        }
    }
}
