//! Exact shortest vectors. Nothing here knows what a generator is.

mod candidate;
mod congruences;
mod integral;
pub(crate) mod knuth;
mod rows;

use num_bigint::{BigInt, BigUint};

use crate::budget::{Budget, OutOfTime};
use congruences::Congruences;
use integral::IntegralBasis;

pub(crate) const MAX_DIMENSION: usize = 48;

/// The canonical shortest vector of a lattice.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct ShortVector {
    pub(crate) norm_squared: BigUint,
    pub(crate) coordinates: Vec<BigInt>,
}

/// The integer solutions of a system of congruences, grown one dimension at a time.
pub(crate) struct DualLattice {
    congruences: Congruences,
    rows: Vec<Vec<BigInt>>,
}

impl DualLattice {
    /// The u with Σ u_i a^i ≡ 0 mod m.
    pub(crate) fn of_multiplier(a: &BigUint, m: &BigUint) -> Self {
        let powers = std::iter::successors(Some(BigUint::from(1u8)), |r| Some(r * a % m));
        Self::of_residues(powers.take(MAX_DIMENSION).map(|r| vec![r]).collect(), m)
    }

    /// The u with Σ u_i `residues[i]` = 0 in (Z/m)^k.
    pub(crate) fn of_residues(residues: Vec<Vec<BigUint>>, m: &BigUint) -> Self {
        Self {
            congruences: Congruences::new(residues, m),
            rows: Vec::new(),
        }
    }

    /// The exact minimum in dimension `t`.
    pub(crate) fn shortest(&mut self, t: usize, budget: &Budget) -> Result<ShortVector, OutOfTime> {
        let rows = self.reduced_basis(t, budget)?;
        Ok(IntegralBasis::reduce(rows, budget)?
            .shortest(budget)?
            .into())
    }

    /// An LLL-reduced basis in dimension `t`.
    pub(crate) fn reduced_basis(
        &mut self,
        t: usize,
        budget: &Budget,
    ) -> Result<Vec<Vec<BigInt>>, OutOfTime> {
        let mut rows = std::mem::take(&mut self.rows);
        if rows.is_empty() || rows.len() > t {
            rows.clear();
            self.congruences.restart();
        }
        while rows.len() < t {
            rows.iter_mut().for_each(|row| row.push(BigInt::ZERO));
            rows.push(self.congruences.next_row(rows.len() + 1, budget)?);
            rows = IntegralBasis::reduce(rows, budget)?.rows;
        }
        self.rows.clone_from(&rows);
        Ok(rows)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn both_methods_agree_for_every_small_modulus() {
        let budget = Budget::unlimited();
        for (m, a) in (2..60u32)
            .flat_map(|m| (0..m).map(move |a| (m, a)))
            .chain([(1 << 29, 65539)])
        {
            let mut lattice = DualLattice::of_multiplier(&a.into(), &m.into());
            let minima: Vec<_> = (2..=5)
                .map(|t| lattice.shortest(t, &budget).unwrap())
                .collect();
            assert_eq!(
                minima,
                knuth::algorithm_s(&a.into(), &m.into(), 5, &budget, None),
                "{a} {m}"
            );
        }
    }
}
