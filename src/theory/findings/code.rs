//! The findings that only code can have: about its constants, its types, and the value that it returns.

use std::time::Duration;

use num_bigint::{BigInt, BigUint};
use num_integer::Integer;
use num_traits::Signed;

use super::Severity;
use crate::arith::modular::{inverse, residue};
use crate::generator::{Access, Generator, OtherReading, Overflow, Routine};
use crate::program::{Number, Op, Slip, Span};
use crate::theory::Context;
use crate::theory::faults::{self, Fault, LowBit};
use crate::theory::period::{self, Period};

/// How many calls are searched for a negative value, and for one in which two readings differ.
const SEARCHED_CALLS: u64 = 512;
/// How long the period of another reading is sought. It is only an illustration.
const TIME: Duration = Duration::from_millis(40);

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum CodeFact {
    Slip(Slip),
    Overflow(Overflow),
    ConstantOutput(Number),
    /// This integer division is nearly always 0.
    DroppedFraction(Span),
    /// This division of floats stays so many bits short of 1.
    ShortRange(Span, u8),
    LowBit(LowBit),
    /// The returned values repeat much sooner than the state.
    ShortOutput,
    /// The first call that gives a negative value, that value, and the operation that lets the sign through.
    Negative {
        call: u64,
        value: Number,
        span: Span,
    },
    OtherReading(Box<Elsewhere>),
    /// A line's result is not fed back. The map's inverse, as a and c, or else how many inputs share an output.
    NoFeedback(Result<[BigUint; 2], BigUint>),
}

/// What a text is in another setting.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Elsewhere {
    /// The index among the code's other readings.
    pub(crate) index: usize,
    pub(crate) generator: Option<Generator>,
    /// The period there, if that is quickly found and is much shorter than here.
    pub(crate) period: Option<BigUint>,
    /// The first call that differs, with its value there and here.
    pub(crate) difference: Option<(u64, Number, Number)>,
}

pub(super) fn facts(
    generator: &Generator,
    period: &Period,
    context: &Context,
) -> Vec<(Severity, CodeFact)> {
    let Some(reading) = generator.reading() else {
        return Vec::new();
    };
    let elsewhere = |(index, other)| {
        (
            Severity::Warning,
            CodeFact::OtherReading(elsewhere(generator, period, index, other, context).into()),
        )
    };
    let mut facts = Vec::from_iter(reading.others.iter().enumerate().map(elsewhere));
    let mut slips = reading.slips.clone();
    slips.sort_by_key(|slip| slip.span);
    slips.dedup_by_key(|slip| reading.quote(slip.span));
    facts.extend(
        slips
            .into_iter()
            .take(3)
            .map(|slip| (Severity::Failure, CodeFact::Slip(slip))),
    );
    if let (Access::Bare { unfed: Some(_) }, Some(lcg)) =
        (&reading.access, generator.structure().own_lcg())
    {
        let back = inverse(&lcg.a, &lcg.m)
            .map(|a| [a.clone(), residue(&-BigInt::from(a * &lcg.c), &lcg.m)]);
        facts.push((
            Severity::Note,
            CodeFact::NoFeedback(back.ok_or_else(|| lcg.a.gcd(&lcg.m))),
        ));
    }
    let Some(routine) = generator.routine() else {
        return facts;
    };
    let fails = period.is_under_half() == Some(true);
    let overflow = routine
        .overflow()
        .filter(|overflow| reading.slips.is_empty() || overflow.culprit.is_some());
    facts.extend(overflow.map(|overflow| {
        (
            if fails {
                Severity::Failure
            } else {
                Severity::Warning
            },
            CodeFact::Overflow(overflow),
        )
    }));
    let is_hidden = fails
        && period
            .state_length
            .as_ref()
            .zip(period.maximum.as_ref())
            .is_some_and(|(length, most)| 2u32 * length >= *most);
    let of_output = match faults::of_output(routine, period) {
        Some(Fault::LowBit(bit)) => Some(CodeFact::LowBit(bit)),
        Some(Fault::DroppedFraction(span)) => Some(CodeFact::DroppedFraction(span)),
        Some(_) => value_at(routine, 1).map(CodeFact::ConstantOutput),
        None => is_hidden.then_some(CodeFact::ShortOutput),
    };
    facts.extend(of_output.map(|fact| (Severity::Failure, fact)));
    facts.extend(negative(routine, reading.is_bare()).map(|fact| (Severity::Warning, fact)));
    let short = routine
        .output
        .as_ref()
        .and_then(|output| output.short_range);
    facts.extend(short.map(|(span, bits)| (Severity::Warning, CodeFact::ShortRange(span, bits))));
    facts
}

