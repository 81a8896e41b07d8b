//! Whether a multiplier is a primitive root.

use crate::report::document::{Cell, Column, Document, Table};
use crate::report::numbers::{factors, short};
use crate::report::phrases::{bracket, certainty};
use crate::theory::root::{Root, Subject};
use crate::theory::{Certainty, Obstacle};

pub(crate) const NO_ROOTS: &str = "only 2, 4, p^e and 2p^e (p an odd prime) have primitive roots";

pub(crate) fn add(document: &mut Document, root: &Root) {
    document.heading("Primitive root");
    match &root.subject {
        Subject::NonUnit { gcd } => document.fact(
            "is a primitive root",
            format!(
                "no: a and m share the factor {}, so a has no order",
                short(gcd)
            ),
        ),
        Subject::Unit { group, order, .. } => {
            let has_none = group.has_roots == Some(false);
            match has_none {
                true => document.fact("is a primitive root", format!("no: {NO_ROOTS}")),
                false => document.fact("is a primitive root", root.is_primitive_root),
            }
            document.fact("order of a", Cell::bracket(&order.bracket));
            if root.is_primitive_root != Some(true) {
                document.fact(
                    "largest order",
                    root.maximum_order.as_ref().map(Cell::sized),
                );
            }
            if has_none {
                document.fact("a reaches it", root.has_maximal_order());
            }
        }
        Subject::Parts(parts) => {
            document.fact("in every part", root.is_primitive_root);
            let row = |(part, number): (&Root, u32)| {
                [
                    Cell::integer(number),
                    part.is_primitive_root.into(),
                    part.known().map_or("none".to_owned(), bracket).into(),
                ]
            };
            let columns = [
                Column::number("part"),
                Column::text("is a primitive root"),
                Column::text("order of a"),
            ];
            document.table(Table::new(columns, parts.iter().zip(1..).map(row)));
        }
    }
    add_doubts(document, root.obstacle.as_ref(), root.certainty);
}

pub(crate) fn add_doubts(
    document: &mut Document,
    obstacle: Option<&Obstacle>,
    found: Option<Certainty>,
) {
    if let Some(Obstacle::Factoring(partial)) = obstacle {
        document.fact("factored so far", factors(partial));
    }
    document.optional_fact("certainty", found.map(certainty));
}
