//! The fast path: up to eight dimensions, and a basis whose entries fit in `f64`.
//!
//! Nothing is allocated but the answer. The dual lattice of a modulus of up to about 2^94 starts
//! here; that of a larger one arrives once its basis has shrunk enough.

use std::mem;

use num_bigint::BigInt;

use super::big::BigBasis;
use super::floating::{ATTEMPTS, Change};
use super::wide::{NARROW, WideBasis};
use crate::budget::{Budget, OutOfTime};
use crate::lattice::congruences::Solution;
use crate::lattice::dimensions::FAST_DIMENSION;
use crate::lattice::dispatch::vectorized;
use crate::lattice::enumeration::depth_first::enumerate;
use crate::lattice::enumeration::margin::Conditioning;
use crate::lattice::floats::{dot, subtract_multiple};
use crate::lattice::gram_schmidt::{GramSchmidt, Imprecise, Orthogonalized};
use crate::lattice::lll::unrolled;
use crate::lattice::measure::Norm;
use crate::lattice::route::Route;
use crate::lattice::short_vector::Candidate;
use crate::lattice::vector::Vector;

/// The bound on a new row's entries. It leaves them a factor of four to grow during a reduction.
const ENTRY_LIMIT: u128 = 1 << 48;

/// A row of whole numbers, padded with zeros.
type Small = [i128; FAST_DIMENSION];

/// A search tries each multiple of an unreduced row that is within its radius. Up to this many,
/// that is quicker than a reduction.
const MOST_MULTIPLES: f64 = 24.0;
/// Beside rows this many times longer than its last entry, an unreduced row would make the basis
/// too ill-conditioned to search.
const LONGEST_ROW: f64 = 4096.0;

/// A basis held in `f64`. A method that fails leaves the basis as it was.
#[derive(Clone, Copy)]
pub(crate) struct DoubleBasis {
    gso: Orthogonalized<FAST_DIMENSION>,
    /// The newest row, size-reduced and moved one place to the right, without its last coordinate.
    next: [f64; FAST_DIMENSION],
    /// Whether the last row was appended without a reduction, so that the others are unchanged.
    is_unreduced: bool,
}

impl DoubleBasis {
    /// A basis with no rows.
    pub(crate) fn new() -> Self {
        Self::of(Orthogonalized::new(), [0.0; FAST_DIMENSION])
    }

    fn of(gso: Orthogonalized<FAST_DIMENSION>, next: [f64; FAST_DIMENSION]) -> Self {
        Self {
            gso,
            next,
            is_unreduced: false,
        }
    }

    /// The basis for t = 2, from the rows that [`euclid`] gave for the multiplier `a`.
    pub(crate) fn of_plane(rows: [[i128; 2]; 2], a: u128) -> Option<Self> {
        let mut gso = Orthogonalized::of(&[to_doubles(&rows[0])?, to_doubles(&rows[1])?])?;
        settle(&mut gso, &mut |_| Ok(())).ok()?;
        let mut next = [0; FAST_DIMENSION];
        next[1] = -i128::try_from(a).ok()?;
        Some(Self::of(gso, shorten(&gso, next)?))
    }

    /// Takes over a reduced basis and its next row, if they are small enough.
    pub(crate) fn of_rows(rows: &[Vector], next: &[BigInt]) -> Option<Self> {
        let convert = |row: &[BigInt]| to_doubles(&Solution::Big(row).to_small()?);
        let next = convert(&next[..rows.len()])?;
        let rows: Option<Vec<_>> = rows.iter().map(|row| convert(row)).collect();
        Some(Self::of(Orthogonalized::of(&rows?)?, next))
    }

    pub(crate) fn dimension(&self) -> usize {
        self.gso.n
    }

    pub(super) fn to_big(self) -> BigBasis {
        BigBasis::new(self.gso.big_rows(), self.next_row())
    }

    pub(super) fn widened(&self) -> Option<Box<WideBasis<NARROW>>> {
        WideBasis::of_rows(&self.gso.rows[..self.gso.n], &self.next)
    }

    pub(crate) fn next_row(&self) -> Vector {
        self.gso.big_next(&self.next)
    }

