//! Which lattice is measured, and in which norm.

use num_traits::Signed;

/// The default is the spectral test's: the dual lattice, in the Euclidean norm.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Measure {
    pub(crate) side: Side,
    pub(crate) norm: Norm,
}

/// Which of a generator's two lattices the spectral test measures: the dual or the primal one.
///
/// [`LatticeKind`](crate::LatticeKind) is a clearer name for this type.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Side {
    /// The dual lattice: the integer vectors u for which Σ u_i x_i mod m is the same for every
    /// tuple x of states. Each u is normal to parallel planes that hold all the tuples.
    #[default]
    Dual,
    /// The primal lattice: the tuples as points, scaled by m. Its shortest vector gives the least
    /// distance between two points.
    Primal,
}

/// How the length of a vector is measured.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Norm {
    /// The Euclidean length. The shortest dual vector gives the planes that are furthest apart.
    #[default]
    L2,
    /// The sum Σ|u_i| of a vector u. The shortest dual vector gives the fewest planes.
    L1,
}

impl Norm {
    /// The whole number by which vectors are compared: Σ u_i², or Σ|u_i|.
    pub(super) fn size<T: Signed + Clone>(self, vector: &[T]) -> T {
        let term = |u: &T| match self {
            Self::L2 => u.clone() * u.clone(),
            Self::L1 => u.abs(),
        };
        vector.iter().map(term).fold(T::zero(), T::add)
    }

    /// The greatest Σ u_i² of a vector of this size.
    pub(super) fn squared_radius<T: Signed + Clone>(self, size: T) -> T {
        match self {
            Self::L2 => size,
            Self::L1 => size.clone() * size,
        }
    }
}
