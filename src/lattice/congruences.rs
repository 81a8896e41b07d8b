//! A triangular basis of the solutions of Σ u_i r_i = 0 in (Z/m)^k, one row at a time. It supplies
//! the rows of every lattice but the dual of a single multiplier.
//!
//! Row t starts as the unit vector e_t and passes through the k congruences in turn. At each, the
//! row is scaled by the least factor that lets earlier rows cancel its value, and they cancel it.
//! As in Hermite's normal form, only gcds are used, so m need not be prime nor the residues
//! independent.

use std::mem;

use num_bigint::{BigInt, BigUint};
use num_integer::Integer;
use num_traits::{NumAssignRef, NumRef, Signed, ToPrimitive};

use super::dimensions::FAST_DIMENSION;
use super::vector::Vector;
use crate::budget::{Budget, OutOfTime};

/// A table of residues, and the congruences of those that have been chosen from it so far.
pub(super) enum Congruences {
    /// For m < 2^63, where a sum of two products fits in `i128`.
    Small(Solver<i128>),
    Big(Solver<BigInt>),
}

/// A solution with the least positive last coordinate, which divides m. No entry exceeds m.
#[derive(Clone, Copy)]
pub(super) enum Solution<'a> {
    Small(&'a [i128]),
    Big(&'a [BigInt]),
}

/// Evaluates `$body` for whichever solver `$congruences` holds.
macro_rules! with_solver {
    ($congruences:expr, $solver:ident => $body:expr) => {
        match $congruences {
            Congruences::Small($solver) => $body,
            Congruences::Big($solver) => $body,
        }
    };
}

impl Congruences {
    pub(super) fn new(residues: Vec<Vec<BigUint>>, modulus: &BigUint) -> Self {
        let mut congruences = match modulus.to_i64() {
            Some(small) => Self::Small(Solver::new(small.into())),
            None => Self::Big(Solver::new(modulus.clone().into())),
        };
        for (slot, residue) in residues.into_iter().enumerate() {
            congruences.store(slot, residue);
        }
        congruences
    }

    /// Puts `residue` in the table, at its end or in place of one that is not chosen.
    pub(super) fn store(&mut self, slot: usize, residue: Vec<BigUint>) {
        with_solver!(self, solver => solver.store(slot, residue));
    }

    /// Keeps only the first `t` coordinates that [`Self::choose`] added.
    pub(super) fn truncate(&mut self, t: usize) {
        with_solver!(self, solver => solver.truncate(t));
    }

    /// Adds a coordinate, whose residue is in `slot`. After an error, [`Self::truncate`] it away.
    pub(super) fn choose(&mut self, slot: usize, budget: &Budget) -> Result<(), OutOfTime> {
        with_solver!(self, solver => solver.choose(slot, budget))
    }

    /// The row that the last call of [`Self::choose`] added to the basis.
    pub(super) fn solution(&self) -> Solution<'_> {
        match self {
            Self::Small(solver) => Solution::Small(&solver.row),
            Self::Big(solver) => Solution::Big(&solver.row),
        }
    }

    /// Whether `row` solves the congruences, and ends as the [solution](Self::solution) does.
    pub(super) fn is_solution(&self, row: &[BigInt], budget: &Budget) -> Result<bool, OutOfTime> {
        match self {
            Self::Big(solver) => solver.is_solution(row, budget),
            Self::Small(solver) => {
                let small = row.iter().map(|u| u.to_i64().map(i128::from));
                let small: Option<Vec<_>> = small.collect();
                small.map_or(Ok(false), |row| solver.is_solution(&row, budget))
            }
        }
    }
}

impl Solution<'_> {
    pub(super) fn to_big(self) -> Vector {
        match self {
            Self::Small(row) => row.iter().map(|&u| u.into()).collect(),
            Self::Big(row) => row.to_vec(),
        }
    }

    /// The row padded with zeros, if it has few enough entries and they fit.
    #[inline]
    pub(super) fn to_small(self) -> Option<[i128; FAST_DIMENSION]> {
        let mut small = [0; FAST_DIMENSION];
        match self {
            Self::Small(row) => small.get_mut(..row.len())?.copy_from_slice(row),
            Self::Big(row) => {
                for (target, entry) in small.get_mut(..row.len())?.iter_mut().zip(row) {
                    *target = entry.to_i128()?;
                }
            }
        }
        Some(small)
    }
}

pub(super) trait Entry: Integer + Signed + NumRef + NumAssignRef + Clone {
    /// Whether this is a big integer: its sums cannot overflow, but need checks of the budget.
    const IS_BIG: bool;

    fn of_residue(residue: BigUint, modulus: &Self) -> Self;

    /// Takes the remainder modulo `modulus`, keeping the sign. A small value needs no division.
    fn reduce(&mut self, modulus: &Self, budget: &Budget) -> Result<(), OutOfTime> {
        if self.abs() >= *modulus {
            Self::check(budget)?;
            *self %= modulus;
        }
        Ok(())
    }

    fn check(budget: &Budget) -> Result<(), OutOfTime> {
        if Self::IS_BIG { budget.check() } else { Ok(()) }
    }
}

impl Entry for i128 {
    const IS_BIG: bool = false;

    fn of_residue(residue: BigUint, modulus: &Self) -> Self {
        let reduced = residue % *modulus as u64;
        reduced.iter_u64_digits().next().unwrap_or(0).into()
    }
}

impl Entry for BigInt {
    const IS_BIG: bool = true;

    fn of_residue(residue: BigUint, _: &Self) -> Self {
        residue.into()
    }
}

