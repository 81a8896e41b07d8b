//! How the value that a call returns comes from the state.

use num_bigint::BigInt;
use num_traits::{One, ToPrimitive, Zero};

use super::model::Model;
use crate::generator::Window;
use crate::program::affine::{Known, Rigour, Survey};
use crate::program::{Interval, Op, Program, Span, Step};

/// A remainder that only cuts the state down to this many bits or more, before it is scaled to a
/// float, makes a smaller LCG, whose lowest bit no caller sees.
const FLOAT_BITS: u64 = 24;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Shape {
    /// The output rises or falls with the state, or with the state's low bits.
    Scaled,
    /// The output is a remainder of such a value.
    Remainder,
    /// The output is anything else, such as two states joined, or a state that is scrambled.
    Mixed,
}

#[derive(Clone, Debug)]
pub(crate) struct Output {
    pub(crate) step: usize,
    /// Whether the output never has a fraction.
    pub(crate) is_whole: bool,
    /// The integer that the output is, or is scaled from, with that integer's range.
    pub(crate) core: Option<(usize, Interval)>,
    /// The output's least and greatest value.
    pub(crate) ends: [f64; 2],
    pub(crate) shape: Shape,
    /// For one LCG: the output depends only on the state modulo this divisor of m.
    pub(crate) visible: Option<BigInt>,
    /// Likewise for the lowest bit of `core`, if a remainder or a mask is the last word on the range.
    pub(crate) parity: Option<BigInt>,
    /// The bits of an LCG modulo 2^e that the theory should look at.
    pub(super) window: Option<Window>,
    /// Whether `core` is the state, or just the bits of `window`.
    pub(crate) is_plain: bool,
    /// Whether a remainder, a mask or a conversion keeps only the low part of a value.
    pub(crate) is_cut: bool,
    /// For each recurrence of the model, whether the output may depend on it.
    pub(crate) reads: Vec<bool>,
    /// An integer division that leaves the output almost no choice.
    pub(crate) dropped_fraction: Option<Span>,
    /// A division that looks as if it gave [0, 1], and the number of bits by which it falls short.
    pub(crate) short_range: Option<(Span, u8)>,
}

pub(super) struct Inspector<'a> {
    pub(super) program: &'a Program,
    pub(super) survey: Survey<'a>,
}

impl Output {
    pub(super) fn of(
        program: &Program,
        model: Option<&Model>,
        ranges: &[Interval],
    ) -> Option<Self> {
        let (step, inspector) = (
            program.output?,
            Inspector {
                program,
                survey: Survey::new(program, ranges, Rigour::AsRun),
            },
        );
        let core = inspector
            .core(step)
            .and_then(|core| Some((core, inspector.range(core)?.clone())));
        let parts = model.map_or(&[][..], |model| &model.parts);
        let is_binary = parts
            .iter()
            .all(|part| part.m.magnitude().count_ones() == 1 || part.base.is_some());
        let (shape, shift, is_last_cut) = inspector.shape(step, is_binary);
        let is_whole = inspector.range(step).is_some();
        // A branch or a comparison may stand between the remainder and the caller.
        let is_small = |(_, own): &(usize, Interval)| {
            (is_whole || own.bits() <= 16)
                && ranges.iter().any(|state| 4 * own.count() <= state.count())
        };
        let is_cut = is_last_cut
            || shape == Shape::Mixed
                && core.as_ref().is_some_and(is_small)
                && !program.cuts().is_empty();
        let mut output = Self {
            step,
            is_whole,
            core,
            ends: inspector.survey.steps[step].ends(),
            shape,
            visible: None,
            parity: None,
            window: None,
            is_plain: false,
            is_cut,
            reads: inspector.reads(step, parts),
            dropped_fraction: inspector.dropped_fraction(step),
            short_range: inspector.short_range(step),
        };
        let Some([lcg]) = model
            .map(|model| &model.parts[..])
            .filter(|parts| parts[0].is_lcg())
        else {
            return Some(output);
        };
        let visible = match output.ends[0] == output.ends[1] {
            true => BigInt::one(),
            false => inspector.demand(step, BigInt::ZERO, &lcg.m, model?.is_redundant()),
        };
        if let Some((core, range)) = &output.core {
            let is_smaller_lcg = !is_whole && shape == Shape::Scaled && visible.bits() > FLOAT_BITS;
            output.parity = (is_cut && !is_smaller_lcg)
                .then(|| inspector.demand(*core, 2.into(), &lcg.m, false))
                .filter(|parity| *parity < lcg.m && !parity.is_one());
            output.is_plain = shape == Shape::Scaled
                && shift.is_some_and(|shift| {
                    ((range.count() + 1) >> 1) << shift == &visible >> 1 || shift == 0 && !is_cut
                });
        }
        // A few low bits are no generator of their own, but a fault of this one.
        let is_fault = output
            .parity
            .as_ref()
            .is_some_and(|parity| parity.bits() <= 9 && visible.bits() <= FLOAT_BITS)
            || visible.bits() <= 9;
        if lcg.m.magnitude().count_ones() == 1 && !is_fault {
            let window = Window {
                low: shift.filter(|_| output.is_plain).unwrap_or(0),
                high: visible.bits() - 2,
            };
            output.window = Some(window)
                .filter(|window| window.low <= window.high && (window.low > 0 || visible < lcg.m));
        }
        output.visible = Some(visible);
        Some(output)
    }
}

