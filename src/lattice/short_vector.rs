//! A shortest vector, and the order that picks one among several, whichever method found them.

use std::cmp::Ordering;

use num_bigint::{BigInt, BigUint};
use num_traits::Signed;

use super::measure::Norm;

/// The canonical shortest vector of a lattice.
///
/// Among the shortest it ends soonest (so it stays the answer until a higher dimension has a shorter
/// one), then has the least Σ|u_i|, and its first non-zero entry is positive. The order is total, so
/// the vector depends on neither the method nor the threads.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct ShortVector {
    /// Σ u_i², whichever norm the vector is shortest in.
    pub(crate) norm_squared: BigUint,
    pub(crate) coordinates: Vec<BigInt>,
}

impl ShortVector {
    /// The whole number by which `norm` compares vectors: Σ u_i², or Σ|u_i|.
    pub(crate) fn size(&self, norm: Norm) -> BigUint {
        match norm {
            Norm::L2 => self.norm_squared.clone(),
            Norm::L1 => self.l1_length(),
        }
    }

    /// Σ|u_i|.
    pub(crate) fn l1_length(&self) -> BigUint {
        self.coordinates.iter().map(BigInt::magnitude).sum()
    }
}

/// A non-zero lattice vector whose first non-zero coordinate is positive.
///
/// The better of two is the lesser: by size, then by the place of the last non-zero coordinate,
/// then by the sum of |u_i|, then by |u_i| from the last coordinate backwards, then by the larger u_i
/// from the first.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Candidate<T> {
    norm: Norm,
    /// See [`Norm::size`].
    pub(super) size: T,
    pub(super) coordinates: Vec<T>,
}

impl<T: Signed + Clone + Ord> Candidate<T> {
    pub(super) fn new(coordinates: Vec<T>) -> Self {
        Self::in_norm(Norm::L2, coordinates)
    }

    pub(super) fn in_norm(norm: Norm, mut coordinates: Vec<T>) -> Self {
        if coordinates
            .iter()
            .find(|u| !u.is_zero())
            .is_some_and(T::is_negative)
        {
            for u in &mut coordinates {
                *u = -u.clone();
            }
        }
        Self {
            norm,
            size: norm.size(&coordinates),
            coordinates,
        }
    }

    /// Replaces `best` if this is better.
    pub(super) fn challenge(self, best: &mut Self) {
        if self < *best {
            *best = self;
        }
    }

    /// Like [`Self::challenge`], where there may be no `best` yet. Returns the winner.
    pub(super) fn contend(self, best: &mut Option<Self>) -> &Self {
        let winner = match best.take() {
            Some(holder) => holder.min(self),
            None => self,
        };
        best.insert(winner)
    }

    fn last_place(&self) -> Option<usize> {
        self.coordinates.iter().rposition(|u| !u.is_zero())
    }

    fn absolute_sum(&self) -> T {
        Norm::L1.size(&self.coordinates)
    }

    fn norm_squared(&self) -> T {
        match self.norm {
            Norm::L2 => self.size.clone(),
            Norm::L1 => Norm::L2.size(&self.coordinates),
        }
    }
}

impl<T: Signed + Clone + Ord> Ord for Candidate<T> {
    fn cmp(&self, other: &Self) -> Ordering {
        let [own, others] = [self, other].map(|c| c.coordinates.iter().rev().map(T::abs));
        self.size
            .cmp(&other.size)
            .then_with(|| self.last_place().cmp(&other.last_place()))
            .then_with(|| self.absolute_sum().cmp(&other.absolute_sum()))
            .then_with(|| own.cmp(others))
            .then_with(|| other.coordinates.cmp(&self.coordinates))
    }
}

impl<T: Signed + Clone + Ord> PartialOrd for Candidate<T> {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl From<Candidate<BigInt>> for ShortVector {
    fn from(candidate: Candidate<BigInt>) -> Self {
        Self {
            norm_squared: candidate.norm_squared().into_parts().1,
            coordinates: candidate.coordinates,
        }
    }
}

impl From<Candidate<i128>> for ShortVector {
    fn from(candidate: Candidate<i128>) -> Self {
        // From 64 bits, a big integer is made without allocating.
        let big = |&u: &i128| i64::try_from(u).map_or_else(|_| u.into(), BigInt::from);
        Self {
            norm_squared: big(&candidate.norm_squared()).into_parts().1,
            coordinates: candidate.coordinates.iter().map(big).collect(),
        }
    }
}
