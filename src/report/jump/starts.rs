//! The list of the streams' first states.

use num_bigint::BigInt;

use crate::notation::joined;
use crate::report::document::{Block, Cell, Column, Document, Table};
use crate::report::json::{Value, exact, exact_list};
use crate::report::numbers::brief;
use crate::theory::jump::Jump;

impl Jump {
    /// What the user of [`Self::starts`] should be told at once: that the streams overlap, or are related.
    pub fn warnings(&self) -> Vec<String> {
        let count = self.starts.as_ref().map_or(0, Vec::len);
        let related = (count > 1 && self.is_related() == Some(true)).then(|| {
            "streams so far apart are related; leave out the option `steps` to have a K chosen"
                .to_owned()
        });
        overlap(self).into_iter().chain(related).collect()
    }
}

fn overlap(jump: &Jump) -> Option<String> {
    let count = jump.starts.as_ref()?.len();
    match &jump.streams {
        _ if count > 1 && jump.steps == BigInt::ZERO => {
            Some("with K = 0 all the streams are the same".to_owned())
        }
        Some(fitting) if *fitting < count.into() => Some(format!(
            "the period has room for only {} of the {count} streams of K values, so they overlap",
            brief(fitting)
        )),
        _ => None,
    }
}

pub(super) fn add(document: &mut Document, jump: &Jump) {
    let Some(starts) = &jump.starts else {
        return;
    };
    document.heading("The streams' first states");
    if let Some(overlap) = overlap(jump) {
        document.paragraph(format!("Beware: {overlap}."));
    }
    document.paragraph("Give each stream its state as the seed, and take at most K steps in it.");
    // Lines and not a table, whose cells would be wrapped or cut: each state must be whole, to be pasted.
    let width = (starts.len() - 1).to_string().len();
    let line =
        |(state, number): (&Vec<BigInt>, usize)| format!("{number:width$}  {}", joined(state, ","));
    document.push(Block::Preformatted(joined(
        starts.iter().zip(0..).map(line),
        "\n",
    )));
}

/// A row a stream, for CSV.
pub(super) fn sheet(starts: &[Vec<BigInt>]) -> Table {
    let row = |(state, number): (&Vec<BigInt>, usize)| {
        [Cell::integer(number), Cell::Verbatim(joined(state, ","))]
    };
    Table::new(
        [Column::number("stream"), Column::text("start")],
        starts.iter().zip(0..).map(row),
    )
}

/// A state as JSON: one integer for an LCG, and else a list.
pub(super) fn json(jump: &Jump, state: &[BigInt]) -> Value {
    match jump.generator.structure().own_lcg() {
        Some(_) => exact(state.first()),
        None => exact_list(state),
    }
}
