//! The verdict: one word for the period and the lattice together.

use std::fmt;

use num_rational::BigRational;

use super::period::Period;
use super::spectral::{Dimension, Spectral};
use crate::generator::{Family, Generator};

/// μ_t counts in this many dimensions, from the first.
pub(crate) const DECISIVE_DIMENSIONS: usize = 5;

/// How good the parameters are for their modulus. Verdicts are ordered from worst to best.
///
/// The lattice is rated on t = 2..8, or k+1..k+7 for order k, and the first row that fits counts.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Verdict {
    /// The period is under half the maximum, or one of the first five μ_t is under 0.1.
    Fail,
    /// Anything that is not one of the others.
    Pass,
    /// The period is maximal, and the first five μ_t are at least 1.
    Good,
    /// The period is maximal, and every score is at least 0.70.
    Excellent,
}

impl fmt::Display for Verdict {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.pad(match self {
            Self::Fail => "fail",
            Self::Pass => "pass",
            Self::Good => "good",
            Self::Excellent => "excellent",
        })
    }
}

impl Dimension {
    /// μ < 0.1.
    pub(crate) fn fails(&self) -> bool {
        !self.merit().mu_reaches(10)
    }

    /// μ ≥ 1.
    pub(crate) fn is_good(&self) -> bool {
        self.merit().mu_reaches(1)
    }
}

/// A carry generator's lattice is always poor in some dimension, so it is not rated. Nor is
/// one that the output does not follow.
pub(crate) fn rates_lattice(generator: &Generator) -> bool {
    !matches!(generator.family, Family::Carry(_)) && !generator.strays_from_equivalent()
}

/// What the lattice alone would earn. `lattice` must be on the verdict's dimensions.
pub(crate) fn of_lattice(lattice: &Spectral) -> Option<Verdict> {
    let mut decisive = lattice.dimensions.iter().take(DECISIVE_DIMENSIONS);
    if decisive.clone().any(Dimension::fails) {
        return Some(Verdict::Fail);
    }
    lattice.min_score?;
    let bound = BigRational::new_raw(7.into(), 10.into());
    Some(
        if lattice
            .dimensions
            .iter()
            .all(|dimension| dimension.merit().score_reaches(&bound))
        {
            Verdict::Excellent
        } else if decisive.all(Dimension::is_good) {
            Verdict::Good
        } else {
            Verdict::Pass
        },
    )
}

/// `None` if an input that could change it is unknown.
pub(crate) fn of(period: &Period, lattice: Option<&Spectral>) -> Option<Verdict> {
    let earned = lattice.and_then(of_lattice);
    if earned == Some(Verdict::Fail) || period.is_under_half()? {
        return Some(Verdict::Fail);
    }
    Some(if period.is_maximal? {
        earned?
    } else {
        earned?.min(Verdict::Pass)
    })
}
