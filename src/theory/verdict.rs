//! The verdict: one word for the period and the lattice together.

use std::fmt;

use num_rational::BigRational;

use super::period::Period;
use super::spectral::{Dimension, Spectral, is_of_high_order};
use crate::generator::{Congruential, Generator, Structure};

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

/// Why a generator has no verdict.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Unrated {
    /// The time ran out before there was enough for one.
    OutOfTime,
    /// The code's arithmetic overflows, so it is no LCG, and its period alone does not fail.
    Overflow,
    /// The generator has a carry, which always makes the lattice poor in some dimension.
    Carry,
    /// There is no spectral test for the generator's family.
    NoLattice,
    /// The order is above 41, so the dimensions to rate go beyond 48.
    HighOrder,
    /// The parts' moduli share a factor, so no one lattice stands for them.
    SharedFactor,
    /// The parts' moduli are so far apart that the output does not follow the lattice.
    UnequalModuli,
    /// The generator stays at one value.
    OneValue,
    /// The modulus is so small that the spectral test sees nothing but the modulus itself, or would
    /// pass even the coarsest lattice.
    TinyModulus,
    /// The generator is an MRG whose modulus is no prime power, so it has no maximal period.
    NoMaximum,
    /// A matrix generator's lattice depends on the coordinate at which a tuple starts.
    Matrix,
}

impl Dimension {
    /// μ < 0.1, by a true relation.
    pub(crate) fn fails(&self) -> bool {
        !self.is_trivial && !self.merit().mu_reaches(10)
    }

    /// μ ≥ 1.
    pub(crate) fn is_good(&self) -> bool {
        self.merit().mu_reaches(1)
    }
}

impl Spectral {
    /// Whether ν² ≤ 2 in the first dimension, as for a counter. No lattice is worse, so a rule that
    /// does not fail this one says nothing.
    pub(crate) fn is_coarsest(&self) -> bool {
        (self.dimensions.first()).is_some_and(|first| first.nu_squared <= 2u32.into())
    }
}

/// A carry generator's lattice is always poor in some dimension, so it is not rated. Nor is
/// one that the output does not follow, or that holds for only some tuples.
pub(crate) fn rates_lattice(generator: &Generator) -> bool {
    unrated_structure(generator).is_none() && !generator.strays_from_equivalent()
}

/// Why no generator with this structure has a verdict on its lattice, if that is so.
fn unrated_structure(generator: &Generator) -> Option<Unrated> {
    match generator.structure() {
        Structure::Lcg(Congruential::Digit(_)) => Some(Unrated::Carry),
        Structure::Lcg(_) | Structure::Recurrences(_) => None,
        Structure::Matrix(_) => Some(Unrated::Matrix),
        Structure::Opaque if generator.family.coded().is_some() => Some(Unrated::Overflow),
        Structure::Opaque
            if generator
                .routine()
                .is_some_and(|routine| routine.model.is_none()) =>
        {
            Some(Unrated::Overflow)
        }
        Structure::Opaque => Some(Unrated::NoLattice),
    }
}

/// What the lattice alone would earn. `lattice` must be on the verdict's dimensions.
pub(crate) fn of_lattice(lattice: &Spectral) -> Result<Verdict, Unrated> {
    let mut decisive = lattice.dimensions.iter().take(DECISIVE_DIMENSIONS);
    let bound = BigRational::new_raw(7.into(), 10.into());
    if decisive.clone().any(Dimension::fails) {
        Ok(Verdict::Fail)
    } else if !lattice.is_complete() {
        Err(Unrated::OutOfTime)
    } else if lattice.dimensions.is_empty() {
        Err(Unrated::OneValue)
    } else if lattice.is_coarsest()
        || (decisive.clone()).any(|dimension| dimension.is_trivial && !dimension.is_good())
    {
        Err(Unrated::TinyModulus)
    } else if lattice
        .dimensions
        .iter()
        .all(|dimension| dimension.score_reaches(&bound))
    {
        Ok(Verdict::Excellent)
    } else if decisive.all(Dimension::is_good) {
        Ok(Verdict::Good)
    } else {
        Ok(Verdict::Pass)
    }
}

/// `lattice` is on the verdict's dimensions, if the generator has one.
pub(crate) fn of(
    generator: &Generator,
    period: &Period,
    lattice: Option<&Spectral>,
) -> Result<Verdict, Unrated> {
    let earned = match (unrated_structure(generator), lattice) {
        _ if super::faults::of(generator, period).is_some() => Ok(Verdict::Fail),
        (Some(reason), _) => Err(reason),
        _ if is_of_high_order(generator) => Err(Unrated::HighOrder),
        (_, None) => Err(Unrated::SharedFactor),
        _ if generator.strays_from_equivalent() => Err(Unrated::UnequalModuli),
        (_, Some(lattice)) => of_lattice(lattice),
    };
    match (earned, period.is_under_half(), period.is_maximal) {
        (Ok(Verdict::Fail), ..) | (_, Some(true), _) => Ok(Verdict::Fail),
        // Its period can seldom be settled, and more time would bring no verdict.
        (Err(Unrated::Matrix), ..) => earned,
        (Ok(earned), Some(false), Some(true)) => Ok(earned),
        (Ok(earned), Some(false), Some(false)) => Ok(earned.min(Verdict::Pass)),
        (Ok(_), ..) | (_, None, _) if !period.is_complete() => Err(Unrated::OutOfTime),
        (Ok(_), ..) => Err(Unrated::NoMaximum),
        (reason, ..) => reason,
    }
}
