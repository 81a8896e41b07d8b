//! The worst lattice of each size in a family of projections, as in L'Ecuyer and Lemieux's figure of
//! merit M(t1, …, td).
//!
//! The sets of places are walked depth first, so each set adds one row to the reduced basis of its
//! prefix. Sets of one size are scored against the same bound, so each is searched only for a
//! vector shorter than the shortest so far, and most searches end at once.
//! `docs/methods/projections.md` has more.

use num_bigint::{BigInt, BigUint};
use num_traits::{ToPrimitive, Zero};

use super::basis::either::Basis;
use super::congruences::Congruences;
use super::dimensions::MAX_DIMENSION;
use super::measure::Measure;
use super::short_vector::ShortVector;
use crate::budget::{Budget, OutOfTime};

/// A family of sets of places. A place is an offset in the sequence: place i stands for x_(n+i).
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Projections {
    /// t2, t3, …: the sets of s places are those below `bounds[s - 2]`. A bound of s gives only the
    /// successive places, and a lower one gives none. Sizes go up to [`MAX_DIMENSION`].
    pub(crate) bounds: Vec<usize>,
    /// Whether to take only the sets that contain place 0, which is enough for a recurrence.
    pub(crate) contain_zero: bool,
}

/// A set of places, rising, and the canonical shortest vector of its lattice.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Projection {
    pub(crate) places: Vec<usize>,
    pub(crate) shortest: ShortVector,
}

impl Projections {
    /// How many sets there are.
    pub(crate) fn count(&self) -> BigUint {
        let fixed = usize::from(self.contain_zero);
        let sets = |(size, bound): (usize, usize)| {
            num_integer::binomial(BigUint::from(bound - fixed), (size - fixed).into())
        };
        self.sizes().map(sets).sum()
    }

    /// For each size that has a set, in rising order, the set with the shortest vector. A tie goes to
    /// the first in lexicographic order.
    ///
    /// `residues` gives those at places 0, 1, 2, … in (Z/m)^k, and must reach the greatest bound. It
    /// is read once, and only as far as needed.
    ///
    /// `accepts` sees each set that is the worst of its size so far. If it says no, the walk ends
    /// there, with `None`.
    pub(crate) fn worst(
        &self,
        residues: &mut dyn Iterator<Item = Vec<BigUint>>,
        m: &BigUint,
        measure: Measure,
        budget: &Budget,
        accepts: &mut dyn FnMut(&Projection) -> bool,
    ) -> Result<Option<Vec<Projection>>, OutOfTime> {
        let Some((largest, _)) = self.sizes().last() else {
            return Ok(Some(Vec::new()));
        };
        assert!(
            largest <= MAX_DIMENSION,
            "no lattice in dimension {largest}"
        );
        let mut levels: Vec<_> = (0..=largest).map(|_| Level::default()).collect();
        for (size, bound) in self.sizes() {
            levels[size].bound = bound;
            for (prefix, level) in levels[..=size].iter_mut().enumerate() {
                level.reach = level.reach.max(bound - (size - prefix));
            }
        }
        if self.contain_zero {
            levels[1].reach = 1;
        }
        let mut walk = Walk {
            residues,
            read: 0,
            kept: self.kept(),
            accepts,
            congruences: Congruences::new(Vec::new(), m),
            places: Vec::new(),
            modulus: m,
            measure,
            budget,
        };
        let is_accepted = walk.extend(&mut levels)?;
        Ok(is_accepted.then(|| levels.into_iter().filter_map(|level| level.worst).collect()))
    }

    /// How many residues the walk keeps.
    pub(crate) fn kept(&self) -> usize {
        // A pair with place 0 needs its other residue only once, and there may be millions of pairs.
        let reused = self
            .sizes()
            .filter(|&(size, _)| size > 2 || !self.contain_zero);
        reused.map(|(_, bound)| bound).max().unwrap_or(1)
    }

    /// Each size that has a set, with its bound.
    pub(crate) fn sizes(&self) -> impl Iterator<Item = (usize, usize)> {
        (2..)
            .zip(self.bounds.iter().copied())
            .filter(|(size, bound)| size <= bound)
    }
}

/// What the walk knows of the sets of one size.
#[derive(Default)]
struct Level {
    /// A set that ends below this belongs to the family.
    bound: usize,
    /// A set that ends below this belongs to the family, or starts a set that does.
    reach: usize,
    /// The reduced basis of the set of this size that is being visited.
    basis: Basis,
    worst: Option<Projection>,
    /// The greatest [size](super::Norm::size) of a vector that is shorter than the worst set's.
    limit: Option<BigInt>,
    /// The squared radius of a search within that limit.
    radius: Option<f64>,
}

struct Walk<'a> {
    residues: &'a mut dyn Iterator<Item = Vec<BigUint>>,
    read: usize,
    /// The residues below this place stay in the table. The later ones share the next slot.
    kept: usize,
    congruences: Congruences,
    /// The set that is being visited: the set in hand.
    places: Vec<usize>,
    modulus: &'a BigUint,
    measure: Measure,
    budget: &'a Budget,
    accepts: &'a mut dyn FnMut(&Projection) -> bool,
}

impl Walk<'_> {
    /// Visits every set that starts with the set in hand, whose level is the first of `levels`.
    /// Returns whether all were accepted.
    fn extend(&mut self, levels: &mut [Level]) -> Result<bool, OutOfTime> {
        let [parent, levels @ ..] = levels else {
            return Ok(true);
        };
        let Measure { side, norm } = self.measure;
        let next_reach = levels.get(1).map_or(0, |level| level.reach);
        let first = self.places.last().map_or(0, |last| last + 1);
        for place in first..levels[0].reach {
            // Reading the clock for every set would take a twentieth of the time.
            if place == first || place == self.read || place.is_multiple_of(16) {
                self.budget.check()?;
            }
            self.choose(place)?;
            let (level, is_prefix) = (&mut levels[0], place + 1 < next_reach);
            let last_search = level.radius.filter(|_| !is_prefix);
            if place == first || !level.basis.undo_unreduced() {
                level.basis.copy_from(&parent.basis);
            }
            level.basis.grow(
                &self.congruences,
                side,
                self.modulus,
                last_search,
                self.budget,
            )?;
            if place < level.bound
                && !level.limit.as_ref().is_some_and(BigInt::is_zero)
                && let Some(shortest) =
                    level
                        .basis
                        .shortest(norm, level.limit.as_ref(), self.budget)?
            {
                let limit: BigInt = norm.size(&shortest.coordinates) - 1;
                level.radius = limit.to_f64().map(|limit| norm.squared_radius(limit));
                level.limit = Some(limit);
                let places = self.places.clone();
                if !(self.accepts)(level.worst.insert(Projection { places, shortest })) {
                    return Ok(false);
                }
            }
            if is_prefix && !self.extend(levels)? {
                return Ok(false);
            }
            self.places.pop();
            self.congruences.truncate(self.places.len());
        }
        Ok(true)
    }

    /// Adds `place` to the set in hand. The walk meets the places for the first time in order.
    fn choose(&mut self, place: usize) -> Result<(), OutOfTime> {
        let slot = place.min(self.kept);
        if place == self.read {
            let residue = self.residues.next().expect("every place has a residue");
            self.congruences.store(slot, residue);
            self.read += 1;
        }
        self.places.push(place);
        self.congruences.choose(slot, self.budget)
    }
}
