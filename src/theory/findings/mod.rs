//! What is worth saying about a generator: facts with their evidence, worst first.

mod arithmetic;
mod code;
mod fix;
mod lattice;
mod modulus;
mod places;
mod related_seeds;
mod relation;
mod remainders;
mod resemblance;
mod seeds;
#[cfg(test)]
mod tests;

use num_bigint::{BigInt, BigUint};
use num_integer::Integer;
use num_traits::One;

use super::Context;
use super::period::{Period, Working};
use super::spectral::{Dimension, Spectral, is_of_high_order};
use super::toy::TOY_SIZE;
use crate::arith::divisors::exponent_of_two;
use crate::generator::{Departure, Generator};

pub(crate) use arithmetic::{Breakage, Remedy};
pub(crate) use code::{CodeFact, Elsewhere};
pub(crate) use fix::{Fix, Replacement};
pub(crate) use modulus::{Composite, composite_moduli};
pub(crate) use related_seeds::{RelatedSeeds, related_seeds};
pub(crate) use relation::Relation;
pub(crate) use remainders::ShortRemainder;
pub(crate) use resemblance::{Catalogue, Resemblance};
pub(crate) use seeds::{SMALL_SHARE, SmallSeeds};

/// At 10^9 values a second, a period of fewer bits is used up within two weeks.
pub(crate) const AMPLE_PERIOD_BITS: u64 = 50;

/// How much a finding matters. The worst comes first in order.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Severity {
    /// A fault that makes the verdict `fail`.
    Failure,
    /// A fault that can harm a program, though the verdict passes over it.
    Warning,
    /// A fact that is worth knowing.
    Note,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Observation {
    pub(crate) severity: Severity,
    pub(crate) fact: Fact,
    /// Only the first fault that other parameters can cure has one.
    pub(crate) fix: Option<Fix>,
    /// An empirical test that shows it, as a call.
    pub(crate) experiment: Option<String>,
    /// The user's own lines that remove it, each with its number.
    pub(crate) lines: Option<Vec<(usize, String)>>,
}

