//! The tuples of an LCG's cycle: by running where that reaches, and else from its lattice.

use num_bigint::BigUint;
use num_traits::One;

use super::corner::Cosets;
use super::{
    Cloud, Detail, Extent, Planes, Sampling, Seeds, Tuple, affordable, check_at, corner_side,
    corner_zoom,
};
use crate::arith::real::log2;
use crate::budget::{Budget, OutOfTime};
use crate::generator::Lcg;
use crate::lattice::Lattice;
use crate::theory::{Context, period};

/// A cycle up to this long is run to its end.
const MAX_RUN: usize = 1 << 13;
/// The period only sharpens a caption, so it is sought only where factoring takes no time.
const MAX_FACTORED_BITS: u64 = 128;
/// Modulo a power of 2, 3 or 10, every k-th state fills a residue class for one of these k.
const STRANDS: [usize; 3] = [1, 2, 4];

pub(crate) struct Orbit {
    /// The LCG, with the first state of its cycle as the seed.
    lcg: Lcg,
    /// The cycle's first states.
    states: Vec<BigUint>,
    is_closed: bool,
    cycle_modulus: BigUint,
    /// Whether the cycle holds all of its residue class but a fixed point.
    misses_one: bool,
}

/// The states congruent to one of the first `strands` modulo m/`count`. They include the cycle.
struct Cover {
    strands: usize,
    count: BigUint,
    is_exact: bool,
}

impl Orbit {
    pub(super) fn new(lcg: &Lcg, context: &Context) -> Result<Self, OutOfTime> {
        let budget = &context.budget;
        let lcg = lcg.on_cycle(budget)?;
        let (mut states, mut is_closed) = (Vec::new(), false);
        for state in lcg.states().take(affordable(MAX_RUN, &lcg.m) + 1) {
            check_at(states.len(), budget)?;
            is_closed = states.first() == Some(&state);
            if is_closed {
                break;
            }
            states.push(state);
        }
        let cycle_modulus = lcg.cycle_modulus();
        let is_quick = !is_closed && lcg.m.bits() <= MAX_FACTORED_BITS;
        let period = is_quick.then(|| period::lcg::of(&lcg, context).length);
        Ok(Self {
            misses_one: period
                .flatten()
                .is_some_and(|period| period + 1u32 == cycle_modulus),
            lcg,
            states,
            is_closed,
            cycle_modulus,
        })
    }

    pub(super) fn cloud(
        &self,
        positions: &[usize],
        extent: Extent,
        detail: Detail,
        budget: &Budget,
    ) -> Result<Cloud, OutOfTime> {
        let leap = |&position: &usize| self.lcg.leap(&position.into(), budget);
        let tuples = Tuples {
            states: &self.states,
            positions,
            leaps: positions.iter().map(leap).collect::<Result<_, _>>()?,
        };
        let (m, wanted) = (&self.lcg.m, affordable(detail.points, &self.lcg.m));
        let (mut planes, mut has_wider_half) = (None, false);
        if !self.cycle_modulus.is_one() {
            let shortest_modulo = |count| tuples.dual(count).shortest(positions.len(), budget);
            let (shortest, tested) = (
                shortest_modulo(&self.cycle_modulus)?,
                self.lcg.lattice_modulus().0,
            );
            has_wider_half = tested != self.cycle_modulus
                && shortest_modulo(&tested)?.norm_squared < shortest.norm_squared;
            planes = Some(Planes::through(&tuples.at(0), shortest, m));
        }
        let fits = self.is_closed && self.states.len() <= wanted;
        let in_corner = |planes: &&Planes| match extent {
            Extent::Whole => false,
            Extent::Corner => true,
            Extent::Telling => !fits && !planes.are_few(0, detail.planes),
        };
        let whole_cycle = Sampling::Cycle(self.states.len());
        let (zoom, points, source) = match planes.as_ref().filter(in_corner) {
            None if fits => (0, tuples.first(wanted, budget)?, whole_cycle),
            None => (0, tuples.first(wanted, budget)?, Sampling::Run),
            Some(planes) if self.is_closed => {
                let zoom = corner_zoom((self.states.len() as f64).log2(), wanted, planes);
                let (mut points, side) = (tuples.first(MAX_RUN, budget)?, corner_side(m, zoom));
                points.retain(|point| point.iter().all(|x| *x < side));
                (zoom, points, whole_cycle)
            }
            Some(planes) => self.corner(&tuples, planes, wanted, budget)?,
        };
        if let Some(planes) = &mut planes {
            let are_all = matches!(source, Sampling::Cycle(_));
            planes.locate(&points, zoom, are_all, detail.planes, budget)?;
        }
        Ok(Cloud {
            positions: positions.to_vec(),
            modulus: m.clone(),
            zoom,
            points,
            source,
            planes,
            has_wider_half,
        })
    }

