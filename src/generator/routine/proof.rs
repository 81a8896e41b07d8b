//! Whether a program really is a recurrence that it spells: by proof, or else by running the two side by side.

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{One, ToPrimitive};

use super::recurrence::Recurrence;
use crate::arith::modular::{inverse, residue};
use crate::arith::scramble::scramble;
use crate::program::affine::{Rigour, Survey};
use crate::program::{Interval, Linear, Machine, Number, Program};

/// How many random states are tried where there is no proof. A smaller modulus has all its states tried.
pub(super) const SAMPLES: u64 = 1 << 11;

pub(super) fn typed(program: &Program, state: &[BigInt]) -> Vec<Number> {
    program
        .variables
        .iter()
        .zip(state)
        .map(|(variable, value)| variable.kind.fit(value.clone()))
        .collect()
}

pub(super) fn wholes(state: &[Number]) -> Vec<BigInt> {
    state
        .iter()
        .map(|value| value.whole().unwrap_or_default())
        .collect()
}

pub(super) fn follows(part: &Recurrence, before: &[BigInt], after: &[BigInt]) -> bool {
    part.step(&part.residues(before)) == part.residues(after)
}

/// The ranges that the variables of `part` may keep to, the narrowest first.
pub(super) fn windows(program: &Program, part: &Recurrence) -> Vec<Vec<Interval>> {
    let (m, mut all) = (&part.m, vec![part.usual_ranges()]);
    if part.variables.len() == 1 {
        let top: BigInt = m - 1;
        let mut states = vec![Interval::new(0, top.clone()); program.variables.len()];
        let half: BigInt = m / 2;
        let mut ends = vec![
            Interval::new(1, m.clone()),
            Interval::new(-&half, &top - &half),
            Interval::new(-&top, 0),
        ];
        for _ in 0..3 {
            let reached = Survey::new(program, &states, Rigour::AsRun)
                .next(part.newest())
                .map(|next| next.range.clone());
            ends.extend(reached.clone().filter(|range| range.count() <= 2 * m + 1));
            states[part.newest()] = reached.unwrap_or(Interval::new(0, 0));
        }
        all.extend(ends.into_iter().map(|range| vec![range]));
        if part.c.is_multiple_of(m) && part.a().gcd(m).is_one() && top.bits() > 1 {
            all.insert(0, vec![Interval::new(1, top)]);
        }
    }
    all.retain(|ranges| {
        part.variables.iter().zip(ranges).all(|(&variable, range)| {
            program.variables[variable]
                .kind
                .limits()
                .is_none_or(|[low, high]| Interval::new(low, high).contains(range))
        })
    });
    all
}

/// Whether every state in `states` is sure to follow `part`, and to stay in `states`.
pub(super) fn proves(program: &Program, part: &Recurrence, states: &[Interval]) -> bool {
    let survey = Survey::new(program, states, Rigour::AsRun);
    let Some(next) = part
        .variables
        .iter()
        .map(|&variable| survey.next(variable))
        .collect::<Option<Vec<_>>>()
    else {
        return false;
    };
    let terms = part.variables.iter().zip(&part.coefficients);
    let wanted = terms.fold(
        Linear::of_constant(part.c.clone()),
        |sum, (&variable, a)| sum.plus(a, &Linear::of_symbol(variable)),
    );
    let is_congruent = match &part.base {
        Some(b) if part.has_own_carry() => {
            next[0].sum.plus(b, &next[1].sum)
                == wanted.plus(&BigInt::one(), &Linear::of_symbol(part.variables[1]))
        }
        _ => {
            let are_shifted = part
                .variables
                .windows(2)
                .zip(&next)
                .all(|(pair, next)| next.sum == Linear::of_symbol(pair[1]));
            are_shifted
                && next[next.len() - 1]
                    .sum
                    .minus(&wanted)
                    .content()
                    .is_multiple_of(&part.m)
        }
    };
    // A unit times a state that is not 0 modulo m is neither 0 nor m.
    let avoids_zero =
        part.variables.len() == 1 && states[part.newest()] == Interval::new(1, &part.m - 1);
    let room = |variable: usize| {
        if avoids_zero {
            Interval::new(0, part.m.clone())
        } else {
            states[variable].clone()
        }
    };
    is_congruent
        && part
            .variables
            .iter()
            .zip(&next)
            .all(|(&variable, next)| room(variable).contains(&next.range))
}

