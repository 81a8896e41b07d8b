//! From the runs that were found to the matches that are listed: each once, and each run again.

use std::collections::BTreeMap;

use num_bigint::{BigInt, BigUint};
use num_integer::Integer;
use num_traits::{One, Signed, Zero};

use super::NEIGHBOURS;
use super::observations::{Form, Observations, power_of_ten};
use super::trial::Fit;
use super::way::{Runner, Start, Way};
use crate::arith::modular::{inverse, residue};
use crate::generator::{Congruential, Generator, Lcg, Part, Structure};
use crate::program::Number;

/// Two runs from one state are one match if they agree on so many further values.
const COMPARED: usize = 64;

/// A generator and a state that were run, and gave all the values.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Match {
    /// The generator's name in the catalogue, if it has one.
    pub name: Option<&'static str>,
    /// The LCG, whose seed is the state that gave the first value, or the first step of its call.
    /// A combination or a carry generator has its equivalent LCG here. The field means nothing unless `has_lcg`.
    pub lcg: Lcg,
    /// Whether an LCG stands for the generator. None does for `glibc`, for example.
    pub has_lcg: bool,
    /// The library's call or the code's function that returns the values.
    pub call: Option<String>,
    /// The least seed that is not negative, and from which the library's first values are these.
    /// Unless the generator is an LCG, only the seeds that were searched are known.
    pub library_seed: Option<BigInt>,
    /// The three values after the last, in the form of the given ones.
    pub next: Vec<String>,
    /// The three values before the first, oldest first. `None` if a shares a factor with m, so
    /// that a state has several predecessors or none, or if the generator is no LCG.
    pub previous: Option<Vec<String>>,
    pub(crate) generator: Generator,
    /// Other entries of the catalogue that give the same run, each with its call.
    pub(crate) also: Vec<(&'static str, Option<String>)>,
    /// Whether one of the question's seeds begins the run.
    pub(crate) is_seeded: bool,
    /// Only the state modulo this ever shows.
    pub(crate) visible_modulus: BigUint,
    /// The first state as `generator` takes it for a seed. It is empty for a carry generator.
    pub(crate) seed: Vec<BigInt>,
    /// Likewise a state whose first values are the given ones, if there is one.
    pub(crate) origin: Vec<BigInt>,
}

/// The state that gave the first value, or the first step of its call.
fn first_state(way: &Way, start: &Start) -> Start {
    match (&way.runner, &way.linear, start) {
        (Runner::Calls(..), Some(linear), Start::State(before)) => {
            Start::State(linear.lcg.step(before))
        }
        _ => start.clone(),
    }
}

/// Merges the runs that are one generator, state and sequence, and tells how many matches that removes.
/// Fractions that differ by under a last digit are the same; the flag tells whether that shows in the next values.
pub(super) fn merge(fits: Vec<Fit>, given: usize, form: &Form) -> (Vec<Fit>, BigUint, bool) {
    let (mut merged, mut places) = (Vec::<Fit>::new(), BTreeMap::<_, Vec<usize>>::new());
    let (mut removed, mut is_blurred) = (BigUint::ZERO, false);
    let unit = if let Form::Fraction(places) = form {
        power_of_ten(*places)
    } else {
        BigUint::one()
    };
    let later = |fit: &Fit| Vec::from_iter(fit.way.run(&fit.start).skip(given).take(COMPARED));
    for mut fit in fits {
        let lcg = fit.way.linear.as_ref().map(|linear| &linear.lcg);
        let parameters = lcg.map(|lcg| [&lcg.a, &lcg.c, &lcg.m].map(Clone::clone));
        let name = fit.way.generator().name.filter(|_| lcg.is_none());
        let alike = places
            .entry((parameters, name, first_state(&fit.way, &fit.start)))
            .or_default();
        let agreement = |other: &Fit| {
            let (gauges, mut shows) = ([&fit.way.gauge, &other.way.gauge], false);
            for (place, (one, two)) in later(&fit).iter().zip(later(other)).enumerate() {
                if gauges[0].shown(one, false) != gauges[1].shown(&two, false) {
                    let gap = (gauges[0].fraction(one)?.0 - gauges[1].fraction(&two)?.0).abs();
                    (gap.numer().magnitude() * &unit < *gap.denom().magnitude()).then_some(())?;
                    shows |= place < NEIGHBOURS;
                }
            }
            Some(shows)
        };
        let Some((place, shows)) = alike
            .iter()
            .find_map(|&place| Some((place, agreement(&merged[place])?)))
        else {
            alike.push(merged.len());
            merged.push(fit);
            continue;
        };
        // The library whose seed is the smaller is the likelier.
        let (kept, rank) = (&mut merged[place], |fit: &Fit| {
            (
                !fit.is_seeded,
                fit.seed.is_none(),
                fit.seed.as_ref().map(|seed| seed.number.clone()),
            )
        });
        if rank(&fit) < rank(kept) {
            std::mem::swap(kept, &mut fit);
        }
        (removed, is_blurred) = (removed + fit.hidden(), is_blurred || shows);
        kept.also.append(&mut fit.also);
        kept.also.extend(
            fit.way
                .generator()
                .name
                .map(|name| (name, fit.way.call.clone())),
        );
    }
    (merged, removed, is_blurred)
}

