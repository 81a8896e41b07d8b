//! A linear relation between outputs: the evidence of a finding about a lattice.

use num_bigint::{BigInt, BigUint};
use num_traits::Zero;

use crate::generator::Generator;

/// Σ u·x_(n+offset) over the terms (offset, u) is constant modulo the lattice's modulus. For a
/// matrix generator, n is the first place of a state.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Relation {
    pub(crate) terms: Vec<(usize, BigInt)>,
    /// Whether the relation holds for each bit modulo 2, rather than for the values.
    pub(crate) is_bitwise: bool,
}

impl Relation {
    pub(super) fn new(terms: impl Iterator<Item = (usize, BigInt)>, generator: &Generator) -> Self {
        Self {
            terms: terms.filter(|(_, u)| !u.is_zero()).collect(),
            is_bitwise: generator.structure().is_bitwise(),
        }
    }

    pub(crate) fn of_vector(vector: &[BigInt], generator: &Generator) -> Self {
        Self::new(vector.iter().cloned().enumerate(), generator)
    }

    /// Σ|u|.
    pub(crate) fn size(&self) -> BigUint {
        self.terms.iter().map(|(_, u)| u.magnitude()).sum()
    }

    pub(crate) fn nu_squared(&self) -> BigUint {
        self.terms.iter().map(|(_, u)| u.magnitude().pow(2)).sum()
    }

    /// Whether one of its terms is coordinate 0 of some state of `k` values.
    pub(crate) fn has_first_coordinate(&self, k: usize) -> bool {
        self.terms.iter().any(|(place, _)| place % k == 0)
    }
}
