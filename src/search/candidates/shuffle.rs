//! A seeded permutation of `0..size`, so that sampling needs no memory to avoid repeats.
//!
//! Checkpoints count positions in this order, so it is part of their format.

use std::cmp::Ordering;

use num_bigint::BigUint;

use crate::search::batch::Batch;

pub(super) struct Shuffle {
    /// The largest index, in limbs.
    last: Vec<u64>,
    top_bits: u32,
    keys: [u64; 3],
}

impl Shuffle {
    /// `size` is at least 1.
    pub(super) fn new(size: &BigUint, seed: u64) -> Self {
        let mut last = (size - 1u8).to_u64_digits();
        last.resize(last.len().max(1), 0);
        Self {
            top_bits: (64 - last[last.len() - 1].leading_zeros()).max(1),
            last,
            keys: [1, 2, 3].map(|round| mix(seed, 64, &[round; 3])),
        }
    }

    pub(super) fn width(&self) -> usize {
        self.last.len()
    }

    /// The indices at some positions.
    pub(super) fn indices(&self, positions: impl IntoIterator<Item = u64>) -> Batch {
        let mut batch = Batch::new(64 * self.width() as u64);
        let [last] = self.last[..] else {
            let mut index = vec![0; self.width()];
            for position in positions {
                self.wide_index(position, &mut index);
                batch.push(index.iter().copied());
            }
            return batch;
        };
        // Up to half are out of range in each round. A branch on that would often be guessed wrong.
        let step = |index| mix(index, self.top_bits, &self.keys);
        let mut indices = Vec::from_iter(positions.into_iter().map(step));
        let is_whole = last == u64::MAX >> (64 - self.top_bits);
        let mut unsettled = Vec::from_iter(0..if is_whole { 0 } else { indices.len() });
        while !unsettled.is_empty() {
            let mut count = 0;
            for place in 0..unsettled.len() {
                unsettled[count] = unsettled[place];
                count += usize::from(indices[unsettled[place]] > last);
            }
            unsettled.truncate(count);
            unsettled
                .iter()
                .for_each(|&at| indices[at] = step(indices[at]));
        }
        batch.extend(indices);
        batch
    }

    /// Writes the index at `position`, which is below the size, into [`Self::width`] limbs.
    ///
    /// The shuffle permutes all numbers of its width, again and again until one is in range. That
    /// is a permutation of the range (Black and Rogaway's cycle walking).
    #[inline(always)]
    pub(super) fn index(&self, position: u64, index: &mut [u64]) {
        if let ([index], [last]) = (&mut *index, &self.last[..]) {
            *index = mix(position, self.top_bits, &self.keys);
            while *index > *last {
                *index = mix(*index, self.top_bits, &self.keys);
            }
        } else {
            self.wide_index(position, index);
        }
    }

    fn wide_index(&self, position: u64, index: &mut [u64]) {
        index.fill(0);
        index[0] = position;
        let top = index.len() - 1;
        loop {
            // Each step changes one limb and can be undone from the others.
            for at in (0..=top).chain(0..=top) {
                let neighbour = index[if at == 0 { top } else { at - 1 }];
                let bits = if at == top { self.top_bits } else { 64 };
                index[at] = mix(index[at].wrapping_add(neighbour), bits, &self.keys);
            }
            if index.iter().rev().cmp(self.last.iter().rev()) != Ordering::Greater {
                return;
            }
        }
    }
}

/// A permutation of the numbers of `bits` bits. Higher bits of `x` are ignored.
#[inline]
fn mix(mut x: u64, bits: u32, keys: &[u64; 3]) -> u64 {
    // The fractional parts of the square roots of 3, 5 and 7, which are odd.
    const MULTIPLIERS: [u64; 3] = [
        0xbb67_ae85_84ca_a73b,
        0x3c6e_f372_fe94_f82b,
        0xa54f_f53a_5f1d_36f1,
    ];
    for (key, multiplier) in keys.iter().zip(MULTIPLIERS) {
        x = x.wrapping_add(*key).wrapping_mul(multiplier) & (u64::MAX >> (64 - bits));
        x ^= x >> bits.div_ceil(2);
    }
    x
}
