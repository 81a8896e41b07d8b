//! The report of `list`.

use serde_json::{Value, json};

use super::document::{Cell, Column, Document, Table};
use crate::input::catalogue::Entry;
use crate::notation::joined;

pub(crate) fn document(entries: &[Entry]) -> Document {
    let mut document = Document::new("The catalogue");
    let row = |entry: &Entry| {
        [
            joined(entry.names(), " "),
            entry.expression.into(),
            entry.used_in.into(),
        ]
        .map(Cell::Verbatim)
    };
    document.table(Table::new(
        ["name and aliases", "definition", "where it is used"].map(Column::text),
        entries.iter().map(row),
    ));
    document.paragraph("Any name can stand for GEN, as in `lcgscope analyze randu`. CSV and JSON give each entry's source.");
    let row = |entry: &Entry| {
        [
            entry.name,
            &joined(entry.aliases(), " "),
            entry.expression,
            entry.used_in,
            entry.source,
        ]
        .map(Cell::from)
    };
    document.sheet = Some(Table::new(
        ["name", "aliases", "generator", "used_in", "source"].map(Column::text),
        entries.iter().map(row),
    ));
    document
}

pub(crate) fn json(entries: &[Entry]) -> Value {
    let entry = |entry: &Entry| {
        json!({
            "name": entry.name, "aliases": entry.aliases().collect::<Vec<_>>(), "expression": entry.expression,
            "used_in": entry.used_in, "source": entry.source,
        })
    };
    json!({"catalogue": entries.iter().map(entry).collect::<Vec<_>>()})
}
