//! Whether a text means the same in another language, on another platform, or with other types.

use std::sync::Arc;

use num_bigint::BigInt;

use super::attempt::default_seed;
use super::dialect;
use super::preprocessor::Choice;
use super::rules::Rules;
use super::search::{Found, Request};
use crate::generator::{OtherReading, Routine};
use crate::notation::quoted;
use crate::program::affine::{Rigour, Survey};
use crate::program::{Kind, Language, Op};

/// Two readings that agree for so many calls, and are both linear or both not, count as one.
const COMPARED_CALLS: usize = 512;
/// So many of the `#if`s that touch the generator are tried the other way.
const MOST_FLIPPED: usize = 6;

impl Found {
    /// The generator from `seed`, or from the code's own seed.
    pub(super) fn routine(&self, seed: Option<&[BigInt]>) -> Routine {
        let (traced, spelled) = (&self.linear.traced, &self.linear.spelled);
        let seed = seed
            .filter(|seed| seed.len() == traced.seeds.len())
            .map_or_else(|| default_seed(traced, spelled), <[BigInt]>::to_vec);
        Routine::new(
            traced.program.clone(),
            traced.opening.as_ref().map(|first| first.program.clone()),
            spelled.clone(),
            &seed,
        )
    }

    /// This reading, if a caller could tell it from `usual` when both start from the same seed.
    pub(super) fn differing(&self, usual: &Routine) -> Option<Routine> {
        if self.linear.traced.program.is_same(&usual.program) {
            return None;
        }
        let own = self.routine(Some(&Vec::from_iter(
            usual.seed.iter().filter_map(|value| value.whole()),
        )));
        let mut calls = [own.calls(), usual.calls()];
        let mut agrees = || {
            calls.iter_mut().for_each(|each| each.advance());
            match calls[0].output().zip(calls[1].output()) {
                Some((one, two)) => one.is_same(&two),
                None => calls[0]
                    .machine
                    .state()
                    .iter()
                    .zip(calls[1].machine.state())
                    .all(|(one, two)| one.is_same(&two)),
            }
        };
        let is_same =
            own.model.is_some() == usual.model.is_some() && (0..COMPARED_CALLS).all(|_| agrees());
        (!is_same).then_some(own)
    }
}

/// What the text is on the other platforms of its language.
pub(super) fn other_platforms(
    text: &str,
    rules: Rules,
    choices: &[Choice],
    usual: &Arc<Routine>,
    request: &Request,
) -> Vec<OtherReading> {
    let other = |setting: String, rules: Rules, flipped| {
        let (found, _) = dialect::read(text, rules, flipped, request).ok()?;
        Some(OtherReading {
            setting,
            outcome: Ok(Arc::new(found.differing(usual)?)),
            usual: usual.clone(),
        })
    };
    let has_wide_step = text.contains("LONG_MAX")
        || usual
            .program
            .steps
            .iter()
            .any(|step| step.kind.bits() == Some(64));
    let mut others = Vec::from_iter(match rules.language {
        Some(Language::C | Language::Cpp | Language::Cuda) if has_wide_step => other(
            "Where `long` has 32 bits, as on Windows,".to_owned(),
            Rules {
                long: Kind::I32,
                ..rules
            },
            None,
        ),
        Some(Language::Lua) => other(
            "In LuaJIT and Lua 5.1".to_owned(),
            Rules::of(Language::LuaJit),
            None,
        ),
        Some(Language::Rust) => panic_in_debug(text, usual),
        _ => None,
    });
    let spans = Vec::from_iter(usual.program.steps.iter().map(|step| step.span));
    let is_near = |choice: &&Choice| {
        let inside = &text[choice.group.range()];
        let is_guard =
            spans.iter().all(|span| choice.group.contains(*span)) && !inside.contains("#el");
        !is_guard
            && (spans.iter().any(|span| choice.group.contains(*span))
                || inside.len() < 2000
                    && (inside.contains("typedef")
                        || inside.contains("define")
                        || usual
                            .program
                            .variables
                            .iter()
                            .any(|variable| inside.contains(&variable.name))))
    };
    let flipped = choices
        .iter()
        .filter(is_near)
        .take(MOST_FLIPPED)
        .find_map(|choice| {
            let setting = format!(
                "Where {} {},",
                quoted(text[choice.directive.range()].trim()),
                if choice.is_taken {
                    "does not hold"
                } else {
                    "holds"
                }
            );
            other(setting, rules, Some(choice.directive.start))
        });
    others.extend(flipped);
    others
}

/// The first sum or product with an operator, and no wrapping method, that overflows in the first calls.
pub(super) fn overflowing_operator(
    text: &str,
    routine: &Routine,
    is_wanted: impl Fn(Kind) -> bool,
) -> Option<usize> {
    let program = &routine.program;
    let survey = Survey::new(program, &routine.ranges(), Rigour::AsRun);
    let is_suspect = |index: &usize| {
        let step = &program.steps[*index];
        matches!(step.op, Op::Add | Op::Subtract | Op::Multiply)
            && is_wanted(step.kind)
            && !text.get(step.span.range()).is_some_and(|written| {
                written.contains("rapping") || written.starts_with(['~', '!'])
            })
    };
    let suspects = Vec::from_iter(survey.inexact.iter().copied().filter(is_suspect));
    // A step in a branch is worked out even when the branch is not taken.
    let is_unconditional = |index: &usize| {
        program
            .steps
            .iter()
            .all(|step| step.op != Op::Select || !step.inputs[1..].contains(index))
    };
    let mut calls = routine.calls();
    (0..if suspects.is_empty() { 0 } else { 64 }).find_map(|_| {
        let values = program.trace(&calls.machine.state());
        calls.advance();
        let exact = |index: usize| {
            crate::program::exact(
                &program.steps[index].op,
                &values[program.steps[index].inputs[0]].whole()?,
                &values[program.steps[index].inputs[1]].whole()?,
            )
        };
        suspects
            .iter()
            .copied()
            .filter(is_unconditional)
            .find(|&index| exact(index) != values[index].whole())
    })
}

fn panic_in_debug(text: &str, usual: &Arc<Routine>) -> Option<OtherReading> {
    let step = overflowing_operator(text, usual, |kind| kind.bits().is_some())
        .filter(|_| !text.contains("Wrapping"))?;
    let written = quoted(text.get(usual.program.steps[step].span.range())?);
    Some(OtherReading {
        setting: "In a debug build".to_owned(),
        outcome: Err(format!("this panics, because {written} overflows")),
        usual: usual.clone(),
    })
}
