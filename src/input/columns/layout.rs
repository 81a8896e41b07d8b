//! Where the values stand in a file, judged by its first lines.

use super::cells::{
    SEPARATORS, bare, cells, filled, has_decimal_comma, has_number, has_word, is_comma, is_grouped,
    is_number,
};
use crate::error::{Error, Result};
use crate::input::excerpt::is_blank;
use crate::input::values::finite;
use crate::notation::{joined, quoted};

/// Whether a cell holds a value of the kind that is wanted, such as a fraction between 0 and 1.
pub(crate) type IsValue = fn(&str) -> bool;

pub(super) enum Layout {
    /// One value a line.
    Lone,
    /// Values with this separator between them, to be read line by line.
    List(char),
    Column(Column),
}

/// One column of a table.
pub(super) struct Column {
    pub(super) separator: char,
    pub(super) index: usize,
    /// How many cells a row has. Under a space as the separator, words after the last number do not count.
    pub(super) width: usize,
    /// As in "2 (`u`)".
    pub(super) label: String,
}

/// The layout of `lines`, and how many of them are titles. `asked` is a column's title or number.
pub(super) fn find(
    lines: &[&str],
    asked: Option<&str>,
    is_value: IsValue,
) -> Result<(Layout, usize)> {
    let numbered = Vec::from_iter((0..lines.len()).filter(|&at| has_number(lines[at])));
    // The first lines may be titles, and the last line of a list may be short.
    let whole = &numbered[..numbered.len() - usize::from(numbered.len() > 1)];
    let body = &whole[whole.len() / 2..];
    let under = |separator: Option<char>| {
        let split = |line: &&str| {
            separator.map_or_else(|| vec![bare(line).to_owned()], |mark| cells(line, mark))
        };
        let rows = lines.iter().map(split).collect();
        Sample {
            lines,
            rows,
            numbered: &numbered,
            body,
            is_value,
        }
    };
    let lone = under(None);
    let is_one_a_line = (under(Some(',')).has_commas_in_numbers())
        || (asked.is_none() && under(Some(' ')).has_spaces_in_numbers()?);
    let separator = lone.separator().filter(|_| !is_one_a_line);
    match separator.or(asked.map(|_| ';')) {
        Some(separator) if !body.is_empty() => under(Some(separator)).layout(separator, asked),
        _ => Ok((Layout::Lone, lone.titles(0))),
    }
}

/// Whether some comma is no part of a number, as all are in `0,25 0,5` and in `x;16,807`.
fn has_separating_comma(line: &str) -> bool {
    let parts = Vec::from_iter(line.split(|mark| is_blank(mark) || ";|".contains(mark)));
    let is_inner =
        |part: &str| has_decimal_comma(part) || (parts.len() > 1 && is_grouped(part, is_comma));
    parts
        .iter()
        .any(|part| part.contains(',') && !is_inner(part))
}

fn most<T>(items: &[T], holds: impl Fn(&T) -> bool) -> bool {
    2 * items.iter().filter(|item| holds(item)).count() > items.len()
}

/// The first lines of a file, in cells.
struct Sample<'a> {
    lines: &'a [&'a str],
    rows: Vec<Vec<String>>,
    /// The indices of the lines that hold a number.
    numbered: &'a [usize],
    /// The numbered lines that are most surely data.
    body: &'a [usize],
    is_value: IsValue,
}

