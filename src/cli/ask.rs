//! The path that `analyze` and the commands for its sections share: ask, print, and check.

use clap::Args;
use lcgscope::report::{Format, Report, Rows};
use lcgscope::{Analysis, Analyzer, Error, Generator, Questions, Requirement, Standing};

use super::failure::{Failure, Outcome, Remark, Result, conclude, unfinished, with_flags};
use super::options::{Common, read};
use super::output::CHECKABLE;
use super::progress::Progress;

#[derive(Args, Debug)]
#[command(next_help_heading = "Analysis")]
pub(super) struct AskArgs {
    /// Show the steps, with your numbers
    #[arg(long)]
    pub(super) explain: bool,

    #[command(flatten)]
    pub(super) require: RequireArgs,
}

#[derive(Args, Debug)]
pub(super) struct RequireArgs {
    /// Exit with 1 unless this holds: full-period, every-value, primitive-root, period=N, 'score>=S', pass, good
    /// or excellent. Repeatable
    #[arg(long, value_name = "X")]
    require: Vec<String>,
}

/// The flag of the commands that list multipliers when they are given only a modulus.
#[derive(Args, Debug)]
pub(super) struct ListArgs {
    /// Without -a: list up to 10^6 multipliers, and not only up to 100
    #[arg(long, conflicts_with_all = ["a", "text", "source"], help_heading = "Analysis")]
    all: bool,
}

impl ListArgs {
    /// Prints the list that `work` makes.
    pub(super) fn run<R: Report>(
        &self,
        formats: &[Format],
        common: &Common,
        ask: &AskArgs,
        work: impl FnOnce(&Analyzer) -> Result<R>,
    ) -> Result<Outcome, Failure> {
        if ask.require.is_given() {
            let error = Error::invalid("--require needs a multiplier to check");
            return Err(error.hint("add -a A").into());
        }
        let output = common.open(formats)?;
        let analyzer = common.analyzer(Analyzer::DEFAULT_TIMEOUT)?;
        let (analyzer, progress) = Progress::watch(analyzer.with_long_lists(self.all));
        let report = work(&analyzer.with_steps(output.explains(ask.explain)))?;
        drop(progress);
        output.report(&report)
    }
}

impl RequireArgs {
    pub(super) fn is_given(&self) -> bool {
        !self.require.is_empty()
    }

    /// The requirements, and `questions` with what those depend on.
    pub(super) fn read(&self, questions: Questions) -> Result<(Vec<Requirement>, Questions)> {
        let requirements = self
            .require
            .iter()
            .map(|text| read("--require", |_| text.parse()));
        let requirements = requirements.collect::<Result<Vec<_>>>()?;
        let questions = requirements.iter().fold(questions, Questions::ready_for);
        Ok((requirements, questions))
    }
}

pub(super) fn unmet(analysis: &Analysis, requirements: &[Requirement]) -> Vec<Remark> {
    let remark = |requirement: &Requirement| {
        let (outcome, reason) = match requirement.check(analysis) {
            Standing::Holds => return None,
            Standing::Fails(found) => (
                Outcome::RequirementFailed,
                format!("does not hold: {found}"),
            ),
            Standing::Undecided => (
                Outcome::OutOfTime,
                "could not be decided in time".to_owned(),
            ),
        };
        Some((outcome, format!("the requirement `{requirement}` {reason}")))
    };
    requirements.iter().filter_map(remark).collect()
}

/// What is unfinished or unmet in an analysis.
pub(super) fn remarks(analysis: &Analysis, requirements: &[Requirement]) -> Vec<Remark> {
    [unfinished(analysis), unmet(analysis, requirements)].concat()
}

/// The text of the row for `line` in a table, and what is wrong, unfinished or unmet in that row.
pub(super) fn row(
    table: &Rows,
    (is_first, line, name, kept): (bool, u64, Option<&str>, &[String]),
    answer: Result<Analysis>,
    requirements: &[Requirement],
) -> (String, Vec<Remark>) {
    let answer = answer.map_err(|error| with_flags(&error.to_string()));
    let text = table.row_keeping(
        is_first,
        line,
        name,
        kept,
        answer.as_ref().map_err(String::as_str),
    );
    match answer {
        Ok(analysis) => (text, remarks(&analysis, requirements)),
        Err(cause) => (text, vec![(Outcome::BadInput, cause)]),
    }
}

/// Opens the output, runs `work`, and prints its report.
pub(super) fn answer<R: Report>(
    common: &Common,
    explain: bool,
    work: impl FnOnce(&Analyzer) -> Result<R>,
) -> Result<Outcome, Failure> {
    let output = common.open(Format::REPORTS)?;
    let report = common.work(output.explains(explain), work)?;
    output.report(&report)
}

impl AskArgs {
    pub(super) fn run(
        &self,
        common: &Common,
        generator: &Generator,
        questions: Questions,
    ) -> Result<Outcome, Failure> {
        self.run_in(CHECKABLE, common, generator, questions)
    }

    /// [`Self::run`], for a report that has these formats.
    pub(super) fn run_in(
        &self,
        formats: &[Format],
        common: &Common,
        generator: &Generator,
        questions: Questions,
    ) -> Result<Outcome, Failure> {
        let (requirements, questions) = self.require.read(questions)?;
        let output = common.open(formats)?;
        let (is_page, explains) = (output.format == Format::Html, output.explains(self.explain));
        let (report, unmet) = common.work(explains, |analyzer| {
            let analysis = analyzer.ask(generator, &questions)?;
            let unmet = unmet(&analysis, &requirements);
            let report: Box<dyn Report> = match is_page {
                true => Box::new(analyzer.illustrate(analysis)),
                false => Box::new(analysis),
            };
            Ok((report, unmet))
        })?;
        let outcome = output.report(&*report)?;
        Ok(outcome.max(conclude("", unmet)))
    }
}
