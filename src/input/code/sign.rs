//! A signed state of 64 bits that the code treats as unsigned, as Java must for a modulus above 2^63.

use super::lower::Traced;
use crate::generator::Recurrence;
use crate::program::{Excess, Kind, Op, Step};

/// `traced` with its one variable unsigned. Every step keeps its value, since the bits are the same.
/// `None` unless that spells an LCG whose states are too large for the signed type.
pub(super) fn without_sign(traced: &Traced) -> Option<Traced> {
    let (program, [variable]) = (&traced.program, &traced.program.variables[..]) else {
        return None;
    };
    let is_plain = traced.opening.is_none()
        && !(program.steps.iter()).any(|step| matches!(step.op, Op::Unknown(_)));
    let heeds_no_sign = program.steps.iter().any(|step| step.kind == Kind::U64);
    (is_plain && heeds_no_sign && variable.kind == Kind::I64).then_some(())?;

    let state = program.steps.iter().find(|step| step.op == Op::State(0))?;
    let conversion = |input, kind, span| Step {
        op: Op::Convert(Excess::Wraps),
        inputs: vec![input],
        kind,
        span,
    };
    // The new state comes first, so every other step moves up by one.
    let moved = |step: &Step| match step.op {
        Op::State(_) => conversion(0, Kind::I64, step.span),
        _ => Step {
            inputs: step.inputs.iter().map(|input| input + 1).collect(),
            ..step.clone()
        },
    };
    let first = Step {
        kind: Kind::U64,
        ..state.clone()
    };
    let last = conversion(
        variable.next + 1,
        Kind::U64,
        program.steps[variable.next].span,
    );
    let mut unsigned = traced.clone();
    unsigned.slips.iter_mut().for_each(|slip| slip.step += 1);
    let own = &mut unsigned.program;
    own.steps = ([first]
        .into_iter()
        .chain(program.steps.iter().map(moved))
        .chain([last]))
    .collect();
    own.output = program.output.map(|output| output + 1);
    (own.variables[0].kind, own.variables[0].next) = (Kind::U64, own.steps.len() - 1);
    let seed = traced.seeds[0].as_ref().and_then(|seed| seed.whole());
    unsigned.seeds[0] = seed.map(|seed| Kind::U64.fit(seed));
    (Recurrence::spelled(&unsigned.program)?[0].m.bits() == 64).then_some(unsigned)
}
