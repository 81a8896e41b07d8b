//! Every cloud is checked against running the generator: what it holds, and what it says of itself.

use std::collections::BTreeSet;

use num_bigint::BigInt;
use num_traits::ToPrimitive;

use super::*;
use crate::generator::Lcg;

const DETAIL: Detail = Detail {
    points: 300,
    planes: 40,
};

fn geometry(generator: &Generator) -> Geometry {
    let factorer = Default::default();
    let context = Context::new(&factorer, Budget::unlimited());
    Geometry::of(generator, &context).unwrap().unwrap()
}

fn clouds(geometry: &Geometry) -> Vec<Cloud> {
    let budget = Budget::unlimited();
    let pairs = [Extent::Whole, Extent::Corner, Extent::Telling]
        .map(|extent| geometry.pairs(extent, DETAIL, &budget).unwrap());
    let triples = geometry.triples(DETAIL, &budget).unwrap();
    pairs.into_iter().flatten().chain([triples]).collect()
}

fn triples(expression: &str) -> Cloud {
    clouds(&geometry(&expression.parse().unwrap()))
        .pop()
        .unwrap()
}

/// In the numbers that are drawn: each point is in the region, and on a plane if any is drawn.
fn assert_drawn_truly(cloud: &Cloud, what: &str) {
    for point in cloud.scaled_points() {
        assert!(point.iter().all(|x| (0.0..=1.0).contains(x)), "{what}");
        if let Some(planes) = cloud.planes.as_ref().filter(|p| !p.distances.is_empty()) {
            let normal = planes.unit_normal();
            let distance: f64 = point.iter().zip(normal).map(|(x, n)| x * n).sum();
            let is_on = |plane: &f64| (plane - distance).abs() < 1e-8;
            assert!(planes.distances.iter().any(is_on), "{what}");
        }
    }
}

/// The states after the tail, found by marking them.
fn cycle(a: u64, c: u64, m: u64, seed: u64) -> Vec<u64> {
    let (mut seen, mut states, mut x) = (vec![None; m as usize], Vec::new(), seed);
    while seen[x as usize].is_none() {
        seen[x as usize] = Some(states.len());
        states.push(x);
        x = (a * x + c) % m;
    }
    states.split_off(seen[x as usize].unwrap())
}

/// Returns the sources met, so that a test can tell that it reached them all.
fn check_against_running(a: u64, c: u64, m: u64, seed: u64) -> Vec<Sampling> {
    let lcg = Lcg::new(a, c, m).unwrap().with_seed(seed);
    let (what, cycle) = (lcg.to_string(), cycle(a, c, m, seed));
    let mut sources = Vec::new();
    for cloud in clouds(&geometry(&lcg.into())) {
        let (states, is_sample): (Vec<u64>, _) = match &cloud.source {
            Sampling::Cycle(length) => {
                assert_eq!(*length, cycle.len(), "{what}");
                (cycle.clone(), false)
            }
            Sampling::Run => (cycle[..cloud.points.len()].to_vec(), false),
            Sampling::Lattice { seeds, is_sample } => {
                let states = match seeds {
                    Seeds::Own => cycle.clone(),
                    Seeds::All => (0..m).collect(),
                    Seeds::Congruent(q) => {
                        let q = q.to_u64().unwrap();
                        (cycle[0] % q..m).step_by(q as usize).collect()
                    }
                };
                (states, *is_sample)
            }
        };
        let tuple = |x: u64| {
            let run = std::iter::successors(Some(x), |x| Some((a * x + c) % m));
            run.take(cloud.positions.len()).collect::<Vec<_>>()
        };
        let is_inside = |point: &Vec<u64>| point.iter().all(|x| x << cloud.zoom < m);
        let starts = states.into_iter().filter(|x| x << cloud.zoom < m);
        let expected: BTreeSet<_> = starts.map(tuple).filter(is_inside).collect();
        let small = |point: &Tuple| point.iter().map(|x| x.to_u64().unwrap()).collect();
        let drawn: BTreeSet<Vec<u64>> = cloud.points.iter().map(small).collect();
        assert_eq!(drawn.len(), cloud.points.len(), "{what}");
        assert!(drawn.is_subset(&expected), "{what}");
        assert_eq!(drawn.len() < expected.len(), is_sample, "{what}");
        assert_drawn_truly(&cloud, &what);
        sources.push(cloud.source);
    }
    sources
}

#[test]
fn every_small_lcg_is_drawn_truly() {
    for m in 2..=18 {
        for index in 0..m * m {
            for seed in [0, 1, m / 2] {
                check_against_running(index / m, index % m, m, seed);
            }
        }
    }
}

#[test]
fn corners_from_the_lattice_are_those_of_running() {
    let mut random = fastrand::Rng::with_seed(5);
    let mut sources = Vec::new();
    for m in [1 << 17, 177_147, 400_000, 100_003, 3 * 65_537, 360_360] {
        let skewed = [1, 3, 5, 21, m / 2 + 3, m / 4 - 1, m - 5, 1027];
        let others: Vec<_> = (0..6).map(|_| random.u64(..m)).collect();
        for a in skewed.into_iter().chain(others) {
            sources.extend(check_against_running(a, 0, m, 1));
            sources.extend(check_against_running(
                a,
                random.u64(..m),
                m,
                random.u64(..m),
            ));
        }
    }
    let lattice = |seeds, is_sample| Sampling::Lattice { seeds, is_sample };
    for source in [
        lattice(Seeds::Own, false),
        lattice(Seeds::Own, true),
        lattice(Seeds::All, false),
        lattice(Seeds::Congruent(3u32.into()), false),
    ] {
        assert!(sources.contains(&source), "{source:?}");
    }
}

