//! The order in which nodes, and later edges, are inserted: a biased randomised insertion order.
//!
//! A wholly random order bounds the expected work, but jumps all over the plane and the memory. A spatial order is kind
//! to the cache, but some inputs make it take quadratic work. This order has the good of both:
//!
//! 1. Each position is given a *round* at random. Each round is about four times as large as the round before.
//! 2. The rounds are inserted from the smallest to the largest. Within a round the positions stay in ascending order,
//!    which the caller has made a spatial order.
//!
//! After each round, what has been inserted is a random sample of the whole. Amenta, Choi and Rote show that this is
//! enough chance for the expected work to be that of a random order (*Incremental constructions con BRIO*, 2003).

/// A round is about 2 to this power times as large as the round before. Fewer rounds mean fewer passes over the memory.
const LOG_GROWTH: u32 = 2;

/// Deals the positions `0..count` out into rounds, and gives the rounds that are not empty in the order of insertion.
pub(super) fn in_rounds(count: usize) -> Vec<Vec<u32>> {
    // A random word starts with k or more zeros with chance 2⁻ᵏ. So more zeros mean a smaller, earlier round.
    let mut last_round_first = vec![Vec::new(); (u64::BITS / LOG_GROWTH) as usize + 1];
    for position in 0..count as u32 {
        let rounds_before_last = scrambled(position).leading_zeros() / LOG_GROWTH;
        last_round_first[rounds_before_last as usize].push(position);
    }
    last_round_first.into_iter().rev().filter(|round| !round.is_empty()).collect()
}

/// A hash of a position. It stands in for a random word, so that every run inserts in the same order.
fn scrambled(position: u32) -> u64 {
    /// 2⁶⁴ over the golden ratio, the usual factor of a multiplicative hash.
    const FACTOR: u64 = 0x9e37_79b9_7f4a_7c15;
    let mut bits = u64::from(position) + 1;
    for _ in 0..2 {
        // The product carries the low bits upwards, and the shift brings the high bits down again.
        bits = bits.wrapping_mul(FACTOR);
        bits ^= bits >> 29;
    }
    bits
}
