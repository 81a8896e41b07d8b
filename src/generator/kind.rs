//! The two kinds of generator that a multiplier is chosen for.

use num_bigint::BigUint;
use serde::{Deserialize, Serialize};

use super::Lcg;

/// Whether the generator adds an increment.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Kind {
    /// x ← ax + c, with an increment c coprime to the modulus.
    Lcg,
    /// x ← ax, with no increment.
    Mcg,
}

impl Kind {
    /// The generator of this kind. Any increment or seed coprime to m gives the same scores.
    pub(crate) fn lcg(self, a: BigUint, m: BigUint) -> Lcg {
        Lcg::of_residues(a, u8::from(self == Self::Lcg).into(), m)
    }
}
