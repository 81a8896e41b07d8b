//! The recurrence that every sequence of a matrix obeys: its characteristic polynomial.
//!
//! Each function gives a_1, ..., a_k with x_n = Σ a_j x_(n−j) mod m.

use num_bigint::BigUint;
use num_traits::{One, Zero};

use super::modular::inverse;
use crate::budget::{Budget, OutOfTime};

pub(crate) fn dot<'a>(
    left: impl IntoIterator<Item = &'a BigUint>,
    right: impl IntoIterator<Item = &'a BigUint>,
    m: &BigUint,
) -> BigUint {
    let pairs = left.into_iter().zip(right);
    pairs.map(|(a, b)| a * b).sum::<BigUint>() % m
}

fn negated(values: &[BigUint], m: &BigUint) -> Vec<BigUint> {
    values.iter().map(|value| (m - value) % m).collect()
}

/// The recurrence of 2k `terms`, in O(k²), by Berlekamp and Massey's method. `None` if they obey
/// another recurrence of order k too, modulo some prime of m, or if a division fails.
pub(crate) fn of_sequence(
    terms: &[BigUint],
    m: &BigUint,
    budget: &Budget,
) -> Result<Option<Vec<BigUint>>, OutOfTime> {
    let k = terms.len() / 2;
    let mut present = vec![BigUint::zero(); k + 1];
    present[0] = BigUint::one();
    let (mut former, mut scale) = (present.clone(), BigUint::one());
    let (mut order, mut shift) = (0, 1);
    for n in 0..terms.len() {
        budget.check()?;
        let error = dot(&present[..=order], terms[..=n].iter().rev(), m);
        if !error.is_zero() {
            let before = (2 * order <= n).then(|| present.clone());
            let factor = m - &error * &scale % m;
            for (term, other) in present.iter_mut().skip(shift).zip(&former) {
                *term = (&factor * other + &*term) % m;
            }
            let Some(reciprocal) = inverse(&error, m) else {
                return Ok(None);
            };
            if let Some(before) = before {
                (former, scale, order, shift) = (before, reciprocal, n + 1 - order, 0);
            }
        }
        shift += 1;
    }
    Ok((order == k).then(|| negated(&present[1..], m)))
}

/// The recurrence of the matrix with these `rows`, by Berkowitz's method: O(k⁴), with no division.
pub(crate) fn of_rows(
    rows: &[Vec<BigUint>],
    m: &BigUint,
    budget: &Budget,
) -> Result<Vec<BigUint>, OutOfTime> {
    // The top left block's polynomial, highest power first. Each turn adds a row and a column.
    let mut polynomial = vec![BigUint::one()];
    for (n, row) in rows.iter().enumerate() {
        let mut column: Vec<_> = rows[..n].iter().map(|row| row[n].clone()).collect();
        let mut walks = vec![m - 1u32, row[n].clone()];
        for _ in 0..n {
            walks.push(dot(row, &column, m));
            let entry = |row| budget.check().map(|()| dot(row, &column, m));
            column = rows[..n].iter().map(entry).collect::<Result<_, _>>()?;
        }
        let walks = negated(&walks, m);
        let term = |i: usize| dot(&polynomial, walks[..=i].iter().rev(), m);
        polynomial = (0..n + 2).map(term).collect();
    }
    Ok(negated(&polynomial[1..], m))
}
