//! LLL in floating point, on Gram–Schmidt data that are updated rather than recomputed.
//!
//! The rows are whole numbers held in `f64`, and every operation on them is checked to be exact.
//! Rounding in μ and r can therefore make a reduction poor, but never change the lattice. The rows
//! are either a small basis itself, or the transformation to apply to a large one.

use std::ops::Range;

use super::dispatch::vectorized;

/// Rows stay below 2^51, where `f64` arithmetic on whole numbers and [`round`] are both exact.
pub(super) const ROW_LIMIT: f64 = (1u64 << 51) as f64;

/// Lovász's δ. The usual choice: nearly the best reduction, and still a clear gain from each swap.
pub(super) const DELTA: f64 = 0.99;

/// Floating point was not enough, and a slower method must take over.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Imprecise;

/// `n` rows of up to `N` entries. The fixed width lets the compiler unroll the row operations.
#[derive(Clone)]
pub(super) struct Frame<const N: usize> {
    pub(super) n: usize,
    pub(super) rows: [[f64; N]; N],
    /// Unit lower triangular: b_i = Σ `mu[i][j]` b*_j.
    pub(super) mu: [[f64; N]; N],
    /// |b*_i|².
    pub(super) r: [f64; N],
    /// An upper bound on the entries of each row.
    pub(super) peak: [f64; N],
}

impl<const N: usize> Frame<N> {
    /// A frame whose rows the caller fills in.
    pub(super) fn new(n: usize) -> Self {
        Self {
            n,
            rows: [[0.0; N]; N],
            mu: [[0.0; N]; N],
            r: [0.0; N],
            peak: [f64::INFINITY; N],
        }
    }

    /// Makes the rows the identity, so that they record the operations from here on.
    pub(super) fn start_recording(&mut self) {
        for (i, row) in self.rows[..self.n].iter_mut().enumerate() {
            *row = [0.0; N];
            row[i] = 1.0;
        }
        self.peak = [1.0; N];
    }

    /// Computes μ and r from the rows, by Cholesky's method.
    #[inline(always)]
    pub(super) fn orthogonalize(&mut self) -> Result<(), Imprecise> {
        for k in 0..self.n {
            self.r[k] = self.project(k);
            if !self.r[k].is_normal() || self.r[k] < 0.0 {
                return Err(Imprecise);
            }
        }
        Ok(())
    }

    /// Computes row `k` of μ and returns r_k, which is noise if the row is nearly dependent.
    #[inline(always)]
    pub(super) fn project(&mut self, k: usize) -> f64 {
        let row = &self.rows[k];
        let (mut products, mut mu) = ([0.0; N], [0.0; N]);
        let mut rest = dot(row, row);
        for j in 0..k {
            let known = self.mu[j][..j].iter().zip(&products);
            products[j] = known.fold(dot(row, &self.rows[j]), |sum, (mu, p)| sum - mu * p);
            mu[j] = products[j] / self.r[j];
            rest -= mu[j] * products[j];
        }
        mu[k] = 1.0;
        self.mu[k] = mu;
        rest
    }

    /// Reduces the rows, of which those before `start` are reduced already.
    pub(super) fn lll(&mut self, start: usize) -> Result<(), Imprecise> {
        vectorized(
            #[inline(always)]
            || self.lll_inline(start),
        )
    }

    #[inline(always)]
    fn lll_inline(&mut self, start: usize) -> Result<(), Imprecise> {
        let mut k = start.max(1);
        while k < self.n {
            self.subtract(k, k - 1, round(self.mu[k][k - 1]))?;
            if self.length_after_swap(k) < DELTA * self.r[k - 1] {
                self.swap(k);
                k = (k - 1).max(1);
            } else {
                self.size_reduce(k, 0..k - 1)?;
                k += 1;
            }
        }
        Ok(())
    }

    /// Whether the rows are LLL-reduced with this δ, give or take rounding.
    pub(super) fn is_reduced(&self, delta: f64) -> bool {
        (1..self.n).all(|k| {
            self.length_after_swap(k) >= 0.9 * delta * self.r[k - 1]
                && self.mu[k][..k].iter().all(|mu| mu.abs() < 0.6)
        })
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
        for matrix in [&mut self.rows, &mut self.mu] {
            let (earlier, later) = matrix.split_at_mut(k);
            subtract_multiple(&mut later[0], q, &earlier[j]);
        }
        Ok(())
    }

    /// The running bounds ignore cancellation, so now and then they are replaced by the truth.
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

    #[inline(always)]
    fn length_after_swap(&self, k: usize) -> f64 {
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
        self.rows.swap(k - 1, k);
        self.peak.swap(k - 1, k);
        self.mu.swap(k - 1, k);
        (self.mu[k - 1][k - 1], self.mu[k - 1][k]) = (1.0, 0.0);
        (self.mu[k][k - 1], self.mu[k][k]) = (new_link, 1.0);
        for row in &mut self.mu[k + 1..self.n] {
            let moved = row[k - 1] - link * row[k];
            (row[k - 1], row[k]) = (row[k] + new_link * moved, moved);
        }
    }
}

/// The nearest whole number, for |x| < 2^51. `f64::round` is a library call on baseline x86-64.
#[inline(always)]
pub(super) fn round(x: f64) -> f64 {
    const SHIFT: f64 = (3u64 << 51) as f64;
    (x + SHIFT) - SHIFT
}

/// Four running sums, so that the loop is vectorised. `N` is a multiple of four.
#[inline(always)]
pub(super) fn dot<const N: usize>(left: &[f64; N], right: &[f64; N]) -> f64 {
    const { assert!(N.is_multiple_of(4)) };
    let mut sums = [0.0; 4];
    for (x, y) in left.as_chunks::<4>().0.iter().zip(right.as_chunks::<4>().0) {
        for lane in 0..4 {
            sums[lane] += x[lane] * y[lane];
        }
    }
    (sums[0] + sums[2]) + (sums[1] + sums[3])
}

#[inline(always)]
pub(super) fn subtract_multiple<const N: usize>(
    target: &mut [f64; N],
    factor: f64,
    source: &[f64; N],
) {
    for (entry, part) in target.iter_mut().zip(source) {
        *entry -= factor * part;
    }
}
