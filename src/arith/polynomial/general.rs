//! The ring of a recurrence for any modulus.

use num_bigint::BigUint;
use num_traits::{One, Zero};

use super::ring::{QuotientRing, Taps, order_of};
use crate::arith::modular::inverse;
use crate::budget::{Budget, OutOfTime};

/// Exactly k residues, lowest power first.
pub(crate) type Polynomial = Vec<BigUint>;

/// From this order, one product of packed integers beats k² small ones.
const PACKED_FROM: usize = 12;
/// The most 32-bit words multiplied between two checks of the budget: a few milliseconds' work.
const WORDS_PER_PIECE: usize = 1 << 14;

#[derive(Clone, Debug)]
pub(crate) struct GeneralRing {
    taps: Vec<(usize, BigUint)>,
    order: usize,
    m: BigUint,
}

impl GeneralRing {
    /// The taps are reduced modulo `m`, which may make the last of them 0.
    pub(crate) fn new(taps: &Taps, m: &BigUint) -> Self {
        let order = order_of(taps);
        let taps = taps.iter().map(|(lag, a)| (*lag, a % m)).collect();
        Self {
            taps,
            order,
            m: m.clone(),
        }
    }

    /// The element whose sequence starts with these k terms.
    pub(crate) fn sequence(&self, terms: &[BigUint]) -> Polynomial {
        let coefficient = |n: usize| {
            let reaching = self.taps.iter().take_while(|(lag, _)| *lag <= n);
            let predicted: BigUint = reaching.map(|(lag, a)| a * &terms[n - lag]).sum();
            (&terms[n] + &self.m - predicted % &self.m) % &self.m
        };
        (0..self.order).rev().map(coefficient).collect()
    }

    /// x⁻¹, if a_k is a unit: x·(x^(k−1) − Σ a_j x^(k−1−j)) = a_k over j < k.
    pub(crate) fn inverse_of_x(&self) -> Option<Polynomial> {
        let ((_, last), earlier) = self.taps.split_last()?;
        let scale = inverse(last, &self.m)?;
        let mut result = self.element(&[]);
        for (lag, a) in earlier {
            result[self.order - 1 - lag] = (&self.m - a) * &scale % &self.m;
        }
        result[self.order - 1] = scale;
        Some(result)
    }

    pub(crate) fn difference(&self, a: &[BigUint], b: &[BigUint]) -> Polynomial {
        a.iter()
            .zip(b)
            .map(|(a, b)| (a + &self.m - b) % &self.m)
            .collect()
    }

    /// Replaces the top term by the lower ones that it equals.
    fn fold_top(&self, wide: &mut Vec<BigUint>) {
        let top = wide.pop().unwrap_or_default() % &self.m;
        let degree = wide.len();
        if !top.is_zero() {
            self.taps
                .iter()
                .for_each(|(lag, a)| wide[degree - lag] += a * &top);
        }
    }

    /// The plain product, by Kronecker's substitution: each polynomial becomes one integer.
    fn packed_product(
        &self,
        a: &[BigUint],
        b: &[BigUint],
        budget: &Budget,
    ) -> Result<Vec<BigUint>, OutOfTime> {
        let slot = (2 * self.m.bits() + u64::from(self.order.ilog2()) + 1).div_ceil(32) as usize;
        let piece = (WORDS_PER_PIECE / slot).max(1);
        let pack = |terms: &[BigUint]| {
            let words = terms.iter().flat_map(|term| {
                term.iter_u32_digits()
                    .chain(std::iter::repeat(0))
                    .take(slot)
            });
            BigUint::new(words.collect())
        };
        let right: Vec<_> = b.chunks(piece).map(pack).collect();
        let mut wide = vec![BigUint::zero(); 2 * self.order - 1];
        for (i, left) in a.chunks(piece).map(pack).enumerate() {
            for (j, right) in right.iter().enumerate() {
                budget.check()?;
                let words = (&left * right).to_u32_digits();
                for (term, words) in wide[(i + j) * piece..].iter_mut().zip(words.chunks(slot)) {
                    *term += BigUint::from_slice(words);
                }
            }
        }
        Ok(wide)
    }
}

impl QuotientRing for GeneralRing {
    type Element = Polynomial;

    fn element(&self, coefficients: &[BigUint]) -> Polynomial {
        let mut element: Polynomial = coefficients.iter().map(|term| term % &self.m).collect();
        element.resize(self.order, BigUint::zero());
        element
    }

    fn times_x(&self, a: &Polynomial) -> Polynomial {
        let mut wide = [&[BigUint::zero()], &a[..]].concat();
        self.fold_top(&mut wide);
        self.element(&wide)
    }

    fn product(
        &self,
        a: &Polynomial,
        b: &Polynomial,
        budget: &Budget,
    ) -> Result<Polynomial, OutOfTime> {
        let mut wide = if self.order >= PACKED_FROM {
            self.packed_product(a, b, budget)?
        } else {
            let term = |n: usize| {
                (n.saturating_sub(self.order - 1)..=n.min(self.order - 1))
                    .map(|i| &a[i] * &b[n - i])
                    .sum()
            };
            (0..2 * self.order - 1).map(term).collect()
        };
        let is_slow = self.taps.len() as u64 * self.m.bits() > 4096;
        budget.check()?;
        while wide.len() > self.order {
            if is_slow {
                budget.check()?;
            }
            self.fold_top(&mut wide);
        }
        Ok(self.element(&wide))
    }

    fn shared_degree(
        &self,
        a: &Polynomial,
        b: &Polynomial,
        budget: &Budget,
    ) -> Result<usize, OutOfTime> {
        let trim = |terms: &mut Polynomial| while terms.pop_if(|top| top.is_zero()).is_some() {};
        let (mut larger, mut smaller) = (self.element(&[]), self.difference(a, b));
        self.taps
            .iter()
            .for_each(|(lag, a)| larger[self.order - lag] = (&self.m - a) % &self.m);
        larger.push(BigUint::one());
        trim(&mut smaller);
        while let Some(scale) = smaller.last().and_then(|leading| inverse(leading, &self.m)) {
            while let Some(shift) = larger.len().checked_sub(smaller.len()) {
                budget.check()?;
                let factor = &self.m - &larger[larger.len() - 1] * &scale % &self.m;
                for (term, other) in larger[shift..].iter_mut().zip(&smaller) {
                    *term = (&factor * other + &*term) % &self.m;
                }
                trim(&mut larger);
            }
            std::mem::swap(&mut larger, &mut smaller);
        }
        Ok(larger.len() - 1)
    }
}
