//! Sorting edges by their sites, in place. Edges are large, so each is moved only a few times.

use rayon::prelude::*;

use crate::Edge;

/// About how many edges are sorted together in the end, which should fit in a cache.
const BUCKET: usize = 4096;

/// Puts each edge into a bucket of sources, as the American flag sort does, and then sorts the buckets.
pub(crate) fn sort(edges: &mut [Edge], site_count: usize) {
    if edges.len() < BUCKET {
        return sort_bucket(edges);
    }
    let shift = (site_count / (edges.len() / BUCKET).clamp(1, 1024)).next_power_of_two().ilog2();
    let bucket = |edge: &Edge| edge.source() >> shift;
    let mut ends = vec![0; (site_count >> shift) + 1];
    edges.iter().for_each(|edge| ends[bucket(edge)] += 1);
    let mut next = ends.clone();
    let mut total = 0;
    for (next, end) in next.iter_mut().zip(&mut ends) {
        (*next, total) = (total, total + *end);
        *end = total;
    }
    // Each sweep sends every edge that it meets to its place, and leaves what was there for the next.
    while next != ends {
        for own in 0..ends.len() {
            for position in next[own]..ends[own] {
                let target = &mut next[bucket(&edges[position])];
                edges.swap(position, *target);
                *target += 1;
            }
        }
    }
    let (mut rest, mut start) = (edges, 0);
    let buckets = ends
        .iter()
        .filter_map(|&end| rest.split_off_mut(..end - std::mem::replace(&mut start, end)));
    buckets.collect::<Vec<_>>().into_par_iter().for_each(sort_bucket);
}

fn sort_bucket(edges: &mut [Edge]) {
    edges.sort_by_cached_key(|edge| u64::from(edge.sites[0]) << 32 | u64::from(edge.sites[1]));
}
