//! Seeding that stands inside the generator's own function, such as `if (!ready) { … }` or
//! `if (seed == 0) seed = time(0)`. The first call takes it, and the later ones do not.

use super::lower::Traced;
use crate::program::{Machine, Number, Op, Program, Span, apply};

/// A branch that so many calls in a row do not take is taken for seeding.
const STEADY_CALLS: usize = 32;

/// `traced` as its later calls run, and the condition of the seeding, if it has any.
/// The first values become those that the seeding gives.
pub(super) fn without_seeding(traced: &Traced) -> Option<(Traced, Span)> {
    let program = &traced.program;
    program
        .steps
        .iter()
        .any(|step| step.op == Op::Select)
        .then_some(())?;
    let (mut is_unknown, mut runnable) = (Vec::new(), program.clone());
    for step in &mut runnable.steps {
        is_unknown.push(
            matches!(step.op, Op::Unknown(_)) || step.inputs.iter().any(|&input| is_unknown[input]),
        );
        if let Op::Unknown(_) = step.op {
            step.op = Op::Constant(step.kind.fit(20_011.into()));
        }
    }
    // A flag that is never given a value starts at 0, as C's statics and most fields do.
    let first = |(variable, seed): (&crate::program::Variable, &Option<Number>)| {
        variable
            .kind
            .fit(seed.as_ref().and_then(Number::whole).unwrap_or_default())
    };
    let mut machine = Machine::new(
        &runnable.without_output(),
        &Vec::from_iter(program.variables.iter().zip(&traced.seeds).map(first)),
    );
    let calls = Vec::from_iter((0..=STEADY_CALLS).map(|_| {
        let values = runnable.trace(&machine.state());
        machine.call();
        values
    }));
    let is_steady = |step: usize| {
        calls[2..]
            .iter()
            .all(|values| values[step] == calls[1][step])
    };
    // A flag is only ever given constants.
    let is_flag = |variable: usize| {
        is_steady(program.variables[variable].next)
            && leaves(program, program.variables[variable].next).all(|leaf| {
                matches!(program.steps[leaf].op, Op::Constant(_))
                    || program.steps[leaf].op == Op::State(variable)
            })
    };

    // A test of the new state, as in Schrage's method, belongs to the update.
    let precedes_update = |test: usize| {
        let mut steps = program.steps.iter().zip(program.needed_by([test]));
        steps.all(|(step, is_needed)| !is_needed || step.op != Op::Multiply)
    };

    let (mut later, mut condition) = (traced.clone(), None);
    let mut moved = Vec::from_iter(0..program.steps.len());
    for (index, step) in program.steps.iter().enumerate() {
        let inputs = Vec::from_iter(step.inputs.iter().map(|&input| moved[input]));
        let constants: Option<Vec<_>> = inputs
            .iter()
            .map(|&input| later.program.steps[input].constant().cloned())
            .collect();
        let op = match (&step.op, &step.inputs[..]) {
            (Op::State(variable), _) if is_flag(*variable) && is_steady(index) => {
                Op::Constant(calls[1][index].clone())
            }
            (Op::Select, &[test, yes, no])
                if is_steady(test) && !is_unknown[test] && precedes_update(test) =>
            {
                let (taken, other) = if calls[1][test].is_zero() {
                    (no, yes)
                } else {
                    (yes, no)
                };
                if later.program.steps[moved[test]].constant().is_some()
                    || (is_unknown[other] || calls[0][test] != calls[1][test]) && !is_unknown[taken]
                {
                    (moved[index], is_unknown[index], condition) = (
                        moved[taken],
                        is_unknown[taken],
                        condition.or(Some(program.steps[test].span)),
                    );
                    if let (Op::State(variable), true) = (
                        &later.program.steps[moved[index]].op,
                        calls[0][test] != calls[1][test],
                    ) {
                        later.seeds[*variable] =
                            Some(calls[0][index].clone()).filter(|_| !is_unknown[other]);
                    }
                }
                step.op.clone()
            }
            (Op::Unknown(_), _) | (_, []) => step.op.clone(),
            (op, _) => constants.map_or(op.clone(), |values| {
                Op::Constant(apply(op, step.kind, &Vec::from_iter(&values)))
            }),
        };
        later.program.steps[index].inputs = if matches!(op, Op::Constant(_)) {
            Vec::new()
        } else {
            inputs
        };
        later.program.steps[index].op = op;
    }
    later
        .program
        .variables
        .iter_mut()
        .for_each(|variable| variable.next = moved[variable.next]);
    (later.program.output, later.opening) = (program.output.map(|output| moved[output]), None);
    Some((later, condition?))
}

/// The values that `step` chooses among.
fn leaves(program: &Program, step: usize) -> impl Iterator<Item = usize> {
    let mut open = vec![step];
    std::iter::from_fn(move || {
        loop {
            let step = open.pop()?;
            match program.steps[step].op {
                Op::Select => open.extend(&program.steps[step].inputs[1..]),
                _ => return Some(step),
            }
        }
    })
    .take(64)
}
