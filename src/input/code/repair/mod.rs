//! A fix as a replacement for the user's own lines. Each candidate is read again, and counts only if it works.

mod expressions;
mod place;

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::Zero;

use super::read::read;
use super::search::Request;
use crate::generator::{Culprit, Generator, Lcg, Reading, Recurrence, Routine};
use crate::program::affine::{Rigour, Survey};
use crate::program::{Interval, Language, Op, Program, SlipCause, Span};
use expressions::expressions;

/// A longer text is not read again for each candidate.
const LONGEST_TEXT: usize = 1 << 20;

/// What the new lines must achieve.
#[derive(Clone, Copy)]
pub(crate) enum Goal<'a> {
    /// The constants are what they spell, and nothing overflows.
    Exact,
    /// The returned value's lowest bit has a long period.
    HighBits,
    Parameters(&'a Lcg),
}

type Edits = Vec<(Span, String)>;

/// Each line that must change, counted from 1, with its new text, which is empty if the line goes.
pub(crate) fn repair(reading: &Reading, goal: Goal) -> Option<Vec<(usize, String)>> {
    let original = &reading.text;
    (original.len() <= LONGEST_TEXT).then_some(())?;
    let mut current = reading.clone();
    if matches!(goal, Goal::Exact) && !reading.slips.is_empty() {
        current = first_working(reading, constants(reading), &|fixed| {
            code(fixed).slips.is_empty()
        })?;
    }
    let routine = current.routine.clone().unwrap_or(current.as_read.clone());
    let is_exact = |fixed: &Generator| {
        code(fixed).slips.is_empty()
            && code(fixed)
                .routine
                .as_ref()
                .is_none_or(|routine| routine.overflow().is_none())
            && fixed.family.coded().is_none()
    };
    let fixed = match goal {
        Goal::Exact => match routine.overflow().map(|overflow| overflow.culprit) {
            None => current,
            Some(Some(Culprit::Narrow(..))) => first_working(
                &current,
                rewrites(&current, &routine.program, &routine.spelled),
                &is_exact,
            )?,
            Some(Some(Culprit::SignShift(_))) => first_working(
                &current,
                vec![unsigned_shifts(&current, &routine.program)?],
                &is_exact,
            )?,
            // What takes the code off its recurrence may be meant, and a rewrite would delete it.
            Some(Some(Culprit::Branch(_)) | None) => return None,
        },
        Goal::HighBits => first_working(&current, high_bits(&current, &routine)?, &|fixed| {
            let outputs = code(fixed)
                .as_read
                .output
                .as_ref()
                .zip(routine.output.as_ref());
            outputs.is_some_and(|(new, old)| {
                new.parity.as_ref().is_none_or(|parity| parity.bits() > 9)
                    && new.ends[0] < new.ends[1]
                    && new.ends[1] >= old.ends[1]
            })
        })?,
        Goal::Parameters(lcg) => {
            let ([old], [a, c, m]) = (
                routine.parts(),
                [&lcg.a, &lcg.c, &lcg.m].map(|value| BigInt::from(value.clone())),
            ) else {
                return None;
            };
            let stride = routine
                .model
                .as_ref()
                .and_then(|model| model.stride.clone());
            let old = &stride.map_or(old.clone(), |([a, c], _)| Recurrence {
                coefficients: vec![a],
                c,
                ..old.clone()
            });
            let new = Recurrence {
                coefficients: vec![a],
                c,
                // The bits above a window are no part of the new parameters, and stay as they are.
                m: if lcg.window.is_some() && old.m.is_multiple_of(&m) {
                    old.m.clone()
                } else {
                    m
                },
                ..old.clone()
            };
            let is_new = |fixed: &Generator| {
                is_exact(fixed)
                    && fixed.structure().own_lcg().is_some_and(|own| {
                        let (seen, wanted) = (own.visible(), lcg.visible());
                        (seen.a, seen.c, seen.m, own.window)
                            == (wanted.a, wanted.c, wanted.m, lcg.window)
                    })
            };
            first_working(
                &current,
                [
                    vec![parameters(&current, &routine.program, old, &new)],
                    rewrites(&current, &routine.program, &[new]),
                ]
                .concat(),
                &is_new,
            )?
        }
    };
    let changed = (1..)
        .zip(original.lines().zip(fixed.text.lines()))
        .filter(|(_, (old, new))| old != new);
    Some(Vec::from_iter(
        changed.map(|(number, (_, new))| (number, new.trim().to_owned())),
    ))
    .filter(|lines| {
        (1..=6).contains(&lines.len()) && lines.iter().all(|(_, line)| line.len() <= 400)
    })
}

