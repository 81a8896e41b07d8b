//! A divisor that is still to be factored, and the choice of what to try on it next.

use std::ops::Range;

use num_bigint::BigUint;

use super::work::{Work, multiplication};
use super::{quadratic_sieve, rho, smooth};
use crate::budget::Budget;

/// Up to this many bits, a piece is tested even with no time left, and skips long trial division.
const INSTANT_TEST_BITS: u64 = 1024;
/// Before the sieve, elliptic curves get this share of its cost, in case a factor is small.
const SHARE_BEFORE_SIEVE: f64 = 0.16;
/// Work that curves get on top of that share: enough to split most numbers of up to 80 bits.
const WORK_BEFORE_SIEVE: Work = 2e6;

#[derive(Clone, Debug)]
pub(super) struct Piece {
    /// The divisor itself, coprime to every prime found so far.
    pub(super) number: BigUint,
    pub(super) known: Known,
    pub(super) tried: Tried,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Known {
    Nothing,
    NoPower,
    Composite,
}

/// The searches that have failed on a number, and so would fail on its divisors.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Tried {
    pub(super) division: bool,
    pub(super) rho: bool,
    /// How many of [`smooth`]'s numbered attempts have been made.
    pub(super) curves: usize,
    pub(super) sieve: bool,
}

#[derive(Clone, Debug)]
pub(super) enum Action {
    Word(u64),
    Root,
    Division { bound: u64 },
    Test,
    Rho,
    Curves(Range<usize>),
    Sieve,
}

impl Action {
    pub(super) fn is_search(&self) -> bool {
        matches!(self, Self::Rho | Self::Curves(_) | Self::Sieve)
    }
}

impl Piece {
    pub(super) fn new(number: BigUint, tried: Tried) -> Self {
        Self {
            number,
            known: Known::Nothing,
            tried,
        }
    }

    /// The next action and its work, which is 0 if it is instant. For curves the work includes the
    /// earlier attempts, and stays within `limit`.
    pub(super) fn next_action(&self, limit: Work, budget: &Budget) -> (Action, Work) {
        if let Ok(word) = u64::try_from(&self.number) {
            return (Action::Word(word), 0.0);
        }
        let bits = self.number.bits();
        let is_large = bits > INSTANT_TEST_BITS;
        let (action, multiplications) = match self.known {
            Known::Nothing => (Action::Root, if is_large { 20 } else { 0 }),
            // Trial division costs a fraction of the primality test, which it often spares.
            Known::NoPower if is_large && !self.tried.division => {
                (Action::Division { bound: 16 * bits }, bits / 8)
            }
            Known::NoPower => (Action::Test, if is_large { bits } else { 0 }),
            Known::Composite if !self.tried.rho => (Action::Rho, rho::MULTIPLICATIONS),
            Known::Composite => return self.next_search(limit, budget),
        };
        (action, multiplications as f64 * multiplication(bits))
    }

    fn next_search(&self, limit: Work, budget: &Budget) -> (Action, Work) {
        let bits = self.number.bits();
        let sieve_work = quadratic_sieve::work(bits);
        let may_sieve =
            !self.tried.sieve && sieve_work <= limit && quadratic_sieve::is_feasible(bits, budget);
        let (ration, sieve_work) = match may_sieve {
            true => (
                WORK_BEFORE_SIEVE + SHARE_BEFORE_SIEVE * sieve_work,
                sieve_work,
            ),
            false => (limit, Work::INFINITY),
        };
        let batch = smooth::batch(self.tried.curves, ration / multiplication(bits));
        if batch.is_empty() {
            return (Action::Sieve, sieve_work);
        }
        let work = smooth::multiplications(batch.end) * multiplication(bits);
        (Action::Curves(batch), work)
    }
}
