//! Discards the candidates that are surely bad, many at a time, in vector lanes. It wins whenever
//! most candidates miss the bound, and covers moduli to [`MAX_BITS`] and dimensions to [`MAX_SIDE`].
//!
//! A candidate is discarded only on the evidence of a witness: a non-zero vector of its
//! lattice, held exactly (see `matrix`), which bounds the minimum from above. Floating point chooses which
//! integer combinations to try (see `guide`), and measures the witness. That measure is within a
//! relative 2^-45, and [`floor::MARGIN`] covers it. So a good candidate always survives, whatever the
//! instruction set; a bad one survives now and then, and the exact engine rejects it.

mod block;
mod floor;
mod guide;
mod kernel;
mod matrix;
mod pack;
mod plan;
#[cfg(test)]
mod tests;
mod word;

use fearless_simd::{Level, Simd};
use num_traits::ToPrimitive;

pub(super) use block::{Block, Entry};
pub(super) use floor::{Floor, Scale, scales};
use kernel::Kernel;
pub(super) use matrix::{MAX_BITS, MAX_SIDE};
use plan::Plan;
use word::WordPass;

/// The positions in `block` of the candidates that may reach `floor`. Lengths are Euclidean, or
/// with `is_l1` the sums of the entries' sizes.
pub(super) fn survivors(
    level: Level,
    block: &Block,
    scales: &[Scale],
    floor: Floor,
    is_l1: bool,
) -> Vec<usize> {
    let is_useful = block.bits() <= MAX_BITS && !floor.is_none() && block.count > 0;
    let Some(plan) = Plan::new(block, scales, floor, is_l1).filter(|_| is_useful) else {
        return (0..block.count).collect();
    };

    // Each instruction set is a copy of the passes, so only those that pay are named.
    #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
    {
        if let Some(simd) = level.as_avx512() {
            return both_passes(simd, &plan, block);
        }
        if let Some(simd) = level.as_avx2() {
            return both_passes(simd, &plan, block);
        }
        if let Some(simd) = level.as_sse2() {
            return Kernel::run(simd, &plan, block);
        }
        (0..block.count).collect()
    }
    #[cfg(not(any(target_arch = "x86", target_arch = "x86_64")))]
    fearless_simd::dispatch!(level, simd => both_passes(simd, &plan, block))
}

fn both_passes<S: Simd>(simd: S, plan: &Plan, block: &Block) -> Vec<usize> {
    let Some((multipliers, modulus)) = block.as_words() else {
        return Kernel::run(simd, plan, block);
    };
    let (words, m) = (multipliers.limbs_in(0..block.count), modulus.to_u128());
    let positions = WordPass::run(simd, plan, words, m.expect("the modulus fits"));
    let rest = multipliers.select(&positions);
    let rest = Block::of_multipliers(&rest, Entry::Shared(modulus));
    let kept = Kernel::run(simd, plan, &rest);
    kept.into_iter().map(|at| positions[at]).collect()
}
