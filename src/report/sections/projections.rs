//! The worst projection of each size, and the worst of all in words.

use num_bigint::BigUint;

use crate::arith::real::log2;
use crate::generator::Generator;
use crate::lattice::{Norm, Side};
use crate::notation::joined;
use crate::report::document::{Cell, Column, Document, Table};
use crate::report::numbers::{brief, trimmed};
use crate::report::phrases::{length_title, places, projection, vector};
use crate::theory::spectral::{ProjectionMerit, Spectral, WorstProjection};

pub(super) fn add(
    document: &mut Document,
    generator: &Generator,
    spectral: &Spectral,
    found: &ProjectionMerit,
) {
    document.heading("Projections");
    document.fact("projections", Cell::integer(found.count));
    let merit = found.merit.and(found.lowest.as_ref());
    document.fact(name(&found.limits), merit.map(score));
    if let Some(lowest) = &found.lowest {
        let which = match found.merit {
            Some(_) => "The worst projection is",
            None => "The time ran out, so the merit may be lower. The worst projection seen is",
        };
        document.paragraph(format!(
            "{which} {}. {}",
            projection(generator, lowest),
            meaning(spectral, lowest)
        ));
    }
    // The larger ones are successive, and stand in the table of dimensions.
    let is_walked = |worst: &&WorstProjection| worst.indices.len() <= found.limits.len();
    let row = |worst: &WorstProjection| {
        [
            Cell::integer(worst.indices.len()),
            places(&worst.indices).into(),
            worst.length().into(),
            score(worst),
            vector(&worst.vector).into(),
        ]
    };
    let rows: Vec<_> = found.worst.iter().filter(is_walked).map(row).collect();
    let columns = [
        Column::number("size"),
        Column::text("worst places"),
        Column::number(length_title(spectral.scoring.norm)),
        Column::number("score"),
        Column::text("shortest vector"),
    ];
    if !rows.is_empty() {
        document.table(Table::new(columns, rows));
    }
}

/// "M(8, 32, 16)".
pub(crate) fn name(limits: &[usize]) -> String {
    format!("M({})", joined(limits, ", "))
}

pub(crate) fn score(worst: &WorstProjection) -> Cell {
    Cell::magnitude(worst.score, 4, worst.log2_score())
}

/// What its shortest vector says of its points.
fn meaning(spectral: &Spectral, worst: &WorstProjection) -> String {
    let planes = if worst.indices.len() == 2 {
        "lines"
    } else {
        "planes"
    };
    let of_side = |log2_length: f64, m: &BigUint| reciprocal(log2(m) - log2_length);
    let (size, m) = (log2(worst.length()), &spectral.lattice_modulus);
    match (spectral.scoring.side, spectral.scoring.norm) {
        (Side::Dual, Norm::L2) => format!(
            "Its points lie on parallel {planes} {} apart.",
            reciprocal(size / 2.0)
        ),
        (Side::Dual, Norm::L1) => format!(
            "Its points lie on parallel {planes} whose normal has an L1 length of {}.",
            brief(worst.length())
        ),
        (Side::Primal, Norm::L2) => format!(
            "The nearest points of its lattice are {} apart.",
            of_side(size / 2.0, m)
        ),
        (Side::Primal, Norm::L1) => format!(
            "The nearest points of its lattice are {} apart in the L1 norm.",
            of_side(size, m)
        ),
    }
}

/// 2^−`bits`, as a fraction.
fn reciprocal(bits: f64) -> String {
    match bits {
        ..3.0 => trimmed((-bits).exp2(), 3),
        ..20.0 => format!("1/{}", trimmed(bits.exp2(), 1)),
        _ => format!("about 1/2^{}", bits.round()),
    }
}
