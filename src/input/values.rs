//! The smaller things that flags and parameters hold: counts, ranges, lists, decimals and times.

use std::fmt::Display;
use std::ops::RangeInclusive;
use std::time::Duration;

use num_bigint::{BigInt, BigUint};
use num_rational::BigRational;

use super::Excerpt;
use super::number::integer;
use crate::error::{Error, Result};
use crate::generator::Notes;
use crate::notation::{abridged, quoted};

/// An integer of any size that is not negative.
pub(crate) fn natural<'a>(text: impl Into<Excerpt<'a>>, notes: &mut Notes) -> Result<BigUint> {
    let text = text.into();
    integer(text, notes)?
        .to_biguint()
        .ok_or_else(|| text.error("this cannot be negative"))
}

/// A machine integer within `allowed`.
pub(crate) fn bounded<'a, T>(
    text: impl Into<Excerpt<'a>>,
    allowed: RangeInclusive<T>,
    notes: &mut Notes,
) -> Result<T>
where
    T: Copy + Display + Into<BigInt> + TryFrom<BigInt>,
{
    let text = text.into();
    let (value, (least, most)) = (integer(text, notes)?, allowed.into_inner());
    let shown = abridged(&value, 40);
    if value < least.into() {
        return Err(text.error(format!("this must be at least {least}, not {shown}")));
    }
    let fitting = (value <= most.into())
        .then(|| T::try_from(value).ok())
        .flatten();
    fitting.ok_or_else(|| text.blame(Error::limit(&shown, most)))
}

/// The two ends of `LO..HI`, however its dots are written.
pub(crate) fn ends(text: Excerpt<'_>) -> Option<(Excerpt<'_>, Excerpt<'_>)> {
    ["..=", "...", "..", "…"]
        .iter()
        .find_map(|dots| text.split_once(dots))
}

/// `LO..HI` with both ends included, or a single value, within `allowed`.
pub(crate) fn range<'a, T>(
    text: impl Into<Excerpt<'a>>,
    allowed: RangeInclusive<T>,
    notes: &mut Notes,
) -> Result<RangeInclusive<T>>
where
    T: Copy + Ord + Display + Into<BigInt> + TryFrom<BigInt>,
{
    let text = text.into().trim();
    let mut end = |text| bounded(text, allowed.clone(), notes);
    let Some((low, high)) = ends(text) else {
        // 2-8 is meant as a range, and must not be read as a subtraction.
        let is_plain = text.text().chars().all(|digit| digit.is_ascii_digit());
        if !is_plain
            && text
                .text()
                .chars()
                .all(|mark| mark.is_ascii_digit() || "-–:, ".contains(mark))
        {
            return Err(text
                .error(format!("{} is not a range", quoted(text.text())))
                .hint("write LO..HI, as in 2..8"));
        }
        return end(text).map(|only| only..=only);
    };
    let (low, high) = (end(low)?, end(high)?);
    if low > high {
        return Err(text
            .error("this range is empty")
            .hint(format!("write {high}..{low}")));
    }
    Ok(low..=high)
}

/// The items of a list that is not empty, with or without square brackets.
pub(crate) fn list<'a>(text: impl Into<Excerpt<'a>>) -> Result<Vec<Excerpt<'a>>> {
    let mut text = text.into().trim();
    if text.text().starts_with('[') && text.text().ends_with(']') {
        text = text.slice(1..text.len() - 1);
    }
    Some(text.items()?)
        .filter(|items| !items.is_empty())
        .ok_or_else(|| text.error("a number is missing"))
}

/// A [`list`] of integers.
pub(crate) fn integers<'a>(text: impl Into<Excerpt<'a>>, notes: &mut Notes) -> Result<Vec<BigInt>> {
    let items = list(text)?.into_iter();
    items.map(|item| integer(item, notes)).collect()
}

