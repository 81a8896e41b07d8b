//! How many planes of a family a generator's tuples need.
//!
//! On a cycle, Σ u_i x_i is constant modulo m, or takes two values in turn. Each value gives a
//! plane for every integer of its class that the sum can reach within the cube.

use num_bigint::{BigInt, BigUint};
use num_integer::Integer;
use num_traits::{Signed, ToPrimitive, Zero};

use crate::generator::{LatticeRule, Lcg};
use crate::lattice::MAX_DIMENSION;

/// Sums of up to 48 products of this many bits fit an `i128`, with room to spare.
const WORD_BITS: u64 = 118;

/// What is known of the tuples, besides their lattice.
#[derive(Clone, Debug, PartialEq)]
pub(super) enum Tuples {
    Words(Extent<i128>),
    Big(Extent<BigInt>),
}

#[derive(Clone, Debug, PartialEq)]
pub(super) struct Extent<T> {
    modulus: T,
    /// No value is outside this range.
    bounds: [T; 2],
    /// One tuple for each shifted copy of the lattice, so at most two; none if it passes through
    /// the origin.
    samples: Vec<Vec<T>>,
}

impl Tuples {
    /// The tuples of a linear recurrence with no constant term. `lowest` is 1 if it never gives 0.
    pub(super) fn through_origin(modulus: &BigUint, lowest: u32) -> Self {
        Self::new(modulus, [&lowest.into(), &(modulus - 1u32)], &[])
    }

    fn new(modulus: &BigUint, bounds: [&BigUint; 2], samples: &[Vec<BigUint>]) -> Self {
        match modulus.bits() < WORD_BITS {
            true => Self::Words(Extent::new(modulus, bounds, samples, |n| {
                n.to_i128().unwrap_or_default()
            })),
            false => Self::Big(Extent::new(modulus, bounds, samples, |n| n.clone().into())),
        }
    }

    /// The tuples of the cycle that holds the seed of `lcg`. `tuple` gives the one from a state.
    pub(super) fn of_cycle(
        lcg: &Lcg,
        rule: LatticeRule,
        count: &BigUint,
        tuple: impl Fn(&BigUint) -> Vec<BigUint>,
    ) -> Self {
        let (m, is_quarter) = (&lcg.m, rule == LatticeRule::Quarter);
        if lcg.c.is_zero() && rule == LatticeRule::Whole {
            return Self::through_origin(m, 1);
        }
        let spacing = if is_quarter { 2u32.into() } else { m / count };
        let lowest = &lcg.seed % &spacing;
        let starts = lcg.states().take(1 + usize::from(is_quarter));
        let samples = Vec::from_iter(starts.map(|x| tuple(&x)));
        Self::new(m, [&lowest, &(m - spacing + &lowest)], &samples)
    }

    /// The number of planes normal to `u`, and whether they are two shifted families.
    pub(super) fn planes(&self, u: &[BigInt]) -> (BigUint, bool) {
        let (count, is_doubled) = match self {
            Self::Big(big) => big.planes(u),
            Self::Words(words) => {
                let room = WORD_BITS - 1 - u64::from(words.modulus.ilog2());
                let mut small = [0i128; MAX_DIMENSION];
                let fits = u.iter().enumerate().all(|(i, entry)| {
                    small[i] = entry.to_i64().unwrap_or(i64::MIN).into();
                    small[i].unsigned_abs() >> room.min(63) == 0
                });
                if fits {
                    let (count, is_doubled) = words.planes(&small[..u.len()]);
                    return (
                        u64::try_from(count)
                            .map_or_else(|_| count.unsigned_abs().into(), BigUint::from),
                        is_doubled,
                    );
                }
                Extent::new(
                    &words.modulus,
                    words.bounds.each_ref(),
                    &words.samples,
                    |&n| n.into(),
                )
                .planes(u)
            }
        };
        (count.into_parts().1, is_doubled)
    }
}

impl<T: Integer + Signed + Clone> Extent<T> {
    fn new<N>(
        modulus: &N,
        [low, high]: [&N; 2],
        samples: &[Vec<N>],
        cast: impl Fn(&N) -> T,
    ) -> Self {
        let tuple = |sample: &Vec<N>| sample.iter().map(&cast).collect();
        Self {
            modulus: cast(modulus),
            bounds: [cast(low), cast(high)],
            samples: samples.iter().map(tuple).collect(),
        }
    }

    fn planes(&self, u: &[T]) -> (T, bool) {
        let (m, [low, high]) = (&self.modulus, self.bounds.clone());
        let (mut positive, mut negative) = (T::zero(), T::zero());
        for u in u {
            match u.is_negative() {
                true => negative = negative + u.clone(),
                false => positive = positive + u.clone(),
            }
        }
        let least = low.clone() * positive.clone() + high.clone() * negative.clone();
        let greatest = high * positive + low * negative;
        let sum = |sample: &Vec<T>| {
            let mut sum = T::zero();
            for i in 0..u.len().min(sample.len()) {
                sum = sum + sample[i].clone() * u[i].clone();
            }
            sum
        };
        let reached = |sum: &T| {
            let last = (greatest.clone() - sum.clone()).div_floor(m);
            last - (least.clone() - sum.clone()).div_ceil(m) + T::one()
        };
        let first = self.samples.first().map_or_else(T::zero, sum);
        let second = self.samples.get(1).map(sum);
        let second = second.filter(|second| !(second.clone() - first.clone()).is_multiple_of(m));
        let count = reached(&first) + second.as_ref().map_or_else(T::zero, reached);
        (count.max(T::one()), second.is_some())
    }
}
