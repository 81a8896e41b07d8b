//! The `period` section.

use super::{Value, certainty, exact, exact_list, listed, object, partial};
use crate::report::sections::period::{evidence, statement};
use crate::theory::period::{Condition, Period};

pub(super) fn period(found: &Period) -> Value {
    let condition = |condition: &Condition| {
        let name = match condition {
            Condition::CoprimeIncrement { .. } => "coprime-increment",
            Condition::PrimesDivide { .. } => "primes-divide",
            Condition::FourDivides { .. } => "four-divides",
            Condition::CoprimeMultiplier { .. } => "coprime-multiplier",
            Condition::CoprimeSeed { .. } => "coprime-seed",
            Condition::MaximalOrder { .. } => "maximal-order",
            Condition::PrimitivePolynomial { .. } => "primitive-polynomial",
            Condition::IrreduciblePolynomial { .. } => "irreducible-polynomial",
            Condition::LiveSeed { .. } => "nonzero-seed",
        };
        object! {"name": name, "holds": condition.holds(), "statement": statement(condition), "evidence": evidence(condition, found)}
    };
    let low_bits: Vec<_> = (1u32..).zip(&found.low_bits).collect();
    let paths = |paths: &[Vec<u32>]| Value::from_iter(paths.iter().map(exact_list));
    let fields = object! {
        "length": exact(found.length.as_ref()),
        "state_length": exact(found.state_length.as_ref()),
        "tail": exact(found.tail),
        "departs_at": exact(found.departs_at),
        "maximum": exact(found.maximum.as_ref()),
        "is_maximal": found.is_maximal,
        "conditions": listed(&found.conditions, condition),
        "potency": found.potency,
        "cycles": found.cycles.as_ref().map(|cycles| {
            listed(cycles, |cycles| object! {"length": cycles.length.to_string(), "count": cycles.count.to_string()})
        }),
        "fixed_points": found.fixed_points.as_ref().map(exact_list),
        "low_bits": listed(&low_bits, |(bits, length)| object! {"bits": *bits, "length": length.to_string()}),
        "components": listed(found.parts(), period),
        "primes": exact_list(found.primes()),
        "partial": partial(&found.known),
        "certainty": certainty(found.certainty),
    };
    match found.graph {
        Some(_) => fields.merged(object! {
            "orbits": found.orbits().map(paths),
            "tails": found.tails().map(paths),
        }),
        None => fields,
    }
}
