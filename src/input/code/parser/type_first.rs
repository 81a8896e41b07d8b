//! Declarations whose type comes first: those of C, C++, Java, C# and the shading languages.

use std::rc::Rc;

use super::cursor::{Parsed, Parser, Stuck};
use super::expression::christen;
use crate::input::code::lexer::Sort;
use crate::input::code::syntax::{Declaration, Function, Node, Syntax, Type};
use crate::program::Language;

/// Words that say nothing about a value's type.
const MODIFIERS: [&str; 37] = [
    "static",
    "const",
    "constexpr",
    "final",
    "readonly",
    "volatile",
    "register",
    "inline",
    "extern",
    "public",
    "private",
    "protected",
    "internal",
    "mutable",
    "explicit",
    "virtual",
    "override",
    "abstract",
    "sealed",
    "synchronized",
    "transient",
    "thread_local",
    "typedef",
    "typename",
    "struct",
    "in",
    "out",
    "inout",
    "ref",
    "uniform",
    "highp",
    "mediump",
    "lowp",
    "auto",
    "var",
    "unsafe",
    "this",
];
/// Generic types that hold one value, and those that hold many.
pub(super) const WRAPPERS: [&str; 11] = [
    "atomic",
    "unique_ptr",
    "shared_ptr",
    "Cell",
    "RefCell",
    "Wrapping",
    "Option",
    "Box",
    "Mutex",
    "ptr",
    "Nullable",
];
pub(super) const CONTAINERS: [&str; 6] = ["vector", "array", "Vec", "Array", "List", "ArrayList"];

/// The words and marks up to and including a declaration's first name.
#[derive(Default)]
pub(super) struct Head<'a> {
    pub(super) kind: Type<'a>,
    modifiers: Vec<&'a str>,
    /// The name before the last `::`.
    owner: Option<&'a str>,
}

impl<'a> Head<'a> {
    fn has(&self, words: &[&str]) -> bool {
        self.modifiers.iter().any(|word| words.contains(word))
    }

