//! The words and numbers of source text, told apart by their bytes alone, in any language.

use std::ops::Range;

/// Parts of a name that speak of random numbers.
const HINTS: [&str; 8] = [
    "rand", "rng", "rnd", "seed", "lcg", "pcg", "lehmer", "noise",
];
/// Words that hold a hint by accident.
const FALSE_FRIENDS: [&str; 5] = ["operand", "brand", "grand", "strand", "errand"];
/// Parts of a name that speak of arithmetic that only resembles a generator's.
const OTHER_TRADES: [&str; 7] = ["hash", "crc", "checksum", "digest", "fnv", "murmur", "pow"];

pub(super) fn is_word(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || byte == b'_' || byte >= 0x80
}

/// Where the word that ends at `end` starts.
pub(super) fn word_start(text: &[u8], end: usize) -> usize {
    let before = text[..end].iter().rev().take(128);
    end - before.take_while(|&&byte| is_word(byte)).count()
}

pub(super) fn word_end(text: &[u8], start: usize) -> usize {
    let after = text[start..].iter().take(128);
    start + after.take_while(|&&byte| is_word(byte)).count()
}

/// The places of all names and numbers.
pub(super) fn spans(text: &[u8]) -> impl Iterator<Item = Range<usize>> {
    let mut at = 0;
    std::iter::from_fn(move || {
        let start = at + text[at..].iter().position(|&byte| is_word(byte))?;
        at = word_end(text, start);
        Some(start..at)
    })
}

pub(super) fn names(text: &[u8]) -> impl Iterator<Item = &[u8]> {
    let words = spans(text).map(|span| &text[span]);
    words.filter(|word| !word[0].is_ascii_digit())
}

/// Whether `name` is a word of some language's expressions, such as a type's name, and no variable.
pub(super) fn is_keyword(name: &[u8]) -> bool {
    let stem = name.strip_suffix(b"_t").unwrap_or(name);
    let letters = stem
        .iter()
        .take_while(|byte| !byte.is_ascii_digit())
        .count();
    match &stem[..letters] {
        b"u" | b"i" | b"s" | b"f" => matches!(&stem[letters..], b"16" | b"32" | b"64" | b"128"),
        word => matches!(
            word,
            b"return"
                | b"as"
                | b"mod"
                | b"and"
                | b"int"
                | b"uint"
                | b"long"
                | b"ulong"
                | b"unsigned"
                | b"double"
                | b"define"
                | b"Math"
        ),
    }
}

/// The variables that an expression reads: the `s` of `p->s`, and neither functions nor indices.
pub(super) fn variables(text: &[u8]) -> Vec<&[u8]> {
    let (mut found, mut depth, mut seen) = (Vec::new(), 0, 0);
    for span in spans(text) {
        for byte in &text[seen..span.start] {
            depth += i32::from(*byte == b'[') - i32::from(*byte == b']');
        }
        seen = span.end;
        let is_tuple_field = text[..span.start].ends_with(b"self.");
        let is_variable = match &text[span.end..] {
            [b'-', b'>', ..] | [b':', b':', ..] | [b'(', ..] => false,
            // The receiver of a method.
            [b'.', rest @ ..] => rest.get(word_end(rest, 0)) == Some(&b'('),
            // A cast.
            [b')', next, ..] if is_word(*next) || *next == b'(' => false,
            _ => true,
        };
        if is_variable && depth <= 0 && (is_tuple_field || !text[span.start].is_ascii_digit()) {
            found.push(&text[span]);
        }
    }
    found
}

/// The value of the literal that `text` starts with. `Some(None)` is a fraction.
pub(super) fn literal(text: &[u8]) -> Option<Option<u128>> {
    let (digits, radix) = match text {
        [b'0', b'x' | b'X', rest @ ..] => (rest, 16),
        [b'$', b'0'..=b'9', ..] => (&text[1..], 16),
        [b'0'..=b'9', ..] => (text, 10),
        _ => return None,
    };
    let (mut value, mut rest) = (0u128, &digits[..digits.len().min(80)]);
    while let [first, later @ ..] = rest {
        match char::from(*first).to_digit(radix) {
            Some(digit) => {
                value = value
                    .saturating_mul(radix.into())
                    .saturating_add(digit.into())
            }
            None if matches!(first, b'_' | b'\'')
                && later.first().is_some_and(u8::is_ascii_hexdigit) => {}
            None => break,
        }
        rest = later;
    }
    let is_fraction = match rest {
        [b'.', later @ ..] => {
            let mut decimals = later.iter().take_while(|byte| byte.is_ascii_digit());
            decimals.any(|&digit| digit != b'0')
        }
        [b'e' | b'E', b'-', ..] => true,
        _ => false,
    };
    Some((!is_fraction).then_some(value))
}

/// Whether a factor is one that converts units: of bytes, of time, or decimal.
pub(super) fn is_round(value: u128) -> bool {
    value.count_ones() <= 1
        || value.is_multiple_of(50)
        || value.is_multiple_of(60)
        || value.is_multiple_of(256)
}

pub(super) fn contains(text: &[u8], part: &str) -> bool {
    let part = part.as_bytes();
    text.windows(part.len())
        .any(|window| window[0] | 32 == part[0] | 32 && window.eq_ignore_ascii_case(part))
}

pub(super) fn speaks_of_chance(text: &[u8]) -> bool {
    let has = |word: &[u8], parts: &[&str]| parts.iter().any(|part| contains(word, part));
    // Nearly all text lacks the first three letters of every hint.
    let may_have = text.windows(3).any(|three| {
        let three = [three[0] | 32, three[1] | 32, three[2] | 32];
        matches!(
            &three,
            b"ran" | b"rng" | b"rnd" | b"see" | b"lcg" | b"pcg" | b"leh" | b"noi"
        )
    });
    may_have && names(text).any(|word| has(word, &HINTS) && !has(word, &FALSE_FRIENDS))
}

pub(super) fn speaks_of_other_trade(text: &[u8]) -> bool {
    OTHER_TRADES.iter().any(|part| contains(text, part))
}

/// Whether a function's name says that the function only sets a generator's state.
pub(super) fn is_seeder(name: &str) -> bool {
    let letters = name.to_ascii_lowercase().replace('_', "");
    letters == "seed"
        || ["setseed", "reseed", "srand"]
            .iter()
            .any(|end| letters.ends_with(end))
}

/// The places where `name` stands as a whole word.
pub(super) fn mentions<'a>(text: &'a [u8], name: &'a [u8]) -> impl Iterator<Item = usize> + 'a {
    memchr::memmem::find_iter(text, name).filter(move |&at| {
        let is_joined = |byte: Option<&u8>| byte.is_some_and(|&byte| is_word(byte));
        !is_joined(text[..at].last()) && !is_joined(text.get(at + name.len()))
    })
}

/// The line that holds the byte `at`, without its ending.
pub(super) fn line_at(text: &[u8], at: usize) -> Range<usize> {
    let start = memchr::memrchr(b'\n', &text[..at]).map_or(0, |end| end + 1);
    start..memchr::memchr(b'\n', &text[at..]).map_or(text.len(), |end| at + end)
}

pub(super) fn newlines(text: &[u8]) -> usize {
    memchr::memchr_iter(b'\n', text).count()
}
