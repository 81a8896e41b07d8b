//! Pictures. A [`Figure`] says what to show; `terminal` turns it into characters, and `layout` into
//! the shapes that `svg` and `png` paint.

mod caption;
mod layout;
mod png;
mod projection;
pub(crate) mod svg;
pub(crate) mod terminal;
#[cfg(test)]
mod tests;
mod typeface;

pub(crate) use self::png::png;
use super::document::Tone;
use crate::generator::Generator;
use crate::theory::geometry::Cloud;
use crate::theory::spectral::{Dimension, Spectral};
pub(crate) use layout::Drawing;
use projection::Camera;

/// The score that an excellent multiplier reaches in every dimension.
const EXCELLENT: f64 = 0.7;

/// A place in the unit square, with y upwards.
type Point = [f64; 2];
type Segment = [Point; 2];

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Figure {
    pub(crate) title: String,
    /// What is shown, and at what scale.
    pub(crate) caption: String,
    picture: Picture,
    /// The same points in space, for a format that can turn them.
    pub(crate) solid: Option<Solid>,
}

#[derive(Clone, Debug, PartialEq)]
enum Picture {
    Scatter(Scatter),
    Scores(Vec<Score>),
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

/// One dimension's bar.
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
        let scatter = camera.scatter(&points, distances, &caption::side(cloud.zoom));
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
            picture: Picture::Scatter(camera.scatter(&points, &[], "1")),
            solid: camera.solid(&points, false),
        }
    }

    pub(crate) fn of_scores(spectral: &Spectral) -> Self {
        let bar = |dimension: &Dimension| Score {
            t: dimension.t,
            score: dimension.score,
            tone: match dimension.score {
                _ if dimension.fails() => Tone::Bad,
                EXCELLENT.. => Tone::Good,
                _ => Tone::Neutral,
            },
        };
        let scores: Vec<_> = spectral.dimensions.iter().map(bar).collect();
        Self {
            title: "Scores by dimension".to_owned(),
            caption: caption::of_scores(&scores),
            picture: Picture::Scores(scores),
            solid: None,
        }
    }
}
