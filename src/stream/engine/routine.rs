//! A user's own code, whose values are those that its calls return.

use std::sync::Arc;

use num_bigint::{BigInt, BigUint};
use num_integer::Integer;
use num_traits::ToPrimitive;

use super::{Boxed, Engine, Number, walking};
use crate::budget::{Budget, OutOfTime};
use crate::generator::{Calls, Routine};
use crate::program::Interval;

/// A jump first makes this many calls, after which the state is in its range.
const FIRST_CALLS: u64 = 16;

#[derive(Clone)]
struct Running {
    routine: Arc<Routine>,
    range: Interval,
    calls: Calls,
    /// The calls as they stood before the last block was made, and that block's length.
    before: (Calls, usize),
}

pub(super) fn start<V: Number>(routine: &Arc<Routine>) -> Boxed<V> {
    Box::new(Running {
        routine: routine.clone(),
        range: routine.drawn_range(),
        calls: routine.calls(),
        before: (routine.calls(), 0),
    })
}

impl Running {
    /// The last call's place in `range`.
    fn place(&self) -> BigInt {
        let (range, machine) = (&self.range, &self.calls.machine);
        let value = match &self.routine.output {
            None => {
                return (&self.calls.state()[self.routine.newest()] - &range.low)
                    .mod_floor(&range.count());
            }
            Some(output) if let Some((core, _)) = output.core => {
                machine.value(core).whole().unwrap_or_default()
            }
            Some(output) => {
                let share = (machine.value(output.step).real() - output.ends[0])
                    / (output.ends[1] - output.ends[0]);
                BigInt::from((share * range.count().to_f64().unwrap_or_default()) as u64)
            }
        };
        value.clamp(range.low.clone(), range.high.clone()) - &range.low
    }
}

impl<V: Number> Engine<V> for Running {
    fn fill(&mut self, values: &mut [V]) {
        self.before = (self.calls.clone(), values.len());
        for value in values {
            self.calls.advance();
            *value = V::of(self.place().magnitude());
        }
    }

    fn jump(&mut self, steps: &BigUint, budget: &Budget) -> Result<(), OutOfTime> {
        let (mut goal, mut done) = (steps.to_u64().unwrap_or(u64::MAX), 0u64);
        let (mut mark, mut marked_at) = (self.calls.machine.clone(), 0);
        while done < goal {
            if done == FIRST_CALLS
                && self.routine.redraw.is_none()
                && let Some(model) = &self.routine.model
                && let Some(state) = model.state_after(
                    &self.routine.program,
                    &self.calls.state(),
                    &(steps - done),
                    budget,
                )?
            {
                self.calls.machine.set_state(&state);
                return Ok(());
            } else if done.is_multiple_of(1 << 12) {
                walking(done, budget)?;
            }
            self.calls.advance();
            done += 1;
            // If the walk comes back to a state that it has marked, all further whole laps are left out.
            if marked_at > 0 && self.calls.machine == mark && done > FIRST_CALLS {
                goal =
                    done + crate::arith::modular::word_residue(&(steps - done), done - marked_at);
            } else if done.is_power_of_two() {
                (mark, marked_at) = (self.calls.machine.clone(), done);
            }
        }
        Ok(())
    }

    fn calls(&self, unused: usize) -> Option<Calls> {
        let (mut calls, made) = if unused == 0 {
            (self.calls.clone(), 0)
        } else {
            self.before.clone()
        };
        (unused..made).for_each(|_| calls.advance());
        Some(calls)
    }
}
