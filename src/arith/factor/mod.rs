//! Factoring within a budget.

use std::collections::BTreeMap;

use num_bigint::BigUint;
use num_traits::{One, ToPrimitive, Zero};

use super::prime::{Primality, primality};
use crate::budget::Budget;

/// A number as the product of powers of (probable) primes and a part not yet split.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Factorization {
    pub(crate) primes: BTreeMap<BigUint, u32>,
    /// 1 when complete, and always coprime to the listed primes.
    pub(crate) unfactored: BigUint,
}

impl Factorization {
    pub(crate) fn is_complete(&self) -> bool {
        self.unfactored.is_one()
    }

    fn take(&mut self, prime: &BigUint) {
        while (&self.unfactored % prime).is_zero() {
            self.unfactored /= prime;
            *self.primes.entry(prime.clone()).or_default() += 1;
        }
    }
}

#[derive(Debug, Default)]
pub(crate) struct Factorer {
    known: Vec<BigUint>,
}

impl Factorer {
    /// Tries `primes` on every number. The error is one of them that is not prime.
    pub(crate) fn with_known_primes(primes: &[BigUint], budget: &Budget) -> Result<Self, BigUint> {
        let mut known = Vec::new();
        for prime in primes {
            match primality(prime, budget) {
                Ok(Primality::Composite) => return Err(prime.clone()),
                Ok(_) => known.push(prime.clone()),
                Err(_) => {}
            }
        }
        Ok(Self { known })
    }

    /// Factors `n >= 1`. What the budget does not reach stays in `unfactored`.
    pub(crate) fn factor(&self, n: &BigUint, budget: &Budget) -> Factorization {
        self.factor_until(n, budget, &mut |_| false)
    }

    /// Like [`Self::factor`], but stops once `enough` accepts the partial result.
    pub(crate) fn factor_until(
        &self,
        n: &BigUint,
        budget: &Budget,
        enough: &mut dyn FnMut(&Factorization) -> bool,
    ) -> Factorization {
        let mut result = Factorization {
            primes: BTreeMap::new(),
            unfactored: n.clone(),
        };
        self.known.iter().for_each(|prime| result.take(prime));
        for divisor in 2u32..1024 {
            result.take(&divisor.into());
        }
        let rest = result.unfactored.clone();
        if rest.bits() > 64 && enough(&result) {
            return result;
        }
        if let Some(small) = rest.to_u128() {
            for prime in num_prime::nt_funcs::factorize128(small).into_keys() {
                result.take(&prime.into());
            }
        } else if primality(&rest, budget).is_ok_and(|found| found != Primality::Composite) {
            result.take(&rest);
        }
        result
    }

    /// Factors `base^exponent - 1`.
    pub(crate) fn factor_power_minus_one(
        &self,
        base: &BigUint,
        exponent: usize,
        budget: &Budget,
    ) -> Factorization {
        self.factor(&(num_traits::pow(base.clone(), exponent) - 1u32), budget)
    }

    /// Whether the probable prime `p` can be proved prime with a small effort.
    pub(crate) fn proves_prime(&self, p: &BigUint, budget: &Budget) -> bool {
        primality(p, budget) == Ok(Primality::Proved)
    }
}
