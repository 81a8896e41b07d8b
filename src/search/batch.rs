//! Many multipliers side by side, without an allocation for each.

use num_bigint::BigUint;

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