/// What the rows so far can cancel in one congruence.
struct Pivot<T> {
    /// The divisor of m that generates the values they reach.
    value: T,
    /// A vector with that value, which satisfies every earlier congruence.
    vector: Vec<T>,
}

pub(super) struct Solver<T> {
    modulus: T,
    /// `table[chosen[i]][j]` is the coefficient of u_i in congruence j.
    table: Vec<Vec<T>>,
    chosen: Vec<usize>,
    pivots: Vec<Pivot<T>>,
    /// The pivots that were replaced, each with its congruence, for [`Self::truncate`] to restore.
    replaced: Vec<(usize, Pivot<T>)>,
    row: Vec<T>,
}

impl<T: Entry> Solver<T> {
    fn new(modulus: T) -> Self {
        Self {
            modulus,
            table: Vec::new(),
            chosen: Vec::new(),
            pivots: Vec::new(),
            replaced: Vec::new(),
            row: Vec::new(),
        }
    }

    fn store(&mut self, slot: usize, residue: Vec<BigUint>) {
        self.pivots.resize_with(residue.len(), || Pivot {
            value: self.modulus.clone(),
            vector: Vec::new(),
        });
        let entries = residue.into_iter().map(|r| T::of_residue(r, &self.modulus));
        let entries = entries.collect();
        match self.table.get_mut(slot) {
            Some(old) => *old = entries,
            None => self.table.push(entries),
        }
    }

    fn truncate(&mut self, t: usize) {
        self.chosen.truncate(t);
        // A pivot's vector is as long as the row that made it.
        while let Some((j, old)) = self
            .replaced
            .pop_if(|(j, _)| self.pivots[*j].vector.len() > t)
        {
            self.pivots[j] = old;
        }
    }

    fn choose(&mut self, slot: usize, budget: &Budget) -> Result<(), OutOfTime> {
        let last = self.chosen.len();
        self.chosen.push(slot);
        let mut row = mem::take(&mut self.row);
        row.clear();
        row.resize(last, T::zero());
        row.push(T::one());
        for j in 0..self.pivots.len() {
            let value = self.value(&row, j, budget)?;
            let pivot = &self.pivots[j];
            if pivot.value.is_one() {
                self.subtract(&mut row, &value, &pivot.vector, budget)?;
                continue;
            }
            if value.is_zero() {
                continue;
            }
            let (gcd, x, y) = extended_gcd(&pivot.value, &value, budget)?;
            let scale = pivot.value.clone() / &gcd;
            let mut vector = row.clone();
            self.multiply(&mut row[..last], &scale, budget)?;
            // This divides m and may equal it, so it must not be reduced.
            row[last] *= &scale;
            self.subtract(&mut row, &(value / &gcd), &pivot.vector, budget)?;
            if !scale.is_one() {
                self.multiply(&mut vector, &y, budget)?;
                self.subtract(&mut vector, &-x, &pivot.vector, budget)?;
                let old = mem::replace(&mut self.pivots[j], Pivot { value: gcd, vector });
                self.replaced.push((j, old));
            }
            if row[last] == self.modulus {
                // m e_t solves the remaining congruences, and differs from this by earlier rows.
                row[..last].fill(T::zero());
                break;
            }
        }
        self.row = row;
        Ok(())
    }

    fn is_solution(&self, row: &[T], budget: &Budget) -> Result<bool, OutOfTime> {
        if row.len() != self.row.len() || row.last() != self.row.last() {
            return Ok(false);
        }
        for j in 0..self.pivots.len() {
            if !self.value(row, j, budget)?.is_zero() {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// The left side of congruence `j`, from 0 to m − 1.
    fn value(&self, row: &[T], j: usize, budget: &Budget) -> Result<T, OutOfTime> {
        let mut sum = T::zero();
        for (u, &slot) in row.iter().zip(&self.chosen).filter(|(u, _)| !u.is_zero()) {
            sum += u.clone() * &self.table[slot][j];
            if !T::IS_BIG {
                sum.reduce(&self.modulus, budget)?;
            }
        }
        sum.reduce(&self.modulus, budget)?;
        Ok(if sum.is_negative() {
            sum + &self.modulus
        } else {
            sum
        })
    }

    fn multiply(&self, row: &mut [T], factor: &T, budget: &Budget) -> Result<(), OutOfTime> {
        row.iter_mut().try_for_each(|entry| {
            *entry *= factor;
            entry.reduce(&self.modulus, budget)
        })
    }

    /// `row -= factor * other`, modulo m. `other` may be the shorter.
    fn subtract(
        &self,
        row: &mut [T],
        factor: &T,
        other: &[T],
        budget: &Budget,
    ) -> Result<(), OutOfTime> {
        row.iter_mut().zip(other).try_for_each(|(entry, part)| {
            *entry -= part.clone() * factor;
            entry.reduce(&self.modulus, budget)
        })
    }
}

/// (g, x, y) with g = gcd(a, b) = xa + yb, for positive a and b. Unlike `num-integer`'s, it can be
/// interrupted.
fn extended_gcd<T: Entry>(a: &T, b: &T, budget: &Budget) -> Result<(T, T, T), OutOfTime> {
    let (mut gcd, mut remainder) = (a.clone(), b.clone());
    let (mut y, mut next_y) = (T::zero(), T::one());
    while !remainder.is_zero() {
        T::check(budget)?;
        let (quotient, rest) = gcd.div_rem(&remainder);
        gcd = mem::replace(&mut remainder, rest);
        y -= quotient * &next_y;
        mem::swap(&mut y, &mut next_y);
    }
    let x = (gcd.clone() - y.clone() * b) / a;
    Ok((gcd, x, y))
}
