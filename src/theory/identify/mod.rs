//! Every generator and state that gives some successive values.
//!
//! `parameters` and `increments` solve for unknown constants. Each known generator, with a call or a
//! form, is a `way`. Its `trial` turns the values into `clues`, finds the `states` that fit, and runs
//! its library's `seeds`. `outlook` tells what more values would do.

mod clues;
mod cube;
mod gather;
mod gauge;
mod increments;
mod join;
mod matches;
mod observations;
mod outlook;
mod parameters;
mod plan;
mod redraws;
mod remainders;
mod seeds;
mod slices;
mod states;
mod taps;
#[cfg(test)]
mod tests;
mod trial;
mod way;

use std::time::Duration;

use num_bigint::{BigInt, BigUint};
use num_traits::{One, Zero};

use super::{Context, Obstacle, Obstacles};
use crate::arith::divisors::exponent_of_two;
use crate::arith::modular::residue;
use crate::budget::Budget;
use crate::error::{Error, Result};
use crate::generator::{self, Lcg};
use crate::program::Interval;
use gauge::{Gauge, Scale};
pub use matches::Match;
pub use observations::Observations;
pub(crate) use observations::{Form, Observed};
pub(crate) use outlook::{HORIZON, Outlook};
use parameters::Known;
pub(crate) use parameters::Parameters;
pub(crate) use trial::Trial;
use trial::{Effort, Search};
pub(crate) use way::Candidate;
use way::Way;

/// The most matches that are held at once.
pub(crate) const KEPT: usize = 1000;
/// The effort that is spent on a generator that the user named, and on an entry of the catalogue.
const EFFORTS: [Effort; 2] = [
    Effort {
        patience: 100_000,
        guessed_bits: 27.5,
    },
    Effort {
        patience: KEPT as u64,
        guessed_bits: 22.5,
    },
];
/// Nearly every search of states ends within this time. The others wait until the seeds have been run.
const GLANCE: Duration = Duration::from_millis(30);
/// How many values are given on each side of the known ones.
const NEIGHBOURS: usize = 3;

/// The generators and states that give some values.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Identification {
    /// The first few matches: those from the seeds that were searched, the catalogue's other ones, and
    /// then the rest by rising modulus.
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
    pub(crate) unknowns: Unknowns,
    /// How many of the matches begin at one of the question's seeds.
    pub(crate) seeded: usize,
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

/// Which LCGs outside the catalogue were searched.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Unknowns {
    None,
    /// All whose whole states are the values.
    Parameters,
    /// All with the given a and m.
    Increment,
    /// None, because too many values are missing to solve for the parameters.
    Unsolved,
}

/// `candidates` are the ways of drawing from the question's generator, or else those of the catalogue.
pub(crate) fn of(
    asked: &Observations,
    candidates: Vec<Candidate>,
    context: &Context,
) -> Result<Identification> {
    let form = asked.checked_form()?;
    let (mut parameters, mut increments, mut unknowns) = (None, None, Unknowns::None);
    let candidates = match (&asked.generator, &asked.a, &asked.c, &asked.m) {
        (None, Some(a), Some(c), Some(m)) if asked.call.is_none() => {
            vec![candidate(Lcg::new(a.clone(), c.clone(), m.clone())?)]
        }
        _ => candidates,
    };
    let given = [&asked.a, &asked.c, &asked.m].map(Option::is_some);
    if asked.generator.is_some() && given.contains(&true) {
        return Err(Error::invalid(
            "give a generator or some of a, c and m, not both",
        ));
    }
    let is_stated = asked.generator.is_some() || asked.call.is_some() || given == [true; 3];
    let ways = ways(candidates, asked, &form, is_stated)?;
    if !is_stated {
        let m = asked.m.as_ref().map(generator::modulus).transpose()?;
        let states = states(asked, &form, m.as_ref())?;
        let is_whole =
            |states: &[Option<Interval>]| states.iter().flatten().all(|each| each.size().is_one());
        match (states, asked.a.as_ref().zip(m.as_ref())) {
            (Some(states), _) if is_whole(&states) => {
                parameters = solve(asked, &states, m.as_ref(), &form, context);
                unknowns = parameters
                    .as_ref()
                    .map_or(Unknowns::Unsolved, |_| Unknowns::Parameters);
            }
            (Some(states), Some((a, m))) => {
                increments = Some(increments::solve(a, m, &states, &context.budget));
                unknowns = Unknowns::Increment;
            }
            (_, both) if ways.is_empty() || both.is_some() => {
                return Err(Error::invalid("the values show only part of each state, so a, c and m cannot be solved for")
                    .hint("give a, c and m, with c = 0 if there is no increment, or none of them to try the catalogue"));
            }
            _ => {}
        }
    }
    let effort = EFFORTS[usize::from(!is_stated)];
    let mut searches = Vec::from_iter(
        ways.into_iter()
            .map(|way| Search::new(way, asked, effort, &context.budget)),
    );
    let refusals: Option<Vec<_>> = searches
        .iter()
        .map(|search| search.refusal.as_ref())
        .collect();
    if let Some(refusal) = refusals.filter(|_| is_stated).and_then(|mut all| all.pop()) {
        return Err(refusal.clone());
    }
    search(&mut searches, &context.budget);
    let found = searches.into_iter().map(Search::finish).collect();
    gather::gather(
        asked,
        form,
        found,
        (unknowns, parameters, increments),
        context,
    )
}

