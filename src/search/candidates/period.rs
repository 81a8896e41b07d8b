//! Tells which coefficients give a recurrence its maximal period, millions of times over.

use std::mem;

use num_bigint::BigUint;
use num_integer::Integer;
use num_traits::{One, Zero};

use super::units::{Test, Units, complete, factor};
use crate::arith::divisors::{are_coprime, exponent_of_two};
use crate::arith::factor::Factorer;
use crate::arith::modular::{Barrett, Montgomery, Pace, Ring};
use crate::arith::units::full_period_step;
use crate::budget::{Budget, OutOfTime};
use crate::error::{Error, Result};
use crate::notation::{abridged, compact};
use crate::search::template::Shape;

/// The pairs (j, a_j mod m) by rising j.
type Taps = [(usize, BigUint)];
pub(super) type PeriodTest = Box<dyn Fn(&Taps, &Budget) -> Result<bool, OutOfTime> + Send + Sync>;

/// # Errors
/// If no member can pass, or if `budget` ends before the period is factored.
pub(super) fn test(shape: &Shape, factorer: &Factorer, budget: &Budget) -> Result<PeriodTest> {
    let (m, order) = (&shape.modulus, shape.order());
    if order == 1 {
        let test = multiplier_test(m, &shape.increment, factorer, budget)?;
        return Ok(Box::new(move |taps, budget| test(&taps[0].1, budget)));
    }
    let mut primes = factor(m, factorer, budget)?.primes.into_keys();
    let (Some(prime), None) = (primes.next(), primes.next()) else {
        let m = abridged(compact(m), 60);
        return Err(Error::invalid(format!(
            "an MRG has a maximal period only modulo a prime or its power, which {m} is not"
        ))
        .hint("`lcgscope search-modulus` finds primes"));
    };
    let period = prime.pow(order as u32) - 1u8;
    let factors = complete(factorer.factor_power_minus_one(&prime, order, budget))?;
    let ratio = &period / (&prime - 1u8);
    let divisors = factors.primes.keys().filter(|q| ratio.is_multiple_of(q));
    let knuth = Conditions {
        is_root: multiplier_test(&prime, &BigUint::ZERO, factorer, budget)?,
        cofactors: divisors.map(|q| &ratio / q).collect(),
        ratio,
    };
    let is_primitive = if let Some(ring) = Montgomery::<1>::new(&prime) {
        knuth.test_in(ring)
    } else if let Some(ring) = Montgomery::<2>::new(&prime) {
        knuth.test_in(ring)
    } else {
        knuth.test_in(Barrett::new(&prime))
    };
    if prime == *m {
        return Ok(is_primitive);
    }
    // The period modulo p^e divides p^(e − 1) times that modulo p.
    let (ring, too_short) = (Barrett::new(m), period * (m / &prime / &prime));
    Ok(Box::new(move |taps, budget| {
        let is_one = |x: Vec<BigUint>| x[0].is_one() && x[1..].iter().all(Zero::is_zero);
        Ok(is_primitive(taps, budget)? && !is_one(power_of_x(&ring, taps, &too_short, budget)?))
    }))
}

/// Tells whether an a below m gives x ← ax + c mod m its maximal period.
fn multiplier_test(m: &BigUint, c: &BigUint, factorer: &Factorer, budget: &Budget) -> Result<Test> {
    if !c.is_zero() {
        if !are_coprime(c, m) {
            return Err(Error::invalid(
                "c shares a factor with m, so no member has the maximal period",
            )
            .hint("write c=1"));
        }
        let step = hull_dobell_step(m, factorer, budget)?;
        return Ok(Box::new(move |a, _| Ok((a % &step).is_one())));
    }
    Ok(match exponent_of_two(m) {
        Some(1) => Box::new(|a, _| Ok(a.bit(0))),
        Some(2) => Box::new(|a, _| Ok(a.bit(0) && a.bit(1))),
        Some(3) => Box::new(|a, _| Ok(a.bit(0) && (a.bit(1) || a.bit(2)))),
        Some(_) => Box::new(|a, _| Ok(a.bit(0) && a.bit(1) != a.bit(2))),
        None => {
            let test = Units::new(m, factorer, budget)?.test();
            Box::new(move |a, budget| Ok(!a.is_zero() && test(a, budget)?))
        }
    })
}

/// [`full_period_step`], or an error if m cannot be factored in time.
pub(super) fn hull_dobell_step(
    m: &BigUint,
    factorer: &Factorer,
    budget: &Budget,
) -> Result<BigUint> {
    Ok(full_period_step(&factor(m, factorer, budget)?).expect("the factors are complete"))
}

/// A polynomial of degree k modulo a prime p is primitive just when (−1)^(k+1) a_k is a primitive
/// root, x^r equals it for r = (p^k − 1)/(p − 1), and no x^(r/q) is a constant for a prime q of r.
struct Conditions {
    is_root: Test,
    ratio: BigUint,
    cofactors: Vec<BigUint>,
}

impl Conditions {
    fn test_in<R: Ring<Element: Send + Sync> + Send + 'static>(self, ring: R) -> PeriodTest {
        let zero = ring.small(0);
        Box::new(move |taps, budget| {
            let ((order, last), p) = (&taps[taps.len() - 1], ring.modulus());
            let norm = if order.is_odd() {
                last % p
            } else {
                (p - last % p) % p
            };
            if !(self.is_root)(&norm, budget)? {
                return Ok(false);
            }
            let constant = |exponent| {
                let mut power = power_of_x(&ring, taps, exponent, budget)?;
                let is_constant = power[1..].iter().all(|term| *term == zero);
                Ok(is_constant.then(|| power.swap_remove(0)))
            };
            if constant(&self.ratio)? != Some(ring.element(&norm)) {
                return Ok(false);
            }
            for cofactor in &self.cofactors {
                if constant(cofactor)?.is_some() {
                    return Ok(false);
                }
            }
            Ok(true)
        })
    }
}

/// x^`exponent` modulo the characteristic polynomial, lowest term first.
fn power_of_x<R: Ring>(
    ring: &R,
    taps: &Taps,
    exponent: &BigUint,
    budget: &Budget,
) -> Result<Vec<R::Element>, OutOfTime> {
    let (order, zero) = (taps[taps.len() - 1].0, ring.small(0));
    let taps: Vec<_> = taps
        .iter()
        .map(|(lag, a)| (*lag, ring.element(a)))
        .collect();
    let mut pace = Pace::new(ring.modulus(), budget);
    let mut power = vec![zero.clone(); 2 * order];
    let mut square = power.clone();
    power[0] = ring.small(1);
    for bit in (0..exponent.bits()).rev() {
        pace.spend(2 * (order * order) as u64)?;
        let shift = usize::from(exponent.bit(bit));
        square.fill(zero.clone());
        for i in 0..order {
            let (terms, double) = (&mut square[shift + i..], ring.add(&power[i], &power[i]));
            terms[i] = ring.add(&terms[i], &ring.square(&power[i]));
            for j in i + 1..order {
                terms[j] = ring.add(&terms[j], &ring.mul(&double, &power[j]));
            }
        }
        for top in (order..2 * order - 1 + shift).rev() {
            for (lag, a) in &taps {
                square[top - lag] = ring.add(&square[top - lag], &ring.mul(&square[top], a));
            }
        }
        mem::swap(&mut power, &mut square);
    }
    power.truncate(order);
    Ok(power)
}
