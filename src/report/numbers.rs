//! Numbers as a reader wants them: exact while they fit, and with their size when they are large.

use std::f64::consts::LOG10_2;
use std::iter::repeat_n;

use num_bigint::{BigInt, BigUint};
use num_rational::BigRational;

use crate::arith::factor::Factorization;
use crate::arith::real::log2;
use crate::notation::{abridged, joined, power_form};

/// The most digits that a value shows in full: two lines' worth.
const VALUE_DIGITS: usize = 180;
/// The most digits that a number in a sentence shows in full.
const PROSE_DIGITS: usize = 40;

fn shortened(digits: String, most: usize) -> String {
    if digits.len() <= most {
        return digits;
    }
    elided(&digits, 0)
}

/// The two ends and the length of a number, given its digits less some that are `skipped` midway.
fn elided(digits: &str, skipped: usize) -> String {
    let length = digits.trim_start_matches('-').len() + skipped;
    format!("{} [{length} digits]", abridged(digits, 27))
}

/// As [`shortened`], without working out a huge number's middle digits, which is most of the cost.
fn shortened_integer(n: &BigInt, most: usize) -> String {
    const END: usize = 20;
    let fewest_digits = (n.bits() as f64 * LOG10_2) as usize;
    if fewest_digits <= most + 2 * END {
        return shortened(n.to_string(), most);
    }
    let power = |digits: usize| BigUint::from(10u32).pow(digits as u32);
    let head = n / BigInt::from(power(fewest_digits - END));
    let tail = n.magnitude() % power(END);
    elided(&format!("{head}{tail:0END$}"), fewest_digits - 2 * END)
}

/// [`value`], quicker for a table of huge numbers.
pub(crate) fn integer(n: &BigInt) -> String {
    shortened_integer(n, VALUE_DIGITS)
}

/// An integer that stands alone in a table or beside a label.
pub(crate) fn value(n: impl ToString) -> String {
    shortened(n.to_string(), VALUE_DIGITS)
}

/// An integer within a sentence or a formula.
pub(crate) fn brief(n: impl ToString) -> String {
    shortened(n.to_string(), PROSE_DIGITS)
}

/// "2^31-1" or "about 2^61", for a number too long to take in at a glance.
pub(crate) fn size(n: &BigUint) -> Option<String> {
    (n.bits() > 16)
        .then(|| power_form(n).unwrap_or_else(|| format!("about 2^{}", trimmed(log2(n), 1))))
}

/// All the digits, and the size beside them.
pub(crate) fn sized(n: &BigUint) -> String {
    size(n).map_or_else(|| value(n), |size| format!("{} ({size})", value(n)))
}

/// The size alone if the number is large, else its digits.
pub(crate) fn roughly(n: &BigUint) -> String {
    size(n)
        .filter(|size| n.bits() > 24 || !size.starts_with("about"))
        .unwrap_or_else(|| n.to_string())
}

/// The power form if there is one, else [`brief`].
pub(crate) fn short(n: &BigUint) -> String {
    power_form(n).unwrap_or_else(|| brief(n))
}

/// Every digit of a number of at most `bits` bits, and the size of a larger one.
pub(crate) fn exact_up_to(n: &BigUint, bits: u64) -> String {
    match n.bits() > bits {
        true => roughly(n),
        false => n.to_string(),
    }
}

/// "9900 of the 1000001 values", or "all but 1 of the 2^31-1 values".
pub(crate) fn share(count: &BigUint, all: &BigUint) -> String {
    match all - count {
        missed if missed.bits() == 1 => format!("all but 1 of the {} values", short(all)),
        _ => format!("{} of the {} values", short(count), short(all)),
    }
}

pub(crate) fn fraction(ratio: &BigRational) -> String {
    let [above, below] =
        [ratio.numer(), ratio.denom()].map(|part| shortened_integer(part, VALUE_DIGITS / 2));
    if ratio.is_integer() {
        above
    } else {
        format!("{above}/{below}")
    }
}

/// Fixed decimals, or three significant digits where those would hide the value. A value under
/// one of the verdict's thresholds is never rounded up to it.
pub(crate) fn real(x: f64, decimals: usize) -> String {
    let above = [0.1, 0.7, 1.0]
        .into_iter()
        .find(|threshold| x < threshold - 1e-12);
    real_under(x, decimals, above.unwrap_or(f64::INFINITY))
}

