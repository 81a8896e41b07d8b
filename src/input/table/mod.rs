//! Tables of generators as people save them, one row at a time.

pub(crate) mod encoding;
mod fields;
mod header;
mod lines;
mod row;
#[cfg(test)]
mod tests;

use std::collections::VecDeque;
use std::io::Read;

use super::code;
use super::excerpt::is_blank;
use super::number::integer;
use crate::error::{Error, Result};
use crate::generator::{Generator, Notes};
use crate::notation::{joined, quoted};
pub(super) use fields::split;
use fields::{Unsplit, unprotected};
use header::{Header, Role};
use lines::MAX_LINE;
pub(crate) use lines::{Line, Lines, TextLine};
pub(crate) use row::Defaults;
pub use row::Row;

/// The header must come within this many lines that are not empty.
const HEADER_WITHIN: usize = 50;
/// A quoted cell may run over this many lines.
pub(super) const MAX_RECORD_LINES: usize = 50;

/// What spreadsheets call a row of totals or of averages.
const TOTALS: &str =
    "total,totals,totales,subtotal,grand total,sum,suma,summe,average,mean,promedio";

/// The rows of a table, in order. An error item means that the file can be read no further.
pub(crate) struct Table<R> {
    lines: Lines<R>,
    /// Lines that were looked at too early.
    held: VecDeque<Line>,
    header: Header,
    defaults: Defaults,
    /// The columns whose cells each row keeps.
    kept: Vec<usize>,
    /// Whether a good row stood between Markdown's fences, so that prose may follow them.
    was_fenced: bool,
    /// Whether a row has been marked as [`Row::lacks_increment`].
    has_marked: bool,
    /// Takes a note on each line that holds text but is left out.
    pub(crate) on_skip: fn(String),
}

/// Whether a row that starts with `cell` sums up the rows above it.
pub(super) fn is_total(cell: &str) -> bool {
    let word = cell.trim_matches(['*', ':', ' ']);
    TOTALS
        .split(',')
        .any(|total| total.eq_ignore_ascii_case(word))
}

/// The note on a line that `sums_up` the others, or else is prose after a fence.
pub(super) fn left_out(line: u64, text: &str, sums_up: bool) -> String {
    let reason = match sums_up {
        true => "it sums up the other rows",
        false => "it stands outside the fenced block",
    };
    remark(line, text, &format!("is left out, since {reason}"))
}

/// A note that quotes a line, and says `what` is done with it.
pub(super) fn remark(line: u64, text: &str, what: &str) -> String {
    format!("line {line}: {} {what}", quoted(text.trim()))
}

/// Empty, or nothing but the separators of an empty row, or a rule, or a comment.
fn is_void(text: &str) -> bool {
    let is_comment = text.trim_start().starts_with('#') && !text.contains([',', ';', '\t']);
    let is_rule = text.contains("--") && text.chars().all(|mark| "-|:+ ".contains(mark));
    is_comment || is_rule || is_empty_row(text)
}

pub(super) fn is_empty_row(text: &str) -> bool {
    text.chars()
        .all(|mark| is_blank(mark) || ",;|\"".contains(mark))
}

/// The one value on a line of a list, without the empty cells that a spreadsheet puts beside it.
fn sole_value(text: &str) -> &str {
    text.trim_matches(|mark| is_blank(mark) || ",;".contains(mark))
}

impl<R: Read> Table<R> {
    /// Reads up to the header. Each row will keep its cells in the columns titled `kept`.
    /// `notes` are about the table as a whole.
    pub(crate) fn new(
        lines: Lines<R>,
        defaults: Defaults,
        kept: &[String],
        notes: &mut Notes,
    ) -> Result<Self> {
        let mut table = Self {
            lines,
            held: VecDeque::new(),
            header: Header::implied(Role::Generator),
            defaults,
            kept: Vec::new(),
            was_fenced: false,
            has_marked: false,
            on_skip: drop,
        };
        let found = table.find_header(notes);
        notes.extend(table.lines.take_note());
        found?;
        let header = &table.header;
        header.check()?;
        if header.has(Role::Multiplier)
            && !header.has(Role::Generator)
            && !header.has(Role::Modulus)
            && table.defaults.modulus.is_none()
        {
            return Err(Error::invalid("the table has multipliers but no modulus")
                .hint("add a column `m`, or give the option `modulus`"));
        }
        table.kept = (kept.iter().map(|title| header.titled(title))).collect::<Result<_>>()?;
        let unused = joined(header.unused_titles(&table.kept).take(8).map(quoted), ", ");
        if header.has(Role::Multiplier)
            && !header.has(Role::Increment)
            && table.defaults.increment.is_none()
            // A kept column may still be the increment under another title.
            && header.unused_titles(&[]).next().is_some()
        {
            let cause = "no column is called `c` or `increment`, so c = 0";
            notes.push(match unused.is_empty() {
                true => cause.to_owned(),
                false => format!("{cause}; not used: {unused}"),
            });
        }
        if header
            .unused_titles(&[])
            .any(|title| title.eq_ignore_ascii_case("bits"))
        {
            notes.push(
                "the column `bits` is not used; write bits=LO..HI in a column `generator`"
                    .to_owned(),
            );
        }
        Ok(table)
    }

