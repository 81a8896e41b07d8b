//! The matrix generator, x ← Ax mod m, which outputs each coordinate of each state in turn.
//!
//! Place i is coordinate i mod k of state ⌊i/k⌋, where state 0 is the seed.

use std::fmt;
use std::iter::successors;

use num_bigint::{BigInt, BigUint};
use num_integer::Integer;
use num_traits::{Signed, ToPrimitive, Zero};

use super::{Mrg, Notes, filled, wrong_seed_count};
use crate::arith::characteristic::{self, dot};
use crate::arith::modular::residue;
use crate::arith::polynomial::{Polynomial, QuotientRing};
use crate::arith::word_ring::WordRing;
use crate::budget::{Budget, OutOfTime};
use crate::error::{Error, Result};
use crate::limits::check_state;
use crate::notation::{compact, counted, joined};

const MAX_ROWS: usize = 256;
const MAX_MIXMAX: usize = 1024;
const MIXMAX_MODULUS: u64 = (1 << 61) - 1;
/// MIXMAX's `seed_spbox` scrambles its seed with this multiplier.
const SEEDING_MULTIPLIER: u64 = 6_364_136_223_846_793_005;

pub(crate) type Vector = Vec<BigUint>;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum MatrixForm {
    Rows(Vec<Vector>),
    /// Counting from 0, A_ij is 1, and (i − j)c + 1 more if 0 < j ≤ i; then s is added to A_21.
    Mixmax {
        s: BigUint,
        c: BigUint,
    },
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Matrix {
    pub(crate) form: MatrixForm,
    pub(crate) m: BigUint,
    pub(crate) seed: Vector,
    /// The one number that a MIXMAX's seed was made from.
    pub(crate) short_seed: Option<u64>,
}

/// A power of A, as the b_i with A^n = Σ b_i A^i. There are at most k.
type Power = Polynomial;

impl Matrix {
    /// `m` is a checked modulus.
    pub(crate) fn new(rows: &[Vec<BigInt>], m: BigUint) -> Result<Self> {
        let k = rows.len();
        if k > MAX_ROWS {
            return Err(Error::limit("the number of rows", MAX_ROWS));
        }
        if k == 0 {
            return Err(Error::invalid("a matrix needs a row"));
        }
        if let Some((row, number)) = rows.iter().zip(1..).find(|(row, _)| row.len() != k) {
            return Err(Error::invalid(format!(
                "the matrix must be square, but it has {}, and row {number} has {}",
                counted(k, "row"),
                counted(row.len(), "value")
            ))
            .hint("write rows=[[1, 2], [3, 4]]"));
        }
        check_state(k * k, &m).map_err(|_| Error::limit("the matrix", "2^23 bits"))?;
        let row = |row: &Vec<BigInt>| row.iter().map(|a| residue(a, &m)).collect();
        Ok(Self {
            form: MatrixForm::Rows(rows.iter().map(row).collect()),
            m,
            seed: Mrg::default_seed(k),
            short_seed: None,
        })
    }

    pub(crate) fn mixmax(n: usize, s: &BigInt, c: &BigInt) -> Result<Self> {
        if n < 3 {
            return Err(Error::invalid("MIXMAX needs n to be at least 3"));
        }
        if n > MAX_MIXMAX {
            return Err(Error::limit("n", "1,024"));
        }
        let m = BigUint::from(MIXMAX_MODULUS);
        Ok(Self {
            form: MatrixForm::Mixmax {
                s: residue(s, &m),
                c: residue(c, &m),
            },
            seed: scrambled(1, n, &m),
            m,
            short_seed: Some(1),
        })
    }

    pub(crate) fn name(&self) -> &'static str {
        if self.is_mixmax() { "mixmax" } else { "matrix" }
    }

    pub(crate) fn is_mixmax(&self) -> bool {
        matches!(self.form, MatrixForm::Mixmax { .. })
    }

    /// The number of rows, k.
    pub(crate) fn order(&self) -> usize {
        self.seed.len()
    }

    /// One value fills the whole state; MIXMAX scrambles it, as its `seed_spbox` does.
    pub(super) fn reseed(&mut self, values: &[BigInt], notes: &mut Notes) -> Result<()> {
        let k = self.order();
        if let ([seed], true) = (values, self.is_mixmax()) {
            let seed = seed.to_u64().ok_or_else(|| {
                Error::invalid("one number that seeds MIXMAX must be from 0 to 2^64-1")
            })?;
            (self.seed, self.short_seed) = (scrambled(seed, k, &self.m), Some(seed));
            return Ok(());
        }
        if values.len() != 1 && values.len() != k {
            return Err(wrong_seed_count(values.len(), &format!("{k}, or one")));
        }
        self.seed = filled(k, values, &self.m, notes);
        self.short_seed = None;
        Ok(())
    }

    /// The same generator from another state.
    pub(crate) fn starting_at(&self, seed: Vector) -> Self {
        Self {
            seed,
            short_seed: None,
            ..self.clone()
        }
    }

    /// The same matrix and seed modulo a divisor of m.
    pub(crate) fn modulo(&self, divisor: &BigUint) -> Self {
        let reduced = |row: &Vector| row.iter().map(|a| a % divisor).collect();
        Self {
            form: MatrixForm::Rows(self.rows().iter().map(reduced).collect()),
            m: divisor.clone(),
            seed: reduced(&self.seed),
            short_seed: None,
        }
    }

    fn unit(&self, coordinate: usize) -> Vector {
        let entry = |i| u32::from(i == coordinate).into();
        (0..self.order()).map(entry).collect()
    }

    fn rows(&self) -> Vec<Vector> {
        let row = |i| self.row_step(&self.unit(i));
        (0..self.order()).map(row).collect()
    }

    /// Ax.
    pub(crate) fn step(&self, x: &[BigUint]) -> Vector {
        match &self.form {
            MatrixForm::Rows(rows) => rows.iter().map(|row| dot(row, x, &self.m)).collect(),
            MatrixForm::Mixmax { s, c } => {
                let mut next = self.running_sums(x, x[1..].iter(), c);
                next[2] = (s * &x[1] + &next[2]) % &self.m;
                next
            }
        }
    }

    /// vA, for a row v.
    pub(crate) fn row_step(&self, v: &[BigUint]) -> Vector {
        match &self.form {
            MatrixForm::Rows(rows) => {
                let used = || rows.iter().zip(v).filter(|(_, weight)| !weight.is_zero());
                let entry = |j: usize| {
                    let terms = used().map(|(row, weight)| &row[j] * weight);
                    terms.sum::<BigUint>() % &self.m
                };
                (0..v.len()).map(entry).collect()
            }
            MatrixForm::Mixmax { s, c } => {
                let mut next = self.running_sums(v, v[1..].iter().rev(), c);
                next[1..].reverse();
                next[1] = (s * &v[2] + &next[1]) % &self.m;
                next
            }
        }
    }

    /// The sum of `all`, and then that plus each of `values` in turn and c times those before it.
    fn running_sums<'a>(
        &self,
        all: &[BigUint],
        values: impl Iterator<Item = &'a BigUint>,
        c: &BigUint,
    ) -> Vector {
        let mut sums = vec![all.iter().sum::<BigUint>() % &self.m];
        let mut before = BigUint::zero();
        for (i, value) in values.enumerate() {
            sums.push((c * &before + value + &sums[i]) % &self.m);
            before += value;
        }
        sums
    }

    /// The seed and the states after it.
    pub(crate) fn states(&self) -> impl Iterator<Item = Vector> {
        successors(Some(self.seed.clone()), |x| Some(self.step(x)))
    }

    /// The recurrence of the characteristic polynomial, which every coordinate obeys.
    pub(crate) fn recurrence(&self, budget: &Budget) -> Result<Mrg, OutOfTime> {
        let (k, m) = (self.order(), &self.m);
        let probe = self.starting_at(scrambled(1, k, m));
        let term = |x: Vector| budget.check().map(|()| dot(&x, &probe.seed, m));
        let terms: Vec<_> = probe
            .states()
            .take(2 * k)
            .map(term)
            .collect::<Result<_, _>>()?;
        let coefficients = match characteristic::of_sequence(&terms, m, budget)? {
            Some(coefficients) => coefficients,
            None => characteristic::of_rows(&self.rows(), m, budget)?,
        };
        let taps = (1..).zip(coefficients);
        Ok(Mrg {
            taps: taps.filter(|(lag, a)| !a.is_zero() || *lag == k).collect(),
            m: m.clone(),
            seed: Mrg::default_seed(k),
            window: None,
        })
    }

    /// A^n for each of these n.
    pub(crate) fn powers(
        &self,
        steps: &[BigUint],
        budget: &Budget,
    ) -> Result<Vec<Power>, OutOfTime> {
        let is_few = |n: &BigUint| n.to_usize().filter(|&n| n < self.order());
        let is_needed = steps.iter().any(|n| is_few(n).is_none());
        let recurrence = is_needed.then(|| self.recurrence(budget)).transpose()?;
        let power = |n: &BigUint| match (is_few(n), &recurrence) {
            (None, Some(mrg)) => raised(mrg, &mrg.ring().x(), n, budget),
            (few, _) => Ok(Mrg::default_seed(few.unwrap_or(0) + 1)),
        };
        steps.iter().map(power).collect()
    }

    pub(crate) fn power(&self, steps: &BigUint, budget: &Budget) -> Result<Power, OutOfTime> {
        Ok(self.powers(std::slice::from_ref(steps), budget)?.remove(0))
    }

    pub(crate) fn signed_power(&self, steps: &BigInt, budget: &Budget) -> Result<Power> {
        if !steps.is_negative() {
            return Ok(self.power(steps.magnitude(), budget)?);
        }
        let mrg = self.recurrence(budget)?;
        let back = mrg.ring().inverse_of_x().ok_or_else(|| {
            Error::invalid("this generator cannot step back: its matrix has no inverse modulo m")
        })?;
        Ok(raised(&mrg, &back, steps.magnitude(), budget)?)
    }

    /// The state that `power` takes `x` to.
    pub(crate) fn after(
        &self,
        power: &Power,
        x: &[BigUint],
        budget: &Budget,
    ) -> Result<Vector, OutOfTime> {
        self.horner(power, x, Self::step, budget)
    }

    fn horner(
        &self,
        coefficients: &Power,
        x: &[BigUint],
        step: fn(&Self, &[BigUint]) -> Vector,
        budget: &Budget,
    ) -> Result<Vector, OutOfTime> {
        let mut sum = vec![BigUint::zero(); x.len()];
        for b in coefficients.iter().rev() {
            budget.check()?;
            let pairs = step(self, &sum).into_iter().zip(x);
            sum = pairs.map(|(sum, x)| (b * x + sum) % &self.m).collect();
        }
        Ok(sum)
    }

    /// For each place, the row whose product with the seed is the value there.
    pub(crate) fn rows_at(
        &self,
        places: &[BigUint],
        budget: &Budget,
    ) -> Result<Vec<Vector>, OutOfTime> {
        let k = BigUint::from(self.order());
        let (steps, coordinates): (Vec<_>, Vec<_>) = places.iter().map(|i| i.div_rem(&k)).unzip();
        let row = |(power, coordinate): (Power, BigUint)| {
            let unit = self.unit(coordinate.to_usize().unwrap_or_default());
            self.horner(&power, &unit, Self::row_step, budget)
        };
        let powers = self.powers(&steps, budget)?;
        powers.into_iter().zip(coordinates).map(row).collect()
    }

    /// [`Self::rows_at`] for every place from 0 on. It holds one power of A.
    pub(crate) fn into_rows(self) -> impl Iterator<Item = Vector> {
        let mut rows = Vec::new();
        (0..self.order()).cycle().map(move |coordinate| {
            match rows.get_mut(coordinate) {
                None => rows.push(self.unit(coordinate)),
                Some(row) => *row = self.row_step(row),
            }
            rows[coordinate].clone()
        })
    }
}

