//! The methods that find a prime p when a group modulo p has a smooth order: Lenstra's elliptic
//! curves, and Pollard's p - 1. Their time depends on the size of p, not of the number.
//!
//! The attempts are numbered and have rising bounds, so that a search can be shared among threads,
//! stopped and resumed, and always finds the same divisor.

mod bounds;
mod curve;
mod pollard;
mod second_stage;
mod stop;

use std::ops::Range;
use std::sync::OnceLock;

use num_bigint::BigUint;

use crate::arith::modular::{Montgomery, Pace, with_ring};
use crate::budget::{Budget, OutOfTime};
use bounds::Bounds;
use stop::Stop;

/// The first stage's bound, and the number of attempts with it. The last level never ends. The
/// bounds 2,000, 11,000, 50,000 and 250,000 suit primes of 15, 20, 25 and 30 digits.
const LEVELS: [(u64, usize); 11] = [
    (150, 8),
    (600, 12),
    (2_000, 24),
    (5_000, 32),
    (11_000, 64),
    (25_000, 100),
    (50_000, 200),
    (120_000, 300),
    (250_000, 500),
    (1_000_000, 1_800),
    (3_000_000, usize::MAX),
];
/// Pollard's p - 1 is cheaper than a curve, so it takes its bounds from this many levels higher.
const POLLARD_LEAD: usize = 2;
const POLLARD_LEVELS: Range<usize> = 2..LEVELS.len() - POLLARD_LEAD;
/// A curve's multiplications for each unit of its first bound: 14.4 of them in the first stage.
const MULTIPLICATIONS_PER_BOUND: f64 = 24.0;
/// After this many attempts, another number may have its turn.
const LONGEST_BATCH: usize = 128;

/// An attempt's level, and its place in that level.
fn locate(mut attempt: usize) -> (usize, usize) {
    let mut level = 0;
    while attempt >= LEVELS[level].1 {
        attempt -= LEVELS[level].1;
        level += 1;
    }
    (level, attempt)
}

/// About how many modular multiplications the first `attempts` attempts take together.
pub(super) fn multiplications(attempts: usize) -> f64 {
    let (level, place) = locate(attempts);
    let levels = LEVELS[..level]
        .iter()
        .copied()
        .chain([(LEVELS[level].0, place)]);
    let bounds = levels.map(|(bound, count)| bound as f64 * count as f64);
    MULTIPLICATIONS_PER_BOUND * bounds.sum::<f64>()
}

/// The attempts from `start` on, in one level, that keep the total within `ration` multiplications.
pub(super) fn batch(start: usize, ration: f64) -> Range<usize> {
    let (level, place) = locate(start);
    let (bound, count) = LEVELS[level];
    let affordable = (ration - multiplications(start)) / (MULTIPLICATIONS_PER_BOUND * bound as f64);
    start..start + (count - place).min(LONGEST_BATCH).min(affordable as usize)
}

/// Makes the tables for an attempt's level, which each thread would otherwise make for itself.
pub(super) fn prepare(attempt: usize, budget: &Budget) -> Result<(), OutOfTime> {
    bounds(locate(attempt).0, budget).map(|_| ())
}

fn bounds(level: usize, budget: &Budget) -> Result<&'static Bounds, OutOfTime> {
    static TABLES: [OnceLock<Bounds>; LEVELS.len()] = [const { OnceLock::new() }; LEVELS.len()];
    if let Some(bounds) = TABLES[level].get() {
        return Ok(bounds);
    }
    let bounds = Bounds::new(LEVELS[level].0, budget)?;
    Ok(TABLES[level].get_or_init(|| bounds))
}

/// A proper divisor of `n`, which is coprime to 6, if the attempt with this number finds one.
pub(super) fn attempt(
    n: &BigUint,
    number: usize,
    budget: &Budget,
) -> Result<Option<BigUint>, OutOfTime> {
    budget.check()?;
    let (level, place) = locate(number);
    let pace = &mut Pace::new(n, budget);
    let outcome = if place == 0 && POLLARD_LEVELS.contains(&level) {
        let bounds = bounds(level + POLLARD_LEAD, budget)?;
        with_ring!(n, |ring| pollard::run(ring, bounds, pace))
    } else {
        let bounds = bounds(level, budget)?;
        let sigma = curve::FIRST_SIGMA + number as u64;
        match &Montgomery::<1>::new(n) {
            Some(ring) => curve::run(ring, sigma, bounds, pace),
            None => with_ring!(n, |ring| curve::run(ring, sigma, bounds, pace)),
        }
    };
    match outcome {
        Err(Stop::OutOfTime) => Err(OutOfTime),
        Err(Stop::Divisor(divisor)) if divisor != *n => Ok(Some(divisor)),
        _ => Ok(None),
    }
}

#[cfg(test)]
mod tests;
