//! A signed state of 64 bits that the code treats as unsigned, as Java must for a modulus above 2^63.

use super::lower::Traced;
use crate::generator::Recurrence;
use crate::program::{Excess, Kind, Machine, Number, Op, Program, Step};

const COMPARED_CALLS: usize = 64;

/// `traced` with its one variable unsigned, and so each step to which the sign makes no difference.
/// `None` unless that runs as an LCG whose states are too large for the signed type.
pub(super) fn without_sign(traced: &Traced) -> Option<Traced> {
    let (program, [variable]) = (&traced.program, &traced.program.variables[..]) else {
        return None;
    };
    let is_plain = traced.opening.is_none()
        && !(program.steps.iter()).any(|step| matches!(step.op, Op::Unknown(_)));
    let heeds_no_sign = program.steps.iter().any(|step| step.kind == Kind::U64);
    (is_plain && heeds_no_sign && variable.kind == Kind::I64).then_some(())?;

    let (mut steps, mut places) = (Vec::new(), Vec::new());
    for step in &program.steps {
        let is_bitwise = ignores_signs(step);
        let inputs = step.inputs.iter().map(|&input| match is_bitwise {
            true => places[input],
            false => converted(&mut steps, places[input], program.steps[input].kind),
        });
        let mut own = Step {
            inputs: inputs.collect(),
            ..step.clone()
        };
        if is_bitwise {
            own.kind = Kind::U64;
            if let Op::Constant(value) = &mut own.op {
                *value = Kind::U64.fit(value.whole()?);
            }
        }
        places.push(steps.len());
        steps.push(own);
    }
    let mut unsigned = traced.clone();
    // A constant that filled the sign bit now has the value that it spells.
    unsigned.slips.retain_mut(|slip| {
        slip.step = places[slip.step];
        steps[slip.step].constant().and_then(Number::whole).as_ref() != Some(&slip.meant)
    });
    let own = &mut unsigned.program;
    own.output = (program.output)
        .map(|output| converted(&mut steps, places[output], program.steps[output].kind));
    own.variables[0].next = converted(&mut steps, places[variable.next], Kind::U64);
    (own.variables[0].kind, own.steps) = (Kind::U64, steps);
    let seed = traced.seeds[0].as_ref().and_then(|seed| seed.whole());
    unsigned.seeds[0] = seed.map(|seed| Kind::U64.fit(seed));
    let lcg = Recurrence::spelled(&unsigned.program)?.pop()?;
    (lcg.m.bits() == 64 && runs_as(&unsigned.program, &lcg)).then_some(unsigned)
}

/// Whether the 64 bits of the step's value follow from the 64 bits of its inputs.
fn ignores_signs(step: &Step) -> bool {
    use Op::*;
    matches!(step.kind, Kind::I64 | Kind::U64)
        && matches!(
            step.op,
            Constant(_)
                | State(_)
                | Add
                | Subtract
                | Multiply
                | And
                | Or
                | Xor
                | Select
                | Convert(Excess::Wraps)
        )
}

/// A step with the bits of the step `input`, in the type `kind`.
fn converted(steps: &mut Vec<Step>, input: usize, kind: Kind) -> usize {
    if steps[input].kind == kind {
        return input;
    }
    steps.push(Step {
        op: Op::Convert(Excess::Wraps),
        inputs: vec![input],
        kind,
        span: steps[input].span,
    });
    steps.len() - 1
}

/// Whether the first calls from the largest state are those of `lcg`.
fn runs_as(program: &Program, lcg: &Recurrence) -> bool {
    let mut state = vec![&lcg.m - 1u32];
    let mut machine = Machine::new(program, &[Kind::U64.fit(state[0].clone())]);
    (0..COMPARED_CALLS).all(|_| {
        machine.call();
        state = lcg.step(&state);
        machine.state()[0].whole().as_ref() == state.first()
    })
}
