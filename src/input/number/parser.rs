//! Evaluates an integer expression.
//!
//! ```text
//! shift   = sum ("<<" sum)*
//! sum     = product (("+" | "-") product)*
//! product = signed ("*" signed)*
//! signed  = ("+" | "-" | cast) signed | operand (superscript | "^" signed)?
//! operand = (literal | limit | "(" shift ")" | function arguments) ("." method arguments)*
//! ```
//!
//! A bare + or − beside a shift is refused, since languages bind the two differently.

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{Signed, ToPrimitive};

use super::literal::{self, is_digit};
use super::marks::{MINUS, PLUS, POWER, TIMES, superscript};
use super::{constants, types};
use crate::arith::real::log2;
use crate::error::{Error, Result};
use crate::generator::Notes;
use crate::input::Excerpt;
use crate::input::excerpt::is_blank;
use crate::limits::{MAX_BITS, MAX_DEPTH, too_many_bits};
use crate::notation::{counted, quoted};
use crate::program::Kind;

/// Each operation may take a millisecond, so their number needs a bound too.
const MAX_TERMS: usize = 1000;
/// A little over the limit, so that 2^65536 − 1 can be written.
const WORKING_BITS: u64 = MAX_BITS + 64;
const BRACKETS: [(&str, &str); 4] = [
    ("(", ")"),
    ("{", "}"),
    (r"\left(", r"\right)"),
    ("（", "）"),
];
/// What may stand before a function's name.
const LIBRARIES: [&str; 7] = [
    "",
    "math.",
    "std::",
    "np.",
    "numpy.",
    "bigint.",
    "biginteger.",
];

#[derive(Clone, Copy)]
enum Operator {
    Add,
    Subtract,
    Multiply,
    Shift,
    Power,
}

pub(super) struct Parser<'a, 'n> {
    text: Excerpt<'a>,
    position: usize,
    depth: usize,
    terms: usize,
    /// How many calls are open. A comma separates their arguments.
    calls: usize,
    notes: &'n mut Notes,
}

fn computed(left: BigInt, operator: Operator, right: &BigInt) -> Result<BigInt> {
    // The powers of 0, 1 and −1 depend only on the exponent's parity.
    let count = right
        .to_u32()
        .unwrap_or(u32::MAX - u32::from(right.is_even()));
    let bits = match operator {
        Operator::Shift if right.is_negative() => {
            return Err(Error::invalid("a shift cannot be negative"));
        }
        Operator::Power if right.is_negative() => {
            return Err(Error::invalid(
                "a whole number is needed, so an exponent cannot be negative",
            ));
        }
        Operator::Shift => left.bits() as f64 + f64::from(count),
        Operator::Power => log2(left.magnitude()) * f64::from(count),
        Operator::Multiply => (left.bits() + right.bits()) as f64 - 1.0,
        Operator::Add | Operator::Subtract => 0.0,
    };
    if bits > WORKING_BITS as f64 {
        return Err(too_many_bits("the value"));
    }
    Ok(match operator {
        Operator::Add => left + right,
        Operator::Subtract => left - right,
        Operator::Multiply => left * right,
        Operator::Shift => left << count,
        Operator::Power => left.pow(count),
    })
}

fn cast(value: BigInt, kind: Kind) -> BigInt {
    kind.fit(value).whole().unwrap_or_default()
}

impl<'a, 'n> Parser<'a, 'n> {
    /// The value of all of `text`.
    pub(super) fn evaluate(text: Excerpt<'a>, notes: &'n mut Notes) -> Result<BigInt> {
        let mut parser = Self {
            text,
            position: 0,
            depth: 0,
            terms: 0,
            calls: 0,
            notes,
        };
        let value = parser.shift()?;
        if parser.rest().is_empty() {
            Ok(value)
        } else {
            Err(parser.unexpected())
        }
    }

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

    fn apply(
        &self,
        start: usize,
        left: BigInt,
        operator: Operator,
        right: &BigInt,
    ) -> Result<BigInt> {
        computed(left, operator, right).map_err(|error| self.since(start).blame(error))
    }

