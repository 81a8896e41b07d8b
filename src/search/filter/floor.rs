//! What a candidate must reach to be of interest, and how each dimension counts towards it.

use std::f64::consts::FRAC_2_PI;

use statrs::function::gamma::ln_gamma;

use crate::lattice::Norm;
use crate::theory::merit::{Bound, Scoring};

/// How far below a floor a score must be for it to be acted on. A score's own error is under 2^-33.
pub(super) const MARGIN: f64 = 1.0 / (1u64 << 30) as f64;

/// How one dimension is scored.
#[derive(Clone, Copy, Debug)]
pub(in crate::search) struct Scale {
    pub(in crate::search) t: usize,
    /// The squared length that scores 1.
    pub(in crate::search) perfect: f64,
    /// No lattice scores more.
    pub(in crate::search) ceiling: f64,
    /// The share of a mean. The shares add up to 1.
    pub(in crate::search) weight: f64,
}

/// The scales of some dimensions. Each `perfect` is left for the caller, who knows the modulus.
pub(in crate::search) fn scales(dimensions: &[usize], scoring: Scoring) -> Vec<Scale> {
    let total: f64 = dimensions.iter().map(|t| 1.0 / (t - 1) as f64).sum();
    let scale = |&t: &usize| {
        // Where Hermite's constant is unknown, a lattice may beat the densest known one, but not
        // Blichfeldt's bound. Rogers's and Minkowski's are bounds themselves.
        let is_bound = t <= 8 || scoring.norm == Norm::L1 || scoring.bound == Bound::Rogers;
        let blichfeldt = || FRAC_2_PI * (ln_gamma(2.0 + t as f64 / 2.0) * 2.0 / t as f64).exp();
        Scale {
            t,
            perfect: f64::NAN,
            ceiling: match is_bound {
                true => 1.0,
                false => (blichfeldt() / Bound::Best.log2_gamma(t).exp2()).sqrt(),
            },
            weight: 1.0 / (t - 1) as f64 / total,
        }
    };
    dimensions.iter().map(scale).collect()
}

/// A least score, and a least mean of the scores. Zero asks for nothing.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(in crate::search) struct Floor {
    pub(in crate::search) min: f64,
    pub(in crate::search) mean: f64,
    /// Whether the mean is the geometric one, and not the harmonic score.
    pub(in crate::search) is_geometric: bool,
    /// A least score for dimension 2 alone.
    pub(in crate::search) pairs: f64,
}

impl Floor {
    pub(in crate::search) fn of_min(min: f64) -> Self {
        Self {
            min,
            ..Self::default()
        }
    }

    /// A mean that has lost digits to underflow is no floor.
    pub(in crate::search) fn of_mean(mean: f64, is_geometric: bool) -> Self {
        Self {
            mean: if mean.is_normal() { mean } else { 0.0 },
            is_geometric,
            ..Self::default()
        }
    }

    pub(in crate::search) fn is_none(self) -> bool {
        self.min == 0.0 && self.mean == 0.0
    }

    pub(super) fn least_in(self, t: usize) -> f64 {
        self.min.max(if t == 2 { self.pairs } else { 0.0 })
    }

    /// What the dimensions may lose in all, against their ceilings, before the mean is too low.
    pub(in crate::search) fn slack(self, scales: &[Scale]) -> f64 {
        let best = |scale: &Scale| scale.weight * self.worth(scale.ceiling);
        scales.iter().map(best).sum::<f64>() - self.worth(self.mean) + MARGIN
    }

    /// How much of the slack one dimension uses.
    pub(in crate::search) fn loss(self, scale: &Scale, log2_score: f64) -> f64 {
        let worth = match self.is_geometric {
            _ if self.mean == 0.0 => return 0.0,
            true => log2_score,
            false => log2_score.exp2(),
        };
        scale.weight * (self.worth(scale.ceiling) - worth)
    }

    /// What the mean adds up.
    pub(super) fn worth(self, score: f64) -> f64 {
        if self.is_geometric {
            score.log2()
        } else {
            score
        }
    }
}