impl Sample<'_> {
    fn cell(&self, row: usize, column: usize) -> &str {
        self.rows[row].get(column).map_or("", String::as_str)
    }

    /// The columns in which at least half of the body's cells pass `test`.
    fn columns(&self, test: fn(&str) -> bool) -> Vec<usize> {
        let width = self.body.iter().map(|&row| self.rows[row].len()).max();
        let passes = |&column: &usize| !most(self.body, |&row| !test(self.cell(row, column)));
        (0..width.unwrap_or(0)).filter(passes).collect()
    }

    /// Whether `column` goes up by 1 from the row `above` to the row `below`, as in `7` or `7.`.
    fn rises(&self, column: usize, above: usize, below: usize) -> bool {
        let number = |row| finite(self.cell(row, column)).filter(|number| number.fract() == 0.0);
        number(above)
            .zip(number(below))
            .is_some_and(|(above, below)| below - above == 1.0)
    }

    /// Whether `column` only counts the rows.
    fn counts(&self, column: usize) -> bool {
        let pairs = Vec::from_iter(self.numbered.windows(2));
        most(&pairs[pairs.len() / 4..], |pair| {
            self.rises(column, pair[0], pair[1])
        })
    }

    /// Whether each line is one number, whose commas are decimal ones or group its digits.
    fn has_commas_in_numbers(&self) -> bool {
        let line = |row: &usize| bare(self.lines[*row]);
        let is_whole = |row: &usize| is_grouped(line(row), is_comma) || !line(row).contains(',');
        let above = self.numbered.first().and_then(|first| first.checked_sub(1));
        let has_titles = above.is_some_and(|row| filled(self.lines[row], ',').len() > 1);
        most(self.body, |row| has_decimal_comma(line(row)))
            || (self.numbered.len() > 1
                && most(self.body, |row| is_grouped(line(row), is_comma))
                && self.body.iter().all(is_whole)
                && !(has_titles || self.counts(0)))
    }

    /// Whether each line is one number whose digits are grouped by spaces. It is an error if nothing
    /// tells such numbers from a list of short ones.
    fn has_spaces_in_numbers(&self) -> Result<bool> {
        let lines = self.numbered.iter().map(|&row| bare(self.lines[row]));
        let spaced =
            Vec::from_iter(lines.filter(|line| line.contains(is_blank) && !has_word(line)));
        let is_spaced = |line: &&str| is_grouped(line, |mark| is_blank(mark) && mark != '\t');
        if spaced.is_empty() || !spaced.iter().all(is_spaced) || self.counts(0) {
            return Ok(false);
        }
        // Values in a list would all be padded with zeros, or else none would.
        let is_padded = spaced.iter().any(|line| line.contains(" 0"));
        let is_unpadded = spaced.iter().any(|line| line.find(' ') < Some(3));
        if (is_padded && is_unpadded) || !spaced.iter().any(|line| line.contains(' ')) {
            return Ok(true);
        }
        let problem = format!(
            "{} could be several values, or one whose digits are grouped by spaces",
            quoted(spaced[0])
        );
        Err(Error::invalid(problem).hint("write one value a line, with no spaces in it"))
    }

    /// What splits most lines of the body, or else shows a second column that is mostly empty.
    fn separator(&self) -> Option<char> {
        let splits = |&separator: &char| {
            most(self.body, |&row| {
                let line = self.lines[row];
                filled(line, separator).len() > 1
                    && (separator != ',' || has_separating_comma(line))
            })
        };
        let parts = |&separator: &char| {
            let has_empty_cells =
                separator != ' ' && most(self.body, |&row| self.lines[row].contains(separator));
            self.lines.iter().any(|line| {
                let cells = filled(line, separator);
                let has_value = cells.iter().any(|cell| (self.is_value)(cell));
                cells.len() > 1 && has_word(line) && (has_value || has_empty_cells)
            })
        };
        (SEPARATORS.into_iter().find(splits)).or_else(|| SEPARATORS.into_iter().find(parts))
    }

    /// How many lines stand above the data, going by `column`. A damaged number starts the data too.
    fn titles(&self, column: usize) -> usize {
        let numeric = self.columns(is_number);
        let holds_number = |row, column: &usize| is_number(self.cell(row, *column));
        // pandas numbers the columns that have no names, and leaves its index without a title.
        let is_numbering = |row: usize| {
            let cells = &self.rows[row];
            let is_indexed = most(self.body, |&row| !self.cell(row, 0).is_empty());
            let names = &cells[usize::from(self.cell(row, 0).is_empty()).min(cells.len())..];
            let is_counted = row + 1 < self.rows.len()
                && self.rises(0, row, row + 1)
                && (self.is_value)(self.cell(row, column));
            cells.len() > 1
                && is_indexed
                && !is_counted
                && (0..).zip(names).all(|(n, name)| *name == n.to_string())
        };
        let is_data = |&row: &usize| {
            (self.is_value)(self.cell(row, column))
                && numeric.iter().all(|column| holds_number(row, column))
                && !is_numbering(row)
        };
        let is_title = |&row: &usize| {
            let is_fraction = |word: &str| word.starts_with("0.") || word.starts_with("0,");
            let is_damaged = self.cell(row, column).split(is_blank).any(is_fraction)
                || numeric.iter().any(|column| holds_number(row, column));
            is_numbering(row) || (has_word(self.lines[row]) && !is_damaged)
        };
        let sure = (0..self.rows.len())
            .find(is_data)
            .or(self.body.first().copied());
        let last = (0..sure.unwrap_or(self.rows.len())).rfind(is_title);
        last.map_or(0, |last| last + 1)
    }

    /// The columns that could hold the values: those that do, or else all that hold numbers. One that
    /// only counts the rows comes last of all.
    fn candidates(&self) -> Vec<usize> {
        let numeric = self.columns(is_number);
        let mut varied = numeric.clone();
        varied.retain(|&column| !self.counts(column));
        let mut valued = self.columns(self.is_value);
        valued.retain(|column| varied.binary_search(column).is_ok());
        [valued, varied]
            .into_iter()
            .find(|columns| !columns.is_empty())
            .unwrap_or(numeric)
    }

    /// Whether the rows from `start` on are one sequence that was broken into lines, and no table.
    fn is_list(&self, start: usize, candidates: &[usize]) -> bool {
        let (rows, first) = (&self.rows[start..], self.lines[start].trim());
        let mut cells = self.body.iter().flat_map(|&row| &self.rows[row]);
        let is_ragged = |(row, line): (&Vec<String>, &&str)| {
            // A table's row keeps the separators of its empty cells.
            row.len() != rows[0].len() && (first.ends_with(',') || !line.ends_with(SEPARATORS))
        };
        // Columns of different things, such as a state and a die, seldom have numbers of like length.
        let length = |column| move |row| self.cell(row, column).len();
        let longest = |&column: &usize| (start..self.rows.len()).map(length(column)).max();
        let lengths = Vec::from_iter(candidates.iter().filter_map(longest));
        let spread = lengths.iter().max().unwrap_or(&0) - lengths.iter().min().unwrap_or(&0);
        cells.all(|cell| is_number(cell))
            && candidates.len() == self.columns(is_number).len().max(2)
            && (rows.len() == 1
                || (lengths.len() > 2 && spread <= 2)
                || first.starts_with(['[', '{', '('])
                || rows.iter().zip(&self.lines[start..]).any(is_ragged))
    }

    fn layout(&self, separator: char, asked: Option<&str>) -> Result<(Layout, usize)> {
        let candidates = self.candidates();
        let Some(&first) = candidates.first() else {
            return Ok((Layout::Lone, self.titles(0)));
        };
        let start = self.titles(first);
        let mut titles = self.rows[..start].last().cloned().unwrap_or_default();
        let mut widths = Vec::from_iter(self.body.iter().map(|&row| self.rows[row].len()));
        widths.sort_unstable();
        let width = widths[(widths.len() - 1) / 2];
        if asked.is_none() && titles.len() != width && self.is_list(start, &candidates) {
            return Ok((Layout::List(separator), start));
        }
        // R writes no title over the names of its rows.
        if separator == ' ' && start > 0 && titles.len() + 1 == width {
            titles.insert(0, String::new());
        }
        titles.resize(width.max(titles.len()), String::new());
        let index = choose(&titles, &candidates, asked)?;
        let label = labels(&titles, &[index]);
        if asked.is_none() && titles.len() > 1 && self.counts(index) {
            let problem = format!("the numbers in column {label} only count the rows");
            return Err(Error::invalid(problem).hint("choose a column with the option `column`"));
        }
        let last_number = self.columns(is_number).pop().filter(|_| separator == ' ');
        let width = last_number.map_or(titles.len(), |last| last + 1);
        let column = Column {
            separator,
            index,
            width,
            label,
        };
        Ok((Layout::Column(column), start))
    }
}

