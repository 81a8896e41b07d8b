//! LLL and enumeration with no floating point at all.
//!
//! This is de Weger's integral LLL: Gram–Schmidt data are kept as the integers d_i (the Gram
//! determinant of the first i rows) and λ_ij = d_(j+1) μ_ij. It is slow, and right for every basis,
//! so it takes over when floating point cannot vouch for itself.

use num_bigint::BigInt;
use num_traits::{One, Zero};

use super::candidate::Candidate;
use super::rows::{Row, add_multiple, dot, rounded_quotient};
use crate::budget::{Budget, OutOfTime};

/// An LLL-reduced basis (δ = 0.99, |μ| ≤ ½).
pub(super) struct IntegralBasis {
    pub(super) rows: Vec<Row>,
    d: Vec<BigInt>,
    lambda: Vec<Row>,
}

impl IntegralBasis {
    pub(super) fn reduce(rows: Vec<Row>, budget: &Budget) -> Result<Self, OutOfTime> {
        let mut basis = Self {
            rows,
            d: vec![BigInt::one()],
            lambda: Vec::new(),
        };
        let mut k = 0;
        while k < basis.rows.len() {
            if k == basis.lambda.len() {
                basis.orthogonalize(k, budget)?;
            }
            for j in (0..k).rev() {
                budget.check()?;
                basis.size_reduce(k, j);
            }
            if k > 0 && basis.swap_if_shorter(k, budget)? {
                k -= 1;
            } else {
                k += 1;
            }
        }
        Ok(basis)
    }

    fn orthogonalize(&mut self, k: usize, budget: &Budget) -> Result<(), OutOfTime> {
        let mut lambda = Row::new();
        for j in 0..=k {
            let mut value = dot(&self.rows[k], &self.rows[j]);
            let other = self.lambda.get(j).unwrap_or(&lambda);
            for i in 0..j {
                budget.check()?;
                value = (&self.d[i + 1] * value - &lambda[i] * &other[i]) / &self.d[i];
            }
            if j < k {
                lambda.push(value);
            } else {
                self.d.push(value);
            }
        }
        self.lambda.push(lambda);
        Ok(())
    }

    fn size_reduce(&mut self, k: usize, j: usize) {
        let factor = -rounded_quotient(&self.lambda[k][j], &self.d[j + 1]);
        if factor.is_zero() {
            return;
        }
        for matrix in [&mut self.rows, &mut self.lambda] {
            let (earlier, later) = matrix.split_at_mut(k);
            add_multiple(&mut later[0], &factor, &earlier[j]);
        }
        self.lambda[k][j] += factor * &self.d[j + 1];
    }

    fn swap_if_shorter(&mut self, k: usize, budget: &Budget) -> Result<bool, OutOfTime> {
        let Self { rows, d, lambda } = self;
        let link = lambda[k][k - 1].clone();
        let swapped = (&d[k - 1] * &d[k + 1] + &link * &link) / &d[k];
        if &swapped * 100 >= &d[k] * 99 {
            return Ok(false);
        }
        rows.swap(k - 1, k);
        lambda.swap(k - 1, k);
        lambda[k - 1].pop();
        lambda[k].push(link.clone());
        for row in &mut lambda[k + 1..] {
            budget.check()?;
            let old = row[k].clone();
            row[k] = (&d[k + 1] * &row[k - 1] - &link * &old) / &d[k];
            row[k - 1] = (&swapped * old + &link * &row[k]) / &d[k + 1];
        }
        d[k] = swapped;
        Ok(true)
    }

    pub(super) fn shortest(&self, budget: &Budget) -> Result<Candidate<BigInt>, OutOfTime> {
        let mut best = Candidate::new(self.rows[0].clone());
        let mut x = vec![BigInt::ZERO; self.rows.len()];
        self.search(x.len() - 1, &BigInt::ZERO, &mut x, &mut best, budget)?;
        Ok(best)
    }

    /// Tries each `x[k]`. `above` is d_(k+1) times the squared length that the later x contribute.
    fn search(
        &self,
        k: usize,
        above: &BigInt,
        x: &mut [BigInt],
        best: &mut Candidate<BigInt>,
        budget: &Budget,
    ) -> Result<(), OutOfTime> {
        let offset: BigInt = (k + 1..x.len()).map(|j| &x[j] * &self.lambda[j][k]).sum();
        let nearest = -rounded_quotient(&offset, &self.d[k + 1]);
        // Of v and -v, only the one whose last non-zero coefficient is positive is visited.
        let directions: &[i32] = if above.is_zero() { &[1] } else { &[1, -1] };
        for &step in directions {
            x[k] = &nearest + step.min(0);
            loop {
                budget.check()?;
                let y = &x[k] * &self.d[k + 1] + &offset;
                let length = (&self.d[k] * above + &y * &y) / &self.d[k + 1];
                if length > &best.norm_squared * &self.d[k] {
                    break;
                }
                if k > 0 {
                    self.search(k - 1, &length, x, best, budget)?;
                } else if !length.is_zero() {
                    let mut vector = vec![BigInt::ZERO; x.len()];
                    for (coefficient, row) in x.iter().zip(&self.rows) {
                        add_multiple(&mut vector, coefficient, row);
                    }
                    Candidate::new(vector).challenge(best);
                }
                x[k] += step;
            }
        }
        Ok(())
    }
}
