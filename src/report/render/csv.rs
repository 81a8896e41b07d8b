//! CSV: one rectangle of whole values, in which no text can act as a formula.

use num_traits::ToPrimitive;

use super::Renderer;
use crate::notation::printable;
use crate::report::document::{Block, CAVEAT, Cell, Column, Document};

pub(super) struct Csv;

fn write_field(cell: &Cell, line: &mut String) {
    match cell {
        Cell::Integer(n) => write_integer(n.to_i128(), n, line),
        Cell::Sized(n) => write_integer(n.to_i128(), n, line),
        // Within this range the two give the same text, and zmij is faster.
        Cell::Real(x, _) if (1e-4..1e15).contains(&x.abs()) => {
            line.push_str(zmij::Buffer::new().format_finite(*x));
        }
        Cell::Real(x, _) => *line += &format!("{x:?}"),
        Cell::Unknown | Cell::Empty => {}
        Cell::Prose(text) | Cell::Verbatim(text) | Cell::Rated(_, text) => {
            let text = printable(text);
            let is_figure = !matches!(cell, Cell::Verbatim(_))
                && text.bytes().all(|byte| b"-/ 0123456789".contains(&byte));
            let is_formula = text.trim_start().starts_with(['=', '+', '-', '@']) && !is_figure;
            // A spreadsheet takes what follows an apostrophe as text.
            write_text(&if is_formula { format!("'{text}") } else { text }, line);
        }
    }
}

fn write_integer(small: Option<i128>, n: &dyn ToString, line: &mut String) {
    match small {
        Some(n) => line.push_str(itoa::Buffer::new().format(n)),
        None => *line += &n.to_string(),
    }
}

fn write_text(text: &str, line: &mut String) {
    // A semicolon is quoted too, because some spreadsheets split at it.
    match text.contains([',', ';', '"']) {
        true => line.extend(["\"", &text.replace('"', "\"\""), "\""]),
        false => line.push_str(text),
    }
}

fn record<T>(fields: &[T], write: impl Fn(&T, &mut String)) -> String {
    let mut line = String::with_capacity(24 * fields.len());
    for field in fields {
        write(field, &mut line);
        line.push(',');
    }
    line.pop();
    line + "\n"
}

impl Renderer for Csv {
    fn opening(&self, _: &str) -> String {
        String::new()
    }

    fn block(&self, _: &Block) -> String {
        String::new()
    }

    fn table_head(&self, columns: &[Column]) -> String {
        record(columns, |column, line| write_field(&column.head(), line))
    }

    fn table_row(&self, _: &[Column], cells: &[Cell]) -> String {
        record(cells, write_field)
    }

    fn document(&self, document: &Document) -> String {
        let mut tables = document.blocks.iter().filter_map(|block| match block {
            Block::Table(table) => Some(table),
            _ => None,
        });
        let sheet = document.sheet.as_ref().or_else(|| tables.next());
        let mut table = sheet.cloned().unwrap_or_else(|| document.facts_table());
        if let Some(caveat) = document
            .preface
            .iter()
            .find(|remark| remark.label == CAVEAT)
        {
            table.columns.push(Column::text(CAVEAT));
            table
                .rows
                .iter_mut()
                .for_each(|row| row.push(caveat.text.as_str().into()));
        }
        self.table(&table)
    }
}
