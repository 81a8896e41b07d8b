//! Short relations among the places of a matrix generator.
//!
//! A few neighbouring coordinates of one state are tested with the same ones of the next, which
//! finds a sparse relation however many rows there are.

use num_bigint::BigInt;

use super::Relation;
use crate::budget::Budget;
use crate::generator::Matrix;
use crate::lattice::DualLattice;
use crate::theory::merit::Merit;
use crate::theory::spectral::Spectral;

/// How many neighbouring coordinates are taken.
const NEIGHBOURS: usize = 4;
/// A relation is short if it is this many bits under the best, which chance hardly ever is.
const SHORT_BY: f64 = 4.0;

/// The shortest relation found. For MIXMAX, also the shortest without coordinate 0, which its
/// libraries never output. `lattice` is that of the successive places.
pub(super) fn relations(
    matrix: &Matrix,
    lattice: Option<&Spectral>,
    budget: &Budget,
) -> Vec<Relation> {
    let (k, m) = (matrix.order(), &matrix.m);
    let relation = |places: &[usize], vector: &[BigInt]| {
        let terms = places.iter().copied().zip(vector.iter().cloned());
        Relation {
            terms: terms.filter(|(_, u)| u.bits() > 0).collect(),
            is_bitwise: false,
        }
    };
    let mut found = Vec::new();
    let count = NEIGHBOURS.min(k);
    for first in 0..=k - count {
        let places: Vec<_> = (first..first + count)
            .chain(k + first..k + first + count)
            .collect();
        let wanted: Vec<_> = places.iter().map(|&place| place.into()).collect();
        let shortest = matrix
            .rows_at(&wanted, budget)
            .and_then(|rows| DualLattice::of_residues(rows, m).shortest(places.len(), budget));
        let Ok(shortest) = shortest else { break };
        let merit = Merit {
            t: places.len(),
            nu_squared: &shortest.norm_squared,
            volume: &m.pow(places.len().min(k) as u32),
        };
        if merit.bits_lost() >= SHORT_BY {
            found.push(relation(&places, &shortest.coordinates));
        }
    }
    let successive = lattice.iter().flat_map(|lattice| &lattice.dimensions);
    for failing in successive.filter(|dimension| dimension.fails()) {
        found.push(relation(&Vec::from_iter(0..failing.t), &failing.vector));
    }
    found.sort_by_cached_key(Relation::nu_squared);
    let is_shown = |relation: &&Relation| matrix.is_mixmax() && !relation.has_first_coordinate(k);
    let mut chosen: Vec<_> = [found.first(), found.iter().find(is_shown)]
        .into_iter()
        .flatten()
        .cloned()
        .collect();
    chosen.dedup();
    chosen
}
