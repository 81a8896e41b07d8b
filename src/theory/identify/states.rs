//! The states of an LCG that fit some clues, and pass a check.

use std::ops::ControlFlow::{Break, Continue};

use num_bigint::BigUint;
use num_traits::ToPrimitive;

use super::KEPT;
use super::clues::{Clues, Shown};
use super::cube::Flow;
use super::plan::{Plan, run_from, shifted};
use super::redraws::Redraws;
use super::remainders::Remainders;
use crate::budget::{Budget, OutOfTime};
use crate::program::Interval;

/// What a search of one generator found, and how.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct States {
    /// Some of the visible states that match: all, if there are no more than [`KEPT`].
    pub(super) kept: Vec<BigUint>,
    /// How many visible states are known to match.
    pub(crate) count: BigUint,
    /// Whether the search reached its end.
    pub(crate) is_exact: bool,
    pub(crate) is_out_of_time: bool,
    /// How many values made the box; 0 if no lattice was needed.
    pub(crate) dimension: usize,
}

impl States {
    pub(super) fn none() -> Self {
        Self {
            is_exact: true,
            ..Self::default()
        }
    }

    /// Whether `kept` is every match.
    pub(super) fn are_all_kept(&self) -> bool {
        self.is_exact && self.count == self.kept.len().into()
    }
}

/// What to make of a state that fits the clues.
pub(super) trait Judge {
    /// The visible states that `state` stands for.
    fn candidates(&self, state: BigUint) -> impl Iterator<Item = BigUint>;

    /// Whether a visible state gives all the values.
    fn matches(&self, state: &BigUint, budget: &Budget) -> Result<bool, OutOfTime>;
}

struct Search<'a, J> {
    judge: &'a J,
    /// The search stops after it has met matches this many times.
    patience: u64,
    runs: u64,
    found: States,
    budget: &'a Budget,
}

/// Stops once it has met matches `patience` times.
pub(super) fn search(
    clues: &Clues,
    redraws: Option<&Redraws>,
    judge: &impl Judge,
    patience: u64,
    budget: &Budget,
) -> States {
    if clues.are_impossible() {
        return States::none();
    }
    let mut search = Search {
        judge,
        patience,
        runs: 0,
        found: States::default(),
        budget,
    };
    let flow = search.run(clues, redraws);
    let mut found = search.found;
    (found.is_exact, found.is_out_of_time) = (flow == Ok(Continue(())), flow.is_err());
    found.kept.sort();
    found
}

impl<J: Judge> Search<'_, J> {
    fn run(&mut self, clues: &Clues, redraws: Option<&Redraws>) -> Flow {
        let (lcg, budget) = (&clues.lcg, self.budget);
        let is_sure = |plan: &Plan| clues.are_all && plan.places.len() == clues.count();
        let flow = match &clues.shown {
            Shown::Intervals(intervals) => {
                let sizes = Vec::from_iter(
                    intervals
                        .iter()
                        .map(|side| side.as_ref().map(Interval::size)),
                );
                let plan = Plan::new(&lcg.a, &lcg.m, &sizes, budget)?;
                self.found.dimension = plan.dimension();
                let from_zero = Vec::from_iter(run_from(lcg, BigUint::ZERO).take(intervals.len()));
                let side = |i: usize| {
                    shifted(
                        intervals[i].as_ref().expect("a plan has no gaps"),
                        &from_zero[i],
                    )
                };
                plan.run(side, budget, &mut |states, count| {
                    self.take(states, is_sure(&plan).then_some(count))
                })?
            }
            Shown::Remainders { n, dropped, rests } => {
                let remainders = Remainders::new(lcg, n, dropped, rests, budget)?;
                self.found.dimension = remainders.plan.dimension();
                // The runs with a dropped draw come later, and are counted there.
                let is_unbroken = |state: &BigUint| {
                    redraws
                        .zip(state.to_u64())
                        .is_none_or(|(redraws, state)| redraws.first(state).is_none())
                };
                remainders.run(&mut |states, count| {
                    self.take(
                        &mut states.filter(is_unbroken),
                        is_sure(&remainders.plan).then_some(count),
                    )
                })?
            }
        };
        match redraws.filter(|_| flow.is_continue()) {
            Some(redraws) => redraws.run(budget, &mut |state| {
                self.take(&mut std::iter::once(state), None)
            }),
            None => Ok(flow),
        }
    }

    /// `sure` is how many `states` there are, if all are known to match.
    fn take(&mut self, states: &mut dyn Iterator<Item = BigUint>, sure: Option<&BigUint>) -> Flow {
        let (found, judge) = (&mut self.found, self.judge);
        if let Some(count) = sure {
            if self.patience == 0 {
                return Ok(Break(()));
            }
            found.count += count;
            self.patience -= 1;
        }
        for state in states.flat_map(|state| judge.candidates(state)) {
            if sure.is_some() && found.kept.len() == KEPT {
                break;
            }
            self.runs += 1;
            if self.runs.is_multiple_of(64) || state.bits() > 1024 {
                self.budget.check()?;
            }
            if !judge.matches(&state, self.budget)? {
                continue;
            }
            if sure.is_none() {
                if self.patience == 0 {
                    return Ok(Break(()));
                }
                found.count += 1u32;
                self.patience -= 1;
            }
            if found.kept.len() < KEPT {
                found.kept.push(state);
            }
        }
        Ok(Continue(()))
    }
}
