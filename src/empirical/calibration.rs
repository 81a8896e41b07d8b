//! Every test gives uniform p-values on a good generator, and fails a source with its flaw.

use super::*;
use crate::budget::Budget;
use crate::generator::Notes;
use crate::input::experiment::test;

fn generator(expression: &str) -> Supply {
    Supply::of(&expression.parse().unwrap())
}

fn finish(call: &str, source: &Supply, repeats: u64) -> Finish {
    let tests = [test(call, source, repeats, &mut Notes::new()).unwrap()];
    run(&tests, source, repeats, &Budget::unlimited())
        .remove(0)
        .finish
}

fn measured(call: &str, source: &Supply, repeats: u64) -> (Measure, Verdict) {
    match finish(call, source, repeats) {
        Finish::Measured(measure, verdict) => (measure, verdict),
        other => panic!("{call}: {other:?}"),
    }
}

/// Makes a value from a fresh uniform one and the values so far.
type Flaw = fn(f64, &[f64]) -> f64;

fn back(values: &[f64], lag: usize) -> f64 {
    values[values.len() - lag]
}

/// Each test at a small size, with a source that has the flaw that it looks for.
const CASES: [(&str, Flaw); KINDS.len()] = [
    ("mean(n=500)", |u, _| u.powf(1.1)),
    ("variance(n=1000)", |u, _| 0.5 + 0.95 * (u - 0.5)),
    ("frequency(d=20, n=1000)", |u, _| {
        if (0.3..0.31).contains(&u) { u + 0.3 } else { u }
    }),
    ("ks(n=200)", |u, _| {
        u + 0.02 * (u * std::f64::consts::TAU).sin()
    }),
    ("anderson-darling(n=200)", |u, _| 0.01 + 0.98 * u),
    ("autocorrelation(lag=3, n=1000)", |u, past| {
        if u < 0.05 {
            back(past, 3)
        } else {
            (u - 0.05) / 0.95
        }
    }),
    ("serial(d=4, t=3, n=3000)", |u, past| {
        (back(past, 1) + back(past, 2) + u / 2.0).fract()
    }),
    ("collision(d=64, t=2, n=600)", |u, past| {
        (37.0 * back(past, 1) + u / 8.0).fract()
    }),
    ("gap(low=0.2, high=0.5, t=8, n=2000)", |u, past| {
        if (0.2..0.5).contains(&back(past, 4)) {
            u.powi(2)
        } else {
            u
        }
    }),
    ("poker(d=5, k=4, n=2000)", |u, past| {
        (back(past, 1) + 0.05 + 0.9 * u).fract()
    }),
    ("coupon(d=4, t=14, n=3000)", |u, past| {
        (back(past, 2) + 0.1 + 0.8 * u).fract()
    }),
    ("permutation(t=4, n=2000)", |u, past| {
        (back(past, 1) + back(past, 2) + u / 100.0).fract()
    }),
    ("runs(n=2000)", |u, past| (back(past, 1) + 0.9 * u).fract()),
    ("max(t=3, n=600)", |u, past| {
        if back(past, 1) > 0.9 {
            0.5 + u / 2.0
        } else {
            u
        }
    }),
    ("pi(n=400)", |u, past| {
        if u < 0.5 {
            0.999 - 0.999 * back(past, 1)
        } else {
            2.0 * u - 1.0
        }
    }),
    ("compression(d=8, n=2000)", |u, past| {
        if past.len() > 90 && u < 0.7 {
            back(past, 90)
        } else {
            (u * 10.0).fract()
        }
    }),
    ("decay(particles=100, rate=0.05, step=1, runs=3)", |u, _| {
        u.powf(1.15)
    }),
    ("relation(u=[2, -3], at=[1, 5], n=300)", |u, past| {
        (2.0 * back(past, 4) + u / 2.0) / 3.0
    }),
];

#[test]
fn p_values_are_uniform_on_good_generators_even_with_few_bits() {
    assert!(
        KINDS
            .iter()
            .zip(CASES)
            .all(|(kind, (call, _))| call.starts_with(kind.name))
    );
    for source in [
        "mt19937",
        "lcg(a=0xda942042e4dd58b5, m=2^128, bits=124..127)",
    ]
    .map(generator)
    {
        for (call, _) in CASES {
            let (measure, verdict) = measured(call, &source, 1000);
            assert_eq!(verdict, Verdict::Pass, "{call}: {measure:?}");
        }
    }
}