impl Observation {
    fn new((severity, fact): (Severity, Fact)) -> Self {
        Self {
            severity,
            fact,
            fix: None,
            experiment: None,
            lines: None,
        }
    }
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Fact {
    /// The code's arithmetic takes it off its LCG.
    Overflow {
        departure: Departure,
        remedy: Remedy,
    },
    CompositeModulus(Composite),
    /// The period is not the maximum; the analysis has the conditions that fail.
    NotMaximal,
    /// A combination's parts' periods share this factor, beyond what they must.
    CommonFactor(BigUint),
    /// A combination's output repeats sooner than its state.
    CancellingParts,
    /// The dimensions with μ < 0.1, of which the first decides the verdict.
    FailingDimensions(Vec<Dimension>),
    /// The worst dimension with μ < 0.1 among those that the verdict passes over.
    WeakDimension(Dimension),
    /// The dimension with the least μ, which is under 1, and so stands in the way of `good`.
    MiddlingDimension(Dimension),
    /// A carry generator's dimension of least score, past its lag.
    WorstDimension(Dimension),
    ShortRelation(Relation),
    /// A sum's output shares few bits with its equivalent generator's.
    UnequalModuli,
    ShortRemainder(ShortRemainder),
    /// The output leaves out this many of the state's top bits.
    IgnoredBits(u64),
    /// The period is too short for a long simulation.
    ShortPeriod(BigUint),
    Tail(u64),
    /// The usual machine types that are too narrow for ax + c.
    Width {
        broken: Vec<Breakage>,
        remedy: Remedy,
    },
    /// A seed whose state maps to itself.
    StuckSeed(BigUint),
    SmallSeeds(SmallSeeds),
    /// From one seed to the next, the first output mostly moves by at most this share of its range.
    NearbySeeds(f64),
    RelatedSeeds(RelatedSeeds),
    Resemblance(Resemblance),
    Code(CodeFact),
}

/// Where a finding stands in the list.
#[derive(Clone, Copy, PartialEq)]
enum Rank {
    /// First of all, because the rest may be about another generator than the user's.
    Doubt,
    /// Before all others, whatever its severity, because they are its effects.
    Cause,
    /// First among those of its severity, as a weak lattice is before a period that is merely short.
    Early,
    Other,
}

/// What a finding is true of.
#[derive(Clone, Copy, PartialEq)]
enum About {
    /// The state, so it is also true of a generator that scrambles the output.
    State,
    Output,
}

/// What other parameters must improve, to remove a finding about an LCG.
#[derive(Clone, Copy, PartialEq)]
enum Cure {
    Period,
    /// The period, but they are sought only if the finding is a failure.
    PeriodIfFailing,
    Lattice,
    Incurable,
}

/// How a kind of finding is treated.
struct Profile {
    kind: &'static str,
    rank: Rank,
    about: About,
    cure: Cure,
}

impl Fact {
    fn profile(&self) -> Profile {
        use {About::*, Cure::*, Rank::*};
        let (kind, rank, about, cure) = match self {
            Self::Overflow { .. } => ("overflow", Cause, State, Incurable),
            Self::CompositeModulus(_) => ("composite-modulus", Cause, Output, Incurable),
            Self::NotMaximal => ("period-not-maximal", Other, State, Period),
            Self::CommonFactor(_) => ("common-factor", Other, Output, Incurable),
            Self::CancellingParts => ("cancelling-parts", Other, Output, Incurable),
            Self::FailingDimensions(_) => ("failing-dimension", Other, Output, Lattice),
            Self::WeakDimension(_) => ("weak-dimension", Early, Output, Incurable),
            Self::MiddlingDimension(_) => ("middling-dimension", Other, Output, Incurable),
            Self::WorstDimension(_) => ("worst-dimension", Early, Output, Incurable),
            Self::ShortRelation(_) => ("short-relation", Early, Output, Incurable),
            Self::UnequalModuli => ("unequal-moduli", Other, Output, Incurable),
            Self::ShortRemainder(_) => ("low-bits", Other, Output, Incurable),
            Self::IgnoredBits(_) => ("ignored-state", Other, Output, PeriodIfFailing),
            Self::ShortPeriod(_) => ("short-period", Other, State, Incurable),
            Self::Tail(_) => ("tail", Other, State, Incurable),
            Self::Width { .. } => ("width", Other, State, Incurable),
            Self::StuckSeed(_) => ("stuck-seed", Other, State, Incurable),
            Self::SmallSeeds(_) => ("small-seeds", Other, Output, Incurable),
            Self::NearbySeeds(_) => ("nearby-seeds", Other, Output, Incurable),
            Self::RelatedSeeds(_) => ("related-seeds", Early, State, Incurable),
            Self::Resemblance(found) if found.misprint.is_some() => {
                ("near-miss", Other, State, Incurable)
            }
            Self::Resemblance(_) => ("known-generator", Other, State, Incurable),
            Self::Code(CodeFact::OtherReading(_)) => ("other-reading", Doubt, State, Incurable),
            Self::Code(CodeFact::NoFeedback(_)) => ("no-feedback", Doubt, State, Incurable),
            Self::Code(CodeFact::Slip(_)) => ("unintended-constant", Cause, State, Incurable),
            Self::Code(CodeFact::Overflow(_)) => ("overflow", Cause, State, Incurable),
            Self::Code(CodeFact::ConstantOutput(_) | CodeFact::DroppedFraction(_)) => {
                ("constant-output", Early, State, Incurable)
            }
            Self::Code(CodeFact::ShortRange(..)) => ("short-range", Early, State, Incurable),
            Self::Code(CodeFact::LowBit(_)) => ("low-bits", Early, State, Incurable),
            Self::Code(CodeFact::ShortOutput) => ("ignored-state", Early, State, Incurable),
            Self::Code(CodeFact::Negative { .. }) => ("negative-output", Early, State, Incurable),
        };
        Profile {
            kind,
            rank,
            about,
            cure,
        }
    }

