//! The order of an element, from a multiple of it that may be only partly factored.
//!
//! Each known prime is taken out of the multiple as often as the power stays trivial. The unfactored
//! part either drops out too, and the order is exact, or leaves a [`Bracket`].

use std::collections::BTreeSet;

use num_bigint::BigUint;
use num_traits::One;

use super::factor::Factorization;
use super::modular::lcm;
use crate::budget::{Budget, OutOfTime};

/// What is known of a positive integer: a divisor and perhaps a multiple. Equal ones fix it.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Bracket {
    pub(crate) divisor: BigUint,
    pub(crate) multiple: Option<BigUint>,
}

impl Bracket {
    pub(crate) fn new(divisor: BigUint, multiple: Option<BigUint>) -> Self {
        Self { divisor, multiple }
    }

    pub(crate) fn exact(value: BigUint) -> Self {
        Self::new(value.clone(), Some(value))
    }

    pub(crate) fn unknown() -> Self {
        Self::new(BigUint::one(), None)
    }

    pub(crate) fn value(&self) -> Option<&BigUint> {
        self.multiple
            .as_ref()
            .filter(|&multiple| *multiple == self.divisor)
    }

    pub(crate) fn lcm(&self, other: &Self) -> Self {
        let multiples = self.multiple.as_ref().zip(other.multiple.as_ref());
        Self {
            divisor: lcm(&self.divisor, &other.divisor),
            multiple: multiples.map(|(a, b)| lcm(a, b)),
        }
    }

    /// Whether the integer is `maximum`, which it is known not to exceed.
    pub(crate) fn reaches(&self, maximum: &BigUint) -> Option<bool> {
        if self.divisor >= *maximum {
            return Some(true);
        }
        self.multiple
            .as_ref()
            .filter(|&multiple| multiple % maximum != BigUint::ZERO)
            .map(|_| false)
    }
}

/// Elements that can be raised to powers, among which a subgroup counts as trivial.
pub(crate) trait Group {
    type Element: Clone;

    fn power(
        &self,
        x: &Self::Element,
        exponent: &BigUint,
        budget: &Budget,
    ) -> Result<Self::Element, OutOfTime>;

    fn is_trivial(&self, x: &Self::Element, budget: &Budget) -> Result<bool, OutOfTime>;
}

/// The test of one prime q of the multiple N.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct PowerTest<E> {
    pub(crate) prime: BigUint,
    /// How often q divides N.
    pub(crate) exponent: u32,
    /// How often q divides the order.
    pub(crate) needed: u32,
    /// x^(N/q), unless that is trivial. It shows that the order needs every factor q of N.
    pub(crate) witness: Option<E>,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Order<E> {
    pub(crate) bracket: Bracket,
    pub(crate) tests: Vec<PowerTest<E>>,
}

impl<E> Order<E> {
    /// The primes whose primality the order rests on.
    pub(crate) fn primes(&self) -> impl Iterator<Item = &BigUint> {
        self.tests
            .iter()
            .filter(|test| test.needed > 0)
            .map(|test| &test.prime)
    }
}

/// The product of the prime powers found.
pub(crate) fn factored_part(factorization: &Factorization) -> BigUint {
    product(&factorization.primes.iter().collect::<Vec<_>>())
}

fn product(powers: &[(&BigUint, &u32)]) -> BigUint {
    powers
        .iter()
        .map(|&(prime, &exponent)| prime.pow(exponent))
        .product()
}

/// `n` as far as the given primes factor it.
pub(crate) fn factor_over(n: &BigUint, primes: BTreeSet<BigUint>) -> Factorization {
    let mut result = Factorization::of(n.clone());
    for prime in primes {
        result.take(&prime);
    }
    result
}

/// The order of `x`, given that it divides `multiple`. It is exact if the factored part is enough.
pub(crate) fn order_dividing<G: Group>(
    group: &G,
    x: &G::Element,
    multiple: &Factorization,
    budget: &Budget,
) -> Result<Order<G::Element>, OutOfTime> {
    let powers: Vec<_> = multiple.primes.iter().collect();
    let mut tests = Vec::new();
    let start = group.power(x, &multiple.unfactored, budget)?;
    if !test_primes(group, start, &powers, &mut tests, budget)? {
        // Only a composite that passed for a prime can bring this about.
        return Ok(Order {
            bracket: Bracket::unknown(),
            tests: Vec::new(),
        });
    }
    let divisor: BigUint = tests
        .iter()
        .map(|test| test.prime.pow(test.needed))
        .product();
    let is_exact =
        multiple.is_complete() || group.is_trivial(&group.power(x, &divisor, budget)?, budget)?;
    let bracket = match is_exact {
        true => Bracket::exact(divisor),
        false => Bracket::new(divisor.clone(), Some(divisor * &multiple.unfactored)),
    };
    Ok(Order { bracket, tests })
}

/// Adds a test of each of n primes to `tests`, and returns whether the order of `x` divides the
/// product of `powers`. Halving the list costs log n full-size powers, not n.
fn test_primes<G: Group>(
    group: &G,
    x: G::Element,
    powers: &[(&BigUint, &u32)],
    tests: &mut Vec<PowerTest<G::Element>>,
    budget: &Budget,
) -> Result<bool, OutOfTime> {
    match *powers {
        [] => group.is_trivial(&x, budget),
        [(prime, &exponent)] => {
            let (mut power, mut last, mut needed) = (x, None, 0);
            while !group.is_trivial(&power, budget)? {
                if needed == exponent {
                    return Ok(false);
                }
                if needed % 64 == 63 {
                    budget.check()?;
                }
                let next = group.power(&power, prime, budget)?;
                last = Some(std::mem::replace(&mut power, next));
                needed += 1;
            }
            let witness = last.filter(|_| needed == exponent);
            tests.push(PowerTest {
                prime: prime.clone(),
                exponent,
                needed,
                witness,
            });
            Ok(true)
        }
        _ => {
            let (low, high) = powers.split_at(powers.len() / 2);
            let mut test = |half, other| {
                let power = group.power(&x, &product(other), budget)?;
                test_primes(group, power, half, tests, budget)
            };
            Ok(test(low, high)? && test(high, low)?)
        }
    }
}
