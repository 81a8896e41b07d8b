//! The table of the spectral test.

use num_bigint::BigInt;

use super::projections;
use crate::arith::real::log2;
use crate::generator::{Congruential, Generator, LatticeRule, Recurrent, Structure};
use crate::lattice::{MAX_DIMENSION, Norm, Side};
use crate::notation::{counted, joined};
use crate::report::document::{Cell, Column, Document, Table, Tone};
use crate::report::numbers::{real, short};
use crate::report::phrases::{
    first_of, lattice_owner, length_title, only_if, scoring, shared_bits, vector,
};
use crate::theory::merit::{Bound, Scoring};
use crate::theory::spectral::{Dimension, Positions, Spectral, WorstProjection};
use crate::theory::verdict::rates_lattice;

/// `is_alone`: the report is about the spectral test only.
pub(crate) fn add(
    document: &mut Document,
    generator: &Generator,
    spectral: &Spectral,
    is_alone: bool,
) {
    document.heading("Spectral test");
    let lag = generator.structure().carry().map_or(0, |carry| carry.lag());
    let is_usual = spectral.scoring == Scoring::default() && spectral.projections.is_none();
    if !is_usual && !is_alone {
        document.paragraph("The verdict and the findings rest on the default spectral test, and not on these figures.");
    }
    match lag >= MAX_DIMENSION
        && spectral.positions == Positions::Successive
        && is_usual
        && !is_alone
    {
        true => document.paragraph(format!(
            "Its flaws lie beyond t = {lag}, where successive values cannot be tested."
        )),
        false => {
            add_figures(document, generator, spectral);
            // A whole report says it beside the equivalent generator.
            if is_alone || !generator.structure().is_sum() {
                add_accuracy(document, generator, spectral);
            }
        }
    }
    if let Some(found) = &spectral.projections {
        projections::add(document, generator, spectral, found);
    }
}

/// The section without its heading.
pub(crate) fn add_figures(document: &mut Document, generator: &Generator, spectral: &Spectral) {
    document.fact("lattice modulus", Cell::sized(&spectral.lattice_modulus));
    document.fact("because", origin(generator, spectral));
    match &spectral.positions {
        Positions::Successive => {}
        Positions::Lag(lag) => document.fact("lag", lag),
        Positions::Indices(indices) => {
            document.fact("indices", first_of(indices.iter().map(short), 12))
        }
    }
    document.optional_fact("scores", scoring(spectral.scoring));
    if spectral.dimensions.is_empty() && spectral.is_complete() {
        return document.paragraph("There is no lattice: the cycle is a single value.");
    }
    let lowest = spectral.min_score.zip(spectral.worst());
    document.fact(
        "lowest score",
        lowest.map(|(score, worst)| format!("{} at t = {}", real(score, 4), worst.t)),
    );
    let mean = |score: Option<f64>| score.map(|score| Cell::Real(score, 4));
    document.fact("harmonic score", mean(spectral.harmonic_score));
    if spectral.shows_geometric {
        document.fact("geometric score", mean(spectral.geometric_score));
    }
    if let Some(t) = spectral.unfinished.first() {
        document.fact("unknown", format!("the time ran out from t = {t} on"));
    }
    if spectral.dimensions.is_empty() {
        return;
    }

    document.table(table(generator, spectral));
    let row =
        |dimension: &Dimension| [Cell::integer(dimension.t), vector(&dimension.vector).into()];
    document.table(Table::new(
        [Column::number("t"), Column::text("shortest vector")],
        spectral.dimensions.iter().map(row),
    ));
    document.paragraph(legend(spectral) + &empty_planes(generator, spectral).unwrap_or_default());
    document.sheet.get_or_insert_with(|| sheet(spectral));
}

/// Says so if the lattice is finer than the output.
pub(crate) fn add_accuracy(document: &mut Document, generator: &Generator, spectral: &Spectral) {
    let finest = spectral
        .dimensions
        .iter()
        .map(|dimension| match spectral.scoring.side {
            Side::Dual => log2(&dimension.nu_squared) / 2.0,
            Side::Primal => log2(&spectral.lattice_modulus) - log2(&dimension.nu_squared) / 2.0,
        })
        .fold(0.0, f64::max);
    if let Some(blur) = generator.blur().filter(|blur| blur.bits() < finest) {
        document.paragraph(format!("These are the figures of {}. The output shares {} with it, and has no more accuracy than that.", lattice_owner(generator), shared_bits(&blur)));
    }
}