fn raised(
    mrg: &Mrg,
    base: &Polynomial,
    exponent: &BigUint,
    budget: &Budget,
) -> Result<Power, OutOfTime> {
    Ok(match WordRing::new(&mrg.taps, &mrg.m) {
        Some(ring) => WordRing::widened(&ring.power(&ring.element(base), exponent, budget)?),
        None => mrg.ring().power(base, exponent, budget)?,
    })
}

/// The state that MIXMAX's `seed_spbox` makes.
fn scrambled(mut seed: u64, k: usize, m: &BigUint) -> Vector {
    let next = |_| {
        seed = seed.wrapping_mul(SEEDING_MULTIPLIER).rotate_left(32);
        BigUint::from(seed & MIXMAX_MODULUS) % m
    };
    (0..k).map(next).collect()
}

impl fmt::Display for Matrix {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let is_default = match &self.form {
            MatrixForm::Rows(rows) => {
                let rows = joined(rows.iter().map(|row| joined(row, ", ")), "], [");
                write!(formatter, "matrix(rows=[[{rows}]], m={}", compact(&self.m))?;
                self.seed == Mrg::default_seed(self.order())
            }
            MatrixForm::Mixmax { s, c } => {
                let [s, c] = [s, c].map(|value| match &self.m - value {
                    below if below < *value => format!("-{below}"),
                    _ => compact(value),
                });
                write!(formatter, "mixmax(n={}, s={s}, c={c}", self.order())?;
                self.short_seed == Some(1)
            }
        };
        match self.short_seed {
            _ if is_default => formatter.write_str(")"),
            Some(seed) => write!(formatter, ", seed={seed})"),
            None => write!(formatter, ", seed=[{}])", joined(&self.seed, ", ")),
        }
    }
}

#[cfg(test)]
mod tests;
