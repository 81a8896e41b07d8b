//! The tests of Miller and Rabin, Lucas, Lucas and Lehmer, and Proth, which every prime passes.
//!
//! The first two together are the Baillie-PSW test. The last two prove primality, for numbers of their
//! own forms, at the cost of one modular power. Each takes the ring modulo an odd n > 2^64, though
//! [`passes_miller_rabin`] and [`passes_lucas`] suit smaller ones too.

use num_bigint::BigUint;

use super::jacobi::jacobi;
use crate::arith::modular::{Pace, Ring};
use crate::budget::OutOfTime;

/// Whether n is a strong probable prime to `base`.
pub(super) fn passes_miller_rabin(
    ring: &impl Ring,
    base: u64,
    pace: &mut Pace,
) -> Result<bool, OutOfTime> {
    let even = ring.modulus() - 1u32;
    let twos = even.trailing_zeros().unwrap_or(0);
    let minus_one = ring.element(&even);
    let mut power = ring.pow(&ring.small(base), &(even >> twos), pace)?;
    if power == ring.small(1) {
        return Ok(true);
    }
    for _ in 0..twos {
        if power == minus_one {
            return Ok(true);
        }
        pace.spend(1)?;
        power = ring.square(&power);
    }
    Ok(false)
}

/// Grantham's extra strong Lucas test, with Q = 1 and the least P >= 3 that suits n.
pub(super) fn passes_lucas(ring: &impl Ring, pace: &mut Pace) -> Result<bool, OutOfTime> {
    let Some(trace) = first_non_residue(ring.modulus(), |p| p * p - 4) else {
        return Ok(false);
    };
    let (zero, two, trace) = (ring.small(0), ring.small(2), ring.small(trace));
    let even = ring.modulus() + 1u32;
    let twos = even.trailing_zeros().unwrap_or(0);
    let (mut v, next) = ring.lucas_pair(&trace, &(even >> twos), pace)?;
    // U_k (P^2 - 4) = 2 V_(k+1) - P V_k.
    let u_vanishes = ring.add(&next, &next) == ring.mul(&trace, &v);
    if u_vanishes && (v == two || ring.add(&v, &two) == zero) {
        return Ok(true);
    }
    for _ in 1..twos {
        if v == zero {
            return Ok(true);
        }
        pace.spend(1)?;
        v = ring.sub(&ring.square(&v), &two);
    }
    Ok(false)
}

/// Decides n = 2^p - 1 for an odd prime p.
pub(super) fn passes_lucas_lehmer(ring: &impl Ring, pace: &mut Pace) -> Result<bool, OutOfTime> {
    let (two, mut term) = (ring.small(2), ring.small(4));
    for _ in 2..ring.modulus().bits() {
        pace.spend(1)?;
        term = ring.sub(&ring.square(&term), &two);
    }
    Ok(term == ring.small(0))
}

/// Decides n = k 2^e + 1 for k < 2^e.
pub(super) fn passes_proth(ring: &impl Ring, pace: &mut Pace) -> Result<bool, OutOfTime> {
    let n = ring.modulus();
    let Some(base) = first_non_residue(n, |base| base) else {
        return Ok(false);
    };
    Ok(ring.pow(&ring.small(base), &(n >> 1), pace)? == ring.element(&(n - 1u32)))
}

/// The least x >= 3 for which `term(x)` has Jacobi symbol -1 modulo the odd `n`. `None` when
/// the search shows that n is composite: it is a square, or shares a factor with a term.
fn first_non_residue(n: &BigUint, term: impl Fn(u64) -> u64) -> Option<u64> {
    // A square root costs more than a Jacobi symbol, so n is tested as a square only at this x.
    const SUSPICIOUS: u64 = 20;
    (3..)
        .take_while(|&x| x != SUSPICIOUS || n.sqrt().pow(2) != *n)
        .find(|&x| jacobi(term(x), n) != 1)
        .filter(|&x| jacobi(term(x), n) == -1)
}
