//! L'Ecuyer and Lemieux's figure of merit M(t1, …, td): the least score over a family of projections.

use num_bigint::{BigInt, BigUint};
use num_traits::ToPrimitive;

use super::{Dimension, Subject};
use crate::budget::Budget;
use crate::error::{Error, ErrorKind, Result};
use crate::generator::Generator;
use crate::lattice::{MAX_DIMENSION, Norm, Projection, Projections, ShortVector};
use crate::theory::merit::{Divisor, Scoring};

const MAX_PROJECTIONS: u32 = 10_000_000;
/// The most words of residues that the walk may keep. Each takes up to 32 bytes.
const MAX_KEPT_WORDS: u64 = 1 << 23;

/// The least score over a family of projections. See [`Query::with_projections`](super::Query::with_projections).
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct ProjectionMerit {
    /// t1, …, td.
    pub limits: Vec<usize>,
    /// How many projections the family has.
    pub count: u64,
    /// The least score, if every projection was finished.
    pub merit: Option<f64>,
    /// The worst projection of each size that was finished, by rising size. A tie goes to the first
    /// in lexicographic order.
    pub worst: Vec<WorstProjection>,
    /// The projection with the least score. If the time ran out, it is the least that was seen.
    pub lowest: Option<WorstProjection>,
    /// The sizes that the time did not reach.
    pub(crate) unfinished: Vec<usize>,
}

/// A set of places in the sequence, with the shortest vector of its lattice.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct WorstProjection {
    /// The places, rising.
    pub indices: Vec<usize>,
    /// The sum of the squares of the vector's entries, which is ν² in the Euclidean norm.
    pub nu_squared: BigUint,
    /// Σ|u_i|, if that is the norm.
    pub l1_length: Option<BigUint>,
    /// The vector's length as a share of its bound.
    pub score: f64,
    /// A shortest vector, with an entry for each place.
    pub vector: Vec<BigInt>,
    pub(crate) divisor: Divisor,
}

impl WorstProjection {
    fn new(Projection { places, shortest }: Projection, divisor: &Divisor) -> Self {
        let size = shortest.size(divisor.norm());
        Self {
            indices: places,
            score: divisor.score(&size),
            l1_length: (divisor.norm() == Norm::L1).then_some(size),
            nu_squared: shortest.norm_squared,
            vector: shortest.coordinates,
            divisor: divisor.clone(),
        }
    }

    fn of_successive(dimension: &Dimension) -> Self {
        let projection = Projection {
            places: (0..dimension.t).collect(),
            shortest: ShortVector {
                norm_squared: dimension.nu_squared.clone(),
                coordinates: dimension.vector.clone(),
            },
        };
        Self::new(projection, &dimension.divisor)
    }

    /// The integer that its norm compares: ν², or Σ|u_i|.
    pub(crate) fn length(&self) -> &BigUint {
        self.l1_length.as_ref().unwrap_or(&self.nu_squared)
    }

    pub(crate) fn log2_score(&self) -> f64 {
        self.divisor.log2_score(self.length())
    }

    /// Whether the score is at least `bound`, which is not negative. It is decided exactly.
    pub(crate) fn score_reaches(&self, bound: &num_rational::BigRational) -> bool {
        self.divisor.score_reaches(self.length(), bound)
    }
}

/// The sets of M(`limits`), the successive ones included. `is_stationary` keeps those with place 0.
pub(crate) fn family(limits: &[usize], is_stationary: bool) -> Result<Projections> {
    let Some((&top, bounds)) = limits.split_first().filter(|(top, _)| **top >= 2) else {
        return Err(Error::invalid("the projections must start with a dimension of 2 or more")
            .hint("write 8,32,16 for successive values up to 8, pairs among 32 places and triples among 16"));
    };
    if top.max(limits.len()) > MAX_DIMENSION {
        return Err(Error::limit("the size of a projection", MAX_DIMENSION));
    }
    let family = Projections {
        bounds: (bounds.iter().copied().chain(limits.len() + 1..=top)).collect(),
        contain_zero: is_stationary,
    };
    match family.count() {
        count if count.bits() == 0 => Err(Error::invalid("these limits leave no projection")
            .hint("the second must be at least 2, the third at least 3, and so on")),
        count if count > MAX_PROJECTIONS.into() => {
            Err(Error::limit("the number of projections", "10^7"))
        }
        _ => Ok(family),
    }
}

/// The projections of up to d places. The larger ones are successive, so the dimensions supply them.
pub(super) struct Survey {
    limits: Vec<usize>,
    family: Projections,
    /// For each size, the worst that was seen.
    seen: Vec<WorstProjection>,
    is_complete: bool,
}

impl Survey {
    pub(super) fn new(
        generator: &Generator,
        subject: &Subject,
        limits: &[usize],
        scoring: Scoring,
        budget: &Budget,
    ) -> Result<Self> {
        let family = family(limits, generator.is_stationary())?;
        let walked = Projections {
            bounds: limits[1..].to_vec(),
            ..family
        };
        let mut worst = vec![None; limits.len() - 1];
        let is_complete = match Subject::residues(generator, budget) {
            Err(error) if error.kind() == ErrorKind::OutOfTime => false,
            found => {
                let (m, residues) = found?;
                let mut residues = residues.peekable();
                let words = residues.peek().map_or(0, Vec::len) as u64 * m.bits().div_ceil(64);
                if walked.kept() as u64 * words > MAX_KEPT_WORDS {
                    let what = "the state's size times the number of places";
                    return Err(Error::limit(what, "2^23 words")
                        .hint("lower the limits in the option `projections`"));
                }
                let mut record = |projection: &Projection| {
                    worst[projection.places.len() - 2] = Some(projection.clone());
                    true
                };
                (walked.worst(&mut residues, &m, scoring.measure(), budget, &mut record)).is_ok()
            }
        };
        let scored = worst.into_iter().zip(subject.divisors(scoring));
        let seen =
            scored.filter_map(|(worst, divisor)| Some(WorstProjection::new(worst?, &divisor)));
        Ok(Self {
            limits: limits.to_vec(),
            seen: seen.collect(),
            family,
            is_complete,
        })
    }

    /// `dimensions` are those that were finished, from d + 1 or lower.
    pub(super) fn merit(self, dimensions: &[Dimension]) -> ProjectionMerit {
        let walked = self.limits.len();
        let mut worst = self.seen;
        let successive = dimensions.iter().filter(|dimension| dimension.t > walked);
        worst.extend(successive.map(WorstProjection::of_successive));
        let lowest = (worst.iter())
            .min_by(|a, b| a.log2_score().total_cmp(&b.log2_score()))
            .cloned();
        worst.retain(|worst| self.is_complete || worst.indices.len() > walked);
        let sizes = self.family.sizes().map(|(size, _)| size);
        let unfinished: Vec<_> = sizes
            .filter(|&size| worst.iter().all(|worst| worst.indices.len() != size))
            .collect();
        ProjectionMerit {
            count: self.family.count().to_u64().unwrap_or(u64::MAX),
            merit: (lowest.as_ref().map(|lowest| lowest.score)).filter(|_| unfinished.is_empty()),
            limits: self.limits,
            worst,
            lowest,
            unfinished,
        }
    }
}
