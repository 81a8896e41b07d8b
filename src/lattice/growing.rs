//! The lattice of the first t residues of a sequence, for one t after another.

use std::iter;

use num_bigint::{BigInt, BigUint};

use super::basis::big::BigBasis;
use super::basis::either::Basis;
use super::congruences::Congruences;
use super::dimensions::MAX_DIMENSION;
#[cfg(feature = "report")]
use super::lll::exact::ExactBasis;
use super::measure::{Measure, Norm, Side};
use super::short_vector::ShortVector;
use crate::budget::{Activity, Budget, OutOfTime};

/// From these dimensions, or this product of dimension and modulus bits, progress is announced.
const SLOW_DIMENSION: usize = 36;
const SLOW_L1_DIMENSION: usize = 13;
const SLOW_SIZE: u64 = 1 << 16;

/// A lattice in each dimension up to [`MAX_DIMENSION`]. It is the dual one in the Euclidean norm,
/// unless it is [measured](Self::measured) otherwise.
///
/// Ask for dimensions in rising order: going back starts again from the first.
pub(crate) struct Lattice {
    source: Coefficients,
    modulus: BigUint,
    measure: Measure,
    basis: Basis,
}

/// A [`Lattice`] that keeps the default [`Measure`].
#[cfg(feature = "report")]
pub(crate) type DualLattice = Lattice;

enum Coefficients {
    /// The powers of a multiplier, which need no solver. Only the dual lattice can use this.
    Multiplier(BigUint),
    Residues(Congruences),
}

impl Lattice {
    /// The lattice of the u with Σ u_i a^i ≡ 0 mod m, for any a and m ≥ 2.
    pub(crate) fn of_multiplier(a: &BigUint, m: &BigUint) -> Self {
        Self::new(Coefficients::Multiplier(a % m), m)
    }

    /// The lattice of the u with Σ u_i `residues[i]` = 0 in (Z/m)^k. Dimension t uses the first t
    /// residues, which must exist and all have the same length k.
    pub(crate) fn of_residues(residues: Vec<Vec<BigUint>>, m: &BigUint) -> Self {
        Self::new(Coefficients::Residues(Congruences::new(residues, m)), m)
    }

    fn new(source: Coefficients, m: &BigUint) -> Self {
        Self {
            source,
            modulus: m.clone(),
            measure: Measure::default(),
            basis: Basis::default(),
        }
    }

    /// The lattice of the same residues on another side, or in another norm.
    pub(crate) fn measured(mut self, measure: Measure) -> Self {
        if let (Coefficients::Multiplier(a), Side::Primal) = (&self.source, measure.side) {
            let m = &self.modulus;
            let powers = iter::successors(Some(BigUint::from(1u8)), |power| Some(power * a % m));
            let residues = powers.take(MAX_DIMENSION).map(|power| vec![power]);
            self.source = Coefficients::Residues(Congruences::new(residues.collect(), m));
        }
        Self {
            measure,
            basis: Basis::default(),
            ..self
        }
    }

    /// The exact minimum in dimension `t`, from 1 to [`MAX_DIMENSION`].
    pub(crate) fn shortest(&mut self, t: usize, budget: &Budget) -> Result<ShortVector, OutOfTime> {
        let shortest = self.shortest_within(t, None, budget)?;
        Ok(shortest.expect("a search with no limit finds at least a row"))
    }

    /// The shortest vector, if its [size](Norm::size) is at most `limit`. A low limit saves time.
    pub(crate) fn shortest_within(
        &mut self,
        t: usize,
        limit: Option<&BigInt>,
        budget: &Budget,
    ) -> Result<Option<ShortVector>, OutOfTime> {
        let is_slow =
            t >= SLOW_DIMENSION || t >= SLOW_L1_DIMENSION && self.measure.norm == Norm::L1;
        if is_slow || t as u64 * self.modulus.bits() >= SLOW_SIZE {
            budget.announce(Activity::Enumerating { dimension: t });
        }
        self.grow_to(t, budget)?;
        self.basis.shortest(self.measure.norm, limit, budget)
    }

    /// An LLL-reduced basis in dimension `t`, with δ = 0.99 and every |μ| ≤ ½ exactly.
    #[cfg(feature = "report")]
    pub(crate) fn reduced_basis(
        &mut self,
        t: usize,
        budget: &Budget,
    ) -> Result<Vec<Vec<BigInt>>, OutOfTime> {
        self.grow_to(t, budget)?;
        Ok(ExactBasis::reduce(self.basis.to_big().rows, budget)?.rows)
    }

    fn grow_to(&mut self, t: usize, budget: &Budget) -> Result<(), OutOfTime> {
        assert!(
            (1..=MAX_DIMENSION).contains(&t),
            "no lattice in dimension {t}"
        );
        budget.check()?;
        let (basis, m) = (&mut self.basis, &self.modulus);
        if basis.dimension() > t {
            *basis = Basis::default();
        }
        while let reached = basis.dimension()
            && reached < t
        {
            match &mut self.source {
                Coefficients::Multiplier(a) if reached == 0 => *basis = start(a, m, t, budget)?,
                Coefficients::Multiplier(_) => basis.grow_by_shift(budget)?,
                Coefficients::Residues(congruences) => {
                    congruences.truncate(reached);
                    congruences.choose(reached, budget)?;
                    basis.grow(congruences, self.measure.side, m, None, budget)?;
                }
            }
        }
        Ok(())
    }
}

/// The first basis for the multiplier `a`, in a dimension of at most `t`.
fn start(a: &BigUint, m: &BigUint, t: usize, budget: &Budget) -> Result<Basis, OutOfTime> {
    if t >= 2
        && let Some(plane) = Basis::of_plane(a, m, 1, budget)?
    {
        return Ok(plane);
    }
    let next = vec![-BigInt::from(a.clone()), 1.into()];
    Ok(Basis::Big(BigBasis::new(
        vec![vec![m.clone().into()]],
        next,
    )))
}
