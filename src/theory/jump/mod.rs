//! Taking K steps at once, to split one generator into streams.

mod linear;
pub(crate) mod relation;
mod starts;

#[cfg(test)]
mod tests;
pub(crate) mod window;

use num_bigint::{BigInt, BigUint};
use num_traits::Zero;

use super::leap::{self, Leap};
use super::period::{self, Period};
use super::spectral::{self, Query, Spectral};
use super::{Context, Obstacle, Obstacles};

use crate::error::{ErrorKind, Result};
use crate::generator::{Generator, Lcg};
use relation::Comparison;
use window::STREAMS;

/// Many steps at once, and the streams that start so far apart. `None` means unknown.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Jump {
    /// K, the number of steps. Each step of a matrix generator gives a whole state of values.
    pub steps: BigInt,
    /// The state after the jump, as a seed is written.
    pub state: Option<Vec<BigInt>>,
    /// How many streams of |K| steps fit in the period.
    pub streams: Option<BigUint>,
    /// The spectral test of (x_n, x_(n+K), x_(n+2K), ...) over all n.
    pub across: Option<Spectral>,
    /// The streams' first states, the seed first, if [`Analyzer::streams`](crate::Analyzer::streams) asked for them.
    pub starts: Option<Vec<Vec<BigInt>>>,
    /// Whether `starts` was asked for.
    pub(crate) wants_starts: bool,
    /// `None` if the time ran out.
    pub(crate) leap: Option<Leap>,
    pub(crate) period: Period,
    pub(crate) comparison: Comparison,
    pub(crate) generator: Generator,
    pub(crate) shows_steps: bool,
}

impl Jump {
    /// The most streams that can be listed.
    pub const MAX_STREAMS: usize = starts::MAX_STREAMS;

    /// The LCG that takes K steps at once, if the generator is an LCG or has an equivalent one.
    pub fn lcg(&self) -> Option<&Lcg> {
        self.leap.as_ref()?.lcg.as_ref()
    }

    /// Whether streams K apart obey a short relation.
    pub fn is_related(&self) -> Option<bool> {
        self.comparison.is_related()
    }

    /// Whether everything was settled in the time allowed.
    pub fn is_complete(&self) -> bool {
        self.obstacles().is_empty()
    }

    pub(crate) fn obstacles(&self) -> Obstacles {
        let unless = |is_done: bool| (!is_done).then_some(Obstacle::Arithmetic);
        let Period {
            obstacle, length, ..
        } = &self.period;
        let across = self.across.as_ref().and_then(Spectral::obstacle);
        Obstacle::of_sections([
            ("jump", unless(self.state.is_some())),
            (
                "list of the streams",
                unless(self.starts.is_some() == self.wants_starts),
            ),
            (
                "comparison of the streams",
                unless(self.comparison.is_complete()),
            ),
            ("period", obstacle.clone().filter(|_| length.is_none())),
            ("spectral", across),
        ])
    }
}

/// `count` streams that start `steps` apart, or else as far apart as they can and be unrelated.
pub(crate) fn streams(
    generator: &Generator,
    count: usize,
    steps: Option<BigInt>,
    context: &Context,
) -> Result<Jump> {
    starts::check_count(generator, count)?;
    let steps = match steps {
        Some(steps) => steps,
        None => {
            // This refuses a generator that cannot jump, before its period is sought.
            leap::of(generator, &BigInt::ZERO, &context.budget)?;
            let period = period::of(generator, &context.share(0.25))?;
            relation::choose(generator, count, &period, &context.budget)?.into()
        }
    };
    with_starts(generator, &steps, Some(count), context)
}

pub(crate) fn of(generator: &Generator, steps: &BigInt, context: &Context) -> Result<Jump> {
    with_starts(generator, steps, None, context)
}

fn with_starts(
    generator: &Generator,
    steps: &BigInt,
    count: Option<usize>,
    context: &Context,
) -> Result<Jump> {
    let shows_steps = context.keeps_steps;
    let context = &Context::new(context.factorer, context.budget.clone());
    let leap = match leap::of(generator, steps, &context.budget) {
        Err(error) if error.kind() == ErrorKind::OutOfTime => None,
        leap => Some(leap?),
    };
    let state = leap
        .as_ref()
        .and_then(|leap| leap::state_after(generator, steps, leap, &context.budget).ok());
    let starts = (leap.as_ref().zip(count)).and_then(|(leap, count)| {
        starts::of(generator, (steps, leap), count, &context.budget).ok()
    });
    let spacing = Some(steps.magnitude()).filter(|spacing| !spacing.is_zero());
    let across = spacing.and_then(|spacing| {
        let starts = (0..STREAMS).map(|stream| spacing * stream * generator.width());
        let query = Query::default().with_indices(starts);
        spectral::of(generator, &query, &context.share(0.25)).ok()
    });
    let period = period::of(generator, &context.share(0.5))?;
    let comparison = relation::compare(generator, steps.magnitude(), &period, &context.budget);
    let streams = period
        .in_steps()
        .value()
        .zip(spacing)
        .map(|(length, spacing)| length / spacing);
    Ok(Jump {
        steps: steps.clone(),
        generator: generator.clone(),
        shows_steps,
        leap,
        state,
        starts,
        wants_starts: count.is_some(),
        period,
        streams,
        across,
        comparison,
    })
}
