//! `search-modulus`: the largest primes below a power of two.

use clap::Args;
use lcgscope::parse::Options;

use super::ask::answer;
use super::failure::{Failure, Outcome};
use super::flags::{flags, read_flags};
use super::options::Common;

/// Find the largest primes below a power of two, to use as moduli
#[derive(Args, Debug)]
#[command(after_help = "Examples:
  lcgscope search-modulus --bits 64
  lcgscope search-modulus --bits 128 --safe --top 3
  lcgscope search-modulus --bits 32 --safe --order 3 --format csv")]
pub(super) struct SearchModulus {
    /// Search below 2^E, for E from 2 to 65536
    #[arg(long, value_name = "E", allow_hyphen_values = true, required = true)]
    bits: Option<String>,

    /// Only safe primes, for which (m - 1)/2 is prime too
    #[arg(long)]
    safe: bool,

    /// Only m for which (m^K - 1)/(m - 1) is prime too, as suits an MRG of order K, an odd prime
    #[arg(long, value_name = "K", allow_hyphen_values = true)]
    order: Option<String>,

    /// How many to find [default: 10]
    #[arg(long, value_name = "N", allow_hyphen_values = true)]
    top: Option<String>,
}

impl SearchModulus {
    pub(super) fn run(&self, common: &Common) -> Result<Outcome, Failure> {
        let (conditions, top) = read_flags(flags!(self: bits, safe, order, top), Options::moduli)?;
        answer(common, false, |analyzer| {
            Ok(analyzer.search_moduli(conditions, top))
        })
    }
}
