//! The states of an LCG from remainders of their top bits.
//!
//! If D states give each output, x = qND + (value·D + x mod D). So a remainder confines the quotient
//! q, once the state's low part is known. That part is a smaller LCG's state, and is found first.

use std::ops::ControlFlow::{Break, Continue};

use num_bigint::{BigInt, BigUint};
use num_integer::Integer;
use num_traits::{One, ToPrimitive};

use super::cube::Flow;
use super::join::Join;
use super::plan::{Plan, Sink, run_from, shifted};
use crate::arith::divisors::exponent_of_two;
use crate::arith::modular::{gcd, inverse};
use crate::budget::{Budget, OutOfTime};
use crate::generator::Lcg;
use crate::program::Interval;

/// So many low parts are searched one by one, which often is all of them. The rest are joined.
const FEW: usize = 16;
/// The most low parts in one join.
const BATCH: usize = 1 << 17;

pub(super) struct Remainders<'a> {
    lcg: &'a Lcg,
    dropped: &'a BigUint,
    rests: &'a [Option<BigUint>],
    /// ND, the low part's modulus gcd(ND, m), and the quotient's modulus m over that.
    span: BigUint,
    shared: BigUint,
    rest: BigUint,
    /// The inverse of `span`/`shared` modulo `rest`.
    per_span: BigUint,
    /// The search for the quotient.
    pub(super) plan: Plan,
    budget: &'a Budget,
}

impl<'a> Remainders<'a> {
    pub(super) fn new(
        lcg: &'a Lcg,
        n: &BigUint,
        dropped: &'a BigUint,
        rests: &'a [Option<BigUint>],
        budget: &'a Budget,
    ) -> Result<Self, OutOfTime> {
        let span = n * dropped;
        let shared = gcd(&span, &lcg.m);
        let (rest, quotients) = (&lcg.m / &shared, Integer::div_ceil(&lcg.m, &span));
        Ok(Self {
            per_span: inverse(&(&span / &shared % &rest), &rest).unwrap_or_default(),
            plan: Plan::new(&lcg.a, &rest, &sizes(rests, &quotients), budget)?,
            lcg,
            dropped,
            rests,
            span,
            shared,
            rest,
            budget,
        })
    }

    /// Gives `sink` every state that fits the places of [`Self::plan`], or more of them.
    pub(super) fn run(&self, sink: &mut Sink) -> Flow {
        let low_part = self.lcg.modulo(&self.shared);
        let low_states = |rest: &Option<BigUint>| {
            let low = rest.as_ref()? * self.dropped % &self.shared;
            Some(Interval::new(low.clone(), low + self.dropped - 1u32))
        };
        let lows = Vec::from_iter(self.rests.iter().map(low_states));
        let low_plan = Plan::new(
            &self.lcg.a,
            &self.shared,
            &sizes(self.rests, self.dropped),
            self.budget,
        )?;
        let from_zero = Vec::from_iter(run_from(&low_part, BigUint::ZERO).take(lows.len()));
        let side = |i: usize| shifted(lows[i].as_ref().expect("a plan has no gaps"), &from_zero[i]);
        let (mut searched, mut batch) = (0, Vec::new());
        let flow = low_plan.run(side, self.budget, &mut |candidates, _| {
            for (low, turn) in candidates.zip(0u64..) {
                if turn.is_multiple_of(64) {
                    self.budget.check()?;
                }
                let agrees = |(x, side): (BigUint, &Option<Interval>)| {
                    side.as_ref().is_none_or(|side| side.holds(&x.into()))
                };
                if self.shared != *self.dropped
                    && !run_from(&low_part, low.clone()).zip(&lows).all(agrees)
                {
                    continue;
                }
                searched += 1;
                batch.push(self.least(0, &low));
                if (searched <= FEW || batch.len() == BATCH || !self.fits_words())
                    && self
                        .with_starts(std::mem::take(&mut batch), sink)?
                        .is_break()
                {
                    return Ok(Break(()));
                }
            }
            Ok(Continue(()))
        })?;
        if flow.is_break() {
            Ok(flow)
        } else {
            self.with_starts(batch, sink)
        }
    }

