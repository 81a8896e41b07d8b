//! Exact shortest vectors. Nothing here knows what a generator is.
//!
//! A [`DualLattice`] grows one dimension at a time and keeps its basis reduced. To find a minimum it
//! strengthens the basis with BKZ if the search would be long, and then enumerates without pruning.
//! Floating point chooses the row operations and discards what is certainly too long, by the bound
//! in [`margin`]. Integers hold the basis and compare the vectors that remain. Where that bound
//! does not hold, [`integral`] does the whole job in integers.

mod batch;
mod bkz;
mod candidate;
mod cascade;
mod congruences;
mod dispatch;
mod enumeration;
mod form;
mod frame;
mod integral;
pub(crate) mod knuth;
mod lehmer;
mod margin;
mod narrow;
mod rows;
mod scaled;
mod sweep;
#[cfg(test)]
mod tests;
mod wide;

use std::mem;

use num_bigint::{BigInt, BigUint};
use num_traits::ToPrimitive;

use crate::budget::{Activity, Budget, OutOfTime};
use congruences::Congruences;
use integral::IntegralBasis;
use narrow::NarrowBasis;
use wide::WideBasis;

/// The search takes seconds here, and half as long again with each further dimension.
pub(crate) const MAX_DIMENSION: usize = 48;

/// From this dimension, or this product of dimension and modulus bits, a user may notice the wait.
const SLOW_DIMENSION: usize = 36;
const SLOW_SIZE: u64 = 1 << 16;

/// The canonical shortest vector of a lattice.
///
/// Among the shortest it ends soonest (so it stays the answer until a higher dimension has a shorter
/// one), then has the least Σ|u_i|, and its first non-zero entry is positive. The order is total, so
/// the vector depends on neither the method nor the threads.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct ShortVector {
    pub(crate) norm_squared: BigUint,
    pub(crate) coordinates: Vec<BigInt>,
}

/// The integer solutions of a system of congruences, in each dimension up to [`MAX_DIMENSION`].
///
/// Ask for dimensions in rising order: going back starts again from the first.
pub(crate) struct DualLattice {
    source: Source,
    modulus: BigUint,
    basis: Basis,
    /// Cleared if the fast path ever runs out of precision on this lattice.
    may_narrow: bool,
}

enum Source {
    Multiplier(BigUint),
    Residues(Congruences),
}

enum Basis {
    Unstarted,
    Narrow(Box<NarrowBasis>),
    Wide(WideBasis),
}

impl DualLattice {
    /// The u with Σ u_i a^i ≡ 0 mod m, for any a and m ≥ 2.
    pub(crate) fn of_multiplier(a: &BigUint, m: &BigUint) -> Self {
        Self::new(Source::Multiplier(a % m), m)
    }

    /// The u with Σ u_i `residues[i]` = 0 in (Z/m)^k. Dimension t uses the first t residues, which
    /// must exist and all have the same length k.
    pub(crate) fn of_residues(residues: Vec<Vec<BigUint>>, m: &BigUint) -> Self {
        Self::new(Source::Residues(Congruences::new(residues, m)), m)
    }

    fn new(source: Source, m: &BigUint) -> Self {
        Self {
            source,
            modulus: m.clone(),
            basis: Basis::Unstarted,
            may_narrow: true,
        }
    }

    /// The exact minimum in dimension `t`, from 1 to [`MAX_DIMENSION`].
    pub(crate) fn shortest(&mut self, t: usize, budget: &Budget) -> Result<ShortVector, OutOfTime> {
        if t >= SLOW_DIMENSION || t as u64 * self.modulus.bits() >= SLOW_SIZE {
            budget.announce(Activity::Enumerating { dimension: t });
        }
        self.grow_to(t, budget)?;
        if let Basis::Narrow(narrow) = &self.basis
            && let Some(shortest) = narrow.shortest(budget)?
        {
            return Ok(shortest);
        }
        let mut wide = self.take_wide();
        let shortest = wide.shortest(budget);
        self.basis = Basis::Wide(wide);
        shortest
    }

