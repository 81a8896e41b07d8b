//! What the two bases in `f64` share: how they grow, settle, and turn into big integers.

use crate::lattice::dispatch::vectorized;
use crate::lattice::gram_schmidt::{GramSchmidt, Imprecise, Orthogonalized};
use crate::lattice::lll::float;
use crate::lattice::vector::Vector;

/// The most reductions before giving up. One nearly always holds; a skewed basis may need two.
pub(super) const ATTEMPTS: usize = 4;

/// A change to the rows that keeps μ and r roughly right.
pub(super) type Change<'a, const N: usize> =
    dyn FnMut(&mut GramSchmidt<N>) -> Result<(), Imprecise> + 'a;

impl<const N: usize> GramSchmidt<N> {
    /// Appends the row of a new dimension, and size-reduces it. Returns it moved one place to the right.
    #[inline(always)]
    pub(super) fn append(&mut self, row: [f64; N]) -> Result<[f64; N], Imprecise> {
        let (k, mut shifted) = (self.n, [0.0; N]);
        self.n += 1;
        self.set_row(k, row);
        self.project(k);
        // The other rows span the other coordinates, so this is known exactly.
        self.r[k] = row[k] * row[k];
        self.size_reduce(k, 0..k)?;
        shifted[1..].copy_from_slice(&self.rows[k][..N - 1]);
        Ok(shifted)
    }

    pub(super) fn big_rows(&self) -> Vec<Vector> {
        let rows = self.rows[..self.n].iter();
        rows.map(|row| to_big(&row[..self.n])).collect()
    }

    /// The row of the next dimension that starts with `next` and ends in 1.
    pub(super) fn big_next(&self, next: &[f64; N]) -> Vector {
        to_big(next[..self.n].iter().chain(&[1.0]))
    }
}

impl<const N: usize> Orthogonalized<N> {
    /// Calls `reduce` with the attempt's number, until μ and r computed afresh agree that the rows are
    /// reduced with this δ. A failure restores the rows.
    pub(super) fn settle(
        &mut self,
        delta: f64,
        mut reduce: impl FnMut(&mut GramSchmidt<N>, usize) -> Result<(), Imprecise>,
    ) -> Result<(), Imprecise> {
        let (rows, n) = (self.rows, self.n);
        let settled = vectorized(
            #[inline(always)]
            || {
                for attempt in 0..ATTEMPTS {
                    self.edit(
                        #[inline(always)]
                        |gso| reduce(gso, attempt),
                    )?;
                    if float::is_reduced(self, delta) {
                        return Ok(());
                    }
                }
                Err(Imprecise)
            },
        );
        settled
            .inspect_err(|_| *self = Self::of(&rows[..n]).expect("they were orthogonalised before"))
    }
}

fn to_big<'a>(row: impl IntoIterator<Item = &'a f64>) -> Vector {
    row.into_iter().map(|&x| (x as i64).into()).collect()
}
