//! Which pictures a generator gets, and the work behind each, for `plot` and for HTML reports.

use clap::ValueEnum;

use super::failure::Outcome;
use crate::budget::OutOfTime;
use crate::error::{Error, ErrorKind, Result};
use crate::generator::Generator;
use crate::report::plot::Figure;
use crate::stream::Stream;
use crate::theory::Context;
use crate::theory::geometry::{Detail, Extent, Geometry};
use crate::theory::spectral::{self, Positions, Query, Spectral};

/// A scatter plot of a generator that is slow to run gets no fewer points than this.
const FEWEST_OUTPUTS: usize = 256;

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub(super) enum View {
    /// Successive pairs in the unit square, with the widest family of lines
    Pairs,
    /// The pairs in a corner of the square, magnified until their lines show
    Zoom,
    /// Successive triples, seen along their widest planes; in a corner if the planes are many
    Triples,
    /// The spectral test's score in each dimension
    Scores,
    /// Whichever of `Pairs` and `Zoom` shows the lines.
    #[value(skip)]
    Lines,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Medium {
    Terminal,
    Image,
    Page,
}

impl Medium {
    fn default_views(self) -> [View; 3] {
        match self {
            // The cube comes after the triples, and this puts it beside them.
            Self::Page => [View::Lines, View::Scores, View::Triples],
            _ => [View::Lines, View::Triples, View::Scores],
        }
    }

    fn detail(self, view: View, has_lattice: bool) -> Detail {
        let points = match (self, view) {
            (_, View::Triples) if has_lattice => 4096,
            (Self::Terminal, _) if has_lattice => 256,
            (Self::Terminal, _) => 1024,
            (_, View::Zoom | View::Lines) if has_lattice => 1024,
            _ => 4096,
        };
        let planes = if self == Self::Terminal { 32 } else { 64 };
        Detail { points, planes }
    }
}

#[derive(Default)]
pub(super) struct Gallery {
    pub(super) figures: Vec<Figure>,
    /// Whether the time ran out before every figure was finished.
    is_cut_short: bool,
}

impl Gallery {
    /// The pictures of an HTML report that shows this spectral test.
    pub(super) fn of_report(
        generator: &Generator,
        spectral: Option<&Spectral>,
        context: &Context,
    ) -> Self {
        // Pictures of successive values would not be those that a lag or indices test.
        let views: &[View] = match spectral.map(|spectral| &spectral.positions) {
            None | Some(Positions::Successive) => &[],
            Some(_) => &[View::Scores],
        };
        let studio = Studio::new(generator, Medium::Page, context);
        studio.gallery(views, spectral).unwrap_or_default()
    }

    pub(super) fn remark(&self) -> Option<(Outcome, String)> {
        let message = "the time ran out before all was drawn; give more time with --timeout";
        self.is_cut_short
            .then(|| (Outcome::OutOfTime, message.to_owned()))
    }
}

pub(super) struct Studio<'a> {
    generator: &'a Generator,
    geometry: Result<Option<Geometry>, OutOfTime>,
    medium: Medium,
    context: &'a Context<'a>,
}

impl<'a> Studio<'a> {
    pub(super) fn new(generator: &'a Generator, medium: Medium, context: &'a Context<'a>) -> Self {
        Self {
            generator,
            geometry: Geometry::of(generator, context),
            medium,
            context,
        }
    }

    /// The views asked for, or with none asked for, those of the default ones that apply. `known`
    /// is a spectral test that has been run already.
    pub(super) fn gallery(&self, asked: &[View], known: Option<&Spectral>) -> Result<Gallery> {
        let defaults = self.medium.default_views();
        let views = if asked.is_empty() { &defaults } else { asked };
        let (mut figures, mut is_complete) = (Vec::new(), true);
        for (index, &view) in views.iter().enumerate() {
            let figure = match view {
                _ if views[..index].contains(&view) => continue,
                View::Scores => self.scores(known, &mut is_complete),
                _ => self.tuples(view),
            };
            match figure {
                Ok(figure) => figures.push(figure),
                Err(error) if error.kind() == ErrorKind::OutOfTime => is_complete = false,
                Err(_) if asked.is_empty() => {}
                Err(error) => return Err(error),
            }
        }
        Ok(Gallery {
            figures,
            is_cut_short: !is_complete,
        })
    }

    fn tuples(&self, view: View) -> Result<Figure> {
        let (detail, budget) = (self.medium.detail(view, true), &self.context.budget);
        let cloud = match (self.geometry.as_ref().map_err(|&spent| spent)?, view) {
            (None, _) => None,
            (Some(geometry), View::Triples) => Some(geometry.triples(detail, budget)?),
            (Some(geometry), View::Pairs) => geometry.pairs(Extent::Whole, detail, budget)?,
            (Some(geometry), View::Zoom) => geometry.pairs(Extent::Corner, detail, budget)?,
            (Some(geometry), _) => geometry.pairs(Extent::Telling, detail, budget)?,
        };
        match cloud {
            Some(cloud) => Ok(Figure::of_cloud(self.generator, &cloud)),
            None if view == View::Zoom => Err(Error::not_applicable(
                "no lattice is known for this generator's pairs, so there is none to magnify",
            )
            .hint("--view pairs,triples draws them, and `lcgscope test` examines its output")),
            None => self.scatter(view),
        }
    }

    fn scatter(&self, view: View) -> Result<Figure> {
        let dimension = if view == View::Triples { 3 } else { 2 };
        let mut stream = Stream::new(self.generator);
        let points = self.medium.detail(view, false).points;
        let affordable = (points * FEWEST_OUTPUTS) as u64 / stream.effort().max(1);
        let count = (affordable as usize).clamp(FEWEST_OUTPUTS, points) + dimension - 1;
        let next = |_| self.context.budget.check().map(|()| stream.next_uniform());
        let outputs: Vec<_> = (0..count).map(next).collect::<Result<_, _>>()?;
        Ok(Figure::of_outputs(&outputs, dimension))
    }

    fn scores(&self, known: Option<&Spectral>, is_complete: &mut bool) -> Result<Figure> {
        let spectral = match known {
            Some(known) => known,
            None if spectral::is_of_high_order(self.generator) => {
                return Err(Error::not_applicable(
                    "an order above 41 leaves no dimension to score",
                )
                .hint("`lcgscope spectral --indices` tests the values at its lags"));
            }
            None => &spectral::of(self.generator, &Query::default(), self.context)?,
        };
        *is_complete &= spectral.is_complete();
        match spectral.dimensions.is_empty() {
            false => Ok(Figure::of_scores(spectral)),
            true if spectral.is_complete() => Err(Error::not_applicable(
                "the cycle is one value, so there is no lattice to score",
            )
            .hint("`lcgscope period` tells why")),
            true => Err(OutOfTime.into()),
        }
    }
}