impl Inspector<'_> {
    pub(super) fn range(&self, step: usize) -> Option<&Interval> {
        self.survey.steps[step].whole().map(|whole| &whole.range)
    }

    /// The arm of a `Select` that is always taken, or the float of PHP's quotient, whose other arm is the same number.
    pub(super) fn only_arm(&self, index: usize) -> Option<usize> {
        let &[condition, yes, no] = &self.program.steps[index].inputs[..] else {
            return None;
        };
        let is_quotient = |step: usize| self.program.steps[step].op == Op::Divide;
        match self.survey.steps[condition].whole()?.value() {
            Some(holds) => Some(if holds.is_zero() { no } else { yes }),
            None => [[yes, no], [no, yes]]
                .into_iter()
                .find(|[float, other]| {
                    is_quotient(*float)
                        && self.program.steps[*other]
                            .inputs
                            .first()
                            .is_some_and(|&inner| is_quotient(inner))
                })
                .map(|[float, _]| float),
        }
    }

    /// The integer behind a float that is only scaled and moved.
    fn core(&self, mut index: usize) -> Option<usize> {
        loop {
            let step = &self.program.steps[index];
            index = match (&step.op, &self.survey.steps[index]) {
                // A single-precision float that an integer is rounded to hides that integer's low bits.
                (Op::Convert(_), Known::Whole(_))
                    if step.kind.is_float() && Some(index) != self.program.output =>
                {
                    step.inputs[0]
                }
                (_, Known::Whole(_)) => return Some(index),
                (Op::Convert(_), _) => step.inputs[0],
                (Op::Add | Op::Subtract | Op::Multiply | Op::Divide, _) => {
                    self.program.with_constant(index)?.0
                }
                _ => self.only_arm(index)?,
            };
        }
    }

    /// Whether step `index` is a branch whose value becomes the state through a conversion that loses no bit.
    fn is_stored_whole(&self, index: usize) -> bool {
        let own = &self.program.steps[index];
        let stores = |next: &Step| {
            matches!(next.op, Op::Convert(_))
                && next.inputs == [index]
                && own.kind.bits().is_some()
                && next.kind.bits() >= own.kind.bits()
        };
        own.op == Op::Select
            && self
                .program
                .variables
                .iter()
                .any(|variable| stores(&self.program.steps[variable.next]))
    }

    /// The shape; how far the state is shifted right, if that is all that scales it; and whether its top is cut off.
    /// The low bits of a state are a smaller generator of its kind only if its modulus `is_binary`.
    fn shape(&self, mut index: usize, is_binary: bool) -> (Shape, Option<u64>, bool) {
        let (mut shape, mut shift, mut is_cut) = (Shape::Scaled, Some(0), false);
        while !self.program.is_state(index) && !self.is_stored_whole(index) {
            let step = &self.program.steps[index];
            let (input, constant) = match (&step.op, self.program.with_constant(index)) {
                (Op::Convert(_) | Op::Floor | Op::Truncate, _) => (step.inputs[0], None),
                (Op::Select, _) if let Some(arm) = self.only_arm(index) => (arm, None),
                (
                    Op::Add
                    | Op::Subtract
                    | Op::Multiply
                    | Op::Divide
                    | Op::FloorDivide
                    | Op::ShiftRight
                    | Op::And
                    | Op::Remainder
                    | Op::FloorRemainder,
                    Some((input, constant)),
                ) => (input, constant.whole()),
                (Op::Or | Op::Xor, Some((input, constant))) if constant.is_zero() => (input, None),
                // The sign is dropped before a remainder is taken.
                _ => {
                    return (
                        if shape == Shape::Remainder {
                            shape
                        } else {
                            Shape::Mixed
                        },
                        None,
                        is_cut,
                    );
                }
            };
            let ranges = self.range(index).zip(self.range(input));
            let narrows = ranges.is_some_and(|(own, before)| own.count() < before.count());
            let twos = constant
                .as_ref()
                .filter(|constant| constant.magnitude().count_ones() == 1)
                .map(|power| power.bits() - 1);
            match step.op {
                Op::ShiftRight => {
                    shift = shift
                        .zip(constant.and_then(|count| count.to_u64()))
                        .map(|(shift, count)| shift + count)
                }
                Op::Divide | Op::FloorDivide if ranges.is_some() => {
                    shift = shift.zip(twos).map(|(shift, twos)| shift + twos)
                }
                Op::Multiply | Op::Add | Op::Subtract
                    if ranges.is_some()
                        && self.survey.inexact.contains(&index)
                        && !step.kind.is_float()
                        && step.op == Op::Multiply =>
                {
                    return (Shape::Mixed, None, is_cut);
                }
                Op::Multiply | Op::Add | Op::Subtract
                    if ranges.is_some()
                        && constant
                            .as_ref()
                            .is_some_and(|constant| !constant.is_zero()) =>
                {
                    shift = None
                }
                Op::Floor | Op::Truncate | Op::Convert(_)
                    if self.range(input).is_none() && self.range(index).is_some() =>
                {
                    shift = None
                }
                Op::And | Op::Remainder | Op::FloorRemainder | Op::Convert(_)
                    if narrows && !(step.kind.is_float() && matches!(step.op, Op::Convert(_))) =>
                {
                    is_cut = true;
                    let is_word = self.range(input).is_some_and(|before| {
                        ((before.count() + 1u32) >> 1u32).magnitude().count_ones() == 1
                    });
                    if !(is_binary && is_word)
                        || matches!(step.op, Op::Remainder | Op::FloorRemainder) && twos.is_none()
                    {
                        shape = Shape::Remainder;
                    }
                }
                _ => {}
            }
            index = input;
        }
        (shape, shift, is_cut)
    }

    /// The division that the output rests on alone, if its integer quotient is 0 for all but the largest dividends.
    fn dropped_fraction(&self, root: usize) -> Option<Span> {
        let is_alone = |division: usize| {
            let mut is_needed = vec![false; root + 1];
            is_needed[root] = true;
            for index in (0..=root).rev() {
                if is_needed[index] && index != division {
                    if self.program.is_state(index) {
                        return false;
                    }
                    self.program.steps[index]
                        .inputs
                        .iter()
                        .for_each(|&input| is_needed[input] = true);
                }
            }
            is_needed[division]
        };
        self.divisions(root)
            .find(|&(index, divisor, largest)| {
                self.range(index).is_some()
                    && divisor >= 255.0
                    && largest <= divisor + 1.0
                    && is_alone(index)
            })
            .map(|(index, ..)| self.program.steps[index].span)
    }

    /// A division of floats by a whole word's range, if the dividend is a narrower word.
    fn short_range(&self, root: usize) -> Option<(Span, u8)> {
        let is_word = |divisor: f64| {
            [16, 31, 32, 53, 63, 64]
                .iter()
                .any(|&bits| (divisor - 2f64.powi(bits)).abs() <= 1.0)
        };
        self.divisions(root).find_map(|(index, divisor, largest)| {
            let ([low, high], bits) = (self.survey.steps[index].ends(), (divisor / largest).log2());
            // A tiny quotient that is added to a larger one only supplies its low digits.
            let is_alone = bits < 1.5 || self.survey.steps[root].ends()[1] < 1.5 * high;
            let is_short = bits > 0.99 && (bits - bits.round()).abs() < 0.003 && is_alone;
            (self.range(index).is_none() && is_word(divisor) && low >= 0.0 && is_short)
                .then(|| (self.program.steps[index].span, bits.round() as u8))
        })
    }

    /// Each division by a constant that only `root` needs: its step, its divisor, and the dividend's largest size.
    fn divisions(&self, root: usize) -> impl Iterator<Item = (usize, f64, f64)> {
        let in_update = self
            .program
            .needed_by(self.program.variables.iter().map(|variable| variable.next));
        let in_output = self.program.needed_by([root]);
        (0..=root)
            .filter(move |&index| in_output[index] && !in_update[index])
            .filter(|&index| matches!(self.program.steps[index].op, Op::Divide | Op::FloorDivide))
            .filter_map(|index| {
                let (dividend, divisor) = self.program.with_constant(index)?;
                let [low, high] = self.survey.steps[dividend].ends();
                Some((index, divisor.real(), high.max(-low)))
            })
    }
}
