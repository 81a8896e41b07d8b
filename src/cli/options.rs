//! The flags that many commands share.

use std::path::{Path, PathBuf};
use std::sync::OnceLock;
use std::time::{Duration, Instant};

use clap::Args;
use clap::builder::TypedValueParser;
use lcgscope::parse::{self, Notes, Options, Setting, TextFile};
use lcgscope::report::Format;
use lcgscope::{Analyzer, Arithmetic, BigInt, BigUint, Generator, Language};

use super::failure::{Result, note, warn};
use super::files;
use super::flags::{Flags, choices, flags, read_flags};
use super::output::Output;
use super::progress::Progress;

/// Many seeds may each earn a note, and the first few say it all.
const MAX_NOTES: usize = 3;

/// Reads one flag's value. An error names the flag, and notes go to standard error.
pub(super) fn read<T>(flag: &str, parse: impl FnOnce(&mut Notes) -> Result<T>) -> Result<T> {
    with_notes(parse).map_err(|error| error.about(flag))
}

/// [`read`] for a flag that may be absent.
pub(super) fn read_optional<'a, T>(
    flag: &str,
    text: &'a Option<String>,
    parse: impl FnOnce(&'a str, &mut Notes) -> Result<T>,
) -> Result<Option<T>> {
    text.as_deref()
        .map(|text| read(flag, |notes| parse(text, notes)))
        .transpose()
}

pub(super) fn with_notes<T>(parse: impl FnOnce(&mut Notes) -> Result<T>) -> Result<T> {
    let mut notes = Notes::new();
    let value = parse(&mut notes)?;
    notes.iter().for_each(|text| note(text));
    Ok(value)
}

#[derive(Args, Debug)]
#[command(next_help_heading = "Common options")]
pub(super) struct Common {
    /// The form of the output [default: text, or by the extension of -o]
    #[arg(long, global = true, ignore_case = true, value_parser = choices::<Format>().try_map(|name| name.parse::<Format>()))]
    format: Option<Format>,

    /// Write to this file, which appears whole or not at all
    #[arg(short, long, global = true, value_name = "FILE")]
    pub(super) output: Option<PathBuf>,

    /// The budget for open-ended work, such as 500ms, 30s or 2h [default: 30s; none for search and test]
    #[arg(long, global = true, value_name = "TIME")]
    timeout: Option<String>,

    /// Primes to try on every number that has to be factored
    #[arg(long, global = true, value_name = "P,Q,...")]
    factors: Vec<String>,

    /// How many threads to use; results never depend on it [default: all cores]
    #[arg(long, global = true, value_name = "N")]
    threads: Option<String>,

    /// `--timeout` counts from here, so that it covers reading the input too.
    #[arg(skip = Instant::now())]
    started: Instant,
}

impl Common {
    /// Opens the output, for a command that offers these formats. The first is its default.
    pub(super) fn open(&self, offered: &[Format]) -> Result<Output> {
        Output::open(self.output.as_deref(), self.format, offered)
    }

    /// An analyzer for many questions, each of which has the whole `--timeout`.
    pub(super) fn analyzer_of_rows(&self) -> Result<Analyzer> {
        read_flags(flags!(self: timeout, threads, factors), |options| {
            options.analyzer(Analyzer::new())
        })
    }

    /// When `--timeout`, or else `usual`, runs out. `None` means never.
    fn deadline(&self, usual: Duration) -> Result<Option<Instant>> {
        let timeout = read_flags(flags!(self: timeout), Options::timeout)?;
        Ok(self.started.checked_add(timeout.unwrap_or(usual)))
    }

    /// An analyzer whose questions all end by the [`Self::deadline`].
    pub(super) fn analyzer(&self, usual: Duration) -> Result<Analyzer> {
        // The library's own default also keeps the walk of a whole function brief.
        let is_default = self.timeout.is_none() && usual == Analyzer::DEFAULT_TIMEOUT;
        let endless = if is_default {
            Analyzer::new()
        } else {
            Analyzer::new().with_timeout(Duration::MAX)
        };
        let timed = self
            .deadline(usual)?
            .into_iter()
            .fold(endless, Analyzer::with_deadline);
        read_flags(flags!(self: threads, factors), |options| {
            options.analyzer(timed)
        })
    }

