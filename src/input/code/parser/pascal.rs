//! Pascal's declarations and statements.

use std::rc::Rc;

use super::cursor::{Parsed, Parser, Stuck};
use crate::input::code::syntax::{Binary, Class, Declaration, Function, Node, Syntax, Type};

/// Words that may follow a routine's heading, each before a semicolon.
const DIRECTIVES: [&str; 12] = [
    "inline",
    "overload",
    "override",
    "virtual",
    "static",
    "cdecl",
    "stdcall",
    "register",
    "abstract",
    "reintroduce",
    "far",
    "near",
];

impl<'a> Parser<'_, 'a> {
    fn pascal_type(&mut self) -> Type<'a> {
        let is_pointer = self.eat("^");
        let is_array = self.peek() == "array";
        if is_array {
            self.skip_to(&["of", ";"]);
            self.eat("of");
        }
        let kind = Type {
            words: vec![self.peek()],
            is_pointer,
            is_array,
            ..Type::default()
        };
        self.skip_to(&[";", "=", ":=", "end"]);
        kind
    }

    /// `a, b: T = value`, with the type or the value left out.
    fn pascal_variables(&mut self, model: &Declaration<'a>) -> Parsed<Vec<Declaration<'a>>> {
        let mut names = vec![(self.at, self.name()?)];
        while self.eat(",") {
            names.push((self.at, self.name()?));
        }
        let is_typed = self.eat(":");
        let kind = Type {
            is_reference: model.kind.is_reference,
            ..if is_typed {
                self.pascal_type()
            } else {
                Type::default()
            }
        };
        let value = self
            .eat_any(&["=", ":="])
            .then(|| self.expression())
            .transpose()?;
        self.eat(";");
        // A typed constant is a variable that lasts.
        let (is_constant, is_static) = (
            model.is_constant && !is_typed,
            model.is_constant && is_typed,
        );
        Ok(Vec::from_iter(names.into_iter().map(|(start, name)| {
            Declaration {
                name,
                kind: kind.clone(),
                value: value.clone(),
                is_constant,
                is_static,
                span: self.since(start),
            }
        })))
    }

    fn is_at_variable(&self) -> bool {
        self.is_name(self.at) && matches!(self.ahead(1), ":" | "," | "=")
    }

    fn pascal_section(&mut self, is_constant: bool) -> Parsed<Syntax<'a>> {
        let mut nodes = Vec::new();
        while self.is_at_variable() {
            nodes.extend(
                self.pascal_variables(&Declaration {
                    is_constant,
                    ..Declaration::default()
                })?
                .into_iter()
                .map(Node::declaration),
            );
        }
        Ok(Syntax::Sequence(nodes))
    }

    fn pascal_types(&mut self) -> Parsed<Syntax<'a>> {
        let mut nodes = Vec::new();
        while self.ahead(1) == "=" {
            let (start, name) = (self.at, self.name()?);
            self.at += 1;
            self.eat_any(&["packed", "type"]);
            let syntax = if self.eat_any(&["record", "class", "object"]) && self.peek() != ";" {
                let mut members = Vec::new();
                while !self.is_done() && !self.eat("end") {
                    match self.is_at_variable()
                        && !matches!(self.text(self.at - 1), "function" | "property")
                    {
                        true => members.extend(
                            self.pascal_variables(&Declaration {
                                is_constant: self.ahead(1) == "=",
                                ..Declaration::default()
                            })?
                            .into_iter()
                            .map(Node::declaration),
                        ),
                        false => self.skip(),
                    }
                }
                Syntax::Class(Rc::new(Class {
                    name,
                    base: None,
                    members,
                }))
            } else {
                Syntax::Alias(name, self.pascal_type().into())
            };
            self.eat(";");
            nodes.push(self.node(start, syntax));
        }
        Ok(Syntax::Sequence(nodes))
    }

    /// A routine from its name on. One without a body is dropped.
    fn pascal_routine(&mut self, start: usize, is_constructor: bool) -> Parsed<Syntax<'a>> {
        let mut function = Function {
            name: self.name()?,
            is_constructor,
            ..Function::default()
        };
        if self.eat(".") {
            (function.owner, function.name) = (Some(function.name), self.name()?);
        }
        if self.peek() == "(" {
            self.inside(|parser| {
                while !parser.is_done() {
                    let kind = Type {
                        is_reference: parser.eat_any(&["var", "out"]),
                        ..Type::default()
                    };
                    parser.eat("const");
                    function
                        .parameters
                        .extend(parser.pascal_variables(&Declaration {
                            kind,
                            ..Declaration::default()
                        })?);
                }
                Ok(())
            })?;
        }
        if self.eat(":") {
            (function.result, function.result_name) = (self.pascal_type(), Some("result"));
        }
        while self.eat(";") && self.eat_any(&DIRECTIVES) {}
        if self.eat_any(&["forward", "external"]) || self.class.is_some() {
            return Ok(Syntax::Nothing);
        }
        function.body = self.in_function(|parser| {
            let mut body = parser.statements(&["begin", "asm"], Self::pascal_statement);
            body.push(parser.tolerant(Self::pascal_statement));
            body
        });
        function.span = self.since(start);
        Ok(Syntax::Function(Rc::new(function)))
    }

    pub(super) fn pascal_statement(&mut self) -> Parsed<Node<'a>> {
        let (start, word) = (self.at, self.peek());
        self.at += 1;
        let syntax = match word {
            "program" | "unit" | "uses" | "label" => {
                self.skip_to(&[";"]);
                Syntax::Nothing
            }
            "class" | "implementation" | "initialization" | "end" | "." => Syntax::Nothing,
            // The headings of a unit's interface have no bodies, like those in a class.
            "interface" => {
                self.class = Some("");
                Syntax::Sequence(self.statements(&["implementation"], Self::pascal_statement))
            }
            "const" | "var" | "threadvar" => self.pascal_section(word == "const")?,
            "type" => self.pascal_types()?,
            "function" | "procedure" | "constructor" | "destructor" => {
                self.pascal_routine(start, word == "constructor")?
            }
            "begin" => {
                let nodes = self.statements(&["end"], Self::pascal_statement);
                self.eat("end");
                Syntax::Block(nodes)
            }
            "if" => {
                let condition = self.expression()?;
                self.expect("then")?;
                let yes = self.tolerant(Self::pascal_statement);
                let no = if self.eat("else") {
                    self.tolerant(Self::pascal_statement)
                } else {
                    Node::default()
                };
                Syntax::Conditional([condition, yes, no].into())
            }
            "for" | "while" => {
                let head = match word {
                    "while" => [Node::default(), self.expression()?, Node::default()],
                    _ => self.pascal_range()?,
                };
                self.expect("do")?;
                let body = self.tolerant(Self::pascal_statement);
                return Ok(self.looped(start, head, body));
            }
            "repeat" => {
                let nodes = self.statements(&["until"], Self::pascal_statement);
                let body = self.node(start, Syntax::Block(nodes));
                self.expect("until")?;
                let condition = self.expression()?.negated();
                return Ok(self.repeated(start, body, condition));
            }
            "case" | "try" | "asm" | "with" => {
                let mut depth = i32::from(word != "with");
                while !self.is_done() && (depth > 0 || self.peek() != ";") {
                    depth += i32::from(matches!(self.peek(), "begin" | "case" | "try"))
                        - i32::from(self.peek() == "end");
                    self.skip();
                }
                return Ok(self.unread(start, start));
            }
            "exit" if self.peek() == "(" => Syntax::Return(self.postfix()?.into()),
            "exit" => Syntax::Return(Node::default().into()),
            "break" => Syntax::Break,
            "continue" => Syntax::Continue,
            "raise" => self.passed_over(Syntax::Throw),
            _ => {
                self.at = start;
                let node = self.assignment()?;
                matches!(self.peek(), "" | ";" | "end" | "else" | "until")
                    .then_some(())
                    .ok_or(Stuck)?;
                return match node.syntax {
                    Syntax::Call(callee, mut arguments)
                        if matches!(callee.last_name(), Some("inc" | "dec"))
                            && (1..=2).contains(&arguments.len()) =>
                    {
                        let operator = if word == "inc" {
                            Binary::Add
                        } else {
                            Binary::Subtract
                        };
                        let target = arguments.remove(0);
                        Ok(Node::assignment(
                            Some(operator),
                            target,
                            arguments.pop().unwrap_or(Node::whole(1, node.span)),
                            node.span,
                        ))
                    }
                    Syntax::Binary(..) => Err(Stuck),
                    _ => Ok(node),
                };
            }
        };
        Ok(self.node(start, syntax))
    }

    fn pascal_range(&mut self) -> Parsed<[Node<'a>; 3]> {
        self.eat("var");
        let (start, name) = (self.at, self.name()?);
        if self.eat(":=") {
            let from = self.expression()?;
            if self.eat("to") {
                let to = self.expression()?;
                return Ok(self.counting(name, from, Binary::LessOrEqual, to));
            }
        }
        self.skip_to(&["do"]);
        Ok(self.ranging(start..start + 1))
    }
}
