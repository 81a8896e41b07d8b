//! A user's code as a generator: its program, the recurrences that it spells, and what a call returns.

mod calls;
mod demand;
mod model;
mod output;
mod overflow;
mod proof;
mod recurrence;
mod sum;
mod unsigned;

use std::fmt;
use std::sync::Arc;

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::One;

use super::{Family, Lcg, wrong_seed_count};
use crate::error::Result;
use crate::program::{Interval, Kind, Number, Op, Program};
pub(crate) use calls::Redraw;
pub use calls::{Calls, Returned};
pub(crate) use model::Model;
pub(crate) use output::{Output, Shape};
#[cfg(feature = "report")]
pub(crate) use overflow::Culprit;
pub(crate) use overflow::Overflow;
pub(crate) use recurrence::Recurrence;

#[derive(Clone, Debug)]
pub(crate) struct Routine {
    pub(crate) program: Program,
    /// The program as it was read, if `program` has its signed words restated as unsigned.
    written: Option<Program>,
    /// The first call, where that computes in other types than the later ones and differs for it.
    opening: Option<Program>,
    /// One value a variable.
    pub(crate) seed: Vec<Number>,
    /// What the code spells, one recurrence a part of its state.
    pub(crate) spelled: Vec<Recurrence>,
    /// What the code is from this seed, if that is linear.
    pub(crate) model: Option<Model>,
    pub(crate) output: Option<Output>,
    /// With a redraw, `program` and `model` describe one draw, and a call may make several.
    pub(crate) redraw: Option<Redraw>,
}

/// The rest follows from the program and the seed.
impl PartialEq for Routine {
    fn eq(&self, other: &Self) -> bool {
        self.program.is_same(&other.program) && self.seed == other.seed
    }
}

impl Eq for Routine {}

impl Routine {
    /// `seed` has one value for each variable of `program`, which spells the recurrences `spelled`.
    pub(crate) fn new(
        program: Program,
        opening: Option<Program>,
        spelled: Vec<Recurrence>,
        seed: &[BigInt],
    ) -> Self {
        let typed = |program: &Program| {
            Vec::from_iter(
                program
                    .variables
                    .iter()
                    .zip(seed)
                    .map(|(variable, value)| variable.kind.fit(value.clone())),
            )
        };
        let first_call = |program: &Program| {
            let values = program.trace(&typed(program));
            let roots = program
                .variables
                .iter()
                .map(|variable| variable.next)
                .chain(program.output);
            Vec::from_iter(roots.map(|root| values[root].clone()))
        };
        let opening = opening.filter(|opening| {
            !first_call(opening)
                .iter()
                .zip(first_call(&program))
                .all(|(one, two)| one.is_same(&two))
        });
        let mut routine = Self {
            seed: typed(opening.as_ref().unwrap_or(&program)),
            program,
            written: None,
            opening,
            spelled,
            model: None,
            output: None,
            redraw: None,
        };
        routine.model = Model::of(&routine.program, routine.calls());
        if routine.model.is_none()
            && routine.opening.is_none()
            && let Some(restated) = unsigned::restated(&routine.program, &routine.spelled)
        {
            let seed = typed(&restated);
            routine.model = Model::of(&restated, Calls::new(&restated, None, &seed, false));
            if routine.model.is_some() {
                routine.written = Some(std::mem::replace(&mut routine.program, restated));
                routine.seed = seed;
            }
        }
        if routine.starts_masked_on_cycle() {
            (routine.model.iter_mut()).for_each(|model| model.extra_tail -= 1);
        }
        routine.output = Output::of(&routine.program, routine.model.as_ref(), &routine.ranges());
        routine
    }

    /// Whether the first call differs only in taking a mask off a state that comes back.
    fn starts_masked_on_cycle(&self) -> bool {
        let (Some(opening), Some(model)) = (&self.opening, &self.model) else {
            return false;
        };
        let unmasked = (opening.update().find(|(_, step)| step.op == Op::Xor))
            .and_then(|(index, _)| opening.trace(&self.seed)[index].whole());
        let part = &model.parts[0];
        unmasked.is_some_and(|state| model.ranges[0].holds(&state))
            && model.extra_tail == 1
            && part.a().gcd(&part.m).is_one()
    }

    pub(crate) fn with_seed(&self, seed: &[BigInt]) -> Result<Self> {
        if seed.len() != self.seed.len() {
            return Err(wrong_seed_count(
                seed.len(),
                &format!("{}, one a variable", self.seed.len()),
            ));
        }
        let routine = Self::new(
            self.as_written().clone(),
            self.opening.clone(),
            self.spelled.clone(),
            seed,
        );
        Ok(routine.with_redraw(self.redraw))
    }

