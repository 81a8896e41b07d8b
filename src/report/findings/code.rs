//! The sentences about a user's own code.

use num_bigint::BigInt;
use num_traits::Signed;

use super::Worded;
use crate::generator::{Access, Culprit, Generator, Overflow, Reading};
use crate::notation::{abridged, counted, joined, quoted};
use crate::program::{Kind, Number, Slip, SlipCause, Span};
use crate::report::numbers::{brief, roughly};
use crate::theory::faults::{LowBit, WATCHED};
use crate::theory::findings::{CodeFact, Elsewhere};
use crate::theory::period::Period;

fn piece(reading: &Reading, span: Span) -> String {
    quoted(
        reading
            .expression(span)
            .unwrap_or_else(|| reading.quote(span)),
    )
}

fn number(value: &Number) -> String {
    abridged(value, 40)
}

/// A fix that gives each changed line anew.
pub(super) fn replacement(reading: &Reading, lines: &[(usize, String)]) -> String {
    let is_one_line = !reading.text.trim().contains('\n');
    let change = |(number, line): &(usize, String)| match &line[..] {
        _ if is_one_line => format!("write `{line}`"),
        "" | ";" => format!("delete line {number}"),
        _ => format!("replace line {number} by `{line}`"),
    };
    joined(lines.iter().map(change), ", ")
}

pub(super) fn word(generator: &Generator, fact: &CodeFact, period: Option<&Period>) -> Worded {
    let Some(reading) = generator.reading() else {
        return Worded::default();
    };
    let output = reading
        .output
        .as_ref()
        .map_or("The returned value".to_owned(), quoted);
    match fact {
        CodeFact::Slip(slip) => unintended(reading, slip),
        CodeFact::Overflow(found) => overflow(generator, reading, found),
        CodeFact::ConstantOutput(value) => {
            let worded = Worded::new(format!(
                "The returned value never changes: it is always {}.",
                number(value)
            ));
            match reading
                .output
                .as_ref()
                .filter(|written| written.contains('/') && value.is_zero())
            {
                Some(_) => worded
                    .because(format!(
                        "{output} divides one integer by a larger one, and drops the fraction."
                    ))
                    .fixed_by("convert the state to a float before dividing it."),
                None => worded,
            }
        }
        CodeFact::DroppedFraction(span) => Worded::new("The returned value almost never changes.")
            .because(format!("{} drops the fraction, so it is 0 unless the dividend is at the very end of its range.", piece(reading, *span)))
            .fixed_by("divide in floating point, and keep the fraction."),
        CodeFact::ShortRange(span, 1) => Worded::new(format!("{} only reaches 0.5.", piece(reading, *span)))
            .because("The divisor is twice the largest dividend.")
            .fixed_by("if it should reach 1, halve the divisor."),
        CodeFact::ShortRange(span, bits) => Worded::new(format!("{} only reaches 2^-{bits}.", piece(reading, *span)))
            .because(format!("The divisor has {bits} bits more than the dividend."))
            .fixed_by("if it should reach 1, divide by the dividend's own range."),
        CodeFact::LowBit(bit) => low_bit(reading, bit, period),
        CodeFact::ShortOutput => {
            let lengths =
                period.and_then(|period| period.length.as_ref().zip(period.state_length.as_ref()));
            let evidence = lengths.map(|(own, state)| {
                format!(
                    "Their period is {}, though the state's is {}.",
                    roughly(own),
                    roughly(state)
                )
            });
            Worded::new("The returned values use only a part of the state.")
                .because(evidence.unwrap_or_default())
                .fixed_by("scale the state or take its high bits, never a remainder.")
        }
        CodeFact::Negative { call, value, span } => Worded::new("The value can be negative.")
            .because(format!(
                "{} keeps the sign of a signed value: call {call} gives {}.",
                piece(reading, *span),
                number(value)
            ))
            .fixed_by("unless that is meant, make the value unsigned first."),
        CodeFact::OtherReading(elsewhere) => other_reading(reading, elsewhere),
        CodeFact::NoFeedback(inverse) => {
            let (
                Access::Bare {
                    unfed: Some([target, state]),
                },
                Some(lcg),
            ) = (&reading.access, generator.structure().own_lcg())
            else {
                return Worded::default();
            };
            let map = match inverse {
                Ok([a, c]) => format!(
                    "it is one-to-one, and its inverse is {state} = ({a} * {target}{}) mod {}",
                    if c.bits() == 0 {
                        String::new()
                    } else {
                        format!(" + {c}")
                    },
                    brief(&lcg.m)
                ),
                Err(shared) => format!(
                    "it is not one-to-one: {} values of {state} give each {target}",
                    brief(shared)
                ),
            };
            Worded::new(format!("{} is not fed back into {}, so the line is a map, and the rest of this report is about repeating it.", quoted(target), quoted(state)))
                .because(format!("As a map {map}. Successive values of {state} give a ramp, in steps of {}.", brief(&lcg.a)))
        }
    }
}

fn low_bit(reading: &Reading, bit: &LowBit, period: Option<&Period>) -> Worded {
    let has_two_values = period.is_some_and(|period| period.length == Some(2u32.into()));
    let claim = match (bit.period, bit.is_whole) {
        (2, _) if has_two_values => "Two returned values take turns for ever.".to_owned(),
        (1, true) => "The returned value's lowest bit never changes.".to_owned(),
        (2, true) => "The returned values alternate between odd and even.".to_owned(),
        (calls, true) => format!("The returned value's lowest bit repeats every {calls} calls."),
        (calls, false) => format!(
            "The returned value is scaled from an integer whose lowest bit {}.",
            if calls == 1 {
                "never changes".to_owned()
            } else {
                format!("repeats every {calls} calls")
            }
        ),
    };
    let program = &reading.as_read.program;
    let cut = match program.cuts()[..] {
        [cut] => reading.expression(program.steps[cut].span),
        _ => None,
    };
    let evidence = match bit.is_proved {
        true => format!(
            "{} keeps the state's low bits, which have short periods.",
            cut.map_or("The code".to_owned(), quoted)
        ),
        false => format!("That held for {WATCHED} calls in a row, which is no proof for the rest."),
    };
    Worded::new(claim)
        .because(evidence)
        .fixed_by("to draw from a small range, scale the state or take its high bits.")
}

