//! The middle path: the dual lattice of a recurrence above the fast path's dimensions, while its
//! entries are short. The basis stays in `f64` from one dimension to the next.

use std::sync::{Mutex, PoisonError};

use num_traits::ToPrimitive;

use super::big::BigBasis;
use super::floating::Change;
use crate::budget::{Budget, OutOfTime};
use crate::lattice::bkz;
use crate::lattice::enumeration::depth_first::{enumerate, expected_widths};
use crate::lattice::enumeration::margin::Conditioning;
use crate::lattice::enumeration::parallel;
use crate::lattice::floats::{dot, subtract_multiple};
use crate::lattice::gram_schmidt::{Imprecise, Orthogonalized};
use crate::lattice::lll::float::{self, DELTA};
use crate::lattice::route::Route;
use crate::lattice::short_vector::Candidate;
use crate::lattice::vector::Vector;

/// The two widths that are compiled. A row operation takes as long as the width, whatever the dimension.
pub(super) const NARROW: usize = 16;
pub(super) const WIDE: usize = 32;

/// The bound on a row's length. A new row's b* has length 1, and each bit that LLL adds to that
/// costs a bit of precision.
const ENTRY_LIMIT: f64 = (1u64 << 28) as f64;

/// A basis of up to `N` rows in `f64`. A method that fails leaves a basis of the same lattice.
#[derive(Clone)]
pub(crate) struct WideBasis<const N: usize> {
    gso: Orthogonalized<N>,
    /// The newest row, size-reduced and moved one place to the right, without its last coordinate.
    next: [f64; N],
    /// The last shortest vector found. It wins every tie in a higher dimension.
    previous: Option<Candidate<i128>>,
}

impl<const N: usize> WideBasis<N> {
    /// Takes over a reduced basis and its next row, if they are small enough.
    pub(super) fn of_rows<Row: AsRef<[f64]>>(rows: &[Row], next: &[f64]) -> Option<Box<Self>> {
        let n = rows.len();
        let padded = |row: &[f64]| {
            let mut padded = [0.0; N];
            padded.get_mut(..n)?.copy_from_slice(&row[..n]);
            Some(padded).filter(|row| dot(row, row) < ENTRY_LIMIT * ENTRY_LIMIT)
        };
        let rows: Option<Vec<_>> = rows.iter().map(|row| padded(row.as_ref())).collect();
        Some(Box::new(Self {
            gso: Orthogonalized::of(&rows?)?,
            next: padded(next)?,
            previous: None,
        }))
    }

    pub(super) fn of_big(big: &BigBasis) -> Option<Box<Self>> {
        let floats = |row: &Vector| row.iter().map(|u| u.to_i32().map(f64::from)).collect();
        let rows: Vec<Vec<f64>> = big.rows.iter().map(floats).collect::<Option<_>>()?;
        let ends_in_one = big.next.len() == rows.len() + 1 && big.next.last() == Some(&1.into());
        Self::of_rows(&rows, &floats(&big.next).filter(|_| ends_in_one)?)
    }

    pub(super) fn widened(&self) -> Option<Box<WideBasis<WIDE>>> {
        let mut wide = WideBasis::of_rows(&self.gso.rows[..self.gso.n], &self.next)?;
        wide.previous.clone_from(&self.previous);
        Some(wide)
    }

    pub(super) fn dimension(&self) -> usize {
        self.gso.n
    }

    pub(super) fn to_big(&self) -> BigBasis {
        BigBasis::new(self.gso.big_rows(), self.next_row())
    }

    pub(super) fn next_row(&self) -> Vector {
        self.gso.big_next(&self.next)
    }

    /// Adds a dimension, with [`Self::next_row`] as its new basis vector.
    pub(super) fn grow_by_shift(&mut self) -> Result<(), Imprecise> {
        let (mut row, mut next, k) = (self.next, [0.0; N], self.gso.n);
        *row.get_mut(k).ok_or(Imprecise)? = 1.0;
        self.change(&mut |gso| {
            next = gso.append(row)?;
            float::reduce(gso, k)
        })?;
        self.next = next;
        if let Some(previous) = &mut self.previous {
            previous.coordinates.push(0);
        }
        Ok(())
    }

