//! What a search is asked.

mod check;
mod target;

use std::ops::RangeInclusive;
use std::sync::Arc;

use num_bigint::BigUint;
use num_rational::BigRational;
use serde::{Deserialize, Serialize};

use super::as_text;
use super::template::Template;
use crate::error::{Error, Result};
pub use crate::generator::Kind;
use crate::lattice::{MAX_DIMENSION, Norm, Side};
use crate::theory::merit::{Bound, Scoring};
use crate::theory::spectral::projections;
pub(crate) use target::{Lcgs, Target};

/// The most generators that a search lists, and about the most memory that it gives them.
const MAX_LISTED: u64 = 50_000;
const MAX_LISTED_BYTES: u64 = 22 << 20;

/// Which generators a search tries, and how it scores them.
///
/// [`SearchOptions`](super::SearchOptions) is a clearer name for this type.
#[derive(Clone, Debug, PartialEq)]
pub struct Question {
    pub(crate) target: Target,
    /// The first and the last dimension.
    pub(crate) dims: [usize; 2],
    pub(crate) lags: [u32; 2],
    /// t1, …, td.
    pub(crate) projections: Option<Vec<usize>>,
    pub(crate) scoring: Scoring,
    pub(crate) min_score: Option<BigRational>,
    pub(crate) pair_score: Option<BigRational>,
    pub(crate) bits: Option<u64>,
    pub(crate) constraints: Constraints,
    pub(crate) rank: Rank,
    /// How many generators to list. `None` asks for all.
    pub(crate) top: Option<usize>,
    pub(crate) extent: Extent,
    pub(crate) seed: u64,
}

/// What is asked of a candidate besides its period and its scores.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Constraints {
    pub(crate) portable: bool,
    pub(crate) max_product: Option<BigUint>,
    pub(crate) powers_of_two: Option<u32>,
    pub(crate) safe: bool,
}

impl Constraints {
    /// What makes a member of `template` a candidate, as in "no member has …".
    pub(crate) fn requirement(&self, template: &Template) -> &'static str {
        match (template.has_carry(), self.safe) {
            (true, true) => "a safe prime modulus",
            (true, false) => "a prime modulus",
            (false, _) => "the maximal period",
        }
    }
}

/// The score that orders the results.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Rank {
    /// The lowest of a candidate's scores.
    #[default]
    Min,
    /// The mean of the scores, with weights 1/(t − 1).
    Harmonic,
    /// The geometric mean of the scores, with weights 1/(t − 1).
    Geometric,
}

/// How far a search goes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Extent {
    /// Every candidate.
    Exhaustive,
    /// A given number of different candidates.
    Samples(#[serde(with = "as_text")] u64),
    /// As many candidates as can be tested in this many milliseconds.
    Milliseconds(#[serde(with = "as_text")] u64),
}

/// One of the equal shares into which a search's candidates are split, numbered from 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Shard {
    pub(crate) index: u32,
    pub(crate) count: u32,
}

impl Shard {
    /// All the candidates.
    pub const WHOLE: Self = Self { index: 1, count: 1 };

    /// Share `index` of `count`; `None` unless `index` is from 1 to `count`.
    pub fn new(index: u32, count: u32) -> Option<Self> {
        Some(Self { index, count }).filter(|shard| shard.is_valid())
    }

    pub(crate) fn is_valid(self) -> bool {
        (1..=self.count).contains(&self.index)
    }
}

impl std::fmt::Display for Shard {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(formatter, "{}/{}", self.index, self.count)
    }
}

impl Question {
    /// The multipliers of the maximal period modulo `modulus`. By default it samples for 5 s, and
    /// keeps the 20 with the best lowest score in dimensions 2 to 8.
    pub fn multipliers(modulus: impl Into<BigUint>, kind: Kind) -> Self {
        let modulus = modulus.into();
        Self::new(Target::Multipliers(Lcgs { modulus, kind }), [2, 8])
    }

