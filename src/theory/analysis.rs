//! Several questions about one generator, within one budget.

use std::ops::RangeInclusive;

use super::correlation::{self, Correlation};
use super::findings::{self, Catalogue, Finding};
use super::period::{self, Period};
use super::root::{self, Root};
use super::spectral::{self, Query, Spectral};
use super::verdict::{self, Verdict};
use super::{Context, Obstacle};
use crate::error::{Error, ErrorKind, Result};
use crate::generator::Generator;

/// All that lcgscope can tell about a generator. A section is `None` if it does not apply.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Analysis {
    /// `None` if an input to it is unknown, or if this kind of generator is not rated.
    pub verdict: Option<Verdict>,
    /// The period from the generator's seed.
    pub period: Option<Period>,
    /// Whether the multiplier is a primitive root.
    pub root: Option<Root>,
    /// The spectral test.
    pub spectral: Option<Spectral>,
    /// The serial correlation.
    pub correlation: Option<Correlation>,
    /// The spectral test on the verdict's dimensions, whatever was asked for.
    pub(crate) rated: Option<Spectral>,
    /// Whether the time ran out before the lattice at a lag was even known.
    pub(crate) is_lattice_unreached: bool,
    pub(crate) findings: Vec<Finding>,
    pub(crate) refusals: Refusals,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Questions {
    pub(crate) verdict: bool,
    pub(crate) period: bool,
    pub(crate) root: bool,
    pub(crate) spectral: Option<Query>,
    pub(crate) correlation: Option<RangeInclusive<u64>>,
    /// Asks for the findings, with the generators that this one may be a misprint of. They need
    /// the verdict.
    pub(crate) findings: Option<Catalogue>,
}

impl Questions {
    /// Every section, and the verdict.
    pub(crate) fn all() -> Self {
        Self {
            verdict: true,
            period: true,
            root: true,
            spectral: Some(Query::default()),
            correlation: Some(1..=1),
            ..Self::default()
        }
    }
}

impl Analysis {
    /// Whether everything was settled in the time allowed.
    pub fn is_complete(&self) -> bool {
        self.obstacles().is_empty()
    }

    /// Each unfinished section, by its name in JSON.
    pub(crate) fn obstacles(&self) -> Vec<(&'static str, Obstacle)> {
        let obstacles = [
            (
                "period",
                self.period
                    .as_ref()
                    .and_then(|period| period.obstacle.clone()),
            ),
            (
                "root",
                self.root.as_ref().and_then(|root| root.obstacle.clone()),
            ),
            (
                "spectral",
                [&self.spectral, &self.rated]
                    .into_iter()
                    .flatten()
                    .find_map(Spectral::obstacle)
                    .or(self.is_lattice_unreached.then_some(Obstacle::Arithmetic)),
            ),
            (
                "correlation",
                self.correlation
                    .as_ref()
                    .and_then(|correlation| correlation.obstacle.clone()),
            ),
        ];
        obstacles
            .into_iter()
            .filter_map(|(name, obstacle)| Some((name, obstacle?)))
            .collect()
    }
}

/// The sections that were asked for but do not apply, each by its name with the reason.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Refusals(Vec<(&'static str, Error)>);

impl Refusals {
    /// The answer, or `None` if the question was not asked or does not apply.
    fn sift<T>(&mut self, section: &'static str, answer: Option<Result<T>>) -> Result<Option<T>> {
        match answer {
            Some(Err(error)) if error.kind() == ErrorKind::NotApplicable => {
                self.0.push((section, error));
                Ok(None)
            }
            answer => answer.transpose(),
        }
    }

    pub(crate) fn of(&self, section: &str) -> Option<&Error> {
        self.0
            .iter()
            .find(|(name, _)| *name == section)
            .map(|(_, error)| error)
    }
}

/// Whatever may run long gets only a share of the time, so that the questions after it have some.
pub(crate) fn analyze(
    generator: &Generator,
    questions: &Questions,
    context: &Context,
) -> Result<Analysis> {
    let (wants_verdict, mut refusals) = (questions.verdict, Refusals::default());
    let wants_period = questions.period || wants_verdict;
    let wants_more = questions.spectral.is_some() || questions.correlation.is_some();
    let share = |fraction, is_followed| match is_followed {
        true => context.with_budget(context.budget.share(fraction)),
        false => context.clone(),
    };

    // A default query about a high order is answered by a finding instead.
    let asked = questions
        .spectral
        .as_ref()
        .filter(|&query| *query != Query::default() || !spectral::is_of_high_order(generator));
    let is_asked_rated = wants_verdict && asked == Some(&Query::default());
    // A bad query is refused before any long work.
    refusals.sift("spectral", asked.map(|query| query.dims_for(generator)))?;
    let rating = Context {
        keeps_working: context.keeps_working && is_asked_rated,
        ..share(0.5, true)
    };
    let rated = refusals.sift(
        "verdict",
        wants_verdict.then(|| spectral::of(generator, &Query::default(), &rating)),
    )?;

    let period = wants_period
        .then(|| period::of(generator, &share(0.8, wants_more)))
        .transpose()?;
    let root = refusals.sift(
        "root",
        questions
            .root
            .then(|| root::of(generator, &share(0.3, wants_more))),
    )?;
    let correlate = |lags| {
        correlation::of(
            generator,
            lags,
            &share(0.5, asked.is_some() && !is_asked_rated),
        )
    };
    let correlation = refusals.sift("correlation", questions.correlation.clone().map(correlate))?;
    let spectral = match is_asked_rated && rated.is_some() {
        true => rated.clone().map(Ok),
        false => asked.map(|query| spectral::of(generator, query, context)),
    };
    let is_lattice_unreached =
        matches!(&spectral, Some(Err(error)) if error.kind() == ErrorKind::OutOfTime);
    let spectral = refusals.sift("spectral", spectral.filter(|_| !is_lattice_unreached))?;

    let lattice = rated.as_ref().filter(|_| verdict::rates_lattice(generator));
    let verdict = period
        .as_ref()
        .filter(|_| wants_verdict)
        .and_then(|period| verdict::of(period, lattice));
    let findings = match (questions.findings, &period) {
        (Some(known), Some(period)) => {
            findings::of(generator, period, rated.as_ref(), known, context)
        }
        _ => Vec::new(),
    };
    Ok(Analysis {
        verdict,
        period,
        root,
        spectral,
        correlation,
        rated,
        is_lattice_unreached,
        findings,
        refusals,
    })
}
