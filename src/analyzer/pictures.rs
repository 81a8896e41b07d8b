//! Which pictures a generator gets, and the work behind each, for plots and for HTML reports.

use std::cell::OnceCell;

use super::Analyzer;
use crate::budget::OutOfTime;
use crate::error::{Error, ErrorKind, Result};
use crate::generator::Generator;
use crate::report::pictures::{Illustrated, Picture, Pictures};
use crate::report::plot::Figure;
use crate::report::render::Format;
use crate::stream::Stream;
use crate::theory::Context;
use crate::theory::analysis::Analysis;
use crate::theory::geometry::{Detail, Extent, Geometry};
use crate::theory::merit::Scoring;
use crate::theory::questions::Section;
use crate::theory::spectral::pairs::PairScores;
use crate::theory::spectral::{self, Positions, ProjectionMerit, Query, Spectral};

/// A scatter plot of a generator that is slow to run gets no fewer points than this.
const FEWEST_OUTPUTS: usize = 256;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Medium {
    Terminal,
    Image,
    Page,
}

impl Medium {
    fn default_views(self, query: &Query) -> &'static [Picture] {
        match self {
            // Pictures of successive values would not be those that a lag or indices test.
            _ if query.positions != Positions::Successive => &[Picture::Scores],
            _ if query.projections.is_some() => &[
                Picture::WorstProjection,
                Picture::PairScores,
                Picture::Scores,
            ],
            // The cube comes after the triples, and this puts it beside them.
            Self::Page => &[Picture::Lines, Picture::Scores, Picture::Triples],
            _ => &[Picture::Lines, Picture::Triples, Picture::Scores],
        }
    }

    fn detail(self, view: Picture, has_lattice: bool) -> Detail {
        let points = match (self, view) {
            (_, Picture::Triples) if has_lattice => 4096,
            (Self::Terminal, _) if has_lattice => 256,
            (Self::Terminal, _) => 1024,
            (_, Picture::Zoom | Picture::Lines) if has_lattice => 1024,
            _ => 4096,
        };
        let planes = if self == Self::Terminal { 32 } else { 64 };
        Detail { points, planes }
    }
}

impl Analyzer {
    /// Draws a generator, in as much detail as `format` can show. With no `pictures` named, it
    /// draws the usual ones that apply.
    ///
    /// # Errors
    /// If a picture that was named does not apply, or if the time ran out before any was drawn.
    pub fn plot(
        &self,
        generator: &Generator,
        pictures: &[Picture],
        format: Format,
    ) -> Result<Pictures, Error> {
        self.plot_with(generator, &Query::default(), pictures, format)
    }

    /// [`plot`](Self::plot), with the scores and the projections of `query`.
    ///
    /// # Errors
    /// As for [`Self::plot`], or if `query` is out of range or changes none of the pictures.
    pub fn plot_with(
        &self,
        generator: &Generator,
        query: &Query,
        pictures: &[Picture],
        format: Format,
    ) -> Result<Pictures, Error> {
        check(query, pictures)?;
        let medium = match format {
            Format::Text | Format::Terminal => Medium::Terminal,
            Format::Html => Medium::Page,
            _ => Medium::Image,
        };
        let context = self.context();
        let studio = Studio::new(generator, query, None, medium, &context);
        if query.projections.is_some() || query.scoring != Scoring::default() {
            studio.spectral()?;
        }
        let drawn = studio.gallery(pictures)?;
        match drawn.figures.is_empty() {
            false => Ok(drawn),
            true if drawn.is_cut_short => Err(OutOfTime.into()),
            true => Err(no_lattice()),
        }
    }

