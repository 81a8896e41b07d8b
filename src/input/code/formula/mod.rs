//! A textbook's formula, or a plain line that fits many languages, as a syntax tree.
//!
//! Numbers are exact here, `^` is a power, and `5x` is a product. Whatever languages bind in
//! different ways is refused.
//!
//! ```text
//! expression = bits ("mod" signed | "(mod" bits ")")*
//! bits       = shift ("&" shift)*
//! shift      = sum (("<<" | ">>") sum)*
//! sum        = product (("+" | "-") product)*
//! product    = factor (("*" | "%" | "//" | nothing) factor)*
//! factor     = signed ("%%" signed)*
//! signed     = ("+" | "-") signed | atom (superscript | "^" signed)?
//! ```

mod names;
mod scanner;
mod subscript;

use super::rules::Rules;
use super::syntax::{Binary, Node, Syntax, Unary};
use crate::error::{Error, Result};
use crate::generator::Notes;
use crate::input::Excerpt;
use crate::input::number::{
    MINUS, PLUS, POWER, SUPERSCRIPTS, TIMES, is_digit, named_limit, plain_literal, superscript,
};
use crate::limits::MAX_DEPTH;
use crate::notation::quoted;
use crate::program::{Language, Span};
use names::Names;
use scanner::{MOD, Scanner, unwrapped};
use subscript::{Name, identifier, is_letter};

/// `=` comes last, since others end with it.
pub(super) const ASSIGNMENTS: [&str; 10] = [
    ":=",
    "<<-",
    "<-",
    "←",
    "≡",
    "＝",
    r"\equiv",
    r"\leftarrow",
    r"\gets",
    "=",
];
pub(super) const MAPS: [&str; 6] = ["->", "→", "↦", r"\mapsto", r"\to", "|->"];
const UPDATES: [(&str, Binary); 6] = [
    ("*=", Binary::Multiply),
    ("+=", Binary::Add),
    ("-=", Binary::Subtract),
    ("%=", Binary::Remainder),
    ("&=", Binary::And),
    ("<<=", Binary::ShiftLeft),
];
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
/// A formula has fewer operands than this.
const MOST_TERMS: usize = 500;

pub(super) struct Formula<'a> {
    pub(super) statements: Vec<Node<'a>>,
    pub(super) notes: Notes,
}

/// The outer error says that the text is no formula. The inner one says that it is one, which cannot be read in one way.
pub(super) fn parse(text: Excerpt<'_>) -> Result<Result<Formula<'_>>> {
    // The first pass finds out which names stand for one variable.
    let mut names = Names::default();
    for is_second in [false, true] {
        let mut parser = Parser {
            scanner: Scanner::new(unwrapped(text)),
            names,
            target: None,
            depth: 0,
            terms: 0,
            calls: 0,
            ambiguity: None,
        };
        let statements = parser.statements()?;
        if let Some(error) = parser.ambiguity {
            return Ok(Err(error));
        } else if is_second {
            return Ok(Ok(Formula {
                statements,
                notes: parser.scanner.notes,
            }));
        }
        names = parser.names;
        if let Err(error) = names.settle() {
            return Ok(Err(error));
        }
    }
    unreachable!("the second pass returns")
}

struct Parser<'a> {
    scanner: Scanner<'a>,
    names: Names<'a>,
    /// What the statement in hand assigns to.
    target: Option<Name<'a>>,
    depth: usize,
    terms: usize,
    /// How many calls are open. A comma separates their arguments.
    calls: usize,
    ambiguity: Option<Error>,
}

impl<'a> Parser<'a> {
    fn node(&self, start: usize, syntax: Syntax<'a>) -> Node<'a> {
        Node::new(syntax, Span::new(self.scanner.since(start).span()))
    }

    fn binary(&self, start: usize, operator: Binary, left: Node<'a>, right: Node<'a>) -> Node<'a> {
        self.node(start, Syntax::Binary(operator, left.into(), right.into()))
    }

