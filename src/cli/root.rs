//! `root`: whether a multiplier is a primitive root, or the roots of a modulus.

use clap::Args;

use super::ask::{AskArgs, conclude, questions_for, unfinished, with_context};
use super::failure::{Failure, Outcome};
use super::options::{Common, GeneratorArgs, read};
use crate::error::Error;
use crate::input::families::modulus;
use crate::report::analysis::Section;
use crate::report::render::Format;
use crate::report::{json, sections};
use crate::theory::root;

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
        let (None, Some(m)) = (&self.generator.multiplier, &self.generator.modulus) else {
            return self.ask.run(
                common,
                &self.generator.read()?,
                &[Section::Root],
                questions_for(&[Section::Root]),
            );
        };
        if self.ask.require.is_given() {
            return Err(Error::invalid("--require needs a multiplier to check")
                .hint("add -a A")
                .into());
        }
        let m = read("m", |notes| modulus(m.as_str(), notes))?;
        let output = common.open(Format::REPORTS)?;
        let explains = output.explains(self.ask.explain);
        let roots = with_context(common, explains, |context| Ok(root::all_of(&m, context)))?;
        output.report(
            || sections::root::of_modulus(&roots, explains),
            || json::roots(&roots),
        )?;
        Ok(conclude("", unfinished(&roots.obstacles())))
    }
}
