//! `list`: the catalogue.

use clap::Args;

use super::failure::{Failure, Outcome};
use super::options::Common;
use crate::input::catalogue::entries;
use crate::report::catalogue;
use crate::report::render::Format;

/// List the generators that are known by name
#[derive(Args, Debug)]
#[command(after_help = "Examples:
  lcgscope list
  lcgscope list --format csv | lcgscope batch -")]
pub(super) struct List {}

impl List {
    pub(super) fn run(&self, common: &Common) -> Result<Outcome, Failure> {
        let entries: Vec<_> = entries().collect();
        common.open(Format::REPORTS)?.report(
            || catalogue::document(&entries),
            || catalogue::json(&entries),
        )?;
        Ok(Outcome::Answered)
    }
}
