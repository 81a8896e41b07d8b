//! Operators, by the language's table of precedence.

use std::rc::Rc;

use super::cursor::{Parsed, Parser};
use crate::input::code::rules::{Grammar, Rules};
use crate::input::code::syntax::{Binary, Node, Syntax, Type, Unary};
use crate::program::Language;

fn binary(mark: &str, rules: &Rules) -> Binary {
    let words_are_bitwise = rules.is(Language::Pascal) || rules.is(Language::Kotlin);
    match mark {
        "+" => Binary::Add,
        "-" => Binary::Subtract,
        "*" => Binary::Multiply,
        "/" => Binary::Divide,
        "div" => Binary::WholeDivide,
        "//" => Binary::FloorDivide,
        "%" | "mod" => Binary::Remainder,
        _ if mark == rules.power => Binary::Power,
        "and" if words_are_bitwise => Binary::And,
        "or" if words_are_bitwise => Binary::Or,
        "&" => Binary::And,
        "&^" => Binary::AndNot,
        "|" => Binary::Or,
        "^" | "~" | "xor" => Binary::Xor,
        "<<" | "shl" => Binary::ShiftLeft,
        ">>" | "shr" => Binary::ShiftRight,
        ">>>" | "ushr" => Binary::LogicalShiftRight,
        "<" | ".lt." => Binary::Less,
        "<=" | ".le." => Binary::LessOrEqual,
        ">" | ".gt." => Binary::Greater,
        ">=" | ".ge." => Binary::GreaterOrEqual,
        "==" | "===" | "=" | "is" | ".eq." => Binary::Equal,
        "!=" | "!==" | "~=" | "<>" | "/=" | ".ne." => Binary::Unequal,
        "&&" | "and" | ".and." => Binary::Both,
        "||" | "or" | ".or." => Binary::Either,
        "??" => Binary::OrIfNull,
        _ => Binary::Other,
    }
}

/// The operator that an assignment such as `+=` applies first. The outer `None` means no assignment.
pub(super) fn assigning(mark: &str, rules: &Rules) -> Option<Option<Binary>> {
    match (mark, rules.grammar) {
        (":=", Grammar::Pascal) => Some(None),
        ("=", Grammar::Pascal)
        | ("/=", Grammar::Fortran)
        | ("==" | "===" | "!=" | "!==" | "<=" | ">=" | "~=" | ":=" | "..=", _) => None,
        ("=", _) => Some(None),
        _ => mark
            .strip_suffix('=')
            .map(|operator| Some(binary(operator, rules))),
    }
}

