//! Integer roots by Newton's method, and perfect powers.
//!
//! The quadratic sieve cannot split the power of a prime, and curves would be slow to, so powers are
//! recognised first. Residues modulo a few small primes rule out most exponents without a root.

use num_bigint::BigUint;
use num_traits::Pow;

use crate::arith::modular::{Pace, word_pow_mod, word_residue};
use crate::arith::prime::{is_word_prime, primes_in};
use crate::arith::real::log2;
use crate::budget::OutOfTime;

/// A bound on the relative error of `(log2(n) / k).exp2()`, for roots of up to a million bits.
pub(super) const ROOT_ERROR: f64 = 1e-9;

/// The `k`-th root of `n >= 1`, rounded down.
///
/// `BigUint::nth_root` may start Newton's method at twice the root, and then needs about k steps.
pub(super) fn floor_root(n: &BigUint, k: u64) -> BigUint {
    let size = log2(n) / k as f64;
    let shift = (size as u64).saturating_sub(52);
    let leading = (size - shift as f64).exp2() * (1.0 + ROOT_ERROR);
    let mut root = BigUint::from(leading as u64 + 1) << shift;
    loop {
        let next = (&root * (k - 1) + n / Pow::pow(&root, k - 1)) / k;
        if next >= root {
            return root;
        }
        root = next;
    }
}

/// The least b with `n` = b^e, and e, which may be 1. The caller knows that b ≥ 2^`least_bits`.
pub(super) fn as_power(
    n: &BigUint,
    least_bits: u64,
    pace: &mut Pace,
) -> Result<(BigUint, u64), OutOfTime> {
    let (mut base, mut exponent) = (n.clone(), 1);
    for k in primes_in(2..n.bits() / least_bits + 1) {
        while k * least_bits < base.bits() && may_be_power(&base, k) {
            pace.spend(20)?;
            let root = floor_root(&base, k);
            if Pow::pow(&root, k) != base {
                break;
            }
            (base, exponent) = (root, exponent * k);
        }
        pace.spend(1)?;
    }
    Ok((base, exponent))
}

/// Whether `n` is a k-th power modulo four primes q = 1 mod k. Only one unit in k is, modulo each.
fn may_be_power(n: &BigUint, k: u64) -> bool {
    let mut primes = (1..)
        .map(|j| j * k + 1)
        .filter(|&q| is_word_prime(q))
        .take(4);
    primes.all(|q| word_pow_mod(word_residue(n, q), (q - 1) / k, q) <= 1)
}