fn unintended(
    reading: &Reading,
    Slip {
        actual,
        meant,
        cause,
        span,
        ..
    }: &Slip,
) -> Worded {
    // A negative constant may have been widened to an unsigned type since.
    let negative = match (cause, actual.whole()) {
        (SlipCause::Overflow(kind), Some(value))
            if !kind.holds(&value) && !reading.quote(*span).contains(['u', 'U']) =>
        {
            Some(value - (BigInt::from(1) << 64u8))
                .filter(|value| kind.holds(value))
                .map(Number::Int)
        }
        _ => None,
    };
    let actual = negative.as_ref().unwrap_or(actual);
    let (written, actual, meant) = (piece(reading, *span), number(actual), brief(meant));
    let is_modulus_alone = *cause == SlipCause::Caret
        && reading
            .quote(*span)
            .split('^')
            .next()
            .is_some_and(|base| base.trim() == actual);
    let claim = match is_modulus_alone {
        true => format!("{written} is not {meant}: the remainder is taken by {actual} alone."),
        false => format!("{written} is {actual}, not {meant}."),
    };
    Worded::new(claim).fixed_by(format!("write {meant}, in a type that holds it.")).because(match cause {
        SlipCause::Caret => "In this language ^ is an xor, and no power.".to_owned(),
        SlipCause::Overflow(kind) => format!("The constant is worked out in {kind}."),
        SlipCause::SignBit => "The literal fills the sign bit of its type, and keeps that sign when it is widened.".to_owned(),
        SlipCause::Rounded => "The literal is a float, which has too few digits for it.".to_owned(),
    })
}

fn overflow(generator: &Generator, reading: &Reading, found: &Overflow) -> Worded {
    let claim = match &found.culprit {
        Some(Culprit::Narrow(span, kind, result)) => {
            let (written, bits) = (piece(reading, *span), result.bits());
            match kind {
                Kind::F32 | Kind::F64 => format!(
                    "{written} needs {bits} bits, but {kind} keeps only {}, so the low bits are rounded away.",
                    if *kind == Kind::F32 { 24 } else { 53 }
                ),
                _ if result.is_negative() && kind.is_unsigned() => {
                    format!("{written} goes below 0, and wraps around in {kind}.")
                }
                _ if reading.language == Some(crate::Language::Php) => format!(
                    "{written} needs {bits} bits, so PHP turns it into a float, which rounds the low bits away."
                ),
                _ => format!("{written} needs {bits} bits, so it wraps around in {kind}."),
            }
        }
        Some(Culprit::SignShift(span)) => format!(
            "{} copies the sign bit into the carry.",
            piece(reading, *span)
        ),
        Some(Culprit::Branch(span)) => format!(
            "The branch on {} takes the code off the recurrence that it spells.",
            piece(reading, *span)
        ),
        None => "The code leaves the recurrence that it spells.".to_owned(),
    };
    let when = found
        .call
        .map_or("From other states it goes wrong:".to_owned(), |call| {
            format!("At call {call}")
        });
    let name = generator
        .routine()
        .filter(|routine| routine.spelled[found.part].is_lcg())
        .map_or("recurrence", |_| "LCG");
    let fix = match &found.culprit {
        Some(Culprit::Narrow(_, kind, result)) if result.is_negative() && kind.is_unsigned() => {
            Some("compute it in a signed type that holds the whole product.")
        }
        Some(Culprit::Narrow(..)) => Some("compute it in a type that holds the whole product."),
        Some(Culprit::SignShift(_)) => Some("shift it as an unsigned value."),
        Some(Culprit::Branch(_)) | None => None,
    };
    let worded = Worded::new(claim).because(format!(
        "{when} the code takes {} to {}, where the {name} gives {}.",
        brief(&found.before),
        brief(&found.coded),
        brief(&found.ideal)
    ));
    Worded {
        fix: fix.map(str::to_owned),
        ..worded
    }
}

fn other_reading(reading: &Reading, elsewhere: &Elsewhere) -> Worded {
    let other = &reading.others[elsewhere.index];
    let outcome = match (&other.outcome, &elsewhere.period) {
        (Err(outcome), _) => outcome.clone(),
        (_, Some(period)) if period.bits() <= 64 => {
            format!("this repeats after {}", counted(period.clone(), "value"))
        }
        _ => "this is another generator".to_owned(),
    };
    let generator = elsewhere
        .generator
        .as_ref()
        .map(|generator| format!("There it is {}.", abridged(generator, 120)));
    let difference = elsewhere.difference.as_ref().map(|(call, there, here)| {
        format!(
            "Value {call} is {} there, and {} here.",
            number(there),
            number(here)
        )
    });
    let worded = Worded::new(format!("{} {outcome}.", other.setting))
        .because(joined([generator, difference].into_iter().flatten(), " "));
    match other.setting.starts_with("In ") && other.outcome.is_ok() {
        true => worded
            .fixed_by("name the language that the code runs in, for a report on that reading."),
        false => worded,
    }
}
