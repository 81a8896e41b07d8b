//! Trial division.

use std::ops::Range;

use num_bigint::BigUint;
use num_integer::Integer;
use num_traits::Zero;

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

/// Divides `n` by `divisor >= 2` as often as it goes, and counts how often. Zero is left alone.
pub(super) fn divide_out(n: &mut BigUint, divisor: &BigUint) -> u32 {
    if !divide_once(n, divisor) {
        return 0;
    }
    // Squaring the divisor takes 3^40000 apart in 30 divisions.
    let pairs = divide_out(n, &(divisor * divisor));
    1 + 2 * pairs + u32::from(divide_once(n, divisor))
}

fn divide_once(n: &mut BigUint, divisor: &BigUint) -> bool {
    let (quotient, remainder) = n.div_rem(divisor);
    let divides = remainder.is_zero() && !quotient.is_zero();
    if divides {
        *n = quotient;
    }
    divides
}
