//! The group of units modulo n: multiplicative orders, Euler's φ and Carmichael's λ.

use num_bigint::BigUint;
use num_integer::Integer;
use num_traits::One;

use super::divisors::valuation;
use super::factor::{Factorer, Factorization};
use super::modular::{lcm, pow_mod};
use super::order::{Bracket, Group, Order, factored_part, order_dividing};
use crate::budget::{Budget, OutOfTime};

/// Factoring gets this share of the time left, so that the factors it finds can still be used.
pub(crate) const FACTORING_SHARE: f64 = 0.9;

struct Units<'a>(&'a BigUint);

impl Group for Units<'_> {
    type Element = BigUint;

    fn power(
        &self,
        x: &BigUint,
        exponent: &BigUint,
        budget: &Budget,
    ) -> Result<BigUint, OutOfTime> {
        pow_mod(x, exponent, self.0, budget)
    }

    fn is_trivial(&self, x: &BigUint, _: &Budget) -> Result<bool, OutOfTime> {
        Ok(x.is_one())
    }
}

/// The order of a unit modulo every power of one prime p, up to p^`exponent`.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct LocalOrder {
    pub(crate) prime: BigUint,
    pub(crate) exponent: u32,
    /// The factors of p − 1, as far as they were needed and found.
    pub(crate) below: Factorization,
    /// The order modulo p; for p = 2 and an exponent above 1, modulo 4.
    pub(crate) base: Order<BigUint>,
    /// The order is that of `base` modulo p^e up to this e, and gains a factor p with each further
    /// e. `None` if the time ran out.
    pub(crate) stable_to: Option<u32>,
}

impl LocalOrder {
    pub(crate) fn new(
        a: &BigUint,
        prime: &BigUint,
        exponent: u32,
        factorer: &Factorer,
        budget: &Budget,
    ) -> Self {
        let (modulus, size) = match prime.is_even() && exponent > 1 {
            true => (prime * prime, prime.clone()),
            false => (prime.clone(), prime - 1u32),
        };
        let (units, residue) = (Units(&modulus), a % &modulus);
        let mut is_enough = |found: &Factorization| {
            units
                .power(&residue, &factored_part(found), budget)
                .is_ok_and(|power| power.is_one())
        };
        let below = factorer.factor_until(&size, &budget.share(FACTORING_SHARE), &mut is_enough);
        let base =
            order_dividing(&units, &residue, &below, budget).unwrap_or_else(|OutOfTime| Order {
                bracket: Bracket::new(BigUint::one(), Some(size)),
                tests: Vec::new(),
            });
        // Any multiple of the base order that is coprime to p lifts in the same way.
        let stable_to = base.bracket.multiple.as_ref().and_then(|multiple| {
            if exponent == 1 {
                return Some(1);
            }
            let power = pow_mod(a, multiple, &prime.pow(exponent), budget).ok()?;
            Some(valuation(&(power - 1u32), prime, exponent))
        });
        Self {
            prime: prime.clone(),
            exponent,
            below,
            base,
            stable_to,
        }
    }

    /// The order modulo p^`exponent`, for any exponent from 1 to `self.exponent`.
    pub(crate) fn modulo_power(&self, exponent: u32) -> Bracket {
        if self.prime.is_even() && exponent == 1 {
            return Bracket::exact(BigUint::one());
        }
        let growth = |stable_to: u32| self.prime.pow(exponent.saturating_sub(stable_to));
        let Bracket { divisor, multiple } = &self.base.bracket;
        Bracket {
            divisor: divisor * growth(self.stable_to.unwrap_or(exponent)),
            multiple: multiple
                .as_ref()
                .map(|multiple| multiple * growth(self.stable_to.unwrap_or(1))),
        }
    }

    /// Whether the unit has order p − 1, which proves p prime if the primes of p − 1 are (Lucas).
    pub(crate) fn generates_prime_field(&self) -> bool {
        self.base.bracket.divisor == &self.prime - 1u32
    }
}

/// The order of a unit modulo n, one prime power of n at a time.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct UnitOrder {
    pub(crate) modulus: Factorization,
    pub(crate) locals: Vec<LocalOrder>,
    pub(crate) bracket: Bracket,
}

impl UnitOrder {
    /// The primes p of the modulus, and those of each p − 1, as far as they were found.
    pub(crate) fn primes(&self) -> impl Iterator<Item = &BigUint> {
        let below = self
            .locals
            .iter()
            .flat_map(|local| local.below.primes.keys());
        self.modulus.primes.keys().chain(below)
    }

