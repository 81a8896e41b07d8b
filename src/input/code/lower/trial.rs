//! Finding the state: the variables that outlive a call and that the call writes.

use super::memory::Value;
use super::steps::Steps;
use super::{Cause, Lowerer, Reason};
use crate::input::code::rules::Promotion;
use crate::program::{Kind, Machine, Number, Op, Program, Slip, Span, Step, Variable};

/// Each round finds the variables that the last one's constants hid, or corrects a type.
const ROUNDS: usize = 6;
/// A call that writes more variables is no generator that the reader knows.
const MOST_VARIABLES: usize = 128;

/// So many calls show whether PHP turns a state into a float.
const WATCHED_CALLS: usize = 128;

/// One call, with everything that it writes.
#[derive(Clone, Default)]
pub(crate) struct Traced {
    /// The program's output is what the call returns, which may depend on unknown steps.
    pub(crate) program: Program,
    pub(crate) causes: Vec<Cause>,
    pub(crate) slips: Vec<Slip>,
    /// For each variable: its first value, if the text gives one.
    pub(crate) seeds: Vec<Option<Number>>,
    /// For each variable: where it is declared, and where it is assigned to.
    pub(crate) places: Vec<[Span; 2]>,
    /// For each variable: whether the text leaves its type open.
    pub(crate) is_untyped: Vec<bool>,
    /// The variables that a function without a result may hand its value back in, the likeliest first.
    pub(crate) outlets: Vec<usize>,
    /// The first call, where the variables start in other types than they keep.
    pub(crate) opening: Option<Box<Traced>>,
    pub(crate) doubt: Option<Cause>,
    pub(crate) assumed: Option<Span>,
}

impl<'a> Lowerer<'a> {
    /// Runs `call` with the variables that it writes left open. `arguments` are the cells that it was handed.
    pub(super) fn trace(
        &mut self,
        arguments: &[usize],
        call: &dyn Fn(&mut Self) -> Value,
    ) -> Traced {
        let (mut state, mut opening) = (Vec::<(usize, Kind)>::new(), None);
        self.doubt = None;
        for round in 1..=ROUNDS {
            let (before, was_in_call) = (
                self.memory.mark(),
                std::mem::replace(&mut self.memory.is_in_call, true),
            );
            for (variable, &(cell, kind)) in state.iter().enumerate() {
                let step = self
                    .steps
                    .state(variable, kind, self.memory.cells[cell].written);
                self.memory.write(cell, Value::Number(step));
            }
            let (mark, fuel) = (self.memory.mark(), self.fuel);
            let result = call(self);
            let output = matches!(
                result,
                Value::Number(_) | Value::Loose { .. } | Value::Object(_)
            )
            .then(|| self.number(&result, self.focus));
            let ends = Vec::from_iter(state.iter().map(|&(cell, _)| self.memory.read(cell)));
            let written = self.memory.undo(mark);
            self.memory.undo(before);
            (self.memory.is_in_call, self.fuel) = (was_in_call, fuel);

            let next = self.next_states(&state, &ends);
            let known = state.len();
            for (cell, value) in &written {
                let is_new = self.memory.cells[*cell].is_lasting
                    && state.iter().all(|(known, _)| known != cell);
                if is_new
                    && state.len() < MOST_VARIABLES
                    && matches!(value, Value::Number(_) | Value::Loose { .. })
                {
                    state.push((*cell, self.first_type(*cell)));
                }
            }
            if state.len() > known && round < ROUNDS {
                opening = None;
                continue;
            }
            state.truncate(known);
            let is_opening = !self.rules.is_static
                && round < ROUNDS
                && state.iter().zip(&next).any(|((cell, kind), &next)| {
                    self.memory.cells[*cell].kind.is_none() && *kind != self.steps.kind(next)
                });
            let output = match result {
                Value::Loose {
                    is_float, integer, ..
                } if self.ever_holds(is_float, &state, &next) == Some(false) => Some(integer),
                _ => output,
            };
            let mut traced = self.traced_call(is_opening, &state, &next, output);
            let last = written
                .iter()
                .position(|(cell, _)| self.memory.cells[*cell].is_lasting);
            let outlets = written
                .iter()
                .enumerate()
                .filter(|(at, (cell, _))| Some(*at) == last || arguments.contains(cell));
            traced.outlets = outlets
                .filter_map(|(_, (cell, _))| state.iter().position(|(known, _)| known == cell))
                .collect();
            // A variable without a type has that of its last value.
            let adopts = |kind: Kind| {
                !self.rules.is_static
                    || self.rules.promotion == Promotion::Strict
                    || kind.is_float()
            };
            let mut has_changed = false;
            for ((cell, kind), &next) in state
                .iter_mut()
                .zip(&next)
                .filter(|(_, next)| adopts(self.steps.kind(**next)) && round < ROUNDS)
            {
                let is_open = self.memory.cells[*cell]
                    .kind
                    .is_none_or(|kind| kind == Kind::Big);
                has_changed |= is_open && std::mem::replace(kind, self.steps.kind(next)) != *kind;
            }
            if !has_changed {
                // JavaScript mixes no number with a BigInt, so such a state is one from the start.
                let is_big =
                    self.rules.is_script() && state.iter().any(|(_, kind)| *kind == Kind::Big);
                return Traced {
                    opening: opening.filter(|_| !self.rules.is_static && !is_big),
                    ..traced
                };
            }
            opening.get_or_insert(traced.into());
        }
        Traced::default()
    }

