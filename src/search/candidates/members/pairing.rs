//! Draws recurrences and their combinations: tests each part's members once, and adds them up in the
//! order of the [`Tiles`].

use std::collections::VecDeque;
use std::ops::Range;
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use num_bigint::BigUint;
use num_traits::Zero;

use super::part::Part;
use super::shuffled;
use crate::arith::divisors::exponent_of_two;
use crate::arith::factor::Factorer;
use crate::arith::prime::Primality;
use crate::budget::{Budget, OutOfTime};
use crate::error::Result;
use crate::search::basis::{self, Cell};
use crate::search::batch::Batch;
use crate::search::candidates::period::{self, PeriodTest};
use crate::search::candidates::shuffle::Shuffle;
use crate::search::candidates::tiles::Tiles;
use crate::search::candidates::{Drawn, clamped};
use crate::search::template::{Shape, Template};

/// How many stretches of the first part are remembered.
const STRETCHES: usize = 4;

pub(super) struct Pairing {
    pub(super) share_a_lattice_modulus: bool,
    template: Arc<Template>,
    /// The product of the parts' moduli.
    modulus: BigUint,
    /// How many bits the key and each cell may have.
    widths: Vec<u64>,
    tiles: Tiles,
    /// By falling size.
    recurrences: Vec<Recurrence>,
    stretches: Mutex<VecDeque<(u64, Stretch)>>,
}

struct Recurrence {
    part: Part,
    shuffle: Shuffle,
    has_maximal_period: PeriodTest,
    /// For each cell, the lag whose coefficient goes there and its factor.
    cells: Vec<Option<(usize, BigUint)>>,
}

/// What a part adds to the key and to each cell, as one row of limbs; `None` for no candidate.
type Share = Option<Box<[u64]>>;
type Stretch = Arc<[OnceLock<Share>]>;

impl Pairing {
    pub(super) fn new(
        parts: Vec<Part>,
        draws: u64,
        seed: u64,
        factorer: &Factorer,
        budget: &Budget,
    ) -> Result<Self> {
        let template = Arc::clone(&parts[0].template);
        let remainders = template.remainders().expect("the moduli are coprime");
        let cells = basis::cells(&template);
        let mut widths = vec![template.key_bits()];
        widths.resize(1 + cells.len(), (&remainders.product * parts.len()).bits());
        let tiles = Tiles::new(
            parts.iter().map(|part| clamped(&part.size)).collect(),
            draws,
        );
        let recurrence = |part: Part| {
            let (shape, weight) = (part.shape(), &remainders.weights[part.number]);
            let cell = |Cell { row, lag, scale }: &Cell| {
                (shape.order() <= *row).then(|| (*lag, scale * weight % &remainders.product))
            };
            Ok(Recurrence {
                shuffle: Shuffle::new(&part.size, part_seed(seed, part.number)),
                has_maximal_period: period::test(shape, factorer, budget)?,
                cells: cells.iter().map(cell).collect(),
                part,
            })
        };
        let pairing = Self {
            recurrences: parts.into_iter().map(recurrence).collect::<Result<_>>()?,
            share_a_lattice_modulus: has_one_lattice_modulus(&template, factorer, budget),
            template,
            modulus: remainders.product,
            widths,
            tiles,
            stretches: Mutex::default(),
        };
        for (number, Recurrence { part, .. }) in pairing.recurrences.iter().enumerate() {
            part.check_for_candidate(|size| pairing.has_candidate(number, size, budget))?;
        }
        Ok(pairing)
    }

    pub(super) fn draw(
        &self,
        runs: impl Iterator<Item = Range<u64>>,
        budget: &Budget,
    ) -> Result<Drawn, OutOfTime> {
        let mut cells: Vec<_> = self.widths.iter().map(|&bits| Batch::new(bits)).collect();
        for draws in runs {
            self.pair(draws, &mut cells, budget)?;
        }
        let keys = cells.remove(0);
        let moduli = match self.share_a_lattice_modulus {
            true => None,
            false => Some(self.lattice_moduli(&keys, budget)?),
        };
        Ok(Drawn {
            keys,
            cells,
            moduli,
        })
    }

    fn lattice_moduli(&self, keys: &Batch, budget: &Budget) -> Result<Batch, OutOfTime> {
        let mut moduli = Vec::new();
        for position in 0..keys.len() {
            budget.check()?;
            let lattice = self
                .template
                .lattice(&self.template.parameters(&keys.get(position)));
            moduli.push(lattice.expect("every member is an LCG").1);
        }
        Ok(Batch::of(&moduli))
    }

