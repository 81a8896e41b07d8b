//! A program and its steps.

use std::ops::Range;

use super::{Excess, Kind, Number};

/// Bytes of the user's text.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Span {
    pub(crate) start: u32,
    pub(crate) end: u32,
}

impl Span {
    pub(crate) fn new(range: Range<usize>) -> Self {
        Self {
            start: range.start as u32,
            end: range.end as u32,
        }
    }

    pub(crate) fn range(self) -> Range<usize> {
        self.start as usize..self.end as usize
    }

    /// The least span that holds both.
    pub(crate) fn joined(self, other: Self) -> Self {
        Self {
            start: self.start.min(other.start),
            end: self.end.max(other.end),
        }
    }

    pub(crate) fn contains(self, other: Self) -> bool {
        self.start <= other.start && other.end <= self.end
    }

    /// The line of `text` on which the span starts, counted from 1.
    pub(crate) fn line(self, text: &str) -> usize {
        1 + text
            .bytes()
            .take(self.start as usize)
            .filter(|&byte| byte == b'\n')
            .count()
    }
}

/// An integer operation is exact, and its result then wraps to the step's type.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Op {
    Constant(Number),
    /// A variable as the call finds it.
    State(usize),
    /// A value that the reader could not follow, by its place in the reader's list of causes. A
    /// program that is run has none.
    Unknown(usize),
    Add,
    Subtract,
    Multiply,
    /// An integer quotient is rounded towards 0.
    Divide,
    FloorDivide,
    /// The result has the sign of the dividend.
    Remainder,
    /// The result has the sign of the divisor.
    FloorRemainder,
    And,
    Or,
    Xor,
    ShiftLeft,
    ShiftRight,
    Less,
    Equal,
    /// The second input if the first is not 0, and else the third.
    Select,
    Convert(Excess),
    Floor,
    Truncate,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Step {
    pub(crate) op: Op,
    /// Earlier steps, by index.
    pub(crate) inputs: Vec<usize>,
    pub(crate) kind: Kind,
    pub(crate) span: Span,
}

impl Step {
    pub(crate) fn constant(&self) -> Option<&Number> {
        match &self.op {
            Op::Constant(value) => Some(value),
            _ => None,
        }
    }
}

/// A variable that lasts from one call to the next.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Variable {
    /// As the update writes it, such as `this.seed`.
    pub(crate) name: String,
    pub(crate) kind: Kind,
    /// The step that gives its value after the call.
    pub(crate) next: usize,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Program {
    pub(crate) steps: Vec<Step>,
    pub(crate) variables: Vec<Variable>,
    /// The step whose value the caller gets, if the reader could follow it.
    pub(crate) output: Option<usize>,
}

impl Program {
    /// For each step, whether one of `roots` depends on it within a call.
    pub(crate) fn needed_by(&self, roots: impl IntoIterator<Item = usize>) -> Vec<bool> {
        let mut is_needed = vec![false; self.steps.len()];
        roots.into_iter().for_each(|root| is_needed[root] = true);
        for (index, step) in self.steps.iter().enumerate().rev() {
            if is_needed[index] {
                step.inputs
                    .iter()
                    .for_each(|&input| is_needed[input] = true);
            }
        }
        is_needed
    }

    /// The steps that the next state depends on, with their indices.
    pub(crate) fn update(&self) -> impl Iterator<Item = (usize, &Step)> + Clone {
        let is_needed = self.needed_by(self.variables.iter().map(|variable| variable.next));
        self.steps
            .iter()
            .enumerate()
            .filter(move |(index, _)| is_needed[*index])
    }

    /// The remainders and masks that the output takes, apart from those of the update.
    pub(crate) fn cuts(&self) -> Vec<usize> {
        let in_update = self.needed_by(self.variables.iter().map(|variable| variable.next));
        let in_output = self.needed_by(self.output);
        let is_cut = |op: &Op| matches!(op, Op::Remainder | Op::FloorRemainder | Op::And);
        (0..self.steps.len())
            .filter(|&index| in_output[index] && !in_update[index] && is_cut(&self.steps[index].op))
            .collect()
    }

    /// Whether there is an output, and no value from the middle of the update goes into it.
    pub(crate) fn reads_only_states(&self) -> bool {
        let mut cut = self.clone();
        for variable in &self.variables {
            cut.steps[variable.next].inputs.clear();
        }
        let is_read = cut.needed_by(self.output);
        let is_inner = |(index, step): (usize, &Step)| {
            is_read[index] && step.op == Op::Multiply && !self.is_state(index)
        };
        self.output.is_some() && !self.update().any(is_inner)
    }

    /// Whether step `index` is the value of a variable before or after the call.
    pub(crate) fn is_state(&self, index: usize) -> bool {
        matches!(self.steps[index].op, Op::State(_))
            || self.variables.iter().any(|variable| variable.next == index)
    }

    /// The other input and the constant, if one of a step's two inputs is a constant.
    pub(crate) fn with_constant(&self, index: usize) -> Option<(usize, &Number)> {
        let step = &self.steps[index];
        let &[left, right] = &step.inputs[..] else {
            return None;
        };
        let commutes = matches!(step.op, Op::Add | Op::Multiply | Op::And | Op::Or | Op::Xor);
        match (self.steps[left].constant(), self.steps[right].constant()) {
            (_, Some(constant)) => Some((left, constant)),
            (Some(constant), _) if commutes => Some((right, constant)),
            _ => None,
        }
    }

    /// The same program without its output, and so quicker to walk.
    pub(crate) fn without_output(&self) -> Self {
        Self {
            output: None,
            ..self.clone()
        }
    }

    /// Whether the two take the same steps, wherever those stand in the text.
    pub(crate) fn is_same(&self, other: &Self) -> bool {
        let same = |(one, two): (&Step, &Step)| {
            (&one.op, &one.inputs, one.kind) == (&two.op, &two.inputs, two.kind)
        };
        (&self.variables, self.output, self.steps.len())
            == (&other.variables, other.output, other.steps.len())
            && self.steps.iter().zip(&other.steps).all(same)
    }
}

/// A constant whose value is not what its text spells.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Slip {
    pub(crate) step: usize,
    pub(crate) actual: Number,
    pub(crate) meant: num_bigint::BigInt,
    pub(crate) cause: SlipCause,
    pub(crate) span: Span,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum SlipCause {
    /// `^` is an xor, and no power.
    Caret,
    /// The constant is worked out in a type that cannot hold it.
    Overflow(Kind),
    /// A literal fills the sign bit, so it is negative.
    SignBit,
    Rounded,
}
