//! The report of `list`.

use std::collections::BTreeMap;

use super::document::{Cell, Column, Document, Table};
use super::json::{Value, object};
use super::reportable::{Reportable, reportable};
use crate::input::catalogue::{Entry, entries};
use crate::input::library::seeding;
use crate::notation::joined;

/// The call that `--library-seed` follows.
fn library_call(entry: &Entry) -> Option<&'static str> {
    seeding(entry.name).map(|seeding| seeding.call)
}

/// The expression without a whole state for its seed, which would stretch the table.
fn definition(entry: &Entry) -> String {
    match entry.expression.split_once(", seed=[") {
        Some((recurrence, _)) => format!("{recurrence})"),
        None => entry.expression.into(),
    }
}

fn seedings(entries: &[Entry]) -> Table {
    let mut names = BTreeMap::<_, Vec<_>>::new();
    for entry in entries {
        if let Some(call) = library_call(entry) {
            names.entry(call).or_default().push(entry.name);
        }
    }
    let row = |(call, names): (&str, _)| [call.into(), joined(names, " ")].map(Cell::Verbatim);
    Table::new(
        ["--library-seed follows", "for"].map(Column::text),
        names.into_iter().map(row),
    )
}

/// The report on the whole [catalogue](crate::catalogue).
#[derive(Clone, Copy, Debug)]
pub struct Catalogue;

impl Reportable for Catalogue {
    fn document(&self) -> Document {
        let entries = &Vec::from_iter(entries());
        let mut document = Document::new("The catalogue");
        let row = |entry: &Entry| {
            [
                joined(entry.names(), " "),
                definition(entry),
                entry.used_in.into(),
            ]
            .map(Cell::Verbatim)
        };
        document.table(Table::new(
            ["name and aliases", "definition", "where it is used"].map(Column::text),
            entries.iter().map(row),
        ));
        for entry in entries {
            if let Some(caveat) = entry.caveat() {
                document.paragraph(format!("{}: {caveat}", entry.name));
            }
        }
        document.table(seedings(entries));
        document.paragraph("Any name can stand for GEN, as in `lcgscope analyze randu`. CSV and JSON give each entry's source.");
        let row = |entry: &Entry| {
            [
                entry.name,
                &joined(entry.aliases(), " "),
                entry.expression,
                entry.used_in,
                entry.source,
                library_call(entry).unwrap_or_default(),
                entry.caveat().unwrap_or_default(),
            ]
            .map(Cell::from)
        };
        document.sheet = Some(Table::new(
            [
                "name",
                "aliases",
                "generator",
                "used_in",
                "source",
                "library_seed",
                "caveat",
            ]
            .map(Column::text),
            entries.iter().map(row),
        ));
        document
    }

    fn json(&self) -> Value {
        let entry = |entry: Entry| {
            object! {
                "name": entry.name, "aliases": entry.aliases().collect::<Value>(), "expression": entry.expression,
                "used_in": entry.used_in, "source": entry.source,
                "library_seed": library_call(&entry), "caveat": entry.caveat(),
            }
        };
        object! {"catalogue": entries().map(entry).collect::<Value>()}
    }
}

reportable!(Catalogue);
