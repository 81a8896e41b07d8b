//! Many multipliers side by side, without an allocation for each.

use num_bigint::BigUint;
use num_traits::ToPrimitive;

pub(super) struct Batch {
    bits: u64,
    width: usize,
    limbs: Vec<u64>,
}

impl Batch {
    /// For numbers of at most `bits` bits.
    pub(super) fn new(bits: u64) -> Self {
        Self {
            bits,
            width: bits.div_ceil(64).max(1) as usize,
            limbs: Vec::new(),
        }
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
        for _ in 0..self.width {
            self.limbs.push(limbs.next().unwrap_or(0));
        }
    }

    /// Each number's limbs, the lowest first.
    pub(super) fn limbs(&self) -> impl ExactSizeIterator<Item = &[u64]> {
        self.limbs.chunks_exact(self.width)
    }

    pub(super) fn limbs_at(&self, position: usize) -> &[u64] {
        &self.limbs[position * self.width..][..self.width]
    }

    /// The numbers at `positions`.
    pub(super) fn select(&self, positions: &[usize]) -> Self {
        let limbs = positions
            .iter()
            .flat_map(|&position| self.limbs_at(position));
        Self {
            limbs: limbs.copied().collect(),
            ..*self
        }
    }

    /// Each number to the power `exponent`, which is at least 2, modulo `modulus`.
    pub(super) fn powers(&self, exponent: u32, modulus: &BigUint) -> Self {
        fn power<T: Clone>(base: &T, exponent: u32, multiply: impl Fn(&T, &T) -> T) -> T {
            (0..exponent.ilog2())
                .rev()
                .fold(base.clone(), |power, bit| {
                    let square = multiply(&power, &power);
                    if exponent >> bit & 1 == 1 {
                        multiply(&square, base)
                    } else {
                        square
                    }
                })
        }

        let mut powers = Self::new((modulus - 1u8).bits());
        let word = modulus.to_u64().map(u128::from).filter(|_| self.width == 1);
        let mask = (modulus - 1u8)
            .to_u128()
            .filter(|_| modulus.count_ones() == 1);
        for limbs in self.limbs() {
            let low = u128::from(limbs[0]) | u128::from(limbs.get(1).copied().unwrap_or(0)) << 64;
            let small = match (mask, word) {
                (Some(mask), _) => low.wrapping_pow(exponent) & mask,
                (_, Some(word)) => power(&low, exponent, |x, y| x * y % word),
                _ => {
                    powers.push(
                        power(&from_limbs(limbs), exponent, |x, y| x * y % modulus)
                            .iter_u64_digits(),
                    );
                    continue;
                }
            };
            powers.push([small as u64, (small >> 64) as u64]);
        }
        powers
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
