//! Groups the boundaries into faces: each hole goes to the innermost outer boundary around it.
//!
//! A *boundary* is a cycle of half-edges, and is named by its least half-edge. It is *outer* if it is unbounded or runs
//! counter-clockwise, and otherwise a *hole*. A *region* is all the places with one label.
//!
//! ```text
//!     +----<----+    +---<---+
//!     |  +->-+  |    |       |         One region with three boundaries. The two outer boundaries make two faces,
//!     |  +-<-+  |    |       |         and the hole goes to the first.
//!     +---->----+    +--->---+
//! ```
//!
//! 1. Sort the boundaries by their labels. A face's boundaries all have its label, so each region is handled alone.
//! 2. A region with one boundary is one face. That is the usual case, and needs no geometry.
//! 3. Otherwise tell outer boundaries from holes. Edges that are connected to infinity are in no hole, and for the
//!    others the exact sign of the boundary's area decides.
//! 4. Test each hole against the outer boundaries by [counting crossings](super::parity). Holes that none encloses
//!    bound the face around everything.

use std::sync::OnceLock;

use rayon::prelude::*;
use seg_predicates::Point;
use seg_predicates::number::Sign;

use super::Mesh;
use super::parity::is_crossed_oddly;
use crate::arc::NO_VERTEX;
use crate::course::{Course, parabola_measures};
use crate::lists::{Lists, by_cycle, cycle, cycles, representatives};
use crate::number::{Number, total};
use crate::parallel;

struct Nesting<'a> {
    mesh: &'a Mesh,
    /// The unbounded boundary of the [east face](Mesh::east), if the diagram has edges without an end.
    east: Option<u32>,
    /// For each vertex, and last for infinity, a vertex that stands for all that it is connected to.
    components: OnceLock<Vec<u32>>,
}

/// Fills in the faces, and replaces the labels of the half-edges with the labels of the faces.
pub(super) fn make_faces(mesh: &mut Mesh, last_ray: Option<u32>) {
    let east = last_ray.and_then(|ray| cycle(&mesh.next, ray).min());
    let mut sorted = cycles(&mesh.next);
    parallel::sort_by(&mut sorted, &|a, b| mesh.label(a).cmp(mesh.label(b)).then(a.cmp(&b)));

    let nesting = Nesting { mesh, east, components: OnceLock::new() };
    let regions = || sorted.chunk_by(|&a, &b| mesh.label(a) == mesh.label(b));
    let with_several: Vec<&[u32]> = regions().filter(|region| region.len() > 1).collect();
    let mut nested =
        parallel::map(with_several.len(), |index| nesting.faces(with_several[index])).into_iter();
    let mut boundaries = Lists::with_capacity(sorted.len());
    let mut labels = Vec::with_capacity(sorted.len());
    let mut add = |face: &[u32]| {
        boundaries.push(face.iter().copied());
        labels.extend_from_slice(mesh.label(face[0]));
    };
    for region in regions() {
        if region.len() == 1 {
            add(region);
        } else if let Some(faces) = nested.next() {
            for face in &faces {
                add(face);
            }
        }
    }
    // Without rays, the one face that has no outer boundary lies around everything.
    let east = east.or_else(|| {
        let firsts =
            (0..boundaries.len() as u32).into_par_iter().map(|face| boundaries.get(face)[0]);
        firsts.find_first(|&first| !nesting.is_outer(first))
    });
    mesh.labels = labels;
    let faces = (0..boundaries.len() as u32)
        .flat_map(|face| boundaries.get(face).iter().map(move |&first| (first, face)));
    mesh.face_of = by_cycle(&mesh.next, faces);
    mesh.east = east.map_or(0, |half| mesh.face_of[half as usize]);
    mesh.boundaries = boundaries;
}

