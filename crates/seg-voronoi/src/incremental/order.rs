//! A biased randomised insertion order (Amenta, Choi and Rote, 2003).
//!
//! Items fall at random into rounds, each larger than the one before. That is enough chance for the expected
//! time to be that of a random order. Within a round they keep an order in which neighbours lie close together.

use rayon::prelude::*;

use super::triangulation::Triangulation;
use crate::network::{Feature, Kind, Network};

/// A round has about 2 to this power times as many items as the one before.
const GROWTH: u32 = 2;

/// The positions below a count, by rounds. The chance comes from a hash, so every run has the same.
pub(super) fn in_rounds(count: usize) -> Vec<u32> {
    let rounds_from_last = |position: u32| {
        let mut bits = u64::from(position) + 1;
        for _ in 0..2 {
            bits = bits.wrapping_mul(0x9e37_79b9_7f4a_7c15);
            bits ^= bits >> 29;
        }
        u64::from(bits.leading_zeros() / GROWTH)
    };
    let key = |position: u32| (64 - rounds_from_last(position)) << 32 | u64::from(position);
    sorted(count, key)
}

/// The triangles in the order of a node at each. Insertion scatters them, and what follows is quicker if
/// neighbours lie together in memory.
pub(super) fn by_node(network: &Network, dual: &Triangulation) -> Vec<u32> {
    let node = |feature: Feature| match feature.kind() {
        Kind::Node(node) => node.position(),
        Kind::Side(side) => network.ends(side)[0].position(),
        Kind::Infinity => u32::MAX,
    };
    let key = |triangle: u32| {
        let features = dual.features(triangle);
        let first = features.into_iter().find(|own| matches!(own.kind(), Kind::Node(_)));
        u64::from(node(first.unwrap_or(features[0]))) << 32 | u64::from(triangle)
    };
    sorted(dual.len(), key)
}

/// The numbers below a count, by a key that has the number itself for its lower half.
fn sorted(count: usize, key: impl Fn(u32) -> u64 + Send + Sync) -> Vec<u32> {
    let mut keys: Vec<u64> = (0..count as u32).into_par_iter().map(key).collect();
    keys.par_sort_unstable();
    keys.par_iter().map(|&key| key as u32).collect()
}
