//! The first few values from each of many seeds, without building a stream for each.

use num_bigint::BigInt;

use super::engine::{self, Boxed, Workload};
use crate::error::Result;
use crate::generator::Family;

#[derive(Clone)]
pub(crate) struct Restartable {
    family: Family,
    engine: Boxed<u128>,
}

impl Restartable {
    /// `None` if the family computes with big integers.
    pub(crate) fn new(family: &Family) -> Option<Self> {
        Workload::of(family).is_narrow.then(|| Self {
            family: family.clone(),
            engine: engine::start(family),
        })
    }

    /// `seed` is a raw state that a library's seeding gave.
    pub(crate) fn restart(&mut self, seed: &[u128]) -> Result<()> {
        if self.engine.restart(seed) != Some(seed.len()) {
            let seed = Vec::from_iter(seed.iter().copied().map(BigInt::from));
            self.family.reseed(&seed, &mut Vec::new())?;
            self.engine = engine::start(&self.family);
        }
        Ok(())
    }

    pub(crate) fn draw(&mut self) -> u128 {
        let mut value = [0];
        self.engine.fill(&mut value);
        value[0]
    }
}