    /// The same generator with another output, which `program` has. The first call is like the rest.
    #[cfg(feature = "report")]
    pub(crate) fn with_program(&self, program: Program) -> Self {
        let seed = Vec::from_iter(
            self.seed
                .iter()
                .map(|value| value.whole().unwrap_or_default()),
        );
        Self::new(program, None, self.spelled.clone(), &seed).with_redraw(self.redraw)
    }

    pub(crate) fn with_redraw(mut self, redraw: Option<Redraw>) -> Self {
        // Every bit of the state has a say in which draws are dropped.
        if let Some(output) = self.output.as_mut().filter(|_| redraw.is_some()) {
            (output.visible, output.parity, output.window) = (None, None, None);
            output.is_plain = false;
        }
        Self { redraw, ..self }
    }

    /// The program with the types that the code declares.
    pub(crate) fn as_written(&self) -> &Program {
        self.written.as_ref().unwrap_or(&self.program)
    }

    /// The calls from the seed on.
    pub(crate) fn calls(&self) -> Calls {
        let mut calls = Calls::new(
            &self.program,
            self.opening.as_ref(),
            &self.seed,
            self.output.as_ref().is_some_and(|output| output.is_whole),
        );
        calls.redraw = self.redraw;
        calls
    }

    /// For each variable, an interval that holds it once the first calls are over.
    pub(crate) fn ranges(&self) -> Vec<Interval> {
        self.model.as_ref().map_or_else(
            || proof::reachable(&self.program, &self.spelled),
            |model| model.ranges.clone(),
        )
    }

    /// The integers that a stream draws: those behind the output, or else the state's.
    pub(crate) fn drawn_range(&self) -> Interval {
        let mut range = match &self.output {
            Some(Output {
                core: Some((_, range)),
                ..
            }) => range.clone(),
            Some(output) if self.program.steps[output.step].kind == Kind::F32 => {
                Interval::new(0, (1 << 24) - 1)
            }
            Some(_) => Interval::new(0, u32::MAX),
            None if self.model.is_some() => self.parts()[0].usual_ranges().swap_remove(0),
            None => self.ranges().swap_remove(self.newest()),
        };
        // A large range that only lacks 0 keeps its own integers.
        if range.low == 1.into() && range.high.bits() > 16 {
            range.low = BigInt::ZERO;
        }
        range
    }

    /// The recurrences that the code is, or else those that it spells.
    pub(crate) fn parts(&self) -> &[Recurrence] {
        self.model
            .as_ref()
            .map_or(&self.spelled, |model| &model.parts)
    }

    /// The variable that stands for the state, where one number must.
    pub(crate) fn newest(&self) -> usize {
        self.parts()[0].newest()
    }

    /// The first call at which the code leaves the recurrences that it spells.
    pub(crate) fn overflow(&self) -> Option<Overflow> {
        let is_spelled = |model: &Model| {
            model
                .parts
                .iter()
                .zip(&self.spelled)
                .all(|(own, spelled)| own.m == spelled.m)
        };
        match self.model.as_ref().is_some_and(is_spelled) {
            true => None,
            false => Overflow::first(&self.program, &self.spelled, self.calls()),
        }
    }

    /// The family that the theory knows this code as.
    pub(crate) fn family(self: &Arc<Self>) -> Family {
        let linear = self
            .model
            .as_ref()
            .and_then(|model| match &model.families()?[..] {
                [Family::Lcg(lcg)] => Some(Family::Lcg(Lcg {
                    window: self.output.as_ref().and_then(|output| output.window),
                    ..lcg.clone()
                })),
                [part] => Some(part.clone()),
                parts => sum::matching(self, parts),
            });
        linear.unwrap_or_else(|| Family::Routine(self.clone()))
    }
}

/// The recurrences in the notation of expressions, since no expression stands for the code itself.
impl fmt::Display for Routine {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let seed = Vec::from_iter(
            self.seed
                .iter()
                .map(|value| value.whole().unwrap_or_default()),
        );
        let parts = self
            .parts()
            .iter()
            .filter_map(|part| part.family(&part.residues(&seed)));
        let verb = if self.model.is_some() {
            "joins"
        } else {
            "spells"
        };
        write!(
            formatter,
            "code that {verb} {}",
            crate::notation::joined(parts.map(super::Generator::new), " and ")
        )
    }
}
