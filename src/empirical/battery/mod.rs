//! The tests, one a file. A new test needs a `mod` line and a place in [`KINDS`].
//!
//! Most are from Knuth, The Art of Computer Programming, vol. 2, 3.3.2, whose letters they keep.

mod anderson_darling;
mod autocorrelation;
mod collision;
mod compression;
mod coupon;
mod decay;
mod frequency;
mod gap;
mod ks;
mod max;
mod mean;
mod permutation;
mod pi;
mod poker;
pub(super) mod relation;
mod runs;
mod serial;
mod variance;

use super::Kind;
use crate::error::{Error, Result};

pub(crate) const KINDS: [&Kind; 18] = [
    &mean::KIND,
    &variance::KIND,
    &frequency::KIND,
    &ks::KIND,
    &anderson_darling::KIND,
    &autocorrelation::KIND,
    &serial::KIND,
    &collision::KIND,
    &gap::KIND,
    &poker::KIND,
    &coupon::KIND,
    &permutation::KIND,
    &runs::KIND,
    &max::KIND,
    &pi::KIND,
    &compression::KIND,
    &decay::KIND,
    &relation::KIND,
];

/// Every test that needs no knowledge of the generator, and the serial test on triples too.
pub(crate) const DEFAULT_BATTERY: [&str; 18] = [
    "mean",
    "variance",
    "frequency",
    "ks",
    "anderson-darling",
    "autocorrelation",
    "serial(t=2)",
    "serial(t=3)",
    "collision",
    "gap",
    "poker",
    "coupon",
    "permutation",
    "runs",
    "max",
    "pi",
    "compression",
    "decay",
];

/// How many values a test draws from a generator: far under the period of a 31-bit one.
const USUAL_VALUES: u64 = 1 << 22;
/// How many values a test draws if it has to sort them.
const USUAL_SORTED: u64 = 1 << 20;
/// The most divisions of the unit interval. A 30-bit generator still fills them evenly enough.
const MAX_DIVISIONS: usize = 1 << 22;
/// The fewest values on which a sum is taken to be normal.
const LEAST_FOR_NORMAL: u64 = 30;

/// Refuses a test that would have to keep too many `numbers` in memory.
fn check_kept(numbers: u64) -> Result<()> {
    if numbers > crate::limits::MAX_SAMPLE as u64 {
        return Err(
            Error::limit("the number of values that this test must sort", "2^25")
                .hint("lower n, and use the option `repeat`"),
        );
    }
    Ok(())
}

/// The count, the mean minus ½, and the sum of squared deviations from the mean.
fn moments(values: impl Iterator<Item = f64>) -> (f64, f64, f64) {
    let (mut count, mut sum, mut squares) = (0.0, 0.0, 0.0f64);
    for excess in values.map(|u| u - 0.5) {
        (count, sum, squares) = (count + 1.0, sum + excess, squares + excess * excess);
    }
    (count, sum / count, (squares - sum * sum / count).max(0.0))
}
