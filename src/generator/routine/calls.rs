//! Calling a user's function again and again.

use std::fmt;

use num_bigint::BigInt;

use crate::program::{Machine, Number, Program};

/// A value that a user's function returns.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Returned {
    /// An integer, or a float that never has a fraction.
    Integer(BigInt),
    /// A float. One of single precision is widened, which does not change it.
    Float(f64),
}

impl fmt::Display for Returned {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Integer(value) => value.fmt(formatter),
            Self::Float(value) => value.fmt(formatter),
        }
    }
}

/// When a library's call drops the result of its program, and runs the program again.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Redraw {
    /// While the new state is this large or larger, as in Java's `nextInt(N)`.
    From(u64),
    /// Once in every call.
    Once,
}

/// The values that a library's call or a user's function returns, without end. See [`Stream::returned`].
///
/// [`Stream::returned`]: crate::Stream::returned
#[derive(Clone, Debug)]
pub struct Calls {
    pub(crate) machine: Machine,
    /// The first call's own program and state, until that call is made.
    opening: Option<Box<(Program, Vec<Number>)>>,
    /// What that call returned, until the next one is made.
    first: Option<Number>,
    output: Option<usize>,
    pub(super) redraw: Option<Redraw>,
    /// Whether the values are handed out as integers.
    pub(crate) is_whole: bool,
}

impl Calls {
    pub(super) fn new(
        program: &Program,
        opening: Option<&Program>,
        seed: &[Number],
        is_whole: bool,
    ) -> Self {
        Self {
            machine: Machine::new(program, &in_types_of(program, seed)),
            opening: opening.map(|opening| (opening.clone(), seed.to_vec()).into()),
            first: None,
            output: program.output,
            redraw: None,
            is_whole,
        }
    }

    /// Goes on from `state` as later calls do, even if the first call takes other steps.
    #[cfg(feature = "report")]
    pub(crate) fn resume(&mut self, state: &[Number]) {
        self.opening = None;
        self.machine.set_state(state);
    }

    /// Whether the next call is the first, and takes other steps than the rest.
    pub(crate) fn is_before_opening(&self) -> bool {
        self.opening.is_some()
    }

    #[inline]
    pub(crate) fn advance(&mut self) {
        self.machine.call();
        self.first = None;
        match self.redraw {
            None => {}
            Some(Redraw::Once) => self.machine.call(),
            Some(Redraw::From(bound)) => {
                while self.machine.words().first() >= Some(&bound.into()) {
                    self.machine.call();
                }
            }
        }
        if let Some(opening) = self.opening.take() {
            let (program, seed) = *opening;
            let values = program.trace(&seed);
            self.machine.set_state(&Vec::from_iter(
                program
                    .variables
                    .iter()
                    .map(|variable| values[variable.next].clone()),
            ));
            self.first = program.output.map(|output| values[output].clone());
        }
    }

    /// What the last call returned, if the reader could follow that.
    pub(crate) fn output(&self) -> Option<Number> {
        self.first
            .clone()
            .or_else(|| Some(self.machine.value(self.output?)))
    }

    /// The variables as integers. A float that has overflowed counts as 0.
    pub(crate) fn state(&self) -> Vec<BigInt> {
        self.machine
            .state()
            .iter()
            .map(|value| value.whole().unwrap_or_default())
            .collect()
    }
}

pub(super) fn in_types_of(program: &Program, state: &[Number]) -> Vec<Number> {
    let typed = |(variable, value): (&crate::program::Variable, &Number)| {
        variable.kind.fit(value.whole().unwrap_or_default())
    };
    program.variables.iter().zip(state).map(typed).collect()
}

impl Iterator for Calls {
    type Item = Returned;

    fn next(&mut self) -> Option<Returned> {
        self.advance();
        let value = self.output()?;
        Some(
            value
                .whole()
                .filter(|_| self.is_whole)
                .map_or_else(|| Returned::Float(value.real()), Returned::Integer),
        )
    }
}
