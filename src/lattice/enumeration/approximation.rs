//! A basis of big integers rounded to floats, and the exact search that those floats guide.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::sync::{Mutex, PoisonError};

use num_bigint::BigInt;

use super::depth_first::{enumerate, expected_widths};
use super::margin::Conditioning;
use super::parallel;
use crate::budget::{Budget, OutOfTime};
use crate::lattice::dimensions::FAST_DIMENSION;
use crate::lattice::floats::{self, approximate, approximate_row, scale};
use crate::lattice::gram_schmidt::{GramSchmidt, Orthogonalized};
use crate::lattice::measure::Norm;
use crate::lattice::route::Route;
use crate::lattice::short_vector::Candidate;
use crate::lattice::vector::{Combiner, Vector};

/// Within this factor of the radius, every r_i is far from overflow and underflow even in `f32`.
const LARGEST_SPREAD: f64 = (1u64 << 60) as f64;

pub(crate) struct Approximation<const N: usize> {
    /// The first rows: as many as can take part in a vector within the radius.
    pub(crate) gso: GramSchmidt<N>,
    norm: Norm,
    conditioning: Conditioning,
    widening: f64,
    /// An even exponent: squared lengths are in units of 2^`unit`, and entries of 2^(`unit`/2).
    unit: i64,
    /// The squared radius of the ball that holds every vector no larger than the smallest row, or
    /// than the limit if that is less.
    radius: f64,
}

impl<const N: usize> Approximation<N> {
    /// Rounds `rows` for a search of the [sizes](Norm::size) up to `limit`. `None` if the margin's
    /// argument does not apply to these rows.
    pub(crate) fn of(rows: &[Vector], norm: Norm, limit: Option<&BigInt>) -> Option<Self> {
        let (floats, exponents): (Vec<_>, Vec<_>) =
            rows.iter().map(|row| approximate_row::<N>(row)).unzip();
        let gso = Orthogonalized::of(&floats)?;
        let conditioning = Conditioning::of(&gso);
        let mut gso = gso.into_inner();
        let widening = conditioning.double_widening()?;

        let least_exponent = *exponents[..gso.n].iter().min()?;
        let length = |i: usize| {
            let square = floats::dot(&gso.rows[i], &gso.rows[i]);
            scale(square, 2 * (exponents[i] - least_exponent))
        };
        let row_size = match norm {
            Norm::L2 => norm.size(&rows[(0..gso.n).min_by_key(|&i| length(i).to_bits())?]),
            Norm::L1 => rows.iter().map(|row| norm.size(row)).min()?,
        };
        let radius = norm.squared_radius(
            limit
                .map_or(&row_size, |limit| limit.min(&row_size))
                .clone(),
        );
        let unit = radius.bits().next_multiple_of(2) as i64;
        let radius = approximate(&radius, unit);

        for i in 0..gso.n {
            gso.r[i] = scale(gso.r[i], 2 * exponents[i] - unit);
            for entry in &mut gso.rows[i][..rows.len()] {
                *entry = scale(*entry, exponents[i] - unit / 2);
            }
            for j in 0..i {
                gso.mu[i][j] = scale(gso.mu[i][j], exponents[i] - exponents[j]);
            }
        }
        // A vector is at least as long as the b* of the last row that it uses.
        let last_usable = gso.r[..gso.n].iter().rposition(|&r| r <= radius * widening);
        gso.n = last_usable.map_or(0, |last| last + 1);
        let spread = radius / LARGEST_SPREAD..radius * LARGEST_SPREAD;
        let in_range = gso.r[..gso.n].iter().all(|r| spread.contains(r));
        in_range.then_some(Self {
            gso,
            norm,
            conditioning,
            widening,
            unit,
            radius,
        })
    }

    pub(crate) fn expected_nodes(&self) -> f64 {
        expected_widths(&self.gso.r[..self.gso.n], self.radius).sum()
    }

    /// The best vector of the lattice, if it is within the limit; otherwise some vector or none.
    pub(crate) fn search(
        &self,
        rows: &[Vector],
        budget: &Budget,
    ) -> Result<Option<Candidate<BigInt>>, OutOfTime> {
        let (gso, radius, widening) = (&self.gso, self.radius, self.widening);
        if gso.n == 0 {
            return Ok(None);
        }
        let combiner = Combiner::new(&rows[..gso.n]);
        let best = Mutex::new(None);
        // Positive floats are ordered as their bits are.
        let least_radius = AtomicU64::new(radius.to_bits());
        // Takes coefficients that the enumeration could not rule out; returns the radius from now on.
        let judge = |x: &[f64; N]| {
            let radius = f64::from_bits(least_radius.load(Relaxed));
            if self.norm == Norm::L1
                && self.l1_length(x, rows.len()) > radius.sqrt() * widening * widening
            {
                return Ok(radius);
            }
            budget.check()?;
            let candidate = Candidate::in_norm(self.norm, combiner.combine(x));
            let mut best = best.lock().unwrap_or_else(PoisonError::into_inner);
            let least = self
                .norm
                .squared_radius(candidate.contend(&mut best).size.clone());
            let radius = approximate(&least, self.unit).min(radius);
            least_radius.fetch_min(radius.to_bits(), Relaxed);
            Ok(radius)
        };
        // A tree in the fast path's dimensions is never large, so small N compiles without this.
        if const { N > FAST_DIMENSION } && self.expected_nodes() > parallel::FEWEST_NODES {
            if let Some(widening) = self.conditioning.single_widening() {
                Route::SinglePrecision.note();
                parallel::search(gso, radius, widening, budget, &judge)?;
                return Ok(best.into_inner().unwrap_or_else(PoisonError::into_inner));
            }
            Route::SinglePrecisionRefused.note();
        }
        let visit = &mut |x: &[f64; N], _| Ok(judge(x)? * widening);
        enumerate(gso, 0..gso.n, radius * widening, &[1.0; N], budget, visit)?;
        Ok(best.into_inner().unwrap_or_else(PoisonError::into_inner))
    }

    /// The L1 length of Σ x_i b_i in floats, which rules out nearly all of the Euclidean ball
    /// without integers. [`margin`](super::margin) bounds its error.
    fn l1_length(&self, x: &[f64; N], width: usize) -> f64 {
        let rows = &self.gso.rows[..self.gso.n];
        let mut length = 0.0;
        for block in 0..width.div_ceil(4) {
            let mut sum = [0.0; 4];
            for (&x, row) in x.iter().zip(rows) {
                floats::subtract_multiple(&mut sum, x, &row.as_chunks().0[block]);
            }
            length += sum.iter().map(|entry| entry.abs()).sum::<f64>();
        }
        length
    }
}
