//! Several questions about one generator, within one budget: a plan, and then its steps.

use super::correlation::{self, Correlation};
#[cfg(feature = "report")]
use super::findings::Observation;
use super::period::graph::{Graph, MAX_LISTED_STATES};
use super::period::{self, Period};
use super::questions::{Questions, Section};
use super::root::{self, Root};
use super::spectral::{self, Query, Spectral};
use super::verdict::{self, Unrated, Verdict};
use super::{Context, Obstacle, Obstacles};
use crate::error::{Error, ErrorKind, Result};
use crate::generator::Generator;

/// All that lcgscope can tell about a generator. A section is `None` if it does not apply.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Analysis {
    /// The generator that was analysed.
    pub generator: Generator,
    /// The verdict. If it is `None`, `unrated` tells why.
    pub verdict: Option<Verdict>,
    /// The period from the generator's seed.
    pub period: Option<Period>,
    /// Whether the multiplier is a primitive root.
    pub root: Option<Root>,
    /// The spectral test.
    pub spectral: Option<Spectral>,
    /// The serial correlation.
    pub correlation: Option<Correlation>,
    /// Why there is no verdict, if one was asked for.
    pub unrated: Option<Unrated>,
    /// The spectral test on the verdict's dimensions, whatever was asked for.
    pub(crate) rated: Option<Spectral>,
    /// Whether the time ran out before the lattice at a lag was even known.
    pub(crate) is_lattice_unreached: bool,
    #[cfg(feature = "report")]
    pub(crate) observations: Vec<Observation>,
    /// The sections that a report shows.
    pub(crate) sections: Vec<Section>,
    /// The sections that were worked on, shown or not.
    pub(crate) asked: Vec<Section>,
    pub(crate) shows_steps: bool,
    pub(crate) refusals: Refusals,
}

impl Analysis {
    /// Whether everything was settled in the time allowed.
    pub fn is_complete(&self) -> bool {
        self.obstacles().is_empty()
    }

    pub(crate) fn obstacles(&self) -> Obstacles {
        let period = || self.period.as_ref()?.obstacle.clone();
        let root = || self.root.as_ref()?.obstacle.clone();
        let correlation = || self.correlation.as_ref()?.obstacle.clone();
        let mut tests = self.spectral.iter().chain(&self.rated);
        let unreached = self.is_lattice_unreached.then_some(Obstacle::Arithmetic);
        Obstacle::of_sections([
            ("period", period()),
            ("root", root()),
            ("spectral", tests.find_map(Spectral::obstacle).or(unreached)),
            ("correlation", correlation()),
        ])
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

/// Which computations the questions need.
struct Plan<'a> {
    questions: &'a Questions,
    /// The spectral test that was asked for. By default, a finding answers for a high order instead.
    spectral: Option<&'a Query>,
    /// Whether `spectral` is the verdict's own test, which then runs only once.
    shares_lattice: bool,
}

impl<'a> Plan<'a> {
    fn new(generator: &Generator, questions: &'a Questions) -> Self {
        let is_default = |query: &Query| *query == Query::default();
        let spectral = questions
            .spectral
            .as_ref()
            .filter(|query| !is_default(query) || !spectral::is_of_high_order(generator));
        Self {
            questions,
            spectral,
            shares_lattice: questions.verdict && spectral.is_some_and(is_default),
        }
    }

    // A step that may run long gets only a share of the time left, so that later steps have some.

    fn rating<'c>(&self, context: &Context<'c>) -> Context<'c> {
        Context {
            keeps_steps: context.keeps_steps && self.shares_lattice,
            ..context.share(0.5)
        }
    }

    /// The context for the period and for the root, both of which factor.
    fn factoring<'c>(&self, context: &Context<'c>, fraction: f64) -> Context<'c> {
        let is_followed = self.questions.spectral.is_some()
            || self.questions.correlation.is_some()
            || self.questions.has_findings();
        context.share(if is_followed { fraction } else { 1.0 })
    }

    fn correlating<'c>(&self, context: &Context<'c>) -> Context<'c> {
        let is_followed = self.spectral.is_some() && !self.shares_lattice;
        context.share(if is_followed { 0.5 } else { 1.0 })
    }
}

pub(crate) fn analyze(
    generator: &Generator,
    questions: &Questions,
    context: &Context,
) -> Result<Analysis> {
    let (plan, mut refusals) = (Plan::new(generator, questions), Refusals::default());
    // A bad query is refused before any long work.
    refusals.sift(
        "spectral",
        plan.spectral.map(|query| query.dims_for(generator)),
    )?;
    let list_cycles = || Graph::of(generator, MAX_LISTED_STATES).map(|graph| graph.map(Box::new));
    let graph = questions.lists_cycles.then(list_cycles).transpose()?;

    let rate = || spectral::of(generator, &Query::default(), &plan.rating(context));
    let rated = refusals.sift("verdict", questions.verdict.then(rate))?;
    let find_period = || period::of(generator, &plan.factoring(context, 0.8));
    let period = (questions.period || questions.verdict)
        .then(find_period)
        .transpose()?
        .map(|period| Period { graph, ..period });
    let test_root = || root::of(generator, &plan.factoring(context, 0.3));
    let root = refusals.sift("root", questions.root.then(test_root))?;
    let correlate = |lags| correlation::of(generator, lags, &plan.correlating(context));
    let correlation = refusals.sift("correlation", questions.correlation.clone().map(correlate))?;
    let spectral = match &rated {
        Some(rated) if plan.shares_lattice => Some(Ok(rated.clone())),
        _ => plan
            .spectral
            .map(|query| spectral::of(generator, query, context)),
    };
    let is_lattice_unreached =
        matches!(&spectral, Some(Err(error)) if error.kind() == ErrorKind::OutOfTime);
    let spectral = refusals.sift("spectral", spectral.filter(|_| !is_lattice_unreached))?;

    let rating = period
        .as_ref()
        .filter(|_| questions.verdict)
        .map(|period| verdict::of(generator, period, rated.as_ref()));
    Ok(Analysis {
        verdict: rating.and_then(Result::ok),
        unrated: rating.and_then(Result::err),
        period,
        root,
        spectral,
        correlation,
        rated,
        is_lattice_unreached,
        refusals,
        generator: generator.clone(),
        sections: questions.sections.clone(),
        asked: questions.asked(),
        shows_steps: context.keeps_steps,
        #[cfg(feature = "report")]
        observations: Vec::new(),
    })
}
