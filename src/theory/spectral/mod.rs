//! The spectral test: ν_t, the length of the shortest vector of the dual lattice.

#[cfg(test)]
mod brute_force;
#[cfg(feature = "report")]
pub(crate) mod pairs;
mod planes;
pub(crate) mod projections;
mod query;
mod subject;
#[cfg(test)]
mod tests;

use std::ops::RangeInclusive;
use std::time::Duration;

use num_bigint::{BigInt, BigUint};
use num_rational::BigRational;
use num_traits::One;

use super::merit::{Divisor, Merit, Scoring, geometric_score, harmonic_score};
use super::{Context, Obstacle};
use crate::arith::real::{log2, to_f64};
use crate::error::{Error, Result};
use crate::generator::Generator;
use crate::lattice::knuth::{self, Trace};
use crate::lattice::{Lattice, Norm, ShortVector, Side};
use projections::Survey;
pub use projections::{ProjectionMerit, WorstProjection};
pub(crate) use query::is_of_high_order;
pub use query::{Method, Query};
pub(crate) use subject::{Congruence, Positions, Subject};

/// When Algorithm S runs only to be shown, it goes no higher than this, and for no longer.
const SHOWN_DIMENSION: usize = 8;
const SHOWN_TIME: Duration = Duration::from_secs(3);
/// The share of the time that projections may take, before the dimensions.
const PROJECTING_SHARE: f64 = 0.8;

/// The spectral test in a range of dimensions.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Spectral {
    /// The modulus of the lattice. For an LCG it can be less than m; if it is 1, the cycle is one
    /// point, and there are no dimensions.
    pub lattice_modulus: BigUint,
    /// The dimensions that were finished, rising.
    pub dimensions: Vec<Dimension>,
    /// The lowest score, if every dimension was finished.
    pub min_score: Option<f64>,
    /// The mean of the scores with weights 1/(t − 1), if every dimension was finished.
    pub harmonic_score: Option<f64>,
    /// The geometric mean with the same weights, if every dimension was finished. Like the two
    /// above, it covers `dimensions` alone, and no projection.
    pub geometric_score: Option<f64>,
    /// The merit over the projections, if those were asked for and there is a lattice.
    pub projections: Option<ProjectionMerit>,
    /// The dimensions that the time did not reach.
    pub(crate) unfinished: Vec<usize>,
    pub(crate) subject: Subject,
    pub(crate) positions: Positions,
    pub(crate) scoring: Scoring,
    pub(crate) shows_geometric: bool,
    pub(crate) trace: Option<Trace>,
}

/// The spectral test in one dimension t: the t-tuples lie on parallel planes 1/ν apart.
///
/// In the primal lattice, ν/m is instead the least distance between two points. In the L1 norm, ν is
/// only the Euclidean length of the vector that was found.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Dimension {
    /// The dimension.
    pub t: usize,
    /// ν², exactly.
    pub nu_squared: BigUint,
    /// ν. It is infinite if a double cannot hold it.
    pub nu: f64,
    /// log₂ ν: how many leading bits of t successive values are independent. It is NaN in the primal
    /// lattice and in the L1 norm.
    pub bits: f64,
    /// Knuth's figure of merit. Under 0.1 fails, and 1 or more is good. It is NaN where `bits` is.
    pub mu: f64,
    /// The vector's length as a share of its bound, which by default is the best that a lattice of
    /// this density is known to reach.
    pub score: f64,
    /// How many planes of this family the tuples can lie on, with every shifted copy counted. It is
    /// near Σ|u_i|, or twice that. It is 0 in the primal lattice.
    pub planes: BigUint,
    /// A shortest vector u. In the dual lattice it is normal to the planes.
    pub vector: Vec<BigInt>,
    /// Σ|u_i|, if that is the norm.
    pub l1_length: Option<BigUint>,
    pub(crate) divisor: Divisor,
    log2_score: f64,
    /// Whether the planes are two families, one a shifted copy of the other.
    pub(crate) is_doubled: bool,
    /// Whether nothing is shorter than a multiple of the modulus, which is no relation at all.
    pub(crate) is_trivial: bool,
}

impl Spectral {
    /// Whether every dimension and projection was finished in the time allowed.
    pub fn is_complete(&self) -> bool {
        self.obstacle().is_none()
    }

    pub(crate) fn obstacle(&self) -> Option<Obstacle> {
        let projected = || self.projections.as_ref()?.unfinished.last();
        self.unfinished
            .first()
            .or_else(projected)
            .map(|&t| Obstacle::Enumerating { t })
    }

    /// The finished dimension with the lowest score.
    pub fn worst(&self) -> Option<&Dimension> {
        self.dimensions
            .iter()
            .min_by(|a, b| a.score.total_cmp(&b.score))
    }
}

impl Subject {
    /// The length that scores 1, for t = 2, 3, …
    pub(crate) fn divisors(&self, scoring: Scoring) -> impl Iterator<Item = Divisor> {
        (1..).zip(self.volumes()).skip(1).map(move |(t, volume)| {
            let divisor = scoring.divisor(t, &self.modulus, volume);
            debug_assert_eq!(divisor.is_free, self.is_free(t));
            divisor
        })
    }
}

