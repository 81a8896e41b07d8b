//! `jump`: the generator that takes many steps at once.

use clap::Args;
use lcgscope::parse;

use super::ask::answer;
use super::failure::{Failure, Outcome};
use super::options::{Common, GeneratorArgs, read};

/// Find the LCG that takes K steps at once, and whether streams K steps apart are related
#[derive(Args, Debug)]
#[command(after_help = "Examples:
  lcgscope jump mmix --steps 2^40
  lcgscope jump drand48 --steps -1
  lcgscope jump mrg32k3a --steps 2^127")]
pub(super) struct Jump {
    #[command(flatten)]
    generator: GeneratorArgs,

    /// How many steps to take at once; negative to go back
    #[arg(
        long,
        value_name = "K",
        allow_hyphen_values = true,
        help_heading = "Jump"
    )]
    steps: String,

    /// Show the steps, with your numbers
    #[arg(long, help_heading = "Jump")]
    explain: bool,
}

impl Jump {
    pub(super) fn run(&self, common: &Common) -> Result<Outcome, Failure> {
        let generator = self.generator.read()?;
        let steps = read("--steps", |notes| parse::integer(&self.steps, notes))?;
        answer(common, self.explain, |analyzer| {
            analyzer.jump(&generator, steps)
        })
    }
}
