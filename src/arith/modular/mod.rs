//! Powers, greatest common divisors and inverses.

use num_bigint::{BigInt, BigUint};
use num_integer::Integer;
use num_traits::{One, Zero};

use crate::budget::{Budget, OutOfTime};

/// `base^exponent mod m`, for any `m >= 1`. Small work succeeds even on a spent budget.
pub(crate) fn pow_mod(
    base: &BigUint,
    exponent: &BigUint,
    m: &BigUint,
    budget: &Budget,
) -> Result<BigUint, OutOfTime> {
    if m.bits() <= 1024 {
        return Ok(base.modpow(exponent, m));
    }
    let base = base % m;
    let mut power = BigUint::one();
    for bit in (0..exponent.bits()).rev() {
        budget.check()?;
        power = &power * &power % m;
        if exponent.bit(bit) {
            power = power * &base % m;
        }
    }
    Ok(power)
}

pub(crate) fn gcd(a: &BigUint, b: &BigUint) -> BigUint {
    a.gcd(b)
}

pub(crate) fn lcm(a: &BigUint, b: &BigUint) -> BigUint {
    if a.is_zero() || b.is_zero() {
        return BigUint::zero();
    }
    a / gcd(a, b) * b
}

/// The `x` in `0..m` with `ax = 1 mod m`, if there is one. Modulo 1 it is 0.
pub(crate) fn inverse(a: &BigUint, m: &BigUint) -> Option<BigUint> {
    a.modinv(m)
}

/// `x mod m`, in `0..m`.
pub(crate) fn residue(x: &BigInt, m: &BigUint) -> BigUint {
    let remainder = x.magnitude() % m;
    if x.sign() == num_bigint::Sign::Minus && !remainder.is_zero() {
        m - remainder
    } else {
        remainder
    }
}
