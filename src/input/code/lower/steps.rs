//! The steps so far. Constants fold as they are added, and remember what they were meant to be.

use std::collections::{BTreeSet, HashMap};

use num_bigint::BigInt;

use crate::input::code::literal::Literal;
use crate::limits::MAX_BITS;
use crate::program::{Excess, Kind, Number, Op, Slip, SlipCause, Span, Step, apply, exact};

/// Why a value is not known.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Reason {
    /// The text gives the name no value.
    Undefined,
    Argument,
    Data,
    /// The item or the counter of a loop.
    Item,
    /// A function that the text does not define.
    Call,
    Syntax,
    Literal,
    Type,
    /// The language has no such operation on these operands, or leaves its result undefined.
    Operation,
    DivisionByZero,
    /// An element whose index varies.
    Index,
    /// A loop whose number of passes is not fixed and small.
    Loop,
    TooLong,
    TooLarge,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Cause {
    pub(crate) reason: Reason,
    pub(crate) span: Span,
}

#[derive(Default)]
pub(super) struct Steps {
    pub(super) all: Vec<Step>,
    /// A bound on each big integer's size in bits, beyond that of the state.
    sizes: Vec<u64>,
    pub(super) causes: Vec<Cause>,
    /// The constants that differ from what their text spells.
    pub(super) slips: HashMap<usize, Slip>,
}

impl Steps {
    pub(super) fn kind(&self, step: usize) -> Kind {
        self.all[step].kind
    }

    pub(super) fn value(&self, step: usize) -> Option<&Number> {
        self.all[step].constant()
    }

    pub(super) fn whole(&self, step: usize) -> Option<BigInt> {
        self.value(step)?.whole()
    }

    pub(super) fn truth(&self, step: usize) -> Option<bool> {
        self.value(step).map(|value| !value.is_zero())
    }

    /// Whether a product that is no constant goes into `step`.
    pub(super) fn has_product(&self, step: usize) -> bool {
        let mut found = Vec::new();
        for earlier in &self.all[..=step] {
            found.push(
                earlier.op == Op::Multiply || earlier.inputs.iter().any(|&input| found[input]),
            );
        }
        found[step]
    }

    /// How many variables of the state go into `step`.
    pub(super) fn count_of_states(&self, step: usize) -> usize {
        let (mut needed, mut count) = (BTreeSet::from([step]), 0);
        while let Some(index) = needed.pop_last() {
            count += usize::from(matches!(self.all[index].op, Op::State(_)));
            needed.extend(&self.all[index].inputs);
        }
        count
    }

    pub(super) fn cause(&self, step: usize) -> Option<Cause> {
        match self.all[step].op {
            Op::Unknown(cause) => Some(self.causes[cause]),
            _ => None,
        }
    }

    fn add(&mut self, op: Op, inputs: &[usize], kind: Kind, span: Span, size: u64) -> usize {
        self.all.push(Step {
            op,
            inputs: inputs.to_vec(),
            kind,
            span,
        });
        self.sizes.push(if kind == Kind::Big { size } else { 1024 });
        self.all.len() - 1
    }

    pub(super) fn constant(&mut self, value: Number, kind: Kind, span: Span) -> usize {
        let size = if let Number::Int(value) = &value {
            value.bits()
        } else {
            0
        };
        self.add(Op::Constant(value), &[], kind, span, size)
    }

    pub(super) fn integer(&mut self, value: impl Into<BigInt>, kind: Kind, span: Span) -> usize {
        self.constant(kind.fit(value.into()), kind, span)
    }

    pub(super) fn flag(&mut self, value: bool) -> usize {
        self.integer(value, Kind::BOOL, Span::default())
    }

    pub(super) fn literal(&mut self, literal: Literal, span: Span) -> usize {
        let cause = if literal.kind.is_float() {
            SlipCause::Rounded
        } else {
            SlipCause::SignBit
        };
        let step = self.constant(literal.value, literal.kind, span);
        literal
            .written
            .into_iter()
            .for_each(|meant| self.mean(step, meant, cause, span));
        step
    }

    /// Records that the constant `step` was meant to be `meant`, unless it is.
    pub(super) fn mean(&mut self, step: usize, meant: BigInt, cause: SlipCause, span: Span) {
        if let Some(actual) = self
            .value(step)
            .filter(|actual| actual.whole().as_ref() != Some(&meant))
        {
            self.slips.insert(
                step,
                Slip {
                    step,
                    actual: actual.clone(),
                    meant,
                    cause,
                    span,
                },
            );
        }
    }

    pub(super) fn state(&mut self, variable: usize, kind: Kind, span: Span) -> usize {
        self.add(Op::State(variable), &[], kind, span, 1024)
    }

