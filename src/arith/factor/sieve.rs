//! The quadratic sieve of the `rusqsieve` library, for composites without a small factor.

use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread;
use std::time::Duration;

use num_bigint::BigUint;
use rusqsieve::{FactorConfig, Natural, Parallelism, ProgressAction, factor_with_progress};

use super::piece::{WORK_PER_SECOND, Work};
use crate::budget::{Budget, OutOfTime};

/// Past 64 times this many bits the sieve takes hours and gigabytes.
const WORDS: usize = 5;

/// What sieving a number of this size costs; a fit to the library's times.
pub(super) fn work(bits: u64) -> Work {
    const SMALLEST: Work = 2e6;
    SMALLEST + (bits as f64 / 10.0 + 10.0).exp2()
}

/// Whether the sieve may finish in time. If it does not, all its work is lost.
pub(super) fn is_feasible(bits: u64, budget: &Budget) -> bool {
    let seconds = || work(bits) / WORK_PER_SECOND / budget.threads() as f64;
    bits <= 64 * WORDS as u64
        && (budget.remaining()).is_none_or(|left| seconds() <= left.as_secs_f64())
}

/// Divisors of `n`, which the caller must check; none if the library fails.
pub(super) fn split(n: &BigUint, budget: &Budget) -> Result<Vec<BigUint>, OutOfTime> {
    let Ok(input) = Natural::<WORDS>::from_le_bytes(&n.to_bytes_le()) else {
        return Ok(Vec::new());
    };
    let config = FactorConfig::default()
        .with_parallelism(Parallelism::threads(budget.threads()).unwrap_or(Parallelism::Auto))
        .with_progress_interval(Duration::ZERO);
    // The library cannot be stopped within a batch of polynomials or its linear algebra, which may
    // take seconds. So it gets a thread that nobody waits for, and that ends at its next chance.
    let (sender, receiver) = mpsc::channel();
    let watched = budget.clone();
    let _ = thread::Builder::new().spawn(move || {
        let _ = sender.send(factor_with_progress(input, config, |_| {
            match watched.check() {
                Ok(()) => ProgressAction::Continue,
                Err(OutOfTime) => ProgressAction::Cancel,
            }
        }));
    });
    match receiver.recv_timeout(budget.remaining().unwrap_or(Duration::MAX)) {
        Ok(Ok(factors)) => Ok(factors
            .iter()
            .filter_map(|(prime, _)| to_big(prime))
            .collect()),
        Err(RecvTimeoutError::Timeout) => Err(OutOfTime),
        Ok(Err(_)) | Err(RecvTimeoutError::Disconnected) => budget.check().map(|()| Vec::new()),
    }
}

fn to_big(number: &Natural<WORDS>) -> Option<BigUint> {
    let mut bytes = [0; 8 * WORDS];
    number.write_le_bytes(&mut bytes).ok()?;
    Some(BigUint::from_bytes_le(&bytes))
}
