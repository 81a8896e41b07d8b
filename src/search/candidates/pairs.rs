//! Multipliers that are likely to be good in two dimensions, drawn by a vector of their lattice.
//!
//! The dual lattice of a modulo M holds (p, q) if a = −p/q. If a scores at least S in the plane, its
//! shortest vector has a squared length between S²γM and γM, with γ = 2/√3. So the vectors of that ring
//! are drawn: those with 0 < q < p, and for each q the same number of p, from the inner edge outwards.
//!
//! No multiplier that reaches S is drawn twice. Two such vectors span an area under γM·sin 45° < M, so
//! in one lattice they are parallel. That lattice then has a vector of at most half the length, and S > 1/2.
//!
//! A vector that is drawn need not be the shortest, so the caller still scores the plane.

use std::ops::Range;

use num_bigint::BigUint;
use num_integer::Integer;
use num_rational::BigRational;
use num_traits::{ToPrimitive, Zero};

use super::shuffle::Shuffle;
use super::units::{Test, Units};
use crate::arith::divisors::exponent_of_two;
use crate::arith::factor::Factorer;
use crate::arith::modular::inverse;
use crate::budget::{Budget, OutOfTime};
use crate::error::{Error, Result};
use crate::search::batch::{Batch, Limbed, from_limbs};
use crate::search::question::{Kind, Lcgs};

/// The most draws that share a q, and so one inverse and one square root.
const MAX_RUN: u64 = 4096;

pub(super) struct Pairs {
    /// The lattice modulus M.
    modulus: BigUint,
    /// Tells a primitive root. Modulo a power of two every draw is 5 modulo 8, and needs no test.
    is_root: Option<Test>,
    /// The least squared length.
    inner: BigUint,
    /// The steps between the q, and between the p of one q.
    steps: [u8; 2],
    runs_of_a_row: BigUint,
    shuffle: Shuffle,
    /// How many successive p are drawn together.
    pub(super) run: u64,
    pub(super) size: BigUint,
}

impl Pairs {
    /// `least` is S, which is above 1/2.
    ///
    /// # Errors
    /// If the modulus is of another kind or too small, or if `budget` ends while m − 1 is factored.
    pub(super) fn new(
        lcgs: &Lcgs,
        least: &BigRational,
        seed: u64,
        factorer: &Factorer,
        budget: &Budget,
    ) -> Result<Self> {
        let refuse = |cause| Err(Error::invalid(cause).of_option("pair_score"));
        let m = &lcgs.modulus;
        let (modulus, is_root, steps): (_, _, [u8; 2]) = match (exponent_of_two(m), lcgs.kind) {
            (Some(_), Kind::Lcg) => (m.clone(), None, [2, 8]),
            (Some(_), Kind::Mcg) => (m / 4u8, None, [2, 8]),
            (None, Kind::Lcg) => return refuse(OTHER_MODULUS),
            (None, Kind::Mcg) => match Units::new(m, factorer, budget)? {
                units if units.is_prime() => (m.clone(), Some(units.test()), [1, 1]),
                _ => return refuse(OTHER_MODULUS),
            },
        };
        let fourth_power = modulus.pow(2) * 4u8;
        let [above, below] = [least.numer(), least.denom()].map(|part| part.magnitude().pow(4));
        let inner = (&fourth_power * above / (below * 3u8)).sqrt() + 1u8;
        let (near, far) = (root_above(&inner), (fourth_power / 3u8).nth_root(4));
        let width = (far.max(near.clone()) - near) / steps[1];
        let rows = ((&inner - 1u8) / 2u8).sqrt().div_ceil(&steps[0].into());
        if width.is_zero() || rows.is_zero() {
            return refuse("the modulus is too small for so high a score; search it exhaustively");
        }
        let runs_of_a_row = width.div_ceil(&MAX_RUN.into());
        let run = (width / &runs_of_a_row).to_u64().unwrap_or(MAX_RUN);
        let runs = rows * &runs_of_a_row;
        Ok(Self {
            shuffle: Shuffle::new(&runs, seed),
            size: runs * run,
            modulus,
            is_root,
            inner,
            steps,
            runs_of_a_row,
            run,
        })
    }

    /// The multipliers of some parts of runs, each given with the run's position in the order.
    pub(super) fn draw(
        &self,
        runs: impl Iterator<Item = (u64, Range<u64>)>,
        budget: &Budget,
    ) -> Result<Batch, OutOfTime> {
        let (m, [row_step, step]) = (&self.modulus, self.steps);
        let mut batch = Batch::new((m - 1u8).bits());
        let mut index = vec![0; self.shuffle.width()];
        for (position, part) in runs {
            budget.check()?;
            self.shuffle.index(position, &mut index);
            let (row, run) = from_limbs(&index).div_rem(&self.runs_of_a_row);
            let q = row * row_step + 1u8;
            // a = 5 mod 8 needs p = −5q = 3q.
            let p = root_above(&(&self.inner - q.pow(2)));
            let p =
                &p + (&q * 3u8 + step - &p % step) % step + (run * self.run + part.start) * step;
            let unit = m - inverse(&q, m).expect("q is odd, or below the prime");
            let (first, stride) = (p * &unit % m, unit * step % m);
            let append = match m.bits() {
                ..=128 => append_steps::<u128>,
                _ => append_steps::<BigUint>,
            };
            append(&mut batch, [&first, &stride, m], part.end - part.start);
        }
        Ok(batch)
    }

    /// Whether a multiplier that was drawn has the maximal period.
    pub(super) fn admits(&self, a: &BigUint, budget: &Budget) -> Result<bool, OutOfTime> {
        (self.is_root.as_ref()).map_or(Ok(true), |is_root| is_root(a, budget))
    }
}

const OTHER_MODULUS: &str = "the modulus must be a power of two, or a prime with the kind mcg";

/// The square root of a positive number, rounded up.
fn root_above(n: &BigUint) -> BigUint {
    (n - 1u8).sqrt() + 1u8
}

/// Appends `count` terms of an arithmetic progression, given its first term, its step and its modulus.
fn append_steps<W: Limbed>(batch: &mut Batch, numbers: [&BigUint; 3], count: u64) {
    let [mut a, stride, m] = numbers.map(W::from_big);
    batch.extend((0..count).map(|_| {
        let next = a.clone().add_mod(stride.clone(), &m);
        std::mem::replace(&mut a, next)
    }));
}