    /// Makes a change that leaves the rows about reduced, and reduces until μ and r computed afresh
    /// agree. A failure undoes it.
    fn change(&mut self, change: &mut Change<N>) -> Result<(), Imprecise> {
        self.gso.settle(DELTA, |gso, attempt| match attempt {
            0 => change(gso),
            _ => float::reduce(gso, 1),
        })
    }

    /// The best vector in the Euclidean norm, if its squared length is at most `limit`. The inner
    /// error means that the rounding error of a search cannot be bounded.
    pub(super) fn shortest(
        &mut self,
        limit: i128,
        budget: &Budget,
    ) -> Result<Result<Option<Candidate<i128>>, Imprecise>, OutOfTime> {
        let (n, mut schedule) = (self.gso.n, bkz::Schedule::default());
        let to_beat = self.size_to_beat().min(limit as f64);
        let (radius, nodes) = loop {
            let sizes = self.gso.rows[..n].iter().map(|row| dot(row, row));
            let radius = sizes.fold(to_beat, f64::min);
            let nodes = expected_widths(&self.gso.r[..n], radius).sum();
            if const { N == NARROW } || !schedule.is_worth_a_tour(n, nodes) {
                break (radius, nodes);
            }
            let mut toured = Ok(());
            let changed = self.change(&mut |gso| {
                toured = schedule.tour(gso, budget);
                Ok(())
            });
            toured?;
            if changed.is_err() {
                return Ok(Err(Imprecise));
            }
        };
        let gso = &self.gso;
        let conditioning = Conditioning::of(gso);
        let is_short = (gso.rows[..n].iter()).all(|row| dot(row, row) < ENTRY_LIMIT * ENTRY_LIMIT);
        let Some(widening) = conditioning.double_widening().filter(|_| is_short) else {
            return Ok(Err(Imprecise));
        };
        let best = Mutex::new(self.previous.clone());
        // Takes coefficients that the enumeration could not rule out; returns the radius from now on.
        let judge = |x: &[f64; N]| {
            // Every partial sum is under κ times the radius, and so under 2^21 · 2^28: it is exact.
            let mut sum = [0.0; N];
            for (&x, row) in x.iter().zip(&gso.rows[..n]) {
                subtract_multiple(&mut sum, x, row);
            }
            let vector = sum[..n].iter().map(|&entry| i128::from(entry as i64));
            let mut best = best.lock().unwrap_or_else(PoisonError::into_inner);
            Ok(radius.min(Candidate::new(vector.collect()).contend(&mut best).size as f64))
        };
        let single = conditioning.single_widening();
        match single.filter(|_| const { N > NARROW } && nodes > parallel::FEWEST_NODES) {
            Some(widening) => {
                Route::SinglePrecision.note();
                parallel::search(gso, radius, widening, budget, &judge)?;
            }
            None => {
                let visit = &mut |x: &[f64; N], _| Ok(judge(x)? * widening);
                enumerate(gso, 0..n, radius * widening, &[1.0; N], budget, visit)?;
            }
        }
        let best = best.into_inner().unwrap_or_else(PoisonError::into_inner);
        let best = best.filter(|best| best.size <= limit);
        // Without an answer here, the last one may no longer win its ties.
        self.previous.clone_from(&best);
        Ok(Ok(best))
    }

    /// The greatest squared length that beats `previous`, as in [`BigBasis`]; infinite with none.
    fn size_to_beat(&self) -> f64 {
        let is_even = |row: &[f64; N]| dot(row, &[1.0; N]) as i64 % 2 == 0;
        let step = 1 + i128::from(self.gso.rows[..self.gso.n].iter().all(is_even));
        (self.previous.as_ref()).map_or(f64::INFINITY, |previous| (previous.size - step) as f64)
    }
}
