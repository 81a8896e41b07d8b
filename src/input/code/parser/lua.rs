//! Lua's statements.

use std::rc::Rc;

use super::cursor::{Parsed, Parser, Stuck};
use crate::input::code::syntax::{Binary, Function, Node, Syntax, Type};

impl<'a> Parser<'_, 'a> {
    fn lua_block(&mut self, ends: &[&str]) -> Node<'a> {
        let start = self.at;
        let nodes = self.statements(ends, Self::lua_statement);
        self.node(start, Syntax::Block(nodes))
    }

    /// `do … end`.
    fn lua_body(&mut self) -> Parsed<Node<'a>> {
        self.expect("do")?;
        let body = self.lua_block(&["end"]);
        self.eat("end");
        Ok(body)
    }

    /// A function from its parameters on.
    pub(super) fn lua_function(&mut self, start: usize, name: &'a str) -> Parsed<Function<'a>> {
        (self.peek() == "(").then_some(()).ok_or(Stuck)?;
        let mut parameters = self.parameters();
        let receiver = parameters
            .first()
            .is_some_and(|first| first.name == "self")
            .then(|| parameters.remove(0));
        let body = self.in_function(|parser| parser.statements(&["end"], Self::lua_statement));
        self.eat("end");
        Ok(Function {
            name,
            receiver,
            parameters,
            body,
            span: self.since(start),
            ..Function::default()
        })
    }

    pub(super) fn lua_statement(&mut self) -> Parsed<Node<'a>> {
        let (start, word) = (self.at, self.peek());
        self.at += usize::from(word != "do");
        let syntax = match word {
            "do" => return self.lua_body(),
            "local" if self.peek() == "function" => return self.lua_statement(),
            "local" => {
                let mut names = Vec::new();
                while names.is_empty() || self.eat(",") {
                    names.push(Node::new(
                        Syntax::Name(self.name()?),
                        self.since(self.at - 1),
                    ));
                    self.at = self.after_angles(self.at).unwrap_or(self.at);
                }
                let value = if self.eat("=") {
                    self.expressions()?
                } else {
                    Node::default()
                };
                let pattern = if names.len() == 1 {
                    names.remove(0)
                } else {
                    self.node(start, Syntax::List("", names))
                };
                return self.bound(start, pattern, value);
            }
            "function" => {
                let (mut owner, mut name, mut is_method) = (None, self.name()?, false);
                while matches!(self.peek(), "." | ":") {
                    is_method = self.peek() == ":";
                    self.at += 1;
                    (owner, name) = (Some(name), self.name()?);
                }
                let mut function = Function {
                    owner,
                    ..self.lua_function(start, name)?
                };
                if is_method {
                    function.receiver = Some(self.declared(start, "self", Type::default()));
                }
                function.is_constructor =
                    owner.is_some() && matches!(name, "new" | "create" | "init");
                Syntax::Function(Rc::new(function))
            }
            "if" | "elseif" => {
                let condition = self.expression()?;
                self.expect("then")?;
                let yes = self.lua_block(&["elseif", "else", "end"]);
                let no = match self.peek() {
                    "elseif" => self.nested(Self::lua_statement)?,
                    _ => {
                        let no = if self.eat("else") {
                            self.lua_block(&["end"])
                        } else {
                            Node::default()
                        };
                        self.eat("end");
                        no
                    }
                };
                Syntax::Conditional([condition, yes, no].into())
            }
            "while" | "for" => {
                let head = match word {
                    "while" => [Node::default(), self.expression()?, Node::default()],
                    _ => self.lua_range()?,
                };
                let body = self.lua_body()?;
                return Ok(self.looped(start, head, body));
            }
            "repeat" => {
                let nodes = self.statements(&["until"], Self::lua_statement);
                let body = self.node(start, Syntax::Sequence(nodes));
                self.expect("until")?;
                let condition = self.expression()?.negated();
                return Ok(self.repeated(start, body, condition));
            }
            "return" if matches!(self.peek(), "" | ";" | "end" | "else" | "elseif" | "until") => {
                Syntax::Return(Node::default().into())
            }
            "return" => Syntax::Return(self.expressions()?.into()),
            "break" => Syntax::Break,
            "error" => {
                self.skip();
                Syntax::Throw
            }
            _ => {
                self.at = start;
                let node = self.assignment()?;
                return matches!(node.syntax, Syntax::Assign(..) | Syntax::Call(..))
                    .then_some(node)
                    .ok_or(Stuck);
            }
        };
        Ok(self.node(start, syntax))
    }

    fn lua_range(&mut self) -> Parsed<[Node<'a>; 3]> {
        let start = self.at;
        self.skip_to(&["=", "in", "do"]);
        let ranging = self.ranging(start..self.at);
        if self.eat("=") {
            let from = self.expression()?;
            self.expect(",")?;
            let to = self.expression()?;
            if self.peek() == "do" {
                return Ok(self.counting(self.text(start), from, Binary::LessOrEqual, to));
            }
        }
        self.skip_to(&["do"]);
        Ok(ranging)
    }
}
