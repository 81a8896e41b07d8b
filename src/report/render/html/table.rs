//! Tables that never lose a digit. Each states the width that it needs, from which `page.css`
//! shrinks it to fit a phone or the paper, or else lists each row's cells with their titles.

use super::cell_text;
use crate::report::document::{Cell, Column};
use crate::report::phrases::only_if;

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

/// The text of our own markup, for an attribute, which can hold no tags.
fn untagged(markup: &str) -> String {
    let markup = markup.replace("<sup><i>^</i>2</sup>", "²");
    markup.split(['<', '>']).step_by(2).collect()
}

struct Slot<'a> {
    column: &'a Column,
    /// The width that the column is promised, in digits.
    room: f64,
    /// The column's title, as it stands before each cell of a listed row.
    label: String,
}

impl Slot<'_> {
    /// Aligns a cell, and lets a word that is wider than the room be broken.
    fn attributes(&self, cell: &Cell) -> String {
        let mut attributes = only_if(self.column.is_numeric, r#" class="number""#).to_owned();
        if longest_word(&cell.shown()) > self.room {
            attributes += &format!(r#" style="--room: {:.0}ch""#, self.room);
        }
        attributes
    }
}

pub(super) struct Layout<'a> {
    slots: Vec<Slot<'a>>,
    /// The width that the table needs, in digits, unless it fits everywhere.
    demand: Option<f64>,
}

impl<'a> Layout<'a> {
    /// A table that streams has no `rows` yet, and goes by its columns' own widths.
    pub(super) fn new(columns: &'a [Column], rows: &[Vec<Cell>]) -> Self {
        let slot = |(index, column): (usize, &'a Column)| {
            let cells = rows.iter().map(|row| width(&row[index].shown()));
            let widest = cells.reduce(f64::max);
            let widest = widest.unwrap_or(column.streamed_width as f64);
            Slot {
                column,
                room: widest.max(longest_word(&column.title)).min(WIDEST_COLUMN),
                label: untagged(&cell_text(&column.head())),
            }
        };
        let slots = Vec::from_iter(columns.iter().enumerate().map(slot));
        let total: f64 = slots.iter().map(|slot| slot.room + GAP).sum();
        let demand = (total > ALWAYS_FITS).then_some(total);
        Self { slots, demand }
    }

    pub(super) fn head(&self) -> String {
        let title = |slot: &Slot| {
            let head = slot.column.head();
            format!("<th{}>{}</th>", slot.attributes(&head), cell_text(&head))
        };
        let demand = (self.demand).map(|digits| format!(r#" style="--digits: {digits:.0}""#));
        format!(
            "<div class=\"table\" tabindex=\"0\"{}><table>\n<thead><tr>{}</tr></thead>\n<tbody>\n",
            demand.unwrap_or_default(),
            String::from_iter(self.slots.iter().map(title))
        )
    }

    pub(super) fn row(&self, cells: &[Cell]) -> String {
        let cell = |(slot, cell): (&Slot, &Cell)| {
            let mut attributes = slot.attributes(cell);
            if self.demand.is_some() {
                attributes += &format!(r#" data-title="{}""#, slot.label);
            }
            format!("<td{attributes}>{}</td>", cell_text(cell))
        };
        let cells: String = self.slots.iter().zip(cells).map(cell).collect();
        format!("<tr>{cells}</tr>\n")
    }
}
