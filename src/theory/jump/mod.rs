//! Taking K steps at once, to split one generator into streams.

mod linear;
pub(crate) mod relation;
mod state;
#[cfg(test)]
mod tests;
pub(crate) mod window;

use num_bigint::{BigInt, BigUint};
use num_traits::Zero;

use super::period::{self, Period};
use super::spectral::{self, Positions, Query, Spectral};
use super::{Context, Obstacle};
use crate::arith::polynomial::Polynomial;
use crate::budget::Budget;
use crate::error::{Error, ErrorKind, Result};
use crate::generator::{Congruential, Generator, Lcg, Mrg, Structure};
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
    /// `None` if the time ran out.
    pub(crate) leap: Option<Leap>,
    pub(crate) period: Period,
    pub(crate) comparison: Comparison,
    pub(crate) generator: Generator,
    pub(crate) shows_steps: bool,
}

/// The map that takes K steps.
#[derive(Clone, Debug, Default)]
pub(crate) struct Leap {
    /// That of the generator, or of its equivalent LCG.
    pub(crate) lcg: Option<Lcg>,
    /// Those of a combination's parts.
    pub(crate) parts: Vec<Lcg>,
    /// For each MRG, or a matrix's states, the b_i with x_(n+K) = Σ b_i x_(n+i) over 0 ≤ i < k.
    pub(crate) recurrences: Vec<Polynomial>,
}

impl Jump {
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

    pub(crate) fn obstacles(&self) -> Vec<(&'static str, Obstacle)> {
        let obstacles = [
            ("jump", self.state.is_none().then_some(Obstacle::Arithmetic)),
            (
                "comparison of the streams",
                (!self.comparison.is_complete()).then_some(Obstacle::Arithmetic),
            ),
            (
                "period",
                self.period
                    .obstacle
                    .clone()
                    .filter(|_| self.period.length.is_none()),
            ),
            (
                "spectral",
                self.across.as_ref().and_then(Spectral::obstacle),
            ),
        ];
        obstacles
            .into_iter()
            .filter_map(|(name, obstacle)| Some((name, obstacle?)))
            .collect()
    }
}

pub(crate) fn of(generator: &Generator, steps: &BigInt, context: &Context) -> Result<Jump> {
    let shows_steps = context.keeps_steps;
    let context = &Context::new(context.factorer, context.budget.clone());
    let leap = match leap(generator, steps, &context.budget) {
        Err(error) if error.kind() == ErrorKind::OutOfTime => None,
        leap => Some(leap?),
    };
    let state = leap
        .as_ref()
        .and_then(|leap| state::after(generator, steps, leap, &context.budget).ok());
    let spacing = Some(steps.magnitude()).filter(|spacing| !spacing.is_zero());
    let across = spacing.and_then(|spacing| {
        let positions = Positions::Indices(
            (0..STREAMS)
                .map(|stream| spacing * stream * generator.width())
                .collect(),
        );
        spectral::of(
            generator,
            &Query {
                positions,
                ..Query::default()
            },
            &context.with_budget(context.budget.share(0.25)),
        )
        .ok()
    });
    let period = period::of(generator, &context.with_budget(context.budget.share(0.5)))?;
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
        period,
        streams,
        across,
        comparison,
    })
}

fn leap(generator: &Generator, steps: &BigInt, budget: &Budget) -> Result<Leap> {
    let of_lcg = |lcg: &Lcg| lcg.signed_leap(steps, budget);
    let of_mrg = |mrg: &Mrg| mrg.signed_leap(steps, budget);
    let mut leap = Leap::default();
    match generator.structure() {
        Structure::Lcg(Congruential::Sum(sum)) => {
            leap.parts = sum.lcgs().map(of_lcg).collect::<Result<_>>()?;
            leap.lcg = sum.equivalent().as_ref().map(of_lcg).transpose()?;
        }
        Structure::Lcg(view) => leap.lcg = Some(of_lcg(&view.equivalent()?)?),
        Structure::Recurrences(view) => {
            leap.recurrences = view.parts().iter().map(of_mrg).collect::<Result<_>>()?;
        }
        Structure::Matrix(matrix) => leap.recurrences = vec![matrix.signed_power(steps, budget)?],
        Structure::Opaque => {
            generator.refuse_overflow("jump")?;
            return Err(Error::not_applicable(format!(
                "no LCG takes many steps of {} at once",
                generator.kind()
            ))
            .hint("`lcgscope generate` with the option `skip` set to K gives the values from step K on"));
        }
    }
    Ok(leap)
}
