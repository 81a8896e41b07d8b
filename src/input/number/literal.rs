//! One integer literal, as programs, papers and spreadsheets write it.

use num_bigint::BigUint;

use crate::error::Result;
use crate::generator::Notes;
use crate::input::Excerpt;
use crate::input::excerpt::is_blank;
use crate::limits::{MAX_BITS, too_many_bits};
use crate::notation::{abridged, quoted};

/// The literal suffixes of C and C++, Java, Rust and JavaScript, in lower case.
const SUFFIXES: [&str; 35] = [
    "u", "l", "ul", "lu", "ll", "ull", "llu", "z", "uz", "zu", "wb", "uwb", "ui32", "ui64", "n",
    "u8", "u16", "u32", "u64", "u128", "usize", "i8", "i16", "i32", "i64", "i128", "isize", "f",
    "d", "f32", "f64", "dp", "int32", "int64", "real64",
];

/// A spreadsheet shows at least this many digits of a long number, unless its column is narrow.
const ROUNDED_DIGITS: usize = 6;

pub(super) struct Literal {
    pub(super) value: BigUint,
    /// Whether it has a decimal point or an exponent.
    is_float: bool,
    has_suffix: bool,
    /// The length of the literal's text, in bytes.
    pub(super) length: usize,
}

/// Turns a full-width digit into its ASCII twin.
pub(crate) fn narrowed(character: char) -> char {
    match character {
        '０'..='９' => char::from(b'0' + (character as u32 - '０' as u32) as u8),
        _ => character,
    }
}

pub(crate) fn is_digit(character: char) -> bool {
    narrowed(character).is_ascii_digit()
}

pub(crate) fn is_suffix(text: &str) -> bool {
    let name = text.trim_start_matches('_').to_ascii_lowercase();
    SUFFIXES.contains(&name.as_str())
}

/// The base that `text` starts by stating, and the length of that prefix.
fn prefix(text: &str) -> Option<(u32, usize)> {
    match text.as_bytes() {
        [b'0', b'x' | b'X', ..] => Some((16, 2)),
        [b'0', b'o' | b'O', ..] => Some((8, 2)),
        [b'0', b'b' | b'B', ..] => Some((2, 2)),
        [b'$', ..] => Some((16, 1)),
        [_, b'#', ..] | [_, _, b'#', ..] => {
            let (base, _) = text.split_once('#')?;
            let radix = base.parse().ok().filter(|radix| (2..=36).contains(radix))?;
            Some((radix, base.len() + 1))
        }
        _ => None,
    }
}

/// The literal at the start of `text`. Among a call's arguments a comma `separates`.
pub(super) fn read(text: Excerpt, separates: bool, notes: &mut Notes) -> Result<Literal> {
    let mut scanner = Scanner {
        text,
        position: 0,
        separates,
        is_float: false,
    };
    let (value, radix) = match prefix(text.text()) {
        Some((radix, length)) => (scanner.prefixed(radix, length, notes)?, radix),
        None => (scanner.decimal(notes)?, 10),
    };
    let suffix = scanner.suffix(radix)?;
    Ok(Literal {
        value,
        is_float: scanner.is_float,
        has_suffix: !suffix.is_empty(),
        length: scanner.position,
    })
}

/// A literal that gives itself no type: its value, whether it is written as a float, and its length.
pub(crate) fn plain_literal(
    text: Excerpt,
    separates: bool,
    notes: &mut Notes,
) -> Result<(BigUint, bool, usize)> {
    match read(text, separates, notes)? {
        Literal {
            has_suffix: true,
            length,
            ..
        } => Err(text
            .slice(0..length)
            .error("this suffix belongs to no language that the line can be in")),
        Literal {
            value,
            is_float,
            length,
            ..
        } => Ok((value, is_float, length)),
    }
}

/// The separator that `text` starts with, if exactly three digits follow it: one character for its
/// kind, and its length.
fn group_separator(text: &str) -> Option<(char, usize)> {
    let first = text.chars().next()?;
    let latex = [(r"\,", ' '), (r"\ ", ' '), ("~", ' '), ("{,}", ',')];
    let (kind, length) = match first {
        ',' | '.' | '\'' => (first, 1),
        '，' => (',', first.len_utf8()),
        '’' => ('\'', first.len_utf8()),
        _ if is_blank(first) => (' ', first.len_utf8()),
        _ => latex
            .iter()
            .find(|(spelling, _)| text.starts_with(spelling))
            .map(|(spelling, kind)| (*kind, spelling.len()))?,
    };
    (text[length..]
        .chars()
        .take_while(|&digit| is_digit(digit))
        .count()
        == 3)
        .then_some((kind, length))
}

