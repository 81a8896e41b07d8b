//! The period of a matrix generator. Every coordinate obeys the recurrence of its characteristic
//! polynomial f, and the state repeats when all of them do.

use num_bigint::BigUint;
use num_integer::Integer;
use num_traits::{One, ToPrimitive, Zero};

use super::{Condition, Period, Working, mrg};
use crate::arith::order::{Bracket, factor_over, order_dividing};
use crate::arith::polynomial::LocalPeriod;
use crate::arith::prime::Primality;
use crate::arith::units::FACTORING_SHARE;
use crate::arith::word_ring::{Field, WordRing};
use crate::budget::{Budget, OutOfTime};
use crate::generator::{Matrix, Mrg};
use crate::theory::{Certainty, Context, Obstacle};

/// A p^k − 1 of more bits is factored at once or hardly ever, so it gets a small share of the time.
const HOPELESS_BITS: u64 = 600;
const HOPELESS_SHARE: f64 = 0.02;

pub(super) fn of(matrix: &Matrix, context: &Context) -> Period {
    let mut period = of_state(matrix, context).unwrap_or_else(|OutOfTime| Period {
        tail: None,
        working: Working::Recurrence(Vec::new()),
        obstacle: Some(Obstacle::Arithmetic),
        ..Period::new(Bracket::unknown(), None, || Certainty::Proved)
    });
    period.width = matrix.order();
    if matrix.is_mixmax() {
        // Its determinant is 1, and no such matrix of 3 or more rows has a larger order.
        let maximum = (matrix.m.pow(matrix.order() as u32) - 1u32) / (&matrix.m - 1u32);
        period.is_maximal = period.known.reaches(&maximum);
        period.maximum = Some(maximum);
    }
    if let Some((steps, tail)) = period.state_length.as_ref().zip(period.tail) {
        period.length = of_output(matrix, steps, tail, &context.budget).ok();
    } else {
        period.length = None;
    }
    if period.length.is_none() {
        period.obstacle.get_or_insert(Obstacle::Arithmetic);
    }
    period
}

fn of_state(matrix: &Matrix, context: &Context) -> Result<Period, OutOfTime> {
    let budget = &context.budget;
    let recurrence = matrix.recurrence(budget)?;
    let is_live = matrix.seed.iter().any(|x| !x.is_zero());
    let field = field(&recurrence, context)?;
    let mut period = match &field {
        Some(field) if is_live => in_field(field, &recurrence, context),
        _ => {
            let states = matrix.states().take(matrix.order());
            let states: Vec<_> = states
                .map(|x| budget.check().map(|()| x))
                .collect::<Result<_, _>>()?;
            let ring = recurrence.ring();
            let sequence = |i: usize| {
                let terms: Vec<_> = states.iter().map(|state| state[i].clone()).collect();
                budget.check().map(|()| ring.sequence(&terms))
            };
            let sequences: Vec<_> = (0..matrix.order())
                .map(sequence)
                .collect::<Result<_, _>>()?;
            mrg::of_sequences(&recurrence, &sequences, context)
        }
    };
    if matrix.is_mixmax() {
        period.conditions[0] = Condition::IrreduciblePolynomial {
            prime: matrix.m.clone(),
            holds: field.is_some(),
        };
    }
    Ok(period)
}

/// The field of f, if m is a prime that fits a word, and f is irreducible and not x itself.
fn field(recurrence: &Mrg, context: &Context) -> Result<Option<Field>, OutOfTime> {
    let Mrg { taps, m, .. } = recurrence;
    match WordRing::new(taps, m) {
        Some(ring)
            if taps.last().is_some_and(|(_, a)| !a.is_zero())
                && context.factorer.primality(m, &context.budget)? != Primality::Composite =>
        {
            ring.into_field(&context.budget)
        }
        _ => Ok(None),
    }
}

/// In a field, every state but 0 has the order of x as its period.
fn in_field(field: &Field, recurrence: &Mrg, context: &Context) -> Period {
    let (p, k, budget) = (&recurrence.m, recurrence.order(), &context.budget);
    let maximum = p.pow(k as u32) - 1u32;
    let share = if maximum.bits() > HOPELESS_BITS {
        HOPELESS_SHARE
    } else {
        FACTORING_SHARE
    };
    let factors = context
        .factorer
        .factor_power_minus_one(p, k, &budget.share(share));
    let multiple = factor_over(&maximum, factors.primes.into_keys().collect());
    let order = order_dividing(field, &field.x(), &multiple, budget).ok();
    let (mut bracket, mut needed) = (Bracket::unknown(), Vec::new());
    match order {
        Some(order) => {
            bracket = order.bracket;
            let tests = order.tests.into_iter();
            needed.extend(tests.map(|test| (test.prime, test.needed)));
        }
        None => bracket.multiple = Some(maximum.clone()),
    }
    let is_primitive = bracket.reaches(&maximum);
    let period = Period::new(bracket.clone(), Some(maximum), || {
        let needed = needed.iter().filter(|(_, times)| *times > 0);
        Certainty::proved_if(context.proves(needed.map(|(prime, _)| prime)))
    });
    Period {
        obstacle: period
            .length
            .is_none()
            .then(|| Obstacle::among([&multiple])),
        conditions: vec![
            Condition::PrimitivePolynomial {
                prime: p.clone(),
                holds: is_primitive,
            },
            Condition::LiveSeed {
                prime: p.clone(),
                holds: true,
            },
        ],
        working: Working::Recurrence(vec![LocalPeriod {
            prime: p.clone(),
            exponent: 1,
            is_primitive,
            degrees: vec![k],
            multiple: Some(multiple),
            needed,
            bracket,
        }]),
        ..period
    }
}

/// The period in values, where the state's is `steps`. It is `steps` times a divisor of k.
fn of_output(
    matrix: &Matrix,
    steps: &BigUint,
    tail: u64,
    budget: &Budget,
) -> Result<BigUint, OutOfTime> {
    let k = matrix.order();
    let moved = |from: &Matrix, steps: &BigUint| {
        let state = matrix.after(&matrix.power(steps, budget)?, &from.seed, budget)?;
        Ok::<_, OutOfTime>(matrix.starting_at(state))
    };
    let settled = moved(matrix, &tail.into())?;
    // The differences obey f, so k states of them settle it.
    let repeats_after = |values: &BigUint| {
        let (whole, rest) = values.div_rem(&k.into());
        let later = moved(&settled, &whole)?;
        let later = later
            .states()
            .flatten()
            .skip(rest.to_usize().unwrap_or_default());
        for (first, second) in settled.states().take(k).flatten().zip(later) {
            budget.check()?;
            if first != second {
                return Ok(false);
            }
        }
        Ok::<_, OutOfTime>(true)
    };
    let mut times = k;
    for divisor in (2..=k).filter(|&d| (2..d).all(|smaller| d % smaller != 0)) {
        // A prime of `steps` cannot go: the states would then repeat sooner too.
        let is_free = steps.gcd(&divisor.into()).is_one();
        while is_free
            && times.is_multiple_of(divisor)
            && repeats_after(&(steps * (times / divisor)))?
        {
            times /= divisor;
        }
    }
    Ok(steps * times)
}
