//! Draws carry generators in shuffled runs of neighbours, so that their moduli can be sieved.

use std::ops::Range;

use num_bigint::{BigInt, BigUint};
use num_integer::Integer;
use num_traits::{One, Signed, Zero};

use super::part::Part;
use super::shuffled;
use crate::budget::{Budget, OutOfTime};
use crate::error::Result;
use crate::search::batch::Batch;
use crate::search::candidates::carries::Sieve;
use crate::search::candidates::shuffle::Shuffle;
use crate::search::candidates::{Drawn, clamped};
use crate::search::template::Shape;

pub(super) struct Runs {
    part: Part,
    length: u64,
    /// The order of the runs of full length. A shorter run comes last.
    shuffle: Shuffle,
    /// How many successive members have their moduli in a progression.
    line: BigUint,
    sieve: Sieve,
}

impl Runs {
    pub(super) fn new(part: Part, length: u64, seed: u64, budget: &Budget) -> Result<Self> {
        let ((interval, axis), shape) = (&part.axes[0], part.shape());
        let mut parameters = vec![BigInt::ZERO; part.template.intervals.len()];
        let origin = shape.carry_modulus(&parameters);
        parameters[*interval] = BigInt::one();
        let step = shape.carry_modulus(&parameters) - origin;
        let line = match axis.is_contiguous {
            true => axis.size.clone(),
            false => BigUint::one(),
        };
        let (longest, is_safe) = (length.min(clamped(&line)), part.constraints.safe);
        let runs = Self {
            shuffle: Shuffle::new(&(&part.size / length), seed),
            sieve: Sieve::new(step, is_safe, longest, part.template.volume_bits()),
            part,
            length,
            line,
        };
        (runs.part).check_for_candidate(|size| runs.has_candidate(size, budget))?;
        Ok(runs)
    }

    pub(super) fn draw(
        &self,
        runs: impl Iterator<Item = Range<u64>>,
        budget: &Budget,
    ) -> Result<Drawn, OutOfTime> {
        let (mut keys, mut moduli) = (Batch::new(self.part.template.key_bits()), Vec::new());
        for draws in runs {
            for (key, modulus) in
                self.sift(self.index(draws.start), draws.end - draws.start, budget)?
            {
                keys.push(key.iter_u64_digits());
                moduli.push(modulus);
            }
        }
        // Read backwards, the lattice is that of the multiplier b.
        let multipliers = vec![self.part.shape().modulus.clone(); keys.len()];
        Ok(Drawn {
            keys,
            cells: vec![Batch::of(&multipliers)],
            moduli: Some(Batch::of(&moduli)),
        })
    }

    /// The number of the member that a draw takes.
    fn index(&self, draw: u64) -> BigUint {
        let run = draw / self.length;
        let run = match &self.part.size / self.length > run.into() {
            true => shuffled(&self.shuffle, run),
            false => run.into(),
        };
        run * self.length + draw % self.length
    }

    fn has_candidate(&self, size: u64, budget: &Budget) -> Result<bool, OutOfTime> {
        for start in (0..size).step_by(256) {
            let found = self.sift(start.into(), 256.min(size - start), budget)?;
            if !found.is_empty() {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// The keys and the moduli of the candidates among `count` members from `index` on.
    fn sift(
        &self,
        mut index: BigUint,
        mut count: u64,
        budget: &Budget,
    ) -> Result<Vec<(BigUint, BigUint)>, OutOfTime> {
        let (part, shape, mut found) = (&self.part, self.part.shape(), Vec::new());
        while count > 0 {
            budget.check()?;
            let length = count.min(clamped(&(&self.line - &index % &self.line)));
            let first = shape.carry_modulus(&part.parameters(index.clone()));
            for (offset, modulus) in self.sieve.primes(&first, length as usize, budget)? {
                let parameters = part.parameters(&index + offset);
                let key = part.key(&parameters);
                let key = key.filter(|_| is_carry_generator(shape, &parameters));
                found.extend(key.map(|key| (key, modulus)));
            }
            index += length;
            count -= length;
        }
        Ok(found)
    }
}

/// A prime modulus leaves only these ways to be none.
fn is_carry_generator(shape: &Shape, parameters: &[BigInt]) -> bool {
    let [first, last] =
        [0, shape.coefficients.len() - 1].map(|at| shape.coefficients[at].1.at(parameters));
    !last.is_zero() && first.abs().gcd(&shape.modulus.clone().into()).is_one()
}
