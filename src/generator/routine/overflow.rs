//! Where and why code leaves the recurrence that it spells.

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{One, Signed};

use super::calls::Calls;
use super::proof::{counterexample, follows, typed, usual_states};
use super::recurrence::Recurrence;
use crate::program::{Kind, Op, Program, Span, exact};

/// How far the code is followed beside what it spells.
const FOLLOWED: u64 = 1 << 16;

/// A call at which code leaves the recurrence that it spells.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Overflow {
    /// Counted from 1. `None` if the first calls from the seed do not meet such a state.
    pub(crate) call: Option<u64>,
    /// The index of the recurrence.
    pub(crate) part: usize,
    pub(crate) before: BigInt,
    pub(crate) coded: BigInt,
    pub(crate) ideal: BigInt,
    pub(crate) culprit: Option<Culprit>,
}

/// The step that takes code off its recurrence.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Culprit {
    /// The first step whose type cannot hold its result: its place, its type and that result.
    Narrow(Span, Kind, BigInt),
    /// A right shift that copies the sign bit of a word whose bits were still right.
    SignShift(Span),
    /// The condition of a branch whose other arm has the recurrence's value.
    Branch(Span),
}

/// `state`, with each negative word of a carry generator read as the unsigned word of the same bits.
fn as_unsigned(part: &Recurrence, state: &[BigInt]) -> Vec<BigInt> {
    let (mut state, bits) = (state.to_vec(), part.m.bits());
    if let (Some(_), &[word], 16 | 32 | 64) = (&part.base, &part.variables[..], bits)
        && state[word].is_negative()
    {
        state[word] += BigInt::one() << bits;
    }
    state
}

fn follows_in_bits(part: &Recurrence, before: &[BigInt], after: &[BigInt]) -> bool {
    follows(part, &as_unsigned(part, before), &as_unsigned(part, after))
}

impl Overflow {
    pub(super) fn first(
        program: &Program,
        spelled: &[Recurrence],
        mut calls: Calls,
    ) -> Option<Self> {
        let mut before = calls.state();
        for call in 1..=FOLLOWED {
            calls.advance();
            let after = calls.state();
            if let Some(part) = spelled
                .iter()
                .position(|part| !follows_in_bits(part, &before, &after))
            {
                return Some(Self::at(
                    program,
                    spelled,
                    part,
                    &before,
                    &after,
                    Some(call),
                ));
            }
            before = after;
        }
        let states = usual_states(program, spelled);
        spelled.iter().enumerate().find_map(|(index, part)| {
            let before = counterexample(program, part, &states, |before, after| {
                follows_in_bits(part, before, after)
            })?;
            let values = program.trace(&typed(program, &before));
            let after = Vec::from_iter(
                program
                    .variables
                    .iter()
                    .map(|variable| values[variable.next].whole().unwrap_or_default()),
            );
            Some(Self::at(program, spelled, index, &before, &after, None))
        })
    }

    fn at(
        program: &Program,
        spelled: &[Recurrence],
        index: usize,
        before: &[BigInt],
        after: &[BigInt],
        call: Option<u64>,
    ) -> Self {
        let (part, values) = (&spelled[index], program.trace(&typed(program, before)));
        let is_needed = program.needed_by(
            part.variables
                .iter()
                .map(|&variable| program.variables[variable].next),
        );
        let unsigned = as_unsigned(part, before);
        let ideal = part
            .step(&part.residues(&unsigned))
            .pop()
            .unwrap_or_default();
        let needed = || {
            program
                .steps
                .iter()
                .enumerate()
                .filter(|(index, _)| is_needed[*index])
        };
        let is_ideal = |step: usize| {
            values[step]
                .whole()
                .is_some_and(|value| (value - &ideal).is_multiple_of(&part.m))
        };
        let branch = needed().find_map(|(index, step)| match (&step.op, &step.inputs[..]) {
            (Op::Select, &[condition, yes, no])
                if !is_ideal(index) && (is_ideal(yes) || is_ideal(no)) =>
            {
                Some(Culprit::Branch(program.steps[condition].span))
            }
            _ => None,
        });
        let sign_shift = || {
            needed()
                .find(|(index, step)| {
                    unsigned != before && step.op == Op::ShiftRight && values[*index].real() < 0.0
                })
                .map(|(_, step)| Culprit::SignShift(step.span))
        };
        let narrow = || {
            needed().find_map(|(index, step)| {
                let result = match (&step.op, &step.inputs[..]) {
                    (Op::Convert(_), &[input]) => values[input].whole()?,
                    (Op::Add | Op::Subtract | Op::Multiply | Op::ShiftLeft, &[left, right]) => {
                        exact(&step.op, &values[left].whole()?, &values[right].whole()?)?
                    }
                    _ => return None,
                };
                // A wrap by a multiple of m does no harm.
                let lost = values[index].whole().map(|held| held - &result);
                lost.is_none_or(|lost| !lost.is_multiple_of(&part.m))
                    .then_some(Culprit::Narrow(step.span, step.kind, result))
            })
        };
        let culprit = branch.or_else(sign_shift).or_else(narrow);
        let shown = |state: &[BigInt]| {
            if part.has_own_carry() {
                part.residues(state)[0].clone()
            } else {
                state[part.newest()].clone()
            }
        };
        Self {
            call,
            part: index,
            before: shown(before),
            coded: shown(after),
            ideal,
            culprit,
        }
    }
}
