//! Repeatable pseudorandom words, for choices that only have to avoid patterns. Unlike std's
//! hashes, they are the same on every machine.

/// Output `number` of SplitMix64 from the seed 0, counted from 0.
pub(crate) fn scramble(number: u64) -> u64 {
    let x = number.wrapping_add(1).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    let x = (x ^ x >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    let x = (x ^ x >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
    x ^ x >> 31
}
