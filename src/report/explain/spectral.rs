//! Algorithm S's U and V step by step, and the step from ν to the figures of merit.

use num_bigint::{BigInt, BigUint};

use super::add_rows;
use crate::lattice::knuth::{Matrices, Trace, TraceStep};
use crate::lattice::{Norm, Side};
use crate::limits::MAX_BITS;
use crate::notation::{counted, joined};
use crate::report::document::{Cell, Column, Document, Table};
use crate::report::numbers::{brief, roughly, short};
use crate::report::phrases::{first_of, listed, vector};
use crate::theory::merit::{Bound, Scoring};
use crate::theory::spectral::{Congruence, Dimension, Spectral};

/// Above this dimension, only the final matrices are shown.
const EVERY_STEP_UP_TO: usize = 4;

pub(crate) fn add(document: &mut Document, spectral: &Spectral) {
    document.heading("Steps: spectral test");
    let modulus = short(&spectral.lattice_modulus);
    let Scoring { side, norm, bound } = spectral.scoring;
    let least = match norm {
        Norm::L2 => "In dimension t, nu_t^2 is the least sum of squares",
        Norm::L1 => "The L1 length is the least sum of absolute values",
    };
    match &spectral.subject.congruence {
        Congruence::Powers(a) => {
            let condition = match side {
                Side::Dual => "u_1 + a u_2 + ... + a^(t-1) u_t = 0",
                Side::Primal => "each u_(i+1) = a u_i",
            };
            document.paragraph(format!(
                "{least} of integers u_1, ..., u_t, not all 0, with {condition} modulo L, where a = {} is the multiplier and L = {modulus} the lattice modulus.", brief(a)));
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
        ", Knuth's merit is mu = pi^(t/2) nu^t / ((t/2)! N), the volume of a ball of radius nu over N. No"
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
    let gamma = match (norm, bound) {
        (Norm::L1, _) => "",
        (_, Bound::Best) => {
            " gamma is Hermite's constant in dimension t where that is known, and else the highest value known to be reached."
        }
        (_, Bound::Rogers) => {
            " gamma is Hermite's constant up to t = 8, and Rogers's bound on it above."
        }
    };
    let order = match spectral.subject.congruence {
        Congruence::Powers(_) => String::new(),
        _ => format!(" For t up to the order, the bound is {free}."),
    };
    document.paragraph(format!(
        "With N the number of possible tuples{mu} {limit} over that bound.{gamma}{order}"
    ));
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

/// Steps S1 and S2.
fn add_euclid(document: &mut Document, trace: &Trace, spectral: &Spectral) {
    document.paragraph(
        "Knuth's Algorithm S finds it, in steps S1 to S11. Throughout, s is the least squared length seen so far. For t = 2 it keeps \
         two pairs (h, p) and (h', p'), with h = ap and h' = ap' modulo L.");
    if let Congruence::Powers(a) = &spectral.subject.congruence {
        let a = a % &spectral.lattice_modulus;
        document.fact(
            "S1",
            format!(
                "Start from h = a mod L = {}, p = 1, h' = L = {}, p' = 0 and s = 1 + h^2 = {}.",
                brief(&a),
                brief(&spectral.lattice_modulus),
                brief(&a * &a + 1u32)
            ),
        );
    }
    document.fact("S2", "The quotient q is h'/h, rounded down; u = h' - qh and v = p' - qp. While u^2 + v^2 < s, that sum becomes s, \
                         (h, p) becomes (h', p'), and (u, v) becomes (h, p). Each row is one turn.");
    let turns = trace.steps.iter().filter_map(|step| match step {
        TraceStep::Euclid(turn) => {
            let mut values = turn.before.iter().chain(&turn.found).cloned();
            Some(std::array::from_fn(|_| {
                values.next().map_or(Cell::Empty, Cell::Integer)
            }))
        }
        _ => None,
    });
    let titles = ["h'", "h", "p'", "p", "s", "q", "u", "v", "u^2 + v^2"];
    let total = turns.clone().count() + omitted(trace, 2);
    add_rows(document, titles.map(Column::number), turns, total);
}

fn omitted(trace: &Trace, t: usize) -> usize {
    trace.omitted.get(&t).map_or(0, |&count| count as usize)
}

fn add_plane(
    document: &mut Document,
    tried: Option<&[BigInt; 2]>,
    lowers: bool,
    matrices: &Matrices,
) {
    let trial = tried.map_or(
        "Now h = 0, so nothing is left to try.".to_owned(),
        |[u, v]| {
            format!(
                "Try (u - h, v - p) = ({}, {}), of squared length {}: {}.",
                brief(u),
                brief(v),
                brief(u * u + v * v),
                if lowers {
                    "that is less than s, so it becomes s, and the pair becomes (h', p')"
                } else {
                    "that is not less than s"
                }
            )
        },
    );
    add_matrices(
        document,
        "S3",
        &format!(
            "{trial} The rows U_1 = (-h, p) and U_2 = (-h', p') are a basis of all the vectors. The rows of V are those with \
         U_i . V_j = L if i = j, and 0 otherwise. Now"
        ),
        matrices,
    );
}

/// "q_1 = 2 and q_3 = -1".
fn named_quotients<'a>(quotients: impl Iterator<Item = (usize, &'a BigInt)>) -> String {
    listed(quotients.map(|(i, q)| format!("q_{i} = {}", brief(q))))
}

/// The rules of steps S4 to S11, which are the same in each dimension above 2.
fn add_rules(document: &mut Document) {
    document.heading("Steps: Algorithm S, the rules above t = 2");
    document.fact("S4", "Let r = a^(t-1) mod L. Each row V_i gains the entry w_i r - q_i L, where w_i is its first entry and q_i is w_i r/L, \
                         rounded to the nearest integer. Each U_i gains a 0. The new rows are V_t = (0, ..., 0, L) and \
                         U_t = (-r, 0, ..., 0, 1) + q_1 U_1 + ... + q_(t-1) U_(t-1). Then s = min(s, U_t . U_t), and j = 1.");
    document.fact("S5", "For each other row i with 2 |V_i . V_j| > V_j . V_j, let q_i be (V_i . V_j)/(V_j . V_j), rounded to the nearest integer. \
                         Subtract q_i V_j from V_i, and add q_i U_i to U_j.");
    document.fact("S6", "If that changed a row, s = min(s, U_j . U_j).");
    document.fact("S7", "Go on to the next j, from t back to 1, until no row changes any more. Turns that change nothing are not shown.");
    document.fact("S8", "A vector x_1 U_1 + ... + x_t U_t of squared length at most s has each |x_j| <= z_j, where z_j is sqrt(s V_j . V_j)/L, rounded down.");
    document.fact(
        "S9 to S11",
        "Try all such integers x_j, and keep the least squared length in s.",
    );
}

fn add_algorithm_s(document: &mut Document, trace: &Trace, spectral: &Spectral) {
    add_euclid(document, trace, spectral);
    let (mut hidden, mut reached) = (0, 1);
    for step in &trace.steps {
        match step {
            TraceStep::Euclid(_) => {}
            TraceStep::Plane {
                tried,
                lowers,
                matrices,
            } => add_plane(document, tried.as_ref(), *lowers, matrices),
            TraceStep::Extended {
                r,
                quotients,
                matrices,
            } => {
                let t = matrices.u.len();
                if t == 3 {
                    add_rules(document);
                }
                document.heading(format!("Steps: Algorithm S, t = {t}"));
                hidden = omitted(trace, t);
                let step = format!(
                    "r = {}, with the quotients {}",
                    brief(r),
                    named_quotients((1..).zip(quotients))
                );
                match t <= EVERY_STEP_UP_TO {
                    true => add_matrices(document, "S4", &format!("{step}. Now"), matrices),
                    false => document.fact("S4", step + "."),
                }
            }
            TraceStep::Transformed { matrices, .. } if matrices.u.len() > EVERY_STEP_UP_TO => {
                hidden += 1
            }
            TraceStep::Transformed {
                j,
                quotients,
                matrices,
            } => {
                let quotients = named_quotients(quotients.iter().map(|(i, q)| (*i, q)));
                add_matrices(
                    document,
                    "S5, S6",
                    &format!("j = {j} gives {quotients}. Now"),
                    matrices,
                );
            }
            TraceStep::Search { matrices, bounds } => {
                if hidden > 0 || matrices.u.len() > EVERY_STEP_UP_TO {
                    let step = match hidden {
                        0 => "No row changes, and".to_owned(),
                        _ => format!(
                            "The trace is cut here, by {} of S5. At the end",
                            counted(hidden, "turn")
                        ),
                    };
                    add_matrices(document, "S5 to S7", &step, matrices);
                }
                document.fact(
                    "S8",
                    format!(
                        "No row of V can be shortened now, and the bounds are z = {}.",
                        vector(bounds)
                    ),
                );
            }
            TraceStep::Minimum { t, shortest } => {
                reached = *t;
                let minimum = format!(
                    "So nu_{t}^2 = {}, from the vector {}.",
                    brief(&shortest.norm_squared),
                    vector(&shortest.coordinates)
                );
                match t {
                    2 => document.paragraph(minimum),
                    _ => document.fact("S9 to S11", minimum),
                }
            }
        }
    }
    if matches!(spectral.dimensions.last(), Some(last) if last.t > reached) {
        document.paragraph(format!(
            "The trace is cut after t = {reached}, as Algorithm S grows slow. The higher dimensions come from reducing the basis \
             (LLL and BKZ) and enumerating all vectors that could be shorter."));
    }
}

fn add_matrices(document: &mut Document, label: &str, step: &str, Matrices { u, v, s }: &Matrices) {
    document.fact(label, format!("{step} s = {}.", brief(s)));
    let entries = |row: &[BigInt]| Cell::from(format!("({})", joined(row.iter().map(brief), ", ")));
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