    /// The finding's name in JSON.
    pub(crate) fn kind(&self) -> &'static str {
        self.profile().kind
    }

    /// The relations that an experiment might show. An output with few bits can hide the first.
    pub(crate) fn relations(&self, generator: &Generator) -> Vec<Relation> {
        let of_dimension = |flawed: &Dimension| Relation::of_vector(&flawed.vector, generator);
        match self {
            Self::FailingDimensions(failing) => failing.iter().map(of_dimension).collect(),
            Self::WorstDimension(flawed) => vec![of_dimension(flawed)],
            Self::ShortRelation(relation) => vec![relation.clone()],
            Self::Overflow { .. }
            | Self::CompositeModulus(_)
            | Self::NotMaximal
            | Self::CommonFactor(_)
            | Self::CancellingParts
            | Self::WeakDimension(_)
            | Self::MiddlingDimension(_)
            | Self::UnequalModuli
            | Self::ShortRemainder(_)
            | Self::IgnoredBits(_)
            | Self::ShortPeriod(_)
            | Self::Tail(_)
            | Self::Width { .. }
            | Self::StuckSeed(_)
            | Self::SmallSeeds(_)
            | Self::NearbySeeds(_)
            | Self::RelatedSeeds(_)
            | Self::Resemblance(_)
            | Self::Code(_) => Vec::new(),
        }
    }
}

/// What the findings are drawn from.
#[derive(Clone, Copy)]
pub(crate) struct Evidence<'a> {
    pub(crate) generator: &'a Generator,
    pub(crate) period: &'a Period,
    /// On the verdict's dimensions.
    pub(crate) lattice: Option<&'a Spectral>,
    pub(crate) catalogue: Catalogue,
    /// The seeds whose streams are compared with each other.
    pub(crate) seeds: &'a [BigInt],
}

type Facts = Vec<(Severity, Fact)>;

pub(crate) fn of(
    evidence: Evidence,
    composites: Vec<Composite>,
    context: &Context,
) -> Vec<Observation> {
    let (generator, period) = (evidence.generator, evidence.period);
    let warning = |fact| (Severity::Warning, fact);
    let mut facts: Facts = composites
        .into_iter()
        .map(Fact::CompositeModulus)
        .map(warning)
        .collect();
    facts.extend(period_facts(generator, period));
    facts.extend(lattice::facts(evidence, &context.budget.share(0.5)));
    facts.extend(
        related_seeds(generator, evidence.seeds)
            .map(Fact::RelatedSeeds)
            .map(warning),
    );
    facts.extend(resemblance::fact(evidence, context));
    facts.extend(
        remainders::shortest(generator, period, context)
            .map(Fact::ShortRemainder)
            .map(warning),
    );
    let of_state = period.state_length.as_ref();
    let of_state = of_state.filter(|_| period.is_of_state_only);
    // Nobody would simulate with a toy, unless it stands in a program.
    let is_toy = |length: &BigUint| {
        *period.maximum.as_ref().unwrap_or(length) <= TOY_SIZE.into()
            && generator.routine().is_none()
    };
    // A failing period has been said already.
    if let Some(length) = period.length.as_ref().or(of_state)
        && length.bits() <= AMPLE_PERIOD_BITS
        && !is_toy(length)
        && period.is_under_half() != Some(true)
    {
        facts.push(warning(Fact::ShortPeriod(length.clone())));
    }
    if let Some(tail @ 1..) = period.tail {
        facts.push((Severity::Note, Fact::Tail(tail)));
    }
    if let Some(lcg) = generator.structure().own_lcg() {
        let width = arithmetic::width(lcg, &generator.provenance, &context.budget);
        facts.extend(width.map(|fact| (Severity::Note, fact)));
        facts.extend(seeds::facts(generator, lcg));
    }
    if let Some(routine) = generator.routine() {
        // What is said of an expression's output holds for a function's only where the two are the same.
        let (is_plain, is_whole) = routine
            .output
            .as_ref()
            .map_or((true, true), |output| (output.is_plain, output.is_whole));
        let is_one_step = routine
            .model
            .as_ref()
            .is_some_and(|model| model.stride.is_none());
        let has_fault = super::faults::of_output(routine, period).is_some();
        facts.retain(|(_, fact)| match fact {
            Fact::ShortRemainder(_) => is_plain && is_whole && is_one_step && !has_fault,
            Fact::SmallSeeds(_) | Fact::NearbySeeds(_) => {
                is_plain && is_one_step && !period.is_of_state_only && !has_fault
            }
            Fact::IgnoredBits(_) | Fact::CancellingParts => false,
            Fact::NotMaximal => routine.model.is_some(),
            _ => true,
        });
    }
    for (severity, fact) in code::facts(generator, period, context) {
        facts.push((severity, Fact::Code(fact)));
    }
    facts.retain(|(_, fact)| !generator.is_part() || fact.profile().about == About::State);
    facts.sort_by_key(|(severity, fact)| {
        let rank = fact.profile().rank;
        (
            rank != Rank::Doubt,
            rank != Rank::Cause,
            *severity,
            rank != Rank::Early,
        )
    });

    let mut findings: Vec<_> = facts.into_iter().map(Observation::new).collect();
    fix::attach(&mut findings, evidence, context);
    findings
}