    fn corner(
        &self,
        tuples: &Tuples,
        planes: &Planes,
        wanted: usize,
        budget: &Budget,
    ) -> Result<(u64, Vec<Tuple>, Sampling), OutOfTime> {
        let (m, cover) = (&self.lcg.m, self.cover(budget)?);
        let dual = tuples
            .dual(&cover.count)
            .reduced_basis(tuples.positions.len(), budget)?;
        // Strands can be so far apart that only a wide corner, or the whole cube, meets them.
        let gap = dual[0].iter().map(|u| u.bits()).max().unwrap_or(0);
        let zoom = corner_zoom(log2(&(&cover.count * cover.strands)), wanted, planes)
            .min(gap.saturating_sub(2).max(u64::from(cover.strands == 1)));
        let origins = tuples.first(cover.strands, budget)?;
        let (mut points, is_sample) =
            Cosets::new(dual, origins, m).in_corner(zoom, wanted, budget)?;
        let seeds = if cover.is_exact {
            Seeds::Own
        } else if self.misses_one {
            points.retain(|point| self.lcg.step(&point[0]) != point[0]);
            Seeds::Own
        } else if cover.count == *m {
            Seeds::All
        } else {
            Seeds::Congruent(m / &cover.count)
        };
        Ok((zoom, points, Sampling::Lattice { seeds, is_sample }))
    }

    fn cover(&self, budget: &Budget) -> Result<Cover, OutOfTime> {
        for strands in STRANDS {
            let leap = self.lcg.leap(&strands.into(), budget)?;
            let count = leap.cycle_modulus();
            // Within its class, a strand is an LCG modulo `count` whose increment is a unit.
            let within = || Lcg::of_residues(&leap.a % &count, BigUint::one(), count.clone());
            if !count.is_one() && period::lcg::visits_every_residue(&within()) {
                return Ok(Cover {
                    strands,
                    count,
                    is_exact: true,
                });
            }
        }
        Ok(Cover {
            strands: 1,
            count: self.cycle_modulus.clone(),
            is_exact: false,
        })
    }
}

/// The tuples at given positions along a run.
struct Tuples<'a> {
    states: &'a [BigUint],
    positions: &'a [usize],
    /// For each position, the generator that goes there in one step.
    leaps: Vec<Lcg>,
}

impl Tuples<'_> {
    fn at(&self, index: usize) -> Tuple {
        let value = |(position, leap): (&usize, &Lcg)| match self.states.get(index + position) {
            Some(state) => state.clone(),
            None => leap.step(&self.states[index]),
        };
        self.positions.iter().zip(&self.leaps).map(value).collect()
    }

    fn first(&self, count: usize, budget: &Budget) -> Result<Vec<Tuple>, OutOfTime> {
        (0..count.min(self.states.len()))
            .map(|index| check_at(index, budget).map(|()| self.at(index)))
            .collect()
    }

    /// The normals of the planes through the tuples of `count` evenly spaced states.
    fn dual(&self, count: &BigUint) -> Lattice {
        if self.positions.last() == Some(&(self.positions.len() - 1)) {
            return Lattice::of_multiplier(&self.leaps[1].a, count);
        }
        let residues = self.leaps.iter().map(|leap| vec![&leap.a % count]);
        Lattice::of_residues(residues.collect(), count)
    }
}