    /// Takes the first line of titles, or else two values in a row, for the start of the table.
    fn find_header(&mut self, notes: &mut Notes) -> Result<()> {
        let (mut declared, mut listed, mut in_a_row) = (None, None, 0);
        while in_a_row < 2
            && self.held.len() < HEADER_WITHIN
            && let Some(line) = self.lines.next().transpose()?
        {
            let text = line
                .text
                .as_deref()
                .map_err(|error| error.clone().on_line(line.number))?;
            let setting = text.trim_start_matches('"').split_once('=');
            if let Some((_, separator)) = setting.filter(|(key, _)| key.eq_ignore_ascii_case("sep"))
            {
                declared = separator.chars().next();
            } else if let Some(header) = Header::recognise(text, declared) {
                self.held.clear();
                self.header = header;
                return self.prefer_fuller_header(declared);
            } else if !is_void(text) {
                let role = Self::role_in_list(text);
                in_a_row = if role.is_some() { in_a_row + 1 } else { 0 };
                listed = role.or(listed);
                self.held.push_back(line);
            }
        }
        let starts_with_digit = |line: &Line| {
            sole_value(line.text.as_deref().unwrap_or(""))
                .starts_with(|first: char| first.is_ascii_digit())
        };
        let is_numeric = self.defaults.modulus.is_some() && self.held.iter().any(starts_with_digit);
        match listed.or(is_numeric.then_some(Role::Multiplier)) {
            Some(role) => self.header = Header::implied(role),
            None if self.held.is_empty() => return Err(Error::invalid("the table is empty")),
            None => return Err(Error::invalid("no header was found").hint(
                "start with a line such as name,a,c,m or name,generator, split by commas, semicolons or tabs; a bare list of multipliers needs the option `modulus`")),
        }
        let is_title = |line: &mut Line| {
            !starts_with_digit(line)
                && line
                    .text
                    .as_deref()
                    .is_ok_and(|text| Self::role_in_list(text).is_none())
        };
        while self.header.has(Role::Multiplier)
            && let Some(title) = self.held.pop_front_if(is_title)
        {
            notes.push(format!("line {} is taken for a title", title.number));
        }
        Ok(())
    }

    /// A title such as "Generator" can pass for a header. If so, the real one comes before any row.
    fn prefer_fuller_header(&mut self, declared: Option<char>) -> Result<()> {
        while self.header.named() == 1
            && self.held.len() < 3
            && let Some(line) = self.lines.next().transpose()?
        {
            let text = line.text.as_deref().unwrap_or("0");
            if let Some(header) =
                Header::recognise(text, declared).filter(|header| header.named() > 1)
            {
                self.held.clear();
                self.header = header;
            } else if !is_void(text) {
                self.held.push_back(line);
            }
        }
        Ok(())
    }

    /// What the line would be in a list with no header.
    fn role_in_list(text: &str) -> Option<Role> {
        let [cell] = &split(sole_value(text), None).ok()?[..] else {
            return None;
        };
        let is_number = integer(unprotected(cell), &mut Notes::new()).is_ok();
        if is_number {
            Some(Role::Multiplier)
        } else if code::starts_with_generator(cell) || code::is_code(cell) {
            cell.parse::<Generator>().ok().map(|_| Role::Generator)
        } else {
            // Parsing a title would only search the catalogue for a name like it.
            None
        }
    }

    fn next_line(&mut self) -> Result<Option<Line>> {
        self.held
            .pop_front()
            .map_or_else(|| self.lines.next().transpose(), |line| Ok(Some(line)))
    }

    /// The cells of the record that starts with `first`, or `None` if a quote in it is never closed.
    /// Then the lines that were read in vain are kept for the next records.
    fn cells(&mut self, first: &str) -> Result<Option<Vec<String>>> {
        let separator = self.header.separator;
        let mut record = if separator.is_some() {
            first.to_owned()
        } else {
            sole_value(first).to_owned()
        };
        let mut taken = Vec::new();
        loop {
            match split(&record, separator) {
                Ok(cells) => return Ok(Some(cells)),
                Err(Unsplit::OpenQuote)
                    if taken.len() < MAX_RECORD_LINES && record.len() <= MAX_LINE => {}
                Err(_) => break,
            }
            let Some(line) = self.next_line()? else { break };
            let Ok(text) = &taken.push_mut(line).text else {
                break;
            };
            record = format!("{record}\n{text}");
        }
        taken
            .into_iter()
            .rev()
            .for_each(|line| self.held.push_front(line));
        Ok(None)
    }

    fn read_row(&mut self) -> Result<Option<Row>> {
        while let Some(line) = self.next_line()? {
            let (number, text, is_fenced) = (line.number, line.text, line.is_fenced);
            let cells = match &text {
                Ok(text) if is_void(text) => continue,
                Ok(text) => self
                    .cells(text)?
                    .ok_or_else(|| Error::invalid("a quote is opened and never closed")),
                Err(error) => Err(error.clone()),
            };
            let first = cells.iter().flatten().find(|cell| !cell.is_empty());
            let is_called_total = first.is_some_and(|cell| is_total(cell));
            let mut row = match cells {
                // Files that were joined repeat their header.
                Ok(cells) if cells == self.header.titles => continue,
                Ok(cells) => Row::new(number, cells, &self.header, &self.defaults, &self.kept),
                Err(error) => Row::bad(number, error),
            };
            // Totals can pass for a multiplier and a modulus, but not for an expression.
            let is_bad = row.generator.is_err();
            let sums_up = is_called_total && (is_bad || self.header.has(Role::Multiplier));
            if sums_up || (is_bad && self.was_fenced && !is_fenced) {
                (self.on_skip)(left_out(number, &text.unwrap_or_default(), sums_up));
                continue;
            }
            self.was_fenced |= is_fenced && !is_bad;
            row.lacks_increment =
                row.lacks_increment && !std::mem::replace(&mut self.has_marked, true);
            row.notes.extend(self.lines.take_note());
            return Ok(Some(row));
        }
        Ok(None)
    }
}

impl<R: Read> Iterator for Table<R> {
    type Item = Result<Row>;

    fn next(&mut self) -> Option<Result<Row>> {
        self.read_row().transpose()
    }
}
