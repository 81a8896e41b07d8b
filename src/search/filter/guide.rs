//! Approximate lattice reduction in lanes, by Gauss's method, LLL's swaps and Babai's rounding. It
//! only proposes integer coefficients: if it is wrong, the filter discards less, and never more.

use fearless_simd::Simd;

use super::pack::{Pack, dot, fill, vectorized};

pub(super) struct Guide<S: Simd> {
    simd: S,
    /// The Gram–Schmidt vectors, row by row.
    orthogonal: Vec<Pack<S>>,
    /// The squared lengths of the Gram–Schmidt vectors.
    lengths: Vec<Pack<S>>,
    /// The Gram–Schmidt coefficients, row by row, below the diagonal.
    mu: Vec<Pack<S>>,
}

impl<S: Simd> Guide<S> {
    #[inline(always)]
    pub(super) fn new(simd: S, max_side: usize) -> Self {
        let zero = Pack::splat(simd, 0.0);
        Self {
            simd,
            orthogonal: vec![zero; max_side * max_side],
            lengths: vec![zero; max_side],
            mu: vec![zero; max_side * max_side],
        }
    }

    /// Orthogonalises the `n` rows of `basis`. Returns whether doubles resolve them, so that one
    /// call of [`Self::reduce`] finishes the job.
    ///
    /// Each length is raised by a tiny share of its row's. That hides the rounding noise, and
    /// makes `reduce` stop by itself when the digits are used up, as in Lehmer's gcd.
    #[inline(never)]
    pub(super) fn orthogonalize(&mut self, n: usize, basis: &[Pack<S>]) -> bool {
        vectorized!(self.simd, n, {
            // The coefficients then grow to about 2^22, which is one digit.
            let share = Pack::splat(
                self.simd,
                if n == 2 {
                    2f64.powi(-88)
                } else {
                    2f64.powi(-70)
                },
            );
            let one = Pack::splat(self.simd, 1.0);
            let rows = &mut self.orthogonal[..n * n];
            let (lengths, mu) = (&mut self.lengths[..n], &mut self.mu[..n * n]);
            let basis = &basis[..n * n];
            let mut resolved = true;
            rows.copy_from_slice(basis);
            for j in 0..n {
                let (done, later) = rows.split_at_mut((j + 1) * n);
                let (pivot, row) = (&done[j * n..], &basis[j * n..][..n]);
                lengths[j] = dot(pivot, pivot);
                if j > 0 {
                    let noise = dot(row, row) * share;
                    resolved &= (noise * Pack::splat(self.simd, 8.0))
                        .less_than(lengths[j])
                        .all();
                    lengths[j] = lengths[j] + noise;
                }
                let inverse = one / lengths[j];
                for i in j + 1..n {
                    let row = &mut later[(i - j - 1) * n..][..n];
                    let along = dot(row, pivot) * inverse;
                    mu[i * n + j] = along;
                    for k in 0..n {
                        row[k] = row[k].minus_product(along, pivot[k]);
                    }
                }
            }
            resolved
        })
    }

    /// Babai's rounding: the coefficients of the rows that, added to `target`, shorten it.
    #[inline(never)]
    pub(super) fn shorten(&self, n: usize, target: &[Pack<S>], coefficients: &mut [Pack<S>]) {
        vectorized!(self.simd, n, {
            let (target, coefficients) = (&target[..n], &mut coefficients[..n]);
            let mu = &self.mu[..n * n];
            for j in (0..n).rev() {
                let mut along = dot(target, &self.orthogonal[j * n..][..n]) / self.lengths[j];
                for i in j + 1..n {
                    along = coefficients[i].mul_add(mu[i * n + j], along);
                }
                coefficients[j] = -along.round();
            }
        })
    }

    /// Writes the matrix that reduces the rows last orthogonalised.
    #[inline(never)]
    pub(super) fn reduce(&mut self, n: usize, transform: &mut [Pack<S>]) {
        if n == 2 {
            return self.reduce_two_rows(transform);
        }
        vectorized!(self.simd, n, {
            let transform = &mut transform[..n * n];
            fill(transform, Pack::splat(self.simd, 0.0));
            for i in 0..n {
                transform[i * n + i] = Pack::splat(self.simd, 1.0);
            }
            let mut rotation = Rotation::new(n);
            let (lengths, mu) = (&mut self.lengths[..n], &mut self.mu[..n * n]);
            let quotients = &mut self.orthogonal[..n];
            for _ in 0..MAX_TURNS {
                let is_settled = rotation.turn(self.simd, lengths, mu, quotients);
                let row = rotation.row(0);
                for column in 0..n {
                    let mut value = transform[row * n + column];
                    for k in 0..n - 1 {
                        let other = transform[rotation.row(k + 1) * n + column];
                        value = value.minus_product(quotients[k], other);
                    }
                    transform[row * n + column] = value;
                }
                if is_settled {
                    break;
                }
            }
        })
    }

