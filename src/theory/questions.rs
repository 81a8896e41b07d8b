//! What to ask about a generator.

use std::ops::RangeInclusive;

use num_bigint::BigInt;

use super::spectral::Query;

/// The parts of an analysis.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Section {
    /// The verdict and the findings.
    Verdict,
    /// The period, the tail and the cycles.
    Period,
    /// The primitive-root test.
    Root,
    /// The spectral test.
    Spectral,
    /// The serial correlation.
    Correlation,
}

impl Section {
    pub(crate) const ALL: &[Self] = &[
        Self::Verdict,
        Self::Period,
        Self::Root,
        Self::Spectral,
        Self::Correlation,
    ];

    /// The section's name in JSON.
    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Verdict => "verdict",
            Self::Period => "period",
            Self::Root => "root",
            Self::Spectral => "spectral",
            Self::Correlation => "correlation",
        }
    }
}

/// Which sections of an analysis to compute, and how far. The default is all of them.
///
/// [`AnalysisOptions`](crate::AnalysisOptions) is a clearer name for this type.
#[derive(Clone, Debug)]
pub struct Questions {
    /// The sections that a report shows. The fields below may ask for more.
    pub(crate) sections: Vec<Section>,
    pub(crate) verdict: bool,
    pub(crate) period: bool,
    pub(crate) root: bool,
    pub(crate) spectral: Option<Query>,
    pub(crate) correlation: Option<RangeInclusive<u64>>,
    pub(crate) wants_findings: bool,
    pub(crate) lists_cycles: bool,
    pub(crate) seeds: Vec<BigInt>,
    /// Whether even a lone section may be left empty where it does not apply, as in a table.
    pub(crate) is_lenient: bool,
}

impl Default for Questions {
    fn default() -> Self {
        Self::new(Section::ALL)
    }
}

impl Questions {
    /// Asks for `sections`, with the spectral test on the verdict's dimensions and the correlation at lag 1.
    pub fn new(sections: &[Section]) -> Self {
        let has = |section| sections.contains(&section);
        Self {
            sections: Section::ALL
                .iter()
                .copied()
                .filter(|&section| has(section))
                .collect(),
            verdict: has(Section::Verdict),
            period: has(Section::Period),
            root: has(Section::Root),
            spectral: has(Section::Spectral).then(Query::default),
            correlation: has(Section::Correlation).then_some(1..=1),
            wants_findings: cfg!(feature = "report"),
            lists_cycles: false,
            seeds: Vec::new(),
            is_lenient: false,
        }
    }

    /// Sets the spectral test, if that is one of the sections.
    #[must_use]
    pub fn with_spectral(mut self, query: Query) -> Self {
        self.spectral = self.spectral.map(|_| query);
        self
    }

    /// Sets the lags of the serial correlation, if that is one of the sections.
    #[must_use]
    pub fn with_lags(mut self, lags: RangeInclusive<u64>) -> Self {
        self.correlation = self.correlation.map(|_| lags);
        self
    }

    /// Makes the period list [every cycle](crate::Period::orbits) and tail. Asking is then an error
    /// unless the generator is one LCG, `middle-square` or `quadratic`.
    #[must_use]
    pub fn with_cycles(self) -> Self {
        Self {
            lists_cycles: true,
            ..self
        }
    }

    /// Also looks for the finding `related-seeds` among the streams of these seeds. They are arguments
    /// of the library's seeding call if the generator was seeded by that, and otherwise raw states.
    #[must_use]
    pub fn with_seeds(mut self, seeds: impl IntoIterator<Item = impl Into<BigInt>>) -> Self {
        self.seeds = seeds.into_iter().map(Into::into).collect();
        self
    }

    /// Leaves out the findings, which take longer than the verdict alone.
    #[must_use]
    pub fn without_findings(self) -> Self {
        Self {
            wants_findings: false,
            ..self
        }
    }

    /// The sections to work on, shown or not.
    pub(crate) fn asked(&self) -> Vec<Section> {
        let is_asked = |section: &Section| match section {
            Section::Verdict => self.verdict,
            Section::Period => self.period || self.verdict,
            Section::Root => self.root,
            Section::Spectral => self.spectral.is_some(),
            Section::Correlation => self.correlation.is_some(),
        };
        Section::ALL.iter().copied().filter(is_asked).collect()
    }

    /// Whether to look for findings. The spectral test needs one where its lattice is out of reach.
    pub(crate) fn has_findings(&self) -> bool {
        self.wants_findings
            && [Section::Verdict, Section::Spectral]
                .iter()
                .any(|section| self.sections.contains(section))
    }
}
