//! The period and the tail of linear recurring sequences, one prime power of the modulus at a time.
//!
//! Modulo p^e the period divides lcm(p^d − 1) · p^(t+e−1), where d runs over the degrees of the
//! irreducible factors of f modulo p, and p^t ≥ k. The period is the least n with x^n·g = g.

use std::collections::BTreeSet;

use num_bigint::BigUint;
use num_integer::Integer;
use num_traits::{One, Zero};

use super::binary::BinaryRing;
use super::general::{GeneralRing, Polynomial};
use super::ring::{QuotientRing, Taps, order_of};
use crate::arith::divisors::valuation;
use crate::arith::factor::{Factorer, Factorization};
use crate::arith::modular::lcm;
use crate::arith::order::{Bracket, Group, factor_over, order_dividing};
use crate::arith::units::FACTORING_SHARE;
use crate::budget::{Budget, OutOfTime};

/// The ring's elements, with those that leave every given sequence unchanged counted as trivial.
struct Shifts<R: QuotientRing> {
    ring: R,
    sequences: Vec<R::Element>,
}

impl<R: QuotientRing> Shifts<R> {
    /// The shifts of `sequences`, each without its first `skipped` terms.
    fn new(
        ring: R,
        sequences: &[Polynomial],
        skipped: u64,
        budget: &Budget,
    ) -> Result<Self, OutOfTime> {
        let shift = ring.power(&ring.x(), &skipped.into(), budget)?;
        let shifted = |g: &Polynomial| ring.product(&ring.element(g), &shift, budget);
        let sequences = sequences.iter().map(shifted).collect::<Result<_, _>>()?;
        Ok(Self { ring, sequences })
    }

    fn repeats_after(&self, steps: &BigUint, budget: &Budget) -> Result<bool, OutOfTime> {
        self.is_trivial(&self.ring.power(&self.ring.x(), steps, budget)?, budget)
    }
}

impl<R: QuotientRing> Group for Shifts<R> {
    type Element = R::Element;

    fn power(
        &self,
        x: &R::Element,
        exponent: &BigUint,
        budget: &Budget,
    ) -> Result<R::Element, OutOfTime> {
        self.ring.power(x, exponent, budget)
    }

    fn is_trivial(&self, shift: &R::Element, budget: &Budget) -> Result<bool, OutOfTime> {
        for sequence in &self.sequences {
            if self.ring.product(shift, sequence, budget)? != *sequence {
                return Ok(false);
            }
        }
        Ok(true)
    }
}

/// The common period of some sequences modulo p^e, with what was learnt on the way.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct LocalPeriod {
    pub(crate) prime: BigUint,
    pub(crate) exponent: u32,
    /// Whether f is primitive modulo p, if that was settled.
    pub(crate) is_primitive: Option<bool>,
    /// The degrees d whose p^d − 1 are factors of `multiple`.
    pub(crate) degrees: Vec<usize>,
    /// A multiple of the period, as far as it was factored.
    pub(crate) multiple: Option<Factorization>,
    /// The primes of the multiple that the period needs, and how often.
    pub(crate) needed: Vec<(BigUint, u32)>,
    pub(crate) bracket: Bracket,
}

struct Problem<'a> {
    taps: &'a Taps,
    sequences: &'a [Polynomial],
    factorer: &'a Factorer,
    budget: &'a Budget,
}

impl LocalPeriod {
    /// Finds the period modulo p^e. `sequences` come from [`GeneralRing::sequence`].
    pub(crate) fn new(
        taps: &Taps,
        sequences: &[Polynomial],
        (prime, exponent): (&BigUint, u32),
        factorer: &Factorer,
        budget: &Budget,
    ) -> Self {
        let mut result = Self {
            prime: prime.clone(),
            exponent,
            is_primitive: None,
            degrees: Vec::new(),
            multiple: None,
            needed: Vec::new(),
            bracket: Bracket::unknown(),
        };
        let problem = &Problem {
            taps,
            sequences,
            factorer,
            budget,
        };
        // What was learnt before the time ran out stands.
        let (Ok(()) | Err(OutOfTime)) = match prime.is_even() {
            true => result.find(BinaryRing::new(taps), problem),
            false => result.find(GeneralRing::new(taps, prime), problem),
        };
        result
    }

