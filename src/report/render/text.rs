//! Text within 100 columns, with or without colour.

use anstyle::{AnsiColor, Style};
use prettytable::format::{Alignment, FormatBuilder};
use textwrap::core::display_width;
use textwrap::{Options, WordSplitter};

use super::{Renderer, fitted, natural_widths};
use crate::notation::printable;
use crate::report::document::{Block, Cell, Column, Remark, Table, Tone};
use crate::report::plot::{Figure, terminal};

const WIDTH: usize = 100;
/// The indent, and the gap between columns.
const GAP: usize = 2;

pub(super) struct Text {
    pub(super) is_coloured: bool,
}

impl Text {
    /// Removes the colour codes from plain text. Users' text is already printable, so has no escapes.
    fn finished(&self, text: String) -> String {
        if self.is_coloured || !text.contains('\x1b') {
            return text;
        }
        let mut pieces = text.split('\x1b');
        let first = pieces.next().unwrap_or_default();
        let rest = pieces.map(|piece| piece.split_once('m').map_or(piece, |(_, after)| after));
        [first].into_iter().chain(rest).collect()
    }
}

fn style(tone: Tone) -> Style {
    let colour = match tone {
        Tone::Bad => Some(AnsiColor::Red),
        Tone::Doubtful => Some(AnsiColor::Yellow),
        Tone::Neutral => None,
        Tone::Good => Some(AnsiColor::Green),
    };
    Style::new().bold().fg_color(colour.map(Into::into))
}

pub(in crate::report) fn painted(tone: Tone, text: &str) -> String {
    format!("{0}{text}{0:#}", style(tone))
}

/// Wraps `text` at spaces only, since hyphens are minus signs here.
fn wrapped(text: &str, width: usize) -> String {
    textwrap::fill(
        text,
        Options::new(width).word_splitter(WordSplitter::NoHyphenation),
    )
}

/// `text` after `label`, with its later lines under its first.
pub(in crate::report) fn hanging(label: &str, text: &str) -> String {
    let indent = display_width(label);
    let lines = wrapped(text, WIDTH.saturating_sub(indent).max(20));
    format!(
        "{label}{}\n",
        lines.replace('\n', &format!("\n{:indent$}", ""))
    )
}

fn remark(remark: &Remark, indent: usize, label_width: usize) -> String {
    let label = painted(remark.tone, &format!("{:label_width$}", remark.label));
    let mut text = hanging(&format!("{:indent$}{label}  ", ""), &remark.text);
    if let Some(command) = &remark.command {
        text += &pasteable(command, indent + label_width + GAP);
    }
    text
}

/// A command that can be pasted whole. It moves left before it breaks, and breaks only between
/// arguments, so an argument that is wider than a line overruns it.
fn pasteable(command: &str, indent: usize) -> String {
    if command.len() <= WIDTH {
        return format!("{:1$}{command}\n", "", indent.min(WIDTH - command.len()));
    }
    let (mut text, mut column, mut is_quoted) = (String::new(), 0, false);
    let arguments = command.split_inclusive(|mark| {
        is_quoted ^= mark == '\'';
        mark == ' ' && !is_quoted
    });
    for argument in arguments {
        if column > 0 && column + argument.len() >= WIDTH {
            (text, column) = (text + "\\\n", 0);
        }
        (text, column) = (text + argument, column + argument.len());
    }
    text + "\n"
}

fn widest<'a>(labels: impl Iterator<Item = &'a String>) -> usize {
    labels.map(String::len).max().unwrap_or(0)
}

fn figure(figure: &Figure) -> String {
    let caption =
        (!figure.caption.is_empty()).then(|| "\n".to_owned() + &hanging("  ", &figure.caption));
    format!(
        "\n{}\n\n{}{}",
        painted(Tone::Neutral, &figure.title),
        terminal::picture(figure, painted),
        caption.unwrap_or_default()
    )
}

fn cell_text(cell: &Cell) -> String {
    match cell {
        Cell::Rated(tone, word) => painted(*tone, word),
        _ => cell.shown(),
    }
}

/// The titles and the rules under them, as two rows of cells.
fn head(columns: &[Column], widths: &[usize]) -> [Vec<Cell>; 2] {
    let titles = columns.iter().map(Column::head);
    let rules = widths.iter().map(|&width| "-".repeat(width).into());
    [titles.collect(), rules.collect()]
}

/// `text`, wrapped if it is wider than its column.
fn fit(text: String, width: usize) -> String {
    // A short figure, such as 1.00e-5, is better out of line than broken.
    let is_figure = text.len() <= 8 && !text.contains(' ');
    match is_figure || display_width(&text) <= width {
        true => text,
        false => wrapped(&text, width),
    }
}

