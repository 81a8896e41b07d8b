//! Tells how good a linear congruential generator is, exactly: its period, whether its multiplier is
//! a primitive root, its spectral test and its serial correlation.
//!
//! Make an [`Lcg`], and ask one question a call:
//!
//! ```
//! use lcgscope::{Lcg, Verdict};
//!
//! let randu = Lcg::new(65539, 0, 1u32 << 31)?;
//! assert_eq!(randu.period().length, Some((1u32 << 29).into()));
//! assert_eq!(randu.spectral(3..=3)?.dimensions[0].planes, 15u32.into());
//! assert_eq!(randu.analyze().verdict, Some(Verdict::Fail));
//! # Ok::<(), lcgscope::Error>(())
//! ```
//!
//! A [`Generator`] is any generator that the `lcgscope` command takes, such as a combination, an MRG
//! or a carry generator. An [`Analyzer`] asks the same questions of those, with a time limit of your
//! choice, and a [`Stream`] runs them.
//!
//! No answer is a guess. What could not be found in time, or does not apply, is `None`.
//!
//! | feature | what it adds |
//! | --- | --- |
//! | `report` | findings, jumps, tracing, code to paste, empirical tests, tables, pictures, every format, and `serde::Serialize` |
//! | `search` | that, and the searches for multipliers and moduli |
//! | `scan` | `report`, and finding the generators in a tree of source files |
//! | `cli` (default) | all that, and the command |

#![warn(missing_docs, missing_debug_implementations)]
// A smaller build keeps the few helpers that only reports call. The whole build finds dead code.
#![cfg_attr(not(feature = "report"), allow(dead_code))]

// The command names the library as any other program does, and `tests/front_end.rs` builds it as one.
#[cfg(feature = "cli")]
extern crate self as lcgscope;

mod analyzer;
mod arith;
mod budget;
#[cfg(feature = "cli")]
#[doc(hidden)]
pub mod cli;
#[cfg(feature = "report")]
mod debug;
#[cfg(feature = "report")]
pub mod empirical;
mod error;
#[cfg(all(fuzzing, feature = "search"))]
#[doc(hidden)]
pub mod fuzzing;
mod generator;
mod input;
mod lattice;
mod limits;
mod mention;
#[cfg(feature = "search")]
mod moduli;
mod notation;
pub mod parse;
mod program;
#[cfg(feature = "report")]
pub mod report;
#[cfg(feature = "scan")]
mod scan;
#[cfg(feature = "search")]
pub mod search;
mod stream;
mod theory;
#[cfg(feature = "report")]
mod writer;

/// The generators that are known by name.
pub mod catalogue {
    pub use crate::input::catalogue::{Entry, entries, find};
}

pub use num_bigint::{BigInt, BigUint};
pub use num_rational::BigRational;
pub use rand_core;

pub use analyzer::Analyzer;
pub use budget::{Activity, Cancel};
pub use error::{Error, ErrorKind};
pub use generator::{Arithmetic, Calls, Generator, Lcg, Returned};
pub use mention::Mention;
pub use program::Language;
#[cfg(feature = "scan")]
pub use scan::{Omission, Scan, Sighting};
pub use stream::Stream;
pub use theory::Certainty;
pub use theory::analysis::Analysis;
pub use theory::correlation::{Correlation, Lag, Scope};
pub use theory::multipliers::Multipliers;
pub use theory::period::{Cycles, Period};
pub use theory::questions::{Questions, Section};
pub use theory::root::{PrimitiveRoots, Root};
pub use theory::spectral::{Dimension, Method, Query, Spectral};
pub use theory::verdict::{Unrated, Verdict};
#[cfg(feature = "report")]
pub use {
    analyzer::{Requirement, Standing},
    report::findings::Finding,
    theory::identify::{Identification, Match, MatchCount, Observations},
    theory::{distance::Distance, findings::Severity, jump::Jump},
    writer::CodeOptions,
};
pub use {
    lattice::{Norm, Side},
    theory::merit::Bound,
    theory::spectral::{ProjectionMerit, WorstProjection},
};

/// Which sections of an analysis to compute. The same type as [`Questions`].
pub type AnalysisOptions = Questions;
/// Which spectral test to run. The same type as [`Query`].
pub type SpectralOptions = Query;
/// Whether a spectral test measures the dual lattice or the primal one. The same type as [`Side`].
pub type LatticeKind = Side;

#[cfg(all(doctest, feature = "search"))]
#[doc = include_str!("../docs/library.md")]
struct LibraryPage;
