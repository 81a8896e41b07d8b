//! A table with a row a generator, written piece by piece so that no row has to be kept.

use num_bigint::BigInt;

use super::document::{Block, CAVEAT, Cell, Column};
use super::render::Format;
use super::summary::{Figures, Row, Summary};
use super::title::{preface, title};
use super::{json, seeds};
use crate::error::{Error, Result};
use crate::generator::{Generator, Notes};
use crate::input::table;
use crate::theory::analysis::Analysis;
use crate::theory::questions::{Questions, Section};

/// The width of a copied column in a table for reading.
const KEPT_WIDTH: usize = 8;
const EXACT: &str = "CSV and JSON have every exact figure.";
const NO_INCREMENT: &str = "no c is given, so c = 0, and the spectral test is then modulo m/4 or less for a power of two; with the option `increment` set to 1 it is modulo m, as in Knuth's table";

/// A table of analyses that may be too long to keep. Write its [`opening`](Self::opening), each
/// [`row`](Self::row), and its [`closing`](Self::closing). Rows can be made on several threads.
pub struct Rows {
    format: Format,
    questions: Questions,
    summary: Summary,
    title: String,
    /// What stands above and below the table.
    remarks: [Option<Block>; 2],
    /// Each row's seed, in a table of seeds.
    seeds: Vec<BigInt>,
    /// The titles of the input's columns that are copied.
    kept: Vec<String>,
}

impl Rows {
    /// Makes a table with a row for each generator, and the figures of the sections that `questions` asks for.
    ///
    /// # Errors
    /// If `format` is one for pictures.
    pub fn new(title: &str, questions: &Questions, format: Format) -> Result<Self, Error> {
        if format != Format::Json && format.renderer().is_none() {
            return Err(Error::not_applicable(format.refusal().to_string()));
        }
        let sections = &questions.sections[..];
        let figures = Figures::of(&questions.spectral.clone().unwrap_or_default());
        let summary = match format {
            Format::Csv => Summary::sheet(sections, &figures),
            _ => Summary::overview(
                sections,
                &figures,
                !matches!(format, Format::Text | Format::Terminal),
            ),
        };
        let legend = match sections {
            [Section::Spectral] if figures.limits.is_none() => Some(format!(
                "Under each t stands its score. {}{EXACT}",
                figures.omission()
            )),
            _ if sections.contains(&Section::Root) => {
                Some(format!("`root` is whether a is a primitive root. {EXACT}"))
            }
            _ => None,
        };
        let questions = Questions {
            wants_findings: questions.wants_findings && format == Format::Json,
            is_lenient: true,
            ..questions.clone()
        };
        let unusual = figures.legend(sections.contains(&Section::Verdict));
        let legend = unusual.into_iter().chain(legend);
        let legend = legend.reduce(|first, second| format!("{first} {second}"));
        let remarks = [None, legend.map(Block::Paragraph)];
        Ok(Self {
            format,
            questions,
            summary,
            title: title.to_owned(),
            remarks,
            seeds: Vec::new(),
            kept: Vec::new(),
        })
    }

    /// Makes a table of the periods of `generator` from each of `seeds`. Line n is for the n-th seed.
    ///
    /// # Errors
    /// If `format` is one for pictures.
    pub fn of_seeds(
        generator: &Generator,
        seeds: &[BigInt],
        questions: &Questions,
        format: Format,
    ) -> Result<Self, Error> {
        let caveats: Vec<_> = preface(generator)
            .into_iter()
            .filter(|remark| remark.label == CAVEAT)
            .collect();
        Ok(Self {
            summary: seeds::summary(generator, seeds, format == Format::Csv),
            remarks: [
                (!caveats.is_empty()).then_some(Block::Findings(caveats)),
                None,
            ],
            seeds: seeds.to_vec(),
            ..Self::new(&title(generator), questions, format)?
        })
    }

    /// Adds a column after `line` for each of the input's columns that are
    /// [kept](crate::parse::TextFile::keeping). A title that the table has already gets `kept_` before it.
    #[must_use]
    pub fn keeping(mut self, titles: &[String]) -> Self {
        for title in titles {
            let mut free = title.clone();
            while (self.summary.columns.iter()).any(|own| own.title.eq_ignore_ascii_case(&free)) {
                free.insert_str(0, "kept_");
            }
            let column = Column::verbatim(free).streamed(KEPT_WIDTH);
            self.summary.columns.insert(1 + self.kept.len(), column);
            self.kept.push(title.clone());
        }
        self
    }

    /// What to ask of each generator: no more than the rows show.
    pub fn questions(&self) -> &Questions {
        &self.questions
    }

    /// What to tell the user about a row of the input: how it was read, and its generator's caveat.
    pub fn notes(&self, row: &table::Row) -> Notes {
        let is_scored = self.questions.spectral.is_some() || self.questions.verdict;
        let increment = (row.lacks_increment && is_scored).then_some(NO_INCREMENT);
        let caveat = row.generator.as_ref().ok().and_then(Generator::caveat);
        let more = caveat.into_iter().chain(increment).map(str::to_owned);
        row.notes.iter().cloned().chain(more).collect()
    }

    /// The text before the first row: the title and the column heads.
    pub fn opening(&self) -> String {
        let Some(renderer) = self.format.renderer() else {
            return format!(
                "{{\n  \"schema\": {},\n  \"version\": \"{}\",\n  \"rows\": [",
                json::SCHEMA,
                json::VERSION
            );
        };
        let above = self.remarks[0].as_ref().map(|block| renderer.block(block));
        renderer.opening(&self.title)
            + &above.unwrap_or_default()
            + &renderer.table_head(&self.summary.columns)
    }

    /// The text of the row for a `line` of the input. `outcome` is an analysis, or the reason why there is none.
    pub fn row(
        &self,
        is_first: bool,
        line: u64,
        name: Option<&str>,
        outcome: Result<&Analysis, &str>,
    ) -> String {
        self.row_keeping(is_first, line, name, &[], outcome)
    }

    /// [`row`](Self::row), with the cells of the columns that the table is [`keeping`](Self::keeping).
    pub fn row_keeping(
        &self,
        is_first: bool,
        line: u64,
        name: Option<&str>,
        kept: &[String],
        outcome: Result<&Analysis, &str>,
    ) -> String {
        let kept = (0..self.kept.len()).map(|index| kept.get(index).cloned());
        let row = Row {
            line,
            name,
            outcome,
        };
        if let Some(renderer) = self.format.renderer() {
            let mut cells = self.summary.cells(&row);
            cells.splice(
                1..1,
                kept.map(|text| text.map_or(Cell::Empty, Cell::Verbatim)),
            );
            return renderer.table_row(&self.summary.columns, &cells);
        }
        let mut fields = row.json();
        if !self.kept.is_empty() {
            let named = self.kept.iter().cloned().zip(kept.map(Into::into));
            fields = fields.merged(json::object! {"kept": json::Value::Named(named.collect())});
        }
        if let Some(seed) = seeds::of_line(&self.seeds, line) {
            fields = fields.merged(json::object! {"seed": seed});
        }
        json::line(if is_first { "\n    " } else { ",\n    " }, &fields)
    }

    /// The text after the last row, such as the legend.
    pub fn closing(&self) -> String {
        let Some(renderer) = self.format.renderer() else {
            return "\n  ]\n}\n".to_owned();
        };
        let below = self.remarks[1].as_ref().map(|block| renderer.block(block));
        renderer.table_foot() + &below.unwrap_or_default() + &renderer.closing()
    }
}
