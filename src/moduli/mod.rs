//! The search for prime moduli just below a power of two.
//!
//! A sieve strikes out the candidates that have a small factor, window by window. The rest are tested
//! for primality on all threads, and those that pass get a short attempt at a proof.

mod conditions;
mod sieve;
#[cfg(test)]
mod tests;

use std::time::Duration;

use num_bigint::BigUint;
use num_traits::ToPrimitive;

use crate::arith::factor::Factorer;
use crate::arith::prime::{Primality, primality};
use crate::arith::scan::scan;
use crate::budget::{Activity, Budget, OutOfTime};
use crate::theory::Certainty;
pub use conditions::Conditions;

/// The candidates are sieved in windows whose length doubles from the first to the longest.
const FIRST_WINDOW: u64 = 1 << 12;
const LONGEST_WINDOW: u64 = 1 << 22;

/// A prime that was found.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Modulus {
    /// The prime.
    pub value: BigUint,
    /// 2^bits − `value`.
    pub distance: u64,
    /// Whether the modulus, and every other number that the conditions ask to be prime, is proved so.
    pub certainty: Certainty,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Ending {
    Enough,
    /// No further modulus meets the conditions.
    Exhausted,
    OutOfTime,
}

/// The primes that a search found.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Moduli {
    pub(crate) wanted: usize,
    pub(crate) conditions: Conditions,
    /// The moduli, largest first, with none between them left out.
    pub found: Vec<Modulus>,
    /// Every candidate up to this distance has been decided.
    pub(crate) searched: u64,
    pub(crate) ending: Ending,
}

impl Conditions {
    /// The `count` largest moduli, or those that the budget reaches.
    pub(crate) fn search(self, count: usize, factorer: &Factorer, budget: &Budget) -> Moduli {
        let mut moduli = Moduli {
            conditions: self,
            wanted: count,
            found: Vec::new(),
            searched: 0,
            ending: Ending::Enough,
        };
        if moduli.extend(count, factorer, budget).is_err() {
            moduli.ending = Ending::OutOfTime;
        } else if moduli.found.len() < count {
            moduli.ending = Ending::Exhausted;
        }
        moduli
    }

    fn examine(
        self,
        distance: u64,
        factorer: &Factorer,
        budget: &Budget,
    ) -> Result<Option<Modulus>, OutOfTime> {
        budget.check()?;
        let value = self.power() - distance;
        for number in self.numbers(&value) {
            if primality(&number, budget)? == Primality::Composite {
                return Ok(None);
            }
        }
        Ok(Some(Modulus {
            certainty: self.certainty(&value, factorer, budget),
            value,
            distance,
        }))
    }

    fn certainty(self, m: &BigUint, factorer: &Factorer, budget: &Budget) -> Certainty {
        // What other threads have learnt must not decide whether this proof is found.
        let factorer = factorer.without_memory();
        if let Some(order) = self.order {
            // To prove r = (m^k - 1)/(m - 1) prime takes factors of r - 1, which divides
            // m(m^(k-1) - 1). The factorer remembers the primes of those that it finds at once.
            let instant = budget.within(Duration::ZERO);
            factorer.factor_power_minus_one(m, order as usize - 1, &instant);
            factorer.factor(m, &instant);
        }
        let is_proved = |number| factorer.proves_prime(&number, budget);
        match self.numbers(m).all(is_proved) {
            true => Certainty::Proved,
            false => Certainty::Probable,
        }
    }
}

impl Moduli {
    /// Whether as many moduli were found as were wanted, or all that there are.
    pub fn is_complete(&self) -> bool {
        self.ending != Ending::OutOfTime
    }

    fn extend(
        &mut self,
        count: usize,
        factorer: &Factorer,
        budget: &Budget,
    ) -> Result<(), OutOfTime> {
        let conditions = self.conditions;
        // The last candidate is 2.
        let farthest = (conditions.power() - 2u32).to_u64().unwrap_or(u64::MAX);
        let mut length = FIRST_WINDOW;
        while self.found.len() < count && self.searched < farthest {
            budget.announce(Activity::TestingPrimes {
                bits: conditions.bits,
            });
            let last = farthest.min(self.searched + length);
            let survivors = sieve::survivors(conditions, self.searched + 1..last + 1, budget)?;
            let examine = |index: usize| conditions.examine(survivors[index], factorer, budget);
            let outcome = scan(
                survivors.len(),
                count - self.found.len(),
                budget.threads(),
                examine,
            );
            self.found.extend(outcome.hits);
            self.searched = survivors.get(outcome.done).map_or(last, |next| next - 1);
            if outcome.is_out_of_time {
                return Err(OutOfTime);
            }
            length = LONGEST_WINDOW.min(2 * length);
        }
        Ok(())
    }
}
