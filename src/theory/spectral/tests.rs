use num_traits::ToPrimitive;

use super::*;

use crate::generator::Lcg;

fn spectral(generator: &Generator, dims: RangeInclusive<usize>, positions: Positions) -> Spectral {
    let query = Query {
        dims: Some(dims),
        positions,
        ..Query::default()
    };
    of(generator, &query, &Context::unlimited()).unwrap()
}

fn nu_squared(text: &str, dims: RangeInclusive<usize>, positions: Positions) -> Vec<u64> {
    let found = spectral(&text.parse().unwrap(), dims, positions);
    found
        .dimensions
        .iter()
        .map(|dimension| dimension.nu_squared.to_u64().unwrap())
        .collect()
}

/// The least Σu² over the non-zero u with Σ u_i x_(n+i) the same modulo m for all n.
fn from_the_sequence(values: &[i64], m: i64, offsets: [usize; 3]) -> u64 {
    let box_of_vectors =
        (0..=m).flat_map(|u| (-m..=m).flat_map(move |v| (-m..=m).map(move |w| [u, v, w])));
    let sum = |u: &[i64; 3], n: usize| {
        (0..3)
            .map(|i| u[i] * values[n + offsets[i]])
            .sum::<i64>()
            .rem_euclid(m)
    };
    let holds = |u: &[i64; 3]| {
        *u != [0; 3] && (1..values.len() - offsets[2]).all(|n| sum(u, n) == sum(u, 0))
    };
    box_of_vectors
        .filter(holds)
        .map(|u| u.iter().map(|x| (x * x) as u64).sum())
        .min()
        .unwrap()
}

#[test]
fn the_lattice_is_the_one_that_the_cycle_lies_on() {
    let mut random = fastrand::Rng::with_seed(8);
    for _ in 0..150 {
        let m = random.i64(2..26);
        let lcg = Lcg::new(random.i64(0..m), random.i64(1..m), m)
            .unwrap()
            .with_seed(random.i64(0..m));
        let values: Vec<_> = lcg
            .states()
            .skip(5)
            .take(40)
            .map(|x| x.to_i64().unwrap())
            .collect();
        let offsets = [0, random.usize(1..4), random.usize(4..9)];
        let found = spectral(
            &lcg.clone().into(),
            3..=3,
            Positions::Indices(offsets.map(BigUint::from).into()),
        );
        let nu_squared = found
            .dimensions
            .first()
            .map_or(1, |dimension| dimension.nu_squared.to_u64().unwrap());
        assert_eq!(
            nu_squared,
            from_the_sequence(&values, m, offsets),
            "{lcg} {offsets:?}"
        );
    }
}

#[test]
fn an_mrgs_lattice_is_the_one_that_its_sequence_lies_on() {
    let mut values = vec![0, 1];
    (2..60).for_each(|n| values.push((5 * values[n - 1] + 9 * values[n - 2]) % 23));
    for (lag, offsets) in [(1u32, [0, 1, 2]), (3, [0, 3, 6])] {
        let found = nu_squared("mrg(a1=5, a2=9, m=23)", 3..=3, Positions::Lag(lag.into()));
        assert_eq!(found, [from_the_sequence(&values, 23, offsets)]);
    }
}

#[test]
fn lagged_generators_show_their_short_relation() {
    let lags = Positions::Indices([0u32, 31, 55].map(BigUint::from).into());
    assert_eq!(
        nu_squared("mrg(a24=1, a55=1, m=2^16)", 2..=3, lags),
        [1 << 32, 3]
    );
    assert_eq!(nu_squared("rcarry", 25..=25, Positions::Successive), [3]);
    assert_eq!(
        nu_squared("gfsr(p=7, q=3)", 7..=8, Positions::Successive),
        [4, 3]
    );
}

#[test]
fn a_sum_of_first_order_mrgs_has_the_lattice_of_the_lcgs() {
    let as_mrgs = nu_squared(
        "mrg(a1=40014, m=2147483563) - mrg(a1=40692, m=2147483399)",
        2..=6,
        Positions::Successive,
    );
    assert_eq!(as_mrgs, nu_squared("ranecu", 2..=6, Positions::Successive));
}

#[test]
fn a_combination_has_its_equivalents_lattice_and_a_carry_generator_its_whole_modulus() {
    for (text, modulus) in [
        ("mwc(a=7, b=10)", 69u32),
        ("frac(lcg(a=5, m=16) - lcg(a=2, m=11))", 44),
    ] {
        assert_eq!(
            spectral(&text.parse().unwrap(), 2..=2, Positions::Successive).lattice_modulus,
            modulus.into()
        );
    }
}

#[test]
fn a_window_cuts_the_modulus_and_a_fixed_point_has_no_lattice() {
    assert_eq!(
        spectral(&"msvc".parse().unwrap(), 2..=2, Positions::Successive).lattice_modulus,
        (1u32 << 31).into()
    );
    let stuck = spectral(
        &"minstd(seed=0)".parse().unwrap(),
        2..=8,
        Positions::Successive,
    );
    assert!(stuck.is_complete() && stuck.dimensions.is_empty() && stuck.min_score.is_none());
}
