//! Modular powers, by the cheapest method that suits the modulus: machine arithmetic for a word, a
//! binomial series for a large power of two, and sliding windows otherwise.

use num_bigint::BigUint;
use num_traits::{One, ToPrimitive, Zero};

use super::barrett::Barrett;
use super::euclid::inverse;
use super::fastest::with_ring;
use super::pace::Pace;
use super::ring::Ring;
use super::word::word_residue;
use crate::budget::{Budget, OutOfTime};

/// `base^exponent mod m`, for any `m >= 1`.
///
/// The power never runs out of time if `m` has up to 128 bits, or `m` and the exponent up to 1,024.
pub(crate) fn pow_mod(
    base: &BigUint,
    exponent: &BigUint,
    m: &BigUint,
    budget: &Budget,
) -> Result<BigUint, OutOfTime> {
    let bits = (0..exponent.bits()).map(|bit| exponent.bit(bit));
    if let Some(m) = m.to_u64() {
        return Ok(power_modulo_word(word_residue(base, m), bits, m).into());
    }
    let is_power_of_two = m.count_ones() == 1;
    if is_power_of_two && let Some(base) = (base % m).to_u128().filter(|_| m.bits() <= 129) {
        return Ok(BigUint::from(binary_power(base, bits, u128::wrapping_mul)) % m);
    }
    let unlimited = Budget::unlimited();
    let pace = &mut Pace::new(m, if m.bits() <= 128 { &unlimited } else { budget });
    if is_power_of_two {
        return two_adic_power(&Barrett::new(m), &(base % m), exponent, pace);
    }
    with_ring!(m, |ring| ring
        .pow(&ring.element(base), exponent, pace)
        .map(|power| ring.value(&power)))
}

/// `base^exponent mod m`, for any `m >= 1`, without allocating.
pub(crate) fn word_pow_mod(base: u64, exponent: u64, m: u64) -> u64 {
    let length = u64::BITS - exponent.leading_zeros();
    power_modulo_word(base, (0..length).map(|bit| exponent >> bit & 1 == 1), m)
}

fn power_modulo_word(base: u64, bits: impl DoubleEndedIterator<Item = bool>, m: u64) -> u64 {
    binary_power(base.into(), bits, |x, y| x * y % u128::from(m)) as u64 % m
}

/// A power by squaring and multiplying. The exponent's `bits` start with the lowest.
fn binary_power(
    base: u128,
    bits: impl DoubleEndedIterator<Item = bool>,
    mul: impl Fn(u128, u128) -> u128,
) -> u128 {
    bits.rev().fold(1, |power, bit| {
        let square = mul(power, power);
        if bit { mul(square, base) } else { square }
    })
}

/// A power modulo 2^E in about 3√E products, however long the exponent.
///
/// For an odd base, base^(2^s) = 1 + x with 2^s dividing x, so the binomial series of (1 + x)^h
/// ends after E/s terms.
fn two_adic_power(
    ring: &Barrett,
    base: &BigUint,
    exponent: &BigUint,
    pace: &mut Pace,
) -> Result<BigUint, OutOfTime> {
    let m = ring.modulus();
    let precision = m.bits() - 1;
    let split = precision.isqrt();
    if exponent.bits() <= 3 * split {
        return ring.pow(base, exponent, pace);
    }
    if !base.bit(0) {
        return Ok(BigUint::zero());
    }
    let step = BigUint::one() << split;
    let x = ring.pow(base, &step, pace)? - 1u32;
    let h = exponent >> split;
    // Horner's rule on 1 + hx/1 (1 + (h - 1)x/2 (1 + ...)), over a common odd denominator.
    let (mut numerator, mut denominator) = (BigUint::one(), BigUint::one());
    for term in (1..=precision / split).rev() {
        pace.spend(2)?;
        let twos = term.trailing_zeros();
        let ratio = ring.mul(&ring.element(&(&h - (term - 1))), &(&x >> twos));
        denominator = ring.element(&(denominator * (term >> twos)));
        numerator = ring.add(&denominator, &ring.mul(&ratio, &numerator));
    }
    let scale = inverse(&denominator, m).expect("an odd number is a unit modulo a power of two");
    let low_power = ring.pow(base, &(exponent % step), pace)?;
    Ok(ring.mul(&ring.mul(&numerator, &scale), &low_power))
}
