//! One row a generator: the tables of `batch` and `compare`, and the CSV of `analyze`.

use std::ops::RangeInclusive;

use num_bigint::BigUint;

use super::document::{CAVEAT, Cell, Column, Table};
use super::json::{self, Value};
use super::numbers::{roughly, short};
use super::phrases::{only_if, places, scoring};
use super::sections::projections;
use super::title::title;
use super::verdict;
use crate::generator::{Generator, Lcg};
use crate::lattice::Norm;
use crate::notation::joined;
use crate::theory::analysis::Analysis;
use crate::theory::merit::Scoring;
use crate::theory::questions::Section;
use crate::theory::spectral::{Dimension, Query, Spectral};

/// A table for reading has room for this many columns of dimensions.
const DIMENSIONS_SHOWN: usize = 7;
/// And for this many beside the column that names the worst.
const HIGHEST_SHOWN: usize = 5;

/// What a row is about, and its analysis or why it has none.
pub(crate) struct Row<'a> {
    pub(crate) line: u64,
    pub(crate) name: Option<&'a str>,
    pub(crate) outcome: Result<&'a Analysis, &'a str>,
}

impl Row<'_> {
    /// The name that the user gave, or else the catalogue's.
    fn known_name(&self) -> Option<&str> {
        self.name.or_else(|| self.outcome.ok()?.generator.name)
    }

    pub(super) fn json(&self) -> Value {
        let place = json::object! {"name": self.known_name().map(str::to_owned), "line": self.line};
        place.merged(match self.outcome {
            Ok(analysis) => json::analysis(analysis),
            Err(error) => json::object! {"error": error.to_owned()},
        })
    }
}

/// Which figures of the spectral test a table has.
#[derive(Clone, Debug)]
pub(crate) struct Figures {
    pub(crate) dims: RangeInclusive<usize>,
    pub(crate) scoring: Scoring,
    /// The limits t1, …, td of the projections.
    pub(crate) limits: Option<Vec<usize>>,
    shows_geometric: bool,
}

impl Figures {
    pub(crate) fn of(query: &Query) -> Self {
        Self {
            dims: query.stated_dims().unwrap_or(2..=8),
            scoring: query.scoring,
            limits: query.projections.clone(),
            shows_geometric: query.shows_geometric,
        }
    }

    fn of_result(spectral: &Spectral) -> Self {
        let ends = spectral.dimensions.first().zip(spectral.dimensions.last());
        Self {
            dims: ends.map_or(2..=8, |(first, last)| first.t..=last.t),
            scoring: spectral.scoring,
            limits: (spectral.projections.as_ref()).map(|found| found.limits.clone()),
            shows_geometric: spectral.shows_geometric,
        }
    }

    /// The dimensions that have a column in a table for reading.
    fn shown(&self) -> RangeInclusive<usize> {
        match self.dims.clone().count() {
            ..=DIMENSIONS_SHOWN => self.dims.clone(),
            _ => self.dims.end() + 1 - HIGHEST_SHOWN..=*self.dims.end(),
        }
    }

    /// A sentence and a space if some dimensions have no column, or else nothing.
    pub(super) fn omission(&self) -> String {
        let (first, last) = (self.dims.start(), self.shown().start() - 1);
        match self.shown() == self.dims {
            true => String::new(),
            false => format!(
                "The columns for t = {first}..{last} are left out; `worst t` is the dimension of the lowest score among all. "
            ),
        }
    }

    /// What a reader must know of figures that are not the usual ones.
    pub(super) fn legend(&self, has_verdict: bool) -> Option<String> {
        let scoring = scoring(self.scoring).map(|how| format!("The scores are {how}."));
        let merit = self.limits.as_deref().map(|limits| {
            let name = projections::name(limits);
            format!("The merit is {name}, the score of the worst projection.")
        });
        let mut sentences: Vec<_> = scoring.into_iter().chain(merit).collect();
        if has_verdict && !sentences.is_empty() {
            sentences.push("The verdict rests on the default spectral test.".to_owned());
        }
        (!sentences.is_empty()).then(|| sentences.join(" "))
    }
}

type Reader = Box<dyn Fn(&Row) -> Cell + Sync>;

/// The columns of a table, each with the way to fill it.
#[derive(Default)]
pub(crate) struct Summary {
    pub(crate) columns: Vec<Column>,
    readers: Vec<Reader>,
}

impl Summary {
    pub(crate) fn cells(&self, row: &Row) -> Vec<Cell> {
        self.readers.iter().map(|read| read(row)).collect()
    }

