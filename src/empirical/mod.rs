//! Statistical tests of a generator's output, or of numbers from elsewhere.
//!
//! Choose some [`Tests`], and run them with [`Analyzer::test`](crate::Analyzer::test).

mod battery;
#[cfg(test)]
mod calibration;
mod draws;
mod law;
mod outcome;
mod reveal;
mod run;

use std::ops::RangeInclusive;

use num_bigint::BigInt;

use crate::error::{Error, Result};
pub(crate) use battery::{DEFAULT_BATTERY, KINDS};
use draws::Draws;
pub use draws::Sample;
pub(crate) use draws::Supply;
use law::Tails;
pub use outcome::{Battery, Tests};
pub(crate) use reveal::{Revealing, reveal};
pub(crate) use run::{Finish, Trial, run, worst};

/// The words that describe a test, and how to set it up. Each file in `battery` has one.
pub(crate) struct Kind {
    pub(crate) name: &'static str,
    /// What is wrong with a sequence that fails the test, in the report's words.
    pub(crate) flaw: &'static str,
    pub(crate) statistic: &'static str,
    /// Whether the statistic is a distance from the expectation, so that a low one is too good a fit.
    pub(crate) is_distance: bool,
    pub(crate) build: fn(&mut dyn Settings) -> Result<Method>,
}

/// Where a test finds its parameters.
pub(crate) trait Settings {
    /// How many values one run may draw. `usual` suits an ordinary generator.
    fn values(&mut self, usual: u64) -> Result<u64>;

    fn optional(&mut self, key: &'static str, allowed: RangeInclusive<u64>) -> Result<Option<u64>>;

    fn whole(
        &mut self,
        key: &'static str,
        allowed: RangeInclusive<usize>,
        default: usize,
    ) -> Result<usize>;

    fn real(&mut self, key: &'static str, default: f64) -> Result<f64>;

    fn integers(&mut self, key: &'static str) -> Result<Option<Vec<BigInt>>>;
}

type Procedure = dyn Fn(&mut Draws) -> Option<Measure> + Send + Sync;

/// A test with its parameters chosen.
pub(crate) struct Method {
    /// The most values that a run draws, which is why no test can loop for ever.
    values: u64,
    /// With fewer values than this, the statistic's law does not hold.
    least: u64,
    /// Computes the statistic. It returns `None` if the values made too few groups for χ².
    procedure: Box<Procedure>,
}

impl Method {
    fn new(
        values: u64,
        least: u64,
        procedure: impl Fn(&mut Draws) -> Option<Measure> + Send + Sync + 'static,
    ) -> Result<Self> {
        Ok(Self {
            values,
            least,
            procedure: Box::new(procedure),
        })
    }
}

pub(crate) struct Test {
    pub(crate) kind: &'static Kind,
    /// The name with every parameter, as `--only` takes it.
    pub(crate) call: String,
    pub(crate) method: Method,
}

/// A test's statistic, with the chances of one as high and of one as low.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Measure {
    pub(crate) statistic: f64,
    tails: Tails,
    /// Further figures, by their names in JSON.
    pub(crate) details: Vec<(&'static str, f64)>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Verdict {
    Pass,
    Suspect,
    Fail,
}

impl Verdict {
    /// The verdict on a tail probability: suspect below 10^-3, and a failure below 10^-10.
    fn of(chance: f64) -> Self {
        match chance {
            1e-3.. => Self::Pass,
            1e-10.. => Self::Suspect,
            _ => Self::Fail,
        }
    }

    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Pass => "pass",
            Self::Suspect => "suspect",
            Self::Fail => "fail",
        }
    }
}

impl Measure {
    fn new(statistic: f64, tails: Tails) -> Self {
        Self {
            statistic,
            tails,
            details: Vec::new(),
        }
    }

    fn with(mut self, name: &'static str, value: f64) -> Self {
        self.details.push((name, value));
        self
    }

    pub(crate) fn p_value(&self) -> f64 {
        self.tails.upper
    }

    /// The chance of a statistic as extreme as this, on its own side.
    pub(crate) fn chance(&self) -> f64 {
        self.tails.upper.min(self.tails.lower)
    }

    pub(crate) fn is_low(&self) -> bool {
        self.tails.lower < self.tails.upper
    }

    fn verdict(&self) -> Verdict {
        Verdict::of(self.chance())
    }
}

/// d^t, if it is at most 2^`most_bits`.
fn cell_count(d: usize, t: usize, most_bits: u32) -> Result<u64> {
    let cells = (d as u64)
        .checked_pow(t as u32)
        .filter(|&cells| cells <= 1 << most_bits);
    cells.ok_or_else(|| Error::limit("the number of cells, d^t,", format!("2^{most_bits}")))
}

/// The greatest d from 2 to `most` with d^t at most `cells`, if there is one, and else 2.
fn divisions(cells: f64, t: usize, most: usize) -> usize {
    ((cells.powf((t as f64).recip()) + 1e-9) as usize).clamp(2, most)
}
