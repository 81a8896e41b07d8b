//! `identify`: the generators and states behind some values.

use std::ffi::OsString;
use std::path::{Path, PathBuf};

use clap::Args;
use lcgscope::parse::{self, Setting};
use lcgscope::{Analyzer, Generator, Observations};

use super::ask::answer;
use super::failure::{Failure, Outcome, Result};
use super::files::EncodingArgs;
use super::flags::{flags, read_flags};
use super::options::{Common, read_optional, with_notes};

/// Find every generator and state that gives some successive values, and what comes next
#[derive(Args, Debug)]
#[command(next_help_heading = "Values")]
#[command(after_help = "Examples:
  lcgscope identify 41 18467 6334 26500 19169
  lcgscope identify -m 2^31-1 16807,282475249,1622650073
  lcgscope identify --generator java -1155869325 431529176
  lcgscope identify --generator drand48 0.0416303 0.4544924 0.8348172
  lcgscope identify --generator msvc --remainder 100 41 67 34 0 69 24
  lcgscope identify --input values.csv --column x

Without --generator, it solves for a, c and m as if the values were whole states, and tries each
LCG of the catalogue.")]
pub(super) struct Identify {
    /// Successive outputs, oldest first: integers, or fractions such as 0.4544924
    #[arg(value_name = "VALUE", allow_negative_numbers = true, conflicts_with_all = ["input", "column", "encoding"])]
    values: Vec<String>,

    /// Read the values from this file, or from standard input if it is -
    #[arg(long, value_name = "FILE")]
    input: Option<PathBuf>,

    /// The file's column that holds the values: its title, or its number from 1
    #[arg(long, requires = "input")]
    column: Option<String>,

    #[command(flatten)]
    encoding: EncodingArgs,

    /// The values are in two's complement [default if one is negative]
    #[arg(long, group = "form")]
    signed: bool,

    /// The values are floor(N u), where u in [0, 1) is the output as a fraction
    #[arg(long, value_name = "N", group = "form")]
    scaled: Option<String>,

    /// The values are the outputs modulo N, as from rand() % N
    #[arg(long, value_name = "N", group = "form")]
    remainder: Option<String>,

    #[command(flatten)]
    known: KnownArgs,

    /// List up to this many matches, at most 1000 [default: 10]
    #[arg(long, value_name = "N", help_heading = "Report")]
    top: Option<String>,

    /// Show the steps, with your numbers
    #[arg(long, help_heading = "Report")]
    explain: bool,
}

#[derive(Args, Debug)]
#[command(next_help_heading = "What is known")]
struct KnownArgs {
    /// Look only for the state of this generator: a name, an expression or code
    #[arg(long, value_name = "GEN", conflicts_with_all = ["a", "c", "m"])]
    generator: Option<String>,

    /// The multiplier
    #[arg(short, long = "multiplier", allow_hyphen_values = true)]
    a: Option<String>,

    /// The increment
    #[arg(short, long = "increment", allow_hyphen_values = true)]
    c: Option<String>,

    /// The modulus
    #[arg(short, long = "modulus", allow_hyphen_values = true)]
    m: Option<String>,
}

/// Puts a space before a list such as `-5,7` after `identify`, or it would be taken for flags.
pub(super) fn shield_negative_lists(mut arguments: Vec<OsString>) -> Vec<OsString> {
    for argument in arguments
        .iter_mut()
        .skip_while(|argument| *argument != "identify")
    {
        if let Some(text) = argument.to_str()
            && matches!(text.as_bytes(), [b'-', b'0'..=b'9', ..])
            && text.parse::<i128>().is_err()
        {
            *argument = format!(" {text}").into();
        }
    }
    arguments
}

impl Identify {
    fn values(&self, common: &Common) -> Result<Observations> {
        let read = with_notes(|notes| match &self.input {
            Some(path) => {
                let file = self.encoding.open(path, common.output.as_deref())?;
                let file = common.timed(file, Analyzer::DEFAULT_TIMEOUT)?;
                parse::observations_in(file, self.column.as_deref(), notes)
            }
            None => parse::observations(&self.values.join(" "), notes),
        });
        read.map_err(|error| match self.values.first() {
            Some(first) if Path::new(first).is_file() => error.hint("give a file with --input"),
            Some(first) if first.parse::<Generator>().is_ok() => {
                error.hint("give a generator with --generator")
            }
            _ => error,
        })
    }

    fn observations(&self, common: &Common) -> Result<Observations> {
        let (mut asked, known) = (self.values(common)?, &self.known);
        let named = |text, notes: &mut _| Setting::default().parse(text, notes);
        if let Some(generator) = read_optional("--generator", &known.generator, named)? {
            asked = asked.with_generator(generator);
        }
        let mut flags = flags!(known: a, c, m);
        flags.extend(flags!(self: signed, scaled, remainder, top));
        read_flags(flags, |options| options.observations(asked))
    }

    pub(super) fn run(&self, common: &Common) -> Result<Outcome, Failure> {
        let asked = self.observations(common)?;
        answer(common, self.explain, |analyzer| analyzer.identify(&asked))
    }
}
