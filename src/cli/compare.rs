//! `compare`: several generators in one table.

use clap::Args;
use lcgscope::parse::{Options, Setting};
use lcgscope::report::{Format, Order};

use super::ask::{AskArgs, remarks};
use super::failure::{Failure, Outcome, Result, conclude};
use super::flags::{choices, flags, read_flags};
use super::options::{ArithmeticArgs, Common};
use super::spectral::ScoringArgs;

/// Put several generators in one table, best first
#[derive(Args, Debug)]
#[command(after_help = "Examples:
  lcgscope compare randu minstd drand48 mmix ranecu
  lcgscope compare minstd minstd2 'lcg(a=742938285, m=2^31-1)' --rank min
  lcgscope compare minstd minstd2 --projections 8,32,16
  lcgscope compare minstd mmix --dims 2..6 -o table.tex")]
pub(super) struct Compare {
    /// Names from `lcgscope list`, or expressions
    #[arg(value_name = "GEN", required = true)]
    generators: Vec<String>,

    /// The dimensions, both ends included, up to 48 [default: 2..8]
    #[arg(long, value_name = "LO..HI")]
    dims: Option<String>,

    /// What to order the rows by [default: nu; min with projections or the primal lattice]
    #[arg(long, ignore_case = true, value_parser = choices::<Order>())]
    rank: Option<String>,

    #[command(flatten)]
    arithmetic: ArithmeticArgs,

    #[command(flatten)]
    scoring: ScoringArgs,

    #[command(flatten)]
    ask: AskArgs,
}

impl Compare {
    pub(super) fn run(&self, common: &Common) -> Result<Outcome, Failure> {
        let generators = self.generators.iter().zip(1..).map(|(text, number)| {
            let flags = [vec![("text", text.clone())], self.arithmetic.flags()].concat();
            let read = read_flags(flags, |options| options.generator(Setting::default()));
            read.map_err(|error| match error.option() {
                Some(_) => error,
                None => error.about(&format!("generator {number}")),
            })
        });
        let generators = generators.collect::<Result<Vec<_>>>()?;
        let (questions, order) =
            read_flags(flags!(self: dims, rank; scoring), Options::comparison)?;
        let (requirements, questions) = self.ask.require.read(questions)?;
        let output = common.open(Format::REPORTS)?;
        let questions = if output.format == Format::Json {
            questions
        } else {
            questions.without_findings()
        };
        let comparison = common.work(self.ask.explain, |analyzer| {
            analyzer.compare(&generators, &questions, order)
        })?;
        output.print(&comparison)?;
        let outcomes = self
            .generators
            .iter()
            .zip(&comparison.analyses)
            .map(|(text, analysis)| {
                conclude(&format!("`{text:.60}`: "), remarks(analysis, &requirements))
            });
        Ok(outcomes.fold(Outcome::Answered, Outcome::max))
    }
}
