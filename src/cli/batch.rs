//! `batch`: `analyze` for each row of a table.

use std::path::PathBuf;

use clap::Args;
use lcgscope::parse::{self, Row};
use lcgscope::report::{Format, Rows};

use super::analyze::ScopeArgs;
use super::ask::{RequireArgs, remarks};
use super::failure::{Failure, Outcome, Remark, Result, conclude, note, with_flags};
use super::files::EncodingArgs;
use super::options::{ArithmeticArgs, Common, read_optional, with_notes};
use super::pipeline::in_order;

/// Analyze each row of a CSV or TSV table, or of a bare list
#[derive(Args, Debug)]
#[command(
    after_help = "The columns are name, seed, arithmetic, and either a, c and m or generator, in any order; others are ignored.
A bad row is reported with its line, the rest are still answered, and the exit code is 2.
--timeout is for each row.

Examples:
  lcgscope batch generators.csv
  lcgscope batch generators.csv -o results.csv
  seq 5 8 253 | lcgscope batch - -m 256 -c 1 --only spectral"
)]
pub(super) struct Batch {
    /// The table; - is standard input
    file: PathBuf,

    /// The modulus of rows that have none
    #[arg(short = 'm', long, value_name = "M", allow_hyphen_values = true)]
    modulus: Option<String>,

    /// The increment of rows that have none [default: 0]
    #[arg(short = 'c', long, value_name = "C", allow_hyphen_values = true)]
    increment: Option<String>,

    #[command(flatten)]
    arithmetic: ArithmeticArgs,

    #[command(flatten)]
    encoding: EncodingArgs,

    #[command(flatten)]
    scope: ScopeArgs,

    #[command(flatten)]
    require: RequireArgs,
}

/// One row's part of the report, and what is to be said about it.
struct Answer {
    line: u64,
    text: String,
    notes: Vec<String>,
    remarks: Vec<Remark>,
}

impl Batch {
    pub(super) fn run(&self, common: &Common) -> Result<Outcome, Failure> {
        let modulus = read_optional("-m", &self.modulus, parse::modulus)?;
        let increment = read_optional("-c", &self.increment, parse::integer)?;
        let arithmetic = self.arithmetic.read()?;
        let (requirements, questions) = self.require.read(self.scope.read()?)?;
        let analyzer = common.analyzer_of_rows()?;
        let file = self.encoding.open(&self.file, common.output.as_deref())?;
        let file = file.on_skip(|text| note(&text));
        let title = file.name().to_owned();
        let table = with_notes(|notes| {
            parse::table(
                file,
                modulus.as_ref(),
                increment.as_ref(),
                arithmetic,
                notes,
            )
        })?;
        let mut output = common.open(Format::REPORTS)?;
        let report = Rows::new(&title, &questions, output.styled())?;
        let answer = |(index, row): (usize, Result<Row>)| {
            let row = row?;
            let notes = report.notes(&row);
            let Row {
                line,
                name,
                generator,
                ..
            } = row;
            let result =
                generator.and_then(|generator| analyzer.ask(&generator, report.questions()));
            let result = result.map_err(|error| with_flags(&error.to_string()));
            let text = report.row(
                index == 0,
                line,
                name.as_deref(),
                result.as_ref().map_err(String::as_str),
            );
            let remarks = result.map_or_else(
                |error| vec![(Outcome::BadInput, error)],
                |analysis| remarks(&analysis, &requirements),
            );
            Ok(Answer {
                line,
                text,
                notes,
                remarks,
            })
        };
        let mut outcome = Outcome::Answered;
        output.text(&report.opening())?;
        output.flushed_often(|output| {
            in_order(
                table.enumerate(),
                analyzer.threads(),
                answer,
                |answer: Result<Answer>| {
                    let concluded = match answer {
                        Ok(Answer {
                            line,
                            text,
                            notes,
                            remarks,
                        }) => {
                            // What is said of a row comes after it.
                            output.text(&text, !(notes.is_empty() && remarks.is_empty()))?;
                            notes
                                .iter()
                                .for_each(|text| note(&format!("line {line}: {text}")));
                            conclude(&format!("line {line}: "), remarks)
                        }
                        // The rows so far are still worth keeping.
                        Err(error) => {
                            output.text("", true)?;
                            conclude("", vec![(Outcome::BadInput, error.to_string())])
                        }
                    };
                    outcome = outcome.max(concluded);
                    Ok::<_, Failure>(())
                },
            )
        })?;
        output.text(&report.closing())?;
        output.finish()?;
        Ok(outcome)
    }
}
