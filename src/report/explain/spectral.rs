//! Algorithm S's U and V step by step, and the step from ν to the figures of merit.

use num_bigint::BigUint;

use super::add_rows;
use crate::lattice::knuth::{Matrices, Trace, TraceStep};
use crate::lattice::{Norm, Side};
use crate::limits::MAX_BITS;
use crate::notation::{counted, joined};
use crate::report::document::{Cell, Column, Document, Table};
use crate::report::numbers::{brief, roughly, short};
use crate::report::phrases::{first_of, vector};
use crate::theory::merit::{Bound, Scoring};
use crate::theory::spectral::{Congruence, Dimension, Spectral};

/// Above this dimension, only the final matrices are shown.
const EVERY_STEP_UP_TO: usize = 4;

pub(crate) fn add(document: &mut Document, spectral: &Spectral) {
    document.heading("Steps: spectral test");
    let modulus = short(&spectral.lattice_modulus);
    let Scoring { side, norm, bound } = spectral.scoring;
    let least = match norm {
        Norm::L2 => "nu^2 is the least sum of squares",
        Norm::L1 => "The L1 length is the least sum of absolute values",
    };
    match &spectral.subject.congruence {
        Congruence::Powers(a) => {
            let condition = match side {
                Side::Dual => "u_1 + a u_2 + ... + a^(t-1) u_t = 0",
                Side::Primal => "each u_(i+1) = a u_i",
            };
            document.paragraph(format!(
                "{least} of integers u_1, ..., u_t, not all 0, with {condition} modulo L, where a = {} and L = {modulus}.", brief(a)));
        }
        Congruence::Residues(residues) => {
            let condition = match side {
                Side::Dual => "whose sum of u_i r_i is 0",
                Side::Primal => "that are these forms of one state",
            };
            document.paragraph(format!(
                "Each value of a tuple is a linear form in the state, with the coefficients r_i below. {least} \
                 of integers u_i, not all 0, {condition} modulo {modulus}. It is found by reducing a basis of \
                 these vectors and enumerating all that could be shorter."));
            let row = |(residue, i): (&Vec<BigUint>, u32)| {
                [
                    Cell::integer(i),
                    first_of(residue.iter().map(brief), 8).into(),
                ]
            };
            add_rows(
                document,
                [Column::number("i"), Column::text("r_i")],
                residues.iter().zip(1..).map(row),
                residues.len(),
            );
        }
        Congruence::Unknown => {}
    }
    if let Some(trace) = &spectral.trace {
        add_algorithm_s(document, trace, spectral);
    }
    if spectral.dimensions.is_empty() {
        return;
    }
    document.heading("Steps: figures of merit");
    let gives_nu = spectral.scoring.gives_nu();
    let mu = if gives_nu {
        ", mu = pi^(t/2) nu^t / ((t/2)! N). No"
    } else {
        ", no"
    };
    let (determinant, free) = match side {
        Side::Dual => ("N", "m"),
        Side::Primal => ("(m^t/N)", "1"),
    };
    let limit = match (norm, bound) {
        (Norm::L1, _) => format!(
            "lattice of N points has an L1 length above (t! {determinant})^(1/t), and the score is the length"
        ),
        (_, Bound::Best) => format!(
            "known lattice has nu above gamma^(1/2) {determinant}^(1/t), and the score is nu"
        ),
        (_, Bound::Rogers) => format!(
            "lattice of N points has nu above gamma^(1/2) {determinant}^(1/t), and the score is nu"
        ),
    };
    document.paragraph(format!(
        "With N the number of possible tuples{mu} {limit} over that bound. For t up to the order, the bound is {free}."));
    let row = |dimension: &Dimension| {
        let (volume, bound_bits) = (&dimension.divisor.volume, dimension.divisor.log2());
        let mut cells = vec![
            Cell::integer(dimension.t),
            // An MRG's m^k can have a million digits, which take seconds to work out.
            match volume.bits() > MAX_BITS {
                true => roughly(volume).into(),
                false => short(volume).into(),
            },
        ];
        match &dimension.l1_length {
            Some(length) => cells.push(length.into()),
            None => cells.extend([
                Cell::magnitude(dimension.nu, 2, bound_bits - dimension.bits_lost()),
                Cell::Real(bound.log2_gamma(dimension.t).exp2(), 4),
            ]),
        }
        cells.push(Cell::magnitude(bound_bits.exp2(), 2, bound_bits));
        cells.push(Cell::magnitude(dimension.score, 4, -dimension.bits_lost()));
        cells.extend(
            gives_nu.then(|| Cell::magnitude(dimension.mu, 3, dimension.merit().log2_mu())),
        );
        cells
    };
    let mut titles = match norm {
        Norm::L2 => vec!["t", "N", "nu", "gamma", "bound", "score"],
        Norm::L1 => vec!["t", "N", "L1 length", "bound", "score"],
    };
    titles.extend(gives_nu.then_some("mu"));
    document.table(Table::new(
        Vec::from_iter(titles.into_iter().map(Column::number)),
        spectral.dimensions.iter().map(row),
    ));
    if let Some(found) = &spectral.projections {
        document.paragraph(format!(
            "A projection is scored in the same way, with the values at its places as the tuple. The merit is the least score of {}.",
            counted(found.count, "projection")));
    }
}

