//! Numbers the values of a range that make a generator cheap to run.

use std::sync::Arc;

use num_bigint::{BigInt, BigUint};
use num_traits::{One, Signed, Zero};

use super::pool;
use crate::search::question::Constraints;
use crate::search::template::Interval;

type ValueAt = dyn Fn(BigUint) -> BigInt + Send + Sync;

/// The values of one range. Where two sparse sets meet, it has the smaller, so some are still unfit.
pub(super) struct Axis {
    pub(super) size: BigUint,
    /// Whether each value is one more than the last.
    pub(super) is_contiguous: bool,
    pub(super) value: Box<ValueAt>,
}

impl Constraints {
    /// Whether a recurrence modulo `m` may have the coefficient `a`.
    pub(super) fn allow(&self, a: &BigInt, m: &BigUint) -> bool {
        let a = a.magnitude();
        // Its digits in the non-adjacent form are where a and 3a differ.
        let powers = || (a ^ (a * 3u8)).count_ones();
        (!self.portable || a.is_zero() || m % a < m / a)
            && (self.max_product.as_ref()).is_none_or(|most| a * (m - 1u8) <= *most)
            && (self.powers_of_two).is_none_or(|most| powers() <= most.into())
    }
}

impl Axis {
    /// `sums` is there if the constraints limit the powers of two.
    pub(super) fn new(
        interval: &Interval,
        m: &BigUint,
        constraints: &Constraints,
        sums: Option<&Arc<Sums>>,
    ) -> Self {
        let (mut low, mut high) = (interval.low.clone(), interval.high.clone());
        if let Some(most) = &constraints.max_product {
            let largest = BigInt::from(most / (m - 1u8));
            (low, high) = (low.max(-&largest), high.min(largest));
        }
        if low > high {
            return Self::from(low, BigUint::ZERO);
        }
        let all = Self::from(low.clone(), (&high - &low).magnitude() + 1u8);
        let portable = (constraints.portable).then(|| Self::portable(m, &low, &high));
        let sums = sums.map(|sums| Self::of_sums(Arc::clone(sums), &low, &high));
        let smaller = |one: Self, other: Self| if other.size < one.size { other } else { one };
        portable.into_iter().chain(sums).fold(all, smaller)
    }

    fn from(first: BigInt, size: BigUint) -> Self {
        Self {
            size,
            is_contiguous: true,
            value: Box::new(move |index| &first + BigInt::from(index)),
        }
    }

    /// The negative values, then the positive ones, then 0.
    fn portable(m: &BigUint, low: &BigInt, high: &BigInt) -> Self {
        let positive = |from: BigInt, to: BigInt| {
            let from = from.max(BigInt::one()).into_parts().1;
            pool::portable(m, &(from..=to.to_biguint().unwrap_or_default()))
        };
        let (negatives, negative) = positive(-high, -low);
        let (positives, positive) = positive(low.clone(), high.clone());
        let signed = &negatives + positives;
        Self {
            size: &signed + u8::from(!low.is_positive() && !high.is_negative()),
            is_contiguous: false,
            value: Box::new(move |index| match index {
                index if index < negatives => -BigInt::from(negative(index)),
                index if index < signed => positive(index - &negatives).into(),
                _ => BigInt::ZERO,
            }),
        }
    }

    fn of_sums(sums: Arc<Sums>, low: &BigInt, high: &BigInt) -> Self {
        let first = sums.below(low);
        Self {
            size: sums.below(&(high + 1u8)) - &first,
            is_contiguous: false,
            value: Box::new(move |index| sums.at(index + &first)),
        }
    }
}

/// The sums of at most so many signed powers of two, in rising order.
///
/// An integer has one form in the digits −1, 0 and 1 in which no two neighbours are non-zero, and no
/// sum has fewer terms. These forms are in the same order as their values, so they can be counted.
pub(super) struct Sums {
    /// `counts[n][terms]` is how many forms of n digits have at most so many terms.
    counts: Vec<Vec<BigUint>>,
    terms: usize,
}

impl Sums {
    /// For numbers of up to `bits` bits.
    pub(super) fn new(bits: u64, terms: usize) -> Self {
        let mut counts = vec![vec![BigUint::one(); terms + 1]];
        for n in 1..=bits as usize + 2 {
            let count = |terms: usize| match terms {
                0 => BigUint::one(),
                _ => &counts[n - 1][terms] + 2u8 * &counts[n.saturating_sub(2)][terms - 1],
            };
            counts.push((0..=terms).map(count).collect());
        }
        Self { counts, terms }
    }

