//! The first states of many streams.

use num_bigint::BigInt;

use crate::budget::{Budget, OutOfTime};
use crate::error::{Error, Result};
use crate::generator::Generator;
use crate::stream::start::state_words;
use crate::theory::leap::{self, Leap};

pub(super) const MAX_STREAMS: usize = 1_000_000;
/// The most words of 64 bits in all the states together.
const MAX_WORDS: u64 = 6_000_000;

pub(super) fn check_count(generator: &Generator, count: usize) -> Result<()> {
    let most = MAX_STREAMS.min((MAX_WORDS / state_words(&generator.family).max(1)) as usize);
    match (1..=most).contains(&count) {
        true => Ok(()),
        false => Err(Error::invalid(format!(
            "this generator allows from 1 to {most} streams, not {count}"
        ))
        .of_option("streams")),
    }
}

/// `count` states that are `steps` apart, the seed first. `leap` takes those steps.
pub(super) fn of(
    generator: &Generator,
    (steps, leap): (&BigInt, &Leap),
    count: usize,
    budget: &Budget,
) -> Result<Vec<Vec<BigInt>>, OutOfTime> {
    let standing = leap::of(generator, &BigInt::ZERO, budget).map_err(|_| OutOfTime)?;
    let mut starts = vec![leap::state_after(
        generator,
        &BigInt::ZERO,
        &standing,
        budget,
    )?];
    let mut moving = generator.clone();
    while starts.len() < count {
        budget.check()?;
        let state = leap::state_after(&moving, steps, leap, budget)?;
        moving = moving.with_seed(state.clone()).expect("a state is a seed");
        starts.push(state);
    }
    Ok(starts)
}
