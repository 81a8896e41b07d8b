//! The report of `search-modulus`.

use super::document::{Cell, Column, Document, Table};
use super::json::{Value, object};
use super::reportable::{Reportable, reportable};
use crate::moduli::{Conditions, Ending, Moduli, Modulus};
use crate::notation::joined;
use crate::theory::Certainty;

/// The digits of a longer modulus would not fit the line, and 2^E-d says the same.
const SHOWN_BITS: u64 = 192;

fn expression(conditions: Conditions, distance: u64) -> String {
    format!("2^{}-{distance}", conditions.bits)
}

fn table(moduli: &Moduli, has_digits: bool) -> Table {
    let row = |modulus: &Modulus| {
        let mut cells = vec![expression(moduli.conditions, modulus.distance).into()];
        cells.extend(has_digits.then(|| Cell::from(&modulus.value)));
        cells.push(modulus.certainty.name().into());
        cells
    };
    let mut columns = Vec::from(["expression", "certainty"].map(Column::text));
    columns.splice(1..1, has_digits.then(|| Column::number("m")));
    Table::new(columns, moduli.found.iter().map(row))
}

impl Reportable for Moduli {
    fn document(&self) -> Document {
        let conditions = self.conditions;
        let mut document =
            Document::new(format!("The largest primes m below 2^{}", conditions.bits));
        let half = conditions.is_safe.then(|| "(m - 1)/2".to_owned());
        let sum = conditions.order.map(|k| format!("(m^{k} - 1)/(m - 1)"));
        let others: Vec<_> = half.into_iter().chain(sum).collect();
        if !others.is_empty() {
            let verb = if others.len() == 1 { "is" } else { "are" };
            document.paragraph(format!(
                "Only those for which {} {verb} prime too.",
                joined(others, " and ")
            ));
        }
        if !self.found.is_empty() {
            document.table(table(self, conditions.bits <= SHOWN_BITS));
        }
        let is_probable = |modulus: &Modulus| modulus.certainty == Certainty::Probable;
        if self.found.iter().any(is_probable) {
            document.paragraph(
            "Probable means that a number was not proved prime. It passed the Baillie-PSW test, \
             which no composite is known to pass.",
        );
        }
        let none = if self.found.is_empty() {
            "none"
        } else {
            "no others"
        };
        match self.ending {
            Ending::Enough => {}
            Ending::Exhausted => document.paragraph(format!("There are {none}.")),
            Ending::OutOfTime if self.searched == 0 => {
                document.paragraph("The time ran out before any candidate was decided.");
            }
            Ending::OutOfTime => document.paragraph(format!(
                "The time ran out. There are {none} down to {}.",
                expression(conditions, self.searched)
            )),
        }
        document.sheet = Some(table(self, true));
        document
    }

    fn json(&self) -> Value {
        let conditions = self.conditions;
        let result = |modulus: &Modulus| {
            object! {
                "m": modulus.value.to_string(),
                "distance": modulus.distance.to_string(),
                "expression": expression(conditions, modulus.distance),
                "certainty": modulus.certainty.name(),
            }
        };
        object! {"moduli": object! {
            "bits": conditions.bits,
            "safe": conditions.is_safe,
            "order": conditions.order,
            "complete": self.ending != Ending::OutOfTime,
            "searched": self.searched.to_string(),
            "results": self.found.iter().map(result).collect::<Vec<_>>(),
        }}
    }

    fn shortfalls(&self) -> Vec<String> {
        let message = format!(
            "the time ran out with {} of {} found; give more with the option `timeout`",
            self.found.len(),
            self.wanted
        );
        Vec::from_iter((!self.is_complete()).then_some(message))
    }
}

reportable!(Moduli);