/// What a call gives: its output, or else its state.
fn shown(routine: &Routine, calls: &crate::generator::Calls) -> Number {
    calls
        .output()
        .unwrap_or_else(|| calls.machine.state().swap_remove(routine.newest()))
}

fn value_at(routine: &Routine, call: u64) -> Option<Number> {
    let mut calls = routine.calls();
    (0..call + 16).for_each(|_| calls.advance());
    calls.output()
}

fn elsewhere(
    generator: &Generator,
    own: &Period,
    index: usize,
    other: &OtherReading,
    context: &Context,
) -> Elsewhere {
    let Ok(routine) = &other.outcome else {
        return Elsewhere {
            index,
            generator: None,
            period: None,
            difference: None,
        };
    };
    let there = generator.reread(routine);
    let is_shorter = |length: &BigUint| own.length.as_ref().is_none_or(|own| 2u32 * length <= *own);
    let period = period::of(&there, &context.with_budget(context.budget.within(TIME)))
        .ok()
        .and_then(|period| period.length)
        .filter(is_shorter);
    let (mut calls, mut usual) = (routine.calls(), other.usual.calls());
    let difference = (1..=SEARCHED_CALLS).find_map(|call| {
        calls.advance();
        usual.advance();
        let (there, here) = (shown(routine, &calls), shown(&other.usual, &usual));
        (!there.is_same(&here)).then_some((call, there, here))
    });
    Elsewhere {
        index,
        generator: routine.model.is_some().then_some(there),
        period,
        difference,
    }
}

/// A remainder or a scaled value that is negative because the state is signed.
fn negative(routine: &Routine, is_bare: bool) -> Option<CodeFact> {
    let program = &routine.program;
    let root = program
        .output
        .or(is_bare.then(|| program.variables[routine.newest()].next))?;
    if routine
        .output
        .as_ref()
        .is_some_and(|output| output.ends[0] >= 0.0)
    {
        return None;
    }
    let mut calls = routine.calls();
    (1..=SEARCHED_CALLS).find_map(|call| {
        let before = calls.machine.state();
        calls.advance();
        let value = Some(shown(routine, &calls)).filter(|value| value.real() < 0.0)?;
        let values = program.trace(&before);
        // The way down from the output, through negative values, to where the sign comes in.
        let (mut index, mut culprit, mut has_remainder) = (root, None, false);
        loop {
            let step = &program.steps[index];
            let scales = step.op == Op::Remainder
                || matches!(step.op, Op::Divide | Op::Multiply) && step.kind.is_float();
            culprit = culprit.or(scales.then_some(step.span));
            has_remainder |= step.op == Op::Remainder;
            let lower = step.inputs.iter().copied().find(|&input| {
                values[input].real() < 0.0 && program.steps[input].constant().is_none()
            });
            index = match (&step.op, lower) {
                _ if program.is_state(index)
                    && (culprit.is_some()
                        || step.op != Op::Convert(crate::program::Excess::Wraps)) =>
                {
                    break;
                }
                (_, Some(lower)) => lower,
                // An unsigned value is made signed before it is scaled, to centre the noise on 0.
                (Op::Convert(_), None)
                    if !has_remainder
                        && routine.as_written().variables[routine.newest()]
                            .kind
                            .is_unsigned() =>
                {
                    return None;
                }
                (Op::Convert(_), None) => break,
                // A subtraction, or a negative constant, is written on purpose.
                _ => return None,
            };
        }
        let is_on_purpose = program.steps[root].op == Op::Subtract
            && value.whole().is_none_or(|whole| whole.abs().bits() > 0)
            && culprit.is_none();
        culprit
            .filter(|_| !is_on_purpose)
            .map(|span| CodeFact::Negative { call, value, span })
    })
}
