//! A first pass for moduli of up to 64 bits, through dimension 8. It wins over `kernel` because each
//! entry is one double, and the rows are reduced in place.
//!
//! The rows change only through a [`Guard`], so a row that is used as a witness is exact. A
//! candidate whose numbers outgrow a double is passed on untested.

use fearless_simd::Simd;

use super::guide::{MAX_TURNS, Rotation};
use super::pack::{self, COUNTING, MAX_LANES, dot, vectorized};
use super::plan::Plan;

/// With more registers to a pack, a basis would no longer stay in registers.
const REGISTERS: usize = 2;
type Pack<S> = pack::Pack<S, REGISTERS>;
type Mask<S> = pack::Mask<S, REGISTERS>;

/// The last dimension of this pass. Later ones see too few candidates to pay for their code.
const LAST: usize = 8;

/// A 64-bit number is held as a high and a low part. The low one has this many bits, which leaves
/// both parts room to grow.
const LOW_BITS: u32 = 15;
const LOW_BASE: f64 = (1u64 << LOW_BITS) as f64;

/// Subtracts multiples of integers, and knows in which lanes every result was exact.
///
/// Operands are below 2^52. A product or a difference that was rounded is at least 2^53, so the
/// result is at least 2^52, whether or not the two operations are fused. A result that is not a
/// number may go unseen, but it stays in its row, which is then no witness.
struct Guard<S: Simd> {
    largest: Pack<S>,
}

impl<S: Simd> Guard<S> {
    #[inline(always)]
    fn new(simd: S) -> Self {
        let largest = Pack::splat(simd, 0.0);
        Self { largest }
    }

    /// `value - times * other`.
    #[inline(always)]
    fn subtract(&mut self, value: Pack<S>, times: Pack<S>, other: Pack<S>) -> Pack<S> {
        let result = value.minus_product(times, other);
        self.largest = self.largest.max(result.abs());
        result
    }

    #[inline(always)]
    fn is_exact(&self, simd: S) -> Mask<S> {
        (self.largest).less_than(Pack::splat(simd, (1u64 << 52) as f64))
    }
}

/// A vector of the plane.
struct Row<S: Simd> {
    /// The high and the low part of the first entry, and the second entry.
    parts: [Pack<S>; 3],
    /// The two entries, rounded.
    entries: [Pack<S>; 2],
}

impl<S: Simd> Row<S> {
    #[inline(always)]
    fn new(parts: [Pack<S>; 3], base: Pack<S>) -> Self {
        let entries = [parts[0].mul_add(base, parts[1]), parts[2]];
        Self { parts, entries }
    }

    /// The multiple of `pivot` that comes nearest in the first entry.
    #[inline(always)]
    fn euclid(&self, pivot: &Self) -> Pack<S> {
        (self.entries[0] * pivot.entries[0].rough_inverse()).round()
    }

    /// The multiple of `pivot` that comes nearest.
    #[inline(always)]
    fn gauss(&self, pivot: &Self) -> Pack<S> {
        let inverse = dot(&pivot.entries, &pivot.entries).rough_inverse();
        (dot(&self.entries, &pivot.entries) * inverse).round()
    }

    #[inline(always)]
    fn subtract(&mut self, times: Pack<S>, pivot: &Self, base: Pack<S>, guard: &mut Guard<S>) {
        let parts = [
            guard.subtract(self.parts[0], times, pivot.parts[0]),
            guard.subtract(self.parts[1], times, pivot.parts[1]),
            guard.subtract(self.parts[2], times, pivot.parts[2]),
        ];
        *self = Self::new(parts, base);
    }
}

/// What travels with a candidate besides its basis.
#[derive(Clone, Copy)]
struct Ticket<S: Simd> {
    position: Pack<S>,
    /// How much more of its mean the candidate may lose.
    slack: Pack<S>,
    /// (c0, c1) of a lattice vector (c0, c1, 1), which completes the basis of each later dimension
    /// when it is shifted. Before dimension 3, the high and the low part of minus the multiplier.
    carrier: [Pack<S>; 2],
}

const TICKET: usize = 4;

/// Candidates that wait for a dimension: a column for each number of the ticket and of the basis.
struct Queue {
    count: usize,
    columns: [[f64; 2 * MAX_LANES]; TICKET + (LAST - 1) * (LAST - 1)],
}

pub(super) struct WordPass<'a, S: Simd> {
    simd: S,
    plan: &'a Plan,
    modulus: u128,
    /// The queues of dimensions 3 to [`LAST`].
    queues: [Queue; LAST - 2],
    survivors: Vec<usize>,
}

impl<'a, S: Simd> WordPass<'a, S> {
    const LANES: usize = Pack::<S>::LANES;

