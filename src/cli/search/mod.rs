//! `search`: good multipliers for a modulus, or good members of a template.

mod drive;
pub(super) mod files;
mod lock;
mod meter;

use std::path::{Path, PathBuf};
use std::time::Duration;

use clap::Args;
use indicatif::HumanCount;
use lcgscope::Error;
use lcgscope::parse::Options;
use lcgscope::report::{Format, Report};
use lcgscope::search::{Kind, Question, Rank, Shard, Tally};

use super::failure::{Failure, Outcome, Result, complain, note, warn};
use super::flags::{choices, flags, read_flags, usual};
use super::options::{Common, read_optional};
use super::output::{CHECKABLE, Output};
use super::spectral::ScoringArgs;
use drive::Ending;
use lock::Lock;

/// Find the multipliers for a modulus, or the members of a template, with the best spectral scores
#[derive(Args, Debug)]
#[command(override_usage = "lcgscope search [OPTIONS] <TEMPLATE>
       lcgscope search [OPTIONS] --modulus <M> --kind <KIND>")]
#[command(after_help = "Examples:
  lcgscope search -m 2^64 --kind lcg
  lcgscope search -m 2^31-1 --kind mcg --portable --exhaustive
  lcgscope search -m 2^24 --kind lcg --min-score 0.7 --exhaustive --all
  lcgscope search -m 2^128 --kind mcg --bits 64 --rank harmonic --time 1h --checkpoint saved
  lcgscope search -m 2^64 --kind lcg --samples 1e9 --shard 1/4 -o shard-1.json
  lcgscope search 'mrg(a1=1..180, a2=-180..-1, m=32749)' --exhaustive
  lcgscope search 'mwc(a=2^63..2^64-1, b=2^64, r=2)' --safe --rank geometric")]
pub(super) struct Search {
    /// A generator with LO..HI in place of some coefficients, and a3=a2 for equal ones: lcg, mrg,
    /// a sum of either, mwc, cmwc or gmwc
    #[arg(required_unless_present = "modulus", conflicts_with = "modulus")]
    template: Option<String>,

    /// The modulus, such as 2^64 or 2^31-1
    #[arg(
        short = 'm',
        long,
        value_name = "M",
        allow_hyphen_values = true,
        requires = "kind"
    )]
    modulus: Option<String>,

    /// Whether the generator adds an increment
    #[arg(long, ignore_case = true, value_parser = choices::<Kind>())]
    kind: Option<String>,

    /// Try only the multipliers of exactly this many bits
    #[arg(long, value_name = "B")]
    bits: Option<String>,

    /// Try only the coefficients that Schrage's method can take, without overflow
    #[arg(long)]
    portable: bool,

    /// In a template, try only the coefficients with |a|(m-1) at most this, such as 2^53
    #[arg(long, value_name = "P", allow_hyphen_values = true)]
    max_product: Option<String>,

    /// In a template, try only the sums of at most this many signed powers of two
    #[arg(long, value_name = "N", allow_hyphen_values = true)]
    powers_of_two: Option<String>,

    /// In a template with a carry, try only the moduli m for which (m-1)/2 is prime too
    #[arg(long)]
    safe: bool,

    /// The dimensions to score [default: 2..8, or k+1..k+7 for order k]
    #[arg(long, value_name = "LO..HI", help_heading = "Scoring")]
    dims: Option<String>,

    /// Score each dimension by the worst of these lags; lag L takes every L-th value [default: 1]
    #[arg(long, value_name = "LO..HI", help_heading = "Scoring")]
    lags: Option<String>,

    /// Count and list only the candidates that score at least this in every dimension, such as 0.7
    #[arg(
        long,
        value_name = "S",
        allow_hyphen_values = true,
        help_heading = "Scoring"
    )]
    min_score: Option<String>,

    /// Sample only multipliers that score at least this in two dimensions, such as 0.95; they are
    /// drawn directly, which speeds a search for a high harmonic score
    #[arg(
        long,
        value_name = "S",
        allow_hyphen_values = true,
        help_heading = "Scoring"
    )]
    pair_score: Option<String>,

    /// The score that orders the list
    #[arg(long, ignore_case = true, default_value = usual::<Rank>(), help_heading = "Scoring", value_parser = choices::<Rank>())]
    rank: Option<String>,

    /// How many to list [default: 20]
    #[arg(long, value_name = "N", help_heading = "Scoring")]
    top: Option<String>,

    /// List all that are found, up to 50,000
    #[arg(long, conflicts_with = "top", help_heading = "Scoring")]
    all: bool,

    /// Try every candidate
    #[arg(long, group = "extent", help_heading = "Extent")]
    exhaustive: bool,

    /// Try this many different multipliers, or members of a template, such as 1e9
    #[arg(long, group = "extent", value_name = "N", help_heading = "Extent")]
    samples: Option<String>,

    /// Sample for this long, such as 30s or 2h [default: 5s]
    #[arg(long, group = "extent", help_heading = "Extent")]
    time: Option<String>,

    /// Fixes which candidates are sampled [default: 0]
    #[arg(long, allow_hyphen_values = true, help_heading = "Extent")]
    seed: Option<String>,

    /// Take share I of N of the candidates, from 1/N to N/N; `merge` joins the shares
    #[arg(long, value_name = "I/N", help_heading = "Extent")]
    shard: Option<String>,

    /// Save the work here every few seconds; the same command resumes from it
    #[arg(long, value_name = "FILE", help_heading = "Extent")]
    checkpoint: Option<PathBuf>,

    #[command(flatten, next_help_heading = "Scoring")]
    scoring: ScoringArgs,
}

