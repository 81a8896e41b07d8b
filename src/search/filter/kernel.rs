//! Takes packs of candidates up through the dimensions.

use fearless_simd::Simd;

use super::block::{Block, Digits};
use super::guide::Guide;
use super::matrix::{DIGIT_BITS, Matrix};
use super::pack::{COUNTING, MAX_LANES, Mask, Pack, vectorized};
use super::plan::Plan;

/// Candidates that wait for dimension t, until there are enough to fill a pack.
///
/// Each column holds one number for up to two packs of candidates: the position in the block, the
/// slack, and then, layer by layer, the reduced basis of dimension t − 1 and the carrier.
#[derive(Default)]
struct Queue {
    count: usize,
    columns: Vec<f64>,
    basis_layers: usize,
    carrier_layers: usize,
}

const POSITION: usize = 0;
const SLACK: usize = 1;
const LAYERS: usize = 2;

pub(super) struct Kernel<'a, S: Simd> {
    simd: S,
    plan: &'a Plan,
    /// Indexed by dimension.
    queues: Vec<Queue>,
    guide: Guide<S>,
    /// The rows are a basis of the lattice. It is boxed because it often changes places with `spare`.
    basis: Box<Matrix<S>>,
    /// A lattice vector that ends in 1, without that 1. Shifted one place it lies in the next
    /// dimension's lattice, and completes the basis there.
    carrier: Matrix<S>,
    coefficients: Matrix<S>,
    spare: Box<Matrix<S>>,
    position: Pack<S>,
    /// How much more of its mean each candidate may lose.
    slack: Pack<S>,
    survivors: Vec<usize>,
}

impl<'a, S: Simd> Kernel<'a, S> {
    const LANES: usize = Pack::<S>::LANES;
    const STRIDE: usize = 2 * Self::LANES;

    /// The positions of the candidates in `block` that no stage discards.
    pub(super) fn run(simd: S, plan: &'a Plan, block: &Block) -> Vec<usize> {
        let last = plan.last();
        let mut kernel = Self {
            simd,
            plan,
            queues: (0..=last).map(|_| Queue::default()).collect(),
            guide: Guide::new(simd, last),
            basis: Box::new(Matrix::new(simd)),
            carrier: Matrix::new(simd),
            coefficients: Matrix::new(simd),
            spare: Box::new(Matrix::new(simd)),
            position: Pack::splat(simd, 0.0),
            slack: Pack::splat(simd, 0.0),
            survivors: Vec::new(),
        };
        let layers = block.bits().div_ceil(DIGIT_BITS);
        let mut digits = Vec::new();
        for start in (0..block.count).step_by(Self::LANES) {
            if start % SPAN == 0 {
                digits = block.digits(layers, start..block.count.min(start + SPAN));
            }
            kernel.start(&digits, layers, start);
            kernel.reduce(plan.first);
            kernel.judge(plan.first, (block.count - start).min(Self::LANES));
            kernel.drain(plan.first + 1, Self::LANES);
        }
        for t in plan.first + 1..=last {
            kernel.drain(t, 1);
        }
        kernel.survivors
    }

    /// Loads the first bases of a pack. The first row is the carrier.
    #[inline(never)]
    fn start(&mut self, entries: &[Digits], layers: usize, start: usize) {
        vectorized!(self.simd, {
            let (simd, size, n) = (self.simd, entries.len(), self.plan.first - 1);
            let basis = self.basis.reshape(size, layers);
            for (entry, digits) in entries.iter().enumerate() {
                for layer in 0..layers {
                    basis[layer * size + entry] = match digits {
                        Digits::Shared(digits) => Pack::splat(simd, digits[layer]),
                        Digits::Each(digits) => -Pack::load(simd, &digits[layer][start % SPAN..]),
                    };
                }
            }
            let carrier = self.carrier.reshape(n, layers);
            for layer in 0..layers {
                for entry in 0..n {
                    carrier[layer * n + entry] = basis[layer * size + entry];
                }
            }
            self.basis.settle();
            self.carrier.settle();
            self.position = Pack::load(simd, &COUNTING) + Pack::splat(simd, start as f64);
            self.slack = Pack::splat(simd, self.plan.slack);
        })
    }

    /// Runs dimension `first` if `enough` candidates wait for it, and the later ones that fill up.
    fn drain(&mut self, first: usize, mut enough: usize) {
        for t in first..self.queues.len() {
            if self.queues[t].count < enough {
                break;
            }
            enough = Self::LANES;
            let live = self.take(t);
            self.shorten_carrier(t - 1);
            self.extend(t);
            self.reduce(t);
            self.judge(t, live);
        }
    }

    /// Loads a pack from the queue of dimension `t`, and returns how many lanes are in use.
    #[inline(never)]
    fn take(&mut self, t: usize) -> usize {
        vectorized!(self.simd, {
            let (simd, n) = (self.simd, t - 1);
            let queue = &mut self.queues[t];
            let live = queue.count.min(Self::LANES);
            if live < Self::LANES {
                // Empty lanes would hold up the others, so they repeat the first.
                for column in queue.columns.chunks_exact_mut(Self::STRIDE) {
                    let first = column[0];
                    column[live..].fill(first);
                }
            }
            queue.count -= live;
            let columns = &queue.columns[queue.count..];
            self.position = Pack::load(simd, &columns[POSITION * Self::STRIDE..]);
            self.slack = Pack::load(simd, &columns[SLACK * Self::STRIDE..]);
            let per_layer = n * n + n - 1;
            let basis = self.basis.reshape(n * n, queue.basis_layers);
            for layer in 0..queue.basis_layers {
                for entry in 0..n * n {
                    let column = LAYERS + layer * per_layer + entry;
                    basis[layer * n * n + entry] =
                        Pack::load(simd, &columns[column * Self::STRIDE..]);
                }
            }
            let carrier = self.carrier.reshape(n, queue.carrier_layers);
            for layer in 0..queue.carrier_layers {
                carrier[layer * n] = Pack::splat(simd, 0.0);
                for entry in 1..n {
                    let column = LAYERS + layer * per_layer + n * n + entry - 1;
                    carrier[layer * n + entry] =
                        Pack::load(simd, &columns[column * Self::STRIDE..]);
                }
            }
            self.basis.settle();
            self.carrier.settle();
            live
        })
    }

