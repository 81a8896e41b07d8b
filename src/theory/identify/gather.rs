//! Puts the searches' results together: one count, one list of matches, and the outlook.

use num_bigint::BigUint;
use num_traits::{One, Zero};

use super::increments::Increments;
use super::matches::{self, Match};
use super::observations::{Form, Observations};
use super::parameters::Parameters;
use super::trial::{Fit, Trial};
use super::way::{Start, Way};
use super::{Identification, KEPT, MatchCount, Unknowns, candidate, outlook};
use crate::error::Result;
use crate::generator::Lcg;
use crate::theory::{Context, Obstacle};

pub(super) fn gather(
    asked: &Observations,
    form: Form,
    mut found: Vec<(Trial, Vec<Fit>)>,
    (unknowns, parameters, increments): (Unknowns, Option<Parameters>, Option<Increments>),
    context: &Context,
) -> Result<Identification> {
    let (budget, given) = (&context.budget, asked.values.len());
    let (solved, lcgs) = match (&parameters, &increments) {
        (Some(solved), _) => (Some(&solved.count), &solved.kept[..]),
        (_, Some(solved)) => (Some(&solved.count), &solved.ends[..]),
        _ => (None, &[][..]),
    };
    // The generator that needed the most luck to match comes first.
    found.sort_by_cached_key(|(trial, fits)| {
        (
            !trial.is_exact,
            &trial.count / fits.first().map_or_else(BigUint::one, Fit::hidden),
        )
    });
    let (mut trials, mut fits) = (Vec::<Trial>::new(), Vec::new());
    let (mut partial, mut whole, mut are_exact, mut are_all_kept) =
        (BigUint::zero(), BigUint::zero(), true, true);
    for (trial, own) in found {
        let kept: BigUint = own.iter().map(Fit::hidden).sum();
        // Two ways of one LCG may share matches, which can be counted once only if they are kept.
        let lcg = |trial: &Trial| trial.generator.as_lcg().map(|lcg| (lcg.a, lcg.c, lcg.m));
        let may_share = kept < trial.count
            && trials
                .iter()
                .any(|other| !other.count.is_zero() && lcg(other) == lcg(&trial));
        let is_solved = solved.is_some() && trial.shows_whole_state();
        *(if is_solved { &mut whole } else { &mut partial }) +=
            if may_share { &kept } else { &trial.count };
        are_exact &= trial.is_exact && !may_share;
        are_all_kept &= is_solved || kept == trial.count;
        fits.extend(own);
        trials.push(trial);
    }
    let (mut fits, removed, is_blurred) = matches::merge(fits, given, &form);
    fits.sort_by_cached_key(|fit| {
        (
            !fit.is_seeded,
            fit.is_seeded
                .then(|| (fit.way.call.is_none(), fit.seed.clone())),
        )
    });
    partial -= removed.min(partial.clone());
    let named = fits.len();
    for lcg in lcgs {
        let is_same = |fit: &Fit| {
            let own = fit
                .way
                .generator()
                .structure()
                .own_lcg()
                .filter(|own| own.window.is_none());
            own.is_some_and(|own| (&own.a, &own.c, &own.m) == (&lcg.a, &lcg.c, &lcg.m))
                && fit.way.routine().is_none()
                && fit.start == Start::State(lcg.seed.clone())
        };
        if !fits[..named].iter().any(is_same) {
            let unseeded = Lcg::of_residues(lcg.a.clone(), lcg.c.clone(), lcg.m.clone());
            fits.push(Fit {
                way: Way::new(candidate(unseeded), &form)?.into(),
                start: Start::State(lcg.seed.clone()),
                visible: lcg.m.clone(),
                seed: None,
                is_seeded: false,
                also: Vec::new(),
            });
        }
    }
    let count = match solved {
        Some(MatchCount::Infinite) => MatchCount::Infinite,
        Some(MatchCount::Exactly(solved)) if are_exact => MatchCount::Exactly(partial + solved),
        Some(MatchCount::Exactly(solved) | MatchCount::AtLeast(solved)) => {
            MatchCount::AtLeast(partial + solved.max(&whole))
        }
        None if are_exact => MatchCount::Exactly(partial),
        None => MatchCount::AtLeast(partial),
    };
    let unfinished = trials.iter().find(|trial| trial.is_out_of_time);
    let mut obstacle = unfinished.map(|trial| {
        match trial.states.as_ref().filter(|states| states.is_out_of_time) {
            Some(states) if states.dimension > 0 => Obstacle::Enumerating {
                t: states.dimension,
            },
            _ => Obstacle::Arithmetic,
        }
    });
    obstacle = obstacle.or_else(|| parameters.as_ref()?.obstacle.clone());
    obstacle = obstacle.or(increments
        .as_ref()
        .filter(|solved| solved.is_out_of_time)
        .map(|_| Obstacle::Arithmetic));
    let outlook = match (&increments, &count) {
        (Some(_), MatchCount::Exactly(_)) if are_all_kept && fits.len() > 1 => {
            outlook::of_ends(&fits, given, budget)
        }
        _ => outlook::of(asked, &fits, &count, &trials, parameters.as_ref(), budget),
    };
    // States that differ only in what never shows must not crowd out the other matches with a seed.
    let seeded = fits.iter().filter(|fit| fit.is_seeded).count();
    let firsts = fits[..seeded].iter().map(|fit| (fit, fit.start.clone()));
    let others = fits.iter().flat_map(|fit| {
        let next = |start: &Start| match (start, &fit.way.linear) {
            (Start::State(x), Some(linear)) => Some(x + &fit.visible)
                .filter(|x| *x < linear.lcg.m)
                .map(Start::State),
            _ => None,
        };
        let starts = std::iter::successors(Some(fit.start.clone()), next);
        starts
            .skip(fit.is_seeded.into())
            .map(move |start| (fit, start))
    });
    let mut matches = Vec::new();
    for (fit, start) in firsts.chain(others).take(asked.listed()) {
        // What was found in time is shown, but a long list of long runs must end.
        if !matches.is_empty() && given > KEPT && budget.check().is_err() {
            obstacle.get_or_insert(Obstacle::Arithmetic);
            break;
        }
        matches.extend(matches::verified(fit, &start, asked));
    }
    Ok(Identification {
        is_unique: match &count {
            MatchCount::Exactly(count) => Some(count.is_one()),
            MatchCount::AtLeast(count) if count.bits() < 2 => None,
            _ => Some(false),
        },
        // Two matches may agree on an output, and differ on whether fractions are rounded.
        is_next_certain: outlook.is_next_certain()
            && !is_blurred
            && matches
                .iter()
                .all(|one: &Match| one.next == matches[0].next),
        more_values: outlook.more_values(),
        is_complete: obstacle.is_none(),
        asked: asked.clone(),
        shows_steps: context.keeps_steps,
        matches,
        count,
        form,
        outlook,
        parameters,
        unknowns,
        seeded,
        trials,
        obstacle,
    })
}
