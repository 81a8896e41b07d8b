//! Arithmetic on vectors of big integers.

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::Zero;

pub(super) type Row = Vec<BigInt>;

pub(super) fn dot(left: &[BigInt], right: &[BigInt]) -> BigInt {
    left.iter().zip(right).map(|(x, y)| x * y).sum()
}

/// `target += factor * source`.
pub(super) fn add_multiple(target: &mut [BigInt], factor: &BigInt, source: &[BigInt]) {
    for (entry, addend) in target.iter_mut().zip(source) {
        if !addend.is_zero() {
            *entry += factor * addend;
        }
    }
}

/// The sum of `coefficients[i] * rows[i]`.
pub(super) fn combine(coefficients: impl IntoIterator<Item = i64>, rows: &[Row]) -> Row {
    let mut sum = vec![BigInt::ZERO; rows[0].len()];
    for (coefficient, row) in coefficients.into_iter().zip(rows) {
        if coefficient != 0 {
            add_multiple(&mut sum, &coefficient.into(), row);
        }
    }
    sum
}

/// ⌊numerator / denominator + ½⌋, for a positive denominator.
pub(super) fn rounded_quotient(numerator: &BigInt, denominator: &BigInt) -> BigInt {
    (numerator + (denominator >> 1u8)).div_floor(denominator)
}
