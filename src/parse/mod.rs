//! Text into values, as the command line reads it.
//!
//! An integer may be an expression such as `2^31-1`, `0x5DEECE66DL` or `UINT64_MAX`. What is accepted,
//! but perhaps not as it was meant, adds a remark to `notes`. An [`Error`] points at its place in the text.

mod choices;
#[cfg(feature = "report")]
mod files;
#[cfg(feature = "report")]
mod options;
#[cfg(feature = "report")]
mod tracing;

use std::fmt::Display;
use std::ops::RangeInclusive;
use std::time::Duration;

use num_bigint::{BigInt, BigUint};
use num_rational::BigRational;

use crate::error::{Error, Result};
use crate::input::{families, number, values};

pub use crate::generator::Notes;
pub use crate::input::generator::Setting;
#[cfg(feature = "report")]
pub use crate::input::table::Row;
#[cfg(feature = "report")]
pub use crate::stream::variate::Distribution;
pub use choices::Choice;
#[cfg(feature = "report")]
pub use files::{TextFile, distribution, sample, source, table};
#[cfg(feature = "report")]
pub use options::Options;
#[cfg(feature = "report")]
pub use tracing::{observations, observations_in, state};

/// The most values that [`integers`] gives.
const MAX_LISTED: usize = 10_000;

/// Reads an integer of up to 65,536 bits.
pub fn integer(text: &str, notes: &mut Notes) -> Result<BigInt, Error> {
    number::integer(text, notes)
}

/// Reads an integer that is not negative.
pub fn natural(text: &str, notes: &mut Notes) -> Result<BigUint, Error> {
    values::natural(text, notes)
}

/// Reads a modulus: an integer of 2 or more.
pub fn modulus(text: &str, notes: &mut Notes) -> Result<BigUint, Error> {
    families::modulus(text, notes)
}

/// Reads a machine integer within `allowed`.
pub fn bounded<T>(text: &str, allowed: RangeInclusive<T>, notes: &mut Notes) -> Result<T, Error>
where
    T: Copy + Display + Into<BigInt> + TryFrom<BigInt>,
{
    values::bounded(text, allowed, notes)
}

/// Reads `LO..HI` with both ends included, or a single value, within `allowed`.
pub fn range<T>(
    text: &str,
    allowed: RangeInclusive<T>,
    notes: &mut Notes,
) -> Result<RangeInclusive<T>, Error>
where
    T: Copy + Ord + Display + Into<BigInt> + TryFrom<BigInt>,
{
    values::range(text, allowed, notes)
}

/// Reads a list of integers that are not negative, with commas between them.
pub fn naturals(text: &str, notes: &mut Notes) -> Result<Vec<BigUint>, Error> {
    values::list(text)?
        .into_iter()
        .map(|item| values::natural(item, notes))
        .collect()
}

/// Reads a list of up to 10,000 integers, in which `LO..HI` stands for all from LO to HI.
pub fn integers(text: &str, notes: &mut Notes) -> Result<Vec<BigInt>, Error> {
    let mut all = Vec::new();
    for item in values::list(text)? {
        let (low, high) = values::ends(item).unwrap_or((item, item));
        let (first, last) = (number::integer(low, notes)?, number::integer(high, notes)?);
        if first > last {
            return Err(item
                .error("the range is empty")
                .hint("put the lower end first"));
        }
        if &last - &first + all.len() >= MAX_LISTED.into() {
            return Err(item.blame(Error::limit("the number of values", "10,000")));
        }
        all.extend(std::iter::successors(Some(first), |value| {
            Some(value + 1).filter(|next| *next <= last)
        }));
    }
    Ok(all)
}

/// Reads a decimal such as `0.70`, exactly.
pub fn decimal(text: &str) -> Result<BigRational, Error> {
    values::decimal(text)
}

/// Reads a time such as `30s`, `500ms` or `1h30m`. A bare number counts seconds.
pub fn duration(text: &str) -> Result<Duration, Error> {
    values::duration(text)
}