    /// The order of `a` modulo the number n that `modulus` factors. Needs gcd(a, n) = 1.
    pub(crate) fn new(
        a: &BigUint,
        modulus: Factorization,
        factorer: &Factorer,
        budget: &Budget,
    ) -> Self {
        let local = |(prime, &exponent)| LocalOrder::new(a, prime, exponent, factorer, budget);
        let locals: Vec<_> = modulus.primes.iter().map(local).collect();
        let start = if modulus.is_complete() {
            Bracket::exact(BigUint::one())
        } else {
            Bracket::unknown()
        };
        let bracket = locals.iter().fold(start, |all, local| {
            all.lcm(&local.modulo_power(local.exponent))
        });
        Self {
            modulus,
            locals,
            bracket,
        }
    }

    /// A number whose factors are still wanted, if the order is not known.
    pub(crate) fn obstacle(&self) -> Option<&Factorization> {
        let unsettled = self
            .locals
            .iter()
            .filter(|local| local.base.bracket.value().is_none());
        std::iter::once(&self.modulus)
            .chain(unsettled.map(|local| &local.below))
            .find(|factors| !factors.is_complete())
    }

    /// Whether every prime that the order and the factors of n rest on is proved prime.
    pub(crate) fn is_proved(&self, factorer: &Factorer, budget: &Budget) -> bool {
        let proves = |prime| factorer.proves_prime(prime, budget);
        self.locals.iter().all(|local| {
            local.base.primes().all(proves)
                && (local.generates_prime_field() || proves(&local.prime))
        })
    }
}

fn local_totient((p, &e): (&BigUint, &u32)) -> BigUint {
    p.pow(e - 1) * (p - 1u32)
}

/// Euler's φ(n), if n is wholly factored.
pub(crate) fn totient(n: &Factorization) -> Option<BigUint> {
    let totients = n.primes.iter().map(local_totient);
    n.is_complete().then(|| totients.product())
}

/// What must divide a − 1 for the full period, by Hull and Dobell: every prime of m, and 4 if it divides m.
pub(crate) fn full_period_step(factors: &Factorization) -> Option<BigUint> {
    let has_four = factors.primes.get(&2u8.into()) >= Some(&2);
    let radical = || factors.primes.keys().product::<BigUint>() << u8::from(has_four);
    factors.is_complete().then(radical)
}

/// Carmichael's λ(n), the largest order of a unit, if n is wholly factored.
pub(crate) fn carmichael(n: &Factorization) -> Option<BigUint> {
    let local = |(p, e): (&BigUint, &u32)| local_totient((p, e)) >> u8::from(p.is_even() && *e > 2);
    let all = || (n.primes.iter().map(local)).fold(BigUint::one(), |all, one| lcm(&all, &one));
    n.is_complete().then(all)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn orders_and_their_maximum_agree_with_brute_force() {
        let (factorer, budget) = (Factorer::default(), Budget::unlimited());
        for n in 2u32..260 {
            let (factors, mut orders) = (factorer.factor(&n.into(), &budget), Vec::new());
            for a in (1..n).filter(|a| a.gcd(&n) == 1) {
                let powers = std::iter::successors(Some(a), |x| Some(x * a % n));
                let order = powers.take_while(|&x| x != 1).count() + 1;
                let found = UnitOrder::new(&a.into(), factors.clone(), &factorer, &budget);
                assert_eq!(found.bracket.value(), Some(&order.into()), "{a} mod {n}");
                orders.push(order);
            }
            assert_eq!(totient(&factors), Some(orders.len().into()));
            assert_eq!(
                carmichael(&factors),
                orders.into_iter().max().map(Into::into)
            );
        }
    }

    #[test]
    fn a_partial_factorisation_brackets_the_order() {
        // 211 − 1 = 2·3·35, and 2 is a primitive root.
        let partial =
            super::super::order::factor_over(&210u32.into(), [2u32.into(), 3u32.into()].into());
        let order = |a: u32| {
            order_dividing(
                &Units(&211u32.into()),
                &a.into(),
                &partial,
                &Budget::unlimited(),
            )
        };
        let reaches = |a| order(a).unwrap().bracket.reaches(&210u32.into());
        assert_eq!(
            order(4).unwrap().bracket,
            Bracket::new(3u32.into(), Some(105u32.into()))
        );
        assert_eq!((reaches(2), reaches(4)), (None, Some(false)));
        assert_eq!(order(210).unwrap().bracket.value(), Some(&2u32.into()));
    }
}
