//! The verdict's line: the word, its reason, and the size of the period.

use super::document::{Cell, Remark, Tone};
use super::numbers::{roughly, share, sized};
use super::phrases::{lattice_owner, only_if, planes, shared_bits, tuples};
use crate::generator::{Blur, Generator, Structure};
use crate::notation::joined;
use crate::theory::analysis::Analysis;
use crate::theory::faults::{self, Fault};
use crate::theory::findings::AMPLE_PERIOD_BITS;
use crate::theory::period::Period;
use crate::theory::spectral::{Dimension, Spectral};
use crate::theory::verdict::{DECISIVE_DIMENSIONS, Unrated, Verdict};

/// A million machines at 10^9 values a second would need decades for a period of this many bits.
const ENDLESS_PERIOD_BITS: u64 = 80;

fn tone(verdict: Verdict) -> Tone {
    match verdict {
        Verdict::Fail => Tone::Bad,
        Verdict::Pass => Tone::Doubtful,
        Verdict::Good | Verdict::Excellent => Tone::Good,
    }
}

pub(crate) fn cell(analysis: &Analysis) -> Cell {
    match analysis.verdict {
        Some(verdict) => Cell::Rated(tone(verdict), verdict.to_string()),
        None if analysis.unrated != Some(Unrated::OutOfTime) => "none".into(),
        None => Cell::Unknown,
    }
}

pub(crate) fn remark(generator: &Generator, analysis: &Analysis) -> Remark {
    let label = match analysis.verdict {
        Some(verdict) => verdict.to_string().to_uppercase(),
        None if analysis.unrated != Some(Unrated::OutOfTime) => "NO VERDICT".to_owned(),
        None => "UNKNOWN".to_owned(),
    };
    let period = analysis
        .period
        .as_ref()
        .map(|period| period_sentence(generator, period));
    let sentences = [reason(generator, analysis), period].into_iter().flatten();
    let tone = analysis.verdict.map_or(Tone::Neutral, tone);
    Remark::new(tone, label, joined(sentences, " "))
}

/// What is wrong with the best result of a search, if it fails or visits under a quarter of the values.
#[cfg(feature = "search")]
pub(crate) fn warning_of_best(analysis: &Analysis, is_exhaustive: bool) -> Option<String> {
    let generator = &analysis.generator;
    let visited = analysis.period.as_ref()?.short_of_modulus(generator);
    let sparse = visited.filter(|&(count, m)| 4u32 * count < *m);
    let fault = match sparse {
        _ if analysis.verdict == Some(Verdict::Fail) => {
            let reason = reason(generator, analysis).unwrap_or_default();
            format!("the verdict on the best result is FAIL. {reason}")
        }
        Some((count, m)) => format!("the best result visits only {}.", share(count, m)),
        None => return None,
    };
    let modulus = generator.structure().own_lcg().map(|lcg| &lcg.m);
    let way_out = modulus
        .filter(|&m| (is_exhaustive || sparse.is_some()) && (m - 1u32).bits() <= 64)
        .map(|m| {
            format!(
                " To visit each value once, use `lcgscope code` with the option `permute` set to {}.",
                crate::notation::compact(m)
            )
        });
    Some(fault + &way_out.unwrap_or_default())
}

fn period_sentence(generator: &Generator, period: &Period) -> String {
    let known = period.in_steps();
    let length = match known.value() {
        Some(length) if length.bits() > 70 => roughly(length),
        Some(length) => sized(length),
        None => "unknown".to_owned(),
    };
    let length = match known.value() {
        _ if period.width == 1 => length,
        Some(_) => format!("{length}, in steps of {} values", period.width),
        None if known.divisor.bits() > ENDLESS_PERIOD_BITS => {
            format!("unknown, but at least 2^{} steps", known.divisor.bits() - 1)
        }
        None => length,
    };
    let standing = match (period.is_maximal, &period.maximum) {
        (Some(true), maximum) if known != period.known && known.value() != maximum.as_ref() => {
            "; its state's is the maximum".to_owned()
        }
        (Some(true), _) => ", the maximum".to_owned(),
        (Some(false), Some(maximum)) if period.is_under_half() == Some(true) => {
            format!(", under half the maximum of {}", roughly(maximum))
        }
        (Some(false), _) => ", short of the maximum".to_owned(),
        (None, _) => String::new(),
    };
    let whose = only_if(period.is_of_state_only, " state's");
    let visits = period
        .short_of_modulus(generator)
        .map_or(String::new(), |(count, m)| {
            let is_direct =
                generator.structure().window().is_none() && generator.routine().is_none();
            format!(
                " {} visits {}.",
                if is_direct { "It" } else { "Its state" },
                share(count, m)
            )
        });
    format!("Its{whose} period is {length}{standing}.{visits}")
}

