//! The statements that the languages with braces share.

use std::rc::Rc;

use super::cursor::{Parsed, Parser, Stuck};
use super::expression::assigning;
use crate::input::code::rules::Grammar;
use crate::input::code::syntax::{Binary, Class, Declaration, Node, Syntax, Type};
use crate::program::Language;

impl<'a> Parser<'_, 'a> {
    pub(super) fn block(&mut self) -> Parsed<Node<'a>> {
        let start = self.at;
        let nodes = self.braced()?;
        Ok(self.node(start, Syntax::Block(nodes)))
    }

    pub(super) fn braced(&mut self) -> Parsed<Vec<Node<'a>>> {
        (self.peek() == "{")
            .then(|| self.inside(|parser| parser.statements(&[], Self::statement)))
            .ok_or(Stuck)
    }

    pub(super) fn statement(&mut self) -> Parsed<Node<'a>> {
        self.skip_annotations();
        let (start, word) = (self.at, self.peek());
        let is_keyword = !matches!(self.ahead(1), "=" | "." | "->")
            && (self.class.is_none() || self.is_in_function);
        let syntax = match if is_keyword { word } else { "" } {
            "{" => return self.block(),
            ";" | "}" => {
                self.at += 1;
                Syntax::Nothing
            }
            "if" => self.conditional_statement()?,
            "for" | "foreach" | "while" | "loop" | "repeat"
                if word != "loop" && word != "repeat"
                    || self.ahead(1) == "{"
                    || self.rules.is(Language::Kotlin) =>
            {
                return self.loop_statement();
            }
            "do" => {
                self.at += 1;
                let body = self.tolerant(Self::statement);
                self.expect("while")?;
                let condition = self.expression()?;
                return Ok(self.repeated(start, body, condition));
            }
            "return" | "yield" | "co_yield" => {
                self.at += 1;
                let yields = word != "return";
                self.at += usize::from(yields && self.peek() == "return");
                let value = if self.is_at_end() {
                    Node::default()
                } else {
                    self.expressions()?
                };
                self.end_statement()?;
                if yields {
                    Syntax::Yield(value.into())
                } else {
                    Syntax::Return(value.into())
                }
            }
            "break" | "continue" => {
                self.at += 1;
                self.end_statement()?;
                if word == "break" {
                    Syntax::Break
                } else {
                    Syntax::Continue
                }
            }
            "throw" | "panic" | "unreachable" => self.passed_over(Syntax::Throw),
            "assert" => {
                let syntax = self.passed_over(Syntax::Nothing);
                let writes = |index| {
                    matches!(self.text(index), "++" | "--")
                        || assigning(self.text(index), self.rules).is_some()
                };
                if (start..self.at).any(writes) {
                    return Ok(self.unread(start, start));
                }
                syntax
            }
            "import" | "package" | "use" | "static_assert" | "precision" | "friend" | "delete"
            | "echo"
                if !self.rules.is(Language::Php) || word == "use" =>
            {
                self.passed_over(Syntax::Nothing)
            }
            "echo" | "print" if self.rules.is(Language::Php) => {
                self.at += 1;
                return self.expression_statement();
            }
            "switch" | "match" | "when" | "select" if self.is_before_block() => {
                self.skip_to(&["{"]);
                self.skip();
                return Ok(self.unread(start, start));
            }
            "goto" => return Err(Stuck),
            "asm" | "__asm" | "__asm__" => {
                self.passed_over(Syntax::Nothing);
                return Ok(self.unsure(start));
            }
            "finally" if self.ahead(1) == "{" => {
                self.at += 1;
                Syntax::Finally(self.block()?.into())
            }
            // An overflow in the block throws an error.
            "checked" if self.ahead(1) == "{" => {
                self.at += 1;
                Syntax::Sequence(vec![self.unsure(start), self.block()?])
            }
            "try" | "unchecked" | "unsafe" | "synchronized" | "lock" if self.is_before_block() => {
                self.skip_to(&["{"]);
                return self.block();
            }
            // Only the path on which nothing is thrown is read.
            "catch" => {
                self.skip_to(&["{"]);
                self.skip();
                Syntax::Nothing
            }
            "namespace" | "mod" | "module" | "extern"
                if word == "namespace" || self.ahead(2) == "{" =>
            {
                self.skip_to(&["{", ";"]);
                Syntax::Sequence(self.braced().unwrap_or_default())
            }
            _ if self.is_name(start)
                && self.ahead(1) == ":"
                && (self.rules.grammar == Grammar::TypeFirst
                    || matches!(self.ahead(2), "for" | "while")) =>
            {
                self.at += 2;
                Syntax::Nothing
            }
            _ => {
                let declared = match self.rules.grammar {
                    Grammar::TypeFirst => self.type_first_declaration()?,
                    _ => self.keyword_first_declaration()?,
                };
                return declared.map_or_else(|| self.expression_statement(), Ok);
            }
        };
        Ok(self.node(start, syntax))
    }

    /// Whether a block follows the keyword here, before the statement can end.
    fn is_before_block(&self) -> bool {
        let mut index = self.at + 1;
        while !matches!(self.text(index), "{" | ";" | "=" | "") && index < self.at + 64 {
            index = self.after(index);
        }
        let is_on_line = !self.rules.ends_at_newline
            || self.ahead(1) == "{"
            || self.text(self.after(self.at + 1)) == "{"
            || self.rules.is(Language::Go) && matches!(self.peek(), "switch" | "select");
        self.text(index) == "{" && is_on_line
    }

    /// Passes over `@Override`, `#[inline]`, `[Obsolete]` and their kin.
    pub(super) fn skip_annotations(&mut self) {
        loop {
            match self.peek() {
                "@" => {
                    self.at += 2;
                    while self.eat(".") {
                        self.at += 1;
                    }
                    if self.peek() == "(" {
                        self.skip();
                    }
                }
                "#" if self.ahead(1) == "[" || self.ahead(2) == "[" => {
                    self.skip_to(&["["]);
                    self.skip();
                }
                "[" if self.rules.grammar == Grammar::TypeFirst => self.skip(),
                _ => return self.at = self.at.min(self.end),
            }
        }
    }

    /// Skips a statement that has no bearing on any value.
    pub(super) fn passed_over(&mut self, syntax: Syntax<'a>) -> Syntax<'a> {
        self.skip();
        while !self.is_at_end() {
            self.skip();
        }
        syntax
    }

    pub(super) fn is_at_end(&self) -> bool {
        matches!(self.peek(), "" | ";") || self.is_broken()
    }

    pub(super) fn end_statement(&mut self) -> Parsed<()> {
        let is_before_else = self.rules.is(Language::Kotlin) && self.peek() == "else";
        (self.eat(";") || self.is_at_end() || is_before_else)
            .then_some(())
            .ok_or(Stuck)
    }

    fn expression_statement(&mut self) -> Parsed<Node<'a>> {
        let start = self.at;
        let node = self.simple_statement()?;
        // A macro such as `for_each(item, list) { … }` is taken for a loop.
        if self.peek() == "{"
            && self.rules.has_preprocessor
            && matches!(node.syntax, Syntax::Call(..))
        {
            let head = self.ranging(start..start + 1);
            let body = self.block()?;
            return Ok(self.looped(start, head, body));
        }
        if self.text(self.at - 1) != "}" || !self.rules.is(Language::Rust) {
            self.end_statement()?;
        }
        Ok(node)
    }

    /// An expression, or one of Go's assignments.
    fn simple_statement(&mut self) -> Parsed<Node<'a>> {
        if !self.rules.is(Language::Go) {
            return self.expressions();
        }
        let start = self.at;
        let targets = self.assignment()?;
        if !self.eat(":=") {
            return Ok(targets);
        }
        let value = self.expressions()?;
        self.bound(start, targets, value)
    }

    /// Declares the names in `pattern`, which is one name or a list of names.
    pub(super) fn bound(
        &self,
        start: usize,
        pattern: Node<'a>,
        mut value: Node<'a>,
    ) -> Parsed<Node<'a>> {
        let mut nodes = Vec::new();
        match &pattern.syntax {
            Syntax::Name(name) => {
                super::expression::christen(&mut value, name, None);
                return Ok(Node::declaration(Declaration {
                    value: Some(value),
                    ..self.declared(start, name, Type::default())
                }));
            }
            Syntax::List(..) => pattern.walk(&mut |node| {
                nodes.extend(node.last_name().map(|name| {
                    Node::declaration(Declaration {
                        name,
                        span: node.span,
                        ..Declaration::default()
                    })
                }))
            }),
            _ => return Err(Stuck),
        }
        nodes.push(Node::assignment(None, pattern, value, self.since(start)));
        Ok(self.node(start, Syntax::Sequence(nodes)))
    }

    pub(super) fn declared(&self, start: usize, name: &'a str, kind: Type<'a>) -> Declaration<'a> {
        Declaration {
            name,
            kind,
            span: self.since(start),
            ..Declaration::default()
        }
    }

    /// The condition of an `if` or a `while`, in parentheses or before a block.
    fn condition(&mut self) -> Parsed<Node<'a>> {
        if !matches!(
            self.rules.language,
            Some(Language::Rust | Language::Go | Language::Wgsl)
        ) {
            return (self.peek() == "(")
                .then(|| self.inside(|parser| parser.whole(Self::expressions)))
                .ok_or(Stuck);
        }
        let start = self.at;
        self.before_block(|parser| {
            Ok(parser.whole(|parser| {
                let first = parser.simple_statement()?;
                if !parser.eat(";") {
                    return Ok(first);
                }
                let last = parser.expression()?;
                Ok(parser.node(start, Syntax::Sequence(vec![first, last])))
            }))
        })
    }

    /// Runs `parse` on the tokens before the next block.
    fn before_block<T>(&mut self, parse: impl FnOnce(&mut Self) -> Parsed<T>) -> Parsed<T> {
        let (start, end) = (self.at, self.end);
        self.skip_to(&["{"]);
        let block = std::mem::replace(&mut self.at, start);
        (self.end, self.awaits_block) = (block, true);
        let parsed = parse(self);
        (self.at, self.end, self.awaits_block) = (block, end, false);
        parsed
    }

    fn conditional_statement(&mut self) -> Parsed<Syntax<'a>> {
        self.at += 1;
        self.eat("constexpr");
        let condition = self.condition()?;
        let yes = self.tolerant(Self::statement);
        let no = match self.peek() {
            "elseif" => {
                let start = self.at;
                let syntax = self.nested(Self::conditional_statement)?;
                self.node(start, syntax)
            }
            _ if self.eat("else") => self.tolerant(Self::statement),
            _ => Node::default(),
        };
        Ok(Syntax::Conditional([condition, yes, no].into()))
    }

    fn loop_statement(&mut self) -> Parsed<Node<'a>> {
        let (start, word) = (self.at, self.peek());
        self.at += 1;
        let head = match word {
            "loop" => [
                Node::default(),
                Node::whole(1, self.since(start)),
                Node::default(),
            ],
            "while" => [Node::default(), self.condition()?, Node::default()],
            "repeat" => {
                let count = self.condition()?;
                self.counting("it", Node::whole(0, count.span), Binary::Less, count)
            }
            _ if self.rules.is(Language::Rust) || self.rules.is(Language::Go) => {
                self.before_block(Self::loop_head)?
            }
            _ if self.peek() == "(" => self.inside(Self::loop_head)?,
            _ => return Err(Stuck),
        };
        let body = self.tolerant(Self::statement);
        Ok(self.looped(start, head, body))
    }

    /// What stands between `for` and the body.
    pub(super) fn loop_head(&mut self) -> Parsed<[Node<'a>; 3]> {
        let start = self.at;
        let always = Node::whole(1, self.since(start));
        self.skip_to(&[";"]);
        let has_three_parts = !self.is_done();
        self.at = start;
        if has_three_parts {
            let was_in_function = std::mem::replace(&mut self.is_in_function, true);
            let first = self.tolerant(if self.rules.grammar == Grammar::Shell {
                Self::expression_statement
            } else {
                Self::statement
            });
            self.is_in_function = was_in_function;
            let condition = if self.peek() == ";" {
                always
            } else {
                self.expression()?
            };
            self.expect(";")?;
            return Ok([
                first,
                condition,
                if self.is_done() {
                    Node::default()
                } else {
                    self.whole(Self::simple_statement)
                },
            ]);
        }
        self.skip_to(&["in", "of", ":", "as", ":=", "range"]);
        if self.is_done() {
            self.at = start;
            return Ok([
                Node::default(),
                if self.is_done() {
                    always
                } else {
                    self.expression()?
                },
                Node::default(),
            ]);
        }
        let names = if self.peek() == "as" {
            self.at + 1..self.end
        } else {
            start..self.at
        };
        let ranging = self.ranging(names.clone());
        self.at += 1;
        let counted = (names.len() == 1)
            .then(|| self.range(self.text(start)).ok())
            .flatten();
        Ok(counted.filter(|_| self.is_done()).unwrap_or(ranging))
    }

    /// `a..b` and its kin.
    fn range(&mut self, counter: &'a str) -> Parsed<[Node<'a>; 3]> {
        let from = self.operators(0)?;
        let test = match self.peek() {
            ".." if self.rules.is(Language::Kotlin) => Binary::LessOrEqual,
            "..=" => Binary::LessOrEqual,
            ".." | "..<" | "until" => Binary::Less,
            _ => return Err(Stuck),
        };
        self.at += 1;
        let to = self.operators(0)?;
        Ok(self.counting(counter, from, test, to))
    }

    /// The members in the braces that come next, after any `known` from the class's head.
    pub(super) fn class_body(
        &mut self,
        start: usize,
        name: &'a str,
        base: Option<&'a str>,
        mut members: Vec<Node<'a>>,
    ) -> Node<'a> {
        let saved = (
            self.class.replace(name),
            std::mem::take(&mut self.is_in_function),
        );
        members.extend(self.braced().unwrap_or_default());
        (self.class, self.is_in_function) = saved;
        self.node(
            start,
            Syntax::Class(Rc::new(Class {
                name,
                base,
                members,
            })),
        )
    }

    /// A body in braces, or one expression after an arrow.
    pub(super) fn function_body(&mut self) -> Parsed<Vec<Node<'a>>> {
        self.in_function(|parser| {
            let has_arrow = parser.eat_any(&["=>", "->", "="]);
            if has_arrow && parser.peek() != "{" {
                return Ok(vec![parser.expression()?.returned()]);
            }
            let mut body = parser.braced()?;
            // Rust's last expression is the result.
            if parser.rules.is(Language::Rust) && parser.text(parser.at - 2) != ";" {
                let last = body.pop_if(|last| !matches!(last.syntax, Syntax::Loop(_)));
                body.extend(last.map(Node::returned));
            }
            Ok(body)
        })
    }
}
