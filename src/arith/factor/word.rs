//! Numbers of one word, which are always factored to the end.
//!
//! Trial division and Pollard's rho are the quickest for primes of up to about 20 bits. On a
//! product of two 32-bit primes, elliptic curves are several times as fast.

use num_integer::Integer;
use num_traits::ToPrimitive;

use super::smooth;
use crate::arith::modular::WordMontgomery;
use crate::arith::prime::is_word_prime;
use crate::budget::Budget;

/// Trial division goes up to this.
const DIVISION_BOUND: u64 = 256;
/// Rho seeks cycles of up to 2^`ROUNDS` values before curves have their turn.
const ROUNDS: u32 = 11;
/// The elliptic curves tried before rho gets no limit. Hardly any word withstands this many.
const CURVES: usize = 20;

/// The primes of `word >= 1`, in rising order and each once.
pub(crate) fn word_primes(mut word: u64) -> Vec<u64> {
    let mut primes = Vec::new();
    let sixes = (6..DIVISION_BOUND).step_by(6);
    for divisor in [2, 3].into_iter().chain(sixes.flat_map(|k| [k - 1, k + 1])) {
        if divisor * divisor > word {
            break;
        }
        while word.is_multiple_of(divisor) {
            primes.push(divisor);
            word /= divisor;
        }
    }
    let mut parts = Vec::from_iter((word > 1).then_some(word));
    while let Some(part) = parts.pop() {
        if is_word_prime(part) {
            primes.push(part);
        } else {
            let divisor = divisor(part);
            parts.extend([divisor, part / divisor]);
        }
    }
    primes.sort_unstable();
    primes.dedup();
    primes
}

/// A proper divisor of the composite `n`, which has had trial division.
fn divisor(n: u64) -> u64 {
    let by_curve = |number| smooth::attempt(&n.into(), number, &Budget::unlimited()).ok()?;
    // Curves tend to find all small primes at once, so a small n gets rho alone.
    let curves = if n >> 40 == 0 { 0 } else { CURVES };
    (Some(n.isqrt()).filter(|root| root * root == n))
        .or_else(|| rho(n, 1, ROUNDS))
        .or_else(|| (0..curves).find_map(by_curve)?.to_u64())
        .or_else(|| (2..n).find_map(|constant| rho(n, constant, u64::BITS)))
        .expect("some walk splits a composite")
}

/// Brent's form of the rho method, on x² - `constant`.
fn rho(n: u64, constant: u64, rounds: u32) -> Option<u64> {
    let ring = WordMontgomery::new(n);
    let step = |x: &u64| Some(ring.sub(ring.mul(*x, *x), constant));
    let mut walk = std::iter::successors(Some(2), step);
    for round in 4..rounds {
        let anchor = walk.next()?;
        let values = walk.by_ref().take(1 << round);
        let mut differences = values.map(|x| ring.sub(x, anchor));
        // The product stops short of 0, where it would hold all the primes.
        let product = differences.try_fold(1, |product, x| match ring.mul(product, x) {
            0 => Err(product),
            next => Ok(next),
        });
        match (product.unwrap_or_else(|last| last).gcd(&n), product) {
            (1, Ok(_)) => {}
            (1, Err(_)) => return None,
            (divisor, _) => return Some(divisor),
        }
    }
    None
}
