//! The steps of a call that are a slice of an LCG's state: its top, a window on it, or a remainder of either.

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{One, Signed, ToPrimitive, Zero};

use crate::generator::Recurrence;
use crate::program::affine::Survey;
use crate::program::{Interval, Op, Program};

/// `base` + ⌊z/`dropped`⌋, where z = (`factor`·x + `offset`) mod `modulus` for the state x before the call.
#[derive(Clone, Debug)]
pub(super) struct Slice {
    /// A unit.
    pub(super) factor: BigInt,
    pub(super) offset: BigInt,
    /// A divisor of m.
    pub(super) modulus: BigInt,
    pub(super) dropped: BigInt,
    pub(super) base: BigInt,
    /// If there is a divisor, the step is only congruent to the slice modulo that divisor.
    pub(super) divisor: Option<BigInt>,
}

impl Slice {
    /// The value in `range` that is congruent to `factor`·x + `constant`, if there is only one.
    fn of_residue(
        factor: BigInt,
        constant: &BigInt,
        modulus: BigInt,
        range: &Interval,
    ) -> Option<Self> {
        let is_natural = Interval::new(0, &modulus - 1).contains(range);
        let base = if is_natural {
            BigInt::ZERO
        } else {
            range.low.clone()
        };
        (modulus.bits() > 1 && range.count() <= modulus && factor.gcd(&modulus).is_one()).then(
            || Self {
                factor,
                offset: constant - &base,
                modulus,
                dropped: BigInt::one(),
                base,
                divisor: None,
            },
        )
    }

    fn divided(&self, by: &BigInt) -> Option<Self> {
        (self.divisor.is_none() && self.base.is_multiple_of(by)).then(|| Self {
            dropped: &self.dropped * by,
            base: &self.base / by,
            ..self.clone()
        })
    }

    /// The slice reduced modulo `n`. With a `least` value it is the residue from there up.
    fn reduced(&self, n: &BigInt, least: Option<BigInt>) -> Option<Self> {
        let span = n * &self.dropped;
        if self
            .divisor
            .as_ref()
            .is_some_and(|divisor| !divisor.is_multiple_of(n))
            || n.is_one()
        {
            return None;
        }
        match least.filter(|_| self.modulus.is_multiple_of(&span)) {
            Some(least) => Some(Self {
                offset: &self.offset + (&self.base - &least) * &self.dropped,
                modulus: span,
                base: least,
                divisor: None,
                ..self.clone()
            }),
            None => {
                (self.modulus.is_multiple_of(&self.dropped) && span < self.modulus).then(|| Self {
                    divisor: Some(n.clone()),
                    ..self.clone()
                })
            }
        }
    }
}

/// The slices that the output is computed from, with their steps. `survey` is of the states in `range`, which follow `lcg`.
pub(super) fn outermost(
    program: &Program,
    survey: &Survey,
    lcg: &Recurrence,
    range: &Interval,
) -> Vec<(usize, Slice)> {
    let mut slices = Vec::<Option<Slice>>::new();
    for (index, step) in program.steps.iter().enumerate() {
        let residue = match (&step.op, survey.steps[index].whole()) {
            (Op::State(_), _) => {
                Slice::of_residue(BigInt::one(), &BigInt::ZERO, lcg.m.clone(), range)
            }
            _ if index == program.variables[0].next => {
                Slice::of_residue(lcg.a().clone(), &lcg.c, lcg.m.clone(), range)
            }
            (_, Some(own)) if lcg.m.is_multiple_of(&own.sum.modulus_from(1)) => Slice::of_residue(
                own.sum.coefficient(0),
                &own.sum.constant,
                own.sum.modulus_from(1),
                &own.range,
            ),
            _ => None,
        };
        slices.push(residue.or_else(|| derived(program, survey, index, &slices)));
    }
    let (mut is_needed, mut found) = (vec![false; slices.len()], Vec::new());
    program.output.inspect(|&output| is_needed[output] = true);
    for (index, slice) in slices.into_iter().enumerate().rev() {
        match slice {
            _ if !is_needed[index] => {}
            Some(slice) => found.push((index, slice)),
            None => (program.steps[index].inputs.iter()).for_each(|&input| is_needed[input] = true),
        }
    }
    found
}

/// Step `index` as a slice, if it only shifts, masks, reduces or converts one.
fn derived(
    program: &Program,
    survey: &Survey,
    index: usize,
    slices: &[Option<Slice>],
) -> Option<Slice> {
    let step = &program.steps[index];
    let (input, constant) = match (&step.inputs[..], program.with_constant(index)) {
        (&[input], _) => (input, BigInt::one()),
        (_, Some((input, constant))) => (input, constant.whole()?),
        _ => return None,
    };
    let (slice, before) = (slices[input].as_ref()?, &survey.steps[input].whole()?.range);
    survey.steps[index].whole()?;
    let (is_exact, is_natural) = (!survey.inexact.contains(&index), !before.low.is_negative());
    let remainder = |n: &BigInt, is_floored: bool| match Interval::new(0, n - 1).contains(before) {
        true => Some(slice.clone()),
        false => slice.reduced(n, is_floored.then_some(BigInt::ZERO)),
    };
    match &step.op {
        Op::Convert(_) if !is_exact => {
            let [least, greatest] = step.kind.limits()?;
            let wraps = !step.kind.is_float() && !program.steps[input].kind.is_float();
            slice
                .reduced(&(greatest - &least + 1), Some(least))
                .filter(|_| wraps)
        }
        _ if !is_exact || constant.is_negative() => None,
        Op::Convert(_) | Op::Floor | Op::Truncate => Some(slice.clone()),
        Op::ShiftRight => slice.divided(&(BigInt::one() << constant.to_u16()?)),
        _ if constant.is_zero() => None,
        Op::FloorDivide | Op::Divide
            if !step.kind.is_float() && (is_natural || step.op == Op::FloorDivide) =>
        {
            slice.divided(&constant)
        }
        Op::And if constant.magnitude().count_ones() == constant.bits() => {
            remainder(&(constant + 1), true)
        }
        Op::Remainder => remainder(&constant, is_natural),
        Op::FloorRemainder => remainder(&constant, true),
        _ => None,
    }
}
