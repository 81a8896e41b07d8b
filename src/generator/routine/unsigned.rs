//! A carry generator in a signed word, as Java and Kotlin must write it, restated on the unsigned word of the same bits.

use num_traits::Signed;

use super::recurrence::Recurrence;
use crate::program::{Excess, Kind, Op, Program, Step};

/// The same function with those words unsigned. `None` if there is none, or a step of its update heeds the sign.
pub(super) fn restated(program: &Program, spelled: &[Recurrence]) -> Option<Program> {
    let fills_sign = |part: &&Recurrence| {
        part.base.is_some()
            && part.variables.len() == 1
            && u8::try_from(part.m.bits())
                .is_ok_and(|bits| program.variables[part.newest()].kind == Kind::signed(bits))
    };
    let words = Vec::from_iter(spelled.iter().filter(fills_sign).map(Recurrence::newest));
    let signed = program.variables[*words.first()?].kind;
    let unsigned = Kind::unsigned(signed.bits()?);
    let in_update = program.needed_by(words.iter().map(|&word| program.variables[word].next));
    let mut steps = Vec::new();
    let mut push = |step: Step| {
        steps.push(step);
        steps.len() - 1
    };
    // For each old step: the new step with its value, and the new step with its bits.
    let (mut values, mut bits) = (Vec::<usize>::new(), Vec::<usize>::new());
    for (index, step) in program.steps.iter().enumerate() {
        let reading = |from: &[usize]| Step {
            inputs: step.inputs.iter().map(|&input| from[input]).collect(),
            ..step.clone()
        };
        if in_update[index] && heeds_sign(program, step, signed) {
            return None;
        }
        let (value, word) = match step.constant() {
            _ if !in_update[index] => (push(reading(&values)), usize::MAX),
            _ if step.kind != signed => {
                let same = push(reading(&bits));
                (same, same)
            }
            Some(constant) => {
                let op = Op::Constant(unsigned.fit(constant.whole()?));
                (
                    push(step.clone()),
                    push(Step {
                        op,
                        kind: unsigned,
                        ..step.clone()
                    }),
                )
            }
            None => {
                let word = push(Step {
                    kind: unsigned,
                    ..reading(&bits)
                });
                (
                    push(Step {
                        op: Op::Convert(Excess::Wraps),
                        inputs: vec![word],
                        ..step.clone()
                    }),
                    word,
                )
            }
        };
        values.push(value);
        bits.push(word);
    }
    let mut variables = program.variables.clone();
    for (index, variable) in variables.iter_mut().enumerate() {
        (variable.kind, variable.next) = match words.contains(&index) && variable.kind == signed {
            true => (unsigned, bits[variable.next]),
            false => (variable.kind, values[variable.next]),
        };
    }
    Some(Program {
        steps,
        variables,
        output: program.output.map(|output| values[output]),
    })
}

/// Whether the bits of `step` may change when the type `signed` loses its sign.
fn heeds_sign(program: &Program, step: &Step, signed: Kind) -> bool {
    let inputs = || step.inputs.iter().map(|&input| &program.steps[input]);
    let may_be_negative = |input: &Step| {
        input.kind == signed
            && input
                .constant()
                .and_then(|constant| constant.whole())
                .is_none_or(|value| value.is_negative())
    };
    let is_blind = match step.op {
        Op::Constant(_) | Op::State(_) => true,
        Op::Add | Op::Subtract | Op::Multiply | Op::And | Op::Or | Op::Xor | Op::Select => {
            step.kind == signed
        }
        Op::ShiftLeft => step.kind == signed && !inputs().skip(1).any(may_be_negative),
        Op::Equal => inputs().all(|input| input.kind == signed),
        Op::Convert(_) => {
            step.kind.bits().is_some()
                && step.kind.bits() <= signed.bits()
                && inputs().all(|input| !input.kind.is_float())
        }
        _ => false,
    };
    !is_blind && (step.kind == signed || inputs().any(may_be_negative))
}
