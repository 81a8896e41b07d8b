//! Tells which units have the maximal order, millions of times over.

use num_bigint::BigUint;
use num_traits::Zero;

use crate::arith::factor::{Factorer, Factorization};
use crate::arith::modular::{Barrett, Montgomery, Ring};
use crate::arith::units::carmichael;
use crate::budget::{Budget, OutOfTime};
use crate::error::{Error, ErrorKind, Result};
use crate::notation::{abridged, compact};

/// The units modulo m, which is no power of two, with the largest order among them, λ, and its
/// primes in rising order. The first of those is 2.
pub(super) struct Units {
    pub(super) modulus: BigUint,
    pub(super) factors: Factorization,
    pub(super) lambda: BigUint,
    pub(super) primes: Vec<BigUint>,
}

pub(super) type Test = Box<dyn Fn(&BigUint, &Budget) -> Result<bool, OutOfTime> + Send + Sync>;

/// About a quarter of a second at the largest modulus, and too many to slow a small one.
const SQUARINGS_PER_CLOCK_READING: usize = 128;

impl Units {
    pub(super) fn new(m: &BigUint, factorer: &Factorer, budget: &Budget) -> Result<Self> {
        let factors = factor(m, factorer, budget)?;
        let lambda = carmichael(&factors).expect("the factors are complete");
        let mut primes = Vec::new();
        for (prime, &exponent) in &factors.primes {
            primes.extend(factor(&(prime - 1u8), factorer, budget)?.primes.into_keys());
            primes.extend((exponent > 1).then(|| prime.clone()));
        }
        primes.sort();
        primes.dedup();
        Ok(Self {
            modulus: m.clone(),
            factors,
            lambda,
            primes,
        })
    }

    pub(super) fn is_prime(&self) -> bool {
        self.factors.primes.contains_key(&self.modulus)
    }

    /// Tells whether a number has order λ: whether a^(λ/q) ≠ 1 for each prime q of λ.
    pub(super) fn test(&self) -> Test {
        // Montgomery's arithmetic is many times faster, and needs an odd modulus.
        let odd_part = &self.modulus >> self.twos();
        if let Some(ring) = Montgomery::<1>::new(&odd_part) {
            self.test_in(ring)
        } else if let Some(ring) = Montgomery::<2>::new(&odd_part) {
            self.test_in(ring)
        } else {
            self.test_in(Barrett::new(&odd_part))
        }
    }

    fn twos(&self) -> u64 {
        self.modulus.trailing_zeros().unwrap_or(0)
    }

    fn test_in<R: Ring<Element: Send + Sync> + Send + 'static>(&self, ring: R) -> Test {
        let start = &self.lambda / self.primes.iter().product::<BigUint>();
        let (tree, one) = (Tree::new(start, &self.primes), ring.small(1));
        let divisors: Vec<_> = self
            .factors
            .primes
            .keys()
            .filter(|&p| *p != self.modulus)
            .cloned()
            .collect();
        // Modulo a power of two, every order is one too, so that part matters only for q = 2. It
        // settles q = 2 if its own largest order holds all the twos of λ, and a has that order.
        let lambda_twos = self.lambda.trailing_zeros().unwrap_or(0);
        let settles_two: fn(&BigUint) -> bool = match (self.twos(), lambda_twos) {
            (2, 1) => |a| a.bit(1),
            (3, 1) => |a| a.bit(1) || a.bit(2),
            (twos, _) if twos == lambda_twos + 2 => |a| a.bit(1) != a.bit(2),
            _ => |_| false,
        };
        Box::new(move |a, budget| {
            Ok(divisors.iter().all(|prime| !(a % prime).is_zero())
                && tree.has_no_power(&ring, &ring.element(a), &one, settles_two(a), budget)?)
        })
    }
}

/// Raises to λ/q for each q by halving the list of primes, so that the powers share their work. The
/// small primes, which reject most numbers, come first.
struct Tree {
    exponent: Vec<bool>,
    /// The trees of the lower and the higher primes; `None` for a single prime.
    halves: Option<Box<[Self; 2]>>,
}

impl Tree {
    fn new(exponent: BigUint, primes: &[BigUint]) -> Self {
        let (low, high) = primes.split_at(primes.len() / 2);
        let half = |own, others: &[BigUint]| Self::new(others.iter().product(), own);
        Self {
            exponent: (0..exponent.bits()).map(|bit| exponent.bit(bit)).collect(),
            halves: (!low.is_empty()).then(|| Box::new([half(low, high), half(high, low)])),
        }
    }

    /// Whether no power of `base` at a leaf is `one`. The first leaf may be skipped.
    fn has_no_power<R: Ring>(
        &self,
        ring: &R,
        base: &R::Element,
        one: &R::Element,
        skip_first: bool,
        budget: &Budget,
    ) -> Result<bool, OutOfTime> {
        // From the low bit up, the squarings and the products do not wait for each other.
        let (mut power, mut square) = (one.clone(), base.clone());
        for (&bit, count) in self.exponent.iter().zip(1..) {
            if count % SQUARINGS_PER_CLOCK_READING == 0 {
                budget.check()?;
            }
            if bit {
                power = ring.mul(&power, &square);
            }
            square = ring.square(&square);
        }
        Ok(match self.halves.as_deref() {
            None => skip_first || power != *one,
            Some([low, high]) => {
                low.has_no_power(ring, &power, one, skip_first, budget)?
                    && high.has_no_power(ring, &power, one, false, budget)?
            }
        })
    }
}

pub(super) fn factor(n: &BigUint, factorer: &Factorer, budget: &Budget) -> Result<Factorization> {
    complete(factorer.factor(n, budget))
}

pub(super) fn complete(factors: Factorization) -> Result<Factorization> {
    if factors.is_complete() {
        return Ok(factors);
    }
    let message = format!(
        "the time ran out while factoring {}, whose primes decide which generators have the maximal period",
        abridged(compact(&factors.unfactored), 60)
    );
    Err(Error::new(ErrorKind::OutOfTime, message)
        .hint("raise the option `timeout`, or give primes with the option `factors`"))
}
