//! The library's front door: one call a question.

#[cfg(feature = "report")]
mod code;
#[cfg(feature = "report")]
mod compare;
#[cfg(feature = "report")]
mod empirical;
#[cfg(feature = "report")]
mod findings;
mod lcg;
#[cfg(feature = "report")]
mod pictures;
#[cfg(feature = "report")]
mod requirement;
#[cfg(feature = "scan")]
mod scan;
#[cfg(feature = "search")]
mod search;
mod streams;
#[cfg(feature = "report")]
mod tracing;

use std::num::NonZeroUsize;
use std::ops::RangeInclusive;
use std::time::Duration;

use num_bigint::{BigInt, BigUint};
use web_time::Instant;

use crate::arith::factor::Factorer;
use crate::budget::{Activity, Budget, Cancel, DEFAULT_TIMEOUT};
use crate::error::{Error, Result};
use crate::generator::{self, Generator, Lcg};
use crate::limits::check_bits;
use crate::notation::abridged;
use crate::theory::Context;
use crate::theory::analysis::{self, Analysis};
use crate::theory::correlation::{self, Correlation};
use crate::theory::multipliers::{self, LONG_LIST, Multipliers, SHORT_LIST};
use crate::theory::period::{self, Period};
use crate::theory::questions::{Questions, Section};
use crate::theory::root::{self, PrimitiveRoots, Root};
use crate::theory::spectral::{self, Query, Spectral};

#[cfg(feature = "report")]
pub use requirement::{Requirement, Standing};

/// Answers questions about any [`Generator`], each within a time limit.
///
/// When the time runs out the answer is still `Ok`: it holds all that is known, the rest is `None`,
/// and its `is_complete` is false. An analyzer remembers the factors that it finds, so keep one for
/// many generators with the same modulus. It can be shared between threads.
///
/// ```
/// use std::time::Duration;
/// use lcgscope::Analyzer;
///
/// let analyzer = Analyzer::new().with_timeout(Duration::from_secs(10));
/// let period = analyzer.period(&"ranecu".parse()?)?;
/// assert_eq!(period.length, Some(2_305_842_648_436_451_838u64.into()));
/// # Ok::<(), lcgscope::Error>(())
/// ```
#[derive(Debug)]
pub struct Analyzer {
    /// `None` for the default.
    timeout: Option<Duration>,
    /// The deadline, threads, switch and listener that all questions share.
    budget: Budget,
    factorer: Factorer,
    shows_steps: bool,
    has_long_lists: bool,
}

impl Default for Analyzer {
    fn default() -> Self {
        Self::new()
    }
}

impl Analyzer {
    /// The time for each question, unless [`Self::with_timeout`] sets another.
    pub const DEFAULT_TIMEOUT: Duration = DEFAULT_TIMEOUT;

    /// Allows 30 seconds a question, on all cores.
    pub fn new() -> Self {
        Self {
            timeout: None,
            budget: Budget::unlimited(),
            shows_steps: false,
            has_long_lists: false,
            factorer: Factorer::default(),
        }
    }

    /// Sets the time for each question's open-ended work: factoring, enumeration and walking.
    /// `Duration::MAX` sets no limit.
    #[must_use]
    pub fn with_timeout(self, timeout: Duration) -> Self {
        Self {
            timeout: Some(timeout),
            ..self
        }
    }

    /// Sets the number of threads; 0 means all cores. Results never depend on it.
    #[must_use]
    pub fn with_threads(mut self, threads: usize) -> Self {
        self.budget = self.budget.with_threads(NonZeroUsize::new(threads));
        self
    }

    /// Ends all questions by this time, whatever the timeout of each.
    #[must_use]
    pub fn with_deadline(self, deadline: Instant) -> Self {
        Self {
            budget: self
                .budget
                .within(deadline.saturating_duration_since(Instant::now())),
            ..self
        }
    }

    /// Lets another thread stop the work. A question then returns within a second, as if its time
    /// had run out, and leaves no thread behind.
    #[must_use]
    pub fn with_cancel(mut self, cancel: &Cancel) -> Self {
        self.budget = self.budget.with_cancel(cancel.clone());
        self
    }

    /// Calls `listener`, from any thread, with what a long computation is busy with.
    #[must_use]
    pub fn with_progress(mut self, listener: impl Fn(Activity) + Send + Sync + 'static) -> Self {
        self.budget = self.budget.with_observer(listener);
        self
    }

    /// Sets whether answers keep their steps, which their reports then show.
    #[must_use]
    pub fn with_steps(self, shows_steps: bool) -> Self {
        Self {
            shows_steps,
            ..self
        }
    }

    /// Sets whether primitive roots and multipliers are listed up to 10^6 of them, and not only 100.
    #[must_use]
    pub fn with_long_lists(self, has_long_lists: bool) -> Self {
        Self {
            has_long_lists,
            ..self
        }
    }

    /// How many threads a question may use.
    pub fn threads(&self) -> usize {
        self.budget.threads()
    }

    /// Sets the primes to try on every number that has to be factored.
    ///
    /// # Errors
    /// If one of them is not a prime, or has more than 65,536 bits.
    pub fn with_factors(
        self,
        primes: impl IntoIterator<Item = impl Into<BigUint>>,
    ) -> Result<Self, Error> {
        let primes: Vec<_> = primes.into_iter().map(Into::into).collect();
        primes
            .iter()
            .try_for_each(|prime| check_bits("a factor", prime))?;
        let factorer = Factorer::with_known_primes(&primes, &self.context().budget)
            .map_err(|composite| not_a_prime(&composite))?;
        Ok(Self { factorer, ..self })
    }

