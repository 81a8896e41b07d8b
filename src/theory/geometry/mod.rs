//! Where a linear generator's tuples lie: exact points in the unit cube or a corner of it, and the
//! widest family of planes through them. `docs/methods/plots.md` gives the method.

mod corner;
mod orbit;
mod planes;
#[cfg(test)]
mod tests;

use num_bigint::BigUint;
use num_traits::{One, Zero};

use super::Context;
use super::spectral::Subject;
use crate::arith::real::log2;
use crate::budget::{Budget, OutOfTime};
use crate::error::Result;
use crate::generator::{CarryForm, Generator, Mrg, Recurrent, Structure};
use crate::lattice::Lattice;
use corner::Cosets;
use orbit::Orbit;
pub(crate) use planes::Planes;

/// A corner is at least this many spacings wide, so that even a skewed lattice shows a family.
const LEAST_SPACINGS: f64 = 6.0;
/// The bits that one coordinate of all points may take, which bounds the work for huge moduli.
const MAX_COLUMN_BITS: u64 = 1 << 25;

/// Exact coordinates, each below the modulus.
type Tuple = Vec<BigUint>;

/// How much a picture can show.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Detail {
    pub(crate) points: usize,
    pub(crate) planes: usize,
}

/// Which part of the unit cube to show.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Extent {
    Whole,
    Corner,
    /// The whole if it shows the planes or all the cycle, and else a corner.
    Telling,
}

/// Whose tuples a lattice holds.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Seeds {
    /// Exactly the tuples of the cycle that the seed reaches.
    Own,
    /// The tuples of all states congruent to the cycle's, modulo this.
    Congruent(BigUint),
    All,
}

/// Which tuples of the region a cloud holds.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Sampling {
    /// All the tuples of a cycle of this length.
    Cycle(usize),
    /// The first tuples after the tail.
    Run,
    Lattice {
        seeds: Seeds,
        is_sample: bool,
    },
}

/// Tuples (x_(n+p)) for p in `positions`, with every coordinate below `modulus`/2^`zoom`.
#[derive(Clone, Debug)]
pub(crate) struct Cloud {
    pub(crate) positions: Vec<usize>,
    pub(crate) modulus: BigUint,
    pub(crate) zoom: u64,
    pub(crate) points: Vec<Tuple>,
    pub(crate) source: Sampling,
    /// `None` for a single point.
    pub(crate) planes: Option<Planes>,
    /// Whether the spectral test finds wider planes, as its m/4 convention can for a ≡ 3 mod 8.
    pub(crate) has_wider_half: bool,
}

impl Cloud {
    /// The points, with the region scaled to the unit cube.
    pub(crate) fn scaled_points(&self) -> Vec<Vec<f64>> {
        let log2_side = log2(&self.modulus) - self.zoom as f64;
        let scaled = |point: &Tuple| point.iter().map(|x| (log2(x) - log2_side).exp2()).collect();
        self.points.iter().map(scaled).collect()
    }
}

/// A generator whose tuples lie on a lattice in few enough dimensions to draw.
pub(crate) enum Geometry {
    Lcg {
        orbit: Box<Orbit>,
        triple: Vec<usize>,
    },
    Relation(Relation),
}

impl Geometry {
    pub(crate) fn of(generator: &Generator, context: &Context) -> Result<Option<Self>, OutOfTime> {
        let lcg = match generator.structure() {
            Structure::Lcg(view) => view.visible().ok(),
            Structure::Recurrences(Recurrent::Bitwise(_))
            | Structure::Matrix(_)
            | Structure::Opaque => None,
            Structure::Recurrences(view) => {
                return Ok(view
                    .equivalent()
                    .as_ref()
                    .and_then(Relation::of)
                    .map(Self::Relation));
            }
        };
        let Some(lcg) = lcg else { return Ok(None) };
        let mut triple = vec![0, 1, 2];
        if let Some(carry) = generator.structure().carry()
            && let CarryForm::Add { s } | CarryForm::Subtract { s } = carry.form
        {
            triple = vec![0, carry.lag() - s, carry.lag()];
        }
        let orbit = Box::new(Orbit::new(&lcg, context)?);
        Ok(Some(Self::Lcg { orbit, triple }))
    }

    /// `None` if the recurrence leaves successive pairs free.
    pub(crate) fn pairs(
        &self,
        extent: Extent,
        detail: Detail,
        budget: &Budget,
    ) -> Result<Option<Cloud>, OutOfTime> {
        match self {
            Self::Lcg { orbit, .. } => orbit.cloud(&[0, 1], extent, detail, budget).map(Some),
            Self::Relation(_) => Ok(None),
        }
    }