fn table(generator: &Generator, spectral: &Spectral) -> Table {
    let Scoring { side, norm, .. } = spectral.scoring;
    let titles: &[&str] = match (side, norm) {
        (Side::Dual, Norm::L2) => &["nu", "bits", "mu", "score", "planes"],
        (Side::Dual, Norm::L1) => &["planes", "Marsaglia's bound", "score"],
        (Side::Primal, _) => &["distance", "score"],
    };
    let is_rated = rates_lattice(generator);
    let row = |dimension: &Dimension| {
        let [nu, bits, mut mu, score, planes] = figures(dimension, spectral.scoring);
        let power = |log2: f64, decimals| Cell::magnitude(log2.exp2(), decimals, log2);
        let bound = dimension.divisor.log2();
        let mut cells = vec![Cell::integer(dimension.t), dimension.length().into()];
        match (side, norm) {
            (Side::Dual, Norm::L2) => {
                if is_rated && dimension.fails() {
                    mu = Cell::Rated(Tone::Bad, mu.shown());
                }
                cells.extend([nu, bits, mu, score, planes]);
            }
            (Side::Dual, Norm::L1) => cells.extend([planes, power(bound, 1), score]),
            (Side::Primal, _) => {
                let distance = bound - dimension.bits_lost() - log2(&spectral.lattice_modulus);
                cells.extend([power(distance, 4), score]);
            }
        }
        cells
    };
    let titles = ["t", length_title(norm)]
        .into_iter()
        .chain(titles.iter().copied());
    Table::new(
        Vec::from_iter(titles.map(Column::number)),
        spectral.dimensions.iter().map(row),
    )
}

/// A sentence after a space, if a toy's picture has fewer lines than the table's first row.
fn empty_planes(generator: &Generator, spectral: &Spectral) -> Option<String> {
    let is_plain = spectral.positions == Positions::Successive && spectral.scoring.gives_nu();
    let first = spectral.dimensions.first().filter(|_| is_plain)?;
    let occupied = first.occupied_planes(generator)?;
    (occupied < first.planes).then(|| {
        format!(
            " The column `planes` counts all that could hold a tuple; at t = {}, this cycle uses {occupied} of the {}.",
            first.t, first.planes
        )
    })
}

fn legend(spectral: &Spectral) -> String {
    let Scoring { side, norm, bound } = spectral.scoring;
    let figures = match (side, norm) {
        (Side::Dual, Norm::L2) => {
            "The t-tuples lie on parallel planes 1/nu apart, so about log2(nu) bits of each value are independent. \
             mu is Knuth's merit: under 0.1 fails, and 1 is good."
        }
        (Side::Dual, Norm::L1) if spectral.dimensions.iter().any(|row| row.is_doubled) => {
            "The t-tuples lie on this many parallel planes. Some of these families have a shifted copy, which is counted, \
             so a longer vector without one may have fewer."
        }
        (Side::Dual, Norm::L1) => {
            "The t-tuples lie on this many parallel planes. A family has about as many planes as its vector's L1 length, \
             so this one has the fewest, but for those that only touch the cube's corners."
        }
        (Side::Primal, _) => {
            "The vector joins two nearest points of the lattice, scaled by its modulus. The distance is its length in the unit cube."
        }
    };
    let best = match (side, norm, bound) {
        (Side::Dual, Norm::L1, _) => {
            "The score is the L1 length over Marsaglia's bound, which no lattice exceeds."
        }
        (_, Norm::L1, _) => "A score of 1 is Minkowski's bound.",
        (.., Bound::Best) => "A score of 1 is the best known lattice.",
        (.., Bound::Rogers) => {
            "A score of 1 is the best lattice up to t = 8, and Rogers's bound above."
        }
    };
    format!("{figures} {best}")
}

