//! `jump`: the generator that takes many steps at once.

use clap::Args;
use lcgscope::parse;

use super::ask::answer;
use super::failure::{Failure, Outcome, warn};
use super::options::{Common, GeneratorArgs, read_optional};

/// Find the LCG that takes K steps at once, whether streams K steps apart are related, and their first states
#[derive(Args, Debug)]
#[command(after_help = "Examples:
  lcgscope jump mmix --steps 2^40
  lcgscope jump drand48 --steps -1
  lcgscope jump mrg32k3a --steps 2^127
  lcgscope jump mrg32k3a --seed 12345 --streams 100 -o starts.csv")]
pub(super) struct Jump {
    #[command(flatten)]
    generator: GeneratorArgs,

    /// How many steps to take at once; negative to go back
    #[arg(
        long,
        value_name = "K",
        allow_hyphen_values = true,
        required_unless_present = "streams",
        help_heading = "Jump"
    )]
    steps: Option<String>,

    /// List the first states of N streams; without --steps, choose a K that makes them unrelated
    #[arg(
        long,
        value_name = "N",
        allow_hyphen_values = true,
        help_heading = "Jump"
    )]
    streams: Option<String>,

    /// Show the steps, with your numbers
    #[arg(long, help_heading = "Jump")]
    explain: bool,
}

impl Jump {
    pub(super) fn run(&self, common: &Common) -> Result<Outcome, Failure> {
        let generator = self.generator.read()?;
        let steps = read_optional("--steps", &self.steps, parse::integer)?;
        let count = read_optional("--streams", &self.streams, |text, notes| {
            parse::bounded(text, 1..=lcgscope::Jump::MAX_STREAMS, notes)
        })?;
        answer(common, self.explain, |analyzer| match count {
            Some(count) => (analyzer.streams(&generator, count, steps))
                .inspect(|jump| jump.warnings().iter().for_each(|text| warn(text))),
            None => analyzer.jump(&generator, steps.unwrap_or_default()),
        })
    }
}
