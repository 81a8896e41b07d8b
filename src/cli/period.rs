//! `period`: how long a generator runs before it repeats.

use clap::Args;
use lcgscope::report::{Format, Rows};
use lcgscope::{Analyzer, BigInt, Error, Questions, Section, parse};

use super::ask::{self, AskArgs, ListArgs};
use super::failure::{Failure, Outcome, conclude, note};
use super::options::{Common, GeneratorArgs, SeedsArgs, read_optional, warn_of_caveat};

/// How many seeds have their faults spelt out on standard error.
const SEEDS_REMARKED: usize = 10;

/// Find the period and the tail, each condition for the maximum, and the cycles; without -a, list the multipliers of the longest period
#[derive(Args, Debug)]
#[command(after_help = "Examples:
  lcgscope period -a 5 -c 3 -m 16 --explain
  lcgscope period -a 13 -m 64 --seeds 1..4
  lcgscope period -a 6 -c 2 -m 20 --cycles
  lcgscope period -m 1000 -c 1
  lcgscope period ranecu --require period=2305842648436451838
  lcgscope period 'mrg(a24=1, a55=1, m=2^32)'")]
pub(super) struct Period {
    #[command(flatten)]
    generator: GeneratorArgs,

    #[command(flatten)]
    seeds: SeedsArgs,

    #[command(flatten)]
    ask: AskArgs,

    /// List every cycle and tail, for m up to 65,536
    #[arg(long, help_heading = "Analysis")]
    cycles: bool,

    #[command(flatten)]
    list: ListArgs,
}

impl Period {
    pub(super) fn run(&self, common: &Common) -> Result<Outcome, Failure> {
        let seeds = self.seeds.read(&self.generator)?;
        if let Some(m) = self.generator.read_lone_modulus()? {
            if self.cycles || seeds.is_some() || self.generator.is_seeded() {
                let error = Error::invalid(
                    "-a is missing, and cycles, seeds and --arithmetic need a multiplier",
                );
                return Err(error
                    .hint("add -a A, or give only -m and -c to list the multipliers")
                    .into());
            }
            let c = read_optional("-c", &self.generator.c, parse::integer)?.unwrap_or_default();
            return (self.list).run(Format::REPORTS, common, &self.ask, |analyzer| {
                analyzer.multipliers(m, c)
            });
        }
        let questions = Questions::new(&[Section::Period]);
        match (seeds, self.cycles) {
            (Some(_), true) => {
                let error = Error::invalid("--cycles covers every seed");
                Err(error.hint("give one seed, or none").into())
            }
            (Some(seeds), false) => self.run_each(common, &seeds),
            (None, true) => {
                (self.ask).run(common, &self.generator.read()?, questions.with_cycles())
            }
            (None, false) => self.ask.run(common, &self.generator.read()?, questions),
        }
    }

    /// A row a seed. They share one `--timeout`.
    fn run_each(&self, common: &Common, seeds: &[BigInt]) -> Result<Outcome, Failure> {
        if self.ask.explain {
            let error = Error::invalid("--explain shows the steps for one seed");
            return Err(error
                .hint("give one seed with --seed or --library-seed")
                .into());
        }
        let (requirements, questions) =
            self.ask.require.read(Questions::new(&[Section::Period]))?;
        let (unseeded, analyzer) = (
            self.generator.read_unseeded()?,
            common.analyzer(Analyzer::DEFAULT_TIMEOUT)?,
        );
        let mut output = common.open(Format::REPORTS)?;
        if output.format == Format::Csv {
            warn_of_caveat(&unseeded);
        }
        let report = Rows::of_seeds(&unseeded, seeds, &questions, output.styled())?;
        let (mut outcome, mut faulty) = (Outcome::Answered, 0);
        for ((seed, generator), line) in seeds.iter().zip(self.generator.read_each(seeds)).zip(1..)
        {
            let answer = match generator {
                // A generator that has no period to find is refused before anything is written.
                Ok(generator) => Ok(analyzer.ask(&generator, &questions)?),
                Err(error) => Err(error),
            };
            if line == 1 {
                output.text(&report.opening())?;
            }
            let (text, remarks) =
                ask::row(&report, (line == 1, line, None, &[]), answer, &requirements);
            output.text(&text)?;
            output.flush()?;
            faulty += usize::from(!remarks.is_empty());
            outcome = remarks
                .iter()
                .map(|remark| remark.0)
                .fold(outcome, Outcome::max);
            if faulty <= SEEDS_REMARKED {
                conclude(&format!("seed {:.40}: ", seed.to_string()), remarks);
            }
        }
        output.text(&report.closing())?;
        output.finish()?;
        if faulty > SEEDS_REMARKED {
            note(&format!(
                "{faulty} seeds have such faults; only the first {SEEDS_REMARKED} are named"
            ));
        }
        Ok(outcome)
    }
}