    /// Adds a dimension, with [`Self::next_row`] as its new basis vector.
    pub(crate) fn grow_by_shift(&mut self) -> Result<(), Imprecise> {
        let mut row = self.next;
        *row.get_mut(self.gso.n).ok_or(Imprecise)? = 1.0;
        self.add_row(row)
    }

    /// Adds a dimension to a dual lattice, with `row` as its new basis vector.
    ///
    /// `last_search` promises that the basis will only be searched, within that squared radius, and
    /// not grown again. The reduction is then left out if the search is quick without it.
    pub(crate) fn grow_dual(
        &mut self,
        row: Small,
        last_search: Option<f64>,
    ) -> Result<(), Imprecise> {
        let row = to_doubles(&row[..=self.gso.n]).or_else(|| shorten(&self.gso, row));
        let row = row.ok_or(Imprecise)?;
        let step = row[self.gso.n];
        if let Some(radius) = last_search
            && radius <= (MOST_MULTIPLES * step).powi(2)
            && self.gso.r[..self.gso.n]
                .iter()
                .all(|&r| r < (LONGEST_ROW * step).powi(2))
            && vectorized(
                #[inline(always)]
                || self.gso.push(row),
            )
            .is_ok()
        {
            Route::Unreduced.note();
            self.is_unreduced = true;
            return Ok(());
        }
        self.add_row(row)
    }

    /// Undoes the last growth if it left out the reduction, and returns whether it did.
    pub(crate) fn undo_unreduced(&mut self) -> bool {
        if self.is_unreduced {
            self.gso.pop();
        }
        mem::take(&mut self.is_unreduced)
    }

    fn add_row(&mut self, row: [f64; FAST_DIMENSION]) -> Result<(), Imprecise> {
        let mut next = [0.0; FAST_DIMENSION];
        settle(&mut self.gso, &mut |gso| {
            gso.append(row).map(|shifted| next = shifted)
        })?;
        self.next = next;
        Ok(())
    }

    /// Adds a dimension to a primal lattice, as [`BigBasis::grow_primal`] does.
    pub(crate) fn grow_primal(&mut self, dual_row: Small, m: i128) -> Result<(), Imprecise> {
        if m.unsigned_abs() >= ENTRY_LIMIT {
            return Err(Imprecise);
        }
        settle(&mut self.gso, &mut |gso| {
            let k = gso.n;
            let (step, mut first) = (dual_row[k] as i64, [0.0; FAST_DIMENSION]);
            first[k] = (m as i64 / step) as f64;
            // With the new row first, the others keep their Gram–Schmidt vectors.
            for i in (0..k).rev() {
                let terms = gso.rows[i][..k].iter().zip(dual_row);
                let value: i128 = terms.map(|(&v, u)| i128::from(v as i64) * u).sum();
                let entry = (-(value % m) as i64 / step) as f64;
                let (row, mu) = (gso.rows[i], gso.mu[i]);
                (gso.rows[i + 1], gso.r[i + 1]) = (row, gso.r[i]);
                gso.rows[i + 1][k] = entry;
                gso.mu[i + 1][0] = entry / first[k];
                gso.mu[i + 1][1..].copy_from_slice(&mu[..FAST_DIMENSION - 1]);
            }
            (gso.rows[0], gso.r[0]) = (first, first[k] * first[k]);
            gso.n += 1;
            Ok(())
        })
    }

    /// The best vector, if its [size](Norm::size) is at most `limit`. The inner error means that the
    /// rounding error of a search cannot be bounded.
    pub(crate) fn shortest(
        &self,
        norm: Norm,
        limit: i128,
        budget: &Budget,
    ) -> Result<Result<Option<Candidate<i128>>, Imprecise>, OutOfTime> {
        let (gso, n) = (&self.gso, self.gso.n);
        let conditioning = Conditioning::estimate(gso).unwrap_or_else(|| Conditioning::of(gso));
        let Some(widening) = conditioning.double_widening() else {
            return Ok(Err(Imprecise));
        };
        let sizes = gso.rows[..n].iter().map(|row| match norm {
            Norm::L2 => dot(row, row),
            Norm::L1 => norm.size(row),
        });
        let mut radius = norm.squared_radius(sizes.fold(limit as f64, f64::min)) * widening;
        // A vector is at least as long as the b* of the last row that it uses.
        let Some(last) = gso.r[..n].iter().rposition(|&r| r <= radius) else {
            return Ok(Ok(None));
        };
        let (mut best, mut limit) = (None, limit);
        enumerate(
            gso,
            0..last + 1,
            radius,
            &[1.0; FAST_DIMENSION],
            budget,
            &mut |x, _| {
                let vector = &self.combine(x)[..n];
                if norm.size(vector) <= limit {
                    limit = Candidate::in_norm(norm, vector.to_vec())
                        .contend(&mut best)
                        .size;
                    radius = radius.min(norm.squared_radius(limit as f64) * widening);
                }
                Ok(radius)
            },
        )?;
        Ok(Ok(best))
    }