    pub(crate) fn table<'a>(&self, rows: impl IntoIterator<Item = &'a Row<'a>>) -> Table {
        Table::new(
            self.columns.clone(),
            rows.into_iter().map(|row| self.cells(row)),
        )
    }

    pub(super) fn of_one(analysis: &Analysis) -> Table {
        let usual = || Figures::of(&Query::default());
        let figures = (analysis.spectral.as_ref()).map_or_else(usual, Figures::of_result);
        Self::sheet(&analysis.sections, &figures).table([&Row {
            line: 1,
            name: None,
            outcome: Ok(analysis),
        }])
    }

    pub(super) fn add(&mut self, column: Column, read: impl Fn(&Row) -> Cell + Sync + 'static) {
        self.columns.push(column);
        self.readers.push(Box::new(read));
    }

    /// A column that is empty in a bad row, and wherever `read` has nothing.
    pub(super) fn add_result(
        &mut self,
        column: Column,
        read: impl Fn(&Analysis) -> Option<Cell> + Sync + 'static,
    ) {
        self.add(column, move |row| {
            row.outcome.ok().and_then(&read).unwrap_or(Cell::Empty)
        });
    }

    fn add_spectral(
        &mut self,
        column: Column,
        read: impl Fn(&Spectral) -> Option<Cell> + Sync + 'static,
    ) {
        self.add_result(column, move |analysis| read(analysis.spectral.as_ref()?));
    }

    fn add_dimensions(
        &mut self,
        dims: impl Iterator<Item = usize>,
        title: impl Fn(usize) -> String,
        read: fn(&Dimension) -> Cell,
    ) {
        for t in dims {
            self.add_spectral(
                Column::number(title(t)).streamed(5),
                move |spectral| match spectral.unfinished.contains(&t) {
                    true => Some(Cell::Unknown),
                    false => spectral
                        .dimensions
                        .iter()
                        .find(|dimension| dimension.t == t)
                        .map(read),
                },
            );
        }
    }

    fn add_shown_dimensions(&mut self, figures: &Figures, read: fn(&Dimension) -> Cell) {
        if figures.shown() != figures.dims {
            self.add_spectral(Column::number("worst t"), |spectral| {
                let is_worst = |dimension: &&Dimension| Some(dimension.score) == spectral.min_score;
                Some(Cell::integer(spectral.dimensions.iter().find(is_worst)?.t))
            });
        }
        self.add_dimensions(figures.shown(), |t| format!("t={t}"), read);
    }

    /// Adds the columns of scores. `places` writes the worst projection's places.
    fn add_scores(
        &mut self,
        figures: &Figures,
        [lowest, harmonic, geometric, worst]: [&str; 4],
        places: fn(&[usize]) -> String,
    ) {
        let mut add = |column: Column, read: fn(&Spectral) -> Option<f64>| {
            self.add_spectral(column, move |spectral| {
                let score = read(spectral).map(|score| Cell::Real(score, 3));
                (score.is_some() || !spectral.is_complete()).then(|| score.into())
            });
        };
        add(Column::number(lowest), |spectral| spectral.min_score);
        add(Column::number(harmonic), |spectral| spectral.harmonic_score);
        if figures.shows_geometric {
            add(Column::number(geometric), |spectral| {
                spectral.geometric_score
            });
        }
        if figures.limits.is_some() {
            add(Column::number("merit").streamed(7), |spectral| {
                spectral.projections.as_ref()?.merit
            });
            self.add_spectral(Column::text(worst).streamed(16), move |spectral| {
                let found = spectral.projections.as_ref()?;
                let lowest = found.merit.and(found.lowest.as_ref());
                Some(lowest.map(|lowest| places(&lowest.indices)).into())
            });
        }
    }

    fn add_correlation(&mut self, decimals: usize) {
        self.add_result(Column::number("correlation"), move |analysis| {
            let value = analysis.correlation.as_ref()?.lags.first()?.value?;
            Some(Cell::Real(value, decimals))
        });
    }

    fn add_verdict_and_period(&mut self, sections: &[Section]) {
        if sections.contains(&Section::Verdict) {
            self.add_result(Column::text("verdict").streamed(9), |analysis| {
                Some(verdict::cell(analysis))
            });
        }
        if sections.contains(&Section::Period) {
            let size = |length: &BigUint| roughly(length).replace("about ", "~");
            self.add_result(Column::number("period").streamed(10), move |analysis| {
                Some(analysis.period.as_ref()?.length.as_ref().map(size).into())
            });
        }
    }

    /// `batch`, for reading. On a terminal, a bad row's cause is on standard error beside it.
    pub(crate) fn overview(sections: &[Section], figures: &Figures, shows_causes: bool) -> Self {
        let mut summary = Self::default();
        summary.add(Column::number("line").streamed(5), |row| {
            Cell::integer(row.line)
        });
        summary.add(
            Column::text("generator").streamed(20),
            move |row| match row.outcome {
                Ok(analysis) => label(row, plain_lcg(&analysis.generator).map(|lcg| short(&lcg.a))),
                Err(error) => {
                    let name = row.name.map_or(String::new(), |name| format!("{name}: "));
                    let cause = format!(": {error}");
                    Cell::Verbatim(format!("{name}error{}", only_if(shows_causes, &cause)))
                }
            },
        );
        summary.add_verdict_and_period(sections);
        if sections.contains(&Section::Root) {
            summary.add_result(Column::text("root").streamed(7), |analysis| {
                Some(analysis.root.as_ref()?.is_primitive_root.into())
            });
        }
        if sections.contains(&Section::Spectral) {
            summary.add_scores(
                figures,
                ["min score", "harmonic", "geometric", "worst places"],
                places,
            );
        }
        if sections == [Section::Spectral] && figures.limits.is_none() {
            summary.add_shown_dimensions(figures, |dimension| Cell::Real(dimension.score, 3));
        }
        if sections.contains(&Section::Correlation) {
            summary.add_correlation(4);
        }
        summary
    }

    /// Adds a last column for caveats, if `is_needed`.
    pub(super) fn with_caveats(mut self, is_needed: bool) -> Self {
        if is_needed {
            self.add_result(Column::text(CAVEAT), |analysis| {
                Some(analysis.generator.caveat()?.into())
            });
        }
        self
    }

    /// `compare`, for reading.
    pub(crate) fn comparison(figures: &Figures) -> Self {
        let mut summary = Self::default();
        summary.add(Column::text("generator"), |row| label(row, None));
        summary.add_verdict_and_period(Section::ALL);
        if figures.limits.is_none() {
            summary.add_shown_dimensions(
                figures,
                match figures.scoring.gives_nu() {
                    true => |dimension| Cell::Real(dimension.bits, 1),
                    false => |dimension| Cell::Real(dimension.score, 3),
                },
            );
        }
        summary.add_scores(figures, ["min", "harm.", "geom.", "worst places"], places);
        summary
    }

    /// Every figure whole, for CSV. `batch` can read it back.
    pub(crate) fn sheet(sections: &[Section], figures: &Figures) -> Self {
        let mut summary = Self::default();
        summary.add(Column::number("line"), |row| Cell::integer(row.line));
        summary.add(Column::text("name"), |row| {
            let name = row.known_name();
            name.map_or(Cell::Empty, |name| Cell::Verbatim(name.to_owned()))
        });
        summary.add_result(Column::text("generator"), |analysis| {
            Some(analysis.generator.to_string().into())
        });
        for (title, value) in [
            ("a", Lcg::multiplier as fn(&Lcg) -> &_),
            ("c", Lcg::increment),
            ("m", Lcg::modulus),
        ] {
            summary.add_result(Column::number(title), move |analysis| {
                plain_lcg(&analysis.generator).map(|lcg| value(lcg).into())
            });
        }
        if sections.contains(&Section::Verdict) {
            summary.add_result(Column::text("verdict"), |analysis| {
                Some(analysis.verdict?.to_string().into())
            });
        }
        if sections.contains(&Section::Period) {
            summary.add_result(Column::number("period"), |analysis| {
                Some(analysis.period.as_ref()?.length.as_ref().into())
            });
            summary.add_result(Column::text("is_maximal"), |analysis| {
                Some(analysis.period.as_ref()?.is_maximal.into())
            });
        }
        if sections.contains(&Section::Root) {
            summary.add_result(Column::text("is_primitive_root"), |analysis| {
                Some(analysis.root.as_ref()?.is_primitive_root.into())
            });
            summary.add_result(Column::number("order"), |analysis| {
                Some(analysis.root.as_ref()?.order.as_ref().into())
            });
        }
        if sections.contains(&Section::Spectral) {
            let titles = [
                "min_score",
                "harmonic_score",
                "geometric_score",
                "worst_indices",
            ];
            summary.add_scores(figures, titles, |indices| joined(indices, " "));
            let length = match figures.scoring.norm {
                Norm::L2 => "nu_squared",
                Norm::L1 => "l1_length",
            };
            summary.add_dimensions(
                figures.dims.clone(),
                |t| format!("{length}_{t}"),
                |dimension| dimension.length().into(),
            );
            summary.add_dimensions(
                figures.dims.clone(),
                |t| format!("score_{t}"),
                |dimension| Cell::Real(dimension.score, 4),
            );
        }
        if sections.contains(&Section::Correlation) {
            summary.add_correlation(6);
        }
        summary.add(Column::text("error"), |row| {
            row.outcome
                .err()
                .map_or(Cell::Empty, |error| Cell::Verbatim(error.to_owned()))
        });
        summary
    }
}

/// An LCG that a, c and m describe in full.
fn plain_lcg(generator: &Generator) -> Option<&Lcg> {
    let lcg = generator.structure().own_lcg()?;
    (lcg.window.is_none() && lcg.has_default_seed()).then_some(lcg)
}

/// The user's name for the row, else the catalogue's, else `brief`, else the expression.
fn label(row: &Row, brief: Option<String>) -> Cell {
    let name = row.known_name().map(str::to_owned).or(brief);
    name.or_else(|| Some(title(&row.outcome.ok()?.generator)))
        .map_or(Cell::Empty, Cell::Verbatim)
}