/// The note on a literal whose exponent adds zeros.
fn padded(literal: Excerpt, value: &BigUint) -> String {
    let (typed, read) = (quoted(literal.text()), abridged(value, 40));
    format!("{typed} is read as exactly {read}; check that no spreadsheet has rounded it")
}

struct Scanner<'a> {
    text: Excerpt<'a>,
    position: usize,
    separates: bool,
    is_float: bool,
}

impl<'a> Scanner<'a> {
    fn rest(&self) -> &'a str {
        &self.text.text()[self.position..]
    }

    fn so_far(&self) -> Excerpt<'a> {
        self.text.slice(0..self.position)
    }

    /// A run of digits, without the `fillers` between them.
    fn digits(&mut self, radix: u32, fillers: &[char]) -> String {
        let mut digits = String::new();
        loop {
            let rest = self.rest().trim_start_matches(fillers);
            let mut next = rest.chars();
            match next.next().map(narrowed) {
                Some(digit) if digit.is_digit(radix) => digits.push(digit),
                _ => return digits,
            }
            self.position = self.text.len() - next.as_str().len();
        }
    }

    fn value(&self, digits: &str, radix: u32) -> Result<BigUint> {
        let digits = digits.trim_start_matches('0');
        self.check_length(digits.len() as u64, radix)?;
        Ok(BigUint::parse_bytes(digits.as_bytes(), radix).unwrap_or_default())
    }

    fn check_length(&self, digits: u64, radix: u32) -> Result<()> {
        if digits.saturating_sub(1) as f64 * f64::from(radix).log2() > MAX_BITS as f64 {
            return Err(self.so_far().blame(too_many_bits("the value")));
        }
        Ok(())
    }

    fn prefixed(&mut self, radix: u32, length: usize, notes: &mut Notes) -> Result<BigUint> {
        self.position = length;
        let prefix = self.so_far();
        let digits = self.digits(radix, &['_', '\'']);
        if digits.is_empty() {
            return Err(prefix.error(format!("digits of base {radix} must follow this prefix")));
        }
        // Ada closes the digits with a second mark.
        if prefix.text().ends_with('#') && self.rest().starts_with('#') {
            self.position += 1;
        }
        let value = self.value(&digits, radix)?;
        // The `$` may be LaTeX that has lost its closing mark.
        let looks_decimal = !digits.starts_with('0') && digits.chars().all(is_digit);
        if prefix.text() == "$" && looks_decimal && digits.len() > 1 {
            let (typed, read) = (quoted(self.so_far().text()), abridged(&value, 40));
            notes.push(format!("{typed} is read as Pascal's hexadecimal, {read}"));
        }
        Ok(value)
    }

    fn decimal(&mut self, notes: &mut Notes) -> Result<BigUint> {
        let mut digits = self.digits(10, &['_']);
        let (mut separator, mut groups) = (None, 0);
        let may_group =
            (1..=3).contains(&self.so_far().text().chars().count()) && !digits.starts_with('0');
        while let Some((kind, length)) = group_separator(self.rest())
            && may_group
            && !(self.separates && kind == ',')
            && *separator.get_or_insert(kind) == kind
        {
            self.position += length;
            digits += &self.digits(10, &[]);
            groups += 1;
        }
        let fraction = self.fraction(separator);
        let exponent = self.exponent();
        self.is_float = fraction.is_some() || exponent.is_some();
        let has_fraction = fraction
            .as_ref()
            .is_some_and(|digits| digits.bytes().any(|digit| digit != b'0'));
        let may_be_fraction =
            groups == 1 && fraction.is_none() && matches!(separator, Some('.' | ','));
        let whole = self.so_far();
        let error = |problem: &str| whole.error(format!("{} {problem}", quoted(whole.text())));

        if let Some(exponent @ 0..) = exponent
            && (has_fraction || may_be_fraction)
        {
            let places = fraction.as_ref().map_or(3, String::len);
            let digits = digits + &fraction.unwrap_or_default();
            // 1,234e9 could be 1.234e9 or 1234e9.
            let is_ambiguous = may_be_fraction && separator == Some(',');
            return self.scientific(&digits, exponent - places as i64, is_ambiguous, notes);
        }
        if may_be_fraction && separator == Some('.') {
            let (before, after) = digits.split_at(digits.len() - 3);
            let other = if after == "000" {
                format!("{before} if it is a decimal point")
            } else {
                "a whole number if it is a decimal point".to_owned()
            };
            return Err(
                error("could be either a decimal fraction or grouped digits").hint(format!(
                    "write {digits} if the point groups thousands, or {other}"
                )),
            );
        }
        if has_fraction || exponent.is_some_and(|exponent| exponent < 0) {
            return Err(error("is a fraction, and a whole number is needed"));
        }
        let exponent = exponent.unwrap_or(0).unsigned_abs();
        self.check_length(exponent, 10)?;
        let value = self.value(&digits, 10)? * BigUint::from(10u32).pow(exponent as u32);
        if exponent > 0 && fraction.is_some_and(|digits| !digits.is_empty()) {
            notes.push(padded(whole, &value));
        } else if digits.starts_with('0')
            && digits.len() == whole.len()
            && let Some(octal) =
                BigUint::parse_bytes(digits.as_bytes(), 8).filter(|octal| *octal != value)
        {
            let (typed, read, octal) = (
                quoted(whole.text()),
                abridged(&value, 40),
                abridged(octal, 40),
            );
            notes.push(format!("{typed} is read as decimal {read}; C would read it as octal, {octal} (write 0o for that)"));
        }
        Ok(value)
    }

    /// `digits` times 10^`shift`, for a literal with both a fraction and an exponent, such as `1.5e9`.
    fn scientific(
        &self,
        digits: &str,
        shift: i64,
        is_ambiguous: bool,
        notes: &mut Notes,
    ) -> Result<BigUint> {
        let (whole, significant) = (self.so_far(), digits.trim_matches('0').len());
        let typed = quoted(whole.text());
        // Programs print a + in the exponent, and people type only a few digits.
        if is_ambiguous
            || (shift > 0 && (whole.text().contains('+') || significant >= ROUNDED_DIGITS))
        {
            return Err(whole
                .error(format!(
                    "{typed} does not show its last digits: a spreadsheet may have rounded it"
                ))
                .hint("give every digit, and keep such cells as text"));
        }
        self.check_length(shift.unsigned_abs(), 10)?;
        let (value, scale) = (
            self.value(digits, 10)?,
            BigUint::from(10u32).pow(shift.unsigned_abs() as u32),
        );
        if shift < 0 {
            let fraction = || {
                whole.error(format!(
                    "{typed} is a fraction, and a whole number is needed"
                ))
            };
            return (&value % &scale == BigUint::ZERO)
                .then(|| value / scale)
                .ok_or_else(fraction);
        }
        let value = value * scale;
        notes.extend((shift > 0 && significant > 2).then(|| padded(whole, &value)));
        Ok(value)
    }

    /// The digits after a decimal point or comma that is not the grouping `separator`.
    fn fraction(&mut self, separator: Option<char>) -> Option<String> {
        let mut next = self.rest().chars();
        let mark = next.next().filter(|&mark| Some(mark) != separator)?;
        let is_mark = match (mark, next.next()) {
            (',', Some(digit)) => is_digit(digit) && !self.separates,
            ('.', after) => after != Some('.'),
            _ => false,
        };
        // 16807,000 could be digits grouped badly.
        if !is_mark
            || (mark == ',' && separator.is_none() && group_separator(self.rest()).is_some())
        {
            return None;
        }
        self.position += 1;
        Some(self.digits(10, &[]))
    }

    /// Reads a decimal exponent, which Fortran marks with D in place of E.
    fn exponent(&mut self) -> Option<i64> {
        let signed = self.rest().strip_prefix(['e', 'E', 'd', 'D'])?;
        let unsigned = signed.strip_prefix(['+', '-']).unwrap_or(signed);
        if !unsigned.starts_with(|first: char| first.is_ascii_digit()) {
            return None;
        }
        self.position = self.text.len() - unsigned.len();
        let size = self.digits(10, &[]).parse().unwrap_or(i64::MAX);
        Some(if signed.starts_with('-') { -size } else { size })
    }

    /// Reads the literal's suffix, and returns it in lower case.
    fn suffix(&mut self, radix: u32) -> Result<String> {
        let length = self
            .rest()
            .bytes()
            .take_while(|&byte| byte.is_ascii_alphanumeric() || byte == b'_')
            .count();
        let suffix = self.text.slice(self.position..self.position + length);
        self.position += length;
        let name = suffix.text().trim_start_matches('_').to_ascii_lowercase();
        if length == 0 || is_suffix(&name) {
            return Ok(name);
        }
        let error = suffix.error(format!(
            "{} is not a number of base {radix}",
            quoted(self.so_far().text())
        ));
        Err(match radix {
            10 if name.starts_with('x') => error.hint("write * to multiply"),
            10 if name
                .trim_end_matches('h')
                .bytes()
                .all(|byte| byte.is_ascii_hexdigit()) =>
            {
                error.hint("a hexadecimal number starts with 0x")
            }
            _ => error,
        })
    }
}
