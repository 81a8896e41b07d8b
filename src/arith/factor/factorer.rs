//! The entry point of factoring, which joins the known primes, the memory and the methods.

use num_bigint::BigUint;

use super::algebraic::Binomial;
use super::factorization::Factorization;
use super::memory::Memory;
use super::progress::{Progress, Request};
use crate::arith::prime::Primality;
use crate::budget::{Budget, OutOfTime};

/// Factors numbers and proves primes, and remembers its work: asking again costs nothing, or goes
/// on from where the budget ended.
///
/// The primes found last are tried on each new number. So to factor a huge ab^r, factor a and b
/// first.
#[derive(Debug, Default)]
pub(crate) struct Factorer {
    known: Vec<BigUint>,
    pub(super) memory: Memory,
}

impl Factorer {
    /// A factorer that tries `primes` on every number. The error holds the first composite among
    /// them. An entry too large to test within the budget is left out.
    pub(crate) fn with_known_primes(primes: &[BigUint], budget: &Budget) -> Result<Self, BigUint> {
        let mut factorer = Self::default();
        for prime in primes {
            match factorer.primality(prime, budget) {
                Ok(Primality::Composite) => return Err(prime.clone()),
                Ok(_) => factorer.known.push(prime.clone()),
                Err(OutOfTime) => {}
            }
        }
        Ok(factorer)
    }

    /// A factorer with the same known primes, and an empty memory.
    #[cfg(feature = "search")]
    pub(crate) fn without_memory(&self) -> Self {
        Self {
            known: self.known.clone(),
            memory: Memory::default(),
        }
    }

    /// Like [`crate::arith::prime::primality`], but no number is tested twice.
    pub(crate) fn primality(&self, n: &BigUint, budget: &Budget) -> Result<Primality, OutOfTime> {
        self.memory.primality(n, budget)
    }

    /// Factors `n >= 1`. What the budget does not reach stays in `unfactored`.
    ///
    /// Even with no time left, this finds the known primes and those below 1,024, and finishes a
    /// cofactor that fits a word or is a prime of up to 1,024 bits.
    pub(crate) fn factor(&self, n: &BigUint, budget: &Budget) -> Factorization {
        self.factor_until(n, budget, &mut |_| false)
    }

    /// Like [`Self::factor`], but stops once `enough` accepts the partial result. `enough` is
    /// called before a long step, if primes were found since its last call.
    pub(crate) fn factor_until(
        &self,
        n: &BigUint,
        budget: &Budget,
        enough: &mut dyn FnMut(&Factorization) -> bool,
    ) -> Factorization {
        self.answer(n, &Request::new(budget), enough)
    }

    /// Factors `base^exponent - 1`, for `base >= 2` and `exponent >= 1`.
    pub(crate) fn factor_power_minus_one(
        &self,
        base: &BigUint,
        exponent: usize,
        budget: &Budget,
    ) -> Factorization {
        let n = num_traits::pow(base.clone(), exponent) - 1u32;
        let request = Request {
            form: Some(Binomial::new(base.clone(), exponent as u64, false)),
            ..Request::new(budget)
        };
        self.answer(&n, &request, &mut |_| false)
    }

    pub(super) fn answer(
        &self,
        n: &BigUint,
        request: &Request,
        enough: &mut dyn FnMut(&Factorization) -> bool,
    ) -> Factorization {
        let mut progress = match self.memory.progress(n) {
            Some(progress) if progress.found.is_complete() => return progress.found,
            Some(progress) => progress,
            None => Progress::new(n),
        };
        if progress.found.unfactored.bits() > 64 {
            for prime in self.known.iter().chain(&self.memory.recent_primes()) {
                progress.take(prime);
            }
        }
        let primality = |piece: &BigUint| self.primality(piece, request.budget);
        progress.advance(n, request, &primality, enough);
        self.memory.note_progress(n, &progress);
        progress.found
    }
}
