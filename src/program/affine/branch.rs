//! The value of a branch: each arm is worked out again under its own condition.

use num_bigint::BigInt;
use num_traits::Zero;

use super::{Known, Survey, Whole};
use crate::program::{Interval, Op, Step};

/// How many steps of a branch are worked out again under the branch's condition.
const BRANCH_DEPTH: usize = 5;

impl Survey<'_> {
    pub(super) fn select(&mut self, step: &Step) -> Known {
        let &[condition, yes, no] = &step.inputs[..] else {
            return self.anything(step.kind);
        };
        if let Some(value) = self.steps[condition].whole().and_then(Whole::value) {
            return self.steps[if value.is_zero() { no } else { yes }].clone();
        }
        let [yes, no] =
            [(yes, true), (no, false)].map(|(arm, holds)| match self.implied(condition, holds) {
                Some(fact) => self.given(arm, &fact, BRANCH_DEPTH),
                None => self.steps[arm].clone(),
            });
        let Some((one, two)) = yes.whole().zip(no.whole()) else {
            return Known::between(&[yes.ends(), no.ends()].concat());
        };
        let range = Interval::new(
            (&one.range.low).min(&two.range.low).clone(),
            (&one.range.high).max(&two.range.high).clone(),
        );
        let choice = self.symbol(Interval::new(0, 0)).sum;
        Known::Whole(Whole {
            sum: two.sum.plus(&one.sum.minus(&two.sum).content(), &choice),
            range,
        })
    }

    /// The difference of a comparison's operands, with the range that its outcome leaves.
    fn implied(&self, condition: usize, holds: bool) -> Option<Whole> {
        let Step { op, inputs, .. } = &self.program.steps[condition];
        let &[left, right] = &inputs[..] else {
            return None;
        };
        let mut gap = self.steps[left]
            .whole()?
            .plus(&BigInt::from(-1), self.steps[right].whole()?);
        match (op, holds) {
            (Op::Less, true) => gap.range.high = BigInt::from(-1),
            (Op::Less, false) => gap.range.low = BigInt::ZERO,
            (Op::Equal, true) => gap.range = Interval::new(0, 0),
            _ => return None,
        }
        Some(gap)
    }

    /// Step `index`, worked out again where `fact` holds.
    fn given(&mut self, index: usize, fact: &Whole, depth: usize) -> Known {
        let (step, mut known) = (&self.program.steps[index], self.steps[index].clone());
        if let Known::Whole(whole) = &mut known {
            for sign in [1, -1].map(BigInt::from) {
                let rest = whole.sum.plus(&-&sign, &fact.sum);
                if rest.terms.is_empty() {
                    whole.range = whole
                        .range
                        .meet(&Whole::constant(rest.constant).plus(&sign, fact).range);
                    return known;
                }
            }
        }
        if depth == 0 || step.inputs.is_empty() || step.op == Op::Select {
            return known;
        }
        let inputs = Vec::from_iter(
            step.inputs
                .iter()
                .map(|&input| self.given(input, fact, depth - 1)),
        );
        let is_narrower = |(&input, now): (&usize, &Known)| {
            self.steps[input].whole().map(|was| &was.range) != now.whole().map(|now| &now.range)
        };
        if !step.inputs.iter().zip(&inputs).any(is_narrower) {
            return known;
        }
        self.inexact.retain(|&inexact| inexact != index);
        self.transfer(index, &inputs)
    }
}
