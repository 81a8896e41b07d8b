//! x ← ax + c mod m.

use num_bigint::BigUint;

use super::{Boxed, Engine, Number};
use crate::budget::{Budget, OutOfTime};
use crate::generator::Lcg;
use crate::stream::value::LANES;

#[derive(Clone)]
struct Running<V: Number> {
    lcg: Lcg,
    step: (V::Factor, V),
    /// [`LANES`] steps at once, if a block is long enough to use them.
    stride: Option<(V::Factor, V)>,
    state: V,
    hidden_bits: u64,
}

pub(super) fn start<V: Number>(lcg: &Lcg) -> Boxed<V> {
    let hidden_bits = lcg.window.map_or(0, |window| window.low);
    let lcg = lcg.visible();
    let prepared = |lcg: &Lcg| (V::factor(&lcg.a, &lcg.m), V::of(&lcg.c));
    let stride = (V::BLOCK > LANES).then(|| lcg.leap(&LANES.into(), &Budget::unlimited()).ok());
    Box::new(Running {
        step: prepared(&lcg),
        stride: stride.flatten().as_ref().map(prepared),
        state: V::of(&lcg.seed),
        hidden_bits,
        lcg,
    })
}

impl<V: Number> Engine<V> for Running<V> {
    fn fill(&mut self, values: &mut [V]) {
        let stepped = if self.stride.is_some() {
            LANES
        } else {
            values.len()
        };
        for value in values.iter_mut().take(stepped) {
            self.state = V::multiply_add(&self.step.0, &self.state, &self.step.1);
            *value = self.state.clone();
        }
        if let Some((factor, increment)) = &self.stride {
            V::continue_lanes(factor, increment, values);
            if let Some(last) = values.last() {
                self.state = last.clone();
            }
        }
        if self.hidden_bits > 0 {
            for value in values {
                *value = value.clone() >> self.hidden_bits;
            }
        }
    }

    fn restart(&mut self, seed: &[u128]) -> Option<usize> {
        self.state = (*seed.first()?).into();
        Some(1)
    }

    fn jump(&mut self, steps: &BigUint, budget: &Budget) -> Result<(), OutOfTime> {
        let leap = self.lcg.leap(steps, budget)?;
        self.state = V::of(&leap.step(&self.state.clone().into()));
        Ok(())
    }
}
