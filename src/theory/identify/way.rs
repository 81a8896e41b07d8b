//! One way in which the values may have come about: a generator, and a call or a form.

use std::sync::Arc;

use num_bigint::{BigInt, BigUint};
use num_integer::Integer;
use num_traits::Zero;

use super::gauge::{Gauge, Scale, Target};
use super::observations::{Form, Observations};
use super::plan::run_from;
use super::taps::Pinned;
use crate::budget::{Budget, OutOfTime};
use crate::error::{Error, Result};
use crate::generator::{
    self, Calls, Congruential, Generator, Lcg, Redraw, Routine, Structure, unfollowed,
};
use crate::notation::{abridged, quoted};
use crate::program::{Excess, Interval, Kind, Number, Op, Program, Step};
use crate::stream::{Range, Restartable, Stream};

/// The clues come from the first so many values. The rest only check what those allow.
pub(super) const CONSIDERED: usize = 128;

/// A generator to try. `call` is a library's call that returns values in the question's form: either
/// the generator's own call, or one that gives the same values as its outputs do.
#[derive(Clone, Debug)]
pub(crate) struct Candidate {
    pub(crate) generator: Generator,
    pub(crate) call: Option<String>,
}

/// Where a run begins.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Start {
    /// A state of [`Linear`]: the one that gives the first output, or the one before the first call.
    State(BigUint),
    /// What a library's seeding gives.
    Words(Vec<u128>),
    /// The state after the first step, for code that is no LCG.
    After(BigInt),
}

/// The LCG whose state fixes the values.
pub(super) struct Linear {
    pub(super) lcg: Lcg,
    /// All the steps of one value, and their inverse.
    pub(super) stride: Lcg,
    back: Option<Lcg>,
    /// A call draws again from this state up.
    pub(super) bound: Option<u64>,
}

impl Linear {
    fn new(lcg: Lcg, stride: Lcg, bound: Option<u64>) -> Self {
        let back = stride.reversed();
        Self {
            lcg,
            stride,
            back,
            bound,
        }
    }

    pub(super) fn is_dropped(&self, state: &BigUint) -> bool {
        self.bound.is_some_and(|bound| *state >= bound.into())
    }

    /// The start of the run that has one more value in front.
    pub(super) fn earlier(&self, state: &BigUint) -> Option<BigUint> {
        let (back, mut state) = (self.back.as_ref()?, state.clone());
        while self.is_dropped(&state) {
            state = back.step(&state);
        }
        Some(back.step(&state))
    }
}

pub(super) enum Runner {
    /// The state x of this LCG gives the output ⌊x·size/m⌋.
    Outputs(Lcg),
    Calls(Arc<Routine>, Calls),
    /// Code that is no LCG, with its output as a function of its new state.
    Walked(Arc<Routine>, Pinned),
    /// An LCG in a type that overflows, whose values are its states.
    Overflowing,
    /// Any other generator, which is only run from its library's seeds.
    Seeded,
}

pub(super) struct Way {
    /// The catalogue entries that give the same values from one state, or else the one generator.
    pub(super) entries: Vec<Generator>,
    pub(super) call: Option<String>,
    pub(super) gauge: Gauge,
    pub(super) linear: Option<Linear>,
    pub(super) runner: Runner,
}

impl Way {
    pub(super) fn new(Candidate { generator, call }: Candidate, form: &Form) -> Result<Self> {
        if generator.provenance.is_part {
            return Err(Error::not_applicable(
                "this generator scrambles its state before it outputs it, and that stage is not undone here",
            )
            .hint(format!("if the values are its raw states, give the generator as '{generator}'")));
        } else if let Some(cause) = generator
            .reading()
            .and_then(|reading| reading.unfollowed.as_ref())
        {
            return Err(unfollowed(cause));
        }
        let is_seeded = generator.name.is_some() && generator.provenance.seeding.is_some();
        let scaled = |size| {
            Gauge::Output(Scale {
                size,
                form: form.clone(),
            })
        };
        let is_opaque = matches!(generator.structure(), Structure::Opaque);
        let routine = generator
            .routine()
            .filter(|routine| routine.output.is_some() || is_opaque);
        let (gauge, linear, runner) = match (routine, generator.family.coded()) {
            (Some(routine), _) if call.is_some() => {
                of_routine(&generator, routine.clone(), form, is_seeded)?
            }
            (Some(routine), _) => {
                of_routine(&generator, returning(routine, form)?, form, is_seeded)?
            }
            (_, Some(coded))
                if coded.ideal.window.is_none()
                    && (*form == Form::Plain
                        || *form == Form::Signed && !coded.bias().is_zero()) =>
            {
                (Gauge::Whole, None, Runner::Overflowing)
            }
            _ => match as_lcg(&generator, form) {
                Ok((lcg, size)) => {
                    let runner = Runner::Outputs(lcg.visible());
                    (
                        scaled(size),
                        Some(Linear::new(lcg.clone(), lcg, None)),
                        runner,
                    )
                }
                Err(_) if is_seeded && generator.family.coded().is_none() => (
                    scaled(Range::of(&generator.family).denominator),
                    None,
                    Runner::Seeded,
                ),
                Err(error) => return Err(error),
            },
        };
        Ok(Self {
            call: call.or_else(|| generator.reading()?.call.clone()),
            entries: vec![generator],
            gauge,
            linear,
            runner,
        })
    }