    /// The steps of the values that a call leaves in `state`. PHP's numbers count as integers unless one soon overflows.
    fn next_states(&mut self, state: &[(usize, Kind)], ends: &[Value]) -> Vec<usize> {
        let (mut plain, mut integers, mut any_float) =
            (Vec::new(), Vec::new(), self.steps.flag(false));
        for (&(cell, _), end) in state.iter().zip(ends) {
            let (span, always) = (self.memory.cells[cell].written, self.steps.flag(true));
            plain.push(self.number(end, span));
            integers.push(match *end {
                Value::Loose {
                    is_float, integer, ..
                } => {
                    any_float = self.steps.select(is_float, always, any_float, span);
                    integer
                }
                _ => plain[plain.len() - 1],
            });
        }
        if plain == integers || self.ever_holds(any_float, state, &integers) == Some(false) {
            return integers;
        }
        // A state that is now a float and now a long integer fits neither type.
        for (end, &float) in ends.iter().zip(&plain) {
            if let Value::Loose {
                is_float, integer, ..
            } = *end
            {
                let span = self.steps.all[integer].span;
                let back = self
                    .steps
                    .convert(float, Kind::I64, self.rules.excess, span);
                let is_kept = self
                    .steps
                    .push(Op::Equal, &[back, integer], Kind::BOOL, span);
                let (is_lost, no) = (self.steps.not(is_kept, span), self.steps.flag(false));
                let is_lost = self.steps.select(is_float, no, is_lost, span);
                if self.ever_holds(is_lost, state, &plain) == Some(true) {
                    self.doubt.get_or_insert(Cause {
                        reason: Reason::Operation,
                        span,
                    });
                }
            }
        }
        plain
    }

    /// Whether `flag` holds in one of the first calls, if the steps are known.
    fn ever_holds(&mut self, flag: usize, state: &[(usize, Kind)], next: &[usize]) -> Option<bool> {
        let Traced { program, seeds, .. } = self.traced_call(false, state, next, Some(flag));
        let first = program.variables.iter().zip(seeds).map(|(variable, seed)| {
            variable
                .kind
                .fit(seed.and_then(|seed| seed.whole()).unwrap_or(12_345.into()))
        });
        let is_known = |step: &Step| !matches!(step.op, Op::Unknown(_));
        let flag = program
            .output
            .filter(|_| program.steps.iter().all(is_known))?;
        let mut machine = Machine::new(&program, &Vec::from_iter(first));
        Some((0..WATCHED_CALLS).any(|_| {
            let values = program.trace(&machine.state());
            machine.call();
            !values[flag].is_zero()
        }))
    }

    /// The type of a variable before the first call.
    fn first_type(&self, cell: usize) -> Kind {
        match (self.memory.cells[cell].kind, self.memory.read(cell)) {
            (Some(kind), _) => kind,
            // A constant does not show the type of a variable whose declaration is missing.
            (_, Value::Number(step))
                if self.rules.is_static
                    && self.memory.cells[cell].is_undefined
                    && !self.redeclares
                    && self.rules.promotion != Promotion::Strict
                    && !self.steps.kind(step).is_float() =>
            {
                self.rules.undeclared
            }
            (_, Value::Number(step))
                if self.steps.kind(step) != Kind::BOOL
                    && (self.steps.value(step).is_some() || !self.rules.is_static)
                    && (self.steps.kind(step) != Kind::Big || !self.rules.is_static) =>
            {
                self.steps.kind(step)
            }
            _ => self.rules.undeclared,
        }
    }

