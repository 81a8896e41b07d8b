//! The figures of merit that compare a shortest vector with what a lattice of the same volume could reach.
//!
//! The volume is the lattice modulus L, or m^k for an MRG. The figures are doubles, worked out in
//! logarithms. Comparisons with a threshold are exact: a close call is settled in integers.

use std::f64::consts::PI;
use std::sync::LazyLock;

use num_bigint::BigUint;
use num_rational::BigRational;

use crate::arith::real::{log2, pi_bounds};
use crate::error::{Error, Result};
use crate::lattice::{MAX_DIMENSION, Measure, Norm, Side};

/// Logarithms nearer than this are not trusted. Their error is under 10⁻¹⁵ times the size of their
/// terms, which is at most 48 · 2 · 41 · 65,536 bits.
const CLOSE_CALL: f64 = 1e-6;

/// A rational as its numerator and denominator.
type Ratio = [BigUint; 2];

/// γ_t^t for t = 2..=8.
const EXACT_HERMITE_POWERS: [[u32; 2]; 7] =
    [[4, 3], [2, 1], [4, 1], [8, 1], [64, 3], [64, 1], [256, 1]];

/// The constants γ_t that a score in the Euclidean norm compares with. Up to t = 8 both kinds are
/// Hermite's.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Bound {
    /// The constants of the densest known lattices.
    #[default]
    Best,
    /// Rogers's upper bound, as in L'Ecuyer's tables.
    Rogers,
}

impl Bound {
    /// The decimals of γ_t for t = 9..=48.
    pub(crate) fn table(self) -> impl Iterator<Item = &'static str> {
        let table = match self {
            Self::Best => include_str!("../../data/hermite.tsv"),
            Self::Rogers => include_str!("../../data/rogers.tsv"),
        };
        let rows = table.lines().filter_map(|row| row.split_once('\t'));
        rows.skip_while(|(t, _)| *t != "9").map(|(_, gamma)| gamma)
    }

    /// γ_t^t: exact up to t = 8, and beyond that the power of the tabulated decimal.
    fn power(self, t: usize) -> Ratio {
        if let Some(exact) = EXACT_HERMITE_POWERS.get(t - 2) {
            return exact.map(BigUint::from);
        }
        let decimal = self.table().nth(t - 9).unwrap_or_default();
        let (whole, fraction) = decimal.split_once('.').unwrap_or((decimal, ""));
        let scaled: BigUint = format!("{whole}{fraction}").parse().unwrap_or_default();
        [scaled, BigUint::from(10u32).pow(fraction.len() as u32)].map(|part| part.pow(t as u32))
    }

    /// log₂ γ_t, for t from 2 to 48.
    pub(crate) fn log2_gamma(self, t: usize) -> f64 {
        static TABLES: LazyLock<[Vec<f64>; 2]> = LazyLock::new(|| {
            [Bound::Best, Bound::Rogers].map(|bound| {
                let exact = EXACT_HERMITE_POWERS
                    .iter()
                    .zip(2..)
                    .map(|(&[above, below], t)| {
                        (f64::from(above) / f64::from(below)).log2() / f64::from(t)
                    });
                let tabulated = bound.table().filter_map(|gamma| gamma.parse().ok());
                exact.chain(tabulated.map(f64::log2)).collect()
            })
        });
        TABLES[self as usize][t - 2]
    }
}

/// Which lattice is measured, in which norm, and against which constants. The default is the
/// spectral test's.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Scoring {
    pub(crate) side: Side,
    pub(crate) norm: Norm,
    pub(crate) bound: Bound,
}

impl Scoring {
    pub(crate) fn measure(self) -> Measure {
        Measure {
            side: self.side,
            norm: self.norm,
        }
    }

    /// Whether lengths are the spectral test's ν, which alone gives μ and a count of bits.
    pub(crate) fn gives_nu(self) -> bool {
        self.measure() == Measure::default()
    }

