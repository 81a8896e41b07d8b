//! The one parser for integers, which takes what people paste.
//!
//! ```text
//! shift   = sum ("<<" sum)*         no bare + or − beside a shift
//! sum     = product (("+" | "-") product)*
//! product = signed ("*" signed)*
//! signed  = ("+" | "-") signed | power
//! power   = atom (superscript | "^" signed)?
//! atom    = literal | "(" shift ")" | "{" shift "}"
//! ```

mod literal;
#[cfg(test)]
mod tests;

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{Signed, ToPrimitive};

use super::Excerpt;
use super::excerpt::is_blank;
use crate::arith::real::log2;
use crate::error::{Error, Result};
use crate::generator::Notes;
use crate::limits::{MAX_BITS, MAX_DEPTH, too_many_bits};
use crate::notation::quoted;

/// A little over the limit, so that 2^65536 − 1 can be written.
const WORKING_BITS: u64 = MAX_BITS + 64;
/// Each operation may take a millisecond, so their number needs a bound too.
const MAX_TERMS: usize = 1000;

const MINUS: [&str; 5] = ["-", "−", "–", "‐", "‑"];
const TIMES: [&str; 7] = ["*", "×", "·", "⋅", "∗", r"\cdot", r"\times"];
const POWER: [&str; 3] = ["**", "^", "↑"];
const BRACKETS: [(&str, &str); 3] = [("(", ")"), ("{", "}"), (r"\left(", r"\right)")];
const SUPERSCRIPTS: [char; 10] = ['⁰', '¹', '²', '³', '⁴', '⁵', '⁶', '⁷', '⁸', '⁹'];

/// Evaluates an integer expression. Commas in it can only group digits.
pub(crate) fn integer<'a>(text: impl Into<Excerpt<'a>>, notes: &mut Notes) -> Result<BigInt> {
    let mut text = text.into().trim();
    if text.len() > 2 && text.text().starts_with('$') && text.text().ends_with('$') {
        text = text.slice(1..text.len() - 1);
    }
    let mut parser = Parser {
        text,
        position: 0,
        depth: 0,
        terms: 0,
        notes,
    };
    let value = parser.shift()?;
    if !parser.rest().is_empty() {
        return Err(parser.unexpected());
    }
    if value.bits() > MAX_BITS {
        return Err(text.blame(too_many_bits("the value")));
    }
    Ok(value)
}

struct Parser<'a, 'n> {
    text: Excerpt<'a>,
    position: usize,
    depth: usize,
    terms: usize,
    notes: &'n mut Notes,
}

