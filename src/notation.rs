//! How numbers and users' text are written in expressions and messages.

use std::fmt::Display;

use num_bigint::BigUint;
use num_traits::One;

use crate::arith::real::log2;

/// `n` as 2^e, 10^e or one of those plus or minus a little, where that is clearer than its digits.
pub(crate) fn power_form(n: &BigUint) -> Option<String> {
    let bits = n.bits();
    if bits <= 12 {
        return None;
    }
    if n.count_ones() == 1 {
        return Some(format!("2^{}", bits - 1));
    }
    // A huge power of ten is worth computing only if it is close.
    let digits = log2(n) * std::f64::consts::LOG10_2;
    let decimal_exponent = Some(digits.round()).filter(|whole| (whole - digits).abs() < 0.01);
    let near = |base: u32, exponent: u64| {
        let power = match base {
            2 => BigUint::from(1u32) << exponent,
            _ => num_traits::pow(BigUint::from(base), exponent as usize),
        };
        let (sign, distance) = if *n >= power {
            ('+', n - power)
        } else {
            ('-', power - n)
        };
        match distance.bits() {
            0 => Some(format!("{base}^{exponent}")),
            size if 2 * size < bits && size > 16 && distance.count_ones() == 1 => {
                Some(format!("{base}^{exponent}{sign}2^{}", size - 1))
            }
            size if 2 * size < bits && size <= 32 => {
                Some(format!("{base}^{exponent}{sign}{distance}"))
            }
            _ => None,
        }
    };
    near(2, bits - 1)
        .or_else(|| near(2, bits))
        .or_else(|| near(10, decimal_exponent? as u64))
        // A reader takes in 1000003 at a glance.
        .filter(|form| digits > 7.5 || !form.starts_with("10^") || !form.contains(['+', '-']))
}

/// The power form if there is one, else all the digits.
pub(crate) fn compact(n: &BigUint) -> String {
    power_form(n).unwrap_or_else(|| n.to_string())
}

/// `text` with its middle left out if it is over `width` characters.
pub(crate) fn abridged(text: impl Display, width: usize) -> String {
    let text = text.to_string();
    let length = text.chars().count();
    if length <= width {
        return text;
    }
    let kept = (width - 3) / 2;
    let head: String = text.chars().take(kept).collect();
    let tail: String = text.chars().skip(length - kept).collect();
    format!("{head}...{tail}")
}

/// A piece of input, short enough to stand in a message.
pub(crate) fn quoted(text: impl Display) -> String {
    format!("`{}`", abridged(text, 60))
}

/// Control characters, and the marks that break or reorder a line.
pub(crate) fn steers_terminal(character: char) -> bool {
    character.is_control() || matches!(character, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
}

/// `text` with every character that could steer a terminal written as an escape.
#[cfg(feature = "report")]
pub fn printable(text: &str) -> String {
    if text.bytes().all(|byte| matches!(byte, b' '..=b'~')) {
        return text.to_owned();
    }
    let mut safe = String::with_capacity(text.len());
    for character in text.chars() {
        if steers_terminal(character) {
            safe.extend(character.escape_default());
        } else {
            safe.push(character);
        }
    }
    safe
}

pub(crate) fn joined<T: Display>(items: impl IntoIterator<Item = T>, separator: &str) -> String {
    items
        .into_iter()
        .map(|item| item.to_string())
        .collect::<Vec<_>>()
        .join(separator)
}

/// "1 plane", "15 planes".
pub(crate) fn counted(count: impl Into<BigUint>, noun: &str) -> String {
    let count = count.into();
    let plural = if count.is_one() { "" } else { "s" };
    format!("{} {noun}{plural}", abridged(count, 60))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_numbers_near_a_power_get_a_power_form() {
        let forms = [
            (256u64, "256"),
            (1 << 31, "2^31"),
            ((1 << 31) - 85, "2^31-85"),
            (65537, "2^16+1"),
            ((1 << 60) - (1 << 20), "2^60-2^20"),
            (1_000_000, "10^6"),
            (1_000_003, "1000003"),
            (100_000_001, "10^8+1"),
            (999_999_999_989, "10^12-11"),
            (1_103_515_245, "1103515245"),
        ];
        for (n, form) in forms {
            assert_eq!(compact(&n.into()), form);
        }
    }

    #[test]
    fn control_characters_become_escapes() {
        assert_eq!(printable("nº\u{1b}[2J\n\u{202e}"), r"nº\u{1b}[2J\n\u{202e}");
    }
}