    pub(crate) fn check(self) -> Result<()> {
        if self.norm == Norm::L1 && self.bound == Bound::Rogers {
            return Err(
                Error::invalid("Rogers's bound is for the Euclidean norm only")
                    .hint("leave out the option `bound`: the L1 norm has its own"),
            );
        }
        Ok(())
    }

    /// The divisor for `t` places, from 2 to 48. `volume` is how many t-tuples there can be:
    /// `modulus`^min(t, k) for order k, or the product of that over the parts of a combination.
    pub(crate) fn divisor(self, t: usize, modulus: &BigUint, volume: BigUint) -> Divisor {
        let log2_volume = log2(&volume);
        let log2_cube = t as f64
            * if volume == *modulus {
                log2_volume
            } else {
                log2(modulus)
            };
        // The volume divides m^t, so it is either that or at most half.
        let is_free = log2_cube - log2_volume < 0.5;
        Divisor {
            log2_determinant: match self.side {
                Side::Dual => log2_volume,
                Side::Primal if is_free => 0.0,
                Side::Primal => log2_cube - log2_volume,
            },
            log2_constant: match self.norm {
                _ if is_free => 0.0,
                Norm::L2 => self.bound.log2_gamma(t) / 2.0,
                Norm::L1 => (2..=t).map(|n| n as f64).product::<f64>().log2() / t as f64,
            },
            scoring: self,
            t,
            modulus: modulus.clone(),
            volume,
            is_free,
        }
    }
}

/// The length that scores 1: a constant times the t-th root of the lattice's determinant.
///
/// The determinant is the volume for the dual lattice, and m^t over it for the primal. The constant
/// is γ_t^½, or Minkowski's (t!)^(1/t) in the L1 norm. Where every tuple could occur, the lattice is
/// a cubic grid at best, and the constant is 1.
///
/// A vector is given by its `size`, the integer that its norm compares: Σ u_i², or Σ|u_i|.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Divisor {
    scoring: Scoring,
    t: usize,
    modulus: BigUint,
    pub(crate) volume: BigUint,
    /// Whether every tuple could occur.
    pub(crate) is_free: bool,
    log2_determinant: f64,
    log2_constant: f64,
}

impl Divisor {
    pub(crate) fn norm(&self) -> Norm {
        self.scoring.norm
    }

    pub(crate) fn log2(&self) -> f64 {
        self.log2_determinant / self.t as f64 + self.log2_constant
    }

    /// The power of a size that is the squared length.
    fn squaring(&self) -> u32 {
        match self.scoring.norm {
            Norm::L2 => 1,
            Norm::L1 => 2,
        }
    }

    pub(crate) fn log2_score(&self, size: &BigUint) -> f64 {
        self.log2_score_of(log2(size))
    }

    /// log₂ of the score, from log₂ of the size.
    pub(crate) fn log2_score_of(&self, log2_size: f64) -> f64 {
        let (t, log2_square) = (self.t as f64, f64::from(self.squaring()) * log2_size);
        (t * log2_square / 2.0 - self.log2_determinant) / t - self.log2_constant
    }

    pub(crate) fn score(&self, size: &BigUint) -> f64 {
        self.log2_score(size).exp2()
    }

    /// Knuth's μ_t in the dual lattice, from log₂ ν².
    pub(crate) fn mu_of(&self, log2_square: f64) -> f64 {
        log2_mu(self.t, log2_square, self.log2_determinant).exp2()
    }

    /// A size from which on every score is at least `score`, if a double can hold one.
    #[cfg(feature = "search")]
    pub(crate) fn size_above(&self, score: f64) -> Option<num_bigint::BigInt> {
        let log2_size = (self.log2() + score.log2()) * 2.0 / f64::from(self.squaring());
        num_traits::FromPrimitive::from_f64((log2_size + CLOSE_CALL).exp2().ceil())
    }

    /// score^(2t), exactly.
    pub(crate) fn score_power(&self, size: &BigUint) -> Ratio {
        let [constant, constant_below] = match self.scoring.norm {
            _ if self.is_free => [1u32; 2].map(BigUint::from),
            Norm::L2 => self.scoring.bound.power(self.t),
            Norm::L1 => [(2..=self.t).product::<BigUint>().pow(2), 1u32.into()],
        };
        let t = self.t as u32;
        let length = size.pow(self.squaring() * t) * constant_below;
        match self.scoring.side {
            Side::Dual => [length, constant * self.volume.pow(2)],
            Side::Primal => [
                length * self.volume.pow(2),
                constant * self.modulus.pow(2 * t),
            ],
        }
    }

