//! Montgomery's arithmetic for an odd modulus of up to `N` words, without allocation or division.
//!
//! It is the fastest ring up to 1,024 bits. A residue x is held as xR mod n, with R = 2^(64N).
//! Multiplication interleaves the product and the reduction word by word: the form that Koç, Acar and
//! Kaliski call CIOS.

use std::hint::select_unpredictable;

use num_bigint::BigUint;

use super::ring::Ring;
use super::word::wrapping_inverse;

pub(crate) struct Montgomery<const N: usize> {
    modulus: BigUint,
    words: [u64; N],
    /// -1/n mod 2^64.
    negated_inverse: u64,
    pub(super) r_squared: [u64; N],
}

impl<const N: usize> Montgomery<N> {
    /// `None` when `modulus` is even or needs more than `N` words.
    pub(crate) fn new(modulus: &BigUint) -> Option<Self> {
        if !modulus.bit(0) || modulus.bits() > 64 * N as u64 {
            return None;
        }
        let words = to_words::<N>(modulus);
        Some(Self {
            modulus: modulus.clone(),
            words,
            negated_inverse: wrapping_inverse(words[0]).wrapping_neg(),
            r_squared: to_words(&((BigUint::from(1u32) << (128 * N)) % modulus)),
        })
    }

    /// [`Ring::value`] without an allocation.
    #[inline]
    pub(crate) fn value_words(&self, x: &[u64; N]) -> [u64; N] {
        self.mul(x, &pad([1]))
    }

    /// Brings `x + carry * R`, which is below 2n, below n.
    #[inline(always)]
    fn reduce_once(&self, x: [u64; N], carry: bool) -> [u64; N] {
        let (reduced, borrow) = subtract(&x, &self.words);
        select(borrow & !carry, &x, reduced)
    }
}

impl<const N: usize> Ring for Montgomery<N> {
    type Element = [u64; N];

    fn modulus(&self) -> &BigUint {
        &self.modulus
    }

    fn element(&self, x: &BigUint) -> [u64; N] {
        self.mul(&to_words(&(x % &self.modulus)), &self.r_squared)
    }

    fn small(&self, x: u64) -> [u64; N] {
        self.mul(&self.r_squared, &pad([x]))
    }

    fn value(&self, x: &[u64; N]) -> BigUint {
        from_words(&self.value_words(x))
    }

    #[inline(always)]
    fn add(&self, x: &[u64; N], y: &[u64; N]) -> [u64; N] {
        let (sum, carry) = add(x, y);
        self.reduce_once(sum, carry)
    }

    #[inline(always)]
    fn sub(&self, x: &[u64; N], y: &[u64; N]) -> [u64; N] {
        let (difference, borrow) = subtract(x, y);
        add(&difference, &select(borrow, &self.words, [0; N])).0
    }

    /// `x` must be below the modulus; `y` may be anything.
    #[inline]
    fn mul(&self, x: &[u64; N], y: &[u64; N]) -> [u64; N] {
        let mut sum = [0; N];
        let mut overflow = false;
        for &digit in y {
            let (low, mut carry) = x[0].carrying_mul(digit, sum[0]);
            let quotient = low.wrapping_mul(self.negated_inverse);
            let (_, mut reduction_carry) = self.words[0].carrying_mul(quotient, low);
            for index in 1..N {
                let word;
                (word, carry) = x[index].carrying_mul_add(digit, sum[index], carry);
                (sum[index - 1], reduction_carry) =
                    self.words[index].carrying_mul_add(quotient, word, reduction_carry);
            }
            (sum[N - 1], overflow) = carry.carrying_add(reduction_carry, overflow);
        }
        self.reduce_once(sum, overflow)
    }
}

pub(super) fn to_words<const N: usize>(x: &BigUint) -> [u64; N] {
    let mut words = [0; N];
    for (word, digit) in words.iter_mut().zip(x.iter_u64_digits()) {
        *word = digit;
    }
    words
}

pub(super) fn from_words(words: &[u64]) -> BigUint {
    let mut halves = Vec::with_capacity(2 * words.len());
    for &word in words {
        halves.extend([word as u32, (word >> 32) as u32]);
    }
    BigUint::new(halves)
}

/// `x` with zeros above it.
pub(super) fn pad<const N: usize, const WIDTH: usize>(x: [u64; N]) -> [u64; WIDTH] {
    let mut padded = [0; WIDTH];
    padded[..N].copy_from_slice(&x);
    padded
}

#[inline(always)]
fn add<const N: usize>(x: &[u64; N], y: &[u64; N]) -> ([u64; N], bool) {
    let (mut sum, mut carry) = ([0; N], false);
    for index in 0..N {
        (sum[index], carry) = x[index].carrying_add(y[index], carry);
    }
    (sum, carry)
}

#[inline(always)]
fn subtract<const N: usize>(x: &[u64; N], y: &[u64; N]) -> ([u64; N], bool) {
    let (mut difference, mut borrow) = ([0; N], false);
    for index in 0..N {
        (difference[index], borrow) = x[index].borrowing_sub(y[index], borrow);
    }
    (difference, borrow)
}

/// Chooses without a branch, which would be mispredicted half the time.
#[inline(always)]
fn select<const N: usize>(condition: bool, then: &[u64; N], mut otherwise: [u64; N]) -> [u64; N] {
    for index in 0..N {
        otherwise[index] = select_unpredictable(condition, then[index], otherwise[index]);
    }
    otherwise
}