/// A finding for a generator whose lattice is out of reach, or `None` for any other.
pub(crate) fn instead_of_lattice(generator: &Generator, context: &Context) -> Option<Observation> {
    let relation = match generator.structure().matrix() {
        _ if !is_of_high_order(generator) => None,
        Some(matrix) => places::relations(matrix, None, &context.budget)
            .into_iter()
            .next(),
        None => lattice::recurrence(generator),
    }?;
    let fact = Fact::ShortRelation(relation);
    Some(Observation::new((Severity::Warning, fact)))
}

fn period_facts(generator: &Generator, period: &Period) -> Facts {
    let severity = |fails| match fails {
        true => Severity::Failure,
        false => Severity::Warning,
    };
    let output_fails = period.is_under_half() == Some(true);
    if let Some(coded) = generator.family.coded()
        && let Some(departure) = period.departure.clone()
    {
        let remedy = Remedy::for_code(coded);
        return vec![(severity(output_fails), Fact::Overflow { departure, remedy })];
    }
    let is_ample = |(length, maximum): (&BigUint, &BigUint)| 2u32 * length >= *maximum;
    let state_fails = output_fails
        && !period
            .state_length
            .as_ref()
            .zip(period.maximum.as_ref())
            .is_some_and(is_ample);
    let mut facts = Vec::new();
    if period.is_maximal == Some(false) {
        let parts = period.parts();
        let is_own = parts.is_empty() || parts.iter().any(|part| part.is_maximal == Some(false));
        facts.extend(is_own.then_some((severity(state_fails), Fact::NotMaximal)));
        facts.extend(
            common_factor(period).map(|factor| (severity(state_fails), Fact::CommonFactor(factor))),
        );
    }
    let hidden = match generator.structure().own_state() {
        Some((m, window)) => {
            let unused = window
                .zip(exponent_of_two(m))
                .map(|(window, width)| width - window.high - 1);
            unused.filter(|&bits| bits > 0).map(Fact::IgnoredBits)
        }
        None => {
            let lengths = period.length.as_ref().zip(period.state_length.as_ref());
            lengths
                .filter(|(output, state)| !period.parts().is_empty() && output < state)
                .map(|_| Fact::CancellingParts)
        }
    };
    facts.extend(hidden.map(|fact| (severity(output_fails && !state_fails), fact)));
    facts
}

fn common_factor(period: &Period) -> Option<BigUint> {
    let Working::Combination {
        parts, unavoidable, ..
    } = &period.working
    else {
        return None;
    };
    let product: BigUint = parts
        .iter()
        .map(|part| part.state_length.as_ref())
        .product::<Option<_>>()?;
    let shared = product / period.state_length.as_ref()?;
    Some(&shared / shared.gcd(unavoidable.as_ref()?)).filter(|excess| !excess.is_one())
}
