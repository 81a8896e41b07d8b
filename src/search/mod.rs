//! Searching for good generators, and for prime moduli.
//!
//! Give a [`Question`] to [`Analyzer::search`](crate::Analyzer::search), and read the [`Tally`]. A
//! long search can be split into [`Shard`]s, which a [`Merger`] joins, and run a step at a time as a
//! [`Search`] that saves checkpoints. Results depend on neither threads, shards nor interruptions.
//!
//! Results are ranked by their lowest score, a geometric mean, or the harmonic score of Guy Steele and
//! Sebastiano Vigna, "Computationally easy, spectrally good multipliers for congruential
//! pseudorandom number generators" (<https://github.com/vigna/CPRNG>).

// A question numbers its `candidates`, and `workers` hands them out in chunks. In each, `screen`
// and `filter` discard what is surely bad and `judge` scores the rest exactly. Chunks are added in
// order, so a tally is always that of the first so many draws.
mod as_text;
mod basis;
mod batch;
mod candidates;
mod filter;
mod judge;
mod merge;
mod question;
mod rated;
mod results;
mod run;
mod screen;
pub(crate) mod stored;
mod tally;
pub(crate) mod template;
#[cfg(test)]
mod tests;
mod workers;

pub use crate::moduli::{Conditions, Moduli, Modulus};
pub use crate::theory::best::{Best, BestMultiplier};
pub(crate) use candidates::Candidates;
pub use merge::Merger;
pub use question::{Extent, Kind, Question, Rank, Shard};
pub(crate) use question::{Lcgs, Target};
pub(crate) use rated::Rated;
pub use results::Winner;
pub use run::Search;
pub use tally::Tally;

/// Which generators a search tries, and how it scores them. The same type as [`Question`].
pub type SearchOptions = Question;
