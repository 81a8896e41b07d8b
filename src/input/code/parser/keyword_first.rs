//! Declarations that start with a keyword: those of JavaScript, TypeScript, PHP, Rust, Go, Kotlin and WGSL.

use std::rc::Rc;

use super::cursor::{Parsed, Parser, Stuck};
use super::expression::christen;
use crate::input::code::rules::Grammar;
use crate::input::code::syntax::{Class, Declaration, Function, Node, Syntax, Type};
use crate::program::Language;

pub(super) const MODIFIERS: [&str; 21] = [
    "export",
    "default",
    "declare",
    "async",
    "public",
    "private",
    "protected",
    "internal",
    "readonly",
    "abstract",
    "final",
    "override",
    "open",
    "inline",
    "data",
    "pub",
    "unsafe",
    "lateinit",
    "operator",
    "companion",
    "get",
];
const FUNCTIONS: [&str; 4] = ["function", "fn", "func", "fun"];

impl<'a> Parser<'_, 'a> {
    pub(super) fn function_from_parameters(
        &mut self,
        start: usize,
        name: &'a str,
    ) -> Parsed<Function<'a>> {
        if self.peek() == "<" {
            self.at = self.after_angles(self.at).ok_or(Stuck)?;
        }
        (self.peek() == "(").then_some(()).ok_or(Stuck)?;
        let mut function = Function {
            name,
            parameters: self.parameters(),
            ..Function::default()
        };
        function.is_constructor = matches!(name, "constructor" | "__construct");
        if self.rules.is(Language::Rust)
            && function
                .parameters
                .first()
                .is_some_and(|first| first.name == "self")
        {
            function.receiver = Some(function.parameters.remove(0));
        }
        if self.eat("use") {
            // Only a variable that PHP captures by reference can carry a state from call to call.
            for captured in self.parameters() {
                let outer = Node::new(Syntax::Outer(captured.name), captured.span);
                function.body.push(match captured.kind.is_reference {
                    true => outer,
                    false => Node::declaration(Declaration {
                        value: Some(Node::new(
                            Syntax::Sequence(vec![
                                outer,
                                Node::new(Syntax::Name(captured.name), captured.span),
                            ]),
                            captured.span,
                        )),
                        ..captured
                    }),
                });
            }
        }
        if self.rules.is(Language::Go) && self.peek() == "(" {
            if let [result] = &self.parameters()[..] {
                (function.result_name, function.result) = (Some(result.name), result.kind.clone());
            }
        } else if self.rules.is(Language::Go)
            || self.eat(":")
            || self.rules.grammar == Grammar::KeywordFirst && self.eat("->")
        {
            self.skip_annotations();
            function.result = self.trailing_type();
        }
        if self.peek() == "where" {
            self.skip_to(&["{", ";"]);
        }
        if function.is_constructor {
            function.body.extend(
                function
                    .parameters
                    .iter()
                    .filter(|parameter| parameter.is_static)
                    .map(stored),
            );
        }
        if matches!(self.peek(), "{" | "=>" | "->" | "=") {
            function.body.extend(self.function_body()?);
        }
        function.span = self.since(start);
        Ok(function)
    }

    /// `None`, and no move, if the statement is no declaration.
    pub(super) fn keyword_first_declaration(&mut self) -> Parsed<Option<Node<'a>>> {
        let (start, mut is_static, mut is_constant) = (self.at, false, false);
        let declares = |word: &str| FUNCTIONS.contains(&word) || matches!(word, "val" | "unsafe");
        while match self.peek() {
            "pub" if self.ahead(1) == "(" => {
                self.at = self.after(self.at + 1) - 1;
                true
            }
            "static" if !self.rules.is(Language::Rust) && self.is_name(self.at + 1) => {
                is_static = true;
                true
            }
            "const" if declares(self.ahead(1)) && self.ahead(2) != "=" => {
                is_constant = true;
                true
            }
            word => MODIFIERS.contains(&word) && self.is_name(self.at + 1),
        } {
            self.at += 1;
        }
        let (word, is_member) = (self.peek(), self.class.is_some() && !self.is_in_function);
        let is_named = self.is_name(self.at + 1);
        let syntax = match word {
            _ if FUNCTIONS.contains(&word)
                && (is_named
                    || matches!(self.ahead(1), "*" | "&" | "<")
                    || word == "func" && !self.is_in_function) =>
            {
                self.function(start)?
            }
            "let" | "const" | "var" | "val" | "static"
                if is_named || matches!(self.ahead(1), "(" | "[" | "{" | "<") && word != "val" =>
            {
                self.at = self.after_angles(self.at + 1).unwrap_or(self.at + 1);
                let model = Declaration {
                    is_static: is_static || word == "static" || is_member && word == "const",
                    is_constant: is_constant || word == "const" && self.rules.is_static,
                    ..Declaration::default()
                };
                return self.variables(start, &model).map(Some);
            }
            "global" if self.rules.is(Language::Php) => {
                let mut nodes = Vec::new();
                while self.eat("global") || self.eat(",") {
                    nodes.push(Node::new(Syntax::Outer(self.name()?), self.since(start)));
                }
                Syntax::Sequence(nodes)
            }
            "class" | "object" | "trait" | "impl"
                if is_named || word == "object" && self.at > start || word == "impl" =>
            {
                return self.class(start, None).map(Some);
            }
            "struct" if is_named => {
                self.at += 1;
                let name = self.name()?;
                self.skip_to(&["{", "(", ";"]);
                self.structure(name)
            }
            "type" | "alias" | "typealias" if is_named => {
                self.at += 1;
                let name = self.name()?;
                self.eat("=");
                match self.peek() {
                    "struct" => {
                        self.at += 1;
                        self.structure(name)
                    }
                    _ if self.rules.is_script() || self.peek() == "interface" => {
                        self.passed_over(Syntax::Nothing)
                    }
                    _ => Syntax::Alias(name, self.trailing_type().into()),
                }
            }
            "interface" | "enum" if is_named => {
                self.skip_to(&["{"]);
                self.skip();
                Syntax::Nothing
            }
            "init" if is_member && self.ahead(1) == "{" => {
                self.at += 1;
                return self.in_function(Self::block).map(Some);
            }
            "thread_local" if self.ahead(1) == "!" => {
                self.at += 2;
                Syntax::Sequence(self.inside(|parser| parser.statements(&[], Self::statement)))
            }
            _ if self.rules.is_script() && !self.is_in_function && self.is_method(is_member) => {
                self.eat("*");
                let name = self.name()?;
                let owner = Some("").filter(|_| !is_member);
                Syntax::Function(Rc::new(Function {
                    owner,
                    ..self.function_from_parameters(start, name)?
                }))
            }
            _ if self.is_name(self.at)
                && (is_member
                    || is_static
                    || self.at > start && matches!(self.ahead(1), "=" | ":")) =>
            {
                // PHP's property may have a type before its name.
                self.at += usize::from(is_named && self.rules.is(Language::Php));
                return self
                    .variables(
                        start,
                        &Declaration {
                            is_static,
                            ..Declaration::default()
                        },
                    )
                    .map(Some);
            }
            _ => {
                self.at = if self.rules.is_script() && self.text(start) == "export" {
                    self.at
                } else {
                    start
                };
                return Ok(None);
            }
        };
        Ok(Some(self.node(start, syntax)))
    }

    /// Whether a method starts here, in a class or pasted without one.
    fn is_method(&self, is_member: bool) -> bool {
        let name = self.at + usize::from(self.peek() == "*");
        self.is_name(name)
            && self.text(name + 1) == "("
            && (is_member || matches!(self.text(self.after(name + 1)), "{" | ":"))
    }

    fn function(&mut self, start: usize) -> Parsed<Syntax<'a>> {
        self.at += 1;
        self.eat_any(&["*", "&"]);
        self.at = self.after_angles(self.at).unwrap_or(self.at);
        let receiver = (self.peek() == "(")
            .then(|| self.parameters().pop())
            .flatten();
        let name = self.name()?;
        let mut function = self.function_from_parameters(start, name)?;
        if let Some(receiver) = receiver {
            (function.owner, function.receiver) =
                (receiver.kind.words.last().copied(), Some(receiver));
        }
        Ok(Syntax::Function(Rc::new(function)))
    }

    /// The names after `let` or its kin, each like `model`.
    fn variables(&mut self, start: usize, model: &Declaration<'a>) -> Parsed<Node<'a>> {
        let mut nodes = Vec::new();
        if self.rules.is(Language::Go) && self.peek() == "(" {
            self.inside(|parser| {
                parser.is_enclosed = false;
                while !parser.is_done() {
                    nodes.push(parser.tolerant(|parser| parser.variables(parser.at, model)));
                }
            });
            return Ok(self.node(start, Syntax::Sequence(nodes)));
        }
        loop {
            self.eat("mut");
            let first = self.at;
            if !self.is_name(first) {
                let pattern = self.postfix()?;
                self.expect("=")?;
                let value = self.expression()?;
                nodes.push(self.bound(first, pattern, value)?);
            } else {
                nodes.extend(self.variable(model)?);
            }
            if !self.eat(",") {
                self.end_statement()?;
                return Ok(self.node(start, Syntax::Sequence(nodes)));
            }
        }
    }

    /// One name with its type and value, or in Go several names with one type.
    fn variable(&mut self, model: &Declaration<'a>) -> Parsed<Vec<Node<'a>>> {
        let is_go = self.rules.is(Language::Go);
        let mut names = vec![(self.at, self.name()?)];
        while is_go && self.eat(",") {
            names.push((self.at, self.name()?));
        }
        if self.rules.is_script() && (self.peek(), self.ahead(1)) == ("=", "class") {
            self.at += 1;
            return Ok(vec![self.class(names[0].0, Some(names[0].1))?]);
        }
        self.eat_any(&["?", "!"]);
        let kind = if self.eat(":") || is_go && !self.is_at_end() {
            self.trailing_type()
        } else {
            Type::default()
        };
        let mut nodes = Vec::new();
        for (start, name) in names {
            let mut value = self
                .eat_any(if nodes.is_empty() { &["="] } else { &[","] })
                .then(|| self.expression())
                .transpose()?;
            value
                .iter_mut()
                .for_each(|value| christen(value, name, None));
            let has_accessor = self.rules.is(Language::Kotlin)
                && matches!(self.peek(), "get" | "set")
                && self.ahead(1) == "("
                && !self.is_in_function;
            nodes.push(Node::declaration(Declaration {
                name,
                kind: if has_accessor {
                    Type::opaque()
                } else {
                    kind.clone()
                },
                value,
                span: self.since(start),
                ..model.clone()
            }));
        }
        Ok(nodes)
    }

    /// The fields of a struct of Rust, Go or WGSL.
    fn structure(&mut self, name: &'a str) -> Syntax<'a> {
        const POSITIONS: [&str; 6] = ["0", "1", "2", "3", "4", "5"];
        let (is_tuple, mut members) = (self.peek() == "(", Vec::new());
        if matches!(self.peek(), "(" | "{") {
            self.inside(|parser| {
                parser.is_enclosed = false;
                while !parser.is_done() {
                    parser.skip_annotations();
                    if parser.eat("pub") && parser.peek() == "(" {
                        parser.skip();
                    }
                    let start = parser.at;
                    match POSITIONS.get(members.len()).filter(|_| is_tuple) {
                        Some(position) => {
                            let kind = parser.trailing_type();
                            members.push(Node::declaration(parser.declared(start, position, kind)));
                        }
                        None => members
                            .extend(parser.variable(&Declaration::default()).unwrap_or_default()),
                    }
                    if !parser.eat_any(&[",", ";"]) && parser.at == start {
                        parser.skip();
                    }
                }
            });
        }
        Syntax::Class(Rc::new(Class {
            name,
            base: None,
            members,
        }))
    }

    /// The fields and the constructor that parameters in the head of a Kotlin or C# class stand for.
    pub(super) fn head_constructor(&mut self) -> Vec<Node<'a>> {
        let (start, parameters) = (self.at, self.parameters());
        let mut members = Vec::from_iter(parameters.iter().map(|parameter| {
            Node::declaration(Declaration {
                value: None,
                is_static: false,
                ..parameter.clone()
            })
        }));
        let constructor = Function {
            name: "constructor",
            body: parameters.iter().map(stored).collect(),
            parameters,
            is_constructor: true,
            span: self.since(start),
            ..Function::default()
        };
        members.push(self.node(start, Syntax::Function(Rc::new(constructor))));
        members
    }

    /// A class that is a variable's value goes by the name of that `holder`.
    fn class(&mut self, start: usize, holder: Option<&'a str>) -> Parsed<Node<'a>> {
        let keyword = self.peek();
        self.at = self.after_angles(self.at + 1).unwrap_or(self.at + 1);
        let (mut name, mut base, mut members) =
            (holder.or_else(|| self.name().ok()), None, Vec::new());
        while !(matches!(self.peek(), "{" | ";" | "")
            || self.is_broken() && self.rules.is(Language::Kotlin))
        {
            match self.peek() {
                "for" => name = Some(self.ahead(1)),
                "extends" | ":" => base = Some(self.ahead(1)),
                "(" if base.is_none() => {
                    members.extend(self.head_constructor());
                    continue;
                }
                _ => {}
            }
            self.skip();
        }
        match name {
            // The members of Kotlin's companion count as those of the class around it.
            _ if keyword == "object" && self.class.is_some() => Ok(Node::new(
                Syntax::Sequence(self.braced()?),
                self.since(start),
            )),
            name => Ok(self.class_body(start, name.ok_or(Stuck)?, base, members)),
        }
    }
}

/// `this.name = name`, for a parameter that is also a field.
fn stored<'a>(parameter: &Declaration<'a>) -> Node<'a> {
    let node = |syntax| Node::new(syntax, parameter.span);
    let field = node(Syntax::Member(
        node(Syntax::Name("this")).into(),
        parameter.name.trim_start_matches('$'),
    ));
    Node::assignment(
        None,
        field,
        node(Syntax::Name(parameter.name)),
        parameter.span,
    )
}
