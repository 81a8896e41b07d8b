//! Numbers the primitive roots of a prime.

use std::ops::RangeInclusive;

use num_bigint::BigUint;
use num_integer::Integer;
use num_traits::{One, ToPrimitive};

use super::pool::Pool;
use super::units::Units;
use crate::arith::modular::{Barrett, Montgomery, Ring};
use crate::budget::Budget;
use crate::search::batch::Limbed;

/// Above this size the table of powers would take megabytes.
const MAX_TABLE_BITS: u64 = 1024;
/// The most sums in one table of [`Digit::Tabulated`].
const MAX_SUMS: usize = 4096;

impl Units {
    /// Whether [`Self::primitive_roots`] can be called.
    pub(super) fn can_number_roots(&self) -> bool {
        self.is_prime() && self.modulus.bits() <= MAX_TABLE_BITS
    }

    /// Whether the roots can be numbered with just one of each root and its inverse.
    pub(super) fn can_halve(&self) -> bool {
        self.primes.iter().any(Integer::is_odd)
    }

    /// The primitive roots of a prime, with gaps for those outside `range`. No order is tested:
    /// they are g^k for the smallest root g and the k coprime to m − 1.
    pub(super) fn primitive_roots(
        &self,
        halved: bool,
        range: Option<RangeInclusive<BigUint>>,
    ) -> Pool {
        if let Some(ring) = Montgomery::<1>::new(&self.modulus) {
            self.roots_in(ring, |ring, x| ring.value_words(x)[0], halved, range)
        } else if let Some(ring) = Montgomery::<2>::new(&self.modulus) {
            let value = |ring: &Montgomery<2>, x: &_| u128::from_limbs(&ring.value_words(x));
            self.roots_in(ring, value, halved, range)
        } else {
            self.roots_in(Barrett::new(&self.modulus), Ring::value, halved, range)
        }
    }

    fn roots_in<W: Limbed, R: Ring<Element: Send + Sync> + Send + 'static>(
        &self,
        ring: R,
        value: impl Fn(&R, &R::Element) -> W + Send + Sync + 'static,
        halved: bool,
        range: Option<RangeInclusive<BigUint>>,
    ) -> Pool {
        let (exponents, size) = Exponents::<W>::new(self, halved);
        let (is_root, mut smallest) = (self.test(), BigUint::one());
        // The modulus is short enough for this to take milliseconds.
        while is_root(&smallest, &Budget::unlimited()) == Ok(false) {
            smallest += 1u8;
        }
        let powers = Powers::new(ring, &smallest);
        let range = range.map(|range| W::from_big(range.start())..=W::from_big(range.end()));
        Pool {
            size,
            has_gaps: range.is_some(),
            fetch: Box::new(move |indices, batch, _| {
                let at = |index| exponents.at(W::from_limbs(index));
                let roots = powers.raise(&Vec::from_iter(indices.limbs().map(at)));
                let roots = roots.iter().map(|root| value(&powers.ring, root));
                match &range {
                    Some(range) => batch.extend(roots.filter(|root| range.contains(root))),
                    None => batch.extend(roots),
                }
                Ok(())
            }),
        }
    }
}

/// Numbers the k below n that are coprime to n. With r the product of the primes q of n, each is
/// Σ d_q · r/q + j · r mod n for one choice of d_q in `1..q` and j below n/r.
struct Exponents<W> {
    n: W,
    radical: W,
    /// The sum for d_q = 1.
    first: W,
    /// The rest of the sum, with the odd q in rising order, and how many values each part takes.
    digits: Vec<(W, Digit<W>)>,
}

enum Digit<W> {
    /// Every sum for several small q, which saves a division for each.
    Tabulated(Vec<W>),
    /// r/q.
    Weight(W),
}

