//! The periods of a user's own code, counted in calls: that of its state, and that of the values it returns.
//!
//! The second divides the first. A prime q stays in it if one value differs from the value that comes
//! 1/q of the period later, and leaves it only if that is proved or checked for the whole cycle.

use std::time::Duration;

use num_bigint::BigUint;
use num_integer::Integer;
use num_traits::{One, ToPrimitive};

use super::{Cycles, Period, combination, lcg, walked};
use crate::arith::cycle::find_cycle_in_place;
use crate::arith::order::Bracket;
use crate::budget::{Activity, Budget};
use crate::error::Result;
use crate::generator::{Family, Generator, Lcg, Model, Output, Routine};
use crate::program::Machine;
use crate::theory::{Context, Obstacle};

/// How long a whole function is walked, unless the user sets a time.
const BRIEF: Duration = Duration::from_secs(2);
/// Likewise for an output that fails whatever its period is.
const GLANCE: Duration = Duration::from_millis(50);
/// Calls between two looks at the clock.
const STRIDE: u64 = 1 << 14;

/// `of_family` gives the period of a generator that has no code beside it.
pub(super) fn of(
    generator: &Generator,
    routine: &Routine,
    context: &Context,
    of_family: fn(&Family, &Context) -> Result<Period>,
) -> Result<Period> {
    let reading = generator.reading();
    let is_brief = !context.has_own_timeout && reading.is_some_and(|reading| !reading.is_bare());
    let walking = if is_brief {
        let fails = routine
            .output
            .as_ref()
            .is_some_and(|output| output.dropped_fraction.is_some());
        context.budget.within(if fails { GLANCE } else { BRIEF })
    } else {
        context.budget.clone()
    };
    let parts = routine.model.as_ref().and_then(Model::families);
    let (mut period, multiple, start) = match routine.model.as_ref().zip(parts) {
        Some((model, parts)) => {
            let (period, multiple) =
                of_model(generator, routine, model, &parts, context, of_family)?;
            (period, multiple, None)
        }
        None => of_walk(routine, context, &walking, of_family)?,
    };
    period.length = period.state_length.clone();
    if routine.redraw.is_some() {
        // Calls take unequal numbers of steps, so no leap reaches the value that comes n calls later.
        (period.length, period.is_of_state_only) = (None, true);
        period.low_bits.clear();
    } else if let Some(output) = &routine.output {
        let length = multiple.ok_or(None).and_then(|multiple| {
            of_output(
                routine,
                output,
                multiple,
                (&period, start),
                context,
                &walking,
            )
            .map_err(Some)
        });
        (period.length, period.hides_state) = (length.clone().ok(), true);
        period.obstacle = period.obstacle.or(length.err().flatten());
        if !output.is_plain
            || !output.is_whole
            || routine
                .model
                .as_ref()
                .is_some_and(|model| model.stride.is_some())
        {
            period.low_bits.clear();
        }
    } else if reading.is_some_and(|reading| reading.unfollowed.is_some()) {
        (period.length, period.is_of_state_only) = (None, true);
    }
    Ok(period)
}

/// The state's period, and a multiple of the output's.
fn of_model(
    generator: &Generator,
    routine: &Routine,
    model: &Model,
    parts: &[Family],
    context: &Context,
    of_family: fn(&Family, &Context) -> Result<Period>,
) -> Result<(Period, Option<BigUint>)> {
    let mut period = match parts {
        [_] => of_family(&generator.family, context)?,
        _ => combination::of(
            parts
                .iter()
                .map(|part| {
                    Ok((
                        if part.structure().carry().is_some() {
                            1
                        } else {
                            part.order()
                        },
                        of_family(part, context)?,
                    ))
                })
                .collect::<Result<Vec<_>>>()?
                .into_iter(),
        ),
    };
    let mut multiple = period.state_length.clone();
    if let Some(output) = routine.output.as_ref().filter(|_| parts.len() > 1) {
        let mut read = period
            .parts()
            .iter()
            .zip(&output.reads)
            .filter(|(_, is_read)| **is_read);
        multiple = read.try_fold(BigUint::one(), |all, (part, _)| {
            Some(all.lcm(part.state_length.as_ref()?))
        });
    }
    if let Some(own) = generator.structure().own_lcg() {
        if own.window.is_some() {
            // Bits that never reach the caller are no part of the maximum.
            let visible = lcg::of(
                &Lcg {
                    window: None,
                    ..own.visible()
                },
                context,
            );
            (period.maximum, period.is_maximal, period.conditions) =
                (visible.maximum, visible.is_maximal, visible.conditions);
        }
        if let Some(visible) = routine
            .output
            .as_ref()
            .and_then(|output| output.visible.as_ref()?.to_biguint())
            .filter(|visible| *visible < own.m)
        {
            multiple = if visible.is_one() {
                Some(visible)
            } else {
                lcg::of(&own.modulo(&visible), context).state_length
            };
        }
    }
    let steps = BigUint::from(model.steps_per_call());
    let in_calls = |length: &mut Option<BigUint>| {
        *length = length.take().map(|length| &length / length.gcd(&steps))
    };
    if !steps.is_one() {
        [&mut period.state_length, &mut period.maximum, &mut multiple]
            .into_iter()
            .for_each(in_calls);
        (period.known, period.cycles, period.fixed_points) = (
            period
                .state_length
                .clone()
                .map_or_else(Bracket::unknown, Bracket::exact),
            period
                .cycles
                .as_deref()
                .map(|cycles| in_strides(cycles, &steps)),
            None,
        );
    }
    period.tail = period.tail.map(|tail| {
        tail.div_ceil(model.steps_per_call().into())
            .max(model.extra_tail)
    });
    Ok((period, multiple))
}