/// A table whose rows are all known, without colour.
fn laid_out(columns: &[Column], rows: &[Vec<(String, &Cell)>]) -> String {
    let mut table = prettytable::Table::new();
    table.set_format(FormatBuilder::new().padding(GAP, 0).build());
    for row in rows {
        let cells = row.iter().zip(columns).map(|((text, _), column)| {
            let side = if column.is_numeric {
                Alignment::RIGHT
            } else {
                Alignment::LEFT
            };
            prettytable::Cell::new_align(text, side)
        });
        table.add_row(prettytable::Row::new(cells.collect()));
    }
    table.to_string()
}

/// Colours the rated cells of `rows` in their `layout`. That comes last, because prettytable would
/// count the start of each colour code as a column.
fn with_colour(mut layout: &str, rows: &[Vec<(String, &Cell)>]) -> String {
    let mut coloured = String::new();
    for row in rows {
        let height = row.iter().map(|(text, _)| text.lines().count()).max();
        for line in 0..height.unwrap_or(0) {
            for (text, cell) in row {
                let piece = text.lines().nth(line).unwrap_or_default();
                let (gap, rest) = layout.split_once(piece).unwrap_or(("", layout));
                coloured += gap;
                match cell {
                    Cell::Rated(tone, _) if !piece.is_empty() => coloured += &painted(*tone, piece),
                    _ => coloured += piece,
                }
                layout = rest;
            }
        }
    }
    coloured + layout
}

/// The fixed widths of a table that streams, whose rows cannot be measured first.
fn streamed_widths(columns: &[Column]) -> Vec<usize> {
    columns
        .iter()
        .map(|column| column.streamed_width.max(column.title.len()))
        .collect()
}

/// One row of a table that streams, which prettytable cannot lay out: it measures all rows first.
fn streamed_row(columns: &[Column], cells: &[Cell]) -> String {
    let widths = &streamed_widths(columns);
    let fitted = |(cell, &width)| fit(cell_text(cell), width);
    let cells: Vec<_> = cells.iter().zip(widths).map(fitted).collect();
    let mut lines: Vec<_> = cells.iter().map(|cell| cell.lines().peekable()).collect();
    let mut row = String::with_capacity(WIDTH + 1);
    while lines.iter_mut().any(|lines| lines.peek().is_some()) {
        for ((lines, column), width) in lines.iter_mut().zip(columns).zip(widths) {
            let piece = lines.next().unwrap_or_default();
            let spare = width.saturating_sub(display_width(piece));
            let (before, after) = if column.is_numeric {
                (GAP + spare, 0)
            } else {
                (GAP, spare)
            };
            row.extend(std::iter::repeat_n(' ', before));
            row.push_str(piece);
            row.extend(std::iter::repeat_n(' ', after));
        }
        row.truncate(row.trim_end_matches(' ').len());
        row.push('\n');
    }
    row
}

impl Renderer for Text {
    fn opening(&self, title: &str) -> String {
        self.finished(painted(Tone::Neutral, &wrapped(&printable(title), WIDTH)) + "\n")
    }

    fn block(&self, block: &Block) -> String {
        let body = match block {
            Block::Heading(text) => painted(Tone::Neutral, &wrapped(text, WIDTH)) + "\n",
            Block::Paragraph(text) => hanging("  ", text),
            Block::Verdict(verdict) => remark(verdict, 0, 0),
            Block::Findings(findings) => {
                let width = widest(findings.iter().map(|finding| &finding.label));
                let line = |finding| remark(finding, GAP, width);
                findings.iter().map(line).collect()
            }
            Block::Facts(facts) => {
                let width = widest(facts.iter().map(|(label, _)| label));
                let line = |(label, value): &(_, _)| {
                    hanging(&format!("  {label:width$}  "), &cell_text(value))
                };
                facts.iter().map(line).collect()
            }
            Block::Table(table) => return self.table(table),
            Block::Figures(figures) => return self.finished(figures.iter().map(figure).collect()),
            Block::Preformatted(lines) => lines
                .lines()
                .map(|line| format!("  {line}").trim_end().to_owned() + "\n")
                .collect(),
        };
        self.finished(format!("\n{body}"))
    }

    fn table(&self, table: &Table) -> String {
        let widths = fitted(
            &natural_widths(table),
            WIDTH.saturating_sub(GAP * table.columns.len()),
        );
        let head = head(&table.columns, &widths);
        let rows = Vec::from_iter(head.iter().chain(&table.rows).map(|cells| {
            let cells = cells.iter().zip(&widths);
            Vec::from_iter(cells.map(|(cell, &width)| (fit(cell.shown(), width), cell)))
        }));
        let mut layout = laid_out(&table.columns, &rows);
        if self.is_coloured {
            layout = with_colour(&layout, &rows);
        }
        (layout.lines()).fold("\n".to_owned(), |text, line| {
            text + line.trim_end_matches(' ') + "\n"
        })
    }

    fn table_head(&self, columns: &[Column]) -> String {
        let [titles, rules] = head(columns, &streamed_widths(columns));
        "\n".to_owned() + &streamed_row(columns, &titles) + &streamed_row(columns, &rules)
    }

    fn table_row(&self, columns: &[Column], cells: &[Cell]) -> String {
        self.finished(streamed_row(columns, cells))
    }
}