/// The column with the number or the title `asked`, or else the only candidate.
fn choose(titles: &[String], candidates: &[usize], asked: Option<&str>) -> Result<usize> {
    let asked = asked.map(str::trim);
    let mut columns = Vec::from_iter(0..titles.len());
    let all = labels(titles, &columns);
    match asked.map(|asked| (asked.to_lowercase(), asked.parse())) {
        None => columns = candidates.to_vec(),
        Some((_, Ok(number))) if (1..=titles.len()).contains(&number) => return Ok(number - 1),
        Some((title, _)) => columns.retain(|&column| titles[column].to_lowercase() == title),
    }
    let several = labels(titles, &columns);
    let (problem, advice) = match (&columns[..], asked) {
        ([only], _) => return Ok(*only),
        (_, None) => (
            format!("the columns {several} all hold numbers"),
            "choose one with the option `column`, or write one value a line".to_owned(),
        ),
        ([], Some(asked)) => (
            format!("there is no column {}", quoted(asked)),
            format!("the columns are {all}"),
        ),
        _ => (
            format!("the columns {several} have the same title"),
            "give the option `column` a number".to_owned(),
        ),
    };
    Err(Error::invalid(problem).hint(advice))
}

/// As in "1, 2 (`u`)".
fn labels(titles: &[String], columns: &[usize]) -> String {
    let label = |&column: &usize| match titles.get(column).map_or("", String::as_str) {
        "" => (column + 1).to_string(),
        title => format!("{} ({})", column + 1, quoted(title)),
    };
    let more = if columns.len() > 8 { ", ..." } else { "" };
    joined(columns.iter().take(8).map(label), ", ") + more
}
