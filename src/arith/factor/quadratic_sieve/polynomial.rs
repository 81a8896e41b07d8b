//! The polynomials of the sieve, and their roots modulo each prime of the factor base.
//!
//! With y = sAx + B and B² = kn mod s²A, the value (y² - kn)/(s²A) is a small integer; s is 1 or 2.
//! When A is a product of j primes, B has 2^(j-1) essentially different values: a family. Taken in
//! Gray code order, each polynomial's roots follow from the last one's by one addition.

use std::sync::OnceLock;

use num_bigint::{BigInt, BigUint};

use super::factor_base::{FactorBase, Prime};
use crate::arith::modular::{word_pow_mod, word_residue};
use crate::arith::real::log2;
use crate::arith::scramble::scramble;

/// The primes of A have at most about this many bits. Smaller ones give larger families, but they
/// would have been worth more to the sieve, which cannot use them.
const FACTOR_BITS: f64 = 11.0;
/// The primes of A come from this many neighbours in the factor base.
const POOL: usize = 64;
/// How far log2 A may be from its best value.
const TOLERANCE: f64 = 0.3;

/// Makes the families of polynomials. Each depends only on its index, so any thread can make it.
pub(super) struct Families<'a> {
    base: &'a FactorBase,
    half_width: u32,
    best_bits: f64,
    factor_count: usize,
    pool: Vec<Factor>,
}

/// A prime that A may have.
struct Factor {
    /// The factor's place in the factor base.
    index: usize,
    bits: f64,
    /// The factor's inverse modulo each prime of the factor base, and 0 modulo itself.
    inverses: OnceLock<Vec<u32>>,
}

pub(super) struct Polynomial {
    /// The places of A's primes in the factor base.
    pub(super) factors: Vec<usize>,
    /// sA.
    pub(super) slope: BigInt,
    pub(super) b: BigInt,
    /// For each prime, the first two places in the interval where it divides the value. Those of
    /// A's own primes mean nothing.
    pub(super) roots: [Vec<u32>; 2],
    /// Each sign in B = ±B_1 ± ... + B_j, as 2B_i and as what a change of it does to the roots.
    flips: Vec<(BigInt, Vec<u32>)>,
    number: u32,
}

impl<'a> Families<'a> {
    /// The families for an interval of x from `-half_width` up to `half_width`.
    pub(super) fn new(base: &'a FactorBase, half_width: u32) -> Self {
        let bits = |index: usize| f64::from(base.primes[index].value).log2();
        // sA = sqrt(2kn)/half_width makes the value as large in the middle as at the ends.
        let best_bits = (log2(&base.kn) + 1.0) / 2.0
            - f64::from(half_width << u32::from(base.has_odd_y())).log2();
        let largest = bits(base.primes.len() * 3 / 4).min(FACTOR_BITS);
        let factor_count = (best_bits / largest).ceil().max(2.0);
        let ideal = (best_bits / factor_count).exp2() as u32;
        let middle = base.primes.partition_point(|prime| prime.value < ideal);
        let pool = (middle - (middle / 2).min(POOL / 2)..base.primes.len())
            .filter(|&index| base.primes[index].root != 0)
            .map(|index| Factor {
                index,
                bits: bits(index),
                inverses: OnceLock::new(),
            });
        Self {
            base,
            half_width,
            best_bits,
            factor_count: factor_count as usize,
            pool: pool.take(POOL).collect(),
        }
    }

