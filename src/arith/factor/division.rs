//! Trial division, for the primes below 1,024 of every number.
//!
//! Numbers of over 1,024 bits get more primes: dividing is far cheaper than a primality test.

use std::ops::Range;

use num_bigint::BigUint;

use crate::arith::modular::word_residue;
use crate::arith::prime::primes_in;

/// Every number is divided by the primes below this, whatever the budget.
pub(super) const SHORT_BOUND: u64 = 1024;

/// The primes in `range` that divide `n`.
pub(super) fn small_divisors(n: &BigUint, range: Range<u64>) -> Vec<u64> {
    let mut divisors = Vec::new();
    let mut primes = primes_in(range).peekable();
    let mut group = Vec::new();
    while primes.peek().is_some() {
        // One pass over n serves all the primes whose product fits a word.
        let mut product = 1u64;
        while let Some(prime) = primes.next_if(|&prime| product.checked_mul(prime).is_some()) {
            product *= prime;
            group.push(prime);
        }
        let remainder = word_residue(n, product);
        divisors.extend(
            group
                .drain(..)
                .filter(|&prime| remainder.is_multiple_of(prime)),
        );
    }
    divisors
}
