//! The values in a file as people save it: one a line, a list over many lines, or a table's column.

pub(super) mod cells;
mod layout;
#[cfg(test)]
mod tests;

use super::excerpt::is_blank;
use super::table::{MAX_RECORD_LINES, TextLine, is_total, left_out, split};
use crate::error::{Error, Result};
use crate::generator::Notes;
use crate::notation::{counted, quoted};
use cells::{
    bare, cells, has_word, is_grouped, is_number, is_void, is_word, pieces, without_opening,
};
use layout::{Column, IsValue, Layout};

/// The layout is judged by this many lines, or by fewer if they fill `SAMPLE_BYTES`.
const SAMPLE_LINES: usize = 256;
const SAMPLE_BYTES: usize = 1 << 16;
/// A file may earn a note on every line, and the first few say it all.
const MAX_NOTES: usize = 8;

pub(super) fn on_line(line: u64, error: Error) -> Error {
    error.about(&format!("line {line}"))
}

/// Passes the text of each value in `lines` to `take`, and returns the first and the last of their
/// lines. `asked` is a column's title, or its number from 1.
pub(super) fn read(
    lines: impl Iterator<Item = Result<TextLine>>,
    asked: Option<&str>,
    is_value: IsValue,
    notes: &mut Notes,
    mut take: impl FnMut(&str) -> Result<()>,
) -> Result<[u64; 2]> {
    let (mut skipped, mut were_fenced) = (Notes::new(), false);
    let mut lines = records(lines).filter(|line| {
        let Ok(TextLine {
            number,
            text,
            is_fenced,
        }) = line
        else {
            return true;
        };
        were_fenced = were_fenced || (*is_fenced && pieces(text).any(is_number));
        let is_prose = were_fenced && !is_fenced && has_word(text);
        // A column may have the title `mean`, but a row of totals holds a number.
        let sums_up = pieces(text).next().is_some_and(is_total) && pieces(text).any(is_number);
        if (is_prose || sums_up) && skipped.len() < MAX_NOTES {
            skipped.push(left_out(*number, text, sums_up));
        }
        !(is_prose || sums_up || is_void(text))
    });
    let (mut sample, mut bytes) = (Vec::new(), 0);
    while sample.len() < SAMPLE_LINES
        && (bytes < SAMPLE_BYTES || sample.len() < 4)
        && let Some(line) = lines.next().transpose()?
    {
        bytes += line.text.len();
        sample.push(line);
    }
    let texts = Vec::from_iter(sample.iter().map(|line| without_opening(&line.text)));
    let (layout, titles) = layout::find(&texts, asked, is_value)?;
    if titles == sample.len() {
        return Err(match sample.last() {
            None => on_line(1, Error::invalid("the file is empty")),
            Some(last) => on_line(
                last.number,
                Error::invalid("the file ends after its header, so it has no numbers"),
            ),
        });
    }
    notes.extend(doubts(&sample, titles, &layout, asked).take(MAX_NOTES));

    let (mut extent, mut gap) = (None, None);
    for line in sample.into_iter().skip(titles).map(Ok).chain(lines) {
        let TextLine { number, text, .. } = line?;
        let text = without_opening(&text);
        let mut take = |cell: &str| {
            extent.get_or_insert([number; 2])[1] = number;
            take(cell)
        };
        let taken = match &layout {
            Layout::Lone => lone(text, is_value).and_then(take),
            Layout::List(separator) => {
                let cells = cells(
                    text.trim_start_matches('(')
                        .trim_end_matches([']', ')', ';']),
                    *separator,
                );
                cells.iter().try_for_each(|cell| take(cell))
            }
            // Only a column's end may have empty cells.
            Layout::Column(column) => match (cell(text, column), gap) {
                (Ok(None), _) => {
                    gap.get_or_insert(number);
                    Ok(())
                }
                (_, Some(gap)) => {
                    return Err(on_line(
                        gap,
                        Error::invalid(format!("column {} has no value", column.label)),
                    ));
                }
                (cell, None) => cell.and_then(|cell| take(&cell.unwrap_or_default())),
            },
        };
        taken.map_err(|error| on_line(number, error))?;
    }
    notes.append(&mut skipped);
    extent.ok_or_else(|| Error::invalid("the column is empty"))
}

