//! An analysis with its findings, each with the empirical test that shows it.

use crate::empirical::{Revealing, reveal};
use crate::error::Result;
use crate::generator::Generator;
use crate::input::catalogue;
use crate::input::code::{self, Goal};
use crate::notation::joined;
use crate::theory::Context;
use crate::theory::analysis::{self, Analysis};
use crate::theory::findings::{self, CodeFact, Evidence, Fact, Fix, Observation, Relation};
use crate::theory::questions::{Questions, Section};

pub(super) fn analyze(
    generator: &Generator,
    questions: &Questions,
    context: &Context,
) -> Result<Analysis> {
    let is_whole = questions.sections.contains(&Section::Verdict);
    let composites = is_whole.then(|| findings::composite_moduli(generator, &context.share(0.25)));
    let mut analysis = analysis::analyze(generator, questions, context)?;
    let mut observations = match composites.zip(analysis.period.as_ref()) {
        Some((composites, period)) => {
            let evidence = Evidence {
                generator,
                period,
                lattice: analysis.rated.as_ref(),
                catalogue: catalogue::generators,
                seeds: &questions.seeds,
            };
            findings::of(evidence, composites, context)
        }
        None if analysis.spectral.is_none() => {
            Vec::from_iter(findings::instead_of_lattice(generator, context))
        }
        None => Vec::new(),
    };
    for observation in &mut observations {
        observation.lines = generator
            .reading()
            .filter(|_| generator.library_call().is_none())
            .zip(goal(observation))
            .and_then(|(reading, goal)| code::repair(reading, goal));
        // An experiment's command names the state's expression, and not the code.
        let relations = if generator.routine().is_some() {
            Vec::new()
        } else {
            observation.fact.relations(generator)
        };
        observation.experiment = relations
            .iter()
            .find_map(|relation| revealing_test(generator, relation, context));
    }
    analysis.observations = observations;
    Ok(analysis)
}

/// What new lines of code must achieve to remove a finding.
fn goal(observation: &Observation) -> Option<Goal<'_>> {
    match (&observation.fact, &observation.fix) {
        (_, Some(Fix::Found(found))) => Some(Goal::Parameters(&found.lcg)),
        (Fact::Code(CodeFact::Slip(_) | CodeFact::Overflow(_)) | Fact::Overflow { .. }, _) => {
            Some(Goal::Exact)
        }
        (Fact::Code(CodeFact::LowBit(_)), _) => Some(Goal::HighBits),
        _ => None,
    }
}

/// A test that fails because of `relation`, if the output shows it.
fn revealing_test(generator: &Generator, relation: &Relation, context: &Context) -> Option<String> {
    Some(
        match reveal(generator, relation.terms.iter().cloned(), &context.budget)? {
            Revealing::Serial { d, t, values } => format!("serial(d={d}, t={t}, n={values})"),
            Revealing::Collision { d, t, values } => format!("collision(d={d}, t={t}, n={values})"),
            Revealing::Relation { terms, values } => {
                let (positions, coefficients): (Vec<_>, Vec<_>) = terms.into_iter().unzip();
                let at = match positions.iter().copied().eq(0..positions.len()) {
                    true => String::new(),
                    false => format!(", at=[{}]", joined(positions, ", ")),
                };
                format!(
                    "relation(u=[{}]{at}, n={values})",
                    joined(coefficients, ", ")
                )
            }
        },
    )
}