    pub(super) fn generator(&self) -> &Generator {
        &self.entries[0]
    }

    pub(super) fn routine(&self) -> Option<&Routine> {
        match &self.runner {
            Runner::Calls(routine, _) | Runner::Walked(routine, _) => Some(routine),
            Runner::Outputs(_) | Runner::Overflowing | Runner::Seeded => None,
        }
    }

    /// The error for a value that this way never gives, with `fault` as the end of its sentence.
    pub(super) fn impossible(&self, fault: &str) -> String {
        let call = self.call.as_ref().map_or("the code".to_owned(), quoted);
        format!("cannot come from {call}{fault}")
    }

    /// An error that names the first value outside the range of this way's values.
    pub(super) fn check_range(&self, asked: &Observations) -> Result<()> {
        let output = self.routine().and_then(|routine| routine.output.as_ref());
        match (&self.gauge, output) {
            (Gauge::Output(scale), _) if !matches!(scale.form, Form::Fraction(_)) => {
                let range = scale.range();
                let [low, high] = [&range.low, &range.high].map(|end| abridged(end, 40));
                let kind = if scale.form == Form::Signed {
                    "signed "
                } else {
                    ""
                };
                let fault =
                    format!("is out of range: the {kind}values can only be from {low} to {high}");
                asked.refuse(|value| !range.holds(&value.digits), &fault)
            }
            (Gauge::Whole, _) if asked.known().any(|value| value.places > 0) => asked.refuse(
                |value| value.places > 0,
                &self.impossible(", which returns integers"),
            ),
            (_, Some(output)) => {
                let [low, high] = match &output.core {
                    Some((core, range)) if *core == output.step => {
                        [&range.low, &range.high].map(|end| Number::Int(end.clone()))
                    }
                    _ => output.ends.map(Number::Float),
                };
                let range = low
                    .whole()
                    .zip(high.whole())
                    .map(|(low, high)| Interval { low, high });
                let is_outside = |value: &_| match self.gauge.target(Some(value)) {
                    Target::Within(own) => {
                        range.as_ref().is_some_and(|range| !range.contains(&own))
                    }
                    Target::Real([least, most]) => most < low.real() || least > high.real(),
                    Target::Any | Target::Residue { .. } => false,
                };
                let [low, high] = [&low, &high].map(|end| abridged(end, 40));
                asked.refuse(
                    is_outside,
                    &self.impossible(&format!(", which returns {low} to {high}")),
                )
            }
            _ => Ok(()),
        }
    }

    /// The value of the code's variable that has this residue.
    pub(super) fn held(&self, residue: &BigUint) -> BigInt {
        let residue = BigInt::from(residue.clone());
        match self.routine().and_then(|routine| routine.model.as_ref()) {
            Some(model) if !model.ranges[0].holds(&residue) => {
                let range = &model.ranges[0];
                let moved = (&residue - &range.low).mod_floor(&model.parts[0].m) + &range.low;
                if range.holds(&moved) { moved } else { residue }
            }
            _ => residue,
        }
    }