    fn declaration(&self, name: &'a str) -> Declaration<'a> {
        Declaration {
            name,
            kind: Type {
                is_reference: self.kind.is_reference || self.has(&["out", "inout", "ref"]),
                ..self.kind.clone()
            },
            is_static: self.has(&["static", "thread_local"]),
            is_constant: self.has(&["const", "constexpr"]) && !self.kind.is_pointer,
            ..Declaration::default()
        }
    }
}

impl<'a> Parser<'_, 'a> {
    pub(super) fn head(&mut self) -> Head<'a> {
        let mut head = Head::default();
        let is_started = |head: &Head| !head.kind.words.is_empty() || head.has(&["auto", "var"]);
        loop {
            let word = self.peek();
            match word {
                "__attribute__" | "__declspec" | "layout" | "alignas" if self.ahead(1) == "(" => {
                    self.at = self.after(self.at + 1) - 1
                }
                "operator" => {
                    head.kind.words.push(word);
                    self.at += if self.ahead(1) == "(" { 3 } else { 2 };
                    return head;
                }
                _ if MODIFIERS.contains(&word)
                    && !(matches!(word, "uniform" | "in" | "out" | "ref" | "var")
                        && self.ahead(1) == "(")
                    && !matches!(self.ahead(1), "." | "->" | "=" | "[" | "," | ";") =>
                {
                    head.modifiers.push(word)
                }
                "new" | "sizeof" | "return" | "else" => return head,
                _ if self.is_name(self.at) => head.kind.words.push(word),
                "::" | "." if self.is_name(self.at + 1) && is_started(&head) => {
                    head.owner = head.kind.words.pop()
                }
                "?" if self.rules.is(Language::CSharp)
                    && is_started(&head)
                    && self.is_name(self.at + 1) => {}
                "*" if is_started(&head) => head.kind.is_pointer = true,
                "&" | "&&" if is_started(&head) => head.kind.is_reference = true,
                "[" if self.ahead(1) == "]" && self.is_name(self.at + 2) => {
                    (head.kind.is_array, self.at) = (true, self.at + 1)
                }
                "<" if let Some(after) = self.after_angles(self.at) => {
                    let outer = head.kind.words.last().copied().unwrap_or_default();
                    head.kind.is_array |= CONTAINERS.contains(&outer);
                    if head.kind.is_array || WRAPPERS.contains(&outer) {
                        head.kind.words.extend(
                            (self.at..after)
                                .filter(|&index| self.is_name(index))
                                .map(|index| self.text(index)),
                        );
                    }
                    self.at = after - 1;
                }
                _ => return head,
            }
            if self.is_name(self.at) && self.text(self.at.wrapping_sub(1)) != "::" {
                head.owner = None;
            }
            self.at += 1;
        }
    }

    /// `None`, and no move, if the statement is no declaration.
    pub(super) fn type_first_declaration(&mut self) -> Parsed<Option<Node<'a>>> {
        let start = self.at;
        match self.peek() {
            "template" => return self.template().map(Some),
            "using" if self.ahead(2) == "=" => {
                let name = self.ahead(1);
                self.at += 3;
                let kind = self.head().kind;
                self.skip_to(&[";"]);
                return Ok(Some(self.node(start, Syntax::Alias(name, kind.into()))));
            }
            "using" => {
                return Ok(Some(Node::new(
                    self.passed_over(Syntax::Nothing),
                    self.since(start),
                )));
            }
            _ => {}
        }
        self.at += usize::from(self.peek() == "~" && self.class.is_some());
        let mut head = self.head();
        self.at = self.at.min(self.end);
        let keyword = (start..self.at).find(|&index| {
            matches!(
                self.text(index),
                "class" | "struct" | "union" | "interface" | "enum" | "record" | "cbuffer"
            )
        });
        if let Some(keyword) = keyword.filter(|_| {
            matches!(self.peek(), "{" | ":")
                || self.peek() == "(" && self.rules.is(Language::CSharp)
                || head.kind.words.contains(&"class") && self.peek() != ";"
        }) {
            return self.record(start, keyword, head).map(Some);
        }
        let is_typed = head.kind.words.len() > 1
            || head.has(&["auto", "var", "static", "const", "register"]) && self.peek() != "(";
        let Some(name) = head.kind.words.pop() else {
            let is_initialiser = head.has(&["static"]) && self.peek() == "{";
            self.at = if is_initialiser { self.at } else { start };
            return is_initialiser.then(|| self.block()).transpose();
        };
        let may_be_function = self.peek() == "("
            && !self.is_in_function
            && (is_typed
                || self.class.is_some()
                || head.owner.is_some()
                || self.text(self.after(self.at)) == "{");
        let is_constructed = self
            .token(self.at + 1)
            .is_some_and(|first| first.sort == Sort::Number);
        if may_be_function && !is_constructed {
            let owner = head
                .owner
                .filter(|_| self.text(self.at - 2) == "::" || name == "operator");
            let is_constructor = self.text(start) != "~" && Some(name) == owner.or(self.class);
            return self
                .c_function(
                    start,
                    Function {
                        name,
                        owner,
                        is_constructor,
                        result: head.kind,
                        ..Function::default()
                    },
                )
                .map(Some);
        }
        if !is_typed
            || !matches!(
                self.peek(),
                "=" | ";" | "," | "[" | "{" | "(" | ":" | "=>" | ""
            )
        {
            self.at = start;
            return Ok(None);
        }
        self.declarators(start, &head, name).map(Some)
    }

    /// A template's parameters are constants and types, which have their defaults.
    fn template(&mut self) -> Parsed<Node<'a>> {
        let (start, end, mut nodes) = (self.at, self.end, Vec::new());
        self.at += 2;
        let mut depth = 1;
        while !self.is_done() && depth > 0 {
            let first = self.at;
            while !self.is_done() && depth > 0 && (depth > 1 || self.peek() != ",") {
                depth += i32::from(self.peek() == "<")
                    - self.peek().bytes().take_while(|&mark| mark == b'>').count() as i32;
                self.skip();
            }
            let next = self.at + usize::from(depth > 0);
            (self.end, self.at) = (next.min(end) - 1, first.min(end));
            if matches!(self.peek(), "typename" | "class") && self.ahead(2) == "=" {
                let name = self.ahead(1);
                self.at += 3;
                nodes.push(Node::new(
                    Syntax::Alias(name, self.head().kind.into()),
                    self.since(first),
                ));
            } else if !matches!(self.peek(), "typename" | "class") {
                nodes.extend(self.parameter().ok().map(|parameter| {
                    Node::declaration(Declaration {
                        is_constant: true,
                        ..parameter
                    })
                }));
            }
            (self.end, self.at) = (end, next.min(end));
        }
        nodes.push(self.tolerant(Self::statement));
        Ok(self.node(start, Syntax::Sequence(nodes)))
    }

    /// A class, a struct or an enum, and any variables or names of types that follow its body.
    fn record(&mut self, start: usize, keyword: usize, mut head: Head<'a>) -> Parsed<Node<'a>> {
        self.at = keyword + 1;
        let own_name = self.name().ok();
        let members = match self.peek() {
            "(" => self.head_constructor(),
            _ => Vec::new(),
        };
        self.skip_to(&["{", ":", "extends", ";"]);
        let base = (self.at + 1..self.at + 3)
            .map(|index| self.text(index))
            .find(|word| !MODIFIERS.contains(word))
            .filter(|_| self.peek() != "{");
        self.skip_to(&["{", ";"]);
        let after = self.after(self.at);
        let name = own_name.unwrap_or(self.text(after + usize::from(self.text(after) == "*")));
        let mut nodes = match self.text(keyword) {
            "enum" => self.enumerators(),
            "union" => {
                self.skip();
                Vec::new()
            }
            _ => vec![self.class_body(start, name, base, members)],
        };
        if !self.rules.is(Language::Java)
            && !self.rules.is(Language::CSharp)
            && (self.is_name(self.at) || self.peek() == "*")
            && !self.starts_line()
        {
            head.kind = Type {
                words: vec![name],
                is_pointer: self.eat("*"),
                ..Type::default()
            };
            let first = self.name()?;
            nodes.push(self.declarators(start, &head, first)?);
        }
        Ok(self.node(start, Syntax::Sequence(nodes)))
    }

    /// The enumerators that are given a value.
    fn enumerators(&mut self) -> Vec<Node<'a>> {
        let constant = |item: Node<'a>| match item.syntax {
            Syntax::Assign(None, name, value) => Some(Node::declaration(Declaration {
                name: name.last_name()?,
                value: Some(*value),
                is_constant: true,
                span: item.span,
                ..Declaration::default()
            })),
            _ => None,
        };
        self.items(Self::expression)
            .into_iter()
            .filter_map(constant)
            .collect()
    }

    fn declarators(
        &mut self,
        start: usize,
        head: &Head<'a>,
        mut name: &'a str,
    ) -> Parsed<Node<'a>> {
        let (mut nodes, mut is_pointer) = (Vec::new(), head.kind.is_pointer);
        loop {
            let (first, mut declaration) = (self.at - 1, head.declaration(name));
            declaration.kind.is_pointer = is_pointer;
            while self.peek() == "[" {
                declaration.kind.is_array = true;
                self.skip();
            }
            // A bit field has no type that the reader knows.
            if self.eat(":") {
                declaration.kind = Type::opaque();
                self.at += 1;
            }
            let is_property = self.rules.is(Language::CSharp)
                && self.class.is_some()
                && matches!(self.peek(), "{" | "=>");
            if is_property && let Some(getter) = self.property(start, &declaration)? {
                return Ok(getter);
            }
            let type_name = head.kind.words.last().copied().unwrap_or_default();
            declaration.value = match self.peek() {
                "{" | "(" => Some(Node::new(
                    Syntax::List(type_name, self.items(Self::field)),
                    self.since(first),
                )),
                _ if self.eat("=") => Some(self.expression()?),
                _ => None,
            };
            declaration
                .value
                .iter_mut()
                .for_each(|value| christen(value, name, None));
            declaration.span = self.since(first);
            nodes.push(match head.has(&["typedef"]) {
                true => Node::new(
                    Syntax::Alias(name, declaration.kind.into()),
                    declaration.span,
                ),
                false => Node::declaration(declaration),
            });
            if !self.eat(",") {
                if !is_property {
                    self.end_statement()?;
                }
                return Ok(self.node(start, Syntax::Sequence(nodes)));
            }
            is_pointer = self.eat("*");
            name = self.name()?;
        }
    }

    /// C#'s property as a method, or `None` after the braces of one that only stores a value.
    fn property(
        &mut self,
        start: usize,
        declaration: &Declaration<'a>,
    ) -> Parsed<Option<Node<'a>>> {
        let body = match (self.peek(), self.ahead(1), self.ahead(2)) {
            ("=>", ..) => self.function_body()?,
            (_, "get", "{" | "=>") => self.inside(|parser| {
                parser.at += 1;
                parser.function_body()
            })?,
            _ => {
                self.skip();
                return Ok(None);
            }
        };
        let getter = Function {
            name: declaration.name,
            result: declaration.kind.clone(),
            body,
            span: self.since(start),
            ..Function::default()
        };
        Ok(Some(self.node(start, Syntax::Function(Rc::new(getter)))))
    }

    pub(super) fn type_first_parameter(&mut self) -> Parsed<Declaration<'a>> {
        let start = self.at;
        let mut head = self.head();
        self.at += usize::from(head.kind.words.is_empty() && self.is_name(self.at));
        let name = head
            .kind
            .words
            .pop()
            .or_else(|| head.modifiers.pop())
            .ok_or(Stuck)?;
        if self.peek() == "[" {
            head.kind.is_array = true;
            self.skip();
        }
        let value = self.eat("=").then(|| self.expression()).transpose()?;
        Ok(Declaration {
            value,
            span: self.since(start),
            is_constant: false,
            ..head.declaration(name)
        })
    }
}