fn code(generator: &Generator) -> &Reading {
    generator
        .provenance
        .code
        .as_deref()
        .expect("the reader keeps its reading")
}

/// The reading of the first candidate that `works`, and whose output is still followed.
fn first_working(
    reading: &Reading,
    candidates: Vec<Edits>,
    works: &dyn Fn(&Generator) -> bool,
) -> Option<Reading> {
    candidates.into_iter().find_map(|mut edits| {
        edits.sort_by_key(|(span, _)| *span);
        edits.dedup_by_key(|(span, _)| *span);
        let mut text = reading.text.to_string();
        edits
            .windows(2)
            .all(|pair| pair[0].0.end <= pair[1].0.start)
            .then_some(())?;
        for (span, new) in edits.iter().rev() {
            // The lines keep their numbers.
            let breaks = "\n".repeat(text.get(span.range())?.matches('\n').count());
            let end = span.range().end
                + text[span.range().end..]
                    .find(|mark| !";)".contains(mark))
                    .unwrap_or(0);
            text.insert_str(end, &breaks);
            text.replace_range(span.range(), new);
        }
        let request = Request {
            language: reading.language,
            line: Some(reading.line()),
            call: reading.call.as_deref(),
            arithmetic: None,
            fuel: reading.fuel,
            is_of_loops: false,
        };
        let fixed = read(&text, request, &|_, _| Ok(None), &mut Vec::new()).ok()?;
        (works(&fixed) && code(&fixed).output.is_some() == reading.output.is_some())
            .then(|| code(&fixed).clone())
    })
}

/// The ways to write a large integer in the language, the plainest first.
fn spellings(language: Option<Language>) -> &'static [&'static str] {
    match language {
        Some(Language::Java | Language::Kotlin) => &["", "L"],
        Some(Language::Fortran) => &["", "_8"],
        Some(Language::JavaScript | Language::TypeScript) => &["", "n"],
        _ => &["", "u", "ULL"],
    }
}

fn constants(reading: &Reading) -> Vec<Edits> {
    let is_hexadecimal =
        |span| reading.quote(span).starts_with("0x") && !reading.quote(span).contains(' ');
    let edit = |slip: &crate::program::Slip, suffix| {
        (
            slip.span,
            if is_hexadecimal(slip.span) {
                format!("{:#X}{suffix}", slip.meant)
            } else {
                format!("{}{suffix}", slip.meant)
            },
        )
    };
    // A literal that is rounded must stay a float, in a wider type.
    let suffixes: &[&str] = match reading
        .slips
        .iter()
        .any(|slip| slip.cause == SlipCause::Rounded)
    {
        true if reading.language == Some(Language::Fortran) => &[".0d0"],
        true => &[".0"],
        false => spellings(reading.language),
    };
    suffixes
        .iter()
        .map(|suffix| {
            reading
                .slips
                .iter()
                .filter(|slip| !slip.meant.is_zero())
                .map(|slip| edit(slip, suffix))
                .collect()
        })
        .collect()
}

/// Replaces the literals of a and c, and keeps their suffixes.
fn parameters(reading: &Reading, program: &Program, old: &Recurrence, new: &Recurrence) -> Edits {
    let changes = [(old.a(), new.a()), (&old.c, &new.c), (&old.m, &new.m)];
    let edit = |step: &crate::program::Step| {
        let value = step.constant()?.whole()?;
        let (_, new) = changes
            .iter()
            .find(|(old, new)| old != new && **old == value)?;
        let written = reading.quote(step.span);
        let suffix = &written[written.trim_end_matches(['u', 'U', 'l', 'L', 'n']).len()..];
        Some((
            step.span,
            format!(
                "{new}{}",
                if written.starts_with(char::is_numeric) {
                    suffix
                } else {
                    ""
                }
            ),
        ))
    };
    program
        .update()
        .filter_map(|(_, step)| edit(step))
        .collect()
}