    /// Makes reading `file` end by the [`Self::deadline`].
    pub(super) fn timed<'a>(&self, file: TextFile<'a>, usual: Duration) -> Result<TextFile<'a>> {
        Ok(self
            .deadline(usual)?
            .into_iter()
            .fold(file, TextFile::with_deadline))
    }

    /// Runs `work` within the usual timeout, showing progress meanwhile.
    pub(super) fn work<T>(
        &self,
        explains: bool,
        work: impl FnOnce(&Analyzer) -> Result<T>,
    ) -> Result<T> {
        let (analyzer, _progress) = Progress::watch(self.analyzer(Analyzer::DEFAULT_TIMEOUT)?);
        work(&analyzer.with_steps(explains))
    }
}

/// The ways to give a generator.
#[derive(Args, Debug)]
#[command(next_help_heading = "Generator")]
pub(super) struct GeneratorArgs {
    /// A name from `lcgscope list`, code from one line to a whole file, or an expression such as 'lcg(a=16807, m=2^31-1)'
    #[arg(value_name = "GEN", conflicts_with_all = ["a", "c", "m"])]
    text: Option<String>,

    #[command(flatten)]
    code: CodeArgs,

    /// The multiplier of x <- ax + c mod m
    #[arg(
        short,
        long = "multiplier",
        value_name = "A",
        allow_hyphen_values = true
    )]
    a: Option<String>,

    /// The increment [default: 0]
    #[arg(
        short,
        long = "increment",
        value_name = "C",
        allow_hyphen_values = true
    )]
    pub(super) c: Option<String>,

    /// The modulus, such as 2^64 or 2^31-1
    #[arg(short, long = "modulus", value_name = "M", allow_hyphen_values = true)]
    m: Option<String>,

    /// The seed, as the raw state; a combination takes one value a part, and code one a variable [default: the code's own; for an LCG 1 if c = 0, else 0]
    #[arg(long, allow_hyphen_values = true)]
    seed: Option<String>,
    /// Seed a named generator as its library's own call does: srand(N), new Random(N) and so on; a range or a list works where --seeds does
    #[arg(
        long,
        value_name = "N",
        allow_hyphen_values = true,
        conflicts_with = "seed"
    )]
    library_seed: Option<String>,
    #[command(flatten)]
    arithmetic: ArithmeticArgs,
}

#[derive(Args, Debug)]
pub(super) struct ArithmeticArgs {
    /// The type that the code computes ax + c in: u16, i16, u32, i32, u64, i64, f32 or f64
    #[arg(long, value_name = "TYPE")]
    arithmetic: Option<String>,
}

impl ArithmeticArgs {
    pub(super) fn read(&self) -> Result<Option<Arithmetic>> {
        read_optional("--arithmetic", &self.arithmetic, |text, _| text.parse())
    }

    pub(super) fn flags(&self) -> Flags {
        flags!(self: arithmetic)
    }
}

/// Where code comes from, and what is called.
#[derive(Args, Debug)]
pub(super) struct CodeArgs {
    /// Read the code from this file, or - for standard input; LINE chooses among several generators
    #[arg(long, value_name = "FILE[:LINE]", conflicts_with_all = ["text", "a", "c", "m"])]
    pub(super) source: Option<String>,

    /// What `source` holds, since standard input can be read only once.
    #[arg(skip)]
    source_flags: OnceLock<Flags>,

    /// The code's language, such as c, java, javascript or python [default: by the extension, or else by the text]
    #[arg(long, value_name = "NAME")]
    language: Option<String>,

    /// What to draw with: a library's call, such as 'nextInt(6)' or 'rand() % 100', or the code's function, such as 'roll(6)' [default: the code's outermost function that needs no argument]
    #[arg(long, value_name = "CALL", allow_hyphen_values = true)]
    call: Option<String>,
}

impl CodeArgs {
    pub(super) fn flags(&self) -> Result<Flags> {
        let mut flags = flags!(self: language, call);
        if let (Some(source), None) = (&self.source, self.source_flags.get()) {
            let _ = self.source_flags.set(self.read_source(source)?);
        }
        flags.extend(self.source_flags.get().into_iter().flatten().cloned());
        Ok(flags)
    }

