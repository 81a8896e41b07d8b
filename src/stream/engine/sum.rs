//! Combinations: a weighted sum of other engines' outputs, modulo some number.

use num_bigint::BigUint;

use super::{Boxed, Engine, Number, Range};
use crate::budget::{Budget, OutOfTime};

#[derive(Clone)]
struct Sum<V: Number> {
    terms: Vec<(Boxed<V>, V::Factor)>,
    /// What a sum of 0 is read as.
    zero: V,
    scratch: Vec<V>,
}

/// Each engine comes with its weight, below the number of outputs in `range`. The sum is taken
/// modulo that number, with 0 read as that number if the range leaves 0 out.
pub(super) fn start<V: Number>(
    terms: impl IntoIterator<Item = (Boxed<V>, BigUint)>,
    range: &Range,
) -> Boxed<V> {
    let modulus = range.count();
    let prepared = |(engine, weight)| (engine, V::factor(&weight, &modulus));
    Box::new(Sum {
        terms: terms.into_iter().map(prepared).collect(),
        zero: V::of(&(&modulus * &range.lowest)),
        scratch: Vec::new(),
    })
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

    fn restart(&mut self, seed: &[u128]) -> Option<usize> {
        (self.terms.iter_mut()).try_fold(0, |used, (engine, _)| {
            Some(used + engine.restart(&seed[used..])?)
        })
    }

    fn jump(&mut self, steps: &BigUint, budget: &Budget) -> Result<(), OutOfTime> {
        self.terms
            .iter_mut()
            .try_for_each(|(engine, _)| engine.skip(steps, budget))
    }
}
