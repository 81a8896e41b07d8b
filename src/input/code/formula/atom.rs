//! The smallest parts of a formula: numbers, variables, brackets and calls.

use super::Parser;
use super::scanner::Scanner;
use super::subscript::{Name, identifier, is_letter};
use crate::error::Result;
use crate::input::code::rules::Rules;
use crate::input::code::syntax::{Binary, Node, Syntax};
use crate::input::number::{is_digit, named_limit, plain_literal};
use crate::notation::quoted;
use crate::program::{Language, Span};

const BRACKETS: [(&str, &str); 5] = [
    ("(", ")"),
    ("{", "}"),
    (r"\left(", r"\right)"),
    ("[", "]"),
    (r"\left[", r"\right]"),
];
/// The functions that many languages have, in lower case, with the operator that each is.
const FUNCTIONS: [(&str, Option<Binary>); 14] = [
    ("mod", Some(Binary::Remainder)),
    ("rem", Some(Binary::Remainder)),
    ("modulo", Some(Binary::FloorRemainder)),
    ("iand", Some(Binary::And)),
    ("band", Some(Binary::And)),
    ("bitand", Some(Binary::And)),
    ("bitwand", Some(Binary::And)),
    ("pow", Some(Binary::Power)),
    ("power", Some(Binary::Power)),
    ("floor", None),
    ("trunc", None),
    ("int", None),
    ("float", None),
    ("fmod", None),
];

impl<'a> Parser<'a> {
    pub(super) fn atom(&mut self) -> Result<Node<'a>> {
        let (rest, start) = (self.scanner.rest(), self.scanner.position);
        if let Some((opening, closing)) = BRACKETS
            .iter()
            .find(|(opening, _)| self.scanner.eat(&[opening]))
        {
            let value = self.expression()?;
            self.scanner.close(start, opening, closing)?;
            return Ok(self.node(start, value.syntax));
        }
        if rest.starts_with(is_digit)
            || rest.strip_prefix('$').is_some_and(|digits| {
                self.scanner.text.text().contains(":=") || digits.starts_with(is_digit)
            })
        {
            return self.literal();
        }
        let word = identifier(rest);
        let function = FUNCTIONS.iter().find(|(name, _)| {
            name.eq_ignore_ascii_case(word) && rest[word.len()..].trim_start().starts_with('(')
        });
        if let Some(&(name, operator)) = function {
            self.scanner.position += word.len();
            let arguments = self.arguments()?;
            return Ok(match (operator, <[Node; 2]>::try_from(arguments)) {
                (Some(operator), Ok([left, right])) => self.binary(start, operator, left, right),
                (_, pair) => self.node(
                    start,
                    Syntax::Call(
                        self.node(start, Syntax::Name(name)).into(),
                        pair.map_or_else(|all| all, Vec::from),
                    ),
                ),
            });
        }
        // A pointer stands for what it points to.
        self.scanner.eat(&["*"]);
        let rest = self.scanner.rest();
        // A cast or a declaration makes the line one of a real language.
        let is_type = |name: &Name| {
            let after = rest
                .get(name.place.len()..)
                .unwrap_or_default()
                .trim_start();
            Rules::of(Language::C)
                .named_type(name.place.text())
                .is_some()
                && (after.starts_with(is_letter) && !after.starts_with("mod")
                    || after.starts_with(')')
                        && name.place.len() > 2
                        && self.scanner.text.text()[..start].ends_with('('))
        };
        let ahead = self.scanner.text.after(self.scanner.position).trim();
        let name = Name::read(ahead)
            .filter(|name| name.place.text() != "as" && !is_type(name))
            .ok_or_else(|| self.scanner.unexpected())?;
        self.scanner.position += name.place.len();
        if let Some(limit) = named_limit(name.place.text()) {
            return Ok(self.node(start, Syntax::Whole(limit, false)));
        }
        self.variable(start, name)
    }

    fn variable(&mut self, start: usize, name: Name<'a>) -> Result<Node<'a>> {
        let after = &self.scanner.text.text()[self.scanner.position..];
        let is_sequence = self
            .target
            .as_ref()
            .map_or(name.is_counted(), |target| target.stem() == name.stem());
        if after.starts_with(['(', '.'])
            && after.len() > 1
            && !self.scanner.peeks(Scanner::eat_bracketed_mod)
            && !after.starts_with(".*")
            && !after.starts_with(". ")
            || name.may_be_call && !is_sequence && !self.names.is_split(&name, self.target.as_ref())
        {
            return Err(name
                .place
                .error(format!(
                    "this is not linear in the state: it calls {}",
                    quoted(name.place.text())
                ))
                .hint("give the line inside it; or if it is a constant, write its value and a *"));
        }
        if name.has_unclear_end(after, self.target.as_ref()) {
            let error = name
                .place
                .error("what is subtracted could be part of this subscript");
            self.ambiguity.get_or_insert(
                error.hint("write x_{n-1} for an earlier value, or call the state x"),
            );
        }
        Ok(match self.names.read(&name, self.target.as_ref()) {
            (Some(factor), state) => self.binary(
                start,
                Binary::Multiply,
                Node::new(Syntax::Name(factor.text()), Span::new(factor.span())),
                self.node(start, Syntax::Name(state)),
            ),
            (None, state) => Node::new(Syntax::Name(state), Span::new(name.place.span())),
        })
    }

    fn arguments(&mut self) -> Result<Vec<Node<'a>>> {
        let opening = self.scanner.start();
        self.scanner.eat(&["("]);
        self.calls += 1;
        let mut values = vec![self.expression()?];
        while self.scanner.eat(&[","]) {
            values.push(self.expression()?);
        }
        self.calls -= 1;
        self.scanner.close(opening, "(", ")").map(|()| values)
    }

    fn literal(&mut self) -> Result<Node<'a>> {
        let (mut text, start) = (self.scanner.ahead(), self.scanner.position);
        let after = text.text().trim_start_matches(is_digit);
        let digits = text.slice(0..text.len() - after.len());
        let unpadded = digits.text().trim_start_matches('0');
        if digits.text().starts_with('0')
            && !after.starts_with('.')
            && unpadded.len() > 1
            && !unpadded.contains(['8', '9'])
        {
            let error = digits.error(format!(
                "{} is octal in C and Java, and decimal elsewhere",
                quoted(digits.text())
            ));
            self.ambiguity
                .get_or_insert(error.hint("write 0o before octal digits, or leave out the zeros"));
        }
        // Fortran's kind is no part of the digits.
        let kind = Some(identifier(after))
            .filter(|kind| ["_4", "_8", "_16"].contains(kind))
            .map_or(0, str::len);
        if !digits.is_empty()
            && (kind > 0
                || digits.text() != "0"
                    && self
                        .scanner
                        .has_factor_after(digits.len(), self.target.as_ref()))
        {
            text = digits;
        }
        let (value, is_float, length) =
            plain_literal(text, self.calls > 0, &mut self.scanner.notes)?;
        self.scanner.position += length + kind;
        Ok(self.node(start, Syntax::Whole(value.into(), is_float)))
    }
}
