//! Primality without factoring.
//!
//! Numbers below 3.3 * 10^24, Mersenne numbers and Proth numbers are decided. The rest get the
//! Baillie-PSW test, which no composite is known to pass.

mod eratosthenes;
mod jacobi;
mod pseudoprime;
#[cfg(test)]
pub(super) mod tests;
mod word;

use num_bigint::BigUint;
use num_traits::ToPrimitive;

use super::modular::{Pace, Ring, with_ring, word_residue};
use crate::budget::{Activity, Budget, OutOfTime};
pub(crate) use eratosthenes::primes_in;
pub(super) use jacobi::{jacobi, word_jacobi};
use pseudoprime::{passes_lucas, passes_lucas_lehmer, passes_miller_rabin, passes_proth};
pub(crate) use word::is_word_prime;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Primality {
    /// Not prime; 0 and 1 count as this.
    Composite,
    Probable,
    Proved,
}

const BASES: [u64; 13] = [2, 3, 5, 7, 11, 13, 17, 19, 23, 29, 31, 37, 41];
/// The least composite that passes Miller-Rabin to all of [`BASES`], as Sorenson and Webster showed.
const FIRST_LIAR: u128 = 3_317_044_064_679_887_385_961_981;
/// From this many bits a test takes long enough to be worth a progress report.
const ANNOUNCED_BITS: u64 = 4096;

/// Tests `n`. Up to 1,024 bits it never runs out of time.
pub(crate) fn primality(n: &BigUint, budget: &Budget) -> Result<Primality, OutOfTime> {
    if let Some(word) = n.to_u64() {
        return Ok(Primality::Proved.only_if(is_word_prime(word)));
    }
    let remainder = word_residue(n, BASES.iter().product());
    if BASES.iter().any(|&prime| remainder.is_multiple_of(prime)) {
        return Ok(Primality::Composite);
    }
    if n.bits() >= ANNOUNCED_BITS {
        budget.announce(Activity::TestingPrimes { bits: n.bits() });
    }
    with_ring!(n, |ring| test(ring, &mut Pace::new(n, budget)))
}

impl Primality {
    fn only_if(self, passed: bool) -> Self {
        if passed { self } else { Self::Composite }
    }
}

fn test(ring: &impl Ring, pace: &mut Pace) -> Result<Primality, OutOfTime> {
    let n = ring.modulus();
    if n.count_ones() == n.bits() {
        let passed = is_word_prime(n.bits()) && passes_lucas_lehmer(ring, pace)?;
        return Ok(Primality::Proved.only_if(passed));
    }
    let twos = (n - 1u32).trailing_zeros().unwrap_or(0);
    if n.bits() <= 2 * twos {
        return Ok(Primality::Proved.only_if(passes_proth(ring, pace)?));
    }
    if n.to_u128().is_some_and(|n| n < FIRST_LIAR) {
        for base in BASES {
            if !passes_miller_rabin(ring, base, pace)? {
                return Ok(Primality::Composite);
            }
        }
        return Ok(Primality::Proved);
    }
    let passed = passes_miller_rabin(ring, 2, pace)? && passes_lucas(ring, pace)?;
    Ok(Primality::Probable.only_if(passed))
}
