//! Modular arithmetic on integers of any size: powers, greatest common divisors and inverses.
//!
//! These replace `num-bigint`'s own, which cannot be interrupted and take minutes at 65,536 bits.

mod barrett;
mod euclid;
mod montgomery;
mod power;
mod ring;
#[cfg(test)]
pub(super) mod tests;

use num_bigint::{BigInt, BigUint, Sign};
use num_traits::Zero;

pub(crate) use barrett::Barrett;
pub(crate) use euclid::{gcd, inverse, lcm};
pub(crate) use montgomery::Montgomery;
pub(crate) use power::{pow_mod, word_pow_mod};
pub(crate) use ring::{Pace, Ring, with_ring};

/// `x mod m`, in `0..m`.
pub(crate) fn residue(x: &BigInt, m: &BigUint) -> BigUint {
    let remainder = x.magnitude() % m;
    if x.sign() == Sign::Minus && !remainder.is_zero() {
        m - remainder
    } else {
        remainder
    }
}

/// `x mod m` for a one-word `m >= 1`, without allocating.
pub(crate) fn word_residue(x: &BigUint, m: u64) -> u64 {
    x.iter_u64_digits().rev().fold(0, |high, low| {
        ((u128::from(high) << 64 | u128::from(low)) % u128::from(m)) as u64
    })
}
