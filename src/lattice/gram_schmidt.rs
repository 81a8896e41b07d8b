//! A basis with its Gram–Schmidt orthogonalisation (`gso`) in `f64`, and the row operations that keep
//! the two in step. LLL, BKZ and the enumerations all work on it.
//!
//! The rows are whole numbers, and every operation on them is checked to be exact. Rounding in μ
//! and r can therefore make a reduction poor, but never change the lattice. The rows are either a
//! small basis itself, or the transformation to apply to a large one.

use std::mem;
use std::ops::{Deref, Range};

use super::floats::{dot, round, subtract_multiple};

/// Rows stay below 2^51, where `f64` arithmetic on whole numbers and [`round`] are both exact.
pub(super) const ROW_LIMIT: f64 = (1u64 << 51) as f64;

/// Floating point was not enough, and a slower method must take over.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Imprecise;

/// `n` rows of up to `N` entries. The fixed width lets the compiler unroll the row operations.
#[derive(Clone, Copy)]
pub(super) struct GramSchmidt<const N: usize> {
    pub(super) n: usize,
    pub(super) rows: [[f64; N]; N],
    /// Unit lower triangular: b_i = Σ `mu[i][j]` b*_j.
    pub(super) mu: [[f64; N]; N],
    /// |b*_i|².
    pub(super) r: [f64; N],
    /// An upper bound on the entries of each row.
    pub(super) peak: [f64; N],
}

impl<const N: usize> GramSchmidt<N> {
    /// `n` rows of zeros, for the caller to fill in.
    pub(super) fn new(n: usize) -> Self {
        Self {
            n,
            rows: [[0.0; N]; N],
            mu: [[0.0; N]; N],
            r: [0.0; N],
            peak: [f64::INFINITY; N],
        }
    }

    /// Replaces row `k`, and leaves its μ and r for [`Self::project`] to compute.
    #[inline(always)]
    pub(super) fn set_row(&mut self, k: usize, row: [f64; N]) {
        // The factor covers the rounding of the sum.
        (self.rows[k], self.peak[k]) = (row, 2.0 * dot(&row, &row).sqrt());
    }

    /// Makes the rows the identity, so that they record the operations from here on.
    pub(super) fn start_recording(&mut self) {
        for (i, row) in self.rows[..self.n].iter_mut().enumerate() {
            *row = [0.0; N];
            row[i] = 1.0;
        }
        self.peak = [1.0; N];
    }

    /// Computes row `k` of μ and returns r_k, which is noise if the row is nearly dependent.
    #[inline(always)]
    pub(super) fn project(&mut self, k: usize) -> f64 {
        let (mut mu, rest) = self.decompose(&self.rows[k], k);
        mu[k] = 1.0;
        self.mu[k] = mu;
        rest
    }

    /// The μ of any `row` against the first `k` rows, and the squared length of what is left.
    #[inline(always)]
    pub(super) fn decompose(&self, row: &[f64; N], k: usize) -> ([f64; N], f64) {
        let (mut products, mut mu) = ([0.0; N], [0.0; N]);
        let mut rest = dot(row, row);
        for j in 0..k {
            let mut product = dot(row, &self.rows[j]);
            for i in 0..j {
                product -= self.mu[j][i] * products[i];
            }
            products[j] = product;
            mu[j] = products[j] / self.r[j];
            rest -= mu[j] * products[j];
        }
        (mu, rest)
    }

    #[inline(always)]
    pub(super) fn size_reduce(&mut self, k: usize, against: Range<usize>) -> Result<(), Imprecise> {
        for j in against.rev() {
            let mu = self.mu[k][j];
            if mu.abs() > 0.5 {
                self.subtract(k, j, round(mu))?;
            }
        }
        Ok(())
    }

    /// b_k −= q·b_j, for j < k and a whole q. If that would be inexact, nothing changes.
    #[inline(always)]
    pub(super) fn subtract(&mut self, k: usize, j: usize, q: f64) -> Result<(), Imprecise> {
        let peak = self.peak[k] + q.abs() * self.peak[j];
        self.peak[k] = if peak < ROW_LIMIT {
            peak
        } else {
            self.measure_peak(k, j, q)?
        };
        let (earlier, later) = self.rows.split_at_mut(k);
        subtract_multiple(&mut later[0], q, &earlier[j]);
        let (earlier, later) = self.mu.split_at_mut(k);
        subtract_multiple(&mut later[0], q, &earlier[j]);
        Ok(())
    }

