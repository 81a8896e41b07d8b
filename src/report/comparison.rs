//! The report of `compare`.

use super::document::{Block, Document};
use super::json::{Value, object};
use super::phrases::{lattice_owner, shared_bits};
use super::reportable::{Reportable, reportable};
use super::summary::{Figures, Row, Summary};
use super::title::title;
use super::verdict;
use crate::generator::{Blur, Generator, Structure};
use crate::lattice::Norm;
use crate::notation::joined;
use crate::theory::analysis::Analysis;
use crate::theory::questions::Section;
use crate::theory::spectral::{Query, Spectral};

/// What a comparison is ordered by, best first.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Order {
    /// ν or the L1 length in the highest dimension, so that a larger modulus counts. This needs the
    /// dual lattice.
    #[default]
    Nu,
    /// The lowest score, which rates each generator for its own modulus. With projections, the
    /// score of the worst one.
    Min,
    /// The harmonic score.
    Harmonic,
    /// The geometric score.
    Geometric,
}

/// Several generators in one table.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Comparison {
    /// One analysis for each generator, in the order in which the generators were given.
    pub analyses: Vec<Analysis>,
    pub(crate) query: Query,
    pub(crate) order: Order,
}

impl Comparison {
    fn rows(&self) -> Vec<Row<'_>> {
        let row = |(analysis, line)| Row {
            line,
            name: None,
            outcome: Ok(analysis),
        };
        let mut rows: Vec<_> = self.analyses.iter().zip(1..).map(row).collect();
        self.order.sort(&mut rows);
        rows
    }
}

impl Reportable for Comparison {
    fn document(&self) -> Document {
        document(&self.rows(), &Figures::of(&self.query), self.order)
    }

    fn json(&self) -> Value {
        let row = |row: &Row| match row.outcome {
            Ok(analysis) => row.json().merged(analysis.json()),
            Err(_) => row.json(),
        };
        object! {"rows": self.rows().iter().map(row).collect::<Value>()}
    }

    fn shortfalls(&self) -> Vec<String> {
        self.analyses
            .iter()
            .flat_map(Analysis::shortfalls)
            .collect()
    }
}

reportable!(Comparison);

impl Order {
    /// Sorts best first. Rows without the figure come last, and ties keep their order.
    fn sort(self, rows: &mut [Row]) {
        let score = |spectral: &Spectral| match (self, &spectral.projections) {
            (Self::Min, Some(projections)) => projections.merit,
            (Self::Nu | Self::Min, _) => spectral.min_score,
            (Self::Harmonic, _) => spectral.harmonic_score,
            (Self::Geometric, _) => spectral.geometric_score,
        };
        rows.sort_by(|a, b| {
            let [a, b] = [a, b].map(|row| {
                let spectral = row.outcome.ok()?.spectral.as_ref()?;
                Some((score(spectral)?, spectral.dimensions.last()?.length()))
            });
            match (b, a) {
                (Some((_, b)), Some((_, a))) if self == Self::Nu => b.cmp(a),
                (Some((b, _)), Some((a, _))) => b.total_cmp(&a),
                (b, a) => b.is_some().cmp(&a.is_some()),
            }
        });
    }
}

fn document(rows: &[Row], figures: &Figures, order: Order) -> Document {
    let dims = &figures.dims;
    let figure = match (order, figures.scoring.norm) {
        (Order::Nu, Norm::L2) => format!("falling nu in dimension {}", dims.end()),
        (Order::Nu, Norm::L1) => format!("falling L1 length in dimension {}", dims.end()),
        (Order::Min, _) if figures.limits.is_some() => "their worst projection".to_owned(),
        (Order::Min, _) => "their lowest score".to_owned(),
        (Order::Harmonic, _) => "their harmonic score".to_owned(),
        (Order::Geometric, _) => "their geometric score".to_owned(),
    };
    let mut document = Document::new(format!("Generators by {figure}"));
    let analyses = rows.iter().filter_map(|row| row.outcome.ok());
    let name =
        |generator: &Generator| (generator.name).map_or_else(|| title(generator), str::to_owned);
    let mut has_caveat = false;
    for Analysis { generator, .. } in analyses.clone() {
        if let Some(caveat) = generator.caveat() {
            document.paragraph(format!("`{}`: {caveat}", name(generator)));
            has_caveat = true;
        }
    }
    document.table(Summary::comparison(figures).table(rows));
    let under_t = match figures.scoring.gives_nu() {
        true => "log2(nu): how many bits of t successive values are independent",
        false => "its score",
    };
    let under_t = match figures.limits {
        Some(_) => String::new(),
        None => format!("Under each t stands {under_t}. {}", figures.omission()),
    };
    document.paragraph(format!(
        "{under_t}The verdict, and the lowest and harmonic scores for t = {}..{}, rate each generator only for its own modulus.",
        dims.start(), dims.end()));
    if let Some(legend) = figures.legend(true) {
        document.paragraph(legend);
    }
    let reach = figures
        .limits
        .iter()
        .flatten()
        .fold(*dims.end(), |reach, &limit| reach.max(limit));
    for analysis in analyses.clone() {
        let generator = &analysis.generator;
        let unrated =
            (analysis.verdict.is_none()).then(|| verdict::remark(generator, analysis).text);
        let remarks = joined(
            unrated.into_iter().chain(reservation(generator, reach)),
            " ",
        );
        if !remarks.is_empty() {
            document.paragraph(format!("`{}`: {remarks}", name(generator)));
        }
    }
    for analysis in analyses.filter(|analysis| analysis.shows_steps) {
        document.push(Block::Heading(title(&analysis.generator)));
        document.blocks.extend(analysis.steps().blocks);
    }
    document.sheet = Some(
        Summary::sheet(Section::ALL, figures)
            .with_caveats(has_caveat)
            .table(rows),
    );
    document
}

/// Why a row's figures for the first `top` places do not mean what the others' do.
fn reservation(generator: &Generator, top: usize) -> Option<String> {
    let is_coarse = |blur: &Blur| blur.bits() < 16.0 && generator.structure().carry().is_none();
    if let Some(blur) = generator.blur().filter(is_coarse) {
        return Some(format!(
            "Its figures are those of {}, which shares {} with the output.",
            lattice_owner(generator),
            shared_bits(&blur)
        ));
    }
    if generator.structure().is_bitwise() {
        return Some("Its figures are those of one bit of its words.".to_owned());
    }
    let order = generator.family.order();
    let has_lattice = !matches!(generator.structure(), Structure::Opaque);
    (has_lattice && order >= top).then(|| {
        format!("Its flaws lie beyond t = {order}, so these figures and scores cannot show them.")
    })
}
