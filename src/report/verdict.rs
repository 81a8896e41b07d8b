//! The verdict's line: the word, its reason, and the size of the period.

use super::document::{Cell, Remark, Tone};
use super::numbers::{roughly, sized};
use super::phrases::{planes, tuples};
use crate::generator::{Family, Generator};
use crate::theory::analysis::Analysis;
use crate::theory::period::Period;
use crate::theory::spectral::{Spectral, is_of_high_order};
use crate::theory::verdict::{DECISIVE_DIMENSIONS, Verdict};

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
        None if analysis.is_complete() => "none".into(),
        None => Cell::Unknown,
    }
}

pub(super) fn remark(generator: &Generator, analysis: &Analysis) -> Remark {
    let label = match analysis.verdict {
        Some(verdict) => verdict.to_string().to_uppercase(),
        None if analysis.is_complete() => "NO VERDICT".to_owned(),
        None => "UNKNOWN".to_owned(),
    };
    let period = analysis.period.as_ref().map(period_sentence);
    let sentences = [reason(generator, analysis), period]
        .into_iter()
        .flatten()
        .collect::<Vec<_>>();
    Remark {
        tone: analysis.verdict.map_or(Tone::Neutral, tone),
        label,
        text: sentences.join(" "),
        command: None,
    }
}

fn period_sentence(period: &Period) -> String {
    let length = match &period.length {
        Some(length) if length.bits() > 70 => roughly(length),
        Some(length) => sized(length),
        None => "unknown".to_owned(),
    };
    let standing = match (period.is_maximal, &period.maximum) {
        (Some(true), _) if period.length != period.state_length => {
            "; its state's is the maximum".to_owned()
        }
        (Some(true), _) => ", the maximum".to_owned(),
        (Some(false), Some(maximum)) if period.is_under_half() == Some(true) => {
            format!(", under half the maximum of {}", roughly(maximum))
        }
        (Some(false), _) => ", short of the maximum".to_owned(),
        (None, _) => String::new(),
    };
    format!("Its period is {length}{standing}.")
}

/// `None` when the period's sentence is the whole reason.
fn reason(generator: &Generator, analysis: &Analysis) -> Option<String> {
    let is_short = analysis.period.as_ref().and_then(Period::is_under_half) == Some(true);
    match (analysis.verdict, &analysis.rated) {
        (Some(Verdict::Fail), _) if is_short => Some("It repeats far too soon.".to_owned()),
        (Some(verdict), Some(lattice)) => {
            let whose = if matches!(generator.family, Family::Gfsr(_)) {
                "Each bit's"
            } else {
                "Its"
            };
            lattice_reason(verdict, lattice, whose)
        }
        (Some(_), None) => None,
        (None, _) if !analysis.is_complete() => {
            Some("The time ran out before there was enough for a verdict.".to_owned())
        }
        (None, rated) => Some(format!(
            "{}, so it is not rated.",
            match &generator.family {
                Family::Carry(_) => "Every carry generator has a poor lattice in some dimension",
                Family::Nonlinear(_) | Family::Published(_) =>
                    "lcgscope has no spectral test for it (`lcgscope test` examines its output)",
                _ if is_of_high_order(generator) =>
                    "Its lattice starts beyond the 48 dimensions that can be tested",
                _ if rated.is_none() =>
                    "Its parts' moduli share a factor, which leaves no lattice to test",
                _ if generator.strays_from_equivalent() =>
                    "Its output does not follow the lattice of its equivalent generator",
                _ if rated
                    .as_ref()
                    .is_some_and(|lattice| lattice.dimensions.is_empty()) =>
                    "It stays at one value",
                _ => "An MRG has a maximal period only modulo a power of a prime",
            }
        )),
    }
}

fn lattice_reason(verdict: Verdict, lattice: &Spectral, whose: &str) -> Option<String> {
    let decisive = &lattice.dimensions[..lattice.dimensions.len().min(DECISIVE_DIMENSIONS)];
    let (first, last, top) = (
        decisive.first()?.t,
        decisive.last()?.t,
        lattice.dimensions.last()?.t,
    );
    let lie = if lattice.subject.origin.is_exact {
        "lie on"
    } else {
        "lie close to"
    };
    Some(
        match (verdict, decisive.iter().find(|dimension| dimension.fails())) {
            (_, Some(worst)) => format!(
                "{whose} {} {lie} {}, far too few.",
                tuples(worst.t),
                planes(&worst.planes, worst.t)
            ),
            (Verdict::Excellent, _) => format!(
                "Its points are spread nearly as evenly as its modulus allows, in dimensions {first} to {top}."
            ),
            (Verdict::Good, _) => format!(
                "Its points are well spread for its modulus, in dimensions {first} to {last}."
            ),
            _ => format!(
                "It has no gross flaw in dimensions {first} to {last}, but better parameters exist."
            ),
        },
    )
}
