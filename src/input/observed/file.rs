//! A file of values: a list over any number of lines, or one column of a table.

use super::{are_single_numbers, items, value};
use crate::error::{Error, Result};
use crate::generator::Notes;
use crate::input::excerpt::is_blank;
use crate::input::table::split;
use crate::notation::{counted, joined, quoted};
use crate::theory::identify::{Observations, Value};

const MAX_BYTES: usize = 1 << 24;
const MAX_VALUES: usize = 1 << 20;
/// The layout is judged by this many rows.
const SAMPLE: usize = 64;
/// In order of preference. The space stands for any run of blanks.
const SEPARATORS: [char; 5] = ['\t', ';', '|', ',', ' '];
/// What programs write for a value that they lack. It must not pass for a title.
const MISSING: [&str; 6] = ["nan", "inf", "infinity", "na", "n/a", "null"];

/// Gathers a file line by line.
#[derive(Default)]
pub(crate) struct ObservedFile {
    lines: Vec<(u64, String)>,
    bytes: usize,
}

fn cells(line: &str, separator: char) -> Vec<String> {
    let cells = match separator {
        ' ' => line
            .split(is_blank)
            .filter(|cell| !cell.is_empty())
            .map(str::to_owned)
            .collect(),
        _ => split(line.trim_start_matches('|'), Some(separator)).unwrap_or_default(),
    };
    let bare = |cell: &String| cell.trim().trim_matches(['"', '\'']).to_owned();
    let mut cells = Vec::from_iter(cells.iter().map(bare));
    while cells.pop_if(|cell| cell.is_empty()).is_some() {}
    cells
}

/// A word, as opposed to a number that may be damaged.
fn is_word(text: &str) -> bool {
    text.starts_with(|mark: char| !mark.is_numeric() && !"+-−.#".contains(mark))
        && !MISSING.contains(&text.to_lowercase().as_str())
        && value(text).is_err()
}

fn too_long(line: u64) -> Error {
    Error::limit(&format!("line {line}: the file"), "16 MB or 2^20 values")
        .hint("the first few hundred values are enough")
}

fn value_on(line: u64, text: &str) -> Result<Value> {
    value(text).map_err(|error| error.about(&format!("line {line}")))
}

impl ObservedFile {
    /// Leaves out blank lines, comments, rules and the `[1]` with which R starts a line.
    pub(crate) fn read(&mut self, line: u64, text: &str) -> Result<()> {
        let is_rule = text
            .chars()
            .all(|mark| is_blank(mark) || "-:=+|,;[]{}\"".contains(mark));
        let comment = text.trim_start().strip_prefix('#');
        if is_rule
            || comment
                .is_some_and(|rest| rest.contains(' ') || !rest.starts_with(char::is_uppercase))
        {
            return Ok(());
        }
        self.bytes += text.len() + 1;
        if self.bytes > MAX_BYTES || self.lines.len() > MAX_VALUES {
            return Err(too_long(line));
        }
        let numbered = text
            .trim_start()
            .strip_prefix('[')
            .and_then(|rest| rest.split_once("] "));
        let numbered = numbered.filter(|(index, _)| index.parse::<u32>().is_ok());
        let text = numbered.map_or(text, |(_, rest)| rest);
        self.lines.push((line, text.trim_matches(' ').to_owned()));
        Ok(())
    }

