//! From a list of arcs to a subdivision of the plane.
//!
//! 1. [Link](link) each half-edge to the next around its face. That gives the *boundaries*, which are cycles.
//! 2. [Nest](nest) the boundaries: each face has at most one outer boundary, and any number of holes.

mod link;
mod mesh;
mod nest;
mod parity;

use crate::Error;
use crate::arc::Arcs;
use crate::label::Order;
use crate::lists::Lists;
use crate::network::Network;
use crate::progress::Progress;
pub(crate) use mesh::Mesh;

/// Assembles the arcs into faces. `label_without_arcs` gives the label of the whole plane, if there are no arcs.
pub(crate) fn assemble(
    network: Network,
    scale: f64,
    order: Order,
    Arcs { vertices, arcs, labels }: Arcs,
    label_without_arcs: impl FnOnce() -> Vec<u32>,
    progress: Progress<'_>,
) -> Result<Mesh, Error> {
    let mut mesh = Mesh {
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
    };
    if mesh.arcs.is_empty() {
        // The plane is one face without a boundary, unless there is no site at all.
        mesh.labels = label_without_arcs();
        if !mesh.labels.is_empty() {
            mesh.boundaries.push([]);
        }
    } else {
        let last_ray = link::link(&mut mesh, progress.part(0.0, 0.5))?;
        progress.report(0.5)?;
        nest::make_faces(&mut mesh, last_ray);
    }
    Ok(mesh)
}
