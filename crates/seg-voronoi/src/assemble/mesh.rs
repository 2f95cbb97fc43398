//! The finished diagram: its geometry, and its connectivity as a half-edge structure.

use seg_predicates::Point;
use seg_predicates::number::Field;

use crate::arc::{Arc, Arcs, Centre, NO_VERTEX};
use crate::label::Order;
use crate::lists::Lists;
use crate::network::{Feature, Network, Node};
use crate::number::{Vec2, components};

/// The diagram's geometry and connectivity. Half-edge h runs along arc h / 2, backwards if h is odd, and has its face
/// on its left. So its twin is h ^ 1.
#[derive(Clone, Debug)]
pub(crate) struct Mesh {
    pub(crate) network: Network,
    /// The network's coordinates are the user's times this.
    pub(crate) scale: f64,
    pub(crate) order: Order,
    pub(crate) vertices: Vec<Centre>,
    /// For each vertex, a half-edge that starts there.
    pub(crate) first_leaving: Vec<u32>,
    pub(crate) arcs: Vec<Arc>,
    /// The next half-edge around the face, by way of infinity if need be.
    pub(crate) next: Vec<u32>,
    /// The face of each half-edge.
    pub(crate) face_of: Vec<u32>,
    /// For each face, a half-edge of each of its boundaries. The outer boundary comes first, if there is one.
    pub(crate) boundaries: Lists,
    /// The faces' labels, one after another and sorted. Until there are faces, these are the labels of the half-edges.
    pub(crate) labels: Vec<u32>,
    /// The face that a ray ends in if its direction is infinitesimally above +x.
    pub(crate) east: u32,
    /// In a diagram of features, the cell that each face is. Otherwise this is empty.
    pub(crate) cells: Vec<FeatureCell>,
}

/// What is known of the cell of one feature.
#[derive(Clone, Copy, Debug)]
pub(crate) struct FeatureCell {
    pub(crate) feature: Feature,
    /// The site that the cell's places go to.
    pub(crate) site: u32,
    /// Whether a polygon covers the cell.
    pub(crate) is_inside: bool,
}

impl Mesh {
    /// A mesh that has its geometry and the labels of its half-edges, but no connectivity yet.
    pub(crate) fn unlinked(network: Network, scale: f64, order: Order, arcs: Arcs) -> Self {
        let Arcs { vertices, arcs, labels } = arcs;
        Self {
            network,
            scale,
            order,
            vertices,
            first_leaving: Vec::new(),
            arcs,
            next: Vec::new(),
            face_of: Vec::new(),
            boundaries: Lists::default(),
            labels,
            east: 0,
            cells: Vec::new(),
        }
    }

    /// The arc of a half-edge, in the half-edge's direction.
    #[inline]
    pub(crate) fn arc(&self, half: u32) -> Arc {
        let arc = self.arcs[half as usize / 2];
        if half.is_multiple_of(2) { arc } else { arc.reversed() }
    }

    /// The label of a face, or of a half-edge while there are no faces yet.
    #[inline]
    pub(crate) fn label(&self, index: u32) -> &[u32] {
        &self.labels[index as usize * self.order.length..][..self.order.length]
    }

    /// The recipe of the vertex at an end of an arc, unless the arc has no end there.
    pub(crate) fn centre(&self, vertex: u32) -> Option<&Centre> {
        if vertex == NO_VERTEX { None } else { Some(&self.vertices[vertex as usize]) }
    }

    /// A place that is `offset` from an anchor of the network, in the user's coordinates.
    pub(crate) fn position(&self, anchor: Point, offset: [f64; 2]) -> Vec2 {
        (Vec2::from(<[f64; 2]>::from(anchor)) + Vec2::from(offset)) / self.scale
    }

    /// Where a node is, in the user's coordinates. A crossing is rounded.
    pub(crate) fn node_position(&self, node: Node) -> Point {
        let place = self.vertex_position(&Centre::at(node));
        Point::clamped(place.x, place.y)
    }

    /// The distance from a vertex to its features, in the user's coordinates.
    pub(crate) fn vertex_radius(&self, centre: &Centre) -> f64 {
        let network = &self.network;
        let [radius] =
            rounded!(T => [centre.circle::<T>(network, Point::ORIGIN)[1].norm_squared().sqrt()]);
        radius / self.scale
    }

    /// Where a vertex is, in the user's coordinates.
    pub(crate) fn vertex_position(&self, centre: &Centre) -> Vec2 {
        let network = &self.network;
        // A vertex of the input is its own anchor, and so comes out exactly.
        let point = centre.as_node().and_then(|node| network.point(node));
        let anchor = point.unwrap_or_else(|| centre.anchor(network));
        self.position(anchor, rounded!(T => components(centre.place::<T>(network, anchor))))
    }
}
