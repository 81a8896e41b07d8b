//! Exact analysis of linear congruential generators.

mod arith;
mod budget;
mod lattice;
