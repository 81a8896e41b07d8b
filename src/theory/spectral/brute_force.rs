//! Every lattice, norm and family of projections of small recurrences, against their points.

use std::collections::BTreeSet;

use num_traits::ToPrimitive;

use super::*;
use crate::arith::factor::Factorer;
use crate::budget::Budget;

/// The first `count` values from every state.
fn sequences(coefficients: &[i64], m: i64, count: usize) -> Vec<Vec<i64>> {
    let order = coefficients.len() as u32;
    let run = |state: i64| {
        let mut values: Vec<_> = (0..order).map(|i| state / m.pow(i) % m).collect();
        while values.len() < count {
            let terms = coefficients.iter().zip(values.iter().rev());
            values.push(terms.map(|(a, x)| a * x).sum::<i64>() % m);
        }
        values
    };
    (0..m.pow(order)).map(run).collect()
}

/// The least Σ|u_i|^`power` of the lattice of `points`, or of its dual.
fn least_size(points: &BTreeSet<Vec<i64>>, t: usize, m: i64, side: Side, power: u32) -> i64 {
    let size = |u: &Vec<i64>| u.iter().map(|&x| x.min(m - x).pow(power)).sum::<i64>();
    let is_relation = |u: &Vec<i64>| {
        let dot = |x: &Vec<i64>| u.iter().zip(x).map(|(u, x)| u * x).sum::<i64>();
        points.iter().all(|x| dot(x) % m == 0)
    };
    let residues = (1..m.pow(t as u32)).map(|n| (0..t as u32).map(|i| n / m.pow(i) % m).collect());
    let least = match side {
        Side::Primal => points.iter().map(size).filter(|&size| size > 0).min(),
        Side::Dual => residues.filter(is_relation).map(|u| size(&u)).min(),
    };
    least.unwrap_or(i64::MAX).min(m.pow(power))
}

/// The sets of `size` places below `bound` that hold 0, in lexicographic order.
fn sets(size: usize, bound: usize) -> BTreeSet<Vec<usize>> {
    let masks = (1..1u32 << bound).filter(|mask| mask % 2 == 1 && mask.count_ones() == size as u32);
    masks
        .map(|mask| (0..bound).filter(|i| mask >> i & 1 == 1).collect())
        .collect()
}

fn divisor(t: usize, order: usize, m: f64, side: Side, norm: Norm) -> f64 {
    let share = order as f64 / t as f64;
    let constant = match norm {
        Norm::L2 => [4.0 / 3.0, 2.0, 4f64][t - 2].powf(0.5 / t as f64),
        Norm::L1 => [2.0, 6.0, 24f64][t - 2].powf(1.0 / t as f64),
    };
    match (side, t > order) {
        (Side::Dual, true) => constant * m.powf(share),
        (Side::Primal, true) => constant * m.powf(1.0 - share),
        (Side::Dual, false) => m,
        (Side::Primal, false) => 1.0,
    }
}

#[test]
fn small_recurrences_agree_with_their_points() {
    let (factorer, mut random) = (Factorer::default(), fastrand::Rng::with_seed(13));
    let context = Context::new(&factorer, Budget::unlimited());
    let mut below = |bound: i64| random.i64(0..bound);
    for round in 0..24 {
        let (order, m) = (2 + round % 2, 3 + below(7));
        let coefficients: Vec<_> = (0..order).map(|_| 1 + below(m - 1)).collect();
        let terms = (1..).zip(&coefficients).map(|(i, a)| format!("a{i}={a}, "));
        let text = format!("mrg({}m={m})", String::from_iter(terms));
        let runs = sequences(&coefficients, m, 7);
        for (side, norm, power) in [
            (Side::Dual, Norm::L2, 2),
            (Side::Dual, Norm::L1, 1),
            (Side::Primal, Norm::L2, 2),
            (Side::Primal, Norm::L1, 1),
        ] {
            let query = Query::default().with_lattice(side).with_norm(norm);
            let found = of(
                &text.parse().unwrap(),
                &query.with_projections([4, 7, 6]),
                &context,
            );
            let found = found.unwrap().projections.unwrap();
            let (mut count, mut merit) = (0, f64::INFINITY);
            assert_eq!(found.worst.len(), 3, "{text}");
            for ((t, bound), worst) in [(2, 7), (3, 6), (4, 4)].into_iter().zip(&found.worst) {
                let measured = |set: Vec<usize>| {
                    let project = |run: &Vec<i64>| set.iter().map(|&i| run[i]).collect();
                    let points = runs.iter().map(project).collect();
                    count += 1;
                    (least_size(&points, t, m, side, power), set)
                };
                let (size, set) = sets(t, bound).into_iter().map(measured).min().unwrap();
                let got = (worst.length().to_i64().unwrap(), &worst.indices);
                assert_eq!(got, (size, &set), "{text} {side:?} {norm:?}");
                let length = (size as f64).powf(1.0 / f64::from(power));
                merit = merit.min(length / divisor(t, order, m as f64, side, norm));
            }
            assert_eq!(found.count, count);
            assert!(
                (found.merit.unwrap() - merit).abs() < 1e-12,
                "{text} {side:?} {norm:?}"
            );
        }
    }
}

#[test]
fn with_no_time_there_is_a_count_and_no_merit() {
    let factorer = Factorer::default();
    let context = Context::new(&factorer, Budget::unlimited().within(Duration::ZERO));
    let query = Query::default().with_projections([8, 32, 16, 12, 10]);
    let found = of(&"minstd".parse().unwrap(), &query, &context).unwrap();
    assert!(!found.is_complete());
    let projections = found.projections.unwrap();
    assert_eq!((projections.count, projections.merit), (430, None));
}

#[test]
fn choices_that_cannot_go_together_are_refused() {
    let projected = || Query::default().with_projections([8, 8]);
    for query in [
        projected().with_lag(2u32),
        projected().with_indices([0u32, 5]),
        projected().with_dimensions(2..=6),
        projected().with_algorithm_s(),
        Query::default()
            .with_lattice(Side::Primal)
            .with_algorithm_s(),
        Query::default()
            .with_norm(Norm::L1)
            .with_bound(crate::Bound::Rogers),
        Query::default().with_projections([]),
        Query::default().with_projections([2, 1]),
        Query::default().with_projections([49]),
        Query::default().with_projections([2; 49]),
        Query::default().with_projections([2, 10_000_002]),
        Query::default().with_projections([2, usize::MAX, usize::MAX]),
    ] {
        assert!(query.check().is_err(), "{query:?}");
    }
    assert!(
        Query::default()
            .with_projections([2, 10_000_001])
            .check()
            .is_ok()
    );
}
