//! The factors that b^n ± 1 has for algebraic reasons: the cyclotomic ones, and Aurifeuille's
//! halves of those.
//!
//! Many moduli have this form, and algebra splits in milliseconds numbers that no search could. A
//! wrong guess at the form does no harm, because the caller only takes gcds with the results.

use num_bigint::BigUint;
use num_traits::{One, Pow};

use super::roots::{ROOT_ERROR, as_power, floor_root};
use super::word::word_primes;
use crate::arith::divisors::divide_out;
use crate::arith::modular::{Barrett, Pace, Ring, gcd};
use crate::arith::real::log2;
use crate::budget::OutOfTime;

/// The bases b for which a small multiple or a divisor of b^n ± 1 is recognised. None is a power.
const SMALL_BASES: [u32; 8] = [2, 3, 5, 6, 7, 10, 11, 12];
/// A base too large for a float costs an exact root, so it is sought only if n has at most this
/// many bits.
const EXACT_ROOT_BITS: u64 = 8192;

/// `base^exponent - 1`, or `+ 1`.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Binomial {
    base: BigUint,
    exponent: u64,
    is_sum: bool,
}

/// Numbers that may share factors with `rest`, the unfactored part of `n`. A number comes before
/// any that it divides. `form` is `n` as a binomial, if the caller knows that.
pub(super) fn divisors(
    n: &BigUint,
    rest: &BigUint,
    form: Option<&Binomial>,
    pace: &mut Pace,
) -> Result<Vec<BigUint>, OutOfTime> {
    let Some(form) = form else {
        return match Binomial::recognize(n, rest, pace)? {
            Some(form) => form.divisors(pace),
            None => Ok(Vec::new()),
        };
    };
    // The base is a generator's modulus, so base - 1 is often a binomial too.
    let below = &form.base - 1u32;
    let mut found = match below.bits() {
        0..=64 => Vec::new(),
        _ => divisors(&below, &below, None, pace)?,
    };
    let (base, power) = as_power(&form.base, 1, pace)?;
    found.extend(Binomial::new(base, form.exponent * power, false).divisors(pace)?);
    Ok(found)
}

impl Binomial {
    pub(super) fn new(base: BigUint, exponent: u64, is_sum: bool) -> Self {
        Self {
            base,
            exponent,
            is_sum,
        }
    }

    fn recognize(n: &BigUint, rest: &BigUint, pace: &mut Pace) -> Result<Option<Self>, OutOfTime> {
        if let Some(form) = Self::from_two_powers(n, pace)? {
            return Ok(Some(form));
        }
        // The binomial may exceed `rest` by the primes already found, and by a 64-bit cofactor.
        let slack = (n.bits() - rest.bits()).min(2048) + 64;
        for base in SMALL_BASES {
            if let Some(form) = Self::multiple_of(rest, base, slack, pace)? {
                return Ok(Some(form));
            }
        }
        Ok(None)
    }

    /// Recognises n = b^r ± b^s, for the least b. The r-th root of such an n is within 2/r of b.
    fn from_two_powers(n: &BigUint, pace: &mut Pace) -> Result<Option<Self>, OutOfTime> {
        let size = log2(n);
        for r in (2..=n.bits()).rev() {
            let root = (size / r as f64).exp2();
            let bases = if root * ROOT_ERROR < 0.25 {
                if (root - root.round()).abs() > 2.0 / r as f64 + root * ROOT_ERROR {
                    continue;
                }
                vec![BigUint::from(root.round() as u64)]
            } else if n.bits() <= EXACT_ROOT_BITS {
                let floor = floor_root(n, r);
                vec![&floor + 1u32, floor]
            } else {
                break;
            };
            pace.spend(8)?;
            if let Some(form) = bases.into_iter().find_map(|base| Self::with_base(n, base)) {
                return Ok(Some(form));
            }
        }
        Ok(None)
    }

    /// The binomial b^(r-s) ± 1, if n = b^r ± b^s for this `base` b.
    fn with_base(n: &BigUint, base: BigUint) -> Option<Self> {
        let mut binomial = n.clone();
        divide_out(&mut binomial, &base);
        [false, true].into_iter().find_map(|is_sum| {
            let mut power = if is_sum {
                &binomial - 1u32
            } else {
                &binomial + 1u32
            };
            let exponent = divide_out(&mut power, &base).into();
            (power.is_one() && exponent > 0).then(|| Self::new(base.clone(), exponent, is_sum))
        })
    }

    /// A binomial in `base` that `rest` divides, and that is at most `slack` bits longer.
    fn multiple_of(
        rest: &BigUint,
        base: u32,
        slack: u64,
        pace: &mut Pace,
    ) -> Result<Option<Self>, OutOfTime> {
        let digits = |bits: u64| (bits as f64 / f64::from(base).log2()) as u64;
        let first = digits(rest.bits() - 1);
        let minus_one = rest - 1u32;
        let mut power = Pow::pow(BigUint::from(base), first) % rest;
        for exponent in first..=first + digits(slack) {
            pace.spend(1)?;
            if power.is_one() || power == minus_one {
                return Ok(Some(Self::new(base.into(), exponent, power == minus_one)));
            }
            power = power * base % rest;
        }
        Ok(None)
    }

