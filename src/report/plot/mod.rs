//! Pictures. A [`Figure`] says what to show; `terminal` turns it into characters, and `layout` into
//! the shapes that `svg` and `png` paint.

mod caption;
mod graph;
mod layout;
mod lettering;
mod png;
mod projection;
pub(crate) mod svg;
pub(crate) mod terminal;
#[cfg(test)]
mod tests;
mod typeface;

pub(crate) use self::png::png;
use super::markup::Tone;
use crate::generator::Generator;
use crate::theory::geometry::Cloud;
use crate::theory::merit::Scoring;
use crate::theory::period::graph::Graph;
use crate::theory::spectral::pairs::PairScores;
use crate::theory::spectral::{Dimension, ProjectionMerit, Spectral, WorstProjection};
use graph::Network;
pub(crate) use layout::Drawing;
use projection::Camera;

/// The score that an excellent multiplier reaches in every dimension.
const EXCELLENT: f64 = 0.7;
/// A pair of places that scores less stands out.
const POOR: f64 = 0.1;

/// The width of a strip, as a share of the unit square's.
pub(crate) const STRIP_WIDTH: f64 = 0.001;

/// A place in the unit square, with y upwards.
type Point = [f64; 2];
type Segment = [Point; 2];

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Figure {
    pub(crate) title: String,
    /// What is shown, and at what scale. It is empty in a picture without captions.
    pub(crate) caption: String,
    picture: Picture,
    /// The same points in space, for a format that can turn them.
    pub(crate) solid: Option<Solid>,
}

#[derive(Clone, Debug, PartialEq)]
enum Picture {
    Scatter(Scatter),
    /// The letter that the bars are numbered by, and the bars.
    Scores(char, Vec<Score>),
    Grid(Grid),
    Network(Box<Network>),
}

/// The scores of pairs of places, as the cells above a square's diagonal.
#[derive(Clone, Debug, PartialEq)]
struct Grid {
    /// The cells along a side.
    side: usize,
    /// How many places one cell spans.
    span: usize,
    /// Each cell's row and column, and its score.
    cells: Vec<([usize; 2], f64)>,
}

fn pair_tone(score: f64) -> Tone {
    match score {
        ..POOR => Tone::Bad,
        EXCELLENT.. => Tone::Good,
        _ => Tone::Neutral,
    }
}

#[derive(Clone, Debug, PartialEq)]
struct Scatter {
    points: Vec<Point>,
    /// The lines, or the planes seen edge on.
    lines: Vec<Segment>,
    /// The outline of the square or cube.
    edges: Vec<Segment>,
    labels: Vec<Label>,
}

/// Text that stands beside a place, in the direction of a unit vector.
#[derive(Clone, Debug, PartialEq)]
struct Label {
    at: Point,
    outward: Point,
    text: String,
}

/// The bar of one dimension, or of one distance.
#[derive(Clone, Debug, PartialEq)]
struct Score {
    t: usize,
    score: f64,
    tone: Tone,
}

/// Points about a cube's centre. The first coordinate is across the planes, if there are any.
#[derive(Clone, Debug, PartialEq, serde::Serialize)]
pub(crate) struct Solid {
    points: Vec<[f64; 3]>,
    /// For each axis, its name and the edges that run along it.
    axes: Vec<(String, Vec<[[f64; 3]; 2]>)>,
    #[serde(skip)]
    pub(crate) has_planes: bool,
}

impl Figure {
    /// The tuples of a linear generator, with their planes.
    pub(crate) fn of_cloud(generator: &Generator, cloud: &Cloud) -> Self {
        let planes = cloud.planes.as_ref();
        let normal = planes.map(|planes| planes.unit_normal());
        let distances = planes.map_or(&[][..], |planes| &planes.distances);
        let camera = Camera::new(&cloud.positions, normal);
        let points = cloud.scaled_points();
        let scatter = camera.scatter(
            &points,
            distances,
            [&caption::side(cloud.zoom); 2].map(String::as_str),
        );
        Self {
            title: caption::title(cloud),
            caption: caption::of_cloud(generator, cloud),
            picture: Picture::Scatter(scatter),
            solid: camera.solid(&points, !distances.is_empty()),
        }
    }

