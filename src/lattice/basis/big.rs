//! The general path: a basis of big integers, in any dimension. It takes what the fast path cannot.

use num_bigint::BigInt;
use num_integer::Integer;

use crate::budget::{Budget, OutOfTime};
use crate::lattice::bkz;
use crate::lattice::dimensions::{FAST_DIMENSION, MAX_DIMENSION};
use crate::lattice::enumeration::approximation::Approximation;
use crate::lattice::gram_schmidt::Imprecise;
use crate::lattice::lll::exact::ExactBasis;
use crate::lattice::lll::lehmer;
use crate::lattice::measure::Norm;
use crate::lattice::route::Route;
use crate::lattice::short_vector::Candidate;
use crate::lattice::vector::{Vector, dot, transform};

#[derive(Clone, Default)]
pub(crate) struct BigBasis {
    pub(crate) rows: Vec<Vector>,
    /// The newest row, size-reduced and moved one place to the right. When the lattice comes from a
    /// recurrence, this is a row for the next dimension that is already short.
    pub(crate) next: Vector,
    /// The last shortest vector found, padded with zeros. It wins every tie in a higher dimension.
    previous: Option<Candidate<BigInt>>,
}

impl BigBasis {
    pub(crate) fn new(rows: Vec<Vector>, next: Vector) -> Self {
        Self {
            rows,
            next,
            previous: None,
        }
    }

    /// Adds a dimension to a dual lattice, with `row` as its new basis vector.
    pub(crate) fn grow_dual(&mut self, row: Vector, budget: &Budget) -> Result<(), OutOfTime> {
        let held = self
            .previous
            .iter_mut()
            .map(|previous| &mut previous.coordinates);
        for vector in self.rows.iter_mut().chain(held) {
            vector.push(BigInt::ZERO);
        }
        self.rows.push(row);
        self.next = self.reduce(budget)?;
        self.next.insert(0, BigInt::ZERO);
        Ok(())
    }

    /// Adds a dimension to a primal lattice modulo `m`, given the dual's new row (w, d).
    ///
    /// Each row v gains the entry y that makes w·v + dy a multiple of m. That fixes y modulo m/d, so
    /// the new row is (0, …, 0, m/d).
    pub(crate) fn grow_primal(
        &mut self,
        dual_row: &[BigInt],
        m: &BigInt,
        budget: &Budget,
    ) -> Result<(), OutOfTime> {
        let step = &dual_row[self.rows.len()];
        for row in &mut self.rows {
            budget.check()?;
            row.push(-(dot(row, dual_row) % m) / step);
        }
        let mut first = vec![BigInt::ZERO; self.rows.len()];
        first.push(m / step);
        self.rows.insert(0, first);
        self.previous = None;
        self.reduce(budget).map(drop)
    }

    /// Reduces the basis by LLL. Returns the last row as it was when first size-reduced.
    pub(crate) fn reduce(&mut self, budget: &Budget) -> Result<Vector, OutOfTime> {
        if self.rows.len() <= FAST_DIMENSION {
            lehmer::reduce::<FAST_DIMENSION>(&mut self.rows, budget)
        } else {
            lehmer::reduce::<MAX_DIMENSION>(&mut self.rows, budget)
        }
    }

    /// The best vector, if its [size](Norm::size) is at most `limit`. Every call must name one norm.
    pub(crate) fn shortest(
        &mut self,
        norm: Norm,
        limit: Option<&BigInt>,
        budget: &Budget,
    ) -> Result<Option<Candidate<BigInt>>, OutOfTime> {
        let found = if self.rows.len() <= FAST_DIMENSION {
            self.search::<FAST_DIMENSION>(norm, limit, budget)?
        } else {
            self.search::<MAX_DIMENSION>(norm, limit, budget)?
        };
        let best = match found {
            Ok(best) => best,
            Err(Imprecise) => {
                Route::ExactEnumeration.note();
                Some(ExactBasis::reduce(self.rows.clone(), budget)?.shortest(norm, budget)?)
            }
        };
        let best = best.filter(|best| limit.is_none_or(|limit| best.size <= *limit));
        if best.is_some() {
            self.previous.clone_from(&best);
        }
        Ok(best)
    }

    /// Runs BKZ with growing blocks for as long as that is cheap beside the enumeration, and then
    /// enumerates. The inner error means that the rounding error cannot be bounded.
    fn search<const N: usize>(
        &mut self,
        norm: Norm,
        limit: Option<&BigInt>,
        budget: &Budget,
    ) -> Result<Result<Option<Candidate<BigInt>>, Imprecise>, OutOfTime> {
        let limit = self.size_to_beat().into_iter().chain(limit.cloned()).min();
        let mut schedule = bkz::Schedule::default();
        loop {
            let Some(approximation) = Approximation::<N>::of(&self.rows, norm, limit.as_ref())
            else {
                return Ok(Err(Imprecise));
            };
            // An L1 search is long because its ball holds many vectors, which no basis changes.
            if const { N > FAST_DIMENSION }
                && norm == Norm::L2
                && schedule.is_worth_a_tour(approximation.gso.n, approximation.expected_nodes())
            {
                let mut gso = approximation.gso;
                gso.start_recording();
                schedule.tour(&mut gso, budget)?;
                transform(&mut self.rows[..gso.n], &gso.rows, budget)?;
                self.reduce(budget)?;
                continue;
            }
            let found = approximation.search(&self.rows, budget)?;
            return Ok(Ok(found.into_iter().chain(self.previous.clone()).min()));
        }
    }

    /// The greatest size that beats `previous`. Where the minimum is small, as it is in high
    /// dimensions, leaving out the ties shrinks the search several times.
    fn size_to_beat(&self) -> Option<BigInt> {
        let previous = self.previous.as_ref()?;
        // All sizes are even if all the rows' are, as for an odd multiplier and an even modulus.
        let is_even = |row: &Vector| row.iter().filter(|u| u.is_odd()).count().is_even();
        let step = if self.rows.iter().all(is_even) { 2 } else { 1 };
        Some(&previous.size - step)
    }
}
