//! What greatest common divisors tell about a number without factoring it.

use num_bigint::BigUint;
use num_integer::Integer;
use num_traits::{One, Zero};

use super::modular::{gcd, inverse};

/// The e with n = 2^e, if n is a power of two.
pub(crate) fn exponent_of_two(n: &BigUint) -> Option<u64> {
    (n.count_ones() == 1).then(|| n.bits() - 1)
}

pub(crate) fn power_of_two(exponent: u64) -> BigUint {
    BigUint::one() << exponent
}

pub(crate) fn are_coprime(a: &BigUint, b: &BigUint) -> bool {
    gcd(a, b).is_one()
}

/// The largest divisor of `n >= 1` that is coprime to `x`.
pub(crate) fn coprime_part(n: &BigUint, x: &BigUint) -> BigUint {
    if let Some(twos) = exponent_of_two(n) {
        return if x.is_odd() {
            power_of_two(twos)
        } else {
            BigUint::one()
        };
    }
    let mut rest = n.clone();
    let mut shared = gcd(n, x);
    while !shared.is_one() {
        rest /= &shared;
        // Squaring `shared` lets each turn remove twice as high a power of each prime.
        shared = gcd(&rest, &(&shared * &shared));
    }
    rest
}

/// The least e with x^e ≡ 0 mod `n`, if there is one.
pub(crate) fn nilpotency(x: &BigUint, n: &BigUint) -> Option<u64> {
    if n.is_one() {
        return Some(0);
    }
    let mut squares = Vec::new();
    let mut square = x % n;
    while !square.is_zero() {
        if 1 << squares.len() > n.bits() {
            return None;
        }
        let next = &square * &square % n;
        squares.push(std::mem::replace(&mut square, next));
    }
    let (mut power, mut exponent) = (BigUint::one(), 0);
    for (bit, square) in squares.iter().enumerate().rev() {
        let next = &power * square % n;
        if !next.is_zero() {
            (power, exponent) = (next, exponent + (1 << bit));
        }
    }
    Some(exponent + 1)
}

/// Divides `n` by `divisor >= 2` as often as it goes, and counts how often. Zero is left alone.
pub(crate) fn divide_out(n: &mut BigUint, divisor: &BigUint) -> u32 {
    if !divide_once(n, divisor) {
        return 0;
    }
    // Recursing on the divisor's square takes O(log e) divisions for an exponent e.
    let pairs = divide_out(n, &(divisor * divisor));
    1 + 2 * pairs + u32::from(divide_once(n, divisor))
}

fn divide_once(n: &mut BigUint, divisor: &BigUint) -> bool {
    let (quotient, remainder) = n.div_rem(divisor);
    let divides = remainder.is_zero() && !quotient.is_zero();
    if divides {
        *n = quotient;
    }
    divides
}

/// How often `p >= 2` divides `n`, counting no further than `cap`.
pub(crate) fn valuation(n: &BigUint, p: &BigUint, cap: u32) -> u32 {
    if n.is_zero() {
        cap
    } else {
        divide_out(&mut n.clone(), p).min(cap)
    }
}

/// The Chinese remainder theorem for fixed, pairwise coprime moduli.
pub(crate) struct Remainders {
    pub(crate) product: BigUint,
    /// Weight j is 1 modulo modulus j, and 0 modulo the others.
    pub(crate) weights: Vec<BigUint>,
}

impl Remainders {
    /// `None` if two moduli share a factor.
    pub(crate) fn new<'a>(moduli: impl Iterator<Item = &'a BigUint> + Clone) -> Option<Self> {
        let product: BigUint = moduli.clone().product();
        let weight = |modulus: &BigUint| {
            let others = &product / modulus;
            Some(inverse(&(&others % modulus), modulus)? * others)
        };
        let weights = moduli.map(weight).collect::<Option<_>>()?;
        Some(Self { product, weights })
    }

    pub(crate) fn combine<'a>(&self, residues: impl Iterator<Item = &'a BigUint>) -> BigUint {
        let terms = residues
            .zip(&self.weights)
            .map(|(residue, weight)| residue * weight);
        terms.sum::<BigUint>() % &self.product
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn agrees_with_brute_force() {
        for n in 1u64..130 {
            for x in 0u64..130 {
                let part = (1..=n)
                    .rev()
                    .find(|d| n % d == 0 && d.gcd(&x) == 1)
                    .unwrap();
                assert_eq!(coprime_part(&n.into(), &x.into()), part.into(), "{n} {x}");
                let least = (0..8).find(|&e| x.pow(e) % n == 0).map(u64::from);
                assert_eq!(nilpotency(&x.into(), &n.into()), least, "{n} {x}");
            }
        }
    }

    #[test]
    fn valuations_stop_at_the_cap() {
        for exponent in 0..40 {
            for cap in 0..44 {
                let n = BigUint::from(3u32).pow(exponent) * 14u32;
                assert_eq!(valuation(&n, &3u32.into(), cap), exponent.min(cap));
            }
        }
        assert_eq!(valuation(&BigUint::ZERO, &5u32.into(), 9), 9);
    }

    #[test]
    fn remainders_combine_only_for_coprime_moduli() {
        let numbers = |values: [u32; 3]| values.map(BigUint::from);
        let system = Remainders::new(numbers([3, 5, 7]).iter()).unwrap();
        assert_eq!(system.combine(numbers([2, 3, 2]).iter()), 23u32.into());
        assert!(Remainders::new(numbers([6, 5, 9]).iter()).is_none());
    }
}
