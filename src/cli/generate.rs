//! `generate`: the sequence, or variates drawn from it.

use std::io::{self, IsTerminal};
use std::path::Path;

use clap::Args;
use lcgscope::parse::{self, Choice};
use lcgscope::report::{Format, Listing, ValueForm};
use lcgscope::{Analyzer, Error};

use super::ask::answer;
use super::failure::{Failure, Outcome, Result, warn};
use super::files;
use super::flags::{choices, flags, read_flags, usual};
use super::options::{Common, GeneratorArgs, SeedsArgs, read, read_optional, warn_of_caveat};

const USUAL_LINES: u64 = 10;
const USUAL_FOR_HISTOGRAM: u64 = 100_000;
const MOST_WARNINGS: usize = 3;

/// Print a generator's sequence, or variates drawn from it
#[derive(Args, Debug)]
#[command(after_help = "Examples:
  lcgscope generate minstd -n 5 --as int
  lcgscope generate java --library-seed 42 --call 'nextInt(6) + 1'
  lcgscope generate glibc --library-seed 1..4 --call 'rand() % 100'
  lcgscope generate msvc --seeds 1..4 --as int
  lcgscope generate -a 5 -c 3 -m 16 --seed 7 -n 16 --explain
  lcgscope generate mrg32k3a --seed 12345,12345 --skip 2^127
  lcgscope generate mt19937 --distribution 'gamma(shape=2, scale=3)' --histogram
  lcgscope generate mmix --as raw | dieharder -g 200 -a

Distributions:
  uniform(a=0, b=1)  exponential(rate=1)  normal(mean=0, sd=1)  weibull(shape=, scale=1)
  gamma(shape=, scale=1)  binomial(n=, p=)  poisson(mean=)
  table(FILE)    each line has x and the distribution function F(x)
  density(FILE)  each line has x and the density f(x)")]
pub(super) struct Generate {
    /// How many values, or 32-bit words if raw [default: 10; endless if raw; 100000 for a histogram]
    #[arg(short = 'n', long, value_name = "N", allow_hyphen_values = true)]
    count: Option<String>,

    /// Pass over this many of the generator's values first; if negative, start before the seed
    #[arg(long, value_name = "K", allow_hyphen_values = true)]
    skip: Option<String>,

    /// The form of each value
    #[arg(
        long = "as",
        value_name = "FORM",
        default_value = usual::<ValueForm>(), ignore_case = true, value_parser = choices::<ValueForm>())]
    form: Option<String>,

    /// Draw from this distribution, such as 'normal(mean=0, sd=1)'
    #[arg(long, value_name = "NAME(...)")]
    distribution: Option<String>,

    /// Print floor(N u), where u in [0, 1) is the output as a fraction
    #[arg(long, value_name = "N", conflicts_with_all = ["form", "distribution", "remainder"])]
    scaled: Option<String>,

    /// Print the outputs modulo N
    #[arg(long, value_name = "N", conflicts_with_all = ["form", "distribution"])]
    remainder: Option<String>,

    /// Draw the frequencies instead of printing the values
    #[arg(long)]
    histogram: bool,

    /// About how many bars the histogram has
    #[arg(long, value_name = "N", default_value = "20", requires = "histogram")]
    bins: String,

    /// Print the worked table of n, ax + c, x and u, in any format of a report
    #[arg(long, conflicts_with_all = ["skip", "distribution", "scaled", "remainder", "histogram"])]
    explain: bool,

    #[command(flatten)]
    generator: GeneratorArgs,

    #[command(flatten)]
    seeds: SeedsArgs,
}

