//! The ring of a recurrence in machine words, for one whose coefficients are mostly not 0.

use std::iter::successors;

use num_bigint::BigUint;
use num_traits::ToPrimitive;

use super::order::Group;
use super::polynomial::{GeneralRing, Polynomial, QuotientRing};
use crate::budget::{Budget, OutOfTime};

/// The k × k entries of a linear map, as the rows that give each coordinate of an image.
type Map = Vec<Vec<u64>>;

pub(crate) struct WordRing {
    general: GeneralRing,
    m: u64,
    /// 2^128 mod m.
    wrap: u128,
    /// x^k, reduced modulo f.
    top: Vec<u64>,
    /// Takes the coefficients of x^k, x^(k+1), ... to the element that they equal.
    folding: Map,
}

fn transposed(columns: &[Vec<u64>]) -> Map {
    let row = |i: usize| columns.iter().map(|column| column[i]).collect();
    (0..columns.len()).map(row).collect()
}

impl WordRing {
    /// `None` unless m is below 2^63. The taps are reduced, and the last gives the order.
    pub(crate) fn new(taps: &[(usize, BigUint)], modulus: &BigUint) -> Option<Self> {
        let (m, k) = (modulus.to_i64()? as u64, taps.last()?.0);
        let mut top = vec![0; k];
        for (lag, a) in taps {
            top[k - lag] = a.to_u64()?;
        }
        let mut ring = Self {
            general: GeneralRing::new(taps, modulus),
            m,
            wrap: (u128::MAX % u128::from(m) + 1) % u128::from(m),
            top,
            folding: Vec::new(),
        };
        let powers = successors(Some(ring.top.clone()), |power| Some(ring.times_x(power)));
        ring.folding = transposed(&powers.take(k).collect::<Vec<_>>());
        Some(ring)
    }

    pub(crate) fn widened(element: &[u64]) -> Polynomial {
        element.iter().map(|&term| term.into()).collect()
    }

    /// `start` + Σ a_i b_i, with one division for the whole sum.
    fn dot(&self, start: u64, left: &[u64], right: &[u64]) -> u64 {
        let (mut sum, mut wraps) = (u128::from(start), 0u64);
        for (&a, &b) in left.iter().zip(right) {
            let (next, wrapped) = sum.overflowing_add(u128::from(a) * u128::from(b));
            (sum, wraps) = (next, wraps + u64::from(wrapped));
        }
        let (sum, wrapped) = sum.overflowing_add(u128::from(wraps) * self.wrap);
        ((sum + if wrapped { self.wrap } else { 0 }) % u128::from(self.m)) as u64
    }

    /// The field that this ring is, if f is irreducible. The modulus must be prime.
    pub(crate) fn into_field(self, budget: &Budget) -> Result<Option<Field>, OutOfTime> {
        let (k, x) = (self.top.len(), self.x());
        let image = self.power(&x, &self.m.into(), budget)?;
        let mut images = vec![self.one()];
        for i in 1..k {
            images.push(self.product(&images[i - 1], &image, budget)?);
        }
        let field = Field {
            ring: self,
            frobenius: transposed(&images),
        };
        // Rabin's test: f divides x^(p^k) − x, and shares nothing with any for a divisor of k.
        let mut power = x.clone();
        for degree in 1..k {
            budget.check()?;
            power = field.conjugate(&power);
            if k.is_multiple_of(degree) && field.ring.shared_degree(&power, &x, budget)? > 0 {
                return Ok(None);
            }
        }
        Ok((field.conjugate(&power) == x).then_some(field))
    }
}

impl QuotientRing for WordRing {
    type Element = Vec<u64>;

    fn element(&self, coefficients: &[BigUint]) -> Vec<u64> {
        let terms = self.general.element(coefficients);
        terms.iter().filter_map(ToPrimitive::to_u64).collect()
    }

    fn times_x(&self, a: &Vec<u64>) -> Vec<u64> {
        let (lower, highest) = a.split_at(a.len() - 1);
        let shifted = [0].iter().chain(lower).zip(&self.top);
        shifted
            .map(|(&term, &top)| self.dot(term, highest, &[top]))
            .collect()
    }

    fn product(&self, a: &Vec<u64>, b: &Vec<u64>, budget: &Budget) -> Result<Vec<u64>, OutOfTime> {
        budget.check()?;
        let (k, reversed) = (a.len(), b.iter().rev().copied().collect::<Vec<_>>());
        let high: Vec<_> = (1..k).map(|n| self.dot(0, &a[n..], &reversed)).collect();
        let term = |(n, row): (usize, &Vec<u64>)| {
            self.dot(self.dot(0, a, &reversed[k - 1 - n..]), row, &high)
        };
        Ok(self.folding.iter().enumerate().map(term).collect())
    }

    fn shared_degree(
        &self,
        a: &Vec<u64>,
        b: &Vec<u64>,
        budget: &Budget,
    ) -> Result<usize, OutOfTime> {
        self.general
            .shared_degree(&Self::widened(a), &Self::widened(b), budget)
    }
}

/// The field of p^k elements, where a p-th power is one linear map.
pub(crate) struct Field {
    ring: WordRing,
    frobenius: Map,
}

/// From this many base-p digits in the exponent, a table of powers pays for itself.
const TABLED_DIGITS: usize = 3;

impl Field {
    pub(crate) fn x(&self) -> Vec<u64> {
        self.ring.x()
    }

    /// a^p.
    fn conjugate(&self, a: &[u64]) -> Vec<u64> {
        let rows = self.frobenius.iter();
        rows.map(|row| self.ring.dot(0, row, a)).collect()
    }
}

impl Group for Field {
    type Element = Vec<u64>;

    /// By Horner's rule in base p. Each digit's power is a product of a few from one table, so
    /// nothing is squared.
    fn power(
        &self,
        x: &Vec<u64>,
        exponent: &BigUint,
        budget: &Budget,
    ) -> Result<Vec<u64>, OutOfTime> {
        let ring = &self.ring;
        let mut digits = Vec::new();
        let mut rest = exponent.clone();
        while rest.bits() > 0 {
            digits.extend((&rest % ring.m).to_u64());
            rest /= ring.m;
        }
        if digits.len() < TABLED_DIGITS {
            return QuotientRing::power(ring, x, exponent, budget);
        }
        let width = (3 * digits.len().ilog2() / 4 + 1).min(6);
        // Row i holds x^(j·2^(i·width)) for j from 1.
        let (mut table, mut base) = (Vec::new(), x.clone());
        for _ in 0..(ring.m.ilog2() + 1).div_ceil(width) {
            let mut row = vec![base.clone()];
            for j in 1..1 << width {
                row.push(ring.product(&row[j - 1], &base, budget)?);
            }
            base.clone_from(&row[row.len() - 1]);
            table.push(row);
        }
        let mut power = ring.one();
        for mut digit in digits.into_iter().rev() {
            power = self.conjugate(&power);
            for row in &table {
                if let Some(j) = (digit % (1 << width)).checked_sub(1) {
                    power = ring.product(&power, &row[j as usize], budget)?;
                }
                digit >>= width;
            }
        }
        Ok(power)
    }

    fn is_trivial(&self, x: &Vec<u64>, _: &Budget) -> Result<bool, OutOfTime> {
        Ok(*x == self.ring.one())
    }
}
