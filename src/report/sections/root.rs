//! Whether a multiplier is a primitive root, and the roots of a modulus.

use crate::report::document::{Cell, Column, Document, Table};
use crate::report::explain;
use crate::report::numbers::{factors, short};
use crate::report::phrases::{bracket, certainty};
use crate::theory::root::{PrimitiveRoots, Root, Subject};
use crate::theory::{Certainty, Obstacle};

const NO_ROOTS: &str = "only 2, 4, p^e and 2p^e (p an odd prime) have primitive roots";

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

fn add_doubts(document: &mut Document, obstacle: Option<&Obstacle>, found: Option<Certainty>) {
    if let Some(Obstacle::Factoring(partial)) = obstacle {
        document.fact("factored so far", factors(partial));
    }
    document.optional_fact("certainty", found.map(certainty));
}

/// The report of `root` without a multiplier.
pub(crate) fn of_modulus(roots: &PrimitiveRoots) -> Document {
    let mut document = Document::new(format!("The primitive roots of {}", short(&roots.group.m)));
    match roots.group.has_roots {
        Some(false) => document.fact("smallest", format!("none: {NO_ROOTS}")),
        _ => document.fact("smallest", roots.smallest.as_ref()),
    }
    document.fact("how many", roots.count.as_ref().map(Cell::sized));
    document.fact("factors of m", factors(&roots.group.factors));
    document.fact(
        "largest order",
        roots.maximum_order().as_ref().map(Cell::sized),
    );
    add_doubts(&mut document, roots.obstacle.as_ref(), roots.certainty());
    document.sheet = Some(document.facts_table());
    if let Some(test) = roots.test.as_ref().filter(|_| roots.shows_steps) {
        explain::order::add(&mut document, test);
        document.paragraph("No smaller number passes. The primitive roots are the powers a^k with k coprime to phi(m), so there are phi(phi(m)) of them.");
    }
    document
}
