//! Links each half-edge to the next around its face, by ordering the half-edges around each vertex and at infinity.
//!
//! ```text
//!            b
//!             \   face          If a and b leave a vertex, and b is the next counter-clockwise, they have a face
//!              o------> a       between them. Around that face, the twin of b is followed by a.
//! ```
//!
//! Most vertices need no geometry. The label on the left of one half-edge is the label on the right of the next, so if
//! the labels around a vertex all differ, they alone give the order. Otherwise the exact tangents are compared.
//!
//! A *ray* is a half-edge that runs on for ever. Rays are ordered by their directions, and parallel rays from right to
//! left.

use std::cmp::Ordering;

use seg_predicates::number::{Sign, Vector};
use smallvec::SmallVec;

use super::Mesh;
use crate::arc::{Centre, NO_VERTEX};
use crate::course::Course;
use crate::number::{Number, by_angle};
use crate::progress::Progress;
use crate::{Error, parallel};

/// Up to this many half-edges at a vertex are first ordered by their labels alone, which takes quadratic time.
const MOST_BY_LABELS: usize = 8;

/// How many vertices are sorted before they are linked. This bounds the memory that their lists take.
const VERTICES_AT_ONCE: usize = 1 << 14;

const END_OF_LIST: u32 = u32::MAX;

/// Fills in `next` and `first_leaving`. Gives the last ray counter-clockwise from +x, if there is any ray.
pub(super) fn link(mesh: &mut Mesh, progress: Progress<'_>) -> Result<Option<u32>, Error> {
    // 1. List the half-edges that leave each vertex. The list runs through the entries of `next` of their twins, which
    //    are the very entries that the vertex will fill in.
    let half_count = 2 * mesh.arcs.len();
    let mut first_leaving = vec![END_OF_LIST; mesh.vertices.len()];
    let mut next = vec![END_OF_LIST; half_count];
    for half in 0..half_count as u32 {
        if let Some(first) = first_leaving.get_mut(mesh.arc(half).ends[0] as usize) {
            next[half as usize ^ 1] = *first;
            *first = half;
        }
    }

    // 2. Sort each list, and link around the vertex.
    for (batch, firsts) in first_leaving.chunks(VERTICES_AT_ONCE).enumerate() {
        progress.count(batch * VERTICES_AT_ONCE, first_leaving.len())?;
        let sorted_list = |first: u32| {
            let following =
                |&half: &u32| Some(next[half as usize ^ 1]).filter(|&other| other != END_OF_LIST);
            let mut around: SmallVec<[u32; 4]> =
                std::iter::successors(Some(first), following).collect();
            sort_around(mesh, &mut around);
            around
        };
        for around in parallel::map(firsts.len(), |vertex| sorted_list(firsts[vertex])) {
            for (&half, &after) in around.iter().zip(around.iter().cycle().skip(1)) {
                next[after as usize ^ 1] = half;
            }
        }
    }

    // 3. Link at infinity: a face that goes out along one ray comes back along the next.
    let rays = sorted_rays(mesh);
    for (&ray, &after) in rays.iter().zip(rays.iter().cycle().skip(1)) {
        next[ray as usize] = after ^ 1;
    }
    mesh.first_leaving = first_leaving;
    mesh.next = next;
    Ok(rays.last().copied())
}

