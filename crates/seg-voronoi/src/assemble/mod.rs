//! From a list of arcs to a subdivision of the plane.
//!
//! 1. [Link](link) each half-edge to the next around its face. That gives the *boundaries*, which are cycles.
//! 2. [Nest](nest) the boundaries: each face has at most one outer boundary, and any number of holes.

mod link;
mod mesh;
mod nest;
mod parity;

use crate::Error;
use crate::progress::Progress;
pub(crate) use link::sort_around;
pub(crate) use mesh::{FeatureCell, Mesh};

/// Assembles the arcs of an [unlinked](Mesh::unlinked) mesh into faces.
pub(crate) fn assemble(mesh: &mut Mesh, progress: Progress<'_>) -> Result<(), Error> {
    if mesh.arcs.is_empty() {
        // The plane is one face without a boundary, unless there is no site at all.
        if !mesh.labels.is_empty() {
            mesh.boundaries.push([]);
        }
    } else {
        let last_ray = link::link(mesh, progress.part(0.0, 0.5))?;
        progress.report(0.5)?;
        nest::make_faces(mesh, last_ray);
    }
    Ok(())
}
