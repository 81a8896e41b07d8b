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

mod atom;
mod names;
mod scanner;
mod subscript;

use super::syntax::{Binary, Node, Syntax, Unary};
use crate::error::{Error, Result};
use crate::generator::Notes;
use crate::input::Excerpt;
use crate::input::number::{MINUS, PLUS, POWER, SUPERSCRIPTS, TIMES, superscript};
use crate::limits::MAX_DEPTH;
use crate::notation::quoted;
use crate::program::Span;
use names::Names;
use scanner::{MOD, Scanner, unwrapped};
use subscript::{Name, is_letter};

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
            || self.scanner.eat(&MAPS)
        {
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
}
