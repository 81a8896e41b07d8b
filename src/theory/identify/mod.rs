//! Every generator and state that gives some successive values.
//!
//! `parameters` solves for a, c and m from whole states, `states` finds a known generator's state
//! from part of it, and `outlook` tells what more values would do.

mod cube;
mod observations;
mod outlook;
mod parameters;
mod states;
#[cfg(test)]
mod tests;
mod view;

use std::rc::Rc;

use num_bigint::{BigInt, BigUint};
use num_traits::{One, Zero};

use super::{Context, Obstacle, Obstacles};
use crate::arith::divisors::exponent_of_two;
use crate::arith::modular::residue;
use crate::budget::Budget;
use crate::error::{Error, Result};
use crate::generator::{self, Generator, Lcg};
use crate::notation::abridged;
pub use observations::Observations;
pub(crate) use observations::{Form, Observed};
pub(crate) use outlook::{HORIZON, Outlook};
use parameters::Known;
pub(crate) use parameters::Parameters;
pub(crate) use states::States;
pub(crate) use view::Interval;
use view::View;

/// The most matches that are held at once.
pub(crate) const KEPT: usize = 1000;
/// The finds after which counting stops: for a stated generator, and for a catalogue entry.
const PATIENCE: [u64; 2] = [100_000, 1000];
/// One entry of the catalogue gets at least this share of the time that is left.
const ENTRY_SHARE: f64 = 0.2;
/// How many values are given on each side of the known ones.
const NEIGHBOURS: usize = 3;
/// How many intervals are kept to explain with.
const SHOWN_INTERVALS: usize = 6;

/// The generators and states that give some values.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Identification {
    /// The first few matches: the catalogue's, and then the others by rising modulus.
    pub matches: Vec<Match>,
    /// How many matches there are in all.
    pub count: MatchCount,
    /// Whether exactly one of the generators searched matches. `None` if the time ran out first.
    pub is_unique: Option<bool>,
    /// Whether there is a match, and all matches are known to have the same `next`.
    pub is_next_certain: bool,
    /// About how many more values would tell the matches apart. `None` if there is nothing to tell
    /// apart, if more values would not help, or if their number is unknown.
    pub more_values: Option<u64>,
    /// The same as [`Self::is_complete()`].
    pub is_complete: bool,
    pub(crate) asked: Observations,
    pub(crate) shows_steps: bool,
    pub(crate) form: Form,
    pub(crate) outlook: Outlook,
    /// The solution for a, c and m, if they were solved for.
    pub(crate) parameters: Option<Parameters>,
    pub(crate) trials: Vec<Trial>,
    pub(crate) obstacle: Option<Obstacle>,
}

impl Identification {
    /// Whether everything was settled in the time allowed.
    pub fn is_complete(&self) -> bool {
        self.is_complete
    }

    pub(crate) fn obstacles(&self) -> Obstacles {
        Obstacle::of_sections([("identification", self.obstacle.clone())])
    }
}

/// A number of matches. States that differ only in bits that never show count one each.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum MatchCount {
    /// Every match was counted.
    Exactly(BigUint),
    /// There were too many to count, or the time ran out.
    AtLeast(BigUint),
    /// There is no end to the moduli that fit.
    Infinite,
}

/// A generator and a state that were run, and gave all the values.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Match {
    /// The generator's name in the catalogue, if it has one.
    pub name: Option<&'static str>,
    /// The LCG, whose seed is the state that gave the first value. For a combination or a carry
    /// generator it is the equivalent LCG.
    pub lcg: Lcg,
    /// The three values after the last, in the form of the given ones.
    pub next: Vec<String>,
    /// The three values before the first, oldest first. `None` if a shares a factor with m, so
    /// that a state has several predecessors or none.
    pub previous: Option<Vec<String>>,
    pub(crate) generator: Generator,
    /// Only the state modulo this ever shows.
    pub(crate) visible_modulus: BigUint,
    /// The state as `generator` takes it for a seed. It is empty for a carry generator.
    pub(crate) seed: Vec<BigUint>,
}

/// The search for one generator's states.
#[derive(Clone, Debug)]
pub(crate) struct Trial {
    pub(crate) generator: Generator,
    /// Other entries of the catalogue with the same recurrence and output.
    pub(crate) also: Vec<&'static str>,
    pub(crate) states: States,
    pub(crate) visible_modulus: BigUint,
    /// Matches, with the states that differ in what never shows.
    pub(crate) count: BigUint,
    /// Where the first values put their visible states. It is empty for remainders.
    pub(crate) intervals: Vec<Interval>,
}

/// A visible state that matches.
struct Fit {
    view: Rc<View>,
    state: BigUint,
}

