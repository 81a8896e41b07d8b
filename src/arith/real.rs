//! The few real numbers that exact work needs: logarithms of huge integers, and bounds on π.

use num_bigint::{BigInt, BigUint};
use num_traits::{ToPrimitive, Zero};

use super::divisors::power_of_two;

/// The base-2 logarithm, also beyond the range of a double; minus infinity for 0.
pub(crate) fn log2(n: &BigUint) -> f64 {
    match n.to_u128() {
        Some(small) => word_to_f64(small).log2(),
        None => {
            let dropped = n.bits() - 64;
            log2(&(n >> dropped)) + dropped as f64
        }
    }
}

/// The nearest double.
pub(crate) fn to_f64(n: &BigUint) -> Option<f64> {
    n.to_u128().map(word_to_f64).or_else(|| n.to_f64())
}

fn word_to_f64(n: u128) -> f64 {
    // Converting from `i64` gives the same double, in a single instruction.
    i64::try_from(n).map_or_else(|_| n as f64, |small| small as f64)
}

/// Integers with low < π·2^`bits` < high.
pub(crate) fn pi_bounds(bits: u64) -> [BigUint; 2] {
    // Machin's formula. Each term of a series is off by less than 1, and so is all that is left out.
    let arctangent = |inverse: u32| {
        let (mut sum, mut power) = (BigInt::ZERO, power_of_two(bits) / inverse);
        let mut terms = 0u64;
        while !power.is_zero() {
            let term = BigInt::from(&power / (2 * terms + 1));
            sum += if terms.is_multiple_of(2) { term } else { -term };
            power /= inverse * inverse;
            terms += 1;
        }
        (sum, terms + 1)
    };
    let ((fifth, fifth_error), (small, small_error)) = (arctangent(5), arctangent(239));
    let estimate = 16u32 * fifth - 4u32 * small;
    let error = 16 * fifth_error + 4 * small_error;
    [&estimate - error, estimate + error].map(|bound| bound.to_biguint().unwrap_or_default())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn logarithms_hold_beyond_a_double() {
        assert_eq!(log2(&power_of_two(60_000)), 60_000.0);
        let expected = 5000.0 * 3f64.log2();
        assert!((log2(&BigUint::from(3u32).pow(5000)) - expected).abs() < 1e-9);
    }

    #[test]
    fn the_bounds_enclose_pi_closely() {
        let digits: BigUint = "314159265358979323846264338327950288419716939937510"
            .parse()
            .unwrap();
        let scaled = (digits << 128) / BigUint::from(10u32).pow(50);
        let [low, high] = pi_bounds(128);
        assert!(low < scaled && scaled < high && high - low < 2000u32.into());
    }
}
