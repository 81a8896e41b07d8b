//! Each fallback and each precision of the engine: that it runs, and that it is right.

use std::slice;

use super::*;
use crate::lattice::MAX_DIMENSION;
use crate::lattice::basis::big::BigBasis;
use crate::lattice::basis::double::DoubleBasis;
use crate::lattice::basis::either::Basis;
use crate::lattice::lll::lehmer;
use crate::lattice::route::Route;
use crate::lattice::vector::add_multiple;

fn reduced(a: u128, m: u128, t: usize) -> Vec<Vector> {
    let mut lattice = Lattice::of_multiplier(&big(a), &big(m));
    lattice.reduced_basis(t, &threads(1)).unwrap()
}

/// `rows`, with 2^`bits` times the first added to the second.
fn skewed(mut rows: Vec<Vector>, bits: u64) -> Vec<Vector> {
    let first = rows[0].clone();
    add_multiple(&mut rows[1], &two_to(bits).into(), &first);
    rows
}

fn search(rows: Vec<Vector>) -> ShortVector {
    let found = BigBasis::new(rows, Vector::new()).shortest(Norm::L2, None, &threads(1));
    found.unwrap().unwrap().into()
}

/// Searches `rows` as they are, and checks the answer and that `route` gave it.
fn assert_searched_by(route: Route, rows: Vec<Vector>) {
    let expected = exact_minimum(&rows, Norm::L2);
    let (found, routes) = Route::taken_by(|| search(rows));
    assert!(routes.contains(&route), "{routes:?}");
    assert_eq!(found, expected);
}

#[test]
fn every_move_between_doubles_and_big_integers_keeps_the_minima() {
    let mut rng = Rng::with_seed(12);
    let mut generators = vec![(big(1), two_to(128)), (two_to(127), two_to(128))];
    generators.extend((0..600).map(|i| random_generator(&mut rng, 40 + i % 89)));
    let mut missing = vec![
        Route::Doubles,
        Route::EuclidOverflowed,
        Route::TooLargeForDoubles,
        Route::ShrankIntoDoubles,
        Route::DoublesGaveUp,
    ];
    for (a, m) in generators {
        let (found, routes) = Route::taken_by(|| minima(Lattice::of_multiplier(&a, &m), 2..=8));
        let expected = exact_minima(powers(slice::from_ref(&a), &m, 8), &m);
        assert_eq!(found, expected[1..], "a = {a}, m = {m}");
        missing.retain(|route| !routes.contains(route));
    }
    assert_eq!(missing, []);
}

#[test]
fn the_middle_path_agrees_with_big_integers() {
    let (mut rng, mut taken) = (Rng::with_seed(16), 0);
    for round in 0..60 {
        let (a, m) = random_generator(&mut rng, [8, 20, 64, 128, 230, 300][round % 6]);
        let mut recurrence = vec![a.clone(); 1 + round % 3];
        recurrence[1..].fill_with(|| random_bits(&mut rng, 300) % &m);
        let last = [12, 18, 18, 20, 26][round % 5];
        let mut lattice = match &recurrence[..] {
            [a] => Lattice::of_multiplier(a, &m),
            _ => Lattice::of_residues(powers(&recurrence, &m, last), &m),
        };
        for t in (9..=last).filter(|t| t % 7 != round % 7) {
            let (found, routes) = Route::taken_by(|| lattice.shortest(t, &threads(1)).unwrap());
            if routes.contains(&Route::WideDoubles) && (t == last || rng.u8(..4) == 0) {
                let rows = triangular(powers(&recurrence, &m, t), &m);
                let mut fresh = BigBasis::new(rows, Vector::new());
                fresh.reduce(&threads(1)).unwrap();
                assert_eq!(found, search(fresh.rows), "{recurrence:?} mod {m}, t = {t}");
                taken += 1;
            }
        }
    }
    assert!(taken > 60, "{taken}");
}