    /// The members of a template: a generator's expression with `LO..HI` in place of some
    /// coefficients, and `a3=a2` for equal ones. A candidate has the maximal period in every part,
    /// or if it has a carry, a prime modulus. The defaults are as for [`Self::multipliers`], in the
    /// dimensions of the spectral test.
    ///
    /// ```
    /// use lcgscope::Analyzer;
    /// use lcgscope::search::{Extent, Question};
    ///
    /// let question = Question::template("mrg(a1=170..180, a2=-180..-170, m=32749)")?;
    /// let tally = Analyzer::new().search(question.with_dimensions(3..=8).with_extent(Extent::Exhaustive))?;
    /// let best = tally.best().next().unwrap();
    /// assert_eq!(best.generator.to_string(), "mrg(a1=180, a2=-176, m=2^15-19)");
    /// # Ok::<(), lcgscope::Error>(())
    /// ```
    ///
    /// # Errors
    /// If `text` is no such expression, has no range, or has an empty one.
    pub fn template(text: &str) -> Result<Self, Error> {
        let template: Template = text.parse()?;
        let last = MAX_DIMENSION.min(template.sample.family.order() + 7);
        let dims = [template.order() + 1, last];
        Ok(Self::new(Target::Template(Arc::new(template)), dims))
    }

    fn new(target: Target, dims: [usize; 2]) -> Self {
        Self {
            target,
            dims,
            lags: [1, 1],
            projections: None,
            scoring: Scoring::default(),
            min_score: None,
            pair_score: None,
            bits: None,
            constraints: Constraints::default(),
            rank: Rank::default(),
            top: Some(20),
            extent: Extent::Milliseconds(5000),
            seed: 0,
        }
    }

    /// Sets the dimensions to score.
    #[must_use]
    pub fn with_dimensions(mut self, dimensions: RangeInclusive<usize>) -> Self {
        self.dims = dimensions.into_inner().into();
        self
    }

    /// Scores each dimension by the worst of these lags.
    #[must_use]
    pub fn with_lags(mut self, lags: RangeInclusive<u32>) -> Self {
        self.lags = lags.into_inner().into();
        self
    }

    /// Scores each size by the worst projection of M(t1, …, td), as
    /// [`Query::with_projections`](crate::Query::with_projections) does. That sets the dimensions.
    #[must_use]
    pub fn with_projections(self, limits: impl IntoIterator<Item = usize>) -> Self {
        let question = Self {
            projections: Some(limits.into_iter().collect()),
            ..self
        };
        Self {
            dims: question.span(),
            ..question
        }
    }

    /// Sets the lattice that is measured.
    #[must_use]
    pub fn with_lattice(mut self, side: Side) -> Self {
        self.scoring.side = side;
        self
    }

    /// Sets the norm in which a vector is shortest.
    #[must_use]
    pub fn with_norm(mut self, norm: Norm) -> Self {
        self.scoring.norm = norm;
        self
    }

    /// Sets the constants of the scores in the Euclidean norm.
    #[must_use]
    pub fn with_bound(mut self, bound: Bound) -> Self {
        self.scoring.bound = bound;
        self
    }

    /// Counts and lists only the candidates with no score under this.
    #[must_use]
    pub fn with_min_score(mut self, score: BigRational) -> Self {
        self.min_score = Some(score);
        self
    }

    /// Samples only multipliers that score at least this in two dimensions, and draws them by their
    /// short vectors. The higher the score, the more that saves. It needs [`Self::with_min_score`],
    /// and a modulus that is a power of two or a prime.
    #[must_use]
    pub fn with_pair_score(mut self, score: BigRational) -> Self {
        self.pair_score = Some(score);
        self
    }

    /// Tries only the multipliers of exactly this many bits.
    #[must_use]
    pub fn with_bits(mut self, bits: u64) -> Self {
        self.bits = Some(bits);
        self
    }

    /// Sets whether to try only the coefficients that Schrage's method can take.
    #[must_use]
    pub fn with_portable(mut self, portable: bool) -> Self {
        self.constraints.portable = portable;
        self
    }

    /// Tries only the members of a template in which every |a|(m − 1) is at most this.
    #[must_use]
    pub fn with_max_product(mut self, product: impl Into<BigUint>) -> Self {
        self.constraints.max_product = Some(product.into());
        self
    }

    /// Tries only the members of a template in which every coefficient is a sum of at most this many
    /// signed powers of two.
    #[must_use]
    pub fn with_powers_of_two(mut self, terms: u32) -> Self {
        self.constraints.powers_of_two = Some(terms);
        self
    }

