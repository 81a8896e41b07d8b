//! The general path: a basis of big integers, in any dimension.

use num_bigint::BigInt;
use num_integer::Integer;

use super::candidate::Candidate;
use super::form::Form;
use super::integral::IntegralBasis;
use super::rows::{Row, transform};
use super::{MAX_DIMENSION, ShortVector, bkz, lehmer, narrow};
use crate::budget::{Budget, OutOfTime};

#[derive(Default)]
pub(super) struct WideBasis {
    pub(super) rows: Vec<Row>,
    /// The newest row, size-reduced and moved one place to the right. When the lattice comes from a
    /// recurrence, this is a row for the next dimension that is already short.
    pub(super) next: Row,
    /// The last answer, padded with zeros. It wins every tie in a higher dimension.
    holder: Option<Candidate<BigInt>>,
}

impl WideBasis {
    pub(super) fn new(rows: Vec<Row>, next: Row) -> Self {
        Self {
            rows,
            next,
            holder: None,
        }
    }

    /// Adds a dimension, with `row` as its new basis vector.
    pub(super) fn grow(&mut self, row: Row, budget: &Budget) -> Result<(), OutOfTime> {
        let held = self.holder.iter_mut().map(|holder| &mut holder.coordinates);
        for vector in self.rows.iter_mut().chain(held) {
            vector.push(BigInt::ZERO);
        }
        self.rows.push(row);
        self.next = self.reduce(budget)?;
        self.next.insert(0, BigInt::ZERO);
        Ok(())
    }

    /// Returns the last row as it was when first size-reduced.
    pub(super) fn reduce(&mut self, budget: &Budget) -> Result<Row, OutOfTime> {
        if self.rows.len() <= narrow::MAX_DIMENSION {
            lehmer::reduce::<{ narrow::MAX_DIMENSION }>(&mut self.rows, budget)
        } else {
            lehmer::reduce::<MAX_DIMENSION>(&mut self.rows, budget)
        }
    }

    pub(super) fn shortest(&mut self, budget: &Budget) -> Result<ShortVector, OutOfTime> {
        let found = if self.rows.len() <= narrow::MAX_DIMENSION {
            self.search::<{ narrow::MAX_DIMENSION }>(budget)?
        } else {
            self.search::<MAX_DIMENSION>(budget)?
        };
        let best = match found {
            Some(best) => best,
            None => IntegralBasis::reduce(self.rows.clone(), budget)?.shortest(budget)?,
        };
        self.holder = Some(best.clone());
        Ok(best.into())
    }

    /// Runs BKZ with growing blocks for as long as that is cheap beside the enumeration, and then
    /// enumerates. `None` if floating point cannot vouch for the result.
    pub(super) fn search<const N: usize>(
        &mut self,
        budget: &Budget,
    ) -> Result<Option<Candidate<BigInt>>, OutOfTime> {
        let limit = self.length_to_beat_holder();
        let mut schedule = bkz::Schedule::default();
        loop {
            let Some(form) = Form::<N>::of(&self.rows, limit.as_ref()) else {
                return Ok(None);
            };
            if !schedule.is_worth_a_tour(form.frame.n, form.expected_nodes()) {
                let found = form.search(&self.rows, budget)?;
                return Ok(found.into_iter().chain(self.holder.clone()).min());
            }
            let mut frame = form.frame;
            frame.start_recording();
            schedule.tour(&mut frame, budget)?;
            transform(&mut self.rows[..frame.n], &frame.rows, budget)?;
            self.reduce(budget)?;
        }
    }

    /// The greatest squared length that is less than the holder's. Where the minimum is small, as
    /// it is in high dimensions, leaving out the ties shrinks the search several times.
    fn length_to_beat_holder(&self) -> Option<BigInt> {
        let holder = self.holder.as_ref()?;
        // An odd multiplier with an even modulus, for one, has only even squared lengths.
        let is_even = |row: &Row| row.iter().filter(|u| u.is_odd()).count().is_even();
        let step = if self.rows.iter().all(is_even) { 2 } else { 1 };
        Some(&holder.norm_squared - step)
    }
}
