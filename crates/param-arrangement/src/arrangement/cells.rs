//! The vertices, edges and faces as the sweep finds them.
//!
//! The sweep may meet one face in several places, before it sees that they join. So it makes *parts* of faces, and
//! parts that have joined become one face at the end.

use super::{Arrangement, Edge, Face, FaceId, Slice, Vertex};
use crate::disjoint_sets::DisjointSets;

#[derive(Default)]
pub(super) struct Cells {
    /// Until the end, the faces that the vertices and the edges name are parts.
    pub(super) vertices: Vec<Vertex>,
    pub(super) edges: Vec<Edge>,
    /// Each part, by its largest slice so far.
    parts: Vec<Option<Face>>,
    joined: DisjointSets,
}

impl Cells {
    pub(super) fn new_part(&mut self) -> FaceId {
        self.parts.push(None);
        FaceId(self.joined.add())
    }

    pub(super) fn join(&mut self, first: FaceId, second: FaceId) {
        self.joined.join(first.0, second.0);
    }

    pub(super) fn add_slice(&mut self, part: FaceId, slice: Slice) {
        keep_larger(&mut self.parts[part.0], Face { rough_area: slice.rough_area(), slice });
    }

    /// Makes one face of each set of parts that have joined.
    pub(super) fn finish(self) -> Arrangement {
        let Self { mut vertices, mut edges, parts, joined } = self;
        let (labels, count) = joined.into_labels();
        let mut faces = vec![None; count];
        for (part, &label) in parts.into_iter().zip(&labels) {
            keep_larger(&mut faces[label], part.expect("each part of a face has a slice"));
        }
        let of_vertices = vertices.iter_mut().flat_map(|vertex| &mut vertex.faces);
        for face in edges.iter_mut().flat_map(|edge| &mut edge.faces).chain(of_vertices).flatten() {
            face.0 = labels[face.0];
        }
        let faces = faces.into_iter().flatten().collect();
        Arrangement { vertices, edges, faces, boundaries: Default::default() }
    }
}

/// Keeps whichever of two slices of a face is larger, or the earlier if they tie.
fn keep_larger(kept: &mut Option<Face>, other: Face) {
    if kept.as_ref().is_none_or(|kept| other.rough_area > kept.rough_area) {
        *kept = Some(other);
    }
}
