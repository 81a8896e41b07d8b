//! How the value that a call returns comes from the state.

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{One, Signed, ToPrimitive, Zero};

use super::model::Model;
use crate::generator::Window;
use crate::program::affine::{Known, Rigour, Survey};
use crate::program::{Interval, Op, Program};

/// A remainder that only cuts the state down to this many bits or more, before it is scaled to a
/// float, makes a smaller LCG, whose lowest bit no caller sees.
const FLOAT_BITS: u64 = 24;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Shape {
    /// It rises or falls with the state, or with the state's low bits.
    Scaled,
    /// It is a remainder of such a value.
    Remainder,
    /// It is anything else, such as two states joined, or a state that is scrambled.
    Mixed,
}

#[derive(Clone, Debug)]
pub(crate) struct Output {
    pub(crate) step: usize,
    /// Whether it never has a fraction.
    pub(crate) is_whole: bool,
    /// The integer that it is, or that it is scaled from, with that integer's range.
    pub(crate) core: Option<(usize, Interval)>,
    /// Its own least and greatest value.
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
}

struct Inspector<'a> {
    program: &'a Program,
    survey: Survey<'a>,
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
        let (shape, shift, is_cut) = inspector.shape(step);
        let is_whole = inspector.range(step).is_some();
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
                .filter(|parity| *parity < lcg.m);
            output.is_plain = shape == Shape::Scaled
                && shift.is_some_and(|shift| {
                    (range.count() + 1 >> 1) << shift == &visible >> 1 || shift == 0 && !is_cut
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
    fn range(&self, step: usize) -> Option<&Interval> {
        self.survey.steps[step].whole().map(|whole| &whole.range)
    }

    /// The arm of a `Select` that is always taken, or the float of PHP's quotient, whose other arm is the same number.
    fn only_arm(&self, index: usize) -> Option<usize> {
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

    /// The shape; how far the state is shifted right, if that is all that scales it; and whether its top is cut off.
    fn shape(&self, mut index: usize) -> (Shape, Option<u64>, bool) {
        let (mut shape, mut shift, mut is_cut) = (Shape::Scaled, Some(0), false);
        while !self.program.is_state(index) {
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
                    let is_binary = self.range(input).is_some_and(|before| {
                        (before.count() + 1u32 >> 1u32).magnitude().count_ones() == 1
                    });
                    if !is_binary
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

    /// A divisor d of `m` such that step `root` modulo `modulus` depends only on the state modulo d.
    /// A modulus of 0 stands for the whole value.
    fn demand(&self, root: usize, modulus: BigInt, m: &BigInt, is_redundant: bool) -> BigInt {
        let (mut wanted, mut all) = (vec![BigInt::one(); root + 1], BigInt::one());
        wanted[root] = modulus;
        for index in (0..=root).rev() {
            let own = wanted[index].clone();
            if own.is_one() {
                continue;
            } else if self.program.is_state(index) {
                all = all.lcm(
                    if m.is_multiple_of(&own) && !own.is_zero() && !(is_redundant && own == *m) {
                        &own
                    } else {
                        m
                    },
                );
                continue;
            }
            let passed = self.passed_down(index, own);
            let inputs = self
                .only_arm(index)
                .filter(|_| !passed.is_zero())
                .map_or(self.program.steps[index].inputs.clone(), |arm| vec![arm]);
            inputs
                .into_iter()
                .for_each(|input| wanted[input] = wanted[input].lcm(&passed));
        }
        all
    }

    /// What step `index` needs of its inputs, if its own value is needed modulo `own`.
    fn passed_down(&self, index: usize, own: BigInt) -> BigInt {
        let step = &self.program.steps[index];
        let is_exact = !self.survey.inexact.contains(&index);
        if self.range(index).is_none()
            || step.inputs.iter().any(|&input| self.range(input).is_none())
            || step.kind.is_float() && !is_exact
        {
            return BigInt::ZERO;
        }
        // A value that is reduced modulo d is fixed modulo any divisor of d, and else needs all of d.
        let within = |d: BigInt| {
            if !own.is_zero() && d.is_multiple_of(&own) {
                own.clone()
            } else {
                d
            }
        };
        let is_natural = |input: usize| {
            self.range(input)
                .is_some_and(|range| !range.low.is_negative())
        };
        let wrapped = || {
            step.kind
                .bits()
                .filter(|_| !is_exact)
                .map_or(own.clone(), |bits| within(BigInt::one() << bits))
        };
        match (
            &step.op,
            self.program
                .with_constant(index)
                .and_then(|(input, constant)| Some((input, constant.whole()?))),
        ) {
            (
                Op::Add | Op::Subtract | Op::Multiply | Op::Convert(_) | Op::Floor | Op::Truncate,
                _,
            )
            | (Op::ShiftLeft, Some(_)) => wrapped(),
            (Op::And, Some((_, mask))) if !mask.is_negative() => {
                let all = BigInt::one() << mask.bits();
                within(all)
            }
            (Op::And | Op::Or | Op::Xor, _) if own.magnitude().count_ones() == 1 => own,
            (Op::FloorRemainder, Some((_, divisor))) => within(divisor.abs()),
            (Op::Remainder, Some((input, divisor)))
                if is_natural(input) || !own.is_zero() && divisor.is_multiple_of(&own) =>
            {
                within(divisor.abs())
            }
            (Op::ShiftRight, Some((_, count))) => {
                count.to_u8().map_or(BigInt::ZERO, |count| own << count)
            }
            (Op::FloorDivide, Some((_, divisor))) => own * divisor.abs(),
            (Op::Divide, Some((input, divisor))) if is_natural(input) => own * divisor.abs(),
            (Op::Select, _)
                if self.survey.steps[step.inputs[0]]
                    .whole()
                    .is_some_and(|condition| condition.value().is_some()) =>
            {
                own
            }
            _ => BigInt::ZERO,
        }
    }
}
