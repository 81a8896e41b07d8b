//! How much of the state an output depends on, worked out from the output back to the state.

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{One, Signed, ToPrimitive, Zero};

use super::output::Inspector;
use super::recurrence::Recurrence;
use crate::program::Op;

impl Inspector<'_> {
    /// A divisor d of `m` such that step `root` modulo `modulus` depends only on the state modulo d.
    /// A modulus of 0 stands for the whole value.
    pub(super) fn demand(
        &self,
        root: usize,
        modulus: BigInt,
        m: &BigInt,
        is_redundant: bool,
    ) -> BigInt {
        let wanted = self.wanted(root, modulus).into_iter().enumerate();
        wanted
            .filter(|(index, own)| !own.is_one() && self.program.is_state(*index))
            .fold(BigInt::one(), |all, (_, own)| {
                let is_enough =
                    !own.is_zero() && m.is_multiple_of(&own) && !(is_redundant && own == *m);
                all.lcm(if is_enough { &own } else { m })
            })
    }

    /// For each of `parts`, whether step `root` may depend on it.
    pub(super) fn reads(&self, root: usize, parts: &[Recurrence]) -> Vec<bool> {
        let wanted = self.wanted(root, BigInt::ZERO);
        let is_read = |&variable: &usize| {
            (0..=root).any(|index| {
                !wanted[index].is_one()
                    && (self.program.variables[variable].next == index
                        || self.program.steps[index].op == Op::State(variable))
            })
        };
        parts
            .iter()
            .map(|part| part.variables.iter().any(is_read))
            .collect()
    }

    /// For each step down to the state, the modulus to which its value is needed. 1 stands for not at all.
    fn wanted(&self, root: usize, modulus: BigInt) -> Vec<BigInt> {
        let mut wanted = vec![BigInt::one(); root + 1];
        wanted[root] = modulus;
        for index in (0..=root).rev() {
            let own = wanted[index].clone();
            if own.is_one() || self.program.is_state(index) {
                continue;
            } else if let Some(arm) = self.either_arm(index, &own) {
                wanted[arm] = wanted[arm].lcm(&own);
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
        wanted
    }

    /// One arm of a branch whose arms agree modulo `modulus`, as x and −x do modulo 2.
    fn either_arm(&self, index: usize, modulus: &BigInt) -> Option<usize> {
        let &[_, yes, no] = &self.program.steps[index].inputs[..] else {
            return None;
        };
        let [one, two] = [yes, no].map(|arm| self.survey.steps[arm].whole());
        let gap = one?.sum.minus(&two?.sum).content();
        (!modulus.is_zero() && gap.is_multiple_of(modulus) && self.only_arm(index).is_none())
            .then_some(no)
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
            // One generator of several may be shifted out of the bits that are kept.
            (Op::ShiftLeft, Some((_, count)))
                if self.program.variables.len() > 1
                    && own.magnitude().count_ones() == 1
                    && count >= BigInt::from(own.bits() - 1)
                    && count < BigInt::from(step.kind.bits().unwrap_or(u8::MAX)) =>
            {
                BigInt::one()
            }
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
            // Whether a remainder is 0 does not depend on its sign.
            (Op::Equal, Some((input, zero)))
                if zero.is_zero() && self.program.steps[input].op == Op::Remainder =>
            {
                self.program
                    .with_constant(input)
                    .and_then(|(_, divisor)| divisor.whole())
                    .map_or(BigInt::ZERO, |divisor| divisor.abs())
            }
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
