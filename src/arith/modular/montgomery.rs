//! Montgomery's arithmetic for an odd modulus of up to `N` words, without allocation.
//!
//! A residue x is held as xR mod n, with R = 2^(64N). Multiplication interleaves the product and
//! the reduction word by word (Koç, Acar and Kaliski's CIOS).

use std::hint::select_unpredictable;

use num_bigint::BigUint;

use super::Ring;

pub(crate) struct Montgomery<const N: usize> {
    modulus: BigUint,
    words: [u64; N],
    /// -1/n mod 2^64.
    negated_inverse: u64,
    r_squared: [u64; N],
}

impl<const N: usize> Montgomery<N> {
    /// `None` when `modulus` is even or needs more than `N` words.
    pub(crate) fn new(modulus: &BigUint) -> Option<Self> {
        if !modulus.bit(0) || modulus.bits() > 64 * N as u64 {
            return None;
        }
        let words = to_words::<N>(modulus);
        // An odd number is its own inverse to 3 bits, and each Newton step doubles that.
        let inverse = (0..5).fold(words[0], |inverse, _| {
            inverse.wrapping_mul(2u64.wrapping_sub(inverse.wrapping_mul(words[0])))
        });
        Some(Self {
            modulus: modulus.clone(),
            words,
            negated_inverse: inverse.wrapping_neg(),
            r_squared: to_words(&((BigUint::from(1u32) << (128 * N)) % modulus)),
        })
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
        self.mul(&self.r_squared, &one_word(x))
    }

    fn value(&self, x: &[u64; N]) -> BigUint {
        let words = self.mul(x, &one_word(1));
        let halves = words.map(|word| [word as u32, (word >> 32) as u32]);
        BigUint::from_slice(halves.as_flattened())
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

fn to_words<const N: usize>(x: &BigUint) -> [u64; N] {
    let mut digits = x.iter_u64_digits();
    std::array::from_fn(|_| digits.next().unwrap_or(0))
}

fn one_word<const N: usize>(x: u64) -> [u64; N] {
    let mut words = [0; N];
    words[0] = x;
    words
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

/// Without a branch, which would be mispredicted half the time.
#[inline(always)]
fn select<const N: usize>(condition: bool, then: &[u64; N], mut otherwise: [u64; N]) -> [u64; N] {
    for index in 0..N {
        otherwise[index] = select_unpredictable(condition, then[index], otherwise[index]);
    }
    otherwise
}
