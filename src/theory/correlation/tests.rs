use super::*;

use crate::generator::Window;

fn correlation(generator: &Generator) -> Correlation {
    of(generator, 1..=3, &Context::unlimited()).unwrap()
}

/// Compares with the definition, and returns the shape that was used.
fn check(lcg: Lcg) -> Shape {
    let visible = lcg.visible();
    let mut states = visible.states().skip(12).map(|x| x.to_i128().unwrap());
    let first = states.next().unwrap();
    let cycle = [first]
        .into_iter()
        .chain(states.take_while(|&x| x != first));
    let values: Vec<_> = cycle
        .map(|x| x >> lcg.window.map_or(0, |window| window.low))
        .collect();
    let (n, sum) = (values.len() as i128, values.iter().sum::<i128>());
    let pairs = |lag: usize| values.iter().zip(values.iter().cycle().skip(lag));
    let covariance = |lag| n * pairs(lag).map(|(x, y)| x * y).sum::<i128>() - sum * sum;

    let found = correlation(&lcg.clone().into());
    assert_eq!(found.scope, Some(Scope::Orbit));
    let descents = pairs(1).filter(|(x, y)| y < x).count();
    assert_eq!(
        found.descent_probability,
        Some(BigRational::new(descents.into(), n.into())),
        "{lcg}"
    );
    for Lag { lag, exact, .. } in found.lags {
        let expected = (covariance(0) != 0)
            .then(|| BigRational::new(covariance(lag as usize).into(), covariance(0).into()));
        assert_eq!(exact, expected, "{lcg} at lag {lag}");
    }
    found.shape.unwrap()
}

#[test]
fn every_small_lcg_agrees_with_the_definition() {
    let mut shapes = Vec::new();
    for m in 2..=17 {
        for code in 0..m * m * m {
            let shape = check(
                Lcg::new(code % m, code / m % m, m)
                    .unwrap()
                    .with_seed(code / m / m),
            );
            if !shapes.contains(&shape) {
                shapes.push(shape);
            }
        }
    }
    assert_eq!(shapes.len(), 6, "{shapes:?}");
}

#[test]
fn random_lcgs_and_windows_agree_with_the_definition() {
    let mut random = fastrand::Rng::with_seed(9);
    for trial in 0..1500 {
        let m = [1 << random.u32(4..12), 3600, random.u64(2..3000)][trial % 3];
        let lcg = Lcg::new(random.u64(..m), random.u64(..m) * random.u64(..2), m)
            .unwrap()
            .with_seed(random.u64(..m));
        let low = random.u64(..4);
        let window = (trial % 6 == 0).then_some(Window { low, high: 3 });
        check(Lcg { window, ..lcg });
    }
}

#[test]
fn wide_moduli_with_short_cycles_are_summed() {
    // 2 has order 61 modulo 2^61 − 1, and order 89 modulo 2^89 − 1: one bit goes round.
    for n in [61, 89] {
        let found = correlation(&format!("lcg(a=2, m=2^{n}-1)").parse().unwrap());
        let power = |i: usize| BigInt::one() << (i % n);
        let covariance = |lag| {
            n * (0..n).map(|i| power(i) * power(i + lag)).sum::<BigInt>()
                - (0..n).map(power).sum::<BigInt>().pow(2)
        };
        assert_eq!(
            found.lags[1].exact,
            Some(BigRational::new(covariance(2), covariance(0)))
        );
    }
}

#[test]
fn a_long_cycle_without_a_closed_form_gives_the_figure_over_all_residues() {
    let found = correlation(&"lcg(a=49, m=2^31-1)".parse().unwrap());
    let m = BigRational::from(BigInt::from((1u32 << 31) - 1));
    let [one, three] = [1, 3].map(|n| BigRational::from(BigInt::from(n)));
    let expected = (&m * found.sigma.unwrap() + &three * &m - three) / (&m * &m - one);
    assert_eq!(
        (found.scope, &found.lags[0].exact),
        (Some(Scope::AllResidues), &Some(expected))
    );
}