/// The states at which code most often goes wrong: beside the ends, the powers of two and the code's
/// own constants, and those that lead there. Random states follow.
fn probes(program: &Program, part: &Recurrence, range: &Interval) -> Vec<BigInt> {
    if let Some(count) = range.count().to_u64().filter(|&count| count <= SAMPLES) {
        return (0..count).map(|offset| &range.low + offset).collect();
    }
    let constants = program
        .steps
        .iter()
        .filter_map(|step| step.constant()?.whole())
        .take(64);
    let powers = (0..range.bits().min(130)).map(|exponent| BigInt::one() << exponent);
    let marks = [range.low.clone(), range.high.clone()]
        .into_iter()
        .chain(constants)
        .chain(powers);
    let mut states =
        Vec::from_iter(marks.flat_map(|mark| (-2i32..=2).map(move |offset| &mark + offset)));
    if let Some(back) =
        inverse(&residue(part.a(), part.m.magnitude()), part.m.magnitude()).map(BigInt::from)
    {
        let earlier =
            Vec::from_iter(states.iter().map(|state| {
                ((state - &part.c) * &back - &range.low).mod_floor(&part.m) + &range.low
            }));
        states.extend(earlier);
    }
    let count = range.count();
    states.extend((0..SAMPLES).map(|index| {
        ((BigInt::from(
            u128::from(scramble(2 * index)) << 64 | u128::from(scramble(2 * index + 1)),
        ) * &count)
            >> 128u32)
            + &range.low
    }));
    states.retain(|state| range.holds(state));
    states
}

/// A state in `states` whose next state fails `is_right`. Only the variables of `part` are varied.
pub(super) fn counterexample(
    program: &Program,
    part: &Recurrence,
    states: &[Interval],
    is_right: impl Fn(&[BigInt], &[BigInt]) -> bool,
) -> Option<Vec<BigInt>> {
    let mut state = Vec::from_iter(states.iter().map(|range| range.high.clone()));
    let mut machine = Machine::new(&program.without_output(), &typed(program, &state));
    let columns = Vec::from_iter(
        part.variables
            .iter()
            .map(|&variable| probes(program, part, &states[variable])),
    );
    for row in 0..columns.iter().map(Vec::len).max()? {
        for (turn, (&variable, column)) in part.variables.iter().zip(&columns).enumerate() {
            state[variable] =
                column[(row + turn * scramble(row as u64) as u16 as usize) % column.len()].clone();
        }
        machine.set_state(&typed(program, &state));
        machine.call();
        let next = wholes(&machine.state());
        if !is_right(&state, &next) {
            return Some(state);
        }
    }
    None
}

/// Intervals that hold the states of a program that is no linear generator.
pub(super) fn reachable(program: &Program, spelled: &[Recurrence]) -> Vec<Interval> {
    let mut states = usual_states(program, spelled);
    for _ in 0..3 {
        let survey = Survey::new(program, &states, Rigour::AsRun);
        states = Vec::from_iter(states.iter().enumerate().map(|(variable, was)| {
            survey.next(variable).map_or(was.clone(), |next| {
                Interval::around(&[
                    was.low.clone(),
                    next.range.low.clone(),
                    next.range.high.clone(),
                ])
            })
        }));
    }
    states
}

pub(super) fn usual_states(program: &Program, parts: &[Recurrence]) -> Vec<Interval> {
    let mut states = vec![Interval::new(0, 0); program.variables.len()];
    for part in parts {
        for (&variable, range) in part.variables.iter().zip(part.usual_ranges()) {
            states[variable] = program.variables[variable]
                .kind
                .limits()
                .map_or(range.clone(), |[low, high]| {
                    range.meet(&Interval::new(low, high))
                });
        }
    }
    states
}
