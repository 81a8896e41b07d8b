//! A parallel projection of the unit square or cube, in which the planes are seen edge on.

use super::{Label, Point, Scatter, Segment, Solid};
use crate::report::phrases::term;

/// Where "right" points when there are no planes to look along.
const PLAIN_VIEW: [f64; 4] = [0.87, -0.49, 0.0, 0.0];
/// How "up" mixes the directions within a plane, so that a cube shows its depth and the rows of a
/// lattice do not hide one another.
const TILT: [f64; 3] = [1.0, 0.371, 0.233];
const EPSILON: f64 = 1e-9;

type Vector = Vec<f64>;

pub(super) struct Camera {
    names: Vec<String>,
    normal: Vector,
    /// Orthonormal: right, up and, beyond two dimensions, depth.
    frame: Vec<Vector>,
}

fn dot(u: &[f64], v: &[f64]) -> f64 {
    u.iter().zip(v).map(|(u, v)| u * v).sum()
}

fn unit(dimension: usize, axis: usize) -> Vector {
    (0..dimension).map(|i| f64::from(i == axis)).collect()
}

/// Gram and Schmidt's process on independent vectors.
fn orthonormal(vectors: impl IntoIterator<Item = Vector>) -> Vec<Vector> {
    let mut frame: Vec<Vector> = Vec::new();
    for mut vector in vectors {
        for earlier in &frame {
            let shared = dot(&vector, earlier);
            (0..vector.len()).for_each(|i| vector[i] -= shared * earlier[i]);
        }
        let length = dot(&vector, &vector).sqrt();
        frame.push(vector.iter().map(|x| x / length).collect());
    }
    frame
}

fn frame_across(normal: &Vector) -> Vec<Vector> {
    let dimension = normal.len();
    let mut axes = Vec::from_iter((0..dimension).rev());
    axes.sort_by(|&i, &j| normal[i].abs().total_cmp(&normal[j].abs()));
    let flattest = axes[..dimension - 1].iter().map(|&i| unit(dimension, i));
    let basis = orthonormal([normal.clone()].into_iter().chain(flattest));
    let mixed = |i: usize| basis[1..].iter().zip(TILT).map(|(v, w)| v[i] * w).sum();
    let up = (0..dimension).map(mixed).collect();
    orthonormal([basis[0].clone(), up, basis[2].clone()])
}

impl Camera {
    pub(super) fn new(positions: &[usize], normal: Option<Vector>) -> Self {
        let normal = normal.unwrap_or_else(|| PLAIN_VIEW[..positions.len()].to_vec());
        Self {
            names: positions.iter().map(|&place| term('x', place)).collect(),
            frame: match positions.len() {
                2 => vec![unit(2, 0), unit(2, 1)],
                _ => frame_across(&normal),
            },
            normal,
        }
    }

    /// One coordinate in the camera's frame, from the cube's centre.
    fn along(&self, direction: usize, point: &[f64]) -> f64 {
        let terms = self.frame[direction].iter().zip(point);
        terms.map(|(d, x)| d * (x - 0.5)).sum()
    }

    /// The place in a picture that the cube just fits.
    fn project(&self, point: &[f64]) -> Point {
        let span = |direction: usize| self.frame[direction].iter().map(|d| d.abs()).sum::<f64>();
        [0, 1].map(|direction| 0.5 + self.along(direction, point) / span(0).max(span(1)))
    }

    fn edges_along(&self, axis: usize) -> impl Iterator<Item = [Vector; 2]> {
        let dimension = self.names.len();
        let corner = move |bits: u32| (0..dimension).map(|i| f64::from(bits >> i & 1)).collect();
        (0..1 << dimension)
            .filter(move |bits| bits >> axis & 1 == 0)
            .map(move |bits| [corner(bits), corner(bits | 1 << axis)])
    }

    fn edges(&self) -> impl Iterator<Item = [Vector; 2]> {
        (0..self.names.len()).flat_map(|axis| self.edges_along(axis))
    }

    /// The plane at this distance from the origin, between its outermost cuts through the edges.
    fn trace(&self, distance: f64) -> Option<Segment> {
        let cut = |[from, to]: [Vector; 2]| {
            let [start, end] = [&from, &to].map(|corner| dot(corner, &self.normal));
            // An edge that lies in the plane gives no number, but the edges at its ends do.
            let share = (distance - start) / (end - start);
            let point = from.iter().zip(&to).map(|(a, b)| a + share * (b - a));
            (-EPSILON..=1.0 + EPSILON)
                .contains(&share)
                .then(|| self.project(&Vector::from_iter(point)))
        };
        let cuts: Vec<_> = self.edges().filter_map(cut).collect();
        let farthest = |from: &Point| {
            let gap = |to: &&Point| (to[0] - from[0]).hypot(to[1] - from[1]);
            cuts.iter().max_by(|a, b| gap(a).total_cmp(&gap(b)))
        };
        let end = farthest(cuts.first()?)?;
        Some([*farthest(end)?, *end])
    }

    /// An axis's name, outside the lower or left of its two edges on the outline.
    fn axis_label(&self, axis: usize) -> Label {
        let [run, rise] = [0, 1].map(|direction| self.frame[direction][axis]);
        let length = run.hypot(rise).max(EPSILON);
        let side = if rise > run { 1.0 } else { -1.0 };
        let outward = [-rise, run].map(|x| x * side / length);
        let middle = |[from, to]: [Vector; 2]| {
            let [from, to] = [self.project(&from), self.project(&to)];
            [0, 1].map(|i| from[i].midpoint(to[i]))
        };
        let outermost = self
            .edges_along(axis)
            .map(middle)
            .max_by(|a, b| dot(a, &outward).total_cmp(&dot(b, &outward)));
        Label {
            at: outermost.unwrap_or_default(),
            outward,
            text: self.names[axis].clone(),
        }
    }

    /// `sides` are the region's width and height, in words.
    pub(super) fn scatter(
        &self,
        points: &[Vector],
        distances: &[f64],
        sides: [&str; 2],
    ) -> Scatter {
        let mut labels: Vec<_> = (0..self.names.len()).map(|i| self.axis_label(i)).collect();
        if self.names.len() == 2 {
            let (below, left) = ([0.0, -1.0], [-1.0, 0.0]);
            let ends = [
                ([0.0, 0.0], below, "0"),
                ([1.0, 0.0], below, sides[0]),
                ([0.0, 1.0], left, sides[1]),
            ];
            labels.extend(ends.map(|(at, outward, text)| Label {
                at,
                outward,
                text: text.to_owned(),
            }));
        }
        let projected = |edge: [Vector; 2]| edge.map(|corner| self.project(&corner));
        Scatter {
            points: points.iter().map(|point| self.project(point)).collect(),
            lines: distances.iter().filter_map(|&d| self.trace(d)).collect(),
            edges: self.edges().map(projected).collect(),
            labels,
        }
    }

    /// `None` for a square.
    pub(super) fn solid(&self, points: &[Vector], has_planes: bool) -> Option<Solid> {
        // Four decimals are finer than any screen, and keep the page small.
        let place = |point: &Vector| [0, 1, 2].map(|i| (self.along(i, point) * 1e4).round() / 1e4);
        let axis = |(axis, name): (usize, &String)| {
            let edges = self
                .edges_along(axis)
                .map(|edge| edge.each_ref().map(place));
            (name.clone(), edges.collect())
        };
        (self.frame.len() == 3).then(|| Solid {
            points: points.iter().map(place).collect(),
            axes: self.names.iter().enumerate().map(axis).collect(),
            has_planes,
        })
    }
}
