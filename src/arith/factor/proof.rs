//! Proofs that a probable prime n is prime, from factors of n - 1 or n + 1.
//!
//! A third of the digits of n - 1 suffice (the theorems of Pocklington, and of Brillhart, Lehmer and
//! Selfridge), or half of those of n + 1 (Morrison's). The factors used must be proved in turn.
//!
//! This takes a few modular powers once the factors are known. So it suits small primes, those of
//! special form such as a·2^k ± 1, and moduli whose m - 1 is factored anyway. It fails on most others.

use num_bigint::BigUint;
use num_integer::Integer;
use num_traits::One;

use super::factorer::Factorer;
use super::factorization::Factorization;
use super::progress::Request;
use super::roots::floor_root;
use super::work::Work;
use crate::arith::modular::{Pace, Ring, with_ring};
use crate::arith::prime::{Primality, jacobi};
use crate::budget::{Budget, OutOfTime};

/// A witness fails for each prime q with chance 1/q, so a prime all but surely has one below this.
const WITNESS_BOUND: u64 = 2000;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Neighbour {
    Below,
    Above,
}

/// A divisor of n - 1 or n + 1, with all its primes, which are proved.
pub(super) struct ProvedPart {
    pub(super) value: BigUint,
    pub(super) primes: Vec<BigUint>,
}

/// The work allowed on each composite factor of n ± 1: hundredths of a second at most.
fn work_limit(n: &BigUint) -> Work {
    match n.bits() {
        // Enough to sieve 140 bits, so that every prime of that size is proved.
        0..=160 => 2.2e7,
        161..=320 => 1e7,
        // Searching would seldom help; the neighbour has a special form or there is no proof.
        _ => 3e6,
    }
}

impl Factorer {
    /// Whether `n` can be proved prime with a small effort. The effort is counted in work, so the
    /// answer is the same in every run whose budget lasts.
    pub(crate) fn proves_prime(&self, n: &BigUint, budget: &Budget) -> bool {
        let found = self.primality(n, budget);
        if found != Ok(Primality::Probable) {
            return found == Ok(Primality::Proved);
        }
        // For n = k 2^e - 1 with k < 2^e, the power of two in n + 1 is enough by itself.
        let twos_above = n.trailing_ones();
        let sides = match 2 * twos_above > n.bits() {
            true => [Neighbour::Above, Neighbour::Below],
            false => [Neighbour::Below, Neighbour::Above],
        };
        let is_proved = sides.into_iter().any(|side| {
            self.proved_part(n, side, budget)
                .is_some_and(|part| side.proves(n, &part, budget) == Ok(true))
        });
        if is_proved {
            self.memory.note_primality(n, Primality::Proved);
        }
        is_proved
    }

    /// Factors n - 1 or n + 1 until its proved part is large enough for a proof.
    fn proved_part(&self, n: &BigUint, side: Neighbour, budget: &Budget) -> Option<ProvedPart> {
        let request = Request {
            work_limit: work_limit(n),
            ..Request::new(budget)
        };
        let needed = side.needed(n);
        // Without this list, each level of the recursion would multiply the failures below it.
        let mut unproved = Vec::new();
        let mut proves = |prime: &BigUint| {
            if !unproved.contains(prime) && !self.proves_prime(prime, budget) {
                unproved.push(prime.clone());
            }
            !unproved.contains(prime)
        };
        let mut select = |found: &Factorization| ProvedPart::select(found, &needed, &mut proves);
        let found = self.answer(&side.of(n), &request, &mut |found| select(found).is_some());
        select(&found)
    }
}

impl ProvedPart {
    /// A proved part of `found` that exceeds `needed`. Small primes, the easiest, come first.
    fn select(
        found: &Factorization,
        needed: &BigUint,
        mut proves: impl FnMut(&BigUint) -> bool,
    ) -> Option<Self> {
        let powers =
            || (found.primes.iter()).map(|(prime, &exponent)| (prime, prime.pow(exponent)));
        let mut attainable: BigUint = powers().map(|(_, power)| power).product();
        let mut part = Self {
            value: BigUint::one(),
            primes: Vec::new(),
        };
        for (prime, power) in powers() {
            if attainable <= *needed {
                break;
            }
            if !proves(prime) {
                attainable /= power;
                continue;
            }
            part.value *= power;
            part.primes.push(prime.clone());
            if part.value > *needed {
                return Some(part);
            }
        }
        None
    }
}

impl Neighbour {
    pub(super) fn of(self, n: &BigUint) -> BigUint {
        match self {
            Self::Below => n - 1u32,
            Self::Above => n + 1u32,
        }
    }

    /// The bound that a proved part of this neighbour must exceed, to prove `n` prime.
    pub(super) fn needed(self, n: &BigUint) -> BigUint {
        match self {
            Self::Below => floor_root(n, 3),
            Self::Above => floor_root(n, 2) + 1u32,
        }
    }

    /// Whether a large enough `part` of this neighbour proves the odd `n` prime.
    pub(super) fn proves(
        self,
        n: &BigUint,
        part: &ProvedPart,
        budget: &Budget,
    ) -> Result<bool, OutOfTime> {
        let pace = &mut Pace::new(n, budget);
        if !with_ring!(n, |ring| self.has_witness(ring, &part.primes, pace))? {
            return Ok(false);
        }
        // Each prime of n is now 1 modulo the part (below), or ±1 (above), and so nearly as large.
        if self == Self::Above {
            return Ok(true);
        }
        // That leaves n = (aF + 1)(bF + 1), whose digits in base F are ab, a + b and 1.
        let (product, sum) = ((n - 1u32) / &part.value).div_rem(&part.value);
        let (square, subtrahend) = (&sum * &sum, &product * 4u32);
        if product == BigUint::ZERO || square < subtrahend {
            return Ok(true);
        }
        let discriminant = square - subtrahend;
        Ok(discriminant.sqrt().pow(2) != discriminant)
    }

    /// Seeks an element whose order, modulo every prime of n, divides the neighbour and contains
    /// each of `primes` as often as the neighbour does. For n + 1, an element x is held as x + 1/x.
    fn has_witness<R: Ring>(
        self,
        ring: &R,
        primes: &[BigUint],
        pace: &mut Pace,
    ) -> Result<bool, OutOfTime> {
        let n = ring.modulus();
        let mut power = |x: &R::Element, exponent: &BigUint| match self {
            Self::Below => ring.pow(x, exponent, pace),
            Self::Above => Ok(ring.lucas_pair(x, exponent, pace)?.0),
        };
        // Only a non-square of the right group can serve for the prime 2.
        let is_suitable = |&x: &u64| match self {
            Self::Below => jacobi(x, n) == -1,
            Self::Above => jacobi(x - 2, n) == 1 && jacobi(x + 2, n) == -1,
        };
        let identity = ring.small(if self == Self::Below { 1 } else { 2 });
        let radical: BigUint = primes.iter().product();
        'witnesses: for witness in (3..WITNESS_BOUND).filter(is_suitable) {
            let reduced = power(&ring.small(witness), &(self.of(n) / &radical))?;
            for prime in primes {
                let root = power(&reduced, &(&radical / prime))?;
                if !ring.common_divisor(&ring.sub(&root, &identity)).is_one() {
                    continue 'witnesses;
                }
            }
            return Ok(power(&reduced, &radical)? == identity);
        }
        Ok(false)
    }
}
