//! The sentences about a lattice that is too coarse.

use num_bigint::BigUint;

use crate::generator::{Family, Form, Generator, LatticeRule};
use crate::report::numbers::{brief, real, short, trimmed};
use crate::report::phrases::{self, listed, planes, tuples};
use crate::theory::findings::Relation;
use crate::theory::spectral::Dimension;

pub(super) fn on_planes(generator: &Generator, dimension: &Dimension) -> String {
    let Dimension {
        t,
        planes: count,
        vector,
        ..
    } = dimension;
    let (tuples, planes) = (tuples(*t), planes(count, *t));
    let exact = match &generator.family {
        Family::Lcg(lcg) if lcg.window.is_none_or(|window| window.low == 0) => Some(lcg.clone()),
        Family::Combination(sum) if sum.form == Form::Fraction => sum.equivalent(),
        Family::Mrg(_) => return format!("all {tuples} of successive values lie on {planes}"),
        Family::Gfsr(_) => {
            return format!(
                "in each bit of the words, all {tuples} of successive values lie on {planes}"
            );
        }
        _ => None,
    };
    let others = match &exact {
        None => return format!("all {tuples} of successive values lie on or close to {planes}"),
        Some(lcg) if lcg.doubles_planes(vector) => " or on a shifted copy of them",
        Some(lcg) if lcg.c.bits() > 0 => " (one more may cut a corner)",
        Some(_) => "",
    };
    format!("all {tuples} of successive values lie on {planes}{others}")
}

pub(super) fn accuracy(dimension: &Dimension) -> String {
    let best = dimension.bits + dimension.merit().bits_lost();
    format!(
        "That leaves {} bits of accuracy, where up to {} are possible.",
        trimmed(dimension.bits, 1),
        trimmed(best, 1)
    )
}

pub(super) fn failing_dimension(
    generator: &Generator,
    first: &Dimension,
    others: &[usize],
) -> String {
    let relation = phrases::relation(&Relation::of_vector(&first.vector, generator), 'x');
    let (because, scope) = match &generator.family {
        Family::Lcg(lcg) => {
            let (lattice_modulus, rule) = lcg.lattice_modulus();
            let modulus = if rule == LatticeRule::Quarter && lcg.doubles_planes(&first.vector) {
                lattice_modulus
            } else {
                lcg.visible().m
            };
            let scope = match rule {
                LatticeRule::Confined => "The flaw is these parameters', not that of all LCGs.",
                _ => "The flaw is this multiplier's, not that of all LCGs, and no seed mends it.",
            };
            (
                format!(
                    ", because {relation} is constant modulo {}",
                    short(&modulus)
                ),
                scope,
            )
        }
        Family::Mrg(mrg) if first.nu_squared.bits() <= 4 => (
            format!(", because {relation} = 0 modulo m"),
            if mrg.m.bits() > 4 {
                "Every recurrence with such small coefficients shares the flaw, whatever its lags."
            } else {
                ""
            },
        ),
        Family::Mrg(_) => (
            format!(", because {relation} = 0 modulo m"),
            "The flaw is in the coefficients: no seed mends it.",
        ),
        _ => (String::new(), "No seed mends it."),
    };
    let also = match others {
        [] => String::new(),
        [only] => format!(" Dimension {only} fails too."),
        _ => format!(" Dimensions {} fail too.", listed(others)),
    };
    let evidence = format!(
        "Dimension {} fails (mu = {}, under 0.1): {}{because}.",
        first.t,
        real(first.mu, 3),
        on_planes(generator, first)
    );
    if matches!(generator.family, Family::Gfsr(_)) {
        return format!("{evidence}{also} Every shift register with so few taps shares the flaw.");
    }
    format!("{evidence} {}{also} {scope}", accuracy(first))
        .trim_end()
        .to_owned()
}

pub(super) fn short_relation(generator: &Generator, relation: &Relation) -> String {
    let form = phrases::relation(relation, if relation.is_bitwise { 'w' } else { 'u' });
    let nu_squared: BigUint = relation
        .terms
        .iter()
        .map(|(_, u)| u.magnitude().pow(2))
        .sum();
    let count = relation.terms.len();
    let statement = match &generator.family {
        Family::Gfsr(_) => format!("{form} = 0, so these {count} words are never independent"),
        Family::Mrg(_) => format!(
            "{form} is always a whole number for the outputs u in [0, 1), so nu^2 is at most {} at these lags",
            brief(nu_squared)
        ),
        _ => format!(
            "{form} is always close to a whole number for the outputs u in [0, 1), so nu^2 is at most {} at these lags",
            brief(nu_squared)
        ),
    };
    format!(
        "The recurrence is itself a short relation at its lags: {statement}. Every generator of this family has one."
    )
}
