//! Findings in plain words: a short claim, its evidence, and its fix.

mod arithmetic;
mod code;
mod lattice;
mod period;
mod seeds;

use std::fmt;

use num_bigint::BigInt;

use super::document::{Block, Document, Remark, Tone};
use super::numbers::{brief, roughly, short};
use super::phrases::listed;
use super::title::argument;
use crate::generator::{Generator, Kind, Lcg};
use crate::notation::joined;
use crate::theory::analysis::Analysis;
use crate::theory::best;
use crate::theory::findings::{
    Fact, Fix, Observation, Replacement, Resemblance, Severity, related_seeds,
};

/// A finding as it is told.
#[derive(Default)]
struct Worded {
    claim: String,
    evidence: Option<String>,
    fix: Option<String>,
    /// A command that shows the flaw.
    command: Option<String>,
}

impl Worded {
    fn new(claim: impl Into<String>) -> Self {
        Self {
            claim: claim.into(),
            ..Self::default()
        }
    }

    fn because(self, evidence: impl Into<String>) -> Self {
        Self {
            evidence: Some(evidence.into()).filter(|text| !text.is_empty()),
            ..self
        }
    }

    fn fixed_by(self, fix: impl Into<String>) -> Self {
        Self {
            fix: Some(fix.into()),
            ..self
        }
    }
}

/// Something worth saying about a generator. It displays as its severity and its message.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Finding {
    /// The kind of finding, such as `failing-dimension`. `docs/analysis.md` lists them.
    pub kind: &'static str,
    /// How much the finding matters.
    pub severity: Severity,
    /// What was found, in a sentence.
    pub claim: String,
    /// The evidence for the claim.
    pub evidence: Option<String>,
    /// How to remove or avoid the fault.
    pub fix: Option<String>,
    /// A generator without the fault, where the fix is one.
    pub replacement: Option<Lcg>,
    /// A shell command that shows the fault.
    pub command: Option<String>,
}

impl Finding {
    /// The claim and its evidence.
    pub fn message(&self) -> String {
        joined([&self.claim].into_iter().chain(&self.evidence), " ")
    }
}

impl fmt::Display for Finding {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "{}: {}", self.severity, self.message())
    }
}

impl fmt::Display for Severity {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.pad(["failure", "warning", "note"][*self as usize])
    }
}

impl Analysis {
    /// What is worth saying about the generator: causes first, and then the worst.
    ///
    /// ```
    /// let findings = lcgscope::Lcg::new(65539, 0, 1u64 << 31)?.analyze().findings();
    /// assert_eq!(findings[0].kind, "failing-dimension");
    /// # Ok::<(), lcgscope::Error>(())
    /// ```
    pub fn findings(&self) -> Vec<Finding> {
        let finding = |observation: &Observation| {
            let worded = word(self, observation);
            let replacement = match &observation.fix {
                Some(Fix::Found(found)) => Some(found.lcg.clone()),
                _ => None,
            };
            let experiment = observation.experiment.as_ref().map(|call| {
                format!(
                    "lcgscope test {} --only '{call}'",
                    argument(&self.generator)
                )
            });
            Finding {
                kind: observation.fact.kind(),
                severity: observation.severity,
                claim: worded.claim,
                evidence: worded.evidence,
                fix: worded.fix,
                replacement,
                command: worded.command.or(experiment),
            }
        };
        self.observations.iter().map(finding).collect()
    }
}

/// The finding `related-seeds` as one warning, for output that has no place for findings.
pub(super) fn warning_of_seeds(generator: &Generator, seeds: &[BigInt]) -> Option<String> {
    let Worded {
        claim,
        evidence,
        fix,
        ..
    } = seeds::related(generator, &related_seeds(generator, seeds)?);
    Some(format!("t{} {} Fix: {}", &claim[1..], evidence?, fix?))
}

pub(super) fn add(document: &mut Document, analysis: &Analysis) {
    let remark = |finding: Finding| {
        let fix = finding.fix.map(|fix| format!("Fix: {fix}"));
        let lines = [Some(finding.claim), finding.evidence, fix];
        Remark {
            tone: [Tone::Bad, Tone::Doubtful, Tone::Neutral][finding.severity as usize],
            label: finding.severity.to_string(),
            text: joined(lines.into_iter().flatten(), "\n"),
            command: finding.command,
        }
    };
    if !analysis.observations.is_empty() {
        document.push(Block::Findings(
            analysis.findings().into_iter().map(remark).collect(),
        ));
    }
}

