//! Ordering the half-edges around each vertex, and at infinity.

use std::cmp::Ordering;

use seg_predicates::number::{Sign, Vector};
use smallvec::SmallVec;

use super::Mesh;
use crate::arc::{Centre, NO_VERTEX};
use crate::number::{Number, by_angle};
use crate::progress::Progress;
use crate::{Error, parallel};

/// Up to this many half-edges at a vertex are first ordered by their labels alone.
const FEW: usize = 8;

/// How many vertices are in hand at once.
const SHARE: usize = 1 << 14;

const END: u32 = u32::MAX;

/// Fills in `next` and `first_leaving`. Gives the last ray counter-clockwise from +x, if there is one.
pub(super) fn link(mesh: &mut Mesh, progress: Progress<'_>) -> Result<Option<u32>, Error> {
    let halves = 0..2 * mesh.arcs.len() as u32;
    // The half-edges at a vertex first form a list, through the entries of `next` that they will fill.
    let (mut first_leaving, mut next) = (vec![END; mesh.vertices.len()], vec![END; halves.len()]);
    for half in halves.clone() {
        if let Some(first) = first_leaving.get_mut(mesh.arc(half).ends[0] as usize) {
            next[half as usize ^ 1] = std::mem::replace(first, half);
        }
    }
    for (share, firsts) in first_leaving.chunks(SHARE).enumerate() {
        progress.count(share * SHARE, first_leaving.len())?;
        let sorted = |first: u32| {
            let listed = std::iter::successors(Some(first), |&half| {
                Some(next[half as usize ^ 1]).filter(|&own| own != END)
            });
            let mut around: SmallVec<[u32; 4]> = listed.collect();
            sort_around(mesh, &mut around);
            around
        };
        for around in parallel::map(firsts.len(), |own| sorted(firsts[own])) {
            around
                .iter()
                .zip(around.iter().cycle().skip(1))
                .for_each(|(&own, &after)| next[after as usize ^ 1] = own);
        }
    }

    let rays: Vec<_> = halves
        .clone()
        .filter(|&half| mesh.arc(half).ends[1] == NO_VERTEX)
        .map(|half| {
            let course = mesh.arc(half).course(&mesh.network);
            (half, course, course.heading(&mesh.network))
        })
        .collect();
    let mut order = Vec::from_iter(0..rays.len() as u32);
    parallel::sort_by(&mut order, &|a, b| {
        let [(_, a, a_signs), (_, b, b_signs)] = [rays[a as usize], rays[b as usize]];
        let (network, origin) = (&mesh.network, a.anchor(&mesh.network));
        let cross = || sign!(T => a.leftward(network, Vector::<T>::zero).cross(&b.leftward(network, Vector::zero)));
        let base = || sign!(T => a.leftness(network, b.base::<T>(network, origin).unwrap_or_else(Vector::zero)));
        by_angle([a_signs, b_signs], cross).then_with(|| (-base()).into())
    });

    let mut rays = order.iter().map(|&own| rays[own as usize].0);
    for (own, after) in rays.clone().zip(rays.clone().cycle().skip(1)) {
        next[own as usize] = after ^ 1;
    }
    mesh.first_leaving = first_leaving;
    mesh.next = next;
    Ok(rays.next_back())
}

/// Sorts the half-edges that leave one vertex counter-clockwise.
fn sort_around(mesh: &Mesh, halves: &mut [u32]) {
    let are_distinct = |halves: &[u32]| {
        (1..halves.len())
            .all(|i| halves[..i].iter().all(|&own| mesh.label(own) != mesh.label(halves[i])))
    };
    if halves.len() <= FEW && are_distinct(halves) {
        return chain(mesh, halves);
    }
    let Some(centre) = mesh.centre(mesh.arc(halves[0]).ends[0]) else { return };
    let signs = |half| {
        [
            sign!(T => heading::<T>(mesh, centre, half).x),
            sign!(T => heading::<T>(mesh, centre, half).y),
        ]
    };
    let mut headed: SmallVec<[(u32, [Sign; 2]); FEW]> =
        halves.iter().map(|&half| (half, signs(half))).collect();
    let order = |&(a, a_signs): &(u32, _), &(b, b_signs): &(u32, _)| -> Ordering {
        by_angle(
            [a_signs, b_signs],
            || sign!(T => heading::<T>(mesh, centre, a).cross(&heading(mesh, centre, b))),
        )
    };
    headed.sort_by(order);
    // Arcs that leave in one direction have slivers between them, whose labels all differ.
    let mut rest = halves;
    for tangent in headed.chunk_by(|a, b| order(a, b).is_eq()) {
        let Some(own) = rest.split_off_mut(..tangent.len()) else { return };
        own.iter_mut().zip(tangent).for_each(|(half, from)| *half = from.0);
        let is_first =
            |&half: &u32| own.iter().all(|&other| mesh.label(other) != mesh.label(half ^ 1));
        own.swap(0, own.iter().position(is_first).unwrap_or(0));
        chain(mesh, own);
    }
}

/// After the first half-edge, puts each one after the one whose left label is its right label.
fn chain(mesh: &Mesh, halves: &mut [u32]) {
    for index in 1..halves.len().saturating_sub(1) {
        let follows = |&half: &u32| mesh.label(half ^ 1) == mesh.label(halves[index - 1]);
        let offset = halves[index..].iter().position(follows).unwrap_or(0);
        halves.swap(index, index + offset);
    }
}

/// The direction in which a half-edge leaves its vertex.
fn heading<T: Number>(mesh: &Mesh, centre: &Centre, half: u32) -> Vector<T> {
    let (network, course) = (&mesh.network, mesh.arc(half).course(&mesh.network));
    -course.leftward(network, || centre.place(network, course.anchor(network))).left()
}