fn add_algorithm_s(document: &mut Document, trace: &Trace, spectral: &Spectral) {
    document.paragraph(
        "Knuth's Algorithm S keeps a basis U of these vectors, and a matrix V with U_i . V_j = L if i = j and 0 otherwise. \
         s is the least squared length seen so far. It starts with Euclid's algorithm on (L, a), for as long as s = h^2 + p^2 falls.");
    let euclid = trace.steps.iter().filter_map(|step| match step {
        TraceStep::Euclid { quotient, h, p, s } => {
            let [h, p, s] = [h, p, s].map(|value| Cell::integer(value.clone()));
            Some([quotient.clone().map_or(Cell::Empty, Cell::Integer), h, p, s])
        }
        _ => None,
    });
    let omitted = |t: usize| trace.omitted.get(&t).map_or(0, |&count| count as usize);
    add_rows(
        document,
        ["quotient", "h", "p", "s"].map(Column::number),
        euclid.clone(),
        euclid.count() + omitted(2),
    );

    let (mut hidden, mut reached) = (0, 1);
    for step in &trace.steps {
        match step {
            TraceStep::Euclid { .. } => {}
            TraceStep::Plane(matrices) => add_matrices(
                document,
                "The last two steps give the basis for t = 2",
                matrices,
            ),
            TraceStep::Extended(matrices) => {
                document.heading(format!("Steps: Algorithm S, t = {}", matrices.u.len()));
                hidden = omitted(matrices.u.len());
                if matrices.u.len() <= EVERY_STEP_UP_TO {
                    add_matrices(document, "Each matrix gains a row and a column", matrices);
                }
            }
            TraceStep::Transformed { matrices, .. } if matrices.u.len() > EVERY_STEP_UP_TO => {
                hidden += 1
            }
            TraceStep::Transformed { j, matrices } => add_matrices(
                document,
                &format!("V_{j} shortens other rows of V, which changes U_{j}"),
                matrices,
            ),
            TraceStep::Search { matrices, bounds } => {
                if hidden > 0 {
                    document.paragraph(format!(
                        "The trace is cut here: {hidden} transformations are not shown."
                    ));
                }
                if hidden > 0 || matrices.u.len() > EVERY_STEP_UP_TO {
                    add_matrices(document, "They end in these matrices", matrices);
                }
                document.paragraph(format!(
                    "No row of V can be shortened now. A vector x_1 U_1 + ... + x_t U_t with squared length at most s has each |x_j| at most \
                     |V_j| sqrt(s)/L, rounded down: {}. All of these are tried.", joined(bounds.iter().map(brief), ", ")));
            }
            TraceStep::Minimum { t, shortest } => {
                reached = *t;
                document.paragraph(format!(
                    "So nu^2 = {} for t = {t}, from {}.",
                    brief(&shortest.norm_squared),
                    vector(&shortest.coordinates)
                ));
            }
        }
    }
    if matches!(spectral.dimensions.last(), Some(last) if last.t > reached) {
        document.paragraph(format!(
            "The trace is cut after t = {reached}, as Algorithm S grows slow. The higher dimensions come from reducing the basis \
             (LLL and BKZ) and enumerating all vectors that could be shorter."));
    }
}

fn add_matrices(document: &mut Document, step: &str, Matrices { u, v, s }: &Matrices) {
    document.paragraph(format!("{step}; s = {}.", brief(s)));
    let entries = |row: &[num_bigint::BigInt]| {
        Cell::from(format!("({})", joined(row.iter().map(brief), ", ")))
    };
    let rows = u
        .iter()
        .zip(v)
        .zip(1u32..)
        .map(|((u, v), j)| [Cell::integer(j), entries(u), entries(v)]);
    document.table(Table::new(
        [
            Column::number("j"),
            Column::text("U_j"),
            Column::text("V_j"),
        ],
        rows,
    ));
}
