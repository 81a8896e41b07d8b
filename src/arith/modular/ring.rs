//! The integers modulo n behind one interface, so that an algorithm is written once and compiled
//! for each size of modulus.

use num_bigint::BigUint;

use super::euclid::{gcd, inverse};
use super::pace::Pace;
use crate::budget::OutOfTime;

pub(crate) trait Ring: Sync {
    /// A residue in the ring's own form. Equal residues are equal elements.
    type Element: Clone + PartialEq;

    fn modulus(&self) -> &BigUint;
    fn element(&self, x: &BigUint) -> Self::Element;
    fn value(&self, x: &Self::Element) -> BigUint;
    fn add(&self, x: &Self::Element, y: &Self::Element) -> Self::Element;
    fn sub(&self, x: &Self::Element, y: &Self::Element) -> Self::Element;
    fn mul(&self, x: &Self::Element, y: &Self::Element) -> Self::Element;

    fn square(&self, x: &Self::Element) -> Self::Element {
        self.mul(x, x)
    }

    fn small(&self, x: u64) -> Self::Element {
        self.element(&x.into())
    }

    /// The greatest common divisor of `x` and the modulus.
    fn common_divisor(&self, x: &Self::Element) -> BigUint {
        gcd(&self.value(x), self.modulus())
    }

    fn invert(&self, x: &Self::Element) -> Option<Self::Element> {
        inverse(&self.value(x), self.modulus()).map(|inverse| self.element(&inverse))
    }

    /// `base^exponent`, by sliding windows.
    fn pow(
        &self,
        base: &Self::Element,
        exponent: &BigUint,
        pace: &mut Pace,
    ) -> Result<Self::Element, OutOfTime> {
        let width = match exponent.bits() {
            0..24 => 1,
            24..256 => 3,
            _ => 5,
        };
        let mut odd_powers = vec![base.clone()];
        if width > 1 {
            let square = self.square(base);
            for index in 1..1 << (width - 1) {
                odd_powers.push(self.mul(&odd_powers[index - 1], &square));
            }
        }
        let mut power = self.small(1);
        let mut top = exponent.bits();
        while top > 0 {
            let bottom = if exponent.bit(top - 1) {
                (top.saturating_sub(width)..top).find(|&bit| exponent.bit(bit))
            } else {
                None
            };
            let bottom = bottom.unwrap_or(top - 1);
            pace.spend(top - bottom)?;
            let mut window = 0;
            for bit in (bottom..top).rev() {
                power = self.square(&power);
                window = 2 * window + usize::from(exponent.bit(bit));
            }
            if window > 0 {
                power = self.mul(&power, &odd_powers[window / 2]);
            }
            top = bottom;
        }
        Ok(power)
    }

    /// `(V_k, V_(k+1))`, where `V_k = x^k + x^-k` and `V_1 = trace`.
    fn lucas_pair(
        &self,
        trace: &Self::Element,
        k: &BigUint,
        pace: &mut Pace,
    ) -> Result<(Self::Element, Self::Element), OutOfTime> {
        let two = self.small(2);
        let (mut low, mut high) = (two.clone(), trace.clone());
        for bit in (0..k.bits()).rev() {
            pace.spend(2)?;
            let middle = self.sub(&self.mul(&low, &high), trace);
            (low, high) = if k.bit(bit) {
                (middle, self.sub(&self.square(&high), &two))
            } else {
                (self.sub(&self.square(&low), &two), middle)
            };
        }
        Ok((low, high))
    }
}
