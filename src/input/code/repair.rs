//! A fix as a replacement for the user's own lines. Each candidate is read again, and counts only if it works.

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{One, Zero};

use super::read::read;
use super::search::Request;
use crate::generator::{Generator, Lcg, Reading, Recurrence, Routine};
use crate::program::{Kind, Language, Op, Program, SlipCause, Span};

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
        Goal::Exact if routine.overflow().is_none() => current,
        Goal::Exact => first_working(
            &current,
            rewrites(&current, &routine.program, &routine.spelled),
            &is_exact,
        )
        .or((!reading.slips.is_empty()).then_some(current))?,
        Goal::HighBits => first_working(&current, high_bits(&current, &routine)?, &|fixed| {
            code(fixed).routine.as_ref().is_some_and(|routine| {
                routine.output.as_ref().is_some_and(|output| {
                    output
                        .parity
                        .as_ref()
                        .is_none_or(|parity| parity.bits() > 9)
                        && output.ends[0] < output.ends[1]
                })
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
                m,
                ..old.clone()
            };
            let is_new = |fixed: &Generator| {
                is_exact(fixed)
                    && fixed.structure().own_lcg().is_some_and(|own| {
                        (&own.a, &own.c, &own.m, own.window) == (&lcg.a, &lcg.c, &lcg.m, lcg.window)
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
        let (is_needed, expression) = (
            program.needed_by([variable.next]),
            expressions(reading.language?, part, &variable.name, variable.kind)
                .into_iter()
                .nth(way)?,
        );
        let steps = program
            .steps
            .iter()
            .enumerate()
            .filter(|(index, step)| is_needed[*index] && !step.inputs.is_empty());
        let spans = Vec::from_iter(steps.map(|(_, step)| step.span));
        // A conversion on storing has the place of the whole assignment.
        let is_value = |span: &&Span| {
            !["= ", "=\n"]
                .iter()
                .any(|sign| reading.text[span.range()].contains(sign))
                && !reading.quote(**span).starts_with("return")
        };
        let whole = spans.iter().copied().reduce(Span::joined)?;
        if let Some(value) = spans
            .iter()
            .filter(is_value)
            .find(|outer| {
                spans
                    .iter()
                    .all(|span| outer.contains(*span) || span.contains(**outer))
            })
            .filter(|value| {
                spans
                    .iter()
                    .filter(is_value)
                    .all(|span| value.contains(*span))
            })
        {
            return Some((*value, expression));
        }
        let (text, range) = (&reading.text, whole.range());
        let start = text[..range.start]
            .rfind(['\n', '{', ';'])
            .map_or(0, |at| at + 1);
        let start = start + text[start..].len() - text[start..].trim_start().len();
        let end = range.end
            + text[range.end..]
                .find(['\n', ';'])
                .unwrap_or(text.len() - range.end)
            - usize::from(text[..range.end].ends_with(';'));
        let end = if text[range.end..].starts_with(';') || !text[..range.end].ends_with(';') {
            end
        } else {
            range.end - 1
        };
        Some((
            Span::new(start..end.max(start)),
            format!(
                "{} {} {expression}",
                variable.name,
                if reading.language == Some(Language::Pascal) {
                    ":="
                } else {
                    "="
                }
            ),
        ))
    };
    (0..3)
        .filter_map(|way| parts.iter().map(|part| rewrite(part, way)).collect())
        .collect()
}

/// Expressions for the next state that may be exact in `language`, the plainest first.
fn expressions(language: Language, part: &Recurrence, x: &str, kind: Kind) -> Vec<String> {
    let (m, a, c) = (
        &part.m,
        part.a().mod_floor(&part.m),
        part.c.mod_floor(&part.m),
    );
    let plus = |suffix: &str| {
        if c.is_zero() {
            String::new()
        } else {
            format!(" + {c}{suffix}")
        }
    };
    let (is_binary, mask): (_, BigInt) = (m.magnitude().count_ones() == 1, m - 1);
    let reduced = |suffix: &str| {
        if is_binary {
            format!("& {mask:#x}{suffix}")
        } else {
            format!("% {m}{suffix}")
        }
    };
    let (bits, is_signed) = (kind.bits().unwrap_or(64), !kind.is_unsigned());
    let own =
        |names: [&str; 4]| names[usize::from(bits > 32) * 2 + usize::from(is_signed)].to_owned();
    let in_pieces = |room: u64| pieces(&a, &plus(""), m, x, room);
    match language {
        Language::C | Language::Cpp | Language::Cuda => vec![
            format!(
                "((unsigned long long){x} * {a}u{}) {}",
                plus("u"),
                reduced("u")
            ),
            format!(
                "((unsigned __int128){x} * {a}u{}) {}",
                plus("u"),
                reduced("u")
            ),
        ],
        Language::OpenCl => vec![format!("((ulong){x} * {a}{}) {}", plus(""), reduced(""))],
        Language::Java if bits > 32 => vec![
            format!("({x} * {a}L{}) {}", plus("L"), reduced("L")),
            in_pieces(63),
        ],
        Language::Java => vec![format!(
            "(int) (({x} * {a}L{}) {})",
            plus("L"),
            reduced("L")
        )],
        Language::Kotlin => vec![format!(
            "(({x}.toLong() * {a}L{}) % {m}L).to{}()",
            plus("L"),
            own(["UInt", "Int", "ULong", "Long"])
        )],
        Language::CSharp => vec![format!(
            "({})(((ulong){x} * {a}{}) {})",
            own(["uint", "int", "ulong", "long"]),
            plus(""),
            reduced("")
        )],
        Language::Go => vec![format!(
            "{}int{bits}((uint64({x})*{a}{}) {})",
            if is_signed { "" } else { "u" },
            plus(""),
            reduced("")
        )],
        Language::Rust => Vec::from([64, 128].map(|wide| {
            format!(
                "(({x} as u{wide} * {a}{}) {}) as {}{bits}",
                plus(""),
                reduced(""),
                if is_signed { 'i' } else { 'u' }
            )
        })),
        Language::JavaScript | Language::TypeScript => {
            let wrapped = if m.bits() == 33 {
                ">>> 0".to_owned()
            } else {
                reduced("")
            };
            let exact = format!("Number((BigInt({x}) * {a}n{}) % {m}n)", plus("n"));
            [
                Some(format!("(Math.imul({x}, {a}){}) {wrapped}", plus("")))
                    .filter(|_| is_binary && m.bits() <= 33),
                Some(exact),
            ]
            .into_iter()
            .flatten()
            .collect()
        }
        Language::Python => vec![format!("(int({x}) * {a}{}) % {m}", plus(""))],
        Language::Lua | Language::LuaJit => vec![
            in_pieces(53),
            format!("({x} * {a}{}) {}", plus(""), reduced("")),
        ],
        Language::Php | Language::Shell => vec![in_pieces(63)],
        Language::Fortran => vec![format!("mod(int({x}, 8) * {a}_8{}, {m}_8)", plus("_8"))],
        Language::Pascal => vec![format!("(Int64({x}) * {a}{}) mod {m}", plus(""))],
        Language::Glsl | Language::Hlsl | Language::Wgsl => Vec::new(),
    }
}

/// ax + c mod m by Horner's rule on the digits of a, so that no value needs more than `room` bits.
fn pieces(a: &BigInt, plus_c: &str, m: &BigInt, x: &str, room: u64) -> String {
    let width = room.saturating_sub((m - 1u32).bits() + 1).max(8);
    let (base, count) = (BigInt::one() << width, a.bits().div_ceil(width).max(1));
    let mut digits = (0..count).rev().map(|place| (a >> (place * width)) % &base);
    let first = format!("{x} * {}", digits.next().unwrap_or_default());
    let sum = digits.fold(first, |sum, digit| {
        if sum.contains('+') {
            format!("({sum}) % {m} * {base} + {x} * {digit}")
        } else {
            format!("{sum} % {m} * {base} + {x} * {digit}")
        }
    });
    format!("({sum}{plus_c}) % {m}")
}

/// Each way to shift the operand of the output's remainder or mask right, down to the state's top bits.
fn high_bits(reading: &Reading, routine: &Routine) -> Option<Vec<Edits>> {
    let (program, in_update) = (
        &routine.program,
        Vec::from_iter(routine.program.update().map(|(index, _)| index)),
    );
    let (_, step) = program.steps.iter().enumerate().rfind(|(index, step)| {
        !in_update.contains(index)
            && matches!(step.op, Op::Remainder | Op::FloorRemainder | Op::And)
    })?;
    let written = &reading.text[step.span.range()];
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
        Span::new(
            step.span.start as usize + start..step.span.start as usize + start + operand.len(),
        ),
    );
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