    /// Successive triples, or else the three or four values that the recurrence ties together.
    pub(crate) fn triples(&self, detail: Detail, budget: &Budget) -> Result<Cloud, OutOfTime> {
        match self {
            Self::Lcg { orbit, triple } => orbit.cloud(triple, Extent::Telling, detail, budget),
            Self::Relation(relation) => relation.cloud(detail, budget),
        }
    }

    /// The values at these rising places, of any generator that has a lattice.
    pub(crate) fn projection(
        known: Option<&Self>,
        generator: &Generator,
        places: &[usize],
        detail: Detail,
        budget: &Budget,
    ) -> Result<Cloud> {
        if let Some(Self::Lcg { orbit, .. }) = known {
            return Ok(orbit.cloud(places, Extent::Telling, detail, budget)?);
        }
        let (modulus, all) = Subject::residues(generator, budget)?;
        let mut residues = Vec::new();
        for (place, residue) in (0..=places[places.len() - 1]).zip(all) {
            budget.check()?;
            residues.extend(places.contains(&place).then_some(residue));
        }
        let relation = Relation {
            positions: places.to_vec(),
            residues,
            modulus,
        };
        Ok(relation.cloud(detail, budget)?)
    }
}

/// The values at `positions` of a recurrence, each a linear form in some free values.
pub(crate) struct Relation {
    positions: Vec<usize>,
    residues: Vec<Vec<BigUint>>,
    modulus: BigUint,
}

impl Relation {
    /// The values that an MRG ties together: all are free but the last, which the others decide.
    fn of(mrg: &Mrg) -> Option<Self> {
        let order = mrg.order();
        if order < 2 || mrg.taps.len() > 3 || mrg.taps.iter().any(|(_, a)| a.is_zero()) {
            return None;
        }
        let terms = mrg.taps.iter().rev();
        let (mut positions, mut coefficients): (Vec<_>, Vec<_>) =
            terms.map(|(lag, a)| (order - lag, a.clone())).unzip();
        if positions.len() == 1 {
            positions.push(1);
            coefficients.push(BigUint::ZERO);
        }
        positions.push(order);
        let free = coefficients.len();
        let unit = |i| (0..free).map(|j| u32::from(i == j).into()).collect();
        Some(Self {
            positions,
            residues: (0..free).map(unit).chain([coefficients]).collect(),
            modulus: mrg.m.clone(),
        })
    }

    fn cloud(&self, detail: Detail, budget: &Budget) -> Result<Cloud, OutOfTime> {
        let (m, t) = (&self.modulus, self.positions.len());
        let mut dual = Lattice::of_residues(self.residues.clone(), m);
        let shortest = dual.shortest(t, budget)?;
        let origin = vec![BigUint::ZERO; t];
        let mut planes = Planes::through(&origin, shortest, m);
        let wanted = affordable(detail.points, m);
        let cosets = Cosets::new(dual.reduced_basis(t, budget)?, vec![origin], m);
        let zoom = match planes.are_few(0, detail.planes) {
            true => 0,
            false => corner_zoom(log2(&cosets.population()), wanted, &planes),
        };
        let (points, is_sample) = cosets.in_corner(zoom, wanted, budget)?;
        planes.locate(&points, zoom, false, detail.planes, budget)?;
        Ok(Cloud {
            positions: self.positions.clone(),
            modulus: m.clone(),
            zoom,
            points,
            source: Sampling::Lattice {
                seeds: Seeds::All,
                is_sample,
            },
            planes: Some(planes),
            has_wider_half: false,
        })
    }
}

/// Looks at the budget at every 64th point. In a browser the clock costs as much as a point.
fn check_at(point: usize, budget: &Budget) -> Result<(), OutOfTime> {
    match point % 64 {
        0 => budget.check(),
        _ => Ok(()),
    }
}

/// `points`, or fewer for a huge modulus.
fn affordable(points: usize, modulus: &BigUint) -> usize {
    points.min((MAX_COLUMN_BITS / modulus.bits()) as usize)
}

/// The zoom that leaves at most about `wanted` points, unless too few planes would be left.
fn corner_zoom(log2_population: f64, wanted: usize, planes: &Planes) -> u64 {
    let by_points = (log2_population - (wanted as f64).log2()) / planes.normal.len() as f64;
    let by_planes = planes.log2_nu() - LEAST_SPACINGS.log2();
    // The allowance keeps a population just over a power of two from costing a whole step.
    ((by_points - 0.01).ceil().min(by_planes.floor()) as u64).max(1)
}

/// The least value that is outside the corner.
fn corner_side(modulus: &BigUint, zoom: u64) -> BigUint {
    ((modulus - 1u32) >> zoom) + BigUint::one()
}
