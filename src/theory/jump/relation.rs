//! Whether streams K steps apart are related, how strongly, and which K would do instead.

use num_bigint::{BigInt, BigUint};
use num_integer::Integer;
use num_traits::{One, Signed};

use super::linear::Linear;
use super::window::{STREAMS, Term, are_copies, content, reach, search, weight};
use crate::arith::divisors::Remainders;
use crate::arith::modular::residue;
use crate::budget::{Budget, OutOfTime};
use crate::error::{Error, Result};
use crate::generator::Generator;
use crate::theory::period::Period;

/// A relation is short if its coefficients add up to less than 2^N, for this N.
const SHORT_BITS: u64 = 16;
/// How many other K are tried.
pub(crate) const CANDIDATES: u32 = 12;

#[derive(Clone, Debug)]
pub(crate) enum Comparison {
    /// No relation, with each stream moved by up to `reach` places against its neighbour.
    Unrelated {
        reach: u64,
    },
    Related(Relation, Advice),
    /// The parts show no relation, but their sum may hide some of their state.
    Hidden,
    OutOfTime,
}

/// Σ coefficient · x(n + stream·|K| + offset) is constant, for every n on the cycle.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Relation {
    pub(crate) terms: Vec<Term>,
    /// The constant and its modulus. `None` for a combination, each of whose parts has its own.
    pub(crate) congruence: Option<(BigUint, BigUint)>,
    pub(crate) strength: Strength,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Strength {
    /// One stream is another, up to a sign and a constant.
    Copies,
    Short,
    /// Short, but only modulo a divisor of m.
    LowDigits,
    Weak,
}

/// A K that passes the same test, or why there is none.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Advice {
    Steps(BigUint),
    /// Each stream runs into the next within the window.
    TooFewSteps,
    /// The period is too short for two windows to stay apart.
    ShortPeriod,
    NonePassed,
    /// A sum that may hide some of its state cannot be cleared.
    Hidden,
    OutOfTime,
}

impl Comparison {
    pub(crate) fn is_complete(&self) -> bool {
        !matches!(self, Self::OutOfTime | Self::Related(_, Advice::OutOfTime))
    }

    pub(crate) fn is_related(&self) -> Option<bool> {
        match self {
            Self::Unrelated { .. } => Some(false),
            Self::Related(..) => Some(true),
            Self::Hidden | Self::OutOfTime => None,
        }
    }

    pub(crate) fn relation(&self) -> Option<&Relation> {
        match self {
            Self::Related(relation, _) => Some(relation),
            _ => None,
        }
    }
}

impl Relation {
    /// Σ|u|, which bounds the number of planes.
    pub(crate) fn weight(&self) -> BigUint {
        weight(&self.terms)
    }
}

/// `generator` is linear.
pub(super) fn compare(
    generator: &Generator,
    steps: &BigUint,
    period: &Period,
    budget: &Budget,
) -> Comparison {
    let Some(linear) = Linear::of(generator) else {
        return Comparison::Hidden;
    };
    // Without coprime moduli, parts can cancel and leave the output with relations of its own.
    let may_cancel = generator.structure().is_sum()
        && Remainders::new(generator.structure().moduli().into_iter()).is_none();
    let is_hidden =
        may_cancel || (!period.parts().is_empty() && period.length != period.state_length);
    let found = || -> Result<_, OutOfTime> {
        let Some(terms) = search(&linear, steps, period.state_length.as_ref(), budget)? else {
            let reach = reach(&linear);
            return Ok(match is_hidden {
                true => Comparison::Hidden,
                false => Comparison::Unrelated { reach },
            });
        };
        let relation = describe(generator, &linear, steps, terms, budget)?;
        let advice = match is_hidden {
            true => Advice::Hidden,
            false => advise(&linear, steps, period, budget).unwrap_or(Advice::OutOfTime),
        };
        Ok(Comparison::Related(relation, advice))
    };
    found().unwrap_or(Comparison::OutOfTime)
}

