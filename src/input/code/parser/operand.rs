//! Operands: literals, names, calls, members, lists and closures.

use std::rc::Rc;

use super::cursor::{Parsed, Parser, Stuck};
use super::expression::christen;
use crate::input::code::lexer::Sort;
use crate::input::code::rules::Grammar;
use crate::input::code::syntax::{Binary, Function, Node, Syntax, Type, Unary};
use crate::program::Language;

/// Words that never name a variable in a language that has them.
const KEYWORDS: [&str; 9] = [
    "else", "return", "while", "for", "if", "do", "switch", "function", "break",
];

impl<'a> Parser<'_, 'a> {
    pub(super) fn postfix(&mut self) -> Parsed<Node<'a>> {
        let start = self.at;
        let mut node = self.primary()?;
        loop {
            let (mark, grammar) = (self.peek(), self.rules.grammar);
            if self.is_broken() && mark != "." {
                return Ok(node);
            }
            let is_member = match mark {
                "." => !self.rules.is(Language::Php) && grammar != Grammar::Fortran,
                "->" => self.rules.has_preprocessor || self.rules.is(Language::Php),
                "::" => grammar != Grammar::Fortran && grammar != Grammar::Lua,
                "%" => grammar == Grammar::Fortran,
                ":" => grammar == Grammar::Lua,
                _ => false,
            };
            let syntax = match mark {
                _ if is_member
                    && self
                        .token(self.at + 1)
                        .is_some_and(|next| matches!(next.sort, Sort::Name | Sort::Number)) =>
                {
                    self.at += 2;
                    Syntax::Member(node.into(), self.text(self.at - 1))
                }
                "(" => Syntax::Call(node.into(), self.items(Self::argument)),
                "[" if grammar != Grammar::Shell
                    || !self.token(self.at).is_some_and(|token| token.follows_blank) =>
                {
                    Syntax::Index(
                        node.into(),
                        self.inside(|parser| {
                            parser.whole(|parser| {
                                if parser.is_done() {
                                    Ok(Node::default())
                                } else {
                                    parser.expression()
                                }
                            })
                        })
                        .into(),
                    )
                }
                "{" if self.starts_struct(&node) => Syntax::List(
                    node.last_name().unwrap_or_default(),
                    self.items(Self::field),
                ),
                "++" | "--" => {
                    self.at += 1;
                    Syntax::Postfix(
                        if mark == "++" {
                            Binary::Add
                        } else {
                            Binary::Subtract
                        },
                        node.into(),
                    )
                }
                "^" if grammar == Grammar::Pascal => {
                    self.at += 1;
                    Syntax::Unary(Unary::Dereference, node.into())
                }
                // A macro's call, an unwrapping, or an assertion that the value is not null.
                "!" | "?"
                    if self.rules.is(Language::Rust)
                        || grammar == Grammar::KeywordFirst
                            && (mark == "!" || self.ahead(1) == ".") =>
                {
                    self.at += 1;
                    continue;
                }
                "<" | "::" if let Some(after) = self.after_type_arguments() => {
                    self.instantiated(node, after)
                }
                _ => return Ok(node),
            };
            self.deepen()?;
            node = self.node(start, syntax);
        }
    }

    /// The index after `<…>`, if the next tokens are the arguments of a generic type or function.
    fn after_type_arguments(&self) -> Option<usize> {
        let after = self.after_angles(self.at + usize::from(self.peek() == "::"))?;
        let has_generics = matches!(
            self.rules.grammar,
            Grammar::TypeFirst | Grammar::KeywordFirst
        );
        (has_generics && matches!(self.text(after), "(" | "::" | "{")).then_some(after)
    }

    /// The index after the `>` that closes the `<` at `index`, if only a type's tokens stand between.
    pub(super) fn after_angles(&self, mut index: usize) -> Option<usize> {
        let (mut depth, last) = (0, index + 64);
        (self.text(index) == "<").then_some(())?;
        while index < last {
            match self.text(index) {
                "<" => depth += 1,
                closing @ (">" | ">>" | ">>>") => depth -= closing.len() as i32,
                "," | "::" | "." | "*" | "&" | "[" | "?" | ":" => {}
                _ => drop(self.token(index).filter(|token| token.sort != Sort::Mark)?),
            }
            index = self.after(index);
            if depth <= 0 {
                return Some(index).filter(|_| depth == 0);
            }
        }
        None
    }

    /// `static_cast<T>(x)` is a cast, and `numeric_limits<T>` keeps its type. Other arguments are dropped.
    fn instantiated(&mut self, node: Node<'a>, after: usize) -> Syntax<'a> {
        let words =
            (self.at..after).filter(|&index| self.is_name(index) && self.text(index) != "std");
        let kind = Type {
            words: words.map(|index| self.text(index)).collect(),
            is_pointer: self.text(after - 2) == "*",
            ..Type::default()
        };
        self.at = after;
        match node.last_name() {
            Some("static_cast") if self.peek() == "(" => Syntax::Cast(
                kind.into(),
                self.inside(|parser| parser.whole(Self::expression)).into(),
            ),
            Some("numeric_limits") => Syntax::Cast(kind.into(), node.into()),
            _ => node.syntax,
        }
    }

    fn starts_struct(&self, name: &Node) -> bool {
        let is_c = matches!(self.rules.language, Some(Language::Cpp | Language::Cuda));
        let is_named = name.last_name().is_some_and(|name| {
            self.rules.is(Language::Go) || is_c || name.starts_with(char::is_uppercase)
        });
        is_named
            && !self.awaits_block
            && (is_c || self.rules.is(Language::Go) || self.rules.is(Language::Rust))
    }

    pub(super) fn argument(&mut self) -> Parsed<Node<'a>> {
        let mark = match self.rules.language {
            Some(Language::Python | Language::Fortran | Language::Kotlin) => "=",
            _ => ":",
        };
        self.perhaps_named(mark)
    }

    fn perhaps_named(&mut self, mark: &str) -> Parsed<Node<'a>> {
        let (start, key) = (self.at, self.peek());
        let is_key = self
            .token(start)
            .is_some_and(|token| matches!(token.sort, Sort::Name | Sort::Quoted));
        if !is_key || self.ahead(1) != mark {
            return self.expression();
        }
        self.at += 2;
        let (name, mut value) = (key.trim_matches(['"', '\'']), self.expression()?);
        christen(&mut value, name, None);
        Ok(self.node(start, Syntax::Named(name, value.into())))
    }

    /// An item of a struct, a table or an object.
    pub(super) fn field(&mut self) -> Parsed<Node<'a>> {
        let start = self.at;
        let is_keyed = self.rules.is_script() || self.rules.is(Language::Rust);
        if is_keyed && self.is_name(start) && matches!(self.ahead(1), "" | ",") {
            let value = self.primary()?;
            return Ok(self.node(start, Syntax::Named(self.text(start), value.into())));
        }
        if self.rules.is_script() && self.ahead(1) == "(" {
            let name = self.name()?;
            let method = self.function_from_parameters(start, name)?;
            return Ok(self.node(
                start,
                Syntax::Named(
                    name,
                    self.node(start, Syntax::Closure(method.into())).into(),
                ),
            ));
        }
        let is_designated = self.eat(".");
        self.perhaps_named(match self.rules.language {
            Some(Language::Php) => "=>",
            _ if is_designated || self.rules.grammar == Grammar::Lua => "=",
            _ => ":",
        })
    }

    fn primary(&mut self) -> Parsed<Node<'a>> {
        let (start, grammar) = (self.at, self.rules.grammar);
        let token = self.token(start).ok_or(Stuck)?;
        let has_block_values = self.rules.is(Language::Rust) || self.rules.is(Language::Kotlin);
        let syntax = match (token.sort, token.text) {
            (_, "(") => {
                let mut node = self.inside(|parser| {
                    parser.whole(|parser| {
                        if parser.peek() == "{" && grammar == Grammar::TypeFirst {
                            parser.block()
                        } else {
                            parser.expressions()
                        }
                    })
                });
                // A fix replaces a constant without its parentheses, and any other operand with them.
                if !matches!(node.syntax, Syntax::Number(_) | Syntax::Name(_)) {
                    node.span = self.since(start);
                }
                return Ok(node);
            }
            (_, "{") if self.rules.is(Language::Rust) => return self.block(),
            (_, "if") if has_block_values => return self.statement(),
            (_, "$") if grammar == Grammar::Shell => return self.shell_expansion(),
            (_, "[") if self.rules.is(Language::Go) => {
                self.skip();
                return self.nested(Self::primary);
            }
            (_, "{") => Syntax::List("", self.items(Self::field)),
            (_, "[") if self.rules.is(Language::Php) => Syntax::List("", self.items(Self::field)),
            (_, "[") => Syntax::List("", self.items(Self::expression)),
            (Sort::Mark, _) => return Err(Stuck),
            (Sort::Name, name) if KEYWORDS.contains(&name) && grammar != Grammar::Fortran => {
                return Err(Stuck);
            }
            (sort, text) => {
                self.at += 1;
                // Python's `f"…"` and C's adjacent strings are one value.
                let is_string = sort == Sort::Quoted
                    || text.len() <= 2
                        && self
                            .token(self.at)
                            .is_some_and(|next| next.sort == Sort::Quoted && !next.follows_blank);
                while is_string
                    && !self.is_broken()
                    && self
                        .token(self.at)
                        .is_some_and(|next| next.sort == Sort::Quoted)
                {
                    self.at += 1;
                }
                match sort {
                    _ if is_string => self.string(start),
                    Sort::Number => Syntax::Number(text),
                    _ => Syntax::Name(text),
                }
            }
        };
        Ok(self.node(start, syntax))
    }

    /// A string that has been passed over. One that interpolates a call may move a generator on.
    fn string(&self, start: usize) -> Syntax<'a> {
        let text = self.text(self.at - 1);
        let interpolates = text.starts_with('`')
            || self.text(start) == "f"
            || self.rules.grammar == Grammar::Shell;
        if !interpolates || !text.contains('(') {
            return Syntax::Data;
        }
        let mut unread = self.unread(start, start).syntax;
        if let Syntax::Unread(unread) = &mut unread {
            unread.names = text
                .split(|mark: char| !mark.is_alphanumeric() && mark != '_')
                .filter(|name| !name.is_empty())
                .collect();
            unread.may_write = text.contains('=');
        }
        unread
    }

    /// `None` if no closure starts here.
    pub(super) fn closure(&mut self) -> Option<Parsed<Node<'a>>> {
        let start = self.at;
        let arrow = if self.rules.is(Language::Java) {
            "->"
        } else {
            "=>"
        };
        let has_arrows = self.rules.is_script()
            || self.rules.is(Language::Java)
            || self.rules.is(Language::CSharp);
        let function = match (self.peek(), self.rules.language?) {
            ("function", Language::Lua | Language::LuaJit) => {
                self.at += 1;
                self.lua_function(start, "")
            }
            // A function that is called at once is an operand, as in `function () { … }()`.
            ("function" | "fn", Language::JavaScript | Language::TypeScript | Language::Php)
            | ("func", Language::Go)
                if self.ahead(1) != "=>"
                    && (self.peek() != "fn" || self.rules.is(Language::Php)) =>
            {
                self.at += 1;
                self.eat("*");
                let name = self.name().unwrap_or_default();
                self.function_from_parameters(start, name)
            }
            ("static", Language::Php) if matches!(self.ahead(1), "function" | "fn") => {
                self.at += 1;
                return self.closure();
            }
            ("lambda", Language::Python) => self.bare_closure(":"),
            ("move", Language::Rust) => {
                self.at += 1;
                self.bare_closure("|")
            }
            ("|" | "||", Language::Rust) => self.bare_closure("|"),
            ("{", Language::Kotlin) => self.in_function(Self::block).map(|block| Function {
                body: vec![block.returned()],
                span: self.since(start),
                ..Function::default()
            }),
            ("[", Language::Cpp | Language::Cuda) => {
                let captures = self.items(Self::expression);
                self.c_closure(start, captures)
            }
            ("(", _) if has_arrows && self.is_arrow(arrow) => {
                self.function_from_parameters(start, "")
            }
            (_, _) if has_arrows && self.is_name(start) && self.ahead(1) == arrow => {
                self.parameter().and_then(|parameter| {
                    let body = self.function_body()?;
                    Ok(Function {
                        parameters: vec![parameter],
                        body,
                        span: self.since(start),
                        ..Function::default()
                    })
                })
            }
            _ => return None,
        };
        Some(function.map(|function| {
            let closure = self.node(start, Syntax::Closure(Rc::new(function)));
            match self.peek() == "(" && !self.starts_line() {
                true => {
                    let arguments = self.items(Self::argument);
                    self.node(start, Syntax::Call(closure.into(), arguments))
                }
                false => closure,
            }
        }))
    }

    /// Whether `arrow` follows the parentheses that come next, perhaps after TypeScript's type.
    fn is_arrow(&self, arrow: &str) -> bool {
        let mut index = self.after(self.at);
        if self.text(index) == ":" && self.rules.is(Language::TypeScript) {
            let last = index + 16;
            while index < last && !matches!(self.text(index), "=>" | ";" | "," | "" | "=") {
                index = self.after(index);
            }
        }
        self.text(index) == arrow
    }

    /// Python's `lambda x: …` or Rust's `|x| …`, whose parameters end with `closing`.
    fn bare_closure(&mut self, closing: &str) -> Parsed<Function<'a>> {
        let (start, mut parameters) = (self.at, Vec::new());
        if !self.eat("||") {
            self.at += 1;
            while !self.eat(closing) {
                let name = self.name()?;
                let kind = if closing == "|" && self.eat(":") {
                    self.trailing_type()
                } else {
                    Type::default()
                };
                parameters.push(self.declared(self.at - 1, name, kind));
                self.eat(",");
            }
        }
        let result = if self.eat("->") {
            self.trailing_type()
        } else {
            Type::default()
        };
        let body = vec![self.in_function(Self::expression)?.returned()];
        Ok(Function {
            parameters,
            result,
            body,
            span: self.since(start),
            ..Function::default()
        })
    }
}