#[test]
fn no_wider_family_holds_the_cycle() {
    // With a = 3 mod 8 the spectral test's vector may hold only half of the cycle on one family.
    for a in (3..256).step_by(8) {
        let (cycle, lcg) = (cycle(a, 0, 256, 1), Lcg::new(a, 0, 256).unwrap());
        let holds = |&(u, v): &(i64, i64)| {
            let phase = |&x: &u64| (u * x as i64 + v * (a * x) as i64).rem_euclid(256);
            (u, v) != (0, 0) && cycle.iter().all(|x| phase(x) == phase(&cycle[0]))
        };
        let normals = (0..20).flat_map(|u| (-20..20).map(move |v| (u, v)));
        let least = normals.filter(holds).map(|(u, v)| u * u + v * v).min();
        let cloud = clouds(&geometry(&lcg.into())).remove(0);
        assert_eq!(cloud.planes.unwrap().nu_squared.to_i64(), least, "{a}");
        let tested =
            Lattice::of_multiplier(&a.into(), &64u32.into()).shortest(2, &Budget::unlimited());
        let is_wider = tested.unwrap().norm_squared.to_i64() < least;
        assert_eq!(cloud.has_wider_half, is_wider, "{a}");
    }
}

#[test]
fn randu_has_15_planes() {
    let cloud = triples("randu");
    let planes = cloud.planes.unwrap();
    assert_eq!(planes.normal, [9, -6, 1].map(BigInt::from));
    assert_eq!((cloud.zoom, planes.distances.len()), (0, 15));
}

#[test]
fn large_lcgs_show_planes_through_true_tuples() {
    for expression in [
        "mmix",
        "minstd",
        "cernlib",
        "pcg64",
        "java",
        "ranecu",
        "wichmann-hill",
        "rcarry",
        "awc(b=10, r=21, s=2)",
        "mwc(a=4294957665, b=2^32)",
        "lcg(a=2^32+1, c=1, m=2^64)",
        "lcg(a=3^2501, m=2^4096)",
        "lcg(a=7^1000, c=1, m=3^2000)",
    ] {
        let generator: Generator = expression.parse().unwrap();
        let lcg = generator.as_lcg().unwrap().visible();
        for cloud in &clouds(&geometry(&generator))[1..] {
            assert!(cloud.points.len() >= 20, "{expression}");
            let planes = cloud.planes.as_ref().unwrap();
            assert!(!planes.distances.is_empty(), "{expression}");
            assert_drawn_truly(cloud, expression);
            for point in &cloud.points {
                let from_there = lcg.clone().with_seed(point[0].clone());
                let value = |&position: &usize| from_there.states().nth(position).unwrap();
                assert!(cloud.positions.iter().map(value).eq(point.clone()));
            }
        }
    }
}

#[test]
fn a_cycle_that_avoids_the_corners_is_shown_whole() {
    let cloud = clouds(&geometry(&"lcg(a=2^40-1, c=1, m=2^64)".parse().unwrap())).remove(2);
    assert_eq!((cloud.zoom, cloud.points.len()), (0, DETAIL.points));
}

#[test]
fn an_mrgs_points_obey_its_recurrence() {
    let known = [
        ("kaplan-additive", vec![0, 21, 22], vec![1, 1]),
        ("knuthran2", vec![0, 1, 2], vec![-314159269, 271828183]),
        ("mrg(a5=77, m=1009)", vec![0, 1, 5], vec![77, 0]),
        ("mrg(a1=1, a2=1, m=2)", vec![0, 1, 2], vec![1, 1]),
        (
            "mrg(a1=2, a2=4, a3=6, m=12)",
            vec![0, 1, 2, 3],
            vec![6, 4, 2],
        ),
    ];
    let obeys = |cloud: &Cloud, coefficients: &[i64], m: BigInt| {
        let u: Vec<_> = coefficients
            .iter()
            .chain(&[-1])
            .map(|&a| a.into())
            .collect();
        let holds = |point: &Tuple| (planes::dot(&u, point) % &m).is_zero();
        cloud.points.len() >= 4 && cloud.points.iter().all(holds)
    };
    for (expression, positions, coefficients) in known {
        let cloud = triples(expression);
        assert_eq!(cloud.positions, positions);
        assert!(obeys(&cloud, &coefficients, cloud.modulus.clone().into()));
        assert_drawn_truly(&cloud, expression);
    }
    let combined = triples("mrg32k3a");
    assert!(obeys(
        &combined,
        &[-810728, 1403580, 0],
        4294967087u32.into()
    ));
    assert!(obeys(
        &combined,
        &[-1370589, 0, 527612],
        4294944443u32.into()
    ));
    assert_drawn_truly(&combined, "mrg32k3a");
    assert_eq!(triples("mrg(a1=3, a2=5, m=13)").points.len(), 13 * 13);
}

#[test]
fn a_spent_budget_stops_the_work() {
    let spent = Budget::unlimited().within(std::time::Duration::ZERO);
    let geometry = geometry(&"mmix".parse().unwrap());
    assert!(geometry.triples(DETAIL, &spent).is_err());
}
