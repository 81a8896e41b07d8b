//! The quadratic sieve of the `rusqsieve` library, for composites without a small factor.

use std::hint::black_box;
use std::sync::OnceLock;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread;
use std::time::{Duration, Instant};

use num_bigint::BigUint;
use rusqsieve::{FactorConfig, Natural, Parallelism, ProgressAction, factor_with_progress};

use super::piece::{Work, multiplication};
use super::rho;
use crate::budget::{Budget, OutOfTime};

/// Beyond this the library keeps relations with two large primes, which may fill a gigabyte.
const MAX_BITS: u64 = 288;
const WORDS: usize = MAX_BITS.div_ceil(64) as usize;
/// Up to this size the sieve takes a moment, so it is tried with whatever time is left.
const QUICK_BITS: u64 = 140;

/// What sieving a number of this size costs. The library's time doubles every ten bits.
pub(super) fn work(bits: u64) -> Work {
    3e6 + 2500.0 * (bits as f64 / 10.0).exp2()
}

/// Whether the sieve may finish in time. If it does not, all its work is lost, while curves might
/// have found something. The estimate is rough, so a doubt goes to the sieve.
pub(super) fn is_feasible(bits: u64, budget: &Budget) -> bool {
    let seconds = || work(bits) / work_per_second() / budget.threads() as f64;
    let fits = |left: Duration| seconds() <= 2.0 * left.as_secs_f64();
    bits <= QUICK_BITS || (bits <= MAX_BITS && budget.remaining().is_none_or(fits))
}

/// The speed of one core of this machine, from the best of a few runs of rho on a prime.
fn work_per_second() -> Work {
    static SPEED: OnceLock<Work> = OnceLock::new();
    *SPEED.get_or_init(|| {
        let prime = (BigUint::from(1u32) << 255u32) - 19u32;
        let work = rho::MULTIPLICATIONS as f64 * multiplication(prime.bits());
        let speeds = (0..5).map(|_| {
            let start = Instant::now();
            let _ = black_box(rho::split(&prime, &Budget::unlimited()));
            work / start.elapsed().as_secs_f64()
        });
        speeds.fold(0.0, f64::max)
    })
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
