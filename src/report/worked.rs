//! The worked table of `generate --explain`: each step with the number that is reduced.

use num_bigint::{BigInt, BigUint};

use super::document::{Cell, Column, Document, Table};
use super::json::{self, Value, object};
use super::numbers::{brief, short};
use super::phrases::{linear_form, only_if};
use super::reportable::{Reportable, reportable};
use super::title::opening;
use crate::generator::Form;
use crate::notation::counted;
use crate::stream::worked::{Line, Recurrence, WorkedTable};

impl WorkedTable {
    /// The recurrence in words, and the title of the number that it reduces, if there is one.
    fn rule(&self) -> (String, Option<&'static str>) {
        match &self.recurrence {
            Recurrence::Lcg(lcg) => {
                let terms = [("x(n-1)", &lcg.a), ("1", &lcg.c)].into_iter();
                let terms = terms.filter(|(name, value)| *name != "1" || value.bits() > 0);
                let terms = terms.map(|(name, value)| (name.to_owned(), value.clone().into()));
                let form = linear_form(Vec::from_iter(terms).into_iter());
                (reduced(&form, &lcg.m), Some("ax + c"))
            }
            Recurrence::Mrg(mrg) => {
                let terms = mrg.signed_taps().map(|(lag, a)| (format!("x(n-{lag})"), a));
                let form = linear_form(Vec::from_iter(terms).into_iter());
                (reduced(&form, &mrg.m), Some("sum"))
            }
            Recurrence::MiddleSquare { digits } => (
                format!("x(n) is the middle {digits} digits of x(n-1)^2, written with {} digits", 2 * digits),
                Some("x^2"),
            ),
            Recurrence::Quadratic(m) => (reduced("x(n-1) (x(n-1) + 1)", m), Some("x (x + 1)")),
            Recurrence::Product(m) => (reduced("x(n-1) x(n-2)", m), Some("product")),
            Recurrence::Sum(Form::Integer, parts) => (
                format!(
                    "Each part steps by itself. x is the signed sum of their states modulo {0}, with 0 read as {0}",
                    brief(&parts[0].m - 1u32)
                ),
                None,
            ),
            Recurrence::Sum(Form::Fraction, _) => (
                "Each part steps by itself. x/m is the signed sum of their fractions modulo 1, where m is their common modulus"
                    .to_owned(),
                None,
            ),
        }
    }

    /// `fraction` writes u.
    fn table(&self, fraction: impl Fn(f64) -> Cell) -> Table {
        let (unreduced, last) = (self.rule().1, self.lines.last());
        let parts = (1..=last.map_or(0, |line| line.parts.len())).map(|j| format!("part {j}"));
        let mut titles = vec!["n".to_owned()];
        titles.extend(unreduced.map(str::to_owned).into_iter().chain(parts));
        titles.push("x".to_owned());
        let has_output = self.generator.structure().window().is_some();
        titles.extend(has_output.then(|| "output".to_owned()));
        titles.push("u".to_owned());
        let or_empty = |value: Option<Cell>| value.unwrap_or(Cell::Empty);
        let row = |(n, line): (usize, &Line)| {
            let mut cells = vec![Cell::integer(n)];
            let before = line.unreduced.clone().map(|value| self.padded(value, 2));
            cells.extend(unreduced.map(|_| or_empty(before)));
            cells.extend(line.parts.iter().map(Cell::from));
            cells.push(or_empty(line.x.clone().map(|x| self.padded(x.into(), 1))));
            cells.extend(has_output.then(|| or_empty(line.output.as_ref().map(Cell::from))));
            cells.push(or_empty(line.u.map(&fraction)));
            cells
        };
        let columns = Vec::from_iter(titles.into_iter().map(Column::number));
        Table::new(columns, self.lines.iter().enumerate().map(row))
    }

    /// The middle square's numbers keep their leading zeros, for `words` times its digits.
    fn padded(&self, value: BigInt, words: usize) -> Cell {
        match self.recurrence {
            Recurrence::MiddleSquare { digits } => format!("{:01$}", value, digits * words).into(),
            _ => Cell::Integer(value),
        }
    }
}

fn reduced(form: &str, m: &BigUint) -> String {
    format!("x(n) = ({form}) mod {}", short(m))
}

impl Reportable for WorkedTable {
    fn document(&self) -> Document {
        let mut document = opening(&self.generator);
        let fraction = match self.generator.structure().window() {
            Some(window) => format!("The output is bits {window} of x, and u = output/"),
            None => "The fraction is u = x/".to_owned(),
        };
        document.paragraph(format!(
            "{}. {fraction}{}.{}",
            self.rule().0,
            brief(&self.denominator),
            only_if(
                self.generator.routine().is_some(),
                " This table follows the state, and not what a call makes of it."
            )
        ));
        let decimals = if self.denominator > 10_000u32.into() {
            8
        } else {
            4
        };
        let scale = 10f64.powi(decimals as i32);
        // A tie is rounded up, as by hand.
        let rounded = |u: f64| format!("{:.decimals$}", (u * scale).round() / scale).into();
        document.table(self.table(rounded));
        document.sheet = Some(self.table(|u| Cell::Real(u, decimals)));
        if let Some([first, again]) = self.repeat {
            let steps = first + 1 - self.seeds;
            let tail = format!(", after a tail of {}", counted(steps, "step"));
            document.paragraph(format!(
                "The state at n = {again} is that at n = {first}, so from there it repeats with period {}{}.",
                again - first,
                only_if(steps > 0, &tail)
            ));
        }
        document
    }

    fn json(&self) -> Value {
        let row = |(n, line): (usize, &Line)| {
            object! {
                "n": n,
                "unreduced": line.unreduced.as_ref(),
                "parts": (!line.parts.is_empty()).then(|| json::exact_list(&line.parts)),
                "x": line.x.as_ref(),
                "output": line.output.as_ref(),
                "u": line.u,
            }
        };
        object! {
            "generator": json::generator(&self.generator),
            "worked": object! {
                "rule": self.rule().0,
                "rows": Value::from_iter(self.lines.iter().enumerate().map(row)),
            },
        }
    }
}

reportable!(WorkedTable);
