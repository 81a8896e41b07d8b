//! The two integer types that generators run on: `u128` where it is enough, and `BigUint`.

use std::ops::Shr;

use num_bigint::BigUint;
use num_traits::ToPrimitive;

use crate::arith::divisors::exponent_of_two;
use crate::arith::word::Word;

/// The number of independent chains of products, so that the processor can overlap them.
pub(super) const LANES: usize = 8;

pub(super) trait Number:
    Word + Shr<u64, Output = Self> + From<u64> + From<u128> + Into<BigUint> + Send + Sync + 'static
{
    /// A constant multiplier with its modulus.
    type Factor: Clone + Send + Sync;

    /// How many values are made at once.
    const BLOCK: usize;

    /// `a` is below `m`. For `u128`, m is at most 2^64, or a power of two up to 2^128.
    fn factor(a: &BigUint, m: &BigUint) -> Self::Factor;

    /// ax + c mod m, for c < m. For `u128`, x is below 2^64 unless m is a power of two.
    fn multiply_add(factor: &Self::Factor, x: &Self, c: &Self) -> Self;

    /// Sets each value after the first [`LANES`] to ax + c, where x stands that many before it.
    fn continue_lanes(factor: &Self::Factor, c: &Self, values: &mut [Self]) {
        lanes(factor, c, values);
    }

    fn quotient(&self, divisor: &Self) -> Self;

    /// The value modulo 2^64.
    fn low_word(&self) -> u64;

    /// The nearest double to this value without its `dropped` low bits.
    fn real(&self, dropped: u64) -> f64;
}

#[inline(always)]
fn lanes<V: Number>(factor: &V::Factor, c: &V, values: &mut [V]) {
    for index in LANES..values.len() {
        values[index] = V::multiply_add(factor, &values[index - LANES], c);
    }
}

#[derive(Clone, Copy)]
pub(super) enum NarrowFactor {
    MaskedWord {
        a: u64,
        mask: u64,
    },
    Masked {
        a: u128,
        mask: u128,
    },
    /// Shoup's method, for m < 2^62: `scaled` = ⌊2^64·a/m⌋ gives the quotient to within 1.
    Scaled {
        a: u64,
        scaled: u64,
        m: u64,
    },
    Divided {
        a: u128,
        m: u128,
    },
}

impl Number for u128 {
    type Factor = NarrowFactor;

    const BLOCK: usize = 256;

    fn factor(a: &BigUint, m: &BigUint) -> NarrowFactor {
        if exponent_of_two(m).is_some() {
            let (a, mask) = (Self::of(a), Self::of(&(m - 1u32)));
            return match u64::try_from(mask) {
                Ok(mask) => NarrowFactor::MaskedWord { a: a as u64, mask },
                Err(_) => NarrowFactor::Masked { a, mask },
            };
        }
        let (a, m) = (Self::of(a), Self::of(m));
        if m >> 62 == 0 {
            NarrowFactor::Scaled {
                a: a as u64,
                scaled: ((a << 64) / m) as u64,
                m: m as u64,
            }
        } else {
            NarrowFactor::Divided { a, m }
        }
    }

    #[inline(always)]
    fn multiply_add(factor: &NarrowFactor, &x: &Self, &c: &Self) -> Self {
        match *factor {
            NarrowFactor::MaskedWord { a, mask } => {
                (a.wrapping_mul(x as u64).wrapping_add(c as u64) & mask).into()
            }
            NarrowFactor::Masked { a, mask } => a.wrapping_mul(x).wrapping_add(c) & mask,
            NarrowFactor::Scaled { a, scaled, m } => {
                let x = x as u64;
                let quotient = ((Self::from(scaled) * Self::from(x)) >> 64) as u64;
                let sum = a.wrapping_mul(x).wrapping_sub(quotient.wrapping_mul(m)) + c as u64;
                let lowered = |value: u64| value.min(value.wrapping_sub(m));
                lowered(lowered(sum)).into()
            }
            NarrowFactor::Divided { a, m } => (a * x + c) % m,
        }
    }

    /// Naming the variant gives each common one a loop of its own, with no choice left inside.
    fn continue_lanes(factor: &NarrowFactor, &c: &Self, values: &mut [Self]) {
        match *factor {
            NarrowFactor::MaskedWord { a, mask } => {
                lanes(&NarrowFactor::MaskedWord { a, mask }, &c, values)
            }
            NarrowFactor::Scaled { a, scaled, m } => {
                lanes(&NarrowFactor::Scaled { a, scaled, m }, &c, values)
            }
            other => lanes(&other, &c, values),
        }
    }

    #[inline(always)]
    fn quotient(&self, divisor: &Self) -> Self {
        if divisor.is_power_of_two() {
            self >> divisor.trailing_zeros()
        } else {
            self / divisor
        }
    }

    #[inline(always)]
    fn low_word(&self) -> u64 {
        *self as u64
    }

    #[inline(always)]
    fn real(&self, _: u64) -> f64 {
        // Out of line, or the compiler would make this slow conversion for every value.
        #[inline(never)]
        fn large(value: u128) -> f64 {
            value as f64
        }
        u64::try_from(*self).map_or_else(|_| large(*self), |small| small as f64)
    }
}

impl Number for BigUint {
    type Factor = (BigUint, BigUint);

    const BLOCK: usize = 1;

    fn factor(a: &BigUint, m: &BigUint) -> Self::Factor {
        (a.clone(), m.clone())
    }

    fn multiply_add((a, m): &Self::Factor, x: &Self, c: &Self) -> Self {
        (a * x + c) % m
    }

    fn quotient(&self, divisor: &Self) -> Self {
        self / divisor
    }

    fn low_word(&self) -> u64 {
        self.iter_u64_digits().next().unwrap_or(0)
    }

    fn real(&self, dropped: u64) -> f64 {
        (self >> dropped).to_f64().unwrap_or(f64::MAX)
    }
}
