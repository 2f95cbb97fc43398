//! Grouping boundaries into faces: each hole goes to the innermost outer boundary around it.

use std::sync::OnceLock;

use rayon::prelude::*;
use seg_predicates::Point;
use seg_predicates::number::Sign;

use super::Mesh;
use crate::arc::{Course, NO_VERTEX, parabola_measures};
use crate::lists::{Lists, by_cycle, cycle, cycles, representatives};
use crate::number::{Number, total};
use crate::parallel;

struct Nesting<'a> {
    mesh: &'a Mesh,
    /// The boundary of the east face, if there are rays.
    east: Option<u32>,
    /// For each vertex, and last for infinity, a vertex that stands for all that it is connected to.
    components: OnceLock<Vec<u32>>,
}

/// Fills in the faces, and replaces the labels of the half-edges with theirs.
pub(super) fn make_faces(mesh: &mut Mesh, last_ray: Option<u32>) {
    let east = last_ray.and_then(|ray| cycle(&mesh.next, ray).min());
    let mut sorted = cycles(&mesh.next);
    parallel::sort_by(&mut sorted, &|a, b| mesh.label(a).cmp(mesh.label(b)).then(a.cmp(&b)));

    let nesting = Nesting { mesh, east, components: OnceLock::new() };
    let regions = || sorted.chunk_by(|&a, &b| mesh.label(a) == mesh.label(b));
    let shared: Vec<&[u32]> = regions().filter(|region| region.len() > 1).collect();
    let mut nested = parallel::map(shared.len(), |own| nesting.faces(shared[own])).into_iter();
    let (mut boundaries, mut labels) =
        (Lists::with_capacity(sorted.len()), Vec::with_capacity(sorted.len()));
    let mut add = |face: &[u32]| {
        boundaries.push(face.iter().copied());
        labels.extend_from_slice(mesh.label(face[0]));
    };
    for region in regions() {
        match region {
            [_] => add(region),
            _ => nested.next().iter().flatten().for_each(|face| add(face)),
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
        let (mut outers, mut holes) = (Vec::new(), Vec::new());
        for (&first, is_outer) in
            region.iter().zip(parallel::map(region.len(), |own| self.is_outer(region[own])))
        {
            if is_outer { &mut outers } else { &mut holes }.push(first);
        }
        let around = |hole: u32| match outers[..] {
            [_] if self.east.is_some() => Some(0),
            _ => (0..outers.len())
                .filter(|&index| self.encloses(outers[index], hole))
                .reduce(|a, b| if self.encloses(outers[a], outers[b]) { b } else { a }),
        };
        let mut faces: Vec<Vec<u32>> =
            outers.iter().map(|&outer| vec![outer]).chain([Vec::new()]).collect();
        for (face, &hole) in
            parallel::map(holes.len(), |own| around(holes[own])).into_iter().zip(&holes)
        {
            faces[face.unwrap_or(outers.len())].push(hole);
        }
        faces.retain(|face| !face.is_empty());
        faces
    }

    /// Whether a boundary is unbounded or runs counter-clockwise.
    fn is_outer(&self, first: u32) -> bool {
        let mesh = self.mesh;
        let halves: Vec<u32> = cycle(&mesh.next, first).collect();
        let origin = mesh.arc(first).course(&mesh.network).anchor(&mesh.network);
        halves.iter().any(|&half| mesh.arc(half).ends[0] == NO_VERTEX)
            || sign!(T => total(&halves, &|&half| swept_area::<T>(mesh, half, origin)))
                == Sign::Positive
    }

    /// Whether another boundary lies on the face's side of an outer one, and does not touch it.
    fn encloses(&self, outer: u32, other: u32) -> bool {
        let (mesh, infinity) = (self.mesh, self.mesh.vertices.len() as u32);
        let components = self.components.get_or_init(|| {
            representatives(
                infinity as usize + 1,
                mesh.arcs.iter().map(|arc| arc.ends.map(|end| end.min(infinity))),
            )
        });
        let [own, start] = [outer, other].map(|half| mesh.arc(half).ends[0]);
        components[own.min(infinity) as usize] != components[start.min(infinity) as usize]
            && components[start.min(infinity) as usize] != components[infinity as usize]
            && mesh
                .centre(start)
                .is_some_and(|centre| mesh.is_crossed(outer, centre) != (self.east == Some(outer)))
    }
}

/// Twice the area that the line from `origin` to a bounded half-edge sweeps counter-clockwise.
fn swept_area<T: Number>(mesh: &Mesh, half: u32, origin: Point) -> T {
    let (network, arc) = (&mesh.network, mesh.arc(half));
    let ends = |origin| arc.ends.map(|end| mesh.vertices[end as usize].place::<T>(network, origin));
    let [start, end] = ends(origin);
    let Course::Parabola { focus, directrix, .. } = arc.course(network) else {
        return start.cross(&end);
    };
    // The cap over a chord of width w, at focal distance h, has area w³/12h.
    let [[height, from], [_, to]] =
        ends(network.anchor(focus)).map(|end| parabola_measures(network, focus, directrix, end));
    let (width, length) = (to - from, network.carrier(directrix).direction::<T>().norm_squared());
    start.cross(&end) + width.squared() * width / (T::from_f64(6.0) * height * length)
}
