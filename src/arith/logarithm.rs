//! Discrete logarithms modulo a prime, by Pohlig and Hellman's method.
//!
//! The largest prime q of the order sets the cost: Pollard's rho takes about 1.25√q products, so
//! 52 bits are quick and 70 are out of reach. Beyond that only a logarithm near 0 is found.

use std::collections::HashMap;

use num_bigint::BigUint;
use num_traits::{One, ToPrimitive, Zero};

use super::modular::{Barrett, Montgomery, Pace, Ring, inverse, pow_mod};
use super::scramble::scramble;
use crate::budget::{Activity, Budget, OutOfTime};

/// Up to this order, trying each exponent beats setting up Pollard's rho.
const SCANNED: u64 = 1 << 12;
/// Above this many bits of order, a quick search for a logarithm near 0 comes before rho.
const SLOW_BITS: u64 = 48;
/// Baby steps in the quick search, which finds logarithms of either sign up to this number squared.
const BABY_STEPS: u64 = 1 << 17;
/// How many of rho's walks advance together, so that the processor overlaps their products.
const LANES: usize = 8;
const STRIDES: usize = 64;
/// Rounds of all lanes between two reports of progress.
const ROUNDS_PER_REPORT: u64 = 1 << 20;

/// The least n ≥ 0 with `base`^n ≡ `target` modulo the prime `p`, if there is one. `order` lists
/// the prime powers of the order of `base`.
pub(crate) fn logarithm(
    base: &BigUint,
    target: &BigUint,
    p: &BigUint,
    order: &[(BigUint, u32)],
    budget: &Budget,
) -> Result<Option<BigUint>, OutOfTime> {
    let power = |x: &BigUint, exponent: &BigUint| pow_mod(x, exponent, p, budget);
    let whole: BigUint = order.iter().map(|(q, times)| q.pow(*times)).product();
    // The units are cyclic, so they have only one subgroup of each order.
    if !power(target, &whole)?.is_one() {
        return Ok(None);
    }
    let (mut found, mut known_modulo) = (BigUint::zero(), BigUint::one());
    for (q, times) in order {
        let root = power(base, &(&whole / q))?;
        for _ in 0..*times {
            budget.check()?;
            let left = target * power(base, &(&whole - &found))? % p;
            let image = power(&left, &(&whole / &known_modulo / q))?;
            found += in_prime_order(&root, &image, q, p, budget)? * &known_modulo;
            known_modulo *= q;
        }
    }
    Ok(Some(found))
}

fn in_prime_order(
    base: &BigUint,
    target: &BigUint,
    q: &BigUint,
    p: &BigUint,
    budget: &Budget,
) -> Result<BigUint, OutOfTime> {
    let problem = [base, target, q];
    if let Some(ring) = Montgomery::<1>::new(p) {
        Subgroup::new(&ring, |x| x[0], problem, budget).solve()
    } else if let Some(ring) = Montgomery::<2>::new(p) {
        Subgroup::new(&ring, |x| x[0], problem, budget).solve()
    } else {
        let low_word = |x: &BigUint| x.iter_u64_digits().next().unwrap_or(0);
        Subgroup::new(&Barrett::new(p), low_word, problem, budget).solve()
    }
}

/// A `target` among the powers of a `base` of prime order `q`.
struct Subgroup<'a, R: Ring, K> {
    ring: &'a R,
    low_word: K,
    base: R::Element,
    target: R::Element,
    q: &'a BigUint,
    budget: &'a Budget,
}

/// One walk of rho, now at the element target^`start` · base^`travelled`.
struct Lane<E> {
    element: E,
    start: u64,
    travelled: u128,
}

