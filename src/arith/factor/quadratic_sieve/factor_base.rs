//! The small primes that can divide y² - kn, and the multiplier k that makes them most useful.

use num_bigint::BigUint;

use crate::arith::modular::{word_pow_mod, word_residue};
use crate::arith::prime::{primes_in, word_jacobi};
use crate::budget::{Budget, OutOfTime};

/// The candidates for k: odd, squarefree, and small enough to gain more bits than they add to kn.
const MULTIPLIERS: [u64; 31] = [
    1, 3, 5, 7, 11, 13, 15, 17, 19, 21, 23, 29, 31, 33, 35, 37, 39, 41, 43, 47, 51, 53, 55, 57, 59,
    61, 65, 67, 69, 71, 73,
];
/// Every prime is below this, so that [`Prime::mul`] and the interval's floats are exact.
const PRIME_LIMIT: u64 = 1 << 21;

pub(super) struct FactorBase {
    pub(super) kn: BigUint,
    /// The odd primes modulo which kn is a square, in rising order.
    pub(super) primes: Vec<Prime>,
}

#[derive(Clone, Copy)]
pub(super) struct Prime {
    pub(super) value: u32,
    /// A square root of kn modulo the prime.
    pub(super) root: u32,
    /// 2^64 over the prime, rounded up.
    reciprocal: u64,
}

impl Prime {
    /// `xy` modulo the prime, for `x` and `y` below [`PRIME_LIMIT`].
    pub(super) fn mul(self, x: u32, y: u32) -> u32 {
        let product = u64::from(x) * u64::from(y);
        let quotient = ((u128::from(product) * u128::from(self.reciprocal)) >> 64) as u64;
        (product - quotient * u64::from(self.value)) as u32
    }

    /// `x + y` modulo the prime, when that sum is below twice the prime.
    pub(super) fn add(self, x: u32, y: u32) -> u32 {
        (x + y).min((x + y).wrapping_sub(self.value))
    }
}

impl FactorBase {
    /// Chooses k for the odd `n`, and takes the first `size` primes modulo which kn is a square.
    pub(super) fn new(n: &BigUint, size: usize, budget: &Budget) -> Result<Self, OutOfTime> {
        let k = multiplier(n, (size as u64).min(1000));
        let mut primes = Vec::with_capacity(size);
        for (count, p) in primes_in(3..PRIME_LIMIT).enumerate() {
            if count % 1024 == 0 {
                budget.check()?;
            }
            let residue = word_residue(n, p);
            primes.extend(square_root(residue * k % p, p).map(|root| Prime {
                value: p as u32,
                root: root as u32,
                reciprocal: u64::MAX / p + 1,
            }));
            if primes.len() == size {
                break;
            }
        }
        Ok(Self { kn: n * k, primes })
    }

    /// When kn = 1 mod 4, odd y make every y² - kn a multiple of 4. Then y moves in steps of 2A.
    pub(super) fn has_odd_y(&self) -> bool {
        !self.kn.bit(1)
    }
}

/// Knuth and Schroeppel's choice: the k for which the primes below `bound` take the most bits out
/// of y² - kn on average, less the bits that k adds.
fn multiplier(n: &BigUint, bound: u64) -> u64 {
    let n_mod_8 = word_residue(n, 8);
    let mut gains = MULTIPLIERS.map(|k| {
        let twos = match k * n_mod_8 % 8 {
            1 => 3.0,
            5 => 1.0,
            _ => 0.5,
        };
        twos - (k as f64).log2() / 2.0
    });
    for p in primes_in(3..bound) {
        let (symbol, bits) = (word_jacobi(word_residue(n, p), p), (p as f64).log2());
        for (gain, k) in gains.iter_mut().zip(MULTIPLIERS) {
            *gain += match symbol * word_jacobi(k, p) {
                1 => 2.0 * bits / (p - 1) as f64,
                0 => bits / p as f64,
                _ => 0.0,
            };
        }
    }
    let best = (gains.into_iter().zip(MULTIPLIERS)).max_by(|a, b| a.0.total_cmp(&b.0));
    best.map_or(1, |(_, k)| k)
}

/// A square root of the residue `a` modulo the odd prime `p`, by Tonelli and Shanks's method.
fn square_root(a: u64, p: u64) -> Option<u64> {
    if word_jacobi(a, p) != 1 {
        return (a == 0).then_some(0);
    }
    let twos = (p - 1).trailing_zeros();
    let odd = p >> twos;
    let non_residue = (2..p).find(|&z| word_jacobi(z, p) == -1)?;
    // root² = a * error throughout, and each turn halves a bound on the order of the error.
    let mut root = word_pow_mod(a, odd.div_ceil(2), p);
    let mut error = word_pow_mod(a, odd, p);
    let mut unit = word_pow_mod(non_residue, odd, p);
    for level in (0..twos - 1).rev() {
        let square = unit * unit % p;
        if word_pow_mod(error, 1 << level, p) != 1 {
            (root, error) = (root * unit % p, error * square % p);
        }
        unit = square;
    }
    Some(root)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn square_roots_agree_with_search() {
        for p in primes_in(3..300) {
            for a in 0..p {
                let is_square = (0..p).any(|x| x * x % p == a);
                let square = square_root(a, p).map(|root| root * root % p);
                assert_eq!(square, is_square.then_some(a));
            }
        }
    }
}