    fn shift(&mut self) -> Result<BigInt> {
        let start = self.position;
        let (mut value, is_sum) = self.sum()?;
        while self.eat(&["<<"]) {
            let (count, count_is_sum) = self.sum()?;
            if is_sum || count_is_sum {
                return Err(self
                    .since(start)
                    .error("a shift beside + or - can be read in two ways")
                    .hint("add parentheses, as in (1<<31)-1 or 1<<(31-1)"));
            }
            value = self.apply(start, value, Operator::Shift, &count)?;
        }
        Ok(value)
    }

    /// The value, and whether it has a + or a − outside brackets.
    fn sum(&mut self) -> Result<(BigInt, bool)> {
        let start = self.position;
        let (mut value, mut is_sum) = (self.product()?, false);
        while let Some((_, operator)) = [(&PLUS[..], Operator::Add), (&MINUS, Operator::Subtract)]
            .into_iter()
            .find(|(marks, _)| self.eat(marks))
        {
            let term = self.product()?;
            (value, is_sum) = (self.apply(start, value, operator, &term)?, true);
        }
        Ok((value, is_sum))
    }

    fn product(&mut self) -> Result<BigInt> {
        let start = self.position;
        let mut value = self.signed()?;
        while self.eat(&TIMES) {
            let factor = self.signed()?;
            value = self.apply(start, value, Operator::Multiply, &factor)?;
        }
        Ok(value)
    }

    /// Every way to recurse passes through here, so the depth is counted here.
    fn signed(&mut self) -> Result<BigInt> {
        let here = self.text.slice(self.position..self.position);
        if self.depth > MAX_DEPTH {
            return Err(here.blame(Error::limit("the nesting depth", MAX_DEPTH)));
        } else if self.terms >= MAX_TERMS {
            return Err(here.blame(Error::limit("the number of terms", "1,000")));
        }
        (self.terms, self.depth) = (self.terms + 1, self.depth + 1);
        let value = if self.eat(&MINUS) {
            -self.signed()?
        } else if self.eat(&PLUS) {
            self.signed()?
        } else if let Some(kind) = self.bracketed_type() {
            cast(self.signed()?, kind)
        } else {
            self.power()?
        };
        self.depth -= 1;
        Ok(value)
    }

    /// A cast as C writes it.
    fn bracketed_type(&mut self) -> Option<Kind> {
        let inside = self.rest().strip_prefix('(')?;
        let after = inside
            .trim_start_matches(|mark: char| mark.is_ascii_alphanumeric() || " _:".contains(mark))
            .strip_prefix(')')?;
        let kind = types::named(&inside[..inside.len() - after.len() - 1])?;
        self.position = self.text.len() - after.len();
        Some(kind)
    }

    fn power(&mut self) -> Result<BigInt> {
        let start = self.position;
        let base = self.operand()?;
        let exponent = match superscript(self.rest()) {
            Some((exponent, length)) => {
                self.position += length;
                exponent.into()
            }
            None if self.eat(&POWER) => self.signed()?,
            None => return Ok(base),
        };
        self.apply(start, base, Operator::Power, &exponent)
    }

    /// An atom and the methods that are called on it.
    fn operand(&mut self) -> Result<BigInt> {
        let start = self.position;
        let mut value = self.atom()?;
        while let Some((name, _)) = self
            .rest()
            .strip_prefix('.')
            .and_then(|after| after.split_once('('))
            .filter(|(name, _)| {
                name.chars()
                    .all(|letter| letter.is_alphanumeric() || letter == '_')
            })
        {
            let operator = match name.trim_start_matches("wrapping_") {
                "mul" | "multiply" => Operator::Multiply,
                "add" => Operator::Add,
                "sub" | "subtract" => Operator::Subtract,
                "shl" | "shiftLeft" => Operator::Shift,
                "pow" => Operator::Power,
                _ => {
                    return Err(self
                        .text
                        .after(self.position + 1)
                        .slice(0..name.len())
                        .error(format!("unknown function {}", quoted(name))));
                }
            };
            self.position += 1 + name.len();
            let [argument] = self.arguments(start)?;
            value = self.apply(start, value, operator, &argument)?;
        }
        Ok(value)
    }

