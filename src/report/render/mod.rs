//! One small renderer a format. A new format is a new file here and a line in [`Format`].

mod csv;
mod formula;
mod html;
mod latex;
mod markdown;
#[cfg(test)]
mod tests;
pub(super) mod text;

use std::io;

use super::document::{Block, Cell, Column, Document, Remark, Table};
use super::numbers;
use crate::notation::{joined, printable};

/// The form of a report. It displays as its name, and parses from that or from a file's extension.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// Plain text within 100 columns.
    Text,
    /// Text with colour codes.
    Terminal,
    /// JSON, with the fields that `docs/json.md` lists.
    Json,
    /// The report's main table, with every digit of its numbers.
    Csv,
    /// Markdown, with GitHub's tables.
    Markdown,
    /// A whole document for pdfLaTeX.
    Latex,
    /// One HTML page that needs no other file.
    Html,
    /// A vector image, for pictures only.
    Svg,
    /// A bitmap, for pictures only.
    Png,
    /// SARIF 2.1.0, for scans only.
    Sarif,
    /// A PARI/GP script that checks the result: for an analysis, a search and the best multipliers only.
    Gp,
}

impl Format {
    /// The formats of every report but [`Pictures`](super::Pictures), besides `Terminal`.
    pub const REPORTS: &[Self] = &[
        Self::Text,
        Self::Json,
        Self::Csv,
        Self::Markdown,
        Self::Latex,
        Self::Html,
    ];

    /// The formats of [`Pictures`](super::Pictures), besides `Terminal`.
    pub const PICTURES: &[Self] = &[Self::Text, Self::Svg, Self::Png, Self::Html];

    /// The format's renderer, or `None` for the formats that do not come from a [`Document`].
    pub(crate) fn renderer(self) -> Option<&'static dyn Renderer> {
        match self {
            Self::Text => Some(&text::Text { is_coloured: false }),
            Self::Terminal => Some(&text::Text { is_coloured: true }),
            Self::Csv => Some(&csv::Csv),
            Self::Markdown => Some(&markdown::Markdown),
            Self::Latex => Some(&latex::Latex),
            Self::Html => Some(&html::Html),
            Self::Json | Self::Svg | Self::Png | Self::Sarif | Self::Gp => None,
        }
    }

    pub(crate) fn refusal(self) -> io::Error {
        io::Error::new(
            io::ErrorKind::Unsupported,
            format!("this report has no {self} form"),
        )
    }
}

/// Turns a document into text, whole or piece by piece, so that a long table can stream.
pub(crate) trait Renderer: Sync {
    fn opening(&self, title: &str) -> String;

    fn block(&self, block: &Block) -> String;

    fn table_head(&self, columns: &[Column]) -> String;

    fn table_row(&self, columns: &[Column], cells: &[Cell]) -> String;

    fn table_foot(&self) -> String {
        String::new()
    }

    fn closing(&self) -> String {
        String::new()
    }

    /// The rows and the foot.
    fn table_body(&self, table: &Table) -> String {
        let row = |row: &Vec<Cell>| self.table_row(&table.columns, row);
        String::from_iter(table.rows.iter().map(row)) + &self.table_foot()
    }

    fn table(&self, table: &Table) -> String {
        self.table_head(&table.columns) + &self.table_body(table)
    }

    fn document(&self, document: &Document) -> String {
        let preface =
            (!document.preface.is_empty()).then(|| Block::Findings(document.preface.clone()));
        let blocks: String = preface
            .iter()
            .chain(&document.blocks)
            .map(|block| self.block(block))
            .collect();
        self.opening(&document.title) + &blocks + &self.closing()
    }
}

impl Remark {
    /// The text and then the command, with `gap` between lines.
    fn lines(&self, prose: fn(&str) -> String, code: fn(&str) -> String, gap: &str) -> String {
        let command = self.command.iter().map(|line| gap.to_owned() + &code(line));
        joined(self.text.lines().map(prose), gap) + &String::from_iter(command)
    }
}

impl Cell {
    /// What a reader sees, before a format escapes it.
    pub(crate) fn shown(&self) -> String {
        match self {
            Self::Prose(text) | Self::Rated(_, text) => text.clone(),
            Self::Verbatim(text) => printable(text),
            Self::Integer(n) => numbers::integer(n),
            Self::Sized(n) => numbers::sized(n),
            Self::Real(x, decimals) => numbers::real(*x, *decimals),
            Self::Unknown => "unknown".to_owned(),
            Self::Empty => String::new(),
        }
    }
}

/// Prose, with what stands between backquotes set as `code`, and the rest as `words`.
fn with_code(prose: &str, words: fn(&str) -> String, code: fn(&str) -> String) -> String {
    if prose.matches('`').count() % 2 == 1 {
        return words(prose);
    }
    let pieces = prose.split('`').zip([words, code].into_iter().cycle());
    pieces.map(|(piece, set)| set(piece)).collect()
}

/// The width of each column's widest cell or title.
fn natural_widths(table: &Table) -> Vec<usize> {
    let width = |(index, column): (usize, &Column)| {
        let cells = table
            .rows
            .iter()
            .map(|row| textwrap::core::display_width(&row[index].shown()));
        cells.fold(column.title.len(), usize::max)
    };
    table.columns.iter().enumerate().map(width).collect()
}

/// Narrows the widest columns until all fit in `room`.
fn fitted(widths: &[usize], room: usize) -> Vec<usize> {
    let capped = |cap: usize| widths.iter().map(move |&width| width.min(cap));
    let fits = |&cap: &usize| capped(cap).sum::<usize>() <= room;
    capped((1..=room).rfind(fits).unwrap_or(1)).collect()
}
