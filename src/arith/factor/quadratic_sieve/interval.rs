//! Sieving one polynomial: each prime adds its logarithm to a byte wherever it divides the value,
//! and the values with high sums are factored.
//!
//! Logarithms and floats only pick the candidates. Each relation comes from exact division.

use std::hint::select_unpredictable;
use std::ops::Range;

use num_bigint::BigUint;
use num_traits::ToPrimitive;

use super::factor_base::FactorBase;
use super::polynomial::Polynomial;
use super::relations::{FIRST_ODD_ROW, Relation, SIGN_ROW, TWO_ROW};
use crate::arith::modular::word_residue;
use crate::arith::real::log2;

/// The bytes that fit the first-level cache. The interval is a whole number of blocks.
pub(super) const BLOCK: usize = 1 << 15;
/// Primes below this hit a block often, so they go through the interval block by block.
const BLOCKED_BELOW: u32 = 1 << 13;
/// Spare bytes after a region. They take the hits beyond its end, which spares a branch.
const SPILL: usize = 64;
/// Each byte starts at this less the threshold, so a sum that reaches the threshold sets this bit.
const FLAG: u8 = 0x80;
/// How many bytes are checked for [`FLAG`] at once, by vector instructions.
const LANES: usize = 64;
/// The most primes that are left out of the sieve.
const UNSIEVED: usize = 48;
/// The greatest ratio of a large prime to the factor base's largest. Larger ones seldom recur.
const LARGE_RATIO: u64 = 128;
/// Each bit of a word. Vector code can load these, where it could not shift each lane differently.
const BITS: [u32; 32] = {
    let (mut bits, mut i) = ([0; 32], 0);
    while i < 32 {
        bits[i] = 1 << i;
        i += 1;
    }
    bits
};

/// The sieve's layout and thresholds, which are the same for all polynomials.
pub(super) struct Interval<'a> {
    base: &'a FactorBase,
    length: usize,
    pub(super) primes: Vec<u32>,
    /// Each prime as a float, and its reciprocal.
    floats: [Vec<f32>; 2],
    /// How many of the smallest primes are not sieved. They would cost the most and tell the least.
    unsieved: usize,
    blocked: Vec<Run>,
    unblocked: Vec<Run>,
    /// A relation may have one prime beyond the factor base, below this.
    large_bound: u64,
    start: u8,
    /// The most bits that the primes found may leave unexplained, if a value is to be divided.
    leftover_bits: f64,
}

/// Neighbouring primes with the same logarithm and the same number of sure hits in a region. Their
/// loops all have one length, which the processor predicts.
struct Run {
    primes: Range<usize>,
    sure_hits: usize,
    log: u8,
}

impl<'a> Interval<'a> {
    pub(super) fn new(base: &'a FactorBase, blocks: usize) -> Self {
        let length = blocks * BLOCK;
        let primes: Vec<u32> = base.primes.iter().map(|prime| prime.value).collect();
        let largest = primes.last().map_or(1, |&prime| u64::from(prime));
        let large_bound = largest * (largest / 16).clamp(1, LARGE_RATIO);
        let unsieved = (primes.len() / 16).min(UNSIEVED);
        let blocked = primes.partition_point(|&prime| prime < BLOCKED_BELOW);

        // The largest value is half_width * sqrt(kn/2)/s.
        let value_bits = (length as f64).log2() + (log2(&base.kn) - 3.0) / 2.0
            - f64::from(u8::from(base.has_odd_y()));
        // Twos and repeated primes are not counted, and the logarithms are rounded.
        let leftover_bits = (large_bound as f64).log2() + 3.5;
        // An allowance for the unsieved primes. It grows with the size, as relations get rarer and
        // a false candidate costs less beside them.
        let unsieved_bits = value_bits / 48.0 * f64::from(primes[unsieved]).log2();
        let threshold = (value_bits - leftover_bits - unsieved_bits) as u8;
        let floats = primes.iter().map(|&p| (p as f32, (p as f32).recip()));
        Self {
            base,
            length,
            floats: floats.collect::<(Vec<_>, Vec<_>)>().into(),
            unsieved,
            blocked: runs(&primes, unsieved..blocked, BLOCK),
            unblocked: runs(&primes, blocked..primes.len(), length),
            primes,
            large_bound,
            start: FLAG.saturating_sub(threshold),
            leftover_bits,
        }
    }

    /// The relations of one polynomial. `sums` is scratch space.
    pub(super) fn sieve(&self, polynomial: &Polynomial, sums: &mut Vec<u8>) -> Vec<Relation> {
        sums.resize(self.length + SPILL, 0);
        self.add_logs(polynomial, sums);

        // The value is (y² - kn)/(s²A), and y = sAx + B is close to sAx.
        let float = |x: &BigUint| x.to_f64().unwrap_or(f64::MAX);
        let s = if self.base.has_odd_y() { 2.0 } else { 1.0 };
        let (slope, kn) = (float(polynomial.slope.magnitude()), float(&self.base.kn));
        let mut relations = Vec::new();
        for (number, chunk) in sums[..self.length].chunks_exact(LANES).enumerate() {
            if chunk.iter().fold(0, |all, sum| all | sum) < FLAG {
                continue;
            }
            for (offset, &sum) in chunk.iter().enumerate().filter(|(_, sum)| **sum >= FLAG) {
                let place = number * LANES + offset;
                let y = slope * (place as f64 - (self.length / 2) as f64);
                let mut rest = ((y * y - kn) / (s * slope)).abs();
                self.for_divisors(polynomial, place, self.unsieved, |index| {
                    rest /= f64::from(self.primes[index]);
                });
                if rest.log2() - f64::from(sum - self.start) < self.leftover_bits {
                    relations.extend(self.relation(polynomial, place));
                }
            }
        }
        relations
    }