    fn find<R: QuotientRing>(&mut self, field: R, problem: &Problem) -> Result<(), OutOfTime> {
        let (taps, sequences, budget) = (problem.taps, problem.sequences, problem.budget);
        let order = order_of(taps);
        let is_invertible = taps
            .last()
            .is_some_and(|(_, a)| !a.is_multiple_of(&self.prime));
        let longest_tail = if is_invertible {
            0
        } else {
            order as u64 * u64::from(self.exponent)
        };
        let whole_ring = Shifts::new(field, &[vec![BigUint::one()]], longest_tail, budget)?;
        let is_cyclic = self.find_degrees(&whole_ring, is_invertible, problem)?;
        let has_unit = sequences
            .iter()
            .any(|g| g[0].is_one() && g[1..].iter().all(Zero::is_zero));
        let is_nonzero = sequences
            .iter()
            .flatten()
            .any(|term| !term.is_multiple_of(&self.prime));

        // A sequence that is a unit of the ring has the period of x itself, and lifts as x does.
        let mut is_unit = has_unit && is_invertible;
        if is_unit || is_cyclic {
            self.find_order(&whole_ring, 0, problem)?;
            if is_cyclic {
                self.is_primitive = self.bracket.reaches(&(self.prime.pow(order as u32) - 1u32));
            }
            is_unit |= is_nonzero && self.is_primitive == Some(true);
        }
        let modulo_prime = std::mem::replace(&mut self.bracket, Bracket::unknown());
        if is_unit {
            self.lift(modulo_prime, problem)
        } else if self.exponent == 1 {
            let shifts = Shifts::new(whole_ring.ring, sequences, longest_tail, budget)?;
            self.find_order(&shifts, 0, problem)
        } else {
            let ring = GeneralRing::new(taps, &self.prime.pow(self.exponent));
            let shifts = Shifts::new(ring, sequences, longest_tail, budget)?;
            self.find_order(&shifts, self.exponent - 1, problem)
        }
    }

    /// Sets `degrees`. Returns whether x^(p^k − 1) = 1, in which case f need not be factored.
    fn find_degrees<R: QuotientRing>(
        &mut self,
        shifts: &Shifts<R>,
        is_invertible: bool,
        &Problem { taps, budget, .. }: &Problem,
    ) -> Result<bool, OutOfTime> {
        let (ring, x, order) = (&shifts.ring, shifts.ring.x(), order_of(taps));
        let frobenius = |power: R::Element| ring.power(&power, &self.prime, budget);
        if is_invertible && (0..order).try_fold(x.clone(), |power, _| frobenius(power))? == x {
            self.degrees = vec![order];
            return Ok(true);
        }
        self.is_primitive = Some(false);
        // gcd(x^(p^d) − x, f) is the product of the distinct factors whose degree divides d.
        let mut found: Vec<(usize, usize)> = Vec::new();
        let mut power = x.clone();
        for degree in 1..=order {
            power = frobenius(power)?;
            let smaller = found
                .iter()
                .filter(|(d, _)| degree.is_multiple_of(*d))
                .map(|(_, total)| total);
            let new = ring
                .shared_degree(&power, &x, budget)?
                .saturating_sub(smaller.sum());
            if new > 0 {
                found.push((degree, new));
                self.degrees.push(degree);
                if shifts.repeats_after(&self.multiple_of_period(order, 0), budget)? {
                    break;
                }
            }
        }
        Ok(false)
    }

    fn multiple_of_period(&self, order: usize, lifts: u32) -> BigUint {
        let mut repeats = BigUint::one();
        let is_square_free = self.degrees == [order];
        while !is_square_free && repeats < order.into() {
            repeats *= &self.prime;
        }
        let sizes = self
            .degrees
            .iter()
            .map(|&degree| self.prime.pow(degree as u32) - 1u32);
        sizes.fold(BigUint::one(), |all, size| lcm(&all, &size)) * repeats * self.prime.pow(lifts)
    }