    /// `column` is a title, or a number from 1.
    pub(crate) fn finish(&self, column: Option<&str>, notes: &mut Notes) -> Result<Observations> {
        let Some((_, last)) = self.lines.last() else {
            return Err(Error::invalid("the file is empty"));
        };
        let words = |line: &str| {
            let items = items(line, &mut Notes::new());
            (
                items.iter().filter(|item| is_word(item)).count(),
                items.len(),
            )
        };
        // A title has more words than the rows, or no numbers. pandas writes ",0" above a series.
        let (in_rows, width) = words(last);
        let is_title = |(_, line): &&(u64, String)| {
            let (words, items) = words(line);
            words > in_rows
                || words == items
                || (items < width && line.starts_with([',', '\t', ';']))
        };
        let (titles, rows) = self
            .lines
            .split_at(self.lines.iter().take_while(is_title).count());
        if rows.is_empty() {
            return Err(Error::invalid("the file has words but no numbers"));
        }
        let title = titles.last().map(|(_, line)| line.as_str());
        let values = match Table::new(title, rows, column.is_some()) {
            Some(table) => table.column(column, notes)?,
            None => {
                let lines = Vec::from_iter(rows.iter().map(|(_, line)| line.trim_matches('"')));
                let is_one_a_line = are_single_numbers(&lines, notes);
                let mut values = Vec::new();
                for (&(number, _), line) in rows.iter().zip(lines) {
                    let items = if is_one_a_line {
                        vec![line]
                    } else {
                        items(line, notes)
                    };
                    if values.len() + items.len() > MAX_VALUES {
                        return Err(too_long(number));
                    }
                    for item in items {
                        values.push(value_on(number, item)?);
                    }
                }
                values
            }
        };
        Ok(Observations::of_values(values))
    }
}

struct Table {
    titles: Vec<String>,
    rows: Vec<(u64, Vec<String>)>,
}

impl Table {
    /// `None` if the lines are a list: one line, one column, or a list that is wrapped.
    fn new(title: Option<&str>, lines: &[(u64, String)], is_asked: bool) -> Option<Self> {
        let texts = Vec::from_iter(lines.iter().map(|(_, line)| line.trim_matches('"')));
        let is_single = title.is_none_or(|title| !title.contains(','))
            && are_single_numbers(&texts, &mut Notes::new());
        let sample = &lines[..lines.len().min(SAMPLE)];
        let separates = |&mark: &char| {
            2 * sample
                .iter()
                .filter(|(_, line)| cells(line, mark).len() > 1)
                .count()
                > sample.len()
        };
        let separator = SEPARATORS
            .into_iter()
            .find(separates)
            .filter(|_| !is_single);
        let separator = separator.or(is_asked.then_some(';'))?;
        let rows = Vec::from_iter(
            lines
                .iter()
                .map(|(number, line)| (*number, cells(line, separator))),
        );
        let width = rows.iter().map(|(_, row)| row.len()).max()?;
        let mut titles = title
            .map(|title| cells(title, separator))
            .unwrap_or_default();
        // R writes no title over the names of its rows.
        if separator == ' ' && titles.len() + 1 == width && width > 1 && title.is_some() {
            titles.insert(0, String::new());
        }
        let is_titled = titles.len() >= width;
        let is_wrapped = rows.iter().any(|(_, row)| row.len() < width)
            || texts[0].starts_with(['[', '{'])
            || (texts[0].ends_with(',') && !texts[texts.len() - 1].ends_with(','));
        if !is_asked && (rows.len() == 1 || (is_wrapped && !is_titled)) {
            return None;
        }
        titles.resize(width.max(titles.len()), String::new());
        Some(Self { titles, rows })
    }

    fn cell(&self, row: usize, index: usize) -> &str {
        self.rows[row].1.get(index).map_or("", String::as_str)
    }

    fn label(&self, index: usize) -> String {
        match self.titles[index].as_str() {
            "" => (index + 1).to_string(),
            title => format!("{} ({})", index + 1, quoted(title)),
        }
    }

    fn labels(&self, columns: &[usize]) -> String {
        let more = if columns.len() > 8 { ", ..." } else { "" };
        joined(columns.iter().take(8).map(|&index| self.label(index)), ", ") + more
    }

    /// The columns of numbers, without one that only counts the rows.
    fn candidates(&self) -> Vec<usize> {
        let sample = 0..self.rows.len().min(SAMPLE);
        let is_numeric = |&index: &usize| {
            2 * sample
                .clone()
                .filter(|&row| value(self.cell(row, index)).is_ok())
                .count()
                > sample.len()
        };
        let mut columns = Vec::from_iter((0..self.titles.len()).filter(is_numeric));
        let counts = |index: usize| {
            let number = |row| {
                self.cell(row, index)
                    .trim_end_matches([':', ')'])
                    .parse::<usize>()
                    .ok()
            };
            sample.clone().all(|row| {
                number(row)
                    .is_some_and(|n| Some(n) == number(0).map(|first| first.saturating_add(row)))
            })
        };
        if columns.len() > 1 && counts(columns[0]) {
            columns.remove(0);
        }
        columns
    }