    /// The vector Σ x_i b_i. It is within the radius, so it fits `i64` even if a partial sum wraps.
    fn combine(&self, x: &[f64; FAST_DIMENSION]) -> Small {
        let mut sum = [0i64; FAST_DIMENSION];
        for (&x, row) in x.iter().zip(&self.gso.rows).filter(|(x, _)| **x != 0.0) {
            for (total, &entry) in sum.iter_mut().zip(row) {
                *total = total.wrapping_add((x as i64).wrapping_mul(entry as i64));
            }
        }
        let mut wide = [0; FAST_DIMENSION];
        for i in 0..FAST_DIMENSION {
            wide[i] = sum[i].into();
        }
        wide
    }
}

/// A nearly reduced basis of the lattice of (m, 0) and (−a, `step`), for a < m ≤ 2^128; `None` if an
/// entry overflows.
pub(crate) fn euclid(a: u128, m_minus_a: u128, step: i128) -> Option<[[i128; 2]; 2]> {
    // Throughout, h ≡ a · p/step mod m.
    let (mut h, mut p, mut last_h, mut last_p) = (a, step, m_minus_a, -step);
    while h > p.unsigned_abs() {
        let q = last_h / h;
        let next_p = last_p.checked_sub(i128::try_from(q).ok()?.checked_mul(p)?)?;
        (last_h, last_p, h, p) = (h, p, last_h - q * h, next_p);
    }
    let row = |h: u128, p: i128| Some([-i128::try_from(h).ok()?, p]);
    Some([row(h, p)?, row(last_h, last_p)?])
}

/// Subtracts lattice vectors from a `row` of the next dimension, by Babai's rounding, until it fits in `f64`.
fn shorten(gso: &GramSchmidt<FAST_DIMENSION>, mut row: Small) -> Option<[f64; FAST_DIMENSION]> {
    for _ in 0..ATTEMPTS {
        if let Some(short) = to_doubles(&row[..=gso.n]) {
            return Some(short);
        }
        let mut rounded = [0.0; FAST_DIMENSION];
        for (float, &entry) in rounded.iter_mut().zip(&row[..gso.n]) {
            *float = entry as f64;
        }
        let (mut mu, _) = gso.decompose(&rounded, gso.n);
        for j in (0..gso.n).rev() {
            let q = mu[j] as i128;
            subtract_multiple(&mut mu, q as f64, &gso.mu[j]);
            for (entry, &part) in row.iter_mut().zip(&gso.rows[j][..gso.n]) {
                *entry = entry.checked_sub(q.checked_mul((part as i64).into())?)?;
            }
        }
    }
    None
}

/// Makes a `change`, and reduces the rows. A failure restores them.
fn settle(
    gso: &mut Orthogonalized<FAST_DIMENSION>,
    change: &mut Change<FAST_DIMENSION>,
) -> Result<(), Imprecise> {
    gso.settle(
        unrolled::DELTA,
        #[inline(always)]
        |gso, attempt| {
            if attempt == 0 {
                change(gso)?;
            }
            unrolled::reduce(gso)
        },
    )
}

#[inline(always)]
fn to_doubles(row: &[i128]) -> Option<[f64; FAST_DIMENSION]> {
    let mut floats = [0.0; FAST_DIMENSION];
    for (float, entry) in floats.iter_mut().zip(row) {
        if entry.unsigned_abs() >= ENTRY_LIMIT {
            return None;
        }
        *float = *entry as i64 as f64;
    }
    Some(floats)
}
