//! The values in a file as people save it: one a line, a list over many lines, or a table's column.

pub(super) mod cells;
mod layout;
#[cfg(test)]
mod tests;

use super::excerpt::is_blank;
use super::table::{MAX_RECORD_LINES, TextLine, is_empty_row, is_total, left_out, remark, split};
use crate::error::{Error, Result};
use crate::generator::Notes;
use crate::notation::counted;
use cells::{
    bare, cells, has_number, has_word, is_grouped, is_plain, is_void, is_word, pieces,
    without_opening,
};
use layout::{Column, IsValue, Layout};

/// The layout is judged by this many lines, or by fewer if they fill `SAMPLE_BYTES`.
const SAMPLE_LINES: usize = 256;
const SAMPLE_BYTES: usize = 1 << 16;
/// A file may earn a note on every line, and the first few say it all.
const MAX_NOTES: usize = 8;
/// Only the first empty row below the titles is named, and titles come nowhere near this many.
const MAX_EMPTY_ROWS: usize = 1 << 12;

/// Passes the text of each value in `lines` to `take`, and returns the first and the last of their
/// lines. `asked` is a column's title, or its number from 1.
pub(super) fn read(
    lines: impl Iterator<Item = Result<TextLine>>,
    asked: Option<&str>,
    is_value: IsValue,
    notes: &mut Notes,
    mut take: impl FnMut(&str) -> Result<()>,
) -> Result<[u64; 2]> {
    let (mut skipped, mut empty) = (Notes::new(), Vec::new());
    let mut lines = rows(lines, &mut skipped, &mut empty);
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
        let (line, cause) = match sample.last() {
            None => (1, "the file is empty"),
            Some(last) => (
                last.number,
                "the file ends after its header, so it has no numbers",
            ),
        };
        return Err(Error::invalid(cause).on_line(line));
    }
    notes.extend(doubts(&sample, titles, &layout, asked));

    let last_title = sample[..titles].last().map_or(0, |title| title.number);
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
                let text = text
                    .trim_start_matches('(')
                    .trim_end_matches([']', ')', ';']);
                cells(text, *separator)
                    .iter()
                    .try_for_each(|cell| take(cell))
            }
            // Only a column's end may have empty cells.
            Layout::Column(column) => match (cell(text, column), gap) {
                (Ok(None), _) => {
                    gap.get_or_insert(number);
                    Ok(())
                }
                (_, Some(gap)) => {
                    let cause = format!("column {} has no value", column.label);
                    return Err(Error::invalid(cause).on_line(gap));
                }
                (cell, None) => cell.and_then(|cell| take(&cell.unwrap_or_default())),
            },
        };
        taken.map_err(|error| error.on_line(number))?;
    }
    notes.append(&mut skipped);
    let [first, last] = extent.ok_or_else(|| Error::invalid("the column is empty"))?;
    // With only one column, an empty cell looks like an empty row.
    if matches!(
        layout,
        Layout::Lone | Layout::Column(Column { width: 1, .. })
    ) && let Some(line) = empty.iter().find(|line| (last_title..last).contains(line))
    {
        notes.push(format!("line {line} is empty, and empty lines are left out; check that no value is missing there"));
    }
    Ok([first, last])
}

/// The lines that may hold titles or values. Those left out that hold more than a comment add a note
/// to `skipped`, and empty rows add their numbers to `empty`.
fn rows(
    mut lines: impl Iterator<Item = Result<TextLine>>,
    skipped: &mut Notes,
    empty: &mut Vec<u64>,
) -> impl Iterator<Item = Result<TextLine>> {
    let mut were_fenced = false;
    let records =
        std::iter::from_fn(move || Some(lines.next()?.and_then(|first| record(first, &mut lines))));
    records.filter(move |line| {
        let Ok(line) = line else { return true };
        let text = &line.text;
        were_fenced = were_fenced || (line.is_fenced && has_number(text));
        let is_prose = were_fenced && !line.is_fenced && has_word(text);
        if !is_prose && text.starts_with(|first: char| first.is_ascii_digit()) {
            return true;
        }
        if empty.len() < MAX_EMPTY_ROWS && is_empty_row(text) {
            empty.push(line.number);
        }
        // A column may have the title `mean`, but a row of totals holds a number.
        let sums_up = pieces(text).next().is_some_and(is_total) && has_number(text);
        if (is_prose || sums_up) && skipped.len() < MAX_NOTES {
            skipped.push(left_out(line.number, text, sums_up));
        }
        !(is_prose || sums_up || is_void(text))
    })
}

/// `line`, joined with as many of `more` as a quoted cell runs over.
fn record(mut line: TextLine, more: impl Iterator<Item = Result<TextLine>>) -> Result<TextLine> {
    let (number, mut more) = (line.number, more.take(MAX_RECORD_LINES));
    let unclosed = || Error::invalid("a quote is opened and never closed").on_line(number);
    while line.text.matches('"').count() % 2 == 1
        && [',', ';', '\t']
            .map(Some)
            .iter()
            .any(|&mark| split(&line.text, mark).is_err())
    {
        line.text += &format!("\n{}", more.next().ok_or_else(unclosed)??.text);
    }
    Ok(line)
}

/// Notes on whatever was decided of the first lines, but may have been meant otherwise.
fn doubts(sample: &[TextLine], titles: usize, layout: &Layout, asked: Option<&str>) -> Notes {
    let (above, rows) = sample.split_at(titles);
    let (first, last) = (&rows[0], &rows[rows.len() - 1]);
    let numbered = above.iter().filter(|line| has_number(&line.text));
    let title = |line: &TextLine| remark(line.number, &line.text, "is taken for a title");
    let mut notes: Notes = numbered.take(MAX_NOTES).map(title).collect();
    let is_unlike = has_word(&first.text) && !has_word(&last.text);
    if titles == 0 && (is_unlike || bare(&first.text) == "0") {
        let doubt = "is read as data; remove the line if it is a header";
        notes.push(remark(first.number, &first.text, doubt));
    }
    let choice = match layout {
        Layout::List(_) if rows.len() > 1 => "the values are read line by line".to_owned(),
        Layout::Column(column) if column.width > 1 && asked.is_none() => {
            format!("column {} is read", column.label)
        }
        _ => return notes,
    };
    notes.push(choice + "; the option `column` picks the column to read");
    notes
}

/// The one value on `line`.
fn lone(line: &str, is_value: IsValue) -> Result<&str> {
    if is_plain(line) {
        return Ok(line);
    }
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
    let unmarked = text.strip_prefix(',').filter(|_| !is_value(text));
    Ok(unmarked.unwrap_or(text))
}

/// The cell of `column` on `line`, unless it is empty.
fn cell(line: &str, column: &Column) -> Result<Option<String>> {
    let mut row = cells(line, column.separator);
    // A remark may follow the last column, but another number shows that the cells have shifted.
    let is_long = (row.get(column.width)).is_some_and(|extra| !extra.is_empty() && !is_word(extra));
    if is_long || (column.separator == ' ' && row.len() < column.width) {
        let (found, width) = (counted(row.len(), "cell"), column.width);
        let cause = format!("found {found}, but the other lines have {width}");
        return Err(Error::invalid(cause));
    }
    let cell = row.get_mut(column.index).map(std::mem::take);
    Ok(cell.filter(|cell| !cell.is_empty()))
}