#[test]
fn an_ill_conditioned_basis_is_searched_in_integers() {
    let rows = skewed(reduced(16807, (1 << 31) - 1, 5), 22);
    let mut basis = Basis::Double(DoubleBasis::of_rows(&rows, &rows[0]).unwrap());
    let (found, routes) = Route::taken_by(|| basis.shortest(Norm::L2, None, &threads(1)));
    assert_eq!(found, Ok(Some(exact_minimum(&rows, Norm::L2))));
    assert_eq!(
        routes,
        [Route::DoublesIllConditioned, Route::ExactEnumeration].into()
    );
}

#[test]
fn the_exact_lll_finishes_what_lehmers_leaves() {
    let (a, m) = (random_bits(&mut Rng::with_seed(13), 300), two_to(300));
    let mut rows = triangular(powers(&[a], &m, 6), &m);
    let expected = exact_minimum(&rows, Norm::L2);
    let (_, routes) =
        Route::taken_by(|| lehmer::reduce_in_steps::<MAX_DIMENSION>(&mut rows, 5, &threads(1)));
    assert!(routes.contains(&Route::ExactLll));
    assert_eq!(
        ExactBasis::reduce(rows.clone(), &threads(1)).unwrap().rows,
        rows
    );
    assert_eq!(exact_minimum(&rows, Norm::L2), expected);
}

#[test]
fn a_large_tree_is_searched_in_f32_unless_it_is_ill_conditioned() {
    let rows = reduced(16807, (1 << 31) - 1, 26);
    assert_searched_by(Route::SinglePrecision, rows.clone());
    assert_searched_by(Route::SinglePrecisionRefused, skewed(rows, 14));
}

#[test]
fn bkz_keeps_the_minimum() {
    let rows = reduced(6364136223846793005, 1 << 64, 34);
    let (found, routes) = Route::taken_by(|| search(rows));
    assert!(routes.contains(&Route::Bkz));
    // From PARI/GP's qfminim.
    assert_eq!(found.norm_squared, big(32));
}

/// A lattice with many shortest vectors is magnified and nudged, so that their lengths differ far
/// below the precision of a float. Without the margin, rounding would decide among them.
#[test]
fn lengths_that_floats_cannot_tell_apart() {
    let mut rng = Rng::with_seed(8);
    for (a, m, t, count) in [
        (1, 2, 6, 30),
        (12, 101, 12, 10),
        (16807, (1 << 31) - 1, 26, 3),
    ] {
        let rows = reduced(a, m, t);
        for _ in 0..count {
            let factor = BigInt::from(random_bits(&mut rng, 80));
            let mut nudge = |row: &Vector| row.iter().map(|u| u * &factor + rng.i8(..)).collect();
            let rows: Vec<_> = rows.iter().map(&mut nudge).collect();
            let expected = exact_minimum(&rows, Norm::L2);
            let (found, routes) = Route::taken_by(|| search(rows));
            assert_eq!(found, expected);
            assert!(!routes.contains(&Route::ExactEnumeration));
            assert_eq!(routes.contains(&Route::SinglePrecision), t == 26);
        }
    }
}

#[test]
fn residues_take_the_fast_path() {
    let mut rng = Rng::with_seed(15);
    for (m, order, first, side) in [
        (big(1_000_000), 1, 1, Side::Dual),
        (two_to(64), 1, 2, Side::Dual),
        (two_to(31) - 1u8, 3, 1, Side::Dual),
        (two_to(61) - 1u8, 2, 4, Side::Dual),
        (big(1_048_573), 1, 1, Side::Primal),
    ] {
        let residue = |_| (0..order).map(|_| random_bits(&mut rng, 70) % &m).collect();
        let lattice = Lattice::of_residues((0..8).map(residue).collect(), &m);
        let mut lattice = lattice.measured(measure(side, Norm::L2));
        lattice.shortest(first, &threads(1)).unwrap();
        let (_, routes) = Route::taken_by(|| minima(lattice, first..=8));
        assert_eq!(routes, [Route::Doubles].into(), "m = {m}");
    }
}
