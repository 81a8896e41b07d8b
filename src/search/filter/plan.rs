//! What each dimension asks of a candidate, and the verdict on a pack of reduced bases.

use fearless_simd::Simd;

use super::block::Block;
use super::floor::{Floor, MARGIN, Scale};
use super::matrix::MAX_SIDE;
use super::pack::{Mask, Pack, dot};

/// The tests of successive dimensions.
pub(super) struct Plan {
    pub(super) first: usize,
    stages: Vec<Stage>,
    /// What a candidate's mean may lose in all.
    pub(super) slack: f64,
    is_geometric: bool,
    is_l1: bool,
}

/// The test of one dimension.
#[derive(Clone, Copy, Default)]
struct Stage {
    /// A vector with a smaller squared length discards its candidate.
    too_short: f64,
    perfect: f64,
    /// The highest score, or for a geometric mean its logarithm.
    ceiling: f64,
    /// Zero when the mean does not matter.
    weight: f64,
}

impl Plan {
    /// `None` if no dimension of `block` is scored.
    pub(super) fn new(block: &Block, all: &[Scale], floor: Floor, is_l1: bool) -> Option<Self> {
        let scales: Vec<_> = (all.iter())
            .filter(|scale| block.grows || scale.t == block.side)
            .collect();
        let last = scales.last()?.t.min(MAX_SIDE);
        let stage = |t| {
            // With zeros appended, a vector lies in every later dimension's dual lattice too.
            let later = scales.iter().filter(|scale| scale.t >= t);
            let too_short = later.fold(0.0, |most, scale| {
                let least = floor.least_in(scale.t) * (1.0 - MARGIN);
                f64::max(most, least * least * scale.perfect)
            });
            match scales.iter().find(|scale| scale.t == t) {
                Some(scale) if floor.mean > 0.0 => Stage {
                    too_short,
                    perfect: scale.perfect,
                    ceiling: floor.worth(scale.ceiling),
                    weight: scale.weight,
                },
                _ => Stage {
                    too_short,
                    ..Stage::default()
                },
            }
        };
        (block.side <= last).then(|| Self {
            first: block.side,
            stages: (block.side..=last).map(stage).collect(),
            slack: floor.slack(all),
            is_geometric: floor.is_geometric,
            is_l1,
        })
    }

    #[inline(always)]
    pub(super) fn last(&self) -> usize {
        self.first + self.stages.len() - 1
    }

    /// The lanes that a row of `basis`, in dimension `t`, shows to be out. Takes the dimension's
    /// loss from `slack`.
    #[inline(always)]
    pub(super) fn fallen<S: Simd, const R: usize>(
        &self,
        simd: S,
        t: usize,
        basis: &[Pack<S, R>],
        slack: &mut Pack<S, R>,
    ) -> Mask<S, R> {
        let (stage, zero) = (&self.stages[t - self.first], Pack::splat(simd, 0.0));
        let mut shortest = Pack::splat(simd, f64::INFINITY);
        for row in 0..t {
            let row = &basis[row * t..][..t];
            let mut length = dot(row, row);
            if self.is_l1 {
                let mut sum = zero;
                for entry in row {
                    sum = sum + entry.abs();
                }
                length = sum * sum;
            }
            shortest = zero
                .less_than(length)
                .and(length.less_than(shortest))
                .select(length, shortest);
        }
        let is_short = shortest.less_than(Pack::splat(simd, stage.too_short));
        if stage.weight == 0.0 {
            return is_short;
        }
        let mut score = (shortest * Pack::splat(simd, 1.0 / stage.perfect)).sqrt();
        if self.is_geometric {
            score = score.log2(simd);
        }
        let loss = Pack::splat(simd, stage.ceiling) - score;
        let loss = zero.less_than(loss).select(loss, zero);
        *slack = slack.minus_product(loss, Pack::splat(simd, stage.weight));
        is_short.or(slack.less_than(zero))
    }
}
