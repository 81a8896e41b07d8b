//! Numbered sets of multipliers, each of which gives its i-th member at once.

use std::ops::RangeInclusive;

use num_bigint::BigUint;
use num_traits::{ToPrimitive, Zero};

use super::units::Test;
use crate::budget::{Budget, OutOfTime};
use crate::search::batch::{Batch, Limbed, from_limbs};

/// Appends the members at some indices. An empty place adds nothing.
type Fetch = dyn Fn(&Batch, &mut Batch, &Budget) -> Result<(), OutOfTime> + Send + Sync;

pub(super) struct Pool {
    pub(super) size: BigUint,
    /// Whether some places may be empty.
    pub(super) has_gaps: bool,
    pub(super) fetch: Box<Fetch>,
}

/// `first`, `first + step`, and so on.
pub(super) struct Progression {
    first: BigUint,
    step: BigUint,
    pub(super) size: BigUint,
}

impl Progression {
    /// The numbers in `range` that are `residue` modulo `step`.
    pub(super) fn new(residue: u8, step: &BigUint, range: &RangeInclusive<BigUint>) -> Self {
        let first = range.start() + (step + residue - range.start() % step) % step;
        let size = if first <= *range.end() {
            (range.end() - &first) / step + 1u8
        } else {
            BigUint::zero()
        };
        let step = step.clone();
        Self { first, step, size }
    }

    fn at(&self, index: &BigUint) -> BigUint {
        &self.first + &self.step * index
    }

    pub(super) fn where_true(self, test: Test) -> Pool {
        Pool::with_gaps(self.size.clone(), move |index| self.at(&index), test)
    }

    pub(super) fn into_pool(self) -> Pool {
        let fits = self.at(&self.size) < &self.step + (BigUint::from(1u8) << 128);
        let size = self.size.clone();
        let fetch: Box<Fetch> = match (self.first.to_u128(), self.step.to_u128()) {
            (Some(first), Some(step)) if fits => Box::new(move |indices, batch, _| {
                let member = |index| first + step * u128::from_limbs(index);
                batch.extend(indices.limbs().map(member));
                Ok(())
            }),
            _ => Box::new(move |indices, batch, _| {
                batch.extend(indices.limbs().map(|index| self.at(&from_limbs(index))));
                Ok(())
            }),
        };
        Pool {
            size,
            has_gaps: false,
            fetch,
        }
    }
}

impl Pool {
    /// The values of `member` at the indices below `size`, with gaps for those that fail `test`.
    pub(super) fn with_gaps(
        size: BigUint,
        member: impl Fn(BigUint) -> BigUint + Send + Sync + 'static,
        test: Test,
    ) -> Self {
        let fetch = move |indices: &Batch, batch: &mut Batch, budget: &Budget| {
            for a in indices.limbs().map(|index| member(from_limbs(index))) {
                batch.extend(test(&a, budget)?.then_some(a));
            }
            Ok(())
        };
        Self {
            size,
            has_gaps: true,
            fetch: Box::new(fetch),
        }
    }

    /// Lists the members if that is quick, so that a small pool is counted and sampled exactly.
    /// `bits` is the size of the modulus.
    pub(super) fn without_gaps_if_small(self, bits: u64) -> Self {
        let size = self.size.to_u64().filter(|&size| size <= 1 << 16);
        let Some(size) = size.filter(|_| self.has_gaps && bits <= 128) else {
            return self;
        };
        let (mut indices, mut members) = (Batch::new(64), Batch::new(bits));
        indices.extend(0..size);
        (self.fetch)(&indices, &mut members, &Budget::unlimited()).expect("there is no deadline");
        Self {
            size: members.len().into(),
            has_gaps: false,
            fetch: Box::new(move |indices, batch, _| {
                for index in indices.limbs() {
                    batch.push(members.limbs_at(index[0] as usize).iter().copied());
                }
                Ok(())
            }),
        }
    }
}

/// The numbers of `range` that Schrage's method can take, for which m mod a < m div a: how many,
/// and the i-th. They are those up to √m, and ⌊m/q⌋ for the q below √m.
pub(super) fn portable(
    m: &BigUint,
    range: &RangeInclusive<BigUint>,
) -> (BigUint, impl Fn(BigUint) -> BigUint + use<>) {
    let above_root = m.sqrt() + 1u8;
    let (low, beyond) = (range.start().clone(), range.end() + 1u8);
    let count = |from: &BigUint, to: &BigUint| to.max(from) - from;
    let small = count(&low, (&above_root).min(&beyond));
    let first_quotient = m / &beyond + 1u8;
    let large = count(&first_quotient, &(m / (&above_root).max(&low) + 1u8));
    let m = m.clone();
    (&small + large, move |index| {
        if index < small {
            &low + index
        } else {
            &m / (index - &small + &first_quotient)
        }
    })
}
