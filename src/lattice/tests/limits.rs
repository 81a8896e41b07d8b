//! The largest dimension, the largest modulus, and the end of the budget.

use std::thread;
use std::time::{Duration, Instant};

use super::*;
use crate::budget::{Cancel, OutOfTime};
use crate::lattice::MAX_DIMENSION;
use crate::lattice::knuth::{Trace, TraceStep, algorithm_s};

/// The coordinates of the minimum in the largest dimension, up to the last that is not zero.
fn relation(lattice: Lattice) -> Vec<i64> {
    let found = minima(lattice, 2..=MAX_DIMENSION)
        .pop()
        .unwrap()
        .coordinates;
    assert_eq!(found.len(), MAX_DIMENSION);
    let last = found.iter().rposition(|u| !u.is_zero()).unwrap();
    found[..=last]
        .iter()
        .map(|u| u.try_into().unwrap())
        .collect()
}

fn sparse(terms: &[(usize, i64)]) -> Vec<i64> {
    let mut vector = vec![0; terms[terms.len() - 1].0 + 1];
    terms.iter().for_each(|&(place, u)| vector[place] = u);
    vector
}

#[test]
fn skewed_lattices_keep_their_short_relation() {
    let of = |a: BigUint, m: &BigUint| relation(Lattice::of_multiplier(&a, m));
    for m in [two_to(128), two_to(65536) - 1u8] {
        assert_eq!(of(big(0), &m), [0, 1]);
        assert_eq!(of(big(1), &m), [1, -1]);
        assert_eq!(of(big(3), &m), [3, -1]);
        assert_eq!(of(&m - 1u8, &m), [1, 1]);
    }
    assert_eq!(of(two_to(32) + 1u8, &two_to(64)), [1, -1, -1, 1]);
    assert_eq!(of(big(1), &big(2)), [1, 1]);
    assert_eq!(of(big(6), &big(25)), sparse(&[(0, 1), (5, -1)]));
}

#[test]
fn carry_and_fibonacci_generators_show_their_lags() {
    let m = two_to(576) - two_to(240) + 1u8;
    let rcarry = Lattice::of_multiplier(&two_to(24).modinv(&m).unwrap(), &m);
    assert_eq!(relation(rcarry), sparse(&[(0, 1), (14, -1), (24, 1)]));

    let m = big(4294957665) * two_to(65504) - 1u8;
    let with_carry = Lattice::of_multiplier(&((&m + 1u8) >> 32), &m);
    assert_eq!(relation(with_carry), [1, -(1 << 32)]);

    let (mut lags, m) = (vec![big(0); 41], two_to(32));
    (lags[2], lags[40]) = (big(1), big(1));
    let fibonacci = Lattice::of_residues(powers(&lags, &m, MAX_DIMENSION), &m);
    assert_eq!(relation(fibonacci), sparse(&[(0, 1), (38, 1), (41, -1)]));
}

#[test]
fn an_interrupted_lattice_can_be_asked_again() {
    let mut rng = Rng::with_seed(9);
    let (a, m) = (random_bits(&mut rng, 200), two_to(200));
    let residues = powers(&[a.clone(), a.sqrt()], &m, 32);
    let makers: [&dyn Fn() -> Lattice; 2] = [&|| Lattice::of_multiplier(&a, &m), &|| {
        Lattice::of_residues(residues.clone(), &m)
    }];
    for make in makers {
        let (mut lattice, mut timeout) = (make(), Duration::ZERO);
        assert_eq!(
            lattice.shortest(32, &threads(2).within(timeout)),
            Err(OutOfTime)
        );
        let found = loop {
            timeout = timeout * 3 / 2 + Duration::from_micros(10);
            if let Ok(found) = lattice.shortest(32, &threads(2).within(timeout)) {
                break found;
            }
        };
        assert_eq!([found], *minima(make(), 32..=32));
    }
}

#[test]
fn work_that_would_take_minutes_stops_with_the_budget() {
    let (a, m) = (random_bits(&mut Rng::with_seed(10), 65536), two_to(65536));
    let brief = || threads(2).within(Duration::from_millis(50));
    assert_eq!(
        Lattice::of_multiplier(&a, &m).shortest(MAX_DIMENSION, &brief()),
        Err(OutOfTime)
    );
    assert!(algorithm_s(&a, &m, 12, &brief(), None).len() < 11);
}

#[test]
fn a_cancelled_enumeration_stops_within_a_second() {
    let (a, m) = (random_bits(&mut Rng::with_seed(14), 256), two_to(256));
    for count in [1, 3] {
        let mut lattice = Lattice::of_multiplier(&a, &m);
        lattice.shortest(20, &threads(1)).unwrap();
        let cancel = Cancel::new();
        let budget = threads(count).with_cancel(cancel.clone());
        let cancelled = thread::spawn(move || {
            thread::sleep(Duration::from_millis(300));
            cancel.cancel();
            Instant::now()
        });
        // However fast the machine is, the work outlasts the wait.
        while lattice.shortest(MAX_DIMENSION, &budget).is_ok() {}
        assert!(cancelled.join().unwrap().elapsed() < Duration::from_secs(1));
    }
}

#[test]
fn a_trace_shows_dual_bases_and_is_cut_when_long() {
    let (a, m) = (random_bits(&mut Rng::with_seed(11), 256), two_to(256));
    let mut trace = Trace::default();
    let found = algorithm_s(&a, &m, 4, &threads(1), Some(&mut trace));
    let mut traced = Vec::new();
    for step in trace.steps {
        match step {
            TraceStep::Euclid(turn) => {
                let ([h_prime, h, p_prime, p, _], [q, u, v, _]) = (turn.before, turn.found);
                assert_eq!((u + &q * &h, v + q * &p), (h_prime, p_prime));
                assert!(solves(&[-h, p], &vec![vec![big(1)], vec![a.clone()]], &m));
            }
            TraceStep::Plane { matrices, .. }
            | TraceStep::Extended { matrices, .. }
            | TraceStep::Transformed { matrices, .. }
            | TraceStep::Search { matrices, .. } => {
                for (i, u) in matrices.u.iter().enumerate() {
                    for (j, v) in matrices.v.iter().enumerate() {
                        assert_eq!(
                            crate::lattice::vector::dot(u, v),
                            (&m * u8::from(i == j)).into()
                        );
                    }
                }
            }
            TraceStep::Minimum { shortest, .. } => traced.push(shortest),
        }
    }
    assert_eq!((found.len(), traced), (3, found));
    assert!(trace.omitted[&2] > 0);
}
