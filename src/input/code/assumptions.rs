//! The notes on what a reading rests on that the user may not expect.

use num_bigint::BigInt;

use super::platforms::overflowing_operator;
use super::search::Found;
use crate::generator::{Access, Notes, Routine};
use crate::notation::{joined, quoted};
use crate::program::Language;

/// `is_typed` and `is_seeded` say whether the user gave a type and a seed.
pub(super) fn assumptions(
    text: &str,
    found: &Found,
    routine: &Routine,
    is_typed: bool,
    is_seeded: bool,
) -> Notes {
    let mut notes = Notes::new();
    if let (Access::Function(call), [_, ..]) = (&found.access, &found.alternatives[..]) {
        notes.push(format!(
            "the values are those of {call}; the option `call` can choose {}",
            joined(&found.alternatives, ", ")
        ));
    }
    if let [_, ..] = found.caveats.passed_over[..] {
        notes.push(format!("the report is not about {}, whose values the reader cannot follow; the option `call` shows why", joined(&found.caveats.passed_over, ", ")));
    }
    if let Some(span) = found.caveats.overriding {
        notes.push(format!(
            "the constants are the defaults, and not those that line {} gives",
            span.line(text)
        ));
    }
    if found.caveats.is_unseeded
        && routine.spelled[0].is_lcg()
        && routine.spelled[0].c == BigInt::ZERO
    {
        notes.push(format!(
            "nothing in the text seeds {}, and from 0 the state would stay 0",
            quoted(&routine.program.variables[0].name)
        ));
    }
    if let Some(span) = found.caveats.reset.filter(|_| !is_seeded) {
        notes.push(format!("the seed is not the one that line {} sets, since that line may never run; give it with the option `seed`", span.line(text)));
    }
    if let Some(span) = found.linear.mask {
        notes.push(format!(
            "the two xors with {} cancel from call to call, so the state is shown without them",
            quoted(&text[span.range()])
        ));
    }
    if let Some(span) = found.linear.seeding {
        notes.push(format!(
            "what line {} does on the test {} is read as seeding, and as no part of the generator",
            span.line(text),
            quoted(text.get(span.range()).unwrap_or_default())
        ));
    }
    let is_undefined = matches!(
        found.language,
        Some(Language::C | Language::Cpp | Language::Cuda | Language::OpenCl | Language::Fortran)
    );
    if let Some(step) = is_undefined
        .then(|| {
            overflowing_operator(text, routine, |kind| {
                kind.bits().is_some() && !kind.is_unsigned()
            })
        })
        .flatten()
    {
        let written = quoted(
            text.get(routine.program.steps[step].span.range())
                .unwrap_or_default(),
        );
        notes.push(format!("{written} overflows a signed type, which the language leaves undefined; it is read as wrapping, but an optimiser may do otherwise"));
    }
    let traced = &found.linear.traced;
    if found.language == Some(Language::Rust)
        && traced.is_untyped.contains(&true)
        && matches!(found.access, Access::Bare { .. })
        && !is_typed
        && routine.spelled[0].m.magnitude().count_ones() > 1
    {
        notes.push("the line wraps in a type that it does not state; give that with the option `arithmetic`".to_owned());
    }
    notes
}