    fn has_candidate(&self, part: usize, size: u64, budget: &Budget) -> Result<bool, OutOfTime> {
        for place in 0..size {
            if self.share(part, place, budget)?.is_some() {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Appends the candidates among `draws` to the columns of keys and cells.
    fn pair(
        &self,
        mut draws: Range<u64>,
        columns: &mut [Batch],
        budget: &Budget,
    ) -> Result<(), OutOfTime> {
        let limbs = columns.iter().map(Batch::width).sum();
        let (mut others, mut sum) = (vec![0; limbs], vec![0; limbs]);
        'rows: while !draws.is_empty() {
            budget.check()?;
            let row = self.tiles.row(&draws);
            draws.start += row.columns.end - row.columns.start;
            others.fill(0);
            for (part, &place) in (1..).zip(&row.others) {
                match self.share(part, place, budget)? {
                    Some(share) => add(&mut others, &share),
                    None => continue 'rows,
                }
            }
            let stretch = self.stretch(row.start);
            for column in row.columns.clone() {
                let slot = &stretch[column as usize];
                if slot.get().is_none() {
                    let share = self.share(0, self.tiles.place(&row, column), budget)?;
                    slot.get_or_init(|| share);
                }
                if let Some(Some(share)) = slot.get() {
                    sum.copy_from_slice(share);
                    add(&mut sum, &others);
                    let mut limbs = sum.iter().copied();
                    (columns.iter_mut()).for_each(|column| column.push(&mut limbs));
                }
            }
        }
        Ok(())
    }

    fn share(&self, part: usize, place: u64, budget: &Budget) -> Result<Share, OutOfTime> {
        let recurrence = &self.recurrences[part];
        let part = &recurrence.part;
        if self.widths[0] > 256 || place.is_multiple_of(32) {
            budget.check()?;
        }
        let parameters = part.parameters(shuffled(&recurrence.shuffle, place));
        let taps = part.shape().taps(&parameters);
        if !(recurrence.has_maximal_period)(&taps, budget)? {
            return Ok(None);
        }
        let Some(key) = part.key(&parameters) else {
            return Ok(None);
        };
        let cell = |cell: &Option<(usize, BigUint)>| {
            let (lag, factor) = cell.as_ref()?;
            let (_, a) = taps.iter().find(|(own, _)| own == lag)?;
            Some(a * factor % &self.modulus)
        };
        let cells = recurrence
            .cells
            .iter()
            .map(|each| cell(each).unwrap_or_default());
        let mut share = Vec::new();
        for (number, &bits) in [key].into_iter().chain(cells).zip(&self.widths) {
            let end = share.len() + Batch::new(bits).width();
            share.extend(number.iter_u64_digits());
            share.resize(end, 0);
        }
        Ok(Some(share.into()))
    }

    fn stretch(&self, start: u64) -> Stretch {
        let mut stretches = self
            .stretches
            .lock()
            .unwrap_or_else(PoisonError::into_inner);
        if let Some((_, stretch)) = stretches.iter().find(|(own, _)| *own == start) {
            return Arc::clone(stretch);
        }
        let stretch: Stretch = (0..self.tiles.width).map(|_| OnceLock::new()).collect();
        stretches.truncate(STRETCHES - 1);
        stretches.push_front((start, Arc::clone(&stretch)));
        stretch
    }
}

/// Parts of one size must not be visited in the same order.
fn part_seed(seed: u64, part: usize) -> u64 {
    seed ^ (part as u64).wrapping_mul(0x9e37_79b9_7f4a_7c15)
}

/// A lattice modulus falls short of m by the factors that a − 1 shares with it.
fn has_one_lattice_modulus(template: &Template, factorer: &Factorer, budget: &Budget) -> bool {
    let is_settled = |shape: &Shape| {
        let is_prime = factorer.primality(&shape.modulus, budget);
        let is_binary = exponent_of_two(&shape.modulus) >= Some(4) && !template.is_combination();
        !shape.increment.is_zero()
            || is_binary
            || is_prime.is_ok_and(|is| is != Primality::Composite)
    };
    template.order() > 1 || template.parts.iter().all(is_settled)
}

/// No field overflows, so a row is added as one number.
fn add(sum: &mut [u64], term: &[u64]) {
    let mut carry = false;
    for (limb, &other) in sum.iter_mut().zip(term) {
        (*limb, carry) = limb.carrying_add(other, carry);
    }
}
