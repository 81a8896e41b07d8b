//! x_n = Σ a_j x_(n−j) mod m.

use num_bigint::BigUint;

use super::recent::Recent;
use super::{Boxed, Engine, Number};

use crate::budget::{Budget, OutOfTime};
use crate::generator::Mrg;

#[derive(Clone)]
struct Running<V: Number> {
    mrg: Mrg,
    taps: Vec<(usize, V::Factor)>,
    recent: Recent<V>,
    hidden_bits: u64,
}

pub(super) fn start<V: Number>(mrg: &Mrg) -> Boxed<V> {
    let hidden_bits = mrg.window.map_or(0, |window| window.low);
    let mrg = mrg.visible();
    let tap = |(lag, a): &(usize, BigUint)| (*lag, V::factor(a, &mrg.m));
    Box::new(Running {
        taps: mrg.taps.iter().map(tap).collect(),
        recent: mrg.seed.iter().map(V::of).collect(),
        mrg,
        hidden_bits,
    })
}

impl<V: Number> Engine<V> for Running<V> {
    fn fill(&mut self, values: &mut [V]) {
        for value in values {
            // The newest value comes last, so that the other products need not wait for it.
            *value = self
                .taps
                .iter()
                .rev()
                .fold(V::zero(), |sum, (lag, factor)| {
                    V::multiply_add(factor, self.recent.back(*lag), &sum)
                });
            self.recent.push(value.clone());
            if self.hidden_bits > 0 {
                *value = value.clone() >> self.hidden_bits;
            }
        }
    }

    fn restart(&mut self, seed: &[u128]) -> Option<usize> {
        let state = seed.get(..self.recent.order())?;
        self.recent.refill(state.iter().map(|&x| x.into()));
        Some(state.len())
    }

    fn jump(&mut self, steps: &BigUint, budget: &Budget) -> Result<(), OutOfTime> {
        self.mrg.seed = self.recent.widened();
        self.mrg.advance(steps, budget)?;
        self.recent = self.mrg.seed.iter().map(V::of).collect();
        Ok(())
    }

    fn longest_walk(&self) -> u64 {
        1024 * self.recent.order() as u64
    }
}