impl<'a> Parser<'_, 'a> {
    /// An expression, with its assignments where the language counts those as expressions.
    pub(super) fn expression(&mut self) -> Parsed<Node<'a>> {
        self.nested(|parser| {
            let start = parser.at;
            if let Some(closure) = parser.closure() {
                return closure;
            }
            let target = parser.conditional()?;
            let has_assignments = matches!(
                parser.rules.grammar,
                Grammar::TypeFirst | Grammar::KeywordFirst | Grammar::Shell
            ) && !parser.rules.is(Language::Go);
            match assigning(parser.peek(), parser.rules) {
                Some(operator) if has_assignments => {
                    parser.at += 1;
                    let value = parser.expression()?;
                    Ok(parser.assigned(start, operator, target, value))
                }
                _ => Ok(target),
            }
        })
    }

    /// Expressions with commas between them, as one `wrap` if there are several.
    fn several(&mut self, wrap: fn(Vec<Node<'a>>) -> Syntax<'a>) -> Parsed<Node<'a>> {
        let start = self.at;
        let first = self.expression()?;
        if self.peek() != "," {
            return Ok(first);
        }
        let mut nodes = vec![first];
        while self.eat(",") && !self.is_done() {
            nodes.push(self.expression()?);
        }
        Ok(self.node(start, wrap(nodes)))
    }

    /// An expression in which a comma makes a tuple, or else is C's operator.
    pub(super) fn expressions(&mut self) -> Parsed<Node<'a>> {
        let has_tuples = matches!(
            self.rules.language,
            Some(
                Language::Python
                    | Language::Lua
                    | Language::LuaJit
                    | Language::Go
                    | Language::Rust
                    | Language::CSharp
            )
        );
        self.several(if has_tuples {
            |nodes| Syntax::List("", nodes)
        } else {
            Syntax::Sequence
        })
    }

    /// A statement of a language whose assignments are no expressions: `a, b = c, d`, or a call.
    pub(super) fn assignment(&mut self) -> Parsed<Node<'a>> {
        let start = self.at;
        let target = self.expressions()?;
        let Some(operator) = assigning(self.peek(), self.rules) else {
            return Ok(target);
        };
        self.at += 1;
        let value = self.nested(Self::assignment)?;
        Ok(self.assigned(start, operator, target, value))
    }

    /// An assignment. One to a prototype is the definition of a method.
    fn assigned(
        &self,
        start: usize,
        operator: Option<Binary>,
        target: Node<'a>,
        mut value: Node<'a>,
    ) -> Node<'a> {
        let class = match &target.syntax {
            Syntax::Member(holder, _) => match &holder.syntax {
                Syntax::Member(class, "prototype") => class.last_name(),
                _ => None,
            },
            _ => None,
        };
        christen(&mut value, target.last_name().unwrap_or_default(), class);
        match value.syntax {
            Syntax::Closure(method) if class.is_some() => {
                self.node(start, Syntax::Function(method))
            }
            _ => Node::assignment(operator, target, value, self.since(start)),
        }
    }

    fn conditional(&mut self) -> Parsed<Node<'a>> {
        let start = self.at;
        let first = self.operators(0)?;
        let parts = if self.rules.grammar == Grammar::Python && !self.is_broken() && self.eat("if")
        {
            let condition = self.operators(0)?;
            self.expect("else")?;
            [condition, first, self.expression()?]
        } else if self.eat("?") {
            if self.eat(":") {
                let other = self.expression()?;
                let operator = if self.rules.is(Language::Kotlin) {
                    Binary::OrIfNull
                } else {
                    Binary::Either
                };
                return Ok(Node::binary(operator, first, other, self.since(start)));
            }
            let yes = self.expression()?;
            self.expect(":")?;
            [first, yes, self.expression()?]
        } else {
            return Ok(first);
        };
        Ok(self.node(start, Syntax::Conditional(parts.into())))
    }

    /// The operators of precedence `least` and tighter.
    pub(super) fn operators(&mut self, least: usize) -> Parsed<Node<'a>> {
        let start = self.at;
        let mut left = self.unary()?;
        loop {
            let mark = self.peek();
            // JavaScript carries a statement on at an operator.
            if self.is_broken() && !self.rules.is_script() {
                return Ok(left);
            }
            if mark == "as" && self.rules.grammar == Grammar::KeywordFirst {
                self.at += 1;
                self.deepen()?;
                let kind = Type {
                    words: vec![self.name()?],
                    ..Type::default()
                };
                // TypeScript's `as` converts nothing.
                if self.rules.is_static {
                    left = self.node(start, Syntax::Cast(kind.into(), left.into()));
                }
                continue;
            }
            let is_joining = mark == "." && self.rules.is(Language::Php);
            let level = self
                .rules
                .precedence
                .iter()
                .position(|marks| marks.contains(&if is_joining { "<<" } else { mark }));
            let Some(level) = level.filter(|&level| level >= least) else {
                return Ok(left);
            };
            self.at += 1;
            self.deepen()?;
            let mut operator = binary(mark, self.rules);
            if mark == "is" && self.eat("not") {
                operator = Binary::Unequal;
            }
            // Python's `a < b < c` is no `(a < b) < c`.
            let is_chained = self.rules.is(Language::Python)
                && level == 2
                && self.text(start) != "("
                && matches!(
                    left.syntax,
                    Syntax::Binary(
                        Binary::Less
                            | Binary::LessOrEqual
                            | Binary::Greater
                            | Binary::GreaterOrEqual
                            | Binary::Equal,
                        ..
                    )
                );
            let depth = self.depth;
            let right = self.operators(level + 1)?;
            self.depth = depth;
            left = Node::binary(
                if is_chained { Binary::Other } else { operator },
                left,
                right,
                self.since(start),
            );
        }
    }

    fn unary(&mut self) -> Parsed<Node<'a>> {
        let (start, mark, grammar) = (self.at, self.peek(), self.rules.grammar);
        let inverts_bits = self.rules.is(Language::Rust) || grammar == Grammar::Pascal;
        let has_words = !matches!(
            grammar,
            Grammar::TypeFirst | Grammar::KeywordFirst | Grammar::Shell
        );
        let operator = match mark {
            "-" => Unary::Negate,
            "~" => Unary::Complement,
            "^" if self.rules.is(Language::Go) => Unary::Complement,
            "!" if inverts_bits => Unary::Complement,
            "!" | ".not." => Unary::Not,
            "not" if has_words && grammar != Grammar::Fortran => {
                if inverts_bits {
                    Unary::Complement
                } else {
                    Unary::Not
                }
            }
            "*" if self.rules.is_static => Unary::Dereference,
            "&" => Unary::Address,
            "+" | "++" | "--" => return self.prefixed(mark),
            "new" | "await" | "ref" | "out" | "unchecked" | "unsafe"
                if !has_words && (self.is_name(self.at + 1) || mark == "unsafe") =>
            {
                return self.prefixed(mark);
            }
            _ => return self.power(),
        };
        self.at += 1;
        self.eat("mut");
        let operand = match (operator, grammar) {
            // These bind looser than a comparison, and Fortran's sign looser than a product.
            (Unary::Not, Grammar::Python | Grammar::Fortran) => {
                self.nested(|parser| parser.operators(2))
            }
            (Unary::Negate, Grammar::Fortran) => self.nested(|parser| parser.operators(4)),
            _ => self.nested(Self::unary),
        }?;
        Ok(self.node(start, Syntax::Unary(operator, operand.into())))
    }

    /// `++x`, or an operand behind a word that leaves its value as it is.
    fn prefixed(&mut self, mark: &str) -> Parsed<Node<'a>> {
        let start = self.at;
        self.at += 1;
        let operand = self.nested(Self::unary)?;
        let (span, one) = (self.since(start), Node::whole(1, self.since(start)));
        Ok(match mark {
            "++" => Node::assignment(Some(Binary::Add), operand, one, span),
            "--" => Node::assignment(Some(Binary::Subtract), operand, one, span),
            "ref" | "out" => Node::new(Syntax::Unary(Unary::Address, operand.into()), span),
            _ => operand,
        })
    }

    fn power(&mut self) -> Parsed<Node<'a>> {
        let start = self.at;
        if let Some(kind) = self.cast_type() {
            let operand = self.nested(Self::unary)?;
            return Ok(self.node(start, Syntax::Cast(kind.into(), operand.into())));
        }
        let base = self.postfix()?;
        if self.rules.power.is_empty() || !self.eat(self.rules.power) {
            return Ok(base);
        }
        let exponent = self.nested(Self::unary)?;
        Ok(Node::binary(
            Binary::Power,
            base,
            exponent,
            self.since(start),
        ))
    }

    /// Reads `(type)` before an operand.
    fn cast_type(&mut self) -> Option<Type<'a>> {
        let has_casts = self.rules.grammar == Grammar::TypeFirst || self.rules.is(Language::Php);
        let after = Some(self.after(self.at)).filter(|after| {
            has_casts && self.peek() == "(" && (3..12).contains(&(after - self.at))
        })?;
        let inside = self.at + 1..after - 1;
        let stars = inside
            .clone()
            .rev()
            .take_while(|&index| self.text(index) == "*")
            .count();
        let names = inside.start..inside.end - stars;
        if names.is_empty()
            || !names.clone().all(|index| {
                self.is_name(index) && !self.text(index).starts_with('$')
                    || self.text(index) == "::"
            })
        {
            return None;
        }
        let words = Vec::from_iter(
            names
                .map(|index| self.text(index))
                .filter(|word| *word != "::"),
        );
        let is_sure = stars > 0
            || words.iter().any(|word| {
                self.rules.named_type(word).is_some()
                    && *word == word.to_lowercase()
                    && !matches!(*word, "word" | "byte" | "s16" | "s32")
                    || word.ends_with("_t")
            });
        let starts_operand = match self.text(after) {
            "-" | "+" | "*" | "&" | "++" | "--" => {
                is_sure
                    || self.text(after) != "-"
                        && self.rules.named_type(words[0]).is_some()
                        && words[0].len() > 4
            }
            "(" | "~" | "!" | "{" => true,
            "instanceof" | "is" | "as" => false,
            text => {
                text.starts_with(|first: char| first.is_alphanumeric() || "_$'\"".contains(first))
                    || text.len() > 1 && text.starts_with('.')
            }
        };
        starts_operand.then(|| {
            self.at = after;
            Type {
                words,
                is_pointer: stars > 0,
                ..Type::default()
            }
        })
    }
}

/// Gives a closure the name under which it is stored, and a prototype's method its class.
pub(super) fn christen<'a>(value: &mut Node<'a>, name: &'a str, owner: Option<&'a str>) {
    if let Syntax::Closure(function) = &mut value.syntax
        && let Some(function) = Rc::get_mut(function)
    {
        (function.name, function.owner) = (name, owner);
    }
}
