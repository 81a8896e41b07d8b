//! Small moduli, where every short vector can be tried.

use super::*;
use crate::lattice::knuth::algorithm_s;
use crate::lattice::short_vector::Candidate;

/// The best solution among all vectors of `t` coordinates with a squared length up to `limit`.
fn best_in_ball(residues: &Residues, m: u128, t: usize, limit: &BigUint) -> Option<ShortVector> {
    let limit = i128::try_from(limit).unwrap();
    let ball = lists(t, |u: &[i128]| {
        let reach = (limit - Norm::L2.size(u)).isqrt();
        -reach..=reach
    });
    let solutions = ball
        .into_iter()
        .filter(|u| solves_small(u, residues, m as i128) && u.iter().any(|&u| u != 0));
    solutions.map(Candidate::new).min().map(ShortVector::from)
}

#[test]
fn every_multiplier_of_every_small_modulus() {
    for m in 2..=64 {
        for a in 0..m {
            let (big_a, big_m, residues) = (big(a), big(m), powers(&[big(a)], &big(m), 6));
            let found = minima(Lattice::of_multiplier(&big_a, &big_m), 1..=6);
            for (t, vector) in (1..).zip(&found) {
                let expected = best_in_ball(&residues, m, t, &vector.norm_squared);
                assert_eq!(Some(vector), expected.as_ref(), "a = {a}, m = {m}");
            }
            let by_knuth = algorithm_s(&big_a, &big_m, 6, &threads(1), None);
            assert_eq!(by_knuth, found[1..], "a = {a}, m = {m}");
        }
    }
}

#[test]
fn residues_that_are_zero_repeated_or_not_invertible() {
    let mut rng = Rng::with_seed(1);
    for _ in 0..1000 {
        let (m, order) = (rng.u128(2..=12), rng.usize(1..=4));
        let residues = awkward_residues(&mut rng, &big(m), order, 5);
        let lattice = Lattice::of_residues(residues.clone(), &big(m));
        for (t, vector) in (1..).zip(minima(lattice, 1..=5)) {
            let expected = best_in_ball(&residues, m, t, &vector.norm_squared);
            assert_eq!(Some(vector), expected, "{residues:?} modulo {m}");
        }
    }
}
