//! `batch`: `analyze` for each row of a table.

use std::collections::BTreeSet;
use std::path::PathBuf;

use clap::Args;
use lcgscope::parse::{self, Notes, Row};
use lcgscope::report::{Format, Rows};

use super::analyze::ScopeArgs;
use super::ask::{self, RequireArgs};
use super::failure::{Failure, Outcome, Result, conclude, note};
use super::files::EncodingArgs;
use super::options::{ArithmeticArgs, Common, read_optional, with_notes};
use super::pipeline::in_order;

/// Analyze each row of a CSV or TSV table, or of a bare list
#[derive(Args, Debug)]
#[command(
    after_help = "The columns are name, seed, arithmetic, and either a, c and m or generator, in any order; others are ignored unless you --keep them.
A bad row is reported with its line, the rest are still answered, and the exit code is 2.
--timeout is for each row.

Examples:
  lcgscope batch generators.csv
  lcgscope batch generators.csv -o results.csv
  lcgscope batch homework.csv --only period --keep student,claimed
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

    /// Copy these columns of the table to the output
    #[arg(long, value_name = "COLUMN,...", value_delimiter = ',')]
    keep: Vec<String>,

    #[command(flatten)]
    arithmetic: ArithmeticArgs,

    #[command(flatten)]
    encoding: EncodingArgs,

    #[command(flatten)]
    scope: ScopeArgs,

    #[command(flatten)]
    require: RequireArgs,
}

impl Batch {
    pub(super) fn run(&self, common: &Common) -> Result<Outcome, Failure> {
        let modulus = read_optional("-m", &self.modulus, parse::modulus)?;
        let increment = read_optional("-c", &self.increment, parse::integer)?;
        let arithmetic = self.arithmetic.read()?;
        let (requirements, questions) = self.require.read(self.scope.read()?)?;
        let analyzer = common.analyzer_of_rows()?;
        let file = self.encoding.open(&self.file, common.output.as_deref())?;
        let mut named = BTreeSet::new();
        let kept = self.keep.iter().map(|title| title.trim().to_owned());
        let kept = Vec::from_iter(kept.filter(|title| named.insert(title.clone())));
        let file = file.on_skip(|text| note(&text)).keeping(&kept);
        let title = file.name().to_owned();
        let (m, c) = (modulus.as_ref(), increment.as_ref());
        let table = with_notes(|notes| parse::table(file, m, c, arithmetic, notes))?;
        let mut output = common.open(Format::REPORTS)?;
        let report = Rows::new(&title, &questions, output.styled())?.keeping(&kept);
        let answer = |(index, row): (usize, Result<Row>)| {
            let row = row?;
            let notes = report.notes(&row);
            let place = (index == 0, row.line, row.name.as_deref(), &row.kept[..]);
            let analysis = row
                .generator
                .and_then(|one| analyzer.ask(&one, report.questions()));
            let answered = ask::row(&report, place, analysis, &requirements);
            Ok((row.line, notes, answered))
        };
        let mut outcome = Outcome::Answered;
        output.text(&report.opening())?;
        output.flushed_often(|output| {
            let write = |answer: Result<_>| {
                let (line, notes, (text, remarks)): (u64, Notes, (String, Vec<_>)) = match answer {
                    Ok(answer) => answer,
                    // The rows so far are still worth keeping.
                    Err(error) => {
                        output.text("", true)?;
                        outcome = conclude("", vec![(Outcome::BadInput, error.to_string())]);
                        return Ok(());
                    }
                };
                // A row is shown before the notes on it.
                output.text(&text, !(notes.is_empty() && remarks.is_empty()))?;
                for text in notes {
                    note(&format!("line {line}: {text}"));
                }
                outcome = outcome.max(conclude(&format!("line {line}: "), remarks));
                Ok::<_, Failure>(())
            };
            in_order(table.enumerate(), analyzer.threads(), answer, write)
        })?;
        output.text(&report.closing())?;
        output.finish()?;
        Ok(outcome)
    }
}
