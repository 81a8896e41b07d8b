//! The increments and states that fit some partial outputs, when a and m are known.
//!
//! The differences of successive states follow x ← ax alone, and each lies in an interval. Given the
//! first difference, every later state is the first plus a known number, so each value cuts the
//! first state down to a few intervals. Any state in them has its own c.

use num_bigint::{BigInt, BigUint};
use num_integer::Integer;
use num_traits::Zero;

use super::clues::{Clues, Shown};
use super::plan::run_from;
use super::states::{self, Judge};
use super::way::CONSIDERED;
use super::{KEPT, MatchCount};
use crate::arith::modular::residue;
use crate::budget::{Budget, OutOfTime};
use crate::generator::Lcg;
use crate::program::Interval;

pub(super) struct Increments {
    pub(super) count: MatchCount,
    /// The LCGs at both ends of each interval of first states. Those between give what both ends give.
    pub(super) ends: Vec<Lcg>,
    pub(super) is_out_of_time: bool,
}

struct Differences<'a> {
    lcg: Lcg,
    states: &'a [Option<Interval>],
}

impl Differences<'_> {
    /// The first states that give all the values with this first `difference`.
    fn firsts(&self, difference: &BigUint, budget: &Budget) -> Result<Vec<Interval>, OutOfTime> {
        let m = BigInt::from(self.lcg.m.clone());
        let (mut firsts, mut gained) = (vec![Interval::new(0, &m - 1)], BigInt::ZERO);
        for (index, (states, step)) in self
            .states
            .iter()
            .zip(run_from(&self.lcg, difference.clone()))
            .enumerate()
        {
            if let Some(Interval { low, high }) = states {
                let moved = [-&gained, &m - &gained].map(|by| Interval::new(low + &by, high + by));
                let both = firsts
                    .iter()
                    .flat_map(|own| moved.iter().map(|other| own.meet(other)));
                firsts = both.filter(|left| !left.size().is_zero()).collect();
            }
            if firsts.is_empty() {
                break;
            } else if index % 64 == 63 {
                budget.check()?;
            }
            gained = (gained + BigInt::from(step)).mod_floor(&m);
        }
        Ok(firsts)
    }
}

/// The search's states are the difference at the place `.1`.
impl Judge for (&Differences<'_>, usize) {
    fn candidates(&self, difference: BigUint) -> impl Iterator<Item = BigUint> {
        let back = self.0.lcg.reversed().filter(|_| self.1 > 0);
        std::iter::once(back.iter().fold(difference, |x, back| {
            (0..self.1).fold(x, |x, _| back.step(&x))
        }))
    }

    fn matches(&self, difference: &BigUint, budget: &Budget) -> Result<bool, OutOfTime> {
        Ok(!self.0.firsts(difference, budget)?.is_empty())
    }
}

/// `states` has an interval for each value that is known.
pub(super) fn solve(
    a: &BigInt,
    m: &BigUint,
    states: &[Option<Interval>],
    budget: &Budget,
) -> Increments {
    let lcg = Lcg::of_residues(residue(a, m), BigUint::ZERO, m.clone());
    let between = |pair: &[Option<Interval>]| {
        let (before, after) = (pair[0].as_ref()?, pair[1].as_ref()?);
        Some(Interval::new(
            &after.low - &before.high,
            &after.high - &before.low,
        ))
        .filter(|all| all.size() < *m)
    };
    let shown = Shown::Intervals(states.windows(2).take(CONSIDERED).map(between).collect());
    let (clues, differences) = (
        Clues::new(lcg.clone(), shown, false),
        Differences { lcg, states },
    );
    let found = states::search(
        &clues,
        None,
        &(&differences, clues.lead),
        KEPT as u64,
        budget,
    );
    let (mut count, mut ends, mut is_out_of_time) =
        (BigUint::ZERO, Vec::new(), found.is_out_of_time);
    for difference in &found.kept {
        let firsts = differences.firsts(difference, budget);
        is_out_of_time |= firsts.is_err();
        for firsts in firsts.unwrap_or_default() {
            count += firsts.size();
            let last = Some(firsts.high).filter(|high| *high != firsts.low);
            ends.extend([firsts.low].into_iter().chain(last).map(|first| {
                let c = BigInt::from(difference.clone()) + &first - a * &first;
                Lcg::of_residues(residue(a, m), residue(&c, m), m.clone()).with_seed(first)
            }));
        }
    }
    let is_exact = found.are_all_kept() && !is_out_of_time;
    Increments {
        count: if is_exact {
            MatchCount::Exactly(count)
        } else {
            MatchCount::AtLeast(count)
        },
        ends,
        is_out_of_time,
    }
}
