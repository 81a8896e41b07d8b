//! What more values would do for the matches that are left.

use std::collections::BTreeMap;

use num_integer::Integer;
use num_traits::Zero;

use super::observations::Observations;
use super::parameters::Parameters;
use super::trial::{Fit, Trial};
use super::way::Start;
use super::{KEPT, MatchCount, NEIGHBOURS};
use crate::budget::{Budget, OutOfTime};

/// How far ahead the matches are run to see them part.
pub(crate) const HORIZON: u64 = 256;
/// Values beyond the bare number of unknowns, to rid T of the factors that it has by chance.
const SPARE_VALUES: usize = 3;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Outlook {
    /// There is no match, or the time ran out.
    Unknown,
    /// All matches give the same values for ever.
    SameForEver,
    /// All matches agree on the next [`HORIZON`] values at least.
    SameForLong,
    /// Running them all shows that they first differ in the `first` further value, and that the
    /// `last` is the last to tell any apart.
    Parting {
        first: u64,
        last: u64,
        leaves_several: bool,
    },
    /// The increment is only known to lie in a range, and the matches first differ in the `first` further value.
    Drifting { first: u64 },
    /// The values obey a recurrence in the integers, so only one that wraps can show m.
    Unwrapped,
    /// The number of further values that should settle the question, by counting bits or unknowns.
    Estimate(u64),
}

impl Outlook {
    pub(super) fn is_next_certain(self) -> bool {
        match self {
            Self::SameForEver | Self::SameForLong => true,
            Self::Parting { first, .. } | Self::Drifting { first } => first > NEIGHBOURS as u64,
            Self::Unknown | Self::Unwrapped | Self::Estimate(_) => false,
        }
    }

    pub(super) fn more_values(self) -> Option<u64> {
        match self {
            Self::Parting { last: count, .. } | Self::Estimate(count) => Some(count),
            _ => None,
        }
    }
}

pub(super) fn of(
    asked: &Observations,
    fits: &[Fit],
    count: &MatchCount,
    trials: &[Trial],
    solved: Option<&Parameters>,
    budget: &Budget,
) -> Outlook {
    let given = asked.values.len();
    match count {
        MatchCount::Exactly(count) if count.is_zero() => return Outlook::Unknown,
        MatchCount::AtLeast(_) if fits.len() < 2 => return Outlook::Unknown,
        MatchCount::Exactly(_) if fits.len() == 1 && are_all(fits, count) => {
            return Outlook::SameForEver;
        }
        _ => {}
    }
    let is_partial = |trial: &Trial| {
        let is_open = !trial.count.is_zero() || !trial.is_exact;
        is_open && !trial.shows_whole_state()
    };
    if let Some(solved) = solved.filter(|_| !trials.iter().any(is_partial) && !asked.has_gaps()) {
        // With one modulus, the first three states fix all later ones.
        let has_one_modulus =
            matches!(solved.count, MatchCount::Exactly(_)) && solved.moduli.len() == 1;
        let (earlier, last) = asked.values.split_at(given - 1);
        if earlier.contains(&last[0]) || (has_one_modulus && given >= 3) {
            return Outlook::SameForEver;
        }
        let is_checked = solved.pairs.len() + usize::from(asked.a.is_some()) >= 2;
        if *count == MatchCount::Infinite
            && is_checked
            && solved.w.magnitude().is_multiple_of(&solved.g)
        {
            return Outlook::Unwrapped;
        }
    }
    if fits.len() <= KEPT && are_all(fits, count) {
        return parting(fits, given, budget).unwrap_or(Outlook::Unknown);
    }
    let by_bits = trials
        .iter()
        .filter(|trial| {
            trial
                .states
                .as_ref()
                .is_some_and(|states| states.count.bits() > 1)
        })
        .map(|trial| {
            let each = (trial.bits_shown / asked.known().count() as f64).max(0.1);
            ((trial.bits_needed + 4.0 - trial.bits_shown) / each).ceil() as usize
        });
    let by_unknowns = solved.map(|_| {
        let unknowns = [&asked.a, &asked.c, &asked.m].map(|known| usize::from(known.is_none()));
        (1 + unknowns.iter().sum::<usize>() + unknowns[2] * SPARE_VALUES).saturating_sub(given)
    });
    Outlook::Estimate(by_bits.chain(by_unknowns).fold(1, usize::max) as u64)
}

fn are_all(fits: &[Fit], count: &MatchCount) -> bool {
    *count == MatchCount::Exactly(fits.iter().map(Fit::hidden).sum())
}

/// The outlook for an unknown increment. Every match lies between two of `fits`, or is one of them.
pub(super) fn of_ends(fits: &[Fit], given: usize, budget: &Budget) -> Outlook {
    match parting(fits, given, budget) {
        Ok(Outlook::Parting { first, .. }) => Outlook::Drifting { first },
        outlook => outlook.unwrap_or(Outlook::Unknown),
    }
}

fn parting(fits: &[Fit], given: usize, budget: &Budget) -> Result<Outlook, OutOfTime> {
    let mut all = Vec::new();
    for fit in fits {
        budget.check()?;
        let run = match (&fit.way.linear, &fit.start) {
            (Some(linear), Start::State(state)) if linear.bound.is_none() => {
                let later = linear.stride.leap(&given.into(), budget)?.step(state);
                fit.way.run(&Start::State(later))
            }
            _ => Box::new(fit.way.run(&fit.start).skip(given)),
        };
        all.push(run.map(|drawn| fit.way.gauge.shown(&drawn, false)));
    }
    let (mut groups, mut partings) = (vec![all], Vec::new());
    for step in 1..=HORIZON {
        for group in std::mem::take(&mut groups) {
            let mut by_value = BTreeMap::<_, Vec<_>>::new();
            for mut run in group {
                budget.check()?;
                by_value.entry(run.next()).or_default().push(run);
            }
            if by_value.len() > 1 {
                partings.push(step);
            }
            groups.extend(by_value.into_values().filter(|group| group.len() > 1));
        }
    }
    Ok(match (partings.first(), partings.last()) {
        (Some(&first), Some(&last)) => Outlook::Parting {
            first,
            last,
            leaves_several: !groups.is_empty(),
        },
        _ => Outlook::SameForLong,
    })
}
