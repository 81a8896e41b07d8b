//! Enumeration a batch of nodes at a time, in `f32`. It wins on large trees.
//!
//! A depth-first search spends most of its time on mispredicted branches. Here a whole batch goes
//! down one level together, in three loops with almost none: find each node's interval of children,
//! list the children, and compute their centres. The order between batches is still depth-first,
//! so memory is fixed. [`margin`](super::margin) bounds the error of `f32`.

use std::cell::Cell;
use std::mem;

use crate::budget::{Budget, OutOfTime};
use crate::lattice::dimensions::MAX_DIMENSION;
use crate::lattice::dispatch::vectorized;
use crate::lattice::floats::subtract_multiple;
use crate::lattice::gram_schmidt::GramSchmidt;

/// Nodes in a batch: enough to hide a loop's start, and few enough to keep some levels in cache.
pub(super) const BATCH: usize = 256;
/// Children are listed this many at a time. Few nodes have more.
const GROUP: usize = 4;
/// A node's centres are padded to a multiple of this, for vector instructions.
const LANES: usize = 8;
/// Batches between two checks of the budget: about a tenth of a millisecond of work.
const BATCHES_PER_CLOCK_READING: u32 = 256;
/// Adding this to a float under 2^22 rounds it to a whole number, held in the low bits of the sum.
const ROUNDER: f32 = (3u32 << 22) as f32;

/// The top of a subtree: the coefficients chosen so far, and the squared length they contribute.
pub(super) struct Subtree<const N: usize> {
    pub(super) x: [f64; N],
    pub(super) length: f64,
}

/// One vector of floats, aligned so that no load or store straddles two cache lines.
#[derive(Clone, Copy)]
#[repr(align(32))]
struct Lanes([f32; LANES]);

/// A batch of nodes that have k coefficients left to choose, where k is the level's index.
struct Level {
    /// Each node's place in the level above, and the coefficient chosen there.
    parent: [u32; BATCH],
    x: [f32; BATCH],
    length: [f32; BATCH],
    /// For each node, −Σ x_j μ_ji over the chosen j, for every i < k.
    centres: Vec<Lanes>,
    /// The last of those, about which the next coefficient is chosen.
    centre: [f32; BATCH],
    first_child: [f32; BATCH],
    children: [u32; BATCH],
}

/// One thread's search below a fixed level.
pub(super) struct Walker<'a, const N: usize> {
    gso: &'a GramSchmidt<N>,
    split: usize,
    mu: Vec<[f32; N]>,
    levels: Vec<Level>,
    batches: u32,
    budget: &'a Budget,
    radius: &'a dyn Fn() -> f64,
    visit: &'a dyn Fn(&[f64; N]) -> Result<(), OutOfTime>,
}

thread_local! {
    /// The last walker's levels. Making them afresh takes as long as a small search.
    static SPARE: Cell<Vec<Level>> = const { Cell::new(Vec::new()) };
}

impl<const N: usize> Drop for Walker<'_, N> {
    fn drop(&mut self) {
        SPARE.set(mem::take(&mut self.levels));
    }
}

impl<'a, const N: usize> Walker<'a, N> {
    /// A walker for subtrees that leave the first `split` coefficients to choose.
    pub(super) fn new(
        gso: &'a GramSchmidt<N>,
        split: usize,
        budget: &'a Budget,
        radius: &'a dyn Fn() -> f64,
        visit: &'a dyn Fn(&[f64; N]) -> Result<(), OutOfTime>,
    ) -> Self {
        let mut levels = SPARE.take();
        levels.extend((levels.len()..=split).map(Level::new));
        Self {
            gso,
            split,
            mu: gso.mu[..split]
                .iter()
                .map(|row| row.map(|mu| mu as f32))
                .collect(),
            levels,
            batches: 0,
            budget,
            radius,
            visit,
        }
    }

    /// Visits every leaf within the radius below `subtrees`, which must fit in a batch.
    pub(super) fn walk(&mut self, subtrees: &[Subtree<N>]) -> Result<(), OutOfTime> {
        let split = self.split;
        let level = &mut self.levels[split];
        for (node, subtree) in subtrees.iter().enumerate() {
            let mut centres = [0.0; N];
            for j in split..self.gso.n {
                subtract_multiple(&mut centres, subtree.x[j], &self.gso.mu[j]);
            }
            let row = &mut level.centres[node * split.div_ceil(LANES)..];
            for (i, &centre) in centres[..split].iter().enumerate() {
                row[i / LANES].0[i % LANES] = centre as f32;
            }
            level.centre[node] = centres[split - 1] as f32;
            level.length[node] = subtree.length as f32;
        }
        self.descend(split, subtrees.len(), subtrees)
    }

    fn descend(
        &mut self,
        k: usize,
        count: usize,
        subtrees: &[Subtree<N>],
    ) -> Result<(), OutOfTime> {
        if k == 0 {
            return (0..count)
                .try_for_each(|leaf| (self.visit)(&self.coefficients(leaf, subtrees)));
        }
        self.batches = self.batches.wrapping_add(1);
        if self.batches.is_multiple_of(BATCHES_PER_CLOCK_READING) {
            self.budget.check()?;
        }
        vectorized(
            #[inline(always)]
            || self.expand(k, count, subtrees),
        )
    }

