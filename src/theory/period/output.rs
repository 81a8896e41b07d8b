//! The period of an output that shows only part of the state: a sum of parts, or some bits of an MRG.
//!
//! That period divides the state's, P. It keeps a prime q of P if one value differs from the value
//! P/q steps later. The first value nearly always does; otherwise parts cancel, or the cycle is walked.

use std::collections::BTreeSet;

use num_bigint::BigUint;
use num_integer::Integer;
use num_traits::{One, ToPrimitive, Zero};

use super::{Period, Working};
use crate::arith::modular::{gcd, lcm};
use crate::arith::order::factor_over;

use crate::budget::{Activity, Budget, OutOfTime};
use crate::error::Error;
use crate::generator::{Family, Form, Lcg, Mrg};
use crate::stream::Range;
use crate::theory::{Certainty, Context, Obstacle};

/// A recurrence, whose seed is its present state.
#[derive(Clone, PartialEq)]
enum Sequence {
    Lcg(Lcg),
    Mrg(Mrg),
    /// A carry generator: the leading digits of its equivalent LCG's x/m.
    Digits {
        lcg: Lcg,
        base: BigUint,
        newest: BigUint,
    },
}

impl Sequence {
    /// Every value is below this.
    fn modulus(&self) -> &BigUint {
        match self {
            Self::Lcg(lcg) => &lcg.m,
            Self::Mrg(mrg) => &mrg.m,
            Self::Digits { base, .. } => base,
        }
    }

    /// The order of a recurrence with no increment that the values obey, if there is one.
    fn order(&self) -> Option<u64> {
        match self {
            Self::Lcg(_) => Some(2),
            Self::Mrg(mrg) => Some(mrg.order() as u64),
            Self::Digits { .. } => None,
        }
    }

    fn after(&self, steps: &BigUint, budget: &Budget) -> Result<Self, OutOfTime> {
        let mut moved = self.clone();
        match &mut moved {
            _ if steps.is_zero() => {}
            Self::Lcg(lcg) | Self::Digits { lcg, .. } => {
                lcg.seed = lcg.leap(steps, budget)?.step(&lcg.seed)
            }
            Self::Mrg(mrg) => mrg.advance(steps, budget)?,
        }
        Ok(moved)
    }

    fn next(&mut self) -> &BigUint {
        match self {
            Self::Lcg(lcg) => {
                lcg.seed = lcg.step(&lcg.seed);
                &lcg.seed
            }
            Self::Digits { lcg, base, newest } => {
                lcg.seed = lcg.step(&lcg.seed);
                *newest = &lcg.seed * &*base / &lcg.m;
                newest
            }
            Self::Mrg(Mrg { taps, m, seed, .. }) => {
                let k = seed.len();
                let sum: BigUint = taps.iter().map(|(lag, a)| a * &seed[k - lag]).sum();
                seed.rotate_left(1);
                seed[k - 1] = sum % &*m;
                &seed[k - 1]
            }
        }
    }

    /// Whether the two values always add up to m. Both are on their cycles.
    fn mirrors(&self, other: &Self) -> bool {
        matches!((self, other), (Self::Lcg(x), Self::Lcg(y))
            if (&x.a, &x.m) == (&y.a, &y.m) && x.c.is_zero() && y.c.is_zero() && &x.seed + &y.seed == x.m)
    }
}

#[derive(Clone)]
struct Term {
    sequence: Sequence,
    weight: BigUint,
    period: BigUint,
}

/// The weighted sum of the sequences modulo `modulus`, without its lowest `dropped_bits`.
pub(super) struct Output {
    sequences: Vec<(Sequence, BigUint)>,
    modulus: BigUint,
    dropped_bits: u64,
    /// Whether each output has only one state behind it.
    is_one_to_one: bool,
}

