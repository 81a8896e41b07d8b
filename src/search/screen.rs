//! Chooses the lattices that the [`filter`] tries on a batch of candidates, the cheapest first.

use std::collections::BTreeMap;
use std::iter::successors;

use fearless_simd::Level;
use num_bigint::BigUint;
use num_traits::One;

use super::basis::{cells, scale};
use super::batch::Batch;
use super::candidates::Drawn;
use super::filter::{self, Block, Entry, Floor, MAX_BITS, Scale};
use super::question::Question;
use super::template::Template;
use crate::budget::{Budget, OutOfTime};
use crate::lattice::{Norm, Side};

/// Fewer candidates than this go to the exact engine, which shares work between sets of places.
const FEW: usize = 3;
/// Sets of three or more places are tried only among so many, whose powers are all kept.
const MAX_PLACES: usize = 32;
/// Beyond these sizes the exact engine, which grows one basis, is faster than a new basis a set.
const LARGEST_SET: usize = 5;
const LARGEST_PRIMAL: usize = 8;

pub(super) struct Screen<'a> {
    pub(super) level: Level,
    pub(super) question: &'a Question,
    /// The scales of the dimensions, before a modulus sets their `perfect`.
    pub(super) scales: &'a [Scale],
    pub(super) floor: Floor,
    pub(super) share_a_lattice_modulus: bool,
    pub(super) budget: &'a Budget,
}

