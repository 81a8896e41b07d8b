//! `best`: the best known multipliers, from a table.

use clap::Args;
use lcgscope::Analyzer;
use lcgscope::parse::Options;
use lcgscope::search::Kind;

use super::failure::{Failure, Outcome};
use super::flags::{choices, flags, read_flags};
use super::options::Common;
use super::output::CHECKABLE;

/// Look up the best known multipliers for a power of two, or for the largest prime below one
#[derive(Args, Debug)]
#[command(after_help = "Examples:
  lcgscope best -m 2^64
  lcgscope best -m 2^31-1
  lcgscope best -m 2^64 --kind mcg -o check.gp
  lcgscope best --format csv")]
pub(super) struct Best {
    /// The modulus: 2^e or the largest prime below it, for e = 8 to 64 or 128 [default: all]
    #[arg(short = 'm', long, value_name = "M", allow_hyphen_values = true)]
    modulus: Option<String>,

    /// Whether the generator adds an increment [default: lcg for 2^e, and mcg for a prime]
    #[arg(long, ignore_case = true, value_parser = choices::<Kind>())]
    kind: Option<String>,
}

impl Best {
    pub(super) fn run(&self, common: &Common) -> Result<Outcome, Failure> {
        let (modulus, kind) = read_flags(flags!(self: modulus, kind), Options::best)?;
        let best = Analyzer::new().best(modulus, kind)?;
        common.open(CHECKABLE)?.report(&best)
    }
}
