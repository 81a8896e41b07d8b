//! Running tests: each from the start of its source, so that none depends on another or on threads.

use super::law::kolmogorov_smirnov;
use super::{Draws, Kind, Measure, Supply, Test, Verdict};
use crate::arith::scan::scan;
use crate::budget::Budget;
use crate::stream::Stream;

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Finish {
    Measured(Measure, Verdict),
    /// A run had `given` values, and needs about `needed`.
    TooShort {
        given: u64,
        needed: u64,
    },
    OutOfTime,
}

pub(crate) struct Trial {
    pub(crate) kind: &'static Kind,
    /// The name with every parameter.
    pub(crate) call: String,
    /// How many values the test drew, over all its runs.
    pub(crate) drawn: u64,
    pub(crate) finish: Finish,
}

impl Trial {
    pub(crate) fn measure(&self) -> Option<&Measure> {
        match &self.finish {
            Finish::Measured(measure, _) => Some(measure),
            _ => None,
        }
    }

    pub(crate) fn verdict(&self) -> Option<Verdict> {
        match self.finish {
            Finish::Measured(_, verdict) => Some(verdict),
            _ => None,
        }
    }
}

/// The battery's verdict; `None` if a test that ran out of time could have made it worse.
pub(crate) fn worst(trials: &[Trial]) -> Option<Verdict> {
    let is_complete = trials.iter().all(|trial| trial.finish != Finish::OutOfTime);
    let worst = trials.iter().filter_map(Trial::verdict).max();
    worst.filter(|&verdict| is_complete || verdict == Verdict::Fail)
}

/// Runs each test `repeats` times, on successive stretches of the source.
pub(crate) fn run(tests: &[Test], source: &Supply, repeats: u64, budget: &Budget) -> Vec<Trial> {
    let trial = |index: usize| {
        let (test, mut draws) = (&tests[index], Draws::new(source, budget));
        let measures: Result<Vec<_>, _> =
            (0..repeats).map(|_| run_once(test, &mut draws)).collect();
        let finish = measures.map_or_else(|unfinished| unfinished, summary);
        Ok(Some(Trial {
            kind: test.kind,
            call: test.call.clone(),
            drawn: draws.drawn(),
            finish,
        }))
    };
    scan(tests.len(), tests.len(), budget.threads(), trial).hits
}

fn run_once(test: &Test, draws: &mut Draws) -> Result<Measure, Finish> {
    let (values, least, start) = (test.method.values, test.method.least, draws.drawn());
    if values < least {
        return Err(Finish::TooShort {
            given: values,
            needed: least,
        });
    }
    draws.allow(values);
    let measure = (test.method.procedure)(draws);
    if draws.is_out_of_time {
        return Err(Finish::OutOfTime);
    }
    let given = draws.drawn() - start;
    measure.ok_or(Finish::TooShort {
        given,
        needed: 2 * given.max(least),
    })
}

/// A test's result over its runs: that of the only run, or a test of the p-values for uniformity.
fn summary(measures: Vec<Measure>) -> Finish {
    if let [only] = &measures[..] {
        return Finish::Measured(only.clone(), only.verdict());
    }
    let mut noise = Stream::auxiliary();
    let p_values = measures
        .iter()
        .map(|measure| measure.tails.randomised(noise.next_uniform()));
    let rarest = measures.iter().map(Measure::chance).fold(1.0, f64::min);
    let overall = kolmogorov_smirnov(p_values.collect()).with("smallest_tail", rarest);
    // Uniformity would hardly notice one hopeless run among many.
    let verdict = match Verdict::of(rarest) {
        Verdict::Fail => Verdict::Fail,
        _ => overall.verdict(),
    };
    Finish::Measured(overall, verdict)
}
