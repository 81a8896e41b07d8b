//! Real numbers: as parameters, as a sample to test, and as the points of a tabulated function.

use num_traits::ToPrimitive;

use super::columns;
use super::columns::cells::{SEPARATORS, filled, has_word, is_void, not_a_number};
use super::number::integer;
use super::table::TextLine;
use super::{Excerpt, values::finite};
use crate::error::{Error, Result};
use crate::generator::Notes;
use crate::limits::MAX_SAMPLE;
use crate::notation::quoted;

/// A decimal, an integer expression, or one over another, as in `1/2^10`.
pub(crate) fn real(text: Excerpt, notes: &mut Notes) -> Result<f64> {
    let mut part =
        |text: Excerpt| finite(text.text()).or_else(|| integer(text, notes).ok()?.to_f64());
    let value = match text.split_once("/") {
        Some((above, below)) => part(above)
            .zip(part(below))
            .map(|(above, below)| above / below),
        None => part(text),
    };
    value.filter(|value| value.is_finite()).ok_or_else(|| {
        text.error(format!("{} is not a finite number", quoted(text.text())))
            .hint("write it as 0.25, 2.5e-1 or 1/4")
    })
}

fn check_count(values: usize) -> Result<()> {
    match values {
        ..=MAX_SAMPLE => Ok(()),
        _ => Err(Error::limit("the number of values", "2^25")),
    }
}

/// The numbers in [0, 1) in a file, and where they stand, as in "lines 2 to 9".
pub(crate) fn uniforms(
    lines: impl Iterator<Item = Result<TextLine>>,
    column: Option<&str>,
    notes: &mut Notes,
) -> Result<(Vec<f64>, String)> {
    let mut values = Vec::new();
    let is_fraction = |cell: &str| finite(cell).is_some_and(|value| value > 0.0 && value < 1.0);
    let [first, last] = columns::read(lines, column, is_fraction, notes, |cell| {
        let advice = match finite(cell) {
            None => return Err(not_a_number(cell)),
            Some(value @ 0.0..1.0) => {
                values.push(value);
                return check_count(values.len());
            }
            Some(1.0) => "1 is left out; if it comes from rounding, print more digits",
            _ => "divide integers by their modulus first",
        };
        Err(Error::invalid(format!("{} is outside the range [0, 1)", quoted(cell))).hint(advice))
    })?;
    let place = match first == last {
        true => format!("line {first}"),
        false => format!("lines {first} to {last}"),
    };
    if values.len() > 1 && values.iter().all(|&value| value == values[0]) {
        let problem = format!(
            "the values are constant, all {}, so there is nothing to test",
            values[0]
        );
        return Err(Error::invalid(problem).about(&place));
    }
    Ok((values, place))
}

/// Pairs of numbers, and the line of each.
pub(crate) type Points = (Vec<[f64; 2]>, Vec<u64>);

/// The pairs of numbers in a file. Words above the first pair are titles.
pub(crate) fn points(lines: impl Iterator<Item = Result<TextLine>>) -> Result<Points> {
    let (mut points, mut places) = (Vec::new(), Vec::new());
    for line in lines {
        let line = line?;
        let pair = |&separator: &char| <[_; 2]>::try_from(filled(&line.text, separator)).ok();
        let pairs = || SEPARATORS.iter().filter_map(pair);
        let point = pairs().find_map(|[x, value]| Some([finite(&x)?, finite(&value)?]));
        // A word in place of x is a damaged row, and no title.
        let is_damaged =
            |[_, value]: [String; 2]| value.starts_with("0.") || value.starts_with("0,");
        let is_title = || points.is_empty() && has_word(&line.text) && !pairs().any(is_damaged);
        match point {
            Some(point) => points.push(point),
            None if is_void(&line.text) || is_title() => continue,
            None => {
                let error = Error::invalid(format!("{} is not two numbers", quoted(line.text)));
                let advice = "write x, then its value, with a space or a semicolon between";
                return Err(error.hint(advice).on_line(line.number));
            }
        }
        check_count(2 * points.len())?;
        places.push(line.number);
    }
    match points.is_empty() {
        true => Err(Error::invalid("the file is empty of numbers")),
        false => Ok((points, places)),
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::parse::TextFile;

    #[test]
    fn a_point_is_read_however_it_is_spelled() {
        let read = |text: &str| {
            TextFile::new("f", text.as_bytes()).read(&mut Notes::new(), |lines, _| points(lines))
        };
        for text in [
            "x,F\n1,0.5",
            "1;0,5",
            "1 0,5",
            "1, .5",
            "\"1\",\"0,5\"",
            "1,\"0,5\"",
            "1.0\t0.5\t",
        ] {
            assert_eq!(read(text).unwrap().0, [[1.0, 0.5]], "{text}");
        }
        for text in ["x F\nNaN 1", "x F\nabout 0.5", "0 0\n1 2 3"] {
            assert!(
                read(text).unwrap_err().message().starts_with("f: line 2: "),
                "{text}"
            );
        }
    }

    #[test]
    fn parameters_can_be_fractions() {
        let value = |text: &str| real(text.into(), &mut Notes::new()).ok();
        assert_eq!(
            ["0.25", "1/2^2", "−2.5e-1", "1/0", "nan"].map(value),
            [Some(0.25), Some(0.25), Some(-0.25), None, None]
        );
    }
}