    fn find_order<R: QuotientRing>(
        &mut self,
        shifts: &Shifts<R>,
        lifts: u32,
        problem: &Problem,
    ) -> Result<(), OutOfTime> {
        let (factorer, budget) = (problem.factorer, problem.budget);
        let multiple = self.multiple_of_period(order_of(problem.taps), lifts);
        let mut primes = BTreeSet::from([self.prime.clone()]);
        let share = budget.share(FACTORING_SHARE);
        for &degree in &self.degrees {
            let found = factorer.factor_power_minus_one(&self.prime, degree, &share);
            primes.extend(found.primes.into_keys());
        }
        let multiple = self.multiple.insert(factor_over(&multiple, primes));
        let found = order_dividing(shifts, &shifts.ring.x(), multiple, budget)?;
        self.needed = found
            .tests
            .into_iter()
            .map(|test| (test.prime, test.needed))
            .collect();
        self.bracket = found.bracket;
        Ok(())
    }

    /// Lifts the order T of x modulo p to its order modulo p^e. Once x^T = 1 + p^v·h with p^v > 2,
    /// each p-th power raises v by exactly 1, so a few digits of x^T are usually enough.
    fn lift(
        &mut self,
        modulo_prime: Bracket,
        &Problem { taps, budget, .. }: &Problem,
    ) -> Result<(), OutOfTime> {
        self.bracket.divisor = modulo_prime.divisor.clone();
        let Some(multiple) = modulo_prime.multiple else {
            return Ok(());
        };
        let (prime, exponent) = (&self.prime, self.exponent);
        let growth = |lifts: u32| prime.pow(lifts);
        self.bracket.multiple = Some(&multiple * growth(exponent - 1));
        let (mut digits, mut lifts) = (1, 0);
        while digits < exponent && lifts == 0 {
            digits = (3 * digits).min(exponent);
            let ring = GeneralRing::new(taps, &prime.pow(digits));
            let distance = |power: &Polynomial| {
                let terms = ring.difference(power, &ring.one());
                terms
                    .iter()
                    .fold(digits, |least, term| valuation(term, prime, least))
            };
            let mut power = ring.power(&ring.x(), &multiple, budget)?;
            let doubles_first = prime.is_even() && distance(&power) == 1;
            if doubles_first {
                power = ring.product(&power, &power, budget)?;
            }
            let stable_to = distance(&power);
            if stable_to < digits || digits == exponent {
                lifts = exponent - stable_to + u32::from(doubles_first);
            }
        }
        self.bracket = Bracket {
            divisor: modulo_prime.divisor * growth(lifts),
            multiple: Some(multiple * growth(lifts)),
        };
        Ok(())
    }
}

/// How many steps the sequence `g` takes to enter its cycle, given a multiple of the cycle's length.
pub(crate) fn tail(
    ring: &GeneralRing,
    g: &Polynomial,
    period: &BigUint,
    budget: &Budget,
) -> Result<u64, OutOfTime> {
    let is_zero = |terms: &Polynomial| terms.iter().all(Zero::is_zero);
    let later = ring.product(&ring.power(&ring.x(), period, budget)?, g, budget)?;
    let mut transient = ring.difference(&later, g);
    if is_zero(&transient) {
        return Ok(0);
    }
    // Jumps of 1, 2, 4, ... steps until one wipes the transient out, then a binary search.
    let mut jumps = vec![ring.x()];
    while let Some(longest) = jumps.last()
        && !is_zero(&ring.product(longest, &transient, budget)?)
    {
        jumps.push(ring.product(longest, longest, budget)?);
    }
    let mut steps = 0;
    for (bit, jump) in jumps.iter().enumerate().rev() {
        let next = ring.product(jump, &transient, budget)?;
        if !is_zero(&next) {
            (transient, steps) = (next, steps + (1 << bit));
        }
    }
    Ok(steps + 1)
}
