//! What is worth saying about a generator: facts with their evidence, worst first.

mod mend;
mod resemblance;
#[cfg(test)]
mod tests;

use num_bigint::{BigInt, BigUint};
use num_integer::Integer;
use num_traits::{One, Zero};

use super::Context;
use super::period::{self, Period, Working};
use super::spectral::{Dimension, Spectral, is_of_high_order};
use super::verdict::DECISIVE_DIMENSIONS;
use crate::arith::divisors::exponent_of_two;
use crate::generator::{CarryForm, Family, Generator, Lcg};
use crate::lattice::MAX_DIMENSION;
pub(crate) use resemblance::{Catalogue, Resemblance};

/// At 10^9 values a second, a shorter period is used up within two weeks.
const AMPLE_PERIOD_BITS: u64 = 50;
/// The integers that a double holds exactly.
pub(crate) const DOUBLE_BITS: u64 = 53;
/// A first output under 1/100 counts as small.
pub(crate) const SMALL_OUTPUT: u32 = 100;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Severity {
    Failure,
    Warning,
    Note,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Finding {
    pub(crate) severity: Severity,
    pub(crate) fact: Fact,
    /// A like generator without the fault, which earns at least `good`.
    pub(crate) mend: Option<Lcg>,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Fact {
    /// The period is not the maximum; the analysis has the conditions that fail.
    NotMaximal,
    /// A combination's parts' periods share this factor, beyond what they must.
    CommonFactor(BigUint),
    /// The first dimension with μ < 0.1 among those that decide the verdict, and the others.
    FailingDimension {
        first: Dimension,
        others: Vec<usize>,
    },
    /// The worst dimension with μ < 0.1 among those that the verdict passes over.
    WeakDimension(Dimension),
    /// The dimension with the least μ, which is under 1, and so stands in the way of `good`.
    MiddlingDimension(Dimension),
    /// A carry generator's dimension of least score, past its lag.
    WorstDimension(Dimension),
    ShortRelation(Relation),
    /// See [`Generator::strays_from_equivalent`].
    UnequalModuli,
    /// The output modulo `divisor` has this period.
    ShortResidues {
        divisor: u32,
        period: BigUint,
    },
    /// The output leaves out this many of the state's top bits.
    IgnoredBits(u64),
    /// The period is too short for a long simulation.
    ShortPeriod(BigUint),
    Tail(u64),
    /// a(m − 1) + c needs this many bits.
    Width(u64),
    /// Every seed up to this one gives a small first output.
    SmallSeeds(BigUint),
    Resemblance(Resemblance),
}

/// Σ u·U_(n+offset) over the terms (offset, u) is always an integer plus a constant, or nearly so.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Relation {
    pub(crate) terms: Vec<(usize, BigInt)>,
    /// Whether it holds for each bit modulo 2, rather than for the values.
    pub(crate) is_bitwise: bool,
}

impl Relation {
    pub(crate) fn of_vector(vector: &[BigInt], generator: &Generator) -> Self {
        let terms = vector
            .iter()
            .cloned()
            .enumerate()
            .filter(|(_, u)| !u.is_zero())
            .collect();
        Self {
            terms,
            is_bitwise: matches!(generator.family, Family::Gfsr(_)),
        }
    }
}

/// `lattice` is on the verdict's dimensions.
pub(crate) fn of(
    generator: &Generator,
    period: &Period,
    lattice: Option<&Spectral>,
    known: Catalogue,
    context: &Context,
) -> Vec<Finding> {
    let mut facts = Vec::new();
    let period_severity = if period.is_under_half() == Some(true) {
        Severity::Failure
    } else {
        Severity::Warning
    };
    if period.is_maximal == Some(false) {
        let is_of_parts = period.parts().is_empty()
            || period
                .parts()
                .iter()
                .any(|part| part.is_maximal == Some(false));
        facts.extend(is_of_parts.then_some((period_severity, Fact::NotMaximal)));
        facts.extend(
            common_factor(period).map(|factor| (period_severity, Fact::CommonFactor(factor))),
        );
    }
    facts.extend(
        lattice
            .into_iter()
            .flat_map(|lattice| lattice_facts(generator, lattice)),
    );
    facts.extend(short_relation(generator).map(|fact| (Severity::Warning, fact)));
    facts.extend(resemblance::find(generator, known).map(|found| {
        (
            if found.misprint.is_some() {
                Severity::Warning
            } else {
                Severity::Note
            },
            Fact::Resemblance(found),
        )
    }));
    if let Family::Lcg(lcg) = &generator.family {
        facts.extend(lcg_facts(lcg, period, context));
    }
    let short = period
        .length
        .clone()
        .filter(|length| length.bits() <= AMPLE_PERIOD_BITS);
    facts.extend(short.map(|length| (Severity::Warning, Fact::ShortPeriod(length))));
    facts.extend(
        period
            .tail
            .filter(|&tail| tail > 0)
            .map(|tail| (Severity::Note, Fact::Tail(tail))),
    );
    // A middling lattice is worth a word only when it alone stands in the way of `good`.
    facts.retain(|(_, fact)| {
        period.is_maximal == Some(true) || !matches!(fact, Fact::MiddlingDimension(_))
    });
    // A period that is merely short of the maximum matters less than a weak lattice.

    let is_of_lattice = |fact: &Fact| {
        matches!(
            fact,
            Fact::WorstDimension(_) | Fact::WeakDimension(_) | Fact::ShortRelation(_)
        )
    };
    facts.sort_by_key(|(severity, fact)| (*severity, !is_of_lattice(fact)));

    let mut findings: Vec<_> = facts
        .into_iter()
        .map(|(severity, fact)| Finding {
            severity,
            fact,
            mend: None,
        })
        .collect();
    let is_mendable =
        |fact: &Fact| matches!(fact, Fact::NotMaximal | Fact::FailingDimension { .. });
    if let (Family::Lcg(lcg), Some(finding)) = (
        &generator.family,
        findings
            .iter_mut()
            .find(|finding| is_mendable(&finding.fact)),
    ) {
        finding.mend = mend::find(lcg, context);
    }
    findings
}

/// A finding for a generator whose lattice is out of reach, or `None` for any other.
pub(crate) fn instead_of_lattice(generator: &Generator) -> Option<Finding> {
    let fact = short_relation(generator).filter(|_| is_of_high_order(generator))?;
    Some(Finding {
        severity: Severity::Warning,
        fact,
        mend: None,
    })
}

fn common_factor(period: &Period) -> Option<BigUint> {
    let Working::Combination { parts, unavoidable } = &period.working else {
        return None;
    };
    let product: BigUint = parts
        .iter()
        .map(|part| part.length.as_ref())
        .product::<Option<_>>()?;
    let shared = product / period.length.as_ref()?;
    Some(&shared / shared.gcd(unavoidable.as_ref()?)).filter(|excess| !excess.is_one())
}

fn lattice_facts(generator: &Generator, lattice: &Spectral) -> Vec<(Severity, Fact)> {
    if let Family::Carry(carry) = &generator.family {
        // Up to the lag the digits are independent, and a score only compares b with a huge modulus.
        let past_lag = lattice
            .dimensions
            .iter()
            .filter(|dimension| dimension.t > carry.lag());
        let worst = past_lag.min_by(|a, b| b.merit().bits_lost().total_cmp(&a.merit().bits_lost()));
        return Vec::from_iter(
            worst.map(|worst| (Severity::Warning, Fact::WorstDimension(worst.clone()))),
        );
    }
    if generator.strays_from_equivalent() {
        return vec![(Severity::Warning, Fact::UnequalModuli)];
    }
    let (decisive, beyond) = lattice
        .dimensions
        .split_at(lattice.dimensions.len().min(DECISIVE_DIMENSIONS));
    let mut failing = decisive.iter().filter(|dimension| dimension.fails());
    if let Some(first) = failing.next() {
        let others = failing
            .chain(beyond.iter().filter(|dimension| dimension.fails()))
            .map(|other| other.t)
            .collect();
        return vec![(
            Severity::Failure,
            Fact::FailingDimension {
                first: first.clone(),
                others,
            },
        )];
    }
    let least_mu = |dimensions: &[Dimension]| {
        dimensions
            .iter()
            .min_by(|a, b| a.mu.total_cmp(&b.mu))
            .cloned()
    };
    let weak = least_mu(beyond)
        .filter(Dimension::fails)
        .map(|weak| (Severity::Warning, Fact::WeakDimension(weak)));
    let middling = least_mu(decisive).filter(|least| !least.is_good());
    weak.into_iter()
        .chain(middling.map(|least| (Severity::Note, Fact::MiddlingDimension(least))))
        .collect()
}

/// The recurrence itself, as a relation between outputs, where the spectral test cannot reach it.
fn short_relation(generator: &Generator) -> Option<Fact> {
    let of_taps = |order: usize, taps: Vec<(usize, BigInt)>| {
        let earlier = taps
            .into_iter()
            .rev()
            .filter(|(_, a)| !a.is_zero())
            .map(|(lag, a)| (order - lag, a));
        let terms = earlier.chain([(order, BigInt::from(-1))]).collect();
        Some(Fact::ShortRelation(Relation {
            terms,
            is_bitwise: matches!(generator.family, Family::Gfsr(_)),
        }))
    };
    match &generator.family {
        Family::Carry(carry) if carry.lag() >= MAX_DIMENSION => {
            let r = carry.lag();
            of_taps(
                r,
                match &carry.form {
                    CarryForm::Multiply { a } => vec![(r, a.clone().into())],
                    CarryForm::Complementary { a } => vec![(r, -BigInt::from(a.clone()))],
                    CarryForm::Add { s } => vec![(*s, 1.into()), (r, 1.into())],
                    CarryForm::Subtract { s } => vec![(*s, 1.into()), (r, (-1).into())],
                },
            )
        }
        _ if !is_of_high_order(generator) => None,
        Family::Mrg(mrg) => of_taps(mrg.order(), mrg.signed_taps().collect()),
        Family::Gfsr(gfsr) => of_taps(gfsr.words.len(), gfsr.column(0).signed_taps().collect()),
        Family::CombinedMrg(combined) => of_taps(
            combined.order(),
            combined.equivalent()?.signed_taps().collect(),
        ),
        _ => None,
    }
}

fn lcg_facts(lcg: &Lcg, period: &Period, context: &Context) -> Vec<(Severity, Fact)> {
    let mut facts =
        Vec::from_iter(short_residues(lcg, period, context).map(|fact| (Severity::Warning, fact)));
    if let (Some(window), Some(width)) = (lcg.window, exponent_of_two(&lcg.m))
        && window.high + 1 < width
    {
        facts.push((
            Severity::Warning,
            Fact::IgnoredBits(width - window.high - 1),
        ));
    }
    let width = (&lcg.a * (&lcg.m - 1u32) + &lcg.c).bits();
    facts.extend((width > DOUBLE_BITS).then_some((Severity::Note, Fact::Width(width))));

    let small = (lcg.visible().m - 1u32) / SMALL_OUTPUT;
    let seeds = (small >= lcg.c && !lcg.a.is_zero()).then(|| (small - &lcg.c) / &lcg.a);
    facts.extend(
        seeds
            .filter(|seeds| *seeds >= 10u32.into())
            .map(|seeds| (Severity::Note, Fact::SmallSeeds(seeds))),
    );
    facts
}

/// The remainder that a program is likeliest to take, if it repeats much sooner than the output.
fn short_residues(lcg: &Lcg, period: &Period, context: &Context) -> Option<Fact> {
    let (divisor, short) = match period.low_bits.get(1) {
        Some(short) => (4, short.clone()),
        None if lcg.window.is_some() => return None,
        None => {
            let divisor = [10]
                .into_iter()
                .chain(2..100u32)
                .find(|&divisor| (&lcg.m % divisor).is_zero())?;
            (
                divisor,
                period::lcg::of(&lcg.modulo(&divisor.into()), context).length?,
            )
        }
    };
    (4u32 * &short <= *period.length.as_ref()?).then_some(Fact::ShortResidues {
        divisor,
        period: short,
    })
}
