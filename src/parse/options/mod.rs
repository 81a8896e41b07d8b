//! Options by name: the one place that knows how each is read, its limits and what it conflicts with.

mod questions;
#[cfg(feature = "search")]
mod search;
#[cfg(test)]
mod tests;

use std::fmt::Display;
use std::ops::RangeInclusive;
use std::time::Duration;

use num_bigint::BigInt;

use super::{Choice, Notes, Setting};
use crate::analyzer::Analyzer;
use crate::error::{Error, Result};
use crate::generator::Generator;
use crate::notation::{joined, quoted};

/// More threads than any machine has cores.
const MAX_THREADS: usize = 1024;

/// Named options as a user wrote them. The command's flags, Python's keywords and the page's fields
/// all become these, so an option means the same everywhere.
///
/// Each method takes out the options that it reads, and one that is absent keeps the library's
/// default. A switch is `true` or `false`. An error knows [its option](Error::option).
///
/// ```
/// use lcgscope::parse::{Options, Setting};
/// use lcgscope::{Analyzer, Section};
///
/// let mut options = Options::from_iter([("text", "randu"), ("dims", "2..3"), ("colour", "red")]);
/// let generator = options.generator(Setting::default())?;
/// let questions = options.questions(Some(Section::Spectral))?;
/// let analysis = options.analyzer(Analyzer::new())?.ask(&generator, &questions)?;
/// assert_eq!(analysis.spectral.unwrap().dimensions.len(), 2);
/// assert_eq!(options.unread(), Some("colour"));
/// # Ok::<(), lcgscope::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Options {
    given: Vec<(String, String)>,
    /// Remarks on what was accepted, but perhaps not as it was meant.
    pub notes: Notes,
}

/// From pairs of a name and a value. The lists `factors` and `only` may be given in several pairs.
impl<N: Into<String>, V: Into<String>> FromIterator<(N, V)> for Options {
    fn from_iter<I: IntoIterator<Item = (N, V)>>(pairs: I) -> Self {
        let owned = |(name, value): (N, V)| (name.into(), value.into());
        Self {
            given: pairs.into_iter().map(owned).collect(),
            notes: Notes::new(),
        }
    }
}

impl Options {
    /// Takes out the option `name`, if it was given, and reads its value with `parse`.
    pub fn read<T>(
        &mut self,
        name: &str,
        parse: impl FnMut(&str, &mut Notes) -> Result<T, Error>,
    ) -> Result<Option<T>, Error> {
        Ok(self.read_each(name, parse)?.pop())
    }

    /// [`Self::read`] for an option that must be given.
    pub fn required<T>(
        &mut self,
        name: &str,
        parse: impl FnMut(&str, &mut Notes) -> Result<T, Error>,
    ) -> Result<T, Error> {
        self.read(name, parse)?.ok_or_else(|| missing(name))
    }

    /// The name of an option that no method has read, such as a misspelt one.
    pub fn unread(&self) -> Option<&str> {
        self.given.first().map(|(name, _)| name.as_str())
    }

    /// Reads `timeout`: a [time](super::duration), or `inf` for `Duration::MAX`.
    pub fn timeout(&mut self) -> Result<Option<Duration>, Error> {
        self.read("timeout", |text, _| match text {
            "inf" => Ok(Duration::MAX),
            _ => super::duration(text),
        })
    }

    /// Applies `timeout`, `threads`, `explain`, `all` and `factors` to `base`. Testing that the
    /// factors are primes can be slow, so give `base` its deadline and its cancel switch first.
    pub fn analyzer(&mut self, base: Analyzer) -> Result<Analyzer, Error> {
        let analyzer = base
            .with_some(self.timeout()?, Analyzer::with_timeout)
            .with_some(
                self.bounded("threads", 1..=MAX_THREADS)?,
                Analyzer::with_threads,
            )
            .with_some(
                self.switch("explain")?.then_some(true),
                Analyzer::with_steps,
            )
            .with_some(
                self.switch("all")?.then_some(true),
                Analyzer::with_long_lists,
            );
        let lists = self.read_each("factors", |text, notes| match text {
            "" => Ok(Vec::new()),
            _ => super::naturals(text, notes),
        })?;
        analyzer.with_factors(lists.concat()).map_err(|error| {
            let advice = "give primes only, with commas between them and none within them";
            error.of_option("factors").hint(advice)
        })
    }

