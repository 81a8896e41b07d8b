//! Running the empirical tests.

use std::time::Duration;

use super::Analyzer;
use crate::budget::Budget;
use crate::empirical::{self, Battery, DEFAULT_BATTERY, Finish, Sample, Supply, Tests, Trial};
use crate::error::{Error, Result};
use crate::generator::{Generator, Notes};
use crate::input::{Excerpt, experiment};
use crate::theory::period::{self, Period};

/// A period that is short enough to matter is nearly always found at once.
const TIME_FOR_PERIOD: Duration = Duration::from_secs(2);

impl Analyzer {
    /// Runs statistical tests on a generator's output.
    ///
    /// ```
    /// use lcgscope::{Analyzer, empirical::Tests};
    ///
    /// let tests = Tests::default().only("serial(d=32, t=3, n=790000)");
    /// assert!(!Analyzer::new().test(&"randu".parse()?, &tests)?.passes());
    /// # Ok::<(), lcgscope::Error>(())
    /// ```
    ///
    /// # Errors
    /// If a test cannot be read, or is allowed too few values.
    pub fn test(&self, generator: &Generator, tests: &Tests) -> Result<Battery, Error> {
        let context = self.context();
        let find_period = || {
            let brief = context.with_budget(context.budget.share(0.25).within(TIME_FOR_PERIOD));
            period::of(generator, &brief).ok()
        };
        let battery = run(Supply::of(generator), tests, find_period, &context.budget)?;
        Ok(Battery {
            generator: Some(generator.clone()),
            ..battery
        })
    }

    /// Runs statistical tests on numbers from elsewhere.
    ///
    /// # Errors
    /// If a test cannot be read, or if the numbers are too few for it.
    pub fn test_sample(&self, sample: Sample, tests: &Tests) -> Result<Battery, Error> {
        run(
            Supply::Sample(sample),
            tests,
            || None,
            &self.context().budget,
        )
    }
}

fn run(
    source: Supply,
    tests: &Tests,
    find_period: impl FnOnce() -> Option<Period>,
    budget: &Budget,
) -> Result<Battery> {
    let about = |error: Error| error.of_option("only");
    if !(1..=Tests::MAX_REPEATS).contains(&tests.repeats) {
        return Err(Error::invalid(
            "the number of runs must be from 1 to 1,000,000",
        ));
    }
    let mut calls = Vec::from(if tests.only.is_empty() {
        &DEFAULT_BATTERY[..]
    } else {
        &[]
    });
    for text in &tests.only {
        let items = Excerpt::from(text.as_str()).items().map_err(about)?;
        calls.extend(
            items
                .iter()
                .map(|item| item.text())
                .chain(items.is_empty().then_some("")),
        );
    }
    let mut notes = Notes::new();
    let chosen = calls
        .into_iter()
        .map(|call| experiment::test(call, &source, tests.repeats, &mut notes).map_err(about));
    let chosen = chosen.collect::<Result<Vec<_>>>()?;
    let period = find_period();
    let trials = empirical::run(&chosen, &source, tests.repeats, budget);
    check_lengths(&trials, &source, tests)?;
    Ok(Battery {
        generator: None,
        trials,
        source,
        repeats: tests.repeats,
        tail: period.as_ref().and_then(|period| period.tail),
        period: period.and_then(|period| period.length),
        notes,
    })
}

/// The battery leaves out a test that has too few values, but one that was asked for must run.
fn check_lengths(trials: &[Trial], source: &Supply, tests: &Tests) -> Result<()> {
    let shortfall = |trial: &Trial| match trial.finish {
        Finish::TooShort { given, needed } => Some((needed, given, trial.kind.name)),
        _ => None,
    };
    let shortfalls: Vec<_> = trials.iter().filter_map(shortfall).collect();
    let is_refused = !tests.only.is_empty() || shortfalls.len() == trials.len();
    let Some((needed, given, name)) = shortfalls.into_iter().min().filter(|_| is_refused) else {
        return Ok(());
    };
    let each = if tests.repeats > 1 {
        " for each run"
    } else {
        ""
    };
    let error = Error::invalid(format!(
        "{name} needs about {needed} values{each}, and has {given}"
    ));
    Err(match source {
        Supply::Sample(sample) => {
            error.about(&format!("{}: {}: too short", sample.name, sample.place))
        }
        Supply::Stream(_) => error.hint(format!(
            "give it more, as in {name}(n={})",
            needed.saturating_mul(10)
        )),
    })
}
