//! Combinations: a weighted sum of other engines' outputs, modulo some number.

use num_bigint::BigUint;
use num_traits::{One, Zero};

use super::{Boxed, Engine, Number, Range, lcg};
use crate::budget::{Budget, OutOfTime};
use crate::generator::{Combination, Form, Part};

pub(super) struct Term<V: Number> {
    pub(super) engine: Boxed<V>,
    pub(super) weight: BigUint,
    pub(super) is_subtracted: bool,
}

#[derive(Clone)]
struct Sum<V: Number> {
    terms: Vec<(Boxed<V>, V::Factor)>,
    /// What a sum of 0 is read as.
    zero: V,
    scratch: Vec<V>,
}

pub(super) fn start<V: Number>(
    terms: impl IntoIterator<Item = Term<V>>,
    modulus: &BigUint,
    zero: &BigUint,
) -> Boxed<V> {
    let prepared = |term: Term<V>| {
        let weight = if term.is_subtracted {
            modulus - term.weight
        } else {
            term.weight
        };
        (term.engine, V::factor(&(weight % modulus), modulus))
    };
    Box::new(Sum {
        terms: terms.into_iter().map(prepared).collect(),
        zero: V::of(zero),
        scratch: Vec::new(),
    })
}

/// The sum modulo the number of outputs, with 0 read as that number if the range leaves 0 out.
fn within<V: Number>(terms: impl Iterator<Item = Term<V>>, range: &Range) -> Boxed<V> {
    let modulus = range.count();
    let zero = if range.lowest.is_zero() {
        &range.lowest
    } else {
        &modulus
    };
    start(terms, &modulus, zero)
}

pub(super) fn of_lcgs<V: Number>(combination: &Combination, range: &Range) -> Boxed<V> {
    let terms = combination.parts.iter().map(|part| Term {
        engine: lcg::start(&part.generator),
        weight: match combination.form {
            Form::Integer => BigUint::one(),
            Form::Fraction => &range.denominator / &part.generator.m,
        },
        is_subtracted: part.is_subtracted,
    });
    within(terms, range)
}

/// The plain signed sum of the engines that `engine` starts.
pub(super) fn of_parts<V: Number, G>(
    parts: &[Part<G>],
    engine: fn(&G) -> Boxed<V>,
    range: &Range,
) -> Boxed<V> {
    let terms = parts.iter().map(|part| Term {
        engine: engine(&part.generator),
        weight: BigUint::one(),
        is_subtracted: part.is_subtracted,
    });
    within(terms, range)
}

impl<V: Number> Engine<V> for Sum<V> {
    fn fill(&mut self, values: &mut [V]) {
        values.fill(V::zero());
        self.scratch.resize(values.len(), V::zero());
        for (engine, weight) in &mut self.terms {
            engine.fill(&mut self.scratch);
            for (sum, value) in values.iter_mut().zip(&self.scratch) {
                *sum = V::multiply_add(weight, value, sum);
            }
        }
        for sum in values.iter_mut().filter(|sum| sum.is_zero()) {
            *sum = self.zero.clone();
        }
    }

    fn jump(&mut self, steps: &BigUint, budget: &Budget) -> Result<(), OutOfTime> {
        self.terms
            .iter_mut()
            .try_for_each(|(engine, _)| engine.skip(steps, budget))
    }
}