impl Output {
    /// The output of a sum.
    pub(super) fn of_sum(sum: &Family) -> Result<Self, Error> {
        let (modulus, structure) = (Range::of(sum).count(), sum.structure());
        let mut sequences = Vec::new();
        for (part, weight) in sum.weighted_parts(&modulus) {
            let sequence = match part {
                Family::Lcg(lcg) => Sequence::Lcg(lcg),
                Family::Mrg(mrg) => Sequence::Mrg(mrg),
                Family::Carry(carry) => Sequence::Digits {
                    lcg: carry.equivalent()?,
                    base: carry.b,
                    newest: BigUint::ZERO,
                },
                _ => unreachable!("no other family is a part of a sum"),
            };
            sequences.push((sequence, weight));
        }
        Ok(Self {
            sequences,
            is_one_to_one: structure.sum_form() == Some(Form::Fraction)
                && structure.moduli().into_iter().product::<BigUint>() == modulus,
            modulus,
            dropped_bits: 0,
        })
    }

    pub(super) fn of_top_bits(mrg: &Mrg, dropped_bits: u64) -> Self {
        Self {
            sequences: vec![(Sequence::Mrg(mrg.clone()), BigUint::one())],
            modulus: mrg.m.clone(),
            dropped_bits,
            is_one_to_one: dropped_bits == 0,
        }
    }

    /// Turns the period of the sequences' state into that of this output.
    pub(super) fn settle(&self, mut period: Period, context: &Context) -> Period {
        if self.is_one_to_one {
            return period;
        }
        period.hides_state = true;
        match self.length(&period, context) {
            Ok((length, primes)) => {
                period.length = Some(length);
                if period.certainty == Some(Certainty::Proved) {
                    period.certainty = Some(Certainty::proved_if(context.proves(primes.iter())));
                }
            }
            Err(obstacle) => {
                period.length = None;
                period.obstacle.get_or_insert(obstacle);
            }
        }
        period
    }

    /// The length, and the primes that were tested.
    fn length(
        &self,
        state: &Period,
        context: &Context,
    ) -> Result<(BigUint, Vec<BigUint>), Obstacle> {
        let budget = &context.budget.share(0.5);
        let parts = match state.parts() {
            [] => std::slice::from_ref(state),
            parts => parts,
        };
        let term = |((sequence, weight), part): (&(Sequence, BigUint), &Period)| {
            Some(Term {
                sequence: sequence.after(&state.tail?.into(), budget).ok()?,
                weight: weight.clone(),
                period: part.state_length.clone()?,
            })
        };
        let terms: Option<Vec<_>> = self.sequences.iter().zip(parts).map(term).collect();
        let (terms, mut length) = terms
            .zip(state.state_length.clone())
            .ok_or(Obstacle::Arithmetic)?;

        let mut factors = factor_over(&self.doubtful_part(&terms), known_primes(parts));
        let rest = context.factor(&factors.unfactored);
        if !rest.is_complete() {
            return Err(Obstacle::Factoring(rest));
        }
        factors.primes.extend(rest.primes);
        for prime in factors.primes.keys() {
            while length.is_multiple_of(prime)
                && self.repeats_after(&terms, &(&length / prime), budget)?
            {
                length /= prime;
            }
        }
        Ok((length, factors.primes.into_keys().collect()))
    }

    /// A number with every prime that the output's period may lose. Any other prime belongs to
    /// one part alone, and a change in that part alone changes the sum.
    fn doubtful_part(&self, terms: &[Term]) -> BigUint {
        let always_shows = |term: &Term| {
            let distinct = &self.modulus / gcd(&self.modulus, &term.weight);
            let m = term.sequence.modulus();
            // Only 0 and m − 1 look alike modulo m − 1, and a longer cycle has other values.
            let nearly = matches!(term.sequence, Sequence::Lcg(_)) && term.period > 2u32.into();
            self.dropped_bits == 0 && distinct + u32::from(nearly) >= *m
        };
        let (mut doubtful, mut earlier) = (BigUint::one(), BigUint::one());
        for term in terms {
            doubtful = match always_shows(term) {
                true => lcm(&doubtful, &gcd(&earlier, &term.period)),
                false => lcm(&doubtful, &term.period),
            };
            earlier = lcm(&earlier, &term.period);
        }
        doubtful
    }