    /// The positions of the multipliers that no stage discards. `modulus` is at most 2^64.
    pub(super) fn run(simd: S, plan: &'a Plan, multipliers: &[u64], modulus: u128) -> Vec<usize> {
        let queue = |_| Queue {
            count: 0,
            columns: [[0.0; _]; _],
        };
        let mut pass = Self {
            simd,
            plan,
            modulus,
            queues: std::array::from_fn(queue),
            survivors: Vec::new(),
        };
        for start in (0..multipliers.len()).step_by(Self::LANES) {
            match &multipliers[start..] {
                rest if rest.len() >= Self::LANES => pass.plane(rest, start, Self::LANES),
                rest => pass.plane(&rest.repeat(Self::LANES), start, rest.len()),
            }
            pass.drain(3, Self::LANES);
        }
        for t in 3..=LAST {
            pass.drain(t, 1);
        }
        pass.survivors
    }

    /// Runs dimension `first` if `enough` candidates wait for it, and the later ones that fill up.
    fn drain(&mut self, first: usize, mut enough: usize) {
        for t in first..=LAST {
            if self.queues[t - 3].count < enough {
                break;
            }
            enough = Self::LANES;
            match t {
                3 => self.extend::<3, 9>(t),
                4 => self.extend::<4, 16>(t),
                5 => self.extend::<5, 25>(t),
                _ => self.extend::<LAST, { LAST * LAST }>(t),
            }
        }
    }

    /// Reduces the rows (m, 0) and (−a, 1): by Euclid's steps while the second entries are too
    /// small to matter, and then by Gauss's.
    #[inline(never)]
    fn plane(&mut self, multipliers: &[u64], start: usize, live: usize) {
        vectorized!(self.simd, {
            let simd = self.simd;
            let (zero, base) = (Pack::splat(simd, 0.0), Pack::splat(simd, LOW_BASE));
            let words = &multipliers[..Self::LANES];
            let (mut high, mut low) = ([0.0; MAX_LANES], [0.0; MAX_LANES]);
            for lane in 0..Self::LANES {
                [high[lane], low[lane]] = parts(words[lane].into());
            }
            let carrier = [-Pack::load(simd, &high), -Pack::load(simd, &low)];
            let [high, low] = parts(self.modulus);
            let mut first = Row::new(
                [Pack::splat(simd, high), Pack::splat(simd, low), zero],
                base,
            );
            let mut second = Row::new([carrier[0], carrier[1], Pack::splat(simd, 1.0)], base);
            let mut guard = Guard::new(simd);
            // Two of Euclid's steps gain 5 bits on average, so these seldom pass the square root of m.
            for _ in 0..(self.modulus.ilog2() + 1) / 16 {
                first.subtract(first.euclid(&second), &second, base, &mut guard);
                second.subtract(second.euclid(&first), &first, base, &mut guard);
            }
            for _ in 0..MAX_TURNS / 2 {
                first.subtract(first.gauss(&second), &second, base, &mut guard);
                let quotient = second.gauss(&first);
                second.subtract(quotient, &first, base, &mut guard);
                if zero.less_than(quotient.abs()).count() <= Self::LANES / 16 {
                    break;
                }
            }
            let basis = [
                guard.subtract(first.parts[1], -base, first.parts[0]),
                first.parts[2],
                guard.subtract(second.parts[1], -base, second.parts[0]),
                second.parts[2],
            ];
            let ticket = Ticket {
                position: Pack::load(simd, &COUNTING) + Pack::splat(simd, start as f64),
                slack: Pack::splat(simd, self.plan.slack),
                carrier,
            };
            self.judge(2, &basis, ticket, &guard, live);
        })
    }