    /// Whether the score is at least `bound`, which is not negative. It is decided exactly.
    pub(crate) fn score_reaches(&self, size: &BigUint, bound: &BigRational) -> bool {
        let [above, below] = [bound.numer(), bound.denom()].map(|part| part.magnitude());
        let margin = self.log2_score(size) - (log2(above) - log2(below));
        if margin.abs() > CLOSE_CALL {
            return margin > 0.0;
        }
        let ([score, score_below], exponent) = (self.score_power(size), 2 * self.t as u32);
        score * below.pow(exponent) >= above.pow(exponent) * score_below
    }
}

/// The unit ball's volume in dimension t is π^⌊t/2⌋ times the product of these fractions.
fn ball_factors(t: usize) -> impl Iterator<Item = [u32; 2]> {
    (1..=t as u32)
        .rev()
        .step_by(2)
        .map(|dimension| [2, dimension])
}

/// μ_t is the volume of the ball of radius ν, over the lattice's volume.
fn log2_mu(t: usize, log2_square: f64, log2_volume: f64) -> f64 {
    static LOG2_BALLS: LazyLock<Vec<f64>> =
        LazyLock::new(|| (0..=MAX_DIMENSION).map(log2_ball).collect());
    let ball = LOG2_BALLS.get(t).copied().unwrap_or_else(|| log2_ball(t));
    t as f64 * log2_square / 2.0 - log2_volume + ball
}

/// log₂ of the unit ball's volume in dimension t.
pub(super) fn log2_ball(t: usize) -> f64 {
    let fractions = ball_factors(t).map(|[above, below]| f64::from(above) / f64::from(below));
    (fractions.product::<f64>() * PI.powi(t as i32 / 2)).log2()
}

/// A shortest vector's squared length, in a lattice of dimension `t` and a known volume.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Merit<'a> {
    pub(crate) t: usize,
    pub(crate) nu_squared: &'a BigUint,
    pub(crate) volume: &'a BigUint,
}

impl Merit<'_> {
    fn divisor(self) -> Divisor {
        Scoring::default().divisor(self.t, self.volume, self.volume.clone())
    }

    pub(crate) fn log2_mu(self) -> f64 {
        log2_mu(self.t, log2(self.nu_squared), log2(self.volume))
    }

    /// How far log₂ ν falls short of the densest known lattice's.
    pub(crate) fn bits_lost(self) -> f64 {
        -self.divisor().log2_score(self.nu_squared)
    }

    /// Whether μ_t is at least 1/`inverse_bound`.
    pub(crate) fn mu_reaches(self, inverse_bound: u32) -> bool {
        let margin = self.log2_mu() + f64::from(inverse_bound).log2();
        if margin.abs() > CLOSE_CALL {
            return margin > 0.0;
        }
        let part = |side: usize| {
            ball_factors(self.t)
                .map(|factor| factor[side])
                .product::<BigUint>()
        };
        let ours = (part(0) * inverse_bound).pow(2) * self.nu_squared.pow(self.t as u32);
        let needed = (part(1) * self.volume).pow(2);
        let pi_exponent = self.t as u32 / 2 * 2;
        // π is transcendental, so the two sides differ, and enough digits of it tell them apart.
        let mut bits = 64;
        loop {
            let needed = &needed << (bits * u64::from(pi_exponent));
            let [at_least, at_most] =
                pi_bounds(bits).map(|pi| pi.pow(pi_exponent) * &ours >= needed);
            if at_least == at_most {
                return at_least;
            }
            bits *= 2;
        }
    }
}

