use statrs::distribution::{self as law, ChiSquared, ContinuousCDF, DiscreteCDF};

use super::*;
use crate::generator::Notes;
use crate::input::distribution::distribution;
use crate::input::reals::points;
use crate::parse::TextFile;

/// A distribution function.
type Function<'a> = &'a dyn Fn(f64) -> f64;

const DRAWS: usize = 40_000;

fn variates(generator: &str, text: &str, file: &str) -> Result<Variates> {
    let parsed = distribution(
        text,
        |path| {
            TextFile::new(path, file.as_bytes()).read(&mut Notes::new(), |lines, _| points(lines))
        },
        &mut Notes::new(),
    )?;
    Ok(Variates::new(parsed, Stream::new(&generator.parse()?)))
}

/// The p-value of χ² on the classes that end at the quantiles of a separate, small sample.
fn fit(mut variates: Variates, function: Function) -> f64 {
    let mut ends: Vec<f64> = (0..400).map(|_| variates.draw().unwrap()).collect();
    ends.sort_by(f64::total_cmp);
    let mut ends: Vec<f64> = ends.into_iter().skip(1).step_by(10).collect();
    ends.dedup();
    ends.retain(|&end| function(end) < 1.0);
    let mut counts = vec![0.0; ends.len() + 1];
    for _ in 0..DRAWS {
        let value = variates.draw().unwrap();
        counts[ends.partition_point(|&end| end < value)] += 1.0;
    }
    let shares: Vec<f64> = [0.0]
        .into_iter()
        .chain(ends.iter().map(|&end| function(end)))
        .chain([1.0])
        .collect();
    let expected = shares
        .array_windows()
        .map(|[low, high]| (high - low) * DRAWS as f64);
    let statistic = counts
        .iter()
        .zip(expected)
        .map(|(count, expected)| (count - expected).powi(2) / expected)
        .sum();
    ChiSquared::new(ends.len() as f64).unwrap().sf(statistic)
}

#[test]
fn every_distribution_fits_its_law_and_not_a_near_one() {
    let triangle = law::Triangular::new(1.0, 5.0, 2.0).unwrap();
    let cases: [(&str, &str, Function); 13] = [
        ("uniform(a=-2, b=6)", "", &|x| (x + 2.0) / 8.0),
        ("exponential(rate=4)", "", &|x| {
            law::Exp::new(4.0).unwrap().cdf(x)
        }),
        ("normal(mean=3, sd=0.5)", "", &|x| {
            law::Normal::new(3.0, 0.5).unwrap().cdf(x)
        }),
        ("weibull(shape=1.5, scale=2)", "", &|x| {
            law::Weibull::new(1.5, 2.0).unwrap().cdf(x)
        }),
        ("gamma(shape=0.4, scale=2)", "", &|x| {
            law::Gamma::new(0.4, 0.5).unwrap().cdf(x)
        }),
        ("gamma(shape=7, scale=1/4)", "", &|x| {
            law::Gamma::new(7.0, 4.0).unwrap().cdf(x)
        }),
        ("binomial(n=12, p=0.3)", "", &|x| {
            law::Binomial::new(0.3, 12).unwrap().cdf(x as u64)
        }),
        ("binomial(n=900, p=0.8)", "", &|x| {
            law::Binomial::new(0.8, 900).unwrap().cdf(x as u64)
        }),
        ("poisson(mean=2.5)", "", &|x| {
            law::Poisson::new(2.5).unwrap().cdf(x as u64)
        }),
        ("poisson(mean=400)", "", &|x| {
            law::Poisson::new(400.0).unwrap().cdf(x as u64)
        }),
        ("table(f)", "x F\n0 0\n1 0.5\n3 0.5\n7 1", &|x| {
            if x < 3.0 { x / 2.0 } else { (x + 1.0) / 8.0 }
        }),
        ("table(f)", "1 0.2\n2 0.2\n2 0.7\n3 0.7\n3 1", &|x| {
            [0.2, 0.7, 1.0][x as usize - 1]
        }),
        ("density(f)", "0 0\n1 0\n2 30\n5 0", &|x| triangle.cdf(x)),
    ];
    // The low bits of `ansi-c32` are poor, and `minstd`'s range is no power of two.
    for generator in ["mt19937", "minstd", "ansi-c32"] {
        for (text, file, function) in cases {
            let p = |function| fit(variates(generator, text, file).unwrap(), function);
            assert!(p(function) > 1e-4, "{text} on {generator}: {}", p(function));
            let bent = |x| function(x).powf(1.1);
            assert!(p(&bent) < 1e-10, "{text} on {generator}");
        }
    }
}

#[test]
fn a_stuck_generator_gives_finite_values_or_an_error() {
    let texts = [
        "uniform",
        "exponential",
        "normal",
        "weibull(shape=2)",
        "gamma(shape=0.5)",
        "gamma(shape=3)",
        "binomial(n=500, p=0.5)",
        "poisson(mean=3)",
        "poisson(mean=99)",
        "density(f)",
    ];
    let mut refusals = 0;
    for generator in [
        "lcg(a=0, m=2^64)",
        "lcg(a=1, m=2^64, seed=-1)",
        "lcg(a=0, c=2, m=3)",
    ] {
        for text in texts {
            match variates(generator, text, "0 0\n1 1\n2 0").unwrap().draw() {
                Ok(value) => assert!(value.is_finite()),
                Err(error) => refusals += usize::from(error.to_string().contains("stuck")),
            }
        }
    }
    assert!(refusals >= 3);
}

#[test]
fn a_faulty_table_is_refused_with_its_line() {
    for (text, file, message) in [
        (
            "table(f)",
            "x;F\n0;0\n2;0,5\n1;1",
            "f: line 4: x must not fall",
        ),
        (
            "table(f)",
            "0 0\n1 0.6\n2 0.4\n3 1",
            "line 3: a distribution function cannot fall",
        ),
        (
            "table(f)",
            "0 0\n\n1 0.9",
            "line 3: a distribution function must end at 1",
        ),
        (
            "table(f)",
            "0 0\n1 50",
            "line 2: a distribution function lies between",
        ),
        ("table(f)", "0 1", "line 1: at least two"),
        ("table(f)", "", "empty"),
        (
            "density(f)",
            "0 1\n1 -1",
            "line 2: a density cannot be negative",
        ),
        ("density(f)", "0 0\n1 0", "area"),
    ] {
        let error = variates("minstd", text, file).err().unwrap().to_string();
        assert!(error.contains(message), "{error}");
    }
}
