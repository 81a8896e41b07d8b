//! `scan`: find and rate the generators in a tree of source files.

use std::path::PathBuf;

use clap::Args;
use lcgscope::Questions;
use lcgscope::report::Format;

use super::ask::{self, RequireArgs};
use super::failure::{Failure, Outcome, Result, conclude, note};
use super::options::Common;
use super::progress::Progress;

pub(super) const FORMATS: &[Format] = &[
    Format::Text,
    Format::Json,
    Format::Sarif,
    Format::Csv,
    Format::Markdown,
    Format::Latex,
    Format::Html,
];

/// Find the hand-written linear generators in source files, and rate each
#[derive(Args, Debug)]
#[command(
    after_help = "It passes over what ripgrep does: hidden files, links, and what .gitignore and .ignore name.
A comment `lcgscope: allow` on or above a generator's line exempts it from --require.
--timeout is for each generator, and is 5s by default.

Examples:
  lcgscope scan
  lcgscope scan . --require pass
  lcgscope scan . -o lcgscope.sarif"
)]
pub(super) struct Scan {
    /// Files and folders
    #[arg(value_name = "PATH", default_value = ".")]
    paths: Vec<PathBuf>,

    /// Name each skipped file on standard error, with the reason
    #[arg(long)]
    skipped: bool,

    #[command(flatten)]
    require: RequireArgs,
}

impl Scan {
    pub(super) fn run(&self, common: &Common) -> Result<Outcome, Failure> {
        let (requirements, _) = self.require.read(Questions::default())?;
        let output = common.open(FORMATS)?;
        let scan = {
            let (analyzer, _progress) = Progress::watch(common.analyzer_of_rows()?);
            analyzer.scan(&self.paths)?
        };
        let mut outcome = output.report(&scan)?;
        for file in scan.skipped.iter().filter(|_| self.skipped) {
            note(&format!("skipped {}: {}", file.file.display(), file.reason));
        }
        for found in scan.generators.iter().filter(|found| !found.is_allowed) {
            let place = format!("{}:{}: ", found.file.display(), found.line);
            outcome = outcome.max(conclude(&place, ask::unmet(&found.analysis, &requirements)));
        }
        Ok(outcome)
    }
}
