//! Searching for generators and for moduli.

use std::time::Duration;

use num_bigint::BigUint;

use super::{Analyzer, DEFAULT_TIMEOUT};
use crate::error::{Error, Result, cause_of};
use crate::moduli::{Conditions, Moduli};
use crate::report::verdict;
use crate::search::{Best, Candidates, Kind, Question, Search, Shard, Tally};
use crate::theory::analysis;
use crate::theory::questions::{Questions, Section};

/// The best result is rated only for a warning, which must not hold up the report.
const RATING_TIME: Duration = Duration::from_secs(2);

impl Analyzer {
    /// Runs a search to its end, or until the timeout.
    ///
    /// ```
    /// use lcgscope::Analyzer;
    /// use lcgscope::search::{Extent, Kind, Question};
    ///
    /// let question = Question::multipliers(251u32, Kind::Mcg).with_extent(Extent::Exhaustive);
    /// assert_eq!(Analyzer::new().search(question)?.tested(), 100);
    /// # Ok::<(), lcgscope::Error>(())
    /// ```
    ///
    /// # Errors
    /// If the question is out of range or has no candidates, or if the time ends while factoring.
    pub fn search(&self, question: Question) -> Result<Tally, Error> {
        let mut search = self.start_search(Tally::start(question, Shard::WHOLE)?)?;
        while !search.has_ended() {
            search.advance(Duration::from_secs(1));
        }
        Ok(search.finish())
    }

    /// Carries on from `tally`, a step at a time, so that you can show progress and save checkpoints.
    ///
    /// # Errors
    /// As for [`Self::search`].
    pub fn start_search(&self, tally: Tally) -> Result<Search, Error> {
        let budget = self.context().budget;
        // An MRG's m^k − 1 is often beyond all factoring, so a search with no end must not wait for it.
        let preparation = match (tally.question.template_of(), budget.remaining()) {
            (Some(_), None) => budget.within(DEFAULT_TIMEOUT),
            _ => budget.clone(),
        };
        let candidates =
            Candidates::new(&tally.question, tally.shard, &self.factorer, &preparation)?;
        Search::start(candidates, tally, &budget).map_err(|cause| {
            Error::invalid(format!("cannot start the search: {}", cause_of(&cause)))
        })
    }

    /// Looks up the best known multipliers. Without a modulus it gives the whole table, or the half
    /// of one kind. Without a kind, a power of two is taken with an increment.
    ///
    /// ```
    /// let best = lcgscope::Analyzer::new().best(Some(251u32.into()), None)?;
    /// assert_eq!((best.rows[0].t, best.rows[0].is_optimal), (8, true));
    /// # Ok::<(), lcgscope::Error>(())
    /// ```
    ///
    /// # Errors
    /// If the table has no row for the modulus and the kind.
    pub fn best(&self, modulus: Option<BigUint>, kind: Option<Kind>) -> Result<Best, Error> {
        Best::of(modulus.as_ref(), kind)
    }

    /// A warning if the best result of a finished search fails, or visits few of the m values.
    pub fn search_warning(&self, tally: &Tally) -> Option<String> {
        let best = tally
            .best()
            .next()
            .filter(|_| tally.is_complete && tally.shard == Shard::WHOLE)?
            .generator;
        let context = self.context();
        let context = context.with_budget(context.budget.within(RATING_TIME));
        let rated =
            analysis::analyze(&best, &Questions::new(&[Section::Verdict]), &context).ok()?;
        verdict::warning_of_best(&rated, tally.is_exhaustive)
    }

    /// The `count` largest primes that meet the conditions, or those that the time reaches.
    pub fn search_moduli(&self, conditions: Conditions, count: usize) -> Moduli {
        conditions.search(count, &self.factorer, &self.context().budget)
    }
}
