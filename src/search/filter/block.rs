//! The filter's input: a first basis for each candidate, and the digits that `matrix` computes with.

use std::ops::Range;
use std::sync::LazyLock;

use num_bigint::BigUint;
use num_traits::ToPrimitive;

use super::matrix::DIGIT_BITS;
use super::pack::MAX_LANES;
use crate::lattice::Side;
use crate::search::batch::Batch;

static ONE: LazyLock<BigUint> = LazyLock::new(|| 1u8.into());

/// One entry of every candidate's basis.
#[derive(Clone, Copy)]
pub(in crate::search) enum Entry<'a> {
    Zero,
    Shared(&'a BigUint),
    /// Minus each candidate's own number.
    Negated(&'a Batch),
}

/// A square basis for each candidate, row by row.
pub(in crate::search) struct Block<'a> {
    pub(super) side: usize,
    pub(super) count: usize,
    entries: Vec<Entry<'a>>,
    /// Whether these are dual lattices of a recurrence, whose first row ends in 1.
    pub(super) grows: bool,
}

/// Digit j of an entry is `layers[j]`, or for candidate i, `layers[j][i]`.
pub(super) enum Digits {
    Shared(Vec<f64>),
    /// Each layer is padded to fill the last pack.
    Each(Vec<Vec<f64>>),
}

impl<'a> Block<'a> {
    pub(in crate::search) fn new(side: usize, count: usize, entries: Vec<Entry<'a>>) -> Self {
        Self {
            side,
            count,
            entries,
            grows: false,
        }
    }

    /// The dual lattices in the plane.
    pub(in crate::search) fn of_multipliers(multipliers: &'a Batch, modulus: Entry<'a>) -> Self {
        let entries = [
            Entry::Negated(multipliers),
            Entry::Shared(&ONE),
            modulus,
            Entry::Zero,
        ];
        Self::new(2, multipliers.len(), entries.into())
    }

    /// The lattices of place 0 and the places that have these powers of the multipliers. The primal
    /// ones are reflected, which changes no length.
    pub(in crate::search) fn of_places(
        powers: &'a [Batch],
        modulus: &'a BigUint,
        side: Side,
    ) -> Self {
        let n = powers.len() + 1;
        let entry = |at: usize| match (side, at / n, at % n) {
            (Side::Dual, 0, 0) => Entry::Shared(modulus),
            (Side::Primal, 0, 0) => Entry::Shared(&ONE),
            (Side::Dual, place, 0) | (Side::Primal, 0, place) => Entry::Negated(&powers[place - 1]),
            (_, row, column) if row != column => Entry::Zero,
            (Side::Dual, ..) => Entry::Shared(&ONE),
            (Side::Primal, ..) => Entry::Shared(modulus),
        };
        Self::new(n, powers[0].len(), (0..n * n).map(entry).collect())
    }

    /// Goes on to the higher dimensions, by shifting the first row.
    pub(in crate::search) fn growing(self) -> Self {
        Self {
            grows: true,
            ..self
        }
    }

    /// The multipliers and the modulus, if these are the planes of words that share a modulus of at most 2^64.
    pub(super) fn as_words(&self) -> Option<(&'a Batch, &'a BigUint)> {
        match self.entries[..] {
            [
                Entry::Negated(words),
                Entry::Shared(one),
                Entry::Shared(modulus),
                Entry::Zero,
            ] => {
                let fits = words.width() == 1 && modulus.to_u128().is_some_and(|m| m <= 1 << 64);
                (fits && *one == *ONE).then_some((words, modulus))
            }
            _ => None,
        }
    }

    pub(super) fn bits(&self) -> usize {
        let bits = |entry: &Entry| match entry {
            Entry::Zero => 0,
            Entry::Shared(number) => number.bits(),
            Entry::Negated(numbers) => numbers.bits(),
        };
        self.entries.iter().map(bits).max().unwrap_or(0) as usize
    }

    /// The digits of the candidates at `positions`.
    pub(super) fn digits(&self, layers: usize, positions: Range<usize>) -> Vec<Digits> {
        let shared = |limbs: &[u64]| (0..layers).map(|index| digit(limbs, index)).collect();
        let layer = |numbers: &Batch, index| {
            let mut digits = Vec::with_capacity(positions.len() + MAX_LANES);
            let (limbs, width) = (numbers.limbs_in(positions.clone()), numbers.width());
            match index * DIGIT_BITS {
                // This loop is vectorised, and the general one is not.
                shift @ ..64 if width == 1 => {
                    digits.extend(limbs.iter().map(|limb| low_digit(limb >> shift)));
                }
                _ => digits.extend(limbs.chunks_exact(width).map(|limbs| digit(limbs, index))),
            }
            digits.resize(positions.len() + MAX_LANES, digits[0]);
            digits
        };
        let digits = |entry: &Entry| match entry {
            Entry::Zero => Digits::Shared(shared(&[])),
            Entry::Shared(number) => Digits::Shared(shared(&number.to_u64_digits())),
            Entry::Negated(numbers) => {
                Digits::Each((0..layers).map(|index| layer(numbers, index)).collect())
            }
        };
        self.entries.iter().map(digits).collect()
    }
}

#[inline(always)]
fn digit(limbs: &[u64], index: usize) -> f64 {
    let limb = |at: usize| u128::from(limbs.get(at).copied().unwrap_or(0));
    let (at, shift) = (index * DIGIT_BITS / 64, index * DIGIT_BITS % 64);
    low_digit(((limb(at + 1) << 64 | limb(at)) >> shift) as u64)
}

#[inline(always)]
fn low_digit(word: u64) -> f64 {
    f64::from(word as i32 & ((1 << DIGIT_BITS) - 1))
}
