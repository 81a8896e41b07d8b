//! The ring of a recurrence modulo 2, on packed bits, for shift registers of high order.

use num_bigint::BigUint;
use num_integer::Integer;

use super::ring::{QuotientRing, Taps, order_of};
use crate::budget::{Budget, OutOfTime};

/// Bit i is the coefficient of x^i. Every element has the same number of words.
type Bits = Vec<u64>;

pub(crate) struct BinaryRing {
    /// The j with a_j odd, rising.
    lags: Vec<usize>,
    order: usize,
    words: usize,
}

impl BinaryRing {
    pub(crate) fn new(taps: &Taps) -> Self {
        let order = order_of(taps);
        let lags = taps
            .iter()
            .filter(|(_, a)| a.is_odd())
            .map(|(lag, _)| *lag)
            .collect();
        Self {
            lags,
            order,
            words: order / 64 + 1,
        }
    }

    /// A zero buffer that holds a product, with a spare word for [`add_word`].
    fn wide(&self) -> Bits {
        vec![0; 2 * self.words + 1]
    }

    /// Reduces modulo f. Each turn folds down as many top bits as cannot land on each other.
    fn reduce(&self, mut wide: Bits) -> Bits {
        let stride = self.lags.first().map_or(64, |&lag| lag.min(64));
        let mut end = length(&wide);
        while end > self.order {
            let start = end.saturating_sub(stride).max(self.order);
            let pair = u128::from(wide[start / 64]) | u128::from(wide[start / 64 + 1]) << 64;
            let top = (pair >> (start % 64)) as u64;
            if top != 0 {
                add_word(&mut wide, top, start);
                self.lags
                    .iter()
                    .for_each(|lag| add_word(&mut wide, top, start - lag));
            }
            end = start;
        }
        wide.truncate(self.words);
        wide
    }
}

/// One more than the degree; 0 for the zero polynomial.
fn length(bits: &[u64]) -> usize {
    let top = bits.iter().rposition(|&word| word != 0);
    top.map_or(0, |index| 64 * index + bits[index].ilog2() as usize + 1)
}

fn add_word(target: &mut [u64], word: u64, shift: usize) {
    let pair = u128::from(word) << (shift % 64);
    target[shift / 64] ^= pair as u64;
    target[shift / 64 + 1] ^= (pair >> 64) as u64;
}

fn add_shifted(target: &mut [u64], source: &[u64], shift: usize) {
    for (index, &word) in source.iter().enumerate() {
        add_word(target, word, shift + 64 * index);
    }
}

/// Moves bit i to bit 2i, which is how a polynomial modulo 2 is squared.
fn spread(half: u32) -> u64 {
    let masks = [
        (16, 0x0000_ffff_0000_ffff),
        (8, 0x00ff_00ff_00ff_00ff),
        (4, 0x0f0f_0f0f_0f0f_0f0f),
        (2, 0x3333_3333_3333_3333),
        (1, 0x5555_5555_5555_5555),
    ];
    masks.iter().fold(u64::from(half), |bits, (shift, mask)| {
        (bits | bits << shift) & mask
    })
}

impl QuotientRing for BinaryRing {
    type Element = Bits;

    fn element(&self, coefficients: &[BigUint]) -> Bits {
        let mut bits = vec![0; self.words];
        for (index, term) in coefficients.iter().enumerate() {
            bits[index / 64] |= u64::from(term.is_odd()) << (index % 64);
        }
        bits
    }

    fn times_x(&self, a: &Bits) -> Bits {
        let mut wide = self.wide();
        add_shifted(&mut wide, a, 1);
        self.reduce(wide)
    }

    fn product(&self, a: &Bits, b: &Bits, budget: &Budget) -> Result<Bits, OutOfTime> {
        budget.check()?;
        let mut wide = self.wide();
        if a == b {
            for (pair, &word) in wide.chunks_exact_mut(2).zip(a) {
                pair.copy_from_slice(&[spread(word as u32), spread((word >> 32) as u32)]);
            }
        } else {
            let set_bits = (0..length(b)).filter(|bit| b[bit / 64] >> (bit % 64) & 1 == 1);
            set_bits.for_each(|bit| add_shifted(&mut wide, a, bit));
        }
        Ok(self.reduce(wide))
    }

    fn shared_degree(&self, a: &Bits, b: &Bits, budget: &Budget) -> Result<usize, OutOfTime> {
        budget.check()?;
        let (mut larger, mut smaller) = (self.wide(), self.wide());
        add_word(&mut larger, 1, self.order);
        self.lags
            .iter()
            .for_each(|lag| add_word(&mut larger, 1, self.order - lag));
        add_shifted(&mut smaller, a, 0);
        add_shifted(&mut smaller, b, 0);
        let (mut long, mut short) = (self.order + 1, length(&smaller));
        while short > 0 {
            while long >= short {
                add_shifted(&mut larger, &smaller[..short.div_ceil(64)], long - short);
                long = length(&larger[..long.div_ceil(64)]);
            }
            (larger, smaller, long, short) = (smaller, larger, short, long);
        }
        Ok(long - 1)
    }
}