    /// [`Self::binary`], which refuses the remainder of a bare number: `5 * x + 3 % 16` has lost its parentheses.
    fn reduced(
        &mut self,
        start: usize,
        operator: Binary,
        left: Node<'a>,
        right: Node<'a>,
    ) -> Node<'a> {
        if matches!(
            (operator, &left.syntax, &right.syntax),
            (
                Binary::Remainder | Binary::FloorRemainder,
                Syntax::Whole(..),
                Syntax::Whole(..) | Syntax::Binary(..)
            )
        ) && self.scanner.text.text()[..start]
            .trim_end()
            .ends_with(['+', '*', '-'])
        {
            let error = self
                .scanner
                .since(start)
                .error("this reduces only a constant");
            self.ambiguity.get_or_insert(
                error.hint("put parentheses around all that is reduced, as in (5 * x + 3) % 16"),
            );
        }
        self.binary(start, operator, left, right)
    }

    fn ambiguous(&mut self, start: usize, what: &str, example: &str) {
        let error = self
            .scanner
            .since(start)
            .error(format!("{what} can be read in two ways"));
        self.ambiguity
            .get_or_insert(error.hint(format!("add parentheses, as in {example}")));
    }

    /// The statements, with those that give a first value in front.
    fn statements(&mut self) -> Result<Vec<Node<'a>>> {
        let (mut nodes, mut seeds) = (Vec::new(), Vec::new());
        loop {
            let node = self.statement()?;
            if self
                .target
                .as_ref()
                .is_some_and(|target| self.names.is_first_value(target))
            {
                &mut seeds
            } else {
                &mut nodes
            }
            .push(node);
            let has_ended = self.scanner.follows_newline() | self.scanner.eat(&[";", ","]);
            self.scanner.eat_word(&["with", "where", "and"]);
            if self.scanner.rest().is_empty() {
                seeds.extend(nodes);
                return Ok(seeds);
            } else if !has_ended {
                return Err(self.scanner.unexpected());
            }
        }
    }

    /// Reads through the assignment's sign, and gives the operator that it applies first.
    fn head(&mut self) -> Option<(Name<'a>, Option<Binary>)> {
        while self.scanner.eat(&["(*", "*"]) {}
        let mut target = Name::read(self.scanner.ahead())?;
        self.scanner.position += target.place.len();
        // A subscript that was lost in pasting, as in `Xn+1`.
        if let (Some(step), [b'+', digit @ b'1'..=b'9', ..]) =
            (&mut target.step, self.scanner.rest().as_bytes())
        {
            (step.offset, self.scanner.position) = (
                step.offset + i64::from(digit - b'0'),
                self.scanner.position + 2,
            );
        }
        self.scanner.eat(&[")"]);
        target.is_map = self.scanner.eat(&["'", "′"]);
        // LaTeX aligns its equations at `&=`.
        if self.scanner.eat(&ASSIGNMENTS)
            || target.place.text().ends_with('}') && self.scanner.eat(&["&="])
        {
            return Some((target, None));
        } else if self.scanner.eat(&MAPS) {
            return Some((target, None));
        }
        let (_, operator) = UPDATES.iter().find(|(sign, _)| self.scanner.eat(&[sign]))?;
        Some((target, Some(*operator)))
    }

    fn statement(&mut self) -> Result<Node<'a>> {
        let is_returned = self.scanner.eat_word(&["return"]);
        let start = self.scanner.start();
        let head = self.head();
        self.target = head.as_ref().map(|(target, _)| target.clone());
        let Some((target, operator)) = head else {
            self.scanner.position = start;
            let value = self.expression()?;
            return Ok(if is_returned { value.returned() } else { value });
        };
        let value = self.expression()?;
        if target.is_map
            || target.may_be_call && !self.names.is_read(&target) && target.step.is_some()
        {
            return Ok(value);
        }
        let place = Node::new(
            Syntax::Name(self.names.assign(&target)),
            Span::new(target.place.span()),
        );
        Ok(self.node(start, Syntax::Assign(operator, place.into(), value.into())))
    }

    /// Whether the line could be Pascal, Ada, Go or Swift, where `mod` and `&` bind as `*` does.
    fn may_bind_tightly(&self) -> bool {
        let text = self.scanner.text.text();
        text.contains(":=") && text.contains('*') || text.contains("&*")
    }

    fn expression(&mut self) -> Result<Node<'a>> {
        let start = self.scanner.start();
        let (mut value, mut is_sum) = self.bits()?;
        loop {
            // Basic's and Haskell's bind tighter than a sum too.
            let is_tight = ["Mod", "`"]
                .iter()
                .any(|start| self.scanner.rest().starts_with(start))
                || self.may_bind_tightly();
            let modulus = if self.scanner.eat_word(&MOD) {
                let modulus = self.bare_modulus(is_tight)?;
                if is_sum && is_tight {
                    self.ambiguous(start, "`mod` after a sum", "(5 * x + 3) mod 16");
                }
                modulus
            } else if self.scanner.eat_word(&[r"\pmod"]) {
                self.signed()?
            } else if self.scanner.peeks(Scanner::eat_bracketed_mod) {
                self.scanner.eat_bracketed_mod();
                let (modulus, _) = self.bits()?;
                self.scanner
                    .eat(&[")"])
                    .then_some(modulus)
                    .ok_or_else(|| self.scanner.unexpected())?
            } else {
                return Ok(value);
            };
            (value, is_sum) = (self.binary(start, Binary::Remainder, value, modulus), false);
        }
    }

    /// What follows `mod`. Textbooks write `mod 2^31 − 1` for the modulus 2^31 − 1.
    fn bare_modulus(&mut self, is_tight: bool) -> Result<Node<'a>> {
        let start = self.scanner.start();
        let modulus = self.signed()?;
        let text = self.scanner.since(start).text();
        let is_power =
            !text.starts_with('(') && (text.contains('^') || text.contains(SUPERSCRIPTS));
        if is_tight
            || !is_power
            || !self
                .scanner
                .peeks(|scanner| scanner.eat(&PLUS) || scanner.eat(&MINUS))
        {
            return Ok(modulus);
        }
        let (modulus, _) = self.rest_of_sum(start, modulus)?;
        self.scanner.note(format!(
            "the whole of {} is read as the modulus",
            quoted(self.scanner.since(start).text())
        ));
        Ok(modulus)
    }

    /// The value, and whether it is a bare sum.
    fn bits(&mut self) -> Result<(Node<'a>, bool)> {
        let start = self.scanner.start();
        let (mut value, mut is_sum) = self.shift()?;
        loop {
            let is_word = self.scanner.rest().starts_with(is_letter);
            // Go's formatter shows its binding by the spaces, as in `x*5 + 3&15`.
            let before = &self.scanner.text.text()[start..self.scanner.position];
            let is_close = !before.ends_with(' ') && before.contains(" + ");
            if self.scanner.rest().starts_with("&&")
                || !self.scanner.eat_word(&["&", "and", "And", "AND"])
            {
                return Ok((value, is_sum));
            }
            let (mask, mask_is_sum) = self.shift()?;
            if (is_sum || mask_is_sum) && (is_word || is_sum && is_close || self.may_bind_tightly())
            {
                self.ambiguous(start, "a mask beside + or -", "(5 * x + 3) & 15");
            }
            (value, is_sum) = (self.binary(start, Binary::And, value, mask), false);
        }
    }

    fn shift(&mut self) -> Result<(Node<'a>, bool)> {
        let start = self.scanner.start();
        let (mut value, is_sum) = self.sum()?;
        loop {
            let operator = match self.scanner.rest() {
                rest if rest.starts_with(">>>") => return Ok((value, is_sum)),
                _ if self.scanner.eat_word(&["<<", "shl"]) => Binary::ShiftLeft,
                _ if self.scanner.eat_word(&[">>", "shr"]) => Binary::ShiftRight,
                _ => return Ok((value, is_sum)),
            };
            let (count, count_is_sum) = self.sum()?;
            if is_sum || count_is_sum {
                self.ambiguous(start, "a shift beside + or -", "(1<<31)-1 or 1<<(31-1)");
            }
            value = self.binary(start, operator, value, count);
        }
    }

    fn sum(&mut self) -> Result<(Node<'a>, bool)> {
        let start = self.scanner.start();
        let first = self.product()?;
        self.rest_of_sum(start, first)
    }

    /// Swift's `&+` and Zig's `+%` wrap.
    fn rest_of_sum(&mut self, start: usize, mut value: Node<'a>) -> Result<(Node<'a>, bool)> {
        let mut is_sum = false;
        loop {
            let operator = match () {
                () if self.scanner.eat(&["&+", "+%"]) || self.scanner.eat(&PLUS) => Binary::Add,
                () if self.scanner.eat(&MINUS) => Binary::Subtract,
                () => return Ok((value, is_sum)),
            };
            let term = self.product()?;
            (value, is_sum) = (self.binary(start, operator, value, term), true);
        }
    }

    fn product(&mut self) -> Result<Node<'a>> {
        let start = self.scanner.start();
        let mut value = self.factor()?;
        loop {
            let operator = match () {
                () if self.scanner.follows_newline()
                    && self.scanner.peeks(|scanner| {
                        scanner.eat(&["*"]) && Name::read(scanner.ahead()).is_some()
                    }) =>
                {
                    return Ok(value);
                }
                () if self.scanner.eat(&["&*", "*%", ".*"]) || self.scanner.eat(&TIMES) => {
                    Binary::Multiply
                }
                () if self.scanner.eat_word(&["//", "div"]) => Binary::FloorDivide,
                () if self.scanner.eat(&["%", r"\%", "％"]) => Binary::Remainder,
                () if self.scanner.is_at_factor() => Binary::Multiply,
                () => return Ok(value),
            };
            let factor = self.factor()?;
            value = self.reduced(start, operator, value, factor);
        }
    }

    /// R's `%%` binds tighter than `*`.
    fn factor(&mut self) -> Result<Node<'a>> {
        let start = self.scanner.start();
        let mut value = self.signed()?;
        while self.scanner.eat(&["%%"]) {
            let modulus = self.signed()?;
            value = self.reduced(start, Binary::FloorRemainder, value, modulus);
        }
        Ok(value)
    }

    /// Every way to recurse passes through here, so the depth is counted here.
    fn signed(&mut self) -> Result<Node<'a>> {
        let start = self.scanner.start();
        (self.terms, self.depth) = (self.terms + 1, self.depth + 1);
        if self.depth > MAX_DEPTH || self.terms > MOST_TERMS {
            return Err(self.scanner.since(start).blame(Error::limit(
                "the size of a formula",
                "64 levels and 500 terms",
            )));
        }
        let value = if self.scanner.eat(&MINUS) {
            let value = self.signed()?;
            self.node(start, Syntax::Unary(Unary::Negate, value.into()))
        } else if self.scanner.eat(&["+"]) && !self.scanner.rest().starts_with('+') {
            self.signed()?
        } else {
            self.power()?
        };
        self.depth -= 1;
        Ok(value)
    }

    fn power(&mut self) -> Result<Node<'a>> {
        let start = self.scanner.start();
        let base = self.atom()?;
        let (rest, raised) = (self.scanner.rest(), self.scanner.position);
        let exponent = match superscript(rest) {
            Some((exponent, length)) => {
                self.scanner.position += length;
                self.node(raised, Syntax::Whole(exponent.into(), false))
            }
            None if self.scanner.eat(&POWER) => self.signed()?,
            None => return Ok(base),
        };
        let place = self.scanner.since(start);
        let is_usual = matches!(&base.syntax, Syntax::Whole(base, _) if *base == 2.into() || *base == 10.into());
        let may_be_xor = rest.starts_with('^')
            && !is_usual
            && self.scanner.text.text().contains(['%', '&', ';', '|']);
        // Nobody raises the state to a power, or writes a power in hexadecimal.
        if rest.starts_with('^')
            && (may_be_xor && place.text().contains("0x")
                || !matches!(base.syntax, Syntax::Whole(..))
                    && may_be_xor
                    && !matches!(exponent.syntax, Syntax::Name(_)))
        {
            return Err(place.error("this is not linear in the state: it has an xor"));
        } else if may_be_xor {
            self.scanner.note(format!(
                "{} is read as a power; in C and its kin, ^ is an xor",
                quoted(place.text())
            ));
        }
        Ok(self.binary(start, Binary::Power, base, exponent))
    }

    fn atom(&mut self) -> Result<Node<'a>> {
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
        // A cast or a declaration makes the line one of a real language.
        let is_type = |name: &Name| {
            let after = rest
                .trim_start_matches('*')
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