    /// Takes a pack from the queue of dimension `t`, adds the carrier to each basis, and reduces it.
    /// `SIDE` is `t`, and the loops are unrolled, except in the one copy that serves up to [`LAST`].
    #[inline(never)]
    fn extend<const SIDE: usize, const SIZE: usize>(&mut self, t: usize) {
        vectorized!(self.simd, {
            let t = if SIDE < LAST { SIDE } else { t };
            let (simd, n) = (self.simd, t - 1);
            let (zero, one) = (Pack::splat(simd, 0.0), Pack::splat(simd, 1.0));
            let queue = &mut self.queues[t - 3];
            let live = queue.count.min(Self::LANES);
            if live < Self::LANES {
                // Empty lanes would hold up the others, so they repeat the first.
                for column in &mut queue.columns {
                    let first = column[0];
                    column[live..].fill(first);
                }
            }
            queue.count -= live;
            let (columns, start) = (&queue.columns, queue.count);
            let mut ticket = Ticket {
                position: Pack::load(simd, &columns[0][start..]),
                slack: Pack::load(simd, &columns[1][start..]),
                carrier: [
                    Pack::load(simd, &columns[2][start..]),
                    Pack::load(simd, &columns[3][start..]),
                ],
            };
            let mut basis = [zero; SIZE];
            for row in 0..n {
                for at in 0..n {
                    basis[row * t + at] =
                        Pack::load(simd, &columns[TICKET + row * n + at][start..]);
                }
            }
            let mut guard = Guard::new(simd);
            if t == 3 {
                let plane = [[basis[0], basis[1]], [basis[t], basis[t + 1]]];
                ticket.carrier = self.short_carrier(ticket.carrier, plane, &mut guard);
            }
            [basis[t * t - 3], basis[t * t - 2]] = ticket.carrier;
            basis[t * t - 1] = one;

            // Cholesky's method. The last row stands at a height of 1 above the others.
            let (mut lengths, mut mu) = ([one; SIDE], [zero; SIZE]);
            let mut inverses = [one; SIDE];
            for i in 0..t {
                let mut crosses = [zero; SIDE];
                for j in 0..n.min(i + 1) {
                    crosses[j] = dot(&basis[i * t..][..n], &basis[j * t..][..n]);
                    for k in 0..j {
                        crosses[j] = crosses[j].minus_product(mu[j * t + k], crosses[k]);
                    }
                    if j < i {
                        mu[i * t + j] = crosses[j] * inverses[j];
                    } else {
                        (lengths[i], inverses[i]) = (crosses[j], one / crosses[j]);
                    }
                }
            }

            let mut rotation = Rotation::new(t);
            for _ in 0..MAX_TURNS {
                let mut quotients = [zero; SIDE];
                let is_settled = rotation.turn(simd, &mut lengths[..t], &mut mu, &mut quotients);
                let row = rotation.row(0);
                for at in 0..t {
                    let mut value = basis[row * t + at];
                    for k in 0..n {
                        let other = basis[rotation.row(k + 1) * t + at];
                        value = guard.subtract(value, quotients[k], other);
                    }
                    basis[row * t + at] = value;
                }
                if is_settled {
                    break;
                }
            }
            self.judge(t, &basis, ticket, &guard, live);
        })
    }

    /// Shortens (0, −a) against the `plane`'s rows, whose determinant is m. Horner's rule keeps the
    /// numbers small: the high part is shortened before the low part is added.
    #[inline(always)]
    fn short_carrier(
        &self,
        parts: [Pack<S>; 2],
        plane: [[Pack<S>; 2]; 2],
        guard: &mut Guard<S>,
    ) -> [Pack<S>; 2] {
        let (zero, base) = (
            Pack::splat(self.simd, 0.0),
            Pack::splat(self.simd, LOW_BASE),
        );
        let inverse = Pack::splat(self.simd, 1.0 / self.modulus as f64);
        let [mut x, mut y] = [zero; 2];
        for part in parts {
            (x, y) = (
                guard.subtract(zero, -base, x),
                guard.subtract(part, -base, y),
            );
            let first = (x * plane[1][1]).minus_product(y, plane[1][0]);
            let second = (y * plane[0][0]).minus_product(x, plane[0][1]);
            for (area, row) in [(first, plane[0]), (second, plane[1])] {
                let times = (area * inverse).round();
                (x, y) = (
                    guard.subtract(x, times, row[0]),
                    guard.subtract(y, times, row[1]),
                );
            }
        }
        [x, y]
    }

    /// Discards the lanes with too short a row, and passes on the rest of the first `live`.
    #[inline(always)]
    fn judge(
        &mut self,
        t: usize,
        basis: &[Pack<S>],
        mut ticket: Ticket<S>,
        guard: &Guard<S>,
        live: usize,
    ) {
        let (live, exact) = (Mask::first(self.simd, live), guard.is_exact(self.simd));
        (ticket.position).append_chosen(live.unless(exact), &mut self.survivors);
        let fallen = self.plan.fallen(self.simd, t, basis, &mut ticket.slack);
        let kept = live.and(exact).unless(fallen);
        if t == LAST || t == self.plan.last() {
            return ticket.position.append_chosen(kept, &mut self.survivors);
        }
        let queue = &mut self.queues[t - 2];
        let [c0, c1] = ticket.carrier;
        let ticket = [ticket.position, ticket.slack, c0, c1];
        for at in 0..TICKET + t * t {
            let value = if at < TICKET {
                ticket[at]
            } else {
                basis[at - TICKET]
            };
            value.store_chosen(kept, &mut queue.columns[at][queue.count..]);
        }
        queue.count += kept.count();
    }
}

/// The high and the low part of a number of up to 65 bits.
#[inline(always)]
fn parts(number: u128) -> [f64; 2] {
    // Adding the bits of 2^52 makes a double without a conversion, which AVX2 lacks.
    const SHIFT: f64 = (1u64 << 52) as f64;
    let exactly = |part: u128| f64::from_bits(SHIFT.to_bits() | part as u64) - SHIFT;
    [
        exactly(number >> LOW_BITS),
        exactly(number & ((1 << LOW_BITS) - 1)),
    ]
}