/// [`real`] for an `x` that is under `threshold`, and must be seen to be.
pub(crate) fn real_under(x: f64, decimals: usize, threshold: f64) -> String {
    if x != 0.0 && (x.abs() < 10f64.powi(1 - decimals.max(2) as i32) || x.abs() >= 1e7) {
        return format!("{x:.2e}");
    }
    let (rounded, unit) = (fixed(x, decimals), 10f64.powi(-(decimals as i32)));
    if x + unit < threshold {
        return rounded;
    }
    match rounded.parse::<f64>() {
        Ok(shown) if shown >= threshold && decimals > 1 => fixed(shown - unit, decimals),
        _ => rounded,
    }
}

/// `{x:.decimals$}`, which is slow enough to show in a table's time.
fn fixed(x: f64, decimals: usize) -> String {
    let scaled = x * 10f64.powi(decimals as i32);
    // Under 10^9, the product's error is far smaller than its distance from a tie.
    let is_plain = (1.0..1e9).contains(&scaled) && (scaled.fract() - 0.5).abs() > 1e-4;
    if !is_plain || decimals == 0 {
        return format!("{x:.decimals$}");
    }
    let mut buffer = itoa::Buffer::new();
    let digits = buffer.format((scaled + 0.5) as u32);
    let mut text = String::with_capacity(digits.len() + decimals + 2);
    text.extend(repeat_n('0', (decimals + 1).saturating_sub(digits.len())));
    text.push_str(digits);
    text.insert(text.len() - decimals, '.');
    text
}

/// A number that a double cannot hold, from its logarithm.
pub(crate) fn beyond_doubles(log2: f64) -> String {
    format!("2^({log2:.0})")
}

/// "x^2", or "x" or "1".
pub(crate) fn power(base: impl ToString, exponent: u64) -> String {
    match exponent {
        0 => "1".to_owned(),
        1 => base.to_string(),
        _ => format!("{}^{exponent}", base.to_string()),
    }
}

/// At most this many decimals, without zeros at the end.
pub(crate) fn trimmed(x: f64, decimals: usize) -> String {
    let fixed = fixed(x, decimals);
    if decimals == 0 {
        fixed
    } else {
        fixed.trim_end_matches('0').trim_end_matches('.').to_owned()
    }
}

/// "2 * 3^2 * 7", with any part that is not split named last.
pub(crate) fn factors(factorization: &Factorization) -> String {
    let term = |(prime, &exponent): (&BigUint, &u32)| power(value(prime), exponent.into());
    let mut terms: Vec<_> = factorization.primes.iter().map(term).collect();
    if !factorization.is_complete() {
        terms.push(format!(
            "{} (not factored, {} bits)",
            value(&factorization.unfactored),
            factorization.unfactored.bits()
        ));
    }
    if terms.is_empty() {
        "1".to_owned()
    } else {
        joined(terms, " * ")
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn fixed_decimals_are_those_of_the_standard_library() {
        let mut random = fastrand::Rng::with_seed(1);
        for _ in 0..50_000 {
            let decimals = random.usize(..8);
            let scale = 10f64.powi(random.i32(-8..10));
            let tie = (f64::from(random.i32(-99..9999)) + 0.5) / 10f64.powi(decimals as i32);
            for x in [random.f64() * scale, tie, tie.next_up(), -0.0, f64::NAN] {
                assert_eq!(fixed(x, decimals), format!("{x:.decimals$}"));
            }
        }
    }

    #[test]
    fn large_numbers_get_their_size_and_huge_ones_are_cut() {
        assert_eq!(sized(&251u32.into()), "251");
        assert_eq!(
            sized(&2_305_842_648_436_451_838u64.into()),
            "2305842648436451838 (about 2^61)"
        );
        assert_eq!(
            sized(&BigUint::from(10u32).pow(200)),
            "100000000000...000000000000 [201 digits] (10^200)"
        );
    }

    #[test]
    fn the_ends_of_a_huge_number_are_those_of_its_digits() {
        for exponent in 150..700 {
            let [round, mixed] = [10, 7].map(|base| BigInt::from(base).pow(exponent));
            for n in [&round - 1, &round + 5, -&round, -&mixed, round, mixed] {
                assert_eq!(integer(&n), value(&n));
            }
        }
    }

    #[test]
    fn small_reals_keep_their_digits() {
        assert_eq!(
            [0.0, 0.7, 1.0e-5, 2.5e9].map(|x| real(x, 3)),
            ["0.000", "0.700", "1.00e-5", "2.50e9"]
        );
    }
}