/// `None` when the period's sentence is the whole reason.
fn reason(generator: &Generator, analysis: &Analysis) -> Option<String> {
    let period = analysis.period.as_ref();
    let short = period.filter(|period| period.is_under_half() == Some(true));
    let departs = period.is_some_and(|period| period.departs_at.is_some());
    if let Some(fault) = period.and_then(|period| faults::of(generator, period)) {
        return Some(match fault {
            Fault::UnintendedConstant => "A constant in the code is not what it seems.".to_owned(),
            Fault::ConstantOutput => "It returns one value for ever.".to_owned(),
            Fault::DroppedFraction(_) => "It nearly always returns the same value.".to_owned(),
            Fault::LowBit(bit) => format!(
                "The lowest bit of {} {}.",
                if bit.is_whole {
                    "what it returns"
                } else {
                    "the integer that it scales"
                },
                match (bit.period, bit.is_proved) {
                    (1, _) => "never changes".to_owned(),
                    (calls, true) => format!("repeats every {calls} calls"),
                    (calls, false) => format!("was seen to repeat every {calls} calls"),
                }
            ),
        });
    } else if let Some(period) = short.filter(|_| departs && generator.routine().is_some()) {
        return Some(format!(
            "This code is not the generator that it spells. {}",
            too_soon(period)
        ));
    }
    match (analysis.verdict, short, generator.family.coded()) {
        (Some(_), _, Some(coded)) if departs => Some(format!("In {} this code is not the LCG that it spells. {}", coded.arithmetic, too_soon(short?))),
        (Some(_), Some(period), _) => Some(too_soon(period).to_owned()),
        (Some(verdict), ..) => lattice_reason(generator, verdict, analysis.rated.as_ref()?),
        (None, ..) => Some(match analysis.unrated? {
            Unrated::OutOfTime if generator.routine().is_some() && matches!(generator.structure(), Structure::Opaque) => "It has no lattice to rate, and the time ran out before its period was found. More time could fail it, but not pass it.".to_owned(),
            Unrated::OutOfTime => "The time ran out before there was enough for a verdict.".to_owned(),
            Unrated::Overflow if !departs && generator.routine().is_some() => "It could not be shown to be the generator that it spells from every state, so it is not rated.".to_owned(),
            Unrated::Overflow if !departs => "Its arithmetic can overflow, though it was not seen to from this seed. Leave out --arithmetic to rate the LCG.".to_owned(),
            Unrated::TinyModulus if let Some(clause) = coarsest_planes(generator, analysis) => format!("{clause}, but its modulus is too small for the spectral test to fail even that, so it is not rated."),
            unrated => format!("{}, so it is not rated.", why_unrated(unrated)),
        }),
    }
}

/// "Its pairs lie on only 2 lines", for the coarsest lattice. One line says only that the points are few.
fn coarsest_planes(generator: &Generator, analysis: &Analysis) -> Option<String> {
    let is_telling = |lattice: &&Spectral| lattice.is_coarsest() && generator.blur().is_none();
    let first = analysis
        .rated
        .as_ref()
        .filter(is_telling)?
        .dimensions
        .first()?;
    let count = first.planes_to_name(generator);
    let (tuples, planes) = (tuples(first.t), planes(&count, first.t));
    (count > 1u32.into()).then(|| format!("Its {tuples} lie on only {planes}"))
}

fn why_unrated(unrated: Unrated) -> &'static str {
    match unrated {
        Unrated::OutOfTime => "The time ran out",
        Unrated::Overflow => "Its arithmetic takes it off the LCG that it spells",
        Unrated::Carry => "Every carry generator has a poor lattice in some dimension",
        Unrated::Matrix => {
            "A matrix generator's lattice depends on the coordinate at which a tuple starts"
        }
        Unrated::NoLattice => {
            "lcgscope has no spectral test for it (`lcgscope test` examines its output)"
        }
        Unrated::HighOrder => {
            "Its order puts the dimensions to rate beyond the 48 that can be tested"
        }
        Unrated::SharedFactor => {
            "Its parts' moduli share a factor, which leaves no lattice to test"
        }
        Unrated::UnequalModuli => {
            "Its output does not follow the lattice of its equivalent generator"
        }
        Unrated::OneValue => "It stays at one value",
        Unrated::TinyModulus => {
            "Its modulus is too small for the spectral test to tell a good generator from a bad one"
        }
        Unrated::NoMaximum => "An MRG has a maximal period only modulo a power of a prime",
    }
}

/// The rule fails any period under half the maximum. The words say whether a program could notice.
fn too_soon(period: &Period) -> &'static str {
    let least = period.length.as_ref().unwrap_or(&period.known.divisor);
    match period.length.as_ref().or(period.known.multiple.as_ref()) {
        Some(most) if most.bits() <= AMPLE_PERIOD_BITS => "It repeats far too soon.",
        _ if least.bits() > ENDLESS_PERIOD_BITS => {
            "It falls short of the period that it could have, though no program could use it up."
        }
        _ => "It repeats much sooner than it could.",
    }
}

