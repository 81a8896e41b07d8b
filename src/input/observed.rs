//! The values that `identify` starts from: integers of any size or decimal fractions.

use std::str::FromStr;

use num_bigint::BigInt;

use super::columns;
use super::columns::cells::{
    has_decimal_comma, is_comma, is_grouped, is_number, is_plain, not_a_number,
};
use super::excerpt::is_blank;
use super::number::integer;
use super::table::TextLine;
use crate::error::{Error, Result};
use crate::generator::Notes;
use crate::notation::quoted;
use crate::theory::identify::{Observations, Observed};

const MAX_PLACES: i64 = 1000;
const MAX_BYTES: usize = 1 << 24;
const MAX_VALUES: usize = 1 << 20;

impl FromStr for Observations {
    type Err = Error;

    /// Reads integers or decimal fractions, with spaces, commas or semicolons between them.
    fn from_str(text: &str) -> Result<Self> {
        list(text, &mut Notes::new())
    }
}

pub(crate) fn list(text: &str, notes: &mut Notes) -> Result<Observations> {
    let read =
        |(item, number)| value(item).map_err(|error| error.about(&format!("value {number}")));
    let values = items(text, notes).into_iter().zip(1..).map(read);
    Ok(Observations::of_values(values.collect::<Result<_>>()?))
}

/// The values in a file. `column` is a title, or a number from 1.
pub(crate) fn file(
    lines: impl Iterator<Item = Result<TextLine>>,
    column: Option<&str>,
    notes: &mut Notes,
) -> Result<Observations> {
    let (mut values, mut bytes, mut grouped) = (Vec::new(), 0, None);
    let is_value = |cell: &str| is_number(cell) && !cell.starts_with(',');
    columns::read(lines, column, is_value, notes, |cell| {
        bytes += cell.len();
        if bytes > MAX_BYTES || values.len() == MAX_VALUES {
            let error = Error::limit("the file", "16 MB or 2^20 values");
            return Err(error.hint("the first few hundred values are enough"));
        }
        let is_marked = !is_plain(cell);
        if is_marked && is_grouped(cell, |mark| is_comma(mark) || is_blank(mark)) {
            grouped.get_or_insert_with(|| read_as_one(cell));
        } else if is_marked && cell.contains(is_blank) {
            // `9 -4` must not be read as a difference.
            return Err(not_a_number(cell));
        }
        values.push(value(cell)?);
        Ok(())
    })?;
    notes.extend(grouped);
    Ok(Observations::of_values(values))
}

fn read_as_one(grouped: &str) -> String {
    format!("{} is read as one number", quoted(grouped))
}

fn items<'a>(text: &'a str, notes: &mut Notes) -> Vec<&'a str> {
    let text = text.trim_matches(|mark| is_blank(mark) || "[]{}".contains(mark));
    let inner = text
        .strip_prefix('(')
        .and_then(|text| text.strip_suffix(')'));
    let text = inner
        .filter(|inner| !inner.contains(['(', ')']))
        .unwrap_or(text);
    let pieces = text.split(|mark| is_blank(mark) || ";|\"'".contains(mark));
    let pieces = Vec::from_iter(pieces.filter(|piece| !piece.is_empty()));
    if are_single_numbers(&pieces, notes) {
        return pieces;
    }
    let parts = pieces.into_iter().flat_map(|piece| piece.split(','));
    parts.filter(|part| !part.is_empty()).collect()
}

/// Whether the commas in these pieces are all decimal ones, or all group digits.
fn are_single_numbers(pieces: &[&str], notes: &mut Notes) -> bool {
    let Some(example) = pieces.iter().find(|piece| piece.contains(',')) else {
        return false;
    };
    if pieces.len() < 2 {
        return false;
    }
    if pieces
        .iter()
        .all(|piece| has_decimal_comma(piece) || *piece == "0")
    {
        return true;
    }
    let is_short =
        |piece: &str| piece.len() <= 4 && piece.parse::<i16>().is_ok_and(|n| n.abs() < 1000);
    let are_grouped = pieces
        .iter()
        .all(|piece| is_grouped(piece, is_comma) || is_short(piece));
    notes.extend(are_grouped.then(|| read_as_one(example)));
    are_grouped
}

/// The digits and the places of a number with a point or an exponent, which Fortran marks with D.
fn decimal(text: &str) -> Option<(BigInt, i64)> {
    let (mantissa, exponent) = text.split_once(['e', 'E', 'd', 'D']).unwrap_or((text, "0"));
    let exponent = i64::from(exponent.parse::<i32>().ok()?);
    let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
    let is_plain = fraction.bytes().all(|byte| byte.is_ascii_digit()) && text.len() < 30_000;
    (is_plain && (mantissa.contains('.') || exponent < 0)).then_some(())?;
    let digits = format!("{whole}{fraction}").parse().ok()?;
    Some((digits, fraction.len() as i64 - exponent))
}

fn value(text: &str) -> Result<Observed> {
    let whole = |digits| Observed { digits, places: 0 };
    if let Ok(small) = text.parse::<i128>() {
        return Ok(whole(small.into()));
    }
    let plain = match has_decimal_comma(text) {
        true => text.replace(',', "."),
        false => text.replace('−', "-"),
    };
    match decimal(&plain) {
        Some((_, ..0)) => Err(Error::invalid(format!(
            "{} does not show its last digits",
            quoted(text)
        ))
        .hint("write integers in full")),
        Some((_, places)) if places > MAX_PLACES => Err(Error::limit(
            &format!("the number of decimal places in {}", quoted(text)),
            "1,000",
        )),
        Some((digits, places)) => Ok(Observed {
            digits,
            places: places as u32,
        }),
        None => {
            // A column padded with zeros is decimal, not octal.
            let is_short = plain.len() < 10_000;
            let padded = is_short.then(|| plain.parse().ok()).flatten();
            match padded.map_or_else(|| integer(text, &mut Notes::new()), Ok) {
                Ok(digits) => Ok(whole(digits)),
                Err(error) if error.kind() == crate::ErrorKind::Limit => Err(error),
                Err(_) => Err(not_a_number(text)),
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::notation::joined;

    fn read(text: &str) -> String {
        match text.parse::<Observations>() {
            Ok(observed) => joined(&observed.values, " "),
            Err(error) => error.to_string(),
        }
    }

    #[test]
    fn lists_are_read_as_people_paste_them() {
        for (text, values) in [
            ("12,7,30", "12 7 30"),
            ("153,151,208", "153 151 208"),
            ("[12, -7; 0x1e]", "12 -7 30"),
            ("(012, 7)", "12 7"),
            ("16,807 282,475,249", "16807 282475249"),
            ("0,25 7,8E-06", "0.25 0.0000078"),
            ("0, 25, 7", "0 25 7"),
            (".5,1e-5,0.250", "0.5 0.00001 0.250"),
            ("1.6807000e+04 7.0", "16807 7"),
            ("12 abc", "value 2: `abc` is not a number"),
            (
                "1 2.8E+08",
                "value 2: `2.8E+08` does not show its last digits; write integers in full",
            ),
        ] {
            assert_eq!(read(text), values);
        }
    }
}
