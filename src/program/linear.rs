//! Sums of multiples of integer symbols, and intervals of integers.

use std::collections::BTreeMap;

use num_bigint::{BigInt, BigUint};
use num_integer::Integer;
use num_traits::{One, Zero};

/// A constant plus multiples of symbols. The first symbols are a program's variables.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Linear {
    /// No coefficient is 0.
    pub(crate) terms: BTreeMap<usize, BigInt>,
    pub(crate) constant: BigInt,
}

impl Linear {
    pub(crate) fn of_constant(constant: BigInt) -> Self {
        Self {
            terms: BTreeMap::new(),
            constant,
        }
    }

    pub(crate) fn of_symbol(symbol: usize) -> Self {
        Self {
            terms: [(symbol, BigInt::one())].into(),
            constant: BigInt::ZERO,
        }
    }

    /// This sum, plus `factor` times `other`.
    pub(crate) fn plus(&self, factor: &BigInt, other: &Self) -> Self {
        let mut sum = self.clone();
        sum.constant += factor * &other.constant;
        for (symbol, coefficient) in &other.terms {
            *sum.terms.entry(*symbol).or_default() += factor * coefficient;
        }
        sum.terms.retain(|_, coefficient| !coefficient.is_zero());
        sum
    }

    pub(crate) fn minus(&self, other: &Self) -> Self {
        self.plus(&BigInt::from(-1), other)
    }

    pub(crate) fn coefficient(&self, symbol: usize) -> BigInt {
        self.terms.get(&symbol).cloned().unwrap_or_default()
    }

    /// The greatest number that divides the coefficients of `first` and all later symbols, or 0 if
    /// there are none. Modulo that number, the sum has only the earlier symbols.
    pub(crate) fn modulus_from(&self, first: usize) -> BigInt {
        self.terms
            .range(first..)
            .fold(BigInt::ZERO, |all, (_, coefficient)| all.gcd(coefficient))
    }

    /// The greatest number that is sure to divide the sum.
    pub(crate) fn content(&self) -> BigInt {
        self.modulus_from(0).gcd(&self.constant)
    }
}

/// Both ends are included. It is empty if `low` is above `high`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Interval {
    pub(crate) low: BigInt,
    pub(crate) high: BigInt,
}

impl Interval {
    pub(crate) fn new(low: impl Into<BigInt>, high: impl Into<BigInt>) -> Self {
        Self {
            low: low.into(),
            high: high.into(),
        }
    }

    /// The least interval that holds all `values`, of which there is at least one.
    pub(crate) fn around(values: &[BigInt]) -> Self {
        let end = |value: Option<&BigInt>| value.cloned().unwrap_or_default();
        Self::new(end(values.iter().min()), end(values.iter().max()))
    }

    pub(crate) fn count(&self) -> BigInt {
        &self.high - &self.low + 1
    }

    /// [`Self::count`], or 0 if the interval is empty.
    pub(crate) fn size(&self) -> BigUint {
        self.count().try_into().unwrap_or_default()
    }

    pub(crate) fn holds(&self, value: &BigInt) -> bool {
        self.low <= *value && *value <= self.high
    }

    pub(crate) fn contains(&self, other: &Self) -> bool {
        self.low <= other.low && other.high <= self.high
    }

    pub(crate) fn meet(&self, other: &Self) -> Self {
        Self::new(
            (&self.low).max(&other.low).clone(),
            (&self.high).min(&other.high).clone(),
        )
    }

    /// The size of the end that is further from 0, in bits.
    pub(crate) fn bits(&self) -> u64 {
        self.low.bits().max(self.high.bits())
    }

    /// The results of `operation`, which is monotone in each operand, on the two intervals.
    pub(crate) fn combined(
        &self,
        other: &Self,
        operation: impl Fn(&BigInt, &BigInt) -> BigInt,
    ) -> Self {
        let corners = [
            (&self.low, &other.low),
            (&self.low, &other.high),
            (&self.high, &other.low),
            (&self.high, &other.high),
        ];
        Self::around(&corners.map(|(left, right)| operation(left, right)))
    }
}
