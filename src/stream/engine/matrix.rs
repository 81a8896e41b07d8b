//! x ← Ax mod m, a coordinate at a time.

use num_bigint::BigUint;
use num_integer::Integer;
use num_traits::ToPrimitive;

use super::{Boxed, Engine, Number};
use crate::budget::{Budget, OutOfTime};
use crate::generator::{Matrix, MatrixForm};

#[derive(Clone)]
enum Product<V: Number> {
    Rows(Vec<Vec<V::Factor>>),
    Mixmax { s: V::Factor, c: V::Factor, m: V },
}

#[derive(Clone)]
struct Running<V: Number> {
    matrix: Matrix,
    step: Product<V>,
    state: Vec<V>,
    /// Room for the next state.
    spare: Vec<V>,
    /// How many coordinates of the state have been given.
    given: usize,
}

pub(super) fn start<V: Number>(matrix: &Matrix) -> Boxed<V> {
    let factor = |a| V::factor(a, &matrix.m);
    let state: Vec<_> = matrix.seed.iter().map(V::of).collect();
    Box::new(Running {
        step: match &matrix.form {
            MatrixForm::Rows(rows) => Product::Rows(
                rows.iter()
                    .map(|row| row.iter().map(factor).collect())
                    .collect(),
            ),
            MatrixForm::Mixmax { s, c } => Product::Mixmax {
                s: factor(s),
                c: factor(c),
                m: V::of(&matrix.m),
            },
        },
        matrix: matrix.clone(),
        given: state.len(),
        spare: state.clone(),
        state,
    })
}

impl<V: Number> Running<V> {
    fn advance(&mut self) {
        let (x, next) = (&self.state, &mut self.spare);
        match &self.step {
            Product::Rows(rows) => {
                for (value, row) in next.iter_mut().zip(rows) {
                    let pairs = row.iter().zip(x);
                    *value = pairs.fold(V::zero(), |sum, (a, x)| V::multiply_add(a, x, &sum));
                }
            }
            // Each row is the one above, with c more for each earlier coordinate but the first.
            Product::Mixmax { s, c, m } => {
                let add = |a: &V, b: &V| {
                    let sum = a.clone() + b.clone();
                    sum.clone() - if sum >= *m { m.clone() } else { V::zero() }
                };
                next[0] = x.iter().fold(V::zero(), |sum, x| sum + x.clone()) % m.clone();
                let mut before = V::zero();
                for i in 1..x.len() {
                    next[i] = add(&next[i - 1], &V::multiply_add(c, &before, &x[i]));
                    before = add(&before, &x[i]);
                }
                next[2] = V::multiply_add(s, &x[1], &next[2]);
            }
        }
        std::mem::swap(&mut self.state, &mut self.spare);
        self.given = 0;
    }
}

impl<V: Number> Engine<V> for Running<V> {
    fn fill(&mut self, mut values: &mut [V]) {
        while !values.is_empty() {
            if self.given == self.state.len() {
                self.advance();
            }
            let ready = &self.state[self.given..];
            let (now, later) = values.split_at_mut(ready.len().min(values.len()));
            now.clone_from_slice(&ready[..now.len()]);
            self.given += now.len();
            values = later;
        }
    }

    fn jump(&mut self, values: &BigUint, budget: &Budget) -> Result<(), OutOfTime> {
        let (steps, given) = (values + self.given).div_rem(&self.state.len().into());
        let state: Vec<_> = self.state.iter().cloned().map(Into::into).collect();
        let power = self.matrix.power(&steps, budget)?;
        self.state = self
            .matrix
            .after(&power, &state, budget)?
            .iter()
            .map(V::of)
            .collect();
        self.given = given.to_usize().unwrap_or_default();
        Ok(())
    }

    fn longest_walk(&self) -> u64 {
        16 * (self.state.len() as u64).pow(2)
    }
}