/// The rays, counter-clockwise from just after +x.
fn sorted_rays(mesh: &Mesh) -> Vec<u32> {
    struct Ray {
        half: u32,
        course: Course,
        heading: [Sign; 2],
    }
    let network = &mesh.network;
    let mut rays = Vec::new();
    for half in (0..2 * mesh.arcs.len() as u32).filter(|&half| mesh.arc(half).ends[1] == NO_VERTEX)
    {
        let course = mesh.arc(half).course(network);
        rays.push(Ray { half, course, heading: course.heading(network) });
    }
    let mut order = Vec::from_iter(0..rays.len() as u32);
    parallel::sort_by(&mut order, &|first, second| {
        let (first, second) = (&rays[first as usize], &rays[second as usize]);
        let (a, b) = (first.course, second.course);
        let turn = || {
            sign!(T => {
                let [a, b] = [a, b].map(|course| course.leftward(network, Vector::<T>::zero));
                a.cross(&b)
            })
        };
        let side_of_second = || {
            sign!(T => {
                let on_second = b.base::<T>(network, a.anchor(network));
                a.leftness(network, on_second.unwrap_or_else(Vector::zero))
            })
        };
        by_angle([first.heading, second.heading], turn).then_with(|| (-side_of_second()).into())
    });
    order.into_iter().map(|index| rays[index as usize].half).collect()
}

/// Sorts the half-edges that leave one vertex counter-clockwise. The mesh must have no faces yet.
pub(crate) fn sort_around(mesh: &Mesh, halves: &mut [u32]) {
    let has_new_label = |index: usize| {
        halves[..index].iter().all(|&earlier| mesh.label(earlier) != mesh.label(halves[index]))
    };
    if halves.len() <= MOST_BY_LABELS && (1..halves.len()).all(has_new_label) {
        chain_by_labels(mesh, halves);
    } else if let Some(centre) = mesh.centre(mesh.arc(halves[0]).ends[0]) {
        sort_by_tangents(mesh, centre, halves);
    }
}

/// Sorts the half-edges that leave a vertex counter-clockwise, by the directions in which they leave.
fn sort_by_tangents(mesh: &Mesh, centre: &Centre, halves: &mut [u32]) {
    struct Leaving {
        half: u32,
        /// The signs of the x and the y of its tangent.
        signs: [Sign; 2],
    }
    let leaving = |&half: &u32| Leaving {
        half,
        signs: [
            sign!(T => tangent::<T>(mesh, centre, half).x),
            sign!(T => tangent::<T>(mesh, centre, half).y),
        ],
    };
    let by_tangent = |a: &Leaving, b: &Leaving| -> Ordering {
        let turn =
            || sign!(T => tangent::<T>(mesh, centre, a.half).cross(&tangent(mesh, centre, b.half)));
        by_angle([a.signs, b.signs], turn)
    };
    let mut sorted: SmallVec<[Leaving; MOST_BY_LABELS]> = halves.iter().map(leaving).collect();
    sorted.sort_by(by_tangent);
    for (slot, leaving) in halves.iter_mut().zip(&sorted) {
        *slot = leaving.half;
    }

    // Arcs that leave in the same direction have slivers between them, whose labels all differ. The first of those arcs
    // is the one whose right label is no other's left label.
    let mut start = 0;
    for count in sorted.chunk_by(|a, b| by_tangent(a, b).is_eq()).map(<[Leaving]>::len) {
        let group = &mut halves[start..start + count];
        let is_first =
            |&half: &u32| group.iter().all(|&other| mesh.label(other) != mesh.label(half ^ 1));
        group.swap(0, group.iter().position(is_first).unwrap_or(0));
        chain_by_labels(mesh, group);
        start += count;
    }
}

/// Keeps the first half-edge, and orders the others so that the right label of each is the left label of the one
/// before.
fn chain_by_labels(mesh: &Mesh, halves: &mut [u32]) {
    for index in 1..halves.len().saturating_sub(1) {
        let follows = |&half: &u32| mesh.label(half ^ 1) == mesh.label(halves[index - 1]);
        let offset = halves[index..].iter().position(follows).unwrap_or(0);
        halves.swap(index, index + offset);
    }
}

/// The direction in which a half-edge leaves its vertex.
fn tangent<T: Number>(mesh: &Mesh, centre: &Centre, half: u32) -> Vector<T> {
    let network = &mesh.network;
    let course = mesh.arc(half).course(network);
    -course.leftward(network, || centre.place(network, course.anchor(network))).left()
}
