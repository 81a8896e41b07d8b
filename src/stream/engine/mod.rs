//! Each family's recurrence and its skip-ahead. One file a family.

mod carry;
mod coded;
mod lcg;
mod matrix;
mod mrg;
mod nonlinear;
mod ranmar;
mod recent;
mod register;
mod routine;
mod sum;
mod taus88;
mod twister;

use num_bigint::BigUint;
use num_traits::ToPrimitive;

use super::Range;
use super::value::Number;
use crate::arith::divisors::exponent_of_two;
use crate::budget::{Activity, Budget, OutOfTime};
use crate::generator::{Calls, Family, PublishedForm};

pub(super) trait Engine<V: Number>: Duplicate<V> + Send + Sync {
    /// Overwrites `values` with the next outputs.
    fn fill(&mut self, values: &mut [V]);

    /// Passes over `steps` outputs, however many. An engine that ran out of time must be dropped.
    fn jump(&mut self, steps: &BigUint, budget: &Budget) -> Result<(), OutOfTime>;

    /// Starts again from the first values of `seed`, which are in range and as the family takes them,
    /// and tells how many it used. With `None`, the engine must be dropped and built anew.
    fn restart(&mut self, _seed: &[u128]) -> Option<usize> {
        None
    }

    /// Up to this many steps are quicker taken one by one than by [`Self::jump`].
    fn longest_walk(&self) -> u64 {
        0
    }

    /// The calls of a user's code, from the place where `unused` of the last block's values are left.
    fn calls(&self, _unused: usize) -> Option<Calls> {
        None
    }

    fn skip(&mut self, steps: &BigUint, budget: &Budget) -> Result<(), OutOfTime> {
        let Some(steps) = steps.to_u64().filter(|&steps| steps <= self.longest_walk()) else {
            return self.jump(steps, budget);
        };
        let mut discarded = vec![V::zero(); V::BLOCK];
        for done in (0..steps).step_by(V::BLOCK) {
            walking(done, budget)?;
            self.fill(&mut discarded[..(steps - done).min(V::BLOCK as u64) as usize]);
        }
        Ok(())
    }
}

/// Looks at the clock, and now and then tells how far a walk has come.
fn walking(steps: u64, budget: &Budget) -> Result<(), OutOfTime> {
    if steps.is_multiple_of(1 << 20) {
        budget.announce(Activity::Walking { steps });
    }
    budget.check()
}

pub(super) type Boxed<V> = Box<dyn Engine<V>>;

/// `Clone` for an engine whose type is hidden.
pub(super) trait Duplicate<V> {
    fn duplicate(&self) -> Boxed<V>;
}

impl<V: Number, E: Engine<V> + Clone + 'static> Duplicate<V> for E {
    fn duplicate(&self) -> Boxed<V> {
        Box::new(self.clone())
    }
}

impl<V: Number> Clone for Boxed<V> {
    fn clone(&self) -> Self {
        (**self).duplicate()
    }
}

/// `V` can be `u128` only if the family's [`Workload`] is narrow.
pub(super) fn start<V: Number>(family: &Family) -> Boxed<V> {
    match family {
        Family::Lcg(lcg) => lcg::start(lcg),
        Family::Coded(coded) => coded::start(coded),
        Family::Routine(routine) => routine::start(routine),
        Family::Combination(_) | Family::CombinedMrg(_) | Family::CombinedCarry(_) => {
            let range = Range::of(family);
            let parts = family.weighted_parts(&range.count()).into_iter();
            sum::start(parts.map(|(part, weight)| (start(&part), weight)), &range)
        }
        Family::Mrg(mrg) => mrg::start(mrg),

        Family::Carry(carry) => carry::start(carry),
        Family::Matrix(matrix) => matrix::start(matrix),
        Family::Gfsr(gfsr) => register::start(gfsr),
        Family::Nonlinear(nonlinear) => nonlinear::start(nonlinear),
        Family::Published(published) => match published.form {
            PublishedForm::Ranmar => ranmar::start(published.seed),
            PublishedForm::Taus88 => taus88::start(published.seed),
            PublishedForm::Mt19937 => twister::start(published.seed),
        },
    }
}

/// The arithmetic that one value takes.
pub(super) struct Workload {
    /// Whether `u128` can hold it all.
    pub(super) is_narrow: bool,
    bits: u64,
    products: usize,
}

impl Workload {
    pub(super) fn of(family: &Family) -> Self {
        let (largest, products) = Self::size(family);
        let only_wraps = matches!(family, Family::Lcg(_) | Family::Mrg(_))
            && exponent_of_two(&largest).is_some();
        let bits = (largest - 1u32).bits();
        Self {
            is_narrow: bits <= if only_wraps { 128 } else { 64 },
            bits,
            products,
        }
    }

    /// The largest modulus or factor that one value takes, and the number of its products.
    fn size(family: &Family) -> (BigUint, usize) {
        let output = Range::of(family).denominator;
        match family {
            Family::Lcg(lcg) => (lcg.visible().m, 1),
            Family::Coded(_) | Family::Routine(_) => (output, 24),
            Family::Mrg(mrg) => (mrg.visible().m, mrg.taps.len()),
            Family::Carry(carry) => {
                // A total is at most b·Σ|a_j|, which fits if each factor is below 2^64.
                let size: BigUint = carry.taps.iter().map(|(_, a)| a.magnitude()).sum();
                (output.max(size + 1u32), carry.taps.len())
            }
            Family::Combination(_) | Family::CombinedMrg(_) | Family::CombinedCarry(_) => {
                let sizes = family
                    .parts()
                    .into_iter()
                    .map(|part| Self::size(&part.generator));
                sizes.fold((output, 0), |all, own| {
                    (all.0.max(own.0), all.1 + own.1 + 1)
                })
            }
            Family::Matrix(matrix) if matrix.is_mixmax() => (output, 2),
            Family::Matrix(matrix) => (output, matrix.order()),
            Family::Gfsr(_) | Family::Nonlinear(_) | Family::Published(_) => (output, 2),
        }
    }

    /// The time that one value takes, in units of about 20 ns, and at least 1.
    pub(super) fn effort(&self) -> u64 {
        let (products, words) = (self.products as u64, self.bits.div_ceil(64));
        if self.is_narrow {
            1 + products / 8
        } else {
            4 + products * (6 + words * words / 8)
        }
    }
}
