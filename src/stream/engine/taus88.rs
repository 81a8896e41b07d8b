//! L'Ecuyer's three-part Tausworthe generator (Mathematics of Computation 65, 1996), seeded as
//! GSL's `taus`.

use std::array;

use num_bigint::BigUint;

use super::{Boxed, Engine, Number};
use crate::budget::{Budget, OutOfTime};

/// Each part's (k, q, s): s steps at once of the recurrence of x^k + x^q + 1.
const PARTS: [(u32, u32, u32); 3] = [(31, 13, 12), (29, 2, 4), (28, 3, 17)];
const WARM_UP: usize = 6;

#[derive(Clone)]
struct Taus88([u32; 3]);

#[inline]
fn advanced(word: u32, (k, q, s): (u32, u32, u32)) -> u32 {
    ((word & u32::MAX << (32 - k)) << s) ^ ((word << q ^ word) >> (k - s))
}

/// The image of `word` under the linear map that has these images of the single bits.
fn mapped(images: &[u32; 32], word: u32) -> u32 {
    (0..32).fold(0, |sum, bit| sum ^ ((word >> bit & 1) * images[bit]))
}

impl Taus88 {
    #[inline]
    fn step(&mut self) -> u32 {
        self.0 = array::from_fn(|part| advanced(self.0[part], PARTS[part]));
        self.0[0] ^ self.0[1] ^ self.0[2]
    }
}

pub(super) fn start<V: Number>(seed: u32) -> Boxed<V> {
    let mut word = seed.max(1);
    let mut engine = Taus88(PARTS.map(|_| {
        word = word.wrapping_mul(69_069);
        word
    }));
    for _ in 0..WARM_UP {
        engine.step();
    }
    Box::new(engine)
}

impl<V: Number> Engine<V> for Taus88 {
    fn fill(&mut self, values: &mut [V]) {
        values.fill_with(|| u64::from(self.step()).into());
    }

    fn jump(&mut self, steps: &BigUint, budget: &Budget) -> Result<(), OutOfTime> {
        for (word, part) in self.0.iter_mut().zip(PARTS) {
            let mut images = array::from_fn(|bit| advanced(1 << bit, part));
            for bit in 0..steps.bits() {
                budget.check()?;
                if steps.bit(bit) {
                    *word = mapped(&images, *word);
                }
                images = images.map(|image| mapped(&images, image));
            }
        }
        Ok(())
    }
}
