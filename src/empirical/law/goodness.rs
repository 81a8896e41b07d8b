//! How far a sample's distribution function lies from the uniform one.

use std::f64::consts::PI;

use statrs::function::erf::erfc;
use statrs::function::factorial::{factorial, ln_binomial, ln_factorial};

use super::Tails;
use crate::empirical::Measure;

/// Up to this size the law of D is computed exactly; beyond it the corrected limit is within 2e-4.
const EXACT_SIZE: usize = 140;
/// Below this probability, twice the one-sided tail is the two-sided one to seven digits.
const FAR_TAIL: f64 = 0.005;

/// The two-sided D, unscaled, with Knuth's K⁺ and K⁻. `values` is not empty.
pub(crate) fn kolmogorov_smirnov(mut values: Vec<f64>) -> Measure {
    values.sort_unstable_by(f64::total_cmp);
    let n = values.len() as f64;
    let (mut above, mut below) = (0.0f64, 0.0f64);
    for (rank, u) in values.iter().enumerate() {
        above = above.max((rank + 1) as f64 / n - u);
        below = below.max(u - rank as f64 / n);
    }
    let distance = above.max(below);
    Measure::new(distance, distance_tails(values.len(), distance))
        .with("k_plus", n.sqrt() * above)
        .with("k_minus", n.sqrt() * below)
}

pub(super) fn distance_tails(n: usize, distance: f64) -> Tails {
    let size = n as f64;
    let scaled = size.sqrt() * distance;
    // Kolmogorov's limit, with Vrbik's correction for a finite n.
    let x = scaled + 1.0 / (6.0 * size.sqrt()) + (scaled - 1.0) / (4.0 * size);
    let terms = (0..12).map(|k| (-(f64::from(2 * k + 1) * PI / x).powi(2) / 8.0).exp());
    if 2.0 * (-2.0 * x * x).exp() < FAR_TAIL {
        Tails::above(2.0 * one_sided(n, distance))
    } else if n <= EXACT_SIZE {
        Tails::above(durbin(n, distance)).mirrored()
    } else {
        Tails::above((2.0 * PI).sqrt() / x * terms.sum::<f64>()).mirrored()
    }
}

/// The chance that D⁺ is at least `distance`, by Birnbaum and Tingey's sum.
fn one_sided(n: usize, distance: f64) -> f64 {
    let term = |j: usize| {
        let reach = distance + j as f64 / n as f64;
        let logarithm = || {
            ln_binomial(n as u64, j as u64)
                + (n - j) as f64 * (-reach).ln_1p()
                + (j as f64 - 1.0) * reach.ln()
        };
        (reach < 1.0).then(|| logarithm().exp())
    };
    distance * (0..n).map_while(term).fold(0.0, |sum, term| sum + term)
}

/// The chance that D is below `distance`: an entry of the n-th power of Durbin's matrix, in the
/// notation of Marsaglia, Tsang and Wang (Journal of Statistical Software 8, 2003).
fn durbin(n: usize, distance: f64) -> f64 {
    let k = (n as f64 * distance) as usize + 1;
    let (m, h) = (2 * k - 1, k as f64 - n as f64 * distance);
    let entry = |i: usize, j: usize| {
        let order = i + 1 - j;
        let edge = h.powi(order as i32);
        let numerator = match (j == 0, i == m - 1) {
            (true, true) => 1.0 - 2.0 * edge + (2.0 * h - 1.0).max(0.0).powi(order as i32),
            (false, false) => 1.0,
            _ => 1.0 - edge,
        };
        numerator / factorial(order as u64)
    };
    let rows: Vec<Vec<f64>> = (0..m)
        .map(|i| (0..m.min(i + 2)).map(|j| entry(i, j)).collect())
        .collect();
    let mut column = vec![0.0; m];
    column[k - 1] = 1.0;
    for _ in 0..n {
        column = rows
            .iter()
            .map(|row| row.iter().zip(&column).map(|(a, b)| a * b).sum())
            .collect();
    }
    column[k - 1] * (ln_factorial(n as u64) - n as f64 * (n as f64).ln()).exp()
}

/// Anderson and Darling's A², which weighs the ends of the interval most.
pub(crate) fn anderson_darling(mut values: Vec<f64>) -> Measure {
    values.sort_unstable_by(f64::total_cmp);
    let n = values.len() as f64;
    let term = |(rank, u): (usize, &f64)| {
        // Rounding can give an exact 0, which must not make the sum infinite.
        let (weight, u) = ((2 * rank + 1) as f64 / n, u.max(f64::EPSILON / 2.0));
        -1.0 - weight * u.ln() - (2.0 - weight) * (-u).ln_1p()
    };
    let statistic = values.iter().enumerate().map(term).sum();
    Measure::new(statistic, weighted_tails(statistic))
}

/// The limiting law of A². The polynomials are Marsaglia and Marsaglia's (Journal of Statistical
/// Software 9, 2004). Their tail falls too fast for large z, so from z = 6 the tail comes from the
/// first term of A² = Σ χ²/(j(j + 1)).
pub(super) fn weighted_tails(z: f64) -> Tails {
    let polynomial =
        |coefficients: [f64; 6]| coefficients.iter().rev().fold(0.0, |sum, c| sum * z + c);
    match z {
        ..=0.0 => Tails::above(1.0),
        ..2.0 => {
            let factor = polynomial([
                2.00012, 0.247105, -0.0649821, 0.0347962, -0.011672, 0.00168691,
            ]);
            Tails::above((-1.2337141 / z).exp() / z.sqrt() * factor).mirrored()
        }
        ..6.0 => {
            let exponent = polynomial([1.0776, -2.30695, 0.43424, -0.082433, 0.008056, -0.0003146]);
            Tails::above(-(-exponent.exp()).exp_m1())
        }
        _ => Tails::above(3f64.sqrt() * erfc(z.sqrt()) * (1.0 + 11.0 / (36.0 * z))),
    }
}
