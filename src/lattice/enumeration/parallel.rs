//! The search of a large tree: its top is listed, and the subtrees are shared among threads, which
//! walk them in [batches](super::batched). All threads have ended when it returns.

use std::sync::atomic::{AtomicBool, AtomicU64, AtomicUsize, Ordering::Relaxed};

use super::batched::{BATCH, Subtree, Walker};
use super::depth_first::{enumerate, expected_widths};
use crate::budget::{Budget, OutOfTime, on_threads};
use crate::lattice::gram_schmidt::GramSchmidt;

/// The fewest expected nodes for a batched search. In a smaller tree the batches stay too empty.
pub(crate) const FEWEST_NODES: f64 = 1e3;
/// Expected nodes for each thread started: about a millisecond, beside which the start is cheap.
const NODES_PER_THREAD: f64 = 5e5;
/// Enough subtrees for each thread that all finish at nearly the same time.
const SUBTREES_PER_THREAD: f64 = 256.0;
/// Subtrees are taken several at a time, so that their batches fill sooner.
const SUBTREES_PER_TASK: usize = 16;
/// The subtrees that a single thread lists. It has nothing to share out, so few are enough.
const SUBTREES_ALONE: f64 = 16.0;
/// The next two limits bound the memory: a thread holds about 1.5 MB, and a subtree 400 bytes.
const MOST_THREADS: usize = 256;
const MOST_SUBTREES: usize = 1 << 16;

/// Shows `judge` one of each pair ±x whose exact squared length is at most `radius`, or at most the
/// least length that `judge` has returned. `widening` must be the one for `f32`.
pub(crate) fn search<const N: usize>(
    gso: &GramSchmidt<N>,
    radius: f64,
    widening: f64,
    budget: &Budget,
    judge: &(dyn Fn(&[f64; N]) -> Result<f64, OutOfTime> + Sync),
) -> Result<(), OutOfTime> {
    // Positive floats are ordered as their bits are.
    let shared = AtomicU64::new((radius * widening).to_bits());
    let radius = || f64::from_bits(shared.load(Relaxed));
    let visit = |x: &[f64; N]| {
        shared.fetch_min((judge(x)? * widening).to_bits(), Relaxed);
        Ok(())
    };
    // Each turn takes the vectors that use a row of `split..top`, and leaves a smaller lattice.
    let mut top = gso.n;
    while top > 0 {
        let widths = || expected_widths(&gso.r[..top], radius());
        let nodes: f64 = widths().sum();
        let threads =
            ((nodes / NODES_PER_THREAD) as usize).clamp(1, budget.threads().min(MOST_THREADS));
        let (wanted, per_task) = match threads {
            1 => (SUBTREES_ALONE, BATCH),
            _ => (SUBTREES_PER_THREAD * threads as f64, SUBTREES_PER_TASK),
        };
        let depth = widths().position(|width| width > wanted);
        let split = depth.map_or(0, |depth| top - depth - 1);
        if split == 0 || nodes < FEWEST_NODES {
            let visit = &mut |x: &[f64; N], _| visit(x).map(|()| radius());
            return enumerate(gso, 0..top, radius(), &[1.0; N], budget, visit).map(drop);
        }
        let walk_all = |subtrees: &mut Vec<Subtree<N>>| {
            // Subtrees that start short are the largest, and the likeliest to lower the radius.
            subtrees.sort_by_cached_key(|subtree| subtree.length.to_bits());
            let (next_task, is_late) = (AtomicUsize::new(0), AtomicBool::new(false));
            on_threads(threads, &|| {
                let mut walker = Walker::new(gso, split, budget, &radius, &visit);
                while let Some(task) = subtrees
                    .chunks(per_task)
                    .nth(next_task.fetch_add(1, Relaxed))
                {
                    if walker.walk(task).is_err() {
                        return is_late.store(true, Relaxed);
                    }
                }
            });
            (!is_late.into_inner()).then_some(()).ok_or(OutOfTime)
        };
        let mut subtrees = Vec::new();
        enumerate(
            gso,
            split..top,
            radius(),
            &[1.0; N],
            budget,
            &mut |&x, length| {
                subtrees.push(Subtree { x, length });
                if subtrees.len() == MOST_SUBTREES {
                    walk_all(&mut subtrees)?;
                    subtrees.clear();
                }
                Ok(radius())
            },
        )?;
        walk_all(&mut subtrees)?;
        top = split;
    }
    Ok(())
}