    /// Takes the `count` nodes of level `k` down one level, a batch of children at a time.
    #[inline(always)]
    fn expand(&mut self, k: usize, count: usize, subtrees: &[Subtree<N>]) -> Result<(), OutOfTime> {
        let r = self.gso.r[k - 1] as f32;
        self.levels[k].find_children(count, (self.radius)() as f32, r);
        let mut next_parent = 0;
        while next_parent < count {
            let (below, above) = self.levels.split_at_mut(k);
            let (children, parents) = (&mut below[k - 1], &mut above[0]);
            let born = children.list(parents, &mut next_parent, count);
            if born > 0 {
                children.fill(parents, born, k - 1, &self.mu[k - 1], r);
                self.descend(k - 1, born, subtrees)?;
            }
        }
        Ok(())
    }

    fn coefficients(&self, leaf: usize, subtrees: &[Subtree<N>]) -> [f64; N] {
        let split = self.split;
        let mut x = [0.0; N];
        let mut node = leaf;
        for (x, level) in x.iter_mut().zip(&self.levels[..split]) {
            *x = level.x[node].into();
            node = level.parent[node] as usize;
        }
        x[split..].copy_from_slice(&subtrees[node].x[split..]);
        x
    }
}

impl Level {
    fn new(k: usize) -> Self {
        Self {
            parent: [0; BATCH],
            x: [0.0; BATCH],
            length: [0.0; BATCH],
            centres: vec![Lanes([0.0; LANES]); BATCH * k.div_ceil(LANES)],
            centre: [0.0; BATCH],
            first_child: [0.0; BATCH],
            children: [0; BATCH],
        }
    }

    /// Finds each node's children: the whole x with length + r (x − centre)² ≤ radius. Rounding is
    /// monotonic, so it cannot move an end of the interval past such an x.
    #[inline(always)]
    fn find_children(&mut self, count: usize, radius: f32, r: f32) {
        let inverse = r.recip();
        for node in 0..count.next_multiple_of(LANES).min(BATCH) {
            let room = (radius - self.length[node]) * inverse;
            let reach = if room > 0.0 { room } else { 0.0 }.sqrt();
            let (low, high) = (self.centre[node] - reach, self.centre[node] + reach);
            let (near_low, near_high) = ((low + ROUNDER) - ROUNDER, (high + ROUNDER) - ROUNDER);
            let first = near_low + if near_low < low { 1.0 } else { 0.0 };
            let beyond = near_high + if near_high > high { 0.0 } else { 1.0 };
            self.first_child[node] = first;
            self.children[node] = (beyond - first + ROUNDER)
                .to_bits()
                .wrapping_sub(ROUNDER.to_bits());
        }
    }

    /// Lists children of the parents from `next` on, until the batch is full. Returns how many.
    #[inline(always)]
    fn list(&mut self, parents: &mut Level, next: &mut usize, count: usize) -> usize {
        let (mut node, mut born) = (*next, 0);
        while node < count.min(BATCH) && born <= BATCH - GROUP {
            let (first, children) = (parents.first_child[node], parents.children[node] as usize);
            for i in 0..GROUP {
                (self.x[born + i], self.parent[born + i]) = (first + i as f32, node as u32);
            }
            if children <= GROUP {
                born += children;
                node += 1;
            } else {
                born += GROUP;
                parents.first_child[node] += GROUP as f32;
                parents.children[node] -= GROUP as u32;
            }
        }
        *next = node;
        born
    }

    /// Computes the lengths and centres of the listed nodes, which are at level `k`.
    #[inline(always)]
    fn fill(&mut self, parents: &Level, count: usize, k: usize, mu: &[f32], r: f32) {
        match k.div_ceil(LANES) {
            0 => {}
            1 => self.fill_lanes::<1>(parents, count, k, mu, r),
            2 => self.fill_lanes::<2>(parents, count, k, mu, r),
            3 => self.fill_lanes::<3>(parents, count, k, mu, r),
            4 => self.fill_lanes::<4>(parents, count, k, mu, r),
            5 => self.fill_lanes::<5>(parents, count, k, mu, r),
            _ => self.fill_lanes::<6>(parents, count, k, mu, r),
        }
    }

    #[inline(always)]
    fn fill_lanes<const WIDTH: usize>(
        &mut self,
        parents: &Level,
        count: usize,
        k: usize,
        mu: &[f32],
        r: f32,
    ) {
        const { assert!(MAX_DIMENSION <= 6 * LANES) };
        let slopes: [[f32; LANES]; WIDTH] = *(mu.as_chunks().0.first_chunk()).expect("k ≤ N");
        let (slope, parent_width) = (mu[k - 1], (k + 1).div_ceil(LANES));
        let rows = self.centres.as_chunks_mut::<WIDTH>().0;
        for (node, centres) in rows[..count.min(BATCH)].iter_mut().enumerate() {
            let (parent, x) = (self.parent[node] as usize % BATCH, self.x[node]);
            let inherited = &parents.centres[parent * parent_width..][..WIDTH];
            for i in 0..WIDTH {
                let mut lanes = inherited[i];
                for lane in 0..LANES {
                    lanes.0[lane] -= x * slopes[i][lane];
                }
                centres[i] = lanes;
            }
            self.centre[node] = inherited[WIDTH - 1].0[(k - 1) % LANES] - x * slope;
            let offset = x - parents.centre[parent];
            self.length[node] = parents.length[parent] + offset * offset * r;
        }
    }
}