    /// The verdict, and every section that applies: the spectral test on the verdict's dimensions,
    /// and the correlation at lag 1.
    ///
    /// # Errors
    /// If a carry generator's equivalent modulus has more than 65,536 bits.
    pub fn analyze(&self, generator: &Generator) -> Result<Analysis, Error> {
        self.ask(generator, &Questions::default())
    }

    /// Computes the sections that `questions` names, with its spectral test and its lags.
    ///
    /// ```
    /// use lcgscope::{Analyzer, Query, Questions, Section};
    ///
    /// let lagged = Query::default().with_lag(1024u32).with_dimensions(2..=3);
    /// let questions = Questions::new(&[Section::Spectral]).with_spectral(lagged);
    /// let analysis = Analyzer::new().ask(&"mmix".parse()?, &questions)?;
    /// assert_eq!(analysis.spectral.map(|spectral| spectral.dimensions.len()), Some(2));
    /// # Ok::<(), lcgscope::Error>(())
    /// ```
    ///
    /// # Errors
    /// If a question is out of range. A section that does not apply is `None`, and an error only
    /// when it is asked for alone.
    pub fn ask(&self, generator: &Generator, questions: &Questions) -> Result<Analysis, Error> {
        let analysis = answer(generator, questions, &self.context())?;
        match &questions.sections[..] {
            [section] if *section != Section::Verdict && !questions.is_lenient => analysis
                .refusals
                .of(section.name())
                .cloned()
                .map_or(Ok(analysis), Err),
            _ => Ok(analysis),
        }
    }

    /// The period from the generator's seed.
    ///
    /// # Errors
    /// If a carry generator's equivalent modulus has more than 65,536 bits.
    pub fn period(&self, generator: &Generator) -> Result<Period, Error> {
        period::of(generator, &self.context())
    }

    /// Whether the multiplier is a primitive root of the modulus.
    ///
    /// # Errors
    /// If the generator is not an LCG or a combination of LCGs.
    pub fn root(&self, generator: &Generator) -> Result<Root, Error> {
        root::of(generator, &self.context())
    }

    /// The smallest primitive root of `modulus`, how many there are, and their list if it is short.
    ///
    /// # Errors
    /// If `modulus` is below 2 or has more than 65,536 bits.
    pub fn primitive_roots(&self, modulus: impl Into<BigUint>) -> Result<PrimitiveRoots, Error> {
        Ok(root::all_of(
            &generator::modulus(&modulus.into().into())?,
            &self.context(),
        ))
    }

    /// The multipliers that give the longest period with this modulus and this increment.
    ///
    /// ```
    /// let found = lcgscope::Analyzer::new().multipliers(16u32, 3)?;
    /// assert_eq!(found.values, Some([1u32, 5, 9, 13].map(Into::into).into()));
    /// # Ok::<(), lcgscope::Error>(())
    /// ```
    ///
    /// # Errors
    /// If `modulus` is below 2 or has more than 65,536 bits.
    pub fn multipliers(
        &self,
        modulus: impl Into<BigUint>,
        increment: impl Into<BigInt>,
    ) -> Result<Multipliers, Error> {
        let Lcg { m, c, .. } = Lcg::new(1, increment, modulus.into())?;
        Ok(multipliers::of(&m, &c, &self.context()))
    }

    /// The spectral test in the given dimensions.
    ///
    /// # Errors
    /// If the generator has no lattice, or `dimensions` is empty or not within `2..=48`.
    pub fn spectral(
        &self,
        generator: &Generator,
        dimensions: RangeInclusive<usize>,
    ) -> Result<Spectral, Error> {
        spectral::of(
            generator,
            &Query::default().with_dimensions(dimensions),
            &self.context(),
        )
    }

    /// The serial correlation at the given lags. A combination's is that of its equivalent LCG.
    ///
    /// # Errors
    /// If the generator is not an LCG or a combination of LCGs with coprime moduli, or if `lags` is
    /// empty, starts at 0, or has more than 10,000 values.
    pub fn correlation(
        &self,
        generator: &Generator,
        lags: RangeInclusive<u64>,
    ) -> Result<Correlation, Error> {
        correlation::of(generator, lags, &self.context())
    }

    fn context(&self) -> Context<'_> {
        Context {
            keeps_steps: self.shows_steps,
            has_own_timeout: self.timeout.is_some(),
            list_limit: if self.has_long_lists {
                LONG_LIST
            } else {
                SHORT_LIST
            },
            ..Context::new(
                &self.factorer,
                self.budget.within(self.timeout.unwrap_or(DEFAULT_TIMEOUT)),
            )
        }
    }
}

/// The analysis, with its findings where there are reports to word them.
fn answer(generator: &Generator, questions: &Questions, context: &Context) -> Result<Analysis> {
    #[cfg(feature = "report")]
    if questions.has_findings() {
        return findings::analyze(generator, questions, context);
    }
    analysis::analyze(generator, questions, context)
}

fn not_a_prime(composite: &BigUint) -> Error {
    Error::invalid(format!("{} is not a prime", abridged(composite, 40)))
}
