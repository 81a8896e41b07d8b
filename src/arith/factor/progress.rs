//! A factorisation under way. The piece whose next action is cheapest goes first, so that a hard
//! piece starves no other.

use std::mem;

use num_bigint::BigUint;
use num_traits::One;

use super::algebraic::Binomial;
use super::division::{SHORT_BOUND, small_divisors};
use super::factorization::Factorization;
use super::piece::{Action, Known, Piece, Tried};
use super::word::word_primes;
use super::work::{BRIEF, Work};
use super::{algebraic, quadratic_sieve, rho, roots, smooth};
use crate::arith::divisors::divide_out;
use crate::arith::modular::{Pace, gcd};
use crate::arith::prime::Primality;
use crate::arith::scan::scan;
use crate::budget::{Activity, Budget, OutOfTime};

/// How many candidate divisors trial division covers between two checks of the budget.
const DIVISION_STRIDE: u64 = 1 << 14;

/// A primality test that remembers its results.
type PrimalityTest<'a> = &'a dyn Fn(&BigUint) -> Result<Primality, OutOfTime>;

/// What the caller knows of one number, and may spend on it.
pub(super) struct Request<'a> {
    /// The number as b^n ± 1, when the caller knows that form.
    pub(super) form: Option<Binomial>,
    /// The most work to spend on searching any one composite.
    pub(super) work_limit: Work,
    pub(super) budget: &'a Budget,
}

impl<'a> Request<'a> {
    pub(super) fn new(budget: &'a Budget) -> Self {
        Self {
            form: None,
            work_limit: Work::INFINITY,
            budget,
        }
    }
}

#[derive(Clone, Debug)]
pub(super) struct Progress {
    pub(super) found: Factorization,
    /// Every prime of `found.unfactored` divides one of these.
    pieces: Vec<Piece>,
    has_sought_form: bool,
}

impl Progress {
    /// Starts with short trial division.
    pub(super) fn new(n: &BigUint) -> Self {
        let mut progress = Self {
            found: Factorization::of(n.clone()),
            pieces: Vec::new(),
            has_sought_form: false,
        };
        // A word is factored in one step, with trial division of its own.
        if n.bits() > 64 {
            progress.take_words(small_divisors(n, 2..SHORT_BOUND));
        }
        progress.add_piece(progress.found.unfactored.clone(), Tried::default());
        progress
    }

    /// Divides `prime` out of the unfactored part and the pieces, and records its exponent.
    pub(super) fn take(&mut self, prime: &BigUint) {
        if !self.found.take(prime) {
            return;
        }
        self.pieces.retain_mut(|piece| {
            if divide_out(&mut piece.number, prime) > 0 {
                piece.known = Known::Nothing;
            }
            !piece.number.is_one()
        });
    }

    fn take_words(&mut self, primes: impl IntoIterator<Item = u64>) {
        primes
            .into_iter()
            .for_each(|prime| self.take(&prime.into()));
    }

    fn add_piece(&mut self, number: BigUint, tried: Tried) {
        if number.bits() > 1 {
            self.pieces.push(Piece::new(number, tried));
        }
    }

    /// Works on `n` until it is factored, `enough` accepts, or the work limit or budget ends.
    pub(super) fn advance(
        &mut self,
        n: &BigUint,
        request: &Request,
        primality: PrimalityTest,
        enough: &mut dyn FnMut(&Factorization) -> bool,
    ) {
        let mut wants_algebra = request.form.is_some() || !self.has_sought_form;
        let mut primes_shown = None;
        while let Some((index, action, work)) = self.cheapest_action(request) {
            if work > 0.0 {
                let count = Some(self.found.primes.len());
                if mem::replace(&mut primes_shown, count) != count && enough(&self.found) {
                    return;
                }
                if mem::take(&mut wants_algebra) {
                    self.has_sought_form |= self.split_by_form(n, request).is_ok();
                    continue;
                }
                let is_over_limit = action.is_search() && work > request.work_limit;
                if is_over_limit || request.budget.check().is_err() {
                    return;
                }
            }
            if self
                .run(index, action, work, primality, request.budget)
                .is_err()
            {
                return;
            }
        }
    }