    /// An LLL-reduced basis in dimension `t`, with δ = 0.99 and every |μ| ≤ ½ exactly.
    pub(crate) fn reduced_basis(
        &mut self,
        t: usize,
        budget: &Budget,
    ) -> Result<Vec<Vec<BigInt>>, OutOfTime> {
        self.grow_to(t, budget)?;
        let wide = self.take_wide();
        let rows = wide.rows.clone();
        self.basis = Basis::Wide(wide);
        Ok(IntegralBasis::reduce(rows, budget)?.rows)
    }

    fn dimension(&self) -> usize {
        match &self.basis {
            Basis::Unstarted => 0,
            Basis::Narrow(narrow) => narrow.dimension(),
            Basis::Wide(wide) => wide.rows.len(),
        }
    }

    fn grow_to(&mut self, t: usize, budget: &Budget) -> Result<(), OutOfTime> {
        assert!(
            (1..=MAX_DIMENSION).contains(&t),
            "no lattice in dimension {t}"
        );
        budget.check()?;
        if self.dimension() > t {
            self.basis = Basis::Unstarted;
        }
        while self.dimension() < t {
            match &mut self.basis {
                Basis::Unstarted => self.basis = self.start(t, budget)?,
                Basis::Narrow(narrow) if narrow.dimension() < narrow::MAX_DIMENSION => {
                    if narrow.grow().is_err() {
                        (self.basis, self.may_narrow) = (Basis::Unstarted, false);
                    }
                }
                _ => self.grow_wide(budget)?,
            }
        }
        Ok(())
    }

    /// The first basis, in a dimension of at most `t`.
    fn start(&mut self, t: usize, budget: &Budget) -> Result<Basis, OutOfTime> {
        let a = match &mut self.source {
            Source::Multiplier(a) => &*a,
            Source::Residues(congruences) => {
                congruences.restart();
                return Ok(Basis::Wide(WideBasis::default()));
            }
        };
        let minus_a = || -BigInt::from(a.clone());
        if t >= 2
            && self.may_narrow
            && let (Some(small_a), Some(complement)) = (a.to_u128(), (&self.modulus - a).to_u128())
            && let Some(plane) = narrow::euclid(small_a, complement)
        {
            if let Some(narrow) = NarrowBasis::of_plane(plane, small_a) {
                return Ok(Basis::Narrow(Box::new(narrow)));
            }
            let rows = plane.map(|row| row.map(BigInt::from).into()).into();
            let mut wide = WideBasis::new(rows, vec![BigInt::ZERO, minus_a(), 1.into()]);
            wide.reduce(budget)?;
            return Ok(Basis::Wide(wide));
        }
        let rows = vec![vec![self.modulus.clone().into()]];
        Ok(Basis::Wide(WideBasis::new(rows, vec![minus_a(), 1.into()])))
    }

    /// Leaves the lattice unstarted if time runs out half-way.
    fn grow_wide(&mut self, budget: &Budget) -> Result<(), OutOfTime> {
        let mut wide = self.take_wide();
        let t = wide.rows.len() + 1;
        let mut row = mem::take(&mut wide.next);
        if let Source::Residues(congruences) = &mut self.source {
            let long_row = congruences.next_row(t, budget)?;
            if row.last() != long_row.last() || !congruences.hold_for(&row, budget)? {
                row = long_row;
            }
        }
        wide.grow(row, budget)?;
        let is_multiplier = matches!(self.source, Source::Multiplier(_));
        let narrow = (is_multiplier && self.may_narrow && t < narrow::MAX_DIMENSION)
            .then(|| NarrowBasis::of_rows(&wide.rows, &wide.next));
        self.basis = match narrow.flatten() {
            Some(narrow) => Basis::Narrow(Box::new(narrow)),
            None => Basis::Wide(wide),
        };
        Ok(())
    }

    fn take_wide(&mut self) -> WideBasis {
        match mem::replace(&mut self.basis, Basis::Unstarted) {
            Basis::Unstarted => WideBasis::default(),
            Basis::Narrow(narrow) => WideBasis::new(narrow.rows(), narrow.next_row()),
            Basis::Wide(wide) => wide,
        }
    }
}
