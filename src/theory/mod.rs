//! A generator in, a typed result out. The sentences about the results live in `report`.

pub(crate) mod analysis;
#[cfg(feature = "report")]
pub(crate) mod best;
pub(crate) mod correlation;
#[cfg(feature = "report")]
pub(crate) mod distance;
pub(crate) mod faults;
#[cfg(feature = "report")]
pub(crate) mod findings;
#[cfg(feature = "report")]
pub(crate) mod geometry;
#[cfg(feature = "report")]
pub(crate) mod identify;
#[cfg(feature = "report")]
pub(crate) mod jump;
pub(crate) mod leap;
pub(crate) mod merit;
pub(crate) mod multipliers;
pub(crate) mod period;
pub(crate) mod questions;
pub(crate) mod root;
pub(crate) mod spectral;
#[cfg(feature = "report")]
pub(crate) mod toy;
pub(crate) mod verdict;

use num_bigint::BigUint;

use crate::arith::factor::{Factorer, Factorization};
use crate::arith::units::FACTORING_SHARE;
use crate::budget::Budget;

/// What every question is answered with.
#[derive(Clone, Debug)]
pub(crate) struct Context<'a> {
    pub(crate) factorer: &'a Factorer,
    pub(crate) budget: Budget,
    /// Whether to record the steps that take time or memory to keep.
    pub(crate) keeps_steps: bool,
    /// Whether the user chose the time limit, and so wants a long walk to use it.
    pub(crate) has_own_timeout: bool,
    /// The most primitive roots or multipliers to list.
    pub(crate) list_limit: usize,
}

impl<'a> Context<'a> {
    pub(crate) fn new(factorer: &'a Factorer, budget: Budget) -> Self {
        Self {
            factorer,
            budget,
            keeps_steps: false,
            has_own_timeout: false,
            list_limit: multipliers::SHORT_LIST,
        }
    }

    #[cfg(test)]
    pub(crate) fn unlimited() -> Self {
        Self::new(Box::leak(Box::default()), Budget::unlimited())
    }

    pub(crate) fn with_budget(&self, budget: Budget) -> Self {
        Self {
            budget,
            ..self.clone()
        }
    }

    /// The same context with a `fraction` of the time left.
    pub(crate) fn share(&self, fraction: f64) -> Self {
        self.with_budget(self.budget.share(fraction))
    }

    fn factor(&self, n: &BigUint) -> Factorization {
        self.factorer.factor(n, &self.budget.share(FACTORING_SHARE))
    }

    fn proves<'p>(&self, mut primes: impl Iterator<Item = &'p BigUint>) -> bool {
        primes.all(|prime| self.factorer.proves_prime(prime, &self.budget))
    }
}

/// What an answer rests on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Certainty {
    /// Every step is proved, the primality of every prime included.
    Proved,
    /// A large number is taken as prime because it passed the Baillie-PSW test, which no composite
    /// is known to pass.
    Probable,
    /// The value is quoted from the generator's authors.
    Published,
}

impl Certainty {
    fn proved_if(is_proved: bool) -> Self {
        if is_proved {
            Self::Proved
        } else {
            Self::Probable
        }
    }

    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Proved => "proved",
            Self::Probable => "probable",
            Self::Published => "published",
        }
    }
}

/// The work during which the budget ran out.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Obstacle {
    Factoring(Factorization),
    Walking { steps: u64 },
    Enumerating { t: usize },
    Arithmetic,
}

/// Each unfinished section by its name in JSON, with the work that the time did not reach.
pub(crate) type Obstacles = Vec<(&'static str, Obstacle)>;

impl Obstacle {
    /// The sections that have an obstacle.
    fn of_sections<const N: usize>(sections: [(&'static str, Option<Self>); N]) -> Obstacles {
        let unfinished = |(name, obstacle): (_, Option<Self>)| Some((name, obstacle?));
        sections.into_iter().filter_map(unfinished).collect()
    }

    /// The first of these factorisations that is not complete, if there is one.
    fn among<'a>(factorizations: impl IntoIterator<Item = &'a Factorization>) -> Self {
        let unfinished = factorizations
            .into_iter()
            .find(|factors| !factors.is_complete());
        unfinished
            .cloned()
            .map_or(Self::Arithmetic, Self::Factoring)
    }
}
