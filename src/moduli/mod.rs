//! The search for prime moduli just below a power of two.

mod sieve;
#[cfg(test)]
mod tests;

use std::time::Duration;

use num_bigint::BigUint;
use num_prime::nt_funcs::factorize64;
use num_traits::{Pow, ToPrimitive};

use crate::arith::divisors::power_of_two;
use crate::arith::factor::Factorer;
use crate::arith::prime::{Primality, primality};
use crate::arith::scan::scan;
use crate::budget::{Activity, Budget, OutOfTime};
use crate::error::{Error, Result};
use crate::limits::{MAX_BITS, too_many_bits};
use crate::theory::Certainty;

/// The candidates are sieved in windows whose length doubles from the first to the longest.
const FIRST_WINDOW: u64 = 1 << 12;
const LONGEST_WINDOW: u64 = 1 << 22;

/// The primes m below 2^`bits` that are sought.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Conditions {
    pub(crate) bits: u64,
    /// (m - 1)/2 is prime too.
    pub(crate) is_safe: bool,
    /// (m^order - 1)/(m - 1) is prime too.
    pub(crate) order: Option<u64>,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Modulus {
    pub(crate) value: BigUint,
    /// 2^bits - value.
    pub(crate) distance: u64,
    /// Of the modulus and the other primes of the conditions together.
    pub(crate) certainty: Certainty,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Ending {
    Enough,
    /// There are no more.
    Exhausted,
    OutOfTime,
}

#[derive(Clone, Debug)]
pub(crate) struct Moduli {
    pub(crate) conditions: Conditions,
    /// The largest first, with none left out.
    pub(crate) found: Vec<Modulus>,
    /// Every candidate up to this distance has been decided.
    pub(crate) searched: u64,
    pub(crate) ending: Ending,
}

impl Conditions {
    /// For `bits >= 1`. Refuses an order that nothing could meet, or that goes over the limit.
    pub(crate) fn new(bits: u64, is_safe: bool, order: Option<u64>) -> Result<Self> {
        if let Some(order) = order {
            check_order(order)?;
            if (order - 1).saturating_mul(bits) > MAX_BITS {
                return Err(too_many_bits(&format!("(m^{order} - 1)/(m - 1)")));
            }
        }
        Ok(Self {
            bits,
            is_safe,
            order,
        })
    }

    /// The `count` largest moduli, or those that the budget reaches.
    pub(crate) fn search(self, count: usize, factorer: &Factorer, budget: &Budget) -> Moduli {
        let mut moduli = Moduli {
            conditions: self,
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

    fn power(self) -> BigUint {
        power_of_two(self.bits)
    }

    /// The numbers that must be prime, each computed only when those before it are.
    fn numbers(self, m: &BigUint) -> impl Iterator<Item = BigUint> {
        let half = self.is_safe.then(|| (m - 1u32) >> 1);
        let sum = (self.order.into_iter()).map(move |k| (Pow::pow(m, k) - 1u32) / (m - 1u32));
        [m.clone()].into_iter().chain(half).chain(sum)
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
            // One less than (m^k - 1)/(m - 1) is made of m and factors of m^(k-1) - 1. The factorer
            // remembers those that it finds at once.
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

fn check_order(order: u64) -> Result<()> {
    let reason = match factorize64(order.max(1)).into_keys().next() {
        None => format!("it is {order}"),
        Some(2) if order == 2 => "it is m + 1, which is even for every prime m but 2".to_owned(),
        Some(2) => "m + 1 divides it".to_owned(),
        Some(prime) if prime < order => format!("(m^{prime} - 1)/(m - 1) divides it"),
        Some(_) => return Ok(()),
    };
    let message = format!("(m^{order} - 1)/(m - 1) cannot be prime: {reason}");
    Err(Error::invalid(message).hint("the order must be an odd prime, such as 3, 5 or 7"))
}

impl Moduli {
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
