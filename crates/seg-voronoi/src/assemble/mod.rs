//! From loose arcs to a subdivision of the plane.

mod link;
mod nest;
mod parity;

use seg_predicates::Point;

use crate::Error;
use crate::arc::{Arc, Arcs, Centre, NO_VERTEX};
use crate::label::Order;
use crate::lists::Lists;
use crate::network::Network;
use crate::number::{Vec2, components};
use crate::progress::Progress;

/// The diagram's geometry and connectivity. Half-edge h runs along arc h / 2, backwards if h is odd,
/// and has its face on its left.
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
    pub(crate) face_of: Vec<u32>,
    /// For each face, a half-edge of each of its boundaries, the outer one first if it has one.
    pub(crate) boundaries: Lists,
    /// The faces' labels, which are in order.
    pub(crate) labels: Vec<u32>,
    /// The face that a ray ends in if it runs a hair above the direction of +x.
    pub(crate) east: u32,
}

impl Mesh {
    /// `everywhere` gives the label of a diagram without edges.
    pub(crate) fn new(
        network: Network,
        scale: f64,
        order: Order,
        found: Arcs,
        everywhere: impl FnOnce() -> Vec<u32>,
        progress: Progress<'_>,
    ) -> Result<Self, Error> {
        let Arcs { vertices, arcs, labels } = found;
        let (first_leaving, next, face_of, boundaries) = Default::default();
        let mut mesh = Self {
            network,
            scale,
            order,
            vertices,
            first_leaving,
            arcs,
            next,
            face_of,
            boundaries,
            labels,
            east: 0,
        };
        if mesh.arcs.is_empty() {
            mesh.labels = everywhere();
            if !mesh.labels.is_empty() {
                mesh.boundaries.push([]);
            }
        } else {
            // Until there are faces, the labels are those of the half-edges.
            let last_ray = link::link(&mut mesh, progress.part(0.0, 0.5))?;
            progress.report(0.5)?;
            nest::make_faces(&mut mesh, last_ray);
        }
        Ok(mesh)
    }

    #[inline]
    pub(crate) fn arc(&self, half: u32) -> Arc {
        let arc = self.arcs[half as usize / 2];
        if half.is_multiple_of(2) { arc } else { arc.reversed() }
    }

    #[inline]
    pub(crate) fn label(&self, index: u32) -> &[u32] {
        &self.labels[index as usize * self.order.length..][..self.order.length]
    }

    pub(crate) fn centre(&self, vertex: u32) -> Option<&Centre> {
        (vertex != NO_VERTEX).then(|| &self.vertices[vertex as usize])
    }

    /// A place that is `offset` from an anchor of the network, in the user's coordinates.
    pub(crate) fn position(&self, anchor: Point, offset: [f64; 2]) -> Vec2 {
        (Vec2::from(<[f64; 2]>::from(anchor)) + Vec2::from(offset)) / self.scale
    }

    /// Where a vertex is, in the user's coordinates.
    pub(crate) fn vertex_position(&self, centre: &Centre) -> Vec2 {
        let network = &self.network;
        let point = centre.as_node().and_then(|node| network.point(node));
        let anchor = point.unwrap_or_else(|| centre.anchor(network));
        self.position(anchor, rounded!(T => components(centre.place::<T>(network, anchor))))
    }
}
