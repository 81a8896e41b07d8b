//! Many numbers side by side, without an allocation for each.

use std::hint::select_unpredictable;
use std::ops::Range;

use num_bigint::BigUint;
use num_integer::Integer;
use num_traits::ToPrimitive;

#[derive(Clone)]
pub(super) struct Batch {
    bits: u64,
    width: usize,
    limbs: Vec<u64>,
}

impl Batch {
    /// An empty batch for numbers of at most `bits` bits.
    pub(super) fn new(bits: u64) -> Self {
        Self {
            bits,
            width: bits.div_ceil(64).max(1) as usize,
            limbs: Vec::new(),
        }
    }

    pub(super) fn of(numbers: &[BigUint]) -> Self {
        let mut batch = Self::new(numbers.iter().map(BigUint::bits).max().unwrap_or(0));
        for number in numbers {
            batch.push(number.iter_u64_digits());
        }
        batch
    }

    /// How many limbs each number has.
    pub(super) fn width(&self) -> usize {
        self.width
    }

    pub(super) fn bits(&self) -> u64 {
        self.bits
    }

    pub(super) fn len(&self) -> usize {
        self.limbs.len() / self.width
    }

    pub(super) fn is_empty(&self) -> bool {
        self.limbs.is_empty()
    }

    pub(super) fn reserve(&mut self, count: usize) {
        self.limbs.reserve(count * self.width);
    }

    #[inline]
    pub(super) fn push(&mut self, limbs: impl IntoIterator<Item = u64>) {
        let mut limbs = limbs.into_iter();
        // Most numbers have one limb, and then skip the loop.
        self.limbs.push(limbs.next().unwrap_or(0));
        for _ in 1..self.width {
            self.limbs.push(limbs.next().unwrap_or(0));
        }
    }

    #[inline]
    pub(super) fn extend<W: Limbed>(&mut self, numbers: impl IntoIterator<Item = W>) {
        let numbers = numbers.into_iter();
        match self.width {
            // This loop checks for room only once.
            1 => (self.limbs).extend(numbers.map(|number| number.bits_from(0))),
            _ => numbers.for_each(|number| self.push(number.limbs())),
        }
    }

    /// Each number's limbs, the lowest first.
    pub(super) fn limbs(&self) -> impl ExactSizeIterator<Item = &[u64]> {
        self.limbs.chunks_exact(self.width)
    }

    pub(super) fn limbs_at(&self, position: usize) -> &[u64] {
        &self.limbs[position * self.width..][..self.width]
    }

    /// The limbs of the numbers at `positions`, one number after another.
    pub(super) fn limbs_in(&self, positions: Range<usize>) -> &[u64] {
        &self.limbs[positions.start * self.width..positions.end * self.width]
    }

    /// The numbers at `positions`.
    pub(super) fn select(&self, positions: &[usize]) -> Self {
        let mut limbs = Vec::with_capacity(positions.len() * self.width);
        match self.width {
            1 => limbs.extend(positions.iter().map(|&position| self.limbs[position])),
            _ => limbs.extend(
                positions
                    .iter()
                    .flat_map(|&position| self.limbs_at(position)),
            ),
        }
        Self { limbs, ..*self }
    }

    /// Each number times the one at its place in `other`, modulo `modulus`.
    pub(super) fn times(&self, other: &Self, modulus: &BigUint) -> Self {
        let mut products = Self::new((modulus - 1u8).bits());
        let words = self.limbs.iter().zip(&other.limbs);
        let mask = (modulus - 1u8)
            .to_u128()
            .filter(|_| modulus.count_ones() == 1);
        match modulus
            .to_u64()
            .filter(|_| (self.width, other.width) == (1, 1))
        {
            Some(m) if self.bits + other.bits <= 64 => {
                products.limbs = words.map(|(x, y)| x * y % m).collect();
            }
            Some(m) => {
                let product = |(&x, &y)| (u128::from(x) * u128::from(y) % u128::from(m)) as u64;
                products.limbs = words.map(product).collect();
            }
            None => self
                .limbs()
                .zip(other.limbs())
                .for_each(|(x, y)| match mask {
                    Some(mask) => {
                        let product = u128::from_limbs(x).wrapping_mul(u128::from_limbs(y)) & mask;
                        products.push([product as u64, (product >> 64) as u64]);
                    }
                    None => {
                        products.push((from_limbs(x) * from_limbs(y) % modulus).iter_u64_digits())
                    }
                }),
        }
        products
    }