impl Search {
    pub(super) fn run(&self, common: &Common) -> Result<Outcome, Failure> {
        let question = self.question()?;
        let shard =
            read_optional("--shard", &self.shard, |text, _| text.parse())?.unwrap_or(Shard::WHOLE);
        let checkpoint = self.checkpoint.as_deref();
        let mut tally = Tally::start(question, shard)?;
        if checkpoint
            .zip(common.output.as_deref())
            .is_some_and(|(one, other)| is_same_file(one, other))
        {
            return Err(Error::invalid("-o and --checkpoint name the same file").into());
        }
        // A file is tried now and opened again at the end, so that a killed search leaves no litter.
        let output = common.open(CHECKABLE)?;
        let format = output.format;
        if format == Format::Gp {
            // A family that no script checks is refused before the work.
            tally.render(format)?;
        }
        let output = common
            .output
            .as_ref()
            .is_none_or(|path| path.exists() && !path.is_file())
            .then_some(output);

        let analyzer = common.analyzer(Duration::MAX)?;
        let _lock = checkpoint.map(Lock::take).transpose()?;
        if let Some(path) = checkpoint
            && let Some(saved) = files::load_checkpoint(path, &tally)?
        {
            let state = if saved.is_complete() {
                "the search had finished"
            } else {
                "resuming"
            };
            note(&format!(
                "{}: {state} after {} candidates",
                path.display(),
                HumanCount(saved.tested())
            ));
            tally = saved;
        }
        let mut ending = Ending::Complete;
        if !tally.is_complete() {
            (tally, ending) = drive::drive(analyzer, tally, checkpoint, self.min_score.is_some())?;
        }

        let output = output
            .map_or_else(|| common.open(CHECKABLE), Ok)
            .map_err(Failure::from);
        let mut outcome = Outcome::Answered;
        if let Err(failure) = output.and_then(|output| output.print(&tally)) {
            if common.output.is_none() {
                return Err(failure);
            }
            // Hours of work must not be lost to a full disk.
            outcome = failure.announce();
            note("the results follow on standard output instead");
            Output::open(None, Some(format), CHECKABLE)?.print(&tally)?;
        }
        files::warn_of_results(&tally);
        Ok(outcome.max(self.conclude(ending)))
    }

    fn conclude(&self, ending: Ending) -> Outcome {
        let way_on = match self.checkpoint {
            Some(_) => "the same command resumes the search",
            None => "with --checkpoint FILE a search can be resumed",
        };
        let cause = match ending {
            Ending::Complete => return Outcome::Answered,
            Ending::Interrupted => "interrupted",
            Ending::OutOfTime => "--timeout ran out",
            Ending::Unsaved(error) => {
                complain(&format!(
                    "{error}; the search stopped, and what was saved before is intact"
                ));
                return Outcome::BadInput;
            }
        };
        warn(&format!(
            "{cause}, so these are the results so far; {way_on}"
        ));
        Outcome::OutOfTime
    }

    fn question(&self) -> Result<Question> {
        let mut flags = flags!(self: kind, bits, portable, max_product, powers_of_two, safe, dims, lags,
            min_score, pair_score, rank, top, exhaustive, samples, time, seed; scoring);
        let target = self.template.iter().chain(&self.modulus);
        flags.extend(target.map(|text| ("target", text.clone())));
        flags.extend(self.all.then(|| ("top", "all".to_owned())));
        read_flags(flags, Options::search)
    }
}

/// Whether two paths name one file, which need not exist yet.
fn is_same_file(one: &Path, other: &Path) -> bool {
    let place = |path: &Path| {
        let path = path
            .canonicalize()
            .or_else(|_| std::path::absolute(path))
            .ok()?;
        Some(path.parent()?.canonicalize().ok()?.join(path.file_name()?))
    };
    place(one).is_some_and(|one| Some(one) == place(other))
}
