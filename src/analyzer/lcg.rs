//! The everyday questions as methods of [`Lcg`].

use std::ops::RangeInclusive;

use num_bigint::BigInt;

use super::Analyzer;
use crate::error::Error;
use crate::generator::Lcg;
use crate::theory::analysis::Analysis;
use crate::theory::correlation::Correlation;
use crate::theory::period::{self, Period};
use crate::theory::root::{self, Root};
use crate::theory::spectral::Spectral;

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
        period::of_lcg(self, &Analyzer::new().context())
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

    /// The generator that takes `steps` steps at once, from the same seed. `steps` may be negative.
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
