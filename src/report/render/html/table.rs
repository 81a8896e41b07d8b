//! Tables that never lose a digit. Each states the width that it needs, from which `page.css`
//! shrinks it to fit a phone or the paper, or else lists each row's cells with their titles.

use super::{cell_text, prose};
use crate::report::document::{Cell, Column};
use crate::report::markup::escaped;

/// A column is promised no more than this many digits' width. A longer word may be broken.
const WIDEST_COLUMN: f64 = 24.0;
/// The space between two columns, in digits.
const GAP: f64 = 1.3;
/// A table of up to this many digits fits the narrowest phone.
const ALWAYS_FITS: f64 = 32.0;

/// A generous guess at the width of `text`, in digits.
fn width(text: &str) -> f64 {
    let of = |character| match character {
        ' ' | '.' | ',' | ':' | '(' | ')' | '-' | '/' | '^' => 0.6,
        'm' | 'w' => 1.5,
        '0'..='9' | 'a'..='z' => 1.0,
        _ => 1.5,
    };
    text.chars().map(of).sum()
}

fn longest_word(text: &str) -> f64 {
    text.split(' ').map(width).fold(0.0, f64::max)
}

pub(super) struct Layout<'a> {
    /// Each column, and the width that it is promised, in digits.
    columns: Vec<(&'a Column, f64)>,
}

impl<'a> Layout<'a> {
    /// A table that streams has no `rows` yet, and goes by its columns' own widths.
    pub(super) fn new(columns: &'a [Column], rows: &[Vec<Cell>]) -> Self {
        let measured = |(index, column): (usize, &'a Column)| {
            let cells = rows.iter().map(|row| width(&row[index].shown()));
            let widest = cells.reduce(f64::max);
            let widest = widest.unwrap_or(column.streamed_width as f64);
            let room = widest.max(longest_word(&column.title));
            (column, room.min(WIDEST_COLUMN))
        };
        let columns = columns.iter().enumerate().map(measured).collect();
        Self { columns }
    }

    /// The width that the table needs, in digits, unless it fits everywhere.
    fn demand(&self) -> Option<f64> {
        let total: f64 = self.columns.iter().map(|(_, room)| room + GAP).sum();
        (total > ALWAYS_FITS).then_some(total)
    }

    pub(super) fn head(&self) -> String {
        let title = |&(column, room): &(&Column, f64)| {
            let attributes = attributes(column, room, &column.title);
            format!("<th{attributes}>{}</th>", prose(&column.title))
        };
        let demand = (self.demand()).map(|digits| format!(r#" style="--digits: {digits:.0}""#));
        format!(
            "<div class=\"table\" tabindex=\"0\"{}><table>\n<thead><tr>{}</tr></thead>\n<tbody>\n",
            demand.unwrap_or_default(),
            String::from_iter(self.columns.iter().map(title))
        )
    }

    pub(super) fn row(&self, cells: &[Cell]) -> String {
        let may_be_listed = self.demand().is_some();
        let cell = |(&(column, room), cell): (&(&Column, f64), &Cell)| {
            let mut attributes = attributes(column, room, &cell.shown());
            if may_be_listed {
                attributes += &format!(r#" data-title="{}""#, escaped(&column.title));
            }
            format!("<td{attributes}>{}</td>", cell_text(cell))
        };
        let cells: String = self.columns.iter().zip(cells).map(cell).collect();
        format!("<tr>{cells}</tr>\n")
    }
}

/// Aligns a cell, and lets a word that is wider than the column's `room` be broken.
fn attributes(column: &Column, room: f64, text: &str) -> String {
    let mut attributes = String::new();
    if column.is_numeric {
        attributes += r#" class="number""#;
    }
    if longest_word(text) > room {
        attributes += &format!(r#" style="--room: {room:.0}ch""#);
    }
    attributes
}
