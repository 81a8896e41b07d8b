//! The primes that the two stages cover, laid out once for all attempts.

use num_bigint::BigUint;
use num_integer::Integer;
use num_traits::One;

use crate::arith::prime::primes_in;
use crate::budget::{Budget, OutOfTime};

/// The ratio of the second stage's bound to the first's. That stage then takes a third of the time.
pub(super) const SECOND_BOUND_RATIO: u64 = 100;
/// The first stage looks for a divisor after each multiplier of about this many bits.
const MULTIPLIER_BITS: u64 = 4096;
/// The second stage's possible strides: each is twice an odd number, and has few coprime residues.
const STRIDES: [u64; 6] = [210, 630, 1050, 2310, 6930, 11550];

pub(super) struct Bounds {
    /// The first stage's factors. Their product is the lcm of all numbers up to the first bound.
    pub(super) multipliers: Vec<BigUint>,
    /// Each prime of the second stage is a multiple of the stride, plus or minus an offset.
    pub(super) stride: u64,
    /// The numbers below half the stride that are coprime to it, in rising order.
    pub(super) offsets: Vec<u64>,
    /// For each multiple of the stride, a row of bits that say which offsets give a prime.
    rows: Vec<u64>,
}

impl Bounds {
    /// The tables for a first-stage bound of `first`, which is at least 105.
    pub(super) fn new(first: u64, budget: &Budget) -> Result<Self, OutOfTime> {
        let second = SECOND_BOUND_RATIO * first;
        // Offsets cost about 2 multiplications for each unit of the stride, and a multiple costs 10.
        let cost = |stride: &u64| 2 * stride + 10 * second / stride;
        let stride = STRIDES.into_iter().min_by_key(cost).unwrap_or(STRIDES[0]);
        let offsets: Vec<u64> = (1..stride / 2).filter(|j| j.gcd(&stride) == 1).collect();
        let mut places = vec![0; stride as usize / 2];
        for (place, &offset) in offsets.iter().enumerate() {
            places[offset as usize] = place;
        }
        let width = offsets.len().div_ceil(64);
        let nearest = |x: u64| (x + stride / 2) / stride;
        let mut rows = vec![0; width * nearest(second) as usize];
        for (count, prime) in primes_in(first + 1..second).enumerate() {
            if count % 4096 == 4095 {
                budget.check()?;
            }
            let multiple = nearest(prime);
            let place = places[prime.abs_diff(multiple * stride) as usize];
            rows[(multiple as usize - 1) * width + place / 64] |= 1 << (place % 64);
        }
        Ok(Self {
            multipliers: multipliers(first),
            stride,
            offsets,
            rows,
        })
    }

    /// For each multiple of the stride from the first, the places of the offsets that it needs.
    pub(super) fn pairs(&self) -> impl Iterator<Item = impl Iterator<Item = usize>> {
        let rows = self.rows.chunks(self.offsets.len().div_ceil(64));
        rows.map(|row| {
            (row.iter().enumerate())
                .flat_map(|(word, &bits)| set_bits(bits).map(move |bit| 64 * word + bit))
        })
    }
}

fn set_bits(mut bits: u64) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let lowest = (bits != 0).then_some(bits.trailing_zeros() as usize);
        bits &= bits.wrapping_sub(1);
        lowest
    })
}

fn multipliers(bound: u64) -> Vec<BigUint> {
    let mut multipliers = Vec::new();
    let mut product = BigUint::one();
    for prime in primes_in(2..bound + 1) {
        if product.bits() > MULTIPLIER_BITS {
            multipliers.push(std::mem::replace(&mut product, BigUint::one()));
        }
        product *= prime.pow(bound.ilog(prime));
    }
    multipliers.push(product);
    multipliers
}