    /// How many forms go on from `place` down with a given non-zero digit, and how many with 0.
    fn choices(&self, place: usize, terms: usize) -> (&BigUint, &BigUint) {
        let after_term = &self.counts[place.saturating_sub(1)][terms - 1];
        (after_term, &self.counts[place][terms])
    }

    fn at(&self, mut index: BigUint) -> BigInt {
        let (mut sum, mut terms, mut digits) = (BigInt::ZERO, self.terms, self.counts.len() - 1);
        while digits > 0 && terms > 0 {
            let place = digits - 1;
            let (signed, zero) = self.choices(place, terms);
            if index < *signed {
                sum -= BigInt::one() << place;
            } else {
                index -= signed;
                if index < *zero {
                    digits = place;
                    continue;
                }
                index -= zero;
                sum += BigInt::one() << place;
            }
            (terms, digits) = (terms - 1, place.saturating_sub(1));
        }
        sum
    }

    /// How many are less than `value`.
    fn below(&self, value: &BigInt) -> BigUint {
        let (once, thrice) = (value.magnitude(), value.magnitude() * 3u8);
        let digit = |place: usize| {
            let bit = |x: &BigUint| i8::from(x.bit(place as u64 + 1));
            (bit(&thrice) - bit(once)) * if value.is_negative() { -1 } else { 1 }
        };
        let (mut count, mut terms, mut digits) = (BigUint::ZERO, self.terms, self.counts.len() - 1);
        while digits > 0 {
            let (place, digit) = (digits - 1, digit(digits - 1));
            if terms == 0 && digit != 0 {
                // Only the sum so far begins like this.
                return count + u8::from(digit > 0);
            }
            if terms > 0 && digit >= 0 {
                let (signed, zero) = self.choices(place, terms);
                count += signed;
                count += zero * u8::from(digit > 0);
            }
            terms -= usize::from(digit != 0);
            digits = place.saturating_sub(usize::from(digit != 0));
        }
        count
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use super::*;

    #[test]
    fn an_axis_has_each_allowed_value_once() {
        let mut sums = vec![BTreeSet::from([0i64])];
        for terms in 0..3 {
            let powers = || (0..12).flat_map(|place| [0, 1 << place, -1 << place]);
            let longer =
                (sums[terms].iter()).flat_map(|sum| powers().map(move |power| sum + power));
            sums.push(longer.collect());
        }
        let mut random = fastrand::Rng::with_seed(1);
        for _ in 0..400 {
            let (m, low) = (random.i64(2..900), random.i64(-1023..1023));
            let high = random.i64(low..1024);
            let most = random.bool().then(|| random.i64(0..400_000));
            let terms = random.bool().then(|| random.usize(1..=3));
            let constraints = Constraints {
                portable: random.bool(),
                max_product: most.map(|most| most.unsigned_abs().into()),
                powers_of_two: terms.map(|terms| terms as u32),
                safe: false,
            };
            let is_allowed = |a: &i64| {
                (!constraints.portable || *a == 0 || m % a.abs() < m / a.abs())
                    && most.is_none_or(|most| a.abs() * (m - 1) <= most)
                    && terms.is_none_or(|terms| sums[terms].contains(a))
            };
            let expected: Vec<BigInt> = (low..=high).filter(is_allowed).map(Into::into).collect();
            let interval = Interval {
                name: String::new(),
                low: low.into(),
                high: high.into(),
            };
            let (m, table) = (
                m.unsigned_abs().into(),
                terms.map(|n| Arc::new(Sums::new(10, n))),
            );
            let axis = Axis::new(&interval, &m, &constraints, table.as_ref());
            let indices = 0..u32::try_from(&axis.size).unwrap();
            let mut values: Vec<_> = indices.map(|index| (axis.value)(index.into())).collect();
            if !constraints.portable || terms.is_none() {
                assert_eq!(values.len(), expected.len());
            }
            values.retain(|a| constraints.allow(a, &m));
            values.sort();
            assert_eq!(values, expected, "{interval:?} {constraints:?} {m}");
        }
    }
}
