//! A candidate with its exact scores, and the order that ranks candidates.

use std::cmp::Ordering;

use num_bigint::BigUint;
use num_integer::Integer;
use num_rational::BigRational;
use num_traits::Zero;

use super::filter::Floor;
use super::question::{Question, Rank};
use crate::theory::merit::{self, Divisor, Scoring};

/// Two scores in doubles that differ by more than this share differ truly, and the same way round.
/// A score comes from logarithms under 2^17, so its own error is under 2^-33.
const ROUNDING: f64 = 1.0 / (1u64 << 30) as f64;

/// Whether the true value of `score` is below that of `other`, beyond doubt.
pub(super) fn is_surely_below(score: f64, other: f64) -> bool {
    score + f64::MIN_POSITIVE < other * (1.0 - ROUNDING)
}

/// The shortest vector in one dimension, at the lag or the set of places that scores worst there.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Minimum {
    pub(crate) t: usize,
    pub(crate) lag: u32,
    /// ν², or in the L1 norm Σ|u_i|. Zero where the lag leaves one value, and so no lattice.
    pub(crate) size: BigUint,
    modulus: BigUint,
    scoring: Scoring,
    divisor: Divisor,
}

impl Minimum {
    pub(super) fn new(
        question: &Question,
        t: usize,
        lag: u32,
        size: BigUint,
        modulus: &BigUint,
    ) -> Self {
        Self {
            t,
            lag,
            size,
            modulus: modulus.clone(),
            scoring: question.scoring,
            divisor: question.divisor(t, modulus),
        }
    }

    pub(super) fn log2_score(&self) -> f64 {
        if self.size.is_zero() {
            f64::NEG_INFINITY
        } else {
            self.divisor.log2_score(&self.size)
        }
    }

    pub(crate) fn score(&self) -> f64 {
        self.log2_score().exp2()
    }

    /// Whether the minimum's score is at least `score`. It is decided exactly.
    pub(super) fn reaches(&self, score: &BigRational) -> bool {
        score.is_zero() || !self.size.is_zero() && self.divisor.score_reaches(&self.size, score)
    }

    /// The exact order of two scores.
    pub(super) fn compare(&self, other: &Self) -> Ordering {
        if self.t == other.t && self.modulus == other.modulus {
            return self.size.cmp(&other.size);
        }
        rough_order(self.score(), other.score()).unwrap_or_else(|| {
            let ([own, own_divisor], [theirs, their_divisor]) = (self.power(), other.power());
            let common = self.t.gcd(&other.t);
            let (s, t) = ((self.t / common) as u32, (other.t / common) as u32);
            (own.pow(t) * their_divisor.pow(s)).cmp(&(theirs.pow(s) * own_divisor.pow(t)))
        })
    }

    /// score^(2t), as a fraction.
    fn power(&self) -> [BigUint; 2] {
        self.divisor.score_power(&self.size)
    }

    /// ⌊score · 2^`precision`⌋.
    fn fixed_point(&self, precision: u64) -> BigUint {
        let [power, divisor] = self.power();
        ((power << (2 * self.t as u64 * precision)) / divisor).nth_root(2 * self.t as u32)
    }
}

