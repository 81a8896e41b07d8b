//! A state that is stored under an xor, which each call takes off first and puts back last. Numerical
//! Recipes' `ran0` does this so that a seed of 0 works.

use super::lower::Traced;
use crate::program::{Op, Span};

/// `traced` with the mask left off between calls, and where the mask is written. Only the first call takes it off.
pub(super) fn without_mask(traced: &Traced) -> Option<(Traced, Span)> {
    let (program, [variable]) = (&traced.program, &traced.program.variables[..]) else {
        return None;
    };
    let xor = |index: usize| {
        let step = &program.steps[index];
        (step.op == Op::Xor && step.kind == variable.kind).then(|| program.with_constant(index))?
    };
    let (unmasked, mask) = xor(variable.next)?;
    let is_state = |input: &usize| program.steps[*input].op == Op::State(0);
    let mut readers =
        (0..program.steps.len()).filter(|&index| program.steps[index].inputs.iter().any(is_state));
    let removal = readers.next().filter(|_| readers.next().is_none())?;
    let (state, _) = xor(removal).filter(|(_, own)| *own == mask && removal != variable.next)?;

    let mut first = traced.clone();
    first.program.variables[0].next = unmasked;
    let mut later = first.clone();
    let inputs = later
        .program
        .steps
        .iter_mut()
        .flat_map(|step| &mut step.inputs);
    inputs
        .filter(|input| **input == removal)
        .for_each(|input| *input = state);
    later.opening = Some(first.into());
    let written = program.steps[removal]
        .inputs
        .iter()
        .find(|input| !is_state(input))?;
    Some((later, program.steps[*written].span))
}
