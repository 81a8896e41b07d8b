//! Which generators a search tries, and in what order.
//!
//! The [`Multipliers`] of a modulus, its [`Pairs`], or the [`Members`] of a template, are numbered, and a draw
//! depends on nothing but its number. Shards are dealt the draws in turn, a run at a time.
//!
//! Checkpoints and shards count draws, so every choice made here is part of their format.

mod axis;
mod carries;
mod fermat;
mod members;
mod multipliers;
mod pairs;
mod period;
mod pool;
mod roots;
mod shuffle;
#[cfg(test)]
mod tests;
mod tiles;
mod units;

use std::ops::Range;

use num_bigint::BigUint;
use num_traits::ToPrimitive;

use super::batch::Batch;
use super::question::{Extent, Question, Shard, Target};
use crate::arith::factor::Factorer;
use crate::budget::{Budget, OutOfTime};
use crate::error::Result;
use members::Members;
use multipliers::Multipliers;
use pairs::Pairs;

pub(crate) struct Candidates {
    source: Numbered,
    /// Over all shards. No search comes near the largest value, which stands for any more.
    draws: u64,
    are_all_drawn: bool,
    shard: Shard,
}

enum Numbered {
    Multipliers(Multipliers),
    Pairs(Pairs),
    Members(Members),
}

/// Some candidates, side by side.
pub(super) struct Drawn {
    /// A multiplier is its own key. For those of a template, see [`super::template`].
    pub(super) keys: Batch,
    /// A template's coefficients, in the order of [`super::basis::cells`].
    pub(super) cells: Vec<Batch>,
    /// A template's lattice moduli, unless all its candidates share one.
    pub(super) moduli: Option<Batch>,
}

impl Candidates {
    /// # Errors
    /// If there are none, or if `budget` ends before the factors that define them are found.
    pub(crate) fn new(
        question: &Question,
        shard: Shard,
        factorer: &Factorer,
        budget: &Budget,
    ) -> Result<Self> {
        let source = match (&question.target, &question.pair_score) {
            (Target::Multipliers(lcgs), Some(least)) => {
                Numbered::Pairs(Pairs::new(lcgs, least, question.seed, factorer, budget)?)
            }
            (Target::Multipliers(lcgs), None) => {
                Numbered::Multipliers(Multipliers::new(question, lcgs, factorer, budget)?)
            }
            (Target::Template(template), _) => {
                Numbered::Members(Members::new(question, template, factorer, budget)?)
            }
        };
        let size = match &source {
            Numbered::Multipliers(multipliers) => multipliers.size(),
            Numbered::Pairs(pairs) => &pairs.size,
            Numbered::Members(members) => &members.size,
        };
        let draws = question.extent.draws(size);
        Ok(Self {
            are_all_drawn: *size == draws.into() && question.pair_score.is_none(),
            source,
            draws,
            shard,
        })
    }

    /// How many draws this shard has.
    pub(crate) fn draws(&self) -> u64 {
        let (run, count) = (self.run(), u64::from(self.shard.count));
        let (runs, skipped) = (self.draws / run, u64::from(self.shard.index - 1));
        let rest = u64::from(runs % count == skipped) * (self.draws % run);
        runs.saturating_sub(skipped).div_ceil(count) * run + rest
    }

    /// Whether the draws of all shards reach every candidate.
    pub(super) fn are_all_drawn(&self) -> bool {
        self.are_all_drawn
    }

    /// The most draws to take at once. Few of a template's are candidates.
    pub(super) fn largest_chunk(&self) -> u64 {
        match &self.source {
            Numbered::Multipliers(_) | Numbered::Pairs(_) => 1 << 16,
            Numbered::Members(_) => 1 << 20,
        }
    }

    fn run(&self) -> u64 {
        match &self.source {
            Numbered::Multipliers(_) => 1,
            Numbered::Pairs(pairs) => pairs.run,
            Numbered::Members(members) => members.run,
        }
    }

    /// The candidates among some of this shard's draws.
    pub(super) fn draw(&self, draws: Range<u64>, budget: &Budget) -> Result<Drawn, OutOfTime> {
        let place = |run: u64| run * u64::from(self.shard.count) + u64::from(self.shard.index - 1);
        let keys = match &self.source {
            Numbered::Multipliers(multipliers) => {
                let count = (draws.end - draws.start) as usize;
                let positions = (0..count).map(|at| place(draws.start + at as u64));
                multipliers.draw(positions, self.draws, budget)?
            }
            Numbered::Pairs(pairs) => {
                let runs = pieces(draws, pairs.run).map(|(run, part)| (place(run), part));
                pairs.draw(runs, budget)?
            }
            Numbered::Members(members) => {
                let runs = pieces(draws, members.run);
                let runs = runs.map(|(run, part)| shifted(part, place(run) * members.run));
                return members.draw(runs, budget);
            }
        };
        Ok(Drawn {
            keys,
            cells: Vec::new(),
            moduli: None,
        })
    }

    /// Whether a key that was drawn is a candidate. Only [`Pairs`] leave that test until few remain.
    pub(super) fn admits(&self, key: &BigUint, budget: &Budget) -> Result<bool, OutOfTime> {
        match &self.source {
            Numbered::Pairs(pairs) => pairs.admits(key, budget),
            Numbered::Multipliers(_) | Numbered::Members(_) => Ok(true),
        }
    }

    /// Whether at each lag all candidates have one lattice modulus.
    pub(super) fn share_a_lattice_modulus(&self) -> bool {
        match &self.source {
            Numbered::Multipliers(multipliers) => multipliers.share_a_lattice_modulus,
            Numbered::Pairs(_) => true,
            Numbered::Members(members) => members.share_a_lattice_modulus(),
        }
    }

    /// How many candidates each one drawn stands for.
    pub(super) fn multiplicity(&self) -> u64 {
        match &self.source {
            Numbered::Multipliers(multipliers) => multipliers.multiplicity(),
            Numbered::Pairs(_) | Numbered::Members(_) => 1,
        }
    }

    /// The other candidate that `key` stands for.
    pub(super) fn twin(&self, key: &BigUint) -> Option<BigUint> {
        match &self.source {
            Numbered::Multipliers(multipliers) => multipliers.twin(key),
            Numbered::Pairs(_) | Numbered::Members(_) => None,
        }
    }
}

impl Extent {
    /// How many of `size` things are drawn.
    fn draws(self, size: &BigUint) -> u64 {
        match self {
            Self::Samples(samples) => samples.min(clamped(size)),
            Self::Exhaustive | Self::Milliseconds(_) => clamped(size),
        }
    }
}

fn clamped(size: &BigUint) -> u64 {
    size.to_u64().unwrap_or(u64::MAX)
}

/// Cuts `range` at the multiples of `length`: each stretch's number, and the part of it covered.
fn pieces(range: Range<u64>, length: u64) -> impl Iterator<Item = (u64, Range<u64>)> {
    (range.start / length..range.end.div_ceil(length)).map(move |number| {
        let start = number * length;
        let part = range.start.saturating_sub(start)..length.min(range.end - start);
        (number, part)
    })
}

fn shifted(range: Range<u64>, by: u64) -> Range<u64> {
    range.start + by..range.end + by
}
