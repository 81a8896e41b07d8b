//! Exact analysis of linear congruential generators.

// The results keep their working and their findings for the reports, which only the tool prints.
#![cfg_attr(not(feature = "cli"), allow(dead_code, unused_imports))]

mod analyzer;
mod arith;
mod budget;
#[cfg(feature = "cli")]
#[doc(hidden)]
pub mod cli;
#[cfg(feature = "cli")]
mod empirical;
mod error;
mod generator;
mod input;
mod lattice;
mod limits;
#[cfg(feature = "cli")]
mod moduli;
mod notation;
#[cfg(feature = "cli")]
mod report;
#[cfg(feature = "cli")]
mod search;
mod stream;
mod theory;

pub use num_bigint::{BigInt, BigUint};
pub use num_rational::BigRational;

pub use analyzer::Analyzer;
pub use error::{Error, ErrorKind};
pub use generator::{Generator, Lcg};
pub use rand_core;
pub use stream::Stream;
pub use theory::Certainty;
pub use theory::analysis::Analysis;
pub use theory::correlation::{Correlation, Lag, Scope};
pub use theory::period::{Cycles, Period};
pub use theory::root::Root;
pub use theory::spectral::{Dimension, Spectral};
pub use theory::verdict::Verdict;
