//! Splits one record of a table into its fields.
//!
//! The `csv` crate reads on past a stray quote, and so can merge rows without a word. Here a quote
//! that is not closed where it should be is noticed, and spaces may stand around a quoted field.

use crate::input::excerpt::is_blank;

/// Why a record could not be split.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Unsplit {
    /// A quoted field is still open, and may go on in the next line.
    OpenQuote,
    /// A field that was opened on an earlier line is closed in the middle of a cell.
    StrayQuote,
}

/// The trimmed fields. With no `separator` the whole record is one field.
pub(crate) fn split(mut record: &str, separator: Option<char>) -> Result<Vec<String>, Unsplit> {
    let is_padding = |character: char| is_blank(character) && Some(character) != separator;
    let is_separator = |character: char| Some(character) == separator;
    let mut fields = Vec::new();
    loop {
        record = record.trim_start_matches(is_padding);
        let quoted = record
            .strip_prefix('"')
            .map(|inside| unquote(inside).ok_or(Unsplit::OpenQuote))
            .transpose()?;
        let (field, rest) =
            match quoted.map(|(field, rest)| (field, rest.trim_start_matches(is_padding))) {
                Some((field, rest)) if rest.is_empty() || rest.starts_with(is_separator) => {
                    (field, rest)
                }
                Some((field, _)) if field.contains('\n') => return Err(Unsplit::StrayQuote),
                _ => {
                    let (field, rest) =
                        record.split_at(record.find(is_separator).unwrap_or(record.len()));
                    (field.to_owned(), rest)
                }
            };
        fields.push(field.trim_matches(is_blank).to_owned());
        match rest.strip_prefix(is_separator) {
            Some(rest) => record = rest,
            None => return Ok(fields),
        }
    }
}

/// The text up to the closing quote, with doubled quotes made single, and what follows it.
fn unquote(mut inside: &str) -> Option<(String, &str)> {
    let mut field = String::new();
    loop {
        let (piece, rest) = inside.split_once('"')?;
        field += piece;
        match rest.strip_prefix('"') {
            Some(rest) => (inside, field) = (rest, field + "\""),
            None => return Some((field, rest)),
        }
    }
}

/// A cell without the marks that make a spreadsheet keep it as text, `'123` or `="123"`, or
/// Markdown's backticks.
pub(super) fn unprotected(cell: &str) -> &str {
    let formula = cell
        .strip_prefix("=\"")
        .and_then(|inside| inside.strip_suffix('"'));
    let code = || cell.strip_prefix('`')?.strip_suffix('`');
    formula
        .or_else(code)
        .or_else(|| cell.strip_prefix('\''))
        .unwrap_or(cell)
}