impl<'a> Parser<'a, '_> {
    /// Skips blanks.
    fn rest(&mut self) -> &'a str {
        let rest = self.text.text()[self.position..].trim_start_matches(is_blank);
        self.position = self.text.len() - rest.len();
        rest
    }

    fn eat(&mut self, spellings: &[&str]) -> bool {
        let rest = self.rest();
        let found = spellings
            .iter()
            .find(|spelling| rest.starts_with(**spelling));
        found
            .inspect(|spelling| self.position += spelling.len())
            .is_some()
    }

    fn since(&self, start: usize) -> Excerpt<'a> {
        self.text.slice(start..self.position).trim()
    }

    /// Refuses the value that began at `start` if it has, or would have, over `bits` bits.
    fn check_size(&self, start: usize, bits: f64) -> Result<()> {
        if bits > WORKING_BITS as f64 {
            return Err(self.since(start).blame(too_many_bits("the value")));
        }
        Ok(())
    }

    fn shift(&mut self) -> Result<BigInt> {
        let start = self.position;
        let (mut value, mut is_sum) = self.sum()?;
        while self.eat(&["<<"]) {
            let (count, count_is_sum) = self.sum()?;
            is_sum |= count_is_sum;
            if is_sum {
                return Err(self
                    .since(start)
                    .error("a shift beside + or - can be read in two ways")
                    .hint("add parentheses, as in (1<<31)-1 or 1<<(31-1)"));
            }
            if count.is_negative() {
                return Err(self.since(start).error("a shift cannot be negative"));
            }
            let count = count.to_u32().unwrap_or(u32::MAX);
            self.check_size(start, value.bits() as f64 + f64::from(count))?;
            value <<= count;
        }
        Ok(value)
    }

    /// The value, and whether there was more than one term.
    fn sum(&mut self) -> Result<(BigInt, bool)> {
        let (mut value, mut is_sum) = (self.product()?, false);
        loop {
            if self.eat(&["+"]) {
                value += self.product()?;
            } else if self.eat(&MINUS) {
                value -= self.product()?;
            } else {
                return Ok((value, is_sum));
            }
            is_sum = true;
        }
    }

    fn product(&mut self) -> Result<BigInt> {
        let start = self.position;
        let mut value = self.signed()?;
        while self.eat(&TIMES) {
            value *= self.signed()?;
            self.check_size(start, value.bits() as f64)?;
        }
        Ok(value)
    }

    /// Every way to recurse passes through here, so the depth is counted here.
    fn signed(&mut self) -> Result<BigInt> {
        self.terms += 1;
        let here = self.text.slice(self.position..self.position);
        if self.depth > MAX_DEPTH {
            return Err(here.blame(Error::limit("the nesting depth", MAX_DEPTH)));
        }
        if self.terms > MAX_TERMS {
            return Err(here.blame(Error::limit("the number of terms", "1,000")));
        }
        self.depth += 1;
        let value = if self.eat(&MINUS) {
            -self.signed()?
        } else if self.eat(&["+"]) {
            self.signed()?
        } else {
            self.power()?
        };
        self.depth -= 1;
        Ok(value)
    }

    fn power(&mut self) -> Result<BigInt> {
        let start = self.position;
        let base = self.atom()?;
        let exponent = match self.superscript() {
            Some(exponent) => exponent.into(),
            None if self.eat(&POWER) => self.signed()?,
            None => return Ok(base),
        };
        if exponent.is_negative() {
            return Err(self
                .since(start)
                .error("a whole number is needed, so an exponent cannot be negative"));
        }
        // The powers of 0, 1 and −1 depend only on the exponent's parity.
        let stand_in = u32::MAX - u32::from(exponent.is_even());
        let exponent = exponent.to_u32().unwrap_or(stand_in);
        self.check_size(start, log2(base.magnitude()) * f64::from(exponent))?;
        Ok(base.pow(exponent))
    }

    fn superscript(&mut self) -> Option<u64> {
        let mut exponent = None;
        for character in self.rest().chars() {
            let Some(digit) = SUPERSCRIPTS.iter().position(|&raised| raised == character) else {
                break;
            };
            // Any huge exponent will do, if its parity is right.
            let high = exponent.unwrap_or(0u64).min(1 << 40);
            exponent = Some(10 * high + digit as u64);
            self.position += character.len_utf8();
        }
        exponent
    }

    fn atom(&mut self) -> Result<BigInt> {
        let rest = self.rest();
        let start = self.position;
        if let Some((opening, closing)) = BRACKETS
            .into_iter()
            .find(|(opening, _)| self.eat(&[opening]))
        {
            let value = self.shift()?;
            if self.eat(&[closing]) {
                return Ok(value);
            }
            if !self.rest().is_empty() {
                return Err(self.unexpected());
            }
            let place = self.text.slice(start..start + opening.len());
            return Err(place
                .error(format!("this `{opening}` is never closed"))
                .hint(format!("add `{closing}`")));
        }
        if !rest
            .strip_prefix('.')
            .unwrap_or(rest)
            .starts_with(|first: char| first.is_ascii_digit())
        {
            let found = match self.next_word().text() {
                "" => "a number is missing".to_owned(),
                word => format!("expected a number, found {}", quoted(word)),
            };
            return Err(self
                .next_word()
                .error(found)
                .hint("write it as 16807, 0x41A7 or 2^31-1"));
        }
        let (value, length) = literal::read(self.text.after(start), self.notes)?;
        self.position += length;
        Ok(value.into())
    }

    /// The run of letters and digits, or else the one character, that comes next.
    fn next_word(&mut self) -> Excerpt<'a> {
        let rest = self.rest();
        let word = rest.len() - rest.trim_start_matches(char::is_alphanumeric).len();
        let length = word.max(rest.chars().next().map_or(0, char::len_utf8));
        self.text.slice(self.position..self.position + length)
    }

    fn unexpected(&mut self) -> Error {
        let word = self.next_word();
        let hint = match word.text().chars().next() {
            Some(',' | '.' | '\'' | '0'..='9') => {
                "groups of digits must be of three, with one kind of separator"
            }
            Some('/' | '÷' | '%') => "there is no division: give the whole number",
            Some('x' | 'X' | '(') => "write * to multiply",
            _ => "the operators are + - * ^ ** and <<",
        };
        word.error(format!("unexpected {} in a number", quoted(word.text())))
            .hint(hint)
    }
}
