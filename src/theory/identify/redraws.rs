//! The runs of Java's `nextInt(N)` in which a draw is dropped between two of the known values.
//!
//! The first such draw follows a known value by a known number of steps. Few pairs of states have
//! both that value and a dropped draw: about one for each value of the low bits. So all are tried.

use std::ops::ControlFlow::{Break, Continue};

use num_bigint::BigUint;
use num_traits::ToPrimitive;

use super::clues::{Clues, Shown};
use super::cube::Flow;
use crate::arith::divisors::exponent_of_two;
use crate::arith::modular::inverse;
use crate::budget::Budget;

/// No table is longer, and no value of the low bits has more pairs on average.
const LONGEST_TABLE: u64 = 1 << 20;
const MOST_PAIRS: u64 = 16;

/// x ← ax + c modulo 2^64.
#[derive(Clone, Copy)]
struct Leap(u64, u64);

impl Leap {
    fn from(self, x: u64) -> u64 {
        self.0.wrapping_mul(x).wrapping_add(self.1)
    }

    fn then(self, next: Self) -> Self {
        Self(self.0.wrapping_mul(next.0), next.from(self.1))
    }

    fn times(self, count: usize) -> Self {
        (0..count).fold(Self(1, 0), |all, _| all.then(self))
    }
}

/// A state is its `low_bits` and its top. Each value is a top modulo `n`, and tops from `limit` up are dropped.
pub(super) struct Redraws {
    /// The step, and the step back.
    steps: [Leap; 2],
    low_bits: u32,
    tops: u64,
    limit: u64,
    n: u64,
    /// The first and the last are known.
    rests: Vec<Option<u64>>,
}

impl Redraws {
    /// `clues` are about the states themselves, which are dropped from `bound` up. `None` if no search is in reach.
    pub(super) fn new(clues: &Clues, bound: u64) -> Option<Self> {
        let Shown::Remainders { n, dropped, rests } = &clues.shown else {
            return None;
        };
        let (lcg, low_bits) = (&clues.lcg, exponent_of_two(dropped)? as u32);
        let (a, c, m) = (lcg.a.to_u64()?, lcg.c.to_u64()?, lcg.m.to_u64()?);
        let back = inverse(&lcg.a, &lcg.m)?.to_u64()?;
        let mut rests = Vec::from_iter(rests.iter().map(|rest| rest.as_ref()?.to_u64()));
        while rests.pop_if(|rest| rest.is_none()).is_some() {}
        let redraws = Self {
            steps: [Leap(a, c), Leap(back, back.wrapping_mul(c).wrapping_neg())],
            low_bits,
            tops: m >> low_bits,
            limit: bound >> low_bits,
            n: n.to_u64()?,
            rests,
        };
        let [dropped, quotients] = redraws.counts();
        let is_aligned = m.is_power_of_two() && bound < m && bound.trailing_zeros() >= low_bits;
        (is_aligned && dropped.min(quotients) <= LONGEST_TABLE && dropped / redraws.n <= MOST_PAIRS)
            .then_some(redraws)
    }

    /// How many tops are dropped, and at most how many give one value.
    fn counts(&self) -> [u64; 2] {
        [
            self.tops.saturating_sub(self.limit),
            self.tops.div_ceil(self.n),
        ]
    }

    fn top(&self, state: u64) -> u64 {
        state >> self.low_bits & (self.tops - 1)
    }

    fn tops_from(&self, state: u64) -> impl Iterator<Item = u64> {
        std::iter::successors(Some(state), |&x| Some(self.steps[0].from(x))).map(|x| self.top(x))
    }

    /// After how many steps from `state` a draw is first dropped, if that is among the values.
    pub(super) fn first(&self, state: u64) -> Option<usize> {
        self.tops_from(state)
            .take(self.rests.len())
            .position(|top| top >= self.limit)
    }

    /// Gives `sink` each state that gives the first value, and the others after a dropped draw.
    pub(super) fn run(&self, budget: &Budget, sink: &mut dyn FnMut(BigUint) -> Flow) -> Flow {
        let mut known = (0, 0);
        for dropped_at in 1..self.rests.len() {
            known = self.rests[dropped_at - 1].map_or(known, |rest| (dropped_at - 1, rest));
            budget.check()?;
            let (to_first, mut found) = (self.steps[1].times(known.0), Vec::new());
            self.pairs(known.1, dropped_at - known.0, &mut |state| {
                let first = to_first.from(state) & ((self.tops << self.low_bits) - 1);
                let kept = self.tops_from(first).filter(|&top| top < self.limit);
                let fits =
                    |(rest, top): (&Option<u64>, u64)| rest.is_none_or(|rest| top % self.n == rest);
                if self.rests.iter().zip(kept).all(fits) && self.first(first) == Some(dropped_at) {
                    found.push(first);
                }
            });
            for state in found {
                if sink(state.into())?.is_break() {
                    return Ok(Break(()));
                }
            }
        }
        Ok(Continue(()))
    }

    /// Visits each state that has the value `rest`, and is dropped `steps` steps later.
    fn pairs(&self, rest: u64, steps: usize, visit: &mut impl FnMut(u64)) {
        let ([dropped, quotients], mask) = (self.counts(), self.tops - 1);
        let lows = 0..1 << self.low_bits;
        if dropped <= quotients {
            // From each dropped top back: the earlier top is a term of the table plus one of the low bits.
            let back = self.steps[1].times(steps);
            let terms = (0..dropped).map(|k| back.0.wrapping_mul(k) & mask);
            let table = sorted(terms.map(|term| (term % self.n, term)));
            for low in lows {
                let least = back.from(self.limit << self.low_bits | low);
                for wrap in [0, self.tops] {
                    let wanted = (rest + wrap + self.n * self.tops - self.top(least)) % self.n;
                    for &(_, term) in between(&table, wanted, wanted + 1) {
                        if (term + self.top(least)) & self.tops == wrap {
                            visit(least.wrapping_add(term << self.low_bits));
                        }
                    }
                }
            }
        } else {
            // From each top with this value on.
            let ahead = self.steps[0].times(steps);
            let tops = (0..quotients)
                .map(|q| q * self.n)
                .filter(|top| top + rest < self.tops);
            let table = sorted(tops.map(|top| (ahead.0.wrapping_mul(top) & mask, top)));
            for low in lows {
                let least = rest << self.low_bits | low;
                let start = self.limit.wrapping_sub(self.top(ahead.from(least))) & mask;
                let wrapped = between(&table, 0, (start + dropped).saturating_sub(self.tops));
                for (_, top) in between(&table, start, start + dropped)
                    .iter()
                    .chain(wrapped)
                {
                    visit(least + (top << self.low_bits));
                }
            }
        }
    }
}

fn sorted(entries: impl Iterator<Item = (u64, u64)>) -> Vec<(u64, u64)> {
    let mut table = Vec::from_iter(entries);
    table.sort_unstable();
    table
}

/// The entries whose key is at least `low` and below `end`.
fn between(table: &[(u64, u64)], low: u64, end: u64) -> &[(u64, u64)] {
    let from = &table[table.partition_point(|(key, _)| *key < low)..];
    &from[..from.iter().take_while(|(key, _)| *key < end).count()]
}