/// A decimal such as `0.70` or `0,7`, exactly.
pub(crate) fn decimal<'a>(text: impl Into<Excerpt<'a>>) -> Result<BigRational> {
    let text = text.into().trim();
    let (whole, fraction) = text
        .text()
        .split_once(['.', ','])
        .unwrap_or((text.text(), ""));
    let digits = format!("{whole}{fraction}");
    if digits.len() > 100 {
        return Err(text.blame(Error::limit("this decimal", "100 digits")));
    }
    let is_plain = digits.bytes().all(|digit| digit.is_ascii_digit());
    match digits.parse::<BigInt>() {
        Ok(scaled) if is_plain => Ok(BigRational::new(
            scaled,
            BigInt::from(10).pow(fraction.len() as u32),
        )),
        _ => Err(text
            .error(format!("{} is not a decimal", quoted(text.text())))
            .hint("write it as 0.7")),
    }
}

/// A finite double, with a point or a comma, and perhaps an exponent, which Fortran marks with D.
#[cfg(feature = "report")]
pub(crate) fn finite(text: &str) -> Option<f64> {
    let respelled = || {
        let plain = text
            .chars()
            .map(|mark| match super::number::narrowed(mark) {
                ',' | '．' => '.',
                '−' => '-',
                'd' | 'D' => 'e',
                other => other,
            });
        plain.collect::<String>().parse()
    };
    let value: f64 = text.parse().or_else(|_| respelled()).ok()?;
    // Adding 0 turns −0 into 0.
    value.is_finite().then_some(value + 0.0)
}

/// A time such as `30s`, `500ms`, `1.5m` or `1h30m`. A bare number counts seconds.
pub(crate) fn duration<'a>(text: impl Into<Excerpt<'a>>) -> Result<Duration> {
    let text = text.into().trim();
    let refusal = || {
        text.error(format!("{} is not a time", quoted(text.text())))
            .hint("write it as 500ms, 30s, 5m or 2h")
    };
    let (mut rest, mut seconds) = (text.text(), 0.0);
    loop {
        let after_number =
            rest.trim_start_matches(|digit: char| digit.is_ascii_digit() || digit == '.');
        let count: f64 = rest[..rest.len() - after_number.len()]
            .parse()
            .map_err(|_| refusal())?;
        let with_unit = after_number.trim_start();
        rest = with_unit.trim_start_matches(char::is_alphabetic);
        seconds += count
            * match with_unit[..with_unit.len() - rest.len()]
                .to_lowercase()
                .as_str()
            {
                "ms" => 0.001,
                "" if rest.is_empty() => 1.0,
                "s" | "sec" | "secs" | "second" | "seconds" => 1.0,
                "m" | "min" | "mins" | "minute" | "minutes" => 60.0,
                "h" | "hour" | "hours" => 3600.0,
                "d" | "day" | "days" => 86_400.0,
                _ => return Err(refusal()),
            };
        rest = rest.trim_start();
        if rest.is_empty() {
            // A century is as good as for ever, and cannot overflow a clock.
            return Ok(Duration::from_secs_f64(seconds.min(3.2e9)));
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn ranges_include_both_ends_and_keep_to_their_bounds() {
        let dims =
            |text| range(text, 2usize..=48, &mut Notes::new()).map_err(|error| error.to_string());
        assert_eq!(
            (dims("2..8"), dims("2..=8"), dims("2^2")),
            (Ok(2..=8), Ok(2..=8), Ok(4..=4))
        );
        for (text, cause) in [
            ("8-2", "LO..HI"),
            ("8..2", "2..8"),
            ("1..8", "at least 2"),
            ("2..500", "limit of 48"),
            ("2..", "missing"),
        ] {
            assert!(dims(text).unwrap_err().contains(cause), "{text}");
        }
    }

    #[test]
    fn decimals_are_exact() {
        for text in ["0.70", ".7", "0,7"] {
            assert_eq!(decimal(text), Ok(BigRational::new(7.into(), 10.into())));
        }
        assert!(
            ["", ".", "-0.7", "7e-1", "0.7.1", "0._7"]
                .into_iter()
                .all(|text| decimal(text).is_err())
        );
    }

    #[test]
    fn times_take_units() {
        for (text, milliseconds) in [
            ("30", 30_000),
            ("500ms", 500),
            ("1.5 min", 90_000),
            ("1h30m", 5_400_000),
        ] {
            assert_eq!(duration(text), Ok(Duration::from_millis(milliseconds)));
        }
        assert!(
            ["", "s", "-1s", "5x", "1 2", "inf"]
                .into_iter()
                .all(|text| duration(text).is_err())
        );
    }
}
