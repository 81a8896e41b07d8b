//! Generalised Dedekind sums, σ(h, k, c) = 12 Σ ((j/k))(((hj + c)/k)) over 0 ≤ j < k.
//!
//! They give serial correlations over a whole period. Knuth's formula takes one run of Euclid's
//! algorithm where the definition takes k terms. Source: F. Cortés Ruiz, *Análisis de algunos
//! generadores de números aleatorios* (UNAM, 1994), Teorema D.
//!
//! With m_1 = k, m_2 = h, c_1 = c,
//! m_j = a_j m_(j+1) + m_(j+2) and c_j = b_j m_(j+1) + c_(j+1) for 1 ≤ j ≤ t,
//!
//! σ = (h + h′)/k + Σ (−1)^(j+1) (a_j − 6b_j + 6c_j²/(m_j m_(j+1))) + 3((−1)^s + δ_s1) − 2 + (−1)^t,
//!
//! where hh′ ≡ 1 mod k and s is the first index with c_s = 0. The fractions under the sum add up to
//! Σ (−1)^(j+1) 6b_j (c_j + c_(j+1)) p_(j−1) / k, with p_j the numerators of the convergents of k/h,
//! so everything is done in integers.

use std::mem;

use num_bigint::{BigInt, BigUint};
use num_integer::Integer;
use num_rational::BigRational;
use num_traits::{One, Zero};

use super::modular::{gcd, residue};
use crate::budget::{Budget, OutOfTime};

/// How many rows of the tableau are kept for `--explain`.
const ROWS_KEPT: usize = 48;

/// Line j of the Euclidean tableau: m_j, m_(j+1), c_j, a_j and b_j.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct TableauRow {
    pub(crate) m: BigUint,
    pub(crate) next_m: BigUint,
    pub(crate) c: BigUint,
    pub(crate) a: BigUint,
    pub(crate) b: BigUint,
}

/// A sum with the pieces of Theorem D that make it up.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct DedekindSum {
    pub(crate) h: BigUint,
    pub(crate) k: BigUint,
    pub(crate) c: BigUint,
    /// h′, the inverse of h modulo k.
    pub(crate) inverse: BigUint,
    /// The partial quotients a_j of k/h.
    pub(crate) quotients: Vec<BigUint>,
    /// Σ (−1)^(j+1) (a_j − 6b_j).
    pub(crate) whole_part: BigInt,
    /// k · Σ (−1)^(j+1) 6c_j²/(m_j m_(j+1)).
    pub(crate) fraction_part: BigInt,
    pub(crate) s: usize,
    /// The first [`ROWS_KEPT`] rows, or none unless `keep_tableau` was set.
    pub(crate) tableau: Vec<TableauRow>,
}

impl DedekindSum {
    /// Computes σ(h, k, c). Needs k ≥ 2, gcd(h, k) = 1, and h and c below k.
    pub(crate) fn new(
        [h, k, c]: [&BigUint; 3],
        keep_tableau: bool,
        budget: &Budget,
    ) -> Result<Self, OutOfTime> {
        let (mut m, mut next_m, mut c_j) = (k.clone(), h.clone(), c.clone());
        let (mut p, mut previous_p) = (BigUint::one(), BigUint::zero());
        let (mut whole_part, mut fraction_part) = (BigInt::zero(), BigInt::zero());
        let (mut quotients, mut tableau, mut s) = (Vec::new(), Vec::new(), 1);
        while !next_m.is_zero() {
            if quotients.len() % 256 == 255 {
                budget.check()?;
            }
            let (a, remainder) = m.div_rem(&next_m);
            let (b, next_c) = c_j.div_rem(&next_m);
            let whole = BigInt::from(a.clone()) - BigInt::from(6u32 * &b);
            let fraction = BigInt::from(6u32 * &b * (&c_j + &next_c) * &p);
            if quotients.len() % 2 == 0 {
                (whole_part, fraction_part) = (whole_part + whole, fraction_part + fraction);
            } else {
                (whole_part, fraction_part) = (whole_part - whole, fraction_part - fraction);
            }
            s += usize::from(!c_j.is_zero());
            if keep_tableau && tableau.len() < ROWS_KEPT {
                tableau.push(TableauRow {
                    m,
                    next_m: next_m.clone(),
                    c: c_j,
                    a: a.clone(),
                    b,
                });
            }
            previous_p += &a * &p;
            mem::swap(&mut p, &mut previous_p);
            (m, next_m, c_j) = (next_m, remainder, next_c);
            quotients.push(a);
        }
        let inverse = residue(&(BigInt::from(previous_p) * -sign(quotients.len())), k);
        let [h, k, c] = [h, k, c].map(BigUint::clone);
        Ok(Self {
            h,
            k,
            c,
            inverse,
            quotients,
            whole_part,
            fraction_part,
            s,
            tableau,
        })
    }

