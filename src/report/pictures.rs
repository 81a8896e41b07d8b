//! Pictures as reports: alone, or within an analysis.

use super::document::Document;
use super::json::Value;
use super::plot::{Drawing, Figure, png, svg};
use super::render::Format;
use super::reportable::{Report, Reportable, reportable, write_document};
use super::title::{heading, opening};
use crate::generator::Generator;
use crate::theory::analysis::Analysis;

/// What a picture shows.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Picture {
    /// Successive pairs in the unit square, with the widest family of lines.
    Pairs,
    /// The pairs in a corner of the square, magnified until their lines show.
    Zoom,
    /// Whichever of `Pairs` and `Zoom` shows the lines.
    Lines,
    /// Successive triples, seen along their widest planes; in a corner if the planes are many.
    Triples,
    /// The spectral test's score in each dimension.
    Scores,
    /// The points of the worst projection among those of 2 or 3 places.
    WorstProjection,
    /// The score of every pair of places in the projections.
    PairScores,
    /// Every state with an arrow to the next, for a modulus up to 256: the cycles and their tails.
    Cycles,
    /// About 5,000 pairs of outputs whose first is below 0.001, found by running the generator.
    Strip,
}

/// Pictures of a generator, for text, SVG, PNG or HTML.
#[derive(Clone, Debug)]
pub struct Pictures {
    pub(crate) generator: Generator,
    pub(crate) figures: Vec<Figure>,
    /// Whether the time ran out before every figure was finished.
    pub(crate) is_cut_short: bool,
}

impl Pictures {
    /// Leaves out the sentences under each picture. The titles and the axes' labels stay.
    #[must_use]
    pub fn without_captions(mut self) -> Self {
        (self.figures.iter_mut()).for_each(|figure| figure.caption.clear());
        self
    }
}

impl Report for Pictures {
    fn write(&self, format: Format, out: &mut dyn std::io::Write) -> std::io::Result<()> {
        let drawing = || Drawing::of_figures(&heading(&self.generator), &self.figures);
        match format {
            Format::Svg => out.write_all(svg::file(&drawing()).as_bytes()),
            Format::Png => out.write_all(&png(&drawing())?),
            _ if Format::PICTURES.contains(&format) || format == Format::Terminal => {
                write_document(
                    &opening(&self.generator).illustrated(self.figures.clone()),
                    format,
                    out,
                )
            }
            _ => Err(format.refusal()),
        }
    }

    fn unfinished(&self) -> Vec<String> {
        let message =
            "the time ran out before all was drawn; give more time with the option `timeout`";
        Vec::from_iter(self.is_cut_short.then(|| message.to_owned()))
    }
}

/// An analysis with its pictures.
#[derive(Clone, Debug)]
pub struct Illustrated {
    /// The analysis.
    pub analysis: Analysis,
    pub(crate) pictures: Option<Pictures>,
}

impl Reportable for Illustrated {
    fn document(&self) -> Document {
        let figures = self
            .pictures
            .iter()
            .flat_map(|pictures| pictures.figures.clone());
        self.analysis.document().illustrated(figures.collect())
    }

    fn json(&self) -> Value {
        self.analysis.json()
    }

    fn shortfalls(&self) -> Vec<String> {
        let mut shortfalls = self.analysis.shortfalls();
        shortfalls.extend(self.pictures.iter().flat_map(Report::unfinished));
        shortfalls
    }
}

reportable!(Illustrated);