/// The cycles of `steps` steps at once. A cycle falls into as many as its length shares with `steps`.
fn in_strides(cycles: &[Cycles], steps: &BigUint) -> Vec<Cycles> {
    let mut counts = std::collections::BTreeMap::<BigUint, BigUint>::new();
    for Cycles { length, count } in cycles {
        let pieces = length.gcd(steps);
        *counts.entry(length / &pieces).or_default() += count * pieces;
    }
    Vec::from_iter(
        counts
            .into_iter()
            .map(|(length, count)| Cycles { length, count }),
    )
}

/// The state's period, a multiple of the output's, and a machine on the cycle.
fn of_walk(
    routine: &Routine,
    context: &Context,
    budget: &Budget,
    of_family: fn(&Family, &Context) -> Result<Period>,
) -> Result<(Period, Option<BigUint>, Option<Machine>)> {
    let mut calls = routine.calls();
    let lead = u64::from(calls.is_before_opening());
    let seed = calls.state();
    (0..lead).for_each(|_| calls.advance());
    let walk = find_cycle_in_place(
        &Machine::new(&routine.program.without_output(), &calls.machine.state()),
        Machine::call,
        STRIDE,
        budget,
    );
    let mut period = walked(walk);
    let start = walk.tail.filter(|_| routine.output.is_some()).map(|tail| {
        (0..tail).for_each(|_| calls.machine.call());
        calls.machine
    });
    period.tail = period.tail.map(|tail| tail + lead);
    let spelled = routine
        .spelled
        .iter()
        .filter_map(|part| part.family(&part.residues(&seed)));
    let ideal = spelled
        .map(|part| Ok((1, of_family(&part, &context.share(0.25))?)))
        .collect::<Result<Vec<_>>>()?;
    period.maximum = combination::of(ideal.into_iter()).maximum;
    // Code that is another generator can outlast the maximum, which then says nothing of it.
    let lengths = period.state_length.as_ref().zip(period.maximum.as_ref());
    period.is_maximal = lengths
        .filter(|(own, most)| own <= most)
        .map(|(own, most)| own == most);
    period.departs_at = routine.overflow().and_then(|overflow| overflow.call);
    let multiple = period.state_length.clone().filter(|_| start.is_some());
    Ok((period, multiple, start))
}

fn of_output(
    routine: &Routine,
    output: &Output,
    mut length: BigUint,
    (state, walked): (&Period, Option<Machine>),
    context: &Context,
    budget: &Budget,
) -> Result<BigUint, Obstacle> {
    if output.ends[0] == output.ends[1] {
        return Ok(BigUint::one());
    }
    // A machine `calls` calls after a fixed place on the cycle.
    let later = |calls: &BigUint| -> Result<Machine, Obstacle> {
        if let Some(mut machine) = walked.clone() {
            repeat(calls.to_u64().unwrap_or(u64::MAX), budget, || {
                machine.call();
                true
            })?;
            return Ok(machine);
        }
        let (model, tail) = routine
            .model
            .as_ref()
            .zip(state.tail)
            .ok_or(Obstacle::Arithmetic)?;
        let found = model.state_after(
            &routine.program,
            &model.start,
            &(calls + tail + 64u32),
            budget,
        );
        Ok(Machine::new(
            &routine.program,
            &found.ok().flatten().ok_or(Obstacle::Arithmetic)?,
        ))
    };
    // The parts' periods are far easier to factor than their multiple.
    let pieces = Vec::from_iter(
        state
            .parts()
            .iter()
            .filter_map(|part| part.state_length.clone()),
    );
    let (mut primes, first) = (std::collections::BTreeSet::new(), later(&BigUint::ZERO)?);
    for piece in if pieces.is_empty() {
        vec![length.clone()]
    } else {
        pieces
    } {
        let factors = context.factor(&piece);
        if !factors.is_complete() {
            return Err(Obstacle::Factoring(factors));
        }
        primes.extend(factors.primes.into_keys());
    }
    for prime in &primes {
        while length.is_multiple_of(prime) {
            let (mut behind, mut ahead) = (first.clone(), later(&(&length / prime))?);
            let agrees = || {
                behind.call();
                ahead.call();
                behind.agrees_at(&ahead, output.step)
            };
            if !repeat(length.to_u64().unwrap_or(u64::MAX), budget, agrees)? {
                break;
            }
            length /= prime;
        }
    }
    Ok(length)
}

/// Whether `holds` is true `count` times running.
fn repeat(count: u64, budget: &Budget, mut holds: impl FnMut() -> bool) -> Result<bool, Obstacle> {
    for steps in 1..=count {
        if !holds() {
            return Ok(false);
        } else if steps.is_multiple_of(STRIDE) {
            budget.announce(Activity::Walking { steps });
            budget.check().map_err(|_| Obstacle::Walking { steps })?;
        }
    }
    Ok(true)
}
