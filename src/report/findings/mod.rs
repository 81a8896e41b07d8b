//! Findings in plain words, each with its evidence and its mend.

mod lattice;

use num_bigint::BigUint;
use num_traits::One;

use super::document::{Block, Document, Remark, Tone};
use super::experiment::revealing_test;
use super::numbers::{brief, real, roughly, short, trimmed};
use super::phrases::{expression, listed};
use super::sections::period::failed_conditions;
use crate::arith::divisors::exponent_of_two;
use crate::arith::real::log2;
use crate::generator::{Family, Generator, Lcg};
use crate::notation::counted;
use crate::theory::analysis::Analysis;
use crate::theory::findings::{
    DOUBLE_BITS, Fact, Finding, Relation, Resemblance, SMALL_OUTPUT, Severity,
};
use crate::theory::period::Period;
use crate::theory::spectral::Dimension;
use lattice::{accuracy, failing_dimension, on_planes, short_relation};

/// A finding as it is told.
pub(super) struct Worded {
    /// Its name in JSON.
    pub(super) kind: &'static str,
    pub(super) severity: &'static str,
    pub(super) message: String,
    pub(super) command: Option<String>,
}

pub(super) fn add(
    document: &mut Document,
    generator: &Generator,
    analysis: &Analysis,
    findings: &[Finding],
) {
    let remark = |finding: &Finding| {
        let Worded {
            severity,
            mut message,
            command,
            ..
        } = word(generator, analysis, finding);
        if let Some(mend) = &finding.mend {
            message += &mend_sentence(generator, mend);
        }
        if command.is_some() {
            message += " To see the flaw in an experiment:";
        }
        let tone = [Tone::Bad, Tone::Doubtful, Tone::Neutral][finding.severity as usize];
        Remark {
            tone,
            label: severity.to_owned(),
            text: message,
            command,
        }
    };
    if !findings.is_empty() {
        document.push(Block::Findings(findings.iter().map(remark).collect()));
    }
}

pub(super) fn word(generator: &Generator, analysis: &Analysis, finding: &Finding) -> Worded {
    let period = analysis.period.as_ref();
    let lcg = match &generator.family {
        Family::Lcg(lcg) => Some(lcg),
        _ => None,
    };
    let (kind, message) = match &finding.fact {
        Fact::NotMaximal => (
            "period-not-maximal",
            period.map(not_maximal).unwrap_or_default(),
        ),
        Fact::CommonFactor(factor) => (
            "common-factor",
            format!(
                "The parts' periods share a factor of {} beyond what they must, and the period is shorter by that factor. \
             Choose moduli whose periods have no such factor in common.",
                brief(factor)
            ),
        ),
        Fact::FailingDimension { first, others } => (
            "failing-dimension",
            failing_dimension(generator, first, others),
        ),
        Fact::WeakDimension(weak) => (
            "weak-dimension",
            format!(
                "Dimension {} is weak, though the verdict passes over it: {} (mu = {}, under 0.1). {}",
                weak.t,
                on_planes(generator, weak),
                real(weak.mu, 3),
                accuracy(weak)
            ),
        ),
        Fact::MiddlingDimension(least) => (
            "middling-dimension",
            format!(
                "Dimension {} keeps it from `good`: mu = {}, where 1 is needed, and {}.",
                least.t,
                real(least.mu, 3),
                on_planes(generator, least)
            ),
        ),
        Fact::WorstDimension(worst) => (
            "worst-dimension",
            format!(
                "Past the lag, dimension {} is the worst: nu^2 = {}, and {}, which leaves {} bits of accuracy. Every carry generator has a \
             short relation there; a large multiplier, or dropping values as RANLUX does, softens it.",
                worst.t,
                brief(&worst.nu_squared),
                on_planes(generator, worst),
                trimmed(worst.bits, 1)
            ),
        ),
        Fact::UnequalModuli => ("unequal-moduli", "The parts' moduli differ by more than an eighth. This form of sum needs them nearly equal: \
            otherwise the output does not follow the equivalent generator, and can keep the planes of its largest part. \
            Run `lcgscope test` on it, or add LCGs with frac(...).".to_owned()),
        Fact::ShortRelation(relation) => ("short-relation", short_relation(generator, relation)),
        Fact::ShortResidues { divisor, period } => (
            "low-bits",
            format!(
                "{}x % {divisor} {}. To draw from a small range, scale x or take its high bits, never a remainder.",
            if lcg.is_some_and(|lcg| lcg.window.is_some()) { "For the output x, " } else { "" },
                if period.is_one() {
                    "never changes".to_owned()
                } else {
                    format!("repeats every {} draws", roughly(period))
                }
            ),
        ),
        Fact::IgnoredBits(bits) => ("ignored-state", ignored_bits(*bits, period)),
        Fact::ShortPeriod(length) => (
            "short-period",
            format!(
                "The period is too short for a long simulation: at 10^9 values a second it is used up in {}.",
                time_to_use_up(length)
            ),
        ),
        Fact::Tail(steps) => (
            "tail",
            format!(
                "The seed never comes back: the cycle is entered after {}.",
                counted(*steps, "step")
            ),
        ),
        Fact::Width(bits) => (
            "width",
            lcg.map(|lcg| width(lcg, *bits)).unwrap_or_default(),
        ),
        Fact::SmallSeeds(largest) => (
            "small-seeds",
            format!(
                "Every seed up to {} gives a first output under 1/{SMALL_OUTPUT} of the range. Hash small seeds, or drop the first few values.",
                roughly(largest)
            ),
        ),
        Fact::Resemblance(found) => (
            if found.misprint.is_some() {
                "near-miss"
            } else {
                "known-generator"
            },
            resemblance(found),
        ),
    };
    let of_dimension = |flawed: &Dimension| Relation::of_vector(&flawed.vector, generator);
    let relations = match &finding.fact {
        // An output with few bits may hide the first dimension's planes, and show a later one's.
        Fact::FailingDimension { .. } => {
            let dimensions = analysis.rated.iter().flat_map(|rated| &rated.dimensions);
            dimensions
                .filter(|dimension| dimension.fails())
                .map(of_dimension)
                .collect()
        }
        Fact::WorstDimension(flawed) => vec![of_dimension(flawed)],
        Fact::ShortRelation(relation) => vec![relation.clone()],
        _ => Vec::new(),
    };
    let severity = match finding.severity {
        Severity::Failure => "failure",
        Severity::Warning => "warning",
        Severity::Note => "note",
    };
    Worded {
        kind,
        severity,
        message,
        command: relations
            .iter()
            .find_map(|relation| revealing_test(generator, relation)),
    }
}

