//! `generate`: the sequence, or variates drawn from it.

use std::io::{self, IsTerminal};
use std::path::Path;

use clap::{Args, ValueEnum};
use num_bigint::BigUint;
use num_traits::ToPrimitive;
use rand_core::Rng;
use serde_json::json;

use super::failure::{Failure, Outcome};
use super::files::each_line;
use super::options::{Common, GeneratorArgs, read, read_optional};
use super::output::Output;
use super::progress::Progress;
use crate::error::{Error, ErrorKind, Result};
use crate::generator::Generator;
use crate::input::distribution::distribution;
use crate::input::values::{bounded, natural};
use crate::report::render::Format;
use crate::report::title::title;
use crate::report::{histogram, json};
use crate::stream::Stream;
use crate::stream::histogram::Histogram;
use crate::stream::variate::Variates;

const USUAL_LINES: u64 = 10;
const USUAL_FOR_HISTOGRAM: u64 = 100_000;
const WORDS_PER_WRITE: u64 = 1 << 14;

/// Print a generator's sequence, or variates drawn from it
#[derive(Args, Debug)]
#[command(after_help = "Examples:
  lcgscope generate minstd -n 5 --as int
  lcgscope generate -a 5 -c 3 -m 16 --seed 7 -n 16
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

    /// Pass over this many of the generator's values first
    #[arg(long, value_name = "K", allow_hyphen_values = true)]
    skip: Option<String>,

    /// The form of each value
    #[arg(
        long = "as",
        value_name = "FORM",
        default_value = "uniform",
        ignore_case = true
    )]
    form: Form,

    /// Draw from this distribution, such as 'normal(mean=0, sd=1)'
    #[arg(long, value_name = "NAME(...)")]
    distribution: Option<String>,

    /// Draw the frequencies instead of printing the values
    #[arg(long)]
    histogram: bool,

    /// About how many bars the histogram has
    #[arg(long, value_name = "N", default_value = "20", requires = "histogram")]
    bins: String,

    #[command(flatten)]
    generator: GeneratorArgs,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
enum Form {
    /// A fraction in [0, 1)
    Uniform,
    /// The generator's own integer
    #[value(alias = "integer")]
    Int,
    /// Its top bits, packed into 32-bit little-endian words for dieharder, PractRand or TestU01
    Raw,
}

enum Values {
    Uniform(Stream),
    Integers(Stream),
    Variates(Variates),
}

impl Values {
    fn stream(&mut self) -> &mut Stream {
        match self {
            Self::Uniform(stream) | Self::Integers(stream) => stream,
            Self::Variates(variates) => &mut variates.stream,
        }
    }

    #[inline]
    fn write_next(&mut self, output: &mut Output) -> Result<(), Failure> {
        let real = |value: f64, output: &mut Output| {
            output.bytes(zmij::Buffer::new().format_finite(value).as_bytes())
        };
        match self {
            Self::Uniform(stream) => real(stream.next_uniform(), output),
            Self::Variates(variates) if !variates.is_whole() => real(variates.draw()?, output),
            Self::Variates(variates) => output.bytes(
                itoa::Buffer::new()
                    .format(variates.draw()? as u64)
                    .as_bytes(),
            ),
            Self::Integers(stream) => match stream.next_narrow() {
                Some(value) => output.bytes(itoa::Buffer::new().format(value).as_bytes()),
                None => output.bytes(stream.next_integer().to_string().as_bytes()),
            },
        }
    }

    fn histogram(mut self, count: u64, bins: usize) -> Result<Histogram> {
        let (span, is_whole) = match &self {
            Self::Uniform(_) => (Some((0.0, 1.0)), false),
            Self::Integers(stream) => {
                let end = stream
                    .range()
                    .denominator
                    .to_f64()
                    .filter(|end| *end < 1e300);
                let end = end.ok_or_else(|| {
                    Error::invalid("these integers are too large for a histogram")
                        .hint("leave out --as int")
                })?;
                (Some((0.0, end)), true)
            }
            Self::Variates(variates) => (None, variates.is_whole()),
        };
        let values = (0..count).map(|_| match &mut self {
            Self::Uniform(stream) => Ok(stream.next_uniform()),
            Self::Integers(stream) => Ok(stream.next_integer().to_f64().unwrap_or_default()),
            Self::Variates(variates) => variates.draw(),
        });
        Histogram::count(values, span, is_whole, bins)
    }
}