    /// Reads a generator from `text`, or else from `a`, `c` and `m`. The options `seed`,
    /// `library_seed`, `arithmetic`, `language`, `line` and `call` are applied to `base` first.
    pub fn generator(&mut self, base: Setting) -> Result<Generator, Error> {
        self.at_most_one(&["seed", "library_seed"])?;
        ["a", "c", "m"]
            .iter()
            .try_for_each(|name| self.at_most_one(&["text", name]))?;
        let [text, a, c, m, seed, library_seed, call] =
            ["text", "a", "c", "m", "seed", "library_seed", "call"]
                .map(|name| self.take(name).pop());
        let arithmetic = self.read("arithmetic", |text, _| text.parse())?;
        let setting = base
            .with_some(seed.as_deref(), Setting::with_seed)
            .with_some(library_seed.as_deref(), Setting::with_library_seed)
            .with_some(arithmetic, Setting::with_arithmetic)
            .with_some(
                self.read("language", |text, _| text.parse())?,
                Setting::with_language,
            )
            .with_some(self.bounded("line", 1..=usize::MAX)?, Setting::with_line)
            .with_some(call.as_deref(), Setting::with_call);
        match (text, a, m) {
            (Some(text), ..) => setting.parse(&text, &mut self.notes),
            (None, Some(a), Some(m)) => setting.lcg(&a, c.as_deref(), &m, &mut self.notes),
            (None, Some(_), None) => Err(missing("m").hint("give the modulus, such as 2^32")),
            (None, None, Some(_)) => Err(missing("a").hint("give the multiplier, or find a good one with `lcgscope search`")),
            (None, None, None) => Err(Error::invalid("no generator is given").hint(
                "give the option `a` and the option `m`, a name from `lcgscope list`, or code such as 'x = (5*x + 3) % 16'",
            )),
        }
    }

    /// Takes out every value of the option `name`.
    fn take(&mut self, name: &str) -> Vec<String> {
        let taken = self.given.extract_if(.., |(given, _)| given == name);
        taken.map(|(_, value)| value).collect()
    }

    fn read_each<T>(
        &mut self,
        name: &str,
        mut parse: impl FnMut(&str, &mut Notes) -> Result<T>,
    ) -> Result<Vec<T>> {
        (self.take(name).iter())
            .map(|text| parse(text, &mut self.notes).map_err(|error| error.of_option(name)))
            .collect()
    }

    fn bounded<T>(&mut self, name: &str, allowed: RangeInclusive<T>) -> Result<Option<T>>
    where
        T: Copy + Display + Into<BigInt> + TryFrom<BigInt>,
    {
        self.read(name, |text, notes| {
            super::bounded(text, allowed.clone(), notes)
        })
    }

    fn range<T>(
        &mut self,
        name: &str,
        allowed: RangeInclusive<T>,
    ) -> Result<Option<RangeInclusive<T>>>
    where
        T: Copy + Ord + Display + Into<BigInt> + TryFrom<BigInt>,
    {
        self.read(name, |text, notes| {
            super::range(text, allowed.clone(), notes)
        })
    }

    fn choice<T: Choice>(&mut self, name: &str) -> Result<Option<T>> {
        self.read(name, |text, _| text.parse())
    }

    /// Any number of choices, with commas between them.
    fn choices<T: Choice>(&mut self, name: &str) -> Result<Vec<T>> {
        let list = |text: &str, _: &mut Notes| text.split(',').map(str::parse).collect();
        Ok(self.read_each::<Vec<T>>(name, list)?.concat())
    }

    /// A switch that is not given is off.
    fn switch(&mut self, name: &str) -> Result<bool> {
        let is_on = self.read(name, |text, _| {
            let refusal = |_| Error::invalid(format!("{} is not true or false", quoted(text)));
            text.trim().to_lowercase().parse().map_err(refusal)
        })?;
        Ok(is_on == Some(true))
    }

    /// Refuses two or more of the options `names`. A switch that is off does not count.
    fn at_most_one(&self, names: &[&str]) -> Result<()> {
        let is_set = |name: &&&str| {
            (self.given.iter())
                .any(|(given, value)| given == **name && !value.eq_ignore_ascii_case("false"))
        };
        if names.iter().filter(is_set).count() < 2 {
            return Ok(());
        }
        let options = Vec::from_iter(names.iter().map(|name| format!("the option `{name}`")));
        Err(Error::invalid(match &options[..] {
            [one, other] => format!("give {one} or {other}, not both"),
            _ => format!("give only one of {}", joined(options, ", ")),
        }))
    }
}

fn missing(name: &str) -> Error {
    Error::invalid(format!("the option `{name}` is missing"))
}

/// Calls a builder's method only for an option that was given.
trait WithSome: Sized {
    fn with_some<T>(self, value: Option<T>, with: impl FnOnce(Self, T) -> Self) -> Self {
        match value {
            Some(value) => with(self, value),
            None => self,
        }
    }
}

impl<Builder> WithSome for Builder {}
