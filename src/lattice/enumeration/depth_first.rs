//! Schnorr and Euchner's depth-first enumeration in `f64`.
//!
//! It needs no setting up, so it wins on trees of up to about 10^3 nodes. It also searches BKZ's
//! blocks, and lists the subtrees of a large tree.

use std::f64::consts::TAU;
use std::ops::Range;

use crate::budget::{Budget, OutOfTime};
use crate::lattice::floats::round;
use crate::lattice::gram_schmidt::GramSchmidt;

/// Nodes between two checks of the budget: about a tenth of a millisecond of work.
const NODES_PER_CLOCK_READING: u64 = 1 << 13;

type Visit<'a, const N: usize> = dyn FnMut(&[f64; N], f64) -> Result<f64, OutOfTime> + 'a;

/// Calls `visit(x, length)` for one of each pair ±x of non-zero coefficient vectors on `block` whose
/// projection has a squared length of at most `radius`. `visit` returns the radius from then on.
///
/// Level k keeps only partial lengths up to `shape[k]` times the radius, so an exact search passes
/// all ones. Returns the number of nodes visited.
pub(crate) fn enumerate<const N: usize>(
    gso: &GramSchmidt<N>,
    block: Range<usize>,
    mut radius: f64,
    shape: &[f64; N],
    budget: &Budget,
    visit: &mut Visit<N>,
) -> Result<u64, OutOfTime> {
    let (bottom, top) = (block.start, block.end - 1);
    // `sums[k][j]` is −Σ x_i μ_ik over i > j. It is out of date for j < `stale[k + 1]`.
    let mut sums = [[0.0; N]; N];
    let mut stale = [top; N];
    let [mut x, mut centre, mut step, mut above] = [[0.0; N]; 4];
    // Every level starts at zero, which is the first path down the tree.
    let mut k = bottom;
    x[k] = 1.0;
    let mut nodes = 0;
    loop {
        let offset = x[k] - centre[k];
        let length = above[k] + offset * offset * gso.r[k];
        if length <= radius * shape[k] {
            nodes += 1;
            if nodes % NODES_PER_CLOCK_READING == 0 {
                budget.check()?;
            }
            if k > bottom {
                let changed = stale[k];
                stale[k] = k;
                k -= 1;
                stale[k] = stale[k].max(changed);
                let mut sum = sums[k][changed];
                for j in (k..changed).rev() {
                    sum -= x[j + 1] * gso.mu[j + 1][k];
                    sums[k][j] = sum;
                }
                (centre[k], x[k], above[k]) = (sum, round(sum), length);
                step[k] = 1f64.copysign(sum - x[k]);
                continue;
            }
            radius = visit(&x, length)?;
        } else if k == top {
            return Ok(nodes);
        } else {
            k += 1;
        }
        if above[k] == 0.0 {
            x[k] += 1.0;
        } else {
            x[k] += step[k];
            step[k] = -step[k] - 1f64.copysign(step[k]);
        }
    }
}

/// The Gaussian heuristic's count of the nodes at each depth of an exact search, from the top.
pub(crate) fn expected_widths(r: &[f64], radius: f64) -> impl Iterator<Item = f64> {
    let (mut ball, mut next_ball, mut scale) = (1.0, 2.0, 0.5);
    r.iter().rev().zip(2..).map(move |(r, next_dimension)| {
        (ball, next_ball) = (next_ball, ball * TAU / f64::from(next_dimension));
        scale *= (radius / r).sqrt();
        ball * scale
    })
}
