//! Groups the triangles of the dual that are connected across borders of some kind, on all threads.
//!
//! No *normal* connects: that is the border between an edge and its end, which passes through the edge's line. So a
//! group lies within one face of the network.
//!
//! 1. Cut the array of triangles into runs, and group the triangles of each run by the borders within that run.
//! 2. Merge those groups across the borders between runs. The [layout](super::layout) keeps neighbours close together
//!    in the array, so such borders are few.

use rayon::prelude::*;

use super::triangulation::{Border, Half, Triangulation};
use crate::lists::merge_sets;
use crate::network::Network;

/// A run has so many triangles that few of its borders lead out of it, and so few that it stays in the cache.
const TRIANGLES_IN_RUN: usize = 1 << 13;

/// For each triangle, the earliest triangle that it is connected to by borders for which `connects` holds.
///
/// `connects` is asked once about each border between wanted triangles that is not a normal. Two triangles with such a
/// border must be both wanted or both not.
pub(super) fn first_connected(
    network: &Network,
    dual: &Triangulation<'_>,
    is_wanted: impl Fn(u32) -> bool + Sync,
    connects: impl Fn(Border) -> bool + Sync,
) -> Vec<u32> {
    // Step 1.
    let group_run = |(position, firsts): (usize, &mut [u32])| {
        let start = (position * TRIANGLES_IN_RUN) as u32;
        let wanted = (start..start + firsts.len() as u32).filter(|&triangle| is_wanted(triangle));
        let (mut within_run, mut between_runs) = (Vec::new(), Vec::new());
        for half in halves_facing_back(network, dual, wanted) {
            let border = dual.border(half);
            if connects(border) {
                let [earlier, later] = [border.twin.triangle(), half.triangle()];
                if earlier >= start {
                    within_run.push([earlier - start, later - start]);
                } else {
                    between_runs.push([earlier, later]);
                }
            }
        }
        for (first, alone) in firsts.iter_mut().zip(0..) {
            *first = alone;
        }
        merge_sets(firsts, within_run);
        for first in firsts {
            *first += start;
        }
        between_runs
    };
    let mut firsts = vec![0; dual.len()];
    let between_runs: Vec<Vec<[u32; 2]>> =
        firsts.par_chunks_mut(TRIANGLES_IN_RUN).enumerate().map(group_run).collect();

    // Step 2.
    merge_sets(&mut firsts, between_runs.into_iter().flatten());
    firsts
}

/// The halves of some triangles of a run that are not normals, and have an earlier triangle beyond them.
fn halves_facing_back(
    network: &Network,
    dual: &Triangulation<'_>,
    triangles: impl Iterator<Item = u32>,
) -> Vec<Half> {
    // Each half is written down, and is overwritten unless it counts. That needs no branch, which would be a coin toss.
    let mut halves = vec![Half::new(0, 0); 3 * TRIANGLES_IN_RUN.min(dual.len())];
    let mut count = 0;
    for triangle in triangles {
        let normals = network.normals(dual.features(triangle));
        for (half, is_normal) in Half::all_of(triangle).into_iter().zip(normals) {
            halves[count] = half;
            count += usize::from(!is_normal & (dual.twin(half) < half));
        }
    }
    halves.truncate(count);
    halves
}
