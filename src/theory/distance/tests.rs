use std::time::Duration;

use super::*;
use crate::Analyzer;

/// The first step at which each state is met, from `from`.
fn first_visits(parts: &[[u32; 3]], from: &[u32]) -> Vec<Vec<u32>> {
    let (mut seen, mut state) = (Vec::new(), from.to_vec());
    while !seen.contains(&state) {
        seen.push(state.clone());
        for (x, [a, c, m]) in state.iter_mut().zip(parts) {
            *x = (a * *x + c) % m;
        }
    }
    seen
}

fn check(analyzer: &Analyzer, generator: &Generator, parts: &[[u32; 3]], from: &[u32], to: &[u32]) {
    let walked = |from, to| {
        let place = first_visits(parts, from).iter().position(|x| x == to);
        place.map(BigUint::from)
    };
    let found = analyzer.distance(generator, from.to_vec(), to.to_vec());
    let (found, steps) = (found.unwrap(), walked(from, to));
    let case = (parts, from, to);
    assert_eq!(found.is_reachable, Some(steps.is_some()), "{case:?}");
    assert_eq!(found.barrier.is_none(), steps.is_some(), "{case:?}");
    assert_eq!(found.steps, steps, "{case:?}");
    assert_eq!(found.steps_back, walked(to, from), "{case:?}");
}

#[test]
fn every_pair_of_states_of_every_small_lcg_agrees_with_walking() {
    let analyzer = Analyzer::new().with_threads(1);
    for m in 2..=12u32 {
        for (a, c) in (0..m * m).map(|index| index.div_rem(&m)) {
            let generator = Lcg::new(a, c, m).unwrap().into();
            for (from, to) in (0..m * m).map(|index| index.div_rem(&m)) {
                check(&analyzer, &generator, &[[a, c, m]], &[from], &[to]);
            }
        }
    }
}

#[test]
fn larger_moduli_and_combinations_agree_with_walking() {
    let (analyzer, mut random) = (Analyzer::new(), fastrand::Rng::with_seed(1));
    for turn in 0..3000 {
        let (count, bound) = [(1, 400), (2, 33), (3, 10)][turn % 3];
        let part = |_| {
            let m = random.u32(2..bound);
            [random.u32(..m), random.u32(..m), m]
        };
        let parts = Vec::from_iter((0..count).map(part));
        let terms = parts
            .iter()
            .map(|[a, c, m]| format!("lcg(a={a}, c={c}, m={m})"));
        let sum = Vec::from_iter(terms).join(" + ");
        let text = if count == 1 {
            sum
        } else {
            format!("frac({sum})")
        };
        let mut state = || Vec::from_iter(parts.iter().map(|part| random.u32(..part[2])));
        let (from, any) = (state(), state());
        let met = random.choice(first_visits(&parts, &from)).unwrap();
        for to in [any, met] {
            check(&analyzer, &text.parse().unwrap(), &parts, &from, &to);
        }
    }
}

#[test]
fn a_near_state_is_found_where_the_modulus_cannot_be_factored() {
    let generator: Generator = "lcg(a=7, c=1, m=(2^521-1)*(2^607-1)+2^300)"
        .parse()
        .unwrap();
    let goal = generator.as_lcg().unwrap().states().nth(50).unwrap();
    // The walk gets the time that the factoring leaves, which on a busy machine can be none.
    let steps = [1, 4, 16, 64].into_iter().find_map(|seconds| {
        let analyzer = Analyzer::new().with_timeout(Duration::from_secs(seconds));
        analyzer
            .distance(&generator, [0], [goal.clone()])
            .unwrap()
            .steps
    });
    assert_eq!(steps, Some(50u32.into()));
}

#[test]
fn without_time_nothing_is_claimed() {
    let generator = "lcg(a=2, m=2^255-19)".parse().unwrap();
    let analyzer = Analyzer::new().with_timeout(Duration::from_millis(50));
    let found = analyzer.distance(&generator, [1], [3]).unwrap();
    assert_eq!((found.is_reachable, found.is_complete), (None, false));
}

#[test]
fn a_state_out_of_range_is_named() {
    let error = Analyzer::new().distance(&"minstd".parse().unwrap(), [1], [-5]);
    assert!(
        error
            .unwrap_err()
            .to_string()
            .contains("-5 is not at least 0")
    );
}
