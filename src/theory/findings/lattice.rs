//! The facts about a lattice that is too coarse.

use num_bigint::BigInt;
use num_traits::Signed;

use super::{Evidence, Fact, Facts, Relation, Severity, places};
use crate::budget::Budget;
use crate::generator::{Congruential, Generator, Structure};
use crate::lattice::MAX_DIMENSION;
use crate::theory::spectral::{Dimension, Spectral, is_of_high_order};
use crate::theory::verdict::DECISIVE_DIMENSIONS;

/// A sum that shares fewer bits than this with its equivalent gets a warning.
const FEW_SHARED_BITS: f64 = 8.0;

pub(super) fn facts(evidence: Evidence, budget: &Budget) -> Facts {
    let (generator, period, lattice) = (evidence.generator, evidence.period, evidence.lattice);
    if let Some(matrix) = generator.structure().matrix() {
        let relations = places::relations(matrix, lattice, budget).into_iter();
        return relations
            .map(|relation| (Severity::Warning, Fact::ShortRelation(relation)))
            .collect();
    }
    let mut facts = match (lattice, generator.structure().carry()) {
        (None, _) => Vec::new(),
        (Some(lattice), Some(carry)) => {
            // Up to the lag the digits are independent, and a score only compares b with a huge modulus.
            let past_lag = lattice
                .dimensions
                .iter()
                .filter(|dimension| dimension.t > carry.lag());
            let worst =
                past_lag.min_by(|a, b| b.merit().bits_lost().total_cmp(&a.merit().bits_lost()));
            Vec::from_iter(
                worst.map(|worst| (Severity::Warning, Fact::WorstDimension(worst.clone()))),
            )
        }
        _ if generator.strays_from_equivalent() => Vec::new(),
        (Some(lattice), _) => dimension_facts(lattice, period.is_maximal == Some(true)),
    };
    let is_sum = generator.structure().is_sum();
    let is_loose = generator.strays_from_equivalent()
        || generator
            .blur()
            .is_some_and(|blur| blur.bits() < FEW_SHARED_BITS);
    // A modulus can be so small that even a relation of ones leaves μ above 0.1.
    let is_unnoticed = |relation: &Relation| {
        let is_of_ones = relation.terms.len() > 1 && relation.size() == relation.terms.len().into();
        is_of_ones
            && !facts
                .iter()
                .any(|(_, fact)| matches!(fact, Fact::FailingDimensions(_)))
    };
    let is_unreached = is_of_high_order(generator) || generator.structure().carry().is_some();
    let relation = recurrence(generator).filter(|relation| is_unreached || is_unnoticed(relation));
    if is_sum && is_loose && lattice.is_some() {
        facts.push((Severity::Warning, Fact::UnequalModuli));
    }
    facts.extend(relation.map(|relation| (Severity::Warning, Fact::ShortRelation(relation))));
    facts
}

fn dimension_facts(lattice: &Spectral, is_maximal: bool) -> Facts {
    let all = &lattice.dimensions;
    let (decisive, beyond) = all.split_at(all.len().min(DECISIVE_DIMENSIONS));
    if decisive.iter().any(Dimension::fails) {
        let failing = all.iter().filter(|dimension| dimension.fails());
        return vec![(
            Severity::Failure,
            Fact::FailingDimensions(failing.cloned().collect()),
        )];
    }
    let least_mu = |dimensions: &[Dimension]| {
        let telling = dimensions.iter().filter(|dimension| !dimension.is_trivial);
        telling.min_by(|a, b| a.mu.total_cmp(&b.mu)).cloned()
    };
    let weak = least_mu(beyond)
        .filter(Dimension::fails)
        .map(|weak| (Severity::Warning, Fact::WeakDimension(weak)));
    // A middling lattice is worth a word only when it alone stands in the way of `good`.
    let middling =
        least_mu(decisive).filter(|least| is_maximal && !least.is_good() && !lattice.is_coarsest());
    weak.into_iter()
        .chain(middling.map(|least| (Severity::Note, Fact::MiddlingDimension(least))))
        .collect()
}

/// The recurrence itself, as a relation between outputs. A carry generator has one here only if
/// its lag is beyond the spectral test.
pub(super) fn recurrence(generator: &Generator) -> Option<Relation> {
    let of_taps = |order, taps: Vec<(usize, BigInt)>| {
        let terms = taps.into_iter().rev().map(|(lag, a)| (order - lag, a));
        Relation::new(terms, generator)
    };
    let mrg = match generator.structure() {
        Structure::Lcg(Congruential::Digit(carry)) if carry.lag() >= MAX_DIMENSION => {
            let sign = -carry.taps[0].1.signum();
            let taps = carry.taps.iter().map(|(lag, a)| (*lag, a * &sign));
            return Some(of_taps(carry.lag(), taps.collect()));
        }
        Structure::Recurrences(view) => view.equivalent()?,
        Structure::Lcg(_) | Structure::Matrix(_) | Structure::Opaque => return None,
    };
    let taps = [(0, BigInt::from(-1))].into_iter().chain(mrg.signed_taps());
    Some(of_taps(mrg.order(), taps.collect()))
}