    fn atom(&mut self) -> Result<BigInt> {
        let (rest, start) = (self.rest(), self.position);
        if let Some((opening, closing)) = BRACKETS.iter().find(|(opening, _)| self.eat(&[opening]))
        {
            let value = self.shift()?;
            return self.close(start, opening, closing).map(|()| value);
        }
        if rest.strip_prefix('$').map_or(
            rest.strip_prefix('.').unwrap_or(rest).starts_with(is_digit),
            |digits| digits.starts_with(|digit: char| digit.is_ascii_hexdigit()),
        ) {
            let literal = literal::read(self.text.after(start), self.calls > 0, self.notes)?;
            self.position += literal.length;
            return Ok(literal.value.into());
        }
        if let Some((length, value)) = constants::read(rest) {
            self.position += length;
            return value.map_err(|error| self.since(start).blame(error));
        }
        let end = if rest.starts_with("static_cast<") {
            rest.find('(')
        } else {
            rest.find(|mark: char| !mark.is_ascii_alphanumeric() && !"_.:".contains(mark))
        };
        if let Some((path, _)) = end
            .map(|end| rest.split_at(end))
            .filter(|(_, after)| after.trim_start().starts_with('('))
            && let Some(value) = self.call(path)
        {
            return value;
        }
        let word = self.next_word();
        let found = if word.is_empty() {
            "a number is missing".to_owned()
        } else {
            format!("expected a number, found {}", quoted(word.text()))
        };
        Err(word
            .error(found)
            .hint("write it as 16807, 0x41A7 or 2^31-1"))
    }

    /// `None`, and no move, if `path` names no function that is known.
    fn call(&mut self, path: &str) -> Option<Result<BigInt>> {
        let (start, lower) = (self.position, path.to_ascii_lowercase());
        let is_named = |names: &[&str]| {
            LIBRARIES
                .iter()
                .filter_map(|library| lower.strip_prefix(library))
                .any(|name| names.contains(&name))
        };
        let kind = match path.strip_prefix("static_cast<") {
            Some(inside) => types::named(inside.strip_suffix('>')?).unwrap_or(Kind::Big),
            // A macro such as `UINT64_C` only adds a suffix, and Python's `int` has no size.
            _ if is_named(&[
                "pow",
                "powl",
                "power",
                "bigint",
                "valueof",
                "number",
                "unchecked",
                "wrapping",
                "floor",
                "trunc",
                "int",
                "uint",
            ]) || path.strip_suffix("_C").and_then(types::named).is_some() =>
            {
                Kind::Big
            }
            _ => types::named(
                path.trim_start_matches("np.")
                    .trim_start_matches("numpy.")
                    .trim_end_matches("::from"),
            )?,
        };
        self.position += path.len();
        Some(match is_named(&["pow", "powl", "power"]) {
            true => self
                .arguments(start)
                .and_then(|[base, exponent]| self.apply(start, base, Operator::Power, &exponent)),
            false => self.arguments(start).map(|[value]| cast(value, kind)),
        })
    }

    fn arguments<const COUNT: usize>(&mut self, start: usize) -> Result<[BigInt; COUNT]> {
        self.rest();
        let opening = self.position;
        self.eat(&["("]);
        self.calls += 1;
        let mut values = vec![self.shift()?];
        while self.eat(&[","]) {
            values.push(self.shift()?);
        }
        self.calls -= 1;
        self.close(opening, "(", ")")?;
        values.try_into().map_err(|_| {
            self.since(start)
                .error(format!("this takes {}", counted(COUNT, "argument")))
        })
    }

    fn close(&mut self, start: usize, opening: &str, closing: &str) -> Result<()> {
        if self.eat(&[closing]) {
            return Ok(());
        } else if !self.rest().is_empty() {
            return Err(self.unexpected());
        }
        let place = self.text.slice(start..start + opening.len());
        Err(place
            .error(format!("this `{opening}` is never closed"))
            .hint(format!("add `{closing}`")))
    }

    /// The run of letters and digits, or else the one character, that comes next.
    fn next_word(&mut self) -> Excerpt<'a> {
        let rest = self.rest();
        let word = rest.len() - rest.trim_start_matches(char::is_alphanumeric).len();
        self.text
            .after(self.position)
            .slice(0..word.max(rest.chars().next().map_or(0, char::len_utf8)))
    }

    fn unexpected(&mut self) -> Error {
        let word = self.next_word();
        let hint = match word.text().chars().next() {
            _ if self.rest().starts_with("..") => {
                "one number is needed here. A list has commas, and `lcgscope search` takes an expression with ranges"
            }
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
