//! The self-initialising quadratic sieve, which splits a composite whatever the sizes of its primes.
//!
//! Its time depends only on the size of the number, and doubles every ten bits. So it wins over
//! elliptic curves once the smallest prime has more than a quarter to a third of the digits.
//!
//! It collects relations: y for which y² - kn has only small primes, and perhaps one large one.
//! Linear algebra finds sets of them whose product is a square z². With x the product of their y,
//! x² = z² mod n, and gcd(x - z, n) is a proper divisor about half the time.

mod factor_base;
mod interval;
mod lanczos;
mod polynomial;
mod relations;

use std::hint::black_box;
use std::sync::{Mutex, OnceLock};
use std::time::Duration;

use num_bigint::BigUint;
use num_traits::One;
use web_time::Instant;

use super::rho;
use super::work::{BRIEF, Work, multiplication};
use crate::arith::modular::gcd;
use crate::arith::prime::{Primality, primality};
use crate::arith::scan::scan;
use crate::budget::{Budget, OutOfTime};
use factor_base::FactorBase;
use interval::{BLOCK, Interval};
use polynomial::Families;
use relations::Relations;

/// Beyond this many bits the sieve would need relations with two large primes.
const MAX_BITS: u64 = 288;
/// Up to this size the sieve takes a moment, so it is tried with whatever time is left.
const QUICK_BITS: u64 = 140;
/// The bits of n, the primes in the factor base, and the blocks in the interval.
const SIZES: [(u64, usize, usize); 10] = [
    (64, 80, 1),
    (100, 200, 1),
    (120, 360, 1),
    (140, 800, 1),
    (160, 1_600, 1),
    (180, 3_000, 2),
    (200, 5_500, 3),
    (224, 11_000, 5),
    (256, 26_000, 8),
    (MAX_BITS, 55_000, 12),
];
/// How many random starts the linear algebra gets, since one fails now and then.
const SEEDS: u64 = 4;

/// The estimated work of sieving a number of this many bits.
pub(super) fn work(bits: u64) -> Work {
    3e6 + 1100.0 * (bits as f64 / 10.0).exp2()
}

/// Whether the sieve may finish in time. If it does not, all its work is lost, while curves might
/// have found something. The estimate is rough, so it may be twice the time left.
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

/// Proper divisors of `n`, as a rule all its primes; none if the sieve fails. `n` is odd and no
/// power, and has from 65 to [`MAX_BITS`] bits.
pub(super) fn split(n: &BigUint, budget: &Budget) -> Result<Vec<BigUint>, OutOfTime> {
    let (size, blocks) = sizes(n.bits());
    let base = FactorBase::new(n, size, budget)?;
    let interval = Interval::new(&base, blocks);
    let families = Families::new(&base, (blocks * BLOCK / 2) as u32);
    let relations = Mutex::new(Relations::new(n, &interval.primes));
    let sieve_family = |family| {
        let Some(mut polynomial) = families.first(family) else {
            return Ok(None);
        };
        let mut sums = Vec::new();
        loop {
            budget.check()?;
            let found = interval.sieve(&polynomial, &mut sums);
            let mut relations = relations.lock().expect("no thread panics with the lock");
            found.into_iter().for_each(|new| relations.add(new));
            if relations.are_enough() {
                return Ok(Some(()));
            }
            drop(relations);
            if !polynomial.advance(&interval.primes) {
                return Ok(None);
            }
        }
    };
    let is_brief = work(n.bits()) < 10.0 * BRIEF;
    let threads = if is_brief { 1 } else { budget.threads() };
    // Far fewer families are needed: the limit only guarantees that the loop ends.
    if scan(16 * size, 1, threads, sieve_family).is_out_of_time {
        return Err(OutOfTime);
    }
    let relations = relations.into_inner();
    parts(
        n,
        &relations.expect("no thread panics with the lock"),
        budget,
    )
}

/// The size of the factor base, by interpolation, and the blocks in the interval.
fn sizes(bits: u64) -> (usize, usize) {
    let above = SIZES
        .partition_point(|row| row.0 < bits)
        .clamp(1, SIZES.len() - 1);
    let ((low_bits, low, _), (high_bits, high, _)) = (SIZES[above - 1], SIZES[above]);
    let share = (bits as f64 - low_bits as f64) / (high_bits - low_bits) as f64;
    let size = low as f64 * (high as f64 / low as f64).powf(share);
    (size as usize, SIZES[above - usize::from(share < 0.5)].2)
}

/// Splits `n` until its parts are prime, so that the result does not depend on which thread found
/// which relation.
fn parts(n: &BigUint, relations: &Relations, budget: &Budget) -> Result<Vec<BigUint>, OutOfTime> {
    let (mut primes, mut composites) = (Vec::new(), vec![n.clone()]);
    for seed in 0..SEEDS {
        for divisor in relations.divisors(seed, budget)? {
            for part in std::mem::take(&mut composites) {
                let common = gcd(&part, &divisor);
                if common.is_one() || common == part {
                    composites.push(part);
                    continue;
                }
                for new in [part / &common, common] {
                    match primality(&new, budget)? {
                        Primality::Composite => composites.push(new),
                        _ => primes.push(new),
                    }
                }
            }
            if composites.is_empty() {
                primes.sort();
                return Ok(primes);
            }
            budget.check()?;
        }
        // No congruence of squares splits the power of a prime.
        if !composites.contains(n) {
            primes.append(&mut composites);
            primes.sort();
            break;
        }
    }
    Ok(primes)
}