fn candidate(lcg: Lcg) -> Candidate {
    Candidate {
        generator: lcg.into(),
        call: None,
    }
}

/// The ways that the question allows, the likeliest first.
fn ways(
    candidates: Vec<Candidate>,
    asked: &Observations,
    form: &Form,
    is_stated: bool,
) -> Result<Vec<Way>> {
    let (mut ways, mut refusal) = (Vec::<Way>::new(), None);
    for candidate in candidates {
        let Ok(mut way) = Way::new(candidate, form).map_err(|error| refusal = Some(error)) else {
            continue;
        };
        let lcg = way.linear.as_ref().map(|linear| &linear.lcg);
        let allows = |given: &Option<BigInt>, own: fn(&Lcg) -> &BigUint| {
            given
                .as_ref()
                .is_none_or(|x| lcg.is_some_and(|lcg| residue(x, &lcg.m) == *own(lcg)))
        };
        let has_modulus = asked
            .m
            .as_ref()
            .is_none_or(|m| lcg.is_some_and(|lcg| *m.magnitude() == lcg.m));
        let lacks_sign = matches!(&way.gauge, Gauge::Output(Scale { size, form: Form::Signed }) if exponent_of_two(size).is_none());
        if !(allows(&asked.a, Lcg::multiplier) && allows(&asked.c, Lcg::increment) && has_modulus)
            || lacks_sign && !is_stated
        {
            continue;
        }
        // Hardly any carry generator's state fits in the values, so those of the catalogue only get their seeds run.
        if !is_stated && way.generator().structure().carry().is_some() {
            (way.linear, way.runner) = (None, way::Runner::Seeded);
        }
        let is_twin = |other: &&mut Way| {
            (&other.generator().family, &other.call) == (&way.generator().family, &way.call)
                && other.generator().routine() == way.generator().routine()
        };
        match ways.iter_mut().find(is_twin) {
            Some(twin) => twin.entries.append(&mut way.entries),
            None => ways.push(way),
        }
    }
    if is_stated && ways.is_empty() {
        return Err(refusal.unwrap_or_else(|| {
            Error::invalid("no library with that call has those of a, c and m")
        }));
    }
    ways.sort_by_key(|way| {
        (
            way.call.is_none(),
            way.linear
                .as_ref()
                .filter(|_| !is_stated)
                .map(|linear| linear.lcg.visible().m.bits()),
        )
    });
    Ok(ways)
}

/// For each value the states that give it, if the values are an LCG's whole state or its top.
fn states(
    asked: &Observations,
    form: &Form,
    m: Option<&BigUint>,
) -> Result<Option<Vec<Option<Interval>>>> {
    let each = |states: &dyn Fn(&Observed) -> Interval| {
        Vec::from_iter(asked.values.iter().map(|value| value.as_ref().map(states)))
    };
    let Some(m) = m else {
        let are_states = matches!(form, Form::Plain | Form::Signed);
        return Ok(are_states
            .then(|| each(&|value| Interval::new(value.digits.clone(), value.digits.clone()))));
    };
    let any = Lcg::of_residues(BigUint::one(), BigUint::zero(), m.clone());
    Way::new(candidate(any), form)?.check_range(asked)?;
    if matches!(form, Form::Remainder(n) if n.magnitude() < m) {
        return Ok(None);
    }
    let scale = Scale {
        size: m.clone(),
        form: form.clone(),
    };
    asked.refuse(
        |value| scale.outputs(value).size().is_zero(),
        "comes from no state with this modulus",
    )?;
    Ok(Some(each(&|value| scale.outputs(value))))
}

/// The parameters for which `states` are whole states. `None` if too many of those are missing.
fn solve(
    asked: &Observations,
    states: &[Option<Interval>],
    m: Option<&BigUint>,
    form: &Form,
    context: &Context,
) -> Option<Parameters> {
    let states = Vec::from_iter(states.iter().map(|state| Some(state.as_ref()?.low.clone())));
    let known = Known {
        a: asked.a.as_ref(),
        c: asked.c.as_ref(),
        m,
        is_signed: *form == Form::Signed,
        listed: asked.listed(),
    };
    let solved = states[0]
        .as_ref()
        .map(|_| parameters::solve(&states, &known, context))?;
    if asked.has_gaps() {
        solved.across_gaps(&states, context)
    } else {
        Some(solved)
    }
}

/// Does the quick work first. Each slow piece then gets half of the time that is left, and the last gets it all.
fn search(searches: &mut [Search], budget: &Budget) {
    for search in searches.iter_mut().filter(|search| search.needs_states()) {
        search.search_states(&budget.within(GLANCE));
    }
    loop {
        let scans = (0..searches.len())
            .filter(|&index| searches[index].needs_scan())
            .map(|index| (index, true));
        let states = (0..searches.len())
            .filter(|&index| searches[index].needs_states())
            .map(|index| (index, false));
        let open = Vec::from_iter(scans.chain(states));
        if open.is_empty() || budget.check().is_err() {
            return;
        }
        for (left, (index, is_scan)) in (0..open.len()).rev().zip(open) {
            let share = if left == 0 {
                budget.clone()
            } else {
                budget.share(0.5)
            };
            match is_scan {
                true => searches[index].scan_seeds(&share),
                false => searches[index].search_states(&share),
            }
        }
    }
}