impl Generate {
    pub(super) fn run(&self, common: &Common) -> Result<Outcome, Failure> {
        let seeds = self.seeds.read(&self.generator)?;
        let least = self.histogram.into();
        let count = read_optional("-n", &self.count, |text, notes| {
            parse::bounded(text, least..=u64::MAX, notes)
        })?;
        let skip = read_optional("--skip", &self.skip, parse::integer)?.unwrap_or_default();
        let bins = read("--bins", |notes| {
            parse::bounded(&self.bins, 1..=1000, notes)
        })?;
        let open = |path: &str| {
            common.timed(
                files::open(Path::new(path), common.output.as_deref())?,
                Analyzer::DEFAULT_TIMEOUT,
            )
        };
        let (form, distribution) = read_flags(flags!(self: form, distribution), |options| {
            options.values(ValueForm::CHOICES, open)
        })?;
        if self.explain {
            if seeds.is_some() || !matches!(form, ValueForm::Uniform | ValueForm::Int) {
                let error = Error::invalid("--explain shows the steps from one seed, in decimal");
                return Err(error
                    .hint("leave out --as, and give at most one seed")
                    .into());
            }
            let (generator, count) = (self.generator.read()?, count.unwrap_or(USUAL_LINES));
            return answer(common, true, |analyzer| {
                analyzer.worked_table(&generator, count)
            });
        }
        if seeds.is_some() && (self.histogram || form.is_raw()) {
            let cause = match self.histogram {
                true => "a histogram is of one stream, so it cannot go with several seeds",
                false => "raw bits have no columns, so they cannot go with several seeds",
            };
            return Err(Error::invalid(cause)
                .hint("give one seed with --seed or --library-seed")
                .into());
        }
        let mut listing = (distribution.map(Listing::of_variates))
            .or(read_optional("--scaled", &self.scaled, parse::integer)?.map(Listing::of_scaled))
            .or(
                read_optional("--remainder", &self.remainder, parse::integer)?
                    .map(Listing::of_remainders),
            )
            .unwrap_or_else(|| Listing::new(form));
        let mut output = common.open(match form {
            form if form.is_raw() => self.check_raw(common).map(|()| &[Format::Text])?,
            _ if self.histogram => Format::REPORTS,
            _ => Listing::FORMATS,
        })?;
        common.work(false, |analyzer| {
            let generators: Box<dyn Iterator<Item = _>> = match &seeds {
                Some(seeds) => Box::new(self.generator.read_each(seeds)),
                None => Box::new([self.generator.read()].into_iter()),
            };
            generators.enumerate().try_for_each(|(index, generator)| {
                let generator = generator?;
                if index == 0 && !self.histogram {
                    warn_of_caveat(&generator);
                }
                let stream = analyzer.stream(&generator, skip.clone())?;
                listing.push(
                    &generator,
                    stream,
                    seeds.as_ref().map(|seeds| &seeds[index]),
                )
            })
        })?;
        listing
            .warnings()
            .iter()
            .take(MOST_WARNINGS)
            .for_each(|text| warn(text));
        if let more @ 1.. = listing.warnings().len().saturating_sub(MOST_WARNINGS) {
            warn(&format!(
                "there are such warnings for {more} more of the seeds"
            ));
        }
        listing.related_seeds().inspect(|text| warn(text));
        if self.histogram {
            return output.report(&listing.histogram(count.unwrap_or(USUAL_FOR_HISTOGRAM), bins)?);
        }
        let count = count.or((!form.is_raw()).then_some(USUAL_LINES));
        // Values have no colour, and raw bytes must not pass through a console's filter.
        output.forgo_colour();
        output.fill(|format, out| listing.write(count, format, out))?;
        output.finish().map(|()| Outcome::Answered)
    }

    fn check_raw(&self, common: &Common) -> Result<()> {
        let path = common
            .output
            .as_deref()
            .filter(|path| *path != Path::new("-"));
        let (cause, advice) = match path {
            _ if self.histogram => ("raw bits have no histogram", "leave out --as"),
            None if io::stdout().is_terminal() => (
                "raw bytes would garble the terminal",
                "pipe them into a program, or add -n N -o FILE",
            ),
            Some(path) if self.count.is_none() && (path.is_file() || !path.exists()) => (
                "raw output is endless, and would fill the disk",
                "add -n N for N words of 4 bytes",
            ),
            _ => return Ok(()),
        };
        Err(Error::invalid(cause).hint(advice))
    }
}