    /// Sets whether a carry generator's modulus m must be a safe prime, so that (m − 1)/2 is prime too.
    #[must_use]
    pub fn with_safe(mut self, safe: bool) -> Self {
        self.constraints.safe = safe;
        self
    }

    /// Sets the score that orders the results.
    #[must_use]
    pub fn with_rank(self, rank: Rank) -> Self {
        Self { rank, ..self }
    }

    /// Sets how many generators to list; `None` lists all, up to 50,000.
    #[must_use]
    pub fn with_top(self, top: Option<usize>) -> Self {
        Self { top, ..self }
    }

    /// Sets how many candidates are tested.
    #[must_use]
    pub fn with_extent(self, extent: Extent) -> Self {
        Self { extent, ..self }
    }

    /// Fixes which candidates are sampled.
    #[must_use]
    pub fn with_seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// The dimensions that are scored, rising. Projections may have no set of some size.
    pub(crate) fn sizes(&self) -> Vec<usize> {
        let family =
            (self.projections.as_ref()).and_then(|limits| projections::family(limits, true).ok());
        match family {
            Some(family) => family.sizes().map(|(size, _)| size).collect(),
            None => self.dimensions().take(MAX_DIMENSION).collect(),
        }
    }

    fn span(&self) -> [usize; 2] {
        let sizes = self.sizes();
        [sizes.first(), sizes.last()].map(|size| size.copied().unwrap_or(0))
    }

    fn dimensions(&self) -> RangeInclusive<usize> {
        self.dims[0]..=self.dims[1]
    }

    pub(crate) fn lags(&self) -> RangeInclusive<u32> {
        self.lags[0]..=self.lags[1]
    }

    /// How many of the best are kept.
    pub(crate) fn limit(&self) -> usize {
        self.top.unwrap_or_else(|| self.capacity())
    }

    fn capacity(&self) -> usize {
        let bits = match &self.target {
            Target::Multipliers(lcgs) => lcgs.modulus.bits(),
            // A result also holds its volume, and its expression.
            Target::Template(template) => {
                let text = template.to_string().len() as u64;
                (2 * template.volume_bits() + template.key_bits()).max(text)
            }
        };
        let dimensions = self.dimensions().count() as u64;
        MAX_LISTED
            .min(MAX_LISTED_BYTES / (bits + dimensions * (bits / 8 + 48)))
            .max(20) as usize
    }

    /// The setting that `other` sets differently, if there is one.
    pub(crate) fn difference(&self, other: &Self) -> Option<&'static str> {
        let Self {
            target,
            dims,
            lags,
            projections,
            scoring: Scoring { side, norm, bound },
            min_score,
            pair_score,
            bits,
            constraints:
                Constraints {
                    portable,
                    max_product,
                    powers_of_two,
                    safe,
                },
            rank,
            top,
            extent,
            seed,
        } = self;
        let subject = match (self.lcgs(), other.lcgs()) {
            (Some(own), Some(theirs)) if own.modulus != theirs.modulus => "the modulus",
            (Some(_), Some(_)) => "the option `kind`",
            _ => "the template",
        };
        let (scoring, constraints) = (other.scoring, &other.constraints);
        let comparisons = [
            (subject, *target == other.target),
            (
                "the option `projections`",
                *projections == other.projections,
            ),
            ("the option `dims`", *dims == other.dims),
            ("the option `lags`", *lags == other.lags),
            ("the option `lattice`", *side == scoring.side),
            ("the option `norm`", *norm == scoring.norm),
            ("the option `bound`", *bound == scoring.bound),
            ("the option `min_score`", *min_score == other.min_score),
            ("the option `pair_score`", *pair_score == other.pair_score),
            ("the option `bits`", *bits == other.bits),
            ("the option `portable`", *portable == constraints.portable),
            (
                "the option `max_product`",
                *max_product == constraints.max_product,
            ),
            (
                "the option `powers_of_two`",
                *powers_of_two == constraints.powers_of_two,
            ),
            ("the option `safe`", *safe == constraints.safe),
            ("the option `rank`", *rank == other.rank),
            ("how many are listed", *top == other.top),
            ("the extent", *extent == other.extent),
            ("the option `seed`", *seed == other.seed),
        ];
        comparisons
            .into_iter()
            .find(|&(_, is_same)| !is_same)
            .map(|(flag, _)| flag)
    }
}