/// Joins the lines that a quoted cell runs over.
fn records(
    mut lines: impl Iterator<Item = Result<TextLine>>,
) -> impl Iterator<Item = Result<TextLine>> {
    let is_open = |text: &str| {
        text.bytes().filter(|&byte| byte == b'"').count() % 2 == 1
            && [',', ';', '\t']
                .iter()
                .any(|&mark| split(text, Some(mark)).is_err())
    };
    std::iter::from_fn(move || {
        Some(lines.next()?.and_then(|mut line| {
            let mut more = lines.by_ref().take(MAX_RECORD_LINES);
            while is_open(&line.text) {
                let unclosed = || {
                    on_line(
                        line.number,
                        Error::invalid("a quote is opened and never closed"),
                    )
                };
                line.text += &format!("\n{}", more.next().ok_or_else(unclosed)??.text);
            }
            Ok(line)
        }))
    })
}

/// Notes on whatever was decided of the first lines, but may have been meant otherwise.
fn doubts(
    sample: &[TextLine],
    titles: usize,
    layout: &Layout,
    asked: Option<&str>,
) -> impl Iterator<Item = String> {
    let (above, rows) = sample.split_at(titles);
    let (first, last) = (&rows[0], &rows[rows.len() - 1]);
    let is_unlike = has_word(&first.text) && !has_word(&last.text);
    let header =
        (titles == 0 && (is_unlike || (bare(&first.text) == "0" && rows.len() > 1))).then(|| {
            format!(
                "line {}: {} is read as data; remove the line if it is a header",
                first.number,
                quoted(first.text.trim())
            )
        });
    let choice = match layout {
        Layout::List(_) if rows.len() > 1 => Some(
            "the values are read line by line; the option `column` picks one column".to_owned(),
        ),
        Layout::Column(Column {
            label, width: 2.., ..
        }) if asked.is_none() => Some(format!(
            "column {label} is read; the option `column` picks another"
        )),
        _ => None,
    };
    let numbered = above
        .iter()
        .filter(|line| pieces(&line.text).any(is_number));
    let titles = numbered.map(|line| {
        format!(
            "line {}: {} is taken for a title",
            line.number,
            quoted(line.text.trim())
        )
    });
    header.into_iter().chain(choice).chain(titles)
}

/// The one value on `line`.
fn lone(line: &str, is_value: IsValue) -> Result<&str> {
    let text = bare(line);
    if text.contains(|mark| is_blank(mark) || matches!(mark, ';' | '|'))
        && !is_grouped(text, is_blank)
        && !has_word(text)
    {
        let found = counted(pieces(text).count(), "number");
        return Err(Error::invalid(format!("found {found}, but the other lines have 1"))
            .hint("write one value a line, or the same columns on every line and choose one with the option `column`"));
    }
    // The comma in `,5` is either a decimal one or the end of an empty cell.
    Ok(text
        .strip_prefix(',')
        .filter(|_| !is_value(text))
        .unwrap_or(text))
}

/// The cell of `column` on `line`, unless it is empty.
fn cell(line: &str, column: &Column) -> Result<Option<String>> {
    let mut row = cells(line, column.separator);
    // A remark may follow the last column, but another number shows that the cells have shifted.
    let is_long = (row.get(column.width)).is_some_and(|extra| !extra.is_empty() && !is_word(extra));
    if is_long || (column.separator == ' ' && row.len() < column.width) {
        let (found, width) = (counted(row.len(), "cell"), column.width);
        return Err(Error::invalid(format!(
            "found {found}, but the other lines have {width}"
        )));
    }
    Ok(row
        .get_mut(column.index)
        .map(std::mem::take)
        .filter(|cell| !cell.is_empty()))
}
