//! Larger inputs, where the methods test each other and identities test them all.

use std::slice;

use num_traits::Signed;

use super::*;
use crate::lattice::knuth::algorithm_s;
use crate::lattice::vector::dot;

#[test]
fn multipliers_agree_with_the_exact_method() {
    let mut rng = Rng::with_seed(2);
    for (bits, last, count) in [(8..=140, 9, 400), (16..=200, 20, 20), (200..=1500, 6, 30)] {
        for _ in 0..count {
            let bits = rng.u64(bits.clone());
            let (a, m) = random_generator(&mut rng, bits);
            let residues = powers(slice::from_ref(&a), &m, last);
            let expected = exact_minima(residues.clone(), &m);
            let found = minima(Lattice::of_multiplier(&a, &m), 2..=last);
            assert_eq!(found, expected[1..], "a = {a}, m = {m}");
            let as_residues = minima(Lattice::of_residues(residues, &m), 1..=last);
            assert_eq!(as_residues, expected, "a = {a}, m = {m}");
        }
    }
}

#[test]
fn recurrences_and_their_subsequences_agree_with_the_exact_method() {
    let mut rng = Rng::with_seed(3);
    for _ in 0..100 {
        let (bits, order) = (rng.u64(2..=70), rng.usize(2..=6));
        let (_, m) = random_generator(&mut rng, bits);
        let coefficients: Vec<_> = (0..order)
            .map(|_| random_generator(&mut rng, bits).0)
            .collect();
        let mut residues = powers(&coefficients, &m, 40);
        if rng.bool() {
            rng.shuffle(&mut residues);
        }
        residues.truncate(order + 5);
        let found = minima(Lattice::of_residues(residues.clone(), &m), 1..=order + 5);
        assert!(
            found
                .iter()
                .all(|vector| solves(&vector.coordinates, &residues, &m))
        );
        assert_eq!(
            found,
            exact_minima(residues, &m),
            "{coefficients:?} modulo {m}"
        );
    }
}

#[test]
fn algorithm_s_agrees_with_the_engine() {
    let mut rng = Rng::with_seed(4);
    for (bits, last, count) in [(16, 9, 20), (32, 8, 60), (64, 7, 60), (300, 5, 20)] {
        for _ in 0..count {
            let m = two_to(bits) - rng.u8(..2);
            let a = random_bits(&mut rng, bits);
            let expected = minima(Lattice::of_multiplier(&a, &m), 2..=last);
            assert_eq!(
                algorithm_s(&a, &m, last, &threads(1), None),
                expected,
                "a = {a}, m = {m}"
            );
        }
    }
}

#[test]
fn an_inverse_has_the_same_minima_and_they_fall_with_the_dimension() {
    let mut rng = Rng::with_seed(5);
    for (bits, last) in [(32, 36), (64, 36), (128, 34), (1024, 16), (8192, 6)] {
        let (a, m) = (random_bits(&mut rng, bits) | big(1), two_to(bits));
        let found = minima(Lattice::of_multiplier(&a, &m), 2..=last);
        let inverse = Lattice::of_multiplier(&a.modinv(&m).unwrap(), &m);
        assert_eq!(lengths(&found), lengths(&minima(inverse, 2..=last)));
        assert!(found.is_sorted_by(|lower, higher| lower.norm_squared >= higher.norm_squared));
        let residues = powers(&[a], &m, last);
        for ShortVector {
            norm_squared,
            coordinates,
        } in &found
        {
            assert!(solves(coordinates, &residues, &m));
            assert_eq!(dot(coordinates, coordinates).magnitude(), norm_squared);
        }
    }
}

#[test]
fn neither_threads_nor_earlier_questions_change_the_vector() {
    // The first has many ties. Both are large enough to start threads.
    for (a, m) in [(69069, 1 << 32), (6364136223846793005, 1 << 64)] {
        let lattice = || Lattice::of_multiplier(&big(a), &big(m));
        let in_turn = minima(lattice(), 2..=40);
        for count in [1, 3, 64] {
            let mut lattice = lattice();
            for t in [40, 40, 7, 2, 20] {
                assert_eq!(
                    lattice.shortest(t, &threads(count)).unwrap(),
                    in_turn[t - 2]
                );
            }
        }
    }
}

#[test]
fn the_search_finds_what_lll_misses() {
    let (mut rng, budget, m) = (Rng::with_seed(6), threads(1), two_to(64));
    for (t, count) in [(8, 600), (24, 8)] {
        let mut misses = 0;
        for _ in 0..count {
            let mut lattice = Lattice::of_multiplier(&random_bits(&mut rng, 64), &m);
            let rows = lattice.reduced_basis(t, &budget).unwrap();
            let best_row = rows.iter().map(|row| dot(row, row)).min().unwrap();
            let found = lattice.shortest(t, &budget).unwrap();
            assert_eq!(found, exact_minimum(&rows, Norm::L2));
            misses += usize::from(&found.norm_squared < best_row.magnitude());
        }
        assert!(misses > 0, "no row was too long in dimension {t}");
    }
}

#[test]
fn a_reduced_basis_spans_the_lattice() {
    let mut rng = Rng::with_seed(7);
    for bits in 2..200 {
        let (a, m) = random_generator(&mut rng, bits);
        let rows = Lattice::of_multiplier(&a, &m)
            .reduced_basis(3, &threads(1))
            .unwrap();
        let residues = powers(&[a], &m, 3);
        assert!(rows.iter().all(|row| solves(row, &residues, &m)));
        let minor = |i: usize, j: usize| &rows[1][i] * &rows[2][j] - &rows[1][j] * &rows[2][i];
        assert_eq!(
            dot(&rows[0], &[minor(1, 2), minor(2, 0), minor(0, 1)]).magnitude(),
            &m
        );
        assert!(dot(&rows[0], &rows[1]).abs() * 2 <= dot(&rows[0], &rows[0]));
    }
}