    /// The base, then each cyclotomic factor, preceded by any Aurifeuillean halves of it.
    fn divisors(&self, pace: &mut Pace) -> Result<Vec<BigUint>, OutOfTime> {
        let mut divisors = vec![self.base.clone()];
        let mut cyclotomic: Vec<(u64, BigUint)> = Vec::new();
        // b^d - 1 divides b^n - 1 when d divides n. For sums, n/d must also be odd.
        for d in (1..=self.exponent).filter(|&d| self.exponent.is_multiple_of(d)) {
            if self.is_sum && (self.exponent / d).is_multiple_of(2) {
                continue;
            }
            pace.spend(4)?;
            let power = Pow::pow(&self.base, d);
            let (mut value, order) = match self.is_sum {
                true => (power + 1u32, 2 * d),
                false => (power - 1u32, d),
            };
            for (_, lower) in cyclotomic.iter().filter(|(e, _)| d.is_multiple_of(*e)) {
                value /= lower;
            }
            if value.bits() > 64 {
                divisors.extend(aurifeuille(&self.base, order, &value, pace)?);
            }
            divisors.push(value.clone());
            cyclotomic.push((d, value));
        }
        Ok(divisors)
    }
}

/// Splits `value`, the `order`-th cyclotomic polynomial at `base`, where Aurifeuille's identity
/// applies.
///
/// Modulo `value` the base is a root of unity, so its powers make Gauss sums. With base = st² and s
/// squarefree, one of those gives a square root of the base times a fourth root of unity. A power of
/// the base gives another, and the two agree modulo just half of `value`.
fn aurifeuille(
    base: &BigUint,
    order: u64,
    value: &BigUint,
    pace: &mut Pace,
) -> Result<Vec<BigUint>, OutOfTime> {
    let has_odd_power = |&prime: &u64| divide_out(&mut base.clone(), &prime.into()) % 2 == 1;
    let s: u64 = word_primes(order)
        .into_iter()
        .filter(has_odd_power)
        .product();
    let twos = match s % 4 {
        1 => 0,
        3 => 1,
        _ => 2,
    };
    if s == 1 || order.trailing_zeros() != twos {
        return Ok(Vec::new());
    }
    let t = floor_root(&(base / s), 2);
    if &t * &t * s != *base {
        return Ok(Vec::new());
    }

    let ring = Barrett::new(value);
    let (odd_order, odd_s) = (order >> twos, s >> s.trailing_zeros());
    let base = ring.element(base);
    let zeta = ring.pow(&base, &(order / odd_s).into(), pace)?;
    // The sum of zeta^(j²), whose square is ±odd_s.
    let (mut sum, mut term, mut ratio) = (ring.small(0), ring.small(1), zeta.clone());
    let zeta_squared = ring.square(&zeta);
    for _ in 0..odd_s {
        pace.spend(2)?;
        sum = ring.add(&sum, &term);
        term = ring.mul(&term, &ratio);
        ratio = ring.mul(&ratio, &zeta_squared);
    }
    let root = ring.mul(&sum, &ring.element(&t));
    let roots = if s.is_multiple_of(2) {
        // The factor 2 comes from (1 ± i)² = ±2i.
        let turned = ring.mul(&root, &ring.pow(&base, &odd_order.into(), pace)?);
        vec![ring.add(&root, &turned), ring.sub(&root, &turned)]
    } else {
        vec![root]
    };
    let other = ring.pow(&base, &odd_order.div_ceil(2).into(), pace)?;
    let halves = roots.iter().map(|root| gcd(&ring.sub(root, &other), value));
    Ok(halves.collect())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::budget::Budget;

    fn power(base: u64, exponent: u32) -> BigUint {
        BigUint::from(base).pow(exponent)
    }

    fn recognized(n: &BigUint, removed: u64) -> Option<Binomial> {
        let budget = Budget::unlimited();
        Binomial::recognize(n, &(n / removed), &mut Pace::new(n, &budget)).unwrap()
    }

    #[test]
    fn binomials_are_recognised_in_plain_numbers() {
        let form = |base: u64, exponent, is_sum| Some(Binomial::new(base.into(), exponent, is_sum));
        for base in [2, 3, 10, 13, 65_535, (1 << 32) - 18, u64::MAX] {
            for (r, s) in [(70, 0), (75, 31), (90, 88)] {
                let (high, low) = (power(base, r), power(base, s));
                let exponent = u64::from(r - s);
                let (sum, difference) = (&high + &low, high - low);
                assert_eq!(recognized(&sum, 1), form(base, exponent, true));
                assert_eq!(recognized(&difference, 1), form(base, exponent, false));
            }
        }
        let repunit = (power(10, 77) - 1u32) / 9u32;
        assert_eq!(recognized(&repunit, 1), form(10, 77, false));
        let multiple = (power(2, 303) + 1u32) * 35u32;
        assert_eq!(recognized(&multiple, 315), form(2, 303, true));
        assert_eq!(recognized(&(power(2, 303) + 77u32), 1), None);
    }

    #[test]
    fn aurifeuillean_factors_are_about_half_as_long() {
        let budget = Budget::unlimited();
        // Each kind of squarefree part modulo 4, and bases with a square factor.
        for (base, s) in [
            (2, 2),
            (3, 3),
            (5, 5),
            (6, 6),
            (7, 7),
            (10, 10),
            (12, 3),
            (45, 5),
        ] {
            let form = Binomial::new(BigUint::from(base as u64), s * 101, s % 4 != 1);
            let pace = &mut Pace::new(&form.base, &budget);
            let mut divisors = form.divisors(pace).unwrap();
            let whole = divisors.pop().unwrap();
            let mut sizes = divisors.iter().map(|half| gcd(half, &whole).bits());
            assert!(
                sizes.any(|bits| bits.abs_diff(whole.bits() / 2) < 8),
                "{base}"
            );
        }
    }
}
