//! Exact shortest vectors. Nothing here knows what a generator is.
//!
//! A [`Lattice`] grows one dimension at a time and keeps its [`basis`] reduced with [`lll`]. To
//! find a minimum it improves the basis with [`bkz`] if the search would be long, and then runs an
//! [`enumeration`] without pruning. Floating point chooses the row operations and discards what is
//! certainly too long. Integers hold the basis and compare the vectors that remain. Where the
//! rounding error cannot be bounded, integers do the whole job.
//!
//! [`Projections`] finds the worst of a whole family of lattices with the same engine.
//!
//! `docs/methods/lattice.md` gives the method and why it is exact.

// The hot loops count indices, because `zip`, `fill`, `copy_from_slice` and an array's `map` are not
// inlined without link-time optimisation, which the build leaves out.
#![allow(clippy::needless_range_loop, clippy::manual_memcpy)]

mod basis;
mod bkz;
mod congruences;
mod dimensions;
pub(crate) mod dispatch;
mod enumeration;
mod floats;
mod gram_schmidt;
mod growing;
pub(crate) mod knuth;
mod lll;
mod measure;
mod projections;
mod route;
mod short_vector;
#[cfg(test)]
mod tests;
mod vector;

pub(crate) use dimensions::MAX_DIMENSION;
#[cfg(feature = "report")]
pub(crate) use growing::DualLattice;
pub(crate) use growing::Lattice;
pub(crate) use measure::Measure;
pub use measure::{Norm, Side};
pub(crate) use projections::{Projection, Projections};
pub(crate) use short_vector::ShortVector;