    /// Adds pictures to an analysis, for an HTML page. Without a spectral test it gets none.
    pub fn illustrate(&self, analysis: Analysis) -> Illustrated {
        let spectral = analysis.spectral.as_ref();
        let query = spectral.map(|spectral| Query {
            positions: spectral.positions.clone(),
            projections: (spectral.projections.as_ref()).map(|found| found.limits.clone()),
            ..Query::default()
        });
        let (query, context) = (query.unwrap_or_default(), self.context());
        let draw = || {
            Studio::new(
                &analysis.generator,
                &query,
                spectral,
                Medium::Page,
                &context,
            )
            .gallery(&[])
            .ok()
        };
        let pictures = analysis
            .sections
            .contains(&Section::Spectral)
            .then(draw)
            .flatten();
        Illustrated { analysis, pictures }
    }
}

/// Refuses pictures and a query that do not go together.
fn check(query: &Query, pictures: &[Picture]) -> Result<()> {
    query.check()?;
    let has = |wanted: &[Picture]| pictures.iter().any(|picture| wanted.contains(picture));
    let is_projected = has(&[Picture::WorstProjection, Picture::PairScores]);
    if is_projected && query.projections.is_none() {
        return Err(
            Error::invalid("that picture is of projections, and none are given")
                .hint("add the option `projections` set to 8,32,16"),
        );
    }
    if !(is_projected
        || has(&[Picture::Scores])
        || pictures.is_empty()
        || *query == Query::default())
    {
        return Err(
            Error::invalid("these pictures show no score and no projection")
                .hint("leave out the option `view`"),
        );
    }
    Ok(())
}

fn no_lattice() -> Error {
    Error::not_applicable("the cycle is one value, so there is no lattice to score")
        .hint("`lcgscope period` tells why")
}

struct Studio<'a> {
    generator: &'a Generator,
    query: &'a Query,
    geometry: Result<Option<Geometry>, OutOfTime>,
    /// The spectral test, if it had been run already.
    known: Option<&'a Spectral>,
    tested: OnceCell<Result<Spectral>>,
    medium: Medium,
    context: &'a Context<'a>,
}

impl<'a> Studio<'a> {
    fn new(
        generator: &'a Generator,
        query: &'a Query,
        known: Option<&'a Spectral>,
        medium: Medium,
        context: &'a Context<'a>,
    ) -> Self {
        Self {
            generator,
            query,
            geometry: Geometry::of(generator, context),
            known,
            tested: OnceCell::new(),
            medium,
            context,
        }
    }

    /// The views asked for, or with none asked for, those of the default ones that apply.
    fn gallery(&self, asked: &[Picture]) -> Result<Pictures> {
        let defaults = self.medium.default_views(self.query);
        let views = if asked.is_empty() { defaults } else { asked };
        let (mut figures, mut is_complete) = (Vec::new(), true);
        for (index, &view) in views.iter().enumerate() {
            let figure = match view {
                _ if views[..index].contains(&view) => continue,
                Picture::Scores => self.scores(&mut is_complete),
                Picture::WorstProjection => self.worst_projection(&mut is_complete),
                Picture::PairScores => self.pair_scores(),
                _ => self.tuples(view),
            };
            match figure {
                Ok(figure) => figures.push(figure),
                Err(error) if error.kind() == ErrorKind::OutOfTime => is_complete = false,
                Err(_) if asked.is_empty() => {}
                Err(error) => return Err(error),
            }
        }
        Ok(Pictures {
            generator: self.generator.clone(),
            figures,
            is_cut_short: !is_complete,
        })
    }

    fn tuples(&self, view: Picture) -> Result<Figure> {
        let (detail, budget) = (self.medium.detail(view, true), &self.context.budget);
        let cloud = match (self.geometry.as_ref().map_err(|&spent| spent)?, view) {
            (None, _) => None,
            (Some(geometry), Picture::Triples) => Some(geometry.triples(detail, budget)?),
            (Some(geometry), Picture::Pairs) => geometry.pairs(Extent::Whole, detail, budget)?,
            (Some(geometry), Picture::Zoom) => geometry.pairs(Extent::Corner, detail, budget)?,
            (Some(geometry), _) => geometry.pairs(Extent::Telling, detail, budget)?,
        };
        match cloud {
            Some(cloud) => Ok(Figure::of_cloud(self.generator, &cloud)),
            None if view == Picture::Zoom => Err(Error::not_applicable(
                "no lattice is known for this generator's pairs, so there is none to magnify",
            )
            .hint("the pairs and the triples can still be drawn, and `lcgscope test` examines its output")),
            None => self.scatter(view),
        }
    }