/// It names each change, because an expression leaves out c = 0 and a default seed.
fn mend_sentence(generator: &Generator, mend: &Lcg) -> String {
    let changes = generator.as_lcg().into_iter().flat_map(|given| {
        [
            (given.a != mend.a).then(|| "another a".to_owned()),
            (given.c != mend.c).then(|| format!("c = {}", brief(&mend.c))),
            (given.seed != mend.seed).then(|| format!("the seed {}", brief(&mend.seed))),
        ]
    });
    format!(
        " Mend: with {}, `{}` has the maximal period and rates good or better.",
        listed(changes.flatten()),
        expression(mend)
    )
}

fn not_maximal(period: &Period) -> String {
    let of_part = |(part, number): (&Period, usize)| {
        (part.is_maximal == Some(false))
            .then(|| format!("in part {number}, {}", failed_conditions(part)))
    };
    let causes = match period.parts() {
        [] => failed_conditions(period),
        parts => parts
            .iter()
            .zip(1..)
            .filter_map(of_part)
            .collect::<Vec<_>>()
            .join("; "),
    };
    let share = period.state_length.as_ref().zip(period.maximum.as_ref());
    let standing = match share {
        Some((length, maximum))
            if maximum % length == BigUint::ZERO && maximum / length <= 4096u32.into() =>
        {
            format!("1/{} of the maximum", maximum / length)
        }
        _ => "not the maximum".to_owned(),
    };
    if causes.is_empty() {
        format!("The period is {standing}.")
    } else {
        format!("The period is {standing}: {causes}.")
    }
}

fn ignored_bits(bits: u64, period: Option<&Period>) -> String {
    let lengths =
        period.and_then(|period| period.length.as_ref().zip(period.state_length.as_ref()));
    let effect = match lengths.filter(|(output, state)| output < state) {
        Some((output, state)) => format!(
            "its period is {}, though the state's is {}",
            roughly(output),
            roughly(state)
        ),
        None => "seeds that differ only there give the same output".to_owned(),
    };
    let top = if bits == 1 {
        "bit".to_owned()
    } else {
        format!("{bits} bits")
    };
    format!("The output ignores the top {top} of the state, so {effect}.")
}

fn time_to_use_up(length: &BigUint) -> String {
    let seconds = log2(length).exp2() / 1e9;
    let units = [
        (86_400.0, "days"),
        (3600.0, "hours"),
        (60.0, "minutes"),
        (1.0, "seconds"),
        (1e-3, "milliseconds"),
        (1e-6, "microseconds"),
    ];
    match units.iter().find(|(unit, _)| seconds >= 2.0 * unit) {
        Some((unit, name)) => format!("{:.0} {name}", seconds / unit),
        None => "under 2 microseconds".to_owned(),
    }
}

fn width(lcg: &Lcg, bits: u64) -> String {
    let overflows = if bits > 64 {
        "a 64-bit integer".to_owned()
    } else {
        format!("a double's {DOUBLE_BITS} bits, as in JavaScript")
    };
    let word = exponent_of_two(&lcg.m)
        .and_then(|exponent| [32, 64, 128].into_iter().find(|&word| exponent <= word));
    let way = match (word, lcg.schrage().filter(|schrage| schrage.applies())) {
        (Some(word), _) => format!(
            "Unsigned {word}-bit arithmetic that wraps around is exact, as m is a power of two."
        ),
        (None, Some(_)) => "Schrage's method avoids the wide product.".to_owned(),
        (None, None) if bits <= 128 => format!("Use {}-bit integers.", bits.next_multiple_of(64)),
        (None, None) => "It needs big integers.".to_owned(),
    };
    format!("a(m-1) + c needs {bits} bits, which overflows {overflows}. {way}")
}

fn resemblance(Resemblance { name, misprint }: &Resemblance) -> String {
    let Some(misprint) = misprint else {
        return format!("These are the parameters of `{name}` in the catalogue.");
    };
    let shown = |value: &num_bigint::BigInt| {
        value.to_biguint().map_or_else(
            || brief(value),
            |value| {
                if (&misprint.given - &misprint.known).bits() == 1 {
                    short(&value)
                } else {
                    brief(value)
                }
            },
        )
    };
    format!(
        "Is it a misprint? {} = {} is very like the {} of `{name}`, and the other parameters agree.",
        misprint.parameter,
        shown(&misprint.given),
        shown(&misprint.known)
    )
}