impl Generate {
    pub(super) fn run(&self, common: &Common) -> Result<Outcome, Failure> {
        let generator = self.generator.read()?;
        let least = self.histogram.into();
        let count = read_optional("-n", &self.count, |text, notes| {
            bounded(text, least..=u64::MAX, notes)
        })?;
        let steps = read_optional("--skip", &self.skip, natural)?.unwrap_or_default();
        let bins = read("--bins", |notes| {
            bounded(self.bins.as_str(), 1..=1000, notes)
        })?;
        let mut values = self.values(&generator, common)?;
        let mut output = common.open(match self.form {
            Form::Raw => self.check_raw(common).map(|()| &[Format::Text])?,
            _ if self.histogram => Format::REPORTS,
            _ => &[Format::Text, Format::Json, Format::Csv],
        })?;
        skip(values.stream(), &steps, common)?;
        if self.histogram {
            let counted = values.histogram(count.unwrap_or(USUAL_FOR_HISTOGRAM), bins)?;
            let plain = if self.form == Form::Int {
                "the generator's integers"
            } else {
                "uniform on [0, 1)"
            };
            output.report(
                || histogram::document(title(&generator), self.distribution.as_deref().unwrap_or(plain), &counted),
                || json!({"generator": json::generator(&generator), "histogram": histogram::json(&counted)}),
            )?;
            return Ok(Outcome::Answered);
        }
        match self.form {
            Form::Raw => write_words(values.stream(), count, &mut output)?,
            _ => write_values(
                values,
                count.unwrap_or(USUAL_LINES),
                &generator,
                &mut output,
            )?,
        }
        output.finish().map(|()| Outcome::Answered)
    }

    fn values(&self, generator: &Generator, common: &Common) -> Result<Values> {
        if self.distribution.is_some() && self.form != Form::Uniform {
            return Err(Error::invalid(
                "--distribution makes its own numbers, so it cannot go with --as",
            )
            .hint("leave out --as"));
        }
        let distribution = read_optional("--distribution", &self.distribution, |text, notes| {
            distribution(
                text,
                |path, reader| {
                    each_line(Path::new(path), common.output.as_deref(), reader).map(drop)
                },
                notes,
            )
        })?;
        Ok(match (distribution, self.form) {
            (Some(distribution), _) => Values::Variates(Variates::new(distribution, generator)),
            (None, Form::Int) => Values::Integers(Stream::new(generator)),
            (None, _) => Values::Uniform(Stream::new(generator)),
        })
    }

    fn check_raw(&self, common: &Common) -> Result<()> {
        let path = common
            .output
            .as_deref()
            .filter(|path| *path != Path::new("-"));
        let (cause, advice) = match path {
            _ if self.histogram => ("raw bits have no histogram", "leave out --as raw"),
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

fn skip(stream: &mut Stream, steps: &BigUint, common: &Common) -> Result<()> {
    let (budget, _progress) = Progress::watch(common.budget()?);
    stream.skip_within(steps, &budget).map_err(|_| {
        Error::new(ErrorKind::OutOfTime, "the time ran out during --skip")
            .hint("give more time with --timeout, or skip less")
    })
}

fn write_words(
    stream: &mut Stream,
    mut count: Option<u64>,
    output: &mut Output,
) -> Result<(), Failure> {
    let most = WORDS_PER_WRITE.div_ceil(stream.effort());
    let mut bytes = vec![0; 4 * most as usize];
    while let words @ 1.. = count.map_or(most, |left| left.min(most)) {
        let piece = &mut bytes[..4 * words as usize];
        stream.fill_bytes(piece);
        output.bytes(piece)?;
        count = count.map(|left| left - words);
    }
    Ok(())
}

fn write_values(
    mut values: Values,
    count: u64,
    generator: &Generator,
    output: &mut Output,
) -> Result<(), Failure> {
    if output.format != Format::Json {
        if output.format == Format::Csv {
            output.bytes(b"value\n")?;
        }
        return (0..count)
            .try_for_each(|_| values.write_next(output).and_then(|()| output.bytes(b"\n")));
    }
    // The list is last and empty, so the values can stream into the place between its brackets.
    let frame = json::document(json!({"generator": json::generator(generator), "values": []}));
    let (opening, closing) = frame.split_at(frame.rfind(']').unwrap_or_default());
    let quote: &[u8] = if matches!(values, Values::Integers(_)) {
        b"\""
    } else {
        b""
    };
    output.bytes(opening.as_bytes())?;
    for index in 0..count {
        output.bytes(if index == 0 { b"\n    " } else { b",\n    " })?;
        output.bytes(quote)?;
        values.write_next(output)?;
        output.bytes(quote)?;
    }
    output.bytes(format!("\n  {closing}").as_bytes())
}