/// The mean of the pairs (t, score) with weights 1/(t − 1).
pub(crate) fn harmonic_score(scores: impl IntoIterator<Item = (usize, f64)>) -> f64 {
    let add = |(sum, weights), (t, score): (usize, f64)| {
        (sum + score / (t - 1) as f64, weights + 1.0 / (t - 1) as f64)
    };
    let (sum, weights) = scores.into_iter().fold((0.0, 0.0), add);
    sum / weights
}

/// The geometric mean of the scores with weights 1/(t − 1), from the pairs (t, log₂ score).
pub(crate) fn geometric_score(log2_scores: impl IntoIterator<Item = (usize, f64)>) -> f64 {
    harmonic_score(log2_scores).exp2()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_logarithms_agree_with_the_exact_powers() {
        for bound in [Bound::Best, Bound::Rogers] {
            assert_eq!(bound.table().count(), MAX_DIMENSION - 8);
            for t in 2..=MAX_DIMENSION {
                let [above, below] = bound.power(t);
                let from_power = (log2(&above) - log2(&below)) / t as f64;
                assert!((bound.log2_gamma(t) - from_power).abs() < 1e-12, "{t}");
                assert!(bound.log2_gamma(t) >= Bound::Best.log2_gamma(t), "{t}");
            }
        }
    }

    #[test]
    fn each_divisor_has_its_formula_in_doubles_and_exactly() {
        let (m, size, root) = (BigUint::from(101u32), BigUint::from(49u32), 2f64.sqrt());
        for (side, norm, t, order, score) in [
            (Side::Dual, Norm::L2, 8, 2, 7.0 / (root * 101f64.powf(0.25))),
            (
                Side::Primal,
                Norm::L2,
                8,
                2,
                7.0 / (root * 101f64.powf(0.75)),
            ),
            (
                Side::Dual,
                Norm::L1,
                3,
                2,
                49.0 / (6.0 * 101.0 * 101f64).cbrt(),
            ),
            (Side::Primal, Norm::L1, 3, 2, 49.0 / (6.0 * 101f64).cbrt()),
            (Side::Dual, Norm::L2, 3, 3, 7.0 / 101.0),
            (Side::Primal, Norm::L2, 3, 3, 7.0),
            (Side::Dual, Norm::L1, 3, 3, 49.0 / 101.0),
        ] {
            let bound = Bound::Best;
            let divisor = Scoring { side, norm, bound }.divisor(t, &m, m.pow(order));
            assert!((divisor.score(&size) / score - 1.0).abs() < 1e-14);
            let reaches = |factor: f64| {
                divisor.score_reaches(&size, &BigRational::from_float(score * factor).unwrap())
            };
            assert!(reaches(1.0 - 1e-12) && !reaches(1.0 + 1e-12), "{divisor:?}");
        }
    }

    #[test]
    fn a_score_exactly_at_the_bound_reaches_it() {
        // In dimension 8, score² = ν²/(2·volume^¼).
        let scale = BigUint::from(10u32).pow(30);
        let (at_bound, volume) = (98u32 * &scale, (100u32 * scale).pow(4));
        let reaches = |nu_squared: &BigUint| {
            let divisor = Scoring::default().divisor(8, &volume, volume.clone());
            divisor.score_reaches(nu_squared, &BigRational::new(7.into(), 10.into()))
        };
        assert!(reaches(&at_bound) && !reaches(&(&at_bound - 1u32)));
    }

    #[test]
    fn a_close_mu_is_settled_by_more_digits_of_pi() {
        // μ_2 = πν²/volume, and μ_3 = 4πν³/(3·volume).
        let digits: BigUint = "31415926535897932384626433832795028841971".parse().unwrap();
        let ten = |exponent| BigUint::from(10u32).pow(exponent);
        for (t, nu_squared, volume) in [
            (2, ten(40), digits.clone()),
            (3, 9u32 * ten(26), digits * 36u32 / 10u32),
        ] {
            let reaches = |volume: &BigUint| {
                Merit {
                    t,
                    nu_squared: &nu_squared,
                    volume,
                }
                .mu_reaches(1)
            };
            assert!(reaches(&volume) && !reaches(&(&volume + 5u32)), "{t}");
        }
    }
}
