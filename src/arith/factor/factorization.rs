//! The result of factoring, which may be unfinished.

use std::collections::BTreeMap;

use num_bigint::BigUint;
use num_traits::One;

use crate::arith::divisors::divide_out;

/// A number as the product of powers of (probable) primes and a part not yet split.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Factorization {
    pub(crate) primes: BTreeMap<BigUint, u32>,
    /// 1 when complete, and always coprime to the listed primes.
    pub(crate) unfactored: BigUint,
}

impl Factorization {
    /// A number with no prime found yet.
    pub(crate) fn of(unfactored: BigUint) -> Self {
        let primes = BTreeMap::new();
        Self { primes, unfactored }
    }

    /// Divides `prime` out of the unfactored part and records its exponent. Returns whether it divides.
    pub(crate) fn take(&mut self, prime: &BigUint) -> bool {
        let exponent = divide_out(&mut self.unfactored, prime);
        self.primes
            .extend((exponent > 0).then(|| (prime.clone(), exponent)));
        exponent > 0
    }

    pub(crate) fn is_complete(&self) -> bool {
        self.unfactored.is_one()
    }
}