    /// The least state that has the value at `place` and the low bits of `x`.
    fn least(&self, place: usize, x: &BigUint) -> BigUint {
        self.rests[place].clone().unwrap_or_default() * self.dropped + x % self.dropped
    }

    /// Searches the states `start` + q·ND.
    fn with_start(&self, start: &BigUint, sink: &mut Sink) -> Flow {
        self.budget.check()?;
        let (m, last) = (&self.lcg.m, self.plan.places.iter().max());
        let run =
            Vec::from_iter(run_from(self.lcg, start.clone()).take(last.map_or(0, |last| last + 1)));
        let side = |i: usize| {
            let least = self.least(i, &run[i]);
            let quotient = (&run[i] + m - &least) / &self.shared * &self.per_span % &self.rest;
            let high = BigInt::from((m - 1u32 - least) / &self.span);
            shifted(&Interval::new(0, high), &quotient)
        };
        self.plan.run(side, self.budget, &mut |quotients, count| {
            sink(&mut quotients.map(|q| q * &self.span + start), count)
        })
    }

    fn fits_words(&self) -> bool {
        exponent_of_two(&self.lcg.m).is_some_and(|bits| bits <= 64) && self.rest.bits() <= 53
    }

    fn with_starts(&self, mut starts: Vec<BigUint>, sink: &mut Sink) -> Flow {
        if starts.len() > FEW && self.join(&mut starts, sink)?.is_break() {
            return Ok(Break(()));
        }
        for start in &starts {
            if self.with_start(start, sink)?.is_break() {
                return Ok(Break(()));
            }
        }
        Ok(Continue(()))
    }

    /// [`Self::with_start`] for many `starts` at once, in words. Those that were not searched stay.
    fn join(&self, starts: &mut Vec<BigUint>, sink: &mut Sink) -> Flow {
        let word = |x: &BigUint| x.to_u64().unwrap_or_default();
        let [a, c, dropped, per_span, mask] = [
            &self.lcg.a,
            &self.lcg.c,
            self.dropped,
            &self.per_span,
            &(&self.rest - 1u32),
        ]
        .map(word);
        let rests = Vec::from_iter(self.rests.iter().map(|rest| rest.as_ref().map(word)));
        let powers = std::iter::successors(Some(1), |power| Some(a.wrapping_mul(*power) & mask));
        let powers = Vec::from_iter(
            powers
                .zip(&rests)
                .filter_map(|(power, rest)| rest.and(Some(power))),
        );
        let width = word(&Integer::div_ceil(&self.lcg.m, &self.span));
        let Some(join) = Join::new(&powers, mask.count_ones(), width, starts.len(), self.budget)?
        else {
            return Ok(Continue(()));
        };
        let shift = self.shared.bits() - 1;
        let quotient = |(x, rest): (u64, &Option<u64>)| {
            let least = (*rest)? * dropped + (x & (dropped - 1));
            Some((x.wrapping_sub(least) >> shift).wrapping_mul(per_span) & mask)
        };
        let offsets = Vec::from_iter(starts.iter().flat_map(|start| {
            let run = std::iter::successors(Some(word(start)), |x| {
                Some(a.wrapping_mul(*x).wrapping_add(c))
            });
            run.zip(&rests).filter_map(quotient).take(join.dimension())
        }));
        let mut left = Vec::new();
        let flow = join.run(&offsets, self.budget, &mut |index, q| {
            let Some(state) = q.map(|q| q * &self.span + &starts[index]) else {
                left.push(starts[index].clone());
                return Ok(Continue(()));
            };
            // The boxes are all as wide as the widest, and may leave out some of the places.
            let fits = |(x, rest): (BigUint, &Option<BigUint>)| {
                rest.as_ref()
                    .is_none_or(|rest| x % &self.span / self.dropped == *rest)
            };
            match state < self.lcg.m && run_from(self.lcg, state.clone()).zip(self.rests).all(fits)
            {
                true => sink(&mut std::iter::once(state), &BigUint::one()),
                false => Ok(Continue(())),
            }
        })?;
        *starts = left;
        Ok(flow)
    }
}

/// `size` for each value that is known.
fn sizes(rests: &[Option<BigUint>], size: &BigUint) -> Vec<Option<BigUint>> {
    rests
        .iter()
        .map(|rest| rest.as_ref().map(|_| size.clone()))
        .collect()
}