    /// The numbers that are drawn from `start` on. They end only if `start` is none of this way's.
    pub(super) fn run(&self, start: &Start) -> Box<dyn Iterator<Item = Number> + '_> {
        let typed =
            |routine: &Routine, value: BigInt| [routine.program.variables[0].kind.fit(value)];
        match (&self.runner, start, &self.gauge) {
            (Runner::Outputs(lcg), Start::State(state), Gauge::Output(Scale { size, .. })) => {
                let output = move |x: BigUint| if *size == lcg.m { x } else { x * size / &lcg.m };
                Box::new(run_from(lcg, state % &lcg.m).map(move |x| Number::Int(output(x).into())))
            }
            (Runner::Calls(routine, calls), Start::State(state), _) => {
                let mut calls = calls.clone();
                calls.resume(&typed(routine, self.held(state)));
                Box::new(returned(calls))
            }
            (Runner::Walked(routine, pinned), Start::After(state), _) => {
                let ([state], mut calls) = (typed(routine, state.clone()), routine.calls());
                let mut values = pinned.program.trace(&[state.clone(), state.clone()]);
                let first = pinned
                    .program
                    .output
                    .map(|output| values.swap_remove(output));
                calls.resume(&[state]);
                Box::new(first.into_iter().chain(returned(calls)))
            }
            (Runner::Overflowing, Start::After(state), _) => {
                let seeded = self.generator().clone().with_seed([state.clone()]);
                let later = seeded.into_iter().flat_map(|generator| {
                    let mut stream = Stream::new(&generator);
                    std::iter::repeat_with(move || {
                        BigInt::from(stream.next_integer()) - BigInt::from(stream.bias().clone())
                    })
                });
                Box::new(std::iter::once(state.clone()).chain(later).map(Number::Int))
            }
            (_, Start::Words(words), _) => {
                let mut runs = self.restartable();
                runs.take_if(|runs| runs.restart(words).is_err());
                Box::new(std::iter::from_fn(move || runs.as_mut()?.draw()))
            }
            _ => Box::new(std::iter::empty()),
        }
    }

    pub(super) fn restartable(&self) -> Option<Runs> {
        match &self.runner {
            Runner::Calls(_, calls) => Some(Runs::Calls(calls.clone())),
            Runner::Outputs(_) | Runner::Seeded => {
                Restartable::new(&self.generator().family).map(Runs::Outputs)
            }
            Runner::Walked(..) | Runner::Overflowing => None,
        }
    }

    pub(super) fn targets(&self, asked: &Observations) -> Vec<Target> {
        let considered = asked.values.iter().take(CONSIDERED);
        considered
            .map(|value| self.gauge.target(value.as_ref()))
            .collect()
    }

    /// Whether `run` gives all the values, of which `targets` are the first.
    pub(super) fn gives(
        &self,
        mut run: impl Iterator<Item = Number>,
        targets: &[Target],
        asked: &Observations,
        budget: &Budget,
    ) -> Result<bool, OutOfTime> {
        for (index, value) in asked.values.iter().enumerate() {
            if index % 64 == 63 {
                budget.check()?;
            }
            let accepts = |drawn: Number| match targets.get(index) {
                Some(target) => target.accepts(&drawn),
                None => self.gauge.target(value.as_ref()).accepts(&drawn),
            };
            if !run.next().is_some_and(accepts) {
                return Ok(false);
            }
        }
        Ok(true)
    }
}

/// A way's runs from one library seed after another.
pub(super) enum Runs {
    Outputs(Restartable),
    Calls(Calls),
}

impl Runs {
    pub(super) fn restart(&mut self, words: &[u128]) -> Result<()> {
        match self {
            Self::Outputs(engine) => return engine.restart(words),
            Self::Calls(calls) => calls
                .machine
                .set_words(words.iter().map(|&word| word as i128)),
        }
        Ok(())
    }

    pub(super) fn draw(&mut self) -> Option<Number> {
        match self {
            Self::Outputs(engine) => Some(Number::Int(engine.draw().into())),
            Self::Calls(calls) => {
                calls.advance();
                calls.output()
            }
        }
    }
}

fn returned(calls: Calls) -> impl Iterator<Item = Number> {
    let mut runs = Runs::Calls(calls);
    std::iter::from_fn(move || runs.draw())
}

/// `routine` with the values as its output: its state if it returns nothing, and reduced if they are remainders.
fn returning(routine: &Arc<Routine>, form: &Form) -> Result<Arc<Routine>> {
    let is_whole = routine.output.as_ref().is_none_or(|output| output.is_whole);
    let Program {
        mut steps,
        variables,
        output,
    } = routine.program.clone();
    let mut output = output.unwrap_or(variables[routine.newest()].next);
    match form {
        Form::Remainder(n) if is_whole => {
            let (span, first) = (steps[output].span, steps.len());
            let added = [
                (Op::Convert(Excess::Wraps), vec![output]),
                (Op::Constant(Number::Int(n.clone())), Vec::new()),
                (Op::FloorRemainder, vec![first, first + 1]),
            ];
            steps.extend(added.map(|(op, inputs)| Step {
                op,
                inputs,
                kind: Kind::Big,
                span,
            }));
            output = first + 2;
        }
        Form::Remainder(_) | Form::Scaled(_) => {
            return Err(Error::not_applicable("the values of a call are taken as the call returns them")
                .hint("leave out the option `scaled` and the option `remainder`, and write that arithmetic in the call or the code"));
        }
        _ if routine.output.is_some() => return Ok(routine.clone()),
        _ => {}
    }
    let output = Some(output);
    Ok(routine
        .with_program(Program {
            steps,
            variables,
            output,
        })
        .into())
}

