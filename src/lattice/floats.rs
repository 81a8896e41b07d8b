//! Arithmetic on floats: rounding, vectors, and big integers as floats with a separate power of two,
//! since a row can be far beyond 2^1024.

use num_bigint::{BigInt, Sign};

/// x·2^exponent, overflowing to infinity and underflowing to zero.
pub(super) fn scale(x: f64, exponent: i64) -> f64 {
    let power = |exponent: i64| f64::from_bits(((exponent.clamp(-1022, 1023) + 1023) as u64) << 52);
    x * power(exponent / 2) * power(exponent - exponent / 2)
}

/// value / 2^exponent, with a relative error of at most 3·2^−53 unless it underflows.
pub(super) fn approximate(value: &BigInt, exponent: i64) -> f64 {
    let mut digits = value.iter_u64_digits();
    let position = 64 * (digits.len() as i64 - 1);
    let [high, low] = [(); 2].map(|()| digits.next_back().unwrap_or(0) as f64);
    let magnitude = scale(high + scale(low, -64), position - exponent);
    if value.sign() == Sign::Minus {
        -magnitude
    } else {
        magnitude
    }
}

/// The row divided by the power of two that brings its largest entry to between ½ and 1, and that
/// power's exponent.
pub(super) fn approximate_row<const N: usize>(row: &[BigInt]) -> ([f64; N], i64) {
    let exponent = row.iter().map(BigInt::bits).max().unwrap_or(0) as i64;
    let mut floats = [0.0; N];
    for (float, entry) in floats.iter_mut().zip(row) {
        *float = approximate(entry, exponent);
    }
    (floats, exponent)
}

/// The nearest whole number, for |x| < 2^51. `f64::round` is a library call on baseline x86-64.
#[inline(always)]
pub(super) fn round(x: f64) -> f64 {
    const SHIFT: f64 = (3u64 << 51) as f64;
    (x + SHIFT) - SHIFT
}

/// The dot product, in four running sums so that the loop is vectorised. `N` is a multiple of four.
#[inline(always)]
pub(super) fn dot<const N: usize>(left: &[f64; N], right: &[f64; N]) -> f64 {
    const { assert!(N.is_multiple_of(4)) };
    let mut sums = [0.0; 4];
    for group in 0..N / 4 {
        for lane in 0..4 {
            sums[lane] += left[4 * group + lane] * right[4 * group + lane];
        }
    }
    (sums[0] + sums[2]) + (sums[1] + sums[3])
}

#[inline(always)]
pub(super) fn subtract_multiple<const N: usize>(
    target: &mut [f64; N],
    factor: f64,
    source: &[f64; N],
) {
    for i in 0..N {
        target[i] -= factor * source[i];
    }
}