    /// Brings the carrier down to the size of the `n` rows of the basis.
    #[inline(never)]
    fn shorten_carrier(&mut self, n: usize) {
        vectorized!(self.simd, {
            self.guide.orthogonalize(n, self.basis.values());
            for _ in 0..MAX_ROUNDS {
                self.guide
                    .shorten(n, self.carrier.values(), self.coefficients.reshape(n, 1));
                self.coefficients.settle();
                let accurate = self.coefficients.below_squares(2f64.powi(90));
                let done =
                    self.carrier
                        .combine(true, 1, n, &mut self.coefficients, &mut self.basis);
                if accurate || !done {
                    break;
                }
            }
        })
    }

    /// Adds a zero column to the basis, and the carrier as its last row.
    #[inline(never)]
    fn extend(&mut self, t: usize) {
        vectorized!(self.simd, {
            let (n, zero) = (t - 1, Pack::splat(self.simd, 0.0));
            self.basis.narrow();
            let layers = self.basis.layers().max(self.carrier.layers());
            let extended = self.spare.reshape(t * t, layers);
            for layer in 0..layers {
                let extended = &mut extended[layer * t * t..][..t * t];
                for row in 0..t {
                    let (source, start) = if row < n {
                        (&*self.basis, row * n)
                    } else {
                        (&self.carrier, 0)
                    };
                    for column in 0..n {
                        extended[row * t + column] = if layer < source.layers() {
                            source.layer(layer)[start + column]
                        } else {
                            zero
                        };
                    }
                    extended[row * t + n] = zero;
                }
            }
            extended[t * t - 1] = Pack::splat(self.simd, 1.0);
            self.spare.settle();
            std::mem::swap(&mut self.basis, &mut self.spare);
        })
    }

    fn reduce(&mut self, t: usize) {
        for _ in 0..MAX_ROUNDS {
            let resolved = self.guide.orthogonalize(t, self.basis.values());
            self.guide.reduce(t, self.coefficients.reshape(t * t, 1));
            self.coefficients.settle();
            if !self
                .spare
                .combine(false, t, t, &mut self.coefficients, &mut self.basis)
            {
                break;
            }
            std::mem::swap(&mut self.basis, &mut self.spare);
            if resolved {
                break;
            }
        }
    }

    /// Discards the lanes with too short a row, and passes on the rest of the first `live`.
    #[inline(never)]
    fn judge(&mut self, t: usize, live: usize) {
        vectorized!(self.simd, {
            let (simd, zero) = (self.simd, Pack::splat(self.simd, 0.0));
            let fallen = (self.plan).fallen(simd, t, self.basis.values(), &mut self.slack);
            let kept = Mask::first(simd, live).unless(fallen);
            let count = kept.count();
            if count == 0 {
                return;
            }
            let Some(queue) = self.queues.get_mut(t + 1) else {
                return self.position.append_chosen(kept, &mut self.survivors);
            };
            let per_layer = t * t + t - 1;
            queue.make_room(self.basis.layers(), self.carrier.layers(), t, Self::STRIDE);
            let columns = &mut queue.columns[queue.count..];
            self.position
                .store_chosen(kept, &mut columns[POSITION * Self::STRIDE..]);
            self.slack
                .store_chosen(kept, &mut columns[SLACK * Self::STRIDE..]);
            for (matrix, layers, offset, size) in [
                (&*self.basis, queue.basis_layers, 0, t * t),
                (&self.carrier, queue.carrier_layers, t * t, t - 1),
            ] {
                for layer in 0..layers {
                    for entry in 0..size {
                        let value = if layer < matrix.layers() {
                            matrix.layer(layer)[entry]
                        } else {
                            zero
                        };
                        let column = LAYERS + layer * per_layer + offset + entry;
                        value.store_chosen(kept, &mut columns[column * Self::STRIDE..]);
                    }
                }
            }
            queue.count += count;
        })
    }
}

impl Queue {
    /// Gives the candidates already waiting layers of zeros, up to these counts.
    fn make_room(
        &mut self,
        basis_layers: usize,
        carrier_layers: usize,
        side: usize,
        stride: usize,
    ) {
        if basis_layers > self.basis_layers || carrier_layers > self.carrier_layers {
            self.basis_layers = self.basis_layers.max(basis_layers);
            self.carrier_layers = self.carrier_layers.max(carrier_layers);
            let layers = self.basis_layers.max(self.carrier_layers);
            self.columns
                .resize((LAYERS + layers * (side * side + side - 1)) * stride, 0.0);
        }
    }
}

/// So many candidates' digits are made at a time, which keeps them in the cache.
const SPAN: usize = 32 * MAX_LANES;

/// A round gains about 44 bits, so this is enough for the longest modulus.
const MAX_ROUNDS: usize = 16;