impl Nesting<'_> {
    /// The boundaries of one region, grouped by face.
    fn faces(&self, region: &[u32]) -> Vec<Vec<u32>> {
        let mut outers = Vec::new();
        let mut holes = Vec::new();
        let are_outer = parallel::map(region.len(), |index| self.is_outer(region[index]));
        for (&boundary, is_outer) in region.iter().zip(are_outer) {
            if is_outer {
                outers.push(boundary);
            } else {
                holes.push(boundary);
            }
        }
        let innermost_around = |hole: u32| {
            // If the diagram is unbounded, every face has an outer boundary.
            if outers.len() == 1 && self.east.is_some() {
                return Some(0);
            }
            let around = (0..outers.len()).filter(|&index| self.encloses(outers[index], hole));
            around.reduce(|a, b| if self.encloses(outers[a], outers[b]) { b } else { a })
        };
        // The last face is for the holes that nothing encloses.
        let mut faces: Vec<Vec<u32>> =
            outers.iter().map(|&outer| vec![outer]).chain([Vec::new()]).collect();
        let faces_of_holes = parallel::map(holes.len(), |index| innermost_around(holes[index]));
        for (face, &hole) in faces_of_holes.into_iter().zip(&holes) {
            faces[face.unwrap_or(outers.len())].push(hole);
        }
        faces.retain(|face| !face.is_empty());
        faces
    }

    /// Whether a boundary is unbounded or runs counter-clockwise.
    fn is_outer(&self, first: u32) -> bool {
        let mesh = self.mesh;
        let is_connected_to_infinity = self.east.is_some()
            && self.component(mesh.arc(first).ends[0]) == self.component(NO_VERTEX);
        if is_connected_to_infinity {
            return true;
        }
        let halves: Vec<u32> = cycle(&mesh.next, first).collect();
        let origin = mesh.arc(first).course(&mesh.network).anchor(&mesh.network);
        sign!(T => total(&halves, &|&half| swept_area::<T>(mesh, half, origin))) == Sign::Positive
    }

    /// A vertex that stands for all that an end of an arc is connected to. Infinity counts as one vertex.
    fn component(&self, end: u32) -> u32 {
        let infinity = self.mesh.vertices.len() as u32;
        let components = self.components.get_or_init(|| {
            representatives(
                infinity as usize + 1,
                self.mesh.arcs.iter().map(|arc| arc.ends.map(|end| end.min(infinity))),
            )
        });
        components[end.min(infinity) as usize]
    }

    /// Whether another boundary lies on the face's side of an outer boundary, and is not connected to that boundary.
    fn encloses(&self, outer: u32, other: u32) -> bool {
        let mesh = self.mesh;
        let [on_outer, on_other] = [outer, other].map(|half| mesh.arc(half).ends[0]);
        let component = self.component(on_other);
        if component == self.component(on_outer) || component == self.component(NO_VERTEX) {
            return false;
        }
        // The ray of the test ends within the east face's boundary, and outside every other.
        let ray_ends_inside = self.east == Some(outer);
        mesh.centre(on_other)
            .is_some_and(|probe| is_crossed_oddly(mesh, outer, probe) != ray_ends_inside)
    }
}

/// Twice the area that the line from `origin` to a bounded half-edge sweeps counter-clockwise.
fn swept_area<T: Number>(mesh: &Mesh, half: u32, origin: Point) -> T {
    let network = &mesh.network;
    let arc = mesh.arc(half);
    let ends = |origin| arc.ends.map(|end| mesh.vertices[end as usize].place::<T>(network, origin));
    let [start, end] = ends(origin);
    let Course::Parabola { focus, directrix, .. } = arc.course(network) else {
        return start.cross(&end);
    };
    // The cap over a chord of width w, at focal distance h, has area w³/12h.
    let [[height, from], [_, to]] =
        ends(network.anchor(focus)).map(|end| parabola_measures(network, focus, directrix, end));
    let width = to - from;
    let squared_length = network.carrier(directrix).direction::<T>().norm_squared();
    start.cross(&end) + width.squared() * width / (T::from_f64(6.0) * height * squared_length)
}
