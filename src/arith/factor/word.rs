//! Numbers of one word, which are always factored to the end.

use num_bigint::BigUint;
use num_prime::nt_funcs::{factorize64, is_prime64};
use num_traits::ToPrimitive;

use super::{rho, smooth};
use crate::budget::Budget;

/// Below this `num-prime` is the quickest. On a product of two 32-bit primes, curves are ten times
/// as fast.
pub(super) const SMALL: u64 = 1 << 40;
/// Hardly any word withstands this many curves.
const CURVES: usize = 20;

/// The primes of `word`, some perhaps twice. It is [`SMALL`], or has had short trial division.
pub(super) fn primes(word: u64) -> Vec<u64> {
    let is_hard = word >= SMALL && !is_prime64(word);
    match is_hard.then(|| divisor(&word.into())).flatten() {
        Some(divisor) => [primes(divisor), primes(word / divisor)].concat(),
        None => factorize64(word).into_keys().collect(),
    }
}

fn divisor(n: &BigUint) -> Option<u64> {
    let budget = &Budget::unlimited();
    let by_curves = || (0..CURVES).find_map(|number| smooth::attempt(n, number, budget).ok()?);
    rho::split(n, budget).ok()?.or_else(by_curves)?.to_u64()
}