    fn column(&self, asked: Option<&str>, notes: &mut Notes) -> Result<Vec<Value>> {
        let all = Vec::from_iter(0..self.titles.len());
        let columns =
            match asked.map(str::trim) {
                None => self.candidates(),
                Some(asked) => match asked.parse::<usize>() {
                    Ok(number) if (1..=all.len()).contains(&number) => vec![number - 1],
                    _ => Vec::from_iter(all.iter().copied().filter(|&index| {
                        self.titles[index].to_lowercase() == asked.to_lowercase()
                    })),
                },
            };
        let index = match (&columns[..], asked) {
            (&[index], _) => index,
            ([], None) => return Err(Error::invalid("no column holds numbers")),
            ([], Some(asked)) => {
                return Err(
                    Error::invalid(format!("there is no column {}", quoted(asked)))
                        .hint(format!("the columns are {}", self.labels(&all))),
                );
            }
            (several, _) => {
                return Err(Error::invalid(format!(
                    "the columns {} could all be meant",
                    self.labels(several)
                ))
                .hint(
                    "choose one by its number with the option `column`, or write one value a line",
                ));
            }
        };
        if asked.is_none() {
            notes.push(format!(
                "column {} is read; the option `column` picks another",
                self.label(index)
            ));
        }
        let end = (0..self.rows.len()).rposition(|row| !self.cell(row, index).is_empty());
        let read = |row: usize| match (self.rows[row].0, self.cell(row, index)) {
            (line, "") => Err(Error::invalid(format!(
                "line {line}: column {} has no value; the line has {}",
                self.label(index),
                counted(self.rows[row].1.len(), "cell")
            ))),
            (line, text) => value_on(line, text),
        };
        (0..=end.unwrap_or(0)).map(read).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn read(text: &str, column: Option<&str>) -> String {
        let mut file = ObservedFile::default();
        for (line, number) in text.lines().zip(1..) {
            file.read(number, line).unwrap();
        }
        match file.finish(column, &mut Notes::new()) {
            Ok(observed) => joined(&observed.values, " "),
            Err(error) => error.to_string(),
        }
    }

    #[test]
    fn files_as_people_save_them_give_the_same_values() {
        for text in [
            "1\n16807\n25",
            "# from the log\n\nvalue\n1\n16807\n25\n",
            "1, 16807, 25",
            "[1, 16807,\n 25]",
            "[\n  1,\n  16807,\n  25\n]",
            "[1]     1 16807\n[3]    25",
            "0,1\n1,16807\n2,25",
            ",0\n0,1\n1,16807\n2,25",
            "n;x\n1;1\n2;16807\n3;25",
            "| n | x |\n|---|---|\n| 1 | 1 |\n| 2 | 0x41a7 |\n| 3 | 25 |",
            "x\n\"1\"\n\"16,807\"\n\"25\"",
            "x = 1\nx = 16807\nx = 25",
            "\"x\"\n\"1\" 1\n\"2\" 16807\n\"3\" 25",
        ] {
            assert_eq!(read(text, None), "1 16807 25", "{text}");
        }
        assert_eq!(read("u\n0,5\n0,125", None), "0.5 0.125");
        assert_eq!(read("a,B\n9,1\n4,16807\n7,25", Some("b")), "1 16807 25");
    }

    #[test]
    fn a_fault_is_named_with_its_line() {
        for (text, fault) in [
            ("", "the file is empty"),
            ("x\n", "no numbers"),
            ("1\n2x\n3", "line 2: `2x` is not a number"),
            ("NaN\n2\n3", "line 1: `NaN` is not a number"),
            ("1\n2\nend", "line 3: `end` is not a number"),
            (
                "a,b\n9,1\n4,2\n7,5",
                "the columns 1 (`a`), 2 (`b`) could all",
            ),
            (
                "n,x\n1,5\n2,\n3,7\n4,1",
                "line 3: column 2 (`x`) has no value",
            ),
        ] {
            assert!(read(text, None).contains(fault), "{}", read(text, None));
        }
    }
}
