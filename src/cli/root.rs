//! `root`: whether a multiplier is a primitive root, or the roots of a modulus.

use clap::Args;
use lcgscope::{Error, Questions, Section, parse};

use super::ask::{AskArgs, answer_in};
use super::failure::{Failure, Outcome};
use super::options::{Common, GeneratorArgs, read};
use super::output::CHECKABLE;

/// Tell whether A is a primitive root of M, and its order; without -a, find the smallest root
#[derive(Args, Debug)]
#[command(after_help = "Examples:
  lcgscope root -a 16807 -m 2^31-1 --explain
  lcgscope root -m 2^61-1
  lcgscope root ranecu --require primitive-root")]
pub(super) struct Root {
    #[command(flatten)]
    generator: GeneratorArgs,

    #[command(flatten)]
    ask: AskArgs,
}

impl Root {
    pub(super) fn run(&self, common: &Common) -> Result<Outcome, Failure> {
        let (None, Some(m)) = (&self.generator.a, &self.generator.m) else {
            return self.ask.run(
                common,
                &self.generator.read()?,
                Questions::new(&[Section::Root]),
            );
        };
        if self.ask.require.is_given() {
            return Err(Error::invalid("--require needs a multiplier to check")
                .hint("add -a A")
                .into());
        }
        let m = read("-m", |notes| parse::modulus(m, notes))?;
        answer_in(CHECKABLE, common, self.ask.explain, |analyzer| {
            analyzer.primitive_roots(m)
        })
    }
}
