//! What the rings of a recurrence have in common, whatever their modulus.

use num_bigint::BigUint;

use crate::budget::{Budget, OutOfTime};

/// x_n = Σ a_j x_(n−j) mod m, as its non-zero pairs (j, a_j) by rising j. The last j is the order k.
pub(crate) type Taps = [(usize, BigUint)];

pub(super) fn order_of(taps: &Taps) -> usize {
    taps.last().map_or(1, |(lag, _)| *lag)
}

/// The operations that orders and factor degrees need, so that m = 2 can work on packed bits.
pub(crate) trait QuotientRing {
    type Element: Clone + PartialEq;

    /// The element with these coefficients, lowest first. There are at most k of them.
    fn element(&self, coefficients: &[BigUint]) -> Self::Element;

    fn times_x(&self, a: &Self::Element) -> Self::Element;

    fn product(
        &self,
        a: &Self::Element,
        b: &Self::Element,
        budget: &Budget,
    ) -> Result<Self::Element, OutOfTime>;

    /// The degree of gcd(a − b, f). The modulus must be prime.
    fn shared_degree(
        &self,
        a: &Self::Element,
        b: &Self::Element,
        budget: &Budget,
    ) -> Result<usize, OutOfTime>;

    fn one(&self) -> Self::Element {
        self.element(&[1u32.into()])
    }

    fn x(&self) -> Self::Element {
        self.times_x(&self.one())
    }

    fn power(
        &self,
        base: &Self::Element,
        exponent: &BigUint,
        budget: &Budget,
    ) -> Result<Self::Element, OutOfTime> {
        let Some(top) = exponent.bits().checked_sub(1) else {
            return Ok(self.one());
        };
        let is_x = top > 1 && *base == self.x();
        let mut power = base.clone();
        for bit in (0..top).rev() {
            power = self.product(&power, &power, budget)?;
            if exponent.bit(bit) {
                power = if is_x {
                    self.times_x(&power)
                } else {
                    self.product(&power, base, budget)?
                };
            }
        }
        Ok(power)
    }
}