pub(crate) fn of(
    asked: &Observations,
    catalogue: &[Generator],
    context: &Context,
) -> Result<Identification> {
    let form = asked.checked_form()?;
    let m = asked.m.as_ref().map(generator::modulus).transpose()?;
    let (mut trials, mut parameters) = (Vec::new(), None);
    let listed = asked.listed as u64;
    if let Some(generator) = stated_generator(asked)? {
        let view = View::new(&generator, &form)?;
        check_range(asked, &view)?;
        trials.push(trial(view, asked, [listed, PATIENCE[0]], &context.budget));
    } else {
        if let Some(states) = whole_states(asked, &form, m.as_ref())? {
            let known = Known {
                a: asked.a.as_ref(),
                c: asked.c.as_ref(),
                m: m.as_ref(),
                is_signed: form == Form::Signed,
                listed: asked.listed,
            };
            parameters = Some(parameters::solve(&states, &known, context));
        }
        let entries = entries(catalogue, asked, &form);
        for (left, (view, also)) in (1..=entries.len()).rev().zip(entries) {
            let budget = context.budget.share(ENTRY_SHARE.max(1.0 / left as f64));
            let (view, trial) = trial(view, asked, [listed, PATIENCE[1]], &budget);
            trials.push((view, Trial { also, ..trial }));
        }
        if parameters.is_none() && (trials.is_empty() || asked.a.is_some() && m.is_some()) {
            return Err(Error::invalid(
                "the values show only part of each state, so a, c and m cannot be solved for",
            )
            .hint(
                "give a, c and m, with c = 0 if there is no increment, or none of them to try the catalogue",
            ));
        }
    }
    // The generator that needed the most luck to match comes first.
    trials.sort_by_cached_key(|(_, trial)| (!trial.states.is_exact, trial.states.count.clone()));
    gather(asked, form, trials, parameters, context)
}

/// The one generator to search, if the question leaves only its state open.
fn stated_generator(asked: &Observations) -> Result<Option<Generator>> {
    match (&asked.generator, &asked.a, &asked.c, &asked.m) {
        (Some(generator), None, None, None) => Ok(Some(generator.clone())),
        (Some(_), ..) => Err(Error::invalid(
            "give a generator or some of a, c and m, not both",
        )),
        (None, Some(a), Some(c), Some(m)) => {
            Ok(Some(Lcg::new(a.clone(), c.clone(), m.clone())?.into()))
        }
        _ => Ok(None),
    }
}

fn check_range(asked: &Observations, view: &View) -> Result<()> {
    let Interval { low, high } = view.range();
    let [low, high] = [low, high].map(|end| abridged(end, 40));
    let kind = if view.form == Form::Signed {
        "signed "
    } else {
        ""
    };
    let fault = format!("is out of range: the {kind}values can only be from {low} to {high}");
    asked.refuse(|value| !view.admits(value), &fault)
}

/// The states, if each value names one.
fn whole_states(
    asked: &Observations,
    form: &Form,
    m: Option<&BigUint>,
) -> Result<Option<Vec<BigInt>>> {
    let values = asked.values.iter();
    let Some(m) = m else {
        let are_states = matches!(form, Form::Plain | Form::Signed);
        return Ok(are_states.then(|| values.map(|value| value.digits.clone()).collect()));
    };
    let any = Lcg::of_residues(BigUint::one(), BigUint::zero(), m.clone());
    let view = View::new(&any.into(), form)?;
    check_range(asked, &view)?;
    if matches!(view.form, Form::Remainder(_)) || view.visible.m != *m {
        return Ok(None);
    }
    let is_impossible = |value: &Observed| view.states(value).size().is_zero();
    asked.refuse(is_impossible, "comes from no state with this modulus")?;
    let only = |states: Interval| states.size().is_one().then_some(states.low);
    Ok(values.map(|value| only(view.states(value))).collect())
}

/// The catalogue's LCGs that the question allows, the smallest first, each with its other names.
fn entries(
    catalogue: &[Generator],
    asked: &Observations,
    form: &Form,
) -> Vec<(View, Vec<&'static str>)> {
    let mut entries = Vec::<(View, Vec<&str>)>::new();
    let is_lcg = |entry: &&Generator| !entry.structure().lcgs().is_empty();
    for view in catalogue
        .iter()
        .filter(is_lcg)
        .flat_map(|entry| View::new(entry, form))
    {
        let Lcg { a, c, m, .. } = &view.lcg;
        let allows = |given: &Option<BigInt>, own: &BigUint| {
            given.as_ref().is_none_or(|x| residue(x, m) == *own)
        };
        let has_sign = *form != Form::Signed || exponent_of_two(&view.size).is_some();
        let has_modulus = asked.m.as_ref().is_none_or(|given| given.magnitude() == m);
        if !(allows(&asked.a, a) && allows(&asked.c, c) && has_modulus && has_sign) {
            continue;
        }
        match entries
            .iter_mut()
            .find(|(earlier, _)| earlier.lcg == view.lcg)
        {
            Some((_, also)) => also.extend(view.generator.name),
            None => entries.push((view, Vec::new())),
        }
    }
    entries.sort_by_key(|(view, _)| view.visible.m.bits());
    entries
}