fn rough_order(one: f64, other: f64) -> Option<Ordering> {
    (is_surely_below(one, other) || is_surely_below(other, one)).then(|| one.total_cmp(&other))
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Rated {
    /// The multiplier, or the key of a template's member.
    pub(crate) key: BigUint,
    pub(crate) min_score: f64,
    pub(crate) harmonic_score: f64,
    pub(crate) geometric_score: f64,
    scoring: Scoring,
    /// The position of the first minimum with the least score.
    weakest: u8,
    /// For each minimum its dimension and lag, then its size, the lattice modulus and the volume,
    /// each as its length and digits. A volume that equals the modulus has none. That is a fraction
    /// of the memory of a list of [`Minimum`].
    packed: Box<[u32]>,
}

impl Rated {
    /// `minima` are by rising dimension, and at least one.
    pub(super) fn new(key: BigUint, minima: &[Minimum]) -> Self {
        let (mut packed, zero) = (Vec::new(), BigUint::ZERO);
        for minimum in minima {
            packed.extend([minimum.t as u32, minimum.lag]);
            let volume = Some(&minimum.divisor.volume).filter(|volume| **volume != minimum.modulus);
            for number in [&minimum.size, &minimum.modulus, volume.unwrap_or(&zero)] {
                packed.push(number.iter_u32_digits().len() as u32);
                packed.extend(number.iter_u32_digits());
            }
        }
        let weakest = (0..minima.len()).min_by(|&one, &other| minima[one].compare(&minima[other]));
        let weakest = weakest.unwrap_or(0);
        let logarithms = || {
            minima
                .iter()
                .map(|minimum| (minimum.t, minimum.log2_score()))
        };
        Self {
            key,
            min_score: minima[weakest].score(),
            harmonic_score: merit::harmonic_score(logarithms().map(|(t, log)| (t, log.exp2()))),
            geometric_score: merit::geometric_score(logarithms()),
            scoring: minima[0].scoring,
            weakest: weakest as u8,
            packed: packed.as_slice().into(),
        }
    }

    pub(crate) fn score(&self, rank: Rank) -> f64 {
        match rank {
            Rank::Min => self.min_score,
            Rank::Harmonic => self.harmonic_score,
            Rank::Geometric => self.geometric_score,
        }
    }

    pub(super) fn is_surely_under(&self, floor: Floor) -> bool {
        let mean = match floor.is_geometric {
            true => self.geometric_score,
            false => self.harmonic_score,
        };
        is_surely_below(self.min_score, floor.min) || is_surely_below(mean, floor.mean)
    }

    pub(crate) fn minima(&self) -> impl Iterator<Item = Minimum> {
        self.records().map(|record| self.unpack(record))
    }

    /// Each minimum's dimension and lag, and the digits of its three numbers.
    fn records(&self) -> impl Iterator<Item = ([u32; 2], [&[u32]; 3])> {
        let mut rest = &self.packed[..];
        std::iter::from_fn(move || {
            let place = [*rest.split_off_first()?, *rest.split_off_first()?];
            let mut digits = || {
                let length = *rest.split_off_first()? as usize;
                rest.split_off(..length)
            };
            Some((place, [digits()?, digits()?, digits()?]))
        })
    }

    fn unpack(&self, ([t, lag], numbers): ([u32; 2], [&[u32]; 3])) -> Minimum {
        let ([size, modulus, volume], t) = (numbers.map(BigUint::from_slice), t as usize);
        let volume = if volume.is_zero() {
            modulus.clone()
        } else {
            volume
        };
        Minimum {
            t,
            lag,
            size,
            divisor: self.scoring.divisor(t, &modulus, volume),
            modulus,
            scoring: self.scoring,
        }
    }

    /// The first dimension with the least score.
    pub(crate) fn weakest(&self) -> Minimum {
        let record = self.records().nth(self.weakest.into());
        self.unpack(record.expect("it is a position in the list"))
    }
}

/// The order of a list: by the score that the question ranks by, then by the lowest or else the
/// harmonic score, all falling, then by rising key. Doubles decide only what is beyond doubt, so no platform differs.
pub(super) struct Ranking {
    rank: Rank,
    precision: u64,
}

impl Ranking {
    pub(super) fn new(question: &Question) -> Self {
        // A change of 1 in one ν² moves the harmonic score by more than 2^-10/m.
        Self {
            rank: question.rank,
            precision: question.volume_bits() + 64,
        }
    }

    /// `Less` if `one` is listed first.
    pub(super) fn compare(&self, one: &Rated, other: &Rated) -> Ordering {
        let by_min = || {
            rough_order(other.min_score, one.min_score)
                .unwrap_or_else(|| other.weakest().compare(&one.weakest()))
        };
        let by_harmonic = || {
            rough_order(other.harmonic_score, one.harmonic_score)
                .unwrap_or_else(|| self.harmonic_sum(other).cmp(&self.harmonic_sum(one)))
        };
        let by_geometric = || {
            rough_order(other.geometric_score, one.geometric_score).unwrap_or_else(|| {
                self.geometric_product(other)
                    .cmp(&self.geometric_product(one))
            })
        };
        let by_scores = match self.rank {
            _ if one.packed == other.packed => Ordering::Equal,
            Rank::Min => by_min().then_with(by_harmonic),
            Rank::Harmonic => by_harmonic().then_with(by_min),
            Rank::Geometric => by_geometric().then_with(by_min),
        };
        by_scores.then_with(|| one.key.cmp(&other.key))
    }

    /// A sum of roots has no exact form, so it is taken in integers, finer than ν² can resolve.
    fn harmonic_sum(&self, rated: &Rated) -> BigUint {
        rated
            .minima()
            .map(|minimum| minimum.fixed_point(self.precision) / (minimum.t - 1))
            .sum()
    }

    /// The product of each score's (t − 1)-th root, in integers as the harmonic sum is.
    fn geometric_product(&self, rated: &Rated) -> BigUint {
        let root = |minimum: Minimum| {
            // A score can be as low as 1/m, so its fixed point needs twice the bits.
            let (score, degree) = (
                minimum.fixed_point(2 * self.precision),
                minimum.t as u32 - 1,
            );
            (score << (self.precision * u64::from(degree))).nth_root(degree)
        };
        rated.minima().map(root).product()
    }
}