fn lattice_reason(generator: &Generator, verdict: Verdict, lattice: &Spectral) -> Option<String> {
    let decisive = &lattice.dimensions[..lattice.dimensions.len().min(DECISIVE_DIMENSIONS)];
    if let Some(failing) = decisive.iter().find(|dimension| dimension.fails()) {
        return gaps_of_toy(generator, failing)
            .or_else(|| Some(too_few_planes(generator, failing)));
    }
    let (first, last, top) = (
        decisive.first()?.t,
        decisive.last()?.t,
        lattice.dimensions.last()?.t,
    );
    let least = decisive.iter().min_by(|a, b| a.mu.total_cmp(&b.mu));
    let middling = least.filter(|_| verdict == Verdict::Pass);
    if let Some(sentence) = middling.and_then(|least| gaps_of_toy(generator, least)) {
        return Some(sentence);
    }
    let is_loose = |blur: &Blur| blur.bits() < 8.0 && generator.structure().own_state().is_none();
    let loose = generator.blur().filter(is_loose);
    let (it, its) = match &loose {
        _ if generator.is_part() || generator.hides_lattice() => ("Its state", "Its state's"),
        Some(_) => ("Its equivalent", "Its equivalent's"),
        None => ("It", "Its"),
    };
    let sentence = match verdict {
        Verdict::Excellent => format!(
            "{its} points are spread nearly as evenly as its modulus allows, in dimensions {first} to {top}."
        ),
        Verdict::Good => format!(
            "{its} points are well spread for its modulus, in dimensions {first} to {last}."
        ),
        _ => format!(
            "{it} has no gross flaw in dimensions {first} to {last}, but falls short of `good`."
        ),
    };
    let reservation =
        loose.map(|blur| format!(" The output shares only {} with it.", shared_bits(&blur)));
    Some(sentence + &reservation.unwrap_or_default())
}

/// The rule that a toy generator with μ < 1 misses, as a gap between planes, which a class can measure in the picture.
fn gaps_of_toy(generator: &Generator, dimension: &Dimension) -> Option<String> {
    // Two shifted families are closer than 1/ν.
    let is_measurable = !dimension.is_good() && !dimension.is_doubled && !dimension.is_trivial;
    let count = is_measurable.then(|| dimension.occupied_planes(generator))??;
    let gap_at = |mu: f64| (dimension.mu / mu).powf(1.0 / dimension.t as f64) / dimension.nu;
    let gaps = [dimension.mu, 0.1, 1.0].map(gap_at);
    let written = |decimals: usize| gaps.map(|gap| format!("{gap:.decimals$}"));
    let are_distinct = |[own, failing, good]: &[String; 3]| own != failing && own != good;
    let [own, failing, good] = (3..=9).map(written).find(are_distinct)?;
    let place = format!(
        "Its {} lie on {}",
        tuples(dimension.t),
        planes(&count, dimension.t)
    );
    let place = match count > 1u32.into() {
        true => format!("{place}, {own} apart"),
        false => format!("{place}, of a family that is {own} apart"),
    };
    Some(match dimension.fails() {
        true => format!("{place}. For this modulus, a gap over {failing} fails."),
        false if gaps[1] >= 1.0 => {
            format!("{place}. For this modulus, no gap fails, and `good` needs one under {good}.")
        }
        false => format!(
            "{place}. For this modulus, a gap over {failing} fails, and `good` needs one under {good}."
        ),
    })
}

/// The rule fails any μ under 0.1. The words say whether a program could notice.
fn too_few_planes(generator: &Generator, failing: &Dimension) -> String {
    let count = failing.planes_to_name(generator);
    let (tuples, planes) = (tuples(failing.t), planes(&count, failing.t));
    let place = match generator.blur() {
        _ if generator.hides_lattice() => format!("Its state's {tuples} lie on {planes}"),
        Some(blur) if !blur.keeps_apart(&failing.size()) => {
            return format!(
                "The {tuples} of {} lie on {planes}, too few for its modulus, though the output is too coarse to show them.",
                lattice_owner(generator)
            );
        }
        Some(_) => format!("Its {tuples} lie close to {planes}"),
        None if generator.structure().is_bitwise() => {
            format!("Each bit's {tuples} lie on {planes}")
        }
        None => format!("Its {tuples} lie on {planes}"),
    };
    match failing.bits {
        ..16.0 if failing.bits_lost() >= 2.0 => format!("{place}, far too few."),
        32.0.. => format!(
            "{place}: too few for its modulus, but too close for a program that uses 32 bits of each value to notice."
        ),
        _ => format!("{place}, too few for its modulus."),
    }
}