/// The relation in lowest terms, with its constant and its strength.
fn describe(
    generator: &Generator,
    linear: &Linear,
    steps: &BigUint,
    mut terms: Vec<Term>,
    budget: &Budget,
) -> Result<Relation, OutOfTime> {
    let is_short = |terms: &[Term]| weight(terms).bits() <= SHORT_BITS;
    let is_sum = generator.structure().is_sum();
    let (was_short, were_copies) = (is_short(&terms), are_copies(&terms));
    let common = match is_sum {
        true => BigUint::one(),
        false => content(&terms, &linear.modulus),
    };
    let sign = terms[0].coefficient.signum();
    let divisor = sign * BigInt::from(common.clone());
    terms
        .iter_mut()
        .for_each(|term| term.coefficient /= &divisor);
    let congruence = match generator.as_lcg() {
        _ if is_sum => None,
        None => Some((BigUint::ZERO, &linear.modulus / &common)),
        Some(lcg) => {
            let (lcg, mut sum) = (lcg.visible(), BigInt::ZERO);
            for term in &terms {
                let place = BigInt::from(steps * term.stream + lcg.tail()) + term.offset;
                let value = lcg.leap(place.magnitude(), budget)?.step(&lcg.seed);
                sum += &term.coefficient * BigInt::from(value);
            }
            let modulus = lcg.m / &common;
            Some((residue(&sum, &modulus), modulus))
        }
    };
    let strength = match () {
        () if were_copies => Strength::Copies,
        () if !common.is_one() && is_short(&terms) => Strength::LowDigits,
        () if was_short => Strength::Short,
        () => Strength::Weak,
    };
    Ok(Relation {
        terms,
        congruence,
        strength,
    })
}

/// A K that passes, and lets `count` streams fit in the period.
pub(super) fn choose(
    generator: &Generator,
    count: usize,
    period: &Period,
    budget: &Budget,
) -> Result<BigUint> {
    // The period is a multiple of this divisor, even if it is not known in full.
    let known = period.in_steps();
    let longest = &known.divisor / count.max(2);
    let advice = Linear::of(generator).map(|linear| advise(&linear, &longest, period, budget));
    let cause = match advice.transpose()? {
        Some(Advice::Steps(steps)) if steps <= longest => return Ok(steps),
        _ if known.value().is_none() => {
            "too little is known of the period to choose a K".to_owned()
        }
        Some(Advice::NonePassed) => {
            format!("none of the {CANDIDATES} K that were tried gives {count} unrelated streams")
        }
        _ => format!("the period is too short for {count} unrelated streams"),
    };
    let advice = "take a generator with a longer period, such as mrg32k3a, or give K with the option `steps`";
    Err(Error::not_applicable(cause).hint(advice))
}

/// Tries K that are up to a sixteenth smaller, so that as many streams fit. They differ from K
/// in most digits: K + 1000 would pass, but only by moving the same relation out of the window.
fn advise(
    linear: &Linear,
    steps: &BigUint,
    period: &Period,
    budget: &Budget,
) -> Result<Advice, OutOfTime> {
    let reach = BigUint::from(reach(linear));
    let known = period.in_steps();
    let length = known.value();
    if length.is_some_and(|length| *length <= 2u32 * &reach + 1u32) {
        return Ok(Advice::ShortPeriod);
    }
    if *steps <= reach {
        return Ok(Advice::TooFewSteps);
    }
    let near = match length {
        Some(length) if 2u32 * steps > *length => length / STREAMS,
        _ => steps.clone(),
    };
    // Multiples of the golden ratio are far from every simple fraction.
    let span = &near / 16u32 + 1u32;
    let golden = ((5u32 * &span * &span).sqrt() - &span) / 2u32;
    for i in 1..=CANDIDATES {
        let mut candidate = &near - (&golden * i).mod_floor(&span).min(near.clone());
        candidate.set_bit(0, true);
        if search(linear, &candidate, period.state_length.as_ref(), budget)?.is_none() {
            return Ok(Advice::Steps(candidate));
        }
    }
    Ok(Advice::NonePassed)
}