/// A state of the way's LCG as the generator takes it for a seed, if it can.
fn as_seed(way: &Way, lcg: &Lcg, state: &BigUint) -> Vec<BigInt> {
    let own = |part: &Part<Lcg>| {
        let m = &part.generator.m;
        let x = state * inverse(&(&lcg.m / m % m), m).unwrap_or_default() % m;
        BigInt::from(if part.is_subtracted { (m - x) % m } else { x })
    };
    match way.generator().structure() {
        Structure::Lcg(Congruential::Sum(sum)) => sum.parts.iter().map(own).collect(),
        Structure::Lcg(Congruential::Digit(_)) => Vec::new(),
        _ => vec![way.held(state)],
    }
}

/// Some state that steps to `state`.
fn predecessor(lcg: &Lcg, state: &BigUint) -> Option<BigUint> {
    let (shared, product) = (
        lcg.a.gcd(&lcg.m),
        residue(
            &(BigInt::from(state.clone()) - BigInt::from(lcg.c.clone())),
            &lcg.m,
        ),
    );
    let m = &lcg.m / &shared;
    let back = inverse(&(&lcg.a / &shared % &m), &m).unwrap_or_default();
    (&product % &shared)
        .is_zero()
        .then(|| product / shared * back % m)
}

/// Runs `fit` from `start`, which differs from its own only in what never shows, through the values and on each side of them.
pub(super) fn verified(fit: &Fit, start: &Start, asked: &Observations) -> Option<Match> {
    let (way, mut is_cut) = (&*fit.way, false);
    let mut run = way.run(start);
    for value in &asked.values {
        let drawn = run
            .next()
            .filter(|drawn| way.gauge.target(value.as_ref()).accepts(drawn))?;
        is_cut |= value
            .as_ref()
            .is_some_and(|value| way.gauge.was_cut(&drawn, value));
    }
    let shown = |run: &mut dyn Iterator<Item = Number>| {
        Vec::from_iter(
            run.take(NEIGHBOURS)
                .map(|drawn| way.gauge.shown(&drawn, is_cut)),
        )
    };
    let generator = &way.entries[fit.seed.as_ref().map_or(0, |seed| seed.entry)];
    let others = way
        .entries
        .iter()
        .filter_map(|entry| Some((entry.name?, way.call.clone())));
    let mut also = Vec::new();
    for (name, call) in others.chain(fit.also.iter().cloned()) {
        if Some(name) != generator.name && also.iter().all(|(known, _)| *known != name) {
            also.push((name, call));
        }
    }
    let none = Lcg::of_residues(BigUint::ZERO, BigUint::ZERO, 2u32.into());
    let mut one = Match {
        name: generator.name,
        visible_modulus: none.m.clone(),
        lcg: none,
        has_lcg: false,
        call: way.call.clone(),
        library_seed: fit.seed.as_ref().map(|seed| seed.number.clone()),
        next: shown(&mut run),
        previous: None,
        generator: generator.clone(),
        also,
        is_seeded: fit.is_seeded,
        seed: Vec::from_iter(if let Start::After(state) = start {
            Some(state.clone())
        } else {
            None
        }),
        origin: Vec::new(),
    };
    if let (Some(linear), Start::State(state), Start::State(first)) =
        (&way.linear, start, first_state(way, start))
    {
        let earliest = (0..NEIGHBOURS).try_fold(state.clone(), |state, _| linear.earlier(&state));
        one.previous = earliest.map(|state| shown(&mut way.run(&Start::State(state))));
        let origin = match way.runner {
            Runner::Outputs(_) => predecessor(&linear.lcg, state),
            _ => Some(state.clone()),
        };
        one.origin = origin.map_or(Vec::new(), |origin| as_seed(way, &linear.lcg, &origin));
        (one.seed, one.visible_modulus) = (as_seed(way, &linear.lcg, &first), fit.visible.clone());
        (one.lcg, one.has_lcg) = (linear.lcg.clone().with_seed(first), true);
    }
    // A first call of code may take other steps than the later ones, and then no seed replays them.
    if let Some(routine) = generator
        .routine()
        .filter(|routine| routine.calls().is_before_opening())
    {
        let first = |calls: crate::Calls| Vec::from_iter(calls.take(NEIGHBOURS));
        let replays = |seeded: crate::generator::Routine| {
            let mut later = seeded.calls();
            later.resume(&Vec::from_iter(
                one.origin
                    .iter()
                    .map(|x| seeded.program.variables[0].kind.fit(x.clone())),
            ));
            first(seeded.calls()) == first(later)
        };
        if !routine.with_seed(&one.origin).is_ok_and(replays) {
            one.origin.clear();
        }
    }
    Some(one)
}