impl<W: Limbed> Exponents<W> {
    /// Also returns how many there are. Inverses have opposite exponents, so `halved` keeps the
    /// lower half of the last d_q.
    fn new(units: &Units, halved: bool) -> (Self, BigUint) {
        let radical: BigUint = units.primes.iter().product();
        let odd_primes = units.primes.iter().filter(|q| q.is_odd());
        let mut digits: Vec<_> = odd_primes.map(|q| (q - 1u8, &radical / q)).collect();
        if let Some((values, _)) = digits.last_mut().filter(|_| halved) {
            *values >>= 1;
        }
        let first = units.primes.iter().map(|q| &radical / q).sum::<BigUint>() % &units.lambda;
        let size = digits.iter().map(|(values, _)| values).product::<BigUint>();
        let n = W::from_big(&units.lambda);
        let mut merged: Vec<(W, Digit<W>)> = Vec::new();
        for (values, weight) in &digits {
            let (count, weight) = (W::from_big(values), W::from_big(weight));
            let Some(values) = values.to_usize().filter(|&values| values <= MAX_SUMS) else {
                merged.push((count, Digit::Weight(weight)));
                continue;
            };
            let terms = (0..values as u64).map(|value| W::from_limbs(&[value]) * weight.clone());
            match merged.last_mut() {
                Some((all, Digit::Tabulated(sums))) if sums.len() * values <= MAX_SUMS => {
                    let with = |term: W| {
                        sums.iter()
                            .map(|sum| sum.clone().add_mod(term.clone(), &n))
                            .collect::<Vec<_>>()
                    };
                    *sums = terms.flat_map(with).collect();
                    *all = all.clone() * count;
                }
                _ => merged.push((count, Digit::Tabulated(terms.collect()))),
            }
        }
        let exponents = Self {
            n,
            radical: W::from_big(&radical),
            first: W::from_big(&first),
            digits: merged,
        };
        (exponents, size * &units.lambda / radical)
    }

    #[inline]
    fn at(&self, mut index: W) -> W {
        let mut sum = self.first.clone();
        for (values, digit) in &self.digits {
            let value;
            (index, value) = index.div_rem(values);
            let term = match digit {
                Digit::Tabulated(sums) => sums[value.bits_from(0) as usize].clone(),
                Digit::Weight(weight) => value * weight.clone(),
            };
            sum = sum.add_mod(term, &self.n);
        }
        sum.add_mod(index * self.radical.clone(), &self.n)
    }
}

/// The powers of one base, at one multiplication for each digit of the exponent.
struct Powers<R: Ring> {
    ring: R,
    digit_bits: u64,
    /// `table[i][j]` is base^(j · 2^(i · digit_bits)).
    table: Vec<Vec<R::Element>>,
}

impl<R: Ring> Powers<R> {
    fn new(ring: R, base: &BigUint) -> Self {
        // Wide digits save products, but only a table of words still fits the cache.
        let bits = ring.modulus().bits();
        let digits = bits.div_ceil(if bits <= 64 { 12 } else { 8 });
        let digit_bits = bits.div_ceil(digits);
        let mut base = ring.element(base);
        let mut table = Vec::new();
        for _ in 0..digits {
            let powers = std::iter::successors(Some(ring.small(1)), |x| Some(ring.mul(x, &base)));
            let row: Vec<_> = powers.take(1 << digit_bits).collect();
            base = ring.mul(&row[row.len() - 1], &base);
            table.push(row);
        }
        Self {
            ring,
            digit_bits,
            table,
        }
    }

    /// Takes all the exponents through one digit at a time, so that no product waits for the one before.
    fn raise<W: Limbed>(&self, exponents: &[W]) -> Vec<R::Element> {
        let (first, mask) = (&self.table[0], self.table[0].len() - 1);
        let lowest = |exponent: &W| first[exponent.bits_from(0) as usize & mask].clone();
        let mut powers = Vec::from_iter(exponents.iter().map(lowest));
        for place in 1..self.table.len() {
            let (row, shift) = (&self.table[place][..=mask], place as u64 * self.digit_bits);
            for at in 0..exponents.len() {
                let factor = &row[exponents[at].bits_from(shift) as usize & mask];
                powers[at] = self.ring.mul(&powers[at], factor);
            }
        }
        powers
    }
}
