//! `correlation`: the exact serial correlation.

use clap::Args;
use lcgscope::Section;
use lcgscope::report::Format;

use super::ask::AskArgs;
use super::failure::{Failure, Outcome};
use super::flags::{Flags, flags, read_flags};
use super::options::{Common, GeneratorArgs};

/// Find the exact serial correlation, the Dedekind sum with its bounds, and the chance of a descent
#[derive(Args, Debug)]
#[command(after_help = "Examples:
  lcgscope correlation minstd --lags 1..5
  lcgscope correlation -a 10001 -c 2113248653 -m 10^10 --explain")]
pub(super) struct Correlation {
    #[command(flatten)]
    generator: GeneratorArgs,

    #[command(flatten)]
    ask: AskArgs,

    #[command(flatten)]
    lags: LagArgs,
}

#[derive(Args, Debug)]
pub(super) struct LagArgs {
    /// The lags of the serial correlation, both ends included [default: 1]
    #[arg(long, value_name = "LO..HI")]
    lags: Option<String>,
}

impl LagArgs {
    pub(super) fn flags(&self) -> Flags {
        flags!(self: lags)
    }
}

impl Correlation {
    pub(super) fn run(&self, common: &Common) -> Result<Outcome, Failure> {
        let generator = self.generator.read()?;
        let questions = read_flags(self.lags.flags(), |options| {
            options.questions(Some(Section::Correlation))
        })?;
        self.ask
            .run_in(Format::REPORTS, common, &generator, questions)
    }
}