fn of_routine(
    generator: &Generator,
    routine: Arc<Routine>,
    form: &Form,
    is_seeded: bool,
) -> Result<(Gauge, Option<Linear>, Runner)> {
    let (program, calls) = (&routine.program, routine.calls());
    let gauge = match program.output.filter(|_| !calls.is_whole) {
        Some(output) => Gauge::Real {
            is_single: program.steps[output].kind == Kind::F32,
            places: if let Form::Fraction(places) = form {
                *places
            } else {
                0
            },
        },
        None => Gauge::Whole,
    };
    if let Some(model) = routine.model.as_ref().filter(|model| !model.is_redundant())
        && let ([part], Some(lcg)) = (&model.parts[..], generator.structure().own_lcg())
    {
        let stride = Lcg::new(part.a().clone(), part.c.clone(), part.m.clone())?;
        let bound = if let Some(Redraw::From(bound)) = routine.redraw {
            Some(bound)
        } else {
            None
        };
        return Ok((
            gauge,
            Some(Linear::new(lcg.clone(), stride, bound)),
            Runner::Calls(routine, calls),
        ));
    } else if is_seeded {
        return Ok((gauge, None, Runner::Calls(routine, calls)));
    }
    if let ([variable], [range]) = (&program.variables[..], &routine.ranges()[..]) {
        let pinned = Pinned::new(program, &[variable.next], vec![range.clone(); 2]);
        let is_needed = pinned.program.needed_by(program.output);
        let reads_old_state =
            |(step, is_needed): (&Step, bool)| is_needed && step.op == Op::State(0);
        if !pinned
            .program
            .steps
            .iter()
            .zip(is_needed)
            .any(reads_old_state)
        {
            return Ok((gauge, None, Runner::Walked(routine, pinned)));
        }
    }
    Err(Error::not_applicable("states are found for code that is one LCG, or that returns a function of its one new state")
        .hint("for a `frac` combination or a carry generator, give its expression"))
}

/// The LCG whose states give this generator's outputs exactly, and how many outputs there are.
fn as_lcg(generator: &Generator, form: &Form) -> Result<(Lcg, BigUint)> {
    let refuse = |cause: &str| Err(Error::not_applicable(cause));
    generator.refuse_overflow("state to find from such values")?;
    let lcg = match generator.structure() {
        Structure::Lcg(Congruential::Own(lcg)) => lcg.clone(),
        Structure::Lcg(Congruential::Digit(_)) if matches!(form, Form::Remainder(_)) => {
            return refuse(
                "a carry generator's state cannot be found from remainders of its digits",
            );
        }
        Structure::Lcg(Congruential::Digit(carry)) => {
            return Ok((carry.equivalent()?, carry.b.clone()));
        }
        Structure::Lcg(Congruential::Sum(sum)) if sum.form == generator::Form::Fraction => {
            match (sum.equivalent(), form) {
                (Some(lcg), Form::Fraction(_) | Form::Scaled(_)) => lcg,
                (Some(_), _) => {
                    return refuse(
                        "this combination outputs fractions, so the values must be fractions or scaled",
                    );
                }
                (None, _) => {
                    return refuse("this combination is no LCG, because its moduli share a factor");
                }
            }
        }
        Structure::Lcg(Congruential::Sum(_)) => {
            return refuse(
                "a sum of integers is only close to an LCG, so its state cannot be found exactly",
            );
        }
        Structure::Recurrences(_) | Structure::Matrix(_) | Structure::Opaque => {
            return refuse(&format!(
                "states are found for LCGs, `frac` combinations, carry generators and libraries with a seeding call, and this generator is of the kind `{}`",
                generator.kind()
            ));
        }
    };
    let size = lcg.window.map_or_else(|| lcg.m.clone(), |bits| bits.size());
    Ok((lcg, size))
}
