//! The fast path: one multiplier, up to eight dimensions, and a basis whose entries fit in `f64`.
//!
//! Nothing is allocated but the answer. A modulus of up to about 2^94 starts here; a larger one
//! arrives once its basis has shrunk enough.

use num_bigint::BigInt;
use num_traits::ToPrimitive;

use super::ShortVector;
use super::candidate::Candidate;
use super::cascade;
use super::dispatch::vectorized;
use super::enumeration::enumerate;
use super::frame::{Frame, Imprecise, dot};
use super::margin::Conditioning;
use super::rows::Row;
use crate::budget::{Budget, OutOfTime};

pub(super) const MAX_DIMENSION: usize = 8;

/// Leaves a factor of four for the growth of entries during a reduction.
const ENTRY_LIMIT: u128 = 1 << 48;

/// A reduction nearly always holds at the first attempt; a skewed basis may need a second.
const ATTEMPTS: usize = 4;

pub(super) struct NarrowBasis {
    /// Reduced, with μ and r freshly computed from the rows.
    frame: Frame<MAX_DIMENSION>,
    /// The row for the next dimension, without its last coordinate, which is 1.
    next: [f64; MAX_DIMENSION],
}

impl NarrowBasis {
    /// The basis for t = 2, from the rows that [`euclid`] gave for the multiplier `a`.
    pub(super) fn of_plane(rows: [[i128; 2]; 2], a: u128) -> Option<Self> {
        let mut frame = Frame::new(2);
        for (target, row) in frame.rows.iter_mut().zip(rows) {
            *target = narrowed(row.map(Some))?;
        }
        frame.orthogonalize().ok()?;
        settle(&mut frame).ok()?;
        let [b, c] = [frame.rows[0], frame.rows[1]];
        let determinant = b[0] * c[1] - b[1] * c[0];
        // The next row is (0, −a, 1), less the lattice point near it that Cramer's rule finds.
        let mut rest = [0, -i128::try_from(a).ok()?];
        for _ in 0..ATTEMPTS {
            if let Some(next) = narrowed(rest.map(Some)) {
                return Some(Self { frame, next });
            }
            let [x, y] = rest.map(|entry| entry as f64);
            for (area, row) in [(x * c[1] - y * c[0], b), (y * b[0] - x * b[1], c)] {
                let q = (area / determinant) as i128;
                for (entry, part) in rest.iter_mut().zip(row) {
                    *entry = entry.checked_sub(q.checked_mul((part as i64).into())?)?;
                }
            }
        }
        None
    }

    /// Takes over a reduced basis and its next row, if they are small enough.
    pub(super) fn of_rows(rows: &[Row], next: &[BigInt]) -> Option<Self> {
        let narrow = |row: &[BigInt]| narrowed(row.iter().map(BigInt::to_i128));
        let next = narrow(&next[..rows.len()])?;
        let mut frame = Frame::new(rows.len());
        for (target, row) in frame.rows.iter_mut().zip(rows) {
            *target = narrow(row)?;
        }
        frame.orthogonalize().ok()?;
        Some(Self { frame, next })
    }

    pub(super) fn dimension(&self) -> usize {
        self.frame.n
    }

    pub(super) fn rows(&self) -> Vec<Row> {
        let rows = &self.frame.rows[..self.frame.n];
        rows.iter().map(|row| widened(&row[..rows.len()])).collect()
    }

    pub(super) fn next_row(&self) -> Row {
        let mut row = widened(&self.next[..self.frame.n]);
        row.push(1.into());
        row
    }

    /// Adds a dimension. After an error the basis is of no further use.
    pub(super) fn grow(&mut self) -> Result<(), Imprecise> {
        let frame = &mut self.frame;
        let k = frame.n;
        frame.n += 1;
        frame.rows[k] = self.next;
        frame.rows[k][k] = 1.0;
        frame.project(k);
        // The other rows span the other coordinates, so this is known exactly.
        frame.r[k] = 1.0;
        frame.size_reduce(k, 0..k)?;
        self.next[0] = 0.0;
        self.next[1..].copy_from_slice(&frame.rows[k][..MAX_DIMENSION - 1]);
        settle(frame)
    }

    /// `None` if floating point cannot vouch for the search.
    pub(super) fn shortest(&self, budget: &Budget) -> Result<Option<ShortVector>, OutOfTime> {
        let frame = &self.frame;
        let Some(widening) = Conditioning::of(frame).double_widening() else {
            return Ok(None);
        };
        let mut best: Option<Candidate<i128>> = None;
        let lengths = frame.rows[..frame.n].iter().map(|row| dot(row, row));
        let radius = lengths.fold(f64::INFINITY, f64::min) * widening;
        enumerate(
            frame,
            0..frame.n,
            radius,
            &[1.0; MAX_DIMENSION],
            budget,
            |x, _| {
                let winner = Candidate::new(self.combine(x)).contend(&mut best);
                Ok(winner.norm_squared as f64 * widening)
            },
        )?;
        Ok(best.map(ShortVector::from))
    }

    /// The sum is within the radius, so it fits in `i64` even if a partial sum wraps.
    fn combine(&self, x: &[f64; MAX_DIMENSION]) -> Vec<i128> {
        let mut sum = [0i64; MAX_DIMENSION];
        for (&x, row) in x.iter().zip(&self.frame.rows).filter(|(x, _)| **x != 0.0) {
            for (total, &entry) in sum.iter_mut().zip(row) {
                *total = total.wrapping_add((x as i64).wrapping_mul(entry as i64));
            }
        }
        sum[..self.frame.n].iter().map(|&u| u.into()).collect()
    }
}

/// A nearly reduced basis for t = 2, for a < m ≤ 2^128; `None` if an entry overflows.
pub(super) fn euclid(a: u128, m_minus_a: u128) -> Option<[[i128; 2]; 2]> {
    // Throughout, h ≡ ap mod m.
    let (mut h, mut p, mut last_h, mut last_p) = (a, 1i128, m_minus_a, -1i128);
    while h > p.unsigned_abs() {
        let q = last_h / h;
        let next_p = last_p.checked_sub(i128::try_from(q).ok()?.checked_mul(p)?)?;
        (last_h, last_p, h, p) = (h, p, last_h - q * h, next_p);
    }
    let row = |h: u128, p: i128| Some([-i128::try_from(h).ok()?, p]);
    Some([row(h, p)?, row(last_h, last_p)?])
}

/// Reduces until Gram–Schmidt data computed afresh agree that the basis is reduced.
fn settle(frame: &mut Frame<MAX_DIMENSION>) -> Result<(), Imprecise> {
    vectorized(
        #[inline(always)]
        || {
            for _ in 0..ATTEMPTS {
                cascade::reduce(frame)?;
                frame.orthogonalize()?;
                if frame.is_reduced(cascade::DELTA) {
                    return Ok(());
                }
            }
            Err(Imprecise)
        },
    )
}

fn narrowed(row: impl IntoIterator<Item = Option<i128>>) -> Option<[f64; MAX_DIMENSION]> {
    let mut floats = [0.0; MAX_DIMENSION];
    for (float, entry) in floats.iter_mut().zip(row) {
        *float = entry.filter(|u| u.unsigned_abs() < ENTRY_LIMIT)? as i64 as f64;
    }
    Some(floats)
}

fn widened(row: &[f64]) -> Row {
    row.iter().map(|&entry| (entry as i64).into()).collect()
}