    /// Each number to the power `exponent`, which is at least 2, modulo `modulus`.
    pub(super) fn powers(&self, exponent: u32, modulus: &BigUint) -> Self {
        (0..exponent.ilog2())
            .rev()
            .fold(self.clone(), |power, bit| {
                let square = power.times(&power, modulus);
                match exponent >> bit & 1 {
                    1 => square.times(self, modulus),
                    _ => square,
                }
            })
    }

    pub(super) fn get(&self, position: usize) -> BigUint {
        from_limbs(self.limbs_at(position))
    }
}

pub(super) fn from_limbs(limbs: &[u64]) -> BigUint {
    let halves = limbs
        .iter()
        .flat_map(|&limb| [limb as u32, (limb >> 32) as u32]);
    BigUint::new(halves.collect())
}

/// An integer type, so that a loop can use the narrowest that holds its numbers.
pub(super) trait Limbed: Integer + Clone + Send + Sync + 'static {
    fn from_limbs(limbs: &[u64]) -> Self;
    fn limbs(&self) -> impl Iterator<Item = u64>;

    /// The 64 bits from bit `shift` up. `shift` is within the type's width.
    fn bits_from(&self, shift: u64) -> u64;

    fn from_big(x: &BigUint) -> Self {
        Self::from_limbs(&x.to_u64_digits())
    }

    /// `self + other` modulo `n`, for numbers below `n`, without overflow.
    #[inline]
    fn add_mod(self, other: Self, n: &Self) -> Self {
        let room = n.clone() - other.clone();
        // Either way is as likely, so a branch would be guessed wrong half the time.
        let (minus, plus) =
            select_unpredictable(self < room, (Self::zero(), other), (room, Self::zero()));
        self - minus + plus
    }
}

impl Limbed for u64 {
    #[inline]
    fn from_limbs(limbs: &[u64]) -> Self {
        limbs.first().copied().unwrap_or(0)
    }

    #[inline]
    fn limbs(&self) -> impl Iterator<Item = u64> {
        std::iter::once(*self)
    }

    #[inline]
    fn bits_from(&self, shift: u64) -> u64 {
        self >> shift
    }
}

impl Limbed for u128 {
    #[inline]
    fn from_limbs(limbs: &[u64]) -> Self {
        let limb = |at| Self::from(limbs.get(at).copied().unwrap_or(0));
        limb(1) << 64 | limb(0)
    }

    #[inline]
    fn limbs(&self) -> impl Iterator<Item = u64> {
        [*self as u64, (*self >> 64) as u64].into_iter()
    }

    #[inline]
    fn bits_from(&self, shift: u64) -> u64 {
        (self >> shift) as u64
    }
}

impl Limbed for BigUint {
    #[inline]
    fn from_limbs(limbs: &[u64]) -> Self {
        from_limbs(limbs)
    }

    #[inline]
    fn limbs(&self) -> impl Iterator<Item = u64> {
        self.iter_u64_digits()
    }

    fn bits_from(&self, shift: u64) -> u64 {
        let limb = |at| self.iter_u64_digits().nth(at as usize).unwrap_or(0);
        u128::from_limbs(&[limb(shift / 64), limb(shift / 64 + 1)]).bits_from(shift % 64)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn powers_agree_with_modpow_at_every_width() {
        let mut random = fastrand::Rng::with_seed(1);
        let power = |bits: u32| BigUint::from(1u8) << bits;
        for modulus in [0, 5, 63, 64, 65, 128, 129]
            .into_iter()
            .flat_map(|bits| [power(bits), power(bits) + 3u8])
        {
            for width in 1..=3 {
                let mut batch = Batch::new(64 * width);
                (0..5).for_each(|_| batch.push(std::iter::repeat_with(|| random.u64(..))));
                for exponent in [2, 3, 8, 1_000_003] {
                    let powers = batch.powers(exponent, &modulus);
                    for position in 0..5 {
                        assert_eq!(
                            powers.get(position),
                            batch.get(position).modpow(&exponent.into(), &modulus)
                        );
                    }
                }
            }
        }
    }
}