#[test]
fn each_test_fails_a_source_with_its_flaw() {
    for (call, flaw) in CASES {
        let mut rng = fastrand::Rng::with_seed(6);
        let mut values: Vec<f64> = (0..4).map(|_| rng.f64()).collect();
        for _ in 0..200_000 {
            values.push(flaw(rng.f64(), &values));
        }
        // Without its size, it takes the whole sample.
        let call = [", n=", "(n=", ", runs="]
            .iter()
            .find_map(|size| call.split_once(size))
            .unwrap()
            .0;
        let call = call.to_owned() + if call.contains('(') { ")" } else { "" };
        let (measure, verdict) = measured(&call, &Supply::Sample(Sample::new(values)), 1);
        assert_eq!(verdict, Verdict::Fail, "{call}: {measure:?}");
    }
}

#[test]
fn every_test_ends_and_fails_on_a_stuck_generator() {
    for source in [
        "lcg(a=0, m=2^64)",
        "lcg(a=1, m=2^64, seed=-1)",
        "lcg(a=1, m=2^64, seed=2^63)",
    ]
    .map(generator)
    {
        for (call, _) in CASES {
            assert_eq!(measured(call, &source, 1).1, Verdict::Fail, "{call}");
        }
    }
}

#[test]
fn no_length_of_file_makes_a_test_panic_or_fail_good_values() {
    let mut rng = fastrand::Rng::with_seed(1);
    for length in (1..130).chain([999, 1000]) {
        let source = Supply::Sample(Sample::new((0..length).map(|_| rng.f64()).collect()));
        for call in DEFAULT_BATTERY {
            match finish(call, &source, 1) {
                Finish::Measured(measure, verdict) => assert!(
                    verdict < Verdict::Fail && measure.statistic.is_finite(),
                    "{call} {length}"
                ),
                other => assert!(
                    matches!(other, Finish::TooShort { given, needed } if given < needed),
                    "{call} {length}"
                ),
            }
        }
    }
}

#[test]
fn the_decay_statistic_is_the_papers_quadratic_form() {
    let (particles, runs, chance, stops) = (500, 4, 0.035 * 0.5, [2, 50, 100, 150, 200, 250]);
    let mut stream = crate::Stream::new(&"minstd".parse().unwrap());
    let mut means = [0.0; 6];
    for _ in 0..runs {
        let mut alive = particles;
        for step in 1..=stops[5] {
            alive = (0..alive)
                .filter(|_| stream.next_uniform() >= chance)
                .count();
            if let Some(index) = stops.iter().position(|&stop| stop == step) {
                means[index] += alive as f64 / f64::from(runs);
            }
        }
    }
    let (n, p) = (
        particles as f64,
        stops.map(|stop| f64::powi(1.0 - chance, stop)),
    );
    let mut covariance: [[f64; 6]; 6] =
        std::array::from_fn(|i| std::array::from_fn(|j| n * p[i.max(j)] * (1.0 - p[i.min(j)])));
    let mut excess: [f64; 6] = std::array::from_fn(|i| means[i] - n * p[i]);
    let mut form = 0.0;
    for pivot in 0..6 {
        let row = covariance[pivot];
        form += f64::from(runs) * excess[pivot].powi(2) / row[pivot];
        for later in pivot + 1..6 {
            let ratio = covariance[later][pivot] / row[pivot];
            excess[later] -= ratio * excess[pivot];
            covariance[later] = std::array::from_fn(|j| covariance[later][j] - ratio * row[j]);
        }
    }
    let (measure, _) = measured(
        "decay(particles=500, rate=0.035, step=0.5, runs=4)",
        &generator("minstd"),
        1,
    );
    assert!(
        (measure.statistic - form).abs() < 1e-9,
        "{measure:?} {form}"
    );
}

#[test]
#[ignore = "draws 2 * 10^10 values"]
fn the_papers_parameters_do_not_reject_16807() {
    let (measure, _) = measured(
        "decay(particles=1000, rate=0.035, step=0.0025, runs=2000)",
        &generator("minstd"),
        1,
    );
    // From a separate simulation, which jumps from one value below rate·step to the next.
    assert!((measure.statistic - 1.07553).abs() < 1e-5, "{measure:?}");
}
