//! Which generators a search tries, and in what order.
//!
//! The [`Multipliers`] of a modulus, or the [`Members`] of a template, are numbered, and a draw
//! depends on nothing but its number. Shards are dealt the draws in turn, a run at a time.
//!
//! Checkpoints and shards count draws, so every choice made here is part of their format.

mod axis;
mod carries;
mod fermat;
mod members;
mod multipliers;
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

pub(crate) struct Candidates {
    source: Numbered,
    /// Over all shards. No search comes near the largest value, which stands for any more.
    draws: u64,
    are_all_drawn: bool,
    shard: Shard,
}

enum Numbered {
    Multipliers(Multipliers),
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
        let source = match &question.target {
            Target::Multipliers(lcgs) => {
                Numbered::Multipliers(Multipliers::new(question, lcgs, factorer, budget)?)
            }
            Target::Template(template) => {
                Numbered::Members(Members::new(question, template, factorer, budget)?)
            }
        };
        let size = match &source {
            Numbered::Multipliers(multipliers) => multipliers.size(),
            Numbered::Members(members) => &members.size,
        };
        let draws = question.extent.draws(size);
        Ok(Self {
            are_all_drawn: *size == draws.into(),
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
            Numbered::Multipliers(_) => 1 << 14,
            Numbered::Members(_) => 1 << 20,
        }
    }

    fn run(&self) -> u64 {
        match &self.source {
            Numbered::Multipliers(_) => 1,
            Numbered::Members(members) => members.run,
        }
    }

    /// The candidates among some of this shard's draws.
    pub(super) fn draw(&self, draws: Range<u64>, budget: &Budget) -> Result<Drawn, OutOfTime> {
        let place = |run: u64| run * u64::from(self.shard.count) + u64::from(self.shard.index - 1);
        match &self.source {
            Numbered::Multipliers(multipliers) => Ok(Drawn {
                keys: multipliers.draw(draws.map(place), self.draws, budget)?,
                cells: Vec::new(),
                moduli: None,
            }),
            Numbered::Members(members) => {
                let runs = pieces(draws, members.run);
                let runs = runs.map(|(run, part)| shifted(part, place(run) * members.run));
                members.draw(runs, budget)
            }
        }
    }

    /// Whether at each lag all candidates have one lattice modulus.
    pub(super) fn share_a_lattice_modulus(&self) -> bool {
        match &self.source {
            Numbered::Multipliers(multipliers) => multipliers.share_a_lattice_modulus,
            Numbered::Members(members) => members.share_a_lattice_modulus(),
        }
    }

    /// How many candidates each one drawn stands for.
    pub(super) fn multiplicity(&self) -> u64 {
        match &self.source {
            Numbered::Multipliers(multipliers) => multipliers.multiplicity(),
            Numbered::Members(_) => 1,
        }
    }

    /// The other candidate that `key` stands for.
    pub(super) fn twin(&self, key: &BigUint) -> Option<BigUint> {
        match &self.source {
            Numbered::Multipliers(multipliers) => multipliers.twin(key),
            Numbered::Members(_) => None,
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
