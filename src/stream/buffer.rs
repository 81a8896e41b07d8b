//! An engine's values, made a block at a time and handed out as integers, fractions or bits.

use num_bigint::BigUint;
use num_traits::{One, ToPrimitive, Zero};

use super::engine::Boxed;
use super::value::Number;
use super::{BELOW_ONE, Range};
use crate::arith::divisors::exponent_of_two;
use crate::budget::{Budget, OutOfTime};

/// Low bits are dropped from a longer denominator, so that it fits a double.
const REAL_BITS: u64 = 1000;
/// A sound generator is passed over this often in a row with a chance of at most 3^−64.
const MOST_REJECTIONS: usize = 64;

/// How a value x gives its pattern of bits, (x − lowest)/bucket: each pattern has a bucket of
/// consecutive values. The first two ways are shortcuts.
#[derive(Clone)]
enum TopBits<V> {
    /// Every value gives one whole word.
    Word {
        shift: u64,
    },
    /// `reciprocal` is ⌈2^64/bucket⌉, which divides exactly below 2^32.
    Small {
        lowest: u64,
        reciprocal: u64,
    },
    General {
        lowest: V,
        bucket: V,
    },
}

impl<V: Number> TopBits<V> {
    fn new(range: &Range, width: u32) -> Self {
        let bucket = (range.count() >> width).max(BigUint::one());
        let exponent = exponent_of_two(&range.denominator).filter(|_| range.lowest.is_zero());
        match (exponent, bucket.low_word()) {
            (Some(exponent), _) if width == u32::BITS => Self::Word {
                shift: exponent - 32,
            },
            (_, bucket @ 2..) if range.count().bits() <= 32 => Self::Small {
                lowest: range.lowest.low_word(),
                reciprocal: u64::MAX / bucket + 1,
            },
            _ => Self::General {
                lowest: V::of(&range.lowest),
                bucket: V::of(&bucket),
            },
        }
    }
}

#[derive(Clone)]
pub(super) struct Buffer<V: Number> {
    engine: Boxed<V>,
    block: Vec<V>,
    used: usize,
    dropped: u64,
    denominator: f64,
    top_bits: TopBits<V>,
    width: u32,
    /// The low `spare` bits have been drawn and are not yet in a word.
    reservoir: u64,
    spare: u32,
}

impl<V: Number> Buffer<V> {
    pub(super) fn take_top_bits(&mut self, range: &Range, most: u32) {
        self.width = range.top_bits(most);
        self.top_bits = TopBits::new(range, self.width);
    }

    pub(super) fn new(engine: Boxed<V>, range: &Range) -> Self {
        let dropped = range.denominator.bits().saturating_sub(REAL_BITS);
        let width = range.top_bits(u32::BITS);
        Self {
            engine,
            block: vec![V::zero(); V::BLOCK],
            used: V::BLOCK,
            dropped,
            denominator: range.denominator.real(dropped),
            top_bits: TopBits::new(range, width),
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

    /// Writes into each place what `convert` makes of the next value.
    #[inline]
    fn fill_with<T>(&mut self, mut places: &mut [T], convert: impl Fn(&V) -> T) {
        while !places.is_empty() {
            self.refill_if_empty();
            let ready = &self.block[self.used..];
            let (now, later) = places.split_at_mut(ready.len().min(places.len()));
            for (place, value) in now.iter_mut().zip(ready) {
                *place = convert(value);
            }
            self.used += now.len();
            places = later;
        }
    }

    #[inline]
    fn to_uniform(&self) -> impl Fn(&V) -> f64 + use<V> {
        let (dropped, denominator) = (self.dropped, self.denominator);
        // Beyond 53 bits, the values nearest the top would round to 1.
        move |value| (value.real(dropped) / denominator).min(BELOW_ONE)
    }

    #[inline]
    pub(super) fn next_uniform(&mut self) -> f64 {
        self.to_uniform()(&self.next())
    }

    #[inline]
    pub(super) fn fill_uniform(&mut self, uniforms: &mut [f64]) {
        self.fill_with(uniforms, self.to_uniform());
    }

    /// Little-endian words, in which earlier bits stand higher.
    pub(super) fn fill_words(&mut self, words: &mut [[u8; 4]]) {
        match self.top_bits.clone() {
            TopBits::Word { shift } => self.fill_with(words, |x| {
                ((x.clone() >> shift).low_word() as u32).to_le_bytes()
            }),
            TopBits::Small { lowest, reciprocal } => self.pack(words, |x| {
                ((u128::from(x.low_word() - lowest) * u128::from(reciprocal)) >> 64) as u64
            }),
            TopBits::General { lowest, bucket } => self.pack(words, |x| {
                (x.clone() - lowest.clone()).quotient(&bucket).low_word()
            }),
        }
    }

    /// Passes over the patterns that are too wide. A generator that is stuck on them gives all ones.
    #[inline(never)]
    fn pack(&mut self, words: &mut [[u8; 4]], pattern_of: impl Fn(&V) -> u64) {
        let (width, patterns) = (self.width, 1 << self.width);
        let (mut reservoir, mut spare) = (self.reservoir, self.spare);
        let (mut filled, mut rejections) = (0, 0);
        while filled < words.len() {
            self.refill_if_empty();
            let mut ready = self.block[self.used..].iter();
            while let Some(word) = words.get_mut(filled)
                && let Some(value) = ready.next()
            {
                let mut pattern = pattern_of(value);
                if pattern >= patterns {
                    std::hint::cold_path();
                    rejections += 1;
                    if rejections < MOST_REJECTIONS {
                        continue;
                    }
                    pattern = patterns - 1;
                }
                (reservoir, spare, rejections) = (reservoir << width | pattern, spare + width, 0);
                // A word that is not yet full is written too, and again later: that needs no branch.
                *word = ((reservoir >> (spare % u32::BITS)) as u32).to_le_bytes();
                filled += (spare / u32::BITS) as usize;
                spare %= u32::BITS;
            }
            self.used = self.block.len() - ready.len();
        }
        (self.reservoir, self.spare) = (reservoir, spare);
    }

    pub(super) fn calls(&self) -> Option<crate::generator::Calls> {
        self.engine.calls(self.block.len() - self.used)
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