    fn repeats_after(
        &self,
        terms: &[Term],
        steps: &BigUint,
        budget: &Budget,
    ) -> Result<bool, Obstacle> {
        let later = |term: &Term| {
            let sequence = term.sequence.after(&(steps % &term.period), budget);
            sequence.map_err(|OutOfTime| Obstacle::Arithmetic)
        };
        if self.dropped_bits > 0 {
            let mut pair = [terms[0].sequence.clone(), later(&terms[0])?];
            return always(&terms[0].period, budget, || {
                let [now, then] = &mut pair;
                now.next() >> self.dropped_bits == then.next() >> self.dropped_bits
            });
        }
        let mut difference = Sum::new(&self.modulus);
        for term in terms
            .iter()
            .filter(|term| !steps.is_multiple_of(&term.period))
        {
            difference.add(term.clone());
            difference.add(Term {
                sequence: later(term)?,
                weight: &self.modulus - &term.weight,
                period: term.period.clone(),
            });
        }
        difference.vanishes(budget)
    }
}

/// A sum in which like sequences are collected, so that those which cancel need no walk.
struct Sum<'a> {
    terms: Vec<Term>,
    constant: BigUint,
    modulus: &'a BigUint,
}

impl<'a> Sum<'a> {
    fn new(modulus: &'a BigUint) -> Self {
        Self {
            terms: Vec::new(),
            constant: BigUint::zero(),
            modulus,
        }
    }

    fn add(&mut self, term: Term) {
        for like in &mut self.terms {
            if like.sequence == term.sequence {
                return like.weight += term.weight;
            }
            if like.sequence.mirrors(&term.sequence) {
                self.constant += &term.weight * term.sequence.modulus();
                return like.weight += self.modulus - term.weight;
            }
        }
        self.terms.push(term);
    }

    fn vanishes(mut self, budget: &Budget) -> Result<bool, Obstacle> {
        let modulus = self.modulus;
        self.terms
            .retain(|term| !term.weight.is_multiple_of(modulus));
        let terms = || self.terms.iter();
        // If no part's reduction shows, the sum obeys a recurrence, and its first values fix the rest.
        let order = |term: &Term| {
            let is_unreduced = (&term.weight * term.sequence.modulus()).is_multiple_of(modulus);
            term.sequence.order().filter(|_| is_unreduced)
        };
        let count = match terms().map(order).sum::<Option<u64>>() {
            Some(order) => BigUint::from(order + 1),
            None => terms().fold(BigUint::one(), |all, term| lcm(&all, &term.period)),
        };
        always(&count, budget, || {
            let products = self
                .terms
                .iter_mut()
                .map(|term| term.sequence.next() * &term.weight);
            (products.sum::<BigUint>() + &self.constant).is_multiple_of(modulus)
        })
    }
}

/// Whether `holds` is true `count` times running.
fn always(
    count: &BigUint,
    budget: &Budget,
    mut holds: impl FnMut() -> bool,
) -> Result<bool, Obstacle> {
    for steps in 1..=count.to_u64().unwrap_or(u64::MAX) {
        if !holds() {
            return Ok(false);
        }
        if steps.is_multiple_of(1 << 16) {
            budget.announce(Activity::Walking { steps });
        }
        if steps.is_multiple_of(16) {
            budget
                .check()
                .map_err(|OutOfTime| Obstacle::Walking { steps })?;
        }
    }
    Ok(true)
}

/// The primes that were found on the way to the periods of recurrences.
fn known_primes(parts: &[Period]) -> BTreeSet<BigUint> {
    let locals = parts.iter().flat_map(|part| match &part.working {
        Working::Recurrence(locals) => &locals[..],
        _ => &[],
    });
    let needed = locals.flat_map(|local| &local.needed);
    needed.map(|(prime, _)| prime.clone()).collect()
}
