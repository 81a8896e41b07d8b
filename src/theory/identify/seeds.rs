//! The library seeds whose first values are the given ones.

use std::collections::BTreeMap;

use num_bigint::{BigInt, BigUint};
use num_traits::Signed;

use super::KEPT;
use super::gauge::Target;
use super::observations::Observations;
use super::way::{Runner, Start, Way};
use crate::budget::{Budget, OutOfTime};
use crate::generator::{Generator, Seeding};

/// A seed, and the index of the way's entry whose library takes it.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Seed {
    pub(super) number: BigInt,
    pub(super) entry: usize,
}

/// What running a way from the question's seeds found.
#[derive(Clone, Debug, Default)]
pub(super) struct Scan {
    /// Each run, with the first seed that gave it. The scan stops at [`KEPT`] runs.
    pub(super) found: BTreeMap<Start, Seed>,
    pub(super) is_out_of_time: bool,
}

/// The way's entries whose library has a seeding call.
pub(super) fn seedings(way: &Way) -> impl Iterator<Item = (usize, &Generator, Seeding)> {
    let is_runnable = !matches!(way.runner, Runner::Walked(..) | Runner::Overflowing);
    let entries = way.entries.iter().enumerate().filter(move |_| is_runnable);
    entries.filter_map(|(entry, generator)| {
        Some((
            entry,
            generator,
            generator.name.and(generator.provenance.seeding)?,
        ))
    })
}

/// `visible` is the modulus that tells the way's states apart.
pub(super) fn scan(
    way: &Way,
    visible: &BigUint,
    targets: &[Target],
    asked: &Observations,
    budget: &Budget,
) -> Scan {
    let mut found = BTreeMap::new();
    let mut run = || -> Result<(), OutOfTime> {
        let Some(mut runs) = way.restartable() else {
            return Ok(());
        };
        let mut done = Vec::new();
        for (entry, generator, seeding) in seedings(way) {
            if done.contains(&seeding.call) {
                continue;
            }
            done.push(seeding.call);
            for (seed, turn) in asked.library_seeds.iter().cloned().flatten().zip(0u64..) {
                if turn.is_multiple_of(256) {
                    budget.check()?;
                }
                let number = seed.into();
                let words = (seeding.apply)(&generator.family, &number);
                if let Some(words) = words.ok().filter(|words| runs.restart(words).is_ok())
                    && way.gives(std::iter::from_fn(|| runs.draw()), targets, asked, budget)?
                    && let Some(start) = start(way, visible, words)
                {
                    found.entry(start).or_insert(Seed { number, entry });
                    if found.len() == KEPT {
                        return Ok(());
                    }
                }
            }
        }
        Ok(())
    };
    let is_out_of_time = run().is_err();
    Scan {
        found,
        is_out_of_time,
    }
}

/// Where the run from a library's state `words` begins.
fn start(way: &Way, visible: &BigUint, words: Vec<u128>) -> Option<Start> {
    let Some(linear) = &way.linear else {
        return Some(Start::Words(words));
    };
    let seeded = Generator::new(way.generator().family.clone()).with_seed(words);
    let mut state = seeded.ok()?.as_lcg()?.seed;
    if let Runner::Outputs(_) = way.runner {
        state = linear.lcg.step(&state);
    }
    while linear.is_dropped(&linear.lcg.step(&state)) {
        state = linear.lcg.step(&state);
    }
    Some(Start::State(state % visible))
}

/// Whether [`least`] needs no seed from a scan.
pub(super) fn are_invertible(way: &Way) -> bool {
    way.generator().structure().own_lcg().is_some()
}

/// The least seed that is not negative and begins the run from `start`. `scanned` is known to begin it.
pub(super) fn least(
    way: &Way,
    visible: &BigUint,
    start: &Start,
    scanned: Option<&Seed>,
) -> Option<Seed> {
    if let (Start::State(state), Some(linear), true) = (start, &way.linear, are_invertible(way)) {
        let before = match way.runner {
            Runner::Outputs(_) => linear.earlier(state)?,
            _ => state.clone(),
        };
        // A seed whose first draws are dropped begins the same run.
        let back = linear.lcg.reversed()?;
        let states =
            std::iter::successors(Some(before), |x| linear.is_dropped(x).then(|| back.step(x)));
        let of_state = |state: BigUint| {
            let wanted = linear.lcg.modulo(visible).with_seed(state);
            let seeds = seedings(way).filter_map(|(entry, generator, seeding)| {
                Some(Seed {
                    number: seeding.least_seed(&generator.family, &wanted)?,
                    entry,
                })
            });
            match scanned {
                Some(scanned) => seeds.min_by_key(|seed| seed.entry != scanned.entry),
                // A seed must be far smaller to count against the entry that is better known.
                None => seeds.min_by_key(|seed| seed.number.bits() > 16),
            }
        };
        return states.filter_map(of_state).min();
    }
    let Seed { number, entry } = scanned?.clone();
    let (_, generator, seeding) = seedings(way).find(|(own, ..)| *own == entry)?;
    let state = |number: &BigInt| (seeding.apply)(&generator.family, number).ok();
    let low = |bits: u32| &number & ((BigInt::from(1) << bits) - 1);
    let twins = [
        0.into(),
        1.into(),
        low(32),
        low(64),
        number.abs(),
        number.abs() - 1,
    ];
    let twins = twins
        .into_iter()
        .filter(|twin: &BigInt| !twin.is_negative() && state(twin) == state(&number));
    Some(Seed {
        number: twins.min().unwrap_or(number.clone()),
        entry,
    })
}
