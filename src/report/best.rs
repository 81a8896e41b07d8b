//! The report of `best`.

use std::io::{self, Write};

use num_bigint::BigUint;

use super::document::{Block, Cell, Column, Document, Table};
use super::json::{Value, object};
use super::reportable::{Reportable, reportable};
use crate::arith::divisors::power_of_two;
use crate::generator::Kind;
use crate::notation::joined;
use crate::theory::best::{Best, BestMultiplier};

fn is_ours(row: &BestMultiplier) -> bool {
    row.source.starts_with("lcgscope ")
}

/// 2^e or 2^e-d, even for a small modulus.
fn power_form(m: &BigUint) -> String {
    let exponent = (m - 1u8).bits();
    match power_of_two(exponent) - m {
        distance if distance.bits() == 0 => format!("2^{exponent}"),
        distance => format!("2^{exponent}-{distance}"),
    }
}

/// The sheet has every digit and each whole source, which would not fit a line.
fn table(rows: &[BestMultiplier], is_sheet: bool) -> Table {
    let cells = |row: &BestMultiplier| {
        let (m, score, source) = match is_sheet {
            true => (Cell::from(&row.m), Cell::Real(row.score, 16), row.source),
            false if is_ours(row) => (
                power_form(&row.m).into(),
                Cell::Real(row.score, 5),
                "lcgscope",
            ),
            false => (
                power_form(&row.m).into(),
                Cell::Real(row.score, 5),
                row.source,
            ),
        };
        let optimal = match (row.is_optimal, is_sheet) {
            (is_optimal, true) => is_optimal.to_string().into(),
            (true, false) => "yes".into(),
            (false, false) => Cell::Unknown,
        };
        let (kind, t) = (row.kind.to_string().into(), Cell::integer(row.t));
        [
            m,
            kind,
            t,
            Cell::from(&row.a),
            score,
            optimal,
            source.into(),
        ]
    };
    let [a, optimal] = if is_sheet {
        ["a", "is_optimal"]
    } else {
        ["multiplier", "optimal"]
    };
    let columns = vec![
        Column::text("m"),
        Column::text("kind"),
        Column::number("t"),
        Column::number(a),
        Column::number("score"),
        Column::text(optimal),
        Column::text("source"),
    ];
    Table::new(columns, rows.iter().map(cells))
}

impl Reportable for Best {
    fn document(&self) -> Document {
        let first = self.rows.first();
        let only = first.filter(|first| self.rows.iter().all(|row| row.m == first.m));
        let mut document = Document::new(match only {
            Some(row) => {
                let step = if row.kind == Kind::Lcg {
                    "ax + c"
                } else {
                    "ax"
                };
                format!(
                    "The best known multipliers for x <- {step} mod {}",
                    power_form(&row.m)
                )
            }
            None => "The best known multipliers".to_owned(),
        });
        document.table(table(&self.rows, false));
        document.sheet = Some(table(&self.rows, true));
        document.paragraph(
            "The score is the lowest of the spectral test in dimensions 2 to t, against Rogers's bound. \
             Optimal means that every candidate was tried. A higher score is a better lattice, and says \
             nothing else about the generator.",
        );
        let Some(row) = only else {
            return document;
        };
        document.paragraph(match (row.kind, row.m.bit(0)) {
            (Kind::Lcg, _) => "Any odd c gives the full period. For the whole report on the first:",
            (Kind::Mcg, true) => {
                "Any seed but 0 gives the period m - 1. For the whole report on the first:"
            }
            (Kind::Mcg, false) => {
                "Any odd seed gives the period m/4. For the whole report on the first:"
            }
        });
        let increment = if row.kind == Kind::Lcg { " -c 1" } else { "" };
        let command = format!(
            "lcgscope analyze -a {}{increment} -m {}",
            row.a,
            power_form(&row.m)
        );
        document.push(Block::Preformatted(command));
        let searches = self
            .rows
            .iter()
            .filter(|row| is_ours(row))
            .map(|row| row.source);
        let searches = joined(searches, "\n");
        if !searches.is_empty() {
            document.paragraph("The searches that found them:");
            document.push(Block::Preformatted(searches));
        }
        document
    }

    fn json(&self) -> Value {
        let row = |row: &BestMultiplier| {
            object! {
                "m": &row.m,
                "kind": row.kind.to_string(),
                "t": row.t,
                "a": &row.a,
                "score": row.score,
                "is_optimal": row.is_optimal,
                "source": row.source,
            }
        };
        object! {"best": object! {"rows": self.rows.iter().map(row).collect::<Value>()}}
    }

    fn script(&self, out: &mut dyn Write) -> io::Result<()> {
        super::gp::of_best(self, out)
    }
}

reportable!(Best);