impl<'a, R: Ring, K: Fn(&R::Element) -> u64> Subgroup<'a, R, K> {
    fn new(ring: &'a R, low_word: K, problem: [&'a BigUint; 3], budget: &'a Budget) -> Self {
        let [base, target, q] = problem;
        Self {
            base: ring.element(base),
            target: ring.element(target),
            ring,
            low_word,
            q,
            budget,
        }
    }

    fn solve(&self) -> Result<BigUint, OutOfTime> {
        let pace = &mut Pace::new(self.ring.modulus(), self.budget);
        let scanned = self.q.to_u64().filter(|&q| q <= SCANNED).unwrap_or(1);
        let mut power = self.ring.small(1);
        for n in 0..scanned {
            if power == self.target {
                return Ok(n.into());
            }
            pace.spend(1)?;
            power = self.ring.mul(&power, &self.base);
        }
        if self.q.bits() > SLOW_BITS
            && let Some(n) = self.near_zero(pace)?
        {
            return Ok(n);
        }
        self.rho(pace)
    }

    fn is_answer(&self, n: &BigUint, pace: &mut Pace) -> Result<bool, OutOfTime> {
        Ok(self.ring.pow(&self.base, n, pace)? == self.target)
    }

    /// The quick search, by baby and giant steps in both directions: users' states are often close.
    fn near_zero(&self, pace: &mut Pace) -> Result<Option<BigUint>, OutOfTime> {
        let Self { ring, q, .. } = *self;
        let mut babies = HashMap::with_capacity(BABY_STEPS as usize);
        let mut up = ring.small(1);
        for baby in 0..BABY_STEPS {
            pace.spend(1)?;
            babies.insert((self.low_word)(&up), baby);
            up = ring.mul(&up, &self.base);
        }
        let down = ring.pow(&self.base, &(q - BABY_STEPS), pace)?;
        let (mut ahead, mut behind) = (self.target.clone(), self.target.clone());
        for giant in (0..BABY_STEPS).map(|count| count * BABY_STEPS) {
            pace.spend(2)?;
            for (element, is_ahead) in [(&ahead, true), (&behind, false)] {
                if let Some(&baby) = babies.get(&(self.low_word)(element)) {
                    let n = if is_ahead { q + giant } else { q - giant };
                    let n = (n + baby) % q;
                    if self.is_answer(&n, pace)? {
                        return Ok(Some(n));
                    }
                }
            }
            (ahead, behind) = (ring.mul(&ahead, &down), ring.mul(&behind, &up));
        }
        Ok(None)
    }

    /// Pollard's rho. The element decides which power of the base multiplies it, so two walks that
    /// meet stay together. Only a few thousand marked elements are kept to notice that.
    fn rho(&self, pace: &mut Pace) -> Result<BigUint, OutOfTime> {
        let Self { ring, q, .. } = *self;
        let mut draws = (0..).map(scramble);
        let mut draw = |of: &R::Element, pace: &mut Pace| {
            let exponent = draws.next().unwrap_or_default();
            Ok((ring.pow(of, &exponent.into(), pace)?, exponent))
        };
        let strides = (0..STRIDES).map(|_| draw(&self.base, pace));
        let strides = strides.collect::<Result<Vec<_>, OutOfTime>>()?;
        let mut fresh = |pace: &mut Pace| {
            draw(&self.target, pace).map(|(element, start)| Lane {
                element,
                start,
                travelled: 0,
            })
        };
        let lanes = (0..LANES).map(|_| fresh(pace));
        let mut lanes = lanes.collect::<Result<Vec<_>, OutOfTime>>()?;
        let rarity = (q.bits() / 2).saturating_sub(10).min(26);
        let mark = ((1 << rarity) - 1) << 32;
        let mut marked = HashMap::new();
        let mut rounds = 0;
        loop {
            pace.spend(LANES as u64)?;
            rounds += 1;
            if rounds % ROUNDS_PER_REPORT == 0 {
                let steps = rounds * LANES as u64;
                self.budget.announce(Activity::Walking { steps });
            }
            for lane in &mut lanes {
                let word = (self.low_word)(&lane.element);
                let mixed = word.wrapping_mul(0x9e37_79b9_7f4a_7c15);
                if mixed & mark == 0
                    && let Some(earlier) = marked.insert(word, (lane.start, lane.travelled))
                {
                    if let Some(n) = self.at_meeting(earlier, (lane.start, lane.travelled))
                        && self.is_answer(&n, pace)?
                    {
                        return Ok(n);
                    }
                    *lane = fresh(pace)?;
                    continue;
                }
                let (stride, exponent) = &strides[(mixed >> (64 - STRIDES.ilog2())) as usize];
                lane.element = ring.mul(&lane.element, stride);
                lane.travelled += u128::from(*exponent);
            }
        }
    }

    /// The logarithm, from two lanes that met, each as (`start`, `travelled`). The starts must
    /// differ.
    fn at_meeting(&self, one: (u64, u128), other: (u64, u128)) -> Option<BigUint> {
        let q = self.q;
        let minus = |x: u128, y: u128| (q + x - BigUint::from(y) % q) % q;
        Some(minus(other.1, one.1) * inverse(&minus(one.0.into(), other.0.into()), q)? % q)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::arith::factor::Factorer;

    /// `base` must be a primitive root of `p`.
    fn round_trip(base: u32, p: &BigUint, n: &BigUint) {
        let budget = Budget::unlimited();
        let order = Vec::from_iter(Factorer::default().factor(&(p - 1u32), &budget).primes);
        let target = BigUint::from(base).modpow(n, p);
        let found = logarithm(&base.into(), &target, p, &order, &budget);
        assert_eq!(found, Ok(Some(n.clone())), "modulo {p}");
    }

    #[test]
    fn undoes_a_power_in_every_size_of_ring() {
        let mersenne = |e: u32| (BigUint::one() << e) - 1u32;
        let mut random = fastrand::Rng::with_seed(1);
        // The first two are safe primes, whose logarithms need the walks.
        for (base, p) in [
            (5, 10_007u32.into()),
            (5, 1_000_000_007u32.into()),
            (3, 65_537u32.into()),
            (37, mersenne(61)),
            (3, mersenne(89)),
        ] {
            for _ in 0..5 {
                round_trip(base, &p, &(random.u128(..) % (&p - 1u32)));
            }
        }
    }

    #[test]
    fn finds_a_logarithm_near_zero_in_a_huge_group() {
        // Its order has a prime of 236 bits.
        let p = (BigUint::one() << 255u32) - 19u32;
        round_trip(2, &p, &9_876_543_210u64.into());
    }

    #[test]
    fn a_target_outside_the_subgroup_has_none() {
        let [base, target, p] = [2u32, 3, 7].map(BigUint::from);
        let found = logarithm(
            &base,
            &target,
            &p,
            &[(3u32.into(), 1)],
            &Budget::unlimited(),
        );
        assert_eq!(found, Ok(None));
    }
}
