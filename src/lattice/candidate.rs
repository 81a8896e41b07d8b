//! The order that picks one vector among the shortest, whichever method found them.

use std::cmp::Ordering;

use num_bigint::BigInt;
use num_traits::Signed;

use super::ShortVector;

/// A non-zero lattice vector whose first non-zero coordinate is positive.
///
/// The better of two is the lesser: by length, then by the sum of |u_i|, then by |u_i| from the last
/// coordinate backwards (so the non-zero entries come early), then by the larger u_i from the first.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Candidate<T> {
    pub(super) norm_squared: T,
    coordinates: Vec<T>,
}

impl<T: Signed + Clone + Ord> Candidate<T> {
    pub(super) fn new(mut coordinates: Vec<T>) -> Self {
        if coordinates
            .iter()
            .find(|u| !u.is_zero())
            .is_some_and(T::is_negative)
        {
            for u in &mut coordinates {
                *u = -u.clone();
            }
        }
        let squares = coordinates.iter().map(|u| u.clone() * u.clone());
        Self {
            norm_squared: squares.fold(T::zero(), T::add),
            coordinates,
        }
    }

    /// Replaces `best` if this is better.
    pub(super) fn challenge(self, best: &mut Self) {
        if self < *best {
            *best = self;
        }
    }

    fn absolute_sum(&self) -> T {
        self.coordinates.iter().map(T::abs).fold(T::zero(), T::add)
    }
}

impl<T: Signed + Clone + Ord> Ord for Candidate<T> {
    fn cmp(&self, other: &Self) -> Ordering {
        let [own, others] = [self, other].map(|c| c.coordinates.iter().rev().map(T::abs));
        self.norm_squared
            .cmp(&other.norm_squared)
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

impl<T: Into<BigInt>> From<Candidate<T>> for ShortVector {
    fn from(candidate: Candidate<T>) -> Self {
        Self {
            norm_squared: candidate.norm_squared.into().into_parts().1,
            coordinates: candidate.coordinates.into_iter().map(T::into).collect(),
        }
    }
}
