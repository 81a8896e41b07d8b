//! A basis of big integers as floating point sees it, and the exact search that this view guides.

use std::sync::{Mutex, PoisonError};

use num_bigint::BigInt;

use super::candidate::Candidate;
use super::enumeration::{enumerate, expected_widths};
use super::frame::{self, Frame};
use super::margin::Conditioning;
use super::rows::{Combiner, Row, dot};
use super::scaled::{approximate, approximate_row, scale};
use super::sweep;
use crate::budget::{Budget, OutOfTime};

/// Within this factor of the radius, every r_i is far from overflow and underflow even in `f32`.
const LARGEST_SPREAD: f64 = (1u64 << 60) as f64;

pub(super) struct Form<const N: usize> {
    /// μ and r of the first rows: as many as can take part in a vector within the radius.
    pub(super) frame: Frame<N>,
    conditioning: Conditioning,
    widening: f64,
    /// Squared lengths are in units of 2^`unit`.
    unit: i64,
    /// The squared length of the shortest row, or the limit if that is less.
    radius: f64,
}

impl<const N: usize> Form<N> {
    /// For a search of the squared lengths up to `limit`. `None` if the margin's argument does not
    /// apply to these rows.
    pub(super) fn of(rows: &[Row], limit: Option<&BigInt>) -> Option<Self> {
        let mut frame = Frame::<N>::new(rows.len());
        let mut exponents = [0; N];
        for (i, row) in rows.iter().enumerate() {
            (frame.rows[i], exponents[i]) = approximate_row(row);
        }
        frame.orthogonalize().ok()?;
        let conditioning = Conditioning::of(&frame);
        let widening = conditioning.double_widening()?;

        let least_exponent = *exponents[..frame.n].iter().min()?;
        let length = |i: usize| {
            let square = frame::dot(&frame.rows[i], &frame.rows[i]);
            scale(square, 2 * (exponents[i] - least_exponent))
        };
        let shortest = (0..frame.n).min_by_key(|&i| length(i).to_bits())?;
        let row_length = dot(&rows[shortest], &rows[shortest]);
        let radius = limit.map_or(&row_length, |limit| limit.min(&row_length));
        let unit = radius.bits() as i64;
        let radius = approximate(radius, unit);

        for i in 0..frame.n {
            frame.r[i] = scale(frame.r[i], 2 * exponents[i] - unit);
            for j in 0..i {
                frame.mu[i][j] = scale(frame.mu[i][j], exponents[i] - exponents[j]);
            }
        }
        // A vector is at least as long as the b* of the last row that it uses.
        let last_usable = frame.r[..frame.n]
            .iter()
            .rposition(|&r| r <= radius * widening);
        frame.n = last_usable.map_or(0, |last| last + 1);
        let spread = radius / LARGEST_SPREAD..radius * LARGEST_SPREAD;
        let in_range = frame.r[..frame.n].iter().all(|r| spread.contains(r));
        in_range.then_some(Self {
            frame,
            conditioning,
            widening,
            unit,
            radius,
        })
    }

    pub(super) fn expected_nodes(&self) -> f64 {
        expected_widths(&self.frame.r[..self.frame.n], self.radius).sum()
    }

    /// The best vector of the lattice, if it is within the limit; otherwise some vector or none.
    pub(super) fn search(
        &self,
        rows: &[Row],
        budget: &Budget,
    ) -> Result<Option<Candidate<BigInt>>, OutOfTime> {
        let Self {
            frame,
            radius,
            widening,
            ..
        } = self;
        if frame.n == 0 {
            return Ok(None);
        }
        let combiner = Combiner::new(&rows[..frame.n]);
        let best = Mutex::new(None);
        // Takes coefficients that floating point could not rule out; returns the radius from now on.
        let judge = |x: &[f64; N]| {
            budget.check()?;
            let candidate = Candidate::new(combiner.combine(x));
            let mut best = best.lock().unwrap_or_else(PoisonError::into_inner);
            let least = &candidate.contend(&mut best).norm_squared;
            Ok(approximate(least, self.unit).min(*radius))
        };
        match self.conditioning.single_widening() {
            Some(widening) if self.expected_nodes() > sweep::FEWEST_NODES => {
                sweep::search(frame, *radius, widening, budget, &judge)?;
            }
            _ => {
                let visit = |x: &[f64; N], _| Ok(judge(x)? * widening);
                enumerate(
                    frame,
                    0..frame.n,
                    radius * widening,
                    &[1.0; N],
                    budget,
                    visit,
                )?;
            }
        }
        Ok(best.into_inner().unwrap_or_else(PoisonError::into_inner))
    }
}
