//! `distance`: the steps from one state to another.

use clap::Args;
use lcgscope::parse;

use super::ask::answer;
use super::failure::{Failure, Outcome};
use super::options::{Common, GeneratorArgs, read};

/// Count the steps from one state to another, or show that there is no way
#[derive(Args, Debug)]
#[command(after_help = "Examples:
  lcgscope distance mmix --from 1 --to 2
  lcgscope distance -a 5 -c 3 -m 16 --from 7 --to 12 --explain
  lcgscope distance ranecu --from 1,1 --to 40014,40692")]
#[command(mut_arg("seed", |seed| seed.hide(true).conflicts_with("from")))]
#[command(mut_arg("library_seed", |seed| seed.hide(true).conflicts_with("from")))]
pub(super) struct Distance {
    #[command(flatten)]
    generator: GeneratorArgs,

    /// The first state; a combination takes one value a part
    #[arg(
        long,
        value_name = "X",
        allow_hyphen_values = true,
        help_heading = "Distance"
    )]
    from: String,

    /// The state to reach
    #[arg(
        long,
        value_name = "Y",
        allow_hyphen_values = true,
        help_heading = "Distance"
    )]
    to: String,

    /// Show the steps, with your numbers
    #[arg(long, help_heading = "Distance")]
    explain: bool,
}

impl Distance {
    pub(super) fn run(&self, common: &Common) -> Result<Outcome, Failure> {
        let generator = self.generator.read()?;
        let state = |flag, text| read(flag, |notes| parse::state(&generator, text, notes));
        let (from, to) = (state("--from", &self.from)?, state("--to", &self.to)?);
        answer(common, self.explain, |analyzer| {
            analyzer.distance(&generator, from, to)
        })
    }
}
