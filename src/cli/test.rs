//! `test`: empirical tests on a generator or a file.

use std::path::PathBuf;
use std::time::Duration;

use clap::{Args, ValueEnum};
use lcgscope::Error;
use lcgscope::parse::{self, Options};
use lcgscope::report::Format;

use super::failure::{Failure, Outcome, complain, warn};
use super::files::EncodingArgs;
use super::flags::{flags, read_flags};
use super::options::{Common, GeneratorArgs, with_notes};
use super::progress::Progress;

/// Run statistical tests on a generator's output, or on a file of numbers
#[derive(Args, Debug)]
#[command(after_help = "Examples:
  lcgscope test randu
  lcgscope test mt19937 --require pass
  lcgscope test minstd --only 'serial(d=16, t=3)' --only ks --repeat 20
  lcgscope test --input numbers.txt
  lcgscope test --input runs.csv --column u

Tests (each also takes n=, the number of values to draw; any parameter but u can be left out):
  mean  variance  frequency(d=)  ks  anderson-darling  autocorrelation(lag=)  serial(d=, t=)
  collision(d=, t=)  gap(low=, high=, t=)  poker(d=, k=)  coupon(d=, t=)  permutation(t=)  runs
  max(t=)  pi  compression(d=)  decay(particles=, rate=, step=, runs=)  relation(u=[...], at=[...])")]
#[command(mut_arg("encoding", |flag| flag.conflicts_with_all(["text", "a"])))]
pub(super) struct Test {
    /// Test the numbers in this file, one in [0, 1) a line; - is standard input
    #[arg(long, value_name = "FILE", conflicts_with_all = ["text", "a", "c", "m", "seed", "library_seed", "arithmetic"])]
    input: Option<PathBuf>,

    /// The column of the file to test, by its title or its number from 1 [default: the one that holds fractions]
    #[arg(long, value_name = "NAME|N", conflicts_with_all = ["text", "a"])]
    column: Option<String>,

    #[command(flatten)]
    encoding: EncodingArgs,

    /// Run this test instead of the battery; repeatable
    #[arg(long, value_name = "NAME(...)")]
    only: Vec<String>,

    /// Run each test on this many successive stretches, and test the p-values for uniformity [default: 1]
    #[arg(long, value_name = "N", allow_hyphen_values = true)]
    repeat: Option<String>,

    /// Exit with 1 unless this holds
    #[arg(long, value_name = "X", ignore_case = true)]
    require: Vec<Requirement>,

    #[command(flatten)]
    generator: GeneratorArgs,
}

#[derive(Clone, Copy, Debug, ValueEnum)]
enum Requirement {
    /// No test is suspect or fails
    Pass,
}

impl Test {
    pub(super) fn run(&self, common: &Common) -> Result<Outcome, Failure> {
        let tests = read_flags(flags!(self: only, repeat), Options::tests)?;
        let output = common.open(Format::REPORTS)?;
        let watched = || common.analyzer(Duration::MAX).map(Progress::watch);
        let battery = match &self.input {
            Some(path) => {
                let file = self.encoding.open(path, common.output.as_deref())?;
                let file = common.timed(file, Duration::MAX)?;
                let sample =
                    with_notes(|notes| parse::sample(file, self.column.as_deref(), notes))?;
                watched()?.0.test_sample(sample, &tests)?
            }
            None if self.generator.is_given() => {
                let generator = self.generator.read()?;
                watched()?.0.test(&generator, &tests)?
            }
            None => {
                let error = Error::invalid("there is nothing to test");
                return Err(error
                    .hint("give a generator, as in `lcgscope test randu`, or --input FILE")
                    .into());
            }
        };
        let outcome = output.report(&battery)?;
        battery.warnings().iter().for_each(|text| warn(text));
        let is_undecided = !battery.is_complete() && battery.p_values().all(|(_, p)| p.is_none());
        if !self.require.is_empty() && !battery.passes() && !is_undecided {
            complain("--require pass does not hold: not every test passes");
            return Ok(Outcome::RequirementFailed);
        }
        Ok(outcome)
    }
}
