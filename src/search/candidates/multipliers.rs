//! The multipliers of maximal period for a modulus.
//!
//! They are a numbered [`Pool`], visited in the order of a [`Shuffle`]. Draw j is the member at
//! position j. If the pool has gaps and only n draws are wanted, it is the first member at j, j + n,
//! j + 2n, …. Either way no two draws are alike.

use std::ops::RangeInclusive;

use num_bigint::BigUint;
use num_traits::{One, Zero};

use super::clamped;
use super::period::hull_dobell_step;
use super::pool::{self, Pool, Progression};
use super::shuffle::Shuffle;
use super::units::{Test, Units};
use crate::arith::divisors::{exponent_of_two, power_of_two};
use crate::arith::factor::Factorer;
use crate::arith::modular::inverse;
use crate::budget::{Budget, OutOfTime};
use crate::error::{Error, Result};
use crate::notation::{abridged, compact};
use crate::search::batch::Batch;
use crate::search::question::{Extent, Kind, Lcgs, Question};

/// A draw gives up after this many gaps. Where one place in 50 is filled, one in 10^9 does.
const MAX_TRIES: usize = 1024;
/// How many multipliers are made together. Their numbers fit the fastest cache.
const SIDE_BY_SIDE: usize = 512;

pub(super) struct Multipliers {
    pool: Pool,
    shuffle: Shuffle,
    bits: u64,
    /// When set, a draw also stands for its inverse modulo this, which scores the same.
    pairing: Option<BigUint>,
    /// Whether at each lag all candidates have one lattice modulus.
    pub(super) share_a_lattice_modulus: bool,
}

/// What gives a multiplier the maximal period.
enum Rule {
    Congruent { residue: u8, step: BigUint },
    MaximalOrder(Units),
}

impl Multipliers {
    /// # Errors
    /// If there are none, or if `budget` ends before the factors that define them are found.
    pub(super) fn new(
        question: &Question,
        lcgs: &Lcgs,
        factorer: &Factorer,
        budget: &Budget,
    ) -> Result<Self> {
        let rule = Rule::new(lcgs, factorer, budget)?;
        let range = range(question, lcgs);
        let bits = range.end().bits();
        let share_a_lattice_modulus =
            !matches!(&rule, Rule::MaximalOrder(units) if !units.is_prime());
        let halved = rule.halved(question, &range);
        let pairing = halved.is_some().then(|| range.end() + 1u8);
        let pool = halved.unwrap_or_else(|| {
            rule.pool(question, lcgs, range)
                .without_gaps_if_small(lcgs.modulus.bits())
        });
        if pool.size.is_zero() {
            return Err(no_candidates(question, lcgs));
        }
        Ok(Self {
            shuffle: Shuffle::new(&pool.size, question.seed),
            pool,
            bits,
            pairing,
            share_a_lattice_modulus,
        })
    }

    pub(super) fn size(&self) -> &BigUint {
        &self.pool.size
    }

    /// The multipliers at some positions, in a search of so many `draws` in all.
    pub(super) fn draw(
        &self,
        mut positions: impl ExactSizeIterator<Item = u64>,
        draws: u64,
        budget: &Budget,
    ) -> Result<Batch, OutOfTime> {
        let mut batch = Batch::new(self.bits);
        batch.reserve(positions.len());
        if !self.pool.has_gaps {
            while positions.len() > 0 {
                let indices = self.shuffle.indices(positions.by_ref().take(SIDE_BY_SIDE));
                (self.pool.fetch)(&indices, &mut batch, budget)?;
            }
            return Ok(batch);
        }
        let size = clamped(&self.pool.size);
        for mut position in positions {
            let before = batch.len();
            for _ in 0..MAX_TRIES {
                (self.pool.fetch)(&self.shuffle.indices([position]), &mut batch, budget)?;
                position = position.saturating_add(draws);
                if batch.len() > before || position >= size {
                    break;
                }
                budget.check()?;
            }
        }
        Ok(batch)
    }

    /// How many candidates each multiplier drawn stands for.
    pub(super) fn multiplicity(&self) -> u64 {
        1 + u64::from(self.pairing.is_some())
    }

    /// The other candidate that `a` stands for.
    pub(super) fn twin(&self, a: &BigUint) -> Option<BigUint> {
        inverse(a, self.pairing.as_ref()?)
    }
}