    fn scatter(&self, view: Picture) -> Result<Figure> {
        let dimension = if view == Picture::Triples { 3 } else { 2 };
        let mut stream = Stream::new(self.generator);
        let points = self.medium.detail(view, false).points;
        let affordable = (points * FEWEST_OUTPUTS) as u64 / stream.effort().max(1);
        let count = (affordable as usize).clamp(FEWEST_OUTPUTS, points) + dimension - 1;
        let next = |_| self.context.budget.check().map(|()| stream.next_uniform());
        let outputs: Vec<_> = (0..count).map(next).collect::<Result<_, _>>()?;
        Ok(Figure::of_outputs(&outputs, dimension))
    }

    /// The query's spectral test, which runs only once.
    fn spectral(&self) -> Result<&Spectral> {
        let test = || {
            if self.query.stated_dims().is_none() && spectral::is_of_high_order(self.generator) {
                return Err(Error::not_applicable(
                    "an order above 41 leaves no dimension to score",
                )
                .hint("a spectral test with the option `indices` tests the values at its lags"));
            }
            // The pictures of projections come after it, and need time too.
            let share = if self.query.projections.is_some() {
                0.6
            } else {
                1.0
            };
            spectral::of(self.generator, self.query, &self.context.share(share))
        };
        match self.known {
            Some(known) => Ok(known),
            None => self.tested.get_or_init(test).as_ref().map_err(Error::clone),
        }
    }

    fn scores(&self, is_complete: &mut bool) -> Result<Figure> {
        let spectral = self.spectral()?;
        *is_complete &= spectral.is_complete();
        match spectral.dimensions.is_empty() {
            false => Ok(Figure::of_scores(spectral)),
            true if spectral.is_complete() => Err(no_lattice()),
            true => Err(OutOfTime.into()),
        }
    }

    fn projections(&self) -> Result<&ProjectionMerit> {
        self.spectral()?.projections.as_ref().ok_or_else(no_lattice)
    }

    fn worst_projection(&self, is_complete: &mut bool) -> Result<Figure> {
        let (found, budget) = (self.projections()?, &self.context.budget);
        *is_complete &= found.merit.is_some();
        let drawn = (found.lowest.iter().chain(&found.worst))
            .filter(|worst| worst.indices.len() <= 3)
            .min_by(|a, b| a.log2_score().total_cmp(&b.log2_score()));
        let Some(drawn) = drawn else {
            return Err(match found.merit {
                Some(_) => {
                    Error::not_applicable("no projection has 2 or 3 places, so none can be drawn")
                }
                None => OutOfTime.into(),
            });
        };
        let view = if drawn.indices.len() == 2 {
            Picture::Lines
        } else {
            Picture::Triples
        };
        let geometry = self.geometry.as_ref().map_err(|&spent| spent)?;
        let detail = self.medium.detail(view, true);
        let cloud = Geometry::projection(
            geometry.as_ref(),
            self.generator,
            &drawn.indices,
            detail,
            budget,
        )?;
        Ok(Figure::of_projection(self.generator, &cloud, found, drawn))
    }

    fn pair_scores(&self) -> Result<Figure> {
        let places = match self.projections()?.limits[..] {
            [_, places, ..] if places >= 2 => places,
            _ => {
                return Err(
                    Error::not_applicable("the projections name no pairs of places").hint(
                        "the second limit in the option `projections` is the number of places",
                    ),
                );
            }
        };
        let spectral = self.spectral()?;
        let pairs = PairScores::new(self.generator, spectral, places, &self.context.budget)?;
        Ok(Figure::of_pairs(&pairs, spectral.scoring))
    }
}
