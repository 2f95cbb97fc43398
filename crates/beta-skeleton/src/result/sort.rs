//! Sorting edges by their sites, in place. Edges are large, so each is moved only a few times.

use rayon::prelude::*;

use crate::Edge;

/// About how many edges are sorted together in the end, which should fit in a cache.
const BUCKET: usize = 4096;

/// With more buckets than this, the places where they are being filled would not stay in a cache.
const MOST_BUCKETS: usize = 1024;

/// Puts each edge into a bucket of sources, and then sorts the buckets. The first step is that of the American flag sort
/// (McIlroy, Bostic and McIlroy, *Engineering radix sort*, 1993).
pub(crate) fn sort(edges: &mut [Edge], site_count: usize) {
    if edges.len() < BUCKET {
        sort_bucket(edges);
        return;
    }
    let sources_per_bucket = site_count / (edges.len() / BUCKET).clamp(1, MOST_BUCKETS);
    let shift = sources_per_bucket.next_power_of_two().ilog2();
    let bucket_of = |edge: &Edge| edge.source() >> shift;
    let mut sizes = vec![0; (site_count >> shift) + 1];
    for edge in edges.iter() {
        sizes[bucket_of(edge)] += 1;
    }

    // Each bucket is filled up to `next`, and is full when that is its end.
    let (mut next, mut ends) = (Vec::new(), Vec::new());
    let mut total = 0;
    for size in &sizes {
        next.push(total);
        total += size;
        ends.push(total);
    }
    // Each sweep sends every edge that it meets to its place, and leaves what was there for the next sweep.
    while next != ends {
        for bucket in 0..ends.len() {
            for position in next[bucket]..ends[bucket] {
                let target = &mut next[bucket_of(&edges[position])];
                edges.swap(position, *target);
                *target += 1;
            }
        }
    }

    let (mut buckets, mut rest) = (Vec::new(), edges);
    for size in sizes {
        let (bucket, later) = rest.split_at_mut(size);
        buckets.push(bucket);
        rest = later;
    }
    buckets.into_par_iter().for_each(sort_bucket);
}

fn sort_bucket(edges: &mut [Edge]) {
    edges.sort_by_cached_key(|edge| u64::from(edge.sites[0]) << 32 | u64::from(edge.sites[1]));
}
