//! Keeps a long run of modular multiplications within its budget.

use num_bigint::BigUint;

use crate::budget::{Budget, OutOfTime};

/// Counts modular multiplications, and checks the budget after every few milliseconds of them.
pub(crate) struct Pace<'a> {
    budget: &'a Budget,
    interval: u64,
    left: u64,
}

impl<'a> Pace<'a> {
    /// Products of two words between checks of the budget: about 5 ms.
    const WORD_PRODUCTS: u64 = 1 << 21;
    /// Up to a modulus of N bits, the first look at the clock comes only after a whole interval. So
    /// the factors found before a deadline can still be used in a power or two after it.
    const FREE_START_BITS: u64 = 2048;

    pub(crate) fn new(modulus: &BigUint, budget: &'a Budget) -> Self {
        let interval = Self::WORD_PRODUCTS / modulus.bits().div_ceil(64).max(1).pow(2);
        let is_small = modulus.bits() <= Self::FREE_START_BITS;
        Self {
            budget,
            interval,
            left: if is_small { interval } else { 0 },
        }
    }

    #[inline]
    pub(crate) fn spend(&mut self, multiplications: u64) -> Result<(), OutOfTime> {
        if let Some(left) = self.left.checked_sub(multiplications) {
            self.left = left;
        } else {
            self.budget.check()?;
            self.left = self.interval;
        }
        Ok(())
    }
}