    fn add_logs(&self, polynomial: &Polynomial, sums: &mut [u8]) {
        let blocked = self.blocked.last().map_or(0, |run| run.primes.end);
        let [low, high] = &polynomial.roots;
        let (mut next_low, mut next_high) = (low[..blocked].to_vec(), high[..blocked].to_vec());
        for start in (0..self.length).step_by(BLOCK) {
            // This also wipes what the block before has spilt.
            let block = &mut sums[start..][..BLOCK + SPILL];
            block.fill(self.start);
            for run in &self.blocked {
                let range = || run.primes.clone();
                let roots = next_low[range()].iter_mut().zip(&mut next_high[range()]);
                for ((low, high), &prime) in roots.zip(&self.primes[range()]) {
                    [*low, *high] = run.add(block, prime, [*low, *high]);
                }
            }
        }
        for run in &self.unblocked {
            let range = || run.primes.clone();
            let roots = low[range()].iter().zip(&high[range()]);
            for ((&low, &high), &prime) in roots.zip(&self.primes[range()]) {
                run.add(sums, prime, [low, high]);
            }
        }
    }

    /// Visits those of the first `count` primes that have a root at `place`.
    fn for_divisors(
        &self,
        polynomial: &Polynomial,
        place: usize,
        count: usize,
        mut visit: impl FnMut(usize),
    ) {
        /// Adding and subtracting this rounds a float to an integer.
        const ROUNDER: f32 = (3 << 22) as f32;
        const GROUP: usize = BITS.len();
        let place = place as f32;
        let ([primes, reciprocals], [low, high]) = (&self.floats, &polynomial.roots);
        for start in (0..count).step_by(GROUP) {
            let range = start..count.min(start + GROUP);
            let (primes, reciprocals) = (&primes[range.clone()], &reciprocals[range.clone()]);
            let (low, high) = (&low[range.clone()], &high[range.clone()]);
            // Floats have vector instructions for this everywhere, and are exact below 2^24.
            let is_hit = |i: usize| {
                let quotient = place * reciprocals[i] + ROUNDER - ROUNDER;
                let nearest = place - quotient * primes[i];
                let residue = nearest + if nearest < 0.0 { primes[i] } else { 0.0 };
                (residue == low[i] as i32 as f32) | (residue == high[i] as i32 as f32)
            };
            let mut hits = [0u32; GROUP];
            for (i, hit) in hits[..range.len()].iter_mut().enumerate() {
                *hit = u32::from(is_hit(i)).wrapping_neg() & BITS[i];
            }
            let mut hits = hits.iter().fold(0, |all, hit| all | hit);
            while hits != 0 {
                visit(start + hits.trailing_zeros() as usize);
                hits &= hits - 1;
            }
        }
    }

    /// The relation at `place`, if its value has at most one large prime.
    fn relation(&self, polynomial: &Polynomial, place: usize) -> Option<Relation> {
        let x = place as i64 - (self.length / 2) as i64;
        let (_, y) = (&polynomial.slope * x + &polynomial.b).into_parts();
        let (square, kn) = (&y * &y, &self.base.kn);
        let is_negative = square < *kn;
        let difference = kn.max(&square) - kn.min(&square);
        let mut rows = Vec::with_capacity(32);
        rows.extend(is_negative.then_some(SIGN_ROW));
        let twos = difference.trailing_zeros()?;
        rows.extend((0..twos).map(|_| TWO_ROW));
        let mut rest = difference >> twos;
        let mut divide = |index: usize| {
            let prime = self.primes[index];
            while word_residue(&rest, prime.into()) == 0 {
                rest = std::mem::take(&mut rest) / prime;
                rows.push(FIRST_ODD_ROW + index as u32);
            }
        };
        polynomial.factors.iter().copied().for_each(&mut divide);
        self.for_divisors(polynomial, place, self.primes.len(), divide);
        let large = rest.to_u64().filter(|&large| large < self.large_bound)?;
        Some(Relation { y, rows, large })
    }
}

impl Run {
    /// Adds the logarithm at `roots` and each `prime` bytes after them, in a region that ends with
    /// [`SPILL`] spare bytes. Returns the roots in the next region.
    #[inline(always)]
    fn add(&self, region: &mut [u8], prime: u32, roots: [u32; 2]) -> [u32; 2] {
        let (end, prime, log) = (region.len() - SPILL, prime as usize, self.log);
        let mut places = [roots[0] as usize, roots[1] as usize];
        for _ in 0..self.sure_hits {
            for place in &mut places {
                region[*place] = region[*place].wrapping_add(log);
                *place += prime;
            }
        }
        // An array's `map` would not be inlined, which doubles the time of the whole sieve.
        let mut last = |place: usize| {
            let is_hit = place < end;
            let sum = &mut region[select_unpredictable(is_hit, place, end + place % SPILL)];
            *sum = sum.wrapping_add(log);
            (select_unpredictable(is_hit, place + prime, place) - end) as u32
        };
        [last(places[0]), last(places[1])]
    }
}

/// The runs of the primes in `range`, for a region of `length` bytes.
fn runs(primes: &[u32], range: Range<usize>, length: usize) -> Vec<Run> {
    let mut runs: Vec<Run> = Vec::new();
    for index in range {
        let sure_hits = length / primes[index] as usize;
        let log = f64::from(primes[index]).log2().round() as u8;
        match runs.last_mut() {
            Some(run) if (run.sure_hits, run.log) == (sure_hits, log) => run.primes.end += 1,
            _ => runs.push(Run {
                primes: index..index + 1,
                sure_hits,
                log,
            }),
        }
    }
    runs
}
