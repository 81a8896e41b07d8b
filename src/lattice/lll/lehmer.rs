//! LLL for entries of any size, steered by their leading bits. It takes every basis that is too large
//! for `f64`, and its time grows with the square of the entries' length.
//!
//! As in Lehmer's gcd, many steps are worked out in floating point and then applied to the big
//! integers at once. Each row has its own exponent, so rows of wholly different sizes can share a
//! basis: those of like size form a window for [`float::reduce`], and the rest are swapped or
//! subtracted one step at a time. A long row is size-reduced only as far as its leading bits show,
//! which is all that an enumeration needs.

use std::ops::Range;

use num_bigint::BigInt;
use num_traits::Zero;

use super::exact::ExactBasis;
use super::float;
use crate::budget::{Budget, OutOfTime};
use crate::lattice::floats::{approximate_row, dot, round, scale, subtract_multiple};
use crate::lattice::gram_schmidt::GramSchmidt;
use crate::lattice::route::Route;
use crate::lattice::vector::{Vector, transform};

/// Lovász's δ between windows. Well under the δ within one, so that rounding cannot cause a cycle.
const LOOSE_DELTA: f64 = 0.6;
/// A component under 2^−30 of its row is too close to the rounding noise to be subtracted.
const NOISE_BITS: i64 = 30;
/// Gram–Schmidt vectors more than 2^15 times shorter than their neighbour stay out of its window.
const WINDOW_BITS: i64 = 15;
/// How many of a double's 53 bits one window uses up. The rest absorb the error of its updates.
const ROUND_BITS: i64 = 40;
/// The bits kept of a quotient that is too large for [`round`].
const QUOTIENT_BITS: i64 = 50;

/// Reduces `rows`, and returns the last row as it was when first size-reduced.
pub(crate) fn reduce<const N: usize>(
    rows: &mut Vec<Vector>,
    budget: &Budget,
) -> Result<Vector, OutOfTime> {
    let n = rows.len();
    let bits = rows.iter().flatten().map(BigInt::bits).max().unwrap_or(0) as usize;
    // Far more steps than a reduction takes, unless rounding has sent it round in circles.
    reduce_in_steps::<N>(rows, 16 * n * (bits + n * n), budget)
}

/// Like [`reduce`], but hands over to the exact LLL if `steps` steps are not enough.
pub(crate) fn reduce_in_steps<const N: usize>(
    rows: &mut Vec<Vector>,
    steps: usize,
    budget: &Budget,
) -> Result<Vector, OutOfTime> {
    let n = rows.len();
    let mut state = Reduction::<N> {
        rows,
        exponent: [0; N],
        star: [[0.0; N]; N],
        mu: [[0.0; N]; N],
        r: [0.0; N],
    };
    let mut last_row = None;
    let mut k = 0;
    for _ in 0..steps {
        state.size_reduce(k, budget)?;
        if k == n - 1 && last_row.is_none() {
            last_row = Some(state.rows[k].clone());
        }
        let gain = if k == 0 { 1.0 } else { state.swap_ratio(k) };
        if gain >= LOOSE_DELTA {
            k += 1;
        } else if gain < scale(1.0, -2 * WINDOW_BITS) {
            state.rows.swap(k - 1, k);
            k -= 1;
        } else {
            k = state.reduce_window(k, budget)?;
        }
        if k == n {
            break;
        }
    }
    let last_row = last_row.unwrap_or_else(|| rows[n - 1].clone());
    if k < n {
        Route::ExactLll.note();
        *rows = ExactBasis::reduce(rows.clone(), budget)?.rows;
    }
    Ok(last_row)
}

/// Gram–Schmidt data of the rows, each divided by 2^`exponent`.
struct Reduction<'a, const N: usize> {
    rows: &'a mut [Vector],
    exponent: [i64; N],
    star: [[f64; N]; N],
    mu: [[f64; N]; N],
    r: [f64; N],
}