fn trial(
    view: View,
    asked: &Observations,
    patience: [u64; 2],
    budget: &Budget,
) -> (Rc<View>, Trial) {
    let states = states::search(&view, &asked.values, patience, budget);
    let has_intervals = !matches!(view.form, Form::Remainder(_));
    let shown = asked
        .values
        .iter()
        .take(SHOWN_INTERVALS)
        .filter(|_| has_intervals);
    let trial = Trial {
        generator: view.generator.clone(),
        also: Vec::new(),
        count: &states.count * view.hidden(),
        visible_modulus: view.visible.m.clone(),
        intervals: shown.map(|value| view.states(value)).collect(),
        states,
    };
    (Rc::new(view), trial)
}

fn gather(
    asked: &Observations,
    form: Form,
    trials: Vec<(Rc<View>, Trial)>,
    parameters: Option<Parameters>,
    context: &Context,
) -> Result<Identification> {
    let (mut fits, budget) = (Vec::new(), &context.budget);
    // An entry that outputs its whole state is also among the solved ones.
    let (mut partial, mut whole) = (BigUint::zero(), BigUint::zero());
    for (view, trial) in &trials {
        let is_solved = parameters.is_some() && view.lcg.window.is_none();
        *(if is_solved { &mut whole } else { &mut partial }) += &trial.count;
        fits.extend(trial.states.kept.iter().map(|state| Fit {
            view: view.clone(),
            state: state.clone(),
        }));
    }
    let named = fits.len();
    for lcg in parameters.iter().flat_map(|solved| &solved.kept) {
        let is_same = |fit: &Fit| {
            let Lcg {
                a, c, m, window, ..
            } = &fit.view.lcg;
            window.is_none() && (a, c, m) == (&lcg.a, &lcg.c, &lcg.m)
        };
        if !fits[..named].iter().any(is_same) {
            let unseeded = Lcg::of_residues(lcg.a.clone(), lcg.c.clone(), lcg.m.clone());
            fits.push(Fit {
                view: Rc::new(View::new(&unseeded.into(), &form)?),
                state: lcg.seed.clone(),
            });
        }
    }
    let trials = Vec::from_iter(trials.into_iter().map(|(_, trial)| trial));
    let are_exact = trials.iter().all(|trial| trial.states.is_exact);
    let count = match parameters.as_ref().map(|solved| &solved.count) {
        Some(MatchCount::Infinite) => MatchCount::Infinite,
        Some(MatchCount::Exactly(solved)) if are_exact => MatchCount::Exactly(partial + solved),
        Some(MatchCount::Exactly(solved) | MatchCount::AtLeast(solved)) => {
            MatchCount::AtLeast(partial + solved.max(&whole))
        }
        None if are_exact => MatchCount::Exactly(partial),
        None => MatchCount::AtLeast(partial),
    };
    let unfinished = trials.iter().find(|trial| trial.states.is_out_of_time);
    let mut obstacle = unfinished.map(|trial| match trial.states.dimension {
        0 => Obstacle::Arithmetic,
        t => Obstacle::Enumerating { t },
    });
    obstacle = obstacle.or_else(|| parameters.as_ref()?.obstacle.clone());
    let outlook = outlook::of(asked, &fits, &count, &trials, parameters.as_ref(), budget);
    let every = fits.iter().flat_map(|fit| {
        let Fit { view, state } = fit;
        let next = |x: &BigUint| Some(x + &view.visible.m).filter(|x| *x < view.lcg.m);
        std::iter::successors(Some(state.clone()), next).map(move |state| (fit, state))
    });
    let mut matches = Vec::new();
    for (fit, state) in every.take(asked.listed) {
        // What was found in time is shown, but a long list of long runs must end.
        if !matches.is_empty() && asked.values.len() > KEPT && budget.check().is_err() {
            obstacle.get_or_insert(Obstacle::Arithmetic);
            break;
        }
        matches.extend(verified(&fit.view, state, &asked.values));
    }
    Ok(Identification {
        is_unique: match &count {
            MatchCount::Exactly(count) => Some(count.is_one()),
            MatchCount::AtLeast(count) if count.bits() < 2 => None,
            _ => Some(false),
        },
        // Two matches may agree on an output, and differ on whether fractions are rounded.
        is_next_certain: outlook.is_next_certain()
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
        trials,
        obstacle,
    })
}

/// Runs the generator from `state` through the values, and on each side of them.
fn verified(view: &View, state: BigUint, values: &[Observed]) -> Option<Match> {
    let visible = view.visible.clone().with_seed(state.clone());
    let (mut run, mut is_cut) = (visible.states(), false);
    for (value, x) in values.iter().zip(&mut run) {
        view.gives(&x, value).then_some(())?;
        is_cut |= view.was_cut(&x, value);
    }
    let shown = |x: BigUint| view.shown(&x, is_cut).to_string();
    let previous = visible.reversed().map(|back| {
        let mut values = Vec::from_iter(back.states().skip(1).take(NEIGHBOURS).map(shown));
        values.reverse();
        values
    });
    Some(Match {
        name: view.generator.name,
        seed: view.seed(&state),
        lcg: view.lcg.clone().with_seed(state),
        next: run.take(NEIGHBOURS).map(shown).collect(),
        previous,
        generator: view.generator.clone(),
        visible_modulus: view.visible.m.clone(),
    })
}