impl Rule {
    fn new(lcgs: &Lcgs, factorer: &Factorer, budget: &Budget) -> Result<Self> {
        let m = &lcgs.modulus;
        if exponent_of_two(m).is_some() {
            return Ok(Self::Congruent {
                residue: 5,
                step: 8u8.into(),
            });
        }
        if lcgs.kind == Kind::Lcg {
            let step = hull_dobell_step(m, factorer, budget)?;
            return Ok(Self::Congruent { residue: 1, step });
        }
        Units::new(m, factorer, budget).map(Self::MaximalOrder)
    }

    /// One of each multiplier and its inverse, if the question wants both and they can be told apart.
    fn halved(&self, question: &Question, range: &RangeInclusive<BigUint>) -> Option<Pool> {
        if question.extent != Extent::Exhaustive
            || question.bits.is_some()
            || question.constraints.portable
        {
            return None;
        }
        match self {
            // The inverse of 5 modulo 16 is 13.
            Self::Congruent { residue: 5, .. } if range.end().bits() >= 4 => {
                Some(Progression::new(5, &16u8.into(), range).into_pool())
            }
            Self::MaximalOrder(units) if units.can_number_roots() && units.can_halve() => {
                Some(units.primitive_roots(true, None))
            }
            _ => None,
        }
    }

    fn pool(&self, question: &Question, lcgs: &Lcgs, range: RangeInclusive<BigUint>) -> Pool {
        let m = lcgs.modulus.clone();
        let progression = match self {
            Self::Congruent { residue, step } => Progression::new(*residue, step, &range),
            Self::MaximalOrder(_) => Progression::new(0, &BigUint::one(), &range),
        };
        if question.constraints.portable {
            // Two sets must be intersected, so the smaller is numbered and the other tested.
            let (size, portable) = pool::portable(&m, &range);
            if size <= progression.size {
                return Pool::with_gaps(size, portable, self.test());
            }
            let test = self.test();
            return progression.where_true(Box::new(move |a, budget| {
                Ok(&m % a < &m / a && test(a, budget)?)
            }));
        }
        match self {
            Self::Congruent { .. } => progression.into_pool(),
            // Making 32 roots costs about as much as finding one by testing orders.
            Self::MaximalOrder(units)
                if units.can_number_roots() && &progression.size * 32u8 >= m =>
            {
                units.primitive_roots(false, question.bits.map(|_| range))
            }
            Self::MaximalOrder(units) => progression.where_true(units.test()),
        }
    }

    fn test(&self) -> Test {
        match self {
            Self::Congruent { residue, step } => {
                let (residue, step) = (BigUint::from(*residue), step.clone());
                Box::new(move |a, _| Ok(a % &step == residue))
            }
            Self::MaximalOrder(units) => units.test(),
        }
    }
}

/// The smallest and the largest multiplier allowed. It may be empty.
fn range(question: &Question, lcgs: &Lcgs) -> RangeInclusive<BigUint> {
    let m = &lcgs.modulus;
    match question.bits {
        Some(bits) => power_of_two(bits - 1)..=power_of_two(bits).min(m.clone()) - 1u8,
        None if lcgs.kind == Kind::Mcg && exponent_of_two(m).is_some() => {
            BigUint::one()..=(m - 1u8) / 4u8
        }
        None => BigUint::one()..=m - 1u8,
    }
}

fn no_candidates(question: &Question, lcgs: &Lcgs) -> Error {
    let modulus = abridged(compact(&lcgs.modulus), 60);
    let error = Error::invalid(format!(
        "there is no candidate multiplier for the modulus {modulus}"
    ));
    error.hint(
        match (question.bits, question.constraints.portable, lcgs.kind) {
            (Some(_), true, _) => {
                "try another size for the option `bits`, or leave out the option `portable`"
            }
            (Some(_), false, _) => {
                "none of the maximal period has that size: change the option `bits`"
            }
            (None, true, _) => {
                "Schrage's method takes none of the maximal period: leave out the option `portable`"
            }
            (None, false, Kind::Lcg) => "a candidate is 5 modulo 8, so m must be at least 8",
            (None, false, Kind::Mcg) => {
                "a candidate is 5 modulo 8 and below m/4, so m must be at least 32"
            }
        },
    )
}