    pub(super) fn unknown(&mut self, cause: Cause, inputs: &[usize], kind: Kind) -> usize {
        self.causes.push(cause);
        self.add(
            Op::Unknown(self.causes.len() - 1),
            inputs,
            kind,
            cause.span,
            0,
        )
    }

    pub(super) fn push(&mut self, op: Op, inputs: &[usize], kind: Kind, span: Span) -> usize {
        let size = |at: usize| inputs.get(at).map_or(0, |&input| self.sizes[input]);
        let count = || {
            self.whole(inputs[1])
                .and_then(|count| u64::try_from(count).ok())
                .unwrap_or(u64::MAX)
        };
        let size = match op {
            Op::Multiply => size(0) + size(1),
            Op::ShiftLeft => size(0).saturating_add(count()),
            Op::Remainder | Op::FloorRemainder => size(1),
            _ => size(0).max(size(1)).max(size(2)) + 1,
        };
        if kind == Kind::Big && size > 2 * MAX_BITS + 2048 {
            return self.unknown(
                Cause {
                    reason: Reason::TooLarge,
                    span,
                },
                inputs,
                kind,
            );
        }
        let Some(values) = inputs
            .iter()
            .map(|&input| self.value(input))
            .collect::<Option<Vec<_>>>()
        else {
            return self.add(op, inputs, kind, span, size);
        };
        let value = apply(&op, kind, &values);
        let step = self.constant(value, kind, span);
        self.carry_meaning(step, &op, inputs);
        step
    }

    /// Works a folded constant out again from what its operands were meant to be.
    fn carry_meaning(&mut self, step: usize, op: &Op, inputs: &[usize]) {
        let earlier = inputs
            .iter()
            .find_map(|input| self.slips.get(input))
            .map(|slip| (slip.cause, slip.span));
        let Step { kind, span, .. } = self.all[step];
        let overflows = matches!(op, Op::ShiftLeft | Op::Multiply)
            && kind
                .bits()
                .is_some_and(|bits| bits < 64 || *op == Op::ShiftLeft)
            || *op == Op::Convert(Excess::Saturates) && self.kind(inputs[0]).is_float();
        let Some((cause, origin)) =
            earlier.or(overflows.then_some((SlipCause::Overflow(kind), span)))
        else {
            return;
        };
        let meant = |input: &usize| {
            self.slips
                .get(input)
                .map(|slip| slip.meant.clone())
                .or_else(|| self.whole(*input))
        };
        let meant = match (
            op,
            &inputs
                .iter()
                .map(meant)
                .collect::<Option<Vec<_>>>()
                .unwrap_or_default()[..],
        ) {
            (Op::Convert(_), [value]) => Some(value.clone()),
            (Op::Divide, _) if kind.is_float() => None,
            // A product of two large constants is a hash of a seed, and wraps on purpose.
            (Op::Multiply, [left, right])
                if earlier.is_none() && (left * right).magnitude().count_ones() != 1 =>
            {
                None
            }
            (_, [left, right]) => exact(op, left, right),
            _ => None,
        };
        // The whole constant is shown if it is written in one place.
        meant.into_iter().for_each(|meant| {
            self.mean(
                step,
                meant,
                cause,
                if span.contains(origin) && !matches!(op, Op::Convert(_)) {
                    span
                } else {
                    origin
                },
            )
        });
    }

    pub(super) fn convert(&mut self, step: usize, kind: Kind, excess: Excess, span: Span) -> usize {
        let from = self.kind(step);
        if from == kind {
            return step;
        }
        // A constant keeps its own place, where a fix can change it.
        let span = if self.value(step).is_some() {
            self.all[step].span
        } else {
            span
        };
        self.push(
            Op::Convert(if from.is_float() {
                excess
            } else {
                Excess::Wraps
            }),
            &[step],
            kind,
            span,
        )
    }

    pub(super) fn not(&mut self, condition: usize, span: Span) -> usize {
        let one = self.flag(true);
        self.push(Op::Xor, &[condition, one], Kind::BOOL, span)
    }

    /// `yes` and `no` have one type.
    pub(super) fn select(&mut self, condition: usize, yes: usize, no: usize, span: Span) -> usize {
        let kind = self.kind(yes);
        match (
            self.truth(condition),
            &self.all[condition],
            self.value(yes).zip(self.value(no)),
        ) {
            (Some(holds), ..) => {
                if holds {
                    yes
                } else {
                    no
                }
            }
            (_, _, values) if yes == no || values.is_some_and(|(one, two)| one == two) => yes,
            (_, _, Some((one, _))) if kind == Kind::BOOL && !one.is_zero() => condition,
            (
                _,
                Step {
                    op: Op::Xor,
                    inputs,
                    ..
                },
                _,
            ) if self.truth(inputs[1]) == Some(true) => self.select(inputs[0], no, yes, span),
            _ => self.push(Op::Select, &[condition, yes, no], kind, span),
        }
    }
}
