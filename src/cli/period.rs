//! `period`: how long a generator runs before it repeats.

use clap::Args;

use super::ask::{AskArgs, questions_for};
use super::failure::{Failure, Outcome};
use super::options::{Common, GeneratorArgs};
use crate::report::analysis::Section;

/// Find the period and the tail, each condition for the maximum, and the cycles
#[derive(Args, Debug)]
#[command(after_help = "Examples:
  lcgscope period -a 5 -c 3 -m 16 --explain
  lcgscope period ranecu --require period=2305842648436451838
  lcgscope period 'mrg(a24=1, a55=1, m=2^32)'")]
pub(super) struct Period {
    #[command(flatten)]
    generator: GeneratorArgs,

    #[command(flatten)]
    ask: AskArgs,
}

impl Period {
    pub(super) fn run(&self, common: &Common) -> Result<Outcome, Failure> {
        self.ask.run(
            common,
            &self.generator.read()?,
            &[Section::Period],
            questions_for(&[Section::Period]),
        )
    }
}
