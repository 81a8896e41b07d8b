//! How far a floating-point enumeration must widen its radius to miss nothing.
//!
//! Let Q(x) = |Σ x_i b_i|² for the exact rows b_i, and let F(x) = Σ r_k (Σ_j x_j μ_jk)² be the form
//! that the computed μ and r define, taken as exact numbers. Put S = Σ |x_i| |b_i|, u = 2^−53, n ≤ 48.
//!
//! 1. Rounding the rows and their dot products moves entry (i, j) of the Gram matrix by at most
//!    (n + 6) u |b_i| |b_j|. A Cholesky factorisation that ends with positive pivots is the exact one
//!    of a matrix within another (n + 2) u |b_i| |b_j|, however ill-conditioned. So
//!    |F − Q| ≤ 2^−46 S².
//! 2. With d_i the dual basis of F, |x_i| ≤ |d_i| √F, so S ≤ κ √F for κ = Σ |b_i| |d_i|. The d_i
//!    come from a computed inverse of μ, whose residual has entries of at most n u |b_j| |d_i|. That
//!    adds n u κ S to the bound on S, which is under 1% for every κ accepted here.
//! 3. An enumeration with unit roundoff v gets the centre at level k wrong by at most
//!    (n + 2) v Σ_j |x_j μ_jk|. Weighted by √r_k, these errors form a vector of length at most
//!    (n + 2) v S. Squaring, summing and comparing with the radius cost a factor 1 + (n + 12) v.
//!
//! Together, no partial length computed for x exceeds Q(x) (1 + margin), where
//! margin = 2^−45 κ² + 4 (n + 8) v κ, as long as that is small enough to cover the second-order
//! terms. Every bound is relative to each row's own length, so rows may be scaled separately by
//! powers of two, and a skewed lattice costs no accuracy. κ is measured or bounded for each basis.
//!
//! The radius never exceeds n times the squared length of any row, even for the L1 norm. So every
//! coefficient and centre that an enumeration meets is at most about 7κ, which is under 2^18 where
//! `f32` is accepted, and is rounded to a whole number exactly.
//!
//! The L1 length of Σ x_i b_i, summed in `f64` from the rounded rows, is wrong by at most
//! (n + 4) u √n S + n u times itself. Within a ball of radius R, that is under 2 R times the margin.

use crate::lattice::dispatch::vectorized;
use crate::lattice::floats::{dot, subtract_multiple};
use crate::lattice::gram_schmidt::Orthogonalized;

/// Up to this margin, the constants above have room for all products of two errors.
const LARGEST_MARGIN: f64 = 1.0 / 16.0;

/// The largest κ that [`Conditioning::estimate`] returns. It gives a margin of 2^−11.
const LARGEST_ESTIMATE: f64 = (1u64 << 17) as f64;

/// The condition number κ of a basis, as defined above.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Conditioning {
    kappa: f64,
    n: usize,
}

impl Conditioning {
    /// An upper bound on κ that needs no inverse, if it is small enough to hardly widen a search.
    ///
    /// If every |μ| ≤ 1, column i of the inverse of μ sums to at most 2^(n−1−i) in absolute value. So
    /// |d_i|² ≤ 4^(n−1−i) / min r, while |b_i|² ≤ Σ r.
    pub(crate) fn estimate<const N: usize>(gso: &Orthogonalized<N>) -> Option<Self> {
        let n = gso.n;
        let (mut sum, mut least, mut is_size_reduced) = (0.0, f64::INFINITY, true);
        for (&r, mu) in gso.r[..n].iter().zip(&gso.mu) {
            sum += r;
            least = if r < least { r } else { least };
            is_size_reduced &= mu.iter().fold(true, |all, mu| all & (mu.abs() <= 1.0));
        }
        let kappa = (1u64 << n) as f64 * (sum / least).sqrt();
        (is_size_reduced && kappa <= LARGEST_ESTIMATE).then_some(Self { kappa, n })
    }

    pub(crate) fn of<const N: usize>(gso: &Orthogonalized<N>) -> Self {
        vectorized(
            #[inline(always)]
            || Self::measure(gso),
        )
    }

    #[inline(always)]
    fn measure<const N: usize>(gso: &Orthogonalized<N>) -> Self {
        let n = gso.n;
        let mut inverse = [[0.0; N]; N];
        let mut dual_squares = [0.0; N];
        for k in 0..n {
            let mut row = [0.0; N];
            for j in 0..k {
                subtract_multiple(&mut row, gso.mu[k][j], &inverse[j]);
            }
            row[k] = 1.0;
            let weight = gso.r[k].recip();
            for i in 0..N {
                dual_squares[i] += row[i] * row[i] * weight;
            }
            inverse[k] = row;
        }
        let terms = gso.rows[..n].iter().zip(dual_squares);
        let kappa = terms.map(|(row, dual)| (dot(row, row) * dual).sqrt()).sum();
        Self { kappa, n }
    }

    /// 1 + margin for an enumeration in `f64`; `None` if the argument does not apply.
    pub(crate) fn double_widening(self) -> Option<f64> {
        self.widening(f64::EPSILON / 2.0)
    }

    /// 1 + margin for an enumeration in `f32`; `None` if the argument does not apply.
    pub(crate) fn single_widening(self) -> Option<f64> {
        self.widening(f64::from(f32::EPSILON) / 2.0)
    }

    fn widening(self, roundoff: f64) -> Option<f64> {
        let Self { kappa, n } = self;
        let margin = kappa * kappa / (1u64 << 45) as f64 + 4.0 * (n + 8) as f64 * roundoff * kappa;
        (margin <= LARGEST_MARGIN).then_some(1.0 + margin)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_estimate_is_never_below_kappa() {
        let mut rng = fastrand::Rng::with_seed(1);
        let mut estimated = 0;
        for _ in 0..2000 {
            // Triangular rows whose μ are all negative, which makes the inverse largest.
            let mut gso = Orthogonalized::<8>::new();
            let filled = gso.edit(|gso| {
                gso.n = rng.usize(1..=8);
                for j in 0..gso.n {
                    let diagonal = rng.i32(50..200);
                    gso.rows[j][j] = diagonal.into();
                    for i in j + 1..gso.n {
                        gso.rows[i][j] = (rng.i32(-2..20) - diagonal).into();
                    }
                }
                Ok(())
            });
            assert_eq!(filled, Ok(()));
            if let Some(estimate) = Conditioning::estimate(&gso) {
                assert!(estimate.kappa >= Conditioning::of(&gso).kappa);
                estimated += 1;
            }
        }
        assert!((500..1900).contains(&estimated), "{estimated}");
    }
}
