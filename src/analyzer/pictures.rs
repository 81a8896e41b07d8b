//! Which pictures a generator gets, and the work behind each, for plots and for HTML reports.

use std::cell::OnceCell;
use std::collections::BTreeSet;

use super::Analyzer;
use crate::budget::OutOfTime;
use crate::error::{Error, ErrorKind, Result};
use crate::generator::Generator;
use crate::report::pictures::{Illustrated, Picture, Pictures};
use crate::report::plot::{Figure, STRIP_WIDTH};
use crate::report::render::Format;
use crate::stream::Stream;
use crate::theory::Context;
use crate::theory::analysis::Analysis;
use crate::theory::geometry::{Detail, Extent, Geometry};
use crate::theory::merit::Scoring;
use crate::theory::period::graph::Graph;
use crate::theory::questions::Section;
use crate::theory::spectral::pairs::PairScores;
use crate::theory::spectral::{self, Positions, ProjectionMerit, Query, Spectral};

/// A scatter plot of a generator that is slow to run gets no fewer points than this.
const FEWEST_OUTPUTS: usize = 256;
/// The most states of a graph that is drawn.
const MAX_DRAWN_STATES: u32 = 256;
/// A strip is drawn from this many outputs, which leave about 5,000 points in it.
const STRIP_OUTPUTS: u64 = 5_000_000;
/// A counter, or broken code, can stay in the strip for millions of steps.
const MAX_STRIP_POINTS: usize = 10_000;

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
        let drawn = match pictures {
            [] => studio.gallery(medium.default_views(query), true)?,
            _ => studio.gallery(pictures, false)?,
        };
        match drawn.figures.is_empty() {
            false => Ok(drawn),
            true if drawn.is_cut_short => Err(OutOfTime.into()),
            true => Err(no_lattice()),
        }
    }

    /// Adds pictures to an analysis, for an HTML page: those of its spectral test, and the graph of
    /// its cycles if it lists them and they are few enough.
    pub fn illustrate(&self, analysis: Analysis) -> Illustrated {
        let spectral = analysis.spectral.as_ref();
        let query = spectral.map(|spectral| Query {
            positions: spectral.positions.clone(),
            projections: (spectral.projections.as_ref()).map(|found| found.limits.clone()),
            ..Query::default()
        });
        let (query, context) = (query.unwrap_or_default(), self.context());
        let usual = match analysis.sections.contains(&Section::Spectral) {
            true => Medium::Page.default_views(&query),
            false => &[],
        };
        let graph = analysis.period.as_ref().and_then(|period| period.graph());
        let cycles = graph.map(|_| Picture::Cycles);
        let views = Vec::from_iter(usual.iter().copied().chain(cycles));
        let draw = || {
            let generator = &analysis.generator;
            let studio = Studio::new(generator, &query, spectral, Medium::Page, &context);
            studio.gallery(&views, true).ok()
        };
        let pictures = (!views.is_empty()).then(draw).flatten();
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

fn strip_figure(pairs: BTreeSet<[u64; 2]>, steps: u64) -> Figure {
    let pairs = pairs.into_iter().map(|pair| pair.map(f64::from_bits));
    Figure::of_strip(&Vec::from_iter(pairs), steps)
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

    /// Draws `views`. One that does not apply is left out if they `are_optional`, and else an error.
    fn gallery(&self, views: &[Picture], are_optional: bool) -> Result<Pictures> {
        let (mut figures, mut is_complete) = (Vec::new(), true);
        for (index, &view) in views.iter().enumerate() {
            let figure = match view {
                _ if views[..index].contains(&view) => continue,
                Picture::Scores => self.scores(&mut is_complete),
                Picture::WorstProjection => self.worst_projection(&mut is_complete),
                Picture::PairScores => self.pair_scores(),
                Picture::Cycles => self.cycles(),
                Picture::Strip => self.strip(),
                _ => self.tuples(view),
            };
            match figure {
                Ok(figure) => figures.push(figure),
                Err(error) if error.kind() == ErrorKind::OutOfTime => is_complete = false,
                Err(_) if are_optional => {}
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

    fn cycles(&self) -> Result<Figure> {
        let graph = Graph::of(self.generator, MAX_DRAWN_STATES)?;
        graph.map(Figure::of_graph).ok_or_else(|| {
            Error::limit("the modulus of a picture of the cycles", MAX_DRAWN_STATES)
                .hint("`lcgscope period` with the option `cycles` lists them up to 65,536")
        })
    }

    fn strip(&self) -> Result<Figure> {
        let mut stream = Stream::new(self.generator);
        let effort = stream.effort().max(1);
        let steps = match self.medium {
            Medium::Terminal => STRIP_OUTPUTS / 5,
            Medium::Image | Medium::Page => STRIP_OUTPUTS,
        };
        let steps = steps.min(FEWEST_OUTPUTS as u64 * steps / effort);
        let (mut pairs, mut last) = (BTreeSet::new(), stream.next_uniform());
        for step in 0..steps {
            if step % (1u64 << 16).div_ceil(effort) == 0 {
                self.context.budget.check()?;
            }
            let next = stream.next_uniform();
            if last < STRIP_WIDTH {
                pairs.insert([last, next].map(f64::to_bits));
                if pairs.len() == MAX_STRIP_POINTS {
                    return Ok(strip_figure(pairs, step + 1));
                }
            }
            last = next;
        }
        Ok(strip_figure(pairs, steps))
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
