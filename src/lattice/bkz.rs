//! Block Korkine–Zolotarev reduction (Schnorr and Euchner's BKZ), to shrink the tree that the exact
//! search must walk. It pays only on large trees, so it runs while it is cheap beside the search.
//!
//! Only the basis changes, never the lattice, so the searches within blocks are free to prune.

use super::dimensions::FAST_DIMENSION;
use super::enumeration::depth_first::enumerate;
use super::floats::round;
use super::gram_schmidt::{GramSchmidt, Imprecise};
use super::lll::float::{self, DELTA};
use super::route::Route;
use crate::budget::{Budget, OutOfTime};

/// Tours stop once they have visited this share of the search's expected nodes. A tour's node costs
/// several times more, so tours and search then take about as long. The exact values are not
/// critical.
const SHARE_OF_SEARCH: f64 = 0.125;
const FIRST_BLOCK_SIZE: usize = 20;
const BLOCK_SIZE_STEP: usize = 4;
/// The share of the radius that a block's search allows beyond the linear bound.
const PRUNING_SLACK: f64 = 0.15;

/// Counts the tours (passes over the rows) before one search, and their work. Work is counted in
/// enumeration nodes, so it is the same on every machine.
#[derive(Default)]
pub(super) struct Schedule {
    tours: usize,
    work: f64,
}

impl Schedule {
    /// Whether to make another tour of `n` rows before a search of about `nodes` nodes.
    pub(super) fn is_worth_a_tour(&self, n: usize, nodes: f64) -> bool {
        n > FAST_DIMENSION && self.work + overhead(n) < SHARE_OF_SEARCH * nodes
    }

    /// One pass over the rows, with larger blocks than the last. It stops early if the rows would
    /// outgrow `f64`, and what it has done by then stands.
    pub(super) fn tour<const N: usize>(
        &mut self,
        gso: &mut GramSchmidt<N>,
        budget: &Budget,
    ) -> Result<(), OutOfTime> {
        let block_size = FIRST_BLOCK_SIZE + self.tours * BLOCK_SIZE_STEP;
        Route::Bkz.note();
        self.tours += 1;
        self.work += overhead(gso.n);
        if float::reduce(gso, 1).is_err() {
            return Ok(());
        }
        for start in 0..gso.n - 1 {
            budget.check()?;
            let block = start..gso.n.min(start + block_size);
            // Linear pruning: a block's search may miss its best vector, and is far quicker.
            let mut shape = [1.0; N];
            for (depth, k) in block.clone().rev().enumerate() {
                shape[k] = (PRUNING_SLACK + (depth + 1) as f64 / block.len() as f64).min(1.0);
            }
            let mut shortest = None;
            let radius = DELTA * gso.r[start];
            self.work += enumerate(gso, block, radius, &shape, budget, &mut |x, length| {
                shortest = Some(*x);
                Ok(DELTA * length)
            })? as f64;
            if let Some(x) = shortest {
                self.work += (gso.n * gso.n) as f64;
                if insert(gso, start, x).is_err() {
                    break;
                }
            }
        }
        Ok(())
    }
}

/// The work, in nodes, of carrying a tour's result over to the big integers and back.
fn overhead(n: usize) -> f64 {
    (n * n * n / 2) as f64
}

/// Makes Σ x_i b_i row `start`, by Euclid's algorithm on neighbouring coefficients.
fn insert<const N: usize>(
    gso: &mut GramSchmidt<N>,
    start: usize,
    mut x: [f64; N],
) -> Result<(), Imprecise> {
    for k in (start + 1..gso.n).rev() {
        while x[k] != 0.0 {
            let q = round(x[k - 1] / x[k]);
            gso.subtract(k, k - 1, -q)?;
            gso.swap(k);
            (x[k - 1], x[k]) = (x[k], x[k - 1] - q * x[k]);
        }
    }
    float::reduce(gso, start)
}
