//! The period of an LCG whose arithmetic overflows. Unless its run follows another LCG, it is walked.

use num_bigint::BigUint;
use num_integer::Integer;
use num_traits::{One, Signed, ToPrimitive};

use super::{Period, Working, cycles, lcg, walked};
use crate::arith::cycle::find_cycle;
use crate::arith::divisors::coprime_part;
use crate::arith::order::Bracket;
use crate::budget::OutOfTime;
use crate::generator::{Coded, Lcg, Window};
use crate::theory::{Context, Obstacle};

/// Steps between two looks at the clock.
const STRIDE: u64 = 1 << 18;

pub(super) fn of(coded: &Coded, context: &Context) -> Period {
    let ideal = lcg::of(&coded.ideal, &context.share(0.25));
    let departure = coded.departure(u64::MAX, &context.budget.share(0.5));
    let mut period = match (coded.wrapping_alone(), &departure) {
        (_, Ok(None)) => return cycles::in_full(&coded.ideal, context),
        (Some(word), _) => of_wrapping(coded, word, context),
        (None, _) => match (
            coded.after_seed().filter(|_| coded.is_seed_outside()),
            coded.without_signs(),
        ) {
            (Some(rest), _) => of_other(&rest, 1, context),
            (None, Some(sizes)) => of_sizes(coded, &sizes, context),
            (None, None) => of_walk(coded, context),
        },
    };
    // Code that is another generator can outlast the LCG's maximum, which then says nothing of it.
    let lengths = period.state_length.as_ref().zip(ideal.maximum.as_ref());
    period.is_maximal = lengths
        .filter(|(own, most)| own <= most)
        .map(|(own, most)| own == most);
    let unsettled = departure.is_err().then_some(Obstacle::Arithmetic);
    period.obstacle = period
        .obstacle
        .or(unsettled)
        .or(ideal.obstacle.filter(|_| ideal.maximum.is_none()));
    let departure = departure.ok().flatten();
    Period {
        maximum: ideal.maximum,
        departs_at: departure.as_ref().map(|first| first.step),
        departure,
        ..period
    }
}

/// The run is that of `other`, after `lead` states that are none of its own.
fn of_other(other: &Lcg, lead: u64, context: &Context) -> Period {
    let period = lcg::of(other, context);
    Period {
        tail: period.tail.map(|tail| tail + lead),
        conditions: Vec::new(),
        potency: None,
        ..period
    }
}

/// `sizes` is the code without its signs.
fn of_sizes(coded: &Coded, sizes: &Coded, context: &Context) -> Period {
    let lcg = &sizes.ideal;
    let period = match *sizes.seed.magnitude() < lcg.m {
        true => of_other(lcg, 0, context),
        false => of_other(&lcg.clone().with_seed(lcg.step(&lcg.seed)), 1, context),
    };
    // 0 has no sign to alternate.
    let ends_at_zero = || lcg.seed.is_multiple_of(&coprime_part(&lcg.m, &lcg.a));
    if !coded.a.is_negative() || ends_at_zero() {
        return period;
    }
    let known = period.known.lcm(&Bracket::exact(2u32.into()));
    let state_length = known.value().cloned();
    Period {
        // A window shows bits of the size alone.
        length: lcg
            .window
            .map_or(state_length.clone(), |_| period.length.clone()),
        state_length,
        known,
        working: Working::Alternating(Box::new(period.clone())),
        ..period
    }
}

fn of_wrapping(coded: &Coded, word: Lcg, context: &Context) -> Period {
    let top = u64::from(coded.arithmetic.bits() - 1);
    // Above the word stand zeros, or copies of its sign.
    let window = coded.ideal.window.map(|Window { low, high }| Window {
        low: low.min(top),
        high: high.min(top),
    });
    let mut period = of_other(&Lcg { window, ..word }, 0, context);
    let shows_nothing =
        coded.arithmetic.is_unsigned() && coded.ideal.window.is_some_and(|window| window.low > top);
    if shows_nothing {
        period.length = Some(BigUint::one());
    }
    period
}

fn of_walk(coded: &Coded, context: &Context) -> Period {
    let (machine, seed) = coded.machine();
    let walk = find_cycle(&seed, |&state| machine.step(state), STRIDE, &context.budget);
    let mut period = walked(walk);
    if let (Some(_), Some(length)) = (coded.ideal.window, walk.length) {
        let (tail, steps) = (walk.tail, walk.steps);
        let output = tail.and_then(|tail| output_period(coded, tail, length, context).ok());
        period.length = output.map(BigUint::from);
        period.obstacle = output.is_none().then_some(Obstacle::Walking { steps });
    }
    period
}

/// Divides out each prime of the state's period by which a shift leaves the output as it is.
fn output_period(
    coded: &Coded,
    tail: u64,
    mut length: u64,
    context: &Context,
) -> Result<u64, OutOfTime> {
    let (machine, seed) = coded.machine();
    let watched = |step: u64| match step % STRIDE {
        0 => context.budget.check(),
        _ => Ok(()),
    };
    let after = |state, steps| {
        (0..steps).try_fold(state, |state, step| {
            watched(step).map(|()| machine.step(state))
        })
    };
    let start = after(seed, tail)?;
    let factors = context.factor(&length.into());
    for prime in factors.primes.keys().filter_map(ToPrimitive::to_u64) {
        'shorter: while length.is_multiple_of(prime) {
            let (mut behind, mut ahead) = (start, after(start, length / prime)?);
            for step in 0..length {
                watched(step)?;
                if coded.output(behind) != coded.output(ahead) {
                    break 'shorter;
                }
                (behind, ahead) = (machine.step(behind), machine.step(ahead));
            }
            length /= prime;
        }
    }
    if factors.is_complete() {
        Ok(length)
    } else {
        Err(OutOfTime)
    }
}