    /// The bound on b_k − q·b_j from the rows' true entries, since `peak` ignores cancellation.
    #[cold]
    fn measure_peak(&mut self, k: usize, j: usize, q: f64) -> Result<f64, Imprecise> {
        for i in [k, j] {
            let larger = |peak: f64, entry: &f64| {
                if entry.abs() > peak {
                    entry.abs()
                } else {
                    peak
                }
            };
            self.peak[i] = self.rows[i].iter().fold(0.0, larger);
        }
        let peak = self.peak[k] + q.abs() * self.peak[j];
        if peak < ROW_LIMIT {
            Ok(peak)
        } else {
            Err(Imprecise)
        }
    }

    /// What r_(k−1) would be after [`Self::swap`].
    #[inline(always)]
    pub(super) fn length_after_swap(&self, k: usize) -> f64 {
        let link = self.mu[k][k - 1];
        self.r[k] + link * link * self.r[k - 1]
    }

    /// Exchanges rows k − 1 and k.
    #[inline(always)]
    pub(super) fn swap(&mut self, k: usize) {
        let link = self.mu[k][k - 1];
        let length = self.length_after_swap(k);
        let ratio = self.r[k - 1] / length;
        let new_link = link * ratio;
        (self.r[k - 1], self.r[k]) = (length, self.r[k] * ratio);
        exchange(&mut self.rows, k);
        self.peak.swap(k - 1, k);
        exchange(&mut self.mu, k);
        (self.mu[k - 1][k - 1], self.mu[k - 1][k]) = (1.0, 0.0);
        (self.mu[k][k - 1], self.mu[k][k]) = (new_link, 1.0);
        for row in &mut self.mu[k + 1..self.n] {
            let moved = row[k - 1] - link * row[k];
            (row[k - 1], row[k]) = (row[k] + new_link * moved, moved);
        }
    }
}

/// Exchanges rows k − 1 and k in place: a slice's `swap` would copy long rows through the stack.
#[inline(always)]
fn exchange<const N: usize>(matrix: &mut [[f64; N]; N], k: usize) {
    let (earlier, later) = matrix.split_at_mut(k);
    for i in 0..N {
        mem::swap(&mut earlier[k - 1][i], &mut later[0][i]);
    }
}

/// A [`GramSchmidt`] whose μ and r were computed straight from its rows, by Cholesky's method, and
/// not updated since. Only then is their error bounded, so an exact search takes this type.
#[derive(Clone, Copy)]
pub(super) struct Orthogonalized<const N: usize>(GramSchmidt<N>);

impl<const N: usize> Orthogonalized<N> {
    /// A basis with no rows.
    pub(super) fn new() -> Self {
        Self(GramSchmidt::new(0))
    }

    /// `None` if the rows are dependent, as far as `f64` can tell.
    pub(super) fn of(rows: &[[f64; N]]) -> Option<Self> {
        let mut gso = Self(GramSchmidt::new(rows.len()));
        gso.0.rows[..rows.len()].copy_from_slice(rows);
        gso.edit(|_| Ok(())).ok().map(|()| gso)
    }

    /// Lets `change` alter the rows, and then computes μ and r afresh. An error leaves no rows.
    #[inline(always)]
    pub(super) fn edit(
        &mut self,
        change: impl FnOnce(&mut GramSchmidt<N>) -> Result<(), Imprecise>,
    ) -> Result<(), Imprecise> {
        let gso = &mut self.0;
        let mut outcome = change(gso);
        for k in 0..gso.n {
            gso.r[k] = gso.project(k);
            if !gso.r[k].is_normal() || gso.r[k] < 0.0 {
                outcome = Err(Imprecise);
            }
        }
        if outcome.is_err() {
            gso.n = 0;
        }
        outcome
    }

    /// Appends `row`, size-reduced against the others. An error leaves the rows as they were.
    #[inline(always)]
    pub(super) fn push(&mut self, row: [f64; N]) -> Result<(), Imprecise> {
        let gso = &mut self.0;
        let k = gso.n;
        gso.set_row(k, row);
        gso.project(k);
        gso.size_reduce(k, 0..k)?;
        gso.r[k] = gso.project(k);
        if !gso.r[k].is_normal() || gso.r[k] < 0.0 {
            return Err(Imprecise);
        }
        gso.n += 1;
        Ok(())
    }

    /// Drops the last row.
    pub(super) fn pop(&mut self) {
        self.0.n -= 1;
    }

    pub(super) fn into_inner(self) -> GramSchmidt<N> {
        self.0
    }
}

impl<const N: usize> Deref for Orthogonalized<N> {
    type Target = GramSchmidt<N>;

    fn deref(&self) -> &GramSchmidt<N> {
        &self.0
    }
}