/// A dimension's ν, bits, μ, score and planes. Those that mean nothing for `scoring` are empty.
fn figures(dimension: &Dimension, scoring: Scoring) -> [Cell; 5] {
    let only = |applies: bool, cell: Cell| if applies { cell } else { Cell::Empty };
    let nu = Cell::magnitude(dimension.nu, 1, log2(&dimension.nu_squared) / 2.0);
    let mu = Cell::magnitude(dimension.mu, 3, dimension.merit().log2_mu());
    [
        only(scoring.norm == Norm::L2, nu),
        only(scoring.gives_nu(), Cell::Real(dimension.bits, 1)),
        only(scoring.gives_nu(), mu),
        Cell::magnitude(dimension.score, 4, -dimension.bits_lost()),
        only(scoring.side == Side::Dual, (&dimension.planes).into()),
    ]
}

/// The same columns as JSON has. The worst projections follow the dimensions, with their `indices`.
fn sheet(spectral: &Spectral) -> Table {
    let is_l1 = spectral.scoring.norm == Norm::L1;
    let titles = [
        "t",
        "nu_squared",
        "nu",
        "bits",
        "mu",
        "score",
        "planes",
        "vector",
    ]
    .into_iter()
    .chain(is_l1.then_some("l1_length"))
    .chain(spectral.projections.as_ref().map(|_| "indices"));
    let row = |length: Cell, figures: [Cell; 5], vector: &[BigInt], indices: Cell| {
        let [nu, bits, mu, score, planes] = figures;
        let nu_squared = if is_l1 { Cell::Empty } else { length.clone() };
        let (t, vector) = (Cell::integer(vector.len()), joined(vector, " ").into());
        let mut cells = vec![t, nu_squared, nu, bits, mu, score, planes, vector];
        cells.extend(is_l1.then_some(length));
        cells.extend(spectral.projections.as_ref().map(|_| indices));
        cells
    };
    let of_dimension = |dimension: &Dimension| {
        let figures = figures(dimension, spectral.scoring);
        row(
            dimension.length().into(),
            figures,
            &dimension.vector,
            Cell::Empty,
        )
    };
    let of_projection = |worst: &WorstProjection| {
        let score = projections::score(worst);
        let figures = [Cell::Empty, Cell::Empty, Cell::Empty, score, Cell::Empty];
        let indices = joined(&worst.indices, " ").into();
        row(worst.length().into(), figures, &worst.vector, indices)
    };
    let worst = spectral.projections.iter().flat_map(|found| &found.worst);
    Table::new(
        Vec::from_iter(titles.map(Column::number)),
        (spectral.dimensions.iter().map(of_dimension)).chain(worst.map(of_projection)),
    )
}

fn origin(generator: &Generator, spectral: &Spectral) -> String {
    let subject = match generator.structure() {
        Structure::Recurrences(Recurrent::Own(mrg)) if mrg.visible().m != mrg.m => {
            "the output ignores the state's top bits, so m is cut; ".to_owned()
        }
        Structure::Lcg(Congruential::Own(lcg)) if lcg.visible().m != lcg.m => format!(
            "the output ignores the state's top bits, so m is cut to {}; ",
            short(&lcg.visible().m)
        ),
        Structure::Lcg(Congruential::Sum(_) | Congruential::Digit(_)) => {
            "the test is of the equivalent LCG; ".to_owned()
        }
        _ => String::new(),
    };
    let is_lagged = matches!(spectral.positions, Positions::Lag(_));
    let cycle = format!("the cycle{}", only_if(is_lagged, " at this lag"));
    subject
        + &match (spectral.subject.rule, generator.structure()) {
            (Some(LatticeRule::Whole), _) => {
                format!("{cycle} is confined to no smaller progression")
            }
            (Some(LatticeRule::Quarter), _) => {
                "with c = 0 and m a power of two, the cycle has m/4 values, so m/4 is used"
                    .to_owned()
            }
            (Some(LatticeRule::Confined), _) => format!(
                "{cycle} stays in one arithmetic progression of {}",
                counted(spectral.lattice_modulus.clone(), "value")
            ),
            (None, Structure::Lcg(_)) => "this is its modulus".to_owned(),
            (None, view) if view.is_bitwise() => {
                "each bit of the words follows a recurrence modulo 2".to_owned()
            }
            (None, _) if !spectral.scoring.gives_nu() => {
                "it is the m of the recurrence; the score compares with m^k points, for order k"
                    .to_owned()
            }
            (None, _) => {
                "it is the m of the recurrence; mu and the score compare with m^k, for order k"
                    .to_owned()
            }
        }
}