    fn cheapest_action(&self, request: &Request) -> Option<(usize, Action, Work)> {
        let limit = request.work_limit;
        // Only searches are limited, so the other actions come before any that is over the limit.
        let rank = |action: &Action, work: Work| {
            if action.is_search() {
                work
            } else {
                work.min(limit)
            }
        };
        let actions = self.pieces.iter().enumerate().map(|(index, piece)| {
            let (action, work) = piece.next_action(limit, request.budget);
            (index, action, work)
        });
        actions.min_by(|a, b| rank(&a.1, a.2).total_cmp(&rank(&b.1, b.2)))
    }

    fn split_by_form(&mut self, n: &BigUint, request: &Request) -> Result<(), OutOfTime> {
        let pace = &mut Pace::new(n, request.budget);
        let divisors = algebraic::divisors(n, &self.found.unfactored, request.form.as_ref(), pace)?;
        for index in 0..self.pieces.len() {
            let tried = self.pieces[index].tried;
            for divisor in &divisors {
                pace.spend(4)?;
                self.split(index, divisor, tried);
            }
        }
        Ok(())
    }

    /// Splits the piece at `index` by its gcd with `other`, if that is a proper divisor.
    fn split(&mut self, index: usize, other: &BigUint, tried: Tried) {
        let piece = &mut self.pieces[index];
        let common = gcd(&piece.number, other);
        if !common.is_one() && common != piece.number {
            piece.number /= &common;
            piece.known = Known::Nothing;
            self.add_piece(common, tried);
        }
    }

    /// Trial division of a piece, from the short bound up to `bound`.
    fn divide(
        &mut self,
        mut number: BigUint,
        bound: u64,
        budget: &Budget,
    ) -> Result<(), OutOfTime> {
        for start in (SHORT_BOUND..bound).step_by(DIVISION_STRIDE as usize) {
            for prime in small_divisors(&number, start..start + DIVISION_STRIDE) {
                divide_out(&mut number, &prime.into());
                self.take(&prime.into());
                budget.check()?;
            }
            budget.check()?;
        }
        // Taking primes may have moved the piece.
        for piece in self
            .pieces
            .iter_mut()
            .filter(|piece| piece.number == number)
        {
            piece.tried.division = true;
        }
        Ok(())
    }

    fn run(
        &mut self,
        index: usize,
        action: Action,
        work: Work,
        primality: PrimalityTest,
        budget: &Budget,
    ) -> Result<(), OutOfTime> {
        let piece = &mut self.pieces[index];
        let number = piece.number.clone();
        let announce = |method| {
            if work > BRIEF {
                let bits = number.bits();
                budget.announce(Activity::Factoring { bits, method });
            }
        };
        // A divisor that a search found may have small primes, so its own searches start afresh.
        let afresh = Tried::default();
        match action {
            Action::Word(n) => self.take_words(word_primes(n)),
            Action::Root => {
                let pace = &mut Pace::new(&number, budget);
                piece.number = roots::as_power(&number, SHORT_BOUND.ilog2().into(), pace)?.0;
                piece.known = Known::NoPower;
            }
            Action::Division { bound } => {
                announce("trial division");
                self.divide(number.clone(), bound, budget)?;
            }
            Action::Test => match primality(&number)? {
                Primality::Composite => piece.known = Known::Composite,
                Primality::Probable | Primality::Proved => self.take(&number),
            },
            Action::Rho => {
                announce("Pollard's rho");
                match rho::split(&number, budget)? {
                    Some(divisor) => self.split(index, &divisor, afresh),
                    None => piece.tried.rho = true,
                }
            }
            Action::Curves(batch) => {
                announce("elliptic curves");
                smooth::prepare(batch.start, budget)?;
                let threads = if work > BRIEF { budget.threads() } else { 1 };
                let attempt = |offset| smooth::attempt(&number, batch.start + offset, budget);
                let outcome = scan(batch.len(), 1, threads, attempt);
                piece.tried.curves += outcome.done;
                if let Some(divisor) = outcome.hits.first() {
                    self.split(index, divisor, afresh);
                }
            }
            Action::Sieve => {
                announce("quadratic sieve");
                let divisors = quadratic_sieve::split(&number, budget)?;
                piece.tried.sieve = divisors.is_empty();
                for divisor in divisors {
                    self.split(index, &divisor, afresh);
                }
            }
        }
        Ok(())
    }
}
