//! Which tests to run, and what came of them.

use num_bigint::BigUint;

use super::{Finish, Measure, Supply, Trial, Verdict};
use crate::generator::{Generator, Notes};

/// Which tests to run. The default is the whole battery, once.
#[derive(Clone, Debug)]
pub struct Tests {
    pub(crate) only: Vec<String>,
    pub(crate) repeats: u64,
}

impl Default for Tests {
    fn default() -> Self {
        Self {
            only: Vec::new(),
            repeats: 1,
        }
    }
}

impl Tests {
    pub(crate) const MAX_REPEATS: u64 = 1_000_000;

    /// Adds the tests that `calls` names, such as `serial(d=16, t=3)`. Only the tests that were
    /// added then run, in place of the default battery.
    #[must_use]
    pub fn only(mut self, calls: &str) -> Self {
        self.only.push(calls.to_owned());
        self
    }

    /// Runs each test on `repeats` successive stretches of values, up to a million. With more than
    /// one, the result is that of a Kolmogorov–Smirnov test of their p-values.
    #[must_use]
    pub fn repeated(self, repeats: u64) -> Self {
        Self { repeats, ..self }
    }
}

/// The results of running some [`Tests`] on a generator or a [`Sample`](super::Sample).
pub struct Battery {
    pub(crate) generator: Option<Generator>,
    pub(crate) source: Supply,
    pub(crate) trials: Vec<Trial>,
    pub(crate) repeats: u64,
    /// The generator's period, if it is known.
    pub(crate) period: Option<BigUint>,
    /// The steps before the generator's cycle, if they are known.
    pub(crate) tail: Option<u64>,
    pub(crate) notes: Notes,
}

impl Battery {
    /// Whether some test finished, and every test that finished passes.
    pub fn passes(&self) -> bool {
        let verdicts = self.trials.iter().filter_map(Trial::verdict);
        verdicts.max() == Some(Verdict::Pass)
    }

    /// Whether the time sufficed for every test.
    pub fn is_complete(&self) -> bool {
        self.trials
            .iter()
            .all(|trial| trial.finish != Finish::OutOfTime)
    }

    /// Each test with its parameters, and its p-value if it finished.
    pub fn p_values(&self) -> impl Iterator<Item = (&str, Option<f64>)> {
        let trials = self.trials.iter();
        trials.map(|trial| (trial.call.as_str(), trial.measure().map(Measure::p_value)))
    }
}
