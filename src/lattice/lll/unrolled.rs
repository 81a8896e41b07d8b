//! LLL in `f64` for up to eight rows, unrolled for each dimension.
//!
//! With [`float`](super::float) in its place, the minima for t = 2..8 take 1.3 times as long at 32
//! bits and 1.6 times at 64. A new row has a tiny b*, which must travel to the front of the basis
//! many times over. Passes from the last row to the first do that with few branches, and with every
//! index a constant. Only neighbours are reduced against each other until the end.

use crate::lattice::dimensions::FAST_DIMENSION;
use crate::lattice::floats::round;
use crate::lattice::gram_schmidt::{GramSchmidt, Imprecise, ROW_LIMIT};

/// Lovász's δ. In so few dimensions, a better basis costs more than it saves the enumeration.
pub(crate) const DELTA: f64 = 0.75;

/// Reduces the rows by the μ and r in `gso`, which it leaves out of date. After an error the rows
/// are of no further use.
#[inline(always)]
pub(crate) fn reduce(gso: &mut GramSchmidt<FAST_DIMENSION>) -> Result<(), Imprecise> {
    match gso.n {
        0 | 1 => Ok(()),
        2 => Unrolled::<2, 4>::run(gso),
        3 => Unrolled::<3, 4>::run(gso),
        4 => Unrolled::<4, 4>::run(gso),
        5 => Unrolled::<5, 8>::run(gso),
        6 => Unrolled::<6, 8>::run(gso),
        7 => Unrolled::<7, 8>::run(gso),
        _ => Unrolled::<8, 8>::run(gso),
    }
}

/// `T` rows, padded to `WIDTH` entries.
struct Unrolled<const T: usize, const WIDTH: usize> {
    rows: [[f64; WIDTH]; T],
    mu: [[f64; T]; T],
    r: [f64; T],
    /// For each column, the sum of the squares of every value that it has held. If all stayed under
    /// half of [`ROW_LIMIT`], then every product stayed under the limit, and was exact.
    squares: [f64; WIDTH],
}

impl<const T: usize, const WIDTH: usize> Unrolled<T, WIDTH> {
    #[inline(always)]
    fn run(gso: &mut GramSchmidt<FAST_DIMENSION>) -> Result<(), Imprecise> {
        let mut state = Self {
            rows: [[0.0; WIDTH]; T],
            mu: [[0.0; T]; T],
            r: [0.0; T],
            squares: [0.0; WIDTH],
        };
        for i in 0..T {
            state.r[i] = gso.r[i];
            for j in 0..T {
                state.mu[i][j] = gso.mu[i][j];
            }
            for j in 0..WIDTH {
                state.rows[i][j] = gso.rows[i][j];
                state.squares[j] += gso.rows[i][j] * gso.rows[i][j];
            }
        }
        while state.pass() {}
        state.size_reduce();
        for i in 0..T {
            for j in 0..WIDTH {
                gso.rows[i][j] = state.rows[i][j];
            }
        }
        let squares: f64 = state.squares.iter().sum();
        // The factor covers the rounding of the sum.
        gso.peak = [2.0 * squares.sqrt(); FAST_DIMENSION];
        let is_exact = squares < ROW_LIMIT * ROW_LIMIT / 4.0;
        if is_exact { Ok(()) } else { Err(Imprecise) }
    }

    /// One pass from the last row to the first. Returns whether any rows changed places.
    #[inline(always)]
    fn pass(&mut self) -> bool {
        self.step(7)
            | self.step(6)
            | self.step(5)
            | self.step(4)
            | self.step(3)
            | self.step(2)
            | self.step(1)
    }

    /// Reduces row `k` by the one before and exchanges them, if that gains enough.
    #[inline(always)]
    fn step(&mut self, k: usize) -> bool {
        if k >= T {
            return false;
        }
        let q = round(self.mu[k][k - 1]);
        let link = self.mu[k][k - 1] - q;
        let length = self.r[k] + link * link * self.r[k - 1];
        let gains = length < DELTA * self.r[k - 1];
        if gains {
            self.subtract(k, k - 1, q);
            self.rows.swap(k - 1, k);
            for j in 0..k - 1 {
                (self.mu[k - 1][j], self.mu[k][j]) = (self.mu[k][j], self.mu[k - 1][j]);
            }
            let ratio = self.r[k - 1] / length;
            (self.r[k - 1], self.r[k]) = (length, self.r[k] * ratio);
            let new_link = link * ratio;
            self.mu[k][k - 1] = new_link;
            for i in k + 1..T {
                let moved = self.mu[i][k - 1] - link * self.mu[i][k];
                (self.mu[i][k - 1], self.mu[i][k]) = (self.mu[i][k] + new_link * moved, moved);
            }
        }
        gains
    }

    #[inline(always)]
    fn size_reduce(&mut self) {
        for j in (0..T - 1).rev() {
            for k in j + 1..T {
                self.subtract(k, j, round(self.mu[k][j]));
            }
        }
    }

    /// b_k −= q·b_j. Entry (k, j) of μ is left to the caller.
    #[inline(always)]
    fn subtract(&mut self, k: usize, j: usize, q: f64) {
        let (mut row, source) = (self.rows[k], self.rows[j]);
        for i in 0..WIDTH {
            row[i] -= q * source[i];
            self.squares[i] += row[i] * row[i];
        }
        self.rows[k] = row;
        for i in 0..j {
            self.mu[k][i] -= q * self.mu[j][i];
        }
    }
}
