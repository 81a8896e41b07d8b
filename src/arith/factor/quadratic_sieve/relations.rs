//! The relations found so far, and the congruences of squares that products of them give.

use std::collections::hash_map::Entry;
use std::collections::{HashMap, HashSet};

use num_bigint::BigUint;
use num_traits::One;

use super::lanczos;
use crate::arith::modular::gcd;
use crate::budget::{Budget, OutOfTime};

/// The matrix has a row for the sign, one for 2, and one for each prime of the factor base.
pub(super) const SIGN_ROW: u32 = 0;
pub(super) const TWO_ROW: u32 = 1;
pub(super) const FIRST_ODD_ROW: u32 = 2;
/// How many more columns than rows the matrix needs. Each gives a divisor about half the time.
const EXCESS: usize = 64;

/// y² = `large` times the product of the rows' primes, modulo n.
pub(super) struct Relation {
    pub(super) y: BigUint,
    /// The matrix row of each small factor, repeated as often as that factor divides.
    pub(super) rows: Vec<u32>,
    /// 1, or a prime beyond the factor base.
    pub(super) large: u64,
}

/// A relation, or a product of two, in which the large prime is squared.
struct Column {
    y: BigUint,
    rows: Vec<u32>,
    large: u64,
    /// The rows with odd exponents.
    odd_rows: Vec<u32>,
}

pub(super) struct Relations<'a> {
    n: &'a BigUint,
    primes: &'a [u32],
    columns: Vec<Column>,
    /// The first relation with each large prime.
    partial: HashMap<u64, Relation>,
    /// The lowest word of each y. Families that share primes find some relations twice.
    seen: HashSet<u64>,
    /// [`Self::are_enough`] does not count again until there are this many columns.
    next_count: usize,
}

impl<'a> Relations<'a> {
    /// `primes` are those of the factor base.
    pub(super) fn new(n: &'a BigUint, primes: &'a [u32]) -> Self {
        Self {
            n,
            primes,
            columns: Vec::new(),
            partial: HashMap::new(),
            seen: HashSet::new(),
            next_count: primes.len() * 9 / 10 + EXCESS,
        }
    }

    pub(super) fn add(&mut self, mut relation: Relation) {
        if !(self.seen).insert(relation.y.iter_u64_digits().next().unwrap_or(0)) {
            return;
        }
        if relation.large != 1 {
            let first = match self.partial.entry(relation.large) {
                Entry::Occupied(entry) => entry.into_mut(),
                Entry::Vacant(entry) => {
                    entry.insert(relation);
                    return;
                }
            };
            relation.y = relation.y * &first.y % self.n;
            relation.rows.extend(&first.rows);
        }
        let Relation { y, mut rows, large } = relation;
        rows.sort_unstable();
        let odd = rows.chunk_by(u32::eq).filter(|same| same.len() % 2 == 1);
        let odd_rows = odd.map(|same| same[0]).collect();
        self.columns.push(Column {
            y,
            rows,
            large,
            odd_rows,
        });
    }

    pub(super) fn are_enough(&mut self) -> bool {
        if self.columns.len() < self.next_count {
            return false;
        }
        let (columns, used_rows) = self.useful_columns();
        let are_enough = columns.len() >= used_rows + EXCESS;
        if !are_enough {
            self.next_count = self.columns.len() + 8 + self.primes.len() / 100;
        }
        are_enough
    }

    fn row_count(&self) -> usize {
        FIRST_ODD_ROW as usize + self.primes.len()
    }

    /// The columns that can be part of a square, and how many rows they use. A column that is alone
    /// in one of its rows cannot.
    fn useful_columns(&self) -> (Vec<&Column>, usize) {
        let mut columns: Vec<&Column> = self.columns.iter().collect();
        let mut weights = vec![0u32; self.row_count()];
        for &row in columns.iter().flat_map(|column| &column.odd_rows) {
            weights[row as usize] += 1;
        }
        loop {
            let count = columns.len();
            columns.retain(|column| {
                let rows = column.odd_rows.iter().map(|&row| row as usize);
                let is_useful = rows.clone().all(|row| weights[row] > 1);
                if !is_useful {
                    rows.for_each(|row| weights[row] -= 1);
                }
                is_useful
            });
            if columns.len() == count {
                return (
                    columns,
                    weights.iter().filter(|&&weight| weight > 0).count(),
                );
            }
        }
    }

    /// Divisors of n, perhaps 1 or n, each computed only when it is asked for. Another `seed` gives
    /// others.
    pub(super) fn divisors(
        &self,
        seed: u64,
        budget: &Budget,
    ) -> Result<impl Iterator<Item = BigUint>, OutOfTime> {
        let (columns, _) = self.useful_columns();
        let matrix: Vec<&[u32]> = columns.iter().map(|column| &*column.odd_rows).collect();
        let null_space = lanczos::null_vectors(&matrix, self.row_count(), seed, budget)?;
        Ok(null_space.map(move |chosen| self.divisor(chosen.iter().map(|&index| columns[index]))))
    }

    /// gcd(x - z, n), where x² = z² is the product of `columns`.
    fn divisor<'c>(&self, columns: impl Iterator<Item = &'c Column>) -> BigUint {
        let (mut x, mut z) = (BigUint::one(), BigUint::one());
        let mut multiply_z = |factor: u64| {
            z *= factor;
            if z.bits() > 2 * self.n.bits() {
                z %= self.n;
            }
        };
        let mut exponents = vec![0u32; self.row_count()];
        for column in columns {
            x = x * &column.y % self.n;
            multiply_z(column.large);
            for &row in &column.rows {
                exponents[row as usize] += 1;
            }
        }
        let primes = [2].iter().chain(self.primes);
        for (&prime, exponent) in primes.zip(&exponents[TWO_ROW as usize..]) {
            (0..exponent / 2).for_each(|_| multiply_z(prime.into()));
        }
        gcd(&(x + self.n - z % self.n), self.n)
    }
}