    /// The overlapping pairs or triples of a run of outputs in [0, 1].
    pub(crate) fn of_outputs(outputs: &[f64], dimension: usize) -> Self {
        let points: Vec<_> = outputs.windows(dimension).map(<[f64]>::to_vec).collect();
        let camera = Camera::new(&Vec::from_iter(0..dimension), None);
        let (title, caption) = caption::of_outputs(points.len(), dimension);
        Self {
            title,
            caption,
            picture: Picture::Scatter(camera.scatter(&points, &[], ["1"; 2])),
            solid: camera.solid(&points, false),
        }
    }

    /// The distinct `pairs` among the first `steps` whose first value is below [`STRIP_WIDTH`].
    pub(crate) fn of_strip(pairs: &[Point], steps: u64) -> Self {
        let points = Vec::from_iter(pairs.iter().map(|&[x, y]| vec![x / STRIP_WIDTH, y]));
        let sides = [&STRIP_WIDTH.to_string(), "1"];
        Self {
            title: "Pairs in a thin strip".to_owned(),
            caption: caption::of_strip(pairs.len(), steps),
            picture: Picture::Scatter(Camera::new(&[0, 1], None).scatter(&points, &[], sides)),
            solid: None,
        }
    }

    pub(crate) fn of_graph(graph: Graph) -> Self {
        let (title, caption) = caption::of_graph(&graph);
        Self {
            title,
            caption,
            picture: Picture::Network(Box::new(Network::new(graph))),
            solid: None,
        }
    }

    pub(crate) fn of_scores(spectral: &Spectral) -> Self {
        let bar = |dimension: &Dimension| Score {
            t: dimension.t,
            score: dimension.score,
            tone: match dimension.score {
                _ if spectral.scoring.gives_nu() && dimension.fails() => Tone::Bad,
                EXCELLENT.. => Tone::Good,
                _ => Tone::Neutral,
            },
        };
        let scores: Vec<_> = spectral.dimensions.iter().map(bar).collect();
        Self {
            title: "Scores by dimension".to_owned(),
            caption: caption::of_scores(&scores, spectral.scoring),
            picture: Picture::Scores('t', scores),
            solid: None,
        }
    }

    /// `cloud` holds the points of `drawn`, which is one of the projections in `found`.
    pub(crate) fn of_projection(
        generator: &Generator,
        cloud: &Cloud,
        found: &ProjectionMerit,
        drawn: &WorstProjection,
    ) -> Self {
        let figure = Self::of_cloud(generator, cloud);
        let (title, lead) = caption::of_projection(generator, cloud, found, drawn);
        Self {
            title,
            caption: format!("{lead} {}", figure.caption),
            ..figure
        }
    }

    pub(crate) fn of_pairs(pairs: &PairScores, scoring: Scoring) -> Self {
        let (cells, span) = (pairs.cells.iter(), pairs.span);
        let picture = if pairs.is_stationary {
            let bar = |(&[_, t], &score): (&[usize; 2], &f64)| Score {
                t,
                score,
                tone: pair_tone(score),
            };
            Picture::Scores('d', cells.map(bar).collect())
        } else {
            let cell =
                |(places, &score): (&[usize; 2], &f64)| (places.map(|place| place / span), score);
            Picture::Grid(Grid {
                side: pairs.places.div_ceil(span),
                span,
                cells: cells.map(cell).collect(),
            })
        };
        Self {
            title: "Scores of the pairs of places".to_owned(),
            caption: caption::of_pairs(pairs, scoring),
            picture,
            solid: None,
        }
    }
}
