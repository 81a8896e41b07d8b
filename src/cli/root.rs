//! `root`: whether a multiplier is a primitive root, or the roots of a modulus.

use clap::Args;
use lcgscope::{Questions, Section};

use super::ask::{AskArgs, ListArgs};
use super::failure::{Failure, Outcome};
use super::options::{Common, GeneratorArgs};
use super::output::CHECKABLE;

/// Tell whether A is a primitive root of M, and its order; without -a, list the roots
#[derive(Args, Debug)]
#[command(after_help = "Examples:
  lcgscope root -a 16807 -m 2^31-1 --explain
  lcgscope root -m 31
  lcgscope root -m 2^61-1
  lcgscope root ranecu --require primitive-root")]
pub(super) struct Root {
    #[command(flatten)]
    generator: GeneratorArgs,

    #[command(flatten)]
    ask: AskArgs,

    #[command(flatten)]
    list: ListArgs,
}

impl Root {
    pub(super) fn run(&self, common: &Common) -> Result<Outcome, Failure> {
        match self.generator.read_lone_modulus()? {
            Some(m) => (self.list).run(CHECKABLE, common, &self.ask, |analyzer| {
                analyzer.primitive_roots(m)
            }),
            None => {
                let questions = Questions::new(&[Section::Root]);
                self.ask.run(common, &self.generator.read()?, questions)
            }
        }
    }
}