    /// 3((−1)^s + δ_s1) − 2 + (−1)^t.
    pub(crate) fn correction(&self) -> i32 {
        3 * (sign(self.s) + i32::from(self.s == 1)) - 2 + sign(self.quotients.len())
    }

    /// kσ, which is an integer.
    fn scaled(&self) -> BigInt {
        let whole = (&self.whole_part + self.correction()) * BigInt::from(self.k.clone());
        whole + &self.fraction_part + BigInt::from(&self.h + &self.inverse)
    }

    pub(crate) fn value(&self) -> BigRational {
        fraction(self.scaled(), &self.k)
    }

    /// O and E, the sums of the odd- and even-numbered partial quotients.
    pub(crate) fn quotient_sums(&self) -> [BigUint; 2] {
        [0, 1].map(|first| self.quotients.iter().skip(first).step_by(2).sum())
    }

    /// Theorem K: −O/2 − E ≤ σ ≤ O + E/2 − ½, whatever c is.
    pub(crate) fn bounds(&self) -> [BigRational; 2] {
        let [odd, even] = self.quotient_sums().map(BigInt::from);
        [-&odd - 2u32 * &even, 2u32 * odd + even - 1u32].map(|twice| fraction(twice, &2u32.into()))
    }

    /// Σ j·((hj + c) mod k) over 0 ≤ j < k.
    pub(crate) fn product_sum(&self) -> BigUint {
        let Self { k, c, .. } = self;
        let before_zero = (k - c) * &self.inverse % k;
        let at_zero = if c.is_zero() {
            k.clone()
        } else {
            BigUint::zero()
        };
        let twelfths = self.scaled() + BigInt::from(3u32 * k * k)
            - BigInt::from(6u32 * (c + before_zero) + 3u32 * at_zero);
        twelfths.magnitude() * k / 12u32
    }
}

/// (−1)^n.
fn sign(n: usize) -> i32 {
    if n.is_multiple_of(2) { 1 } else { -1 }
}

/// A fraction in lowest terms. `BigRational::new` would use a far slower gcd.
pub(crate) fn fraction(numerator: BigInt, denominator: &BigUint) -> BigRational {
    let shared = gcd(numerator.magnitude(), denominator);
    let denominator = denominator / &shared;
    BigRational::new_raw(numerator / BigInt::from(shared), denominator.into())
}

#[cfg(test)]
mod tests {
    use super::*;

    fn sum(h: u64, k: u64, c: u64) -> DedekindSum {
        DedekindSum::new(
            [&h.into(), &k.into(), &c.into()],
            false,
            &Budget::unlimited(),
        )
        .unwrap()
    }

    #[test]
    fn agrees_with_the_definition_and_keeps_to_theorem_k() {
        for k in 2u64..42 {
            let sawtooth = |x: u64| {
                if x.is_multiple_of(k) {
                    0
                } else {
                    2 * (x % k) as i64 - k as i64
                }
            };
            for (h, c) in (1..k)
                .filter(|h| h.gcd(&k) == 1)
                .flat_map(|h| (0..k).map(move |c| (h, c)))
            {
                let found = sum(h, k, c);
                let total: i64 = (0..k).map(|j| sawtooth(j) * sawtooth(h * j + c)).sum();
                assert_eq!(
                    found.value(),
                    fraction((3 * total).into(), &(k * k).into()),
                    "{h} {k} {c}"
                );
                let products: u64 = (0..k).map(|j| j * ((h * j + c) % k)).sum();
                assert_eq!(found.product_sum(), products.into(), "{h} {k} {c}");
                let [low, high] = found.bounds();
                assert!(low <= found.value() && found.value() <= high, "{h} {k} {c}");
            }
        }
    }

    #[test]
    fn obeys_the_reciprocity_law() {
        let mut random = fastrand::Rng::with_seed(1);
        let pairs = std::iter::repeat_with(|| (random.u64(2..), random.u64(2..)));
        for (h, k) in pairs.filter(|(h, k)| h.gcd(k) == 1).take(200) {
            let both = sum(h % k, k, 0).value() + sum(k % h, h, 0).value();
            let (h, k) = (BigInt::from(h), BigInt::from(k));
            assert_eq!(
                both,
                BigRational::new(&h * &h + &k * &k + 1 - 3 * &h * &k, h * k)
            );
        }
    }

    #[test]
    fn gives_knuths_example() {
        let found = sum(10001, 10_000_000_000, 2_113_248_653);
        assert_eq!(found.value().to_string(), "-39615831693/1250000000");
    }
}
