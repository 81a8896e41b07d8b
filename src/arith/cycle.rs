//! Brent's cycle detection, in constant memory, for sequences whose period no formula gives.
//!
//! It takes a few times as many steps as the tail and the cycle have, so it suits short periods only.

use crate::budget::{Activity, Budget};

/// The cycle's length and the tail, each `None` if the budget ended first, and the steps taken.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Walk {
    pub(crate) length: Option<u64>,
    pub(crate) tail: Option<u64>,
    pub(crate) steps: u64,
}

/// Follows `step` from `start`, and checks the budget every `stride` steps.
pub(crate) fn find_cycle<S: Clone + PartialEq>(
    start: &S,
    step: impl Fn(&S) -> S,
    stride: u64,
    budget: &Budget,
) -> Walk {
    find_cycle_in_place(start, |state| *state = step(state), stride, budget)
}

/// [`find_cycle`] for a state that is costly to make anew.
#[inline]
pub(crate) fn find_cycle_in_place<S: Clone + PartialEq>(
    start: &S,
    step: impl Fn(&mut S),
    stride: u64,
    budget: &Budget,
) -> Walk {
    let (mut steps, mut next_check) = (0, stride);
    let mut advance = |state: &mut S| {
        step(state);
        steps += 1;
        if steps == next_check {
            next_check += stride;
            budget.announce(Activity::Walking { steps });
            budget.check().ok()?;
        }
        Some(())
    };
    let length = cycle_length(start, &mut advance);
    let tail = length.and_then(|(length, returned)| match returned {
        true => Some(0),
        false => tail_length(start, length, &mut advance),
    });
    Walk {
        length: length.map(|(length, _)| length),
        tail,
        steps,
    }
}

/// The cycle's length, and whether the walk came back to `start`, in which case there is no tail.
fn cycle_length<S: Clone + PartialEq>(
    start: &S,
    advance: &mut impl FnMut(&mut S) -> Option<()>,
) -> Option<(u64, bool)> {
    let (mut marker, mut runner) = (start.clone(), start.clone());
    let (mut position, mut marked_at) = (0u64, 0);
    loop {
        advance(&mut runner)?;
        position += 1;
        if runner == *start {
            return Some((position, true));
        }
        if runner == marker {
            return Some((position - marked_at, false));
        }
        if position.is_power_of_two() {
            (marker, marked_at) = (runner.clone(), position);
        }
    }
}

fn tail_length<S: Clone + PartialEq>(
    start: &S,
    length: u64,
    advance: &mut impl FnMut(&mut S) -> Option<()>,
) -> Option<u64> {
    let (mut behind, mut ahead) = (start.clone(), start.clone());
    (0..length).try_for_each(|_| advance(&mut ahead))?;
    let mut tail = 0;
    while behind != ahead {
        advance(&mut behind)?;
        advance(&mut ahead)?;
        tail += 1;
    }
    Some(tail)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn finds_every_small_rho() {
        for tail in 0..40 {
            for length in 1..40 {
                let step = |&x: &u64| if x + 1 == tail + length { tail } else { x + 1 };
                let walk = find_cycle(&0, step, 16, &Budget::unlimited());
                assert_eq!((walk.tail, walk.length), (Some(tail), Some(length)));
            }
        }
    }

    #[test]
    fn stops_when_the_budget_ends() {
        let spent = Budget::unlimited().within(std::time::Duration::ZERO);
        let walk = find_cycle(&0u64, |x| x + 1, 16, &spent);
        assert_eq!(
            walk,
            Walk {
                length: None,
                tail: None,
                steps: 16
            }
        );
    }
}
