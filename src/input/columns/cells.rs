//! Lines into cells, and what a cell looks like: a number, a word, or a value that is missing.

use crate::error::Error;
use crate::generator::Notes;
use crate::input::excerpt::is_blank;
use crate::input::number::integer;
use crate::input::table::split;
use crate::input::values::finite;
use crate::notation::quoted;

/// In order of preference. The space stands for any run of blanks.
pub(crate) const SEPARATORS: [char; 5] = ['\t', ';', '|', ',', ' '];
/// What programs write for a value that they lack. It must not pass for a title.
const MISSING: [&str; 7] = ["nan", "inf", "infinity", "na", "n/a", "null", "none"];

/// What may stand around a number without being part of it.
fn is_wrapping(mark: char) -> bool {
    is_blank(mark) || matches!(mark, ';' | '|' | '"' | '\'' | '[' | ']' | '{' | '}')
}

/// `text` without quotes, brackets and empty cells around it. A leading comma stays, as in `,5`.
pub(super) fn bare(text: &str) -> &str {
    let text = text.trim_end_matches(|mark| is_wrapping(mark) || mark == ',');
    let inner = text.trim_start_matches(|mark| is_wrapping(mark) || mark == ',');
    let before = &text[..text.len() - inner.len()];
    match before.ends_with(',') && is_digits(inner) {
        true => &text[before.len() - 1..],
        false => inner,
    }
}

/// The cells of a line, up to the last one that is filled. A space as the `separator` stands for any
/// run of blanks.
pub(crate) fn cells(line: &str, separator: char) -> Vec<String> {
    let mut cells = match separator {
        ' ' => line.split(is_blank).map(str::to_owned).collect(),
        _ => split(line.trim_start_matches([' ', '|']), Some(separator)).unwrap_or_default(),
    };
    cells.retain_mut(|cell| {
        if !is_plain(cell) {
            *cell = bare(cell).to_owned();
        }
        separator != ' ' || !cell.is_empty()
    });
    while cells.pop_if(|cell| cell.is_empty()).is_some() {}
    cells
}

/// The pieces of `text` under every separator at once.
pub(super) fn pieces(text: &str) -> impl Iterator<Item = &str> {
    (text.split(|mark| is_wrapping(mark) || mark == ',')).filter(|piece| !piece.is_empty())
}

/// The cells of a line that are not empty.
pub(crate) fn filled(line: &str, separator: char) -> Vec<String> {
    let mut cells = cells(line, separator);
    cells.retain(|cell| !cell.is_empty());
    cells
}

/// Whether `text` has only digits and points, as most lines do, and so needs no tidying.
pub(crate) fn is_plain(text: &str) -> bool {
    text.bytes()
        .all(|byte| byte.is_ascii_digit() || byte == b'.')
}

pub(super) fn has_number(text: &str) -> bool {
    pieces(text).any(is_number)
}

fn is_digits(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit())
}

fn unsigned(text: &str) -> &str {
    text.trim_start_matches(['+', '-', '−'])
}

/// A decimal, or an integer such as `0x41a7` or `16,807`, but not a date or a time.
pub(crate) fn is_number(text: &str) -> bool {
    let text = unsigned(text);
    finite(text).is_some()
        || (text.starts_with(char::is_numeric)
            && !text.contains(['-', '/', ':'])
            && integer(text, &mut Notes::new()).is_ok())
}

pub(crate) fn not_a_number(text: &str) -> Error {
    Error::invalid(format!("{} is not a number", quoted(text)))
}

/// A word, as opposed to a number that may be damaged or missing.
pub(super) fn is_word(piece: &str) -> bool {
    piece.starts_with(|mark: char| !mark.is_numeric() && !"+-−.".contains(mark))
        && !is_error_cell(piece)
        && !MISSING.iter().any(|name| name.eq_ignore_ascii_case(piece))
}

pub(crate) fn has_word(text: &str) -> bool {
    pieces(text).any(is_word)
}

/// A spreadsheet's `#DIV/0!` or `#N/A`, in any language.
fn is_error_cell(piece: &str) -> bool {
    piece.starts_with('#')
        && piece.contains(char::is_uppercase)
        && !piece.contains(char::is_lowercase)
}

/// An empty row, a rule or a `#` comment. A lone `-` is none of them, but a missing value.
pub(crate) fn is_void(line: &str) -> bool {
    if line.trim_start().starts_with('#') {
        return !pieces(line).next().is_some_and(is_error_cell);
    }
    line.chars()
        .all(|mark| is_wrapping(mark) || "-:=+,()".contains(mark))
        && bare(line) != "-"
}

/// An integer whose digits stand in threes, with a mark that `is_separator` takes between the groups.
pub(crate) fn is_grouped(text: &str, is_separator: fn(char) -> bool) -> bool {
    let mut groups = unsigned(text).split(is_separator).peekable();
    let is_first = |first: &str| is_digits(first) && first.len() <= 3 && !first.starts_with('0');
    groups.next().is_some_and(is_first)
        && groups.peek().is_some()
        && groups.all(|group| is_digits(group) && group.len() == 3)
}

pub(crate) fn is_comma(mark: char) -> bool {
    mark == ','
}

/// Whether the one comma in `text` is a decimal one, as in `0,25` and `7,8E-06`.
pub(crate) fn has_decimal_comma(text: &str) -> bool {
    (text.starts_with("0,") || text.contains("e-") || text.contains("E-"))
        && text.matches(',').count() == 1
        && !text.ends_with(',')
        && finite(text).is_some()
}

/// `line` without what opens a list in a program's output: R's `[1] `, `x = [` or `array([`.
pub(super) fn without_opening(line: &str) -> &str {
    let Some((before, rest)) = line.split_once('[').or_else(|| line.split_once('{')) else {
        return line;
    };
    match (before.trim(), rest.split_once("] ")) {
        ("", Some((index, values))) if is_digits(index) => values,
        (name, _) if name.ends_with(['=', '(']) => &line[before.len()..],
        _ => line,
    }
}
