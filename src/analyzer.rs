//! The library's front door: one call a question.

use std::num::NonZeroUsize;
use std::ops::RangeInclusive;
use std::time::Duration;

use num_bigint::{BigInt, BigUint};

use crate::arith::factor::Factorer;
use crate::budget::{Budget, DEFAULT_TIMEOUT};
use crate::error::{Error, Result};
use crate::generator::{Generator, Lcg};
use crate::limits::check_bits;
use crate::notation::abridged;
use crate::theory::Context;
use crate::theory::analysis::{Analysis, Questions, analyze};
use crate::theory::correlation::{self, Correlation};
use crate::theory::period::{self, Period};
use crate::theory::root::{self, Root};
use crate::theory::spectral::{self, Query, Spectral};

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
    timeout: Duration,
    threads: Option<NonZeroUsize>,
    factorer: Factorer,
}

impl Default for Analyzer {
    fn default() -> Self {
        Self::new()
    }
}

impl Analyzer {
    /// Allows 30 seconds a question, on all cores.
    pub fn new() -> Self {
        Self {
            timeout: DEFAULT_TIMEOUT,
            threads: None,
            factorer: Factorer::default(),
        }
    }

    /// Sets the time for each question's open-ended work: factoring, enumeration and walking.
    #[must_use]
    pub fn with_timeout(self, timeout: Duration) -> Self {
        Self { timeout, ..self }
    }

    /// Sets the number of threads; 0 means all cores. Results never depend on it.
    #[must_use]
    pub fn with_threads(self, threads: usize) -> Self {
        Self {
            threads: NonZeroUsize::new(threads),
            ..self
        }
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
        analyze(generator, &Questions::all(), &self.context())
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
            &Query {
                dims: Some(dimensions),
                ..Query::default()
            },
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
        Context::new(
            &self.factorer,
            Budget::unlimited()
                .with_threads(self.threads)
                .within(self.timeout),
        )
    }
}

pub(crate) fn not_a_prime(composite: &BigUint) -> Error {
    Error::invalid(format!("{} is not a prime", abridged(composite, 40)))
}

/// The questions, each with a new [`Analyzer`].
impl Lcg {
    /// The verdict, and every section.
    ///
    /// ```
    /// use lcgscope::{Lcg, Verdict};
    ///
    /// assert_eq!(Lcg::new(65539, 0, 1u64 << 31)?.analyze().verdict, Some(Verdict::Fail));
    /// # Ok::<(), lcgscope::Error>(())
    /// ```
    pub fn analyze(&self) -> Analysis {
        let analysis = Analyzer::new().analyze(&self.clone().into());
        analysis.unwrap_or_else(|error| {
            unreachable!("every default question applies to an LCG: {error}")
        })
    }

    /// The period from this seed, and the cycles over all seeds.
    ///
    /// ```
    /// let period = lcgscope::Lcg::new(2, 3, 10)?.period();
    /// assert_eq!((period.tail, period.length), (Some(1), Some(4u32.into())));
    /// # Ok::<(), lcgscope::Error>(())
    /// ```
    pub fn period(&self) -> Period {
        period::lcg::in_full(self, &Analyzer::new().context())
    }

    /// Whether a is a primitive root of m, and its order.
    ///
    /// ```
    /// let minstd = lcgscope::Lcg::new(16807, 0, (1u32 << 31) - 1)?;
    /// assert_eq!(minstd.root().is_primitive_root, Some(true));
    /// # Ok::<(), lcgscope::Error>(())
    /// ```
    pub fn root(&self) -> Root {
        root::test(&self.a, &self.m, &Analyzer::new().context())
    }

    /// The spectral test in the given dimensions.
    ///
    /// ```
    /// let triples = &lcgscope::Lcg::new(65539, 0, 1u64 << 31)?.spectral(3..=3)?.dimensions[0];
    /// assert_eq!((&triples.nu_squared, &triples.planes), (&118u32.into(), &15u32.into()));
    /// # Ok::<(), lcgscope::Error>(())
    /// ```
    ///
    /// # Errors
    /// If `dimensions` is empty or not within `2..=48`.
    pub fn spectral(&self, dimensions: RangeInclusive<usize>) -> Result<Spectral, Error> {
        Analyzer::new().spectral(&self.clone().into(), dimensions)
    }

    /// The serial correlation at the given lags.
    ///
    /// ```
    /// let correlation = lcgscope::Lcg::new(5, 3, 16)?.correlation(1..=1)?;
    /// assert_eq!(correlation.descent_probability.map(|p| p.to_string()), Some("9/16".into()));
    /// # Ok::<(), lcgscope::Error>(())
    /// ```
    ///
    /// # Errors
    /// If `lags` is empty, starts at 0, or has more than 10,000 values.
    pub fn correlation(&self, lags: RangeInclusive<u64>) -> Result<Correlation, Error> {
        Analyzer::new().correlation(&self.clone().into(), lags)
    }

    /// The generator that takes `steps` steps at once, from the same seed. They may be negative.
    ///
    /// ```
    /// let leap = lcgscope::Lcg::new(69069, 1, 1u64 << 32)?.jump(1_000_000)?;
    /// assert_eq!(leap.multiplier(), &3_666_487_553u32.into());
    /// # Ok::<(), lcgscope::Error>(())
    /// ```
    ///
    /// # Errors
    /// If `steps` is negative and a shares a factor with m, or if 30 seconds are not enough.
    pub fn jump(&self, steps: impl Into<BigInt>) -> Result<Self, Error> {
        self.signed_leap(&steps.into(), &Analyzer::new().context().budget)
    }
}