    fn traced_call(
        &mut self,
        is_opening: bool,
        state: &[(usize, Kind)],
        next: &[usize],
        output: Option<usize>,
    ) -> Traced {
        let mut traced = Traced {
            doubt: self.doubt,
            assumed: self.assumed,
            ..Traced::default()
        };
        for (&(cell, kind), &next) in state.iter().zip(next) {
            let cell = self.memory.cells[cell].clone();
            let next = if !is_opening {
                self.steps
                    .convert(next, kind, self.rules.excess, cell.written)
            } else {
                next
            };
            let name = self.outline.text[cell.written.range()].to_owned();
            traced.program.variables.push(Variable { name, kind, next });
            traced.seeds.push(if let Value::Number(step) = cell.value {
                self.steps.value(step).cloned()
            } else {
                None
            });
            traced.places.push([cell.declared, cell.written]);
            traced
                .is_untyped
                .push(self.rules.is_static && cell.kind.is_none() && kind == self.rules.undeclared);
        }
        traced.program.output = output;
        let Steps {
            all, causes, slips, ..
        } = &self.steps;
        (traced.program.steps, traced.causes, traced.slips) = (
            all.clone(),
            causes.clone(),
            slips.values().cloned().collect(),
        );
        let variables = Vec::from_iter(0..state.len());
        traced.restricted(&variables, output)
    }
}

impl Traced {
    /// The variables whose values before the call step `root` depends on, and the unknown steps that it does.
    pub(crate) fn inputs(&self, root: usize) -> (Vec<usize>, Vec<usize>) {
        let (mut variables, mut unknown) = (Vec::new(), Vec::new());
        for (index, _) in self
            .program
            .needed_by([root])
            .into_iter()
            .enumerate()
            .filter(|(_, is_needed)| *is_needed)
        {
            match self.program.steps[index].op {
                Op::State(variable) => variables.push(variable),
                Op::Unknown(_) => unknown.push(index),
                _ => {}
            }
        }
        (variables, unknown)
    }

    /// `variables` and all that they depend on over several calls, in the order of their declarations.
    pub(crate) fn closure(&self, mut variables: Vec<usize>) -> Vec<usize> {
        let mut done = 0;
        while let Some(&variable) = variables.get(done) {
            let (inputs, _) = self.inputs(self.program.variables[variable].next);
            let fresh = Vec::from_iter(
                inputs
                    .into_iter()
                    .filter(|input| !variables.contains(input)),
            );
            variables.extend(fresh);
            done += 1;
        }
        variables.sort_by_key(|&variable| (self.places[variable][0], variable));
        variables.dedup();
        variables
    }

    /// Only `variables`, which depend on no others, with `output` and the steps that those need.
    pub(crate) fn restricted(&self, variables: &[usize], output: Option<usize>) -> Self {
        let roots = variables
            .iter()
            .map(|&variable| self.program.variables[variable].next);
        let is_needed = self.program.needed_by(roots.chain(output));
        let (mut steps, mut moved) = (Vec::new(), vec![usize::MAX; is_needed.len()]);
        for (index, step) in self
            .program
            .steps
            .iter()
            .enumerate()
            .filter(|(index, _)| is_needed[*index])
        {
            let op = match step.op {
                Op::State(variable) => Op::State(
                    variables
                        .iter()
                        .position(|&kept| kept == variable)
                        .unwrap_or_default(),
                ),
                _ => step.op.clone(),
            };
            let inputs = step.inputs.iter().map(|&input| moved[input]).collect();
            let step = Step {
                op,
                inputs,
                ..*step
            };
            let twin = twin(&steps, &step);
            moved[index] = twin.unwrap_or(steps.len());
            steps.extend(twin.is_none().then_some(step));
        }
        fn picked<T: Clone>(all: &[T], variables: &[usize]) -> Vec<T> {
            variables
                .iter()
                .map(|&variable| all[variable].clone())
                .collect()
        }
        let mut kept = picked(&self.program.variables, variables);
        kept.iter_mut()
            .for_each(|variable| variable.next = moved[variable.next]);
        let mut slips = Vec::from_iter(self.slips.iter().filter(|slip| is_needed[slip.step]).map(
            |slip| Slip {
                step: moved[slip.step],
                ..slip.clone()
            },
        ));
        slips.sort_by_key(|slip| slip.step);
        Self {
            program: Program {
                steps,
                variables: kept,
                output: output.map(|output| moved[output]),
            },
            slips,
            seeds: picked(&self.seeds, variables),
            places: picked(&self.places, variables),
            is_untyped: picked(&self.is_untyped, variables),
            outlets: Vec::new(),
            opening: None,
            causes: self.causes.clone(),
            ..*self
        }
    }
}

/// The earlier step that has the value of `step`, where the two must count as one. A value from an earlier
/// round may name a variable again, and an output may repeat the reduction that gives the state.
fn twin(steps: &[Step], step: &Step) -> Option<usize> {
    let is_same = |(&one, &two): (&usize, &usize)| {
        one == two || steps[one].constant().is_some() && steps[one].op == steps[two].op
    };
    matches!(
        step.op,
        Op::State(_) | Op::Convert(_) | Op::And | Op::Remainder | Op::FloorRemainder
    )
    .then_some(())?;
    steps.iter().position(|known| {
        (&known.op, known.kind) == (&step.op, step.kind)
            && known.inputs.iter().zip(&step.inputs).all(is_same)
    })
}
