//! The steps that the computation recorded. One file a kind of analysis.

pub(super) mod combination;
pub(super) mod correlation;
pub(super) mod order;
pub(super) mod period;
pub(super) mod spectral;

use num_bigint::BigUint;

use super::document::{Cell, Column, Document, Table};
use super::numbers::brief;

/// The most rows of a table of steps.
const ROWS_SHOWN: usize = 40;

/// Adds a table of at most [`ROWS_SHOWN`] of the `total` rows, and a note if any are cut.
fn add_rows<const N: usize>(
    document: &mut Document,
    columns: [Column; N],
    rows: impl Iterator<Item = [Cell; N]>,
    total: usize,
) {
    let table = Table::new(columns, rows.take(ROWS_SHOWN));
    let shown = table.rows.len();
    if shown > 0 {
        document.table(table);
    }
    if total > shown {
        document.paragraph(format!(
            "The trace is cut here: {} more rows follow.",
            total - shown
        ));
    }
}

fn or_unknown(value: Option<&BigUint>) -> String {
    value.map_or("unknown".to_owned(), brief)
}