impl Dimension {
    fn new(shortest: ShortVector, divisor: Divisor, subject: &Subject, scoring: Scoring) -> Self {
        let size = shortest.size(scoring.norm);
        let ShortVector {
            norm_squared,
            coordinates,
        } = shortest;
        let (planes, is_doubled) = match scoring.side {
            Side::Dual => subject.planes(&coordinates),
            Side::Primal => (BigUint::ZERO, false),
        };
        let log2_square = log2(&norm_squared);
        let log2_score = match scoring.norm {
            Norm::L2 => divisor.log2_score_of(log2_square),
            Norm::L1 => divisor.log2_score(&size),
        };
        let bits = log2_square / 2.0;
        let of_nu = |figure| if scoring.gives_nu() { figure } else { f64::NAN };
        Self {
            t: coordinates.len(),
            nu: to_f64(&norm_squared)
                .filter(|square| square.is_finite())
                .map_or_else(|| bits.exp2(), f64::sqrt),
            bits: of_nu(bits),
            mu: of_nu(divisor.mu_of(log2_square)),
            score: log2_score.exp2(),
            log2_score,
            l1_length: (scoring.norm == Norm::L1).then_some(size),
            planes,
            is_doubled,
            is_trivial: 2 * subject.modulus.bits() <= norm_squared.bits() + 1
                && subject.modulus.pow(2) <= norm_squared,
            nu_squared: norm_squared,
            vector: coordinates,
            divisor,
        }
    }

    /// The integer that its norm compares: ν², or Σ|u_i|.
    pub(crate) fn length(&self) -> &BigUint {
        self.l1_length.as_ref().unwrap_or(&self.nu_squared)
    }

    /// log₂ of the length that would score 1, less log₂ of the vector's.
    pub(crate) fn bits_lost(&self) -> f64 {
        -self.log2_score
    }

    /// Whether the score is at least `bound`, which is not negative. It is decided exactly.
    pub(crate) fn score_reaches(&self, bound: &BigRational) -> bool {
        self.divisor.score_reaches(self.length(), bound)
    }

    /// Σ|u_i|.
    pub(crate) fn size(&self) -> BigUint {
        self.vector.iter().map(BigInt::magnitude).sum()
    }

    pub(crate) fn merit(&self) -> Merit<'_> {
        Merit {
            t: self.t,
            nu_squared: &self.nu_squared,
            volume: &self.divisor.volume,
        }
    }
}

pub(crate) fn of(generator: &Generator, query: &Query, context: &Context) -> Result<Spectral> {
    let (mut dims, budget, scoring) = (query.dims_for(generator)?, &context.budget, query.scoring);
    let subject = Subject::new(generator, &query.positions, *dims.end(), budget)?;
    let (first_shown, mut survey) = (*dims.start(), None);
    if subject.modulus.is_one() {
        dims = RangeInclusive::new(2, 1);
    } else if let Some(limits) = &query.projections {
        let share = budget.share(PROJECTING_SHARE);
        survey = Some(Survey::new(generator, &subject, limits, scoring, &share)?);
        dims = first_shown.min(limits.len() + 1)..=*dims.end();
    }
    let algorithm_s = |a, top, budget| {
        let mut trace = context.keeps_steps.then(Trace::default);
        (
            knuth::algorithm_s(a, &subject.modulus, top, budget, trace.as_mut()),
            trace,
        )
    };
    let measured = |vectors: &mut dyn Iterator<Item = ShortVector>| {
        let mut dimensions = Vec::with_capacity(dims.clone().count());
        for (vector, divisor) in vectors.zip(subject.divisors(scoring).skip(dims.start() - 2)) {
            dimensions.push(Dimension::new(vector, divisor, &subject, scoring));
        }
        dimensions
    };
    let minima = |lattice: Lattice| {
        let mut lattice = lattice.measured(scoring.measure());
        measured(&mut dims.clone().map_while(|t| lattice.shortest(t, budget).ok()))
    };
    let (mut dimensions, trace): (Vec<Dimension>, _) = match (&subject.congruence, query.method) {
        (Congruence::Unknown, _) => (Vec::new(), None),
        _ if dims.is_empty() => (Vec::new(), None),
        (Congruence::Powers(a), Method::AlgorithmS) => {
            let (vectors, trace) = algorithm_s(a, *dims.end(), budget);
            (
                measured(&mut vectors.into_iter().skip(dims.start() - 2)),
                trace,
            )
        }
        (Congruence::Powers(a), Method::Fastest) => {
            let dimensions = minima(Lattice::of_multiplier(a, &subject.modulus));
            let shown = budget.share(0.5).within(SHOWN_TIME);
            (
                dimensions,
                (context.keeps_steps && scoring.gives_nu())
                    .then(|| algorithm_s(a, SHOWN_DIMENSION.min(*dims.end()), &shown).1)
                    .flatten(),
            )
        }
        (Congruence::Residues(residues), Method::Fastest) => (
            minima(Lattice::of_residues(residues.clone(), &subject.modulus)),
            None,
        ),
        (Congruence::Residues(_), Method::AlgorithmS) => {
            return Err(Error::invalid(
                "Algorithm S takes only successive values of one multiplier",
            )
            .hint("leave out the option `method`"));
        }
    };

    let projections = survey.map(|survey| survey.merit(&dimensions));
    let unfinished = dims.skip(dimensions.len()).filter(|&t| t >= first_shown);
    let unfinished: Vec<_> = unfinished.collect();
    dimensions.retain(|dimension| dimension.t >= first_shown);
    let log2_scores = (dimensions.iter()).map(|dimension| (dimension.t, -dimension.bits_lost()));
    let scores = || {
        dimensions
            .iter()
            .map(|dimension| (dimension.t, dimension.score))
    };
    let min_score = scores()
        .map(|(_, score)| score)
        .reduce(f64::min)
        .filter(|_| unfinished.is_empty());
    Ok(Spectral {
        lattice_modulus: subject.modulus.clone(),
        harmonic_score: min_score.map(|_| harmonic_score(scores())),
        geometric_score: min_score.map(|_| geometric_score(log2_scores)),
        min_score,
        projections,
        scoring,
        shows_geometric: query.shows_geometric,
        dimensions,
        unfinished,
        subject,
        positions: query.positions.clone(),
        trace,
    })
}
