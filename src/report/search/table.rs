//! The table of a search's results.

use crate::notation::joined;
use crate::report::document::{Cell, Column};
use crate::report::numbers;
use crate::search::{Question, Rank, Rated, Tally};

/// The columns of a line of text, and those that each cell takes besides its own.
pub(super) const WIDTH: usize = 100;
pub(super) const GAP: usize = 2;

type Cells<'a> = dyn Fn(&Rated) -> Vec<Cell> + 'a;

pub(super) struct Layout<'a> {
    pub(super) columns: Vec<Column>,
    pub(super) cells: Box<Cells<'a>>,
}

impl<'a> Layout<'a> {
    /// Every figure, under the names that JSON and `batch` use.
    pub(super) fn sheet(question: &'a Question) -> Self {
        let has_geometric = question.rank == Rank::Geometric;
        let mut columns = match parameter_titles(question) {
            Some(titles) => titles.into_iter().map(Column::number).collect(),
            None => Vec::from(["a", "hex"].map(Column::number)),
        };
        columns.extend(question.template_of().map(|_| Column::text("expression")));
        columns.extend(["min_score", "harmonic_score"].map(Column::number));
        columns.extend(has_geometric.then(|| Column::number("geometric_score")));
        columns.extend((question.sizes().iter()).map(|t| Column::number(format!("score_{t}"))));
        let cells = move |rated: &Rated| {
            let name = match question.template_of() {
                Some(_) => Cell::Verbatim(question.generator(&rated.key).to_string()),
                None => format!("{:#x}", rated.key).into(),
            };
            let scores = ([rated.min_score, rated.harmonic_score].into_iter())
                .chain(has_geometric.then_some(rated.geometric_score))
                .chain(rated.minima().map(|minimum| minimum.score()));
            let parameters = question.parameters(&rated.key).into_iter();
            (parameters.map(Cell::Integer).chain([name]))
                .chain(scores.map(|score| Cell::Real(score, 4)))
                .collect()
        };
        Self {
            columns,
            cells: Box::new(cells),
        }
    }

    /// What fits in a line: each dimension's score if there is room, and the parameters in any case.
    pub(super) fn fitted(tally: &'a Tally) -> Self {
        let question = &tally.question;
        let has_lags = question.lags[0] < question.lags[1];
        let mean = mean(question.rank);
        let mut titles = parameter_titles(question)
            .unwrap_or_else(|| vec!["multiplier".to_owned(), "hexadecimal".to_owned()]);
        let names = titles.len();
        let figures = ["min", "t"].into_iter().chain(has_lags.then_some("lag"));
        titles.extend(figures.chain([rank_name(mean)]).map(str::to_owned));
        let cells = move |rated: &Rated| {
            let weakest = rated.weakest();
            let parameters = question.parameters(&rated.key).into_iter();
            let mut cells: Vec<_> = parameters.map(Cell::Integer).collect();
            let hexadecimal =
                |_| format!("0x{}", numbers::value(format!("{:x}", rated.key))).into();
            cells.extend(question.lcgs().map(hexadecimal));
            cells.extend([Cell::Real(rated.min_score, 4), Cell::integer(weakest.t)]);
            cells.extend(has_lags.then(|| Cell::integer(weakest.lag)));
            cells.push(Cell::Real(rated.score(mean), 4));
            cells
        };
        let mut columns: Vec<_> = titles
            .iter()
            .map(|title| Column::number(title).streamed(title.len()))
            .collect();
        for row in tally.listed().iter().map(cells) {
            for (column, cell) in columns.iter_mut().zip(row) {
                column.streamed_width = column.streamed_width.max(cell.shown().len());
            }
        }
        if used(&columns) > WIDTH {
            let (names, figures) = columns.split_at_mut(names);
            let room = (WIDTH - used(figures)).saturating_sub(names.len() * GAP);
            narrow(names, room, question.lcgs().is_some());
        }
        let sizes = question.sizes();
        let title = match sizes[sizes.len() - 1] - sizes[0] < sizes.len() {
            true => format!("scores from t = {}", sizes[0]),
            false => format!("scores at t = {}", joined(&sizes, ", ")),
        };
        let width = |decimals: usize| title.len().max(sizes.len() * (decimals + 3) - 1);
        let fitting = [3, 2]
            .into_iter()
            .find(|&decimals| sizes.len() > 1 && used(&columns) + GAP + width(decimals) <= WIDTH);
        let Some(decimals) = fitting else {
            return Self {
                columns,
                cells: Box::new(cells),
            };
        };
        columns.push(Column::text(&title).streamed(width(decimals)));
        let with_scores = move |rated: &Rated| {
            let scores = rated.minima().map(|minimum| minimum.score());
            let scores = joined(scores.map(|score| format!("{score:.decimals$}")), " ");
            cells(rated).into_iter().chain([scores.into()]).collect()
        };
        Self {
            columns,
            cells: Box::new(with_scores),
        }
    }
}

pub(super) fn rank_name(rank: Rank) -> &'static str {
    match rank {
        Rank::Min => "min",
        Rank::Harmonic => "harmonic",
        Rank::Geometric => "geometric",
    }
}

/// The names of a template's ranges. In a combination, each has the number of its part in front.
fn parameter_titles(question: &Question) -> Option<Vec<String>> {
    let template = question.template_of()?;
    let titles = template.intervals.iter().enumerate();
    let titles = titles.map(|(index, interval)| match template.is_combination() {
        true => format!("part{}_{}", template.part_of(index) + 1, interval.name),
        false => interval.name.clone(),
    });
    Some(titles.collect())
}

fn used(columns: &[Column]) -> usize {
    let widths = columns.iter().map(|column| GAP + column.streamed_width);
    widths.sum()
}

/// Shares out `room`. A multiplier's decimal digits stay on one line if they can, to be pasted.
fn narrow(names: &mut [Column], room: usize, has_hexadecimal: bool) {
    if let ([decimal, hexadecimal], true) = (&mut *names, has_hexadecimal) {
        if 3 * decimal.streamed_width > 2 * room {
            decimal.streamed_width = room / 2;
        }
        hexadecimal.streamed_width = room - decimal.streamed_width;
        return;
    }
    let share = room / names.len();
    for column in names {
        column.streamed_width = column.streamed_width.min(share).max(column.title.len());
    }
}

/// The mean that is shown beside the lowest score.
pub(super) fn mean(rank: Rank) -> Rank {
    match rank {
        Rank::Geometric => Rank::Geometric,
        Rank::Min | Rank::Harmonic => Rank::Harmonic,
    }
}
