//! Generators so small that a class can check every claim about them against a picture.

use std::collections::BTreeSet;

use num_bigint::{BigInt, BigUint};
use num_traits::ToPrimitive;

use super::spectral::Dimension;
use crate::generator::Generator;

/// The largest modulus, or period, of a generator that is made for a lesson.
pub(crate) const TOY_SIZE: u32 = 10_000;

impl Dimension {
    /// How many of the [`planes`](Self::planes) hold a tuple of the cycle, if `generator` is a toy
    /// LCG whose output is its state. The dimension must be one of successive values.
    pub(crate) fn occupied_planes(&self, generator: &Generator) -> Option<BigUint> {
        let lcg = generator.structure().own_lcg()?;
        let is_toy = |m: &i64| *m <= TOY_SIZE.into() && lcg.window.is_none();
        let m = lcg.m.to_i64().filter(is_toy)?;
        let (a, c, seed) = (lcg.a.to_i64()?, lcg.c.to_i64()?, lcg.seed.to_i64()?);
        let normal: Vec<_> = (self.vector.iter().map(BigInt::to_i64)).collect::<Option<_>>()?;
        let states = std::iter::successors(Some(seed), |x| Some((a * x + c) % m));
        let cycle = Vec::from_iter(states.skip(lcg.tail() as usize).take(m as usize + self.t));
        let level = |tuple: &[i64]| tuple.iter().zip(&normal).map(|(x, u)| x * u).sum::<i64>();
        Some(
            BTreeSet::from_iter(cycle.windows(self.t).map(level))
                .len()
                .into(),
        )
    }

    /// The planes to name in a sentence: for a toy, those that its picture shows.
    pub(crate) fn planes_to_name(&self, generator: &Generator) -> BigUint {
        (self.occupied_planes(generator)).unwrap_or_else(|| self.planes.clone())
    }
}
