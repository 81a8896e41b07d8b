//! `merge`: the union of the shards of a search.

use std::path::PathBuf;

use clap::Args;

use super::failure::{Failure, Outcome, warn};
use super::options::Common;
use super::output::CHECKABLE;
use super::search::files;
use lcgscope::search::{Merger, Tally};

/// Join the shards of a search into what one run would have given
#[derive(Args, Debug)]
#[command(after_help = "Examples:
  lcgscope search -m 2^64 --kind lcg --samples 1e7 --shard 1/2 -o shard-1.json
  lcgscope search -m 2^64 --kind lcg --samples 1e7 --shard 2/2 -o shard-2.json
  lcgscope merge shard-1.json shard-2.json
  lcgscope merge shard-*.json -o best.csv")]
pub(super) struct Merge {
    /// The JSON output of every shard, in any order
    #[arg(value_name = "FILE", required = true)]
    files: Vec<PathBuf>,
}

impl Merge {
    pub(super) fn run(&self, common: &Common) -> Result<Outcome, Failure> {
        let output = common.open(CHECKABLE)?;
        let mut merger = Merger::default();
        for path in &self.files {
            let source = path.display().to_string();
            let tally =
                Tally::from_json(files::read(path)?).map_err(|error| error.about(&source))?;
            if !tally.is_complete() {
                warn(&format!(
                    "{source}: shard {} is incomplete, because it was stopped early; run it to its end",
                    tally.shard()
                ));
            }
            merger.add(&source, tally)?;
        }
        let tally = merger.finish()?;
        output.print(&tally)?;
        files::warn_of_results(&tally);
        Ok(if tally.is_complete() {
            Outcome::Answered
        } else {
            Outcome::OutOfTime
        })
    }
}
