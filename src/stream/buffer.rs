//! An engine's values, made a block at a time and handed out as integers, fractions or bits.

use num_bigint::BigUint;
use num_traits::{One, ToPrimitive};

use super::engine::Boxed;
use super::value::Value;
use super::{BELOW_ONE, Range};
use crate::budget::{Budget, OutOfTime};

/// Low bits are dropped from a longer denominator, so that it fits a double.
const REAL_BITS: u64 = 1000;
/// A sound generator is passed over this often in a row with a chance of at most 3^−64.
const MOST_REJECTIONS: usize = 64;

#[derive(Clone)]
pub(super) struct Buffer<V: Value> {
    engine: Boxed<V>,
    block: Vec<V>,
    used: usize,
    dropped: u64,
    denominator: f64,
    lowest: V,
    /// This many consecutive values share each pattern of `width` bits.
    bucket: V,
    width: u32,
    /// The low `spare` bits have been drawn and are not yet in a word.
    reservoir: u64,
    spare: u32,
}

impl<V: Value> Buffer<V> {
    pub(super) fn new(engine: Boxed<V>, range: &Range, most_bits: u32) -> Self {
        let dropped = range.denominator.bits().saturating_sub(REAL_BITS);
        let width = range.top_bits(most_bits);
        Self {
            engine,
            block: vec![V::zero(); V::BLOCK],
            used: V::BLOCK,
            dropped,
            denominator: range.denominator.real(dropped),
            lowest: V::of(&range.lowest),
            bucket: V::of(&(range.count() >> width).max(BigUint::one())),
            width,
            reservoir: 0,
            spare: 0,
        }
    }

    #[inline]
    fn refill_if_empty(&mut self) {
        if self.used == self.block.len() {
            self.engine.fill(&mut self.block);
            self.used = 0;
        }
    }

    #[inline]
    pub(super) fn next(&mut self) -> V {
        self.refill_if_empty();
        self.used += 1;
        self.block[self.used - 1].clone()
    }

    /// Beyond 53 bits, the values nearest the top would round to 1.
    #[inline]
    fn uniform(&self, value: &V) -> f64 {
        (value.real(self.dropped) / self.denominator).min(BELOW_ONE)
    }

    #[inline]
    pub(super) fn next_uniform(&mut self) -> f64 {
        let value = self.next();
        self.uniform(&value)
    }

    pub(super) fn fill_uniform(&mut self, mut uniforms: &mut [f64]) {
        while !uniforms.is_empty() {
            self.refill_if_empty();
            let ready = &self.block[self.used..];
            let (now, later) = uniforms.split_at_mut(ready.len().min(uniforms.len()));
            for (uniform, value) in now.iter_mut().zip(ready) {
                *uniform = self.uniform(value);
            }
            self.used += now.len();
            uniforms = later;
        }
    }

    /// All ones if the generator is stuck at the top of its range.
    #[inline]
    fn next_bits(&mut self) -> u64 {
        let all_ones = (1 << self.width) - 1;
        for _ in 0..MOST_REJECTIONS {
            let pattern = (self.next() - self.lowest.clone()).quotient(&self.bucket);
            if let Some(pattern) = pattern.to_u64().filter(|&pattern| pattern <= all_ones) {
                return pattern;
            }
        }
        all_ones
    }

    /// Earlier bits stand higher in the word.
    #[inline]
    pub(super) fn next_word(&mut self) -> u32 {
        while self.spare < u32::BITS {
            self.reservoir = self.reservoir << self.width | self.next_bits();
            self.spare += self.width;
        }
        self.spare -= u32::BITS;
        (self.reservoir >> self.spare) as u32
    }

    pub(super) fn skip(&mut self, steps: &BigUint, budget: &Budget) -> Result<(), OutOfTime> {
        let ready = self.block.len() - self.used;
        match steps.to_usize() {
            Some(steps) if steps <= ready => self.used += steps,
            _ => {
                let mut engine = self.engine.clone();
                engine.skip(&(steps - ready), budget)?;
                (self.engine, self.used) = (engine, self.block.len());
            }
        }
        self.spare = 0;
        Ok(())
    }
}
