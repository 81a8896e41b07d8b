//! The Chinese remainder step that makes one generator of a combination.

use num_bigint::BigUint;

use super::add_rows;
use crate::arith::divisors::Remainders;
use crate::generator::Generator;
use crate::notation::joined;
use crate::report::document::{Cell, Column, Document};
use crate::report::numbers::{brief, value};

pub(crate) fn add(document: &mut Document, generator: &Generator) {
    if !generator.structure().is_sum() {
        return;
    }
    let moduli = generator.structure().moduli();
    document.heading("Steps: the equivalent generator");
    let Some(Remainders { product, weights }) = Remainders::new(moduli.iter().copied()) else {
        return document.paragraph(
            "Two of the moduli share a factor, so the Chinese remainder theorem does not apply.",
        );
    };
    document.paragraph(format!(
        "The moduli are coprime, with product m = {}. For each part, n = (m/m_j)^(-1) mod m_j, and the weight \
         w = n * m/m_j is 1 modulo m_j and 0 modulo the others.", value(&product)));
    let row = |((modulus, weight), number): ((&&BigUint, &BigUint), u32)| {
        let others = &product / *modulus;
        [
            Cell::integer(number),
            (*modulus).into(),
            (&others).into(),
            (&(weight / &others)).into(),
            weight.into(),
        ]
    };
    add_rows(
        document,
        ["part", "m_j", "m/m_j", "n", "w"].map(Column::number),
        moduli.iter().zip(&weights).zip(1..).map(row),
        moduli.len(),
    );
    match generator.as_lcg() {
        Some(equivalent) => {
            let terms = generator.structure().lcgs().into_iter().zip(&weights).map(|(part, weight)| format!("{} * {}", brief(&part.a), brief(weight)));
            document.paragraph(format!("By the Chinese remainder theorem, a = ({}) mod m = {}.", joined(terms, " + "), value(&equivalent.a)));
        }
        None => document.paragraph("By the Chinese remainder theorem, each coefficient is the sum of the parts' coefficients times their weights, modulo m."),
    }
}
