//! Templates: a generator's expression with `LO..HI` in place of some coefficients.

use std::str::FromStr;

use num_bigint::BigInt;

use super::call::Call;
use super::expression::terms;
use super::number::integer;
use super::values::{ends, list};
use super::{Excerpt, catalogue};
use crate::error::{Error, Result};
use crate::generator::{Generator, Notes};
use crate::notation::{abridged, quoted};
use crate::search::template::{Coefficient, Interval, Template, Written};

const MINUS: [char; 3] = ['-', '−', '–'];
const FAMILIES: [&str; 5] = ["lcg", "mrg", "mwc", "cmwc", "gmwc"];

impl FromStr for Template {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let whole = Excerpt::from(text).trim();
        if ends(whole).is_none() {
            return Err(whole
                .error("this template has no range, so there is nothing to search")
                .hint("write LO..HI in place of a coefficient, as in mrg(a1=1..180, a2=-180..-1, m=32749)"));
        }
        let mut parts = terms(whole)?;
        if let [only] = &parts[..]
            && only.generator.is_named("frac")
            && let Some(inside) = only.generator.inside
        {
            parts = terms(inside)?;
        }
        let mut reader = Reader {
            sample: text.to_owned(),
            intervals: Vec::new(),
        };
        let written = parts.iter().map(|part| reader.part(&part.generator));
        let written = written.collect::<Result<_>>()?;
        let sample: Generator = reader.sample.parse().map_err(|error| moved(&error, text))?;
        Self::new(whole.text(), sample, written, reader.intervals)
            .map_err(|error| whole.blame(error))
    }
}

/// Reads the coefficients, and leaves the rest to the parser of generators.
struct Reader {
    /// The source with a harmless digit, and spaces, in place of each coefficient.
    sample: String,
    intervals: Vec<Interval>,
}

/// A coefficient as it stands in the text.
struct Given<'a> {
    name: String,
    /// `None` for the one multiplier `a`.
    lag: Option<usize>,
    value: Excerpt<'a>,
}

impl Reader {
    /// The coefficients of one part, or `None` if it is a name from the catalogue.
    fn part(&mut self, call: &Call) -> Result<Option<Written>> {
        if catalogue::find(call.whole.text()).is_some() {
            return Ok(None);
        }
        if !FAMILIES.iter().any(|family| call.is_named(family)) {
            return Err(call
                .name
                .error(format!("{} has no template", quoted(call.name.text())))
                .hint("a template is written with lcg, mrg, mwc, cmwc or gmwc"));
        }
        let mut given = Vec::new();
        for (key, value) in call.parameters()?.all("", |_| true) {
            let name = key.text().to_ascii_lowercase();
            match (name.as_str(), lag_of(&name)) {
                ("a", _) if call.is_named("gmwc") => {
                    given.extend(list(value)?.into_iter().zip(0..).map(|(value, lag)| Given {
                        name: format!("a{lag}"),
                        lag: Some(lag),
                        value,
                    }));
                }
                ("a", lag) | (_, lag @ Some(_)) => given.push(Given { name, lag, value }),
                ("seed" | "bits" | "arithmetic", _) => {
                    return Err(key
                        .error(format!("a template takes no `{name}`"))
                        .hint("a search scores the whole state over its whole period"));
                }
                _ if ends(value).is_some() => return Err(misplaced_range(&name, value)),
                _ => {}
            }
        }
        let own = given.iter().map(|given| self.coefficient(given));
        let own: Vec<_> = own.collect::<Result<_>>()?;
        let lags = given.iter().map(|given| given.lag);
        let resolved = (0..given.len()).map(|at| resolve(&given, &own, at));
        lags.zip(resolved)
            .map(|(lag, coefficient)| Ok((lag, coefficient?)))
            .collect::<Result<_>>()
            .map(Some)
    }

    /// Reads a number or a range, or gives `None` for a value that names another coefficient.
    fn coefficient(&mut self, given: &Given) -> Result<Option<Coefficient>> {
        let (value, notes) = (given.value, &mut Notes::new());
        let coefficient = match ends(value) {
            Some((low, high)) => {
                let (low, high) = (integer(low, notes)?, integer(high, notes)?);
                if low > high {
                    let [low, high] = [low, high].map(|end: BigInt| abridged(end, 40));
                    return Err(value
                        .error(format!("the range of {} is empty", given.name))
                        .hint(format!("write {high}..{low}")));
                }
                let name = given.name.clone();
                self.intervals.push(Interval { name, low, high });
                Some(Coefficient::Ranged {
                    interval: self.intervals.len() - 1,
                    is_negated: false,
                })
            }
            None if reference(value).is_some() => None,
            None => Some(Coefficient::Fixed(integer(value, notes)?)),
        };
        // 1 is coprime to every base, and 3 makes every carry generator's modulus at least 2.
        let digit = if given.lag == Some(0) { "1" } else { "3" };
        let filler = digit.to_owned() + &" ".repeat(value.len() - 1);
        self.sample.replace_range(value.span(), &filler);
        Ok(coefficient)
    }
}

/// Follows `a3=a2` to a number or a range.
fn resolve(given: &[Given], own: &[Option<Coefficient>], start: usize) -> Result<Coefficient> {
    let (mut at, mut is_negated) = (start, false);
    for _ in given {
        if let Some(coefficient) = &own[at] {
            return Ok(coefficient.negated_if(is_negated));
        }
        let value = given[at].value;
        let (has_minus, lag) = reference(value).expect("all else has a coefficient");
        is_negated ^= has_minus;
        let named = given.iter().position(|other| other.lag == Some(lag));
        at = named.ok_or_else(|| value.error(format!("this part has no a{lag}")))?;
    }
    Err(given[start]
        .value
        .error("these coefficients only name each other")
        .hint("give one of them a number or a range"))
}

/// Reads `a2` or `-a2` as whether it has a sign, and the lag.
fn reference(value: Excerpt) -> Option<(bool, usize)> {
    let unsigned = value.text().strip_prefix(MINUS);
    let lag = lag_of(unsigned.unwrap_or(value.text()).trim_start())?;
    Some((unsigned.is_some(), lag))
}

fn lag_of(name: &str) -> Option<usize> {
    let digits = name.strip_prefix(['a', 'A'])?;
    let is_plain = digits.bytes().all(|digit| digit.is_ascii_digit());
    digits.parse().ok().filter(|_| is_plain)
}

fn misplaced_range(name: &str, value: Excerpt) -> Error {
    let error = value.error(format!(
        "only a coefficient can be a range, and {} is not one",
        quoted(name)
    ));
    error.hint(match name {
        "m" => "`lcgscope search-modulus` finds moduli",
        "c" => "every c that gives the full period gives the same scores, so write c=1",
        _ => "run one search for each value",
    })
}

/// Moves an error in the filled-in sample to the same place of the template, `source`.
fn moved(error: &Error, source: &str) -> Error {
    let moved = Error::new(error.kind(), error.message());
    let moved = error.advice().into_iter().fold(moved, Error::hint);
    let span = error.span().filter(|span| {
        error.text().map(str::len) == Some(source.len()) && source.get(span.clone()).is_some()
    });
    moved.at(source, span.unwrap_or(0..source.len()))
}