impl<const N: usize> Reduction<'_, N> {
    /// Modified Gram–Schmidt, which resolves twice as many bits of a short b* as Cholesky's method.
    fn orthogonalize(&mut self, k: usize) {
        let (mut rest, exponent) = approximate_row::<N>(&self.rows[k]);
        for j in 0..k {
            self.mu[k][j] = dot(&rest, &self.star[j]) / self.r[j];
            subtract_multiple(&mut rest, self.mu[k][j], &self.star[j]);
        }
        self.mu[k][k] = 1.0;
        (self.exponent[k], self.star[k], self.r[k]) = (exponent, rest, dot(&rest, &rest));
    }

    fn size_reduce(&mut self, k: usize, budget: &Budget) -> Result<(), OutOfTime> {
        self.orthogonalize(k);
        loop {
            budget.check()?;
            let before = self.exponent[k];
            if !self.subtract_earlier_rows(k) {
                return Ok(());
            }
            self.orthogonalize(k);
            if self.exponent[k] >= before {
                return Ok(());
            }
        }
    }

    /// One pass of Babai's rounding. Returns whether the row changed.
    fn subtract_earlier_rows(&mut self, k: usize) -> bool {
        let mut mu = self.mu[k];
        let mut changed = false;
        for j in (0..k).rev() {
            let gap = self.exponent[k] - self.exponent[j];
            let visible = mu[j] * mu[j] * self.r[j] > scale(1.0, -2 * NOISE_BITS);
            if !(visible && mu[j].is_finite() && scale(mu[j], gap).abs() > 0.51) {
                continue;
            }
            let shift = (mu[j].abs().log2().ceil() as i64 + gap - QUOTIENT_BITS).max(0);
            let q = round(scale(mu[j], gap - shift));
            subtract_multiple(&mut mu, scale(q, shift - gap), &self.mu[j]);
            let (earlier, later) = self.rows.split_at_mut(k);
            for (entry, part) in later[0].iter_mut().zip(&earlier[j]) {
                if !part.is_zero() {
                    *entry -= (part * q as i64) << shift;
                }
            }
            changed = true;
        }
        changed
    }

    /// The factor by which a swap with row `k` would change r_(k−1).
    fn swap_ratio(&self, k: usize) -> f64 {
        let link = self.mu[k][k - 1];
        let gap = self.exponent[k] - self.exponent[k - 1];
        scale(self.r[k] / self.r[k - 1] + link * link, 2 * gap)
    }

    /// Reduces the rows of like size that end at `k`, and returns the first that changed.
    fn reduce_window(&mut self, k: usize, budget: &Budget) -> Result<usize, OutOfTime> {
        let r = |i: usize| scale(self.r[i], 2 * (self.exponent[i] - self.exponent[k - 1]));
        let floor = scale(r(k - 1), -2 * WINDOW_BITS);
        let start = (0..k).rfind(|&i| r(i) < floor).map_or(0, |i| i + 1);
        let window: Range<usize> = start..k + 1;
        let mut gso = GramSchmidt::<N>::new(window.len());
        gso.start_recording();
        for i in window.clone() {
            gso.r[i - start] = r(i);
            for j in start..=i {
                let gap = self.exponent[i] - self.exponent[j];
                gso.mu[i - start][j - start] = scale(self.mu[i][j], gap);
            }
        }
        // LLL works until the r are of like size, and loses a bit of μ for each bit that it gains.
        // Raising a tiny r_k to this floor makes it stop before μ has become noise.
        let longest = (start..k).map(r).fold(0.0, f64::max);
        gso.r[k - start] = r(k).max(scale(longest, -2 * ROUND_BITS));
        // A transformation that stopped at its size limit is still valid, and still progress.
        let _ = float::reduce(&mut gso, 1);
        let first_changed = transform(&mut self.rows[window], &gso.rows, budget)?;
        Ok(start + first_changed.unwrap_or(0))
    }
}
