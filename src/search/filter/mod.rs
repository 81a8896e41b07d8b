//! Discards the multipliers that are surely bad, many at a time, in vector lanes.
//!
//! A multiplier is discarded only on the evidence of a witness: a non-zero vector of its dual
//! lattice, held exactly (see `matrix`), which bounds ν_t from above. Floating point chooses which
//! integer combinations to try (see `guide`), and measures the witness. That measure is within a
//! relative 2^-45, and [`MARGIN`] covers it. So a good multiplier always survives, whatever the
//! instruction set; a bad one survives now and then, and the exact engine rejects it.

mod guide;
mod kernel;
mod matrix;
mod pack;
#[cfg(test)]
mod tests;

use fearless_simd::Level;
use num_bigint::BigUint;

use super::batch::Batch;
use kernel::Kernel;
use matrix::{DIGIT_BITS, MAX_BITS, MAX_SIDE};

/// How far below a bound a score must be for the filter to act on it. A scale comes from
/// logarithms under 2^9, so its relative error, the largest here, is under 2^-40.
const MARGIN: f64 = 1.0 / (1u64 << 30) as f64;

/// How one dimension is scored.
#[derive(Clone, Copy, Debug)]
pub(super) struct Scale {
    pub(super) t: usize,
    /// The ν² that scores 1.
    pub(super) perfect: f64,
    /// No lattice scores more.
    pub(super) ceiling: f64,
    /// The share of the harmonic score. The shares add up to 1.
    pub(super) weight: f64,
}

/// What a multiplier must reach to be of interest.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) struct Bound {
    pub(super) min: f64,
    pub(super) harmonic: f64,
}

/// The test of one dimension, from 2 up.
#[derive(Clone, Copy, Default)]
struct Stage {
    /// A vector with a smaller squared length discards its multiplier.
    too_short: f64,
    perfect: f64,
    ceiling: f64,
    /// Zero when the harmonic score does not matter.
    weight: f64,
}

/// The multipliers and the lattice modulus, in the digits of `matrix`.
struct Block {
    count: usize,
    /// Plane by plane, each filled up to whole packs.
    digits: Vec<Vec<f64>>,
    modulus: Vec<f64>,
}

/// The positions in `multipliers` of those that may reach `bound` modulo `modulus`.
pub(super) fn survivors(
    level: Level,
    multipliers: &Batch,
    modulus: &BigUint,
    scales: &[Scale],
    bound: Bound,
) -> Vec<usize> {
    let bits = modulus.bits().max(multipliers.bits()) as usize;
    if bits > MAX_BITS || bound == Bound::default() || multipliers.is_empty() {
        return (0..multipliers.len()).collect();
    }
    let stages = stages(scales, bound);
    // What the dimensions may lose in all, against their ceilings.
    let best: f64 = scales
        .iter()
        .map(|scale| scale.weight * scale.ceiling)
        .sum();
    let slack = best - bound.harmonic + MARGIN;
    let block = Block::new(multipliers, modulus, bits);

    // Each instruction set is a copy of the kernel, so only those that pay are named.
    #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
    {
        if let Some(simd) = level.as_avx512() {
            return Kernel::run(simd, &stages, slack, &block);
        }
        if let Some(simd) = level.as_avx2() {
            return Kernel::run(simd, &stages, slack, &block);
        }
        if let Some(simd) = level.as_sse2() {
            return Kernel::run(simd, &stages, slack, &block);
        }
        (0..multipliers.len()).collect()
    }
    #[cfg(not(any(target_arch = "x86", target_arch = "x86_64")))]
    fearless_simd::dispatch!(level, simd => Kernel::run(simd, &stages, slack, &block))
}

fn stages(scales: &[Scale], bound: Bound) -> Vec<Stage> {
    let last = scales.last().map_or(2, |scale| scale.t.min(MAX_SIDE));
    let floor = bound.min * (1.0 - MARGIN);
    let stage = |t| {
        // With zeros appended, a vector lies in every later dimension's lattice too.
        let later = scales.iter().filter(|scale| scale.t >= t);
        let too_short = later.fold(0.0, |most, scale| {
            f64::max(most, floor * floor * scale.perfect)
        });
        match scales.iter().find(|scale| scale.t == t) {
            Some(scale) if bound.harmonic > 0.0 => Stage {
                too_short,
                perfect: scale.perfect,
                ceiling: scale.ceiling,
                weight: scale.weight,
            },
            _ => Stage {
                too_short,
                ..Stage::default()
            },
        }
    };
    (2..=last).map(stage).collect()
}

impl Block {
    fn new(multipliers: &Batch, modulus: &BigUint, bits: usize) -> Self {
        let (count, planes) = (multipliers.len(), bits.div_ceil(DIGIT_BITS));
        let plane = |index| {
            let mut digits = Vec::with_capacity(count + kernel::MAX_LANES);
            digits.extend(multipliers.limbs().map(|limbs| digit(limbs, index)));
            digits.resize(count + kernel::MAX_LANES, digits[0]);
            digits
        };
        let modulus = modulus.to_u64_digits();
        Self {
            count,
            digits: (0..planes).map(plane).collect(),
            modulus: (0..planes).map(|index| digit(&modulus, index)).collect(),
        }
    }
}

#[inline(always)]
fn digit(limbs: &[u64], index: usize) -> f64 {
    let limb = |at: usize| u128::from(limbs.get(at).copied().unwrap_or(0));
    let (at, shift) = (index * DIGIT_BITS / 64, index * DIGIT_BITS % 64);
    let window = (limb(at + 1) << 64 | limb(at)) >> shift;
    f64::from(window as i32 & ((1 << DIGIT_BITS) - 1))
}
