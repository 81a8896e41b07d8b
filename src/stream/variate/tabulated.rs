//! Distributions given as points, with straight lines between them.

/// How far from 1 rounding may leave a distribution function's last value.
const ROUNDING: f64 = 1e-3;

/// Why points describe no distribution.
#[derive(Debug, PartialEq)]
pub(crate) struct Fault {
    /// The index of the point at fault.
    pub(crate) point: usize,
    pub(crate) cause: &'static str,
}

/// Blames the first point that `is_wrong`, given the one before it. The first stands before itself.
fn check(
    points: &[[f64; 2]],
    cause: &'static str,
    is_wrong: impl Fn([f64; 2], [f64; 2]) -> bool,
) -> Result<(), Fault> {
    let point =
        (0..points.len()).find(|&point| is_wrong(points[point.saturating_sub(1)], points[point]));
    point.map_or(Ok(()), |point| Err(Fault { point, cause }))
}

fn check_abscissas(points: &[[f64; 2]]) -> Result<(), Fault> {
    if points.len() < 2 {
        return Err(Fault {
            point: 0,
            cause: "at least two points are needed",
        });
    }
    check(
        points,
        "x must not fall from one line to the next",
        |[before, _], [x, _]| x < before,
    )
}

/// A distribution function, as points (x, F(x)).
pub(crate) struct Table(Vec<[f64; 2]>);

impl Table {
    pub(crate) fn new(points: Vec<[f64; 2]>) -> Result<Self, Fault> {
        check_abscissas(&points)?;
        check(
            &points,
            "a distribution function lies between 0 and 1",
            |_, [_, share]| !(0.0..=1.0 + ROUNDING).contains(&share),
        )?;
        check(
            &points,
            "a distribution function cannot fall; for a density, use density(FILE)",
            |[_, before], [_, share]| share < before,
        )?;
        let last = points.len() - 1;
        if points[last][1] < 1.0 - ROUNDING {
            return Err(Fault {
                point: last,
                cause: "a distribution function must end at 1",
            });
        }
        Ok(Self::normalised(points))
    }

    fn normalised(mut points: Vec<[f64; 2]>) -> Self {
        let total = points[points.len() - 1][1];
        points.iter_mut().for_each(|[_, share]| *share /= total);
        Self(points)
    }

    /// The first point whose F is above `uniform`, which is below 1, and the x where F reaches it.
    pub(super) fn invert(&self, uniform: f64) -> (usize, f64) {
        let index = self.0.partition_point(|&[_, share]| share <= uniform);
        let [right, high] = self.0[index];
        let [left, low] = index
            .checked_sub(1)
            .map_or([right, 0.0], |before| self.0[before]);
        (
            index,
            left + (right - left) * ((uniform - low) / (high - low)),
        )
    }
}

/// A density, as points (x, f(x)) at any scale.
pub(crate) struct Density {
    points: Vec<[f64; 2]>,
    /// The staircase that has each segment's greater height, so that at least half is accepted.
    envelope: Table,
}

impl Density {
    pub(crate) fn new(points: Vec<[f64; 2]>) -> Result<Self, Fault> {
        check_abscissas(&points)?;
        check(&points, "a density cannot be negative", |_, [_, height]| {
            height < 0.0
        })?;
        let (mut area, mut steps) = (0.0, vec![[points[0][0], 0.0]]);
        for &[[left, first], [right, second]] in points.array_windows() {
            area += (right - left) * first.max(second);
            steps.push([right, area]);
        }
        if !area.is_normal() {
            return Err(Fault {
                point: points.len() - 1,
                cause: "the area under the density must be above 0, and finite",
            });
        }
        Ok(Self {
            points,
            envelope: Table::normalised(steps),
        })
    }

    /// One try: `place` picks x under the envelope, and `height` accepts or rejects it.
    pub(super) fn attempt(&self, place: f64, height: f64) -> Option<f64> {
        let (index, x) = self.envelope.invert(place);
        let ([left, first], [right, second]) = (self.points[index - 1], self.points[index]);
        let density = first + (second - first) * ((x - left) / (right - left));
        (height * first.max(second) < density).then_some(x)
    }
}