    fn read_source(&self, source: &str) -> Result<Flags> {
        let is_line =
            |(_, line): &(&str, &str)| line.parse::<u64>().is_ok() && !Path::new(source).exists();
        let (path, line) = source
            .rsplit_once(':')
            .filter(is_line)
            .map_or((source, None), |(path, line)| (path, Some(line)));
        let language = Language::of_file(path).filter(|_| self.language.is_none());
        let text = parse::source(files::open(Path::new(path), None)?)?;
        let given = [
            ("text", Some(text)),
            ("line", line.map(str::to_owned)),
            ("language", language.map(|language| language.to_string())),
        ];
        Ok(given
            .into_iter()
            .filter_map(|(name, value)| Some((name, value?)))
            .collect())
    }
}

impl GeneratorArgs {
    fn unseeded_flags(&self) -> Result<Flags> {
        let mut flags = flags!(self: text, a, c, m; arithmetic);
        flags.extend(self.code.flags()?);
        Ok(flags)
    }

    pub(super) fn is_given(&self) -> bool {
        self.code.source.is_some() || !flags!(self: text, a, c, m).is_empty()
    }

    /// The modulus, if it is given without a multiplier.
    pub(super) fn read_lone_modulus(&self) -> Result<Option<BigUint>> {
        read_optional(
            "-m",
            &self.m.clone().filter(|_| self.a.is_none()),
            parse::modulus,
        )
    }

    /// Whether a flag is given that says how one generator is seeded or run.
    pub(super) fn is_seeded(&self) -> bool {
        !flags!(self: seed, library_seed; arithmetic).is_empty()
    }

    /// Takes `--language` for a command that gives it another meaning.
    pub(super) fn take_language(&mut self) -> Option<String> {
        self.code.language.take()
    }

    /// `--seed`, if there is no generator for it.
    pub(super) fn lone_seed(&self) -> Option<String> {
        self.seed.clone().filter(|_| !self.is_given())
    }

    /// The generator, unless none is given, and no flag needs one.
    pub(super) fn read_if_any(&self) -> Result<Option<Generator>> {
        let is_needed = !self.unseeded_flags()?.is_empty() || self.library_seed.is_some();
        is_needed.then(|| self.read()).transpose()
    }

    pub(super) fn read(&self) -> Result<Generator> {
        let flags = [self.unseeded_flags()?, flags!(self: seed, library_seed)];
        read_flags(flags.concat(), |options| {
            options.generator(Setting::default())
        })
    }

    pub(super) fn read_unseeded(&self) -> Result<Generator> {
        read_flags(self.unseeded_flags()?, |options| {
            options.generator(Setting::default())
        })
    }

    /// The generator from each of `seeds`, which [`SeedsArgs`] read. No note is printed twice.
    pub(super) fn read_each(&self, seeds: &[BigInt]) -> impl Iterator<Item = Result<Generator>> {
        let mut said = Notes::new();
        seeds.iter().map(move |seed| {
            let (mut options, seed) =
                (Options::from_iter(self.unseeded_flags()?), seed.to_string());
            let generator = options.generator(match self.library_seed {
                Some(_) => Setting::default().with_library_seed(&seed),
                None => Setting::default().with_shared_seed(&seed),
            })?;
            for text in options.notes {
                if said.len() < MAX_NOTES && !said.contains(&text) {
                    note(&text);
                    said.push(text);
                }
            }
            Ok(generator)
        })
    }
}

/// Prints a generator's caveat, for output that has no place for one, such as a stream of values.
pub(super) fn warn_of_caveat(generator: &Generator) {
    generator.caveat().inspect(|caveat| warn(caveat));
}

#[derive(Args, Debug)]
pub(super) struct SeedsArgs {
    /// Start from each of these raw seeds: a range such as 1..4, or a list
    #[arg(long, value_name = "LO..HI|S,T,...", allow_hyphen_values = true, conflicts_with_all = ["seed", "library_seed"], help_heading = "Generator")]
    seeds: Option<String>,
}

impl SeedsArgs {
    /// The seeds of `--seeds`, or those of a `--library-seed` that is a range or a list.
    pub(super) fn read(&self, generator: &GeneratorArgs) -> Result<Option<Vec<BigInt>>> {
        match &generator.library_seed {
            Some(text) if parse::integer(text, &mut Notes::new()).is_err() => {
                read_optional("--library-seed", &generator.library_seed, parse::integers)
            }
            _ => read_optional("--seeds", &self.seeds, parse::integers),
        }
    }
}
