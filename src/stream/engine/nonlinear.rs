//! The non-linear generators, which can skip only by walking.

use std::sync::Arc;

use num_bigint::BigUint;
use num_traits::ToPrimitive;

use super::{Boxed, Engine, Number, walking};
use crate::arith::modular::word_residue;
use crate::budget::{Budget, OutOfTime};
use crate::generator::Nonlinear;

type Successor<V> = dyn Fn(&(V, V)) -> (V, V) + Send + Sync;

#[derive(Clone)]
struct Running<V> {
    state: (V, V),
    step: Arc<Successor<V>>,
}

pub(super) fn start<V: Number>(nonlinear: &Nonlinear) -> Boxed<V> {
    let (state, step) = nonlinear.recurrence::<V>();
    walked(state, Arc::new(step))
}

/// The output is the second value of the state.
pub(super) fn walked<V: Number>(state: (V, V), step: Arc<Successor<V>>) -> Boxed<V> {
    Box::new(Running { state, step })
}

impl<V: Number> Engine<V> for Running<V> {
    fn fill(&mut self, values: &mut [V]) {
        for value in values {
            self.state = (self.step)(&self.state);
            *value = self.state.1.clone();
        }
    }

    /// If the walk comes back to a state that it has marked, all further whole laps are left out.
    fn jump(&mut self, steps: &BigUint, budget: &Budget) -> Result<(), OutOfTime> {
        let mut goal = steps.to_u64().unwrap_or(u64::MAX);
        let (mut mark, mut marked_at, mut done) = (self.state.clone(), 0, 0u64);
        while done < goal {
            if done.is_multiple_of(V::BLOCK as u64) {
                walking(done, budget)?;
            }
            self.state = (self.step)(&self.state);
            done += 1;
            if self.state == mark {
                goal = done + word_residue(&(steps - done), done - marked_at);
            } else if done.is_power_of_two() {
                (mark, marked_at) = (self.state.clone(), done);
            }
        }
        Ok(())
    }
}
