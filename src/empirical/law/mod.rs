//! The laws of the statistics. Both tails are computed, because 1 − p would lose a small one.

mod chi_square;
mod goodness;
mod occupancy;
#[cfg(test)]
mod tests;

use std::f64::consts::SQRT_2;

use statrs::function::beta::beta_reg;
use statrs::function::erf::erfc;
use statrs::function::factorial::ln_binomial;
use statrs::function::gamma::{gamma_lr, gamma_ur};

pub(super) use chi_square::{Lengths, chi_square, equally_likely, least_groups};
pub(super) use goodness::{anderson_darling, kolmogorov_smirnov};
pub(super) use occupancy::{Occupancy, collisions};

/// From this many degrees of freedom, a corrected normal law gives Student's to 12 digits, which is
/// better than the beta function does.
const MANY_DEGREES: f64 = 1e6;

/// The chances of a statistic at least, and at most, as large as the one observed.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Tails {
    pub(super) upper: f64,
    pub(super) lower: f64,
}

impl Tails {
    fn new(upper: f64, lower: f64) -> Self {
        Self { upper, lower }
    }

    /// Both tails of a continuous statistic, from the upper one. A lower tail under 2^-53 is lost.
    pub(super) fn above(upper: f64) -> Self {
        let upper = upper.clamp(0.0, 1.0);
        Self::new(upper, 1.0 - upper)
    }

    fn mirrored(self) -> Self {
        Self::new(self.lower, self.upper)
    }

    /// A p-value that is exactly uniform even for a discrete statistic, given a uniform `share`.
    pub(super) fn randomised(self, share: f64) -> f64 {
        self.upper - share * (self.upper + self.lower - 1.0).max(0.0)
    }

    pub(super) fn normal(z: f64) -> Self {
        Self::new(erfc(z / SQRT_2) / 2.0, erfc(-z / SQRT_2) / 2.0)
    }

    fn gamma(shape: f64, x: f64) -> Self {
        if x > 0.0 && x.is_finite() {
            Self::new(gamma_ur(shape, x), gamma_lr(shape, x))
        } else {
            Self::above(if x > 0.0 { 0.0 } else { 1.0 })
        }
    }

    /// The tails of |t| under Student's law.
    pub(super) fn student(t: f64, degrees: f64) -> Self {
        let square = t * t;
        if !square.is_finite() {
            return Self::above(0.0);
        }
        if degrees >= MANY_DEGREES {
            return Self::gamma(0.5, (degrees - 0.5) * (square / degrees).ln_1p() / 2.0);
        }
        match beta_reg(0.5, degrees / 2.0, square / (degrees + square)) {
            lower @ ..0.5 => Self::above(lower).mirrored(),
            _ => Self::above(beta_reg(degrees / 2.0, 0.5, degrees / (degrees + square))),
        }
    }

    fn poisson(mean: f64, count: f64) -> Self {
        // A shape of 0 or less stands for a count that is sure to be reached.
        let tails = |shape: f64| match shape > 0.0 {
            true => Self::gamma(shape, mean),
            false => Self::above(0.0),
        };
        Self::new(tails(count).lower, tails(count + 1.0).upper)
    }

    /// The binomial tails, by summing the shorter: the beta function does not converge for large n.
    pub(super) fn binomial(trials: u64, chance: f64, count: u64) -> Self {
        if (count as f64) < trials as f64 * chance {
            return Self::binomial_from_above(trials, 1.0 - chance, trials - count).mirrored();
        }
        Self::binomial_from_above(trials, chance, count)
    }

    fn binomial_from_above(trials: u64, chance: f64, count: u64) -> Self {
        let logarithm = ln_binomial(trials, count)
            + count as f64 * chance.ln()
            + (trials - count) as f64 * (-chance).ln_1p();
        let own = logarithm.exp();
        let (mut term, mut beyond) = (own, 0.0);
        for successes in count..trials {
            term *= (trials - successes) as f64 / (successes + 1) as f64 * chance / (1.0 - chance);
            beyond += term;
            if term <= beyond * 1e-18 {
                break;
            }
        }
        Self::new((own + beyond).min(1.0), 1.0 - beyond)
    }
}
