//! One loop for machine words and big integers alike, for the work that walks an orbit.

use std::ops::AddAssign;

use num_bigint::BigUint;
use num_integer::Integer;

/// An integer type in which ax + c cannot overflow when a, x and c are residues.
pub(crate) trait Word: Integer + Clone + TryFrom<BigUint> + Into<Self::Sum> {
    /// Holds the sum of 2^64 words.
    type Sum: Default + AddAssign + Into<BigUint>;

    /// Converts `value`, which is at most the modulus that [`with_word`] chose this type for.
    fn of(value: &BigUint) -> Self {
        Self::try_from(value.clone())
            .ok()
            .expect("the word type was chosen to hold it")
    }
}

impl Word for u64 {
    type Sum = u128;
}

impl Word for u128 {
    type Sum = BigUint;
}

impl Word for BigUint {
    type Sum = BigUint;
}

/// Calls a generic function with the fastest [`Word`] for a modulus.
macro_rules! with_word {
    ($modulus:expr, $function:ident($($argument:expr),*)) => {
        match ($modulus - 1u32).bits() {
            0..=32 => $function::<u64>($($argument),*),
            33..=64 => $function::<u128>($($argument),*),
            _ => $function::<num_bigint::BigUint>($($argument),*),
        }
    };
}
pub(crate) use with_word;

/// How many steps modulo `modulus` take about a millisecond, and so may pass between two checks of
/// the budget.
pub(crate) fn steps_per_check(modulus: &BigUint) -> u64 {
    let words = modulus.bits().div_ceil(64);
    ((1 << 16) / (words * words)).max(1)
}
