//! A biased randomised insertion order (Amenta, Choi and Rote, 2003).
//!
//! Items fall at random into rounds, each larger than the one before. That is enough chance for the expected
//! time to be that of a random order. Within a round they keep an order in which neighbours lie close together.

/// A round has about 2 to this power times as many items as the one before.
const GROWTH: u32 = 2;

/// The positions below a count, by rounds. The chance comes from a hash, so every run has the same.
pub(super) fn in_rounds(count: usize) -> Vec<Vec<u32>> {
    let mut rounds = vec![Vec::new(); (u64::BITS / GROWTH) as usize + 1];
    for position in 0..count as u32 {
        let mut bits = u64::from(position) + 1;
        for _ in 0..2 {
            bits = bits.wrapping_mul(0x9e37_79b9_7f4a_7c15);
            bits ^= bits >> 29;
        }
        rounds[(bits.leading_zeros() / GROWTH) as usize].push(position);
    }
    rounds.into_iter().rev().filter(|round| !round.is_empty()).collect()
}