/// Each way to write every part's update anew.
fn rewrites(reading: &Reading, program: &Program, parts: &[Recurrence]) -> Vec<Edits> {
    let rewrite = |part: &Recurrence, way: usize| {
        let variable = &program.variables[Some(part).filter(|part| part.is_lcg())?.newest()];
        let language = reading.language?;
        let expression = expressions(language, part, &variable.name, variable.kind)
            .into_iter()
            .nth(way)?;
        let (place, is_value) = place::of_update(reading, program, variable)?;
        let sign = if language == Language::Pascal {
            ":="
        } else {
            "="
        };
        Some((
            place,
            if is_value {
                expression
            } else {
                format!("{} {sign} {expression}", variable.name)
            },
        ))
    };
    if has_own_branch(reading, program, parts) {
        return Vec::new();
    }
    (0..3)
        .filter_map(|way| parts.iter().map(|part| rewrite(part, way)).collect())
        .collect()
}

/// Whether a branch of the update does more than add a multiple of m, so that a rewrite would lose it.
fn has_own_branch(reading: &Reading, program: &Program, parts: &[Recurrence]) -> bool {
    let Some(largest) = parts.iter().map(|part| &part.m).max() else {
        return false;
    };
    let states = vec![Interval::new(0, largest - 1); program.variables.len()];
    let survey = Survey::new(program, &states, Rigour::Exact);
    let only_reduces = |yes: usize, no: usize| {
        let arms = survey.steps[yes].whole().zip(survey.steps[no].whole());
        arms.is_some_and(|(one, two)| {
            parts
                .iter()
                .any(|part| one.sum.minus(&two.sum).content().is_multiple_of(&part.m))
        })
    };
    let is_written = |span: Span| {
        reading.language != Some(Language::Php)
            || ["if", "?"]
                .iter()
                .any(|word| reading.quote(span).contains(word))
    };
    program.update().any(|(_, step)| match step.inputs[..] {
        // PHP's own branch on an overflow is written nowhere.
        [_, yes, no] => is_written(step.span) && !only_reduces(yes, no),
        _ => false,
    })
}

/// Makes each right shift of the update an unsigned one, in a language that has such an operator.
fn unsigned_shifts(reading: &Reading, program: &Program) -> Option<Edits> {
    let [signed, unsigned] = match reading.language? {
        Language::Java | Language::CSharp | Language::JavaScript | Language::TypeScript => {
            [">>", ">>>"]
        }
        Language::Kotlin => [" shr ", " ushr "],
        _ => return None,
    };
    let shifts = program
        .update()
        .filter(|(_, step)| step.op == Op::ShiftRight && !step.kind.is_unsigned());
    shifts
        .map(|(_, step)| {
            let start =
                step.span.range().start + reading.text.get(step.span.range())?.rfind(signed)?;
            Some((Span::new(start..start + signed.len()), unsigned.to_owned()))
        })
        .collect()
}

/// Each way to shift the operand of the output's remainder or mask right, down to the state's top bits.
fn high_bits(reading: &Reading, routine: &Routine) -> Option<Vec<Edits>> {
    let program = &routine.program;
    // With several remainders, to mend one would leave the fault in the others.
    let [cut] = program.cuts()[..] else {
        return None;
    };
    let step = &program.steps[cut];
    let span = place::without_return(&reading.text, step.span);
    let written = &reading.text[span.range()];
    let start = usize::from(
        written.starts_with('(') && written.ends_with(')') && !written[1..].contains('('),
    );
    let operand = written[start
        ..written
            .rfind(['%', '&'])
            .or(written.to_lowercase().rfind(" mod "))?]
        .trim_end();
    let needed = program.steps[step.inputs[1]].constant()?.whole()?.bits() + 4;
    let (shift, place) = (
        (&routine.parts()[0].m - 1u32)
            .bits()
            .checked_sub(needed.max(15))?,
        Span::new(span.start as usize + start..span.start as usize + start + operand.len()),
    );
    // A shift that the operand already has gives way to the new one.
    let shifted = operand
        .strip_prefix('(')
        .and_then(|inner| inner.strip_suffix(')')?.split_once(">>"));
    let operand = shifted
        .filter(|(value, count)| {
            !value.contains(['(', ')', '^', '|', '&'])
                && count.trim_start_matches('>').trim().parse::<u8>().is_ok()
        })
        .map_or(operand, |(value, _)| value.trim_end());
    let shifts: &[&str] = match reading.language? {
        Language::Java | Language::JavaScript | Language::TypeScript => &[">>>"],
        Language::Kotlin => &["ushr"],
        Language::Pascal => &["shr"],
        _ => &[">>"],
    };
    Some(
        shifts
            .iter()
            .map(|operator| vec![(place, format!("({operand} {operator} {shift})"))])
            .collect(),
    )
}
