//! The best known multipliers, from `data/best.tsv`. `docs/best.md` tells how they were found.

#[cfg(feature = "search")]
mod choice;
#[cfg(test)]
mod tests;

use num_bigint::BigUint;

use super::merit::{Bound, Scoring};
use crate::arith::divisors::{exponent_of_two, power_of_two};
use crate::generator::{Kind, Lcg};
use crate::lattice::{Norm, Side};
#[cfg(feature = "search")]
pub use choice::Best;

/// The scores are those of L'Ecuyer's tables.
pub(crate) const SCORING: Scoring = Scoring {
    side: Side::Dual,
    norm: Norm::L2,
    bound: Bound::Rogers,
};

/// The multiplier with the highest known score for one modulus, up to one dimension.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct BestMultiplier {
    /// The modulus.
    pub m: BigUint,
    /// Whether the generator adds an increment.
    pub kind: Kind,
    /// The last dimension that is scored: 8, 16 or 32.
    pub t: usize,
    /// The multiplier. It gives the maximal period.
    pub a: BigUint,
    /// The lowest score in dimensions 2 to `t`, against [Rogers's bound](Bound::Rogers).
    pub score: f64,
    /// Whether an exhaustive search has shown that no candidate scores more.
    pub is_optimal: bool,
    /// The command that finds the multiplier, or the paper that published it.
    pub source: &'static str,
    /// The dimension of the lowest score, and ν² there.
    pub(crate) weakest: usize,
    pub(crate) nu_squared: BigUint,
}

impl BestMultiplier {
    /// The generator. Its increment is 1 or 0; any odd increment scores as 1 does.
    pub fn lcg(&self) -> Lcg {
        self.kind.lcg(self.a.clone(), self.m.clone())
    }

    fn read(line: &'static str) -> Option<Self> {
        let [kind, m, t, a, weakest, nu_squared, rounds, source] =
            line.split('\t').collect::<Vec<_>>().try_into().ok()?;
        let (exponent, distance) = m
            .strip_prefix("2^")?
            .split_once('-')
            .unwrap_or((&m[2..], "0"));
        let mut row = Self {
            m: power_of_two(exponent.parse().ok()?) - distance.parse::<u32>().ok()?,
            kind: if kind == "lcg" { Kind::Lcg } else { Kind::Mcg },
            t: t.parse().ok()?,
            a: a.parse().ok()?,
            score: 0.0,
            is_optimal: rounds == "all",
            source,
            weakest: weakest.parse().ok()?,
            nu_squared: nu_squared.parse().ok()?,
        };
        let (modulus, _) = row.lcg().lattice_modulus();
        row.score =
            (SCORING.divisor(row.weakest, &modulus, modulus.clone())).score(&row.nu_squared);
        Some(row)
    }
}

fn lines() -> impl Iterator<Item = &'static str> {
    include_str!("../../../data/best.tsv").lines().skip(2)
}

fn read(line: &'static str) -> BestMultiplier {
    BestMultiplier::read(line).expect("a test reads every row")
}

/// The rows for one modulus and kind, by rising t. There are none if the table lacks them.
pub(crate) fn rows_for(m: &BigUint, kind: Kind) -> Vec<BestMultiplier> {
    let exponent = (m - 1u8).bits();
    let start = format!("{kind}\t2^{exponent}");
    let stored = lines().filter(|line| line.starts_with(&start)).map(read);
    let rows = Vec::from_iter(stored.filter(|row| row.m == *m));
    // Modulo 2^e, an MCG has the lattice of the LCG modulo 2^(e−2).
    if rows.is_empty() && kind == Kind::Mcg && exponent_of_two(m) > Some(2) {
        let as_mcg = |row| BestMultiplier {
            m: m.clone(),
            kind,
            ..row
        };
        return rows_for(&(m >> 2), Kind::Lcg)
            .into_iter()
            .map(as_mcg)
            .collect();
    }
    rows
}