    /// [`Self::reduce`] for two rows, which every candidate needs. It is Gauss's reduction:
    /// `first` is one row's squared length, `cross` the rows' dot product, and `area` the
    /// determinant of their Gram matrix, which never changes.
    #[inline(never)]
    fn reduce_two_rows(&self, transform: &mut [Pack<S>]) {
        vectorized!(self.simd, {
            let (zero, one) = (Pack::splat(self.simd, 0.0), Pack::splat(self.simd, 1.0));
            // Scaled so that the area cannot overflow.
            let (mut first, mut cross) = (one, self.mu[2]);
            let area = self.lengths[1] / self.lengths[0];
            let mut rows = [[one, zero], [zero, one]];
            for _ in 0..MAX_TURNS / 2 {
                let mut quotient = zero;
                for (pivot, row) in [(0, 1), (1, 0)] {
                    let inverse = one / first;
                    quotient = (cross * inverse).round();
                    cross = cross.minus_product(quotient, first);
                    first = cross.mul_add(cross, area) * inverse;
                    rows[row][0] = rows[row][0].minus_product(quotient, rows[pivot][0]);
                    rows[row][1] = rows[row][1].minus_product(quotient, rows[pivot][1]);
                }
                if zero.less_than(quotient * quotient).count() <= Pack::<S>::LANES / 4 {
                    break;
                }
            }
            [[transform[0], transform[1]], [transform[2], transform[3]]] = rows;
        })
    }
}

/// The order of the rows of a basis, which turns while the rows stay where they are.
pub(super) struct Rotation {
    n: usize,
    /// Where the first row is stored.
    first: usize,
    has_turned: bool,
}

impl Rotation {
    #[inline(always)]
    pub(super) fn new(n: usize) -> Self {
        Self {
            n,
            first: 0,
            has_turned: false,
        }
    }

    /// Where the row at `place` in the order is stored.
    #[inline(always)]
    pub(super) fn row(&self, place: usize) -> usize {
        let row = self.first + place;
        if row >= self.n { row - self.n } else { row }
    }

    /// Takes the last row to the front by LLL's swaps, shortening it against each row it passes.
    /// No swap is conditional, so the lanes never part ways. The caller then subtracts from the
    /// first row `quotients[k]` times the row at place k + 1. Returns whether enough lanes are done.
    #[inline(always)]
    pub(super) fn turn<S: Simd, const R: usize>(
        &mut self,
        simd: S,
        lengths: &mut [Pack<S, R>],
        mu: &mut [Pack<S, R>],
        quotients: &mut [Pack<S, R>],
    ) -> bool {
        let n = lengths.len();
        let mut own = lengths[n - 1];
        for k in (1..n).rev() {
            let quotient = mu[k * n + k - 1].round();
            let rest = mu[k * n + k - 1] - quotient;
            quotients[k - 1] = quotient;
            for j in 0..k - 1 {
                let above = mu[(k - 1) * n + j];
                mu[(k - 1) * n + j] = mu[k * n + j].minus_product(quotient, above);
                mu[k * n + j] = above;
            }
            let along = rest * lengths[k - 1];
            let projected = rest.mul_add(along, own);
            let gain = lengths[k - 1] / projected;
            lengths[k] = own * gain;
            own = projected;
            let swapped_rest = rest * gain;
            mu[k * n + k - 1] = swapped_rest;
            for i in k + 1..n {
                let right = mu[i * n + k];
                let new_right = mu[i * n + k - 1].minus_product(rest, right);
                mu[i * n + k - 1] = swapped_rest.mul_add(new_right, right);
                mu[i * n + k] = new_right;
            }
        }
        lengths[0] = own;
        self.first = self.row(n - 1);
        let moved = dot(&quotients[..n - 1], &quotients[..n - 1]);
        // Waiting for the slowest lanes costs more than the few witnesses it finds.
        let busy = Pack::splat(simd, 0.0).less_than(moved).count();
        std::mem::replace(&mut self.has_turned, true) && busy <= Pack::<S, R>::LANES / 8
    }
}

/// Up to dimension 8 a pack settles in about 15 turns. Beyond, it may cycle for ever.
pub(super) const MAX_TURNS: usize = 40;