    /// The first polynomial of a family; `None` if the family's A is of the wrong size.
    pub(super) fn first(&self, family: usize) -> Option<Polynomial> {
        let factors = self.choose(family)?;
        let primes = &self.base.primes;
        let value = |factor: &&Factor| u64::from(primes[factor.index].value);
        let a: BigUint = factors.iter().map(value).product();
        let has_odd_y = self.base.has_odd_y();
        let over_s = |prime: &Prime| if has_odd_y { prime.value / 2 + 1 } else { 1 };

        // Modulo each prime, these become 1/(sA) and B/A.
        let mut inverse_slopes: Vec<u32> = primes.iter().map(over_s).collect();
        let mut ratios = vec![0; primes.len()];
        let (mut b, mut flips) = (BigUint::ZERO, Vec::new());
        for factor in &factors {
            // B_i = (A/q)g is a square root of kn modulo q, and 0 modulo the other primes of A.
            let q = value(factor);
            let others = &a / q;
            let root = u64::from(primes[factor.index].root);
            let g = (root * word_pow_mod(word_residue(&others, q), q - 2, q) % q) as u32;
            let inverses = factor.inverses.get_or_init(|| inverses(q as u32, primes));
            let columns = (primes.iter().zip(inverses)).zip(inverse_slopes.iter_mut());
            let shifts = columns.zip(&mut ratios);
            let shifts = shifts.map(|(((prime, &inverse), inverse_slope), ratio)| {
                let term = prime.mul(g, inverse);
                *inverse_slope = prime.mul(*inverse_slope, inverse);
                *ratio = prime.add(*ratio, term);
                prime.add(term, if has_odd_y { 0 } else { term })
            });
            flips.push((BigInt::from(&others * (2 * g)), shifts.collect()));
            b += others * g;
        }
        // Changing all the signs would only mirror a polynomial.
        flips.pop();
        let adds_a = has_odd_y && !b.bit(0);
        if adds_a {
            b += &a;
        }

        let columns = primes.iter().zip(inverse_slopes).zip(ratios);
        let roots = columns.map(|((prime, inverse_slope), ratio)| {
            let shift = prime.mul(ratio + u32::from(adds_a), over_s(prime));
            let middle = prime.add(prime.mul(self.half_width, 1), prime.value - shift);
            let spread = prime.mul(prime.root, inverse_slope);
            let below = prime.add(middle, prime.value - spread);
            (below, prime.add(middle, spread))
        });
        Some(Polynomial {
            factors: factors.iter().map(|factor| factor.index).collect(),
            slope: (a << u32::from(has_odd_y)).into(),
            b: b.into(),
            roots: roots.collect::<(Vec<_>, Vec<_>)>().into(),
            flips,
            number: 0,
        })
    }

    /// A's primes: all but one at random, and the last to bring A nearest to its best size.
    fn choose(&self, family: usize) -> Option<Vec<&Factor>> {
        let mut left: Vec<&Factor> = self.pool.iter().collect();
        let (mut chosen, mut missing_bits) = (Vec::new(), self.best_bits);
        for draw in 1..self.factor_count {
            let random = scramble((family * self.factor_count + draw) as u64);
            let factor = left.swap_remove(random.checked_rem(left.len() as u64)? as usize);
            missing_bits -= factor.bits;
            chosen.push(factor);
        }
        let error = |factor: &Factor| (factor.bits - missing_bits).abs();
        let last = (left.into_iter()).min_by(|a, b| error(a).total_cmp(&error(b)))?;
        chosen.push(last);
        (error(last) < TOLERANCE).then_some(chosen)
    }
}

impl Polynomial {
    /// Becomes the next of its family, if there is one. `primes` are those of the factor base.
    pub(super) fn advance(&mut self, primes: &[u32]) -> bool {
        self.number += 1;
        let place = self.number.trailing_zeros();
        let Some((change, shifts)) = self.flips.get(place as usize) else {
            return false;
        };
        let turns_negative = self.number >> place & 2 == 0;
        if turns_negative {
            self.b -= change;
        } else {
            self.b += change;
        }
        let [low, high] = &mut self.roots;
        let columns = (low.iter_mut().zip(high)).zip(shifts.iter().zip(primes));
        for ((low, high), (&shift, &prime)) in columns {
            let decrease = if turns_negative { prime - shift } else { shift };
            for root in [low, high] {
                // A mask and not a branch, so that this compiles to vector instructions.
                let difference = *root as i32 - decrease as i32;
                *root = (difference + (difference >> 31 & prime as i32)) as u32;
            }
        }
        true
    }
}

/// 1/q modulo each of `primes`: if pu = 1 mod q, it is -(pu - 1)/q.
fn inverses(q: u32, primes: &[Prime]) -> Vec<u32> {
    let mut modulo_q = vec![0, 1];
    for x in 2..q {
        modulo_q.push((q - q / x) * modulo_q[(q % x) as usize] % q);
    }
    let inverse = |p: u32| match u64::from(modulo_q[(p % q) as usize]) {
        0 => 0,
        u => p - ((u64::from(p) * u - 1) / u64::from(q)) as u32,
    };
    primes.iter().map(|prime| inverse(prime.value)).collect()
}
