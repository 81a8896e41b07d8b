//! `compare`: several generators in one table.

use clap::Args;
use serde_json::json;

use super::ask::{AskArgs, conclude, questions_for, remarks, with_context};
use super::failure::{Failure, Outcome};
use super::options::{Common, read};
use super::spectral::read_dims;
use crate::error::Result;
use crate::input::generator::parse;
use crate::notation::quoted;
use crate::report::analysis::{Section, View};
use crate::report::comparison::{self, Order};
use crate::report::json;
use crate::report::render::Format;
use crate::report::summary::Row;
use crate::theory::analysis::analyze;
use crate::theory::spectral::Query;

/// Put several generators in one table, best first
#[derive(Args, Debug)]
#[command(after_help = "Examples:
  lcgscope compare randu minstd drand48 mmix ranecu
  lcgscope compare minstd minstd2 'lcg(a=742938285, m=2^31-1)' --rank min
  lcgscope compare minstd mmix --dims 2..6 -o table.tex")]
pub(super) struct Compare {
    /// Names from `lcgscope list`, or expressions
    #[arg(value_name = "GEN", required = true)]
    generators: Vec<String>,

    /// The dimensions, both ends included, up to 48 [default: 2..8]
    #[arg(long, value_name = "LO..HI")]
    dims: Option<String>,

    /// What to order the rows by
    #[arg(long, ignore_case = true, default_value = "nu")]
    rank: Order,

    #[command(flatten)]
    ask: AskArgs,
}

impl Compare {
    pub(super) fn run(&self, common: &Common) -> Result<Outcome, Failure> {
        let numbered = self.generators.iter().zip(1..);
        let generators = numbered.map(|(text, number)| {
            read(&format!("generator {number}"), |notes| {
                parse(text, None, notes)
            })
        });
        let generators = generators.collect::<Result<Vec<_>>>()?;
        let (dims, requirements) = (
            read_dims(&self.dims)?.unwrap_or(2..=8),
            self.ask.require.read()?,
        );
        let mut questions = questions_for(Section::ALL);
        questions.spectral = Some(Query {
            dims: Some(dims.clone()),
            ..Query::default()
        });
        let output = common.open(Format::REPORTS)?;
        let explains = self.ask.explain;
        let analyses = with_context(common, explains, |context| {
            // Each generator gets its share of the time left, so that a hard one starves no other.
            let shares = (1..=generators.len())
                .rev()
                .map(|left| context.with_budget(context.budget.share(1.0 / left as f64)));
            generators
                .iter()
                .zip(shares)
                .map(|(generator, context)| analyze(generator, &questions, &context))
                .collect::<Result<Vec<_>>>()
        })?;

        let views = generators
            .iter()
            .zip(&analyses)
            .map(|(generator, analysis)| View {
                generator,
                analysis,
                sections: Section::ALL,
                explains,
            });
        let mut rows: Vec<_> = views
            .zip(1..)
            .map(|(view, line)| Row {
                line,
                name: None,
                outcome: Ok(view),
            })
            .collect();
        self.rank.sort(&mut rows);
        output.report(
            || comparison::document(&rows, dims, self.rank),
            || json!({"rows": rows.iter().map(json::row).collect::<Vec<_>>()}),
        )?;
        let outcomes = self
            .generators
            .iter()
            .zip(&analyses)
            .map(|(text, analysis)| {
                conclude(
                    &format!("{}: ", quoted(text)),
                    remarks(analysis, &requirements),
                )
            });
        Ok(outcomes.fold(Outcome::Answered, Outcome::max))
    }
}
