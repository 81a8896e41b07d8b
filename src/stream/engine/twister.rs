//! MT19937 (Matsumoto and Nishimura, ACM TOMACS 8, 1998), seeded as in C++.

use num_bigint::BigUint;

use super::recent::Recent;
use super::register::{Feedback, Register};
use super::{Boxed, Number};

const WORDS: usize = 624;
const MIDDLE: usize = 397;
const TWIST: u64 = 0x9908_b0df;
const LOW_BITS: u64 = 0x7fff_ffff;

#[derive(Clone)]
struct Twister;

impl Feedback for Twister {
    #[inline]
    fn next_word(&self, recent: &Recent<u64>) -> u64 {
        let joined = recent.back(WORDS) & !LOW_BITS | recent.back(WORDS - 1) & LOW_BITS;
        recent.back(WORDS - MIDDLE) ^ (joined >> 1) ^ ((joined & 1) * TWIST)
    }

    /// From the characteristic polynomial, which is Horner's scheme on the bits of the twist: in
    /// x^623 + x^396 for the 31 low ones, and in x^624 + x^397 for the top one.
    fn lags(&self) -> Vec<usize> {
        let polynomial = (0..32).fold(BigUint::from(1u32), |sum, bit| {
            let lowered = usize::from(bit < 31);
            (&sum << (WORDS - lowered))
                ^ (&sum << (MIDDLE - lowered))
                ^ BigUint::from(TWIST >> bit & 1)
        });
        let degree = polynomial.bits() - 1;
        (1..=degree)
            .filter(|lag| polynomial.bit(degree - lag))
            .map(|lag| lag as usize)
            .collect()
    }

    #[inline]
    fn output(mut word: u64) -> u64 {
        word ^= word >> 11;
        word ^= word << 7 & 0x9d2c_5680;
        word ^= word << 15 & 0xefc6_0000;
        word ^ word >> 18
    }
}

pub(super) fn start<V: Number>(seed: u32) -> Boxed<V> {
    let words = (1..=WORDS as u32).scan(seed, |word, index| {
        let next = (*word ^ *word >> 30)
            .wrapping_mul(1_812_433_253)
            .wrapping_add(index);
        Some(std::mem::replace(word, next).into())
    });
    Box::new(Register {
        feedback: Twister,
        recent: words.collect(),
    })
}
