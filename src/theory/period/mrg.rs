//! The period of an MRG and of a shift register.

use num_bigint::BigUint;
use num_integer::Integer;
use num_traits::One;

use super::{Condition, LOW_BITS, Output, Period, Working};
use crate::arith::divisors::{are_coprime, exponent_of_two, power_of_two};
use crate::arith::order::Bracket;
use crate::arith::polynomial::{LocalPeriod, Polynomial, tail};
use crate::generator::{Gfsr, Mrg, Window};
use crate::theory::{Certainty, Context, Obstacle};

/// A number of this size is computed and printed in a moment.
const QUICK_BITS: u64 = 1 << 20;
/// Up to this order, the low bits of a generator that is not maximal are worked out one by one.
const QUICK_ORDER: usize = 32;

/// [`of`], for the bits that are output, and with the periods of the low bits.
pub(super) fn in_full(mrg: &Mrg, context: &Context) -> Period {
    let mut period = of(mrg, context);
    let Some(width) = exponent_of_two(&mrg.m).filter(|&width| width > 1) else {
        return period;
    };
    // In a maximal period, half a turn flips bit j wherever the lowest bits of a maximal sequence
    // are 1. So that bit alone has the whole period of the state modulo 2^(j+1).
    let is_maximal = period.is_maximal == Some(true);
    let of_bits = |Window { low, high }| {
        if is_maximal {
            return Ok((power_of_two(mrg.order() as u64) - 1u32) << high);
        }
        let cut = mrg.modulo(&power_of_two(high + 1));
        let found = Output::of_top_bits(&cut, low).settle(of(&cut, context), context);
        found.length.ok_or(found.obstacle)
    };
    let Window { low, high } = mrg.window.unwrap_or(Window {
        low: 0,
        high: width - 1,
    });
    if let Some(window) = mrg.window {
        period.hides_state = true;
        match of_bits(window) {
            Ok(length) => period.length = Some(length),
            Err(obstacle) => {
                (period.length, period.obstacle) = (None, period.obstacle.or(obstacle))
            }
        }
    }
    if is_maximal || (mrg.order() <= QUICK_ORDER && period.is_complete()) {
        let highs = low..(high + 1).min(low + LOW_BITS);
        period.low_bits = highs
            .map_while(|high| of_bits(Window { low, high }).ok())
            .collect();
    }
    period
}

/// The period of the whole state.
pub(super) fn of(mrg: &Mrg, context: &Context) -> Period {
    of_sequences(mrg, &[mrg.ring().sequence(&mrg.seed)], context)
}

/// Each bit of the words is a sequence of its own, and the words repeat when all of them do.
pub(super) fn of_columns(gfsr: &Gfsr, context: &Context) -> Period {
    let recurrence = gfsr.column(0);
    let ring = recurrence.ring();
    // No sequence is longer than the one from (0, ..., 0, 1).
    let bits = if recurrence.seed == Mrg::default_seed(recurrence.order()) {
        1
    } else {
        gfsr.bits
    };
    let columns: Vec<_> = (0..bits)
        .map(|bit| ring.sequence(&gfsr.column(bit).seed))
        .collect();
    of_sequences(&recurrence, &columns, context)
}

/// Several sequences of one recurrence, side by side.
pub(super) fn of_sequences(mrg: &Mrg, sequences: &[Polynomial], context: &Context) -> Period {
    let (factorer, budget) = (context.factorer, &context.budget);
    let factors = context.factor(&mrg.m);
    let local = |(prime, &exponent)| {
        LocalPeriod::new(&mrg.taps, sequences, (prime, exponent), factorer, budget)
    };
    let locals: Vec<_> = factors.primes.iter().map(local).collect();
    let start = if factors.is_complete() {
        Bracket::exact(BigUint::one())
    } else {
        Bracket::unknown()
    };
    let known = locals
        .iter()
        .fold(start, |all, local| all.lcm(&local.bracket));

    let prime_power = locals
        .first()
        .filter(|_| locals.len() == 1 && factors.is_complete());
    // A maximum of millions of digits would take seconds that a spent budget does not have.
    let is_affordable = |local: &&LocalPeriod| {
        known.value().is_some()
            || local.prime.bits() * mrg.order() as u64 <= QUICK_BITS
            || budget.check().is_ok()
    };
    let maximum = prime_power.filter(is_affordable).map(|local| {
        (local.prime.pow(mrg.order() as u32) - 1u32) * local.prime.pow(local.exponent - 1)
    });
    let mut period = Period::new(known, maximum, || {
        let needed = locals
            .iter()
            .flat_map(|local| &local.needed)
            .filter(|(_, times)| *times > 0);
        Certainty::proved_if(
            context.proves(factors.primes.keys().chain(needed.map(|(prime, _)| prime))),
        )
    });
    for local in &locals {
        let prime = &local.prime;
        let is_live = sequences
            .iter()
            .flatten()
            .any(|term| !term.is_multiple_of(prime));
        period.conditions.push(Condition::PrimitivePolynomial {
            prime: prime.clone(),
            holds: local.is_primitive,
        });
        period.conditions.push(Condition::LiveSeed {
            prime: prime.clone(),
            holds: is_live,
        });
    }
    if period.is_maximal.is_none() && prime_power.is_some() {
        let fails = period.conditions.iter().any(Condition::fails);
        period.is_maximal = fails.then_some(false);
    }
    if !mrg
        .taps
        .last()
        .is_some_and(|(_, last)| are_coprime(last, &mrg.m))
    {
        let multiple = period.known.multiple.as_ref();
        let ring = mrg.ring();
        period.tail = multiple.and_then(|multiple| {
            let mut tails = sequences
                .iter()
                .map(|g| tail(&ring, g, multiple, budget).ok());
            tails.try_fold(0, |longest, tail| Some(tail?.max(longest)))
        });
    }
    if period.length.is_none() || period.tail.is_none() {
        let multiples = locals.iter().filter_map(|local| local.multiple.as_ref());
        period.obstacle = Some(Obstacle::among([&factors].into_iter().chain(multiples)));
    }
    period.working = Working::Recurrence(locals);
    period
}