fn word(analysis: &Analysis, finding: &Observation) -> Worded {
    let generator = &analysis.generator;
    let found = analysis.period.as_ref();
    let subject = lattice::Subject {
        generator,
        has_tail: found.is_some_and(|period| period.tail != Some(0)),
        rule: analysis.rated.as_ref().and_then(|rated| rated.subject.rule),
    };
    let mut worded = match &finding.fact {
        Fact::Overflow { departure, remedy } => arithmetic::overflow(generator, departure, *remedy),
        Fact::Width { broken, remedy } => arithmetic::width(generator, broken, *remedy),
        Fact::CompositeModulus(composite) => period::composite(generator, composite),
        Fact::NotMaximal => found
            .map(|found| period::not_maximal(generator, found))
            .unwrap_or_default(),
        Fact::CommonFactor(factor) => period::common_factor(factor),
        Fact::CancellingParts => period::cancelling_parts(found),
        Fact::ShortRemainder(remainder) => period::short_remainder(generator, remainder),
        Fact::IgnoredBits(bits) => period::ignored_bits(*bits, found),
        Fact::ShortPeriod(length) => period::short_period(length, found),
        Fact::Tail(steps) => period::tail(*steps),
        Fact::FailingDimensions(failing) => subject.failing(failing),
        Fact::WeakDimension(weak) => subject.weak(weak),
        Fact::MiddlingDimension(least) => subject.middling(least),
        Fact::WorstDimension(worst) => subject.worst(worst),
        Fact::ShortRelation(relation) => match generator.structure().matrix() {
            Some(matrix) => subject.between_places(matrix, relation, finding.experiment.is_some()),
            None => subject.recurrence(relation),
        },
        Fact::UnequalModuli => subject.unequal_moduli(),
        Fact::StuckSeed(seed) => seeds::stuck(generator, seed),
        Fact::SmallSeeds(small) => seeds::small(generator, small),
        Fact::NearbySeeds(share) => seeds::nearby(generator, *share),
        Fact::RelatedSeeds(related) => seeds::related(generator, related),
        Fact::Resemblance(found) => resemblance(found),
        Fact::Code(fact) => code::word(generator, fact, found),
    };
    if let Some((fix, given)) = finding.fix.as_ref().zip(generator.as_lcg()) {
        worded.fix = Some(match fix {
            Fix::Found(found) => replacement(&given, analysis, found),
            Fix::NoneFound => "none was found with a modulus this small; take a larger one.".to_owned(),
            Fix::OutOfTime => "none was found in time, as the modulus is large; `lcgscope search` can look for longer.".to_owned(),
        });
    }
    if let Some((reading, lines)) = generator.reading().zip(finding.lines.as_ref()) {
        let gain = worded
            .fix
            .filter(|_| finding.fix.is_some())
            .map_or(String::new(), |gain| format!(". Then {gain}"));
        worded.fix = Some(code::replacement(reading, lines) + &gain);
    }
    worded
}

/// The fix in words. A new c or seed is named, as an expression leaves out c = 0 and a default seed.
fn replacement(given: &Lcg, analysis: &Analysis, found: &Replacement) -> String {
    let (lcg, period, verdict) = (&found.lcg, &found.period, found.verdict);
    let unseen = [
        (given.c != lcg.c && lcg.c.bits() == 0).then(|| "c = 0".to_owned()),
        (given.seed != lcg.seed).then(|| format!("the seed {}", lcg.seed)),
    ];
    let with = Some(listed(unseen.into_iter().flatten())).filter(|changes| !changes.is_empty());
    let routine = analysis.generator.routine();
    let output = routine.and_then(|routine| routine.output.as_ref());
    let is_plain = output.is_none_or(|output| output.is_plain);
    let before = analysis.period.as_ref().filter(|_| is_plain);
    let length = match before.and_then(|before| before.length.as_ref()) {
        Some(before) if before == period => "keeps the period".to_owned(),
        Some(_) => format!("has the longer period {}", roughly(period)),
        None => format!("has the period {}", roughly(period)),
    };
    let with = with.map_or(String::new(), |changes| format!(", with {changes},"));
    let record = best_known(given, lcg, analysis.generator.reading().is_some()).unwrap_or_default();
    format!("`{lcg}`{with} {length} and rates {verdict}.{record}")
}

/// A sentence on the best known multiplier for the modulus of a fix that changes the multiplier.
fn best_known(given: &Lcg, fixed: &Lcg, is_code: bool) -> Option<String> {
    let kind = if fixed.c.bits() == 0 {
        Kind::Mcg
    } else {
        Kind::Lcg
    };
    let rows = (given.a != fixed.a).then(|| best::rows_for(&fixed.m, kind))?;
    let a = &rows.first()?.a;
    // Code that just holds its own product may overflow with a larger multiplier.
    let caution = match is_code && *a > given.a {
        true => ", if its products fit",
        false => "",
    };
    Some(format!(" Best known: a={a}{caution}."))
}

fn resemblance(Resemblance { name, misprint }: &Resemblance) -> Worded {
    let Some(misprint) = misprint else {
        return Worded::new(format!(
            "These are the parameters of `{name}` in the catalogue."
        ));
    };
    let is_off_by_one = (&misprint.given - &misprint.known).bits() == 1;
    let shown = |value: &BigInt| match value.to_biguint() {
        Some(value) if is_off_by_one => short(&value),
        _ => brief(value),
    };
    Worded::new(format!("It may be a misprint of `{name}`.")).because(format!(
        "{} = {} is very like its {}, and the other parameters agree.",
        misprint.parameter,
        shown(&misprint.given),
        shown(&misprint.known)
    ))
}