impl Screen<'_> {
    /// The keys of the candidates that may reach the floor.
    pub(super) fn survivors(&self, drawn: Drawn) -> Result<Batch, OutOfTime> {
        let Drawn {
            mut keys,
            cells,
            moduli,
        } = drawn;
        if keys.is_empty() || self.floor.is_none() {
            return Ok(keys);
        }
        let Some(template) = self.question.template_of() else {
            for lag in self.question.lags() {
                self.budget.check()?;
                keys = keys.select(&self.at_lag(&keys, lag)?);
            }
            return Ok(keys);
        };
        let positions = match (&cells[..], moduli) {
            ([], _) => return Ok(keys),
            ([multipliers], Some(moduli)) => self.of_own_moduli(multipliers, &moduli),
            ([multipliers], None) => {
                self.of_multipliers(multipliers, &self.question.lattice(&keys.get(0), 1).1)?
            }
            _ => self.of_recurrences(template, &cells),
        };
        Ok(keys.select(&positions))
    }

    fn at_lag(&self, batch: &Batch, lag: u32) -> Result<Vec<usize>, OutOfTime> {
        if self.share_a_lattice_modulus && !batch.is_empty() {
            let (_, modulus) = self.question.lattice(&batch.get(0), lag);
            return match lag {
                1 => self.of_multipliers(batch, &modulus),
                _ => self.of_multipliers(&batch.powers(lag, &modulus), &modulus),
            };
        }
        let lattice = |position| self.question.lattice(&batch.get(position), lag);
        let (multipliers, moduli): (Vec<_>, Vec<_>) = (0..batch.len()).map(lattice).unzip();
        Ok(self.of_own_moduli(&Batch::of(&multipliers), &Batch::of(&moduli)))
    }

    fn of_multipliers(
        &self,
        multipliers: &Batch,
        modulus: &BigUint,
    ) -> Result<Vec<usize>, OutOfTime> {
        let (scales, is_dual) = (
            self.scales_for(modulus),
            self.question.scoring.side == Side::Dual,
        );
        let successive = |multipliers: &Batch| {
            let block = Block::of_multipliers(multipliers, Entry::Shared(modulus));
            self.filter(block.growing(), &scales)
        };
        if is_dual && self.question.projections.is_none() {
            return Ok(successive(multipliers));
        }
        let mut positions: Vec<_> = (0..multipliers.len()).collect();
        if modulus.bits() > MAX_BITS as u64 {
            return Ok(positions);
        }
        let bounds = self.question.projections.as_deref().unwrap_or(&[0]);
        // One set seldom brings a mean under its floor.
        let bounds = if self.floor.min > 0.0 {
            &bounds[1..]
        } else {
            &[]
        };

        // In the plane, the primal lattice is the dual one turned through a right angle.
        let (mut base, mut power) = (multipliers.clone(), multipliers.clone());
        for _ in 1..bounds.first().copied().unwrap_or(2) {
            if positions.len() < FEW {
                break;
            }
            self.budget.check()?;
            let kept = self.filter(
                Block::of_multipliers(&power, Entry::Shared(modulus)),
                &scales,
            );
            (positions, base) = (chosen(&positions, &kept), base.select(&kept));
            power = power.select(&kept).times(&base, modulus);
        }

        let mut sets = Vec::new();
        for (size, &bound) in (2..=LARGEST_SET).zip(bounds).skip(1) {
            sets.extend(sets_of(size, bound.min(MAX_PLACES)));
        }
        let primal = scales
            .iter()
            .filter(|scale| !is_dual && (3..=LARGEST_PRIMAL).contains(&scale.t));
        sets.extend(primal.map(|scale| (1..scale.t).collect()));
        let top = sets.iter().flatten().copied().max().unwrap_or(0);
        let powers = successors(Some(base.clone()), |power| {
            Some(power.times(&base, modulus))
        });
        let powers: Vec<_> = powers.take(top).collect();
        let mut alive: Vec<_> = (0..base.len()).collect();
        for set in sets {
            if alive.len() < FEW {
                break;
            }
            self.budget.check()?;
            let columns: Vec<_> = set
                .iter()
                .map(|place| powers[place - 1].select(&alive))
                .collect();
            let block = Block::of_places(&columns, modulus, self.question.scoring.side);
            alive = chosen(&alive, &self.filter(block, &scales));
        }
        if is_dual {
            alive = chosen(&alive, &successive(&base.select(&alive)));
        }
        Ok(chosen(&positions, &alive))
    }

    /// Moduli that agree in their leading bits go together, scored as if each were the least of
    /// them. That can only raise a score.
    fn of_own_moduli(&self, multipliers: &Batch, moduli: &Batch) -> Vec<usize> {
        let mut groups = BTreeMap::<_, Vec<_>>::new();
        for position in 0..moduli.len() {
            let modulus = moduli.get(position);
            let shift = modulus.bits().saturating_sub(7);
            groups
                .entry(modulus >> shift << shift)
                .or_default()
                .push(position);
        }
        let mut survivors = Vec::new();
        for positions in groups.into_values() {
            let (multipliers, moduli) = (multipliers.select(&positions), moduli.select(&positions));
            let least = (0..moduli.len()).map(|at| moduli.get(at)).min();
            let scales = self.scales_for(&least.unwrap_or_else(BigUint::one));
            let block = Block::of_multipliers(&multipliers, Entry::Negated(&moduli));
            let block = match self.question.scoring.side {
                Side::Dual => block.growing(),
                Side::Primal => block,
            };
            survivors.extend(chosen(&positions, &self.filter(block, &scales)));
        }
        survivors
    }

    fn of_recurrences(&self, template: &Template, values: &[Batch]) -> Vec<usize> {
        let (side, count) = (template.order() + 1, values[0].len());
        if self.question.scoring.side == Side::Primal {
            return (0..count).collect();
        }
        let diagonal: Vec<_> = (0..side).map(|row| scale(template, row)).collect();
        let mut entries = vec![Entry::Zero; side * side];
        let start = |row: usize| (side - 1 - row) * side + row;
        for (row, scale) in diagonal.iter().enumerate() {
            entries[start(row)] = Entry::Shared(scale);
        }
        for (cell, values) in cells(template).iter().zip(values) {
            entries[start(cell.row) - cell.lag] = Entry::Negated(values);
        }
        let block = Block::new(side, count, entries);
        self.filter(block.growing(), &self.scales_for(&diagonal[0]))
    }

    fn filter(&self, block: Block, scales: &[Scale]) -> Vec<usize> {
        let is_l1 = self.question.scoring.norm == Norm::L1;
        filter::survivors(self.level, &block, scales, self.floor, is_l1)
    }

    fn scales_for(&self, modulus: &BigUint) -> Vec<Scale> {
        let scale = |scale: &Scale| Scale {
            perfect: (2.0 * self.question.divisor(scale.t, modulus).log2()).exp2(),
            ..*scale
        };
        self.scales.iter().map(scale).collect()
    }
}

fn chosen(positions: &[usize], kept: &[usize]) -> Vec<usize> {
    kept.iter().map(|&at| positions[at]).collect()
}

/// The sets of `size` places below `bound` that contain 0, without it.
fn sets_of(size: usize, bound: usize) -> Vec<Vec<usize>> {
    (1..size).fold(vec![Vec::new()], |sets, _| {
        let longer = |set: &Vec<usize>| {
            let places = set.last().map_or(1, |last| last + 1)..bound;
            Vec::from_iter(places.map(|place| [&set[..], &[place]].concat()))
        };
        sets.iter().flat_map(longer).take(MAX_SETS).collect()
    })
}

/// A candidate that passes so many sets of one size is worth the exact engine's time.
const MAX_SETS: usize = 256;
