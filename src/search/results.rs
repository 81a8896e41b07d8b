//! A tally as the library's users see it.

use std::io::{self, Write};
use std::time::Duration;

use num_bigint::BigInt;

use super::{Question, Shard, Tally, stored};
use crate::error::{Error, Result};
use crate::generator::Generator;

/// One of the best generators that a search found.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Winner {
    /// The values that were searched for: the multiplier, or a template's ranges in the order written.
    pub parameters: Vec<BigInt>,
    /// The generator with those parameters.
    pub generator: Generator,
    /// The score that the search ranks by.
    pub score: f64,
    /// The lowest score. With projections, each size scores as its worst projection does, here and
    /// in the means.
    pub min_score: f64,
    /// The mean of the scores, with weights 1/(t − 1).
    pub harmonic_score: f64,
    /// The geometric mean of the scores, with the same weights.
    pub geometric_score: f64,
}

impl Tally {
    /// No checkpoint or shard is larger than this.
    pub const MAX_BYTES: u64 = stored::MAX_BYTES;

    /// The tally of a search that has not begun.
    ///
    /// # Errors
    /// If the question or the shard is out of range.
    pub fn start(question: Question, shard: Shard) -> Result<Self, Error> {
        question.check()?;
        Ok(Self::new(question, shard))
    }

    /// The work that `checkpoint` has saved on this same search.
    ///
    /// # Errors
    /// If the checkpoint is damaged, of a newer version, or from another search.
    pub fn resumed(&self, checkpoint: &[u8]) -> Result<Self, Error> {
        let saved = stored::parse_checkpoint(checkpoint)?;
        let other_shard = (saved.shard != self.shard).then_some("the option `shard`");
        match self.question.difference(&saved.question).or(other_shard) {
            Some(option) => Err(Error::invalid(format!(
                "it belongs to a different search, which differs in {option}"
            ))),
            None => Ok(saved),
        }
    }

    /// Reads the JSON report of a search, for a [`Merger`](super::Merger).
    ///
    /// # Errors
    /// If `bytes` is not a whole report, or is of an unknown version.
    pub fn from_json(bytes: Vec<u8>) -> Result<Self, Error> {
        stored::parse_shard(bytes)
    }

    /// Writes what [`Self::resumed`] reads.
    ///
    /// # Errors
    /// If `out` fails.
    pub fn write_checkpoint(&self, out: &mut dyn Write) -> io::Result<()> {
        stored::write_checkpoint(self, out)
    }

    /// The generators that are listed, best first.
    pub fn best(&self) -> impl ExactSizeIterator<Item = Winner> {
        self.listed().iter().map(|rated| Winner {
            parameters: self.question.parameters(&rated.key),
            generator: self.question.generator(&rated.key),
            score: rated.score(self.question.rank),
            min_score: rated.min_score,
            harmonic_score: rated.harmonic_score,
            geometric_score: rated.geometric_score,
        })
    }

    /// How many candidates were tested.
    pub fn tested(&self) -> u64 {
        self.tested
    }

    /// Which share of the candidates this tally covers.
    pub fn shard(&self) -> Shard {
        self.shard
    }

    /// How long the search has run, over all its resumptions.
    pub fn elapsed(&self) -> Duration {
        self.elapsed
    }

    /// Whether the search did all that it was asked.
    pub fn is_complete(&self) -> bool {
        self.is_complete
    }
}
